"""The trial's correction chain, set up for the service logs in one loading condition."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain, set_up_chain
from seatrial.corrections.readings import SEAS, Readings, readings_from
from seatrial.corrections.recording import methods_used
from seatrial.corrections.result import MethodsUsed
from seatrial.corrections.sea import Waves
from seatrial.model.findings import Findings
from seatrial.model.runs import Environment
from seatrial.model.ship import Condition, Loading
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.physics.waves import in_bow_sector
from seatrial.reading.shafts import Shafts
from seatrial.service.reference import Curve
from seatrial.service.samples import Samples

# The wave spectra take much memory for each sample.
_CHUNK = 2000
# What a condition never borrows from the trial's.
_ITS_OWN = ("displacement", "wind", "model_", "source", "baseline", "correlation")


class Correction(NamedTuple):
    """`power` is each sample's without wind, waves and water; NaN where the chain has no answer."""

    power: Array
    chain: Chain
    methods: MethodsUsed
    condition: Condition


_USUAL_COLUMNS = {
    "wind": ("apparent_wind_ms", "apparent_wind_deg"),
    "waves": ("wave_height_m",),
    "water": ("water_temperature_c",),
}


def feasible_methods(trial: Trial, samples: Samples, findings: Findings) -> dict[str, object]:
    """The changes to [methods] that leave only what the logs can feed."""
    methods = trial.spec.methods
    able = {
        "wind": "apparent_wind" in samples and "apparent_wind_angle" in samples,
        "waves": "wave_height" in samples or "swell_height" in samples,
        "water": "water_temperature" in samples,
    }
    lacking = [name for name in able if not able[name]]
    if wanted := [name for name in lacking if getattr(methods, name) != "none"]:
        columns = [column for name in wanted for column in _USUAL_COLUMNS[name]]
        findings.add("logs_cannot_feed_correction", corrections=wanted, columns=columns)
    # The filters see to the depth, and the curves to the displacement.
    changes: dict[str, object] = dict.fromkeys([*lacking, "shallow_water", "displacement"], "none")
    if not able["wind"]:
        changes["idle_drag"] = "none"
    if methods.power == "extended":
        changes["power"] = "direct"
        findings.add("direct_method_in_service")
    # Unlike off and on runs, samples are in different waters, so the default correction applies.
    return {"water": methods.water} | changes


def correct(
    trial: Trial, curve: Curve, samples: Samples, methods: Mapping[str, object], findings: Findings
) -> Correction:
    """The samples as if the ship floated in this curve's condition."""
    trial = _in_condition(trial, curve, methods, findings)
    chain = set_up_chain(trial, _readings(samples, findings), findings)
    findings.stop_on_problems()
    powers = []
    for first in range(0, len(samples), _CHUNK):
        part = samples.only(slice(first, first + _CHUNK))
        readings = _readings(part, findings)
        with np.errstate(invalid="ignore", divide="ignore"):
            ideal = chain.to_ideal(readings, chain.air_loads(readings), part.speed[None])[1]
        powers.append(ideal.corrected_power[0])
    return Correction(np.concatenate(powers), chain, methods_used(trial, chain), trial.condition)


def _readings(samples: Samples, findings: Findings) -> Readings:
    """With none of the trial day's weather, and no rpm, which is not corrected in service."""
    # No sea is left without a heading, and the wind's force goes by its angle off the bow alone.
    samples = samples.with_columns(
        heading=np.nan_to_num(samples["heading"]), sog=samples.over_ground
    )
    shafts, idle = Shafts(samples["power"], samples.time * np.nan, None), np.ones(len(samples))
    return readings_from(samples.__getitem__, Environment(), shafts, idle, findings)


def warn_of_uncorrected_seas(samples: Samples, method: Waves, findings: Findings) -> None:
    """Unlike a trial's runs, her passages meet waves from every side."""
    if not method.head_seas_only:
        return
    aside = [
        (samples[f"{sea}_height"] > 0)
        & (in_bow_sector(samples[f"{sea}_from"] - samples["heading"]) == 0)
        for sea in SEAS
    ]
    if share := float(np.any(aside, axis=0).mean()):
        findings.add("only_head_seas_corrected", by=method.name, share_percent=share)


def _in_condition(
    trial: Trial, curve: Curve, methods: Mapping[str, object], findings: Findings
) -> Trial:
    """The ship in this curve's condition, with the curve as its baseline."""
    condition = _completed(trial, curve, findings)
    if methods.get("wind") == "none":
        condition = condition.model_copy(update={"wind": None})
    loading = _loading(trial, curve, condition, findings)
    trial = trial.with_records(conditions={curve.condition: condition}, loading=loading)
    return replace(trial, baselines={curve.condition: curve.baseline}).with_spec(
        "methods", **methods
    )


def _completed(trial: Trial, curve: Curve, findings: Findings) -> Condition:
    """The curve's condition, with the particulars that it lacks from the trial's."""
    tested = trial.condition
    condition = trial.spec.conditions.get(curve.condition, tested)
    borrowed = {
        name: getattr(tested, name)
        for name in Condition.keys()
        if not name.startswith(_ITS_OWN)
        and getattr(condition, name) is None
        and getattr(tested, name) is not None
    }
    if borrowed:
        keys = [Condition.keys()[name] for name in borrowed]
        findings.add("particulars_borrowed", condition=curve.condition, keys=keys)
    return condition.model_copy(update=borrowed)


def _loading(trial: Trial, curve: Curve, condition: Condition, findings: Findings) -> Loading:
    loading = trial.spec.loading
    changes: dict[str, object] = {"condition": curve.condition}
    then, elsewhere = loading.mean_draught, curve.condition != trial.condition_name
    if condition.draught_fore:
        changes |= {"draught_fore": condition.draught_fore, "draught_aft": condition.draught_aft}
    if condition.volume:
        changes |= {"displacement": condition.volume, "displacement_mass": None}
    elif elsewhere and loading.volume and then:
        changes |= {
            "displacement": loading.volume * curve.draught / then,
            "displacement_mass": None,
        }
        findings.add("block_coefficient_borrowed", condition=curve.condition)
    if loading.anemometer_height and then:
        changes["anemometer_height"] = max(loading.anemometer_height + then - curve.draught, 1.0)
    elif loading.anemometer_height:
        findings.add("anemometer_height_fixed")
    return loading.model_copy(update=changes)

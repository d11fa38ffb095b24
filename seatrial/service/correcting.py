"""The trial's correction chain, set up for the service logs in one loading condition."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain, profile_exponent, set_up_chain
from seatrial.corrections.readings import take_readings
from seatrial.corrections.result import MethodsUsed, methods_used
from seatrial.corrections.sea import Waves
from seatrial.model.findings import Found
from seatrial.model.needs import Needs
from seatrial.model.runs import Environment
from seatrial.model.ship import Condition, Loading
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.physics.base import Array
from seatrial.physics.waves import in_bow_sector
from seatrial.service.reference import Curve
from seatrial.service.samples import LOGS, Samples, median
from seatrial.service.weather import SEAS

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


def feasible_methods(needs: Needs, samples: Samples) -> dict[str, object]:
    """The changes to [methods] that leave only what the logs can feed."""
    methods = needs.spec.methods
    able = {
        "wind": "apparent_wind" in samples and "apparent_wind_angle" in samples,
        "waves": "wave_height" in samples or "swell_height" in samples,
        "water": "water_temperature" in samples,
    }
    lacking = [name for name in able if not able[name]]
    if wanted := [name for name in lacking if getattr(methods, name) != "none"]:
        needs.findings.warn(f"The logs lack what is needed to correct for {listed(wanted)}.")
    # The filters see to the depth, and the curves to the displacement.
    changes: dict[str, object] = dict.fromkeys([*lacking, "shallow_water", "displacement"], "none")
    if not able["wind"]:
        changes["idle_drag"] = "none"
    if methods.power == "extended":
        changes["power"] = "direct"
        needs.findings.assume("In service the Direct Power Method stands in for the extended one.")
    if needs.spec.trial.kind == "wind-propulsion":
        changes["wind_profile_exponent"] = profile_exponent(needs)
    return changes


def correct(
    needs: Needs, curve: Curve, samples: Samples, methods: Mapping[str, object]
) -> Correction:
    """The samples as if she floated in this curve's condition."""
    trial = _in_condition(needs, curve, methods)
    samples, own = _for_the_chain(samples), Needs(trial).aside()
    typical = _typical(samples).runs()
    chain = set_up_chain(own, typical, take_readings(own, typical))
    needs.findings.absorb(own.findings)
    needs.findings.stop_on_problems()
    powers = []
    for first in range(0, len(samples), _CHUNK):
        part, reading = samples.only(slice(first, first + _CHUNK)), own.aside()
        readings = take_readings(reading, part.runs())
        # One sample's impossible power is for the filters, and no reason to stop.
        needs.findings.absorb(Found(reading.findings.entries))
        with np.errstate(invalid="ignore", divide="ignore"):
            ideal = chain.to_ideal(readings, chain.air_loads(readings), part.speed[None])[1]
        powers.append(ideal.corrected_power[0])
    condition = trial.spec.conditions[curve.condition]
    return Correction(np.concatenate(powers), chain, methods_used(own, chain), condition)


def warn_of_uncorrected_seas(needs: Needs, samples: Samples, method: Waves) -> None:
    """Unlike a trial's runs, her passages meet waves from every side."""
    if not method.head_seas_only:
        return
    aside = [
        (samples[f"{sea}_height"] > 0)
        & (in_bow_sector(samples[f"{sea}_from"] - samples["heading"]) == 0)
        for sea in SEAS
    ]
    if share := float(np.any(aside, axis=0).mean()):
        needs.findings.warn(
            f"Only head seas, within 45° of the bow, are corrected for by {method.name}. In "
            f"{show(share, 'percent', 2)} of the samples waves come from elsewhere, and what they "
            'add counts as excess power; waves = "snnm" takes any direction.'
        )


def _for_the_chain(samples: Samples) -> Samples:
    if "heading" not in samples:
        # No sea is left without one, and the wind's force goes by its angle off the bow alone.
        samples = samples.with_columns(heading=np.zeros(len(samples)))
    # The chain would refuse a trial for one bad value of these, and here it needs none of them.
    return samples.with_columns(sog=samples.over_ground).without("rpm", "torque", "water_depth")


def _typical(samples: Samples) -> Samples:
    """Two samples that show the set-up what is logged, and the water's range of temperature."""
    columns = {name: np.full(2, median(values)) for name, values in samples.columns.items()}
    temperature = samples["water_temperature"]
    columns["water_temperature"] = np.array([temperature.min(), temperature.max()])
    # From ahead, as what two samples miss says nothing of the log.
    columns |= {f"{sea}_from": columns["heading"] for sea in SEAS if f"{sea}_from" in samples}
    return Samples(np.zeros(2), samples.step, columns, {})


def _in_condition(needs: Needs, curve: Curve, methods: Mapping[str, object]) -> Trial:
    """A speed trial in this condition, with none of the real trial's weather."""
    condition = _completed(needs, curve)
    if methods.get("wind") == "none":
        condition = condition.model_copy(update={"wind": None})
    tables = {
        "environment": Environment(place=needs.spec.service.place),
        "conditions": {curve.condition: condition},
        "loading": _afloat(needs, curve, condition),
    }
    trial = replace(
        needs.trial,
        spec=needs.spec.model_copy(update=tables),
        baselines={curve.condition: curve.baseline},
        run_file=LOGS,
    )
    return trial.with_spec("trial", kind="speed").with_spec("methods", **methods)


def _completed(needs: Needs, curve: Curve) -> Condition:
    """The curve's condition, with the particulars that it lacks from the trial's."""
    tested = needs.condition()
    condition = needs.spec.conditions.get(curve.condition, tested)
    borrowed = {
        name: getattr(tested, name)
        for name in Condition.keys()
        if not name.startswith(_ITS_OWN)
        and getattr(condition, name) is None
        and getattr(tested, name) is not None
    }
    if borrowed:
        names = listed(Condition.keys()[name] for name in borrowed)
        needs.findings.assume(f"[conditions.{curve.condition}] is given the trial's {names}.")
    return condition.model_copy(update=borrowed)


def _afloat(needs: Needs, curve: Curve, condition: Condition) -> Loading:
    loading, table = needs.spec.loading, f"[conditions.{curve.condition}]"
    changes: dict[str, object] = {"condition": curve.condition}
    then, elsewhere = loading.mean_draught, curve.condition != needs.condition_name()
    if condition.draught_fore:
        changes |= {"draught_fore": condition.draught_fore, "draught_aft": condition.draught_aft}
    if condition.volume:
        changes |= {"displacement": condition.volume, "displacement_mass": None}
    elif elsewhere and loading.volume and then:
        changes |= {
            "displacement": loading.volume * curve.draught / then,
            "displacement_mass": None,
        }
        needs.findings.assume(
            f"{table} has no displacement: the trial's block coefficient is used."
        )
    if loading.anemometer_height and then:
        changes["anemometer_height"] = max(loading.anemometer_height + then - curve.draught, 1.0)
    elif loading.anemometer_height:
        needs.findings.assume("[loading] has no draughts: anemometer_height_m is used at any.")
    return loading.model_copy(update=changes)

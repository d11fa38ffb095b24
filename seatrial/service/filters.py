"""Keeping only steady sailing in deep water, and counting what each filter removes."""

import numpy as np

from seatrial.corrections.water import least_depth
from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.model.units import HOUR, show
from seatrial.model.wording import listed
from seatrial.numerics import Mask, first_known
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.series import PROPULSOR_LEVELS, is_running
from seatrial.service.result import Filter
from seatrial.service.samples import Samples, column_name, median
from seatrial.service.sensors import OVERLOAD, UNDER_WAY, under_way
from seatrial.service.weather import true_wind

# Where one of these is logged at all, a sample without it is left out.
_NEEDED = (
    "heading", "sog", "apparent_wind", "apparent_wind_angle", "draught_fore", "draught_aft",
    "wave_height", "swell_height",
)  # fmt: skip
# A reading that is missing in this share of her sailing is worth a warning.
_OFTEN = 0.1


class Sieve:
    """The samples that are left, and the filters so far."""

    def __init__(self, count: int) -> None:
        self.kept = np.ones(count, dtype=bool)
        self.filters: list[Filter] = []

    def remove(self, name: str, rule: str, these: Mask, applied: bool = True) -> None:
        """`these` covers all the samples, or only those that are left."""
        gone = these[self.kept] if len(these) == len(self.kept) else these
        self.filters.append(Filter(name=name, rule=rule, applied=applied, removed=int(gone.sum())))
        self.kept[np.flatnonzero(self.kept)[gone]] = False

    def above(self, name: str, rule: str, values: Array, most: float | Array) -> None:
        self.remove(name, rule, values > most, not np.isnan(values - most).all())

    def below(self, name: str, rule: str, values: Array, least: float | Array) -> None:
        self.above(name, rule, -values, -least)


def without_sparse_columns(samples: Samples, findings: Findings) -> Samples:
    """A column that is mostly empty would cost more samples than it is worth."""
    moving = under_way(samples)
    sparse = [
        name
        for name in _NEEDED
        if name in samples and np.isnan(samples[name][moving]).sum() > moving.sum() / 2
    ]
    for name in sparse:
        findings.add("column_mostly_empty", key=column_name(name))
    return samples.without(*sparse)


def steady_and_deep(trial: Trial, samples: Samples, frozen: Mask, findings: Findings) -> Sieve:
    """The filters that hold whether or not a wind propulsor runs."""
    limits, sieve = trial.spec.service.limits, Sieve(len(samples))
    sieve.remove("not_under_way", f"up to {show(UNDER_WAY, 'kn')}", ~under_way(samples))
    _complete(samples, sieve, findings)
    sieve.remove("frozen_sensor", "one value six times as long as usual", frozen)
    sieve.above(
        "overload", f"over {show(OVERLOAD, 'percent')} MCR", _load(trial, samples), OVERLOAD
    )
    rule = f"speed or rpm changes by over {show(limits.max_unsteadiness, 'percent')}"
    sieve.above("unsteady", rule, _unsteadiness(samples), limits.max_unsteadiness)
    rule = f"heading scatters by over {show(limits.max_heading_std, 'deg')}"
    turning = samples.scatter.get("heading", samples.time * np.nan)
    sieve.above("turning", rule, turning, limits.max_heading_std)
    _deep(trial, samples, sieve, findings)
    rule = f"log and GPS differ by over {show(limits.max_current, 'kn')}"
    sieve.above("current", rule, np.abs(samples["stw"] - samples["sog"]), limits.max_current)
    return sieve


def calm_enough(trial: Trial, samples: Samples, sieve: Sieve, findings: Findings) -> None:
    """The further filters for following the hull."""
    limits = trial.spec.service.limits
    if trial.spec.wind_propulsion:
        on = propulsor_share(samples)
        if np.isnan(on).all():
            findings.problem("propulsor_not_in_service_logs", trial.spec.service.place)
        sieve.remove("wind_propulsor_on", "on, or its state not known", ~(on == 0))
    rule = f"under {show(limits.min_load, 'percent')} MCR"
    sieve.below("low_load", rule, _load(trial, samples), limits.min_load)
    rule = f"over {show(limits.max_rudder, 'deg')} off its standing offset"
    offset = np.nan_to_num(median(samples["rudder"][sieve.kept]))
    sieve.above("rudder", rule, np.abs(samples["rudder"] - offset), limits.max_rudder)
    rule = f"true wind over {show(limits.max_true_wind, 'ms')}"
    sieve.above("wind", rule, true_wind(trial, samples, findings)[0], limits.max_true_wind)
    rule = f"over {show(limits.max_wave_height, 'm')}"
    sieve.above("waves", rule, samples.wave_height, limits.max_wave_height)


def _load(trial: Trial, samples: Samples) -> Array:
    return samples["power"] / as_array(trial.spec.ship.mcr)


def _complete(samples: Samples, sieve: Sieve, findings: Findings) -> None:
    missing = {name: np.isnan(samples[name]) for name in _NEEDED if name in samples}
    missing |= {name: ~(samples[name] > 0) for name in ("power", samples.speed_column)}
    sailing = max(int(sieve.kept.sum()), 1)
    shares = {name: these[sieve.kept].sum() / sailing for name, these in missing.items()}
    if often := {column_name(name): share for name, share in shares.items() if share > _OFTEN}:
        text = listed(f"{key} in {show(share, 'percent', 2)}" for key, share in often.items())
        findings.add("readings_often_missing", missing_percent=often, text=text)
    rule = "speed, power, heading, wind, waves or draught"
    sieve.remove("missing_reading", rule, np.logical_or.reduce(list(missing.values())))


def _deep(trial: Trial, samples: Samples, sieve: Sieve, findings: Findings) -> None:
    depths, least = samples["water_depth"], trial.spec.service.limits.min_water_depth
    if "water_depth" in samples and np.isnan(depths[sieve.kept]).any():
        findings.add("blank_depth_is_deep")
    if least is not None:
        sieve.below("shallow_water", f"under {show(least, 'm')}", depths, least)
        return
    beam = trial.spec.ship.beam or 0.0
    draught = np.nan_to_num(first_known(samples.draught, as_array(trial.spec.loading.draught_aft)))
    rule = "under 3 √(B T) or 2.75 V²/g"
    if not (beam and draught.any()):
        rule = "under 2.75 V²/g, as the beam or draught is not known"
    sieve.below("shallow_water", rule, depths, least_depth("none", samples.speed, beam, draught))


def propulsor_share(samples: Samples) -> Array:
    """The share of each sample's time for which the wind propulsor ran."""
    if "propulsor" in samples:
        return samples["propulsor"]
    return first_known(*(is_running(samples[name]) for name in PROPULSOR_LEVELS))


def _unsteadiness(samples: Samples) -> Array:
    """The scatter within a window; in a slow log, the engine's change since the row before."""
    weights = {"rpm": 1.0, "stw": 1.0, "sog": 1.0, "power": 0.5}
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = [
            weight * samples.scatter[name] / samples[name]
            for name, weight in weights.items()
            if name in samples.scatter
        ]
        if shares:
            return as_array(np.fmax.reduce(shares))
        if samples.step > 2 * HOUR:
            return samples.time * np.nan
        engine = first_known(samples["rpm"], np.cbrt(samples["power"]))
        change = np.abs(np.diff(engine, prepend=np.nan)) / engine
    return np.where(np.diff(samples.time, prepend=np.nan) < 2 * samples.step, change, np.nan)

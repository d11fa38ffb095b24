"""Keeping only steady sailing in deep water, and counting what each filter removes."""

import numpy as np

from seatrial.model.needs import Needs, first_known
from seatrial.model.units import HOUR, show
from seatrial.numerics import Mask
from seatrial.physics import depth, wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array, as_array
from seatrial.service.result import Filter
from seatrial.service.samples import Samples
from seatrial.service.sensors import OVERLOAD, under_way

_PROFILE = 1 / 9
_NEEDED = (
    "heading", "sog", "apparent_wind", "apparent_wind_angle", "draught_fore", "draught_aft",
    "wave_height", "swell_height",
)  # fmt: skip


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


def steady_and_deep(needs: Needs, samples: Samples, frozen: Mask) -> Sieve:
    """The filters that hold whether or not a wind propulsor runs."""
    limits, ship, sieve = needs.spec.service.limits, needs.spec.ship, Sieve(len(samples.time))
    speed, power = samples.speed, samples["power"]
    sieve.remove("not under way", "up to 2 kn", ~under_way(samples))
    missing = ~(power > 0) | ~(speed > 0)
    for name in _NEEDED:
        # A column that is mostly empty would cost more samples than it is worth.
        if (
            name in samples.columns
            and np.isnan(samples[name][sieve.kept]).sum() > sieve.kept.sum() / 2
        ):
            del samples.columns[name]
            needs.findings.warn(
                f"The logs' {name.replace('_', ' ')} is mostly empty, and is not used."
            )
        missing |= np.isnan(samples[name]) & (name in samples.columns)
    sieve.remove("missing reading", "speed, power, wind, waves or draught", missing)
    sieve.remove("frozen sensor", "one value six times as long as usual", frozen)
    load = power / as_array(ship.mcr)
    sieve.above("overload", f"over {show(OVERLOAD, 'percent')} MCR", load, OVERLOAD)
    rule = f"speed or rpm changes by over {show(limits.most_change, 'percent')}"
    sieve.above("unsteady", rule, _unsteadiness(samples), limits.most_change)
    rule = f"heading scatters by over {show(limits.most_turn, 'deg')}"
    sieve.above("turning", rule, samples.scatter.get("heading", speed * np.nan), limits.most_turn)
    draught = first_known(samples.draught, as_array(needs.spec.loading.draught_aft))
    deep = depth.lackenby_depths(speed, ship.beam or 0.0, np.nan_to_num(draught))[1]
    rule = "under 3 √(B T) or 2.75 V²/g"
    if limits.least_depth is not None:
        deep, rule = as_array(limits.least_depth), f"under {show(limits.least_depth, 'm')}"
    if "water_depth" in samples.columns and np.isnan(samples["water_depth"][sieve.kept]).any():
        needs.findings.assume("Where the echo sounder is blank, the water is taken as deep.")
    sieve.above("shallow water", rule, -samples["water_depth"], -deep)
    rule = f"log and GPS differ by over {show(limits.most_current, 'kn')}"
    sieve.above("current", rule, np.abs(samples["stw"] - samples["sog"]), limits.most_current)
    return sieve


def calm_enough(needs: Needs, samples: Samples, sieve: Sieve) -> None:
    """The further filters for following the hull."""
    limits = needs.spec.service.limits
    if needs.spec.wind_propulsion:
        on = propulsor_share(samples)
        if np.isnan(on).all():
            needs.findings.problem(
                needs.spec.service.place,
                "a ship with [wind_propulsion] needs propulsor, propulsor_rpm or "
                "propulsor_power_kw in her logs",
            )
        sieve.remove("wind propulsor on", "on, or its state not known", ~(on == 0))
    load = samples["power"] / as_array(needs.spec.ship.mcr)
    sieve.above(
        "low load", f"under {show(limits.least_load, 'percent')} MCR", -load, -limits.least_load
    )
    rudder = samples["rudder"]
    left = rudder[sieve.kept & ~np.isnan(rudder)]
    rule = f"over {show(limits.most_rudder, 'deg')} off its standing offset"
    sieve.above(
        "rudder", rule, np.abs(rudder - (np.median(left) if len(left) else 0)), limits.most_rudder
    )
    rule = f"true wind over {show(limits.most_true_wind, 'ms')}"
    sieve.above("wind", rule, true_wind(needs, samples)[0], limits.most_true_wind)
    rule = f"over {show(limits.most_wave_height, 'm')}"
    sieve.above("waves", rule, samples.wave_height, limits.most_wave_height)


def true_wind(needs: Needs, samples: Samples) -> tuple[Array, Array]:
    """Its speed at 10 m, and its angle off the bow."""
    over_ground = first_known(samples["sog"], samples["stw"])
    speed, angle = wind.true_wind(
        samples["apparent_wind"], samples["apparent_wind_angle"], over_ground, 0.0
    )
    height = needs.spec.loading.anemometer_height or REFERENCE_WIND_HEIGHT
    if needs.spec.loading.anemometer_height is None and "apparent_wind" in samples.columns:
        needs.findings.assume("With no anemometer_height_m, the wind is taken as measured at 10 m.")
    return wind.wind_at_height(speed, height, REFERENCE_WIND_HEIGHT, _PROFILE), angle


def propulsor_share(samples: Samples) -> Array:
    """The share of each sample's time for which the wind propulsor ran."""
    if "propulsor" in samples.columns:
        return samples["propulsor"]
    sign = np.abs(first_known(samples["propulsor_rpm"], samples["propulsor_power"]))
    running = 0.1 * np.percentile(np.nan_to_num(sign), 99)
    return np.where(np.isnan(sign), np.nan, sign > running)


def _unsteadiness(samples: Samples) -> Array:
    """The scatter within a window; in a slow log, the engine's change since the row before."""
    weights = {"rpm": 1.0, "stw": 1.0, "sog": 1.0, "power": 0.5}
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = [
            weight * samples.scatter[name] / samples[name]
            for name, weight in weights.items()
            if name in samples.scatter and name in samples.columns
        ]
        if shares:
            return as_array(np.fmax.reduce(shares))
        if samples.step > 2 * HOUR:
            return samples.time * np.nan
        engine = first_known(samples["rpm"], np.cbrt(samples["power"]))
        change = np.abs(np.diff(engine, prepend=np.nan)) / engine
    return np.where(np.diff(samples.time, prepend=np.nan) < 2 * samples.step, change, np.nan)

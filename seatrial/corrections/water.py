"""The water's temperature and density, and its depth."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from seatrial.corrections.loading import mean_draught, trial_hull
from seatrial.corrections.readings import Readings, require_water
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.standards import Standard
from seatrial.model.units import show
from seatrial.physics import depth, water
from seatrial.physics.base import Array, G, as_array
from seatrial.physics.waves import Hull

# By the same formula as the day's viscosity, so that reference water needs no correction.
REFERENCE_VISCOSITY = water.kinematic_viscosity(
    water.REFERENCE_WATER_DENSITY, water.REFERENCE_WATER_TEMPERATURE
)


def viscosity(readings: Readings) -> Array:
    return water.kinematic_viscosity(readings.water_density, readings.water_temperature)


@dataclass(frozen=True)
class Water:
    """The resistance due to water that is not the model test's."""

    length: float
    wetted_surface: float
    roughness: float | None

    def resistance(self, readings: Readings, speed: Array, calm_resistance: Array) -> Array:
        return water.water_resistance(
            speed,
            calm_resistance,
            self.length,
            self.wetted_surface,
            readings.water_density,
            viscosity(readings),
            REFERENCE_VISCOSITY,
            self.roughness,
        )


def set_up_water(
    needs: Needs, runs: Sequence[Run], readings: Readings, edition: Standard, by: str
) -> Water:
    ship = needs.spec.ship
    require_water(needs, runs, readings, by)
    if np.any((readings.water_temperature < 1) | (readings.water_temperature > 30)):
        needs.findings.warn(
            "The water is outside 1 to 30 °C, the range over which its viscosity is confirmed."
        )
    return Water(
        needs.number(ship, "lpp", by),
        needs.number(needs.condition(), "wetted_surface", by),
        needs.default(ship, "hull_roughness") if edition.roughness_in_water_correction else None,
    )


class DeepWater(NamedTuple):
    """What deep water changes: the power by Raven's method, the speed by Lackenby's."""

    deep_power: Array
    shallow_speed_loss: Array
    viscous_resistance: Array | None = None
    shallow_resistance: Array | None = None
    sinkage: Array | None = None
    sinkage_factor: Array | None = None


@dataclass(frozen=True)
class Lackenby:
    name: ClassVar = METHOD_TITLES["lackenby"]
    beam: float
    draught: float
    midship_area: float

    def correct(
        self, readings: Readings, speed: Array, power: Array, _efficiency: Array
    ) -> DeepWater:
        return DeepWater(power, depth.lackenby(speed, readings.water_depth, self.midship_area))

    def least_depth(self, speed: Array) -> Array:
        return depth.lackenby_depths(speed, self.beam, self.draught)[0]


@dataclass(frozen=True)
class Raven:
    name: ClassVar = METHOD_TITLES["raven"]
    hull: Hull
    wetted_surface: float
    waterplane_area: float
    roughness: float
    sinkage_last: bool

    def effects(self, readings: Readings, speed: Array) -> tuple[Array, Array, Array, Array]:
        """The viscous resistance and its increase, the added sinkage and its factor."""
        hull, volume = self.hull, self.hull.volume
        viscous = depth.viscous_resistance(
            speed,
            hull.length,
            self.wetted_surface,
            depth.form_factor(hull.length, hull.beam, hull.draught, hull.block_coefficient),
            readings.water_density,
            viscosity(readings),
            self.roughness,
        )
        increase = depth.raven_viscous_increase(hull.draught, readings.water_depth)
        sinkage = depth.raven_sinkage(speed, readings.water_depth, hull.length, volume)
        factor = depth.raven_sinkage_factor(sinkage, self.waterplane_area, volume)
        return viscous, viscous * increase, sinkage, factor

    def correct(
        self, readings: Readings, speed: Array, power: Array, efficiency: Array
    ) -> DeepWater:
        """`efficiency` is effective power over shaft power."""
        viscous, added, sinkage, factor = self.effects(readings, speed)
        increase = added / viscous
        deep, added = depth.raven(
            power, speed, efficiency, viscous, increase, factor, self.sinkage_last
        )
        return DeepWater(deep, np.zeros_like(speed), added / increase, added, sinkage, factor)

    def least_depth(self, speed: Array) -> Array:
        return depth.raven_least_depth(speed, self.hull.draught)


def set_up_depth(
    needs: Needs, runs: Sequence[Run], readings: Readings, edition: Standard
) -> Lackenby | Raven | None:
    """The shallow-water method, or None where it is left out."""
    spec, hint = needs.spec, ': "raven", "lackenby" or "none"'
    choice = needs.value(spec.methods, "shallow_water", "the analysis", hint)
    _check_afloat(needs, runs, readings, choice == "raven")
    if choice in (None, "none"):
        return None
    by, condition = f'shallow_water = "{choice}"', needs.condition()
    needs.complete_weather(runs, np.isnan(readings.water_depth), "water_depth", by)
    if choice == "lackenby":
        beam, area = (
            needs.number(spec.ship, "beam", by),
            needs.number(condition, "midship_area", by),
        )
        return Lackenby(beam, mean_draught(needs, by), area)
    require_water(needs, runs, readings, by)
    return Raven(
        trial_hull(needs, readings, by),
        needs.number(condition, "wetted_surface", by),
        needs.number(condition, "waterplane_area", by),
        needs.default(spec.ship, "hull_roughness"),
        edition.raven_sinkage_last,
    )


def _check_afloat(needs: Needs, runs: Sequence[Run], readings: Readings, by_raven: bool) -> None:
    loading = needs.spec.loading
    draught = max(loading.draught_fore or 0, loading.draught_aft or 0)
    for run, water_depth, speed in zip(runs, readings.water_depth, readings.sog[0], strict=True):
        place = run.place if run.given("water_depth") else needs.spec.environment.place
        if water_depth <= draught:
            cause = (
                f"is no more than the draught, {show(draught, 'm')}; it runs from surface to bed"
            )
        elif by_raven and speed**2 >= G * water_depth:
            cause = "puts the ship above the critical speed, where Raven's method has no answer"
        else:
            continue
        cause = f"{show(water_depth, 'm')} {cause}"
        needs.findings.complain(place, cause, "water_depth_m", at="water_depth_m")


def depth_check(
    needs: Needs,
    limit: LimitCheck,
    readings: Readings,
    speed: Array,
    method: Lackenby | Raven | None,
) -> Check:
    """Was the water deep enough for the method, or without one, to need none?"""
    if method is not None:
        name = method.name
        title, least = f"Depth for {name}'s correction", method.least_depth(speed)
        advice = f"It is too shallow for {name}'s correction: repeat {{runs}} in deeper water."
    else:
        ship, loading = needs.spec.ship, needs.spec.loading
        draught = loading.mean_draught or np.nan
        title = "Depth that needs no correction"
        least = depth.lackenby_depths(speed, as_array(ship.beam), draught)[1]
        advice = "The water is shallow and this is not corrected for: set [methods] shallow_water."
    unknown = np.isnan(readings.water_depth).any()
    missing = "water_depth_m" if unknown else "beam_m and the draughts"
    return limit(
        "water_depth", readings.water_depth, low=least, title=title, advice=advice, missing=missing
    )

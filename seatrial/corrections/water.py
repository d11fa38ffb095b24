"""The water's temperature and density, and its depth."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, assert_never

import numpy as np

from seatrial.corrections.loading import mean_draught, trial_hull
from seatrial.corrections.readings import Readings
from seatrial.model.findings import Findings
from seatrial.model.methods import DepthMethod, as_written
from seatrial.model.require import Require, or_default
from seatrial.model.standards import Standard
from seatrial.model.trial import Trial
from seatrial.numerics import some
from seatrial.physics import depth, water
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.waves import Hull

# By the same formula as the day's viscosity, so that reference water needs no correction.
REFERENCE_VISCOSITY = water.kinematic_viscosity(
    water.REFERENCE_WATER_DENSITY, water.REFERENCE_WATER_TEMPERATURE
)


@dataclass(frozen=True)
class Water:
    """The resistance due to water that is not the model test's."""

    length: float
    wetted_surface: float
    roughness: float | None
    least_allowance: float

    def resistance(self, readings: Readings, speed: Array, calm_resistance: Array) -> Array:
        return water.water_resistance(
            speed,
            calm_resistance,
            self.length,
            self.wetted_surface,
            readings.water_density,
            readings.viscosity,
            REFERENCE_VISCOSITY,
            self.roughness,
            self.least_allowance,
        )


def set_up_water(trial: Trial, readings: Readings, findings: Findings) -> Water:
    ship, require = trial.spec.ship, Require(trial, findings, by_water(trial))
    if some((readings.water_temperature < 1) | (readings.water_temperature > 30)):
        findings.add("water_temperature_extreme")
    if not trial.condition.baseline:
        findings.add("calm_resistance_from_power")
    rough = trial.standard.roughness_in_water_correction
    return Water(
        require.number(ship, "lpp"),
        require.number(trial.condition, "wetted_surface"),
        or_default(ship, "hull_roughness", findings) if rough else None,
        trial.standard.least_roughness_allowance,
    )


def by_water(trial: Trial) -> str:
    default = " (the default)" * (not trial.spec.methods.given("water"))
    return as_written("water", "temperature-density") + default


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
    method: ClassVar = "lackenby"
    midship_area: float

    def correct(
        self, readings: Readings, speed: Array, power: Array, _efficiency: Array
    ) -> DeepWater:
        return DeepWater(power, depth.lackenby(speed, readings.water_depth, self.midship_area))


@dataclass(frozen=True)
class Raven:
    method: ClassVar = "raven"
    hull: Hull
    wetted_surface: float
    waterplane_area: float
    roughness: float
    standard: Standard

    def effects(self, readings: Readings, speed: Array) -> tuple[Array, Array, Array, Array]:
        """The viscous resistance and its increase, the added sinkage and its factor."""
        hull, volume = self.hull, self.hull.volume
        viscous = depth.viscous_resistance(
            speed,
            hull.length,
            self.wetted_surface,
            depth.form_factor(hull.length, hull.beam, hull.draught, hull.block_coefficient),
            readings.water_density,
            readings.viscosity,
            self.roughness,
            self.standard.least_roughness_allowance,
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
            power, speed, efficiency, viscous, increase, factor, self.standard.raven_sinkage_last
        )
        return DeepWater(deep, np.zeros_like(speed), added / increase, added, sinkage, factor)


def set_up_depth(trial: Trial, readings: Readings, findings: Findings) -> Lackenby | Raven | None:
    """The shallow-water method, or None where it is left out."""
    spec, condition, hint = trial.spec, trial.condition, ': "raven", "lackenby" or "none"'
    choice: DepthMethod | None = Require(trial, findings).value(spec.methods, "shallow_water", hint)
    require = Require(trial, findings, as_written("shallow_water", choice))
    match choice:
        case None | "none":
            return None
        case "lackenby":
            # Its least depth needs these two.
            require.number(spec.ship, "beam")
            mean_draught(trial, require)
            return Lackenby(require.number(condition, "midship_area"))
        case "raven":
            return Raven(
                trial_hull(trial, readings, require),
                require.number(condition, "wetted_surface"),
                require.number(condition, "waterplane_area"),
                or_default(spec.ship, "hull_roughness", findings),
                trial.standard,
            )
    assert_never(choice)


def least_depth(
    method: DepthMethod | None, speed: Real, beam: float | None, draught: Real | None
) -> Array:
    """The depth that a shallow-water method needs; or without one, the depth that needs none."""
    if method == "raven":
        return depth.raven_least_depth(speed, as_array(draught))
    for_lackenby, for_none = depth.lackenby_depths(speed, as_array(beam), as_array(draught))
    return for_lackenby if method == "lackenby" else for_none

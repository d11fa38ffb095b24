"""A simulated ship sailing a programme. Forces are solved forward, from the engine order."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain
from seatrial.corrections.readings import Readings
from seatrial.numerics import solve_rising
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.ship.drive import Drive
from seatrial.ship.model import Sailing, ShipModel, resistance_on_the_day
from seatrial.ship.rig import Flow, Tuning

SPEED_LOST_IN_A_HALF_TURN = 0.3


class Day(NamedTuple):
    """The true wind at 10 m, and the current along the heading, in each run."""

    wind: Array
    wind_from: Array
    current: Array


class Sailed(NamedTuple):
    """What the ship truly did in each run, shaped (1, run)."""

    readings: Readings
    speed: Array
    sailing: Sailing | None


@dataclass(frozen=True, eq=False)
class SimulatedShip:
    """The chain's parts give the forces that she feels; `model` adds her wind propulsors."""

    drive: Drive
    chain: Chain
    model: ShipModel | None
    hull_factor: Real = 1.0
    tuning: Tuning = Tuning()  # noqa: RUF009

    def sail(self, readings: Readings, day: Day, power: Array, rpm: Array) -> Sailed:
        """Hold the `rpm` ordered, or the `power` where the pitch is controllable.

        `readings` gives the headings, the weather and the propulsor's state.
        """
        drive = self.drive
        density = np.nan_to_num(readings.water_density / REFERENCE_WATER_DENSITY, nan=1.0)
        density = density if self.chain.water else np.ones_like(density)

        def balance(speed: Array) -> tuple[Array, Flow, Sailing | None]:
            flow = Flow(
                day.wind,
                day.wind_from - readings.heading,
                speed + day.current,
                readings.air_density,
            )
            resistance = resistance_on_the_day(
                drive, self.chain, readings, flow, speed, self.hull_factor
            )
            sailing = None
            if self.model:
                sailing = self.model.sail(
                    speed, resistance, flow, self.tuning, state=1 - readings.idle
                )
                resistance = resistance + sailing.steering_drag - sailing.forces.thrust
            return resistance / drive.calm_resistance(speed) / density, flow, sailing

        def excess(speed: Array) -> Array:
            load = balance(speed)[0]
            if drive.fixed_pitch:
                return drive.rpm(speed, load) / rpm - 1
            return as_array(np.cbrt(density * drive.power(speed, load) / power) - 1)

        calm_speed = drive.baseline.speed_at(power)[None]
        with np.errstate(invalid="ignore", divide="ignore"):
            speed = solve_rising(excess, 0.45 * calm_speed, 1.45 * calm_speed, tolerance=1e-7)
            load, flow, sailing = balance(speed)
            # Below zero load she would be driving her propeller, which the curves do not cover.
            speed = np.where(load > 0, speed, np.nan)
        assert self.chain.anemometer is not None
        felt, angle = self.chain.anemometer.reading(flow.wind, flow.angle, flow.ground_speed)
        true = replace(
            readings,
            sog=speed + day.current,
            log_speed=speed,
            power=density * drive.power(speed, load),
            rpm=drive.rpm(speed, load),
            propulsor_power=sailing.forces.own_power if sailing else 0 * speed,
            wind_factor=1.0,
            wave_factor=1.0,
            apparent_wind=felt,
            apparent_wind_angle=angle,
        )
        return Sailed(true, speed, sailing)


def calm_speed(drive: Drive, hull_factor: Real, power: Real) -> Array:
    """The speed in ideal conditions, with `hull_factor` times the baseline's resistance."""
    near = drive.baseline.speed_at(power)
    return solve_rising(
        lambda speed: drive.power(speed, hull_factor) / power - 1, 0.7 * near, 1.3 * near
    )

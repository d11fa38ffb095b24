"""The propulsors on one hull: their forces together, at each setting of the control."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from seatrial.model.propulsor import Operated
from seatrial.numerics import Index, any_unknown
from seatrial.physics import propulsor, wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array, Real, as_array
from seatrial.ship.device import Device, control_steps


class Flow(NamedTuple):
    """The true wind at 10 m with its angle off the bow, and the ship's way through it."""

    wind: Real
    angle: Real
    ground_speed: Real
    air_density: Real = propulsor.REFERENCE_AIR_DENSITY


class Tuning(NamedTuple):
    """What a trial has shown: factors on the polar's force and own power, and a rest of Ct.

    `force` may be a function of the apparent wind angle. `standing_power` is used whenever the
    propulsors run: a polar with no power of its own, such as a wing's, cannot scale a measured one.
    """

    force: Real | Callable[[Array], Array] = 1.0
    own_power: Real = 1.0
    thrust_offset: Real = 0.0
    standing_power: Real = 0.0


class Forces(NamedTuple):
    """Of all the propulsors together. `pressure` is ½ ρ A V² summed over them."""

    thrust: Array
    side: Array
    yaw_moment: Array
    heel_moment: Array
    own_power: Array
    rpm: Array
    pressure: Array
    apparent_wind: Array
    apparent_angle: Array


@dataclass(frozen=True, eq=False)
class Rig:
    """The propulsors on one hull."""

    devices: tuple[Device, ...]
    exponent: float
    idle_along_wind: bool

    @property
    def spins(self) -> bool:
        return any(device.spins for device in self.devices)

    @property
    def largest(self) -> int:
        return int(np.argmax([device.area for device in self.devices]))

    def share_running(self, operated: Sequence[Operated]) -> Array:
        """Of the whole area, in each run."""
        areas = as_array([device.area for device in self.devices])
        return as_array(areas @ [units.share for units in operated] / areas.sum())

    def options(
        self,
        flow: Flow,
        tuning: Tuning,
        worth: Real,
        operated: Sequence[Operated] = (),
        may_idle: bool = True,
    ) -> Forces:
        """The forces at each setting on a new last axis, idle first. NaN marks a barred one.

        `worth` is the power that a newton of thrust saves. Where kinds differ, one that
        would not pay at a setting idles there while the others run. With `operated`, the forces
        are those of the units that ran; the idle drag of the others is the correction chain's.
        """
        steps, parts = control_steps(self.spins), []
        if operated and all(
            device.spins and not any_unknown(units.rpm)
            for device, units in zip(self.devices, operated, strict=True)
        ):
            # Every rpm was measured, so the control has no choice.
            steps = steps[:1]
        for device, units in zip_longest(self.devices, operated):
            aloft = wind.wind_at_height(
                flow.wind, REFERENCE_WIND_HEIGHT, device.height, self.exponent
            )
            speed, angle = wind.apparent_wind(aloft, flow.angle, flow.ground_speed)
            pressure = 0.5 * flow.air_density * device.area * speed**2
            scale = tuning.force(angle) if callable(tuning.force) else tuning.force
            if units is None:
                polar = device.coefficients(speed, angle, steps, None)
            else:
                polar, pressure = (
                    device.as_operated(speed, angle, steps, units),
                    pressure * units.share,
                )
            allowed = np.where((speed <= device.max_wind) | (not may_idle), 1.0, np.nan)
            force = per_setting(pressure * scale * allowed)
            thrust = force * polar.thrust + per_setting(pressure * tuning.thrust_offset)
            power = per_setting(pressure * speed * tuning.own_power) * polar.power
            idle = -propulsor.idle_drag(
                speed,
                angle,
                device.area,
                device.idle_drag_coefficient,
                flow.air_density,
                self.idle_along_wind,
            )
            running: list[Real] = [thrust, force * polar.side, power, polar.rpm]
            resting: list[Real] = [per_setting(idle), 0.0, 0.0, 0.0 if device.spins else np.nan]
            if len(self.devices) > 1 and may_idle:
                pays = (thrust - per_setting(idle)) * per_setting(worth) > power
                running = [
                    np.where(pays, run, rest) for run, rest in zip(running, resting, strict=True)
                ]
            shape = np.broadcast_shapes(thrust.shape, power.shape, steps.shape)
            thrust, side, power, turning = at_settings = np.empty((4, *shape[:-1], len(steps) + 1))
            for values, rest, run in zip(at_settings, resting, running, strict=True):
                values[..., :1], values[..., 1:] = rest, run
            parts.append(
                Forces(
                    thrust,
                    side,
                    side * device.x,
                    side * device.height,
                    power,
                    turning,
                    *map(per_setting, (pressure, speed, angle)),
                )
            )
        total = self._together(parts)
        if not np.any(tuning.standing_power):
            return total
        runs = np.arange(len(steps) + 1) > 0
        return total._replace(own_power=total.own_power + per_setting(tuning.standing_power) * runs)

    def _together(self, parts: list[Forces]) -> Forces:
        """Their sum, with the rpm and the apparent wind of the largest kind."""
        total = Forces(*(sum(each[1:], each[0]) for each in zip(*parts, strict=True)))
        largest = parts[self.largest]
        return total._replace(
            rpm=largest.rpm,
            apparent_wind=largest.apparent_wind,
            apparent_angle=largest.apparent_angle,
        )


def per_setting(value: Real) -> Array:
    return as_array(value)[..., None]


def picker(best: Index, settings: int) -> Callable[[Array], Array]:
    """Of values at each of so many settings, it takes those at the `best` one."""
    places = np.arange(best.size).reshape(best.shape) * settings + best

    def pick(values: Array) -> Array:
        if values.shape[-1] == 1:
            return np.broadcast_to(values[..., 0], best.shape)
        if values.shape[:-1] != best.shape:
            values = np.broadcast_to(values, (*best.shape, settings))
        return as_array(values.take(places))

    return pick

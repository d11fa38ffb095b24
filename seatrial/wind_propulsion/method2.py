"""Method 2: the thrust that explains each on run, and the polar fitted to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.readings import Readings
from seatrial.model.propulsor import Operated
from seatrial.numerics import Mask, first_known
from seatrial.physics.base import Array, as_array, fold
from seatrial.ship.model import ShipModel, calm_on_the_day
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.method1 import LEAST_WIND_SHARE
from seatrial.wind_propulsion.pairing import Comparisons

# The factor on the polar is taken to vary by about this much, over about this angle.
FACTOR_SPREAD = 0.12
_FACTOR_ANGLE = np.radians(35)
# A measured thrust is taken as uncertain by this share of the largest.
_THRUST_SCATTER = 0.04
# Where thrust is a smaller share than this of the whole force, it says little about that force.
_LEAST_THRUST_SHARE = 0.15
# Apparent wind angles count as tested this close to a comparison's.
TESTED_WITHIN = np.radians(15)


class FittedPolar(NamedTuple):
    """The factor on the polar against the apparent wind angle, for each trial of the batch.

    It is a Gaussian-process mean: smooth through the comparisons, alike to port and to
    starboard, and back at their weighted mean away from them.
    """

    angles: Array
    # At which of those angles a thrust was measured.
    known: Mask
    mean: Array
    pulls: Array
    own_power: Array
    standing_power: Array
    hull_factor: Array

    def factor(self, angle: Array) -> Array:
        """(batch, ...) for angles shaped (batch, ...), where a batch of one may be left out."""
        if len(self.mean) == 1:
            near = closeness(fold(angle)[..., None], self.angles[0])
            return as_array(np.maximum(self.mean[0] + near @ self.pulls[0], 0))
        near = closeness(fold(angle)[..., None], self.angles[:, None, :])
        return as_array(
            np.maximum(self.mean[:, None] + np.sum(near * self.pulls[:, None], axis=-1), 0)
        )

    def tested(self, angle: Array) -> np.ndarray:
        """Whether apparent wind angles are near those of the first trial's comparisons."""
        apart = np.abs(fold(angle)[..., None] - self.angles[0, self.known[0]])
        return np.asarray(np.any(apart <= TESTED_WITHIN, axis=-1))


def closeness(first: Array, second: Array) -> Array:
    return as_array(np.exp(-0.5 * ((first - second) / _FACTOR_ANGLE) ** 2))


class Method2(NamedTuple):
    """Each value is shaped (batch, comparison)."""

    off_propeller_force: Array
    off_added_resistance: Array
    off_calm_resistance: Array
    hull_factor: Array
    calm_resistance: Array
    hull_resistance: Array
    added_resistance: Array
    propeller_force: Array
    thrust: Array
    apparent_wind: Array
    apparent_wind_angle: Array
    thrust_coefficient: Array
    steering_drag: Array
    rotor_rpm: Array
    polar_thrust_coefficient: Array
    polar_power: Array
    force_factor: Array
    nominal_resistance: Array
    nominal_thrust: Array
    nominal_power_without: Array
    nominal_power_with: Array
    gross_saving: Array
    propulsor_power: Array
    net_saving: Array


def method_2(
    model: ShipModel,
    chain: Chain,
    readings: Readings,
    corrected: Corrected,
    comparisons: Comparisons,
    operated: Sequence[Operated],
    reference: Flow,
) -> tuple[Method2, FittedPolar]:
    """Each comparison's thrust and saving, and the polar through them all.

    It works from measured power, with wind, waves, shallow water and idle drag as forces.
    """
    on, true, drive = comparisons.on, corrected.true_wind, model.drive
    speed = corrected.speed
    calm, shallow = calm_on_the_day(drive, chain, readings, speed)
    added = corrected.resistances.added_resistance + shallow
    pushed = drive.load(speed, readings.power) * drive.calm_resistance(speed)
    hull_factor = comparisons.off((pushed - added) / calm)
    hull = hull_factor * calm[:, on]
    windy = true.true_wind[:, on] >= LEAST_WIND_SHARE * reference.wind
    thrust = np.where(windy, hull + added[:, on] - pushed[:, on], np.nan)

    flow = Flow(
        true.true_wind[:, on],
        true.true_wind_angle[:, on],
        readings.sog[:, on],
        readings.air_density[on],
    )
    operated = [units.in_runs(on) for units in operated]
    generic = model.sail(
        speed[:, on], hull + added[:, on], flow, state=1.0, operated=operated
    ).forces
    share = model.rig.share_running(operated)
    telling = generic.thrust > _LEAST_THRUST_SHARE * np.hypot(generic.thrust, generic.side)
    # The measured thrust is net of the steering drag that the side force causes. Adding that back
    # here lets predictions charge it once, at their own side force.
    drag, factor = np.zeros_like(thrust), np.ones_like(thrust)
    for _ in range(3):
        factor = np.where(telling, (thrust + drag) / generic.thrust, 1.0)
        drag = model.steering(
            speed[:, on], factor * generic.side, factor * generic.yaw_moment, False
        )[1]
    own_power, polar_power = (
        readings.propulsor_power[:, on] / share + 0 * thrust,
        generic.own_power / share,
    )
    polar = _fit(
        generic.apparent_angle,
        generic.thrust,
        thrust + drag,
        polar_power,
        own_power,
        hull_factor,
    )

    factor = np.where(
        telling, (thrust + drag) / generic.thrust, polar.factor(generic.apparent_angle)
    )
    scalable = ~np.isnan(own_power) & (generic.own_power > 0)
    own = Tuning(
        factor,
        np.where(scalable, own_power / polar_power, polar.own_power[:, None]),
        (thrust + drag - factor * generic.thrust) / generic.pressure,
        np.where(scalable, 0, first_known(own_power, polar.standing_power[:, None])),
    )
    at_nominal = reference._replace(angle=flow.angle)
    nominal = model.saving(reference.ground_speed, at_nominal, hull_factor, own)
    known = 0 * thrust
    return Method2(
        off_propeller_force=comparisons.off(pushed),
        off_added_resistance=comparisons.off(added),
        off_calm_resistance=comparisons.off(calm),
        hull_factor=hull_factor,
        calm_resistance=calm[:, on],
        hull_resistance=hull,
        added_resistance=added[:, on],
        propeller_force=pushed[:, on],
        thrust=thrust,
        apparent_wind=generic.apparent_wind,
        apparent_wind_angle=generic.apparent_angle,
        thrust_coefficient=thrust / generic.pressure,
        steering_drag=drag,
        rotor_rpm=generic.rpm,
        polar_thrust_coefficient=generic.thrust / generic.pressure,
        polar_power=generic.own_power,
        force_factor=factor,
        nominal_resistance=model.resistance(reference.ground_speed, at_nominal, hull_factor),
        nominal_thrust=nominal.forces.thrust - nominal.steering_drag + known,
        nominal_power_without=nominal.power_without,
        nominal_power_with=nominal.power + known,
        gross_saving=nominal.gross_saving + known,
        propulsor_power=nominal.forces.own_power + known,
        net_saving=nominal.net_saving + known,
    ), polar


def _fit(
    angle: Array,
    generic: Array,
    thrust: Array,
    generic_power: Array,
    own_power: Array,
    hull_factor: Array,
) -> FittedPolar:
    """Least squares in thrust, which gives a comparison with little of it little say."""
    known = np.isfinite(thrust + generic)
    generic, thrust, angle = (
        np.where(known, generic, 0),
        np.where(known, thrust, 0),
        fold(np.nan_to_num(angle)),
    )
    size = np.maximum(np.abs(generic).max(axis=1, keepdims=True), 1e-9)
    generic, thrust = generic / size, thrust / size
    covariance = FACTOR_SPREAD**2 * closeness(angle[:, :, None], angle[:, None, :])
    covariance = generic[:, :, None] * covariance * generic[:, None, :]
    covariance += _THRUST_SCATTER**2 * np.eye(angle.shape[1])
    solved = np.linalg.solve(covariance, np.stack([generic, thrust], axis=-1))
    mean = np.sum(generic * solved[..., 1], axis=1) / np.sum(generic * solved[..., 0], axis=1)
    pulls = FACTOR_SPREAD**2 * generic * (solved[..., 1] - mean[:, None] * solved[..., 0])
    counted = ~np.isnan(own_power + generic_power)
    expected = np.sum(np.where(counted, generic_power, 0), axis=1)
    measured = np.sum(np.where(counted, own_power, 0), axis=1)
    used = np.where(expected > 0, measured / expected, 1.0)
    standing = np.where(expected > 0, 0, measured / np.maximum(counted.sum(axis=1), 1))
    level = np.sum(np.where(known, hull_factor, 0), axis=1) / known.sum(axis=1)
    return FittedPolar(angle, known, mean, pulls, used, standing, level)

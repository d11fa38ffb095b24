"""Drift, rudder and heel under a steady side force from the air."""

from typing import NamedTuple

import numpy as np

from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, G, Real, as_array
from seatrial.physics.waves import Hull, _require_dimensions

_RUDDER_ASPECT_RATIO = 1.6
_RUDDER_THRUST_DEDUCTION = 0.39


class Balance(NamedTuple):
    """Angles [rad] and forces [N] in steady sway and yaw.

    The hull's `drift_drag` counts only where wind angles are taken from the track.
    """

    drift: Array
    rudder_force: Array
    rudder: Array
    rudder_drag: Array
    drift_drag: Array


@_formula("the speed is 0")
def kijima_balance(
    side_force: Real, yaw_moment: Real, speed: Real, hull: Hull, density: Real
) -> Balance:
    """The balance by the linear hull derivatives of Kijima (1990), with an estimated rudder.

    `yaw_moment` [N m] is the `side_force` [N] times its distance ahead of midships.
    Other published hull models give up to six times this drag.
    """
    _require_dimensions(hull)
    length, fullness = hull.length, hull.block_coefficient * hull.beam / hull.length
    pressure = 0.5 * density * _nonzero(speed**2)
    sway = np.pi * hull.draught / length + 1.4 * fullness
    yaw = 2 * hull.draught
    hull_share = 0.627 * hull.block_coefficient - 0.153
    lever = (0.5 + 0.45 * hull_share) * length
    determinant = sway * lever + yaw * (1 + hull_share)
    drift = (side_force * lever + yaw_moment * (1 + hull_share)) / (
        determinant * pressure * length * hull.draught
    )
    force = (side_force * yaw - yaw_moment * sway) / determinant
    area = length * hull.draught / 100 * (1 + 25 * (hull.beam / length) ** 2)
    slope = 6.13 * _RUDDER_ASPECT_RATIO / (_RUDDER_ASPECT_RATIO + 2.25)
    rudder = force / (pressure * area * slope) - (2.06 * fullness + 0.14) * drift
    rudder_drag = (1 - _RUDDER_THRUST_DEDUCTION) * force * np.sin(rudder)
    return Balance(*map(as_array, (drift, force, rudder, rudder_drag, side_force * drift)))


@_formula()
def heel(moment: Real, volume: Real, gm: Real, density: Real) -> Array:
    """The heel [rad] under a `moment` [N m] about half the draught; 90° if she cannot bear it."""
    return as_array(np.arcsin(np.clip(moment / (density * G * volume * gm), -1, 1)))

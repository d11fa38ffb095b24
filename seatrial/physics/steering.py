"""Drift, rudder and heel under a steady side force from the air."""

from typing import NamedTuple

import numpy as np

from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, G, Real, as_array
from seatrial.physics.waves import Hull, _require_dimensions

_RUDDER_ASPECT_RATIO = 1.6
_RUDDER_THRUST_DEDUCTION = 0.39


class Balance(NamedTuple):
    """Angles and forces in steady sway and yaw, as `kijima_balance` gives them.

    Args:
        drift: Drift angle [rad].
        rudder_force: Normal force on the rudder [N].
        rudder: Rudder angle [rad].
        rudder_drag: Resistance that the rudder adds [N].
        drift_drag: Resistance that the drift adds. It counts only where wind angles are taken from
            the track, and not from the heading [N].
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
    """Drift and rudder angles [rad] and forces [N] that balance a steady side force.

    Args:
        side_force: Side force of the air [N].
        yaw_moment: Side force times its distance ahead of midships [N m].
        speed: Speed through water [m/s].
        hull: Main dimensions of the ship, as a `Hull`.
        density: Density of the water [kg/m³].

    The rudder is estimated from the main dimensions. Other published hull models give up to six
    times this drag.
    Valid for small drift angles, and rudder angles up to about 20°. There is no answer at rest.
    Source: the linear hull derivatives of Kijima (1990).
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
    """Heel [rad] under a steady moment.

    Args:
        moment: Heeling moment about half the draught [N m].
        volume: Displaced volume [m³].
        gm: Metacentric height GM [m].
        density: Density of the water [kg/m³].

    A moment that the ship cannot balance gives ±π/2, so that the result exceeds every limit of
    heel. That value is a flag, and not a predicted angle.
    Valid for small angles, up to about 10°.
    Source: initial stability; this use of it is unconfirmed.
    """
    return as_array(np.arcsin(np.clip(moment / (density * G * volume * gm), -1, 1)))

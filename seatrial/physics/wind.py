"""True and apparent wind, and the wind's resistance on the superstructure.

Wind comes *from* its direction. Directions run clockwise from north, and
angles clockwise from the bow, all in radians.
"""

from typing import NamedTuple

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, Real, as_array, fold, wrap


@_formula()
def true_wind(
    apparent_speed: Real, apparent_angle: Real, ground_speed: Real, heading: Real
) -> tuple[Array, Array]:
    """True wind speed [m/s] and direction [rad], from the wind felt on board."""
    ahead = apparent_speed * np.cos(apparent_angle) - ground_speed
    abeam = apparent_speed * np.sin(apparent_angle)
    return as_array(np.hypot(ahead, abeam)), wrap(np.arctan2(abeam, ahead) + heading)


@_formula()
def apparent_wind(true_speed: Real, true_angle: Real, ground_speed: Real) -> tuple[Array, Array]:
    """Apparent wind speed [m/s] and angle [rad], from the true wind's angle off the bow."""
    ahead = ground_speed + true_speed * np.cos(true_angle)
    abeam = true_speed * np.sin(true_angle)
    return as_array(np.hypot(ahead, abeam)), wrap(np.arctan2(abeam, ahead))


@_formula("there are no values")
def mean_wind(speed: Array, direction: Array) -> tuple[Array, Array]:
    """Speed [m/s] and direction [rad] of the mean wind vector, over the last axis."""
    north = np.mean(speed * np.cos(direction), axis=-1)
    east = np.mean(speed * np.sin(direction), axis=-1)
    return as_array(np.hypot(north, east)), wrap(np.arctan2(east, north))


@_formula()
def wind_at_height(speed: Real, measured_at: Real, wanted_at: Real, exponent: Real) -> Array:
    """True wind speed [m/s] at another height [m] above the water, by the power law."""
    return as_array(speed * (wanted_at / measured_at) ** exponent)


@_formula()
def air_density(pressure: Real, temperature: Real) -> Array:
    """Density [kg/m³] of dry air at `pressure` [Pa] and `temperature` [°C]."""
    return as_array(pressure / (287.05 * (temperature + 273.15)))


@_formula()
def wind_resistance(
    coefficient: Real,
    head_coefficient: Real,
    apparent_speed: Real,
    ground_speed: Real,
    transverse_area: Real,
    density: Real,
) -> Array:
    """Resistance [N] that the wind adds to that of still air (ITTC 7.5-04-01-01.1).

    `coefficient` is C_AA at the apparent wind angle and `head_coefficient` at 0.
    The apparent wind is that at 10 m, and `transverse_area` is A_XV [m²].
    """
    pressure = coefficient * apparent_speed**2 - head_coefficient * ground_speed**2
    return as_array(0.5 * density * transverse_area * pressure)


@_formula()
def tabulated_wind_coefficient(angle: Real, angles: Array, coefficients: Array) -> Array:
    """C_AA at an apparent wind angle [rad], linear between the rows of a table.

    A table that ends at 180° serves both sides; a longer one goes round the ship.
    """
    if angles[-1] > np.pi + 1e-6:
        return as_array(np.interp(angle, angles, coefficients, period=2 * np.pi))
    return as_array(np.interp(fold(angle), angles, coefficients))


class Windage(NamedTuple):
    """The ship above water, as Fujiwara's regression describes her [m, m²]."""

    length_overall: float
    beam: float
    transverse_area: float
    lateral_area: float
    superstructure_area: float
    lateral_centre_x: float
    bridge_height: float
    lateral_centre_z: float


@_formula()
def fujiwara(angle: Real, windage: Windage) -> Array:
    """C_AA at an apparent wind angle [rad] by the regression of Fujiwara and others.

    Its two branches do not meet at 90°, so a straight line joins 80° and 100°.
    """
    length, beam, front, side, deck, centre_x, bridge, centre_z = windage
    forward = (
        0.922 - 0.507 * side / (length * beam) - 1.162 * centre_x / length,
        -0.458 - 3.245 * side / (length * bridge) + 2.313 * front / (beam * bridge),
        0.585 + 0.906 * deck / side - 3.239 * beam / length,
    )
    aft = (
        -0.018
        + 5.091 * beam / length
        - 10.367 * centre_z / length
        + 3.011 * deck / length**2
        + 0.341 * front / beam**2,
        1.901
        - 12.727 * side / (length * bridge)
        - 24.407 * front / side
        + 40.310 * beam / length
        + 5.481 * front / (beam * bridge),
        0.314 + 1.117 * deck / side,
    )
    folded = fold(angle)
    start, end = np.radians(80), np.radians(100)
    share_aft = np.clip((folded - start) / (end - start), 0, 1)
    return as_array(
        (1 - share_aft) * _fujiwara_branch(np.minimum(folded, start), *forward)
        + share_aft * _fujiwara_branch(np.maximum(folded, end), *aft)
    )


def _fujiwara_branch(angle: Array, flow: float, lift: float, additional: float) -> Array:
    sin, cos = np.sin(angle), np.cos(angle)
    return as_array(
        flow * cos + lift * (sin - 0.5 * sin * cos**2) * sin * cos + additional * sin * cos**3
    )


@_formula("the ship has the same velocity in all the runs")
def anemometer_error(
    apparent_speed: Array, apparent_angle: Array, ground_speed: Array, heading: Array
) -> tuple[Array, Array]:
    """The factor on speed and the offset in angle [rad] that runs show an anemometer to have.

    The runs are on the last axis, on differing headings in one true wind: the apparent
    wind must then change as the ship's own velocity does. This is the least-squares fit.
    """
    felt = apparent_speed * np.exp(1j * (heading + apparent_angle))
    own = ground_speed * np.exp(1j * heading)
    own = own - own.mean(axis=-1, keepdims=True)
    spread = np.sum(np.abs(own) ** 2, axis=-1)
    # Equal velocities leave a rounding error, not 0.
    ratio = np.sum(felt * own.conj(), axis=-1) / np.where(spread > 1e-18, spread, np.nan)
    return as_array(np.abs(ratio)), as_array(np.angle(ratio))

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
    """True wind speed [m/s] and direction from north [rad], from the wind measured on board.

    Args:
        apparent_speed: Apparent wind speed [m/s].
        apparent_angle: Apparent wind angle, clockwise from the bow [rad].
        ground_speed: Speed over ground [m/s].
        heading: Heading, clockwise from north [rad].

    Valid at the height of the anemometer. In a calm the direction has no meaning.
    Source: ITTC 7.5-04-01-01.1.
    """
    ahead = apparent_speed * np.cos(apparent_angle) - ground_speed
    abeam = apparent_speed * np.sin(apparent_angle)
    return as_array(np.hypot(ahead, abeam)), wrap(np.arctan2(abeam, ahead) + heading)


@_formula()
def apparent_wind(true_speed: Real, true_angle: Real, ground_speed: Real) -> tuple[Array, Array]:
    """Apparent wind speed [m/s] and angle from the bow [rad], between 0 and 2π.

    Args:
        true_speed: True wind speed [m/s].
        true_angle: True wind angle, clockwise from the bow [rad].
        ground_speed: Speed over ground [m/s].

    Valid at the height of the true wind. At a speed of 0 the angle has no meaning.
    Source: ITTC 7.5-04-01-01.1.
    """
    ahead = ground_speed + true_speed * np.cos(true_angle)
    abeam = true_speed * np.sin(true_angle)
    return as_array(np.hypot(ahead, abeam)), wrap(np.arctan2(abeam, ahead))


@_formula("there are no values")
def mean_wind(speed: Array, direction: Array) -> tuple[Array, Array]:
    """Speed [m/s] and direction [rad] of the mean wind vector, over the last axis.

    Args:
        speed: Wind speeds [m/s].
        direction: Directions that the wind comes from [rad].

    Valid for one or more winds. At a mean speed of 0 the direction has no meaning.
    Source: ITTC 7.5-04-01-01.1.
    """
    north, east = np.mean([speed * np.cos(direction), speed * np.sin(direction)], axis=-1)
    return as_array(np.hypot(north, east)), wrap(np.arctan2(east, north))


@_formula()
def wind_at_height(speed: Real, measured_at: Real, wanted_at: Real, exponent: Real) -> Array:
    """True wind speed [m/s] at another height, by the power law.

    Args:
        speed: True wind speed [m/s].
        measured_at: Height of that wind above the water [m].
        wanted_at: Height of the result above the water [m].
        exponent: 1/7 in ISO 15016:2015, and 1/9 in the later standards [-].

    Valid for the true wind over open water, not for the apparent wind.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    return as_array(speed * (wanted_at / measured_at) ** exponent)


@_formula()
def air_density(pressure: Real, temperature: Real) -> Array:
    """Density of the air [kg/m³].

    Args:
        pressure: Air pressure, not in hPa [Pa].
        temperature: Temperature of the air [°C].

    Valid for dry air.
    Source: the ideal gas law.
    """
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
    """Resistance R_AA [N] that the wind adds to the resistance in still air.

    Args:
        coefficient: Coefficient C_AA at the apparent wind angle [-].
        head_coefficient: Coefficient C_AA in a head wind [-].
        apparent_speed: Apparent wind speed at 10 m [m/s].
        ground_speed: Speed over ground [m/s].
        transverse_area: Frontal area A_XV above the water [m²].
        density: Density of the air [kg/m³].

    Valid for any wind angle. C_AA is positive for a resistance, so it is -C_X.
    Source: ITTC 7.5-04-01-01.1.
    """
    pressure = coefficient * apparent_speed**2 - head_coefficient * ground_speed**2
    return as_array(0.5 * density * transverse_area * pressure)


@_formula()
def tabulated_wind_coefficient(angle: Real, angles: Array, coefficients: Array) -> Array:
    """Wind resistance coefficient C_AA [-], interpolated linearly in a table.

    Args:
        angle: Apparent wind angle, clockwise from the bow [rad].
        angles: Angles of the table, in rising order [rad].
        coefficients: C_AA at each of those angles [-].

    A table that ends at 180° or before serves both sides, and its end values hold beyond its ends.
    A longer table goes round the ship.
    Valid within the angles of the table.
    Source: ITTC 7.5-04-01-01.1.
    """
    if angles[-1] > np.pi + 1e-6:
        return as_array(np.interp(angle, angles, coefficients, period=2 * np.pi))
    return as_array(np.interp(fold(angle), angles, coefficients))


class Windage(NamedTuple):
    """The ship above the water, for Fujiwara's regression. Each field is one number.

    Args:
        length_overall: Length overall [m].
        beam: Breadth [m].
        transverse_area: Frontal area A_XV above the water [m²].
        lateral_area: Side area A_LV above the water [m²].
        superstructure_area: Side area A_OD of what stands on the deck [m²].
        lateral_centre_x: From midships to the centre of A_LV, positive forward, C_MC [m].
        bridge_height: Height H_BR of the top of the superstructure above the water [m].
        lateral_centre_z: Height H_C of the centre of A_LV above the water [m].
    """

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
    """Wind resistance coefficient C_AA [-], by Fujiwara's regression.

    Args:
        angle: Apparent wind angle, clockwise from the bow [rad].
        windage: The ship above the water, as a `Windage`.

    The two branches of the regression do not meet at 90°, so a straight line joins the values at
    80° and 100°.
    Valid for any wind angle; no range of ship forms is known.
    Source: Fujiwara, as given in ITTC 7.5-04-01-01.1.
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
    """The factor on speed [-] and the offset in angle [rad] of an anemometer, found from runs.

    Args:
        apparent_speed: Apparent wind speed [m/s].
        apparent_angle: Apparent wind angle, clockwise from the bow [rad].
        ground_speed: Speed over ground [m/s].
        heading: Heading, clockwise from north [rad].

    The runs are on the last axis. In one true wind, the apparent wind must change as the velocity
    of the ship does.
    Valid for two or more runs on different headings in a steady true wind.
    Source: this package's own least-squares fit.
    """
    felt = apparent_speed * np.exp(1j * (heading + apparent_angle))
    own = ground_speed * np.exp(1j * heading)
    own = own - own.mean(axis=-1, keepdims=True)
    spread = np.sum(np.abs(own) ** 2, axis=-1)
    # Equal velocities leave a rounding error, not 0.
    ratio = np.sum(felt * own.conj(), axis=-1) / np.where(spread > 1e-18, spread, np.nan)
    return as_array(np.abs(ratio)), as_array(np.angle(ratio))

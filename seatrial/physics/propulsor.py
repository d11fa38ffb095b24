"""Forces on wind propulsors, and the credit that the rules give for them."""

import numpy as np

from seatrial.physics._formula import _FloatOrArray, _formula, _nonzero
from seatrial.physics.base import Array, Real, as_array

REFERENCE_AIR_DENSITY = 1.24
ROTOR_SPIN_RATIOS = (1.0, 4.0)
# C_L, C_D and C_P, fan losses included, after Charrier and others (1985).
SUCTION_WING_WORKING_POINT = (5.5, 1.3, 0.2)


@_formula()
def idle_drag(
    apparent_speed: Real,
    apparent_angle: Real,
    area: Real,
    drag_coefficient: Real,
    density: Real,
    along_wind: bool = False,
) -> Array:
    """Resistance [N] of an idle wind propulsor. It is negative in a following wind.

    Args:
        apparent_speed: Apparent wind speed at half the height of the propulsor [m/s].
        apparent_angle: Apparent wind angle, clockwise from the bow [rad].
        area: Projected area of the propulsor [m²].
        drag_coefficient: Drag coefficient C_D; 0.5 is usual for a rotor [-].
        density: Density of the air [kg/m³].
        along_wind: False counts the fore-and-aft wind alone. True takes the drag along the apparent
            wind, which gives more in a wind from the side.

    Valid for a propulsor that is stopped and not stowed.
    Source: Werner, Nisbet and Olsson (2022), with the sign of the wind kept.
    """
    ahead = apparent_speed * np.cos(apparent_angle)
    flow = apparent_speed if along_wind else np.abs(ahead)
    return as_array(0.5 * density * drag_coefficient * area * ahead * flow)


@_formula("the true wind speed is 0")
def nominal_wind_factor(true_speed: Real, nominal_speed: Real, density: Real) -> Array:
    """The factor [-] of Method 1 that takes a saving to the nominal wind, in air of 1.24 kg/m³.

    Args:
        true_speed: True wind speed on the trial, at 10 m [m/s].
        nominal_speed: Nominal true wind speed, at 10 m [m/s].
        density: Density of the air on the trial [kg/m³].

    Valid for a wind near the nominal one. There is no answer in a calm.
    Source: Werner, Nisbet and Olsson (2022).
    """
    return as_array((nominal_speed / _nonzero(true_speed)) ** 2 * REFERENCE_AIR_DENSITY / density)


@_formula()
def tillig_rotor(spin_ratio: Real) -> tuple[Array, Array, Array]:
    """Lift, drag and power coefficients C_L, C_D and C_P [-] of a Flettner rotor.

    Args:
        spin_ratio: Speed of the rotor's surface over the apparent wind speed [-].

    These values are at the optimistic end of the published data.
    Valid for spin ratios of 1 to 4, a height of 6 diameters and an end disc of 2 diameters.
    Source: Tillig and Ringsberg (2020).
    """
    lift, drag, power = (
        _polynomial(terms, spin_ratio)
        for terms in (
            (-0.0046, 0.1145, -0.9817, 3.1309, -0.1039, 0),
            (-0.0017, 0.0464, -0.4424, 1.7243, -1.641, 0.6375),
            (0.0001, -0.0004, 0.0143, -0.0168, 0.0234, 0),
        )
    )
    return lift, drag, power


def _polynomial(terms: tuple[float, ...], at: Real) -> Array:
    """As `np.polyval`, but in one array, since a batch of draws has very many values."""
    value = as_array(terms[0] * at + terms[1])
    for term in terms[2:]:
        value *= at
        value += term
    return value


@_formula()
def rigid_wing_drag(lift: Real, aspect_ratio: Real) -> Array:
    """Drag coefficient C_D [-] of a rigid wing.

    Args:
        lift: Lift coefficient C_L [-].
        aspect_ratio: Span over chord [-].

    Valid for C_L up to 1.2, or up to 1.7 with a flap.
    Source: a generic polar, for which no paper is named.
    """
    return as_array(0.02 + (0.03 + 1 / (0.9 * np.pi * aspect_ratio)) * lift**2)


@_formula()
def thrust_and_side(lift: Real, drag: Real, apparent_angle: Real) -> tuple[Array, Array]:
    """The forward force and the force to leeward, in the unit of `lift` and `drag`.

    Args:
        lift: Force across the apparent wind, or its coefficient [N or -].
        drag: Force along the apparent wind, or its coefficient [N or -].
        apparent_angle: Apparent wind angle, clockwise from the bow [rad].

    Valid for wind from either side.
    Source: none is needed, since this is a definition.
    """
    sin, cos = np.abs(np.sin(apparent_angle)), np.cos(apparent_angle)
    return as_array(lift * sin - drag * cos), as_array(lift * cos + drag * sin)


@_formula("all the weights are 0")
def circ896_power(
    force: Array, own_power: Array, weight: Array, speed: float, eta_d: float
) -> float:
    """Available effective power [W] of wind propulsion, for the EEDI and the EEXI.

    Args:
        force: Forward force of the propulsors in each wind cell [N].
        own_power: Power that the propulsors use in each wind cell [W].
        weight: Probability of each wind cell [-].
        speed: Reference speed of the ship, as one number [m/s].
        eta_d: Propulsive efficiency η_D, as one number [-].

    Only the better half of the wind counts. The result is therefore about twice the mean saving,
    and it is not a saving to expect.
    Valid for the cells of the IMO global wind matrix.
    Source: IMO MEPC.1/Circ.896.
    """
    force, own_power, weight = np.broadcast_arrays(force, own_power, weight)
    if np.isnan(force + own_power + weight).any():
        return np.nan
    order = np.argsort(-force, axis=None, kind="stable")
    reached = np.cumsum(weight.ravel()[order])
    taken = order[: np.searchsorted(reached, 0.5 - 1e-12) + 1]
    force, own_power, weight = (values.ravel()[taken] for values in (force, own_power, weight))
    return float(circ815_power(force, own_power, weight, speed, eta_d) / weight.sum())


@_formula()
def circ815_power(
    force: Array, own_power: Array, weight: Array, speed: float, eta_d: float
) -> float:
    """Available effective power [W] of wind propulsion by the earlier rule, over all wind cells.

    Args:
        force: Forward force of the propulsors in each wind cell [N].
        own_power: Power that the propulsors use in each wind cell [W].
        weight: Probability of each wind cell [-].
        speed: Reference speed of the ship, as one number [m/s].
        eta_d: Propulsive efficiency η_D, as one number [-].

    Valid for the cells of the IMO global wind matrix.
    Source: IMO MEPC.1/Circ.815.
    """
    # The circulars write a knot as 0.5144 m/s.
    circular_speed = float(speed) * 0.5144 * 3600 / 1852
    return float(np.sum((force * circular_speed / float(eta_d) - own_power) * weight))


@_formula()
def fueleu_reward_factor(available_power: Real, propulsion_power: Real) -> _FloatOrArray:
    """The reward factor [-] for wind propulsion: 1, 0.99, 0.97 or 0.95.

    Args:
        available_power: Available effective power, from `circ896_power` [W].
        propulsion_power: Propulsion power, which is 75 % of MCR [W].

    The factor falls where the ratio of the two powers reaches 5, 10 and 15 %.
    Valid for any positive propulsion power.
    Source: FuelEU Maritime.
    """
    share = available_power / propulsion_power
    return np.select(
        [share >= 0.15, share >= 0.10, share >= 0.05, share < 0.05], [0.95, 0.97, 0.99, 1.0], np.nan
    )

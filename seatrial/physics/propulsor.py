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
    """Resistance [N] of an idle propulsor of projected `area` [m²] (Werner and others, 2022).

    It counts the fore-and-aft wind alone, with its sign, so a following wind pushes.
    `along_wind` takes the drag along the apparent wind instead: more in a beam wind.
    """
    ahead = apparent_speed * np.cos(apparent_angle)
    flow = apparent_speed if along_wind else np.abs(ahead)
    return as_array(0.5 * density * drag_coefficient * area * ahead * flow)


@_formula("the true wind speed is 0")
def nominal_wind_factor(true_speed: Real, nominal_speed: Real, density: Real) -> Array:
    """Method 1's factor from the day's wind to the nominal one, in air of 1.24 kg/m³."""
    return as_array((nominal_speed / _nonzero(true_speed)) ** 2 * REFERENCE_AIR_DENSITY / density)


@_formula()
def tillig_rotor(spin_ratio: Real) -> tuple[Array, Array, Array]:
    """C_L, C_D and C_P of a Flettner rotor (Tillig and Ringsberg, 2020; H/D 6, end disc 2 D).

    Use it within `ROTOR_SPIN_RATIOS` only. It is the optimistic end of published data.
    """
    lift, drag, power = (
        as_array(np.polyval(terms, spin_ratio))
        for terms in (
            (-0.0046, 0.1145, -0.9817, 3.1309, -0.1039, 0),
            (-0.0017, 0.0464, -0.4424, 1.7243, -1.641, 0.6375),
            (0.0001, -0.0004, 0.0143, -0.0168, 0.0234, 0),
        )
    )
    return lift, drag, power


@_formula()
def rigid_wing_drag(lift: Real, aspect_ratio: Real) -> Array:
    """C_D of a rigid wing at a lift coefficient up to 1.2, or 1.7 with a flap."""
    return as_array(0.02 + (0.03 + 1 / (0.9 * np.pi * aspect_ratio)) * lift**2)


@_formula()
def thrust_and_side(lift: Real, drag: Real, apparent_angle: Real) -> tuple[Array, Array]:
    """The forward and the leeward force, or their coefficients, from lift and drag."""
    sin, cos = np.abs(np.sin(apparent_angle)), np.cos(apparent_angle)
    return as_array(lift * sin - drag * cos), as_array(lift * cos + drag * sin)


@_formula("all the weights are 0")
def circ896_power(
    force: Array, own_power: Array, weight: Array, speed: float, eta_d: float
) -> float:
    """The available effective power [W] of IMO MEPC.1/Circ.896.

    `force` [N], `own_power` [W] and the probability `weight` are those of each wind cell.
    Only the better half of the cells counts, so this is about twice the mean saving.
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
    """The available effective power [W] of the earlier MEPC.1/Circ.815, over all the cells."""
    # The circulars write a knot as 0.5144 m/s.
    circular_speed = float(speed) * 0.5144 * 3600 / 1852
    return float(np.sum((force * circular_speed / float(eta_d) - own_power) * weight))


@_formula()
def fueleu_reward_factor(available_power: Real, propulsion_power: Real) -> _FloatOrArray:
    """FuelEU Maritime's factor for wind propulsion. `propulsion_power` is 75 % of MCR."""
    share = available_power / propulsion_power
    return np.select(
        [share >= 0.15, share >= 0.10, share >= 0.05, share < 0.05], [0.95, 0.97, 0.99, 1.0], np.nan
    )

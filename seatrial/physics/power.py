"""From added resistance to power and shaft speed."""

import numpy as np

from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, Real, as_array


@_formula("the added resistance is too large for the measured power")
def direct_power(
    power: Real, added_resistance: Real, speed: Real, efficiency: Real, xi_p: Real
) -> Array:
    """Delivered power [W] without the added resistance [N] (Direct Power Method).

    `efficiency` is η_D in ideal conditions and `xi_p` its slope against load.
    NaN where the correction is more than the measured `power` can bear.
    """
    added_power = added_resistance * speed / efficiency
    rest = as_array(power - added_power)
    discriminant = rest**2 + 4 * power * added_power * xi_p
    solvable = (rest > 0) & (discriminant > 0)
    return as_array(0.5 * (rest + np.sqrt(np.where(solvable, discriminant, np.nan))))


@_formula("xi_p times the power ratio is 1")
def load_ratio(power_ratio: Real, xi_p: Real) -> Array:
    """Resistance over that in ideal conditions, from the same ratio of power at equal speed."""
    return as_array(power_ratio * (1 - xi_p) / _nonzero(1 - xi_p * power_ratio))


@_formula("the ideal power is 0, or the correction is infinite")
def ideal_shaft_speed(
    shaft_speed: Real,
    power: Real,
    ideal_power: Real,
    xi_n: Real,
    xi_v: Real = 0.0,
    speed_loss: Real = 0.0,
) -> Array:
    """Shaft speed in ideal conditions, in the unit of the measured `shaft_speed`.

    `speed_loss` is the share of speed lost to shallow water. At equal power a
    slower ship turns her propeller slower, so taking the loss away raises the result.
    """
    overload = (power - ideal_power) / _nonzero(ideal_power)
    return as_array(shaft_speed / _nonzero(1 + xi_n * overload - xi_v * speed_loss))


@_formula()
def admiralty_factor(volume: Real, reference_volume: Real) -> Array:
    """The factor on power that takes it to the reference displacement. For 2 % at most."""
    return as_array((reference_volume / volume) ** (2 / 3))

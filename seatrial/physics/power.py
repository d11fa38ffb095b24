"""From added resistance to power and shaft speed."""

import numpy as np

from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, Real, as_array


@_formula("the added resistance is too large for the measured power")
def direct_power(
    power: Real, added_resistance: Real, speed: Real, efficiency: Real, xi_p: Real
) -> Array:
    """Delivered power [W] without the added resistance, by the Direct Power Method.

    Args:
        power: Delivered power as measured [W].
        added_resistance: Resistance ΔR beyond that in ideal conditions [N].
        speed: Speed through water [m/s].
        efficiency: Propulsive efficiency η_D in ideal conditions [-].
        xi_p: Slope of η_D/η_Did against ΔR/R, from a load variation test [-].

    Valid while the measured power exceeds ΔR V/η_D and the method's quadratic equation has a real
    root. Otherwise there is no answer.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    added_power = added_resistance * speed / efficiency
    rest = as_array(power - added_power)
    discriminant = rest**2 + 4 * power * added_power * xi_p
    solvable = (rest > 0) & (discriminant > 0)
    return as_array(0.5 * (rest + np.sqrt(np.where(solvable, discriminant, np.nan))))


@_formula("xi_p times the power ratio is 1")
def load_ratio(power_ratio: Real, xi_p: Real) -> Array:
    """Resistance over the resistance in ideal conditions [-], at equal speed.

    Args:
        power_ratio: Delivered power over that in ideal conditions [-].
        xi_p: Slope of η_D/η_Did against ΔR/R, from a load variation test [-].

    Valid while `xi_p` times `power_ratio` is below 1.
    Source: the Direct Power Method of ITTC 7.5-04-01-01.1, solved for the resistance.
    """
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
    """Shaft speed in ideal conditions, in the unit of `shaft_speed`.

    Args:
        shaft_speed: Shaft speed as measured [1/s, or any other unit].
        power: Power as measured [W].
        ideal_power: Power in ideal conditions [W].
        xi_n: Slope of Δn/n against ΔP/P, from a load variation test [-].
        xi_v: Slope of Δn/n against ΔV/V, from a load variation test [-].
        speed_loss: Share of the speed that is lost in shallow water, from `lackenby` [-].

    At equal power the propeller of a slower ship turns more slowly, so removing the loss raises the
    result.
    Valid within the loads of the load variation test.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1; the sign of the `xi_v` term is unconfirmed.
    """
    overload = (power - ideal_power) / _nonzero(ideal_power)
    return as_array(shaft_speed / _nonzero(1 + xi_n * overload - xi_v * speed_loss))


@_formula()
def admiralty_factor(volume: Real, reference_volume: Real) -> Array:
    """The factor [-] that corrects the power to the reference displacement.

    Args:
        volume: Displaced volume on the trial [m³].
        reference_volume: Displaced volume to correct to [m³].

    Valid for volumes that differ by 2 % at most.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    return as_array((reference_volume / volume) ** (2 / 3))

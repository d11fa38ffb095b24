"""The EEDI and the EEXI of a ship with conventional propulsion.

The sources are IMO's MEPC.261(68) and MEPC.1/Circ.855/Rev.2 in part, and public calculators that
cite MEPC.333(76) and MEPC.350(78). An index is in g CO2/(t nmi), as the rules state it.
"""

import numpy as np

from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, Real, as_array

# The share of MCR at which an index is stated, and that of a limit which can be overridden.
MAIN_LOAD, LIMITED_LOAD = 0.75, 0.83
_PER_TONNE_MILE = 1e3 * 1e3 * 1852


@_formula()
def auxiliary_power(mcr: Real) -> Array:
    """The auxiliary engines' power P_AE [W].

    Args:
        mcr: Maximum continuous rating of all main engines, without any limit [W].

    Valid for cargo ships with conventional propulsion.
    Source: IMO's guidelines on the attained EEDI.
    """
    return np.where(mcr < 10e6, 0.05 * mcr, 0.025 * mcr + 250e3)


@_formula()
def attained_index(emission: Real, capacity: Real, speed: Real) -> Array:
    """The attained index [g CO2/(t nmi)].

    Args:
        emission: CO2 of the main and the auxiliary engines, less any credit [kg/s].
        capacity: Capacity, times the correction factors of the denominator [kg].
        speed: The reference speed V_ref [m/s].

    Valid for ships with no shaft motor, dual fuel or electric drive.
    Source: IMO's guidelines on the attained EEDI.
    """
    return as_array(_PER_TONNE_MILE * emission / (capacity * _nonzero(speed)))


@_formula()
def reference_line(deadweight: Real, a: Real, c: Real) -> Array:
    """The reference line's index [g CO2/(t nmi)]: a DWT^-c, with DWT in tonnes.

    Args:
        deadweight: The whole deadweight [kg].
        a: The ship type's factor [-].
        c: The ship type's exponent [-].

    Valid for the ship types that have such a line.
    Source: MARPOL Annex VI, as public calculators give it.
    """
    return as_array(a * (deadweight / 1e3) ** -c)


@_formula()
def speed_by_cube_root(speed: Real, power: Real, main_power: Real) -> Array:
    """The speed [m/s] at P_ME, from one point of a trial.

    Args:
        speed: The trial's corrected speed V_S [m/s].
        power: Its power P_S [W].
        main_power: P_ME [W].

    Valid for an EEXI, where there is no curve at its draught.
    Source: Public calculators that cite MEPC.350(78).
    """
    return as_array(speed * (main_power / _nonzero(power)) ** (1 / 3))


@_formula()
def design_draught_factor(scale_coefficient: Real, deadweight: Real, capacity: Real) -> Array:
    """V_ref over the speed at the design draught and the same power [-].

    Args:
        scale_coefficient: k, by the ship's type and size [-].
        deadweight: Deadweight at the design draught [kg].
        capacity: The EEXI's capacity [kg].

    Valid for the EEXI of container ships, bulk carriers and tankers.
    Source: MEPC.350(78), unconfirmed.
    """
    return as_array(scale_coefficient ** (1 / 3) * (deadweight / capacity) ** (2 / 9))

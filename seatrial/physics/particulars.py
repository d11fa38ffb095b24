"""Rules that estimate a ship's particulars from the main dimensions.

Each gives a float for numbers, and an array for lists or arrays.
"""

import math

import numpy as np

from seatrial.physics._formula import _FloatOrArray, _formula, _nonzero
from seatrial.physics.base import Real

# The share of the length, as a + b C_B, of the entrance and of the run.
END_LENGTHS = {
    "tanker": ((0.8158, -0.7833), (0.7821, -0.6875)),
    "gas-carrier": ((0.5828, -0.4258), (0.8244, -0.8447)),
    "bulk-carrier": ((0.5814, -0.4904), (1.081, -1.04)),
    "general-cargo": ((1.049, -1.061), (0.6952, -0.6722)),
    "container": ((0.787, -0.7414), (-0.6726, 1.247)),
}
WINDAGE_RANGES = {"container": ((119, 400), (19, 59)), "bulk-carrier": ((141, 330), (19, 57))}
# (a B + b L_OA + c), times B, L_OA or nothing.
_WINDAGE = {
    "container": {
        "transverse_area": (8.047e-3, 8.059e-2, 10.31, "beam"),
        "lateral_area": (0.5810, 1.598e-2, -2.138, "length"),
        "superstructure_area": (0.2905, 2.817e-2, -5.280, "length"),
        "lateral_centre_x": (0.4102, -8.361e-2, -2.627, ""),
        "bridge_height": (0.6503, 3.207e-2, 2.995, ""),
        "lateral_centre_z": (0.1526, 3.312e-2, -0.5348, ""),
    },
    "bulk-carrier": {
        "transverse_area": (23.77, -1.273, 83.69, ""),
        "lateral_area": (71.27, -1.087, 140.7, ""),
        "superstructure_area": (14.01, 0.2984, 142.2, ""),
        "lateral_centre_x": (0.2575, -0.1017, 3.157, ""),
        "bridge_height": (0.7025, -3.311e-2, 7.549, ""),
        "lateral_centre_z": (3.562e-3, 1.468e-2, 4.097, ""),
    },
}


@_formula("the draught is 0")
def wetted_surface(length: Real, draught: Real, volume: Real) -> _FloatOrArray:
    """An estimate of the wetted surface [m²].

    Args:
        length: Length between perpendiculars [m].
        draught: Mean draught [m].
        volume: Displaced volume [m³].

    Valid as a first estimate; no range of hull forms is known.
    Source: Denny and Mumford.
    """
    return 1.7 * length * draught + volume / _nonzero(draught)


@_formula()
def waterplane_coefficient(block_coefficient: Real) -> _FloatOrArray:
    """An estimate of the waterplane coefficient C_WP [-].

    Args:
        block_coefficient: Block coefficient C_B [-].

    Valid as a first estimate; no range of hull forms is known.
    Source: a textbook rule, unconfirmed.
    """
    return (1 + 2 * block_coefficient) / 3


@_formula()
def midship_coefficient(block_coefficient: Real) -> _FloatOrArray:
    """An estimate of the midship coefficient C_M [-], kept between C_B and 1.

    Args:
        block_coefficient: Block coefficient C_B [-].

    Valid as a first estimate; no range of hull forms is known.
    Source: a textbook rule, unconfirmed.
    """
    return np.clip(1.006 - 0.0056 * block_coefficient**-3.56, block_coefficient, 1.0)


@_formula()
def end_lengths(
    ship_type: str, length: Real, block_coefficient: Real
) -> tuple[_FloatOrArray, _FloatOrArray]:
    """Estimates of the length of entrance [m] and the length of run [m].

    Args:
        ship_type: "tanker", "gas-carrier", "bulk-carrier", "general-cargo" or "container".
        length: Length between perpendiculars [m].
        block_coefficient: Block coefficient C_B [-].

    Valid for the usual block coefficients of each type. Far from them a length can be negative.
    Source: Kim, Esmailian and Steen (2022).
    """
    entrance, run = (length * (a + b * block_coefficient) for a, b in END_LENGTHS[ship_type])
    return entrance, run


@_formula()
def windage(ship_type: str, length_overall: Real, beam: Real) -> dict[str, _FloatOrArray]:
    """Estimates of six particulars [m, m²] for Fujiwara's regression, named as in `Windage`.

    Args:
        ship_type: "container" or "bulk-carrier".
        length_overall: Length overall [m].
        beam: Breadth on the waterline [m].

    Valid for laden ships within the lengths and breadths of `WINDAGE_RANGES`.
    Source: Sogihara et al. (2019).
    """
    scales = {"beam": beam, "length": length_overall, "": 1.0}
    return {
        name: (a * beam + b * length_overall + c) * scales[scale]
        for name, (a, b, c, scale) in _WINDAGE[ship_type].items()
    }


@_formula("the breadth or the draught is 0, or the aft prismatic coefficient is 1")
def stern_fullness(
    length: Real,
    beam: Real,
    draught: Real,
    block_coefficient: Real,
    midship: Real,
    aft_prismatic: Real,
) -> _FloatOrArray:
    """The parameter p [-], which describes how full the stern is.

    Args:
        length: Length between perpendiculars [m].
        beam: Breadth on the waterline [m].
        draught: Mean draught [m].
        block_coefficient: Block coefficient C_B [-].
        midship: Midship coefficient C_M [-].
        aft_prismatic: Prismatic coefficient C_PA of the afterbody [-].

    Valid for ships with one propeller.
    Source: Sogihara et al. (2019).
    """
    slenderness = length * np.sqrt(block_coefficient / _nonzero(beam * draught))
    return midship / slenderness * (beam / length) / _nonzero(1 - aft_prismatic)


@_formula("the fullness is below -0.26")
def thrust_deduction(
    fullness: Real, rudder_chord_ratio: Real, diameter_ratio: Real
) -> _FloatOrArray:
    """An estimate of the thrust deduction fraction t [-].

    Args:
        fullness: Parameter p, from `stern_fullness` [-].
        rudder_chord_ratio: Chord of the rudder over the length of the ship [-].
        diameter_ratio: Diameter of the propeller over the draught [-].

    Valid for ships with one propeller.
    Source: Sogihara et al. (2019).
    """
    distance = 0.3 / (fullness + 0.26) ** 1.35 + 0.3
    # NumPy's own arctan may differ in the last bit.
    hull = 0.7 * np.vectorize(math.atan, "d")((0.8 / (0.8 + distance)) ** 1.31) - 0.02
    return hull + 3.1301 * rudder_chord_ratio * diameter_ratio


@_formula()
def rotative_efficiency(fullness: Real) -> _FloatOrArray:
    """An estimate of the relative rotative efficiency η_R [-].

    Args:
        fullness: Parameter p, from `stern_fullness` [-].

    Valid for ships with one propeller. The result falls steeply for p above 0.18.
    Source: Sogihara et al. (2019).
    """
    return -43.0 * fullness**3 + 8.0 * fullness**2 + 1.0


@_formula()
def taylor_wake(block_coefficient: Real, screws: int = 1) -> _FloatOrArray:
    """An estimate of the wake fraction w [-].

    Args:
        block_coefficient: Block coefficient C_B [-].
        screws: Number of propellers, 1 or 2 [-].

    Valid as a first estimate, where nothing is measured.
    Source: Taylor; the rule for two propellers is unconfirmed.
    """
    return np.where(screws == 1, 0.5 * block_coefficient - 0.05, 0.55 * block_coefficient - 0.2)


@_formula("the scale is negative")
def rpm_factor_by_scale(scale: Real, in_ballast: bool) -> _FloatOrArray:
    """The factor K_2 [-], the ship's rpm over the predicted rpm, from the scale of the model.

    Args:
        scale: Length of the ship over the length of the model [-].
        in_ballast: True for a ship in ballast, and False for a ship at full load.

    Valid for ships with one propeller.
    Source: O'Dogherty, in an ITTC discussion of full-scale trials.
    """
    return 1 + np.where(in_ballast, 0.006, 0.004) * np.sqrt(scale)


@_formula()
def rpm_factor_by_wake(wake_scale_effect: Real) -> _FloatOrArray:
    """The factor K_2 [-], the ship's rpm over the predicted rpm, from the wake scale effect.

    Args:
        wake_scale_effect: Wake fraction of the model less that of the ship [-].

    Valid for ships with one propeller.
    Source: O'Dogherty, in an ITTC discussion of full-scale trials.
    """
    return 1 + wake_scale_effect / 3

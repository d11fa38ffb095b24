"""Propellers in open water."""

import numpy as np

from seatrial.data import b_series_terms
from seatrial.physics._formula import _formula, _nonzero
from seatrial.physics.base import Array, Real, as_array

B_SERIES_RANGES = {"blades": (2, 7), "area_ratio": (0.30, 1.05), "pitch_ratio": (0.5, 1.4)}


@_formula()
def wageningen_b(
    advance_ratio: Real, pitch_ratio: Real, area_ratio: Real, blades: Real
) -> tuple[Array, Array]:
    """Thrust and torque coefficients K_T and K_Q [-] of a Wageningen B-series propeller.

    Args:
        advance_ratio: Advance ratio J [-].
        pitch_ratio: Pitch over diameter, P/D [-].
        area_ratio: Expanded blade area ratio A_E/A_0 [-].
        blades: Number of blades [-].

    Valid for 2 to 7 blades, A_E/A_0 of 0.30 to 1.05, P/D of 0.5 to 1.4, and J from 0 to the first
    zero of K_T.
    Source: Oosterveld and van Oossanen (1975).
    """
    variables = np.stack(
        np.broadcast_arrays(advance_ratio, pitch_ratio, area_ratio, blades), axis=-1
    )

    def polynomial(quantity: str) -> Array:
        terms = b_series_terms(quantity)
        return as_array(np.prod(variables[..., None, :] ** terms[:, 1:], axis=-1) @ terms[:, 0])

    return polynomial("KT"), polynomial("KQ")


@_formula("the torque coefficient is 0")
def open_water_efficiency(advance_ratio: Real, thrust: Real, torque: Real) -> Array:
    """Open-water efficiency η_O [-] of a propeller.

    Args:
        advance_ratio: Advance ratio J [-].
        thrust: Thrust coefficient K_T [-].
        torque: Torque coefficient K_Q, not 10 K_Q [-].

    Valid while K_T and K_Q are positive.
    Source: none is needed, since this is a definition.
    """
    return as_array(advance_ratio * thrust / (2 * np.pi * _nonzero(torque)))

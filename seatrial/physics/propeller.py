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
    """K_T and K_Q of the Wageningen B-series (Oosterveld and van Oossanen, 1975).

    Holds within `B_SERIES_RANGES`, up to the first zero of K_T.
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
    """η_O from J, K_T and K_Q."""
    return as_array(advance_ratio * thrust / (2 * np.pi * _nonzero(torque)))

"""Types, constants and angle arithmetic that all the formulas share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array

G = 9.81
REFERENCE_WIND_HEIGHT = 10.0


def as_array(value: object) -> Array:
    """The value as an array of floats, without a copy where none is needed."""
    return np.asarray(value, dtype=np.float64)


def wrap(angle: ArrayLike) -> Array:
    """The same direction [rad] between 0 and 2π."""
    return as_array(np.mod(as_array(angle), 2 * np.pi))


def signed(angle: ArrayLike) -> Array:
    """The same direction [rad] between -π and π."""
    return wrap(as_array(angle) + np.pi) - np.pi


def fold(angle: ArrayLike) -> Array:
    """The angle off the bow [rad], 0 to π, whichever side it is on."""
    return np.abs(signed(angle))

"""Types, constants and angle arithmetic that all the formulas share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array

G = 9.81
REFERENCE_WIND_HEIGHT = 10.0


def as_array(value: object) -> Array:
    """The value as an array of floats, in the same unit.

    Args:
        value: A number, or a list, tuple, Series or array of numbers.

    An array of floats is not copied.
    """
    return np.asarray(value, dtype=np.float64)


def wrap(angle: ArrayLike) -> Array:
    """The same direction [rad], between 0 and 2π.

    Args:
        angle: Direction [rad].

    Valid for any finite angle.
    Source: none is needed, since this is a definition.
    """
    return as_array(np.mod(as_array(angle), 2 * np.pi))


def signed(angle: ArrayLike) -> Array:
    """The same direction [rad], between -π and π.

    Args:
        angle: Direction [rad].

    Valid for any finite angle.
    Source: none is needed, since this is a definition.
    """
    return wrap(as_array(angle) + np.pi) - np.pi


def fold(angle: ArrayLike) -> Array:
    """The angle off the bow [rad], between 0 and π, on whichever side it is.

    Args:
        angle: Angle from the bow, to either side [rad].

    Valid for any finite angle.
    Source: none is needed, since this is a definition.
    """
    return np.abs(signed(angle))

"""The tidal current along the trial's track."""

import math

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, as_array

TIDAL_PERIOD = 12.42 * 3600


@_formula()
def tidal_terms(time: Array) -> Array:
    """The four terms [-] of the current in the iterative method, on a new last axis.

    Args:
        time: Time of the middle of each run, from any fixed origin [s].

    The terms are the cosine and the sine of the tide, 1, and the time in tidal periods.
    Valid for a tide with a period of 12.42 h.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    cycles = time / TIDAL_PERIOD
    phase = 2 * np.pi * cycles
    return np.stack([np.cos(phase), np.sin(phase), np.ones_like(cycles), cycles], axis=-1)


def mean_of_means_weights(count: int) -> Array:
    """Weights [-] of the runs in the mean of means: 1/8, 3/8, 3/8 and 1/8 for four runs.

    Args:
        count: Number of runs, as one whole number [-].

    Valid for equally spaced runs on alternating headings at one power setting.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    return as_array([math.comb(count - 1, index) / 2 ** (count - 1) for index in range(count)])

"""The tidal current along the trial's track."""

import math

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, as_array

TIDAL_PERIOD = 12.42 * 3600


@_formula()
def tidal_terms(time: Array) -> Array:
    """The iterative method's terms at `time` [s], on a new last axis.

    They are the tide's cosine and sine, 1, and the time in tidal periods.
    """
    cycles = time / TIDAL_PERIOD
    phase = 2 * np.pi * cycles
    return np.stack([np.cos(phase), np.sin(phase), np.ones_like(cycles), cycles], axis=-1)


def mean_of_means_weights(count: int) -> Array:
    """Binomial weights of alternating, equally spaced runs at one setting: 1-3-3-1 for four."""
    return as_array([math.comb(count - 1, index) / 2 ** (count - 1) for index in range(count)])

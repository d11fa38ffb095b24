"""Spikes, drop-outs and frozen sensors."""

import numpy as np

from seatrial.model.logs import Series
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array

_SPIKE = 6.0  # robust standard deviations
_SHORTEST_FREEZE = 60.0
# A sensor is frozen when it holds a value this many times longer than it usually does.
_FREEZE_RATIO = 25


def running_median(values: Array, width: int) -> Array:
    from scipy.ndimage import median_filter

    return as_array(
        median_filter(values, size=min(width, len(values) - 1 + len(values) % 2) | 1, mode="mirror")
    )


def spikes(values: Array, width: int, least: float) -> Mask:
    """Samples far from the median of their neighbours, and by more than `least`.

    A median follows a step that lasts more than half its `width`, so real steps stay.
    """
    if len(values) < 5:
        return np.zeros(len(values), dtype=bool)
    off = np.abs(values - running_median(values, width))
    # The upper quartile, unlike the median, is not zero for a sensor that reads in coarse steps.
    noise = np.partition(off, 3 * len(off) // 4)[3 * len(off) // 4] / 1.15
    return np.asarray(off > max(_SPIKE * noise, least))


def held(series: Series) -> tuple[np.ndarray, np.ndarray]:
    """Where each stretch of one unchanged value starts, and how many samples it has."""
    starts = np.flatnonzero(np.diff(series.values, prepend=np.nan) != 0)
    return starts, np.diff(starts, append=len(series.values))


def usual_hold(series: Series) -> float:
    """For how many samples the sensor usually repeats a value; 1 if it never changes."""
    _, lengths = held(Series(series.time[:200_000], series.values[:200_000]))
    return float(np.percentile(lengths, 90)) if len(lengths) > 10 else 1.0


def frozen(series: Series, usual: float, least_samples: int = _FREEZE_RATIO) -> Mask:
    """Samples that repeat one value for far longer than the sensor usually does."""
    starts, lengths = held(series)
    lasted = series.time[starts + lengths - 1] - series.time[starts]
    return np.repeat((lengths >= least_samples * usual) & (lasted >= _SHORTEST_FREEZE), lengths)

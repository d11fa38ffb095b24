"""Spikes, drop-outs and frozen sensors."""

import math

import numpy as np

from seatrial.model.logs import Series
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, signed

_SPIKE = 6.0  # robust standard deviations
_SHORTEST_FREEZE = 60.0
# A sensor is frozen when it holds a value this many times longer than it usually does.
_FREEZE_RATIO = 25
# Samples this far apart differ by the ship's own motions, however fast the logger is.
_UNRELATED = 15.0
_SHORTEST_STILL = 180.0
_CHANCE = 1e-6
# No wind falls from this to nothing between two samples; cups stall well below it.
_LEAST_DROP = 2.0


def running_median(values: Array, width: int) -> Array:
    from scipy.ndimage import median_filter

    size = min(width, len(values) - 1 + len(values) % 2) | 1
    return as_array(median_filter(values, size=size, mode="mirror"))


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


def resolution(series: Series) -> float:
    """The step in which the sensor reads; infinite if it never changes."""
    steps = np.abs(np.diff(series.values))
    steps = steps[steps > 1e-9]
    if not len(steps):
        return np.inf
    # The first percentile. NumPy's own takes five times as long.
    rank = (len(steps) - 1) / 100
    steps.partition(above := math.ceil(rank))
    below = steps[: max(above, 1)].max()
    return float(steps[above] - (above - rank) * (steps[above] - below))


def longest_still(series: Series, interval: float, is_angle: bool = False) -> float:
    """The time for which chance could keep the sensor on one value; infinite for a quiet one.

    Repeats are weighed against swings to and fro. A turn or a change of speed is no swing, and
    nor is a flicker of the last digit.
    """
    stride = max(1, round(_UNRELATED / interval))
    thinned = Series(series.time[::stride], series.values[::stride])
    steps = signed(np.diff(thinned.values)) if is_angle else np.diff(thinned.values)
    swings = np.sum((steps[1:] * steps[:-1] < 0) & (np.abs(steps[1:]) > 1.5 * resolution(series)))
    # Hours at the quay, or the freeze itself, must not pass for the sensor's habit.
    repeats = np.minimum(held(thinned)[1] - 1, 10).sum()
    if swings < max(repeats, 10):
        return np.inf
    samples = 1 + np.log(_CHANCE) / np.log((repeats + 1) / (repeats + swings + 1))
    return float(max(_SHORTEST_STILL, max(samples, 6) * stride * interval))


def frozen(series: Series, usual: float, longest: float) -> Mask:
    """Samples that repeat one value far more often than is `usual`, or for the `longest` time."""
    starts, lengths = held(series)
    lasted = series.time[starts + lengths - 1] - series.time[starts]
    many = (lengths >= _FREEZE_RATIO * usual) & (lasted >= _SHORTEST_FREEZE)
    return np.repeat(many | (lasted * lengths / np.maximum(lengths - 1, 1) >= longest), lengths)


def wind_drop_outs(series: Series, interval: float) -> Mask:
    """Zeros that the wind speed jumps to and from. Into a true calm it dies down."""
    dropped = np.zeros(len(series.values), dtype=bool)
    present = ~np.isnan(series.values)
    time, values = series.time[present], series.values[present]
    zero = values == 0
    if zero.all() or not zero.any():
        return dropped
    gusts = np.abs(np.diff(values[~zero]))
    least = max(_LEAST_DROP, 4 * float(np.median(gusts)) if len(gusts) else 0)
    edges = np.flatnonzero(np.diff(zero, prepend=False, append=False))
    # Across a gap in the log, and at its ends, the jump is not known.
    jumps = np.where(np.diff(time) <= max(3 * interval, 10), np.abs(np.diff(values)), np.nan)
    jumps = np.pad(jumps, 1, constant_values=np.nan)[edges]
    abrupt = np.fmin(jumps[::2], jumps[1::2]) > least
    dropped[np.flatnonzero(present)[zero]] = np.repeat(abrupt, edges[1::2] - edges[::2])
    return dropped

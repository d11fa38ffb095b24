"""Lines through daily values, steps between them, and intervals that allow for correlation."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from seatrial.physics.base import Array, as_array

YEAR = 365.25
# Days of one passage share their draught, weather and sensor errors, so they count as a block.
_BLOCK = 14.0
_LEAST_BLOCKS = 4
_SHORTEST_TREND = 45.0
_SIDE = 120.0
_LEAST_DAYS_BESIDE = 10
_LEAST_STEP = 0.025
# A step is sought on every day, so it must clear its own interval by this factor.
_CLEARLY = 2.0


class Line(NamedTuple):
    """`others` has the coefficients with each block of days left out in turn."""

    middle: float
    coefficients: Array
    others: Array

    def at(self, day: float) -> tuple[float, float]:
        """The value and its 95 % half-width."""
        return _with_u95(self, as_array([1.0, day - self.middle])[: len(self.coefficients)])

    @property
    def slope(self) -> tuple[float, float]:
        """Per year, with its half-width; NaN for a period too short to have one."""
        if len(self.coefficients) < 2:
            return np.nan, np.nan
        return _with_u95(self, as_array([0.0, YEAR]))


def _with_u95(line: Line, weights: Array) -> tuple[float, float]:
    value, others, count = (
        float(line.coefficients @ weights),
        line.others @ weights,
        len(line.others),
    )
    if count < _LEAST_BLOCKS:
        return value, np.nan
    return value, float(stdtrit(count - 1, 0.975) * np.sqrt((count - 1) * np.var(others)))


def _fit(day: Array, terms: Array, values: Array, weight: Array) -> Line:
    """Weighted least squares, with a jackknife over blocks of days."""
    root = np.sqrt(weight)

    def solved(used: np.ndarray) -> Array:
        return as_array(np.linalg.lstsq(terms[used] * root[used, None], (values * root)[used])[0])

    block = np.floor((day - day[0]) / np.clip(np.ptp(day) / 5, 2, _BLOCK))
    others = [solved(block != each) for each in np.unique(block)]
    return Line(float(day.mean()), solved(block >= 0), as_array(others))


def fit_line(day: Array, values: Array, weight: Array) -> Line | None:
    """Through the days that have a value."""
    day, values, weight = (each[~np.isnan(values)] for each in (day, values, weight))
    if not len(day):
        return None
    sloped = np.ptp(day) >= _SHORTEST_TREND and len(day) >= _LEAST_DAYS_BESIDE
    return _fit(
        day, np.vander(day - day.mean(), 2 if sloped else 1, increasing=True), values, weight
    )


def find_steps(day: Array, values: Array, weight: Array) -> list[tuple[float, float, float]]:
    """The day, size and half-width of each clear step, by halving at the clearest."""
    best = (0.0, 0, np.zeros(0, dtype=bool), np.zeros((0, 3)))
    for index in range(_LEAST_DAYS_BESIDE, len(day) - _LEAST_DAYS_BESIDE + 1):
        near = np.abs(day - day[index]) <= _SIDE
        after = day[near] >= day[index]
        if min(after.sum(), (~after).sum()) < _LEAST_DAYS_BESIDE:
            continue
        terms = np.column_stack([np.ones(len(after)), day[near] - day[index], after])
        root = np.sqrt(weight[near])
        scaled, target = terms * root[:, None], values[near] * root
        line, stepped = (np.linalg.lstsq(scaled[:, :count], target)[1].sum() for count in (2, 3))
        best = max(best, (line - stepped, index, near, terms), key=lambda each: each[0])
    gain, index, near, terms = best
    if not gain:
        return []
    size, u95 = _with_u95(_fit(day[near], terms, values[near], weight[near]), as_array([0, 0, 1]))
    if not abs(size) > max(_LEAST_STEP, _CLEARLY * np.nan_to_num(u95, nan=np.inf)):
        return []
    before, later = (
        find_steps(day[part], values[part], weight[part])
        for part in (slice(index), slice(index, None))
    )
    return [*before, (float(day[index - 1] + day[index]) / 2, size, u95), *later]

"""Lines through daily values, steps between them, and intervals that allow for correlation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from seatrial.model.units import DAY, YEAR
from seatrial.numerics import Mask, solve_rising
from seatrial.physics.base import Array, as_array

_YEAR = YEAR / DAY
# Days of one passage share their draught, weather and sensor errors, so they count as a block.
_BLOCK = 14.0
_LEAST_BLOCKS = 4
_SHORTEST_TREND = 45.0
# Over less of a year than this, a yearly wave is all but a line and cannot be told from a trend.
_SHORTEST_FOR_SEASONS = 0.75 * _YEAR
_SIDE = 120.0
_LEAST_DAYS_BESIDE = 10
_LEAST_STEP = 0.025
# A step is sought on every day, so it must clear its own interval by this factor.
_CLEARLY = 2.0


class Fitted(NamedTuple):
    """A value and its 95 % half-width, which is NaN where there are too few days for one."""

    value: float
    u95: float


class Step(NamedTuple):
    day: float
    size: Fitted


def _jackknifed(values: Array) -> Fitted:
    """From a value by all the days, followed by those with each block left out in turn."""
    value, count = float(values[0]), len(values) - 1
    if count < _LEAST_BLOCKS:
        return Fitted(value, np.nan)
    return Fitted(value, float(stdtrit(count - 1, 0.975)) * _standard_error(values))


def _standard_error(values: Array) -> float:
    return float(np.sqrt((len(values) - 2) * np.var(values[1:])))


def _widened(plain: Fitted, seasonal: Array) -> Fitted:
    """The interval about the plain value that holds 95 % of the seasonal fit's distribution."""
    off, error = abs(seasonal[0] - plain.value), max(_standard_error(seasonal), 1e-12)
    freedom = len(seasonal) - 2

    def beyond_95(u95: Array) -> Array:
        held = stdtr(freedom, (u95 - off) / error) - stdtr(freedom, (-u95 - off) / error)
        return as_array(held - 0.95)

    widest = off + error * stdtrit(freedom, 0.99)
    u95 = solve_rising(beyond_95, as_array([off]), as_array([widest]))[0]
    return Fitted(plain.value, float(np.maximum(plain.u95, u95)))


class Line(NamedTuple):
    """`fits` has a row for each fit of the jackknife: the level at `middle`, and any slope.

    `seasonal` has the same for the line as fitted together with a yearly wave.
    """

    middle: float
    fits: Array
    seasonal: Array | None = None

    @property
    def sloped(self) -> bool:
        return len(self.fits[0]) > 1

    def at(self, day: float) -> Fitted:
        return self._combined(self.terms(day))

    @property
    def slope(self) -> Fitted:
        """For a year; NaN for a period too short to have one."""
        return self._combined(as_array([0.0, _YEAR])) if self.sloped else Fitted(np.nan, np.nan)

    def terms(self, day: float) -> Array:
        return as_array([1.0, day - self.middle] if self.sloped else [1.0])

    def _combined(self, terms: Array) -> Fitted:
        plain = _jackknifed(self.fits @ terms)
        return plain if self.seasonal is None else _widened(plain, self.seasonal @ terms)


def step_between(before: Line, after: Line, day: float) -> Fitted:
    if before.seasonal is None or after.seasonal is None:
        return _difference(before.at(day), after.at(day))
    # The two share one wave, which on one day cancels.
    plain = _difference(*(_jackknifed(line.fits @ line.terms(day)) for line in (before, after)))
    return _widened(plain, after.seasonal @ after.terms(day) - before.seasonal @ before.terms(day))


def _difference(old: Fitted, new: Fitted) -> Fitted:
    return Fitted(new.value - old.value, float(np.hypot(old.u95, new.u95)))


def _fit(day: Array, terms: Array, values: Array, weight: Array) -> Array:
    """Weighted least squares by all the days, and then with each block left out in turn."""
    root = np.sqrt(weight)

    def solved(used: Mask) -> Array:
        return as_array(np.linalg.lstsq(terms[used] * root[used, None], (values * root)[used])[0])

    block = np.floor((day - day[0]) / np.clip(np.ptp(day) / 5, 2, _BLOCK))
    return as_array([solved(block >= 0), *(solved(block != each) for each in np.unique(block))])


def fit_line(day: Array, values: Array, weight: Array) -> Line | None:
    """Through the days that have a value."""
    day, values, weight = (each[~np.isnan(values)] for each in (day, values, weight))
    if not len(day):
        return None
    sloped = np.ptp(day) >= _SHORTEST_TREND and len(day) >= _LEAST_DAYS_BESIDE
    terms = np.vander(day - day.mean(), 2 if sloped else 1, increasing=True)
    return Line(float(day.mean()), _fit(day, terms, values, weight))


def fit_periods(
    day: Array, values: Array, weight: Array, periods: Sequence[Mask]
) -> list[Line | None]:
    """A line through each period's days, with intervals that hold an error of the seasons.

    Leaving out blocks cannot show the part of a yearly wave that looks like a line. Fitting
    one wave together with all the lines does, where a period is long enough to show its bends.
    """
    lines = [fit_line(day[inside], values[inside], weight[inside]) for inside in periods]
    sloped = {index: line for index, line in enumerate(lines) if line and line.sloped}
    if not any(np.ptp(day[periods[index]]) >= _SHORTEST_FOR_SEASONS for index in sloped):
        return lines
    columns = [np.cos(2 * np.pi * day / _YEAR), np.sin(2 * np.pi * day / _YEAR)]
    for index, line in sloped.items():
        columns += [1.0 * periods[index], periods[index] * (day - line.middle)]
    used = np.any([periods[index] for index in sloped], axis=0)
    fits = _fit(day[used], np.column_stack(columns)[used], values[used], weight[used])
    for (index, line), own in zip(sloped.items(), np.hsplit(fits[:, 2:], len(sloped)), strict=True):
        lines[index] = line._replace(seasonal=own)
    return lines


def find_steps(day: Array, values: Array, weight: Array) -> list[Step]:
    """Each clear step, by halving at the clearest."""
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
    size = _jackknifed(_fit(day[near], terms, values[near], weight[near])[:, -1])
    if not (abs(size.value) > _LEAST_STEP and abs(size.value) > _CLEARLY * size.u95):
        return []
    before, later = (
        find_steps(day[part], values[part], weight[part])
        for part in (slice(index), slice(index, None))
    )
    return [*before, Step(float(day[index - 1] + day[index]) / 2, size), *later]

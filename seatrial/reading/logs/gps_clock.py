"""One clock from the times and dates that the sentences of an NMEA log tell."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from seatrial.model.logs import Series
from seatrial.model.units import DAY
from seatrial.numerics import Index, Mask
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.clock import on_days, seconds_of
from seatrial.reading.logs.rollover import ROLLOVER
from seatrial.reading.logs.talkers import ranked

Heard: TypeAlias = Mapping[str, Mapping[str, tuple[Index, Array]]]

# A receiver with no fix may count from 1970 or 1980.
_FIRST_TRUE_YEAR = 1990
# Sentences reach a logger this late, though their clocks agree.
_LATENCY = 5.0
# A void clock that jumps by more has been set, and was wrong before or is wrong since.
_JUMP = 300.0


class Ticks(NamedTuple):
    """The lines that tell the time, in the file's order, and their times."""

    lines: Index
    times: Array

    def before(self, lines: Index) -> Index:
        """Which tick is the last that is not after each line; -1 if none is."""
        return np.searchsorted(self.lines, lines, side="right") - 1

    def joined(self, other: "Ticks", keep: Mask) -> "Ticks":
        lines = np.concatenate([self.lines, other.lines[keep]])
        order = np.argsort(lines, kind="stable")
        return Ticks(lines[order], np.concatenate([self.times, other.times[keep]])[order])


class GpsClock:
    """The best instrument's clock. Others that agree, then void sentences, fill its gaps.

    Its `ticks` count from the first midnight until `has_date`. `others` holds how far ahead each
    clock is that disagrees.
    """

    def __init__(self, heard: Heard, talkers: list[str]) -> None:
        clocks = {name: Ticks(*each) for name, each in heard["clock"].items()}
        as_series = {name: Series(each.times, each.times) for name, each in clocks.items()}
        order = ranked(as_series, talkers, last="ZDA")
        self.used, self.ticks = order[0], clocks[order[0]]
        self.others: dict[str, float] = {}
        for name in order[1:]:
            if ahead := _ahead(clocks[name], self.ticks):
                self.others[name] = ahead
            else:
                self.ticks = self.ticks.joined(clocks[name], _fits(clocks[name], self.ticks))
        for void in heard.get("void_clock", {}).values():
            self.ticks = _with_void(self.ticks, Ticks(*void))
        self.ticks = Ticks(self.ticks.lines, on_days(self.ticks.times, 0.0))
        dates = heard.get("date", {})
        packed = {int(day) for _, days in dates.values() for day in np.unique(days)}
        self.first_year = min(packed) // 10_000 if packed else None
        midnights, self.rolled_over = _midnights(packed)
        shift = np.full(len(self.ticks.lines), np.nan)
        for name in filter(dates.__contains__, order):
            lines, days = dates[name]
            moments = pd.Series(days).map(midnights).to_numpy(float)
            own = clocks[name]
            self._date(name, Ticks(lines, moments + own.times[own.before(lines)]), shift)
        self.has_date = not np.isnan(shift).all()
        if self.has_date:
            self.ticks = Ticks(self.ticks.lines, self.ticks.times + _filled(shift))

    def _date(self, name: str, dated: Ticks, shift: Array) -> None:
        """Puts into `shift` the whole days that bring the ticks to this instrument's dates."""
        true = ~np.isnan(dated.times)
        lines, moments = dated.lines[true], dated.times[true]
        if not len(lines):
            return
        around = np.clip(self.ticks.before(lines) + np.array([[0], [1]]), 0, len(shift) - 1)
        apart = np.abs(_within_a_day(moments - self.ticks.times[around]))
        nearer = np.where(apart[1] < apart[0], around[1], around[0])
        own = DAY * np.round((moments - self.ticks.times[nearer]) / DAY)
        if np.isnan(shift).all() or (
            name not in self.others and np.any(own == _filled(shift)[nearer])
        ):
            shift[nearer] = np.where(np.isnan(shift[nearer]), own, shift[nearer])
        else:
            self.others.setdefault(name, float(np.median(own - _filled(shift)[nearer])))


def _filled(values: Array) -> Array:
    return as_array(pd.Series(values).ffill().bfill())


def _within_a_day(seconds: Array) -> Array:
    return (seconds + DAY / 2) % DAY - DAY / 2


def _fits(other: Ticks, clock: Ticks, slack: float = 0.0) -> Mask:
    """Which times of day lie between those that the clock tells before and after their lines."""
    before = clock.before(other.lines) + 1
    times = np.concatenate([clock.times[:1] - DAY / 2, clock.times, clock.times[-1:] + DAY / 2])
    since = (other.times - times[before] + slack) % DAY
    return np.asarray(since <= (times[before + 1] - times[before]) % DAY + 2 * slack)


def _ahead(other: Ticks, clock: Ticks) -> float:
    """By how much another clock is ahead; 0 if it agrees. A long outage counts only once."""
    before, first = np.unique(clock.before(other.lines), return_index=True)
    next_to = Ticks(other.lines[first], other.times[first])
    off = ~_fits(next_to, clock, _LATENCY)
    if off.mean() <= 0.25 or off.sum() < min(3, len(off)):
        return 0.0
    ahead = _within_a_day(next_to.times - clock.times[np.maximum(before, 0)])[off]
    return float(np.sort(ahead)[len(ahead) // 2])


def _with_void(clock: Ticks, void: Ticks) -> Ticks:
    """With the void times that fit between valid ones, or run on from them without a jump."""
    lines, times = clock.joined(void, _fits(void, clock))
    part = np.cumsum(np.abs(_within_a_day(np.diff(times, prepend=times[0]))) > _JUMP)
    keep = np.isin(part, part[np.searchsorted(lines, clock.lines)])
    return Ticks(lines[keep], times[keep])


def _midnights(dates: set[int]) -> tuple[dict[int, float], bool]:
    """Of dates such as 20260512, if they can be true, and whether some had to be put forward.

    A date 1024 weeks before another of the same file is from a GPS week rollover.
    """
    found = {}
    for packed in dates:
        with suppress(ValueError, OverflowError):
            day = date(packed // 10_000, packed // 100 % 100, packed % 100)
            if day.year >= _FIRST_TRUE_YEAR:
                found[packed] = seconds_of(day)
    near = {midnight + step for midnight in found.values() for step in (-DAY, 0, DAY)}
    late = {day: each + ROLLOVER for day, each in found.items() if each + ROLLOVER in near}
    return found | late, bool(late)

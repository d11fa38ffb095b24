"""Finding the runs in the logs: the settled end of each stretch on one heading at one setting."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seatrial.model.logs import Series
from seatrial.model.runs import UNIT_COLUMNS
from seatrial.physics.base import Array, fold
from seatrial.reading.logs.cleaning import running_median
from seatrial.reading.logs.series import (
    PROPULSOR_LEVELS,
    at_times,
    between,
    binned,
    interval,
    is_running,
    known,
    longest_gap,
    power_or_fuel,
    shaft_speed,
    slope,
)

_SHORTEST_STEP = 10.0
_SMOOTHING = 90.0
_LONGEST_GAP = 180.0
# How far each may stray from a stretch's own level.
_HEADING = np.radians(3.0)
_ENGINE = {"rpm": 0.015, "power": 0.05}
# A swerve is five times the usual yawing, within these bounds. What is briefer is a spike.
_SWERVE, _BRIEFEST_SWERVE = np.radians([6.0, 15.0]), 7.0
# Kept clear of a stretch's end, where the next manoeuvre begins.
MARGIN = 30.0
_SHORTEST_SHARE = 0.8
_LEAST_SPEED = 1.5
_SETTLED, _UNSETTLED = 0.01, 0.06
_STEADY_SPEED = 0.0075


class Window(NamedTuple):
    start: float
    duration: float
    propulsor_on: bool | None
    # For how long the heading and the setting were held in all.
    held: float


class Swerve(NamedTuple):
    time: float
    angle: float


class Signals(NamedTuple):
    """The few quantities that show what the ship is doing, smoothed, on common steps of time."""

    step: float
    time: Array
    speed: Array
    heading: Array
    # The logarithm of rpm or power, over how far it may stray.
    engine: Array
    propulsor: Array | None
    # How far the heading is off in a swerve, which the smoothing hides; else 0.
    swerve: Array


def engine_series(
    series: Mapping[str, Series], by_power: bool = False
) -> tuple[str, Series] | None:
    """What shows the engine's setting: the rpm, unless the pitch is controllable."""
    rpm, power = shaft_speed(series), power_or_fuel(series)
    if rpm is not None and not (by_power and power is not None):
        return "rpm", rpm
    return None if power is None else ("power", power)


def propulsor_series(series: Mapping[str, Series]) -> Series | None:
    """1 while the wind propulsor runs and 0 while it does not, by whatever shows that."""
    if "propulsor" in series:
        return series["propulsor"]
    if total := _running(series, PROPULSOR_LEVELS):
        return total
    units = [
        known(state)
        for own, *levels in UNIT_COLUMNS
        if (state := series.get(own) or _running(series, levels))
    ]
    if not units:
        return None
    time = units[0].time
    return Series(time, np.fmax.reduce([at_times(each, time, longest_gap(each)) for each in units]))


def _running(series: Mapping[str, Series], levels: Iterable[str]) -> Series | None:
    for name in levels:
        if name in series:
            time, values = known(series[name])
            return Series(time, is_running(running_median(np.abs(values), 9)))
    return None


def signals(series: Mapping[str, Series], engine: tuple[str, Series]) -> Signals:
    kind, load = engine
    step = max(_SHORTEST_STEP, *map(interval, (series["sog"], series["heading"], load)))
    gap = max(_LONGEST_GAP, 3 * step)
    time, speed = binned(_above_zero(series["sog"]), step)
    heading = at_times(binned(series["heading"], step, is_angle=True), time, gap, is_angle=True)
    level = np.log(at_times(binned(_above_zero(load), step), time, gap)) / _ENGINE[kind]
    running = np.zeros_like(time)
    if (state := propulsor_series(series)) is not None:
        running = at_times(binned(state, step), time, max(gap, 3 * interval(state)))
    whole, width = ~np.isnan(speed + heading + level + running), max(3, round(_SMOOTHING / step))
    speed, heading, level, running = (
        running_median(column, width) if len(column) else column
        for column in (speed[whole], np.unwrap(heading[whole]), level[whole], running[whole])
    )
    swerve = _swerves(series["heading"], Series(time[whole], heading), step)
    return Signals(step, time[whole], speed, heading, level, state and np.round(running), swerve)


def _swerves(heading: Series, smooth: Series, step: float) -> Array:
    # A logger writes 0 when it has no reading, and a true swerve has other values too.
    time, values = known(heading)
    if np.count_nonzero(values) < 3 or not len(smooth.time):
        return np.zeros_like(smooth.time)
    width = int(np.clip(2 * _BRIEFEST_SWERVE / interval(heading), 3, 301))
    values = np.where(values == 0, np.nan, running_median(np.unwrap(values), width))
    brief = at_times(binned(Series(time, values), step, True), smooth.time, step, is_angle=True)
    off = np.nan_to_num(fold(brief - smooth.values))
    yawing = np.percentile(off, 75) / 1.15
    return np.where(off > np.clip(5 * yawing, *_SWERVE), off, 0.0)


def swerve_within(heading: Series, start: float, duration: float) -> Swerve | None:
    """The worst swerve in a run whose times are given."""
    part = known(between(heading, start, start + duration))
    if len(part.time) < 3:
        return None
    step = max(_SHORTEST_STEP, interval(part))
    time, values = binned(part, step, is_angle=True)
    level = np.full(len(time), np.median(np.unwrap(values)))
    off = _swerves(part, Series(time, level), step)
    return Swerve(float(time[off.argmax()]), float(off.max())) if off.any() else None


def _above_zero(series: Series) -> Series:
    return Series(series.time, np.where(series.values > 0, series.values, np.nan))


def _stretches(found: Signals) -> Iterator[tuple[int, int]]:
    """Backwards in time, so that each stretch takes its level from its settled end."""
    heading, engine, time = (
        column.tolist() for column in (found.heading / _HEADING, found.engine, found.time)
    )
    state = [0.0] * len(time) if found.propulsor is None else found.propulsor.tolist()
    gap = max(_LONGEST_GAP, 3 * found.step)
    last, course, load = len(time) - 1, 0.0, 0.0
    for index in range(len(time) - 1, -1, -1):
        count = last - index
        if count and (
            abs(heading[index] - course / count) > 1
            or abs(engine[index] - load / count) > 1
            or state[index] != state[last]
            or time[index + 1] - time[index] > gap
        ):
            yield index + 1, last
            last, course, load = index, 0.0, 0.0
        course, load = course + heading[index], load + engine[index]
    if time:
        yield 0, last


def last_stretch(found: Signals) -> tuple[float, float]:
    """Since when the heading and the setting have been held, and since when the speed too."""
    first, _ = next(_stretches(found))
    speed, time = found.speed[first:], found.time[first:]
    # Half of what a run may change by in all, to each side of its latest level.
    apart = (np.abs(speed / speed[-1] - 1) > _STEADY_SPEED) | (found.swerve[first:] > 0)
    apart[-1] |= speed[-1] < _LEAST_SPEED
    return float(time[0]), float(time[np.flatnonzero(apart).max(initial=0)])


def find_windows(found: Signals, duration: float) -> tuple[list[Window], list[Swerve]]:
    """A window from each stretch, clear of swerves; and the swerves that leave room for none."""
    windows, swerves = [], []
    for first, last in _stretches(found):
        if not (whole := _window(found, first, last, duration)):
            continue
        off = first + np.flatnonzero(found.swerve[first : last + 1])
        parts = reversed(list(pairwise([first - 1, *off.tolist(), last + 1])))
        clear = (_window(found, a + 1, b - 1, duration) for a, b in parts if b - a > 1)
        if window := next(filter(None, clear), None) if len(off) else whole:
            windows.append(window._replace(held=whole.held))
        else:
            worst = off[np.argmax(found.swerve[off])]
            swerves.append(Swerve(float(found.time[worst]), float(found.swerve[worst])))
    return windows[::-1], swerves[::-1]


def _window(found: Signals, first: int, last: int, duration: float) -> Window | None:
    """The latest window in which the speed has settled, or else the steadiest."""
    time, speed = found.time[first : last + 1], found.speed[first : last + 1]
    begin = time[0] - found.step / 2
    end = time[-1] + found.step / 2 - (MARGIN if found.step <= MARGIN else 0)
    length = min(duration, end - begin)
    if length < _SHORTEST_SHARE * duration or speed[-1] < _LEAST_SPEED:
        return None
    trends = {}
    earliest = max(begin, end - 3 * length) - 1e-6
    for start in np.arange(end - length, earliest, -max(found.step, 30.0)).tolist():
        inside = (time >= start) & (time <= start + length)
        if inside.sum() >= 3:
            change = slope(Series(time[inside], speed[inside])) * length
            trends[start] = abs(change) / speed[inside].mean()
            if trends[start] <= _SETTLED:
                break
    if not trends or min(trends.values()) > _UNSETTLED:
        return None
    state = None if found.propulsor is None else bool(found.propulsor[last])
    return Window(min(trends, key=trends.__getitem__), float(length), state, float(end - begin))

"""Each row of a log is one ship at one moment: lone times, and times that are repeated."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from seatrial.model.logs import ANGLES, Log, Series
from seatrial.model.units import DAY
from seatrial.numerics import Mask
from seatrial.physics.base import Array, signed
from seatrial.reading.logs.clock import Cells
from seatrial.reading.logs.series import known
from seatrial.reading.logs.source import LogSource, utc

_SHIP = re.compile(r"(ship|vessel|imo|mmsi)([ _]?(vessel|name|id|no\.?|number))*", re.IGNORECASE)
_LEAST_ROWS = 10
_SAMPLED = 20_000
# A logger may write times to the minute, and many samples within it.
_COARSEST_STAMP = 60.0
# From this share of its times on, repeats are a log's layout and no slip.
_MOST_REPEATED = 0.2


def lone_times(time: Array) -> Mask:
    """Rows far from the rows on either side, which follow one another; or far beyond an end."""
    lone, steps = np.zeros(len(time), dtype=bool), np.diff(time)
    sizes = np.abs(steps)
    if len(time) < _LEAST_ROWS or sizes.max() <= 600:
        return lone
    step = float(np.median(sizes[sizes > 0]))
    far = max(20 * step, 600.0)
    edges = np.flatnonzero(sizes > far) + 1
    # In a log that is in no order, a row's neighbours say nothing about it.
    if not len(edges) or min(np.sum(steps > 0), np.sum(steps < 0)) > max(2, 0.1 * len(time)):
        return lone
    for first, end in pairwise(edges):
        between = abs(time[end] - time[first - 1])
        turns_back = steps[first - 1] * steps[end - 1] < 0
        nearest = min(sizes[first - 1], sizes[end - 1])
        is_few = end - first <= max(3, 0.01 * len(time)) and not lone[first - 1]
        lone[first:end] = is_few and turns_back and between < nearest / 2
    for rows, edge in ((slice(edges[0]), edges[0]), (slice(edges[-1], None), edges[-1])):
        if (
            len(time[rows]) <= min(3, len(time) / _LEAST_ROWS)
            and not lone[edge - 1 : edge + 1].any()
        ):
            against_order = steps[edge - 1] * np.sign(steps).sum() < 0
            lone[rows] = against_order or sizes[edge - 1] > max(100 * step, 30 * DAY)
    return lone


def ship_column(headings: Sequence[str]) -> int | None:
    """The position of a column that names the ship."""
    return next((i for i, heading in enumerate(headings) if _SHIP.fullmatch(heading)), None)


def check_one_ship(cells: Cells, heading: str, source: LogSource) -> None:
    """A name in only one or two rows is a slip."""
    counts = cells.value_counts()
    ships = {re.sub(r"\W", "", str(name)).lower() for name in counts.index[counts >= 3]}
    if len(ships - {""}) > 1:
        raise source.error("several_ships", column=heading, count=len(ships - {""}))


def check_repeats(log: Log, source: LogSource) -> None:
    """Counts the times that have different values, and in a slow log leaves those values out."""
    # The columns of a table share one array of times, which is then examined once.
    times = {id(each.time): each.time for each in log.series.values()}
    counts = [0]
    for time in times.values():
        if not np.all(time[1:] > time[:-1]):
            names = [name for name, each in log.series.items() if each.time is time]
            counts += _repeated(time, names, log, source)
    log.faults["repeated times with different values"] += max(counts)


def _repeated(time: Array, names: Sequence[str], log: Log, source: LogSource) -> Iterator[int]:
    """For each of these quantities, how many times have different values by a slip."""
    order = np.argsort(time, kind="stable")
    steps = np.diff(time[order])
    if steps.all():
        return
    distinct = int(np.count_nonzero(steps)) + 1
    is_fast = distinct > 1 and np.median(steps[steps > 0]) <= _COARSEST_STAMP
    is_shared = is_fast and np.mean(np.diff(order)[steps == 0] == 1) > 0.5
    for name in names:
        values = log.series[name].values
        if is_shared and not _alternates(values[:_SAMPLED], round(len(time) / distinct)):
            source.add("times_shared", count=len(time) - distinct)
            continue
        repeated = _differing(known(Series(time[order], values[order])), name in ANGLES)
        if len(repeated) > max(_MOST_REPEATED * distinct, 4):
            raise source.error("times_repeated", count=len(repeated), first=utc(repeated[0]))
        if len(repeated) and not is_fast:
            source.add("repeats_left_out")
            log.series[name] = Series(time, np.where(np.isin(time, repeated), np.nan, values))
        yield len(repeated)


def _differing(series: Series, is_angle: bool) -> Array:
    """The times that have several values. One sample may be there twice, to different decimals."""
    time, values = series
    change = np.abs(signed(np.diff(values)) if is_angle else np.diff(values))
    return np.unique(time[1:][(np.diff(time) == 0) & (change > 1e-3 * np.abs(values[1:]))])


def _alternates(values: Array, rows: int) -> bool:
    """Whether a row is far more like its fellow of the next time than like the next row."""
    if not 1 < rows < len(values):
        return False
    near, far = (np.abs(values[lag:] - values[:-lag]) for lag in (1, rows))
    near, far = near[~np.isnan(near)], far[~np.isnan(far)]
    return bool(len(near) and len(far) and np.median(near) > 3 * np.mean(far))

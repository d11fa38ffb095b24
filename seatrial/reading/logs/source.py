"""What the readers of both kinds of log share, and what a log holds once it is read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from seatrial.model import units
from seatrial.model.findings import InputError, input_error
from seatrial.model.logs import ANGLES, LATEST, History, Log, LogFile, LogSummary, Sample, Series
from seatrial.model.runs import Run
from seatrial.model.shapes import shapes
from seatrial.model.units import HOUR
from seatrial.model.wording import listed, quoted
from seatrial.physics.base import Array
from seatrial.reading import sizes
from seatrial.reading.logs.series import (
    at_times,
    between,
    binned,
    interval,
    shaft_speed,
    total_power,
)
from seatrial.reading.tables.source import Source


@dataclass(frozen=True)
class LogSource(Source):
    """`progress` is told the share of the file that has been read."""

    options: LogFile
    progress: Callable[[float], None] = field(kw_only=True)


class EmptyLogError(InputError):
    """A file with no samples yet, as a logger leaves on starting a new one."""


def as_lines(data: bytes, encoding: str, source: Source) -> tuple[bytes, str]:
    """The text with line feeds, in an encoding that ASCII is part of, and that encoding."""
    if encoding.startswith(("utf-16", "utf-32")):
        data, encoding = data.decode(encoding, "replace").encode(), "utf-8"
    if data.find(b"\n", 0, 150_000) < 0:
        data = data.replace(b"\r", b"\n")
    if count_of_byte(data, "\n") > sizes.LOG.rows:
        raise sizes.over_limit(source.name, "the log has", sizes.LOG.rows, "rows")
    return data, encoding


def count_of_byte(data: bytes, character: str, start: int = 0) -> int:
    """As `bytes.count`, which is several times slower."""
    view, piece = np.frombuffer(data, np.uint8), 1 << 18
    firsts = range(start, len(data), piece)
    return sum(int(np.count_nonzero(view[i : i + piece] == ord(character))) for i in firsts)


def nothing_in(log: Log, code: str) -> InputError:
    """The error for a log that gives no values, with the faults that may be why."""
    faults = listed(f"{count} {kind}" for kind, count in log.faults.items() if count)
    text = faults and f" (it has {faults}{where_unreadable(log)})"
    return input_error(code, log.name, faults=+log.faults, text=text)


def where_unreadable(log: Log) -> str:
    """The clause that follows a list of faults, if some cells are no number."""
    columns = listed(map(quoted, sorted(log.unreadable_columns)))
    return columns and f"; the cells that are no number are under {columns}"


def possible(values: Array, quantity: str, log: Log) -> Array:
    """The values, with NaN for those that the quantity cannot have, such as -999."""
    shape = shapes(Sample)[Sample.keys()[quantity]]
    limits = {bound: units.to_si(shape.name, float(limit)) for bound, limit in shape.limits.items()}
    bad = (
        (values < limits.get("ge", -np.inf) - 1e-9)
        | (values <= limits.get("gt", -np.inf))
        | (values > limits.get("le", 1e30) + 1e-9)
    )
    if bad.any():
        log.faults[f"impossible values of {shape.name}"] += int(bad.sum())
        return np.where(bad, np.nan, values)
    return values


_HISTORY_POINTS = 1200


def utc(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(float(np.clip(seconds, 0, LATEST))), UTC)


def summary(log: Log) -> LogSummary:
    first, last = map(utc, log.span)
    quantities = tuple(Sample.keys()[name] for name in log.series)
    return LogSummary(
        file=log.name,
        kind=log.kind,
        lines=log.lines,
        first=first,
        last=last,
        quantities=quantities,
        faults=dict(log.faults),
    )


def contents(logs: Sequence[Log]) -> str:
    """The quantities and hours of the first few logs, in words."""
    return "; ".join(
        f"{each.file} has {listed(each.quantities)} from {each.first:%Y-%m-%d %H:%M} to "
        f"{each.last:%Y-%m-%d %H:%M} UTC"
        for each in map(summary, logs[:6])
    )


def history(series: Mapping[str, Series], runs: Sequence[Run]) -> History:
    """The logs from a little before the first run to a little after the last."""
    starts = [run.start.timestamp() for run in runs if run.start]
    first = max(min(s.time[0] for s in series.values()), min(starts, default=-np.inf) - 1.5 * HOUR)
    last = min(max(s.time[-1] for s in series.values()), max(starts, default=np.inf) + 1.5 * HOUR)
    step = max(10.0, np.ceil((last - first) / _HISTORY_POINTS / 10) * 10)
    time = (np.arange(first // step, max(last, first) // step + 1) + 0.5) * step
    part = {name: between(each, first, last + 1) for name, each in series.items()}
    shown = {**part, "power": total_power(part), "rpm": shaft_speed(part)}
    columns = {}
    for name, each in shown.items():
        if each is not None and name in History.stems():
            gap, is_angle = max(1.5 * step, 3 * interval(each)), name in ANGLES
            columns[name] = at_times(binned(each, step, is_angle), time, gap, is_angle)
    return History.from_si(start=utc(time[0]), time=time - time[0], **columns)

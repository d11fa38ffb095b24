"""What the logs hold, for the report and for messages."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from seatrial.model.logs import ANGLES, LATEST, History, Log, LogSummary, Sample, Series
from seatrial.model.runs import Run
from seatrial.model.units import HOUR
from seatrial.model.wording import listed
from seatrial.reading.logs.series import (
    at_times,
    between,
    binned,
    interval,
    shaft_speed,
    total_power,
)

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

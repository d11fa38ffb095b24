"""The day of an NMEA log that tells no date, where the run table leaves only one."""

from collections.abc import Callable, Sequence
from datetime import date

from seatrial.model.findings import Findings
from seatrial.model.logs import Log
from seatrial.model.runs import Run
from seatrial.model.units import DAY
from seatrial.reading.logs.source import utc


def dated_by_runs(
    read: Callable[[date | None, Findings], list[Log]],
    day: date | None,
    runs: Callable[[], Sequence[Run]],
    findings: Findings,
) -> list[Log]:
    """The logs that `read` gives from the trial's `day`, or else from the day of the first run.

    That day is taken only if each undated log lasts under a day, and then holds a run.
    """
    own = Findings()
    logs = read(day, own)
    undated = {each.place for each in own.problems if each.code == "nmea_undated"}
    starts = [run.start.timestamp() for run in runs() if run.start] if undated else []
    # The log may begin before the midnight that comes before the first run.
    for first in (min(starts), min(starts) - DAY) if starts else ():
        dated = read(utc(first).date(), tried := Findings())
        assumed = [log for log in dated if log.assumed_day]
        if not tried.problems and all(_holds_a_run(log, starts) for log in assumed):
            for log in assumed:
                tried.add("log_dated_by_runs", file=log.name, day=log.assumed_day)
            logs, own = dated, tried
            break
    findings.absorb(own)
    return logs


def _holds_a_run(log: Log, starts: Sequence[float]) -> bool:
    first, last = log.span
    return last - first < DAY and any(first <= start <= last for start in starts)

"""The GPS week rollover, after which an old receiver gives dates 1024 weeks too early."""

from collections.abc import Sequence
from datetime import date
from itertools import product

from seatrial.model.findings import InputError, problem
from seatrial.model.logs import Log
from seatrial.model.runs import Run
from seatrial.model.units import DAY
from seatrial.reading.logs.clock import seconds_of
from seatrial.reading.logs.source import utc

ROLLOVER = 1024 * 7 * DAY


def check_rollover(logs: Sequence[Log], runs: Sequence[Run], day: date | None) -> None:
    """Refuses each log that is whole rollovers before another log, a run or the trial's day."""
    moments = map(seconds_of, filter(None, [day, *(run.start for run in runs)]))
    spans = [*(log.span for log in logs), *((moment, moment) for moment in moments)]
    # A stray time can stretch a log over decades, and so over any date.
    others = [(start - DAY, end + DAY) for start, end in spans if end - start < ROLLOVER / 2]
    problems = []
    for log, offset in product(logs, (int(ROLLOVER), int(2 * ROLLOVER))):
        first, last = (each + offset for each in log.span)
        if last - first < ROLLOVER / 2 and any(a <= last and first <= b for a, b in others):
            shown, meant = utc(first - offset), utc(first)
            problems.append(
                problem("gps_week_rollover", log.name, offset=offset, shown=shown, meant=meant)
            )
    if problems:
        raise InputError(problems)

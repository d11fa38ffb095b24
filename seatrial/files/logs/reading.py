"""Reading each log that trial.toml names, and putting their series together."""

import re
from collections.abc import Sequence
from datetime import date, timedelta, tzinfo
from functools import partial

import numpy as np

from seatrial.files import sizes
from seatrial.files.folder import Folder
from seatrial.files.logs.nmea import is_nmea, read_nmea
from seatrial.files.logs.table import EmptyLogError, read_table_log
from seatrial.files.tables.sheets import is_workbook
from seatrial.logs.joining import LONGEST_SEAM, covered, joined
from seatrial.logs.series import known
from seatrial.model.logs import Log, LogFile, Series
from seatrial.model.problems import Findings, InputError, Problem, listed, refusal
from seatrial.model.units import DAY, HOUR, show

# A share of faulty lines from which they are a warning, and no mere note.
_MANY_FAULTS = 0.02


def read_logs(
    folder: Folder,
    named: Sequence[LogFile],
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
) -> list[Log]:
    """Each log that can be read; the faults of the others are noted."""
    logs = []
    for options in named:
        if not options.file:
            findings.problem(options.place, "a log needs file", "file")
            continue
        with findings.collecting():
            logs += _read_matching(folder, options, zone, day, findings)
    return logs


def _read_matching(
    folder: Folder, options: LogFile, zone: tzinfo | None, day: date | None, findings: Findings
) -> list[Log]:
    """The files of one [[logs]], in the order of their names."""
    logs: list[Log] = []
    empty: list[Problem] = []
    for name in sorted(folder.matching(options.file or ""), key=_counting_order):
        with findings.collecting():
            try:
                log = _read_log(folder, name, options, zone, day, findings)
            except EmptyLogError as error:
                empty += error.problems
                continue
            if log.assumed_day and (later := _days_later(log, logs, findings)):
                # Read anew and not shifted, as the zone's offset may differ on that day.
                dated = options.model_copy(update={"day": log.assumed_day + timedelta(later)})
                log = _read_log(folder, name, dated, zone, day, findings)
            logs.append(log)
    if not logs:
        raise InputError(empty)
    for problem in empty:
        findings.warn(f"{problem}, so it is passed over.")
    return logs


def _counting_order(name: str) -> str:
    """So that log9 comes before log10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _days_later(log: Log, earlier: Sequence[Log], findings: Findings) -> int:
    """By how many days a file with only times of day must move, to follow its logger's last."""
    own = log.series.keys()
    alike = [
        each
        for each in earlier
        if 2 * len(own & each.series.keys()) > len(own | each.series.keys())
    ]
    if not alike:
        return 0
    start, end = log.span[0], alike[-1].span[1]
    days = round((end - start) / DAY)
    pause = start + days * DAY - end
    if pause < -LONGEST_SEAM:
        raise refusal(
            log.name,
            f"the times have no date, and begin {show(-pause, 'min')} before those of "
            f"{alike[-1].name} end, so they could be of that day or the next; give each file a "
            "[[logs]] of its own, with date = 2026-05-12",
        )
    if days:
        (findings.warn if pause > HOUR else findings.assume)(
            f"{log.name} has only times of day, and is taken to follow {alike[-1].name}; a "
            "[[logs]] "
            "of its own with date gives another day."
        )
    return days


def _read_log(
    folder: Folder,
    name: str,
    options: LogFile,
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
) -> Log:
    progress = partial(folder.progress, name)
    progress(0.0)
    data, whole = sizes.unpacked(folder.read_large(name), name, sizes.LOG)
    if not data.strip():
        raise (
            EmptyLogError([Problem(name, "the file is empty")])
            if whole
            else refusal(name, "the gzip file is damaged")
        )
    read = read_nmea if not is_workbook(data) and is_nmea(data) else read_table_log
    if (
        not is_workbook(data)
        and len(data) < 200
        and b"\n" not in data.strip()
        and b"\r" not in data.strip()
    ):
        raise EmptyLogError([Problem(name, "the log has no more than its first line")])
    log = read(data, name, options, zone, day, findings, progress)
    progress(1.0)
    log.faults["gzip streams cut short"] = int(not whole)
    log.series = {
        quantity: series
        for quantity, series in log.series.items()
        if not np.isnan(series.values).all()
    }
    if not log.series:
        raise refusal(name, "the log has times, but no values of a quantity that a trial uses")
    _put_in_order(log, options.clock_offset)
    if options.backup:
        log.second_best |= log.series.keys()
    log.faults = +log.faults
    if log.faults:
        tell = (
            findings.warn
            if max(log.faults.values()) > _MANY_FAULTS * log.lines
            else findings.assume
        )
        tell(
            f"{name}, of {log.lines} lines: "
            f"{listed(f'{kind}: {count}' for kind, count in log.faults.items())}."
        )
    return log


def _put_in_order(log: Log, offset: float) -> None:
    # The columns of a table share one array of times, which is then handled once.
    handled: dict[int, tuple[np.ndarray, np.ndarray | slice]] = {}
    for quantity, (time, values) in list(log.series.items()):
        if id(time) not in handled:
            backwards = int(np.sum(time[1:] < time[:-1]))
            # Sentences of one fix may give its time to different decimals.
            whole_steps = int(np.sum(time[1:] < time[:-1] - 0.9)) if backwards else 0
            newest_first = backwards > len(time) / 2
            order = np.argsort(time, kind="stable") if backwards else slice(None)
            log.faults["steps back in time"] = max(
                log.faults["steps back in time"], 0 if newest_first else whole_steps
            )
            handled[id(time)] = time[order] + offset, order
            handled[-id(time)] = time, order
        in_order, order = handled[id(time)]
        log.series[quantity] = Series(in_order, values[order])


def merged(logs: Sequence[Log], findings: Findings) -> dict[str, Series]:
    """Each quantity's series.

    Files that follow one another are joined; where two overlap, the first wins, and the second
    fills its gaps.
    """
    parts: dict[str, list[tuple[Log, Series]]] = {}
    for log in logs:
        for quantity, series in log.series.items():
            parts.setdefault(quantity, []).append((log, series))
    result = {}
    for quantity, each in parts.items():
        each.sort(key=lambda part: quantity in part[0].second_best)
        kept: list[tuple[Log, Series]] = []
        for log, series in each:
            for earlier, first in kept:
                if (
                    len(series.time)
                    and series.time[0] <= first.time[-1]
                    and first.time[0] <= series.time[-1]
                ):
                    series = _beyond(
                        first, known(series), quantity, earlier.name, log.name, findings
                    )
            kept += [(log, series)] if len(series.time) else []
        result[quantity] = joined([series for _, series in kept])
    return result


def _beyond(
    first: Series,
    second: Series,
    quantity: str,
    first_file: str,
    second_file: str,
    findings: Findings,
) -> Series:
    """The samples of the second file for which the first has none."""
    inside = covered(first, second.time)
    rest = Series(second.time[~inside], second.values[~inside])
    if quantity not in ("latitude", "longitude", "apparent_wind_angle"):
        words = quantity.replace("_", " ")
        if inside.sum() > 1:
            findings.assume(
                f"{first_file} and {second_file} both give {words}: where they overlap, the first "
                "is used."
            )
        if filling := int(np.sum((rest.time >= first.time[0]) & (rest.time <= first.time[-1]))):
            findings.warn(
                f"Gaps in the {words} of {first_file} are filled with {filling} samples from "
                f"{second_file}: check that the two instruments agree."
            )
    return rest

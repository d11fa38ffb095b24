"""Reading each log that trial.toml names."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from functools import partial

import numpy as np

from seatrial.model.findings import Findings, InputError, Problem, input_error, problem
from seatrial.model.logs import Log, LogFile, Sample, Series
from seatrial.model.units import DAY, HOUR
from seatrial.model.wording import listed
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.logs.joining import LONGEST_SEAM
from seatrial.reading.logs.nmea import is_nmea, is_nmea_2000, read_nmea
from seatrial.reading.logs.source import EmptyLogError, LogSource, nothing_in, where_unreadable
from seatrial.reading.logs.table import read_table_log
from seatrial.reading.tables.sheets import is_workbook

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
            findings.problem("log_needs_file", options.place, key="file")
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
        progress = partial(folder.progress, f"Reading {name}")
        source = LogSource(name, options, Sample, findings, zone, day, progress=progress)
        with findings.collecting():
            try:
                log = _read_log(folder, source)
            except EmptyLogError as error:
                empty += error.problems
                continue
            if log.assumed_day and (later := _days_later(log, logs, findings)):
                # Read anew and not shifted, as the zone's offset may differ on that day.
                dated = options.model_copy(update={"day": log.assumed_day + timedelta(later)})
                log = _read_log(folder, replace(source, options=dated))
            logs.append(log)
    if not logs:
        raise InputError(empty)
    for each in empty:
        findings.add("empty_log_ignored", source=each.place, text=each.cause)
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
        raise input_error("logs_overlap", log.name, overlap_min=-pause, earlier=alike[-1].name)
    if days:
        code = "log_day_guessed" if pause > HOUR else "log_follows"
        findings.add(code, file=log.name, earlier=alike[-1].name)
    return days


def _read_log(folder: Folder, source: LogSource) -> Log:
    source.progress(0.0)
    if folder.growing:
        return folder.growing.read(folder, source, _parsed)
    return _parsed(folder.read_large(source.name), source)


def _parsed(content: bytes, source: LogSource) -> Log:
    name, options = source.name, source.options
    data, whole = sizes.unpacked(content, name, sizes.LOG)
    if not data or data.isspace():
        if not whole:
            raise source.error("gzip_damaged")
        raise EmptyLogError([problem("empty_file", name)])
    is_text = not is_workbook(data)
    if is_text and len(data) < 200 and len(data.strip().splitlines()) == 1:
        raise EmptyLogError([problem("log_just_begun", name)])
    if is_text and is_nmea_2000(data) and not is_nmea(data):
        raise source.error("nmea_2000")
    log = (read_nmea if is_text and is_nmea(data) else read_table_log)(data, source)
    source.progress(1.0)
    log.faults["gzip streams cut short"] = int(not whole)
    log.series = {key: each for key, each in log.series.items() if not np.isnan(each.values).all()}
    if not log.series:
        raise nothing_in(log, "no_values")
    _put_in_order(log, options.clock_offset)
    if options.backup:
        log.second_best |= log.series.keys()
    _say_faults(log, source.findings)
    return log


def _put_in_order(log: Log, offset: float) -> None:
    # The columns of a table share one array of times, which is then handled once.
    orders, steps_back = dict[int, tuple[np.ndarray, np.ndarray | slice]](), 0
    for key, time in {id(each.time): each.time for each in log.series.values()}.items():
        backwards = np.sum(time[1:] < time[:-1])
        order = np.argsort(time, kind="stable") if backwards else slice(None)
        orders[key] = time[order] + offset, order
        # A log may be written newest first, and one fix's time to different decimals.
        if 0 < backwards <= len(time) / 2:
            steps_back = max(steps_back, int(np.sum(time[1:] < time[:-1] - 0.9)))
    log.faults["steps back in time"] = steps_back
    for quantity, series in log.series.items():
        time, order = orders[id(series.time)]
        log.series[quantity] = Series(time, series.values[order])


def _say_faults(log: Log, findings: Findings) -> None:
    log.faults = +log.faults
    if log.faults:
        many = max(log.faults.values()) > _MANY_FAULTS * log.lines
        text = listed(f"{kind}: {count}" for kind, count in log.faults.items())
        text += where_unreadable(log)
        code = "many_log_faults" if many else "log_faults"
        findings.add(code, file=log.name, lines=log.lines, faults=dict(log.faults), text=text)

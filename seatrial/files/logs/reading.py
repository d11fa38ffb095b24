"""Reading each log that trial.toml names, and putting their series together."""

from collections.abc import Sequence
from datetime import date, tzinfo
from functools import partial

import numpy as np

from seatrial.files import sizes
from seatrial.files.folder import Folder
from seatrial.files.logs.nmea import is_nmea, read_nmea
from seatrial.files.logs.table import read_table_log
from seatrial.files.tables.sheets import is_workbook
from seatrial.model.logs import Log, LogFile, Series
from seatrial.model.problems import Findings, listed, refusal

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
            for name in folder.matching(options.file):
                with findings.collecting():
                    logs.append(_read_log(folder, name, options, zone, day, findings))
    return logs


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
        raise refusal(name, "the file is empty" if whole else "the gzip file is damaged")
    read = read_nmea if not is_workbook(data) and is_nmea(data) else read_table_log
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

    Files that follow one another are joined; where two overlap, the first wins.
    """
    parts: dict[str, list[tuple[Log, Series]]] = {}
    for log in logs:
        for quantity, series in log.series.items():
            parts.setdefault(quantity, []).append((log, series))
    result = {}
    for quantity, each in parts.items():
        each.sort(key=lambda part: quantity in part[0].second_best)
        kept: list[tuple[Log, Series]] = []
        for log, (time, values) in each:
            for earlier, (covered, _) in kept:
                inside = (time >= covered[0]) & (time <= covered[-1])
                if inside.mean() > 0.5 and quantity not in (
                    "latitude",
                    "longitude",
                    "apparent_wind_angle",
                ):
                    findings.assume(
                        f"{earlier.name} and {log.name} both give {quantity.replace('_', ' ')}: "
                        "where they overlap, the first is used."
                    )
                time, values = time[~inside], values[~inside]
                if not len(time):
                    break
            kept += [(log, Series(time, values))] if len(time) else []
        time, values = (
            np.concatenate(arrays) if len(kept) > 1 else arrays[0]
            for arrays in zip(*(series for _, series in kept), strict=True)
        )
        order = np.argsort(time, kind="stable") if len(kept) > 1 else slice(None)
        result[quantity] = Series(time[order], values[order])
    return result

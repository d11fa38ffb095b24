"""An NMEA 0183 log, bare or behind a logger's time stamps."""

import io
import re
from array import array
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime
from typing import TypeAlias

import numpy as np
import pandas as pd

from seatrial.model.logs import LATEST, Log, Sample, Series
from seatrial.model.units import DAY
from seatrial.numerics import Index
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.clock import ColumnClock, on_days, seconds_of
from seatrial.reading.logs.sentences import SENTENCES, VoidError, checksum_of
from seatrial.reading.logs.source import LogSource, as_lines, nothing_in, possible
from seatrial.reading.logs.talkers import best_series, heading_from_compass, is_named, shaft_speeds

TimeOfLine: TypeAlias = Callable[[Index], Array]

_SENTENCE = re.compile(rb"\$(([A-Z0-9]{2})([A-Z]{3}),([^$*!\\\r\n]*))(\*[0-9A-Fa-f]{0,2})?")
_STAMP = re.compile(
    rb"\\(?:[^\\]*,)?c:(\d+)"
    rb"|^[\[\s\"]*(\d{10,13}(?:\.\d+)?"
    rb"|[\w ./,-]*\d:\d\d[\d:.]*(?: ?[AP]M)?(?:Z| ?UTC| ?[+-]\d\d:?\d\d)?)"
)
_BINARY = re.compile(rb"[^\x20-\x7e\t\r\n]")
_PADDING = [b""] * 20
# A receiver with no fix may count from 1970 or 1980.
_FIRST_TRUE_YEAR = 1990
_MOST_CLOCK_DISAGREEMENT = 30.0


def is_nmea(data: bytes) -> bool:
    return len(re.findall(rb"[$!][A-Z0-9]{4,6},", data[:100_000].replace(b"\0", b""))) >= 2


class _Scan:
    """One pass through the lines. Each sample remembers its line, and gets a time afterwards."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.samples: defaultdict[tuple[str, bytes], tuple[array[int], array[float]]] = defaultdict(
            lambda: (array("l"), array("d"))
        )
        self.stamps: dict[int, str] = {}
        self._with_checksums: set[bytes] = set()

    def line(self, number: int, line: bytes) -> None:
        faults, found = self.log.faults, False
        if _BINARY.search(line):
            faults["lines with binary bytes"] += 1
        for match in _SENTENCE.finditer(line):
            body, _, kind, fields, checksum = match.groups()
            if not found and match.start() and (stamp := _STAMP.search(line[: match.start()])):
                self.stamps[number] = (stamp[1] or stamp[2]).decode()
            found, address = True, body[:5]
            if kind not in SENTENCES:
                continue
            read, least = SENTENCES[kind]
            values = fields.split(b",")
            if checksum and len(checksum) == 3:
                if int(checksum[1:], 16) != checksum_of(body):
                    faults["bad checksums"] += 1
                    continue
                self._with_checksums.add(address)
            elif (
                checksum
                or address in self._with_checksums
                or len(values) < least
                or not line.endswith(b"\n")
            ):
                faults["cut lines"] += 1
                continue
            try:
                said = list(read(values + _PADDING))
            except VoidError:
                faults["void sentences"] += 1
                continue
            except (ValueError, KeyError, OverflowError):
                faults["unreadable sentences"] += 1
                continue
            for quantity, value in said:
                lines, numbers = self.samples[quantity, address]
                lines.append(number)
                numbers.append(value)
        if not found and line.strip() and not re.search(rb"^\s*#|[$!][A-Z0-9]{4,8},", line):
            faults["cut lines"] += 1

    def of(self, quantity: str) -> tuple[Index, Array]:
        """A quantity's lines and values from all its talkers, in the file's order."""
        parts = [part for (name, _), part in self.samples.items() if name == quantity]
        lines = np.concatenate([np.zeros(0, int), *(np.asarray(part[0]) for part in parts)])
        order = np.argsort(lines, kind="stable")
        return lines[order], np.concatenate([[], *(part[1] for part in parts)])[order]


def read_nmea(data: bytes, source: LogSource) -> Log:
    scan = _scanned(data, source)
    log, time_of = scan.log, _line_times(scan, source)
    heard: defaultdict[str, dict[str, Series]] = defaultdict(dict)
    for (quantity, address), (lines, values) in scan.samples.items():
        if quantity not in ("clock", "date"):
            heard[quantity][address.decode()] = Series(time_of(np.asarray(lines)), as_array(values))
    for talker in source.options.talkers:
        if not any(is_named(address, talker) for each in heard.values() for address in each):
            source.add("talker_silent", talker=talker)
    chosen = {quantity: best_series(quantity, each, source) for quantity, each in heard.items()}
    indirect = heading_from_compass(chosen, source) | shaft_speeds(chosen, source)
    log.second_best |= indirect.keys()
    log.series = {
        quantity: Series(time, possible(numbers, quantity, log))
        for quantity, (time, numbers) in (chosen | indirect).items()
        if quantity in Sample.keys()
    }
    return log


def _scanned(data: bytes, source: LogSource) -> _Scan:
    # Binary bytes are common in NMEA, so only a byte-order mark tells of another encoding.
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "ascii"
    data, _ = as_lines(data.removeprefix(b"\xef\xbb\xbf"), encoding, source)
    log = Log(source.name, "NMEA 0183")
    scan, stream = _Scan(log), io.BytesIO(data)
    for log.lines, line in enumerate(stream, 1):
        scan.line(log.lines, line[:2000])
        if not log.lines % 50_000:
            source.progress(stream.tell() / len(data))
    if not scan.samples:
        raise nothing_in(log, "no_sentences")
    return scan


def _latest(lines: Index, times: Array) -> TimeOfLine:
    """For any lines, the time of the last of `lines` that is not after them, or of the first."""
    return lambda at: times[np.maximum(np.searchsorted(lines, at, side="right") - 1, 0)]


def _line_times(scan: _Scan, source: LogSource) -> TimeOfLine:
    """A line's time is its logger's stamp, or else that of the last sentence to tell the time."""
    (lines, time_of_day), (date_lines, dates) = scan.of("clock"), scan.of("date")
    days = {packed: _midnight(int(packed)) for packed in np.unique(dates).tolist()}
    midnights = np.full(scan.log.lines + 1, np.nan)
    midnights[date_lines] = pd.Series(dates).map(days)
    gps = on_days(time_of_day, midnights[lines])
    gps_has_date = not np.isnan(gps).all()
    if by_stamps := _stamp_times(scan, lines, gps if gps_has_date else None, source):
        return by_stamps
    if gps_has_date:
        return _latest(lines, gps)
    if not len(lines):
        raise source.error("nmea_untimed")
    if source.first_day is None:
        advice = source.how_to_set("date = 2026-05-12")
        if len(dates):
            raise source.error("gps_date_wrong", year=int(dates[0] // 10_000), advice=advice)
        raise source.error("nmea_undated", advice=advice)
    scan.log.assumed_day = source.first_day
    return _latest(lines, on_days(time_of_day % DAY, seconds_of(source.first_day)))


def _midnight(packed: int) -> float:
    """Of a date such as 20260512; NaN if it cannot be true."""
    with suppress(ValueError, OverflowError):
        day = date(packed // 10_000, packed // 100 % 100, packed % 100)
        if day.year >= _FIRST_TRUE_YEAR:
            return seconds_of(day)
    return np.nan


def _stamp_times(
    scan: _Scan, gps_lines: Index, gps: Array | None, source: LogSource
) -> TimeOfLine | None:
    """By the logger's stamps, if it has any. `gps` is the time in the lines that tell it."""
    clock, zone = ColumnClock(source), source.zone()
    if len(scan.stamps) <= scan.log.lines / 4:
        return None
    if gps is not None and source.options.day is None:
        clock.day = datetime.fromtimestamp(np.clip(gps[0], 0, LATEST), zone or UTC).date()
    seconds = clock.seconds(zone, pd.Series(list(scan.stamps.values()), dtype=object))
    if not (read := ~np.isnan(seconds)).any():
        return None
    lines, seconds = np.fromiter(scan.stamps, int)[read], seconds[read]
    if gps is None or source.options.day:
        scan.log.assumed_day = clock.assumed_day
    if gps is not None:
        ahead = float(np.median(_latest(lines, seconds)(gps_lines) - gps))
        # Where the day is the GPS's, the two clocks may be on either side of midnight.
        slip = DAY * round(ahead / DAY) if clock.assumed_day and not source.options.day else 0
        seconds, ahead = seconds - slip, ahead - slip + source.options.clock_offset
        if abs(ahead) > _MOST_CLOCK_DISAGREEMENT:
            source.findings.add("stamps_off_gps", file=source.name, ahead_s=ahead)
    return _latest(lines, seconds)

"""An NMEA 0183 log, bare or behind a logger's time stamps."""

import io
import re
from array import array
from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, date, datetime, tzinfo
from functools import reduce
from operator import xor

import numpy as np
import pandas as pd

from seatrial.files import sizes
from seatrial.files.logs.clock import Clock, midnight, past_midnights
from seatrial.files.logs.sentences import SENTENCES, VoidError
from seatrial.files.logs.table import possible
from seatrial.files.tables.columns import choose_zone, how_to_set
from seatrial.logs.joining import covered, joined
from seatrial.model.logs import Log, LogFile, Sample, Series
from seatrial.model.problems import Findings, listed, refusal
from seatrial.model.shapes import shapes
from seatrial.model.units import DAY
from seatrial.physics.base import Array, as_array

_SENTENCE = re.compile(rb"\$(([A-Z0-9]{2})([A-Z]{3}),([^$*!\\\r\n]*))(\*[0-9A-Fa-f]{0,2})?")
_STAMP = re.compile(
    rb"\\(?:[^\\]*,)?c:(\d+)"
    rb"|^[\[\s\"]*(\d{10,13}(?:\.\d+)?"
    rb"|[\w ./,-]*\d:\d\d[\d:.]*(?: ?[AP]M)?(?:Z| ?UTC| ?[+-]\d\d:?\d\d)?)"
)
_BINARY = re.compile(rb"[^\x20-\x7e\t\r\n]")
_PADDING = [b""] * 20
_RANK = {kind.decode(): rank for rank, kind in enumerate(SENTENCES)}
# A receiver with no fix may count from 1970 or 1980.
_FIRST_TRUE_YEAR = 1990
_MOST_CLOCK_DISAGREEMENT = 30.0
_RAGGED_END = 10.0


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
            found, source = True, body[:5]
            if kind not in SENTENCES:
                continue
            read, least = SENTENCES[kind]
            values = fields.split(b",")
            if checksum and len(checksum) == 3:
                if int(checksum[1:], 16) != reduce(xor, body):
                    faults["bad checksums"] += 1
                    continue
                self._with_checksums.add(source)
            elif (
                checksum
                or source in self._with_checksums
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
                lines, numbers = self.samples[quantity, source]
                lines.append(number)
                numbers.append(value)
        if not found and line.strip() and not re.search(rb"^\s*#|[$!][A-Z0-9]{4,8},", line):
            faults["cut lines"] += 1

    def of(self, quantity: str) -> tuple[np.ndarray, Array]:
        """A quantity's lines and values from all its sources, in the file's order."""
        parts = [part for (name, _), part in self.samples.items() if name == quantity]
        lines = np.concatenate([np.zeros(0, int), *(np.asarray(part[0]) for part in parts)])
        order = np.argsort(lines, kind="stable")
        return lines[order], np.concatenate([[], *(part[1] for part in parts)])[order]


def read_nmea(
    data: bytes,
    name: str,
    options: LogFile,
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
    progress: Callable[[float], None],
) -> Log:
    log = Log(name, "NMEA 0183")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", "replace").encode()
    data = data.removeprefix(b"\xef\xbb\xbf")
    data = data if b"\n" in data[:10_000] else data.replace(b"\r", b"\n")
    if data.count(b"\n") > sizes.LOG.rows:
        raise refusal(name, f"the log has more than the limit of {sizes.LOG.rows:,} lines")
    scan, stream = _Scan(log), io.BytesIO(data)
    for log.lines, line in enumerate(stream, 1):
        scan.line(log.lines, line[:2000])
        if not log.lines % 50_000:
            progress(stream.tell() / len(data))
    if not scan.samples:
        faults = (
            f" (it has {listed(f'{count} {kind}' for kind, count in log.faults.items())})"
            if log.faults
            else ""
        )
        raise refusal(name, f"no sentence gives a quantity that a trial uses{faults}")
    time_of = _line_times(
        scan,
        options,
        Clock(name, options, choose_zone("", name, options, zone), day, findings),
        findings,
    )
    sources: defaultdict[str, dict[str, Series]] = defaultdict(dict)
    for (quantity, source), (lines, values) in scan.samples.items():
        sources[quantity][source.decode()] = Series(time_of(np.asarray(lines)), as_array(values))
    chosen = {
        quantity: _best_source(name, quantity, each, options, findings)
        for quantity, each in sources.items()
        if quantity not in ("clock", "date")
    }
    _true_heading(chosen, log, options, findings)
    _shaft_speeds(chosen, log, options, findings)
    by_attribute = {shape.attribute: shape for shape in shapes(Sample).values()}
    for quantity, (time, numbers) in chosen.items():
        if quantity in by_attribute:
            log.series[quantity] = Series(time, possible(numbers, by_attribute[quantity], log))
    return log


def _latest(lines: np.ndarray, values: Array) -> Callable[[np.ndarray], Array]:
    """For any lines, the value of the last of `lines` that is not after them, or of the first."""
    return lambda at: values[np.maximum(np.searchsorted(lines, at, side="right") - 1, 0)]


def _line_times(
    scan: _Scan, options: LogFile, clock: Clock, findings: Findings
) -> Callable[[np.ndarray], Array]:
    """The time of a line: its logger's stamp, or else that of the last sentence to tell the
    time.
    """
    name = scan.log.name
    lines, time_of_day = scan.of("clock")
    date_lines, dates = scan.of("date")
    days = {}
    for packed in np.unique(dates).astype(int).tolist():
        try:
            days[packed] = (
                midnight(date(packed // 10_000, packed // 100 % 100, packed % 100))
                if packed // 10_000 >= _FIRST_TRUE_YEAR
                else np.nan
            )
        except ValueError:
            days[packed] = np.nan
    midnights = pd.Series(dates.astype(int)).map(days).to_numpy(float)
    dated = ~np.isnan(midnights) & np.isin(date_lines, lines)
    own = past_midnights(time_of_day)
    if dated.any():
        at = np.searchsorted(lines, date_lines[dated])
        # Each dated sentence sets the day for those after it, and the first for those before it
        # too.
        own = own + _latest(date_lines[dated], midnights[dated] + time_of_day[at] - own[at])(lines)
    if len(scan.stamps) > scan.log.lines / 4:
        if by_gps := options.day is None and dated.any():
            clock.day = datetime.fromtimestamp(np.clip(own[0], 0, 7e9), clock.zone or UTC).date()
        stamped, seconds = (
            np.fromiter(scan.stamps, int),
            clock.seconds(pd.Series(list(scan.stamps.values()), dtype=object)),
        )
        if (read := ~np.isnan(seconds)).any():
            if by_gps and clock.assumed_day:
                # Around midnight the two clocks may be on different days.
                off = np.median(_latest(stamped[read], seconds[read])(lines) - own)
                seconds = seconds - DAY * np.round(off / DAY)
            else:
                scan.log.assumed_day = clock.assumed_day
            time_of = _latest(stamped[read], seconds[read])
            ahead = (
                float(np.median(time_of(lines) - own)) + options.clock_offset
                if dated.any()
                else 0.0
            )
            if abs(ahead) > _MOST_CLOCK_DISAGREEMENT:
                findings.warn(
                    f"The time stamps in {name} are {ahead:+.0f} s from its GPS's time; time_zone "
                    "or clock_offset_s sets them right."
                )
            return time_of
    if not len(lines):
        raise refusal(
            name,
            "the log has no time: no line has a time stamp, and there is no valid RMC, GGA, GLL "
            "or ZDA sentence",
        )
    if not dated.any():
        if clock.day is None:
            cause = (
                f"its date is in {int(dates[0]) // 10_000}, as from a receiver that did not know it"
                if len(dates)
                else "the log has times of day but no date"
            )
            raise refusal(
                name,
                f"{cause}; to give the first day in UTC, "
                f"{how_to_set(options, 'date = 2026-05-12')}",
            )
        own = own - np.floor(own[0] / DAY) * DAY + midnight(clock.day)
        scan.log.assumed_day = clock.day
    return _latest(lines, own)


def _best_source(
    name: str, quantity: str, sources: dict[str, Series], options: LogFile, findings: Findings
) -> Series:
    """One talker's sentences: those asked for, or the preferred kind among those that cover the
    log. The others only fill its gaps.
    """
    if len(sources) == 1:
        return next(iter(sources.values()))
    cover = {source: len(np.unique(series.time // 60)) for source, series in sources.items()}
    best, *others = sorted(
        sources,
        key=lambda source: (
            next(
                (
                    rank
                    for rank, wish in enumerate(options.talkers)
                    if wish.upper() in (source, source[:2], source[2:])
                ),
                len(options.talkers),
            ),
            cover[source] < 0.8 * max(cover.values()),
            _RANK[source[2:]],
            -len(sources[source].time),
        ),
    )
    series, filling, words = sources[best], [], quantity.replace("_", " ")
    for other in others:
        time, values = sources[other]
        order = np.argsort(series.time, kind="stable")
        beyond = ~covered(Series(series.time[order], series.values[order]), time)
        # Talkers start and stop a few sentences apart, which is no gap.
        beyond &= np.abs(time - series.time.min()) > _RAGGED_END
        beyond &= np.abs(time - series.time.max()) > _RAGGED_END
        if beyond.any():
            series = joined([series, Series(time[beyond], values[beyond])])
            filling.append(other)
    unused = sorted(set(others) - set(filling))
    if unused and (quantity in ("sog", "stw", "heading", "apparent_wind") or " " in quantity):
        tell = findings.warn if any(other[2:] == best[2:] for other in unused) else findings.assume
        tell(
            f"{name}: {words} is taken from {best}, not from "
            f"{listed(unused, 'or')}; talkers chooses another."
        )
    if filling and quantity not in ("latitude", "longitude", "apparent_wind_angle", "variation"):
        findings.warn(
            f"{name}: {words} is taken from {best}, and from {listed(filling)} where that is "
            "silent: check that they agree; talkers chooses the first."
        )
    return series


def _true_heading(
    chosen: dict[str, Series], log: Log, options: LogFile, findings: Findings
) -> None:
    magnetic, variation = chosen.get("magnetic_heading"), chosen.get("variation")
    if magnetic is None or (
        "heading" in chosen and len(chosen["heading"].time) > len(magnetic.time) / 20
    ):
        return
    if options.variation is None and variation is None:
        advice = how_to_set(options, "variation_deg = 4.5")
        findings.warn(
            f"{log.name} has a magnetic heading and no variation, so it is not used; to use it, "
            f"{advice}."
        )
        return
    east = (
        options.variation
        if options.variation is not None
        else float(np.median(variation.values if variation else 0))
    )
    findings.assume(
        f"{log.name}: the heading is magnetic, with a variation of {np.degrees(east):+.1f}° added."
    )
    chosen["heading"] = Series(magnetic.time, np.mod(magnetic.values + east, 2 * np.pi))
    log.second_best.add("heading")


def _shaft_speeds(
    chosen: dict[str, Series], log: Log, options: LogFile, findings: Findings
) -> None:
    """Number 0 is a single or centre shaft, odd ones are starboard and even ones port."""
    if "heading" in chosen:
        chosen["heading"] = chosen["heading"]._replace(
            values=np.mod(chosen["heading"].values, 2 * np.pi)
        )
    kind = "shaft" if any(name.startswith("shaft ") for name in chosen) else "engine"
    numbers = sorted(int(name.split()[1]) for name in chosen if name.startswith(f"{kind} "))
    if kind == "engine" and numbers and options.gear_ratio is None:
        findings.assume(
            f"{log.name}: the rpm is the engine's, and is taken for the shaft's; gear_ratio "
            "converts it."
        )
    for number in numbers:
        side = (
            "starboard" if number % 2 else "centre" if number == 0 and len(numbers) > 2 else "port"
        )
        name = "rpm" if len(numbers) == 1 else f"{side}_rpm"
        time, values = chosen[f"{kind} {number}"]
        chosen[name] = Series(
            time, np.abs(values) / (options.gear_ratio or 1 if kind == "engine" else 1)
        )
        log.second_best.add(name)

"""A whole column of dates and times, to Unix times."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from seatrial.model.findings import InputError
from seatrial.model.logs import LATEST
from seatrial.model.units import DAY, HOUR, YEAR
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.source import LogSource
from seatrial.reading.tables.clock import Clock, counted_in, time_unit
from seatrial.reading.times import (
    EPOCH,
    LABVIEW_ORIGIN,
    SPELT_IN_DIGITS,
    BadValueError,
    count_of,
    days_passed,
    on_day,
    to_utc,
)

Cells: TypeAlias = "pd.Series[Any]"

_NUMERIC_DATE = re.compile(r"\d{1,2}([./-])\d{1,2}\1(\d{4}|\d\d)( +|T)\d{1,2}:\d\d(:\d\d)?(\.\d+)?")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")
_ENDS_IN_ZONE = re.compile(r":\d\d(\.\d+)?\s*(Z|[+-]\d\d(:?\d\d)?)$", re.IGNORECASE)
_OF_DAY = re.compile(r"midnight|of[ _]?(the )?day", re.IGNORECASE)
_ELAPSED = re.compile(r"elapsed|start|rel|run", re.IGNORECASE)
# A count that begins below this many seconds is likelier from the logger's start than midnight.
_JUST_BEGUN = 600.0


class _Shown(NamedTuple):
    """Seconds as a clock shows them, from 1970 or else from midnight, and which are in UTC."""

    seconds: Array
    is_utc: Mask | bool
    has_date: bool
    # They are a plain count, from midnight or from some start.
    is_count: bool = False


def on_days(time_of_day: Array, midnights: Array | float) -> Array:
    """Times of day put on the days that some have, or the first. The others go on from those."""
    known = np.flatnonzero(~np.isnan(time_of_day))
    running = time_of_day.copy()
    running[known] += DAY * np.cumsum(
        days_passed(np.diff(running[known], prepend=running[known[:1]]))
    )
    if isinstance(midnights, float):
        return running + midnights
    shift = pd.Series(midnights + (time_of_day - running))
    return running + shift.ffill().bfill().to_numpy(float)


def seconds_of(moment: datetime | date | time | None) -> float:
    """From 1970, or for a time of day from midnight. A moment with no zone is taken as UTC."""
    if moment is None:
        return np.nan
    if isinstance(moment, time):
        moment = on_day(EPOCH, moment)
    elif not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return moment.timestamp() if moment.tzinfo else (moment - EPOCH).total_seconds()


class ColumnClock(Clock):
    def __init__(self, source: LogSource) -> None:
        super().__init__(source)
        self._start, self._files = source.options.start, source.options.file or ""
        # The day that times of day were put on, and the last of them, which a later part follows.
        self.assumed_day: date | None = None
        self._last: float | None = None

    def seconds(
        self, zone: tzinfo | None, cells: Cells, dates: "Cells | None" = None, heading: str = ""
    ) -> Array:
        """NaN for a time that cannot be read. `zone` is for those that name none."""
        clock, is_utc, has_date, is_count = self._parse(cells, heading)
        if np.isnan(clock).all():
            return clock
        first = clock[np.argmin(np.isnan(clock))]
        if self._start and (is_count or (not has_date and first < _JUST_BEGUN)):
            return self._started(zone) + (clock if is_count else on_days(clock, 0.0))
        if self._start:
            self.source.add("start_unused")
        if is_count or (not has_date and "elapsed" in heading.lower()):
            self._check_of_day(clock[~np.isnan(clock)], heading, dates)
        if dates is not None and not has_date and dates.notna().any():
            days = np.floor(self._parse(dates.ffill()).seconds / DAY) * DAY
            # A date that is not in every row is that of the next time only: midnight may follow.
            carried = dates.notna().cumsum().mask(np.isnan(clock)).duplicated()
            clock = on_days(clock, np.where(carried, np.nan, days))
        elif dates is not None and has_date and not np.any(clock % DAY > 0) and _is_numeric(cells):
            # Whole numbers beside a date are hhmmss or seconds, and no spreadsheet's days.
            return np.full(len(clock), np.nan)
        elif not has_date:
            clock = self._on_first_day(clock)
        if np.all(is_utc | np.isnan(clock)):
            return clock
        if zone is None:
            self.source.findings.add("log_taken_as_utc", file=self.source.name)
        return clock if zone in (None, UTC) else np.where(is_utc, clock, _to_utc(clock, zone))

    def _started(self, zone: tzinfo | None) -> float:
        """The Unix time of the log's `start`."""
        if "*" in self._files:
            self.source.findings.add("start_shared", files=self._files)
        start = self._readable(self._start)
        if isinstance(start, time) and self.day:
            start = on_day(self.day, start)
        if isinstance(start, datetime):
            if zone is None and start.tzinfo is None:
                self.source.findings.add("log_taken_as_utc", file=self.source.name)
            with suppress(BadValueError):
                return to_utc(start, zone or UTC).timestamp()
        raise self.source.error("start_unreadable", key="start", value=str(self._start))

    def _check_of_day(self, count: Array, heading: str, dates: "Cells | None") -> None:
        """With no `start`, a count must be one from midnight."""
        whole_day = count[0] < _JUST_BEGUN and DAY - _JUST_BEGUN <= count.max() <= DAY
        if _OF_DAY.search(heading) or (dates is not None and dates.nunique() > 1):
            if 0 <= np.median(count) <= 2 * DAY:
                return None
        elif not _ELAPSED.search(heading) and (whole_day or _JUST_BEGUN <= count[0] < DAY):
            return self.source.add("times_from_midnight", column=heading)
        raise self._origin_unknown(heading)

    def _origin_unknown(self, heading: str) -> InputError:
        advice = self.source.how_to_set(f"start = {self.day or '2026-05-12'}T06:00:00")
        return self.source.error("times_counted", key="start", column=heading, advice=advice)

    def _counted(self, numbers: Array, heading: str) -> _Shown:
        """A spreadsheet's days, the times of Unix or LabVIEW, or else a count in their unit."""
        filled = numbers[~np.isnan(numbers)]
        if not len(filled):
            return _Shown(numbers, False, False)
        samples = filled[len(filled) * np.array([1, 5, 9]) // 10]
        unit = counted_in(heading, samples[1])
        count, *others = {count_of(number, unit) for number in samples}
        if self._start and heading and not (count and count.is_utc):
            if not (unit := time_unit(heading)):
                self.source.add("times_in_seconds", column=heading)
            return _Shown(numbers * (unit or 1.0), False, False, is_count=True)
        if count is None or others:
            if unit or _OF_DAY.search(heading):
                return _Shown(numbers * (time_unit(heading) or 1.0), False, False, is_count=True)
            if heading and 0 <= filled[0] < _JUST_BEGUN:
                raise self._origin_unknown(heading)
            return _Shown(numbers * np.nan, False, False)
        seconds = (numbers + count.origin * 1e3 / count.step) * count.step / 1e3
        if count.origin == LABVIEW_ORIGIN:
            self.source.add("times_from_1904", column=heading)
        elif heading and count.has_date and not count.is_utc and not unit:
            # Seconds of the day are as large as a spreadsheet's days.
            if _OF_DAY.search(heading):
                return _Shown(numbers, False, False, is_count=True)
            if self.day and np.nanmin(np.abs(seconds - seconds_of(self.day))) > YEAR:
                raise self._origin_unknown(heading)
        return _Shown(seconds, count.is_utc, count.has_date)

    def _on_first_day(self, time_of_day: Array) -> Array:
        if self.day is None:
            raise self.source.error(
                "log_undated", advice=self.source.how_to_set("date = 2026-05-12")
            )
        clock = on_days(time_of_day, seconds_of(self.day))
        first, last = clock[~np.isnan(clock)][[0, -1]]
        later = 0.0
        if self._last is not None:
            later = DAY * (
                self._last // DAY - first // DAY + days_passed(first % DAY - self._last % DAY)
            )
        self._last, self.assumed_day = last + later, self.day
        return clock + later

    def _parse(self, cells: Cells, heading: str = "") -> _Shown:
        """The cells that are spelt like the middle one all at once, and the rest one by one."""
        if cells.dtype.kind == "M":
            return _Shown(_possible(_since_1970(cells)), cells.dt.tz is not None, True)
        filled = cells.dropna()
        middle = str(filled.iloc[len(filled) // 2]) if len(filled) else ""
        is_numeric = pd.api.types.is_numeric_dtype(cells)
        is_number = is_numeric or (heading and _NUMBER.fullmatch(middle))
        if is_number and (time_unit(heading) == 1e-3 or not SPELT_IN_DIGITS.fullmatch(middle)):
            # One word among them, or a decimal comma, has left them all as text.
            texts = cells if is_numeric else cells.astype(str).str.replace(",", ".")
            numbers = pd.to_numeric(texts, errors="coerce").to_numpy(float)
            shown = self._counted(np.where(np.abs(numbers) < 1e30, numbers, np.nan), heading)
            if is_numeric or not shown.has_date or np.isnan(numbers).sum() == cells.isna().sum():
                return shown._replace(seconds=_possible(shown.seconds))
        if not re.match(r"\d{4}-", middle):
            self.settle_order(filled.iloc[:: max(1, len(filled) // 20_000)])
        seconds, is_utc = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
        if form := _format_of(middle, self.order):
            seconds[:] = _since_1970(pd.to_datetime(cells, format=form, errors="coerce", utc=True))
            # pandas takes a lone number, as in a cut line, for a year.
            seconds[np.abs(seconds) > LATEST] = np.nan
            is_utc[:] = bool(_ENDS_IN_ZONE.search(middle))
        rest = np.flatnonzero(np.isnan(seconds) & cells.notna().to_numpy())
        codes, distinct = pd.factorize(cells.iloc[rest])
        moments = [self._readable(cell) for cell in distinct]
        dated, undated = (sum(isinstance(m, kind) for m in moments) for kind in (date, time))
        has_date = bool(form) or dated > undated
        moments = [m if isinstance(m, date) == has_date else None for m in moments]
        seconds[rest] = as_array([*map(seconds_of, moments)])[codes]
        is_utc[rest] = np.array([bool(getattr(m, "tzinfo", None)) for m in moments], bool)[codes]
        return _Shown(seconds, is_utc, has_date)

    def _readable(self, cell: object) -> datetime | date | time | None:
        try:
            return self.moment(cell)
        except (BadValueError, OverflowError):
            return None


def _is_numeric(cells: Cells) -> bool:
    return pd.api.types.infer_dtype(cells) in ("integer", "floating", "mixed-integer-float")


def _since_1970(moments: Cells) -> Array:
    since = moments.dt.tz_localize(None).to_numpy() - np.datetime64(0, "s")
    return as_array(since / np.timedelta64(1, "s"))


def _possible(seconds: Array) -> Array:
    return np.where(np.abs(seconds) < LATEST, seconds, np.nan)


def _format_of(text: str, order: str | None) -> str | None:
    """The format in which pandas reads a date and time that is spelt like this, if it can."""
    if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", text):
        return "ISO8601"
    if not (found := _NUMERIC_DATE.fullmatch(text)):
        return None
    mark, year, gap, seconds, fraction = found.groups()
    if order not in ("dmy", "mdy") and (order or mark != "."):
        return None
    day = ["%m", "%d"] if order == "mdy" else ["%d", "%m"]
    clock = "%H:%M" + ":%S" * bool(seconds) + ".%f" * bool(fraction)
    return mark.join([*day, "%Y" if len(year) == 4 else "%y"]) + gap + clock


def _to_utc(clock: Array, zone: tzinfo | None) -> Array:
    known = np.abs(clock) < LATEST
    local = clock[known]
    # The offset changes only on the quarter hour, so each quarter is looked up once.
    quarters, index = np.unique(np.floor(local / 900) * 900, return_inverse=True)
    shown = [datetime.fromtimestamp(quarter, UTC).replace(tzinfo=zone) for quarter in quarters]
    early, late = (
        (as_array([each.replace(fold=fold).timestamp() for each in shown]) - quarters)[index]
        for fold in (0, 1)
    )
    # In the hour that comes twice, the second time is where the clock has been further already.
    twice = early != late
    again = twice & (local < np.maximum.accumulate(local))
    for first in np.flatnonzero(again & ~np.roll(again, 1)):
        again[first:] |= twice[first:] & (local[first:] < local[first] + 2 * HOUR)
    seconds = np.full(len(clock), np.nan)
    seconds[known] = local + np.where(again, late, early)
    return seconds

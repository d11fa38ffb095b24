"""A whole column of dates and times, to Unix times."""

import re
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from seatrial.files.tables.columns import how_to_set
from seatrial.files.times import AmbiguousDateError, date_order_of, parse_moment
from seatrial.model.logs import LogFile
from seatrial.model.problems import Findings, refusal
from seatrial.model.units import DAY
from seatrial.physics.base import Array, as_array

_EPOCH = datetime(1970, 1, 1)
_SPREADSHEET_DAYS = 25569
_NUMERIC_DATE = re.compile(
    r"(\d{1,2})([./-])\d{1,2}\2(\d{4}|\d\d)( +|T)\d{1,2}:\d\d(:\d\d)?(\.\d+)?"
)


def past_midnights(time_of_day: Array) -> Array:
    """Times of day as seconds since the first midnight; a fall of over 12 hours is a new day."""
    known = np.flatnonzero(~np.isnan(time_of_day))
    steps = np.diff(time_of_day[known], prepend=time_of_day[known[:1]])
    seconds = time_of_day.copy()
    seconds[known] += DAY * np.cumsum((steps < -DAY / 2).astype(int) - (steps > DAY - 3600))
    return seconds


def midnight(day: date) -> float:
    return (datetime.combine(day, time()) - _EPOCH).total_seconds()


class Clock:
    """Reads one log's times. `zone` and `day` are for those that have none."""

    def __init__(
        self, name: str, options: LogFile, zone: tzinfo | None, day: date | None, findings: Findings
    ) -> None:
        self.name, self.options, self.zone, self.findings = name, options, zone, findings
        self.day = options.day or day
        # The day that times of day were put on, and the last of them, which a later part follows.
        self.assumed_day: date | None = None
        self._last: float | None = None

    def seconds(self, cells: "pd.Series[Any]", dates: "pd.Series[Any] | None" = None) -> Array:
        """NaN for a time that cannot be read."""
        clock, has_zone, has_date = self._parse(cells)
        if dates is not None and not has_date:
            clock = clock + np.floor(self._parse(dates.ffill())[0] / DAY) * DAY
        elif not has_date and not np.isnan(clock).all():
            if self.day is None:
                advice = how_to_set(self.options, "date = 2026-05-12")
                raise refusal(self.name, f"the times have no date; to give the first one, {advice}")
            clock = past_midnights(clock) + midnight(self.day)
            first, last = clock[~np.isnan(clock)][[0, -1]]
            later = 0 if self._last is None else DAY * round((self._last - first) / DAY)
            clock, self._last, self.assumed_day = clock + later, last + later, self.day
        return np.where(has_zone, clock, self._from_local(clock)) if not np.all(has_zone) else clock

    def _parse(self, cells: "pd.Series[Any]") -> tuple[Array, Any, bool]:
        """Seconds as the clock shows them, whether they are UTC, and whether they have a date."""
        filled = cells.dropna()
        first: Any = filled.iloc[len(filled) // 2] if len(filled) else ""
        if (
            pd.api.types.is_numeric_dtype(cells)
            and not 19_000_000 < first < 22_000_000
            and first < 1e13
        ):
            number = cells.to_numpy(float)
            if first < 1e5:
                return (
                    (number - _SPREADSHEET_DAYS * (first >= 1)) * DAY
                    + (0 if first < 1 or first > 2e4 else np.nan),
                    False,
                    first >= 1,
                )
            return (
                number / (1e3 if first > 1e11 else 1) + (0 if first > 5e8 else np.nan),
                True,
                True,
            )
        order: str | None = self.options.date_order
        form = None
        if isinstance(first, str) and not re.match(r"\d{4}-", first):
            order = order or date_order_of(filled.iloc[:: max(1, len(filled) // 20_000)])
        if isinstance(first, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", first):
            form = "ISO8601"
        elif (
            isinstance(first, str)
            and (found := _NUMERIC_DATE.fullmatch(first))
            and (order in ("dmy", "mdy") or (not order and found[2] == "."))
        ):
            parts = ["%m", "%d"] if order == "mdy" else ["%d", "%m"]
            form = (
                found[2].join([*parts, "%Y" if len(found[3]) == 4 else "%y"])
                + found[4]
                + "%H:%M"
                + ":%S" * bool(found[5])
                + ".%f" * bool(found[6])
            )
        seconds, has_zone = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
        if form:
            parsed = pd.to_datetime(cells, format=form, errors="coerce", utc=True)
            seconds = ((parsed - pd.Timestamp(0, tz=UTC)) / pd.Timedelta(seconds=1)).to_numpy(
                float, copy=True
            )
            has_zone[:] = bool(
                re.search(r":\d\d(\.\d+)?\s*(Z|[+-]\d\d(:?\d\d)?)$", first, re.IGNORECASE)
            )
        rest = np.flatnonzero(np.isnan(seconds) & cells.notna().to_numpy())
        codes, distinct = pd.factorize(cells.iloc[rest])
        moments = [self._moment(cell, order) for cell in distinct]
        has_date = bool(form) or sum(isinstance(m, date) for m in moments) > sum(
            isinstance(m, time) for m in moments
        )
        seconds[rest] = as_array(
            [_as_seconds(m) if isinstance(m, date) == has_date else np.nan for m in moments]
        )[codes]
        has_zone[rest] = np.array(
            [getattr(m, "tzinfo", None) is not None for m in moments], dtype=bool
        )[codes]
        return seconds, has_zone | np.isnan(seconds), has_date

    def _moment(self, cell: object, order: str | None) -> datetime | date | time | None:
        try:
            return parse_moment(cell, order)
        except AmbiguousDateError as error:
            advice = how_to_set(self.options, 'date_order = "dmy"') + ' (or "mdy")'
            raise refusal(self.name, f'"{cell}" {error}; to say which, {advice}') from None
        except (ValueError, OverflowError):
            return None

    def _from_local(self, clock: Array) -> Array:
        if self.zone is None:
            self.findings.warn(
                f"The times in {self.name} name no zone, and are taken as UTC; time_zone gives "
                "another."
            )
        if self.zone in (None, UTC):
            return clock
        known = np.flatnonzero(np.abs(clock) < 7e9)
        # The offset changes only on the quarter hour, so each quarter is looked up once.
        quarters, index = np.unique(np.floor(clock[known] / 900) * 900, return_inverse=True)
        early, late = (
            as_array(
                [
                    datetime.fromtimestamp(q, UTC).replace(tzinfo=self.zone, fold=fold).timestamp()
                    - q
                    for q in quarters
                ]
            )[index]
            for fold in (0, 1)
        )
        # In the hour that comes twice, the second time is where the clock has been further already.
        again = (early != late) & (clock[known] < np.maximum.accumulate(clock[known]))
        for first in np.flatnonzero(again & ~np.roll(again, 1)):
            again[first:] |= (early != late)[first:] & (
                clock[known][first:] < clock[known][first] + 7200
            )
        seconds = np.full(len(clock), np.nan)
        seconds[known] = clock[known] + np.where(again, late, early)
        return seconds


def _as_seconds(moment: datetime | date | time | None) -> float:
    if moment is None:
        return np.nan
    if isinstance(moment, time):
        moment = datetime.combine(_EPOCH, moment)
    if not isinstance(moment, datetime):
        return midnight(moment)
    return moment.timestamp() if moment.tzinfo else (moment - _EPOCH).total_seconds()

"""What is decided about a file's times, alike in a run table and in a log."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta

from seatrial.model import units
from seatrial.model.routes import WindSample
from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.layout import Row, text_of
from seatrial.reading.tables.numbers import is_blank, parse_number
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.vocabulary import unit_ending
from seatrial.reading.times import (
    END_OF_DAY,
    BadValueError,
    date_order_of,
    days_passed,
    on_day,
    parse_moment,
)

# 0630, or 630 as a spreadsheet leaves it.
_BRIDGE_TIME = re.compile(r"([01]?\d|2[0-3])([0-5]\d)")
_MOST_DAYS = 30
# The next run begins within this time [s].
_NEXT_RUN = 2 * units.HOUR
_SHORT_UNITS = {"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}


def time_unit(heading: str) -> float | None:
    """The seconds in the unit that a time column's heading states, as in "Time [s]"."""
    # A format, such as h:min or d/m/y, is no unit.
    for word in re.findall(r"(?<![^\s_(\[,])[^\W\d_]+(?![^\s_)\],])", heading):
        if word in _SHORT_UNITS:
            return _SHORT_UNITS[word]
        unit = units.UNITS.get(unit_ending(word) or "")
        if unit and unit.dimension == "time":
            return unit.scale
    return None


def counted_in(heading: str, cell: object) -> float | None:
    """The heading's unit for this cell. A spreadsheet's days are often headed "Time [h]"."""
    unit = time_unit(heading)
    return None if unit == units.HOUR and re.match(r"\d{5}", str(cell)) else unit


def _is_count(cells: Iterable[object]) -> bool:
    """Whether a table's times could count in their heading's unit.

    A spreadsheet's days lie too close together for that, and Unix times are too large.
    """
    numbers = [each[0] for cell in cells if (each := parse_number(text_of(cell), "."))]
    return bool(numbers) and max(numbers) - min(numbers) > _MOST_DAYS and min(numbers) < 5e8


def bridge_time(cell: object) -> object:
    """Up to four digits as a time of day. Any other cell stays as it is."""
    if not re.fullmatch(r"\d{1,4}", digits := text_of(cell)):
        return cell
    if digits == "2400":
        return END_OF_DAY
    if not (found := _BRIDGE_TIME.fullmatch(digits.zfill(4))):
        raise BadValueError("not_a_time_of_day")
    return time(int(found[1]), int(found[2]))


class Clock:
    """Reads one file's dates and times. Those with no date are on `day`."""

    def __init__(self, source: Source) -> None:
        self.source, self.day = source, source.first_day
        self.order: str | None = source.options.date_order

    def settle_order(self, cells: Iterable[object]) -> None:
        self.order = self.order or date_order_of(cells)

    def has_bridge_times(self, table: Table, column: Column) -> bool:
        """The first cell decides, so that minutes counted from zero are not taken for a clock."""
        first = next((text_of(c) for c in table.cells(column.position) if not is_blank(c)), "")
        # "0630 hrs" is a clock's time too.
        if not _BRIDGE_TIME.fullmatch(first) or time_unit(column.heading) not in (None, units.HOUR):
            return False
        self.source.add("bridge_times", column=column.heading, value=first, time=bridge_time(first))
        return True

    def moment(
        self, cell: object, at: str = "", unit: float | None = None
    ) -> datetime | date | time:
        try:
            return parse_moment(cell, self.order, unit)
        except BadValueError as error:
            if error.code != "ambiguous_date":
                raise
        advice = self.source.how_to_set('date_order = "dmy"')
        raise self.source.error("no_date_order", at, value=cell, advice=advice)


class RowClock(Clock):
    """Puts dates and times of day together, from row to row."""

    def __init__(self, table: Table, columns: Mapping[str, Column], source: Source) -> None:
        super().__init__(source)
        self._times = [columns[name] for name in ("start", "end", "time") if name in columns]
        self._dates = [columns["day"]] if "day" in columns and self._times else []
        used = self._times + self._dates
        self.settle_order(cell for column in used for cell in table.cells(column.position))
        self.zone = source.zone(*(each.heading for each in used)) if used else None
        self._bridge = [each for each in self._times if self.has_bridge_times(table, each)]
        self._counted = [each for each in self._times if _is_count(table.cells(each.position))]
        self._last: datetime | None = None
        self._earlier: datetime | None = None

    def read(self, row: Row, at: str) -> dict[str, datetime]:
        """The row's times, by key. Faulty ones are noted."""
        moments = {}
        for column in self._dates + self._times:
            if is_blank(cell := row.cell(column.position)):
                continue
            try:
                shown = bridge_time(cell) if column in self._bridge else cell
                unit = counted_in(column.heading, cell) if column in self._counted else None
                moment = self.moment(shown, f"{at}, {column.heading}", unit)
                if column in self._dates:
                    self._set_day(moment)
                else:
                    moments[column.key] = self._dated(moment, isinstance(cell, str))
            except BadValueError as error:
                # The times are at fault with their date, and are not reported too.
                key = self._times[0].key if column in self._dates else column.key
                self.source.bad_cell(error, text_of(cell), at, key, column.key)
        if start := moments.get("start"):
            self._compare_zones(start, at)
        return moments

    def _compare_zones(self, start: datetime, at: str) -> None:
        """Rows that step back by the zone's offset, or that name another zone than their column."""
        earlier, self._earlier = self._earlier, start
        zone = self.zone if self.zone not in (None, UTC) else self.source.trial_zone
        if earlier is None or zone is None or not 1900 < start.year < 2200:
            return
        offset = abs((start.replace(tzinfo=zone).utcoffset() or timedelta()).total_seconds())
        first, second = (
            each.replace(tzinfo=each.tzinfo or self.zone or UTC) for each in (earlier, start)
        )
        step = (second - first).total_seconds()
        if (start.tzinfo is None) != (
            earlier.tzinfo is None
        ) and first.utcoffset() != second.utcoffset():
            on_the_clock = (
                start.replace(tzinfo=None) - earlier.replace(tzinfo=None)
            ).total_seconds()
            mixed = not 0 < step < _NEXT_RUN and 0 < on_the_clock < _NEXT_RUN
        else:
            mixed = step < 0 < step + offset < _NEXT_RUN
        if mixed and not any(each.code == "mixed_zones" for each in self.source.findings.entries):
            self.source.add("mixed_zones", row=at, offset_h=offset)

    def _set_day(self, day: date | time) -> None:
        if isinstance(day, time):
            raise BadValueError("time_for_date")
        self.day, self._last = day.date() if isinstance(day, datetime) else day, None

    def _dated(self, moment: date | time, is_text: bool) -> datetime:
        if isinstance(moment, time):
            if self.day is None:
                raise BadValueError("no_date")
            moment = on_day(self.day, moment)
            if self._last:
                step = moment.replace(tzinfo=None) - self._last
                moment += timedelta(days_passed(step.total_seconds()))
        elif not isinstance(moment, datetime):
            # A wind is not placed by its time, and dates alone tell of daily means.
            if is_text and self.source.record is not WindSample:
                raise BadValueError("no_time_of_day")
            moment = datetime.combine(moment, time())
        self.day, self._last = moment.date(), moment.replace(tzinfo=None)
        return moment

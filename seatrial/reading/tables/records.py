"""From a table's file to one record for each row."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import TypeAlias

from seatrial.model.findings import Findings, Found, refusal
from seatrial.model.record import Record, TableFile
from seatrial.model.runs import optional_column
from seatrial.physics.base import Array
from seatrial.reading.folder import Folder
from seatrial.reading.keys import R, RecordReader
from seatrial.reading.tables.cells import duration_in, label_in, number_in
from seatrial.reading.tables.columns import Column, settle_columns
from seatrial.reading.tables.finding import Table, find_table, sheets_of
from seatrial.reading.tables.layout import Row, text_of
from seatrial.reading.tables.numbers import is_blank
from seatrial.reading.tables.rows import data_rows, with_shared_cells
from seatrial.reading.tables.source import Source
from seatrial.reading.times import AmbiguousDateError, date_order_of, parse_moment

NumberReader: TypeAlias = Callable[[str, Column], tuple[str, float] | None]
# 0630, or 630 as a spreadsheet leaves it.
_BRIDGE_TIME = re.compile(r"([01]?\d|2[0-3])([0-5]\d)")


class _Clock:
    """Puts dates and times of day together, from row to row."""

    def __init__(self, table: Table, columns: Mapping[str, Column], source: Source) -> None:
        self.times = [columns[name] for name in ("start", "end", "time") if name in columns]
        self._dates = [columns["day"]] if "day" in columns else []
        used = self.times + self._dates
        cells = (cell for column in used for cell in table.cells(column.position))
        self._order = source.options.date_order or date_order_of(cells)
        self.zone = source.zone(*(each.heading for each in used)) if self.times else None
        self._source, self._table, self._day = source, table, source.first_day
        self._last: datetime | None = None
        self._in_bridge_time = {each.key for each in self.times if self._has_bridge_times(each)}

    def _has_bridge_times(self, column: Column) -> bool:
        """The first cell decides, so that minutes counted from zero are not taken for a clock."""
        cells = self._table.cells(column.position)
        first = next((text_of(cell) for cell in cells if not is_blank(cell)), "")
        if found := _BRIDGE_TIME.fullmatch(first):
            self._source.assume(
                f"{column.heading} is read as hours and minutes, "
                f"so that {first} is {found[1]:0>2}:{found[2]}"
            )
        return bool(found)

    def read(self, row: Row, place: str) -> dict[str, datetime]:
        """The row's times, by key. Faulty ones are noted."""
        moments = {}
        for column in self._dates + self.times if self.times else ():
            if is_blank(cell := row.cell(column.position)):
                continue
            try:
                if column in self._dates:
                    self._set_day(cell)
                elif column.key in self._in_bridge_time:
                    moments[column.key] = self._moment(_bridge_time(cell))
                else:
                    moments[column.key] = self._moment(cell)
            except AmbiguousDateError:
                at = f"{self._table.place_of(row)}, {column.heading}"
                raise self._source.ask_date_order(cell, at) from None
            except ValueError as error:
                # The times are at fault with their date, and are not reported too.
                key = self.times[0].key if column in self._dates else column.key
                cause = f'"{text_of(cell)}" {error}'
                self._source.findings.complain(place, cause, key, at=column.key)
        return moments

    def _set_day(self, cell: object) -> None:
        day = parse_moment(cell, self._order)
        if isinstance(day, time):
            raise ValueError("is a time, where a date should be")
        self._day, self._last = day.date() if isinstance(day, datetime) else day, None

    def _moment(self, cell: object) -> datetime:
        moment = parse_moment(cell, self._order)
        if isinstance(moment, time):
            if self._day is None:
                raise ValueError("has no date; add a column date, or give [trial] date")
            moment = datetime.combine(self._day, moment)
            # The time of day starts again at midnight.
            if self._last and moment.replace(tzinfo=None) < self._last - timedelta(hours=12):
                moment += timedelta(days=1)
        elif not isinstance(moment, datetime):
            if isinstance(cell, str):
                raise ValueError("has no time of day")
            moment = datetime.combine(moment, time())
        self._day, self._last = moment.date(), moment.replace(tzinfo=None)
        return moment


def _bridge_time(cell: object) -> object:
    """Up to four digits as a time of day. Any other cell stays as it is."""
    if not re.fullmatch(r"\d{1,4}", digits := text_of(cell)):
        return cell
    if not (found := _BRIDGE_TIME.fullmatch(digits.zfill(4))):
        raise ValueError("is not a time of day such as 0630")
    return time(int(found[1]), int(found[2]))


def _value(cell: object, column: Column, read_number: NumberReader) -> tuple[str, object]:
    """The key and value of a cell. What cannot be read stays text, for the message."""
    key, shape = column.key, column.shape
    if float not in shape.types:
        return key, label_in(cell, column)
    if shape.name == "duration_s" and (seconds := duration_in(cell, column.heading)) is not None:
        return shape.name, seconds
    if isinstance(cell, str):
        return read_number(cell, column) or (key, cell)
    return key, cell * column.scale if isinstance(cell, float | int) else str(cell)


def read_records(
    folder: Folder,
    file: TableFile,
    record: type[R],
    findings: Findings,
    zone: tzinfo | None = None,
    day: date | None = None,
    read_number: NumberReader = number_in,
) -> list[R]:
    """Every row of a table. Faulty cells are noted in `findings` and left empty.

    `zone` and `day` are the trial's, for times that have none.
    """
    source = Source(file.table, file, record, findings, zone, day)
    table = find_table(*sheets_of(folder, source), source)
    table = table._replace(rows=data_rows(table, source))
    columns = settle_columns(table, source)
    clock = _Clock(table, columns, source)
    plain = [each for each in columns.values() if not {date, datetime} & {*each.shape.types}]
    reader, records = RecordReader(source.name, findings, clock.zone), []
    for row in with_shared_cells(table, plain, source):
        place = f"{source.name}, {table.place_of(row)}"
        given: dict[str, object] = {**clock.read(row, place)}
        for column in plain:
            if is_blank(cell := row.cell(column.position)):
                continue
            try:
                key, given[key] = _value(cell, column, read_number)
            except ValueError as error:
                key = column.shape.name
                findings.complain(place, f'"{text_of(cell)}" {error}', key, at=key)
        records.append(reader.build(record, given, place))
    return records


class NumberTable:
    """A table of numbers in which a column is either full or absent."""

    def __init__(
        self,
        folder: Folder,
        file: TableFile,
        record: type[Record],
        findings: Findings,
        read_number: NumberReader = number_in,
    ) -> None:
        self.name, self._keys, self._own = file.table, record.keys(), Findings()
        self.rows: Sequence[Record] = read_records(
            folder, file, record, self._own, read_number=read_number
        )
        for attribute, key in self._keys.items():
            empty = [row for row in self.rows if not row.given(attribute)]
            for row in empty if len(empty) < len(self.rows) else ():
                self._own.complain(row.place, "is empty", key, at=key)
        findings.absorb(Found(self._own.entries))
        self._own.stop_on_problems()
        if not self.rows:
            raise refusal(self.name, "the table has headings but no rows")

    def optional(self, attribute: str) -> Array | None:
        return optional_column(self.rows, attribute) if self.rows[0].given(attribute) else None

    def column(self, attribute: str) -> Array:
        return self.one_of(attribute)[1]

    def one_of(self, *attributes: str) -> tuple[str, Array]:
        """The first of these columns that the table has."""
        for attribute in attributes:
            if (values := self.optional(attribute)) is not None:
                return attribute, values
        keys = [self._keys[attribute] for attribute in attributes]
        self._own.problem("table_lacks_column", self.name, keys=keys)
        raise self._own.error()

"""From a table's file to one record for each row."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, tzinfo
from typing import TypeAlias

from seatrial.model.findings import Findings, Found, input_error
from seatrial.model.record import Record, TableFile
from seatrial.model.runs import optional_column
from seatrial.physics.base import Array
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.keys import R, RecordReader
from seatrial.reading.tables.cells import duration_in, label_in, number_in
from seatrial.reading.tables.clock import RowClock
from seatrial.reading.tables.columns import Column, settle_columns
from seatrial.reading.tables.error_cells import advice_on, is_error
from seatrial.reading.tables.finding import Table, find_table, sheets_of
from seatrial.reading.tables.hemispheres import parted_positions, with_hemispheres
from seatrial.reading.tables.layout import text_of
from seatrial.reading.tables.numbers import is_blank
from seatrial.reading.tables.rows import with_shared_cells
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.undeclared import declared_records
from seatrial.reading.times import BadValueError

NumberReader: TypeAlias = Callable[[str, Column], tuple[str, float] | None]


def _value(cell: object, column: Column, read_number: NumberReader) -> tuple[str, object]:
    """The key and value of a cell. What cannot be read stays text, for the message."""
    key, shape = column.key, column.shape
    if float not in shape.types:
        # As a label, an error would pass for a power setting or for a reason to exclude a run.
        if is_error(cell) and shape.name not in ("remarks", "name"):
            raise BadValueError("error_cell", hint=advice_on(cell))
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
    undeclared: tuple[str, ...] = (),
) -> list[R]:
    """Every row of a table. Faulty cells are noted in `findings` and left empty.

    `zone` and `day` are the trial's, for times that have none. `Source` explains `undeclared`.
    """
    source = Source(file.table, file, record, findings, zone, day, undeclared=undeclared)
    return records_of(*settled_table(folder, source), record, source, read_number)


def settled_table(folder: Folder, source: Source) -> tuple[Table, dict[str, Column]]:
    """The table with only its records, and the columns that are used."""
    table = declared_records(find_table(*sheets_of(folder, source), source), source)
    if parted := parted_positions(table):
        source.add("hemispheres_read")
        if any(each.packed for each in parted):
            source.add("packed_minutes_read")
        table = with_hemispheres(table)
    return table, settle_columns(table, source)


def records_of(
    table: Table,
    columns: Mapping[str, Column],
    record: type[R],
    source: Source,
    read_number: NumberReader = number_in,
) -> list[R]:
    """One record for each row of a settled table."""
    clock = RowClock(table, columns, source)
    plain = [each for each in columns.values() if not {date, datetime} & {*each.shape.types}]
    reader, records = RecordReader(source.name, source.findings, clock.zone), []
    for row in with_shared_cells(table, plain, source):
        at = table.place_of(row)
        given: dict[str, object] = {**clock.read(row, at)}
        for column in plain:
            if is_blank(cell := row.cell(column.position)):
                continue
            try:
                key, given[key] = _value(cell, column, read_number)
            except BadValueError as error:
                source.bad_cell(error, text_of(cell), at, column.shape.name, column.shape.name)
        records.append(reader.build(record, given, f"{source.name}, {at}"))
    return records


class NumberTable:
    """A table of numbers in which a column is either full or absent.

    A `spare` column, which the result can do without, is absent if it holds nothing but errors.
    """

    def __init__(
        self,
        folder: Folder,
        file: TableFile,
        record: type[Record],
        findings: Findings,
        read_number: NumberReader = number_in,
        spare: str = "",
        most_rows: int = sizes.TABLE.rows,
    ) -> None:
        self.name, self._keys, self._own = file.table, record.keys(), Findings()
        source = Source(file.table, file, record, self._own)
        self.table, self.columns = settled = settled_table(folder, source)
        if len(self.table.rows) > most_rows:
            raise sizes.over_limit(self.name, "the table has", most_rows, "rows")
        cells = self.table.cells(self.columns[spare].position) if spare in self.columns else []
        if cells and all(map(is_error, cells)):
            source.add("error_cells_ignored", key=self.columns.pop(spare).key, count=len(cells))
        self.rows: Sequence[Record] = records_of(*settled, record, source, read_number)
        for attribute, key in self._keys.items():
            empty = [row for row in self.rows if not row.given(attribute)]
            for row in empty if len(empty) < len(self.rows) else ():
                self._own.problem("empty_cell", row.place, at=key)
        findings.absorb(Found(self._own.entries))
        self._own.stop_on_problems()
        if not self.rows:
            raise input_error("no_rows", self.name)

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

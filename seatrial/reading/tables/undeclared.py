"""Columns for something that trial.toml does not declare, such as a switched device.

A heading such as "Device" may as well stand over an instrument's name or number.
"""

from collections.abc import Sequence

from seatrial.reading.tables.cells import IS_ON
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import Meaning
from seatrial.reading.tables.layout import text_of
from seatrial.reading.tables.numbers import is_blank, parse_number
from seatrial.reading.tables.rows import data_rows
from seatrial.reading.tables.source import Source


def declared_records(table: Table, source: Source) -> Table:
    """The table's records. Undeclared columns stay if a state is mapped, or shows both states.

    So do numbers under the key itself, which the analysis then lists as unused.
    """
    every = table.header.columns
    doubtful = {i: each for i, each in every.items() if each.shape.name in source.undeclared}
    table = _with_columns(table, {i: every[i] for i in every if i not in doubtful})
    table = table._replace(rows=data_rows(table, source))
    states = [index for index, each in doubtful.items() if "on" in each.shape.choices]
    switched = [
        index
        for index in states
        if doubtful[index].shape.name in source.options.columns or _is_switched(table.cells(index))
    ]
    if not switched:
        named = {i for i, each in doubtful.items() if _is_named_number(table, i, each)}
        return _with_columns(table, {i: every[i] for i in every if i in named or i not in doubtful})
    return _with_columns(table, {i: every[i] for i in every if i in switched or i not in states})


def _with_columns(table: Table, columns: dict[int, Meaning]) -> Table:
    return table._replace(header=table.header._replace(columns=columns))


def _is_switched(cells: Sequence[object]) -> bool:
    words = {text_of(cell).lower() for cell in cells if not is_blank(cell)}
    return words >= {"on", "off"} or {IS_ON.get(word) for word in words} == {True, False}


def _is_named_number(table: Table, index: int, meaning: Meaning) -> bool:
    if float not in meaning.shape.types or table.header.headings[index] != meaning.shape.name:
        return False
    cells = (cell for cell in table.cells(index) if not is_blank(cell))
    return all((number := parse_number(text_of(cell), ".")) and not number[1] for cell in cells)

"""From a table's file to one record for each row."""

import csv
import io
import re
from collections.abc import Callable
from datetime import tzinfo
from typing import Any, NamedTuple, TypeVar

import numpy as np

from seatrial.files.folder import Folder
from seatrial.files.keys import RecordReader
from seatrial.files.text import decode
from seatrial.model.problems import Findings, did_you_mean, refusal
from seatrial.model.record import Record
from seatrial.model.shapes import shapes, spellings
from seatrial.physics.base import Array

R = TypeVar("R", bound=Record)

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class Row(NamedTuple):
    """The cells of one row, and its number in the file."""

    number: int
    cells: list[str]


def _read_rows(folder: Folder, name: str, findings: Findings) -> tuple[list[Row], str]:
    text = decode(folder.read(name), name, findings)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator)
    try:
        rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise refusal(f"{name}, row {reader.line_num}", str(error)) from None
    rows = [row for row in rows if any(row.cells)]
    if not rows:
        raise refusal(name, "the file is empty")
    return rows, separator


def read_matrix(
    folder: Folder, name: str, findings: Findings, is_matrix: Callable[[list[str]], bool]
) -> tuple[list[str], Array | None]:
    """The headings, and the numbers under them if the headings are those of a matrix."""
    rows, separator = _read_rows(folder, name, findings)
    headings = [cell.lower() for cell in rows[0].cells]
    if not is_matrix(headings):
        return headings, None
    values = np.full((len(rows) - 1, len(headings)), np.nan)
    for index, row in enumerate(rows[1:]):
        for column, cell in enumerate(row.cells[: len(headings)]):
            text = cell if separator == "," else cell.replace(",", ".")
            if cell and not _NUMBER.fullmatch(text):
                raise refusal(
                    f"{name}, row {row.number}, {headings[column]}", f'"{cell}" is not a number'
                )
            values[index, column] = float(text or "nan")
    return headings, values


def read_records(
    folder: Folder, name: str, record: type[R], findings: Findings, zone: tzinfo | None = None
) -> list[R]:
    """Every row of a table. Faulty cells are noted in `findings` and left empty."""
    rows, separator = _read_rows(folder, name, findings)
    columns = _columns(rows[0].cells, name, record, findings)
    records = []
    for row in rows[1:]:
        place = f"{name}, row {row.number}"
        if any(row.cells[len(rows[0].cells) :]):
            raise refusal(place, "the row has more cells than there are headings")
        given: dict[str, Any] = {
            heading: _cell(row.cells[index], record, heading, separator)
            for index, heading in columns.items()
            if index < len(row.cells) and row.cells[index]
        }
        records.append(RecordReader(name, findings, zone).build(record, given, place))
    return records


def _columns(
    headings: list[str], name: str, record: type[Record], findings: Findings
) -> dict[int, str]:
    known: dict[int, str] = {}
    for index, heading in enumerate(headings):
        if heading.lower() in known.values():
            raise refusal(name, f"two columns are headed {heading}")
        if heading.lower() in spellings(record):
            known[index] = heading.lower()
        elif heading:
            advice = did_you_mean(heading, shapes(record)) or "."
            findings.warn(f'{name}: the column "{heading}" is not known and was ignored{advice}')
    if not known:
        raise refusal(
            name, f"the first row names no known column, such as {next(iter(shapes(record)))}"
        )
    return known


def _cell(text: str, record: type[Record], heading: str, separator: str) -> str | float:
    if float not in spellings(record)[heading].types:
        return text
    number = text if separator == "," else text.replace(",", ".")
    return float(number) if _NUMBER.fullmatch(number) else text

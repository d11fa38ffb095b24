"""From a table's file to one record for each row."""

import csv
import io
import re
from datetime import tzinfo
from typing import Any, NamedTuple, TypeVar

from seatrial.files.folder import Folder
from seatrial.files.keys import RecordReader
from seatrial.files.text import decode
from seatrial.model.problems import Findings, did_you_mean, refusal
from seatrial.model.record import Record
from seatrial.model.shapes import shapes, spellings

R = TypeVar("R", bound=Record)

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class Row(NamedTuple):
    """The cells of one row, and its number in the file."""

    number: int
    cells: list[str]


def read_records(
    folder: Folder, name: str, record: type[R], findings: Findings, zone: tzinfo | None = None
) -> list[R]:
    """Every row of a table. Faulty cells are noted in `findings` and left empty."""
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

"""Finding a table in its file: the sheet, and which way it runs."""

from typing import NamedTuple

from seatrial.files import sizes
from seatrial.files.folder import Folder
from seatrial.files.tables import layout
from seatrial.files.tables.columns import how_to_set
from seatrial.files.tables.layout import Header, Row, text_of
from seatrial.files.tables.sheets import is_workbook, read_sheets
from seatrial.files.text import decode
from seatrial.model.problems import Findings, listed, refusal
from seatrial.model.record import FileOptions, Record, TableFile
from seatrial.model.shapes import shapes


class Found(NamedTuple):
    """A table in its file. `along` says whether each record is a "row" or a "column" of it."""

    header: Header
    rows: list[Row]
    along: str
    separator: str | None


def sheets_of(
    folder: Folder, file: TableFile, record: type[Record], findings: Findings
) -> tuple[dict[str, list[Row]], str | None]:
    name = file.table
    data, whole = sizes.unpacked(folder.read(name), name, sizes.TABLE)
    if not whole:
        raise refusal(name, "the gzip file is damaged or cut short")
    if is_workbook(data):
        return read_sheets(data, name, file.sheet, sizes.TABLE), None
    text = decode(data, name, findings, file.encoding)
    if text.count("\n") > sizes.TABLE.rows:
        raise refusal(name, f"the table has more than the limit of {sizes.TABLE.rows:,} rows")
    separator = layout.find_separator(text, name, record, file.columns)
    return {"": layout.split_text(text, separator, name)}, separator


def find_table(
    sheets: dict[str, list[Row]],
    separator: str | None,
    name: str,
    options: FileOptions,
    record: type[Record],
    findings: Findings,
) -> Found:
    """The sheet, and the direction in it, whose headings name the most columns."""
    candidates = {}
    for title, rows in sheets.items():
        ways = {
            "row": rows,
            "column": layout.transposed(rows) if len(rows) <= sizes.MOST_COLUMNS else [],
        }
        headers = {
            along: layout.find_header(each, record, options.columns) for along, each in ways.items()
        }
        along = max(headers, key=lambda way: headers[way].score)
        candidates[title] = Found(
            headers[along], ways[along][headers[along].first :], along, separator
        )
    if not any(text_of(cell) for rows in sheets.values() for row in rows for cell in row.cells):
        raise refusal(name, "the file is empty")
    best = max(found.header.score for found in candidates.values())
    if not best:
        advice = how_to_set(options, 'columns = { our_name = "Their heading" }')
        raise refusal(
            name,
            f"no row names a known column, such as {next(iter(shapes(record)))}; to map headings, "
            f"{advice}",
        )
    titles = [title for title, found in candidates.items() if found.header.score > 0.7 * best]
    if len(titles) > 1:
        advice = how_to_set(options, f'sheet = "{titles[0]}"')
        raise refusal(
            name, f"the sheets {listed(titles)} each hold such a table; to choose, {advice}"
        )
    if len(candidates) > 1:
        findings.assume(f'{name}: the table is read from the sheet "{titles[0]}".')
    return candidates[titles[0]]

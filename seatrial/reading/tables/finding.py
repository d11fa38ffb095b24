"""Finding a table in its file: the sheet, and which way it runs."""

from typing import NamedTuple

from seatrial.model.shapes import shapes
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.tables import layout
from seatrial.reading.tables.layout import Header, Row
from seatrial.reading.tables.sheets import is_workbook, read_sheets
from seatrial.reading.tables.source import Source
from seatrial.reading.text import decode


class Table(NamedTuple):
    """`along` says whether each of the rows is a "row" or a "column" in the file."""

    header: Header
    rows: list[Row]
    along: str
    separator: str | None

    def cells(self, index: int) -> list[object]:
        return [row.cell(index) for row in self.rows]

    def is_filled(self, index: int) -> bool:
        return any(row.cell(index) != "" for row in self.rows)

    def place_of(self, row: Row) -> str:
        return f"{self.along} {row.number}"


def sheets_of(folder: Folder, source: Source) -> tuple[dict[str, list[Row]], str | None]:
    """A workbook's sheets; or a text as one sheet, with its separator."""
    name, limit = source.name, sizes.TABLE
    data, whole = sizes.unpacked(folder.read(name), name, limit)
    if not whole:
        raise source.error("gzip_cut_short")
    if is_workbook(data):
        return read_sheets(data, name, source.options.sheet, limit), None
    text = decode(data, name, source.findings, source.options.encoding)
    if text.count("\n") > limit.rows:
        raise sizes.over_limit(name, "the table has", limit.rows, "rows")
    separator = layout.find_separator(text, source)
    return {"": layout.split_text(text, separator, name)}, separator


def find_table(sheets: dict[str, list[Row]], separator: str | None, source: Source) -> Table:
    """The table on the sheet whose headings name the most columns."""
    if not any(row.texts for rows in sheets.values() for row in rows):
        raise source.error("empty_file")
    tables = {title: _either_way(rows, separator, source) for title, rows in sheets.items()}
    best = max(table.header.score for table in tables.values())
    if not best:
        advice = source.how_to_map("our_name", "Their heading")
        known = shapes(source.record)
        example = "power_kw" if "power_kw" in known else next(iter(known))
        raise source.error("no_headings", example=example, advice=advice)
    title = source.only_sheet([t for t, table in tables.items() if table.header.score > 0.7 * best])
    if len(tables) > 1:
        source.add("sheet_chosen", sheet=title)
    return tables[title]


def _either_way(rows: list[Row], separator: str | None, source: Source) -> Table:
    turned = layout.transposed(rows) if len(rows) <= sizes.MOST_COLUMNS else []
    across, down = (layout.find_header(each, source) for each in (rows, turned))
    if down.score > across.score:
        return Table(down, turned[down.first :], "column", separator)
    return Table(across, rows[across.first :], "row", separator)

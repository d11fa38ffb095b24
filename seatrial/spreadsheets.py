"""Writing tables as CSV or as an Excel workbook, in which text stays text."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime


def workbook(sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]) -> bytes:
    """One sheet for each table of headings and rows."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # A fixed date, so that the same results give the same file.
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True, "bottom": 1})
        for title, (headings, rows) in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            for column, heading in enumerate(headings):
                sheet.write_string(0, column, heading, bold)
                widest = max((len(str(row[column] or "")) for row in rows), default=0)
                sheet.set_column(column, column, min(max(len(heading), widest) + 2, 90))
                for number, row in enumerate(rows, 1):
                    if isinstance(cell := row[column], str):
                        sheet.write_string(number, column, cell)
                    elif isinstance(cell, float | int):
                        sheet.write(number, column, cell)
    return content.getvalue()


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table as CSV. The byte-order mark makes Excel read it as UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _inert(cell: object) -> object:
    """Keep a spreadsheet from taking the user's text for a formula."""
    risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell

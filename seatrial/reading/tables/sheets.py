"""The sheets of an xlsx, xls or ods workbook, as rows of cells."""

import io
import re
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from zipfile import BadZipFile, ZipFile

from seatrial.model.findings import InputError, input_error
from seatrial.model.wording import did_you_mean, listed
from seatrial.reading import sizes
from seatrial.reading.tables.error_cells import with_errors_as_text, xls_errors
from seatrial.reading.tables.layout import Merged, Row

# A workbook's XML is some ten times the size of the same table as text.
_XML_SIZE = 10
_ROW_OF_CELL = re.compile(rb'<(?:\w+:)?c r="[A-Z]+(\d{4,})"')
_COLUMN_OF_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{2,})\d')
_REPEATED_VALUE = re.compile(
    rb'number-(?:rows|columns)-repeated="(\d{4,})"[^>]*'
    rb"(?:office:value|>\s*<table:table-cell[^>]*office:value)"
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(
    data: bytes, name: str, wanted: str | None, limit: sizes.Limit
) -> dict[str, list[Row]]:
    """Each sheet, or the one that is wanted."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_archive(data, name, limit)
            data = with_errors_as_text(data)
        marked, errors = (b"", {}) if data.startswith(b"PK") else xls_errors(data)
        copy = CalamineWorkbook.from_filelike(io.BytesIO(marked)) if errors else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = book.sheet_names
        if wanted is not None and wanted not in titles:
            advice = did_you_mean(wanted, titles) or f"; it has {listed(titles)}"
            raise input_error("no_such_sheet", name, sheet=wanted, advice=advice)
        sheets = {}
        for title in titles if wanted is None else [wanted]:
            sheet = book.get_sheet_by_name(title)
            _check_size(name, sheet.total_height, sheet.total_width, limit)
            rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
            if copy and rows:
                _name_errors(rows, copy.get_sheet_by_name(title).to_python(False), errors)
            if limit is sizes.TABLE:
                _mark_merged(rows, sheet.merged_cell_ranges or [])
            sheets[title] = [Row(number, list(cells)) for number, cells in enumerate(rows, 1)]
    except InputError:
        raise
    except (
        CalamineError,
        BadZipFile,
        OSError,
        ValueError,
        RuntimeError,
        EOFError,
        zlib.error,
    ) as error:
        raise input_error("bad_workbook", name, text=str(error)) from None
    return sheets


def _name_errors(
    rows: list[list[Any]], marked: list[list[Any]], errors: Mapping[tuple[int, int], str]
) -> None:
    for (row, column), error in errors.items():
        with suppress(IndexError):
            if rows[row][column] == "" and isinstance(marked[row][column], bool):
                rows[row][column] = error


def _mark_merged(
    rows: list[list[Any]], ranges: Sequence[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    # Merged cells never overlap, so a sound sheet has no more of them than it has cells.
    room = sum(map(len, rows))
    for (top, left), (bottom, right) in ranges:
        for number, cells in enumerate(rows[top : bottom + 1], top):
            columns = range(left, min(right + 1, len(cells)))
            room -= max(1, len(columns))
            if room < 0:
                return
            for index in columns:
                if cells[index] == "":
                    cells[index] = cell = Merged()
                    cell.above, cell.left = number > top, index > left


def _check_size(name: str, rows: int, columns: int, limit: sizes.Limit) -> None:
    for count, most, what in (
        (rows, limit.rows, "rows"),
        (columns, sizes.MOST_COLUMNS, "columns"),
        (rows * columns, sizes.MOST_SHEET_CELLS, "cells"),
    ):
        if count > most:
            raise sizes.over_limit(name, "a sheet has", most, what)


def _check_archive(data: bytes, name: str, limit: sizes.Limit) -> None:
    """The reader lays out every cell up to the furthest, so find that one first."""
    with ZipFile(io.BytesIO(data)) as archive:
        total = sum(member.file_size for member in archive.infolist())
        sizes.check_unpacked(name, len(data), total, min(_XML_SIZE * limit.size, sizes.LOG.size))
        for member in archive.namelist():
            if "worksheets/" in member and member.endswith(".xml"):
                _check_size(name, *_extent(archive.read(member)), limit)
            elif member == "content.xml" and _REPEATED_VALUE.search(archive.read(member)):
                raise input_error("too_many_repeats", name, limit=sizes.MOST_COLUMNS)


def _extent(xml: bytes) -> tuple[int, int]:
    """The rows and columns of an xlsx sheet; 1 where they are too few to matter."""
    columns = (
        sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
        for letters in set(_COLUMN_OF_CELL.findall(xml))
    )
    return max(map(int, _ROW_OF_CELL.findall(xml)), default=1), max(columns, default=1)

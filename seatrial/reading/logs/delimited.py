"""The cells of a log that is a text table, which is too long to be read row by row."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seatrial.model.logs import Log
from seatrial.reading.logs.source import LogSource, as_lines, count_of_byte
from seatrial.reading.logs.tags import tagged_table
from seatrial.reading.sizes import over_limit
from seatrial.reading.tables import layout
from seatrial.reading.tables.finding import Table, find_table
from seatrial.reading.tables.rows import too_many_cells
from seatrial.reading.tables.sections import FIGURE, changed_header
from seatrial.reading.text import STRAY_BYTES, encoding_of

SAMPLED_ROWS = 300
_HEAD_BYTES = 150_000
_CHUNK_ROWS = 25_000
_MOST_RESTARTS = 200
# More rows than this share with too many cells are the file's layout, and no damage.
_MOST_LONG_ROWS = 0.1
# pandas would take this error as empty. As infinity it is counted, and its column stays numeric.
_ERROR, _STAND_IN = b"#N/A", "+inf"
# Not with an offset, which may change within a log.
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+Z?")


class Section(NamedTuple):
    """The part of a log under one set of headings, which stand at row `number`; 0 for the first.

    Where there is `text`, the table has only the first rows, and all are in it from `start` on,
    which is row `first_row` of the file.
    """

    number: int
    table: Table
    text: bytes = b""
    start: int = 0
    first_row: int = 0

    def row_numbers(self) -> list[int]:
        """In the file, of the rows whose cells are read."""
        if not self.text:
            return [row.number for row in self.table.rows]
        lines = self.text[self.start :].split(b"\n")
        blank = b" \r" if self.table.separator == "\t" else b" \r\t"
        return [number for number, line in enumerate(lines, self.first_row) if line.strip(blank)]


class _Restart(NamedTuple):
    """Lines with other headings or units, between two offsets."""

    start: int
    end: int
    header: layout.Header


def text_sections(data: bytes, log: Log, source: LogSource) -> Iterator[Section]:
    encoding = encoding_of(data[:_HEAD_BYTES], log.name, source.findings, source.options.encoding)
    data, encoding = as_lines(data, encoding, source)
    data = _whole_lines(data, log)
    head = _head(data, encoding)
    separator = layout.find_separator(head, source)
    top = layout.split_text(head, separator, log.name, layout.HEAD + SAMPLED_ROWS)
    table = tagged_table([top], separator, source) or find_table({"": top}, separator, source)
    if not table.rows or table.along != "row":
        yield Section(0, table)
        return
    stream = io.BytesIO(data)
    for _ in range(table.rows[0].number - 1):
        stream.readline()
    start, number, row = stream.tell(), 0, table.rows[0].number
    for restart in [*_restarts(data, start, table, encoding, source), None]:
        # The last section, which is mostly the only one, is not copied.
        text, first = (data[start : restart.start], 0) if restart else (data, start)
        section = _without_long_rows(Section(number, table, text, first, row), log, source)
        head = _head(section.text, encoding, section.start)
        rows = layout.split_text(head, separator, log.name, SAMPLED_ROWS)
        yield section._replace(table=table._replace(rows=rows))
        if restart:
            number = row + text.count(b"\n")
            row = number + data.count(b"\n", restart.start, restart.end)
            table, start = table._replace(header=restart.header), restart.end


def _whole_lines(data: bytes, log: Log) -> bytes:
    if b"\0" in data:
        log.faults["binary bytes"] = data.count(b"\0")
        data = data.replace(b"\0", b"")
    # In a file that is still being written, the last number may lack its last digits.
    if not data.endswith((b"\n", b"\r")) and data.count(b"\n", 0, _HEAD_BYTES) > 100:
        log.faults["cut lines"] = 1
        data = data[: data.rfind(b"\n") + 1]
    return data if data.endswith(b"\n") else data + b"\n"


def _head(data: bytes, encoding: str, start: int = 0) -> str:
    text = data[start : start + _HEAD_BYTES].decode(encoding, STRAY_BYTES)
    return text.rpartition("\n")[0].replace("\r", "").replace("\ufeff", "")


def _restarts(
    data: bytes, start: int, table: Table, encoding: str, source: LogSource
) -> Iterator[_Restart]:
    if _all_begin_with_digits(data, start):
        return
    separator, header, seen, count = table.separator or "", table.header, set(), 0
    wordy_line = rf"(?!{FIGURE})(?![^\n]*?{re.escape(separator)}{FIGURE})[^\n]*\n"
    for block in re.compile(rf"\n((?:{wordy_line})+)".encode()).finditer(data, start - 1):
        if block[1] in seen or separator.encode() not in block[1]:
            continue
        seen.add(block[1])
        rows = layout.split_text(_head(block[1][-20_000:], encoding), separator, source.name)
        if changed := changed_header(rows, header, source):
            header, seen, count = changed, set(), count + 1
            if count > _MOST_RESTARTS:
                raise over_limit(source.name, "the headings change", _MOST_RESTARTS, "times")
            yield _Restart(*block.span(1), header)


def _all_begin_with_digits(data: bytes, start: int) -> bool:
    """Whether all lines from here do, and none as in "1/min". Far quicker than a pattern."""
    view, piece = np.frombuffer(data, np.uint8), 1 << 18
    for first in range(start - 1, len(data) - 2, piece):
        starts = first + 1 + np.flatnonzero(view[:-2][first : first + piece] == ord("\n"))
        if (not view[starts].tobytes().isdigit() and len(starts)) or ord("/") in view[starts + 1]:
            return False
    return True


def _without_long_rows(section: Section, log: Log, source: LogSource) -> Section:
    """The cells of a row with too many are not under their headings."""
    _, table, text, start, row = section
    separator, width = table.separator or "", len(table.header.headings)
    lines = count_of_byte(text, "\n", start)
    if separator == " " or count_of_byte(text, separator, start) == lines * (width - 1):
        return section
    mark = re.escape(separator)
    cell = rf'(?: *+"[^"\n]*+")?+[^{mark}\n]*+{mark}'
    long_row = re.compile(rf'(?m)^(?:{cell}){{{width}}}[{mark} "\r]*+[^\n]+\n'.encode())
    if not (first := long_row.search(text, start)):
        return section
    rest, count = long_row.subn(b"\n", text[start:])
    if count > _MOST_LONG_ROWS * lines:
        row += text.count(b"\n", start, first.start())
        raise too_many_cells(table, row, source)
    log.faults["rows with more cells than headings"] += count
    log.lines += count
    return section._replace(text=rest, start=0)


def read_cells(
    section: Section,
    wanted: Mapping[int, str | None],
    source: LogSource,
    times: Collection[int] = (),
) -> pd.DataFrame:
    """The columns by their positions: as numbers where they hold nothing else, or else as text.

    `wanted` has each one's decimal mark: None if any will do, and "" to keep it as text.
    Those of `times` that hold nothing but ISO dates and times are read as such, which is quicker.
    """
    _, table, text, start, _ = section
    dated = [i for i in times if all(_ISO_TIME.fullmatch(str(cell)) for cell in table.cells(i))]
    marks = {position: mark for position, mark in wanted.items() if mark is not None}
    decimal = "," if "," in marks.values() and table.separator != "," else "."
    if text.find(b"#", start) >= 0:
        text = text.replace(_ERROR, _STAND_IN.encode())
    states = {i for i, meaning in table.header.columns.items() if meaning.shape.choices}
    not_measured: dict[Any, list[str]] = {i: [_STAND_IN] for i in {*wanted} - {*marks} - states}
    stream, parts = io.BytesIO(text), {position: list[Any]() for position in wanted}
    stream.seek(start)
    try:
        with pd.read_csv(
            stream,
            sep=r"\s+" if table.separator == " " else table.separator,
            header=None,
            names=range(len(table.header.headings)),
            usecols=sorted(parts),
            index_col=False,
            dtype={position: object for position, mark in marks.items() if mark != decimal},
            na_values=not_measured,
            parse_dates=dated,
            date_format="ISO8601",
            decimal=decimal,
            skipinitialspace=table.separator != "\t",
            quoting=csv.QUOTE_MINIMAL if _is_quoted(text, start, table) else csv.QUOTE_NONE,
            encoding_errors="replace",
            chunksize=_CHUNK_ROWS,
            low_memory=False,
        ) as chunks:
            for chunk in chunks:
                for position, pieces in parts.items():
                    pieces.append(chunk[position])
                source.progress(stream.tell() / len(text))
    except ValueError as error:
        raise source.error("log_unreadable", text=str(error).strip()) from None
    for position in dated:
        kind, *others = {piece.dtype for piece in parts[position]} or {np.dtype(object)}
        if others or kind.kind != "M":
            parts[position] = [read_cells(section, {position: None}, source)[position]]
    # Column by column, so that the pieces and the whole are never both held in full.
    whole = {each: pd.concat(parts.pop(each), ignore_index=True) for each in list(parts)}
    return pd.DataFrame(whole, copy=False)


def _is_quoted(text: bytes, start: int, table: Table) -> bool:
    """Whether the first quotation mark opens a cell. A stray one would swallow the rows below."""
    first = text.find(b'"', start)
    opens = first >= 0 and chr(text[first - 1]) in f"{table.separator} \n"
    return opens and b'"' in text[first + 1 : text.find(b"\n", first)]

"""Which of a table's rows are records, and which cells several of them share."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from seatrial.model.findings import InputError
from seatrial.model.runs import Environment
from seatrial.model.shapes import shapes
from seatrial.model.wording import listed
from seatrial.reading.sizes import MOST_RUNS
from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.error_cells import NO_VALUE, is_error
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.layout import Header, Merged, Row, is_units, text_of
from seatrial.reading.tables.numbers import is_blank, parse_number
from seatrial.reading.tables.sections import is_wordy, sections
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.vocabulary import unit_ending

SUMMARY = re.compile(
    r"(grand )?(totals?|sum|mean|average|avg|(?P<extreme>min|max)(imum)?|std|stdev|mittel(wert)?"
    r"|summe)\b",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+−]?[.,]?\d|.*\d:\d|[a-z]{1,9} ?[\d.,]+°?$", re.IGNORECASE)
_MEAN = re.compile(r"\b(mean|average|avg|ave|mittel(wert)?)\b", re.IGNORECASE)
_DITTO = {'"', "''", "〃", "”", "″", "ditto"}


def _figures(row: Row, header: Header) -> list[int]:
    """The columns of numbers or times in which the row has one.

    Errors count too, beside a figure or a formula that may give one, in a row that has no caption.
    """
    texts = {
        index: row.text(index)
        for index, meaning in header.columns.items()
        if meaning.shape.types != (str,) and not meaning.shape.choices
    }
    figures = [index for index, text in texts.items() if _FIGURE.match(text)]
    if len(figures) == len(texts):
        return figures
    with_errors = [index for index, text in texts.items() if index in figures or is_error(text)]
    is_record = len(with_errors) > 1 and (figures or NO_VALUE in texts.values())
    return with_errors if is_record and not _has_caption(row) else figures


def _has_caption(row: Row) -> bool:
    return not (_FIGURE.match(first := row.texts[0]) or is_error(first))


def _cell_for(name: str, row: Row, header: Header) -> str:
    cells = (row.cell(i) for i, meaning in header.columns.items() if meaning.shape.name == name)
    return next((text_of(cell) for cell in cells if not is_blank(cell)), "")


def _is_number(text: str) -> bool:
    number = parse_number(text, ".")
    return number is not None and (not number[1] or bool(unit_ending(number[1])))


def _is_summary(row: Row, rows: Sequence[Row], header: Header) -> bool:
    """Whether a row sums up others. Min and Max are also names of engine settings."""
    first = row.texts[0]
    label, start = _cell_for("run", row, header), _cell_for("start", row, header)
    if not start and _MEAN.search(label or _cell_for("setting", row, header)):
        return True
    if not (word := SUMMARY.match(first)):
        return False
    if not word["extreme"]:
        return not (start and label) or bool(SUMMARY.match(label))
    if re.fullmatch(r"\W*\d+\w?", first[word.end() :]):
        return False
    others = [other for other in rows if other is not row]
    if any(_cell_for("start", other, header) for other in others):
        # The least or the greatest of the times is that of another row.
        repeated = any(_cell_for("start", other, header) == start for other in others)
        return not start or (repeated and (not label or label == first))
    if label and label != first:
        return False
    return all(
        any(_rounds_to(other.cell(index), row.cell(index)) for other in others)
        for index in _figures(row, header)
    )


def _rounds_to(cell: object, rounded: object) -> bool:
    exact, near = (parse_number(text_of(each), ".") for each in (cell, rounded))
    digits = len(re.sub(r"^[^.,]*[.,]?", "", text_of(rounded)))
    return bool(exact and near and abs(exact[0] - near[0]) <= 0.51 * 10.0**-digits)


def _footer(rows: Sequence[Row], header: Header) -> set[int]:
    """The numbers of the last rows, where they begin with words and fill few of the columns."""
    counts = [len(_figures(row, header)) for row in rows]
    usual = median(sorted(counts)[len(counts) // 2 :] or [0])
    first = len(rows)
    while first > 1 and 2 * counts[first - 1] <= usual:
        row = rows[first - 1]
        timed = re.search(r"\d:\d", _cell_for("start", row, header))
        if timed or _is_number(row.texts[0]) or _cell_for("exclude", row, header):
            break
        first -= 1
    # A row that is half full may be a record with a slip in it, unless it is set apart.
    while first < len(rows) and 2 * counts[first] == usual:
        if rows[first].number > rows[first - 1].number + 1:
            break
        first += 1
    return {row.number for row in rows[first:]}


def _is_remark(row: Row, header: Header) -> bool:
    """Whether a row is a caption, a remark or the headings or units again."""
    if is_wordy(row) and is_units(row.all_texts):
        return True
    texts, figures = row.texts, _figures(row, header)
    is_heading = texts[0] in header.headings[0] + header.headings[-1]
    is_caption = not figures and (len(texts) <= 3 or is_heading)
    is_lone = sum(bool(row.text(index)) for index in header.columns) <= 1
    is_comment = texts[0].startswith(("#", "```")) and len(figures) < 2
    return is_comment or ((is_caption or is_lone) and not parse_number(texts[0], "."))


def too_many_cells(table: Table, row: int, source: Source) -> InputError:
    advice = "; a number with a comma in it needs quotes" * (table.separator == ",")
    return source.error("too_many_cells", f"{table.along} {row}", advice=advice)


def data_rows(table: Table, source: Source) -> list[Row]:
    """The rows, less empty ones, repeated headings, captions and a footer."""
    header, kept, skipped = table.header, list[Row](), list[Row]()
    rows = [row for row in table.rows if not all(map(is_blank, row.cells))]
    # No more rows are compared than a run table can have, to bound the time on a long file.
    footer, compared = _footer(rows, header), rows[:MOST_RUNS]
    for row in rows:
        is_aside = row.number in footer or _is_remark(row, header)
        (skipped if is_aside or _is_summary(row, compared, header) else kept).append(row)
    for number in sections(table, source):
        if kept and 0 < number < kept[-1].number:
            raise source.error("headings_change", f"{table.along} {number}")
    ragged = len({len(row.cells) for row in rows}) > 1
    for row in kept:
        beyond = row.cells[len(header.headings) :]
        if table.separator and (any(beyond) or (beyond and ragged and table.separator == ",")):
            raise too_many_cells(table, row.number, source)
    say_passed_over(skipped, table.along, source)
    lost = [
        row.number
        for row in skipped
        if not _has_caption(row) and any(is_error(row.cell(index)) for index in header.columns)
    ]
    if lost:
        source.add("error_rows_ignored", line=table.along, rows=lost)
    return kept


def say_passed_over(rows: Sequence[Row], along: str, source: Source) -> None:
    if rows:
        first = listed(f'{row.number} ("{row.texts[0][:30]}")' for row in rows[:6])
        more = " and more" if len(rows) > 6 else ""
        source.add("rows_ignored", line=along, rows=[row.number for row in rows], text=first + more)


def with_shared_cells(table: Table, columns: Sequence[Column], source: Source) -> list[Row]:
    """The rows, with what these columns have once for several of them given to each."""
    filled = [[row.cell(i) for i in range(len(table.header.headings))] for row in table.rows]
    for column in columns:
        shared = _shared(table.cells(column.position), column, table.along, source)
        for cells, cell in zip(filled, shared, strict=True):
            cells[column.position] = cell
    return [Row(row.number, cells) for row, cells in zip(table.rows, filled, strict=True)]


def _shared(cells: list[object], column: Column, along: str, source: Source) -> list[object]:
    for index, cell in enumerate(cells[1:], 1):
        is_merged = isinstance(cell, Merged) and (cell.above if along == "row" else cell.left)
        if is_merged or cell in _DITTO:
            cells[index] = cells[index - 1]
    # A dash says that there is no value, so only an empty cell can be a shared one.
    written = [bool(text_of(cell)) for cell in cells]
    if written[:1] != [True] or any(map(all, pairwise([*written, True]))):
        return cells
    is_weather = column.shape.name in shapes(Environment)
    if column.key == "setting" or (is_weather and along == "column"):
        source.add("written_once", column=column.heading)
        for index, is_written in enumerate(written):
            cells[index] = cells[index if is_written else index - 1]
    elif is_weather and sum(written) == 1:
        source.add("first_run_only", column=column.heading, key=column.key)
    return cells

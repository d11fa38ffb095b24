"""Which of a table's rows are records, and which cells several of them share."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import pairwise
from statistics import median

from seatrial.files.sizes import MOST_RUNS
from seatrial.files.tables.finding import Found
from seatrial.files.tables.headings import Meaning
from seatrial.files.tables.layout import Header, Merged, Row, cell_at, text_of
from seatrial.files.tables.numbers import is_blank, parse_number
from seatrial.files.tables.vocabulary import unit_ending
from seatrial.model.problems import Findings, listed, refusal
from seatrial.model.runs import Environment
from seatrial.model.shapes import shapes

SUMMARY = re.compile(
    r"(grand )?(totals?|sum|mean|average|avg|(?P<extreme>min|max)(imum)?|std|stdev|mittel(wert)?"
    r"|summe)\b",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+−]?[.,]?\d|.*\d:\d|[a-z]{1,9} ?[\d.,]+°?$", re.IGNORECASE)


def _texts(row: Row) -> list[str]:
    return [text for text in map(text_of, row.cells) if text]


def _figures(row: Row, header: Header) -> list[int]:
    """The columns of numbers or times in which the row has one."""
    return [
        index
        for index, meaning in header.columns.items()
        if meaning.shape.types != (str,)
        and not meaning.shape.choices
        and _FIGURE.match(text_of(cell_at(row, index)))
    ]


def _cell_for(name: str, row: Row, header: Header) -> str:
    cells = (cell_at(row, i) for i, meaning in header.columns.items() if meaning.shape.name == name)
    return next((text_of(cell) for cell in cells if not is_blank(cell)), "")


def _is_number(text: str) -> bool:
    number = parse_number(text, ".")
    return number is not None and (not number[1] or bool(unit_ending(number[1])))


def _is_summary(row: Row, rows: Sequence[Row], header: Header) -> bool:
    """Whether a row sums up others. Min and Max are also names of engine settings."""
    first = _texts(row)[0]
    word = SUMMARY.match(first)
    if not word:
        return False
    label, start = _cell_for("run", row, header), _cell_for("start", row, header)
    if start and label and not SUMMARY.match(label) and not word["extreme"]:
        return False
    if not word["extreme"]:
        return True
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
        any(_rounds_to(cell_at(other, index), cell_at(row, index)) for other in others)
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
        if timed or _is_number(_texts(row)[0]) or _cell_for("exclude", row, header):
            break
        first -= 1
    # A row that is half full may be a record with a slip in it, unless it is set apart.
    while first < len(rows) and 2 * counts[first] == usual:
        if rows[first].number > rows[first - 1].number + 1:
            break
        first += 1
    return {row.number for row in rows[first:]}


def _is_remark(row: Row, header: Header) -> bool:
    """Whether a row is a caption, a remark or the headings again."""
    texts, figures = _texts(row), _figures(row, header)
    is_caption = not figures and (
        len(texts) <= 3 or texts[0] in header.headings[0] + header.headings[-1]
    )
    is_lone = sum(bool(text_of(cell_at(row, index))) for index in header.columns) <= 1
    return ((is_caption or is_lone) and not parse_number(texts[0], ".")) or (
        texts[0].startswith(("#", "```")) and len(figures) < 2
    )


def data_rows(found: Found, name: str, findings: Findings) -> list[Row]:
    """The rows, less empty ones, repeated headings, captions and a footer."""
    header, kept, skipped = found.header, [], []
    rows = [row for row in found.rows if not all(map(is_blank, row.cells))]
    widths, footer = {len(row.cells) for row in rows}, _footer(rows, header)
    # No more rows are compared than a run table can have, to bound the time on a long file.
    compared = rows[:MOST_RUNS]
    for row in rows:
        if row.number in footer or _is_remark(row, header) or _is_summary(row, compared, header):
            skipped.append(row)
            continue
        beyond = row.cells[len(header.headings) :]
        if found.separator and (
            any(beyond) or (beyond and len(widths) > 1 and found.separator == ",")
        ):
            cause = "the row has more cells than there are headings"
            raise refusal(
                f"{name}, row {row.number}",
                cause
                + ("; a number with a comma in it needs quotes" if found.separator == "," else ""),
            )
        kept.append(row)
    say_passed_over(skipped, found.along, name, findings)
    return kept


def say_passed_over(rows: Sequence[Row], along: str, name: str, findings: Findings) -> None:
    if rows:
        first = [f'{row.number} ("{_texts(row)[0][:30]}")' for row in rows[:6]]
        findings.assume(
            f"{name}: taken for no data, and passed over: {along} "
            f"{listed(first)}{' and more' * (len(rows) > 6)}."
        )


def with_shared_cells(
    rows: Sequence[Row], found: Found, columns: Mapping[int, Meaning], name: str, findings: Findings
) -> list[Row]:
    """The rows, with what is written once for several of them given to each."""
    filled = [[cell_at(row, i) for i in range(len(found.header.headings))] for row in rows]
    for index, meaning in columns.items():
        # The clock carries a date on by itself, past midnight too.
        if {date, datetime} & set(meaning.shape.types):
            continue
        for before, cells in pairwise(filled):
            cell = cells[index]
            if isinstance(cell, Merged) and (cell.above if found.along == "row" else cell.left):
                cells[index] = before[index]
        # A dash says that there is no value, so only an empty cell can be a shared one.
        written = [bool(text_of(cells[index])) for cells in filled]
        once_a_group = written[:1] == [True] and not any(map(all, pairwise([*written, True])))
        is_weather = meaning.shape.name in shapes(Environment)
        heading = found.header.headings[index]
        if once_a_group and (
            meaning.shape.name == "setting" or (is_weather and found.along == "column")
        ):
            for before, cells in pairwise(filled):
                cells[index] = cells[index] if text_of(cells[index]) else before[index]
            findings.warn(
                f'{name}: "{heading}" is written once for several runs, and is taken to hold '
                "until the next value; put a dash where it does not."
            )
        elif once_a_group and is_weather and sum(written) == 1:
            findings.warn(
                f'{name}: "{heading}" is given for the first run only, and is not used for the '
                f"others; if it holds for all, give {meaning.name} under [environment]."
            )
    return [Row(row.number, cells) for row, cells in zip(rows, filled, strict=True)]

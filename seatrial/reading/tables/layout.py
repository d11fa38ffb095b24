"""Finding the table in a sheet or a text: its separator, its headings and where its rows begin."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from seatrial.model.findings import input_error
from seatrial.model.record import Record
from seatrial.reading.sizes import MOST_COLUMNS
from seatrial.reading.tables.headings import Meaning, meaning_of, meanings
from seatrial.reading.tables.numbers import split_number
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.vocabulary import unit_ending

# The headings must be within this many rows of the top.
HEAD = 60
_NO_UNIT = "-–[]() "


class Row(NamedTuple):
    """The cells of one row, and its number in the file."""

    number: int
    cells: Sequence[object]

    def cell(self, index: int) -> object:
        return self.cells[index] if index < len(self.cells) else ""

    def text(self, index: int) -> str:
        return text_of(self.cell(index))

    @property
    def all_texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]

    @property
    def texts(self) -> list[str]:
        """Those of the cells that are not empty."""
        return [text for text in self.all_texts if text]


class Merged(str):
    """An empty cell that a merged one covers, from the cell `above` it or to its `left`."""

    above = False
    left = False


class Header(NamedTuple):
    """`first` is the index of the first row below the headings and their units."""

    headings: list[str]
    columns: dict[int, Meaning]
    first: int

    @property
    def score(self) -> float:
        by_quantity = {meaning.shape.name: meaning for meaning in self.columns.values()}
        return sum(0.5 + 0.5 * each.sure + 0.1 * each.unit_given for each in by_quantity.values())


def text_of(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else " ".join(str(cell).split())


def split_text(text: str, separator: str, name: str, most: int | None = None) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    rows, number = [], 1
    try:
        for cells in islice(reader, most):
            if len(cells) > MOST_COLUMNS:
                raise input_error("too_many_columns", f"{name}, row {number}", limit=MOST_COLUMNS)
            rows.append(Row(number, [cell.strip() for cell in cells]))
            number = reader.line_num + 1
    except csv.Error:
        raise input_error("open_quote", f"{name}, row {number}") from None
    return rows


def transposed(rows: Sequence[Row]) -> list[Row]:
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    return [Row(number, list(cells)) for number, cells in enumerate(columns, 1)]


def is_units(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip(_NO_UNIT)]
    known = [cell for cell in filled if unit_ending(cell) or re.search("(?i)utc|hh|yy", cell)]
    if not known:
        return False
    others = [cell for cell in filled if cell not in known]
    numbers = [cell for cell in others if split_number(cell) or re.search(r"\d:\d", cell)]
    # A form's title or footer, such as a hull number, may stand in line with the units.
    places = [place for place, cell in enumerate(filled) if cell in known]
    among = filled[places[0] : places[-1] + 1]
    if numbers and len(known) >= 3 and not any(re.search(r"\d\d:\d", cell) for cell in known):
        return not set(numbers) & set(among) and len(known) > len(numbers)
    return not numbers and 2 * len(known) >= len(filled)


def with_units(headings: Sequence[str], units: Sequence[str]) -> list[str]:
    return [
        f"{heading} [{unit.strip('[]() ')}]" if heading and unit.strip(_NO_UNIT) else heading
        for heading, unit in zip_longest(headings, units[: len(headings)], fillvalue="")
    ]


def find_header(rows: Sequence[Row], source: Source) -> Header:
    """The row near the top that names the most columns, with a row of groups or units beside it."""
    best, record = Header([], {}, 0), source.record
    texts = [row.all_texts for row in rows[: HEAD + 1]]
    for index, headings in enumerate(texts[:HEAD]):
        filled = [cell for cell in headings if cell]
        if not filled or sum(cell[0] in "0123456789+-" for cell in filled) > 0.6 * len(filled):
            continue
        first = index + 1
        if first < len(texts) and is_units(texts[first]):
            headings, first = with_units(headings, texts[first]), first + 1
        options = [headings]
        if index and any(texts[index - 1]):
            options.append(_with_groups(texts[index - 1], headings, record))
        for option in options:
            header = Header(option, meanings(option, record, source.options.columns), first)
            best = header if header.score > best.score else best
    return best


def _with_groups(above: Sequence[str], headings: Sequence[str], record: type[Record]) -> list[str]:
    """Headings joined to the merged cells above them, where that gives them a surer meaning."""
    joined, group = [], ""
    for over, heading in zip_longest(above, headings, fillvalue=""):
        group = over or group
        both = f"{group if heading else over} {heading}".strip()
        meaning = meaning_of(both, record)
        surer = meaning and (meaning.sure or not meaning_of(heading, record))
        joined.append(both if surer else heading)
    return joined


def find_separator(text: str, source: Source) -> str:
    """The separator with which the top of the text names the most columns, across or down."""
    top = text[:200_000]
    present = [separator for separator in ",;\t|" if separator in top]
    if len(present) == 1 and top.count(present[0]) >= top.count("\n") / 2:
        return present[0]
    lines = top.replace('"', "").split("\n")[: HEAD + 1]

    def merit(separator: str) -> tuple[float, int]:
        rows = [Row(0, line.split(separator)[:MOST_COLUMNS]) for line in lines]
        turned = transposed(rows)[:4]
        score = max(
            find_header(each, source).score for each in (rows, turned if turned[1:] else [])
        )
        # Headings have spaces in them, so a space must do clearly better.
        return (score - 0.3, 0) if separator == " " else (score, len(rows[0].cells))

    return max([*present, " "], key=merit)

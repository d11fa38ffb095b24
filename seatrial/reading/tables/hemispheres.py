"""A latitude or longitude whose hemisphere, and perhaps its minutes, have columns of their own."""

import re
from typing import NamedTuple

import numpy as np

from seatrial.physics.base import Array, as_array
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.layout import Row, text_of
from seatrial.reading.tables.numbers import is_blank, parse_number, split_number

_WORDS = {
    "latitude": {"n": 1, "north": 1, "s": -1, "south": -1},
    "longitude": {"e": 1, "east": 1, "w": -1, "west": -1},
}
_HEADING = {
    "latitude": re.compile(r"lat|hemi|(?<![a-z])(n\W?s|s\W?n|north\W*south)(?![a-z])"),
    "longitude": re.compile(r"lon|hemi|(?<![a-z])(e\W?w|w\W?e|east\W*west)(?![a-z])"),
}
_ONLY_HEADING = {
    "latitude": re.compile(r"(lat\w*\W*)?(n[/_ -]?s)\W*|lat\w*\W*hemi\w*"),
    "longitude": re.compile(r"(lon\w*\W*)?(e[/_ -]?w)\W*|lon\w*\W*hemi\w*"),
}
_MINUTES = re.compile(r"[0-5]?\d([.,]\d+)?['′]?")
_SAMPLED_ROWS = 300
_MOST_DEGREES = {"latitude": 90, "longitude": 360}


def unpacked(numbers: Array) -> Array:
    """The size in degrees of ddmm.mmmm; infinite where the minutes are 60 or more."""
    with np.errstate(invalid="ignore"):
        degrees, minutes = np.divmod(np.abs(numbers), 100)
    return np.where((minutes >= 60) | np.isinf(numbers), np.inf, degrees + minutes / 60)


def has_packed_minutes(numbers: Array, quantity: str) -> bool:
    """Whether a position's numbers are too large for degrees, and fit ddmm.mmmm."""
    if quantity not in _MOST_DEGREES:
        return False
    # A receiver writes zeros until it has a fix.
    numbers, most = numbers[np.abs(numbers) > 0], _MOST_DEGREES[quantity]
    fits = (np.abs(numbers) > most) & (unpacked(numbers) <= most)
    return bool(2 * fits.sum() > len(numbers))


class Parted(NamedTuple):
    """The columns of one `quantity`: its degrees, any minutes and seconds, and its hemisphere.

    If it is `packed`, one number holds the degrees and the minutes, as ddmm.mmmm.
    """

    quantity: str
    columns: tuple[int, ...]
    packed: bool = False

    def sign(self, hemisphere: object) -> int:
        """1 or -1, or 0 for a cell that names no hemisphere."""
        return _WORDS[self.quantity].get(text_of(hemisphere).lower(), 0)

    def joined(self, *cells: object) -> object:
        """The cells as one, such as "34 30.5 S". It is no number if they leave the sign open."""
        *numbers, side = ("" if is_blank(cell) else text_of(cell) for cell in cells)
        if not numbers[0] or numbers[0][-1].upper() == side[:1].upper():
            return numbers[0]
        sign = self.sign(side)
        text = " ".join(filter(None, numbers)).removeprefix("+")
        if sign < 0:
            text = text.lstrip("-−")
        number = parse_number(text, ".") if len(numbers) == 1 else None
        if sign and number and not number[1] and text[0] not in "-−":
            if not self.packed:
                return "-" * (sign < 0) + text
            degrees = float(unpacked(as_array(number[0])))
            return sign * degrees if np.isfinite(degrees) else f"{text} (minutes over 59)"
        return f"{text} {side[0] if sign else side or '(no hemisphere)'}"


def parted_positions(table: Table) -> list[Parted]:
    """The latitude and longitude, where a column of N and S or of E and W belongs to them."""
    headings, columns, _ = table.header
    sample = table._replace(rows=table.rows[:_SAMPLED_ROWS])
    own = {m.shape.attribute: i for i, m in reversed(columns.items())}
    own = {quantity: own[quantity] for quantity in _WORDS if quantity in own}
    if not own:
        return []
    free = {
        index: [text_of(cell).lower() for cell in sample.cells(index) if not is_blank(cell)]
        for index in range(len(headings))
        # "Lat", "Lat" may head the degrees and the hemisphere.
        if index not in own.values()
        and (index not in columns or columns[index].shape.attribute in own)
    }

    def holds_sides(index: int, quantity: str) -> bool:
        cells = free.get(index, [])
        return 2 * sum(cell in _WORDS[quantity] for cell in cells) > len(cells)

    # Under another heading, N and S may be the directions of the runs.
    both_follow = len(own) == 2 and all(holds_sides(i + 1, each) for each, i in own.items())
    found = []
    for quantity, first in own.items():
        last = first
        while last < first + 2 and (cells := free.get(last + 1)):
            is_named = re.search("(?i)^$|min|sec|['′\"″]|lat|lon", headings[last + 1])
            if not is_named or not all(map(_MINUTES.fullmatch, cells)):
                break
            last += 1
        is_whole = not any(re.search(r"[.,]\d*[1-9]", row.text(first)) for row in sample.rows)
        is_signed = any(re.search("(?i)^[-−]|^[nsew]|[nsew]$", r.text(first)) for r in sample.rows)
        for index in sorted(free, key=lambda index: (index != last + 1, abs(index - first))):
            heading, is_beside = headings[index].lower(), index in (first - 1, last + 1)
            belongs = _HEADING[quantity].search(heading) or (is_beside and not heading)
            holds = (belongs or both_follow) and holds_sides(index, quantity)
            # An empty column leaves the sign open, unless the numbers have it.
            is_due = not is_signed and _ONLY_HEADING[quantity].fullmatch(heading)
            if holds or (is_due and not any(map(split_number, free[index]))):
                numbers = range(first, (last if is_whole else first) + 1)
                found.append(Parted(quantity, (*numbers, index)))
                break
    # A longitude of 111.99 may be degrees, so the latitude beside it settles the form of both.
    whole = [each for each in found if len(each.columns) == 2]
    if any(has_packed_minutes(_numbers(sample, each.columns[0]), each.quantity) for each in whole):
        return [each._replace(packed=each in whole) for each in found]
    return found


def _numbers(table: Table, index: int) -> Array:
    parsed = (parse_number(row.text(index), ".") for row in table.rows)
    return as_array([each[0] for each in parsed if each])


def without_parts(table: Table) -> Table:
    """The table with no headings over the columns that only complete a position."""
    parts = {index for each in parted_positions(table) for index in each.columns[1:]}
    headings = ["" if i in parts else text for i, text in enumerate(table.header.headings)]
    columns = {i: meaning for i, meaning in table.header.columns.items() if i not in parts}
    return table._replace(header=table.header._replace(headings=headings, columns=columns))


def with_hemispheres(table: Table) -> Table:
    """The table with each latitude and longitude in one cell."""
    rows, parted = [], parted_positions(table)
    for row in table.rows if parted else ():
        cells = dict(enumerate(row.cells))
        for each in parted:
            joined = each.joined(*map(row.cell, each.columns))
            cells |= dict.fromkeys(each.columns, "") | {each.columns[0]: joined}
        rows.append(Row(row.number, [cells.get(i, "") for i in range(max(cells) + 1)]))
    return without_parts(table)._replace(rows=rows) if parted else table

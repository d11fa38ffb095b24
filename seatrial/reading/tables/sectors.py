"""The labels of a wind table: sectors of direction, and classes of speed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from seatrial.reading.tables.cells import number_in
from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.numbers import parse_number
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.vocabulary import in_unit
from seatrial.reading.times import BadValueError

CALM = re.compile(r"calms?|calme|calma|(wind)?stille", re.IGNORECASE)
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_DEGREES = re.compile(r"a?(-?\d{1,3}(?:[.,]\d+)?) ?(?:°|_?deg)?", re.IGNORECASE)
# Dutch and the Nordic languages. O is east in German and Dutch, but west in French and Spanish.
_LETTERS = str.maketrans("zøöv", "seew")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TO = r"\s*(?:-|–|—|\.\.+|to|bis)\s*<?\s*"
_SECTOR = re.compile(rf"{_NUMBER}°?{_TO}{_NUMBER} ?(?:°|deg)?")
_CLASS = re.compile(
    rf"(?:(?P<under><=?|≤|under|below|up to)|(?P<over>>=?|≥|over|above))?\s*{_NUMBER}"
    rf"(?:{_TO}{_NUMBER})?\s*(?P<plus>\+)?\s*(?P<unit>[a-z/ ]*)"
)


def _point(heading: str, o_is: str) -> str:
    return heading.lower().translate(_LETTERS).replace("o", o_is)


def is_direction(heading: str) -> bool:
    return _point(heading, "e") in _COMPASS or bool(_DEGREES.fullmatch(heading))


def sector_degrees(headings: Sequence[str], source: Source) -> list[float]:
    """The direction of each sector. What O stands for is told by the side that is spelt out."""
    letters = {letter for text in headings if text.isalpha() for letter in _point(text, "o")}
    if "o" in letters and ("e" in letters) == ("w" in letters):
        raise source.error("east_or_west")
    o_is = "w" if "e" in letters else "e"
    return [
        float(found[1].replace(",", "."))
        if (found := _DEGREES.fullmatch(heading))
        else _COMPASS[_point(heading, o_is)]
        for heading in headings
    ]


def _sector(text: str) -> tuple[float, float] | None:
    """The middle and the width of a sector such as "345-15", in degrees."""
    found = _SECTOR.fullmatch(text)
    if not found:
        return None
    start, end = (float(each.replace(",", ".")) for each in found.groups())
    width = (end - start) % 360
    return ((start + width / 2) % 360, width) if max(start, end) <= 360 and width <= 90 else None


def sector_middles(texts: Sequence[str]) -> dict[str, str]:
    """The middle of each range, if they go round the compass, as classes of speed never do."""
    sectors = {text: sector for text in texts if (sector := _sector(text))}
    # In whole degrees, as in 0-29 and 30-59, each is one short.
    if not 360 - len(sectors) <= round(sum(width for _, width in sectors.values())) <= 360:
        return {}
    return {text: f"{middle:g}°" for text, (middle, _) in sectors.items()}


class SpeedClass(NamedTuple):
    """`high` is None for an open class, and `key` ends in its unit, if it names one."""

    low: float
    high: float | None
    key: str | None

    def middle(self) -> float:
        if self.high is None:
            raise BadValueError("open_class", low=self.low, high=self.low + 4)
        return (self.low + self.high) / 2


def speed_class(text: str, decimal: str = ".") -> SpeedClass | None:
    """A class such as "4-8 kn", "<4", "Calm" or "6"."""
    if CALM.match(text):
        return SpeedClass(0.0, 0.0, None)
    if (plain := parse_number(text, decimal)) and text[0].isdigit() and not plain[1]:
        return SpeedClass(plain[0], plain[0], None)
    found = _CLASS.fullmatch(text.lower())
    key = in_unit("wind_ms", found["unit"]) if found else None
    if not found or (found["unit"] and not key):
        return None
    low, high = (parse_number(end, decimal) for end in (found[3], found[4] or found[3]))
    if not low or not high or high[0] < low[0]:
        return None
    is_open = found["over"] or found["plus"]
    return SpeedClass(0.0 if found["under"] else low[0], None if is_open else high[0], key)


def number_or_label(source: Source, text: str, column: Column) -> tuple[str, float] | None:
    """A cell of a table with a row for each wind, which may have the labels of a matrix."""
    if (number := number_in(text, column)) or column.key == "probability":
        return number
    if column.shape.attribute == "wind":
        if speeds := speed_class(text, column.decimal):
            source.add("class_middles")
            return speeds.key or column.key, speeds.middle()
    elif sector := _sector(text):
        source.add("sector_middles")
        return column.shape.name, sector[0]
    elif text.lower() in _COMPASS and column.shape.attribute == "wind_from":
        return column.shape.name, _COMPASS[text.lower()]
    return None

"""The labels of a wind matrix: sectors of direction, and classes of speed."""

import re
from collections.abc import Sequence

from seatrial.files.tables.numbers import parse_number
from seatrial.files.tables.vocabulary import unit_ending
from seatrial.model import units
from seatrial.model.problems import refusal

CALM = re.compile(r"calms?|calme|calma|(wind)?stille", re.IGNORECASE)
_COMPASS = [
    "n",
    "nne",
    "ne",
    "ene",
    "e",
    "ese",
    "se",
    "sse",
    "s",
    "ssw",
    "sw",
    "wsw",
    "w",
    "wnw",
    "nw",
    "nnw",
]
_DEGREES = re.compile(r"a?(-?\d{1,3}(?:[.,]\d+)?) ?(?:°|_?deg)?", re.IGNORECASE)
# Dutch and the Nordic languages. O is east in German and Dutch, but west in French and Spanish.
_LETTERS = str.maketrans("zøöv", "seew")
_SPEED = r"(\d+(?:[.,]\d+)?)"
_CLASS = re.compile(
    rf"(?:(?P<under><=?|≤|under|below|up to)|(?P<over>>=?|≥|over|above))?\s*{_SPEED}"
    rf"(?:\s*(?:-|–|—|\.\.+|to|bis)\s*<?\s*{_SPEED})?\s*(?P<plus>\+)?\s*(?P<unit>[a-z/ ]*)"
)


def _point(heading: str, o_is: str) -> str:
    return heading.lower().translate(_LETTERS).replace("o", o_is)


def is_direction(heading: str) -> bool:
    return _point(heading, "e") in _COMPASS or bool(_DEGREES.fullmatch(heading))


def sector_degrees(headings: Sequence[str], name: str) -> list[float]:
    """The direction of each sector. What O stands for is told by the side that is spelt out."""
    letters = {letter for text in headings if text.isalpha() for letter in _point(text, "o")}
    if "o" in letters and ("e" in letters) == ("w" in letters):
        raise refusal(name, "O could be east or west; head the sectors with E and W, or in degrees")
    o_is = "w" if "e" in letters else "e"
    return [
        float(found[1].replace(",", "."))
        if (found := _DEGREES.fullmatch(heading))
        else 22.5 * _COMPASS.index(_point(heading, o_is))
        for heading in headings
    ]


def speed_class(text: str, decimal: str) -> tuple[float, float | None, str | None] | None:
    """The lower and upper end of a class such as "4-8 kn", "<4" or "6", and its unit, if any."""
    if CALM.match(text):
        return 0.0, 0.0, None
    found = _CLASS.fullmatch(text.lower())
    ending = unit_ending(found["unit"]) if found else None
    if not found or (found["unit"] and not (ending and units.UNITS[ending].dimension == "speed")):
        return None
    low, high = (parse_number(end, decimal) for end in (found[3], found[4] or found[3]))
    if not low or not high or high[0] < low[0]:
        return None
    return (
        0.0 if found["under"] else low[0],
        None if found["over"] or found["plus"] else high[0],
        ending,
    )

"""The typeface that ships with the program, for pages and figures alike."""

import base64
from functools import cache
from pathlib import Path

from matplotlib.ft2font import FT2Font, LoadFlags

from seatrial.resources import shipped

FAMILY = "Source Sans 3"
WEIGHTS = {400: "Regular", 600: "Semibold"}


def font_file(weight: int) -> Path:
    return shipped("templates") / "fonts" / f"SourceSans3-{WEIGHTS[weight]}.ttf"


@cache
def font_url(weight: int) -> str:
    """The whole font as a URL, so that a page needs no other file."""
    return "data:font/ttf;base64," + base64.b64encode(font_file(weight).read_bytes()).decode()


def glyph(letter: str, weight: int) -> int:
    """A letter's number in the font, or 0 if the typeface lacks it."""
    return FT2Font(str(font_file(weight))).get_char_index(ord(letter))


@cache
def advance(letter: str, weight: int = 400) -> float:
    """A letter's width as a share of the type's size, or 0 if the typeface lacks it."""
    font = FT2Font(str(font_file(weight)))
    font.set_size(100, 72)
    index = font.get_char_index(ord(letter))
    return index and font.load_glyph(index, LoadFlags.NO_HINTING).linearHoriAdvance / 2**16 / 100

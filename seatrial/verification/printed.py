"""What is drawn on a PDF's pages: each letter with its place, and what lies on top of it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

_WHITE_OR_BLACK = {(0,), (1,), (0, 0, 0), (1, 1, 1), (0, 0, 0, 0), (0, 0, 0, 1)}
# Printing reorders and reshapes the scripts from Hebrew to Khmer, so they cannot be read back.
SHAPED = re.compile("[\u0590-\u109f\u1780-\u17ff\ufb1d-\ufdff\ufe70-\ufefc]")
# Direction marks, joiners, combining marks and the hyphen of a line break.
_UNSEEN = re.compile("[\\s\u00ad\u0300-\u036f\u200b-\u2010\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f]")


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def hides(self, other: "Box") -> bool:
        """Whether it lies over more than a quarter of the other."""
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.top, other.top) - max(self.bottom, other.bottom)
        area = (other.right - other.left) * (other.top - other.bottom)
        return width > 0 and height > 0 and width * height > area / 4


class Letter(NamedTuple):
    """`line` counts the lines in the order of drawing. `level` is false where it is turned."""

    text: str
    box: Box
    line: int
    starts_word: bool
    level: bool


class Patch(NamedTuple):
    """A picture, or a white or black box, that is drawn after so many letters."""

    box: Box
    after: int


class Drawn(NamedTuple):
    letters: list[Letter]
    patches: list[Patch]


def plain(text: str) -> str:
    """The text without what fonts, styles and line breaks can change."""
    return _UNSEEN.sub("", unicodedata.normalize("NFKD", text).casefold())


def words(letters: Iterable[Letter]) -> str:
    return "".join(" " * each.starts_word + each.text for each in letters).strip()


def lines(letters: Iterable[Letter]) -> list[list[Letter]]:
    return [list(line) for _, line in groupby(letters, lambda each: each.line)]


def drawn_pages(path: Path) -> Iterator[Drawn]:
    from pdfminer.converter import PDFPageAggregator
    from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
    from pdfminer.pdfpage import PDFPage

    resources = PDFResourceManager()
    device = PDFPageAggregator(resources)
    with path.open("rb") as file:
        for page in PDFPage.get_pages(file):
            # Annotations are placed on the page as it is stored, before any turn or shift.
            page.rotate, page.mediabox = 0, (0, 0, *page.mediabox[2:])
            PDFPageInterpreter(resources, device).process_page(page)
            drawn = Drawn([], [])
            _gather(device.get_result(), drawn, True)
            yield drawn


def _gather(items: Iterable[Any], drawn: Drawn, spaced: bool) -> None:
    from pdfminer.layout import LTChar, LTFigure, LTImage, LTRect

    for item in items:
        if isinstance(item, LTChar):
            if not item.get_text().isspace():
                drawn.letters.append(_letter(item, drawn.letters, spaced))
            spaced = item.get_text().isspace()
        elif isinstance(item, LTFigure):
            _gather(item, drawn, True)
        elif isinstance(item, LTImage) or (isinstance(item, LTRect) and _is_blank(item)):
            drawn.patches.append(Patch(Box(*item.bbox), len(drawn.letters)))


def _is_blank(shape: Any) -> bool:
    colour = shape.non_stroking_color
    colour = tuple(colour) if isinstance(colour, list | tuple) else (colour,)
    # A border is filled by the even-odd rule, which leaves its inside free.
    return bool(shape.fill and not shape.evenodd and colour in _WHITE_OR_BLACK)


def _letter(item: Any, before: list[Letter], spaced: bool) -> Letter:
    box, line, level = Box(*item.bbox), 0, abs(item.matrix[1]) < 0.01 * abs(item.matrix[0])
    if before:
        last = before[-1]
        size = max(box.top - box.bottom, last.box.top - last.box.bottom)
        apart = abs(box.bottom - last.box.bottom) > 0.8 * size or box.left < last.box.left - size
        line = last.line + (level != last.level or (level and apart))
        spaced |= line != last.line or (level and box.left - last.box.right > 0.15 * size)
    return Letter(item.get_text(), box, line, spaced, level)

"""Comments, stamps and signatures on a page, and whether one can see through them."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from seatrial.verification.printed import Box

_HIDDEN = 2
_LINES = {"/Link", "/Underline", "/Squiggly", "/Square", "/Circle", "/Polygon"}
# The operators that draw text, and those that fill an area or draw a picture.
_WRITES = re.compile(rb"(?<![\w/])BT\b")
_FILLS = re.compile(rb"(?<![\w/])(?:[fFbB]\*?|Do|BI|sh)(?!\S)")
_WIDEST_LINE = 4


class Annotation(NamedTuple):
    is_signature: bool
    box: Box
    opaque: bool


def annotations(page: Any) -> Iterator[Annotation]:
    """Those of a page of pypdf. The report's own links are none."""
    for reference in _entry(page, "/Annots") or ():
        each = reference.get_object()
        if not isinstance(each, dict) or "/Rect" not in each:
            continue
        kind, shown = _entry(each, "/Subtype"), not int(_entry(each, "/F") or 0) & _HIDDEN
        opaque = shown and not _is_clear(each, kind)
        if kind == "/Popup" or (kind == "/Link" and not opaque):
            continue
        x0, y0, x1, y1 = (float(value.get_object()) for value in each["/Rect"])
        field = _entry(each, "/FT") or _entry(_entry(each, "/Parent"), "/FT")
        box = Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
        yield Annotation(field == "/Sig", box, opaque)


def _entry(table: Any, key: str) -> Any:
    return table[key] if isinstance(table, dict) and key in table else None


def _is_clear(annotation: Any, kind: str) -> bool:
    """A light highlight, an underline or an empty frame leaves the text to be read."""
    look = _entry(_entry(annotation, "/AP"), "/N")
    drawing = look.get_data() if hasattr(look, "get_data") else b""
    if _WRITES.search(drawing):
        return False
    if kind == "/Highlight":
        return max(map(float, _entry(annotation, "/C") or [1])) > 0.5
    width = float(_entry(_entry(annotation, "/BS"), "/W") or 0)
    filled = _entry(annotation, "/IC") or _FILLS.search(drawing)
    return kind in _LINES and not filled and width <= _WIDEST_LINE

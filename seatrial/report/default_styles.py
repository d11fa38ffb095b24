"""WeasyPrint's default styles, without those that a page has no use for.

They give every element a list marker and five marks of footnotes and notes, each with a style of
its own. In a long report these take half of the memory.
"""

import copy
import re
from types import SimpleNamespace
from typing import Any

_MARKS = {"marker", "footnote-call", "footnote-marker", "note-call", "note-marker", "note-callback"}
# A company's own template may ask for the marks, itself or in a sheet that it brings in.
_ASKS_FOR_MARKS = re.compile(r"footnote|note\(|list-item|@import|<link", re.IGNORECASE)


def spare_unused_marks(source: Any, html: str) -> None:
    """`source` is the `weasyprint.HTML` of this text."""
    # WeasyPrint has no public way to do this. Without the method, it is only slower.
    usual = getattr(source, "_ua_stylesheets", None)
    if usual and not _ASKS_FOR_MARKS.search(html):
        source._ua_stylesheets = lambda *options: [_lean(sheet) for sheet in usual(*options)]


def _lean(sheet: Any) -> Any:
    def match(element: Any) -> Any:
        rules = sheet.matcher.match(element)
        if element.local_name == "li":
            return rules
        # A rule is its specificity, its order, its pseudo-element and its declarations.
        return [rule for rule in rules if rule[2] not in _MARKS]

    lean = copy.copy(sheet)
    lean.matcher = SimpleNamespace(match=match)
    return lean

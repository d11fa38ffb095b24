"""Keeping right-to-left names from turning round the words and numbers beside them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import escape

# Hebrew, Arabic and the other right-to-left scripts, and the right-to-left mark.
_LETTER = (
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
# No possessive repeats: Python 3.11.2 matches them wrongly.
_PHRASE = rf"{_LETTER}(?:(?:[ 0-9.,/\u200c\u200d-]|&#3[49];)*{_LETTER})*"
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")
_MIRRORED = str.maketrans("()[]", ")(][")
# The closing left-to-right mark holds where a line breaks inside the name.
_ISOLATED = "\u2068\\g<0>\u2069\u200e"


def _names(value: Any) -> Iterator[str]:
    if isinstance(value, str) and re.search(_LETTER, value):
        yield str(escape(value))
    elif isinstance(value, Mapping | list | tuple):
        for each in value.items() if isinstance(value, Mapping) else value:
            yield from _names(each)


def isolated(html: str, inputs: Any = ()) -> str:
    """The HTML with each right-to-left text isolated.

    A text of `inputs` is isolated whole, with its own numbers and Latin letters.
    """
    html = _OVERRIDES.sub(" ", html)
    if not re.search(_LETTER, html):
        return html
    names = sorted(set(_names(inputs)), key=len, reverse=True)
    whole = [f"{re.escape(name)}(?! ?{_LETTER})" for name in names]
    pattern = re.compile("|".join([*whole, _PHRASE]))
    parts = re.split(r"(<head>.*?</head>|<[^<>]*>)", html, flags=re.S)
    return "".join(part if n % 2 else pattern.sub(_ISOLATED, part) for n, part in enumerate(parts))


def left_to_right_inside_names(html: str, pattern: re.Pattern[str]) -> str:
    """The HTML in which what matches keeps its order and its brackets in a right-to-left name."""

    def kept(found: re.Match[str]) -> str:
        # The joiners keep a line from breaking at a plus sign.
        return "\u2066" + found[0].replace("+", "\u2060+\u2060") + "\u2069"

    return re.sub("\u2068[^\u2069<]*", lambda name: pattern.sub(kept, name[0]), html)


def figures_in_drawing_order(html: str) -> str:
    """For WeasyPrint, which sets a figure's letters one by one from the left."""

    def turned(name: re.Match[str]) -> str:
        pieces = re.findall(r"&#?\w+;|[\dA-Za-z]+(?:[ .,:-][\dA-Za-z]+)*|.", name[1])
        return "".join(reversed(pieces)).translate(_MIRRORED)

    parts = re.split(r"(<svg.*?</svg>)", html, flags=re.S)
    parts[1::2] = [re.sub("\u2068(.*?)\u2069\u200e", turned, part) for part in parts[1::2]]
    return "".join(parts)

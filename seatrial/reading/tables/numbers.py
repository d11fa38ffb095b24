"""Numbers as people write them: decimal commas, thousands separators, and units beside them."""

import re
import unicodedata
from collections.abc import Iterable

_BLANK = {"", "-", "–", "—", "--", "n/a", "n.a.", "na"}
_WRITTEN = re.compile(r"([+-]?[\d.,]*\d[.,]?)((?:e[+-]?\d+)?)\s*([^\d.,\s][^,]*)?", re.IGNORECASE)
_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
# Most cells: with a point that cannot stand between thousands, or with no mark.
_PLAIN = re.compile(r"-?\d+(\.(?!\d{3}$)\d+)?", re.ASCII)
_OTHER = {".": ",", ",": "."}


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in _BLANK)


def split_number(text: str) -> tuple[str, str, str] | None:
    """A cell's digits with their marks, its exponent, and what follows, such as a unit."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    found = _WRITTEN.fullmatch(_GAP.sub("", text.strip()))
    return (found[1], found[2], (found[3] or "").strip()) if found else None


def _reading(digits: str, decimal: str) -> str | None:
    """The digits with a plain point, if they can be read with this decimal mark."""
    whole, _, fraction = digits.partition(decimal)
    thousands = _OTHER[decimal]
    if (
        "." in fraction
        or "," in fraction
        or (thousands in whole and not _GROUPED[thousands].fullmatch(whole))
    ):
        return None
    return f"{whole.replace(thousands, '')}.{fraction}"


def decimal_evidence(cells: Iterable[object]) -> tuple[set[str], str | None]:
    """The decimal marks that some of the cells can only have, and a cell that could have either."""
    marks, doubtful = set[str](), None
    for cell in cells:
        if isinstance(cell, str) and (plain := _PLAIN.fullmatch(cell)):
            marks.update("." if plain[1] else "")
            continue
        parts = split_number(cell) if isinstance(cell, str) else None
        if parts and re.search("[.,]", parts[0]):
            fitting = [mark for mark in ".," if _reading(parts[0], mark)]
            if len(fitting) == 1 or (fitting and parts[1]):
                marks.add(fitting[0] if len(fitting) == 1 else "," if "," in parts[0] else ".")
            elif fitting and (doubtful is None or ("," in parts[0] and "," not in doubtful)):
                doubtful = str(cell)
    return marks, doubtful


def parse_number(text: str, decimal: str) -> tuple[float, str] | None:
    """The number and what follows it. `decimal` settles only what could be read either way."""
    if _PLAIN.fullmatch(text):
        return float(text), ""
    parts = split_number(text)
    digits = parts and (_reading(parts[0], decimal) or _reading(parts[0], _OTHER[decimal]))
    return (float(digits + parts[1]), parts[2]) if parts and digits else None

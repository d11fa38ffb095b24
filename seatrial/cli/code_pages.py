"""Printing on a console, or into a file, whose code page lacks some of the letters."""

import codecs
import sys
import unicodedata

_HANDLER = "seatrial-stand-in"
# A sign must not be lost: "?0.3 kn" could be read as a gain.
_STAND_INS = {
    "−": "-", "–": "-", "—": "-", "‑": "-", "±": "+/-", "×": "x", "·": "*", "≤": "<=", "≥": ">=",
    "≈": "~", "→": "->", "°": " deg", "²": "^2", "³": "^3", "√": "sqrt", "‘": "'", "’": "'",
    "“": '"', "”": '"', "†": "+", "‡": "++", "µ": "u", "Ø": "O", "ø": "o", "Æ": "AE", "æ": "ae",
    "ß": "ss", "Ł": "L", "ł": "l", "ı": "i",
}  # fmt: skip


def _stand_in(letter: str) -> str:
    if letter in _STAND_INS:
        return _STAND_INS[letter]
    name = unicodedata.name(letter, "").split()
    if name[:1] == ["GREEK"] and name[2:-1] == ["LETTER"]:
        return name[-1].lower() if name[1] == "SMALL" else name[-1].capitalize()
    return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def _instead(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def use_stand_ins() -> None:
    """From now on, a letter that the output lacks is spelt in ASCII, and stops no command."""
    codecs.register_error(_HANDLER, _instead)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)

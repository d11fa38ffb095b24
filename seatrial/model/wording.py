"""Words for people: the messages of `seatrial/messages`, and the parts that they are made of.

Code never branches on what is made here.
"""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import Any, NamedTuple

from seatrial.resources import shipped

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


class Message(NamedTuple):
    """`level` is "error", "critical", "warning" or "note"."""

    level: str
    text: str


@cache
def messages() -> dict[str, Message]:
    """Every message, by its code."""
    return {
        code: Message(level, text)
        for file in sorted(shipped("messages").glob("*.toml"))
        for level, texts in tomllib.loads(file.read_text("utf-8")).items()
        for code, text in texts.items()
    }


def worded(code: str, data: Mapping[str, Any]) -> str:
    """A message with its data, which is in SI. docs/architecture.md lists the forms of a field."""
    text = messages()[code].text
    return _FIELD.sub(lambda field: _shown(field[1], data[field[1]], field[2] or ""), text)


def _shown(name: str, value: Any, form: str) -> str:
    from seatrial.model import units

    if isinstance(value, list | tuple):
        words = [_shown(name, each, "") for each in value]
        return named_runs(words) if form == "runs" else listed(words, form or "and")
    if form.startswith("#"):
        return counted(value, form[1:])
    if not isinstance(value, float):
        return format(value, form)
    if not form or form.isdecimal():
        return units.show(value, units.split(name)[1], int(form or 4))
    return format(units.from_si(name, value), form)


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known name that `word` most likely means."""
    by_lower = {name.lower(): name for name in known}
    word = word.strip().lower()
    longer = [name for name in by_lower if name.startswith((f"{word}_", f"{word}/"))]
    near = get_close_matches(word, list(by_lower), n=1, cutoff=0.7)
    if word not in by_lower and len(longer) == 1:
        near = longer
    matches = near or longer
    return by_lower[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suggestion to end a message with, or nothing."""
    match = closest(word, known)
    return f'; did you mean "{match}"?' if match else ""


def listed(words: Iterable[object], last: str = "and") -> str:
    """Words joined as in a sentence: "1, 2 and 3"."""
    *first, final = [str(word) for word in words] or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def counted(count: int, noun: str) -> str:
    """A number with its noun: "1 run", "2 runs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def named_runs(labels: Sequence[str]) -> str:
    """Runs by their labels: "run 1", "runs 1 and 2"."""
    return f"run {labels[0]}" if len(labels) == 1 else f"runs {listed(labels)}"


def printable(text: str, keep: str = "") -> str:
    """The text with a space for each character that steers a terminal or the writing direction."""
    return _STEERING.sub(lambda found: found[0] if found[0] in keep else " ", text)


def quoted(text: object) -> str:
    return f'"{text}"'


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]

"""The text that a report's HTML prints, in passages that no PDF engine takes apart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

_INLINE = {
    "a",
    "abbr",
    "b",
    "bdi",
    "bdo",
    "br",
    "code",
    "em",
    "i",
    "img",
    "mark",
    "s",
    "small",
    "span",
    "strong",
    "sub",
    "sup",
    "time",
    "tspan",
    "u",
    "wbr",
}
_EMPTY = {
    "area",
    "base",
    "br",
    "col",
    "embed",
    "hr",
    "img",
    "input",
    "link",
    "meta",
    "source",
    "track",
    "wbr",
}
_NOT_TEXT = {"head", "style", "script", "title", "desc", "metadata", "template"}
_HIDES = re.compile(r"display:\s*none|visibility:\s*hidden|position:\s*(running|fixed)")
_SCREEN_ONLY = re.compile(r"@media\s+screen\s*\{(?:[^{}]*\{[^{}]*\})*\s*\}|/\*.*?\*/", re.S)
# A chart's label that states a result. Its ticks and legend are Matplotlib's to choose.
_STATES_A_RESULT = re.compile(r"[ -~]*\d\.\d+ [a-zA-Z%][ -~]*")


class Passage(NamedTuple):
    """A paragraph, a heading or a chart's label as one part, or a table's row with its cells."""

    parts: tuple[str, ...]
    tag: str

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.parts).split())


@dataclass
class Expected:
    """`optional` may be printed any number of times: running heads, table headings, ticks."""

    passages: list[Passage] = field(default_factory=list)
    labels: list[Passage] = field(default_factory=list)
    optional: set[str] = field(default_factory=set)


def expected_text(html: str) -> Expected:
    style = _SCREEN_ONLY.sub("", "".join(re.findall(r"<style.*?>(.*?)</style>", html, re.S)))
    style = re.sub(r"url\([^)]*\)", "", style)
    reader = _Reader(list(_hiding_selectors(style)))
    reader.feed(html)
    reader.end_passage()
    for content in re.findall(r"content:((?:\"[^\"]*\"|[^;}])*)", style):
        reader.found.optional |= set(map(_unescaped, re.findall(r'"([^"]*)"', content)))
    return reader.found


def _unescaped(literal: str) -> str:
    return re.sub(r"\\([0-9a-fA-F]{1,6}) ?", lambda m: chr(min(int(m[1], 16), 0x10FFFF)), literal)


def _hiding_selectors(style: str) -> Iterator[list[set[str]]]:
    """Each as the tag, classes and id that it asks of an element and of those around it."""
    for rule in style.split("}"):
        selectors, _, declarations = rule.rpartition("{")
        if _HIDES.search(declarations):
            for selector in selectors.rpartition("{")[2].split(","):
                if steps := selector.replace(">", " ").split():
                    yield [set(re.findall(r"[.#]?[^.#]+", step)) for step in steps]


class _Open(NamedTuple):
    tag: str
    names: set[str]
    hidden: bool


class _Reader(HTMLParser):
    def __init__(self, hiding: list[list[set[str]]]) -> None:
        super().__init__()
        self.hiding, self.found = hiding, Expected()
        self.open: list[_Open] = []
        self.parts = [""]

    def inside(self, *tags: str) -> bool:
        return any(each.tag in tags for each in self.open)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.boundary(tag)
        if tag in _EMPTY:
            return
        given = {name: value or "" for name, value in attrs}
        names = {tag, f"#{given.get('id')}", *(f".{n}" for n in given.get("class", "").split())}
        hidden = "hidden" in given or bool(_HIDES.search(given.get("style", "")))
        hidden |= any(each.hidden for each in self.open) or any(
            last <= names and all(any(step <= each.names for each in self.open) for step in outer)
            for *outer, last in self.hiding
        )
        self.open.append(_Open(tag, names, hidden))

    def handle_endtag(self, tag: str) -> None:
        if self.inside(tag):
            self.boundary(tag)
            while self.open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        if self.inside(*_NOT_TEXT):
            return
        if self.open and self.open[-1].hidden:
            self.found.optional.add(data)
        else:
            self.parts[-1] += data

    def boundary(self, tag: str) -> None:
        if tag in _INLINE:
            self.parts[-1] += " " * (tag in ("br", "small"))
        elif self.inside("tr") and tag not in ("tr", "table", "svg") and not self.inside("svg"):
            self.parts.append("")
        else:
            self.end_passage()

    def end_passage(self) -> None:
        tag = "h1" if self.inside("h1") else "tr" if self.inside("tr") else ""
        passage, self.parts = Passage(tuple(filter(str.strip, self.parts)), tag), [""]
        if not passage.parts:
            return
        if self.inside("svg", "thead", "tfoot"):
            self.found.optional.add(passage.text)
        if not self.inside("svg"):
            self.found.passages.append(passage)
        elif _STATES_A_RESULT.fullmatch(passage.text):
            self.found.labels.append(passage)

"""The rules for pages that PlutoPrint lacks, carried out by rewriting the document.

They are read from the document's own style sheet, so a company's rules count too.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import cssselect2
import tinycss2
import tinyhtml5

from seatrial.report.css import css_string

_READ = {"string-set", "bookmark-level", "break-before", "break-after", "break-inside"}
_PAGE_OF_TARGET = re.compile(r"target-counter\(\s*attr\(href\)\s*,\s*page\s*\)")
_PREFIXES = {"{http://www.w3.org/1999/xlink": "xlink:"}
# A block with more rows or letters than these may be broken, and its heading stays with its start.
_MOST_ROWS, _MOST_LETTERS = 8, 700
_TOGETHER = "break-inside: avoid"
# Room for a table's headings and its first rows, which the next block then takes.
_ROOM_BELOW = f"{_TOGETHER}; padding-bottom: 24mm; margin-bottom: -24mm"

Styles = Mapping[Element, Mapping[str, str]]


class Bookmark(NamedTuple):
    level: int
    title: str
    anchor: str


class PagedDocument:
    """A document with its running heads written out, and its headings bound to what follows."""

    def __init__(self, html: str) -> None:
        self._root: Element = tinyhtml5.parse(html, namespace_html_elements=False)
        _without_namespaces(self._root)
        sheets = list(self._root.iter("style"))
        styles = _styles(self._root, "\n".join(sheet.text or "" for sheet in sheets))
        strings = {
            style["string-set"].split()[0]: _text(element)
            for element, style in styles.items()
            if "string-set" in style
        }
        for sheet in sheets:
            sheet.text = _rewritten(sheet.text or "", strings)
        self.title = self._root.findtext("head/title", "")
        generator = self._root.find("head/meta[@name='generator']")
        self.creator = "" if generator is None else generator.get("content", "")
        self.bookmarks = list(_bookmarks(styles))
        _bind(self._root, styles)

    def letters(self) -> set[str]:
        return set("".join(text for body in self._root.iter("body") for text in body.itertext()))

    def first_anchor_in(self, name: str) -> str:
        """That of the first bookmark inside the element with this id."""
        inside = {each.get("id") for each in self._root.iterfind(f".//*[@id='{name}']//*")}
        return next((each.anchor for each in self.bookmarks if each.anchor in inside), "")

    def html(self, pages: Mapping[str, int]) -> str:
        """`pages` has the number of each anchor's page, as far as it is known."""
        for link in self._root.iter("a"):
            link.set("data-page", str(pages.get(link.get("href", "").removeprefix("#"), "")))
        return "<!DOCTYPE html>" + tostring(self._root, "unicode", method="html")


def _without_namespaces(root: Element) -> None:
    """So that figures are written back as HTML has them."""
    for element in root.iter():
        if isinstance(element.tag, str):
            element.tag = element.tag.rpartition("}")[2]
        for key in [key for key in element.attrib if key.startswith("{")]:
            space, _, name = key.partition("}")
            value = element.attrib.pop(key)
            if space in _PREFIXES:
                element.set(_PREFIXES[space] + name, value)


def _text(element: Element) -> str:
    return re.sub(r"[ \t\n]+", " ", "".join(element.itertext())).strip()


def _printed_rules(css: Any) -> Iterator[Any]:
    for rule in tinycss2.parse_rule_list(css, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media":
            for_print = "print" in tinycss2.serialize(rule.prelude)
            yield from _printed_rules(rule.content or []) if for_print else ()


def _styles(root: Element, css: str) -> Styles:
    """The properties of `_READ` that each element has, in the document's order."""
    matcher = cssselect2.Matcher()
    for rule in _printed_rules(css):
        declared = {
            each.lower_name: tinycss2.serialize(each.value).strip()
            for each in tinycss2.parse_blocks_contents(rule.content)
            if each.type == "declaration" and each.lower_name in _READ and each.value
        }
        try:
            for selector in cssselect2.compile_selector_list(rule.prelude) if declared else ():
                if not selector.pseudo_element:
                    matcher.add_selector(selector, declared)
        except cssselect2.SelectorError:
            # CSS ignores a rule whose selector it cannot read.
            continue
    return {
        each.etree_element: {k: v for *_, declared in found for k, v in declared.items() if v}
        for each in cssselect2.ElementWrapper.from_html_root(root).iter_subtree()
        if (found := matcher.match(each))
    }


def _rewritten(css: str, strings: Mapping[str, str]) -> str:
    css = _PAGE_OF_TARGET.sub("attr(data-page)", css)
    # PlutoPrint gives every page as much text as the first has room for.
    css = re.sub(r"(@page\s*:first\s*\{)\s*margin[^;{}]*;", r"\1", css)
    return re.sub(r"\bstring\(([\w-]+)\)", lambda use: css_string(strings.get(use[1], "")), css)


def _bookmarks(styles: Styles) -> Iterator[Bookmark]:
    for number, (element, style) in enumerate(styles.items()):
        if (level := style.get("bookmark-level", "")).isdecimal():
            anchor = element.attrib.setdefault("id", f"bookmark-{number}")
            # PlutoPrint records where an anchor is only if a link leads to it.
            SubElement(element, "a", href=f"#{anchor}", style="position: absolute")
            yield Bookmark(int(level), _text(element), anchor)


def _bind(parent: Element, styles: Styles) -> None:
    """Wrap the blocks that no page break may part, as only `break-inside` is obeyed."""

    def rule(element: Element, side: str) -> str:
        return styles.get(element, {}).get(f"break-{side}", "auto")

    if rule(parent, "inside") == "avoid" or parent.tag in ("table", "svg"):
        return
    children = [each for each in parent if isinstance(each.tag, str)]
    for child in children:
        _bind(child, styles)
    chains = [[each] for each in children[:1]]
    for above, below in pairwise(children):
        between = {rule(above, "after"), rule(below, "before")}
        if "avoid" in between and "page" not in between and not (above.tail or "").strip():
            chains[-1].append(below)
        else:
            chains.append([below])
    for chain in chains:
        if len(chain) == 1 or rule(chain[0], "before") == "page":
            continue
        last = chain[-1]
        rows = sum(each.tag in ("tr", "li") for each in last.iter())
        whole = rule(last, "inside") == "avoid" or (
            rows <= _MOST_ROWS and len(_text(last)) <= _MOST_LETTERS
        )
        wrapper = Element("div", style=_TOGETHER if whole else _ROOM_BELOW)
        parent.insert(list(parent).index(chain[0]), wrapper)
        for each in chain if whole else chain[:-1]:
            parent.remove(each)
            wrapper.append(each)

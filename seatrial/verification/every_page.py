"""Whether the pages print the text that their results give, whatever the layout.

Each passage takes the letters that print it, so that no letter stands for two passages.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from seatrial.model.findings import Findings
from seatrial.model.wording import worded
from seatrial.verification.passages import Expected, Passage
from seatrial.verification.printed import SHAPED, Letter, plain, words
from seatrial.verification.report_file import Page

_MOST_TOLD = 8
_LONGEST_QUOTE = 200
_TAKEN = "\0"
_IN_A_NUMBER = re.compile(r"(?<=\d)\.?\d|(?<=\d\.)\d")
# How the report prints a letter for which it found no font.
_RESPELT = re.compile(r"\[u\+(10[0-9a-f]{4}|[0-9a-f]{4,5})\]")
# A number or a word. A line may break between any two Chinese, Japanese or Korean letters.
_WIDE = "\u3041-\u9fff\uac00-\ud7a3"
_PART = re.compile(rf"−?\d+(?:\.\d+)?|[^\W\d_{_WIDE}]+|[{_WIDE}]")


class Sheet:
    """A page's plain text, of which passages take their parts."""

    def __init__(self, page: Page) -> None:
        self.page, self.letters = page, page.drawn.letters
        each = [plain(letter.text) for letter in self.letters]
        self.free = "".join(each)
        # The letter that each character of the text comes from.
        self.source = [index for index, text in enumerate(each) for _ in text]
        for match in reversed(list(_RESPELT.finditer(self.free))):
            text, (start, end) = plain(chr(int(match[1], 16))), match.span()
            self.free = self.free[:start] + text + self.free[end:]
            self.source[start:end] = self.source[start : start + 1] * len(text)
        self.whole = self.free
        self.taken: set[int] = set()
        self.cursor = 0

    def _breaks(self, at: int, lines: bool) -> bool:
        """Whether a word, or a line, ends before this character."""
        if at in (0, len(self.free)):
            return True
        before, after = self.letters[self.source[at - 1]], self.letters[self.source[at]]
        if lines:
            # A line may start with PlutoPrint's bullet, or with the passage of another column.
            return before.line != after.line or before.text == "•" or self.free[at - 1] == _TAKEN
        return after.starts_word or not _IN_A_NUMBER.match(self.whole, at)

    def find(self, text: str, lines: bool = False) -> int | None:
        """The next place of the text, or else an earlier one."""
        for first in (self.cursor, 0):
            at = self.free.find(text, first)
            while at >= 0:
                if self._breaks(at, lines) and self._breaks(at + len(text), lines):
                    return at
                at = self.free.find(text, at + 1)
        return None

    def take(self, text: str, lines: bool = False) -> bool:
        if (at := self.find(text, lines)) is None:
            return False
        self.cursor = at + len(text)
        self.free = self.free[:at] + _TAKEN * len(text) + self.free[self.cursor :]
        self.taken.update(self.source[at : self.cursor])
        return True

    def take_aside(self, text: str) -> bool:
        """For running text, which has no place in the order of the passages."""
        if (at := self.free.find(text)) >= 0:
            self.free = self.free[:at] + _TAKEN * len(text) + self.free[at + len(text) :]
        return at >= 0

    def first_lines(self, text: str) -> int:
        """The length of the longest start of the text that whole lines of this page print."""
        length = 0
        while length < len(text) and text[: length + 1] in self.free:
            length += 1
        return next((n for n in range(length, 0, -1) if self.find(text[:n], True) is not None), 0)

    def left_over(self) -> Iterator[tuple[str, list[Letter]]]:
        """The plain text and the letters of each line that no passage took."""
        for match in re.finditer(f"[^{_TAKEN}]+", self.free):
            places = range(*match.span())
            for _, line in groupby(places, lambda at: self.letters[self.source[at]].line):
                own = list(line)
                indexes = dict.fromkeys(self.source[at] for at in own)
                yield self.free[own[0] : own[-1] + 1], [self.letters[n] for n in indexes]


def check_every_page(
    pages: Sequence[Page], expected: Expected, code: str, restyled: bool, findings: Findings
) -> list[Sheet]:
    """`restyled` is for a company's templates, whose style may reorder the words of a passage."""
    sheets, here, left = [Sheet(page) for page in pages], 0, []
    if not restyled:
        _check_footers(sheets, expected.optional, code, findings)
    for passage in expected.passages:
        # The running head of the next page must not stand for the ship's name in the title.
        ahead = sheets[here : here + 1] if passage.tag == "h1" and not restyled else sheets[here:]
        if here and _heads_a_second_column(passage, sheets[here - 1], sheets[here]):
            continue
        if (moved := _take(passage, ahead)) is not None:
            here += moved
        # A second column starts on the page before.
        elif _take(passage, sheets[max(here - 1, 0) : here + 1]) is None:
            left.append((passage, here))
    # Single words go last, or they would take the letters of whole passages.
    lacking = [
        (passage, sheets[at].page.number)
        for passage, at in left
        if not ((restyled or SHAPED.search(passage.text)) and _take_words(passage, sheets[at:]))
    ]
    shown = [set(sheet.taken) for sheet in sheets]
    for label in expected.labels:
        if not any(sheet.take(plain(label.text)) for sheet in sheets):
            findings.add("chart_label_differs", passage=label.text)
    for sheet, taken in zip(sheets, shown, strict=True):
        # A chart draws its labels over one another, and over white boxes.
        sheet.taken = taken
    for passage, number in lacking[:_MOST_TOLD]:
        findings.add("passage_differs", page=number, passage=quoted(passage.text))
    if more := lacking[_MOST_TOLD:]:
        findings.add("more_passages_differ", count=len(more))
    if not lacking:
        # A passage that was taken word by word may have lost one of them to another.
        apart = {word for passage, _ in left for word in _PART.findall(passage.text)}
        _name_added_text(sheets, expected.optional | apart | _of_printing(sheets[0]), findings)
    if any(SHAPED.search(passage.text) for passage in expected.passages):
        findings.add("script_not_compared")
    return sheets


def quoted(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def _take(passage: Passage, sheets: Sequence[Sheet]) -> int | None:
    """Take it from the first of these pages, or from the next. Gives the one on which it ends."""
    text = plain(passage.text)
    # A page may hold nothing but a picture.
    for index, sheet in enumerate(sheets[:3]):
        if sheet.take(text):
            return index
        if (ends := _take_broken(text, sheets[index:])) is not None:
            return index + ends
    return _take_broken_row(passage, sheets)


def _heads_a_second_column(passage: Passage, before: Sheet, sheet: Sheet) -> bool:
    """Take a line from the page before, where this page has its words only within another line."""
    text = plain(passage.text)
    return passage.tag != "h1" and sheet.find(text, True) is None and before.take(text, lines=True)


def _take_broken(text: str, sheets: Sequence[Sheet]) -> int | None:
    """A passage that runs on from page to page."""
    pieces: list[str] = []
    for sheet in sheets:
        if not (length := sheet.first_lines(text)):
            return None
        pieces.append(text[:length])
        if not (text := text[length:]):
            for each, piece in zip(sheets, pieces, strict=False):
                each.take(piece, lines=True)
            return len(pieces) - 1
    return None


def _take_words(passage: Passage, sheets: Sequence[Sheet]) -> bool:
    readable = SHAPED.sub(" ", passage.text)
    return _take_parts(_PART.findall(readable), sheets)


def _take_parts(parts: Iterable[str], sheets: Sequence[Sheet]) -> bool:
    texts = sorted(map(plain, parts), key=len, reverse=True)
    return all(any(sheet.take(text) for sheet in sheets) for text in texts)


def _take_broken_row(row: Passage, sheets: Sequence[Sheet]) -> int | None:
    """A row with a cell so long that it runs on to the next page, past the row's other cells."""
    if row.tag != "tr":
        return None
    for index in range(len(sheets[:3]) - 1):
        if _take_after_first_line(list(map(plain, row.parts)), *sheets[index : index + 2]):
            return index + 1
    *others, longest = sorted(map(plain, row.parts), key=len)
    for index in range(len(sheets[:2])):
        if sheets[index].find(longest) is None and (ends := _take_broken(longest, sheets[index:])):
            return index + ends if _take_parts(others, [sheets[index]]) else None
    return None


def _take_after_first_line(cells: Sequence[str], sheet: Sheet, following: Sheet) -> bool:
    """A row that is one line on this page, and of which one cell goes on on the next."""
    for index, cell in enumerate(cells):
        for cut in range(1, len(cell)):
            line = "".join([*cells[:index], cell[:cut], *cells[index + 1 :]])
            if sheet.find(line, True) is not None and following.take(cell[cut:], lines=True):
                return sheet.take(line, lines=True)
    return False


def _check_footers(
    sheets: Sequence[Sheet], optional: set[str], code: str, findings: Findings
) -> None:
    """The footer is the running text with the code. Call this before any letters are taken."""
    for footer in {" ".join(each.split()) for each in optional if code in each}:
        # Beyond Cyrillic, a footer's letters may be reshaped, or lack a font.
        if all(letter < "\u0530" for letter in footer):
            # It is taken, or its words could stand for a heading of the next page.
            others = [sheet.page.number for sheet in sheets if not sheet.take_aside(plain(footer))]
            if others:
                findings.add("footer_differs", page=others[0], passage=quoted(footer))


def _of_printing(first: Sheet) -> set[str]:
    """The warnings that only the computer which made the PDF could know of, with their counts."""
    return {
        worded(code, {"count": int(count)})
        for count in set(re.findall(r"[0-9]{1,4}", first.free))
        for code in ("letters_not_shown", "picture_not_shown")
    }


def _name_added_text(sheets: Sequence[Sheet], optional: set[str], findings: Findings) -> None:
    known = sorted(filter(None, map(plain, optional)), key=len, reverse=True)
    for sheet in sheets:
        added = []
        for text, letters in sheet.left_over():
            # A chart has a box for a letter that no font can draw.
            if SHAPED.search(text) or "□" in text or any(text in each for each in known):
                continue
            for each in known:
                text = text.replace(each, _TAKEN) if re.search(r"[^\d.]", each) else text
            # Bare numbers are those of pages, figures and lists, and the ticks of charts.
            if re.search(r"[^\W\d_]{2}", text):
                added.append(words(letters))
        if added:
            findings.add("text_added", page=sheet.page.number, passage=quoted(" ".join(added)))

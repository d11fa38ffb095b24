"""What lies on top of a report's own text."""

from collections.abc import Collection, Iterator, Sequence

from seatrial.model.findings import Findings
from seatrial.verification.every_page import quoted
from seatrial.verification.printed import Box, Letter, lines, plain, words
from seatrial.verification.report_file import Page


def name_annotations(pages: Sequence[Page], findings: Findings) -> None:
    for code, signature in (("comments_added", False), ("signatures_added", True)):
        marked = (p for p in pages if any(a.is_signature == signature for a in p.annotations))
        if numbers := [page.number for page in marked]:
            findings.add(code, pages=numbers)


def check_covering(
    page: Page, is_first: bool, code: str, own: Collection[int] | None, findings: Findings
) -> None:
    """`own` are the letters that are known to print the results, if the page was compared."""
    letters = page.drawn.letters
    guarded = list(_guarded(letters, is_first, code))
    boxes = [each.box for each in page.annotations if each.opaque]
    hidden = {n for n in guarded if any(box.hides(letters[n].box) for box in boxes)}
    if own is not None:
        hidden |= set(_drawn_over(page, [n for n in guarded if n in own], own))
    if hidden:
        text = words(letters[n] for n in sorted(hidden))
        findings.add("figures_covered", page=page.number, passage=quoted(text))


def _guarded(letters: Sequence[Letter], is_first: bool, code: str) -> Iterator[int]:
    """All of page one, and elsewhere each line with a figure. A stamp may lie on the footer."""
    start = 0
    for line in lines(letters):
        text = plain(words(line))
        if plain(code) not in text and (is_first or any(map(str.isdigit, text))):
            yield from range(start, start + len(line))
        start += len(line)


def _drawn_over(page: Page, guarded: Sequence[int], own: Collection[int]) -> Iterator[int]:
    """The letters under a patch or under other text, which is how a PDF editor changes a page."""
    letters = page.drawn.letters
    # By height, so that each letter is compared with few others. A slanted watermark hides none.
    others: dict[int, list[Box]] = {}
    for index, letter in enumerate(letters):
        if index not in own and letter.level and letter.text.isascii() and letter.text.isalnum():
            low, high = (int(min(max(y, 0), 2000)) for y in (letter.box.bottom, letter.box.top))
            for height in range(low, high + 1):
                others.setdefault(height, []).append(letter.box)
    for index in guarded:
        box = letters[index].box
        patches = (patch.box for patch in page.drawn.patches if patch.after > index)
        near = others.get(int((box.bottom + box.top) / 2), ())
        if any(each.hides(box) for each in (*patches, *near)):
            yield index

"""Which of a PDF's pages are the report's own, by the code and the number in their footers."""

import re
from collections import Counter
from collections.abc import Sequence

from seatrial.model.findings import Findings
from seatrial.verification.printed import lines, words
from seatrial.verification.report_file import MOST_PAGES, Page

_NUMBER = re.compile(r"Page ?(\d{1,4}) ?of ?(\d{1,4})")


def own_pages(pages: Sequence[Page], code: str, findings: Findings) -> list[Page]:
    """In the order of their numbers. Missing pages are a fault, and added pages are named."""
    coded = [page for page in pages if code in "".join(page.text.split())]
    if not coded:
        findings.add("code_not_on_page", code=code, pages=[page.number for page in pages])
        return list(pages)
    numbers = [(page, number) for page in coded if (number := _number(page))]
    # A company's footer may have no page numbers, or other words for them.
    own = coded
    if 2 * len(numbers) >= len(coded):
        ((total, _),) = Counter(of for _, (_, of) in numbers).most_common(1)
        first = {n: page for page, (n, of) in reversed(numbers) if of == total}
        own = [first[n] for n in sorted(first)]
        if missing := [n for n in range(1, min(total, MOST_PAGES) + 1) if n not in first]:
            findings.add("pages_missing", pages=missing, total=total)
    kept = {page.number for page in own}
    if added := [page.number for page in pages if page.number not in kept]:
        findings.add("pages_added", pages=added)
    return own


def _number(page: Page) -> tuple[int, int] | None:
    """The lowest on the page, as the text above the footer may quote another."""
    for line in sorted(lines(page.drawn.letters), key=lambda line: line[0].box.bottom):
        if match := _NUMBER.search(words(line)):
            return int(match[1]), int(match[2])
    return None

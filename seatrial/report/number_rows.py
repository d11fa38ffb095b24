"""A table's numbers as one text for each row, spaced so that each stands where its cell would.

WeasyPrint takes as much time and memory for a cell as for a line of text, and most of a report's
cells are numbers. A table takes part through the macro `even_columns`.
"""

import re

from seatrial.report import fonts

# A company's templates may choose another typeface, whose widths are not known.
_OWN_STYLE = "<body data-own-style>"
_TABLE = re.compile(r'(<col [^>]*data-pitch="([\d.]+)".*?)(?=</table>)', re.S)
_ROW = re.compile(r"<tr.*?</tr>", re.S)
_NUMBERS = re.compile(r"(?:<(t[dh])>[−+\d.:-]{1,20}</\1>\s*){2,}", re.ASCII)
_AS_WIDE_AS_A_DIGIT = "\u2007"
# Of the largest type in such a table.
_MM_IN_AN_EM = 3.1


def with_joined_numbers(html: str) -> str:
    if _OWN_STYLE not in html:
        return html
    gaps: dict[str, int] = {}

    def table(found: re.Match[str]) -> str:
        return _ROW.sub(lambda row: _joined(row[0], float(found[2]), gaps), found[1])

    html = _TABLE.sub(table, html)
    rules = (f".gap-{n} {{ word-spacing: {gap}; white-space: pre; }}" for gap, n in gaps.items())
    return html.replace("</head>", f"<style>{''.join(rules)}</style></head>", 1)


def _joined(row: str, pitch_mm: float, gaps: dict[str, int]) -> str:
    """`gaps` numbers the spacings, as cells share their computed style only through a class."""

    def as_one_cell(cells: re.Match[str]) -> str:
        tag, numbers = cells[1], re.findall(r">([^<>\s]+)<", cells[0])
        weight = 600 if tag == "th" or row.startswith('<tr class="outcome"') else 400
        longest = max(map(len, numbers))
        numbers = [each.rjust(longest, _AS_WIDE_AS_A_DIGIT) for each in numbers]
        width, *others = {_width(f"{each} ", weight) for each in numbers}
        if others or width * _MM_IN_AN_EM > pitch_mm:
            return cells[0]
        gap = gaps.setdefault(f"calc({pitch_mm}mm - {width}em)", len(gaps))
        return f'<{tag} colspan="{len(numbers)}" class="gap-{gap}">{" ".join(numbers)}</{tag}>'

    return _NUMBERS.sub(as_one_cell, row)


def _width(text: str, weight: int) -> float:
    return round(sum(fonts.advance(letter, weight) for letter in text), 3)

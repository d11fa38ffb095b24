"""Bad input as the terminal tells it."""

import re
from collections.abc import Iterator, Sequence

from seatrial.model.findings import Problem
from seatrial.model.wording import listed

_ROW = re.compile(r", row (\d+)")
_MOST_ALIKE = 3


def in_short(problems: Sequence[Problem]) -> Iterator[str]:
    """A line for each, but only for the first two of a fault that is in many rows of a column."""
    alike: dict[object, list[Problem]] = {}
    for index, each in enumerate(problems):
        column, is_of_row = _ROW.subn("", each.place)
        kind = (column, each.code, each.key) if is_of_row and each.key else index
        alike.setdefault(kind, []).append(each)
    for same in alike.values():
        shown = len(same) if len(same) <= _MOST_ALIKE else 2
        yield from map(str, same[:shown])
        if rows := [_ROW.findall(each.place)[-1] for each in same[shown:]]:
            yield f"The same fault is in rows {listed(rows)}."

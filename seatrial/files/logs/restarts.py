"""Where a logger was restarted, and wrote other headings further down the same file."""

import re
from collections.abc import Callable, Sequence
from functools import cache


def restarts(
    data: bytes, first_row: int, separator: str, is_headings: Callable[[Sequence[bytes]], bool]
) -> list[int]:
    """The offsets at which the headings, or their units, change. `first_row` is the data's."""
    mark = re.escape(separator.encode())
    number = rb'[ "]*[-+]?\d(?!/[a-z])'
    # A line in which no cell begins as a number.
    wordy = rb"(?!%b)(?![^\n]*?%b%b)[^\n]*\n" % (number, mark, number)
    is_headings = cache(is_headings)

    def lines_of(block: bytes) -> tuple[bytes, ...]:
        lines = (line.strip().removeprefix(b"\xef\xbb\xbf") for line in block.split(b"\n"))
        return tuple(line for line in lines if separator.encode() in line)

    current, offsets = lines_of(data[:first_row]), []
    for block in re.compile(rb"\n(?:%b)+" % wordy).finditer(data, first_row):
        lines = lines_of(block[0])
        if not set(lines) <= set(current) and is_headings(lines):
            current = lines
            offsets.append(block.start() + 1)
    return offsets

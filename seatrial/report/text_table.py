"""A table of text, for the terminal and for a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from seatrial.report.formatting import NOTHING


class Table(NamedTuple):
    """Its first columns are text, and the rest are numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1

    def filled(self) -> Table:
        """Without the empty columns."""
        kept = [
            i
            for i in range(len(self.headings))
            if any(row[i] not in ("", NOTHING) for row in self.rows)
        ]
        headings, *rows = ([row[i] for i in kept] for row in (self.headings, *self.rows))
        return Table(headings, rows, sum(i < self.text_columns for i in kept))

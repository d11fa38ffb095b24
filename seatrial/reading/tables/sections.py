"""Where a table's headings or units change further down, as when a logger is restarted."""

import re
from collections.abc import Sequence
from itertools import groupby

from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import meanings, same_heading, without_unit
from seatrial.reading.tables.layout import HEAD, Header, Row, find_header, is_units, with_units
from seatrial.reading.tables.source import Source

# How a cell of data begins; the unit 1/min does not.
FIGURE = r'[ "]*[-+]?\d(?!/[a-z])'
_FIGURE = re.compile(FIGURE)


def sections(table: Table, source: Source) -> dict[int, Table]:
    """The part of the table under each set of headings, by where that begins; the first by 0."""
    part = table._replace(rows=[])
    parts = {0: part}
    for wordy, group in groupby(table.rows, key=is_wordy):
        rows = list(group)
        if wordy and (header := changed_header(rows, part.header, source)):
            part = parts[rows[0].number] = table._replace(header=header, rows=[])
        else:
            part.rows.extend(rows)
    return parts


def is_wordy(row: Row) -> bool:
    return all(isinstance(cell, str) and not _FIGURE.match(cell) for cell in row.cells)


def changed_header(rows: Sequence[Row], old: Header, source: Source) -> Header | None:
    """The other headings or units that these rows of words give, if any."""
    rows = [row for row in rows if row.texts][-HEAD:]
    new = find_header(rows, source)
    if _heads_a_table(new, old):
        same = all(_is_repeat(index, new, old) for index in new.columns | old.columns)
        return None if same and len(new.headings) <= len(old.headings) else new
    if rows and is_units(units := rows[-1].all_texts):
        headings = with_units([without_unit(heading) for heading in old.headings], units)
        columns = meanings(headings, source.record, source.options.columns)
        if any(
            index in old.columns
            and (each.clash or (each.unit_given and each.name != old.columns[index].name))
            for index, each in columns.items()
        ):
            return Header(headings, old.columns | columns, len(rows))
    return None


def _heads_a_table(new: Header, old: Header) -> bool:
    """Whether it is more than a remark that happens to name quantities."""
    before, now = ({each.shape.name for each in header.columns.values()} for header in (old, new))
    timed = "time" not in before or bool(now & {"time", "date"})
    return timed and len(now) > 1 and any(float in m.shape.types for m in new.columns.values())


def _is_repeat(index: int, new: Header, old: Header) -> bool:
    """A heading may be repeated without the group above it or the unit below it."""
    before, now = (Row(0, header.headings).text(index) for header in (old, new))
    if index in new.columns and new.columns[index].clash:
        return False
    return (
        old.columns.get(index) == new.columns.get(index)
        or same_heading(before, now)
        or any(text.endswith(f" {now}") for text in (before, without_unit(before)))
    )

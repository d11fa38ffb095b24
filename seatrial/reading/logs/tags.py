"""A log with a row for each tag and value, as a historian or a database exports it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from seatrial.model.logs import Sample
from seatrial.numerics import Index
from seatrial.reading.logs.source import LogSource
from seatrial.reading.sizes import MOST_COLUMNS, over_limit
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import meanings, same_heading
from seatrial.reading.tables.layout import HEAD, Header, Row, text_of, with_units
from seatrial.reading.tables.vocabulary import squeezed

# The headings of each of the three columns, the likelier first.
_ROLES = {
    "tag": (
        "(tag|signal|channel|parameter|variable|sensor|quantity|metric|field|point)(name)?",
        "(tag|signal|channel|sensor|datachannel)id|name|key|path|measurement",
    ),
    "value": ("(tag)?value|val|reading|wert",),
    "unit": ("units?|uom|einheit",),
}


class Tagged(NamedTuple):
    """The log as if each tag were a column. `rows` has the rows of each, by its position."""

    table: Table
    rows: dict[int, Index]
    source: LogSource


def roles(headings: Sequence[str], mapping: Mapping[str, str]) -> dict[str, int]:
    """The positions of the tag, the value and any unit; empty for another kind of table."""
    found, names = {}, [squeezed(heading) for heading in headings]
    for role, patterns in _ROLES.items():
        fitting = [i for each in patterns for i, n in enumerate(names) if re.fullmatch(each, n)]
        if role in mapping:
            fitting = [i for i, text in enumerate(headings) if same_heading(text, mapping[role])]
        if fitting:
            found[role] = fitting[0]
    return found if {"tag", "value"} <= found.keys() else {}


def is_tagged(header: Header, source: LogSource) -> bool:
    measured = any(float in meaning.shape.types for meaning in header.columns.values())
    return not measured and bool(roles(header.headings, source.options.columns))


def tagged_table(
    sheets: Iterable[list[Row]], separator: str | None, source: LogSource
) -> Table | None:
    """Sought before any other table, as its tags would pass for headings down the side."""
    found = []
    for rows in sheets:
        for first, row in enumerate(rows[:HEAD], 1):
            if roles(texts := row.all_texts, source.options.columns):
                header = Header(texts, meanings(texts, Sample, source.options.columns), first)
                if header.columns and is_tagged(header, source):
                    found.append(Table(header, rows[first:], "row", separator))
                    break
    return found[0] if len(found) == 1 else None


def as_columns(table: Table, frame: pd.DataFrame, sampled: int, source: LogSource) -> Tagged:
    """The file's own columns keep their positions, and the tags follow them."""
    header, mapping = table.header, source.options.columns
    own = roles(header.headings, mapping)
    names = frame[[own[role] for role in ("tag", "unit") if role in own]].fillna("").astype(str)
    groups = names.groupby(list(names), sort=False).indices
    if len(groups) > MOST_COLUMNS:
        raise over_limit(source.name, "the log has", MOST_COLUMNS, "tags")
    headings = [text * (index not in own.values()) for index, text in enumerate(header.headings)]
    cells = [table.cells(index)[:sampled] for index in range(len(headings))]
    rows: dict[int, Index] = {}
    for name, indexes in groups.items():
        tag, *unit = map(text_of, name if isinstance(name, tuple) else [name])
        rows[len(headings)] = np.asarray(indexes)
        headings += with_units([tag], unit)
        cells.append(frame[own["value"]].take(rows[len(cells)]).dropna()[:sampled].tolist())
    mapping = {ours: theirs for ours, theirs in mapping.items() if ours not in _ROLES}
    # A tag may be called "Time", but only the file's own columns give the time.
    found = meanings(headings, Sample, mapping)
    measured = {i: m for i, m in found.items() if float in m.shape.types or m.shape.choices}
    sample = [Row(0, each) for each in zip_longest(*cells, fillvalue="")]
    return Tagged(
        table._replace(header=Header(headings, header.columns | measured, 0), rows=sample),
        rows,
        replace(source, options=source.options.model_copy(update={"columns": mapping})),
    )

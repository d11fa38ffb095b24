"""A wind table with no probabilities, whose rows must be observations and not classes."""

import re
from collections.abc import Sequence

from seatrial.model.geodesy import Position
from seatrial.physics.base import Array
from seatrial.reading.tables.error_cells import is_error
from seatrial.reading.tables.layout import Row, text_of
from seatrial.reading.tables.numbers import is_blank, parse_number
from seatrial.reading.tables.records import NumberTable
from seatrial.reading.tables.source import Source
from seatrial.reading.wind_times import check_table, times_in

_OF_A_SERIES = re.compile(r"#?(date|day|dd|dy|hour|hh|hr|time ?stamp|date ?time)", re.IGNORECASE)


def check_observations(
    winds: NumberTable, speed: Array, angle: Array, sites: Sequence[Position], source: Source
) -> None:
    """Say that the rows are taken as equally likely, with a warning where that is in doubt."""
    table, name, findings = winds.table, source.name, source.findings
    if column := winds.columns.get("probability"):
        raise source.error("probability_empty", at=column.heading, key="probability")
    times = times_in(table, source)
    check_table(table, source, times, len(sites))
    top, used = Row(0, table.header.headings), {each.position for each in winds.columns.values()}
    ignored = [
        top.text(index)
        for index in range(max(len(row.cells) for row in table.rows))
        if index not in used and _may_be_shares(table.cells(index))
    ]
    if ignored and not times and not any(map(_OF_A_SERIES.fullmatch, top.texts)):
        advice = source.how_to_map("probability", ignored[-1] or "Its heading")
        columns = [f'"{heading}"' if heading else "an empty heading" for heading in ignored]
        findings.add("probability_ignored", file=name, columns=columns, advice=advice)
    elif _is_grid(speed, angle):
        findings.add("classes_equally_likely", file=name)
    else:
        findings.add("winds_equally_likely", file=name)


def _is_grid(speed: Array, angle: Array) -> bool:
    """Whether each of several speeds comes once with each direction, as observations never do."""
    speeds, angles, pairs = set(speed), set(angle), set(zip(speed, angle, strict=True))
    return (
        len(speeds) > 1
        and len(angles) > 3
        and len(speeds) * len(angles) == len(pairs) == len(speed)
    )


def _may_be_shares(cells: Sequence[object]) -> bool:
    """Whether a column has numbers that could weigh the rows, and do not merely count them."""
    texts = [text_of(cell) for cell in cells]
    if any(texts == [str(first + row) for row in range(len(texts))] for first in (0, 1)):
        return False
    numbers = [
        parse_number(text, ".") for text in texts if not is_blank(text) and not is_error(text)
    ]
    is_alike = len(set(texts)) == 1 and not is_error(texts[0])
    return not is_alike and all(number and number[0] >= 0 for number in numbers)

"""Headings that count only where a table has no plainer one for the same thing."""

import re

from seatrial.model.runs import power_source
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import Meaning, same_heading
from seatrial.reading.tables.source import Source

PROPULSION = re.compile(r"propulsion", re.IGNORECASE)
_IN_UTC = re.compile(r"(?:(?:date|time)[ _-]*utc|utc[ _-]*(?:date|time))(?: \[.*)?", re.IGNORECASE)


def without_reserves(table: Table, source: Source) -> dict[int, Meaning]:
    """The table's columns, less those that give way to another."""
    headings, columns, _ = table.header
    mapped = source.options.columns.values()
    free = [i for i in columns if not any(same_heading(headings[i], each) for each in mapped)]
    powers = {i for i, each in columns.items() if power_source([each.shape.attribute])}
    # It may be the motors' input or a figure of the engine room, where the others are measured.
    reserves = {i for i in powers.intersection(free) if PROPULSION.search(headings[i])}
    if not any(map(table.is_filled, powers - reserves)):
        reserves = set()
    in_utc = {i for i in free if _IN_UTC.fullmatch(headings[i])}
    plain = {each.shape.attribute for i, each in columns.items() if i not in in_utc}
    if plain & {"time", "start"}:
        # A date in UTC need not be that of a local time.
        is_settled = "day" in plain or source.first_day or source.trial_zone
        reserves |= {i for i in in_utc if columns[i].shape.attribute != "day" or is_settled}
    return {i: each for i, each in columns.items() if i not in reserves}

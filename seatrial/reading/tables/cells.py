"""What one cell says, alike in a run table and in a log."""

import re
from datetime import date, datetime, timedelta

import numpy as np

from seatrial.reading.tables.columns import Column
from seatrial.reading.tables.layout import text_of
from seatrial.reading.tables.numbers import parse_number
from seatrial.reading.tables.vocabulary import SIDES, in_unit, unit_ending
from seatrial.reading.times import BadValueError

IS_ON = dict.fromkeys(("on", "1", "yes", "true", "running", "ein"), True) | dict.fromkeys(
    ("off", "0", "no", "false", "idle", "stowed", "stopped", "aus"), False
)
# The words that give an angle its sign.
_SIGNS = {
    "apparent_wind_angle": SIDES,
    "rudder": SIDES,
    "latitude": {"n": 1, "s": -1},
    "longitude": {"e": 1, "w": -1},
}
_ANGLE = re.compile(
    r"(?P<before>[a-z]*)\s*(?P<degrees>[\d.,]+)"
    r"(?:[°º\s]+(?P<minutes>[0-5]?\d(?:[.,]\d+)?)(?:['′\s]+(?P<seconds>[\d.,]+)[\"″]?|['′])?)?"
    r"[°º\s]*(?P<after>[a-z]*)"
)


def number_in(text: str, column: Column) -> tuple[str, float] | None:
    """The number in a cell, and the key for its unit: the cell's own, or else the column's."""
    key = column.key
    if (angle := _signed_angle(text, column)) is not None:
        return key, angle
    if not (parsed := parse_number(text, column.decimal)):
        return None
    number, unit = parsed
    if not unit:
        return key, number * column.scale
    if unit_ending(unit) == "percent" and key in ("eta_d", "probability"):
        return key, number / (100 if key == "eta_d" else 1)
    own = in_unit(key, unit)
    return (own, number) if own else None


def _signed_angle(text: str, column: Column) -> float | None:
    """An angle such as "20 P" or "34°30.5'S"."""
    signs = _SIGNS.get(column.shape.attribute)
    found = signs and _ANGLE.fullmatch(text.strip().lower())
    if not signs or not found or (side := found["before"] + found["after"]) not in signs:
        return None
    parts = [
        parse_number(found[part] or "0", column.decimal)
        for part in ("seconds", "minutes", "degrees")
    ]
    numbers = [part[0] for part in parts if part]
    return signs[side] * float(np.polyval(numbers, 1 / 60)) if all(parts) else None


def label_in(cell: object, column: Column) -> str | bool:
    """The label or the state in a cell, without what a spreadsheet has added to it."""
    text = text_of(cell).lower() if isinstance(cell, bool) else text_of(cell)
    text = re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"^'(?=[=+@-])", "", text))
    is_on = IS_ON.get(text.lower())
    if is_on is not None and bool in column.shape.types:
        return is_on
    if is_on is not None and "on" in column.shape.choices:
        return "on" if is_on else "off"
    return text


def hours_in(cell: object) -> float | None:
    """The hours in a report's cell that is written as 21:30, or is a spreadsheet's time."""
    if isinstance(cell, timedelta):
        return cell / timedelta(hours=1)
    if isinstance(cell, date) and cell.year <= 1900:
        # From 24:00 on, a spreadsheet's time is a moment in the first days of its calendar.
        return (datetime.fromisoformat(str(cell)) - datetime(1899, 12, 31)) / timedelta(hours=1)
    found = re.fullmatch(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", str(cell).strip())
    return int(found[1]) + int(found[2]) / 60 + float(found[3] or 0) / 3600 if found else None


def duration_in(cell: object, heading: str) -> float | None:
    """The seconds in a cell that is written like a time of day."""
    if isinstance(cell, timedelta):
        parts = [*divmod(cell.total_seconds() // 60, 60), cell.total_seconds() % 60]
    elif re.fullmatch(r"\d+:\d\d(:\d\d)?(\.\d+)?", str(cell)):
        parts = [float(part) for part in str(cell).split(":")]
    else:
        return None
    in_hours = re.search(r"h:m", heading, re.IGNORECASE)
    in_minutes = not in_hours and re.search(r"m(in)?:s", heading, re.IGNORECASE)
    if len(parts) == 2:
        headed_hours = in_hours and "s" not in heading[in_hours.end() :].lower()
        # Where the heading does not say, no run lasts an hour or more, or under a minute.
        if headed_hours or not (in_minutes or parts[0]):
            parts.append(0)
    elif parts[0] and not parts[2] and in_minutes:
        # A spreadsheet takes a typed 10:00 for ten hours.
        parts.pop()
    elif parts[0] >= 3 and not parts[2] and not in_hours:
        raise BadValueError("hours_or_minutes")
    return float(np.polyval(parts, 60))

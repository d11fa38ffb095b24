"""From a table's file to one record for each row."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any, TypeVar

import numpy as np

from seatrial.files.folder import Folder
from seatrial.files.keys import RecordReader
from seatrial.files.tables.columns import choose_columns, choose_decimals, choose_zone, how_to_set
from seatrial.files.tables.finding import Found, find_table, sheets_of
from seatrial.files.tables.headings import Meaning
from seatrial.files.tables.layout import cell_at, text_of
from seatrial.files.tables.numbers import is_blank, parse_number
from seatrial.files.tables.rows import data_rows, with_shared_cells
from seatrial.files.tables.vocabulary import unit_ending
from seatrial.files.times import AmbiguousDateError, date_order_of, parse_moment
from seatrial.model import units
from seatrial.model.problems import Findings, refusal
from seatrial.model.record import Record, TableFile

__all__ = ["STATES", "Found", "R", "cell_at", "find_table", "read_records"]

R = TypeVar("R", bound=Record)

STATES = dict.fromkeys(("1", "yes", "true", "running", "ein"), "on") | dict.fromkeys(
    ("0", "no", "false", "idle", "stowed", "stopped", "aus"), "off"
)
_SIDE = re.compile(
    r"(p|port|s|stbd|starboard)?\s*([\d.,]+)\s*°?\s*(p|port|s|stbd|starboard)?", re.IGNORECASE
)


@dataclass
class _Clock:
    """Puts dates and times of day together, from row to row."""

    order: str | None
    day: date | None
    last: datetime | None = None

    def read(self, cell: object, day_cell: object) -> datetime:
        if not is_blank(day_cell):
            day = parse_moment(day_cell, self.order)
            if isinstance(day, time):
                raise ValueError("has a time where its date should be")
            self.day, self.last = day.date() if isinstance(day, datetime) else day, None
        moment = parse_moment(cell, self.order)
        if isinstance(moment, time):
            if self.day is None:
                raise ValueError("has no date; add a column date, or give [trial] date")
            # The time of day starts again at midnight.
            if self.last and datetime.combine(self.day, moment).replace(
                tzinfo=None
            ) < self.last - timedelta(hours=12):
                self.day += timedelta(days=1)
            moment = datetime.combine(self.day, moment)
        elif not isinstance(moment, datetime):
            if isinstance(cell, str):
                raise ValueError("has no time of day")
            moment = datetime.combine(moment, time())
        self.day, self.last = moment.date(), moment.replace(tzinfo=None)
        return moment


def _duration(cell: object, heading: str) -> float | None:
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
        # Where the heading does not say, no run lasts an hour or more, or under a minute.
        hours = (in_hours and "s" not in heading[in_hours.end() :].lower()) or not (
            in_minutes or parts[0]
        )
        parts = [*parts, 0] if hours else parts
    elif parts[0] and not parts[2] and in_minutes:
        # A spreadsheet takes a typed 10:00 for ten hours.
        parts = parts[:2]
    elif parts[0] >= 3 and not parts[2] and not in_hours:
        raise ValueError("could be hours or minutes; put [mm:ss] or [hh:mm] in the heading")
    return float(np.polyval(parts, 60))


def _value(cell: object, meaning: Meaning, heading: str, decimal: str) -> tuple[str, object]:
    """The key and value of a cell. What cannot be read stays text, for the message."""
    shape, name = meaning.shape, meaning.name or ""
    stem, ending = units.split(name)
    if float not in shape.types:
        text = (
            text_of(cell).lower()
            if isinstance(cell, bool)
            else re.sub(r"^'(?=[=+@-])", "", text_of(cell))
        )
        text = re.sub(r"^(\d+)[.,]0+$", r"\1", text)
        if bool in shape.types:
            return name, {"on": True, "off": False}.get(STATES.get(text.lower(), ""), text)
        return name, STATES.get(text.lower(), text) if "on" in shape.choices else text
    if shape.name == "duration_s" and (seconds := _duration(cell, heading)) is not None:
        return shape.name, seconds
    if not isinstance(cell, str):
        return name, cell * meaning.scale if isinstance(cell, float | int) else str(cell)
    side = _SIDE.fullmatch(cell) if shape.attribute in ("apparent_wind_angle", "rudder") else None
    number = parse_number(side[2] if side else cell, decimal)
    if number and side:
        return name, -number[0] if (side[1] or side[3] or "s").lower().startswith("p") else number[
            0
        ]
    own = number and unit_ending(number[1])
    if number and own and ending and units.UNITS[own].dimension == units.UNITS[ending].dimension:
        return f"{stem}_{own}" if stem else name, number[0]
    if number and own == "percent" and name in ("eta_d", "probability"):
        return name, number[0] / (100 if name == "eta_d" else 1)
    return name, number[0] * meaning.scale if number and not number[1] else cell


def read_records(
    folder: Folder,
    file: TableFile,
    record: type[R],
    findings: Findings,
    zone: tzinfo | None = None,
    day: date | None = None,
) -> list[R]:
    """Every row of a table. Faulty cells are noted in `findings` and left empty.

    `zone` and `day` are the trial's, for times that have none.
    """
    name = file.table
    found = find_table(*sheets_of(folder, file, record, findings), name, file, record, findings)
    header, rows = found.header, data_rows(found, name, findings)
    cells = {index: [cell_at(row, index) for row in rows] for index in header.columns}
    columns = choose_columns(header, cells, name, file, record, findings)
    rows = with_shared_cells(rows, found, columns, name, findings)
    numbers = {
        index: cells[index] for index, meaning in columns.items() if float in meaning.shape.types
    }
    decimals = choose_decimals(numbers, header.headings, found.separator, name, file)
    times = [index for index, meaning in columns.items() if datetime in meaning.shape.types]
    dates = [index for index, meaning in columns.items() if date in meaning.shape.types]
    clock = _Clock(
        file.date_order or date_order_of(cell for index in times + dates for cell in cells[index]),
        file.day or day,
    )
    reader = RecordReader(
        name, findings, choose_zone(header.headings[times[0]], name, file, zone) if times else zone
    )
    records = []
    for row in rows:
        place, given = f"{name}, {found.along} {row.number}", dict[str, Any]()
        day_cell = cell_at(row, dates[0]) if dates else None
        for index, meaning in columns.items():
            if is_blank(cell := cell_at(row, index)) or index in dates:
                continue
            try:
                if index in times:
                    given[meaning.shape.name], day_cell = clock.read(cell, day_cell), None
                else:
                    heading, decimal = header.headings[index], decimals.get(index, ".")
                    key, given[key] = _value(cell, meaning, heading, decimal)
            except AmbiguousDateError as error:
                advice = how_to_set(file, 'date_order = "dmy"') + ' (or "mdy")'
                raise refusal(
                    f"{place}, {header.headings[index]}",
                    f'"{day_cell or cell}" {error}; to say which, {advice}',
                ) from None
            except ValueError as error:
                findings.problem(
                    place, f'"{text_of(cell)}" {error}', meaning.shape.name, at=meaning.shape.name
                )
        records.append(reader.build(record, given, place))
    return records

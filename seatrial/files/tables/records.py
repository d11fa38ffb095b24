"""From a table's file to one record for each row."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple, TypeVar

import numpy as np

from seatrial.files import sizes
from seatrial.files.folder import Folder
from seatrial.files.keys import RecordReader
from seatrial.files.tables import layout
from seatrial.files.tables.columns import choose_columns, choose_decimals, choose_zone, how_to_set
from seatrial.files.tables.headings import Meaning, unit_ending
from seatrial.files.tables.layout import Header, Row, text_of
from seatrial.files.tables.numbers import is_blank, parse_number
from seatrial.files.tables.sheets import is_workbook, read_sheets
from seatrial.files.text import decode
from seatrial.files.times import AmbiguousDateError, date_order_of, parse_moment
from seatrial.model import units
from seatrial.model.problems import Findings, listed, refusal
from seatrial.model.record import FileOptions, Record, TableFile
from seatrial.model.shapes import shapes
from seatrial.physics.base import Array

R = TypeVar("R", bound=Record)

_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|mean|average|avg|min|max|std|stdev|mittel(wert)?|summe)\b",
    re.IGNORECASE,
)
STATES = dict.fromkeys(("1", "yes", "true", "running", "ein"), "on") | dict.fromkeys(
    ("0", "no", "false", "idle", "stowed", "stopped", "aus"), "off"
)
_SIDE = re.compile(
    r"(p|port|s|stbd|starboard)?\s*([\d.,]+)\s*°?\s*(p|port|s|stbd|starboard)?", re.IGNORECASE
)


class Found(NamedTuple):
    """A table in its file. `along` says whether each record is a "row" or a "column" of it."""

    header: Header
    rows: list[Row]
    along: str
    separator: str | None


def _sheets(
    folder: Folder, file: TableFile, record: type[Record], findings: Findings
) -> tuple[dict[str, list[Row]], str | None]:
    name = file.table
    data, whole = sizes.unpacked(folder.read(name), name, sizes.TABLE)
    if not whole:
        raise refusal(name, "the gzip file is damaged or cut short")
    if is_workbook(data):
        return read_sheets(data, name, file.sheet, sizes.TABLE), None
    text = decode(data, name, findings, file.encoding)
    if text.count("\n") > sizes.TABLE.rows:
        raise refusal(name, f"the table has more than the limit of {sizes.TABLE.rows:,} rows")
    separator = layout.find_separator(text, name, record, file.columns)
    return {"": layout.split_text(text, separator, name)}, separator


def find_table(
    sheets: dict[str, list[Row]],
    separator: str | None,
    name: str,
    options: FileOptions,
    record: type[Record],
    findings: Findings,
) -> Found:
    """The sheet, and the direction in it, whose headings name the most columns."""
    candidates = {}
    for title, rows in sheets.items():
        ways = {
            "row": rows,
            "column": layout.transposed(rows) if len(rows) <= sizes.MOST_COLUMNS else [],
        }
        headers = {
            along: layout.find_header(each, record, options.columns) for along, each in ways.items()
        }
        along = max(headers, key=lambda way: headers[way].score)
        candidates[title] = Found(
            headers[along], ways[along][headers[along].first :], along, separator
        )
    if not any(text_of(cell) for rows in sheets.values() for row in rows for cell in row.cells):
        raise refusal(name, "the file is empty")
    best = max(found.header.score for found in candidates.values())
    if not best:
        advice = how_to_set(options, 'columns = { our_name = "Their heading" }')
        raise refusal(
            name,
            f"no row names a known column, such as {next(iter(shapes(record)))}; to map headings, "
            f"{advice}",
        )
    titles = [title for title, found in candidates.items() if found.header.score > 0.7 * best]
    if len(titles) > 1:
        advice = how_to_set(options, f'sheet = "{titles[0]}"')
        raise refusal(
            name, f"the sheets {listed(titles)} each hold such a table; to choose, {advice}"
        )
    if len(candidates) > 1:
        findings.assume(f'{name}: the table is read from the sheet "{titles[0]}".')
    return candidates[titles[0]]


def cell_at(row: Row, index: int) -> object:
    return row.cells[index] if index < len(row.cells) else ""


def _data_rows(found: Found, name: str, findings: Findings) -> list[Row]:
    """The rows, less empty ones, repeated headings, captions and a footer."""
    header, kept, skipped = found.header, [], []
    numeric = [
        index
        for index, meaning in header.columns.items()
        if meaning.shape.types != (str,) and not meaning.shape.choices
    ]
    rows = [row for row in found.rows if not all(map(is_blank, row.cells))]
    widths = {len(row.cells) for row in rows}
    for row in rows:
        texts = [text for text in map(text_of, row.cells) if text]
        figures = [
            index
            for index in numeric
            if re.match(r"[+-−]?[.,]?\d|.*\d:\d", text_of(cell_at(row, index)))
        ]
        is_caption = not figures and (
            len(texts) <= 3 or texts[0] in header.headings[0] + header.headings[-1]
        )
        in_columns = [i for i in header.columns if text_of(cell_at(row, i))]
        lone_remark = (len(in_columns) <= 1 and not parse_number(texts[0], ".")) or (
            texts[0].startswith(("#", "```")) and len(figures) < 2
        )
        if (
            (is_caption and not parse_number(texts[0], "."))
            or lone_remark
            or _SUMMARY.match(texts[0])
        ):
            skipped.append(row)
            continue
        beyond = row.cells[len(header.headings) :]
        if found.separator and (
            any(beyond) or (beyond and len(widths) > 1 and found.separator == ",")
        ):
            cause = "the row has more cells than there are headings"
            raise refusal(
                f"{name}, row {row.number}",
                cause
                + ("; a number with a comma in it needs quotes" if found.separator == "," else ""),
            )
        kept.append(row)
    if skipped:
        first = [
            f'{row.number} ("{next(filter(None, map(text_of, row.cells)))[:30]}")'
            for row in skipped[:6]
        ]
        findings.assume(
            f"{name}: taken for no data, and passed over: {found.along} "
            f"{listed(first)}{' and more' * (len(skipped) > 6)}."
        )
    return kept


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


def _value(cell: object, meaning: Meaning, decimal: str) -> tuple[str, object]:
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
    if shape.name == "duration_s" and (
        isinstance(cell, time | timedelta) or re.fullmatch(r"\d+:\d\d(:\d\d)?", str(cell))
    ):
        parts = [float(part) for part in str(cell).split(":")]
        # Of hh:mm and mm:ss, no run lasts an hour or more in the one, or under a minute in the
        # other.
        return shape.name, float(np.polyval(parts, 60)) * (
            60 if len(parts) == 2 and parts[0] == 0 else 1
        )
    if not isinstance(cell, str):
        return name, cell if isinstance(cell, float | int) else str(cell)
    side = _SIDE.fullmatch(cell) if shape.attribute in ("apparent_wind_angle", "rudder") else None
    number = parse_number(side[2] if side else cell, decimal)
    if number and side:
        return name, -number[0] if (side[1] or side[3] or "s").lower().startswith("p") else number[
            0
        ]
    own = number and unit_ending(number[1])
    if number and own and ending and units.UNITS[own].dimension == units.UNITS[ending].dimension:
        return f"{stem}_{own}" if stem else name, number[0]
    return name, number[0] if number and not number[1] else cell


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
    found = find_table(*_sheets(folder, file, record, findings), name, file, record, findings)
    header, rows = found.header, _data_rows(found, name, findings)
    cells = {index: [cell_at(row, index) for row in rows] for index in header.columns}
    columns = choose_columns(header, cells, name, file, record, findings)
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
            if index not in times:
                key, given[key] = _value(cell, meaning, decimals.get(index, "."))
                continue
            try:
                given[meaning.shape.name], day_cell = clock.read(cell, day_cell), None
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


def read_matrix(
    folder: Folder,
    file: TableFile,
    record: type[Record],
    findings: Findings,
    is_headings: Callable[[list[str]], bool],
) -> tuple[list[str], Array] | None:
    """The headings and the numbers under them, if some row near the top `is_headings` of a
    matrix.
    """
    sheets, separator = _sheets(folder, file, record, findings)
    for rows in sheets.values():
        for first, row in enumerate(rows[: layout.HEAD], 1):
            headings = [text_of(cell).lower() for cell in row.cells]
            if is_headings(headings):
                body = [
                    each for each in rows[first:] if parse_number(text_of(cell_at(each, 0)), ".")
                ]
                cells = {
                    index: [cell_at(each, index) for each in body] for index in range(len(headings))
                }
                decimals = choose_decimals(cells, headings, separator, file.table, file)
                values = np.full((len(body), len(headings)), np.nan)
                for index, column in cells.items():
                    for position, cell in enumerate(column):
                        number = (
                            (cell, "")
                            if isinstance(cell, float | int)
                            else parse_number(str(cell), decimals[index])
                        )
                        if not is_blank(cell) and (number is None or number[1].strip("%")):
                            raise refusal(
                                f"{file.table}, row {body[position].number}, {headings[index]}",
                                f'"{cell}" is not a number',
                            )
                        values[position, index] = number[0] if number else np.nan
                return headings, values
    return None

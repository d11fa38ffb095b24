"""A log that is a table: a logger's export, or a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from seatrial.model import units
from seatrial.model.findings import problem
from seatrial.model.logs import Log, Series
from seatrial.model.shapes import spellings
from seatrial.model.wording import listed, quoted
from seatrial.physics.base import Array, as_array
from seatrial.reading import sizes
from seatrial.reading.logs.clock import Cells, ColumnClock
from seatrial.reading.logs.delimited import SAMPLED_ROWS, Section, read_cells, text_sections
from seatrial.reading.logs.derived import derive, wholes
from seatrial.reading.logs.hemispheres import join_hemispheres
from seatrial.reading.logs.moments import check_one_ship, check_repeats, lone_times, ship_column
from seatrial.reading.logs.placeholders import without_placeholders
from seatrial.reading.logs.series import SHAFT_READINGS
from seatrial.reading.logs.source import EmptyLogError, LogSource, possible, utc
from seatrial.reading.logs.tags import as_columns, is_tagged, roles, tagged_table
from seatrial.reading.tables.cells import IS_ON, hours_in, number_in
from seatrial.reading.tables.clock import bridge_time
from seatrial.reading.tables.columns import Column, settle_columns
from seatrial.reading.tables.finding import find_table
from seatrial.reading.tables.headings import meaning_of
from seatrial.reading.tables.hemispheres import has_packed_minutes, without_parts
from seatrial.reading.tables.numbers import is_blank
from seatrial.reading.tables.sections import sections
from seatrial.reading.tables.sheets import is_workbook, read_sheets
from seatrial.reading.times import BadValueError

_NO_READING = (-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999, -9999.9, -32768, -99999)
# The columns by quantity, and the samples of each by its position.
_Read: TypeAlias = tuple[dict[str, Column], dict[int, Series]]


def read_table_log(data: bytes, source: LogSource) -> Log:
    name = source.name
    log, clock, parts = Log(name, "table"), ColumnClock(source), dict[str, list[Series]]()
    for section in _sections(data, log, source):
        own = source
        if row := section.number:
            own = replace(source, name=f"{name} from row {row}")
            source.findings.add("new_headings", file=name, row=row)
        if any(row.texts for row in section.table.rows):
            for quantity, series in _read_section(section, log, clock, own).items():
                parts.setdefault(quantity, []).append(series)
    if not log.lines:
        raise EmptyLogError([problem("log_has_no_rows", name)])
    for quantity, each in parts.items():
        whole = Series(*map(np.concatenate, zip(*each, strict=True))) if each[1:] else each[0]
        log.series[quantity] = whole
    check_repeats(log, source)
    log.assumed_day = log.assumed_day or clock.assumed_day
    return log


def _sections(data: bytes, log: Log, source: LogSource) -> Iterable[Section]:
    if not is_workbook(data):
        return text_sections(data, log, source)
    sheets = read_sheets(data, source.name, source.options.sheet, sizes.LOG)
    table = tagged_table(sheets.values(), None, source) or find_table(sheets, None, source)
    return [Section(*each) for each in sections(table, source).items()]


def _read_section(
    section: Section, log: Log, clock: ColumnClock, source: LogSource
) -> dict[str, Series]:
    read = _read_tags if is_tagged(section.table.header, source) else _read_columns
    columns, readings = read(section, log, clock, source)
    parts = {}
    for quantity, column in columns.items():
        if column.position in readings:
            group = [column, *column.others]
            parts[quantity] = [readings[each.position] for each in group]
            given = [c.heading for c in group if not np.isnan(readings[c.position].values).all()]
            if given[1:]:
                _say_joined(column, given, source)
    if flow := columns.get("fuel_flow"):
        own = meaning_of(flow.heading, source.record)
        if own and own.shape.attribute == "fuel_consumed" and "report_duration" in columns:
            source.add("total_mapped_as_rate", column=flow.heading, key=flow.key)
    return derive(wholes(parts), log, source)


def _say_joined(column: Column, headings: list[str], source: LogSource) -> None:
    ours = spellings(source.record)
    mapped = any(ours.get(key) is column.shape for key in source.options.columns)
    code = "columns_joined" if mapped else "columns_joined_by_guess"
    if column.shape.attribute == "fuel_consumed" and not mapped:
        code = "fuels_added"
    how = "mean" if column.shape.attribute.endswith("rpm") else "sum"
    source.add(code, key=column.shape.name, columns=[*map(quoted, headings)], by=how)


def _read_columns(section: Section, log: Log, clock: ColumnClock, source: LogSource) -> _Read:
    table = without_parts(section.table)
    columns = settle_columns(table._replace(rows=table.rows[:SAMPLED_ROWS]), source)
    times, measured = _time_columns(columns, source), _measured(columns)
    marks = {
        each.position: each.decimal if float in each.shape.types else None for each in measured
    }
    wanted = marks | {each.position: None for each in times}
    frame = _cells(section, wanted, log, source, [times[0].position])
    join_hemispheres(frame, section, columns, source)
    time, timed = _times(section, frame, times, log, clock, source)
    return columns, {
        each.position: Series(time, _values(frame[each.position][timed], each, log, source))
        for each in measured
    }


def _read_tags(section: Section, log: Log, clock: ColumnClock, source: LogSource) -> _Read:
    header = section.table.header
    own = roles(header.headings, source.options.columns)
    wanted = dict.fromkeys(header.columns) | dict.fromkeys(own.values(), "")
    frame = _cells(section, wanted, log, source)
    table, rows, source = as_columns(section.table, frame, SAMPLED_ROWS, source)
    columns = settle_columns(table, source)
    times, readings = _time_columns(columns, source), {}
    for each in times:
        clock.settle_order(frame[each.position].iloc[:: max(1, len(frame) // 20_000)])
    for each in _measured(columns):
        # The tags may follow one another, each from the first time to the last.
        part, own_clock = frame.take(rows[each.position]), copy(clock)
        time, timed = _times(section, part, times, log, own_clock, source)
        log.assumed_day = own_clock.assumed_day
        cells = part[own["value"]][timed]
        if each.decimal == ".":
            with suppress(ValueError, TypeError):
                cells = cells.astype(float)
        readings[each.position] = Series(time, _values(cells, each, log, source))
    return columns, readings


def _time_columns(columns: Mapping[str, Column], source: LogSource) -> list[Column]:
    if not (times := [columns[name] for name in ("time", "day") if name in columns]):
        raise source.error("no_time_column", advice=source.how_to_map("time", "Its heading"))
    return times


def _measured(columns: Mapping[str, Column]) -> list[Column]:
    every = (each for column in columns.values() for each in (column, *column.others))
    return [each for each in every if float in each.shape.types or each.shape.choices]


def _cells(
    section: Section,
    wanted: Mapping[int, str | None],
    log: Log,
    source: LogSource,
    times: Sequence[int] = (),
) -> pd.DataFrame:
    """`wanted` and `times` are as for `read_cells`."""
    table = section.table
    if (ship := ship_column(table.header.headings)) is not None:
        wanted = {ship: None, **wanted}
    if section.text:
        frame = read_cells(section, wanted, source, times)
    else:
        frame = pd.DataFrame({position: table.cells(position) for position in wanted}, dtype=object)
        frame = frame.mask(frame.map(is_blank))
    log.lines += len(frame)
    if ship is not None:
        check_one_ship(frame[ship], table.header.headings[ship], source)
    return frame


def _times(
    section: Section,
    frame: pd.DataFrame,
    times: Sequence[Column],
    log: Log,
    clock: ColumnClock,
    source: LogSource,
) -> tuple[Array, Any]:
    """The Unix times of the rows that are used, and what picks those rows."""
    zone = source.zone(*(column.heading for column in times))
    shown, *dates = (frame[column.position] for column in times)
    if not source.options.start and clock.has_bridge_times(section.table, times[0]):
        # A count of seconds soon reaches a number that no clock shows, and is then not read at all.
        with suppress(BadValueError):
            shown = shown.map({cell: bridge_time(cell) for cell in shown.dropna().unique()})
    time = clock.seconds(zone, shown, dates[0] if dates else None, times[0].heading)
    timed = ~np.isnan(time)
    if len(time) and not timed.any():
        raise source.error("times_unreadable", column=times[0].heading)
    if not timed.all():
        log.faults["rows without a time"] += int(frame[~timed].notna().any(axis=1).sum())
    if len(lone := np.flatnonzero(timed)[lone_times(time if timed.all() else time[timed])]):
        numbers = section.row_numbers()
        rows = [numbers[index] for index in frame.index[lone[:6]]]
        text = listed(
            [*(f"row {row}" for row in rows), *[f"{len(lone) - 6} more"] * (len(lone) > 6)]
        )
        source.add("lone_times", count=len(lone), rows=rows, first=utc(time[lone[0]]), text=text)
        timed[lone] = False
    return (time, slice(None)) if timed.all() else (time[timed], timed)


def _values(cells: Cells, column: Column, log: Log, source: LogSource) -> Array:
    """A column in SI."""
    if pd.api.types.is_numeric_dtype(cells):
        values = as_array(cells.to_numpy(float))
    else:
        codes, distinct = pd.factorize(cells)
        values = as_array([*(_number(cell, column) for cell in distinct), np.nan])[codes]
    if (unread := np.isinf(values)).any():
        log.faults["cells that are no number"] += int(unread.sum())
        log.unreadable_columns.add(column.heading)
        values = np.where(unread, np.nan, values)
    if column.shape.attribute in SHAFT_READINGS and _runs_negative(values):
        values = np.where(np.isin(values, _NO_READING), np.nan, -values)
        source.add("sign_changed", column=column.heading)
    if has_packed_minutes(values[:SAMPLED_ROWS], column.shape.attribute):
        source.add("packed_minutes_unread", column=column.heading)
    written, values = values, units.to_si(column.key, values)
    if column.shape.attribute == "rudder":
        # Some indicators count port helm back from 360°.
        to_port = (values >= 1.5 * np.pi) & (values <= 2 * np.pi + 1e-9)
        values = np.where(to_port, values - 2 * np.pi, values)
    values = possible(values, column.shape.attribute, log)
    return without_placeholders(values, written, column.shape.attribute, source)


def _number(cell: object, column: Column) -> float:
    """A cell in its column's unit: NaN if it is empty, and infinite if it is no number."""
    if isinstance(cell, float | int):
        return float(cell)
    if column.shape.attribute.endswith("_duration") and (hours := hours_in(cell)) is not None:
        return units.from_si(column.key, hours * units.HOUR)
    # A degree sign in a legacy code page has been replaced.
    text = str(cell).replace("\ufffd", " ").strip()
    if is_blank(text):
        return np.nan
    if column.shape.choices and text.lower() in IS_ON:
        return float(IS_ON[text.lower()])
    key, number = number_in(text, column) or (column.key, np.inf)
    return number if key == column.key else units.from_si(column.key, units.to_si(key, number))


def _runs_negative(values: Array) -> bool:
    """Whether a shaft's readings are below zero for far more than a spell astern."""
    if not np.any(values < 0):
        return False
    # A code for "no reading" stands still, and weighing by size discounts a zero's drift at rest.
    live = values[1:][(values[1:] != values[:-1]) & ~np.isin(values[1:], _NO_READING)]
    below = live[live < 0]
    return bool(len(np.unique(below[:1000])) > 1 and -below.sum() > 4 * live[live > 0].sum())

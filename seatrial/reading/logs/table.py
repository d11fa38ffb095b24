"""A log that is a table: a logger's export, or a workbook."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seatrial.model import units
from seatrial.model.findings import problem
from seatrial.model.logs import Log, Series
from seatrial.physics.base import Array, as_array
from seatrial.reading import sizes
from seatrial.reading.logs.clock import Cells, ColumnClock
from seatrial.reading.logs.delimited import SAMPLED_ROWS, Section, read_cells, text_sections
from seatrial.reading.logs.hemispheres import join_hemispheres
from seatrial.reading.logs.series import SHAFT_READINGS
from seatrial.reading.logs.source import EmptyLogError, LogSource, possible
from seatrial.reading.tables.cells import IS_ON, number_in
from seatrial.reading.tables.clock import bridge_time
from seatrial.reading.tables.columns import Column, settle_columns
from seatrial.reading.tables.finding import find_table
from seatrial.reading.tables.hemispheres import without_parts
from seatrial.reading.tables.numbers import is_blank
from seatrial.reading.tables.sections import sections
from seatrial.reading.tables.sheets import is_workbook, read_sheets
from seatrial.reading.times import BadValueError

_NO_READING = (-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999, -9999.9, -32768, -99999)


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
    log.assumed_day = clock.assumed_day
    return log


def _sections(data: bytes, log: Log, source: LogSource) -> Iterable[Section]:
    if not is_workbook(data):
        return text_sections(data, log, source)
    sheets = read_sheets(data, source.name, source.options.sheet, sizes.LOG)
    return [Section(*each) for each in sections(find_table(sheets, None, source), source).items()]


def _read_section(
    section: Section, log: Log, clock: ColumnClock, source: LogSource
) -> dict[str, Series]:
    table = without_parts(section.table)
    columns = settle_columns(table._replace(rows=table.rows[:SAMPLED_ROWS]), source)
    if not (times := [columns[name] for name in ("time", "day") if name in columns]):
        raise source.error("no_time_column", advice=source.how_to_map("time", "Its heading"))
    if section.text:
        frame = read_cells(section, list(columns.values()), source)
    else:
        cells = {each.position: table.cells(each.position) for each in columns.values()}
        frame = pd.DataFrame(cells, dtype=object)
        frame = frame.mask(frame.map(is_blank))
    join_hemispheres(frame, section, columns, source)
    log.lines += len(frame)
    zone = source.zone(*(column.heading for column in times))
    shown, *dates = (frame[column.position] for column in times)
    if clock.has_bridge_times(table, times[0]):
        # A count of seconds soon reaches a number that no clock shows, and is then not read at all.
        with suppress(BadValueError):
            shown = shown.map({cell: bridge_time(cell) for cell in shown.dropna().unique()})
    time = clock.seconds(zone, shown, *dates)
    if len(time) and np.isnan(time).all():
        raise source.error("times_unreadable", column=times[0].heading)
    if (untimed := np.isnan(time)).any():
        log.faults["rows without a time"] += int(frame[untimed].notna().any(axis=1).sum())
    timed: Any = ~untimed if untimed.any() else slice(None)
    time = time[timed]
    return {
        quantity: Series(time, _values(frame[column.position][timed], column, log, source))
        for quantity, column in columns.items()
        if float in column.shape.types or column.shape.choices
    }


def _values(cells: Cells, column: Column, log: Log, source: LogSource) -> Array:
    """A column in SI."""
    if pd.api.types.is_numeric_dtype(cells):
        values = as_array(cells.to_numpy(float))
    else:
        codes, distinct = pd.factorize(cells)
        values = as_array([*(_number(cell, column) for cell in distinct), np.nan])[codes]
        log.faults["cells that are no number"] += int(np.isinf(values).sum())
        values[np.isinf(values)] = np.nan
    if column.shape.attribute in SHAFT_READINGS and _runs_negative(values):
        values = np.where(np.isin(values, _NO_READING), np.nan, -values)
        source.add("sign_changed", column=column.heading)
    return possible(units.to_si(column.key, values), column.shape.attribute, log)


def _number(cell: object, column: Column) -> float:
    """A cell in its column's unit: NaN if it is empty, and infinite if it is no number."""
    if isinstance(cell, float | int):
        return float(cell)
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

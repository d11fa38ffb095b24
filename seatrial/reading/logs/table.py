"""A log that is a table: a logger's export, or a workbook."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seatrial.model import units
from seatrial.model.findings import Problem
from seatrial.model.logs import Log, Series
from seatrial.physics.base import Array, as_array
from seatrial.reading import sizes
from seatrial.reading.logs.clock import Cells, Clock
from seatrial.reading.logs.delimited import SAMPLED_ROWS, Section, read_cells, text_sections
from seatrial.reading.logs.series import SHAFT_READINGS
from seatrial.reading.logs.source import EmptyLogError, LogSource, possible
from seatrial.reading.tables.cells import IS_ON, number_in
from seatrial.reading.tables.columns import Column, settle_columns
from seatrial.reading.tables.finding import find_table
from seatrial.reading.tables.numbers import is_blank
from seatrial.reading.tables.sections import sections
from seatrial.reading.tables.sheets import is_workbook, read_sheets

_NO_READING = (-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999, -9999.9, -32768, -99999)


def read_table_log(data: bytes, source: LogSource) -> Log:
    name = source.name
    log, clock, parts = Log(name, "table"), Clock(source), dict[str, list[Series]]()
    for section in _sections(data, log, source):
        own = source
        if row := section.number:
            own = replace(source, name=f"{name} from row {row}")
            source.findings.assume(
                f"{name} has new headings at row {row}, and is read by them from there."
            )
        if any(row.texts for row in section.table.rows):
            for quantity, series in _read_section(section, log, clock, own).items():
                parts.setdefault(quantity, []).append(series)
    if not log.lines:
        raise EmptyLogError([Problem(name, "the log has headings but no rows")])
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


def _read_section(section: Section, log: Log, clock: Clock, source: LogSource) -> dict[str, Series]:
    table = section.table
    columns = settle_columns(table._replace(rows=table.rows[:SAMPLED_ROWS]), source)
    if not columns.keys() & {"time", "day"}:
        advice = source.how_to_map("time", "Its heading")
        raise source.refusal(f"no column gives the time; to name it, {advice}")
    if section.text:
        frame = read_cells(section, list(columns.values()), source)
    else:
        cells = {each.position: table.cells(each.position) for each in columns.values()}
        frame = pd.DataFrame(cells, dtype=object)
        frame = frame.mask(frame.map(is_blank))
    log.lines += len(frame)
    time = _times(frame, columns, clock, source)
    if (untimed := np.isnan(time)).any():
        log.faults["rows without a time"] += int(frame[untimed].notna().any(axis=1).sum())
    timed: Any = ~untimed if untimed.any() else slice(None)
    time = time[timed]
    return {
        quantity: Series(time, _values(frame[column.position][timed], column, log, source))
        for quantity, column in columns.items()
        if float in column.shape.types or column.shape.choices
    }


def _times(
    frame: pd.DataFrame, columns: Mapping[str, Column], clock: Clock, source: LogSource
) -> Array:
    used = [columns[name] for name in ("time", "day") if name in columns]
    zone = source.zone(*(column.heading for column in used))
    time = clock.seconds(zone, *(frame[column.position] for column in used))
    if len(time) and np.isnan(time).all():
        cause = f'the column "{used[0].heading}" holds no date and time that can be read'
        raise source.refusal(f"{cause}, such as 2026-05-12 06:00:00")
    return time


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
        source.warn(
            f'the column "{column.heading}" is negative, as for a shaft that turns the other way, '
            "and is taken with its sign changed"
        )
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

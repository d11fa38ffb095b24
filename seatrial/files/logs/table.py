"""A log that is a table: a logger's export, or a workbook."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from datetime import date, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from seatrial.files import sizes
from seatrial.files.logs.clock import Clock
from seatrial.files.logs.restarts import restarts
from seatrial.files.tables import layout
from seatrial.files.tables.columns import choose_columns, choose_decimals, choose_zone, how_to_set
from seatrial.files.tables.numbers import is_blank, parse_number
from seatrial.files.tables.records import STATES, Found, cell_at, find_table
from seatrial.files.tables.sheets import is_workbook, read_sheets
from seatrial.files.text import STRAY_BYTES, encoding_of
from seatrial.logs.series import SHAFT_READINGS
from seatrial.model import units
from seatrial.model.logs import Log, LogFile, Sample, Series
from seatrial.model.problems import Findings, InputError, Problem, refusal
from seatrial.model.record import Record
from seatrial.model.shapes import Shape
from seatrial.physics.base import Array, as_array

_HEAD_BYTES = 150_000
_SAMPLED_ROWS = 300
_CHUNK_ROWS = 25_000
_MOST_RESTARTS = 200
_NO_READING = (-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999, -9999.9, -32768, -99999)


class EmptyLogError(InputError):
    """A file with no samples yet, as a logger leaves on starting a new one."""


def read_table_log(
    data: bytes,
    name: str,
    options: LogFile,
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
    progress: Callable[[float], None],
    record: type[Record] = Sample,
) -> Log:
    log, clock = Log(name, "table"), Clock(name, options, zone, day, findings)
    tables = (
        [
            (
                name,
                data,
                find_table(
                    read_sheets(data, name, options.sheet, sizes.LOG),
                    None,
                    name,
                    options,
                    record,
                    findings,
                ),
            )
        ]
        if is_workbook(data)
        else _text_tables(data, log, options, record, findings)
    )
    parts: dict[str, list[Series]] = {}
    for place, text, found in tables:
        if found.rows:
            own = _read_rows(text, place, found, log, clock, zone, record, progress)
            for quantity, series in own.items():
                parts.setdefault(quantity, []).append(series)
    if not log.lines:
        raise EmptyLogError([Problem(name, "the log has headings but no rows")])
    for quantity, each in parts.items():
        log.series[quantity] = (
            each[0] if len(each) == 1 else Series(*map(np.concatenate, zip(*each, strict=True)))
        )
    log.assumed_day = clock.assumed_day
    return log


def _text_tables(
    data: bytes, log: Log, options: LogFile, record: type[Record], findings: Findings
) -> Iterator[tuple[str, bytes, Found]]:
    """The file's table, and another for each change of headings, each with its place and text."""
    data, encoding = _as_plain_bytes(data, log.name, options, log, findings)

    def table_in(text: bytes, place: str) -> Found:
        head = (
            text[:_HEAD_BYTES].decode(encoding, STRAY_BYTES).rpartition("\n")[0].replace("\r", "")
        )
        separator = layout.find_separator(head, place, record, options.columns)
        top = layout.split_text(head, separator, place, layout.HEAD + _SAMPLED_ROWS)
        return find_table({"": top}, separator, place, options, record, findings)

    def is_headings(lines: Sequence[bytes]) -> bool:
        text = b"\n".join(lines[-layout.HEAD :]).decode(encoding, STRAY_BYTES).replace('"', "")
        rows = [layout.Row(0, line.split(found.separator)) for line in text.split("\n")]
        named = layout.find_header(rows, record, options.columns).columns.values()
        return len(named) > 1 and any(each.shape.attribute in ("time", "day") for each in named)

    found, offsets = table_in(data, log.name), []
    if found.rows and found.separator and found.along == "row":
        stream = io.BytesIO(data)
        for _ in range(found.rows[0].number - 1):
            stream.readline()
        offsets = restarts(data, stream.tell() - 1, found.separator, is_headings)
    if not offsets:
        yield log.name, data, found
        return
    if len(offsets) > _MOST_RESTARTS:
        raise refusal(
            log.name, f"the headings change more than the limit of {_MOST_RESTARTS} times"
        )
    row = 1
    for start, end in zip([0, *offsets], [*offsets, len(data)], strict=True):
        text, place = data[start:end], f"{log.name} from row {row}" if start else log.name
        if start:
            findings.assume(
                f"{log.name} has new headings at row {row}, and is read by them from there."
            )
        yield place, text, table_in(text, place)
        row += text.count(b"\n")


def _read_rows(
    data: bytes,
    name: str,
    found: Found,
    log: Log,
    clock: Clock,
    zone: tzinfo | None,
    record: type[Record],
    progress: Callable[[float], None],
) -> dict[str, Series]:
    """The series under one set of headings."""
    options, findings = clock.options, clock.findings
    header = found.header
    sample = {
        index: [cell_at(row, index) for row in found.rows[:_SAMPLED_ROWS]]
        for index in header.columns
    }
    columns = choose_columns(header, sample, name, options, record, findings)
    by_attribute = {meaning.shape.attribute: index for index, meaning in columns.items()}
    when = by_attribute.get("time", by_attribute.get("day"))
    if when is None:
        advice = how_to_set(options, 'columns = { time = "Its heading" }')
        raise refusal(name, f"no column gives the time; to name it, {advice}")
    numeric = {
        index: sample[index] for index, meaning in columns.items() if float in meaning.shape.types
    }
    decimals = choose_decimals(numeric, header.headings, found.separator, name, options)
    if found.separator and found.along == "row":
        decimal = "," if "," in decimals.values() and found.separator != "," else "."
        frame = _read_text(
            data,
            name,
            found,
            sorted(columns),
            decimal,
            [i for i in numeric if decimals[i] != decimal],
            progress,
        )
    else:
        frame = pd.DataFrame(
            {index: [cell_at(row, index) for row in found.rows] for index in columns}, dtype=object
        )
        frame = frame.mask(frame.map(is_blank))
    clock.zone = choose_zone(header.headings[when], name, options, zone)
    dates = frame[by_attribute["day"]] if {"time", "day"} <= by_attribute.keys() else None
    time = clock.seconds(frame[when], dates)
    timed = ~np.isnan(time)
    log.lines += len(frame)
    log.faults["rows without a time"] += (
        int(np.sum(~timed & frame.notna().any(axis=1).to_numpy())) if not timed.all() else 0
    )
    if not len(frame):
        return {}
    if not timed.any():
        raise refusal(
            name, f'the column "{header.headings[when]}" holds no date and time that can be read'
        )
    rows: Any = slice(None) if timed.all() else timed
    time, series = time[rows], {}
    for index, meaning in columns.items():
        if float in meaning.shape.types or meaning.shape.choices:
            values = _numbers(frame[index], decimals.get(index, "."), rows, log)
            if meaning.shape.attribute in SHAFT_READINGS and _runs_negative(values):
                values = np.where(np.isin(values, _NO_READING), np.nan, -values)
                findings.warn(
                    f'{name}: the column "{header.headings[index]}" is negative, as for a shaft '
                    "that "
                    "turns the other way, and is taken with its sign changed."
                )
            series[meaning.shape.attribute] = Series(
                time, possible(units.to_si(meaning.name or "", values), meaning.shape, log)
            )
    return series


def _runs_negative(values: Array) -> bool:
    """Whether a shaft's readings are below zero for far more than a spell astern."""
    if not np.any(values < 0):
        return False
    # A code for "no reading" stands still, and weighing by size discounts a zero's drift at rest.
    live = values[1:][(values[1:] != values[:-1]) & ~np.isin(values[1:], _NO_READING)]
    below = live[live < 0]
    return bool(len(np.unique(below[:1000])) > 1 and -below.sum() > 4 * live[live > 0].sum())


def _as_plain_bytes(
    data: bytes, name: str, options: LogFile, log: Log, findings: Findings
) -> tuple[bytes, str]:
    """Bytes with line feeds and no NULs in an encoding that ASCII is part of, and no cut last
    line.
    """
    encoding = encoding_of(data[:_HEAD_BYTES], name, findings, options.encoding)
    if encoding.startswith(("utf-16", "utf-32")):
        data, encoding = data.decode(encoding, "replace").encode(), "utf-8"
    if b"\n" not in data[:_HEAD_BYTES]:
        data = data.replace(b"\r", b"\n")
    if b"\0" in data:
        log.faults["binary bytes"] = data.count(b"\0")
        data = data.replace(b"\0", b"")
    if data.count(b"\n") > sizes.LOG.rows:
        raise refusal(name, f"the log has more than the limit of {sizes.LOG.rows:,} rows")
    # In a file that is still being written, the last number may lack its last digits.
    if not data.endswith((b"\n", b"\r")) and data.count(b"\n", 0, _HEAD_BYTES) > 100:
        log.faults["cut lines"] = 1
        data = data[: data.rfind(b"\n") + 1]
    return data if data.endswith(b"\n") else data + b"\n", encoding


def _read_text(
    data: bytes,
    name: str,
    found: Found,
    wanted: list[int],
    decimal: str,
    as_text: list[int],
    progress: Callable[[float], None],
) -> pd.DataFrame:
    stream, parts = io.BytesIO(data), {index: list[Any]() for index in wanted}
    for _ in range(found.rows[0].number - 1):
        stream.readline()
    quoted = b'"' in data[stream.tell() : stream.tell() + 2000]
    try:
        with pd.read_csv(
            stream,
            sep=r"\s+" if found.separator == " " else found.separator,
            header=None,
            names=range(len(found.header.headings)),
            usecols=wanted,
            index_col=False,
            dtype=dict.fromkeys(as_text, object),
            decimal=decimal,
            skipinitialspace=found.separator != "\t",
            quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
            encoding_errors="replace",
            chunksize=_CHUNK_ROWS,
            low_memory=False,
        ) as chunks:
            for chunk in chunks:
                for index in wanted:
                    parts[index].append(chunk[index])
                progress(stream.tell() / len(data))
    except ValueError as error:
        raise refusal(name, f"the rows cannot be read as a table: {str(error).strip()}") from None
    # Column by column, so that the pieces and the whole are never both held in full.
    return pd.DataFrame(
        {index: pd.concat(parts.pop(index), ignore_index=True) for index in wanted}, copy=False
    )


def _numbers(cells: "pd.Series[Any]", decimal: str, rows: Any, log: Log) -> Array:
    if pd.api.types.is_numeric_dtype(cells):
        return as_array(cells.to_numpy(float)[rows])

    def number(cell: object) -> float:
        if isinstance(cell, float | int):
            return float(cell)
        text = str(cell).replace("\ufffd", " ").strip().lower()
        state = STATES.get(text, text) if text.isalpha() else ""
        parsed = (
            (float(state == "on"), "") if state in ("on", "off") else parse_number(text, decimal)
        )
        return np.nan if is_blank(text) else parsed[0] if parsed and len(parsed[1]) < 6 else np.inf

    codes, distinct = pd.factorize(cells)
    values = as_array([*map(number, distinct), np.nan])[codes][rows]
    log.faults["cells that are no number"] += int(np.isinf(values).sum())
    return np.where(np.isinf(values), np.nan, values)


def possible(values: Array, shape: Shape, log: Log) -> Array:
    """The values, with NaN for those that the quantity cannot have, such as -999."""
    limits = {bound: units.to_si(shape.name, float(limit)) for bound, limit in shape.limits.items()}
    bad = (
        (values < limits.get("ge", -np.inf) - 1e-9)
        | (values <= limits.get("gt", -np.inf))
        | (values > limits.get("le", 1e30) + 1e-9)
    )
    if bad.any():
        log.faults[f"impossible values of {shape.name}"] += int(bad.sum())
        return np.where(bad, np.nan, values)
    return values

"""What the times of a series of winds show: its period, and whether the winds are means.

A saving grows faster than the wind, and opposite winds cancel in a mean of components.
Means therefore give too small a saving.
"""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time

import numpy as np
from numpy.typing import NDArray

from seatrial.model.findings import Findings, input_error
from seatrial.model.routes import WindSample
from seatrial.model.units import DAY, HOUR
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import meanings
from seatrial.reading.tables.source import Source
from seatrial.reading.times import BadValueError, date_order_of, parse_moment

Times = NDArray[np.datetime64]
# A daily mean is stamped at midnight, or at 11:00 or 11:30 as the middle of the day's hours.
_NO_MEANS_AT = (6, 12, 18)
_MONTH = re.compile(r"\d{4}[-/]\d\d?|(\d\d?[-/.]|[a-z]{3,9}[- ])\d{4}", re.IGNORECASE)
_CALENDAR = re.compile(
    r"#?(?:(?P<year>year|yr|yy|yyyy)|(?P<month>(year\W?)?month|mon?|mm)|(?P<day>day|dd|dy|doy)"
    r"|(?P<hour>hour|hh|hr|time.*)|(?P<site>(lat|lon).*))",
    re.IGNORECASE,
)


def as_times(moments: Iterable[date]) -> Times:
    naive = [m.replace(tzinfo=None) if isinstance(m, datetime) else m for m in moments]
    return np.array(naive, dtype="datetime64[s]")


def check_times(
    times: Times, name: str, findings: Findings, instant: bool = False, several_a_day: bool = False
) -> None:
    """Refuse monthly means and warn of daily ones. `instant` is what the file says of itself.

    Programs that average a file leave that word in it, so it only settles what is in doubt.
    """
    times = np.unique(times[~np.isnat(times)].astype("datetime64[s]"))
    if not len(times):
        return
    days = times.astype("datetime64[D]")
    months, counts = np.unique(times.astype("datetime64[M]"), return_counts=True)
    # Means by the hour of the day have the same hours on one day of each month.
    one_day_each = len(np.unique(days)) == len(months) > 1 and len(set(counts)) == 1
    monthly = one_day_each and np.diff(np.unique(days)).min() >= np.timedelta64(28, "D")
    if monthly and (counts[0] == 1 or not instant):
        raise input_error("monthly_means", name)
    hours = np.unique(times - days).astype(np.int64) / HOUR
    is_daily = len(times) > 1 and len(hours) == 1 and not several_a_day
    if is_daily and not (instant and hours[0] in _NO_MEANS_AT):
        findings.add("daily_means", file=name)
    findings.add("era5_period", file=name, count=len(times), first=str(days[0]), last=str(days[-1]))
    seen = len(np.unique(months.astype(int) % 12))
    if seen < 12 or np.ptp(times.astype(np.int64)) < 330 * DAY:
        findings.add("era5_part_of_year", file=name, months=seen)


def check_table(table: Table, source: Source, times: Sequence[date], sites: int) -> None:
    """As `check_times`, for a table with winds at this many positions. `times` may be empty."""
    if not times:
        return _check_calendar(table, source)
    # Dates alone, with many rows to each, say nothing of the hours.
    has_hours = any(isinstance(each, datetime) and each.hour for each in times)
    several = not has_hours and 2 * len(set(times)) * max(sites, 1) <= len(table.rows)
    return check_times(as_times(times), source.name, source.findings, several_a_day=several)


def times_in(table: Table, source: Source) -> list[date]:
    """The times of a table's winds. Nothing is computed from them, so none is refused."""
    found = meanings(table.header.headings, WindSample, {"time": "valid_time"})
    columns = {meaning.shape.attribute: table.cells(index) for index, meaning in found.items()}
    parts = []
    for cells in (columns[part] for part in ("day", "time") if part in columns):
        order = source.options.date_order or date_order_of(cells)
        try:
            parts.append([parse_moment(cell, order) for cell in cells])
        except BadValueError:
            return []
    moments = [
        datetime.combine(day, last) if isinstance(day, date) and isinstance(last, time) else last
        for day, last in zip(*parts[:1], *parts[-1:], strict=True)
    ]
    return [moment for moment in moments if isinstance(moment, date)]


def _check_calendar(table: Table, source: Source) -> None:
    """As `check_times`, where columns such as year and month give each row a period of its own."""
    found = enumerate(map(_CALENDAR.fullmatch, table.header.headings))
    parts = {index: each.lastgroup for index, each in found if each}
    for index, heading in enumerate(table.header.headings):
        is_dated = re.search("date|time|period", heading, re.IGNORECASE)
        if is_dated and all(_MONTH.fullmatch(row.text(index)) for row in table.rows):
            parts[index] = "month"
    named = set(parts.values())
    periods = {tuple(map(row.text, parts)) for row in table.rows}
    dated = [index for index in parts if parts[index] != "site"]
    dates = {tuple(map(row.text, dated)) for row in table.rows}
    sites = {tuple(row.text(i) for i in parts if i not in dated) for row in table.rows}
    # A ship's own observations differ in their positions, however many a month has.
    is_one_each = len(table.rows) == len(periods) and len(periods) in (
        len(dates),
        len(dates) * len(sites),
    )
    if "hour" in named or len(dates) < 2 or not is_one_each:
        return
    if "day" in named:
        source.findings.add("daily_means", file=source.name)
    else:
        raise source.error("monthly_means")

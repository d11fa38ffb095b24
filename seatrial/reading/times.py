"""Dates and times as files spell them, to UTC."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from math import isclose
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from seatrial.model.units import DAY, HOUR
from seatrial.model.wording import did_you_mean
from seatrial.physics.base import Array

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(\d{1,2})(?::?(\d\d))?", re.IGNORECASE)
_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d{1,2}):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?\s*(?P<half>[ap]\.?m\.?)?"
    r"\s*(?P<zone>z|(?:utc|gmt)?\s*[+-]\d{1,2}(?::?\d\d)?|utc|gmt)?\s*$",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(
    r"\s*(?:[a-z]{3,9},? +)?(\d{1,2})([/-])(\d{1,2})\2(\d{4}|\d\d)\b", re.IGNORECASE
)
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "jan feb mär apr mai jun jul aug sep okt nov dez",
        "jan feb mrt apr mei jun jul aug sep okt nov des",
        "jan feb mrz apr maj jun jul aug sep okt nov dec",
    )
    for number, name in enumerate(names.split(), 1)
}
EPOCH = datetime(1970, 1, 1)
# Digits alone that spell a date, such as 20260512, with or without a time.
SPELT_IN_DIGITS = re.compile(r"(19|20)\d{6}(\d{6})?(\.0)?")
_SPREADSHEET_ORIGIN = (datetime(1899, 12, 30) - EPOCH).total_seconds()
LABVIEW_ORIGIN = (datetime(1904, 1, 1) - EPOCH).total_seconds()
# Stands for 24:00, which a `time` cannot hold.
END_OF_DAY = time.max


class BadValueError(ValueError):
    """A value that cannot be used, with the code and data of the problem, but not yet its place."""

    def __init__(self, code: str, /, **data: Any) -> None:
        self.code, self.data = code, data

    def about(self, value: object, text: str, advice: str = "") -> "BadValueError":
        """With the value at fault, and how it is shown."""
        return BadValueError(self.code, value=value, text=text, advice=advice, **self.data)


def zone_named(name: str) -> tzinfo:
    """The zone of a name such as "Europe/Berlin" or "+09:00". ValueError says what is wrong."""
    if name.upper() in ("UTC", "Z", "GMT"):
        return UTC
    offset = _OFFSET.fullmatch(name.strip())
    if offset and int(offset[2]) <= 14:
        shift = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(shift if offset[1] == "+" else -shift)
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        advice = did_you_mean(name, available_timezones()) or ', such as "Asia/Seoul" or "+09:00"'
        raise ValueError(f"is not a time zone{advice}") from None


def date_order_of(texts: Iterable[object]) -> str | None:
    """The order, "dmy" or "mdy", where some date such as 25/06/2026 settles it."""
    for text in texts:
        found = _YEAR_LAST.match(text) if isinstance(text, str) else None
        if found and max(int(found[1]), int(found[3])) > 12:
            return "dmy" if int(found[1]) > 12 else "mdy"
    return None


def parse_date(text: str, order: str | None = None) -> date:
    """A date in any usual spelling."""
    words = [word for word in re.findall(r"[^\W\d_]+", text.lower()) if word[:3] in _MONTHS]
    parts = re.findall(r"\d+", text)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) not in ((2, 3) if words else (3,)) or len(text) > 1000:
        raise BadValueError("not_a_time")
    if len(parts) == 2:
        month = _MONTHS[words[-1][:3]]
        year, day = map(int, parts if len(parts[0]) == 4 else parts[::-1])
    elif len(parts[0]) == 4 or order == "ymd":
        year, month, day = map(int, parts)
    else:
        day, month, year = map(int, parts)
        # With points between its parts, a date has the day first everywhere.
        order = order or date_order_of([text]) or ("dmy" if "." in text or day == month else None)
        if order is None:
            raise BadValueError("ambiguous_date")
        day, month = (day, month) if order == "dmy" else (month, day)
    try:
        return date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        raise BadValueError("not_in_calendar") from None


def on_day(day: date, of_day: time) -> datetime:
    """The two together, where 24:00 is the midnight that ends the day."""
    moment = datetime.combine(day, of_day)
    if of_day.replace(tzinfo=None) == END_OF_DAY and moment.date() < date.max:
        return moment + timedelta(microseconds=1)
    return moment


def parse_moment(
    cell: object, order: str | None = None, unit: float | None = None
) -> datetime | date | time:
    """A date, a time of day, or both. A number is read by `count_of`, in this unit."""
    if isinstance(cell, datetime | date | time):
        return cell
    if isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    text = str(cell).strip()
    if re.fullmatch(r"\d+([.,]\d+)?", text) and not SPELT_IN_DIGITS.fullmatch(text):
        return _from_number(float(text.replace(",", ".")), unit)
    if re.match(r"\d{4}(-\d\d-\d\d[Tt ]\d\d:|\d{4}T?\d{4})", text):
        try:
            return datetime.fromisoformat(re.sub(r"^(\d{8})(\d{6})", r"\1T\2", text.upper()))
        except ValueError:
            pass
    clock = _CLOCK.search(text)
    if not clock:
        return parse_date(text.removesuffix(".0"), order)
    day = text[: clock.start()].strip(" ,Tt_@-")
    of_day = _time_of_day(clock, day)
    return on_day(parse_date(day, order), of_day) if re.search(r"\d", day) else of_day


def _time_of_day(clock: re.Match[str], before: str) -> time:
    hour, seconds = int(clock["h"]), float((clock["s"] or "0").replace(",", "."))
    # Korean, Chinese and Japanese name the half of the day before the time.
    if half := re.search(
        "^[ap]|오[전후]|[上下]午|午[前後]", (clock["half"] or f" {before}").lower()
    ):
        hour = hour % 12 + 12 * (half[0] in ("p", "오후", "下午", "午後"))
    try:
        zone = zone_named(clock["zone"]) if clock["zone"] else None
        if (hour, int(clock["m"]), seconds) == (24, 0, 0):
            return END_OF_DAY.replace(tzinfo=zone)
        return time(hour, int(clock["m"]), int(seconds), int(seconds % 1 * 1e6), zone)
    except ValueError:
        raise BadValueError("not_a_time") from None


class Count(NamedTuple):
    """How a plain number counts time: in steps of milliseconds, from an origin in Unix time."""

    step: float
    origin: float = 0.0
    is_utc: bool = False
    has_date: bool = True


# Each count, and the range of numbers that it is known by. Unix times end in 2065, where the
# seconds of LabVIEW, which are from 1904, reach 1999.
_COUNTS = (
    (Count(1e3 * DAY, has_date=False), 0, 1),
    (Count(1e3 * DAY, _SPREADSHEET_ORIGIN), 20_000, 80_000),
    (Count(1e3, LABVIEW_ORIGIN, is_utc=True), 3e9, 5e9),
    *((Count(step, is_utc=True), 5e11 / step, 3e12 / step) for step in (1e3, 1.0, 1e-3, 1e-6)),
)


def count_of(number: float, unit: float | None = None) -> Count | None:
    """By its size: a share of a day, a spreadsheet's day, or a time of Unix or LabVIEW.

    `unit` is the seconds in one step, where a heading states that.
    """
    fitting = (count for count, least, most in _COUNTS if least <= number < most)
    return next((each for each in fitting if not unit or isclose(each.step, 1e3 * unit)), None)


def _from_number(number: float, unit: float | None) -> datetime | time:
    if not (count := count_of(number, unit)):
        raise BadValueError("not_a_time")
    if count.is_utc:
        return datetime.fromtimestamp(count.origin + number * count.step / 1e3, UTC)
    # To a tenth of a second, as a spreadsheet's days are rounded.
    moment = EPOCH + timedelta(seconds=count.origin, milliseconds=round(number * count.step, -2))
    return moment if count.has_date else moment.time()


def parse_time(text: str) -> datetime:
    """A date with its time."""
    moment = parse_moment(text)
    if not isinstance(moment, datetime):
        raise BadValueError("not_a_time")
    return moment


def to_utc(moment: datetime, zone: tzinfo) -> datetime:
    """The time in UTC, taken in `zone` if it names none."""
    if not 1800 <= moment.year <= 2200:
        raise BadValueError("impossible_year")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise BadValueError("clocks_change", zone=str(zone))
    return moment.astimezone(UTC)


def days_passed(step: Array | float) -> Any:
    """The midnights in a step from one time of day to the next, in seconds.

    A fall of over 12 hours is a new day, and a rise of over 23 is a step back across midnight.
    """
    return 1 * (step < -DAY / 2) - (step > DAY - HOUR)

"""Dates and times as files spell them, to UTC."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from seatrial.model.problems import did_you_mean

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
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_EXAMPLE = "is not a date and time such as 2026-05-12T06:00:00Z"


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
    """ "dmy" or "mdy", where some date of a column such as 25/06/2026 settles it."""
    for text in texts:
        if (
            isinstance(text, str)
            and (found := _YEAR_LAST.match(text))
            and max(int(found[1]), int(found[3])) > 12
        ):
            return "dmy" if int(found[1]) > 12 else "mdy"
    return None


class AmbiguousDateError(ValueError):
    """Day and month could be either way round."""


def parse_date(text: str, order: str | None = None) -> date:
    """A date in any usual spelling. ValueError says what is wrong."""
    words = [word for word in re.findall(r"[^\W\d_]+", text.lower()) if word[:3] in _MONTHS]
    parts = re.findall(r"\d+", text)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if words and len(parts) == 2:
        month = _MONTHS[words[-1][:3]]
        year, day = map(int, parts if len(parts[0]) == 4 else parts[::-1])
    elif len(parts) != 3:
        raise ValueError(_EXAMPLE)
    elif len(parts[0]) == 4 or order == "ymd":
        year, month, day = map(int, parts)
    else:
        day, month, year = map(int, parts)
        # With points between its parts, a date has the day first everywhere.
        order = order or date_order_of([text]) or ("dmy" if "." in text or day == month else None)
        if order is None:
            raise AmbiguousDateError("could have its day or its month first")
        day, month = (day, month) if order == "dmy" else (month, day)
    try:
        return date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        raise ValueError("is not a date in the calendar") from None


def parse_moment(cell: object, order: str | None = None) -> datetime | date | time:
    """A date, a time of day, or both; a number is a spreadsheet's day or a Unix time."""
    if isinstance(cell, datetime | date | time):
        return cell
    if isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    text = str(cell).strip()
    if re.fullmatch(r"\d+([.,]\d+)?", text) and not re.fullmatch(
        r"(19|20)\d{6}(\d{6})?(\.0)?", text
    ):
        return _from_number(float(text.replace(",", ".")))
    if re.match(r"\d{4}(-\d\d-\d\d[Tt ]\d\d:|\d{4}T?\d{4})", text):
        try:
            return datetime.fromisoformat(re.sub(r"^(\d{8})(\d{6})", r"\1T\2", text.upper()))
        except ValueError:
            pass
    clock = _CLOCK.search(text)
    day = text[: clock.start()].strip(" ,Tt_@-") if clock else text.removesuffix(".0")
    if not clock:
        return parse_date(day, order)
    hour, seconds = int(clock["h"]), float((clock["s"] or "0").replace(",", "."))
    half = (clock["half"] or "").lower()[:1] or (
        "p" if re.search("오후|下午|午後", day) else "a" if re.search("오전|上午|午前", day) else ""
    )
    hour = hour % 12 + 12 * (half == "p") if half else hour
    try:
        zone = zone_named(clock["zone"]) if clock["zone"] else None
        of_day = time(hour, int(clock["m"]), int(seconds), int(seconds % 1 * 1e6), zone)
    except ValueError:
        raise ValueError(_EXAMPLE) from None
    return datetime.combine(parse_date(day, order), of_day) if re.search(r"\d", day) else of_day


def _from_number(number: float) -> datetime | time:
    if number < 1 or 20_000 < number < 80_000:
        moment = _SPREADSHEET_EPOCH + timedelta(milliseconds=round(number * 864e3) * 100)
        return moment.time() if number < 1 else moment
    for per_second in (1, 1e3):
        if 5e8 < number / per_second < 5e9:
            return datetime.fromtimestamp(number / per_second, UTC)
    raise ValueError(_EXAMPLE)


def parse_time(text: str) -> datetime:
    """A date with its time. ValueError says what is wrong."""
    moment = parse_moment(text)
    if not isinstance(moment, datetime):
        raise ValueError(_EXAMPLE)
    return moment


def to_utc(moment: datetime, zone: tzinfo) -> datetime:
    """The time in UTC, taken in `zone` if it names none. ValueError says what is wrong."""
    if not 1800 <= moment.year <= 2200:
        raise ValueError("is not in a year that a trial can have")
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(f"falls in the hour when the clocks change in {zone}: add its offset")
    return moment.astimezone(UTC)

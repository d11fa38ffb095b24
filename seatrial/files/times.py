"""Times as files give them, to UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from seatrial.model.problems import did_you_mean

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(\d{1,2})(?::?(\d\d))?", re.IGNORECASE)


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


def parse_time(text: str) -> datetime:
    """An ISO 8601 date and time. ValueError says what is wrong."""
    try:
        if len(text) > len("2026-05-12"):
            return datetime.fromisoformat(text.upper())
    except ValueError:
        pass
    raise ValueError("is not a date and time such as 2026-05-12T06:00:00Z")


def to_utc(time: datetime, zone: tzinfo) -> datetime:
    """The time in UTC, taken in `zone` if it names none. ValueError says what is wrong."""
    if not 1800 <= time.year <= 2200:
        raise ValueError("is not in a year that a trial can have")
    if time.tzinfo is None:
        time = time.replace(tzinfo=zone)
        if time.utcoffset() != time.replace(fold=1).utcoffset():
            raise ValueError(f"falls in the hour when the clocks change in {zone}: add its offset")
    return time.astimezone(UTC)

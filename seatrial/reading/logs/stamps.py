"""What a logger writes around an NMEA sentence: a time stamp, and the instrument's name."""

import re
from datetime import date, timedelta
from functools import lru_cache

_TIME = r"\d:\d\d[\d:.]*(?: ?[AP]M)?(?:Z| ?UTC| ?[+-]\d\d:?\d\d)?"
_WORD = r"[A-Za-z]\w+(?:[.-][A-Za-z]\w*)*(?:-\d+)?"
_WEEKDAY = r"(?i:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)\b"
_BETWEEN = r"[][\s\",;:|]"
_LABEL = re.compile(
    rf"{_BETWEEN}*(?:(?!{_WEEKDAY})({_WORD}){_BETWEEN}+(?=\d+[-/.:+]\d|\d{{8}}|\d{{4}}[ ,]))?"
    r"(?:(\d{4}|\d\d(?=\+))[-+:/, ](\d{3})[T:, ](?=\d\d:))?"
    rf"(\d{{10,13}}(?:\.\d+)?(?![\d:])|[\w \t./,-]*{_TIME})(?:{_BETWEEN}+({_WORD}))?"
)
# The commonest stamp, which is read several times faster this way.
_PLAIN = re.compile(rb"(\d{4}-\d\d-\d\d[T ]\d\d:[\d:.]+Z?)[ \t,;]*")
_LAST_FIELD = re.compile(r",(\d{10}|\d{13})\s*$")
_TAG_TIME, _TAG_SOURCE = re.compile(r"[\\,]c:(\d+)"), re.compile(r"[\\,]s:([^,*\\]+)")
# With no checksum to end a sentence, a stamp behind it looks like more of its fields.
STAMP_IN_FIELDS = re.compile(rf"[\s;,]+\[?(?:\d+[-/.+][-/.+\d]+[T ,:])?\d?{_TIME}".encode())


@lru_cache(maxsize=64)
def label(text: bytes) -> tuple[str, str]:
    """The stamp and the instrument's name in the text beside a sentence. Either may be empty."""
    if plain := _PLAIN.fullmatch(text):
        return plain[1].decode(), ""
    own, mark, tags = text[:200].decode("latin-1").partition("\\")
    stamp, name = "", ""
    if own and (found := _LABEL.match(own)):
        before, year, day, stamp, after = found.groups()
        stamp = f"{_day_of_year(year, day)}T{stamp}" if year else stamp
        name = f"{before} {after}" if before and after else before or after or ""
    elif own and (found := _LAST_FIELD.search(own)):
        stamp = found[1]
    if mark:
        if not stamp and (found := _TAG_TIME.search(mark + tags)):
            stamp = found[1]
        if found := _TAG_SOURCE.search(mark + tags):
            name = found[1]
    return stamp, name


@lru_cache(maxsize=64)
def _day_of_year(year: str, day: str) -> str:
    """As an ISO date. A day that the year lacks gives a date that cannot be read."""
    first = date(min(max(int(year if len(year) == 4 else f"20{year}"), 1900), 9000), 1, 1)
    found = first + timedelta(int(day) - 1)
    return found.isoformat() if found.year == first.year else "0000-00-00"

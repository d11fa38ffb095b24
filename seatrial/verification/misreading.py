"""What the readers before method revision 3 took wrongly from a report's attachments."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from seatrial.model.findings import Problem
from seatrial.reading.tables.error_cells import is_error

READERS_CORRECTED = 3
# What a short text in cp1251 could be taken for.
_CODE_PAGES = ("cp1252", "cp1253", "cp932", "cp949", "gb18030", "big5")


def misreading(problem: Problem, revision: int) -> str | None:
    """The code for what a report of this revision made of an input that is now refused."""
    value = problem.data.get("value")
    if revision >= READERS_CORRECTED:
        return None
    if is_error(value):
        return "error_cell_misread"
    if problem.code == "units_disagree":
        return "unit_misread"
    if problem.code == "not_a_time" and re.fullmatch(r"[\d.,]+", str(value)):
        return "count_misread"
    return None


def respelt(reported: Any, today: Any) -> Any:
    """A report's results with today's spelling of each text that is the same bytes in cp1251."""
    spellings = {}
    for text in {*_texts(today)} - {*_texts(reported)}:
        for page in _CODE_PAGES:
            with suppress(UnicodeError):
                spellings[text.encode("cp1251").decode(page, "replace")] = text
    return _replaced(reported, spellings)


def _texts(value: Any) -> Iterator[str]:
    """Those that a code page can change."""
    if isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(item)
    elif isinstance(value, str) and not value.isascii():
        yield value


def _replaced(value: Any, texts: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {texts.get(key, key): _replaced(item, texts) for key, item in value.items()}
    if isinstance(value, list):
        return [_replaced(item, texts) for item in value]
    return texts.get(value, value) if isinstance(value, str) else value

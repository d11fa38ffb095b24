"""Editing a copy of trial.toml with the user's comments and layout kept."""

from collections.abc import Iterator, MutableMapping
from typing import Any

import tomlkit

from seatrial.model.findings import Findings
from seatrial.reading.text import decode

_FILE_KEYS = {
    "baseline",
    "consumption",
    "table",
    "open_water",
    "polar",
    "gpx",
    "waypoints",
    "forecast",
    "logo",
    "runs",
}


def editable(content: bytes) -> Any:
    return tomlkit.parse(decode(content, "trial.toml", Findings()))


def file_keys(value: Any) -> Iterator[tuple[MutableMapping[str, Any], str]]:
    """Each table and key of a document that names a file."""
    if isinstance(value, MutableMapping):
        for key, item in value.items():
            if key in _FILE_KEYS and isinstance(item, str):
                yield value, key
            else:
                yield from file_keys(item)
    elif isinstance(value, list):
        for item in value:
            yield from file_keys(item)

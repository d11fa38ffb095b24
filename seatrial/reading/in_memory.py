"""A dictionary and DataFrames as the files of a trial, so that one reader checks both.

The report can then attach those files, as it does a folder's.
"""

import copy
import math
import os
import re
from collections.abc import Iterator, Mapping
from datetime import date, time
from fnmatch import fnmatchcase
from itertools import product
from typing import Any

import numpy as np
import tomlkit

from seatrial.model import units
from seatrial.model.consistency import ALTERNATIVES
from seatrial.model.findings import Findings, input_error
from seatrial.model.record import FORMAT, Record
from seatrial.model.shapes import spellings
from seatrial.model.spec import Spec
from seatrial.model.wording import did_you_mean, quoted
from seatrial.reading.folder import SPEC_NAME, Folder
from seatrial.reading.trial_file import parse_spec
from seatrial.spreadsheets import workbook

# These say how a file was saved, which does not hold for a DataFrame in its place.
_HOW_SAVED = ("decimal", "encoding", "sheet")
# A new value for the first of each pair would do nothing while the second is there.
_OUTRANKED = (
    ("water_salinity", "water_density"),
    ("air_temperature", "air_density"),
    ("air_pressure", "air_density"),
    ("sfoc", "consumption"),
)


def held_files(
    spec: Mapping[str, Any], tables: Mapping[str, Any], earlier: Mapping[str, bytes]
) -> dict[str, bytes]:
    """The `earlier` files, trial.toml first, with `spec` merged into it and `tables` among them."""
    for name, given in (("spec", spec), ("tables", tables)):
        if not isinstance(given, Mapping):
            raise TypeError(f"{name} must be a dictionary, and is a {type(given).__name__}")
    spec_name = next(iter(earlier), SPEC_NAME)
    before = parse_spec(Folder(None, earlier), Findings()) if earlier else {"format": FORMAT}
    written = _merged(Spec, copy.deepcopy(before), spec)
    named = [text for _, text in _texts(written)]
    files = dict(earlier)
    for name, table in ((os.fspath(name), table) for name, table in tables.items()):
        uses = [(text, owner) for owner, text in _texts(written) if _stands_for(text, name)]
        if not uses:
            raise input_error("table_not_named", name, hint=did_you_mean(name, named))
        files[name] = _content(name, table)
        for key, (_, owner) in product(() if isinstance(table, str | bytes) else _HOW_SAVED, uses):
            owner.pop(key, None)
    unchanged = earlier and written == before
    return (
        {spec_name: b""}
        | files
        | ({} if unchanged else {spec_name: tomlkit.dumps(written).encode()})
    )


def _merged(record: type[Record], old: Any, new: Mapping[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key. A key takes the place of those that say the same thing."""
    known, merged = spellings(record), dict(old) if isinstance(old, dict) else {}
    for name, value in new.items():
        shape = known.get(str(name).lower())
        # An empty cell of a DataFrame leaves a key out, but must not take away one that is there.
        if isinstance(value, float) and math.isnan(value):
            is_there = shape and any(known.get(key.lower()) == shape for key in merged)
            value = value if is_there else None
        if shape is None:
            # The reader refuses it, and says which key may be meant.
            merged[str(name)] = "" if value is None else _plain(value)
            continue
        same = {shape.attribute}.union(
            *(each for each in ALTERNATIVES if shape.attribute in each and value is not None)
        )
        same |= {other for own, other in _OUTRANKED if own == shape.attribute and value is not None}
        outdated = [
            k
            for k in merged
            if k not in new and k.lower() in known and known[k.lower()].attribute in same
        ]
        before = merged.get(name, next((merged[k] for k in outdated), None))
        merged = {k: v for k, v in merged.items() if k not in outdated}
        if value is None:
            merged.pop(name, None)
        elif isinstance(value, Mapping) and shape.record and shape.container is list and before:
            merged[name] = _by_name(shape.record, name, before, value)
        elif not (isinstance(value, Mapping) and shape.record) or shape.container is list:
            merged[name] = _plain(value)
        elif shape.container is dict:
            merged[name] = _by_label(shape.record, before or {}, value)
        else:
            merged[name] = _merged(
                shape.record, {"table": before} if isinstance(before, str) else before, value
            )
    return merged


def _by_label(record: type[Record], old: dict[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    for label, each in new.items():
        # A new condition has a curve or draughts; without them it is a slip of the pen.
        if label not in old and old and not re.search("baseline|draught", str(each)):
            raise input_error(
                "unknown_condition", SPEC_NAME, name=label, hint=did_you_mean(str(label), old)
            )
    changed = {
        str(label): _merged(record, old.get(label), each)
        if isinstance(each, Mapping)
        else _plain(each)
        for label, each in new.items()
    }
    return {label: each for label, each in (old | changed).items() if each is not None}


def _by_name(record: type[Record], key: str, old: Any, new: Mapping[Any, Any]) -> list[Any]:
    """A list of tables, with changes to some that are picked by their name or their index."""
    tables = dict(enumerate(old if isinstance(old, list) else [old]))
    indexes = {table.get("name"): index for index, table in tables.items()}
    for label, change in new.items():
        if (index := indexes.get(label, label)) not in tables or not isinstance(
            change, Mapping | None
        ):
            raise input_error(
                "no_such_entry",
                f"{SPEC_NAME}, [[{key}]]",
                name=label,
                known=[*map(quoted, filter(None, indexes)), *tables],
            )
        tables[index] = change if change is None else _merged(record, tables[index], change)
    return [table for table in tables.values() if table is not None]


def _plain(value: Any) -> Any:
    """A value as TOML can hold it. What it cannot becomes text, which the reader then refuses."""
    if isinstance(value, Mapping):
        plain = {str(name): _plain(each) for name, each in value.items()}
        return {name: each for name, each in plain.items() if each is not None and each == each}
    if hasattr(value, "to_csv") and hasattr(value, "columns"):
        raise TypeError("a DataFrame goes into tables, under the file name that spec gives it")
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[us]").item()
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    return value if isinstance(value, str | int | float | date | None) else str(value)


def _texts(value: Any, owner: Any = None) -> Iterator[tuple[dict[str, Any], str]]:
    """Each text in trial.toml, with the table that holds it."""
    if isinstance(value, str):
        yield owner, value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each, value if isinstance(value, dict) else owner)


def _stands_for(text: str, name: str) -> bool:
    """Whether a text names this file, a pattern that fits it, or the folder that it is in."""
    return text == name or fnmatchcase(name, text) or name.startswith(f"{text.rstrip('/')}/")


def _content(name: str, table: Any) -> bytes:
    import pandas as pd

    if isinstance(table, str | bytes):
        return table.encode() if isinstance(table, str) else table
    if not isinstance(table, pd.DataFrame):
        raise TypeError(
            f"{name} must be a DataFrame, text or bytes, and is a {type(table).__name__}"
        )
    if isinstance(table.index, pd.DatetimeIndex) and table.index.name is None:
        table = table.rename_axis("time")
    labels = [each for each in table.index.names if each is not None and each not in table.columns]
    table = table.reset_index(labels) if labels else table
    for heading in table.select_dtypes("timedelta"):
        seconds, unit = table[heading].dt.total_seconds(), units.unit_of(str(heading))
        clock = pd.to_datetime(seconds, unit="s").dt.strftime("%H:%M:%S")
        table = table.assign(
            **{str(heading): seconds / unit.scale if unit.dimension == "time" else clock}
        )
    if not name.lower().endswith(".xlsx"):
        return str(table.to_csv(index=False, lineterminator="\n")).encode()
    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    rows = [
        [str(cell) if isinstance(cell, date | time) else _plain(cell) for cell in row]
        for row in cells
    ]
    return workbook({"Table": (list(map(str, table.columns)), rows)})

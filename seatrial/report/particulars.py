"""The keys of trial.toml in words, as their records declare them."""

import re
from collections.abc import Sequence
from typing import Any

from seatrial.model import runs, ship, units
from seatrial.model.budget import BudgetLine
from seatrial.model.propulsor import PropulsorUnit, WindPropulsion
from seatrial.model.record import ESTIMATE, Record
from seatrial.model.shapes import Shape, shapes
from seatrial.model.spec import Header
from seatrial.report.formatting import after_number, given

_RECORDS: dict[str, type[Record]] = {
    "trial": Header,
    "ship": ship.Ship,
    "propeller": ship.Propeller,
    "conditions": ship.Condition,
    "loading": ship.Loading,
    "environment": runs.Environment,
    "wind_propulsion": WindPropulsion,
    "units": PropulsorUnit,
}


def _meaning(shape: Shape) -> str:
    """Without the advice on filling it in."""
    return re.split(r";|, instead|, where", shape.meaning)[0]


def unit(key: str) -> str:
    return units.unit_of(key.rpartition(".")[2]).symbol


def rows(
    kind: str, tables: Sequence[dict[str, Any]], skip: Sequence[str] = ()
) -> list[tuple[str, str, list[str]]]:
    """The meaning, unit and values of each key that is given in any of these tables of one kind."""
    return [
        (_meaning(shape), unit(key), [given(table.get(key)) for table in tables])
        for key, shape in shapes(_RECORDS[kind]).items()
        # What is estimated has a table of its own.
        if key not in skip
        and not shape.is_table
        and any(table.get(key, ESTIMATE) != ESTIMATE for table in tables)
    ]


def meaning(key: str) -> str:
    """What a whole key stands for, such as "conditions.ballast.xi_p"."""
    kind, name = key.partition(".")[0], key.rpartition(".")[2]
    # The key's own meaning is a file, which an estimated baseline does not have.
    return "Baseline" if name == "baseline" else _meaning(shapes(_RECORDS[kind])[name])


def meanings(keys: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(map(meaning, keys)))


def source_name(line: BudgetLine) -> str:
    """A source of uncertainty in words. Results name an estimate by its key."""
    if line.kind != "estimate":
        return line.source
    table = line.source.rpartition(".")[0]
    return f"{meaning(line.source)} ({table.partition('.')[2] or table})"


def source_size(line: BudgetLine) -> str:
    """A source's own standard uncertainty. Results give an estimate's in its key's unit."""
    return line.size + (after_number(unit(line.source)) if line.kind == "estimate" else "")

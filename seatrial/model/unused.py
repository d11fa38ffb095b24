"""The keys and columns that were given and that no step has read, each with the reason."""

import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from seatrial.model.findings import Findings
from seatrial.model.record import RUN_TABLE, FileOptions, Reads, Record
from seatrial.model.runs import Environment, Run, given_columns
from seatrial.model.shapes import Shape, shapes
from seatrial.model.spec import Spec
from seatrial.model.trial import Trial
from seatrial.model.wording import listed

# The tables that belong to one command.
COMMANDS = {
    "plan": "plan",
    "retrofit": "retrofit",
    "routes": "savings",
    "savings": "savings",
    "service": "monitor",
    "simulation": "simulate",
}
# These are for the report, or say how files are read.
_ALWAYS_USED = ("format", "trial", "instruments", "report", "logs")
# Users expect these to lessen the power at the propeller.
_EXPECTED_TO_ACT = ("shaft_generator_kw", "gear_efficiency")
_OF_FUEL = ("fuel_flow_kg_h", "fuel_flow_l_h", "shaft_generator_kw")


class _Input(NamedTuple):
    """`top` is the name of its outermost table; `table` is as trial.toml heads it."""

    top: str
    table: str
    key: str
    value: Any


def unused_inputs(
    trial: Trial, read: Reads, command: str, shown: Collection[str] = (), intervals: bool = True
) -> Findings:
    """For `analyse` those of the whole trial, and for another command those of its own tables.

    `shown` are the columns that the results repeat.
    """
    unread = [
        each
        for top in Spec.keys()
        if top not in _ALWAYS_USED and command in ("analyse", COMMANDS.get(top))
        for each in _unread_keys(top, vars(trial.spec)[top], read)
    ]
    unread += _unread_columns(trial, read) if command == "analyse" else []
    groups: dict[tuple[str, str], list[_Input]] = {}
    for each in unread:
        other = COMMANDS.get(each.top, command)
        reason = (
            "unused_for_other_command"
            if other != command
            else _reason(trial, each, shown, intervals)
        )
        groups.setdefault((reason, other), []).append(each)
    findings = Findings()
    for (reason, other), inputs in groups.items():
        tables = {
            table: list(dict.fromkeys(each.key for each in inputs if each.table == table))
            for table in dict.fromkeys(each.table for each in inputs)
        }
        text = "; ".join(f"{listed(keys)} in {table}" for table, keys in tables.items())
        findings.add(
            reason, command=other, keys=[each.key for each in inputs], tables=tables, text=text
        )
    return findings


def _unread_keys(top: str, value: Any, read: Reads) -> Iterator[_Input]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _unread_keys(top, each, read)
    elif isinstance(value, Record) and not isinstance(value, FileOptions):
        values, given = vars(value), value.model_fields_set
        for key, shape in shapes(type(value)).items():
            if shape.attribute not in given:
                continue
            own = values[shape.attribute]
            if shape.is_table and shape.attribute != "waypoints":
                yield from _unread_keys(top, own, read)
            elif (value.place, key) not in read and not _is_text(shape):
                yield _Input(top, value.place.partition(", ")[2], key, own)


def _is_text(shape: Shape) -> bool:
    """A name or a description, which the report prints."""
    return shape.types == (str,) and not shape.choices


def _unread_columns(trial: Trial, read: Reads) -> Iterator[_Input]:
    columns = given_columns(trial.runs)
    for key, shape in shapes(Run).items():
        if shape.attribute not in columns or (RUN_TABLE, key) in read or _is_text(shape):
            continue
        if trial.logs and re.search("_(std|trend|error)_", key):
            # These are worked out from the logs, and are no input.
            continue
        values = (vars(run)[shape.attribute] for run in trial.runs if run.given(shape.attribute))
        if given := [value for value in values if value is not None]:
            yield _Input(RUN_TABLE, RUN_TABLE, key, given[0] if len(set(given)) == 1 else given)


def _reason(trial: Trial, unread: _Input, shown: Collection[str], intervals: bool) -> str:
    top, table, key, value = unread
    if top == "engine" or (top == RUN_TABLE and key in _OF_FUEL):
        acts = key in _EXPECTED_TO_ACT and value != (1 if key == "gear_efficiency" else 0)
        if not acts or trial.is_on_off:
            return "unused_without_fuel"
        targets = trial.spec.targets
        if targets and not any(each.is_at_engine for each in targets):
            return "engine_input_unused"
        return "unused_but_for_load" if trial.spec.ship.mcr else "unused_without_fuel"
    if not intervals and (
        top == "uncertainty" or (top == RUN_TABLE and re.search("_(std|error)_", key))
    ):
        return "unused_without_intervals"
    if top == "conditions" and table != trial.condition.place.partition(", ")[2]:
        return "unused_other_condition"
    attribute = shapes(Environment)[key].attribute if top == "environment" else ""
    if attribute and any(run.given(attribute) for run in trial.runs):
        return "unused_overridden"
    if top == RUN_TABLE and key in shown:
        return "unused_only_shown"
    return "unused_limit" if top == "limits" else "unused_by_methods"

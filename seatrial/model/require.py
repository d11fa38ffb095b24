"""Checking that a trial has what a method requires.

A missing value is noted as a problem and comes back as NaN, so that one pass finds them all.
"""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.propulsor import PropulsorUnit
from seatrial.model.record import Record, in_file_units
from seatrial.model.runs import Run, optional_column
from seatrial.model.standards import STANDARDS, Standard
from seatrial.model.trial import Trial
from seatrial.model.wording import did_you_mean, listed, quoted
from seatrial.numerics import some
from seatrial.physics.base import Array
from seatrial.physics.particulars import WINDAGE_RANGES
from seatrial.physics.wind import Windage

MISSING = {"missing_key", "missing_column", "missing_cell"}


class Require:
    """What one method requires of a trial. `by` names the method in the messages."""

    def __init__(self, trial: Trial, findings: Findings, by: str = "the analysis") -> None:
        self._trial, self.findings, self.by = trial, findings, by

    def value(self, record: Record, attribute: str, hint: str = "") -> Any:
        """The value, or None."""
        value = getattr(record, attribute)
        if value is None:
            key = record.keys()[attribute]
            hint += f'; or write {key} = "estimate"' * self._is_estimable(record, attribute)
            self.findings.problem("missing_key", record.place, key=key, by=self.by, hint=hint)
        return value

    def _is_estimable(self, record: Record, attribute: str) -> bool:
        spec = self._trial.spec
        has_rule = attribute not in Windage._fields or spec.ship.type in WINDAGE_RANGES
        known = any(getattr(each, attribute, None) for each in spec.conditions.values())
        return attribute in record.ESTIMABLE and (has_rule or known)

    def number(self, record: Record, attribute: str, hint: str = "") -> float:
        value = self.value(record, attribute, hint)
        return math.nan if value is None else float(value)

    def column(self, runs: Sequence[Run], attribute: str, hint: str = "") -> Array:
        values = optional_column(runs, attribute)
        self.complete(runs, np.isnan(values), Run.keys()[attribute], hint)
        return values

    def complete(self, runs: Sequence[Run], missing: Any, key: str, hint: str = "") -> None:
        """Report the runs in which a column's value is `missing`: once, if it is in them all."""
        if not some(missing):
            return
        file, findings = self._trial.run_file, self.findings
        lacking = [
            run
            for run, absent in zip(runs, missing, strict=True)
            if absent and not findings.is_faulty(run.place, key)
        ]
        if len(lacking) == len(runs) > 1:
            findings.problem("missing_column", file, key=key, by=self.by, hint=hint)
        for run in () if findings.is_faulty(file, key) else lacking:
            findings.problem("missing_cell", run.place, at=key, by=self.by, hint=hint)

    def weather(self, runs: Sequence[Run], missing: Any, attribute: str, hint: str = "") -> None:
        """Report weather that is `missing` in some runs, where the user would put it."""
        key, place = Run.keys()[attribute], self._trial.spec.environment.place
        if not some(missing) or self.findings.is_faulty(place, key):
            return
        if any(run.given(attribute) or self.findings.is_faulty(run.place, key) for run in runs):
            self.complete(runs, missing, key, hint)
        else:
            self.findings.problem("missing_key", place, key=key, by=self.by, hint=hint)


def or_default(record: Record, attribute: str, findings: Findings) -> Any:
    """A value that has a default, with a note if that is used."""
    value = getattr(record, attribute)
    if not record.given(attribute):
        key, table = record.keys()[attribute], record.place.partition(", ")[2]
        shown = in_file_units(key, value)
        text = f"{shown:g}" if isinstance(shown, float) else json.dumps(shown)
        findings.add("default_used", table=table, key=key, value=shown, text=text)
    return value


def idle_drag_coefficient(unit: PropulsorUnit, findings: Findings) -> float:
    if unit.type not in ("rotor", None) and not unit.given("idle_drag_coefficient"):
        findings.add("wing_has_rotors_drag")
    return float(or_default(unit, "idle_drag_coefficient", findings))


def sfoc_of(trial: Trial, findings: Findings) -> float:
    """The engine's fuel for its energy, or else that of [savings]."""
    return float(trial.spec.engine.sfoc or or_default(trial.spec.savings, "sfoc", findings))


def require_condition(
    trial: Trial, findings: Findings, name: str | None = None, place: str = ""
) -> bool:
    """Whether there is the condition that `place` names, or else the one that [loading] does."""
    conditions, loading = trial.spec.conditions, trial.spec.loading
    named, place = (name, place) if name else (loading.condition, loading.place)
    if named and named not in conditions:
        hint = did_you_mean(named, conditions)
        findings.problem("unknown_condition", place, at="condition", name=named, hint=hint)
    elif not named and len(conditions) > 1:
        findings.problem(
            "condition_not_named", place, key="condition", names=[*map(quoted, conditions)]
        )
    else:
        return True
    if not name:
        findings.faulty.add((trial.condition.place, None))
    return False


def require_standard(trial: Trial, findings: Findings, by: str) -> None:
    hint = f": {listed(map(quoted, STANDARDS), 'or')}"
    Require(trial, findings, by).value(trial.spec.trial, "standard", hint)


def standard_of(trial: Trial, findings: Findings) -> Standard:
    """The trial's standard, with a note if it names none."""
    if trial.spec.trial.standard is None:
        findings.add("standard_not_given", text=trial.standard.title)
    return trial.standard

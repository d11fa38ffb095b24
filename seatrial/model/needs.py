"""Asking a trial for what a method needs.

A missing value is noted with the method that needs it and comes back as NaN,
so that one pass through the set-up finds every problem.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.record import Record, in_file_units
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.standards import STANDARDS, Standard
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.model.wording import did_you_mean, listed, quoted
from seatrial.physics.base import Array, as_array
from seatrial.physics.particulars import WINDAGE_RANGES
from seatrial.physics.wind import Windage


class Needs:
    """One command's questions to a trial, and the findings that they give rise to."""

    def __init__(self, trial: Trial, with_runs: bool = True) -> None:
        self.trial, self.spec = trial, trial.spec
        self.findings = Findings()
        self.findings.absorb(trial.findings)
        if with_runs:
            self.findings.absorb(trial.run_findings)

    def change(self, trial: Trial) -> None:
        """Go on with the same findings, and the trial with some values worked out."""
        self.trial, self.spec = trial, trial.spec

    def aside(self) -> "Needs":
        """Questions for an optional step, whose findings the caller may take over or not."""
        other = Needs(self.trial, with_runs=False)
        other.findings = Findings()
        return other

    def value(self, record: Record, attribute: str, by: str, hint: str = "") -> Any:
        """A value that the method `by` needs, or None."""
        value = getattr(record, attribute)
        if value is None:
            name = record.keys()[attribute]
            hint += f'; or write {name} = "estimate"' if self._estimable(record, attribute) else ""
            self.findings.complain(record.place, f"{by} needs {name}{hint}", name)
        return value

    def _estimable(self, record: Record, attribute: str) -> bool:
        if attribute in Windage._fields and self.spec.ship.type not in WINDAGE_RANGES:
            known = any(getattr(each, attribute, None) for each in self.spec.conditions.values())
            return known and attribute in record.ESTIMABLE
        return attribute in record.ESTIMABLE

    def number(self, record: Record, attribute: str, by: str, hint: str = "") -> float:
        """A number that the method `by` needs, or NaN."""
        value = self.value(record, attribute, by, hint)
        return math.nan if value is None else float(value)

    def default(self, record: Record, attribute: str) -> Any:
        """A value that has a default, with a word if that is used."""
        value = getattr(record, attribute)
        if not record.given(attribute):
            name = record.keys()[attribute]
            shown = in_file_units(name, value)
            text = f'"{shown}"' if isinstance(shown, str) else f"{shown:g}"
            text = str(shown).lower() if isinstance(shown, bool) else text
            table = record.place.partition(", ")[2]
            self.findings.assume(f"{table} {name} was not given: the default, {text}, is used.")
        return value

    def edition(self, by: str | None = None) -> Standard:
        """The trial's edition. To name none is a problem if `by` needs it, and else a default."""
        standard = self.spec.trial.standard
        edition = STANDARDS[standard or "ittc-2021"]
        if by:
            self.value(self.spec.trial, "standard", by, f": {listed(map(quoted, STANDARDS), 'or')}")
        elif standard is None:
            self.findings.assume(
                f"[trial] standard was not given: the corrections are those of {edition.title}."
            )
        return edition

    def condition_name(self, record: Record | None = None) -> str | None:
        """The name of the condition that a record names, or else of the trial's own."""
        conditions, loading = self.spec.conditions, self.spec.loading
        source = record if record is not None and getattr(record, "condition", None) else loading
        name: str | None = getattr(source, "condition", None)
        if name is None and len(conditions) == 1:
            return next(iter(conditions))
        if name is None and conditions:
            known = listed(map(quoted, conditions), "or")
            self.findings.complain(loading.place, f"condition is missing: {known}", "condition")
        if name is not None and name not in conditions:
            cause = f"there is no [conditions.{name}]{did_you_mean(name, conditions)}"
            self.findings.complain(source.place, cause, "condition", at="condition")
            return None
        return name

    def condition(self, record: Record | None = None) -> Condition:
        """That condition's particulars: an empty record where there is none."""
        name = self.condition_name(record)
        if name is not None:
            return self.spec.conditions[name]
        place = f"{self.spec.place}, [conditions.NAME]"
        if self.spec.conditions or self.spec.loading.condition:
            self.findings.faulty.add((place, None))
        return Condition(place=place)

    def baseline(self, record: Record | None = None, by: str | None = None) -> Baseline | None:
        """That condition's baseline. It is a problem if there is none and `by` needs it."""
        if by:
            self.value(self.condition(record), "baseline", by)
        return self.trial.baselines.get(self.condition_name(record) or "")

    def sfoc(self) -> float:
        """The engine's fuel for its energy, or else that of [savings]."""
        sfoc: float = self.spec.engine.sfoc or self.default(self.spec.savings, "sfoc")
        return sfoc

    def baseline_is_estimated(self) -> bool:
        """Whether the trial's own is an estimate or an earlier trial's, and no model test."""
        key = f"conditions.{self.condition_name()}.baseline"
        return any(each.key == key for each in self.trial.estimates)

    def column(self, runs: Sequence[Run], attribute: str, by: str, hint: str = "") -> Array:
        """A column that the method `by` needs in these runs, with NaN for what is missing."""
        values = optional_column(runs, attribute)
        self.complete(runs, np.isnan(values), Run.keys()[attribute], by, hint)
        return values

    def complete(
        self, runs: Sequence[Run], missing: Sequence[bool] | Any, name: str, by: str, hint: str = ""
    ) -> None:
        """Report the runs that lack a column's value: once, if they all do."""
        file = self.trial.run_file
        lacking = [run for run, absent in zip(runs, missing, strict=True) if absent]
        if not lacking or self.findings.is_faulty(file, name):
            return
        unexplained = [run for run in lacking if not self.findings.is_faulty(run.place, name)]
        if len(unexplained) == len(runs) > 1:
            self.findings.complain(file, f"{by} needs values in a column {name}{hint}", name)
            return
        for run in unexplained:
            self.findings.complain(run.place, f"is empty, and {by} needs it{hint}", name, at=name)

    def weather(self, runs: Sequence[Run], attribute: str) -> Array:
        """Each run's own value, or else that of [environment], or else NaN."""
        general = getattr(self.spec.environment, attribute)
        own = optional_column(runs, attribute)
        return own if general is None else np.where(np.isnan(own), general, own)

    def complete_weather(
        self, runs: Sequence[Run], missing: Any, attribute: str, by: str, hint: str = ""
    ) -> None:
        """Report weather that is `missing` in some runs, where the user would put it."""
        name, place = Run.keys()[attribute], self.spec.environment.place
        if not np.any(missing) or self.findings.is_faulty(place, name):
            return
        if any(run.given(attribute) or self.findings.is_faulty(run.place, name) for run in runs):
            self.complete(runs, missing, name, by, hint)
        else:
            self.findings.complain(place, f"{by} needs {name}{hint}", name)


def optional_column(runs: Sequence[Record], attribute: str) -> Array:
    """A column's values, with NaN for those that are not given."""
    return as_array([getattr(run, attribute) for run in runs])


def first_known(*candidates: Array) -> Array:
    """In each place, the first value that is not NaN."""
    known = candidates[0]
    for candidate in candidates[1:]:
        known = np.where(np.isnan(known), candidate, known)
    return known

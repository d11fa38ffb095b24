"""The corrections of each method revision: which values of an older report they move, and when."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import NamedTuple

from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.speed.result import SpeedResult
from seatrial.verification.comparison import Difference
from seatrial.wind_propulsion.result import WindPropulsionResult

Result = SpeedResult | WindPropulsionResult


class Case(NamedTuple):
    """A report's results, its attached trial, and today's analysis of that."""

    reported: Result
    trial: Trial
    today: Result


class Correction(NamedTuple):
    """`code` is that of its reason. `moves` holds patterns for the `key` of a difference."""

    revision: int
    code: str
    moves: tuple[str, ...]
    applies: Callable[[Case], bool]


_GUARANTEES = ("guarantees.measured_u95_kw", "guarantees.probability_percent")
_INTERVALS = (
    "targets.speed_u95_kn",
    "targets.guarantee_probability_percent",
    "settings.stw_u95_kn",
    "comparisons.method_?.*_u95_kw",
    *_GUARANTEES,
)
_ALL_BUT_THE_INPUTS = ("[!i]*",)


def _has_spare_fuel_flow(case: Case) -> bool:
    first = next(run for run in case.trial.runs if run.run == case.today.runs[0].run)
    by_fuel = first.power is None and bool(first.fuel_flow or first.fuel_volume_flow)
    return by_fuel and case.today.methods.ids.power_source != "fuel"


def _fell_back(case: Case) -> bool:
    return case.today.methods.ids.current == "mean-of-means" != case.trial.spec.methods.current


def _alternative_falls_back(case: Case) -> bool:
    return any(each.missing_code == "current_not_determined" for each in case.today.alternatives)


def _has_untested_guarantee(case: Case) -> bool:
    return not all(each.tested for each in getattr(case.today, "guarantees", ()))


def _steps_back_across_midnight(case: Case) -> bool:
    starts = [(run.run, run.start) for run in case.trial.runs if run.start]
    reported = {run.run: run.start for run in case.reported.runs}
    return any(
        above - timedelta(hours=1) < start < above
        and reported.get(run) == start + timedelta(days=1)
        for (_, above), (run, start) in pairwise(starts)
    )


CORRECTIONS = (
    Correction(
        2,
        "fuel_error_on_measured_power",
        (*_INTERVALS, "uncertainty.errors.bias.power_percent.size"),
        _has_spare_fuel_flow,
    ),
    Correction(
        2,
        "programme_after_fallback",
        ("checks.missing_double_runs.*", "alternatives.*"),
        _fell_back,
    ),
    Correction(2, "programme_after_fallback", ("alternatives.*",), _alternative_falls_back),
    Correction(2, "untested_angle_in_guarantee", _GUARANTEES, _has_untested_guarantee),
    Correction(2, "step_back_across_midnight", _ALL_BUT_THE_INPUTS, _steps_back_across_midnight),
)
# Of each correction's values, so many are told one by one, and those of page one first.
_MOST_TOLD = 6
_ON_PAGE_ONE = ("targets.", "comparisons.", "guarantees.", "settings.", "checks.")


def explain(found: Iterable[Difference], case: Case, findings: Findings) -> None:
    """A note for each difference that a later correction explains, and a fault for any other."""
    since = [
        each
        for each in CORRECTIONS
        if each.revision > case.reported.method_revision and each.applies(case)
    ]
    moved: dict[str, list[Difference]] = {}
    for difference in found:
        causes = (
            each for each in since if any(fnmatchcase(difference.key, key) for key in each.moves)
        )
        if cause := next(causes, None):
            moved.setdefault(cause.code, []).append(difference)
        else:
            findings.add("value_differs", **difference.data)
    for code, values in moved.items():
        values.sort(key=lambda each: [not each.key.startswith(key) for key in _ON_PAGE_ONE])
        findings.add(code)
        for each in values[:_MOST_TOLD]:
            findings.add("value_corrected", correction=code, **each.data)
        if more := values[_MOST_TOLD:]:
            findings.add("more_values_corrected", correction=code, count=len(more))

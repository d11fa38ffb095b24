"""Telling the differences that a later method revision explains from those that are faults."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache

from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.verification.comparison import Difference
from seatrial.verification.revisions import CORRECTIONS, Case, Correction, Result

# Of each correction's values, so many are told one by one, and those of page one first.
_MOST_TOLD = 6
_ON_PAGE_ONE = (
    "headline.",
    "routes.",
    "targets.",
    "comparisons.",
    "guarantees.",
    "settings.",
    "checks.",
)


def explain(
    compare: Callable[[Result], Iterable[Difference]],
    analyse: Callable[[Trial], Result],
    case: Case,
    findings: Findings,
) -> None:
    """A note for each difference that a later correction explains, and a fault for any other.

    `compare` gives the report's differences from a result.
    """
    since = [
        each
        for each in CORRECTIONS
        if each.revision > case.reported.method_revision and each.applies(case)
    ]

    @cache
    def differing_anyway() -> set[str]:
        added = frozenset[str]().union(*(each.adds for each in since))
        return {each.path for each in compare(analyse(replace(case.trial, errors_left_out=added)))}

    def explains(correction: Correction, difference: Difference) -> bool:
        can_move = any(fnmatchcase(difference.key, key) for key in correction.moves)
        return can_move and not (correction.adds and difference.path in differing_anyway())

    moved: dict[str, list[Difference]] = {}
    for difference in compare(case.today):
        if cause := next((each for each in since if explains(each, difference)), None):
            # A limit that has moved is worth a word only where the check's status has too.
            if not re.fullmatch(r"checks\.\w+\.limit", difference.key):
                moved.setdefault(cause.code, []).append(difference)
        else:
            findings.add("value_differs", **difference.data)
    for code, values in moved.items():
        tell_corrected(code, values, findings)


def tell_corrected(code: str, moved: Iterable[Difference], findings: Findings) -> None:
    values = sorted(moved, key=lambda each: [not each.key.startswith(key) for key in _ON_PAGE_ONE])
    if values:
        findings.add(code)
    for each in values[:_MOST_TOLD]:
        findings.add("value_corrected", correction=code, **each.data)
    if more := values[_MOST_TOLD:]:
        findings.add("more_values_corrected", correction=code, count=len(more))

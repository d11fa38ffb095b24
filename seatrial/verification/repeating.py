"""Repeating the analysis from a report's attachments, and comparing the results and findings."""

import json
from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from seatrial._version import __version__
from seatrial.model.findings import Findings, InputError
from seatrial.model.first_release import is_of_first_release, with_identifiers
from seatrial.model.output import Document
from seatrial.model.provenance import METHOD_REVISION
from seatrial.model.trial import Trial
from seatrial.verification.attachments import attached_trial, check_attachments, is_from_logs
from seatrial.verification.comparison import differences
from seatrial.verification.explaining import explain, tell_corrected
from seatrial.verification.misreading import READERS_CORRECTED, misreading, respelt
from seatrial.verification.report_file import ReportFile
from seatrial.verification.revisions import FIT_REVISED, Case, Result, rests_on_earlier_fit
from seatrial.verification.savings import carried_winds, savings_differences
from seatrial.wind_propulsion.savings.result import Savings

# Another random stream may give these warnings or not.
_BY_CHANCE = {"draws_failed", "many_draws_failed", "saving_not_shown"}


def is_of_this_version(stored: Result | Savings) -> bool:
    return (stored.version, stored.method_revision) == (__version__, METHOD_REVISION)


def repeat_trial(
    report: ReportFile,
    written: dict[str, Any],
    stored: Result,
    analyse: Callable[..., Result],
    findings: Findings,
) -> Case | None:
    """None if the analysis fails."""
    check_attachments(report, written, stored, findings)
    _note_origin(stored, findings)
    repeat = partial(analyse, uncertainty=stored.uncertainty is not None)
    try:
        trial, own = attached_trial(report, stored), with_identifiers(written)
        case = Case(stored, trial, repeat(trial))
        if stored.method_revision < READERS_CORRECTED:
            garbled, own = own, respelt(own, json.loads(case.today.to_json()))
            if own != garbled:
                findings.add("cyrillic_read")
        explain(lambda found: differences(own, json.loads(found.to_json())), repeat, case, findings)
    except InputError as error:
        for each in error.problems:
            if cause := misreading(each, stored.method_revision):
                findings.add(cause)
        not_repeated(error, findings)
        return None
    # The first release's warnings have no codes to tell which of today's are new.
    levels = ("critical",) if is_of_first_release(written) else ("critical", "warning")
    compare_findings(stored, case.today, is_of_this_version(stored), findings, levels)
    return case


def repeat_savings(
    report: ReportFile,
    written: dict[str, Any],
    stored: Savings,
    sail: Callable[[Trial, Any], Savings],
    findings: Findings,
) -> Savings | None:
    check_attachments(report, written, stored, findings)
    _note_origin(stored, findings)
    if stored.method_revision < METHOD_REVISION:
        findings.add("savings_of_earlier_revision", revision=stored.method_revision)
    try:
        today = sail(attached_trial(report, stored), carried_winds(report, stored))
    except InputError as error:
        not_repeated(error, findings)
        return None
    apart = savings_differences(written, today, findings)
    if rests_on_earlier_fit(stored):
        tell_corrected(FIT_REVISED, apart, findings)
    else:
        for difference in apart:
            findings.add("value_differs", **difference.data)
    compare_findings(stored, today, is_of_this_version(stored), findings)
    if stored.large_wind_files:
        findings.add("wind_files_not_attached", files=list(stored.large_wind_files))
    return today


def not_repeated(error: InputError, findings: Findings) -> None:
    for each in error.problems:
        findings.add("analysis_not_repeated", problem=each.code, text=str(each))


def compare_findings(
    stored: Document,
    today: Document,
    same_version: bool,
    findings: Findings,
    levels: Collection[str] = ("critical", "warning"),
) -> None:
    """The same version must repeat each warning, at its level. A later one may give more."""
    known = {each.code for each in stored.findings}
    given, found = (Counter((f.code, f.level) for f in one.findings) for one in (stored, today))
    for each in today.findings:
        if each.level not in levels or each.code in _BY_CHANCE:
            continue
        if same_version and found[each.code, each.level] > given[each.code, each.level]:
            findings.add("warning_left_out", warning=each.code, text=each.message)
        elif each.code not in known:
            findings.add("new_warning", warning=each.code, text=each.message)
    # Such as those of reading the logs, which are not attached.
    repeated = {each.code for each in today.findings}
    for each in stored.findings:
        if each.level != "note" and each.code not in repeated:
            findings.add("warning_not_repeated", warning=each.code, text=each.message)


def _note_origin(stored: Result | Savings, findings: Findings) -> None:
    if stored.version != __version__:
        findings.add("other_version", version=stored.version, today=__version__)
    if stored.method_revision > METHOD_REVISION:
        findings.add("newer_revision", revision=stored.method_revision)
    if is_from_logs(stored):
        findings.add("logs_not_attached")

"""The files inside a report: its results, and the inputs that these list."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, TypeVar

from seatrial.estimates.filling import with_estimates
from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.output import Document
from seatrial.model.provenance import (
    RESULTS,
    RUN_MEANS,
    report_code,
)
from seatrial.model.record import FORMAT
from seatrial.model.trial import Trial
from seatrial.reading.folder import SPEC_NAME, Folder
from seatrial.reading.trial_file import read_trial
from seatrial.verification.report_file import ReportFile
from seatrial.verification.revisions import Result
from seatrial.wind_propulsion.savings.result import Savings
from seatrial.writing.provenance import SAVINGS
from seatrial.writing.route_winds import ROUTE_WINDS

D = TypeVar("D", bound=Document)


def results_name(stored: Result | Savings) -> str:
    return SAVINGS if isinstance(stored, Savings) else RESULTS


def is_from_logs(stored: Result | Savings) -> bool:
    if isinstance(stored, Savings):
        return stored.run_means_sha256 is not None
    return any(source.attachment is None for source in stored.sources)


def read_stored(
    report: ReportFile, name: str, place: str, model: Callable[[dict[str, Any]], D]
) -> tuple[dict[str, Any], D]:
    """The attached results, as they were written and as `model` reads them."""
    if name not in report.attachments:
        raise input_error("no_results_attached", place)
    try:
        written = json.loads(report.attachments[name])
        if written["format"] > FORMAT:
            raise input_error("results_too_new", place, format=written["format"])
        return written, model(written)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError, OverflowError):
        raise input_error("results_unreadable", place) from None


def listed_hashes(stored: Result | Savings) -> dict[str, str]:
    """The SHA-256 of each input that the report must carry, by its name there."""
    hashes = {source.attachment: source.sha256 for source in stored.sources if source.attachment}
    if stored.run_means_sha256 is not None:
        hashes[RUN_MEANS] = stored.run_means_sha256
    if isinstance(stored, Savings) and stored.route_winds_sha256 is not None:
        hashes[ROUTE_WINDS] = stored.route_winds_sha256
    return hashes


def check_attachments(
    report: ReportFile, written: dict[str, Any], stored: Result | Savings, findings: Findings
) -> None:
    hashes = listed_hashes(stored)
    for name, digest in hashes.items():
        if name not in report.attachments:
            findings.add("attachment_missing", file=name)
        elif hashlib.sha256(report.attachments[name]).hexdigest() != digest:
            findings.add("attachment_changed", file=name)
    for name in sorted(report.attachments.keys() - hashes.keys() - {results_name(stored)}):
        findings.add("attachment_not_listed", file=name)
    if report_code(written) != stored.code:
        findings.add("results_changed", code=stored.code)


def attached_trial(report: ReportFile, stored: Result | Savings) -> Trial:
    attached, inputs = report.attachments, attached_inputs(report, stored)
    if not inputs or SPEC_NAME not in attached:
        raise input_error("file_not_given", SPEC_NAME, hint="")
    means = attached.get(RUN_MEANS, b"") if is_from_logs(stored) else None
    return with_estimates(read_trial(Folder(None, inputs), run_means=means))


def attached_inputs(report: ReportFile, stored: Result | Savings) -> dict[str, bytes]:
    """By the names that trial.toml gives them."""
    return {
        each.file: report.attachments[each.attachment]
        for each in stored.sources
        if each.attachment in report.attachments
    }

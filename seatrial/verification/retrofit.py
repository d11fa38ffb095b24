"""What a retrofit's report has beyond its two trials."""

import json
from typing import Any

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.provenance import RETROFIT, SIDES, report_code
from seatrial.model.record import FORMAT
from seatrial.report.headline import retrofit_answer
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.comparison import differences
from seatrial.verification.pages import figures_of, look_for
from seatrial.verification.report_file import ReportFile


def stored_retrofit(report: ReportFile, place: str) -> tuple[dict[str, Any], Retrofit]:
    try:
        written = json.loads(report.attachments[RETROFIT])
        if written["format"] > FORMAT:
            raise input_error("results_too_new", place, format=written["format"])
        stored = Retrofit.model_validate(written, extra="ignore")
        retrofit_answer(stored)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise input_error("results_unreadable", place) from None
    return written, stored


def part_of(report: ReportFile, side: str) -> ReportFile:
    """One trial's attachments."""
    own = {
        name.partition("/")[2]: content
        for name, content in report.attachments.items()
        if name.startswith(f"{side}/")
    }
    return ReportFile(own, [])


def check_retrofit(
    report: ReportFile,
    written: dict[str, Any],
    stored: Retrofit,
    today: Retrofit | None,
    findings: Findings,
) -> None:
    if report_code(written) != stored.code:
        findings.add("results_changed", code=stored.code)
    for name in report.attachments:
        if name != RETROFIT and name.partition("/")[0] not in SIDES:
            findings.add("attachment_not_listed", file=name)
    look_for(report.pages, figures_of(retrofit_answer(stored)), stored.code, findings)
    if today is None:
        return
    # Where a later method revision has moved a trial, it moves their comparison too.
    corrected = any(each.code == "value_corrected" for each in findings.entries)
    own = {key: value for key, value in written.items() if key not in SIDES}
    for difference in differences(own, json.loads(today.to_json())):
        findings.add("value_corrected" if corrected else "value_differs", **difference.data)
    known = {each.code for each in stored.findings}
    for each in today.findings:
        if each.level != "note" and each.code not in known | {"saving_not_shown"}:
            findings.add(
                "warning_left_out" if stored.version == today.version else "new_warning",
                warning=each.code,
                text=each.message,
            )

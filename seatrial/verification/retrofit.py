"""What a retrofit's report has beyond its two trials."""

import json
from typing import Any

from seatrial.model.findings import Findings
from seatrial.model.provenance import RETROFIT, SIDES, report_code
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.comparison import differences
from seatrial.verification.explaining import tell_corrected
from seatrial.verification.repeating import compare_findings, is_of_this_version
from seatrial.verification.report_file import ReportFile
from seatrial.verification.revisions import SAVING_REVISED, is_of_earlier_saving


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
    if today is None:
        return
    # Where a later method revision has moved a trial, it moves their comparison too.
    corrected = any(each.code == "value_corrected" for each in findings.entries)
    own = {key: value for key, value in written.items() if key not in SIDES}
    revised = []
    for difference in differences(own, json.loads(today.to_json())):
        if is_of_earlier_saving(stored, today, difference.key):
            revised.append(difference)
        else:
            findings.add("value_corrected" if corrected else "value_differs", **difference.data)
    tell_corrected(SAVING_REVISED, revised, findings)
    compare_findings(stored, today, is_of_this_version(stored.after), findings)

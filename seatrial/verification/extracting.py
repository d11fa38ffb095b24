"""Giving a report's trial folder back."""

from seatrial.model.findings import Findings
from seatrial.model.provenance import (
    RUN_MEANS,
)
from seatrial.reading.folder import SPEC_NAME
from seatrial.verification.attachments import is_from_logs, listed_hashes, results_name
from seatrial.verification.report_file import ReportFile
from seatrial.verification.revisions import Result
from seatrial.wind_propulsion.savings.result import Savings


def as_folder(report: ReportFile, stored: Result | Savings, findings: Findings) -> dict[str, bytes]:
    """The attachments as a trial folder, with trial.toml pointing to them and to nothing else."""
    import tomlkit

    from seatrial.reading.spec_text import editable, file_keys

    own, from_logs = {*listed_hashes(stored), results_name(stored)}, is_from_logs(stored)
    files = {name: content for name, content in report.attachments.items() if name in own}
    files[f"reported-{results_name(stored)}"] = files.pop(results_name(stored))
    renamed = {
        s.file: s.attachment for s in stored.sources[1:] if s.attachment and s.attachment != s.file
    }
    if not from_logs:
        files.pop(RUN_MEANS, None)
    if isinstance(stored, Savings):
        if stored.large_wind_files:
            findings.add("wind_files_not_extracted", files=list(stored.large_wind_files))
        if "service" in stored.inputs:
            findings.add("service_logs_not_carried")
    elif stored.inputs.keys() & {"routes", "service"}:
        findings.add("files_not_carried")
    if SPEC_NAME in files and (renamed or from_logs):
        try:
            document = editable(files[SPEC_NAME])
            for table, key in list(file_keys(document)):
                table[key] = renamed.get(table[key], table[key])
            if document.get("report", {}).get("templates") and any(
                name.endswith((".html", ".css")) for name in renamed
            ):
                document["report"]["templates"] = "."
            if from_logs:
                document.pop("logs", None)
                document["trial"]["runs"] = RUN_MEANS
        except (ValueError, KeyError, TypeError, AttributeError):
            return files
        files["reported-trial.toml"], files[SPEC_NAME] = (
            files[SPEC_NAME],
            tomlkit.dumps(document).encode(),
        )
        findings.add("spec_rewritten")
    return files

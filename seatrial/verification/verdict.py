"""Checking a report's attachments, repeating its analysis, and reading its first page."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from seatrial._version import __version__
from seatrial.estimates.filling import with_estimates
from seatrial.model import provenance
from seatrial.model.findings import InputError, refusal
from seatrial.model.provenance import RESULTS, RUN_MEANS, report_code
from seatrial.model.record import FORMAT
from seatrial.model.wording import counted
from seatrial.reading.folder import SPEC_NAME, Folder
from seatrial.reading.trial_file import read_trial
from seatrial.report.headline import printed_figures
from seatrial.speed.result import SpeedResult
from seatrial.verification.comparison import TOLERANCES, differences
from seatrial.verification.report_file import ReportFile, read_report
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.writing.new_folder import write_new

Result = SpeedResult | WindPropulsionResult


@dataclass(frozen=True)
class Verification:
    """What `verify` found. The report agrees if there are no `differences`."""

    code: str
    figures: tuple[str, ...]
    differences: tuple[str, ...]
    notes: tuple[str, ...]
    extracted: tuple[Path, ...] = ()

    @property
    def agrees(self) -> bool:
        return not self.differences

    def describe(self) -> list[str]:
        """The finding in lines of text."""
        if self.agrees:
            headline = self.figures[0].replace(" kW ", " kW, or ")
            lines = [
                f"The report agrees. Code {self.code}: {headline}.",
                f"The analysis was repeated from its attachments, with {TOLERANCES}.",
                "The headline figures and the code on its pages are the attached ones.",
            ]
        else:
            lines = [f"The report does NOT agree: {counted(len(self.differences), 'difference')}."]
            lines += [f"  {difference}" for difference in self.differences]
        caveat = (
            "This shows reproducibility, not authorship: not who made the report, nor that its "
            "inputs are true."
        )
        return [*lines, *self.notes, caveat]


def verify_report(path: Path, extract: Path | None, analyse: Callable[..., Result]) -> Verification:
    report = read_report(path)
    written, stored = _stored_results(report, str(path))
    found = list(_attachment_faults(report, written, stored))
    notes = _revision_notes(stored)
    inputs = {
        s.file: report.attachments[s.attachment]
        for s in stored.sources
        if s.attachment in report.attachments
    }
    from_logs = any(source.attachment is None for source in stored.sources)
    if from_logs:
        notes.append(
            "The logs are not attached: the analysis starts from the run means. Their SHA-256 "
            "are in the report."
        )
    try:
        if not inputs or SPEC_NAME not in report.attachments:
            raise refusal(SPEC_NAME, "the file is not among the attachments")
        means = report.attachments.get(RUN_MEANS, b"") if from_logs else None
        trial = with_estimates(read_trial(Folder(None, inputs), run_means=means))
        repeated = analyse(trial, uncertainty=stored.uncertainty is not None)
        found += differences(written, json.loads(repeated.to_json()))
    except InputError as error:
        found += [f"the analysis cannot be repeated: {problem}" for problem in error.problems]
    figures = printed_figures(stored)
    found += _page_faults(report, stored.code, figures)
    extracted = write_new(extract, _as_folder(report, stored, from_logs, notes)) if extract else []
    return Verification(stored.code, tuple(figures), tuple(found), tuple(notes), tuple(extracted))


def _stored_results(report: ReportFile, place: str) -> tuple[dict[str, Any], Result]:
    if RESULTS not in report.attachments:
        cause = (
            f"it has no {RESULTS} attached: it is not a report of `seatrial analyse`, or was "
            "printed anew since"
        )
        raise refusal(place, cause)
    try:
        written = json.loads(report.attachments[RESULTS])
        if written["format"] > FORMAT:
            raise refusal(
                place, f"its results are of format {written['format']}; install a newer seatrial"
            )
        model = SpeedResult if written["kind"] == "speed" else WindPropulsionResult
        stored = model.model_validate(written, extra="ignore")
        printed_figures(stored)
    except InputError:
        raise
    except (ValidationError, ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise refusal(place, f"the attached {RESULTS} is not a whole results file") from None
    return written, stored


def _attachment_faults(
    report: ReportFile, written: dict[str, Any], stored: Result
) -> Iterator[str]:
    hashes = {source.attachment: source.sha256 for source in stored.sources if source.attachment}
    hashes[RUN_MEANS] = stored.run_means_sha256
    for name, digest in hashes.items():
        if name not in report.attachments:
            yield f"{name} is listed, but not attached"
        elif hashlib.sha256(report.attachments[name]).hexdigest() != digest:
            yield f"{name} has been changed: its SHA-256 is not the one in the results"
    for name in report.attachments.keys() - hashes.keys() - {RESULTS}:
        yield f"{name} is attached, but is not one of the report's files"
    if report_code(written) != stored.code:
        yield f"{RESULTS} has been changed: it no longer gives the code {stored.code}"


def _revision_notes(stored: Result) -> list[str]:
    known, notes = provenance.METHOD_REVISIONS, []
    if stored.version != __version__:
        notes.append(
            f"The report was made by seatrial {stored.version}, and this is {__version__}."
        )
    if stored.method_revision > max(known):
        notes.append(
            f"It has method revision {stored.method_revision}, newer than this program's: that "
            "may be why values differ."
        )
    elif since := [text for revision, text in known.items() if revision > stored.method_revision]:
        notes.append(
            f"It has method revision {stored.method_revision}, and methods have been corrected "
            f"since, which is why values may differ: {'; '.join(since)}."
        )
    return notes


def _page_faults(report: ReportFile, code: str, figures: list[str]) -> Iterator[str]:
    def shows(page: str, text: str) -> bool:
        letters = r"\s*".join(map(re.escape, "".join(text.split())))
        return re.search(rf"(?<![\d.−]){letters}(?!\.?\d)", page) is not None

    # The table of a long trial runs on to the second page.
    front = " ".join(report.pages[:2])
    for index, figure in enumerate(figures):
        if not shows(front if index else report.pages[0] if report.pages else "", figure):
            yield f'page one does not show the attached "{figure}"'
    uncoded = [
        str(number)
        for number, page in enumerate(report.pages, 1)
        if code not in "".join(page.split())
    ]
    if uncoded:
        yield f"the code {code} is not on page {', '.join(uncoded)}"


def _as_folder(
    report: ReportFile, stored: Result, from_logs: bool, notes: list[str]
) -> dict[str, bytes]:
    """The attachments as a trial folder, with trial.toml pointing to them and to nothing else."""
    import tomlkit

    from seatrial.reading.spec_text import editable, file_keys

    files = dict(report.attachments)
    files["reported-results.json"] = files.pop(RESULTS)
    renamed = {
        s.file: s.attachment for s in stored.sources[1:] if s.attachment and s.attachment != s.file
    }
    if not from_logs:
        files.pop(RUN_MEANS, None)
    if stored.inputs.keys() & {"routes", "service"}:
        notes.append("A report carries no files of [[routes]] or [service]: copy any beside it.")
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
        notes.append(
            "The extracted trial.toml points to the extracted files; reported-trial.toml is as "
            "it was."
        )
    return files

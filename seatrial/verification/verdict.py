"""Checking a report's attachments, repeating its analysis, and reading its first page."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from seatrial._version import __version__
from seatrial.estimates.filling import with_estimates
from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.first_release import is_of_first_release, with_identifiers
from seatrial.model.output import Finding, reported
from seatrial.model.provenance import (
    METHOD_REVISION,
    RESULTS,
    RETROFIT,
    RUN_MEANS,
    SIDES,
    report_code,
)
from seatrial.model.record import FORMAT
from seatrial.model.trial import Trial
from seatrial.model.wording import counted
from seatrial.reading.folder import SPEC_NAME, Folder
from seatrial.reading.trial_file import read_trial
from seatrial.report.headline import in_short, in_words, retrofit_answer
from seatrial.report.route_headline import route_answer
from seatrial.speed.result import SpeedResult
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.comparison import TOLERANCES, differences
from seatrial.verification.explaining import explain
from seatrial.verification.misreading import READERS_CORRECTED, misreading, respelt
from seatrial.verification.pages import check_pages
from seatrial.verification.report_file import ReportFile, read_report
from seatrial.verification.retrofit import check_retrofit, part_of, stored_retrofit
from seatrial.verification.revisions import Case, Result
from seatrial.verification.savings import (
    carried_winds,
    check_savings_pages,
    savings_differences,
    stored_savings,
)
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.wind_propulsion.savings.result import Savings
from seatrial.writing.new_folder import write_new
from seatrial.writing.provenance import SAVINGS
from seatrial.writing.route_winds import ROUTE_WINDS

# Another random stream may give these warnings or not.
_BY_CHANCE = {"draws_failed", "many_draws_failed"}


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the report agrees: if there are no `differences`."""

    code: str
    figures: tuple[str, ...]
    differences: tuple[str, ...]
    notes: tuple[str, ...]
    extracted: tuple[Path, ...] = ()
    # The differences, which are critical, and the notes, with their codes.
    findings: tuple[Finding, ...] = field(default=(), repr=False)

    @property
    def agrees(self) -> bool:
        return not self.differences

    def __bool__(self) -> bool:
        return self.agrees

    def describe(self) -> list[str]:
        """The finding in lines of text."""
        if self.agrees:
            corrected = any(each.code == "value_corrected" for each in self.findings)
            but = ", but for the corrections below" * corrected
            lines = [
                f"The report agrees{but}. Code {self.code}: {'. '.join(self.figures).rstrip('.')}.",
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


def verify_report(
    path: Path,
    extract: Path | None,
    analyse: Callable[..., Result],
    compare: Callable[..., Retrofit],
    sail: Callable[..., Savings],
) -> Verification:
    report, findings, place = read_report(path), Findings(), str(path)
    if RETROFIT in report.attachments and RESULTS not in report.attachments:
        code, figures, files = _verify_retrofit(report, place, analyse, compare, findings)
    elif SAVINGS in report.attachments and RESULTS not in report.attachments:
        code, figures, files = _verify_savings(report, place, sail, findings)
    else:
        written, stored, _ = _repeat(report, place, analyse, findings)
        check_pages(report.pages, stored, is_of_first_release(written), findings)
        code, figures = stored.code, in_short(stored)
        files = partial(_as_folder, report, stored, findings)
    extracted = write_new(extract, files()) if extract else []
    told = {name: tuple(each) for name, each in reported(findings).items()}
    return Verification(
        code,
        tuple(figures),
        told["warnings"],
        told["assumptions"],
        tuple(extracted),
        told["findings"],
    )


def _results_name(stored: Result | Savings) -> str:
    return SAVINGS if isinstance(stored, Savings) else RESULTS


def _is_from_logs(stored: Result | Savings) -> bool:
    if isinstance(stored, Savings):
        return stored.run_means_sha256 is not None
    return any(source.attachment is None for source in stored.sources)


def _repeat(
    report: ReportFile, place: str, analyse: Callable[..., Result], findings: Findings
) -> tuple[dict[str, Any], Result, Trial | None]:
    """Check one trial's attachments and repeat its analysis. The trial is None if that fails."""
    written, stored = _stored_results(report, place)
    _check_attachments(report, written, stored, findings)
    _note_origin(stored, findings)
    try:
        trial = _attached_trial(report, stored, _is_from_logs(stored))
        repeat, own = (
            partial(analyse, uncertainty=stored.uncertainty is not None),
            with_identifiers(written),
        )
        case = Case(stored, trial, repeat(trial))
        if stored.method_revision < READERS_CORRECTED:
            garbled, own = own, respelt(own, json.loads(case.today.to_json()))
            if own != garbled:
                findings.add("cyrillic_read")
        explain(lambda found: differences(own, json.loads(found.to_json())), repeat, case, findings)
        _check_warnings(stored, case.today, is_of_first_release(written), findings)
    except InputError as error:
        for cause in filter(
            None, (misreading(each, stored.method_revision) for each in error.problems)
        ):
            findings.add(cause)
        _not_repeated(error, findings)
        return written, stored, None
    return written, stored, trial


def _note_origin(stored: Result | Savings, findings: Findings) -> None:
    if stored.version != __version__:
        findings.add("other_version", version=stored.version, today=__version__)
    if stored.method_revision > METHOD_REVISION:
        findings.add("newer_revision", revision=stored.method_revision)
    if _is_from_logs(stored):
        findings.add("logs_not_attached")


def _not_repeated(error: InputError, findings: Findings) -> None:
    for each in error.problems:
        findings.add("analysis_not_repeated", problem=each.code, text=str(each))


def _verify_retrofit(
    report: ReportFile,
    place: str,
    analyse: Callable[..., Result],
    compare: Callable[..., Retrofit],
    findings: Findings,
) -> tuple[str, list[str], Callable[[], dict[str, bytes]]]:
    """Each trial is verified as a report of its own would be, and then their comparison."""
    written, stored = stored_retrofit(report, place)
    sides, trials = {}, []
    for side in SIDES:
        own, part = Findings(), part_of(report, side)
        results, result, trial = _repeat(part, place, analyse, own)
        if results != written[side]:
            own.add("results_changed", code=result.code)
        findings.take_over(own, f"The trial {side}")
        sides[side] = part, result
        trials.append(trial)
    try:
        today = compare(*trials, uncertainty=stored.budget is not None) if all(trials) else None
    except InputError as error:
        today = None
        _not_repeated(error, findings)
    check_retrofit(report, written, stored, today, findings)

    def files() -> dict[str, bytes]:
        return {
            f"{side}/{name}": content
            for side, (part, result) in sides.items()
            for name, content in _as_folder(part, result, findings).items()
        }

    return stored.code, [in_words(retrofit_answer(stored))], files


def _verify_savings(
    report: ReportFile, place: str, sail: Callable[..., Savings], findings: Findings
) -> tuple[str, list[str], Callable[[], dict[str, bytes]]]:
    written, stored = stored_savings(report, place)
    _check_attachments(report, written, stored, findings)
    _note_origin(stored, findings)
    check_savings_pages(report.pages, stored, findings)
    if stored.method_revision < METHOD_REVISION:
        findings.add("savings_of_earlier_revision", revision=stored.method_revision)
    try:
        trial = _attached_trial(report, stored, _is_from_logs(stored))
        today = sail(trial, carried_winds(report, stored))
    except InputError as error:
        _not_repeated(error, findings)
    else:
        for difference in savings_differences(written, today, findings):
            findings.add("value_differs", **difference.data)
        _check_warnings(stored, today, False, findings)
        if stored.large_wind_files:
            findings.add("wind_files_not_attached", files=list(stored.large_wind_files))
    figures = [in_words(route_answer(stored))]
    return stored.code, figures, partial(_as_folder, report, stored, findings)


def _stored_results(report: ReportFile, place: str) -> tuple[dict[str, Any], Result]:
    if RESULTS not in report.attachments:
        raise input_error("no_results_attached", place)
    try:
        written = json.loads(report.attachments[RESULTS])
        if written["format"] > FORMAT:
            raise input_error("results_too_new", place, format=written["format"])
        model = SpeedResult if written["kind"] == "speed" else WindPropulsionResult
        stored = model.model_validate(written, extra="ignore")
        check_pages([], stored, False, Findings())
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise input_error("results_unreadable", place) from None
    return written, stored


def _check_attachments(
    report: ReportFile, written: dict[str, Any], stored: Result | Savings, findings: Findings
) -> None:
    hashes = {source.attachment: source.sha256 for source in stored.sources if source.attachment}
    if stored.run_means_sha256 is not None:
        hashes[RUN_MEANS] = stored.run_means_sha256
    if isinstance(stored, Savings) and stored.route_winds_sha256 is not None:
        hashes[ROUTE_WINDS] = stored.route_winds_sha256
    for name, digest in hashes.items():
        if name not in report.attachments:
            findings.add("attachment_missing", file=name)
        elif hashlib.sha256(report.attachments[name]).hexdigest() != digest:
            findings.add("attachment_changed", file=name)
    for name in report.attachments.keys() - hashes.keys() - {_results_name(stored)}:
        findings.add("attachment_not_listed", file=name)
    if report_code(written) != stored.code:
        findings.add("results_changed", code=stored.code)


def _attached_trial(report: ReportFile, stored: Result | Savings, from_logs: bool) -> Trial:
    attached = report.attachments
    inputs = {
        each.file: attached[each.attachment]
        for each in stored.sources
        if each.attachment in attached
    }
    if not inputs or SPEC_NAME not in attached:
        raise input_error("file_not_given", SPEC_NAME, hint="")
    means = attached.get(RUN_MEANS, b"") if from_logs else None
    return with_estimates(read_trial(Folder(None, inputs), run_means=means))


def _check_warnings(
    stored: Result | Savings, today: Result | Savings, first_release: bool, findings: Findings
) -> None:
    """The same version must repeat its warnings. A later one may have learnt to give more."""
    same = (stored.version, stored.method_revision) == (__version__, METHOD_REVISION)
    known = {each.code for each in stored.findings} | _BY_CHANCE
    # The first release's warnings have no codes to tell which of today's are new.
    levels = ("critical",) if first_release else ("critical", "warning")
    for each in today.findings:
        if each.level in levels and each.code not in known:
            findings.add(
                "warning_left_out" if same else "new_warning", warning=each.code, text=each.message
            )


def _as_folder(
    report: ReportFile, stored: Result | Savings, findings: Findings
) -> dict[str, bytes]:
    """The attachments as a trial folder, with trial.toml pointing to them and to nothing else."""
    import tomlkit

    from seatrial.reading.spec_text import editable, file_keys

    files, from_logs = dict(report.attachments), _is_from_logs(stored)
    files[f"reported-{_results_name(stored)}"] = files.pop(_results_name(stored))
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

"""The steps of a verification, for each kind of report."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from seatrial.model.findings import Findings, InputError
from seatrial.model.first_release import is_of_first_release
from seatrial.model.output import reported
from seatrial.model.provenance import RESULTS, RETROFIT, SIDES
from seatrial.speed.result import SpeedResult
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.attachments import attached_inputs, read_stored
from seatrial.verification.extracting import as_folder
from seatrial.verification.folder import check_folder, report_in
from seatrial.verification.page_one import Stored, headline_figures
from seatrial.verification.pages import check_pages
from seatrial.verification.repeating import not_repeated, repeat_savings, repeat_trial
from seatrial.verification.report_file import ReportFile, read_report
from seatrial.verification.retrofit import check_retrofit, part_of
from seatrial.verification.revisions import Result
from seatrial.verification.statement import answer_of, statement
from seatrial.verification.verdict import Verification
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.wind_propulsion.savings.result import Savings
from seatrial.writing.new_folder import write_new
from seatrial.writing.provenance import SAVINGS

S = TypeVar("S", SpeedResult, WindPropulsionResult, Retrofit, Savings)


class _Repeated(NamedTuple):
    """`trials` has each trial's attachments and results by the folder to extract them to.

    The last of them is the one whose folder and templates made the report.
    """

    stored: Stored
    today: Stored | None
    trials: dict[str, tuple[ReportFile, Result | Savings]]
    first_release: bool = False


def verify_report(
    path: Path,
    extract: Path | None,
    analyse: Callable[..., Result],
    compare: Callable[..., Retrofit],
    sail: Callable[..., Savings],
) -> Verification:
    """`path` is a report, or the folder of its trial."""
    pdf = report_in(path) if path.is_dir() else path
    report, findings, place = read_report(pdf), Findings(), str(pdf)
    stored, today, trials, first_release = _repeat(report, place, analyse, compare, sail, findings)
    part, main = list(trials.values())[-1]
    extent = check_pages(report, stored, attached_inputs(part, main), first_release, findings)
    if pdf != path:
        check_folder(path, main, findings)
    extracted = []
    if extract:
        files = {
            folder + name: content
            for folder, trial in trials.items()
            for name, content in as_folder(*trial, findings).items()
        }
        extracted = write_new(extract, files)
    told = reported(findings)
    return Verification(
        stored.code,
        tuple(answer_of(stored)),
        told["warnings"],
        told["assumptions"],
        tuple(extracted),
        told["findings"],
        extent,
        tuple(statement(today)) if today else (),
        pdf,
    )


def _repeat(
    report: ReportFile,
    place: str,
    analyse: Callable[..., Result],
    compare: Callable[..., Retrofit],
    sail: Callable[..., Savings],
    findings: Findings,
) -> _Repeated:
    if RETROFIT in report.attachments and RESULTS not in report.attachments:
        return _repeat_retrofit(report, place, analyse, compare, findings)
    if SAVINGS in report.attachments and RESULTS not in report.attachments:
        written, savings = read_stored(report, SAVINGS, place, lambda each: _whole(Savings, each))
        today = repeat_savings(report, written, savings, sail, findings)
        return _Repeated(savings, today, {"": (report, savings)})
    written, stored = read_stored(report, RESULTS, place, _analysis)
    case = repeat_trial(report, written, stored, analyse, findings)
    repeated = case.today if case else None
    return _Repeated(stored, repeated, {"": (report, stored)}, is_of_first_release(written))


def _repeat_retrofit(
    report: ReportFile,
    place: str,
    analyse: Callable[..., Result],
    compare: Callable[..., Retrofit],
    findings: Findings,
) -> _Repeated:
    """Each trial is verified as a report of its own would be, and then their comparison."""
    written, stored = read_stored(report, RETROFIT, place, lambda each: _whole(Retrofit, each))
    sides: dict[str, tuple[ReportFile, Result | Savings]] = {}
    trials, today = [], None
    for side in SIDES:
        own, part = Findings(), part_of(report, side)
        results, result = read_stored(part, RESULTS, place, _analysis)
        if case := repeat_trial(part, results, result, analyse, own):
            trials.append(case.trial)
        if results != written[side]:
            own.add("results_changed", code=result.code)
        findings.take_over(own, f"The trial {side}")
        sides[f"{side}/"] = part, result
    try:
        if len(trials) == len(SIDES):
            today = compare(*trials, uncertainty=stored.budget is not None)
    except InputError as error:
        not_repeated(error, findings)
    check_retrofit(report, written, stored, today, findings)
    return _Repeated(stored, today, sides)


def _analysis(written: dict[str, Any]) -> Result:
    if written["kind"] == "speed":
        return _whole(SpeedResult, written)
    return _whole(WindPropulsionResult, written)


def _whole(model: type[S], written: dict[str, Any]) -> S:
    """Results that give no headline, or whose inputs are no tables, raise an error here."""
    stored = model.model_validate(written, extra="ignore")
    if not all(isinstance(stored.inputs.get(name, {}), dict) for name in ("ship", "report")):
        raise TypeError
    headline_figures(stored)
    return stored

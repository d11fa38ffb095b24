"""Which files each result becomes."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from seatrial.corrections.result import Analysis
from seatrial.model.output import Document
from seatrial.model.progress import tell_progress
from seatrial.model.provenance import RETROFIT
from seatrial.spreadsheets import csv_text, workbook
from seatrial.writing import result_tables
from seatrial.writing.output import OutputError, OutputFolder
from seatrial.writing.provenance import (
    SAVINGS,
    attachments,
    retrofit_attachments,
    savings_attachments,
)
from seatrial.writing.superseding import free_run_sheets, free_run_table, outputs_of

if TYPE_CHECKING:
    from seatrial.planning.result import Plan
    from seatrial.reading.logs.found import FoundRuns
    from seatrial.service.result import ServiceResult
    from seatrial.speed.retrofit import Retrofit
    from seatrial.speed.sisters import Sisters
    from seatrial.wind_propulsion.savings.result import Savings

# Roughly, of the time that a document takes.
_SHARE_OF_HTML = 0.3
_OBJECTS_BETWEEN_COLLECTIONS = 5_000_000


def publish(result: Document, output: OutputFolder, report: bool) -> None:
    """Write the result's files, the PDF last: if that fails, the others are there."""
    command, write = _WRITERS[type(result).__name__]
    with output.renewing(outputs_of(command, output)), _rare_garbage_collection():
        write(result, output, report)


@contextmanager
def _rare_garbage_collection() -> Iterator[None]:
    """A page's boxes last until it is printed, and the usual rescans take a quarter of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        # Otherwise another thread is writing too, and it will put the usual ones back.
        if usual[0] != _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*usual)


def retire_earlier(result: Document, output: OutputFolder) -> None:
    """For a result that will not be written after all."""
    output.retire(*outputs_of(_WRITERS[type(result).__name__][0], output))


def _analysis(result: Analysis, output: OutputFolder, report: bool) -> None:
    output.write("results.json", result.to_json())
    output.write("run-by-run.csv", csv_text(*result_tables.as_table(result.runs)))
    output.write("run-by-run.xlsx", _run_by_run_workbook(result))
    _document(result, output, "report", f"{result.kind}.html", report, attachments(result))


def _plan(plan: Plan, output: OutputFolder, report: bool) -> None:
    output.write("plan.json", plan.to_json())
    sheet, (as_csv, as_workbook) = result_tables.run_sheet_rows(plan), free_run_sheets(output)
    output.write(as_csv, csv_text(*sheet), noted=True)
    output.write(as_workbook, workbook({"Runs": sheet}), noted=True)
    if plan.track.latitude_deg:
        output.write("track.gpx", result_tables.track_gpx(plan))
    _document(plan, output, "programme", "programme.html", report)


def _found_runs(found: FoundRuns, output: OutputFolder, report: bool) -> None:
    output.write(free_run_table(output), found.table)
    if report:
        from seatrial.report.drawing import as_png

        output.write("runs.png", as_png(found.figure("logs")))


def _savings(savings: Savings, output: OutputFolder, report: bool) -> None:
    output.write(SAVINGS, savings.to_json())
    for name, text in result_tables.matrices_csv(savings.eedi).items():
        output.write(name, text)
    _document(savings, output, "savings", "savings.html", report, savings_attachments(savings))


def _service(result: ServiceResult, output: OutputFolder, report: bool) -> None:
    output.write("service.json", result.to_json())
    if result.switch_table:
        output.write("switches.csv", result.switch_table)
    _document(result, output, "service", "service.html", report)


def _retrofit(retrofit: Retrofit, output: OutputFolder, report: bool) -> None:
    output.write(RETROFIT, retrofit.to_json())
    _document(retrofit, output, "retrofit", "retrofit.html", report, retrofit_attachments(retrofit))


def _sisters(sisters: Sisters, output: OutputFolder, report: bool) -> None:
    output.write("sisters.json", sisters.to_json())
    output.write("sisters.csv", csv_text(*result_tables.as_table(sisters.ships)))
    _document(sisters, output, "sisters", "sisters.html", report)


# By name, as importing every result's classes would slow each command.
_WRITERS: dict[str, tuple[str, Callable[[Any, OutputFolder, bool], object]]] = {
    "SpeedResult": ("analyse", _analysis),
    "WindPropulsionResult": ("analyse", _analysis),
    "Plan": ("plan", _plan),
    "Status": ("status", lambda status, output, _: output.write("status.json", status.to_json())),
    "FoundRuns": ("find_runs", _found_runs),
    "Savings": ("savings", _savings),
    "ServiceResult": ("monitor", _service),
    "Sisters": ("compare", _sisters),
    "Retrofit": ("retrofit", _retrofit),
}


def _run_by_run_workbook(result: Analysis) -> bytes:
    sheets = {
        "Runs": result_tables.as_table(result.runs),
        "Checks": result_tables.as_table(result.checks),
    }
    for name in ("settings", "targets", "comparisons", "excluded_runs", "estimates"):
        if rows := getattr(result, name, ()):
            sheets[name.replace("_", " ").capitalize()] = result_tables.as_table(rows)
    words = [*result.warnings, *result.assumptions, f"Report code {result.code}"]
    return workbook(sheets | {"Notes": (["note"], [[text] for text in words])})


def _document(
    result: Document,
    output: OutputFolder,
    stem: str,
    template: str,
    wanted: bool,
    attached: dict[str, bytes] | None = None,
) -> None:
    if not wanted:
        return
    tell_progress(f"Making {stem}.html", 0)
    from seatrial.report.pages import render
    from seatrial.report.pdf import PdfError, to_pdf

    html = render(template, result)
    page = output.write(f"{stem}.html", html)
    tell_progress(f"Making {stem}.pdf", _SHARE_OF_HTML)
    try:
        pdf, lacking = to_pdf(html, attached or {})
    except PdfError as error:
        raise OutputError(
            f"{stem}.pdf could not be made: {error}\nUntil then, a browser shows and prints {page}."
        ) from None
    output.write(f"{stem}.pdf", pdf)
    if lacking:
        output.notes.append(lacking)

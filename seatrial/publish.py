"""Which files each result becomes."""

from itertools import count

from seatrial.assist.savings.result import Savings
from seatrial.corrections.result import Analysis
from seatrial.files import result_tables
from seatrial.files.output import OutputError, OutputFolder
from seatrial.files.run_table import csv_text
from seatrial.files.sealing import attachments
from seatrial.files.workbook import workbook
from seatrial.logs.result import FoundRuns
from seatrial.model.output import Document
from seatrial.planning.result import Plan
from seatrial.service.result import ServiceResult
from seatrial.speed.sisters import Sisters


def publish(result: Document, output: OutputFolder, report: bool) -> None:
    """Write the result's files, the PDF last: if that fails, the others are there."""
    if isinstance(result, Plan):
        output.write("plan.json", result.to_json())
        sheet, stem = result_tables.run_sheet_rows(result), _free_sheet(output)
        output.write(f"{stem}.csv", csv_text(*sheet))
        output.write(f"{stem}.xlsx", workbook({"Runs": sheet}))
        if result.track.latitude_deg:
            output.write("track.gpx", result_tables.track_gpx(result))
        else:
            output.retire("track.gpx")
        _document(result, output, "programme", "programme.html", report)
    elif isinstance(result, Analysis):
        output.write("results.json", result.to_json())
        output.write("run-by-run.csv", csv_text(*result_tables.as_table(result.runs)))
        output.write("run-by-run.xlsx", _run_by_run_workbook(result))
        _document(result, output, "report", f"{result.kind}.html", report)
    elif isinstance(result, FoundRuns):
        names = (f"runs{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
        output.write(next(name for name in names if not output.is_input(name)), result.table)
        if report:
            from seatrial.report.drawing import as_png
            from seatrial.report.log_figures import draw_day

            used, spare = (
                [run for run in result.runs if bool(run.exclude) == left] for left in (False, True)
            )
            output.write("runs.png", as_png(lambda: draw_day(result.logs.history, used, spare)))
    elif isinstance(result, Savings):
        output.write("savings.json", result.to_json())
        for name, text in result_tables.matrices_csv(result.eedi).items():
            output.write(name, text)
        _document(result, output, "savings", "savings.html", report)
    elif isinstance(result, ServiceResult):
        output.write("service.json", result.to_json())
        if result.switch_table:
            output.write("switches.csv", result.switch_table)
        else:
            output.retire("switches.csv")
        _document(result, output, "service", "service.html", report)
    elif isinstance(result, Sisters):
        output.write("sisters.json", result.to_json())
        output.write("sisters.csv", csv_text(*result_tables.as_table(result.ships)))
        _document(result, output, "sisters", "sisters.html", report)
    else:
        raise TypeError(f"{type(result).__name__} is not a result that can be saved")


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


def _free_sheet(output: OutputFolder) -> str:
    """A name for the run sheets that costs nobody their measurements."""
    stems = (f"run-sheet{f'-{number}' if number > 1 else ''}" for number in count(1))
    return next(
        stem
        for stem in stems
        if not any(
            output.is_input(name) or result_tables.is_filled_in(output.path / name)
            for name in (f"{stem}.csv", f"{stem}.xlsx")
        )
    )


def _document(
    result: Document, output: OutputFolder, stem: str, template: str, wanted: bool
) -> None:
    if not wanted:
        output.retire(f"{stem}.html", f"{stem}.pdf")
        return
    from seatrial.report.pages import render
    from seatrial.report.pdf import PdfError, to_pdf

    html = render(template, result)
    page = output.write(f"{stem}.html", html)
    try:
        pdf, lacking = to_pdf(html, attachments(result) if isinstance(result, Analysis) else {})
    except PdfError as error:
        output.retire(f"{stem}.pdf")
        raise OutputError(
            f"{stem}.pdf could not be made: {error}\nUntil then, a browser shows and prints {page}."
        ) from None
    output.write(f"{stem}.pdf", pdf)
    if lacking:
        output.notes.append(lacking)

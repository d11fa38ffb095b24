"""Reading and writing the run table."""

from collections.abc import Sequence
from datetime import date, tzinfo

from seatrial.model.findings import Findings, refusal
from seatrial.model.record import TableFile
from seatrial.model.runs import Environment, Measured, Run
from seatrial.model.wording import named_runs
from seatrial.reading.folder import Folder
from seatrial.reading.sizes import MOST_RUNS
from seatrial.reading.tables.records import read_records
from seatrial.spreadsheets import csv_text

NO_RUNS = "the table has headings but no runs; fill it in, or name the run sheet under [trial] runs"
_NO_EXCLUSION = {"no", "n", "false", "0", "-"}
_NO_REASON = {"yes", "y", "true", "1", "x"}


def read_runs(
    folder: Folder,
    file: TableFile,
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
    with_logs: bool = False,
) -> list[Run]:
    """The runs, each with a label of its own. Faults in an excluded run's cells do not count.

    Unless logs are to fill them in, the rows of a run sheet that were not sailed are passed over.
    """
    own, name = Findings(), file.table
    if not folder.exists(name) and (sheets := folder.run_sheets()):
        advice = f'if the run sheet is filled in, write runs = "{sheets[-1]}" under [trial]'
        raise refusal(name, f"there is no such file; {advice}")
    rows = read_records(folder, file, Run, own, zone, day)
    if len(rows) > MOST_RUNS:
        raise refusal(name, f"the table has more than the limit of {MOST_RUNS} runs; is it a log?")
    if not rows:
        raise refusal(name, NO_RUNS)
    if not any(row.run for row in rows):
        findings.assume(f"{name} has no run labels: the runs are numbered in the table's order.")
        rows = [row.model_copy(update={"run": str(number)}) for number, row in enumerate(rows, 1)]
    rows = rows if with_logs else _sailed(rows, name, own)
    runs: list[Run] = []
    for row in rows:
        run = _with_exclusion(_with_duration(row, own), own)
        if not run.run:
            own.complain(run.place, "the run has no label", "run", at="run")
        elif any(run.run == earlier.run for earlier in runs):
            own.complain(run.place, f'an earlier run is labelled "{run.run}" too', "run", at="run")
        runs.append(run)
    findings.absorb(own)
    return runs


def _sailed(rows: list[Run], file: str, findings: Findings) -> list[Run]:
    measurements = Measured.keys().keys() - Environment.keys().keys() - {"heading", "propulsor"}
    faulty = {place for place, _ in findings.faulty}
    blank = [
        row
        for row in rows
        if not (row.model_fields_set & measurements or row.exclude or row.place in faulty)
    ]
    if not 0 < len(blank) < len(rows):
        return rows
    labels = named_runs(list(dict.fromkeys(row.run or "with no label" for row in blank)))
    findings.warn(f"{file} has rows with no measurements, which are passed over: {labels}.")
    return [row for row in rows if row not in blank]


def _with_duration(run: Run, findings: Findings) -> Run:
    if not (run.start and run.end and run.duration is None):
        return run
    seconds = (run.end - run.start).total_seconds()
    if seconds <= 0:
        findings.complain(run.place, "is not after the start", "duration_s", at="end")
    return run.model_copy(update={"duration": abs(seconds) or None, "end": None})


def _with_exclusion(run: Run, findings: Findings) -> Run:
    reason = (run.exclude or "no").lower()
    if reason in _NO_EXCLUSION:
        return run.model_copy(update={"exclude": None})
    findings.problems = [p for p in findings.problems if not p.place.startswith(f"{run.place},")]
    if reason in _NO_REASON:
        cause = f'"{run.exclude}" is no reason; write why the run is left out, for the report'
        findings.complain(run.place, cause, "exclude", at="exclude")
    return run


def runs_csv(runs: Sequence[Run], digits: int = 6, always: Sequence[str] = ()) -> str:
    """Runs as a run table, to more digits than any instrument has."""
    rows = [run.as_written() for run in runs]
    first = ["run", "start", "duration_s", "setting"]
    given = [name for name in Measured.keys().values() if name not in Environment.keys().values()]
    headings = [
        name
        for name in dict.fromkeys([*first, *given, *Run.keys().values()])
        if name in always or any(name in row for row in rows)
    ]
    cells = ([_rounded(row.get(name), digits) for name in headings] for row in rows)
    return csv_text(headings, cells)


def _rounded(cell: object, digits: int) -> object:
    if not isinstance(cell, float):
        return cell
    return int(cell) if cell.is_integer() else float(f"{cell:.{digits}g}")

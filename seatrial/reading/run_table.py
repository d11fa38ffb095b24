"""Reading and writing the run table."""

from collections.abc import Collection, Sequence
from datetime import date, tzinfo

from seatrial.model.findings import Findings, input_error
from seatrial.model.record import TableFile
from seatrial.model.runs import Environment, Measured, Run
from seatrial.reading.folder import Folder
from seatrial.reading.sizes import MOST_RUNS
from seatrial.reading.spare_cells import MEASUREMENTS, without_spare_faults
from seatrial.reading.tables.records import read_records
from seatrial.spreadsheets import csv_text

DEVICE_KEYS = ("device", "device_power_kw")
_NO_EXCLUSION = {"no", "n", "false", "0", "-"}
_NO_REASON = {"yes", "y", "true", "1", "x"}


def read_runs(
    folder: Folder,
    file: TableFile,
    zone: tzinfo | None,
    day: date | None,
    findings: Findings,
    with_logs: bool = False,
    unused: Collection[str] = (),
    with_device: bool = False,
) -> list[Run]:
    """The runs, each with a label of its own. Faults in an excluded run's cells do not count.

    Unless logs are to fill them in, the rows of a run sheet that were not sailed are passed over.
    """
    own, name = Findings(), file.table
    if not folder.exists(name) and (sheets := folder.run_sheets()):
        raise input_error("run_sheet_not_named", name, sheet=sheets[-1])
    undeclared = () if with_device else DEVICE_KEYS
    rows = read_records(folder, file, Run, own, zone, day, undeclared=undeclared)
    if len(rows) > MOST_RUNS:
        raise input_error("too_many_runs", name, limit=MOST_RUNS)
    if not rows:
        raise input_error("no_runs", name)
    rows = without_spare_faults(rows, name, with_logs, unused, own)
    if not any(row.run for row in rows):
        findings.add("runs_numbered", file=name)
        rows = [row.model_copy(update={"run": str(number)}) for number, row in enumerate(rows, 1)]
    rows = rows if with_logs else _sailed(rows, name, own)
    runs: list[Run] = []
    for row in rows:
        run = _with_exclusion(_with_duration(row, own), own)
        if not run.run:
            own.problem("run_unlabelled", run.place, at="run")
        elif any(run.run == earlier.run for earlier in runs):
            own.problem("run_label_twice", run.place, at="run", run=run.run)
        runs.append(run)
    findings.absorb(own)
    return runs


def _sailed(rows: list[Run], file: str, findings: Findings) -> list[Run]:
    faulty = {place for place, _ in findings.faulty}
    blank = [
        row
        for row in rows
        if not (row.model_fields_set & MEASUREMENTS or row.exclude or row.place in faulty)
    ]
    if not 0 < len(blank) < len(rows):
        return rows
    labels = list(dict.fromkeys(row.run or "with no label" for row in blank))
    findings.add("runs_not_sailed", file=file, runs=labels)
    return [row for row in rows if row not in blank]


def _with_duration(run: Run, findings: Findings) -> Run:
    if not (run.start and run.end and run.duration is None):
        return run
    seconds = (run.end - run.start).total_seconds()
    if seconds <= 0:
        findings.problem("end_before_start", run.place, key="duration_s", at="end")
    return run.model_copy(update={"duration": abs(seconds) or None, "end": None})


def _with_exclusion(run: Run, findings: Findings) -> Run:
    reason = (run.exclude or "no").lower()
    if reason in _NO_EXCLUSION:
        return run.model_copy(update={"exclude": None})
    findings.problems = [p for p in findings.problems if not p.place.startswith(f"{run.place},")]
    if reason in _NO_REASON:
        findings.problem("no_reason", run.place, at="exclude", value=run.exclude)
    return run


def runs_csv(runs: Sequence[Run], digits: int = 6, always: Sequence[str] = ()) -> str:
    """Runs as a run table, to more digits than any instrument has."""
    rows = [run.as_written() for run in runs]
    first = ["run", "start", "duration_s", "setting"]
    weather, wanted = {*Environment.keys().values()}, {*always}.union(*rows)
    given = [name for name in Measured.keys().values() if name not in weather]
    headings = [
        name for name in dict.fromkeys([*first, *given, *Run.keys().values()]) if name in wanted
    ]
    cells = ([_rounded(row.get(name), digits) for name in headings] for row in rows)
    return csv_text(headings, cells)


def _rounded(cell: object, digits: int) -> object:
    if not isinstance(cell, float):
        return cell
    return int(cell) if cell.is_integer() else float(f"{cell:.{digits}g}")

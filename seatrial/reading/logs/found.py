"""The runs found in a trial's logs, as a result with an editable table."""

from datetime import datetime

from seatrial.model.findings import Findings
from seatrial.model.logs import LogsResult
from seatrial.model.output import Document, Output, reported
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.reading.run_table import DEVICE_KEYS, runs_csv
from seatrial.reading.shafts import shaft_power


class FoundRun(Output):
    run: str
    start: datetime | None
    duration_s: float | None
    setting: str | None
    propulsor: str | None
    heading_deg: float | None
    sog_kn: float | None
    power_kw: float | None
    rpm: float | None
    exclude: str | None


class FoundRuns(Document):
    """The steady runs in a trial's logs."""

    runs: tuple[FoundRun, ...]
    logs: LogsResult
    table: str = ""


def found_runs(trial: Trial) -> FoundRuns:
    findings = Findings(trial.found, trial.found_in_runs)
    if not trial.spec.logs:
        findings.problem("no_logs", trial.spec.place)
    if not trial.runs:
        findings.stop_on_problems()
    Findings(trial.found).stop_on_problems()
    of_power = Findings()
    power, rpm, _ = shaft_power(trial, trial.runs, of_power)
    # A fault of the whole table, such as a missing shaft, makes every sum wrong.
    if faults := [each for each in of_power.problems if each.place == trial.run_file]:
        power = power * float("nan")
    # Without a propulsor's state or a power there are still runs to show, for the user to fill in.
    lacking = Findings()
    for each in (*findings.problems, *faults):
        lacking.add("runs_incomplete", problem=each.code, key=each.key, text=str(each))
    # No log gives a device's state, so the table has its columns for the user to fill in.
    to_fill = ("exclude", *(DEVICE_KEYS if trial.spec.device else ()))
    copied = ("run", "start", "duration", "setting", "propulsor", "heading", "sog", "exclude")
    return FoundRuns.from_si(
        runs=FoundRun.rows(
            power=power,
            rpm=rpm,
            **{name: [getattr(run, name) for run in trial.runs] for name in copied},
        ),
        logs=trial.logs,
        table=runs_csv(list(map(_editable, trial.runs, power.tolist())), always=to_fill),
        inputs=trial.spec.as_written(),
        **reported(Findings(lacking, findings)),
    ).carrying(trial.sources, trial.input_paths)


def _editable(run: Run, power: float) -> Run:
    """Without its steadiness and errors, which are worked out anew for the user's own times."""
    update: dict[str, float | None] = {
        name: None
        for name in run.keys()
        if name.endswith(("_std", "_trend", "_error", "_peak"))
        or name.startswith(("logged", "frozen"))
    }
    if run.power is None and run.torque and power > 0:
        update |= {"power": power, "torque": None}
    return run.model_copy(update=update)

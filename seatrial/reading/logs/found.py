"""The runs found in a trial's logs, as a result with an editable table."""

from datetime import datetime

from seatrial.model.findings import Entry, Findings, Found
from seatrial.model.logs import LogsResult
from seatrial.model.needs import Needs
from seatrial.model.output import Document, Output, reported
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.reading.run_table import runs_csv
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
    needs = Needs(trial)
    if not trial.spec.logs:
        cause = "finding the runs needs [[logs]], each with a file"
        needs.findings.complain(trial.spec.place, cause)
    if not trial.runs:
        needs.findings.stop_on_problems()
    # Without a propulsor's state or a power there are still runs to show, for the user to fill in.
    words = [str(problem) for problem in needs.findings.problems]
    Needs(trial, with_runs=False).findings.stop_on_problems()
    aside = needs.aside()
    power, rpm = shaft_power(aside, trial.runs)
    # A fault of the whole table, such as a missing shaft, makes every sum wrong.
    if faults := [str(each) for each in aside.findings.problems if each.place == trial.run_file]:
        words, power = words + faults, power * float("nan")
    copied = ("run", "start", "duration", "setting", "propulsor", "heading", "sog", "exclude")
    return FoundRuns.from_si(
        runs=FoundRun.rows(
            power=power,
            rpm=rpm,
            **{name: [getattr(run, name) for run in trial.runs] for name in copied},
        ),
        logs=trial.logs,
        table=runs_csv(list(map(_editable, trial.runs, power.tolist())), always=("exclude",)),
        **reported(
            Findings(Found([Entry("old_warning", {"text": w}) for w in words]), needs.findings)
        ),
        inputs=trial.spec.as_written(),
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

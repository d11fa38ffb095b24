"""The runs found in a trial's logs, as a result with an editable table."""

from seatrial.corrections.shafts import shaft_power
from seatrial.files.run_table import runs_csv
from seatrial.logs.result import FoundRun, FoundRuns
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.trial import Trial


def found_runs(trial: Trial) -> FoundRuns:
    needs = Needs(trial)
    if not trial.spec.logs:
        cause = "finding the runs needs [[logs]], each with a file"
        needs.findings.problem(trial.spec.place, cause)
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
        warnings=words + needs.findings.warnings,
        assumptions=needs.findings.assumptions,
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

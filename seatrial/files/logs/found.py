"""The runs found in a trial's logs, as a result with an editable table."""

from seatrial.corrections.shafts import shaft_power
from seatrial.files.run_table import runs_csv
from seatrial.logs.result import FoundRun, FoundRuns
from seatrial.model.needs import Needs
from seatrial.model.trial import Trial


def found_runs(trial: Trial) -> FoundRuns:
    needs = Needs(trial)
    if not trial.spec.logs:
        needs.findings.problem(
            trial.spec.place, "finding the runs needs [[logs]], each with a file"
        )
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
    # Steadiness and errors are left to be worked out anew, for whatever times the user settles on.
    derived = {
        name: None
        for name in trial.runs[0].keys()
        if name.endswith(("_std", "_trend", "_error", "_peak"))
        or name.startswith(("logged", "frozen"))
    }
    with_power = [
        {"power": value} if run.power is None and run.torque and value > 0 else {}
        for run, value in zip(trial.runs, power.tolist(), strict=True)
    ]
    rows = [
        run.model_copy(update=derived | own | ({"torque": None} if own else {}))
        for run, own in zip(trial.runs, with_power, strict=True)
    ]
    return FoundRuns.from_si(
        runs=FoundRun.rows(
            power=power,
            rpm=rpm,
            **{name: [getattr(run, name) for run in trial.runs] for name in copied},
        ),
        logs=trial.logs,
        table=runs_csv(rows, always=("exclude",)),
        warnings=words + needs.findings.warnings,
        assumptions=needs.findings.assumptions,
        inputs=trial.spec.as_written(),
    ).carrying(trial.sources, trial.input_paths)

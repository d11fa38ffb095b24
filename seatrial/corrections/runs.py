"""The runs of either kind of trial: their order, their times, and speeds that cannot be."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from seatrial.model.needs import Needs, optional_column
from seatrial.model.runs import Run
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array

# A run this far beyond the baseline's speeds is in another unit, or of another ship.
_FURTHEST_BEYOND_BASELINE = 1.35
_SPOILED = re.compile(
    r"\b(abort|abandon|cancel|discard|exclude|invalid|reject|spoil|void|do(n't| not) use)", re.I
)


def runs_in_order(needs: Needs) -> list[Run]:
    """All the runs, in order of time where every run in use has one."""
    trial = needs.trial
    if not trial.run_file:
        needs.value(
            trial.spec.trial, "runs", "the analysis", ', such as runs = "runs.csv"; or [[logs]]'
        )
    runs = list(trial.runs)
    used = [run for run in runs if not run.exclude]
    if runs and not used:
        needs.findings.complain(trial.run_file, "every run is excluded")
    for run in used:
        if run.remarks and _SPOILED.search(run.remarks):
            needs.findings.warn(
                f'Run {run.run} is used, though its remark is "{run.remarks[:60]}": '
                "only a reason in the column exclude leaves it out."
            )
    if not any(run.start for run in used):
        return runs
    needs.complete(used, [run.start is None for run in used], "start", "the order of the runs")
    if any(run.start is None for run in used):
        return runs
    times, latest = {}, -np.inf
    for run in runs:
        latest = times[run.place] = run.start.timestamp() if run.start else latest
    ordered = sorted(runs, key=lambda run: times[run.place])
    if ordered != runs:
        needs.findings.warn(
            f"The runs in {trial.run_file} are not in order of time, and were sorted."
        )
    used = [run for run in ordered if not run.exclude]
    for before, run in itertools.pairwise(used):
        gap = times[run.place] - times[before.place]
        if gap == 0 or gap < (before.duration or 0) - 60:
            cause = f"run {run.run} starts before run {before.run} has ended"
            needs.findings.complain(run.place, cause, "start", at="start")
    return ordered


def mid_times(needs: Needs, runs: Sequence[Run]) -> Array:
    """The middle of each run [s since the first one's start]; NaN without times."""
    starts = np.array([run.start.timestamp() if run.start else np.nan for run in runs])
    durations = optional_column(runs, "duration")
    if not len(runs) or np.isnan(starts).all():
        return starts
    if np.isnan(durations).all():
        needs.findings.assume("The runs have no duration_s: each is placed at its start.")
        return as_array(starts - starts[0])
    needs.complete(runs, np.isnan(durations), "duration_s", "the time of each run")
    return as_array(starts - starts[0] + durations / 2)


def check_speeds(needs: Needs, runs: Sequence[Run]) -> None:
    """Note speeds that no run of this ship can have had."""
    baseline = needs.baseline()
    low, high = (baseline.speed[0], baseline.speed[-1]) if baseline else (0.0, np.inf)
    for run in runs:
        for name, speed in (("sog_kn", run.sog), ("stw_kn", run.stw)):
            if speed == 0:
                needs.findings.complain(run.place, "a run needs a speed above 0", name, at=name)
            elif speed and baseline and not low / 2 < speed < high * _FURTHEST_BEYOND_BASELINE:
                cause = (
                    f"{show(speed, 'kn')} is far outside the speeds of {baseline.file}, "
                    f"{baseline.speeds_shown}; is the unit right?"
                )
                needs.findings.complain(run.place, cause, name, at=name)

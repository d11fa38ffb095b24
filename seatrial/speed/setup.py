"""Setting a speed trial up for the solver: every input that it needs, and every choice made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seatrial.corrections.chain import set_up_chain
from seatrial.corrections.readings import Readings, take_readings
from seatrial.corrections.runs import check_speeds, mid_times, runs_in_order
from seatrial.corrections.validity import require_answer
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.tables import Baseline
from seatrial.model.units import show
from seatrial.model.wording import counted
from seatrial.physics.base import Array, as_array
from seatrial.speed.current import DEFAULT_EXPONENT, EXPONENT_RANGE, MOST_MAGNIFICATION, Tide
from seatrial.speed.fairing import FreeCurve
from seatrial.speed.pairing import (
    Layout,
    double_run_means,
    lay_out,
    pair_runs,
    power_levels,
    warn_of_broken_series,
)
from seatrial.speed.solver import Solution, SpeedSolver
from seatrial.speed.targets import set_up_targets

# Beyond this the double runs no longer share one line for the current to run along.
_MOST_TRACK_CHANGE = np.radians(30)


@dataclass(frozen=True, eq=False)
class SpeedTrial:
    """A speed trial that has all that its methods need."""

    runs: list[Run]
    left_out: list[tuple[Run, str]]
    time: Array
    readings: Readings
    solver: SpeedSolver


def set_up(needs: Needs) -> SpeedTrial:
    """The trial, ready to solve. Raises InputError with every problem that it has."""
    spec, findings = needs.spec, needs.findings
    needs.edition("a speed trial")
    hint = ': "iterative", "mean-of-means" or "none"'
    current = needs.value(spec.methods, "current", "a speed trial", hint)
    runs, left_out = pair_runs(needs, runs_in_order(needs))
    needs.column(runs, "sog", "a speed trial")
    check_speeds(needs, runs)
    if current == "iterative":
        needs.complete(runs, [not run.start for run in runs], "start", 'current = "iterative"')
        _check_one_track(needs, runs)
    for run in runs:
        if run.propulsor == "on":
            cause = "a speed trial needs the wind propulsor off: exclude this run"
            findings.complain(run.place, cause, "propulsor", at="propulsor")
    time, readings = mid_times(needs, runs), take_readings(needs, runs)
    chain = set_up_chain(needs, runs, readings, paired=True)
    targets = set_up_targets(needs)
    if targets and spec.methods.fairing == "none":
        cause = '"none" leaves no curve to read the targets from'
        findings.complain(spec.methods.place, cause, "fairing", at="fairing")
    findings.stop_on_problems()

    layout, baseline = lay_out(needs, runs, readings.power[0]), needs.baseline()
    levels = min(len(set(power_levels(readings.power[0]))), len(layout.settings))
    tide = None
    if current == "iterative":
        tide = _choose_tide(needs, time, layout, readings, levels, baseline)
        current = current if tide else "mean-of-means"
    fairing = None if spec.methods.fairing == "none" else "power-law"
    if fairing and baseline:
        fairing = needs.default(spec.methods, "fairing")
    elif fairing and levels < 3:
        fairing = None
        findings.warn(
            f"With no baseline and {counted(levels, 'power setting')}, there is no speed/power "
            "curve: the result is the corrected point at each setting."
            + (" The targets cannot be read without a third setting." if targets else "")
        )
    solver = SpeedSolver(chain, layout, current, tide, baseline, fairing, tuple(targets))
    return SpeedTrial(runs, left_out, time, readings, solver)


def _check_one_track(needs: Needs, runs: Sequence[Run]) -> None:
    headings = as_array([run.heading for run in runs[::2]])
    for run, heading in zip(runs[::2], headings, strict=True):
        off_track = float(np.arcsin(np.abs(np.sin(heading - headings[0]))))
        text = f"run {run.run} is {show(off_track, 'deg', 3)} off the track of run {runs[0].run}"
        if off_track > _MOST_TRACK_CHANGE:
            cause = f'{text}; current = "iterative" needs one track, "mean-of-means" does not'
            needs.findings.complain(run.place, cause, "heading_deg", at="heading_deg")
        elif off_track > needs.spec.limits.most("reciprocal_heading"):
            needs.findings.warn(f"The iterative method takes one track for all runs, but {text}.")


def baseline_exponent(baseline: Baseline | None, speed: Array) -> float:
    """The baseline's own exponent, d ln P / d ln V, across the trial's speeds."""
    if baseline is None:
        return DEFAULT_EXPONENT
    ends = as_array([0.999 * speed.min(), 1.001 * speed.max()])
    slope = np.diff(np.log(baseline.power_at(ends))) / np.diff(np.log(ends))
    return float(np.clip(slope[0], *EXPONENT_RANGE))


def _choose_tide(
    needs: Needs,
    time: Array,
    layout: Layout,
    readings: Readings,
    levels: int,
    baseline: Baseline | None,
) -> Tide | None:
    """The fullest form of the iterative method that these runs determine, if there is one."""
    count = len(time)
    speed = double_run_means(readings.sog[0])
    exponent = baseline_exponent(baseline, speed)
    source = f"q = {exponent:.2f} is taken from the baseline" if baseline else "q is taken as 3"
    runs = f"{counted(count, 'run')} at {counted(levels, 'power setting')}"
    for trend, free, least_runs, least_levels, word in (
        (True, True, 8, 3, ""),
        (True, False, 8, 2, source),
        (False, False, 6, 2, f"{source} and the current's trend term is dropped"),
    ):
        if count < least_runs or levels < least_levels:
            continue
        tide = Tide.of(time, layout.direction, trend, exponent, free)
        if tide.magnification(speed, layout.plain_weights) <= MOST_MAGNIFICATION:
            if word:
                needs.findings.warn(
                    f"{runs} do not fix all seven unknowns of the iterative current fit: {word}."
                )
            return tide
    why = "at these times" if count >= 6 and levels >= 2 else "(it needs six runs and two settings)"
    needs.findings.warn(
        f"The iterative current fit is not determined by {runs} {why}. "
        "Mean of means is used instead, which cancels less of a changing current."
    )
    return None


# A curve with no baseline to shape it is read no further than this beyond its points, in power.
_FURTHEST_BEYOND_POINTS = 1.25


def solve_as_given(needs: Needs) -> tuple[SpeedTrial, Solution]:
    trial, findings = set_up(needs), needs.findings
    solver = trial.solver
    solution = solver.solve(trial.readings)
    require_answer(needs, trial.runs, solution.corrected)
    if not solution.converged[0]:
        findings.warn(
            "The iterative current fit did not converge: the runs do not follow a tide and a "
            "rising power curve. Check their times and speeds. Mean of means is used instead."
        )
        trial = replace(trial, solver=replace(solver, current="mean-of-means", tide=None))
        solution = trial.solver.solve(trial.readings)
        require_answer(needs, trial.runs, solution.corrected)
    outside = "q left its range of {:g} to {:g}".format(*EXPONENT_RANGE)
    if (
        solution.fit
        and solver.tide
        and solver.tide.law.exponent_free
        and not solution.fit.exponent_free[0]
    ):
        source = "from the baseline" if solver.baseline else "instead"
        findings.warn(
            f"In the iterative current fit {outside}: q = {solution.fit.exponent[0]:.2f} is taken "
            f"{source}."
        )
    if trial.solver.current == "mean-of-means":
        warn_of_broken_series(needs, trial.runs, solver.layout)
    if isinstance(solution.curve, FreeCurve):
        fit = solution.curve.fit
        if not fit.converged[0]:
            findings.warn("The fit of a + b V^q did not converge to a rising curve: there is none.")
            solution = solution._replace(curve=None)
        elif not fit.exponent_free[0]:
            findings.warn(f"In the fit of a + b V^q {outside}: q = 3 is taken instead.")
    _require_targets_on_curve(needs, trial, solution)
    return trial, solution


def _require_targets_on_curve(needs: Needs, trial: SpeedTrial, solution: Solution) -> None:
    low, high = solution.points.power.min(), solution.points.power.max()
    for target, speed in zip(trial.solver.targets, solution.target_speed[0], strict=True):
        near = low / _FURTHEST_BEYOND_POINTS < target.calm_power < high * _FURTHEST_BEYOND_POINTS
        if solution.curve and (np.isnan(speed) or not (target.baseline or near)):
            cause = (
                f'the target "{target.name}", {show(target.calm_power, "kw")}, is too far outside '
                f"the trial's curve, measured from {show(low, 'kw')} to {show(high, 'kw')}"
            )
            needs.findings.complain(target.target.place, cause, "power_kw", at="power_kw")
    needs.findings.stop_on_problems()

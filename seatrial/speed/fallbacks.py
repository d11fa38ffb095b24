"""Solving a speed trial as it was given, with a word for each departure from what was asked."""

from dataclasses import replace

import numpy as np

from seatrial.corrections.validity import require_answer
from seatrial.model.needs import Needs
from seatrial.model.units import show
from seatrial.speed.current import EXPONENT_RANGE
from seatrial.speed.fairing import FreeCurve
from seatrial.speed.pairing import warn_of_broken_series
from seatrial.speed.setup import SpeedTrial, set_up
from seatrial.speed.solver import Solution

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
            needs.findings.problem(target.target.place, cause, "power_kw", at="power_kw")
    needs.findings.stop_on_problems()

"""A speed trial from its set-up to its result."""

from dataclasses import replace

import numpy as np

from seatrial.corrections.result import (
    Curve,
    common_parts,
    methods_used,
    run_results,
)
from seatrial.corrections.validity import method_checks, require_answer
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.units import HOUR, KNOT, show
from seatrial.physics.base import as_array
from seatrial.physics.current import TIDAL_PERIOD, tidal_terms
from seatrial.speed.checks import speed_checks
from seatrial.speed.current import EXPONENT_RANGE, Fit
from seatrial.speed.fairing import FreeCurve, MovedBaseline
from seatrial.speed.pairing import warn_of_broken_series
from seatrial.speed.result import (
    CurrentFit,
    PowerLawResult,
    SettingResult,
    SpeedResult,
    TargetResult,
)
from seatrial.speed.setup import SpeedTrial, set_up
from seatrial.speed.solver import Solution

# A curve with no baseline to shape it is read no further than this beyond its points, in power.
_FURTHEST_BEYOND_POINTS = 1.25


def solve_as_given(needs: Needs) -> tuple[SpeedTrial, Solution]:
    """Set the trial up and solve it, with a word for each departure from what was asked."""
    trial, findings = set_up(needs), needs.findings
    solver = trial.solver
    solution = solver.solve(trial.readings)
    require_answer(needs, trial.runs, solution.corrected)
    if not solution.converged[0]:
        findings.warn(
            "The iterative current fit did not converge: the runs do not follow a tide and a "
            "rising "
            "power curve. Check their times and speeds. Mean of means is used instead."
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


def analyse_speed(needs: Needs) -> SpeedResult:
    """Analyse a speed trial."""
    trial, solution = solve_as_given(needs)
    solver, readings, corrected = trial.solver, trial.readings, solution.corrected
    layout, curve = solver.layout, solution.curve
    checks = method_checks(needs, trial.runs, solver.chain, readings, corrected)
    checks += speed_checks(needs, trial, solution)
    fairing = {}
    if isinstance(curve, MovedBaseline):
        fairing = {
            "power_factor": MovedBaseline.through(solution.points, curve.baseline, True).factor[
                0, 0
            ],
            "power_shift": MovedBaseline.through(solution.points, curve.baseline, False).shift[
                0, 0
            ],
            "rpm_factor": curve.rpm_factor[0, 0],
        }
    uncorrected = solver.current == "none"
    return SpeedResult.from_si(
        targets=_targets(needs, trial, solution),
        settings=_settings(trial, solution),
        runs=run_results(
            needs,
            trial.runs,
            readings,
            corrected,
            setting=layout.setting_of_run,
            current=None if uncorrected else layout.direction * (readings.sog - corrected.speed)[0],
            weight=solver.weights.sum(axis=0),
        ),
        run_times=trial.time,
        methods=methods_used(
            needs,
            solver.chain,
            current=None if uncorrected else METHOD_TITLES[solver.current],
            fairing=curve and METHOD_TITLES[solver.fairing or ""],
        ),
        power_law=_power_law(curve.fit) if isinstance(curve, FreeCurve) else None,
        curves=_curves(needs, solution),
        current_fit=_current_fit(trial, solution),
        **common_parts(needs, trial.left_out, checks),
        **fairing,
    )


def _targets(needs: Needs, trial: SpeedTrial, solution: Solution) -> list[TargetResult]:
    results = []
    for target, speed, rpm in zip(
        trial.solver.targets, solution.target_speed[0], solution.target_rpm[0], strict=True
    ):
        guaranteed = target.target.guaranteed_speed
        margin = speed - as_array(guaranteed)
        if np.isnan(rpm) and not np.isnan(speed) and not np.isnan(trial.readings.rpm).any():
            needs.findings.assume(
                f'The target "{target.name}" has no rpm: that needs baselines with rpm.'
            )
        results.append(
            TargetResult.from_si(
                name=target.name,
                condition=target.condition,
                power=target.power,
                sea_margin=target.target.sea_margin,
                calm_power=target.calm_power,
                speed=speed,
                rpm=rpm,
                predicted_speed=target.baseline and target.baseline.speed_at(target.calm_power),
                guaranteed_speed=guaranteed,
                margin=margin,
                guarantee_met=None if np.isnan(margin) else margin >= 0,
            )
        )
    return results


def _settings(trial: SpeedTrial, solution: Solution) -> tuple[SettingResult, ...]:
    solver, points, curve = trial.solver, solution.settings, solution.curve
    faired = None
    if isinstance(curve, MovedBaseline):
        faired = curve.power_at(points.speed, curve.baseline)[0]
    elif curve:
        faired = curve.fit.power_at(points.speed)[0]
    return SettingResult.rows(
        setting=solver.layout.settings,
        runs=[[trial.runs[i].run for i in np.flatnonzero(row)] for row in solver.layout.members],
        stw=points.speed[0],
        power=points.power[0],
        rpm=points.rpm[0],
        measured_sog=solver.weights @ trial.readings.sog[0],
        measured_power=solver.weights @ trial.readings.power[0],
        baseline_power=solver.baseline and solver.baseline.power_at(points.speed[0]),
        faired_power=faired,
    )


def _curves(needs: Needs, solution: Solution) -> dict[str, Curve]:
    curve = solution.curve
    if isinstance(curve, FreeCurve):
        reached = np.concatenate([solution.points.speed[0], solution.target_speed[0]])
        speed = np.linspace(reached.min(), reached.max(), 41)
        power = curve.fit.power_at(speed)[0]
        return {needs.condition_name() or "trial": Curve.from_si(speed=speed, power=power)}
    curves = {}
    for name, baseline in needs.trial.baselines.items() if curve else ():
        assert curve is not None
        rpm = curve.rpm_at(baseline.speed, baseline).ravel()
        curves[name] = Curve.from_si(
            speed=baseline.speed,
            power=curve.power_at(baseline.speed, baseline)[0],
            rpm=None if np.isnan(rpm).any() else rpm,
        )
    return curves


def _power_law(fit: Fit) -> PowerLawResult:
    (a, *_), (b, *_), q = *fit.coefficients(), fit.exponent[0]
    return PowerLawResult.from_si(a=a, b=b * KNOT**q / 1e3, q=q, q_fitted=fit.exponent_free[0])


def _current_fit(trial: SpeedTrial, solution: Solution) -> CurrentFit | None:
    tide, fit = trial.solver.tide, solution.fit
    if not (tide and fit):
        return None
    constants = tide.constants(fit)[0]
    time = np.linspace(trial.time[0], trial.time[-1], 61)
    return CurrentFit.from_si(
        power_law=_power_law(fit),
        cosine=constants[0],
        sine=constants[1],
        constant=constants[2],
        trend=constants[3] * HOUR / TIDAL_PERIOD,
        residual=solution.speed_residual[0],
        time=time,
        current=tidal_terms(time) @ constants,
    )

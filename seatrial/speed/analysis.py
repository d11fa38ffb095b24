"""A speed trial from its set-up to its result."""

import numpy as np

from seatrial.corrections.result import Curve, common_parts, methods_used, run_results
from seatrial.corrections.validity import method_checks
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.units import KNOT
from seatrial.physics.base import as_array
from seatrial.physics.current import TIDAL_PERIOD, tidal_terms
from seatrial.speed.checks import speed_checks, speed_limit_check
from seatrial.speed.correlation import correlation
from seatrial.speed.current import Fit
from seatrial.speed.fairing import FreeCurve, MovedBaseline
from seatrial.speed.intervals import Intervals, intervals
from seatrial.speed.result import (
    CurrentFit,
    PowerLawResult,
    SettingResult,
    SpeedResult,
    TargetResult,
)
from seatrial.speed.setup import SpeedTrial, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import contract_target


def analyse_speed(needs: Needs, uncertainty: bool = True) -> SpeedResult:
    """Analyse a speed trial."""
    trial, solution = solve_as_given(needs)
    solver, readings, corrected = trial.solver, trial.readings, solution.corrected
    layout, curve = solver.layout, solution.curve
    limit = speed_limit_check(needs, trial)
    checks = method_checks(needs, trial.runs, solver.chain, readings, corrected, limit)
    checks += speed_checks(needs, trial, solution, limit)
    sure = intervals(needs, trial, solution) if uncertainty else None
    fairing = {}
    if isinstance(curve, MovedBaseline):
        fairing = {
            "power_factor": curve.best_factor[0, 0],
            "power_shift": curve.best_shift[0, 0],
            "rpm_factor": curve.rpm_factor[0, 0],
        }
    main = contract_target(solver.targets)
    uncorrected = solver.current == "none"
    return SpeedResult.from_si(
        targets=_targets(needs, trial, solution, sure),
        main_target=main and main.name,
        settings=_settings(trial, solution, sure),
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
        correlation=correlation(needs, trial, solution),
        **common_parts(needs, trial.left_out, checks),
        **fairing,
        **(sure.parts if sure else {}),
    )


def _targets(
    needs: Needs, trial: SpeedTrial, solution: Solution, sure: Intervals | None
) -> list[TargetResult]:
    results = []
    for index, target in enumerate(trial.solver.targets):
        speed, rpm = solution.target_speed[0, index], solution.target_rpm[0, index]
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
                speed_u95=sure and sure.target_u95[index],
                rpm=rpm,
                guarantee_probability=sure and sure.chance[index],
                predicted_speed=target.baseline and target.baseline.speed_at(target.calm_power),
                guaranteed_speed=guaranteed,
                margin=margin,
                guarantee_met=None if np.isnan(margin) else margin >= 0,
            )
        )
    return results


def _settings(
    trial: SpeedTrial, solution: Solution, sure: Intervals | None
) -> tuple[SettingResult, ...]:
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
        stw_u95=sure and sure.setting_u95,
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
    constants, residual = tide.constants(fit)[0], solution.speed_residual[0]
    time = np.linspace(trial.time[0], trial.time[-1], 61)
    return CurrentFit.from_si(
        power_law=_power_law(fit),
        cosine=constants[0],
        sine=constants[1],
        constant=constants[2],
        trend=constants[3] / TIDAL_PERIOD,
        residual=residual,
        run_current=tidal_terms(trial.time) @ constants + trial.solver.layout.direction * residual,
        time=time,
        current=tidal_terms(time) @ constants,
    )

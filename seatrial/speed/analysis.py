"""A speed trial from its set-up to its result."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from seatrial.corrections.recording import common_parts, methods_used, run_results
from seatrial.corrections.result import Curve, RunResult, verdicts
from seatrial.corrections.validity import method_checks
from seatrial.model.findings import Findings
from seatrial.model.on_demand import Solved
from seatrial.model.runs import labels_of, optional_column
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.numerics import Mask, first_known
from seatrial.physics.base import as_array
from seatrial.physics.current import TIDAL_PERIOD, tidal_terms
from seatrial.speed.against_runs import faired_power, without_verdict
from seatrial.speed.checks import speed_checks, speed_limit_check
from seatrial.speed.correlation import correlation
from seatrial.speed.current import Fit
from seatrial.speed.device import device_checks, device_result
from seatrial.speed.fairing import FreeCurve, MovedBaseline
from seatrial.speed.intervals import intervals
from seatrial.speed.result import (
    CurrentFit,
    PowerLawResult,
    SettingResult,
    SpeedResult,
    TargetResult,
)
from seatrial.speed.setup import SpeedSetUp, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import contract_target


def analyse_speed(trial: Trial, findings: Findings, uncertainty: bool) -> Solved[SpeedResult]:
    setup, solution = solve_as_given(trial, findings)

    def targets() -> tuple[TargetResult, ...]:
        undecided = without_verdict(setup, solution, Findings())
        return _targets(setup, solution, {}, undecided, Findings())

    alone: dict[str, Callable[[], Any]] = {
        "targets": targets,
        "settings": partial(_settings, setup, solution, {}),
        "runs": partial(_runs, setup, solution),
    }
    return Solved(
        SpeedResult, alone, lambda: _result(setup, solution, Findings(findings), uncertainty)
    )


def _result(
    setup: SpeedSetUp, solution: Solution, findings: Findings, uncertainty: bool
) -> SpeedResult:
    trial, solver, readings, corrected = (
        setup.trial,
        setup.solver,
        setup.readings,
        solution.corrected,
    )
    curve, limit = solution.curve, speed_limit_check(setup)
    checks = method_checks(setup, corrected, limit, findings)
    checks += speed_checks(setup, solution, limit, findings) + device_checks(setup, limit)
    of_targets, of_settings, parts = (
        intervals(setup, solution, findings) if uncertainty else ({}, {}, {})
    )
    if isinstance(curve, MovedBaseline):
        parts |= {
            "power_factor": curve.best_factor[0, 0],
            "power_shift": curve.best_shift[0, 0],
            "rpm_factor": curve.rpm_factor[0, 0],
        }
    main = contract_target(solver.targets)
    current = None if solver.current == "none" else solver.current
    return SpeedResult.from_si(
        targets=_targets(
            setup,
            solution,
            of_targets,
            without_verdict(setup, solution, findings),
            findings,
        ),
        main_target=main and main.name,
        settings=_settings(setup, solution, of_settings),
        runs=_runs(setup, solution),
        run_times=setup.time,
        methods=methods_used(
            trial,
            setup.chain,
            readings.power_source,
            current=current,
            fairing=solver.fairing if curve else None,
        ),
        power_law=_power_law(curve.fit) if isinstance(curve, FreeCurve) else None,
        curves=_curves(trial, solution, solver.constant_rpm),
        current_fit=_current_fit(setup, solution),
        correlation=correlation(setup, solution, findings),
        device=device_result(setup, solution, checks, findings, uncertainty),
        **common_parts(setup, checks, findings),
        **parts,
    )


def _runs(setup: SpeedSetUp, solution: Solution) -> tuple[RunResult, ...]:
    solver, corrected = setup.solver, solution.corrected
    current = solver.layout.direction * (setup.readings.sog - corrected.speed)[0]
    return run_results(
        setup,
        corrected,
        setting=solver.layout.setting_of_run,
        current=None if solver.current == "none" else current,
        weight=solver.weights.sum(axis=0),
    )


def _targets(
    setup: SpeedSetUp,
    solution: Solution,
    intervals: dict[str, Any],
    undecided: Mask,
    findings: Findings,
) -> tuple[TargetResult, ...]:
    targets, speed, rpm = setup.solver.targets, solution.target_speed[0], solution.target_rpm[0]
    guaranteed = optional_column([each.target for each in targets], "guaranteed_speed")
    for index in np.flatnonzero(np.isnan(rpm) & ~np.isnan(speed + setup.readings.rpm.sum())):
        if not targets[index].by_cube_root:
            findings.add("target_has_no_rpm", target=targets[index].name)
    most_power = as_array([each.guaranteed_power for each in targets])
    margin = np.where(undecided, np.nan, speed - guaranteed)
    spare = np.where(undecided, np.nan, most_power - [each.power for each in targets])
    if intervals:
        chances = np.where(undecided, np.nan, intervals["guarantee_probability"])
        intervals = intervals | {"guarantee_probability": chances}
    return TargetResult.rows(
        **{
            name: [getattr(each, name) for each in targets]
            for name in ("name", "condition", "power", "calm_power", "read_at", "by_cube_root")
        },
        sea_margin=[each.target.sea_margin for each in targets],
        speed=speed,
        rpm=rpm,
        predicted_speed=[t.baseline and t.baseline.speed_at(t.calm_power).item() for t in targets],
        guaranteed_speed=guaranteed,
        margin_kn=margin,
        guaranteed_power=most_power,
        guaranteed_engine_power=[each.target.guaranteed_engine_power for each in targets],
        margin_kw=spare,
        guarantee_met=verdicts(first_known(margin, spare)),
        engine_power=[t.train and t.train.at_engine(t.power) for t in targets],
        generator_load=[t.train and t.train.generator for t in targets],
        gear_efficiency=[t.train and t.train.gear_efficiency for t in targets],
        **intervals,
    )


def _settings(
    setup: SpeedSetUp, solution: Solution, intervals: dict[str, Any]
) -> tuple[SettingResult, ...]:
    solver, points, curve = setup.solver, solution.settings, solution.curve
    on = solver.layout.settings_on
    faired = faired_power(solution, points.speed, on)[0] if curve else None
    return SettingResult.rows(
        setting=solver.layout.settings,
        device=np.where(on, "on", "off").tolist() if on.any() else None,
        runs=[labels_of(setup.runs, row > 0) for row in solver.layout.members],
        stw=points.speed[0],
        power=points.power[0],
        rpm=points.rpm[0],
        measured_sog=solver.weights @ setup.readings.sog[0],
        measured_power=solver.weights @ setup.readings.power[0],
        baseline_power=solver.baseline and solver.baseline.power_at(points.speed[0]),
        faired_power=faired,
        **intervals,
    )


def _curves(trial: Trial, solution: Solution, constant_rpm: float | None) -> dict[str, Curve]:
    curve = solution.curve
    if isinstance(curve, FreeCurve):
        reached = np.concatenate([solution.points.speed[0], solution.target_speed[0]])
        speed = np.linspace(reached.min(), reached.max(), 41)
        power = curve.fit.power_at(speed)[0]
        return {trial.condition_name or "trial": Curve.from_si(speed=speed, power=power)}
    curves = {}
    for name, baseline in trial.baselines.items() if curve else ():
        assert curve is not None
        rpm = curve.rpm_at(baseline.speed, baseline).ravel()
        rpm = np.full_like(rpm, constant_rpm) if constant_rpm else rpm
        curves[name] = Curve.from_si(
            speed=baseline.speed,
            power=curve.power_at(baseline.speed, baseline)[0],
            rpm=None if np.isnan(rpm).any() else rpm,
        )
    return curves


def _power_law(fit: Fit) -> PowerLawResult:
    (a, *_), (b, *_), q = *fit.coefficients(), fit.exponent[0]
    return PowerLawResult.from_si(a=a, b=b * KNOT**q / 1e3, q=q, q_fitted=fit.exponent_free[0])


def _current_fit(setup: SpeedSetUp, solution: Solution) -> CurrentFit | None:
    tide, fit = setup.solver.tide, solution.fit
    if not (tide and fit):
        return None
    constants, residual = tide.constants(fit)[0], solution.speed_residual[0]
    time = np.linspace(setup.time[0], setup.time[-1], 61)
    return CurrentFit.from_si(
        power_law=_power_law(fit),
        cosine=constants[0],
        sine=constants[1],
        constant=constants[2],
        trend=constants[3] / TIDAL_PERIOD,
        residual=residual,
        run_current=tidal_terms(setup.time) @ constants + setup.solver.layout.direction * residual,
        time=time,
        current=tidal_terms(time) @ constants,
    )

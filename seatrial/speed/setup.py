"""Setting a speed trial up and solving it, with a word for each departure from what was asked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seatrial.corrections.power import constant_rpm
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp, chain_for, mid_times, require_speeds, runs_in_order
from seatrial.corrections.validity import require_answer
from seatrial.model.findings import Findings
from seatrial.model.methods import as_written
from seatrial.model.require import Require, or_default, require_standard
from seatrial.model.runs import Run, optional_column
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.numerics import any_unknown
from seatrial.physics.base import Array, as_array
from seatrial.speed.current import DEFAULT_EXPONENT, EXPONENT_RANGE, MOST_MAGNIFICATION, Tide
from seatrial.speed.fairing import FreeCurve, power_on
from seatrial.speed.pairing import (
    Layout,
    double_run_means,
    lay_out,
    pair_runs,
    power_levels,
    setting_levels,
    warn_of_broken_series,
)
from seatrial.speed.solver import Fairing, Solution, SpeedSolver
from seatrial.speed.targets import TargetPower, set_up_targets

# Beyond this the double runs no longer share one line for the current to run along.
_MOST_TRACK_CHANGE = np.radians(30)


@dataclass(frozen=True, eq=False)
class SpeedSetUp(SetUp):
    solver: SpeedSolver


def set_up(trial: Trial, findings: Findings) -> SpeedSetUp:
    """The trial, ready to solve. Raises InputError with every problem that it has."""
    methods, require = trial.spec.methods, Require(trial, findings, "a speed trial")
    require_standard(trial, findings, require.by)
    current = require.value(methods, "current", ': "iterative", "mean-of-means" or "none"')
    runs, left_out = pair_runs(trial, runs_in_order(trial, findings), findings)
    require_speeds(trial, runs, require)
    if current == "iterative":
        by_fit = Require(trial, findings, as_written("current", current))
        by_fit.complete(runs, [not run.start for run in runs], "start")
        _check_one_track(runs, trial.spec.limits.most("reciprocal_heading"), findings)
    for run in runs:
        if run.propulsor == "on":
            findings.problem("propulsor_on_in_speed_trial", run.place, at="propulsor")
    time = mid_times(trial, runs, findings)
    readings, chain = chain_for(trial, runs, findings, paired=True)
    targets = set_up_targets(trial, findings)
    if trial.spec.targets and methods.fairing == "none":
        findings.problem("targets_need_a_curve", methods.place, at="fairing")
    findings.stop_on_problems()

    layout, baseline = lay_out(runs, trial.runs, readings.power[0], findings), trial.baseline
    by_power = setting_levels(layout, readings.power[0], ~layout.settings_on)
    off_power = readings.power[0, ~layout.device_on]
    levels = _count_levels(layout, readings.power[0], False)
    tide = None
    if current == "iterative":
        # A device's states share the curve's shape, so either can give it.
        most = max(levels, _count_levels(layout, readings.power[0], True))
        tide = _choose_tide(time, layout, readings, most, baseline, findings)
        current = current if tide else "mean-of-means"
    fairing: Fairing | None = None if methods.fairing == "none" else "power-law"
    if fairing and baseline:
        by_runs = baseline.from_runs and levels >= 3 and methods.fairing == "factor"
        fairing = "runs" if by_runs else or_default(methods, "fairing", findings)
    elif fairing and levels < 3:
        fairing, hint = (
            None,
            " The targets cannot be read without a third power setting." * bool(trial.spec.targets),
        )
        findings.add("too_few_settings_for_a_curve", settings=levels, hint=hint)
    held = None if any_unknown(readings.rpm) else constant_rpm(trial, readings.rpm)
    if held:
        findings.add("rpm_is_constant", rpm=held)
    targets = [
        each._replace(by_cube_root=_needs_cube_root(trial, each, fairing, off_power))
        for each in targets
    ]
    solver = SpeedSolver(
        chain, layout, current, tide, baseline, fairing, tuple(targets), by_power, held
    )
    return SpeedSetUp(trial, runs, left_out, time, readings, chain, solver)


def _count_levels(layout: Layout, power: Array, device_on: bool) -> int:
    levels = power_levels(power[layout.device_on == device_on])
    return min(len(set(levels)), int(np.sum(layout.settings_on == device_on)))


def _check_one_track(runs: Sequence[Run], tolerance: float, findings: Findings) -> None:
    headings = optional_column(runs[::2], "heading")
    for run, heading in zip(runs[::2], headings, strict=True):
        off = float(np.arcsin(np.abs(np.sin(heading - headings[0]))))
        data: dict[str, Any] = {"run": run.run, "first": runs[0].run, "off_deg": off}
        if off > _MOST_TRACK_CHANGE:
            findings.problem("not_one_track", run.place, at="heading_deg", **data)
        elif off > tolerance:
            findings.add("track_changes", **data)


def baseline_exponent(baseline: Baseline | None, speed: Array) -> float:
    """The baseline's own exponent, d ln P / d ln V, across the trial's speeds."""
    if baseline is None:
        return DEFAULT_EXPONENT
    ends = as_array([0.999 * speed.min(), 1.001 * speed.max()])
    (low, high), (least, most) = baseline.power_at(ends), EXPONENT_RANGE
    slope = float(np.log(high / low) / np.log(ends[1] / ends[0]))
    return slope if baseline.from_runs else min(max(slope, least), most)


def _choose_tide(
    time: Array,
    layout: Layout,
    readings: Readings,
    levels: int,
    baseline: Baseline | None,
    findings: Findings,
) -> Tide | None:
    """The fullest form of the iterative method that these runs determine, if there is one."""
    count, speed = len(time), double_run_means(readings.sog[0])
    exponent = baseline_exponent(baseline, speed)
    text = f"q = {exponent:.2f} is taken from the baseline" if baseline else "q is taken as 3"
    for trend, free, least_runs, least_levels in (
        (True, True, 8, 3),
        (True, False, 8, 2),
        (False, False, 6, 2),
    ):
        if count < least_runs + 2 * layout.device_on.any() or levels < least_levels:
            continue
        tide = Tide.of(time, layout.direction, trend, exponent, free, speed * layout.device_on)
        if tide.magnification(speed, layout.plain_weights) <= MOST_MAGNIFICATION:
            if not free:
                code = "current_exponent_fixed" if trend else "current_trend_dropped"
                findings.add(code, count=count, settings=levels, q=exponent, text=text)
            return tide
    hint = (
        "at these times"
        if count >= 6 and levels >= 2
        else "(it needs six runs and two power settings)"
    )
    findings.add("current_fit_not_determined", count=count, settings=levels, hint=hint)
    return None


# A curve with no baseline to shape it is read no further than this beyond its points, in power.
_FURTHEST_BEYOND_POINTS = 1.25


def solve_as_given(
    trial: Trial, findings: Findings, like: SpeedSetUp | None = None
) -> tuple[SpeedSetUp, Solution]:
    """The set-up after any fallback, and its solution.

    With `like`, a target that is a speed is read at the power that it has there, and a device's
    saving changes with the power if it does there.
    """
    setup = set_up(trial, findings)
    solver, solution = setup.solver, setup.solver.solve(setup.readings)
    if code := _fault_of_fit(setup, solution):
        findings.add(code, residual_kn=np.max(np.abs(solution.speed_residual)))
        solver = replace(solver, current="mean-of-means", tide=None)
        setup, solution = replace(setup, solver=solver), solver.solve(setup.readings)
    require_answer(setup, solution.corrected, findings)
    if solution.device_ratio and (
        like.solver.saving_varies if like else solver.states(solution.settings).shows_trend()
    ):
        speed = solution.corrected.speed[0]
        trend = solver.layout.device_on * (speed - speed.mean())
        tide = solver.tide and solver.tide.with_gain(trend)
        varying = replace(solver, tide=tide, saving_varies=True)
        if (again := varying.solve(setup.readings)).converged[0]:
            solver, setup, solution = varying, replace(setup, solver=varying), again
    fit, (low, high) = solution.fit, EXPONENT_RANGE
    if fit and solver.tide and solver.tide.law.exponent_free and not fit.exponent_free[0]:
        text = "from the baseline" if solver.baseline else "instead"
        findings.add(
            "current_exponent_out_of_range", low=low, high=high, q=fit.exponent[0], text=text
        )
    if solver.current == "mean-of-means":
        warn_of_broken_series(setup.runs, solver.layout, findings)
    if isinstance(curve := solution.curve, FreeCurve):
        if not curve.fit.converged[0]:
            findings.add("curve_fit_failed")
            solution = solution._replace(curve=None)
        elif not curve.fit.exponent_free[0]:
            findings.add("curve_exponent_out_of_range", low=low, high=high)
    if any(each.read_at != "power" for each in solver.targets):
        targets = like.solver.targets if like else _with_powers(solver, solution, findings)
        powers = zip(solver.targets, targets, strict=True)
        solver = replace(
            solver,
            targets=tuple(
                own if own.read_at == "power" else own._replace(calm_power=found.calm_power)
                for own, found in powers
            ),
        )
        setup, solution = replace(setup, solver=solver), solver.solve(setup.readings)
    _require_targets_on_curve(solver.targets, solution, findings)
    return setup, solution


def _fault_of_fit(setup: SpeedSetUp, solution: Solution) -> str | None:
    """A hump in the curve would pass for current, where no model test says that there is none."""
    if not solution.converged[0]:
        return "current_fit_failed"
    if solution.fit and setup.solver.fairing == "runs":
        misses = np.abs(double_run_means(solution.speed_residual))
        if not misses.max() <= setup.trial.spec.limits.most("current_residual"):
            return "current_fit_misses_runs"
    return None


def _require_targets_on_curve(
    targets: Sequence[TargetPower], solution: Solution, findings: Findings
) -> None:
    low, high = solution.points.power.min(), solution.points.power.max()
    for target, speed in zip(targets, solution.target_speed[0], strict=True):
        near = low / _FURTHEST_BEYOND_POINTS < target.calm_power < high * _FURTHEST_BEYOND_POINTS
        if (
            solution.curve
            and not target.by_cube_root
            and (np.isnan(speed) or not (target.baseline or near))
        ):
            target.refuse("target_outside_curve", findings, least_kw=low, most_kw=high)
    findings.stop_on_problems()


def _with_powers(
    solver: SpeedSolver, solution: Solution, findings: Findings
) -> tuple[TargetPower, ...]:
    """The targets that are a speed or an rpm, with the power that the trial's curve has there."""
    targets = []
    for each, found in zip(solver.targets, solution.target_speed[0], strict=True):
        speed = each.target.speed or found
        if each.read_at == "power":
            targets.append(each)
        elif solution.curve is None:
            each.refuse("target_needs_a_curve", findings)
        elif np.isnan(speed) or (each.read_at == "rpm" and solver.constant_rpm):
            each.refuse("rpm_gives_no_speed", findings)
        else:
            targets.append(
                each._replace(
                    calm_power=power_on(solution.curve, as_array([[speed]]), each.baseline).item()
                )
            )
    findings.stop_on_problems()
    return tuple(targets)


def _needs_cube_root(
    trial: Trial, target: TargetPower, fairing: Fairing | None, power: Array
) -> bool:
    """An EEXI may be read from one point of the trial, where no curve reaches P_ME."""
    index = trial.spec.energy_index
    if not (
        index and target.for_index and index.kind == "eexi" and target.baseline is trial.baseline
    ):
        return False
    near = power.min() / 1.1 < target.calm_power < power.max() * 1.1
    return fairing is None or not (target.baseline or near)

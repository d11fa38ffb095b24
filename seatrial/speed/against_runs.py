"""The result compared with the measurements, before it is shown."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from seatrial.model.checks import Check, LimitCheck, breaks
from seatrial.model.findings import Findings
from seatrial.model.rules import CRITICAL
from seatrial.model.runs import labels_of
from seatrial.model.wording import named_runs
from seatrial.numerics import Mask
from seatrial.physics.base import Array, Real, as_array
from seatrial.speed.current import DEFAULT_EXPONENT
from seatrial.speed.fairing import MovedBaseline, power_on
from seatrial.speed.pairing import double_run_means
from seatrial.speed.setup import SpeedSetUp
from seatrial.speed.solver import Solution
from seatrial.speed.stray_run import stray_run
from seatrial.speed.targets import TargetPower

# A target is among the power settings up to this factor beyond them, and far outside from this.
_BESIDE, _FAR, _FAR_WITHOUT_MODEL_TEST = 1.05, 1.25, 1.1
# No ship misses her guarantee, or beats it, by this share: one of the two is a slip.
_MOST_OFF_GUARANTEE = 0.2
# The tide is blamed for a miss of which it can explain this share.
_SHARE_BY_TIDE = 0.5


def _misses(setup: SpeedSetUp, solution: Solution) -> dict[str, Real]:
    """How far the curve is from the corrected points, and a target from the runs beside it."""
    solver, (speed, power, rpm), curve = setup.solver, solution.settings, solution.curve
    if curve is None:
        return {}
    on_curve, faster = power_on(curve, speed * [[1], [1.01]])
    off_curve = power[0] / _in_state(solution, on_curve[None], solver.layout.settings_on)[0] - 1
    misses: dict[str, Real] = {"curve_residual": np.abs(off_curve) @ solver.layout.members}
    at = np.log(solver.levels @ power[0])
    low, high = math.exp(at[0]) / _BESIDE, math.exp(at[-1]) * _BESIDE
    beside = np.log([each.calm_power for each in solver.targets if low < each.calm_power < high])
    if not len(beside):
        return misses

    def at_targets(of_settings: Array) -> float:
        return float(np.abs(np.interp(beside, at, solver.levels @ of_settings)).max())

    # The miss in speed at each setting, from that in power and the curve's slope.
    misses["target_off_runs"] = at_targets(off_curve * math.log(1.01) / np.log(faster / on_curve))
    baseline = solver.baseline
    if (
        isinstance(curve, MovedBaseline)
        and baseline
        and baseline.rpm_at
        and not solver.constant_rpm
    ):
        misses["target_rpm_off_runs"] = at_targets((curve.rpm_at(speed, baseline) / rpm)[0] - 1)
    return misses


def _too_large(setup: SpeedSetUp, misses: Mapping[str, Real]) -> set[str]:
    return {name for name, miss in misses.items() if breaks(setup.trial.spec.limits, name, miss)}


def result_checks(
    setup: SpeedSetUp,
    solution: Solution,
    others: Sequence[Check],
    limit: LimitCheck,
    findings: Findings,
) -> list[Check]:
    misses = _misses(setup, solution)
    broken, of_rpm = _too_large(setup, misses), misses.pop("target_rpm_off_runs", None)
    off_tide = any(each.name == "current_residual" and each.runs for each in others)
    if stray := (broken or off_tide) and stray_run(setup, solution):
        findings.add("run_stands_apart", run=stray.run, off_kn=stray.off)
        cause = f"The likely cause is in run {stray.run}."
    else:
        cause = _likely_cause(setup, solution, others) if broken & misses.keys() else ""
    # One cause is told once.
    if broken >= {"curve_residual", "target_off_runs"}:
        del misses["target_off_runs"]
    checks = [limit(name, miss, advice=cause) for name, miss in misses.items()]
    if of_rpm is None or (baseline := setup.solver.baseline) is None:
        return checks
    if stray:
        advice = cause
    elif np.ptp(rpm := solution.settings.rpm) < 0.02 * rpm.mean():
        advice = (
            "The runs are all at one shaft speed, as with a controllable pitch: write "
            "controllable_pitch = true under [propeller]."
        )
    else:
        advice = (
            f"The rpm in {baseline.file} does not rise as in the runs: check that it is of "
            "this propeller and this pitch."
        )
    return [*checks, limit("target_rpm_off_runs", of_rpm, advice=advice, missing="rpm")]


def faired_power(solution: Solution, speed: Array, device_on: Mask | bool = False) -> Array:
    """On the trial's curve, at the trial's draught."""
    assert solution.curve is not None
    return _in_state(solution, power_on(solution.curve, speed), device_on)


def _in_state(solution: Solution, power_off: Array, device_on: Mask | bool) -> Array:
    ratio = solution.device_ratio
    return power_off * np.where(device_on, ratio.at(power_off), 1.0) if ratio else power_off


def exponent_at(solution: Solution, target: TargetPower, speed: float) -> float:
    """The slope d ln P / d ln V of the trial's curve in a target's condition."""
    assert solution.curve is not None
    low, high = power_on(solution.curve, speed * as_array([[0.999, 1.001]]), target.baseline)[0]
    return float(np.log(high / low) / np.log(1.001 / 0.999))


def least_speeds(targets: Sequence[TargetPower], solution: Solution) -> Array:
    """The speed that each guarantee asks for at its target's power; NaN without a guarantee."""
    return as_array(
        [
            speed * (each.power / each.guaranteed_power) ** (1 / exponent_at(solution, each, speed))
            if each.read_at == "speed"
            else each.target.guaranteed_speed
            for each, speed in zip(targets, solution.target_speed[0], strict=True)
        ]
    )


def _likely_cause(setup: SpeedSetUp, solution: Solution, others: Sequence[Check]) -> str:
    """The runs are blamed only where another check finds fault with them too."""
    solver, baseline, (speed, power, _) = setup.solver, setup.solver.baseline, solution.settings
    off_curve = power / faired_power(solution, speed, solver.layout.settings_on) - 1
    worst = labels_of(setup.runs, solver.layout.members[np.argmax(np.abs(off_curve))] > 0)
    for check in others:
        if check.group == "data" and check.runs and {*check.runs} <= {*worst}:
            return (
                f"The likely cause is in {named_runs(check.runs)}, which another check marks too: "
                f"{check.title.lower()}."
            )
    too_few = any(each.name == "missing_double_runs" and each.value for each in others)
    by_means = solver.current == "mean-of-means"
    if too_few and by_means and _tide_could_explain(setup, speed, off_curve):
        asked = setup.trial.spec.methods.current == "iterative"
        return (
            "The likely cause is the current: it changes during the trial, and mean of means has "
            "too few double runs to cancel that." + ' Try current = "iterative".' * (not asked)
        )
    if baseline is None:
        return (
            "The points do not follow a + b V^q, as at a hump: give the condition baseline = "
            '"estimate", which takes its shape from the runs.'
        )
    ends = [int(np.argmin(power[0])), int(np.argmax(power[0]))]
    with np.errstate(invalid="ignore", divide="ignore"):
        measured, predicted = (
            float(np.diff(np.log(each[ends]))[0] / np.diff(np.log(speed[0, ends]))[0])
            for each in (power[0], baseline.power_at(speed[0]))
        )
    if not measured > 0:
        return (
            "The speed does not rise with the power: check the speeds, the powers and the current."
        )
    slopes = (
        f"The power rises as V^{measured:.1f} in the runs, and as V^{predicted:.1f} in "
        f"{baseline.file}."
    )
    if not setup.trial.has_model_test:
        return (
            f"The likely cause is the shape of the estimate. {slopes} With three power settings "
            "and no baseline_exponent, it takes its shape from the runs."
        )
    if abs(measured / predicted - 1) < 0.08:
        return (
            f"The likely cause is a hump or a hollow that {baseline.file} does not have, or else "
            f"a wrong reading in {named_runs(worst)}."
        )
    return (
        f"The likely cause is the shape of the model test prediction. {slopes} Check that it is "
        "of this ship and this condition, and its units."
    )


def _tide_could_explain(setup: SpeedSetUp, speed: Array, off_curve: Array) -> bool:
    """A double run's mean is off by half the current's change from its first run to its second."""
    current = double_run_means(setup.solver.layout.direction * setup.readings.sog[0])[::2]
    left = np.abs(np.diff(current)).max(initial=0) / 4 / speed.mean()
    return bool(DEFAULT_EXPONENT * left > _SHARE_BY_TIDE * np.abs(off_curve).max())


def without_verdict(setup: SpeedSetUp, solution: Solution, findings: Findings) -> Mask:
    """The targets whose guarantee the trial cannot decide."""
    power, targets, undecided = solution.settings.power[0].tolist(), setup.solver.targets, []
    lowest, highest = min(power), max(power)
    reach = _FAR if setup.trial.has_model_test else _FAR_WITHOUT_MODEL_TEST
    for each, speed, least in zip(
        targets, solution.target_speed[0], least_speeds(targets, solution), strict=True
    ):
        far = not (each.by_cube_root or lowest / reach <= each.calm_power <= highest * reach)
        slip = bool(abs(speed / least - 1) > _MOST_OFF_GUARANTEE)
        if far:
            code = "target_outside_trial" if each.target.is_guaranteed else "target_beyond_settings"
            findings.add(
                code,
                target=each.name,
                power_kw=each.calm_power,
                least_kw=lowest,
                most_kw=highest,
            )
        elif slip and each.read_at == "speed":
            findings.add(
                "guaranteed_power_far_off",
                target=each.name,
                power_kw=each.power,
                guaranteed_kw=each.guaranteed_power,
            )
        elif slip:
            findings.add("guarantee_far_off", target=each.name, speed_kn=speed, guaranteed_kn=least)
        undecided.append(far or slip)
    contradicted = bool(CRITICAL & _too_large(setup, _misses(setup, solution)))
    return np.array([each or contradicted for each in undecided], dtype=bool)


def is_contradicted(checks: Sequence[Check]) -> bool:
    return any(each.name in CRITICAL and each.status == "broken" for each in checks)

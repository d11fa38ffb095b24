"""The wind propulsion trial's own checks."""

from itertools import product

import numpy as np

from seatrial.corrections import conduct
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.needs import Needs, optional_column
from seatrial.model.wording import named_runs
from seatrial.physics.base import Array, as_array, fold
from seatrial.physics.wind import anemometer_error
from seatrial.wind_propulsion.method2 import Method2
from seatrial.wind_propulsion.result import AnemometerResult
from seatrial.wind_propulsion.setup import OnOffTrial
from seatrial.wind_propulsion.solver import Solution

_ALONG_THE_WIND = np.radians(20)
_SAME_ANGLE = np.radians(7.5)
_SAME_RPM, _OTHER_RPM = 0.02, 0.25


def distinct_angles(angles: Array) -> int:
    """How many wind angles these are, counting those that are close as one."""
    kept: list[float] = []
    for angle in angles:
        if not np.any(fold(as_array(kept) - angle) < _SAME_ANGLE):
            kept.append(angle)
    return len(kept)


def on_off_checks(
    needs: Needs, trial: OnOffTrial, solution: Solution, limit: LimitCheck
) -> list[Check]:
    """`judge` is for all the runs."""
    runs, readings, speed = trial.runs, trial.readings, solution.corrected.speed[0]
    true, on = solution.corrected.true_wind, trial.solver.comparisons.on
    duration = optional_column(runs, "duration")
    rudder = np.abs(optional_column(runs, "rudder"))
    return [
        *_each_comparison(
            needs, trial, solution, LimitCheck(needs.spec.limits, [runs[index].run for index in on])
        ),
        limit("wind_angles", float(distinct_angles(true.true_wind_angle[0, on]))),
        limit("on_off_duration", duration, missing="duration_s"),
        limit(
            "trial_time",
            float(np.ptp(trial.time) + np.nan_to_num(duration[-1])),
            missing="start times",
        ),
        # A running propulsor needs helm, which the ship model accounts for.
        limit(
            "rudder",
            rudder * readings.idle,
            title="Mean rudder angle in the off runs",
            missing="rudder_deg",
        ),
        *conduct.shared_checks(needs, runs, readings, limit),
        conduct.wind_flip_check(readings, limit),
        conduct.propeller_line_check(
            needs, speed / readings.rpm[0], readings.power[0], readings.rpm[0], limit
        ),
    ]


def _each_comparison(
    needs: Needs, trial: OnOffTrial, solution: Solution, limit: LimitCheck
) -> list[Check]:
    solver, readings, first = trial.solver, trial.readings, solution.method_1
    comparisons, true = solver.comparisons, solution.corrected.true_wind
    on, paired = comparisons.on, comparisons.off_weights > 0
    wind, vectors = true.true_wind[0, on], conduct.wind_vectors(true, len(trial.runs))
    same_setting = np.array(
        [[trial.runs[i].setting == run.setting for run in trial.runs] for i in on]
    )
    # With a controllable pitch the rpm says nothing of the setting.
    by_power = needs.spec.propeller.controllable_pitch
    held, level = (
        ("power", np.log(readings.power[0])) if by_power else ("rpm", np.log(readings.rpm[0]))
    )
    share = (first.trial_gross_saving / first.off_reference_power)[0]

    def apart(values: np.ndarray, among: np.ndarray = paired) -> Array:
        return as_array(np.where(among, np.abs(values - values[on, None]), 0).max(axis=1))

    checks = [
        limit("trial_wind", wind),
        limit("same_heading", 2 * np.arcsin(apart(np.exp(1j * readings.heading)) / 2)),
        limit("off_on_time", comparisons.gaps(trial.time), missing="start times"),
        limit(
            "engine_setting",
            apart(level, paired & same_setting) + 0 * level[on],
            missing=held,
            title=f"Change of {held} at one engine setting",
        ),
        limit(
            "wind_change",
            apart(vectors),
            high=2.5,
            title="Change of the true wind vector between off and on",
        ),
        limit("gross_saving", share),
        limit("method_1_wind", np.abs(wind / solver.nominal_wind - 1)),
    ]
    large = limit("method_1_share", share)
    if solution.method_2:
        checks += _against_the_polar(needs, trial, solution.method_2, limit)
        # The result does not rest on Method 1 then, so this is a word and no broken limit.
        if large.status == "broken":
            needs.findings.warn(
                f"In the day's wind the saving is up to {large.value_text} of the power. "
                f"{large.advice} Method 2 allows for it."
            )
    else:
        checks.append(large)
    return checks + (_current_between(needs, trial, limit) if solver.by_gps else [])


def _against_the_polar(
    needs: Needs, trial: OnOffTrial, second: Method2, limit: LimitCheck
) -> list[Check]:
    on = trial.solver.comparisons.on
    measured, taken = np.abs(trial.solver.rotor_rpm[on]), second.rotor_rpm[0]
    off = np.abs(taken - measured) / np.where(taken > 0, taken, np.nan)
    if beyond := [limit.labels[index] for index in np.flatnonzero(off > _SAME_RPM).tolist()]:
        text = (
            f"In {named_runs(beyond)} propulsor_rpm gives a spin ratio beyond the polar's, "
            "and Method 2 takes the nearest one that it has"
        )
        if np.nanmax(off) > _OTHER_RPM:
            needs.findings.warn(f"{text}: check the unit, and the diameter.")
        else:
            needs.findings.assume(f"{text}.")
    checks = [limit("method_2_force", second.force_factor[0], missing="thrust")]
    if expected := float(np.nansum(second.polar_power[0])):
        used = float(np.sum(trial.readings.propulsor_power[0, on][second.polar_power[0] > 0]))
        checks.append(limit("own_power", used / expected, missing="propulsor_power_kw"))
    return checks


def _current_between(needs: Needs, trial: OnOffTrial, limit: LimitCheck) -> list[Check]:
    comparisons, current = (
        trial.solver.comparisons,
        (trial.readings.sog - trial.readings.log_speed)[0],
    )
    if one_sided := [
        limit.labels[index] for index in np.flatnonzero(comparisons.one_sided).tolist()
    ]:
        needs.findings.warn(
            "By GPS, with an off run on one side only, any change of current counts as "
            f"saving in {named_runs(one_sided)}."
        )
    change = np.abs(current[comparisons.on] - comparisons.off(current))
    return [limit("on_off_current", change, missing="stw_kn")]


def check_anemometer(trial: OnOffTrial, solution: Solution) -> AnemometerResult | None:
    """The anemometer's error by the upwind and the downwind off run that are nearest in order."""
    angle, readings = fold(solution.corrected.true_wind.true_wind_angle[0]), trial.readings
    upwind = np.flatnonzero((readings.idle > 0) & (angle <= _ALONG_THE_WIND))
    downwind = np.flatnonzero((readings.idle > 0) & (angle >= np.pi - _ALONG_THE_WIND))
    pairs = [
        pair
        for pair in product(upwind, downwind)
        if np.cos(np.diff(readings.heading[list(pair)])) < -0.5
    ]
    if not pairs:
        return None
    pair = list(min(pairs, key=lambda both: abs(both[0] - both[1])))
    factor, offset = anemometer_error(
        readings.apparent_wind[0, pair],
        readings.apparent_wind_angle[0, pair],
        readings.sog[0, pair],
        readings.heading[pair],
    )
    labels = [trial.runs[index].run for index in pair]
    return AnemometerResult.from_si(runs=labels, speed_error=factor - 1, angle_error=offset)


def anemometer_checks(found: AnemometerResult | None, limit: LimitCheck) -> list[Check]:
    speed, angle = (
        (found.speed_error_percent / 100, np.radians(found.angle_error_deg))
        if found
        else (np.nan, np.nan)
    )
    missing = "off runs up and down wind"
    return [
        limit("anemometer_speed", abs(speed), missing=missing),
        limit("anemometer_angle", abs(angle), missing=missing),
    ]

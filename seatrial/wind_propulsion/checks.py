"""The wind propulsion trial's own checks."""

from dataclasses import replace
from itertools import product

import numpy as np

from seatrial.corrections import conduct
from seatrial.corrections.cross_checks import cross_checks
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of, optional_column
from seatrial.model.units import KNOT
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, fold
from seatrial.physics.wind import anemometer_error
from seatrial.wind_propulsion.method2 import Method2
from seatrial.wind_propulsion.result import AnemometerResult
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial.fit import Fit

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
    setup: OnOffSetUp, solution: Solution, chosen: Fit | None, limit: LimitCheck, findings: Findings
) -> list[Check]:
    """`limit` is for all the runs, and `chosen` the fit if the result rests on it."""
    runs, readings = setup.runs, setup.readings
    true, on = solution.corrected.true_wind, setup.solver.comparisons.on
    duration = optional_column(runs, "duration")
    span = float(np.ptp(setup.time) + np.nan_to_num(duration[-1]))
    of_on_runs = replace(limit, labels=labels_of(runs, on))
    off_runs, propeller = _power_against_speed(setup, solution, chosen, limit, findings)
    return [
        *_each_comparison(setup, solution, chosen is not None, of_on_runs, findings),
        limit("wind_angles", float(distinct_angles(true.true_wind_angle[0, on]))),
        conduct.length_check(setup, limit),
        limit("trial_time", span, missing="start times"),
        conduct.rudder_check(setup, limit),
        *conduct.shared_checks(setup, limit),
        *cross_checks(setup, solution.corrected, limit, findings),
        off_runs,
        conduct.wind_flip_check(readings, limit),
        propeller,
    ]


def _each_comparison(
    setup: OnOffSetUp, solution: Solution, by_fit: bool, limit: LimitCheck, findings: Findings
) -> list[Check]:
    solver, readings, runs, first = setup.solver, setup.readings, setup.runs, solution.method_1
    comparisons, true = solver.comparisons, solution.corrected.true_wind
    on, paired = comparisons.on, comparisons.off_weights > 0
    wind, vectors = true.true_wind[0, on], conduct.wind_vectors(true, len(runs))
    same_setting = np.array([[runs[i].setting == run.setting for run in runs] for i in on])
    level, of_level = conduct.engine_level(setup)
    share = (first.trial_gross_saving / first.off_reference_power)[0]
    reduced = _at_reduced_power(setup, solution)
    if reduced.any():
        findings.add("reduced_power_run", runs=labels_of(runs, on[reduced]))
    same_setting &= ~reduced[:, None]

    def apart(values: np.ndarray, among: np.ndarray = paired) -> Array:
        return as_array(np.where(among, np.abs(values - values[on, None]), 0).max(axis=1))

    turn = np.where(paired, fold(readings.heading - readings.heading[on, None]), 0).max(axis=1)
    of_wind = "Change of the true wind vector between off and on"
    checks = [
        limit("trial_wind", wind),
        limit(
            "same_heading",
            turn * np.nan if "heading" in setup.stand_ins else turn,
            missing="heading_deg",
        ),
        limit("off_on_time", comparisons.gaps(setup.time), missing="start times"),
        limit("engine_setting", apart(level, paired & same_setting) + 0 * level[on], **of_level),
        limit("wind_change", apart(vectors), high=2.5, title=of_wind),
        limit("gross_saving", share),
        limit("method_1_wind", np.abs(wind / solver.nominal_wind - 1)),
    ]
    large = limit("method_1_share", share)
    checks += (
        _against_the_polar(setup, solution.method_2, limit, findings)
        if solution.method_2
        else [large]
    )
    # Beside Method 2 the result does not rest on Method 1, so this is a word and no limit.
    if solution.method_2 and large.status == "broken":
        code = "method_1_only_shown" if by_fit else "saving_large_for_method_1"
        findings.add(code, runs=large.runs, text=large.value_text, advice=large.advice)
    if solver.by_gps and (one_sided := labels_of(runs, on[comparisons.one_sided])):
        findings.add("gps_one_sided", runs=one_sided)
    current = (readings.sog - readings.log_speed)[0] * (np.nan if "sog" in setup.stand_ins else 1)
    if setup.log_is_stuck:
        findings.add(
            "log_level_is_stuck" if solver.by_gps else "log_is_stuck",
            speed_kn=readings.log_speed[0, 0],
        )
        return checks
    change = np.abs(current[on] - comparisons.off(current))
    if solver.by_gps:
        return [*checks, limit("on_off_current", change, high=0.2 * KNOT, missing="stw_kn")]
    advice = (
        "The current changed fast, or a speed is wrong: check stw_kn and sog_kn in {runs} and "
        "the off runs."
    )
    return [
        *checks,
        limit("on_off_current", change, high=0.7 * KNOT, advice=advice, missing="sog_kn"),
    ]


def _at_reduced_power(setup: OnOffSetUp, solution: Solution) -> Mask:
    """Which on runs are the paper's third run, where no setting says so.

    The engine is set lower, after an on run at the off runs' setting or to keep their speed.
    """
    comparisons, most = setup.solver.comparisons, setup.trial.spec.limits.most("engine_setting")
    lower, slower = (
        (comparisons.off(values) - values[:, comparisons.on])[0]
        for values in (conduct.engine_level(setup)[0][None], np.log(solution.corrected.speed))
    )
    shares_off_run = comparisons.off_weights @ comparisons.off_weights.T > 0
    is_third = (shares_off_run & (np.abs(lower) <= most)).any(axis=1)
    unlabelled = np.array([setup.runs[index].setting is None for index in comparisons.on])
    return np.asarray(unlabelled & (lower > most) & (is_third | (np.abs(slower) <= most)))


def _against_the_polar(
    setup: OnOffSetUp, second: Method2, limit: LimitCheck, findings: Findings
) -> list[Check]:
    on = setup.solver.comparisons.on
    measured, taken = np.abs(setup.solver.rotor_rpm[on]), second.rotor_rpm[0]
    off = np.abs(taken - measured) / np.where(taken > 0, taken, np.nan)
    if beyond := labels_of(setup.runs, on[off > _SAME_RPM]):
        far = np.nanmax(off) > _OTHER_RPM
        findings.add("spin_far_beyond_polar" if far else "spin_beyond_polar", runs=beyond)
    checks = [limit("method_2_force", second.force_factor[0], missing="thrust")]
    if expected := float(np.nansum(second.polar_power[0])):
        used = float(np.sum(setup.readings.propulsor_power[0, on][second.polar_power[0] > 0]))
        # One unit's power, given for them all, must fall below the limit.
        count = sum(unit.count for unit in setup.fitted.all_units())
        least = max(1.4 / count, 0.2) if count > 1 else 0.2
        checks.append(limit("own_power", used / expected, low=least, missing="propulsor_power_kw"))
    return checks


def check_anemometer(setup: OnOffSetUp, solution: Solution) -> AnemometerResult | None:
    """The anemometer's error by the upwind and the downwind off run that are nearest in order."""
    angle, readings = fold(solution.corrected.true_wind.true_wind_angle[0]), setup.readings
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
    labels = labels_of(setup.runs, pair)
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


def _power_against_speed(
    setup: OnOffSetUp, solution: Solution, chosen: Fit | None, limit: LimitCheck, findings: Findings
) -> list[Check]:
    """The off runs against the baseline, and every run against the propeller's line."""
    readings, (corrected, power, _) = setup.readings, solution.corrected.final
    speed, rpm = solution.corrected.speed[0], readings.rpm[0]
    over_ground = np.array_equal(speed, readings.sog[0]) and "sog" not in setup.stand_ins
    # A speed over ground holds the current, which only the fit takes out.
    current = speed - chosen.near.state.speed if chosen and over_ground else 0.0
    predicted = setup.solver.baseline.power_at(corrected[0] - current)
    checks = [
        # An estimated baseline has its level from these very runs, but one can still be off it.
        limit("off_power_factor", np.where(readings.idle > 0, power[0] / predicted, 1.0)),
        conduct.propeller_line_check(
            setup.trial.spec, (speed - current) / rpm, readings.power[0], rpm, limit
        ),
    ]
    if not over_ground or chosen or all(each.status != "broken" for each in checks):
        return checks
    if setup.solver.logged:
        findings.add("log_repeats_gps")
    advice = (
        "The likely cause is the current, which is in the speed over ground. Give stw_kn from the "
        'log, or write saving = "whole-trial" under [methods].'
    )
    return [each.model_copy(update={"advice": each.advice and advice}) for each in checks]

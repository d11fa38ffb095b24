"""What can be said of each run by itself and from the runs before it, without an analysis."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections import conduct
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import (
    SetUp,
    chain_for,
    require_speeds,
    seems_spoiled,
    with_stand_ins,
)
from seatrial.corrections.validity import depth_check
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Entry, Findings, Problem
from seatrial.model.require import Require
from seatrial.model.rules import RULES
from seatrial.model.runs import Run, labels_of, optional_column
from seatrial.model.trial import Trial
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array, fold
from seatrial.speed.checks import for_this_ship

# Limits that a run exceeds by itself, so that sailing it again can mend them.
_REPEATABLE = {
    "approach", "current_change", "engine_setting", "frozen_sensor", "gross_saving", "logged",
    "off_on_time", "on_off_duration", "power_torque", "propeller_line", "rudder", "rudder_peak",
    "run_duration", "same_ground", "same_heading", "shaft_balance", "steady_rpm", "trial_wind",
    "true_wind", "water_depth", "wave_height", "wind_change",
}  # fmt: skip
# P/n³ changes with the weather, and the model test's is only a prediction.
_OFF_EARLIER_RUNS, _OFF_MODEL_TEST = 0.15, 0.3
_WIND_SHIFT = 4.0


class Fault(NamedTuple):
    """`code` is that of a check or of a message. `spoils` says that the run is to be repeated."""

    run: str
    code: str
    text: str
    spoils: bool


def fault(run: str, code: str, spoils: bool, /, **data: object) -> Fault:
    return Fault(run, code, Entry(code, data).message, spoils)


def faults_of_checks(checks: Sequence[Check]) -> Iterator[Fault]:
    for check in checks:
        # What the programme still lacks is no fault of a run, unless its power is out of range.
        for run in check.runs * (check.group != "programme" or check.name == "setting_load"):
            value = (
                check.value_text
                if check.values[run] == check.value
                else f"{check.values[run]:.4g} {check.unit}".strip()
            )
            text = f"{check.title}: {value} (limit: {check.limit_text})."
            spoils = check.name in _REPEATABLE
            # The check's own advice names all the runs that exceed the limit.
            usual = RULES[check.name].advice if spoils and check.name != "frozen_sensor" else ""
            advice = usual.replace("{runs}", "the run") or check.advice
            yield Fault(run, check.name, f"{text} {advice}".strip(), spoils)


class Measured(NamedTuple):
    """The runs' readings, and each one's own true wind at 10 m as a complex number."""

    readings: Readings
    wind: np.ndarray
    faults: list[Fault]
    # The runs that lack a value, or have an impossible one.
    incomplete: set[str]


def measure(trial: Trial, runs: Sequence[Run]) -> Measured:
    found = Findings()
    runs, stand_ins = with_stand_ins(trial, runs, found)
    require_speeds(trial, runs, Require(trial, found))
    with np.errstate(invalid="ignore", divide="ignore"):
        readings, chain = chain_for(trial, runs, found)
        setup = SetUp(
            trial, runs, [], np.full(len(runs), np.nan), readings, chain, stand_ins=stand_ins
        )
        true = chain.anemometer.true_wind(readings) if chain.anemometer else None
        wind = conduct.wind_vectors(true, len(runs))
        wind = wind * chain.anemometer.at_10_m(1.0) if chain.anemometer else wind
        faults = list(faults_of_checks(_checks(setup, np.abs(wind))))
        faults += _against_earlier_runs(setup, wind, {each.run for each in faults if each.spoils})
    faults += [
        fault(run.run, "run_is_excluded", True, reason=run.exclude.rstrip("."))
        if run.exclude
        else fault(run.run, "run_has_bad_remark", True, remark=(run.remarks or "")[:60])
        for run in runs
        if run.exclude or seems_spoiled(run)
    ]
    faults += _off_their_series(trial, runs, {each.run for each in faults if each.spoils})
    lacking = list(_lacking(runs, found.problems))
    return Measured(readings, wind, faults + lacking, {each.run for each in lacking})


def _off_their_series(trial: Trial, runs: Sequence[Run], spoiled: set[str]) -> Iterator[Fault]:
    """The on runs that have no off run on their heading, unless that is yet to come."""
    most = 2 * trial.spec.limits.most("same_heading")
    off = optional_column([run for run in runs if run.propulsor == "off"], "heading")
    to_come = runs[-2:] if trial.spec.plan.sequence.startswith("on") else []
    for run in runs if trial.is_on_off and len(off) else ():
        apart = float(fold(off - as_array(run.heading)).min())
        if run.propulsor == "on" and apart > most and run not in to_come and run.run not in spoiled:
            yield fault(run.run, "run_off_its_series", True, off_deg=apart, most_deg=most / 2)


def _lacking(runs: Sequence[Run], problems: Sequence[Problem]) -> Iterator[Fault]:
    for run in runs:
        for each in problems:
            if not run.exclude and f"{each.place},".startswith(f"{run.place},"):
                yield Fault(run.run, each.code, str(each), False)


def _checks(setup: SetUp, wind: Array) -> list[Check]:
    trial, readings = setup.trial, setup.readings
    limit = LimitCheck(trial.spec.limits, labels_of(setup.runs))
    checks = [
        conduct.length_check(setup, limit),
        conduct.rudder_check(setup, limit),
        limit("trial_wind", np.where(readings.idle > 0, np.nan, wind))
        if trial.is_on_off
        else conduct.wind_check(trial.spec, wind, limit),
        *conduct.shared_checks(setup, limit),
    ]
    # Without a method, shallow water calls for a correction, and for no other run.
    if setup.chain.depth:
        checks.append(depth_check(setup, first_known(readings.log_speed, readings.sog)[0], limit))
    return checks if trial.is_on_off else for_this_ship(trial, checks, Findings())


def _against_earlier_runs(setup: SetUp, wind: np.ndarray, spoiled: set[str]) -> Iterator[Fault]:
    """Either may be right, so these only raise a doubt. The analysis tells from more runs."""
    readings, trial = setup.readings, setup.trial
    torque = (readings.power / readings.rpm**3)[0]
    tested = np.full(len(torque), np.nan)
    if trial.has_model_test and trial.baseline and trial.baseline.rpm_at:
        speed = trial.baseline.speed_at(readings.power[0])
        tested = readings.power[0] / trial.baseline.rpm_at(speed) ** 3
    earlier = list[int]()
    for index, run in enumerate(setup.runs):
        alike = [each for each in earlier if readings.idle[each] == readings.idle[index]]
        usual = np.median(torque[alike]) if alike else tested[index]
        off = float(torque[index] / usual - 1)
        most = _OFF_EARLIER_RUNS if alike and readings.idle[index] else _OFF_MODEL_TEST
        if abs(off) > most and not trial.spec.propeller.controllable_pitch:
            code = "power_unlike_earlier_runs" if alike else "power_unlike_model_test"
            yield fault(run.run, code, False, off_percent=off)
        elif run.run not in spoiled and not run.exclude:
            earlier.append(index)
        before = wind[:index][~np.isnan(wind[:index])][-2:]
        if len(before) and np.abs(wind[index] - before).min() > _WIND_SHIFT:
            now, then = as_array(np.abs([wind[index], before[-1]])).tolist()
            turns = (np.angle([wind[index], before[-1]]) % (2 * np.pi)).tolist()
            yield fault(
                run.run,
                "wind_unlike_earlier_runs",
                False,
                now_ms=now,
                then_ms=then,
                now_deg=turns[0],
                then_deg=turns[1],
            )

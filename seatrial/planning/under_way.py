"""Replanning with some runs done: what is left, what must be repeated, and the wind as measured."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from seatrial.corrections.power import constant_rpm
from seatrial.corrections.result import Analysis
from seatrial.model.findings import Findings, InputError
from seatrial.model.programme import Planning
from seatrial.model.runs import Run, optional_column
from seatrial.model.trial import Trial
from seatrial.model.units import from_si, show
from seatrial.model.wording import listed, named_runs
from seatrial.physics import wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array, as_array, fold
from seatrial.planning.orders import Order, Series, in_order
from seatrial.reading.shafts import shaft_power
from seatrial.speed.analysis import analyse_speed
from seatrial.speed.result import SpeedResult
from seatrial.wind_propulsion.analysis import analyse_wind_propulsion
from seatrial.wind_propulsion.checks import distinct_angles
from seatrial.wind_propulsion.result import WindPropulsionResult

# Limits that a run breaks by itself, so that sailing it again can mend them.
_REPEATABLE = {
    "approach", "current_change", "engine_setting", "frozen_sensor", "gross_saving", "logged",
    "on_off_duration", "power_torque", "propeller_line", "rudder", "rudder_peak",
    "run_duration", "same_heading", "steady_rpm", "trial_wind", "true_wind", "water_depth",
    "wave_height", "wind_change",
}  # fmt: skip
_SAME_LOAD = 0.1
_SAME_ANGLE = np.radians(12)
_SAME_HEADING = np.radians(6)


@dataclass(frozen=True, eq=False)
class Progress:
    """The runs so far. `analysed` is of the whole series among them, which `open_runs` follow."""

    runs: list[Run]
    analysed: Analysis | None
    open_runs: list[Run]

    @property
    def spoiled(self) -> dict[str, str]:
        """Each run that broke a limit, with the limit's title."""
        checks = self.analysed.checks if self.analysed else ()
        return {
            run: check.title for check in checks if check.name in _REPEATABLE for run in check.runs
        }

    @property
    def end(self) -> datetime | None:
        ends = [
            run.start + timedelta(seconds=run.duration or 600) for run in self.runs if run.start
        ]
        return max(ends, default=None)


def progress_of(trial: Trial, findings: Findings) -> Progress | None:
    """None before any run is measured, or where the runs cannot be used."""
    runs = [run for run in trial.runs if run.sog is not None]
    if trial.spec.plan.under_way is False or not (runs or trial.runs_unreadable):
        return None
    problems, used = trial.found_in_runs.problems, [run for run in runs if not run.exclude]
    analyse = analyse_wind_propulsion if trial.is_on_off else analyse_speed
    for unfinished in range(0 if problems else min(len(used), 4) + 1):
        open_runs = used[len(used) - unfinished :]
        if len(open_runs) == len(used):
            only_off = trial.is_on_off and all(run.propulsor == "off" for run in open_runs)
            if unfinished < 2 or only_off:
                return Progress(runs, None, open_runs)
            break
        whole = tuple(run for run in runs if run not in open_runs)
        try:
            so_far = analyse(_with_only(trial, whole), Findings(findings), False)
            return Progress(runs, so_far, open_runs)
        except InputError as error:
            problems = problems or error.problems
    findings.add("runs_so_far_not_analysed", problem=problems[0].code, text=str(problems[0]))
    return None


def _with_only(trial: Trial, runs: tuple[Run, ...]) -> Trial:
    """Until a device has been in both states, the runs are those of a plain speed trial."""
    states = {run.device for run in runs if not run.exclude}
    so_far = replace(trial, runs=runs)
    return so_far.with_records(device=None) if states in ({"on"}, {"off"}) else so_far


def as_sailed(trial: Trial, progress: Progress) -> Trial:
    """The trial with the wind of the last two runs as its forecast, and its track kept."""
    used = [run for run in progress.runs if not run.exclude]
    measured = (
        optional_column(used[-2:], name)
        for name in ("apparent_wind", "apparent_wind_angle", "sog", "heading")
    )
    speed, direction = wind.mean_wind(*wind.true_wind(*measured)) if used else (np.nan, np.nan)
    height = trial.spec.loading.anemometer_height or REFERENCE_WIND_HEIGHT
    exponent = trial.wind_profile_exponent
    at_10_m = float(wind.wind_at_height(speed, height, REFERENCE_WIND_HEIGHT, exponent))
    changed = {} if np.isnan(at_10_m) else {"wind": at_10_m, "wind_from": float(direction)}
    if used and used[0].heading is not None and not trial.is_on_off:
        changed["heading"] = used[0].heading
    measured_rpm = shaft_power(trial, used, Findings()).rpm if used else np.nan
    if not np.isnan(measured_rpm).any() and not trial.spec.propeller.constant_rpm:
        trial = trial.with_spec("propeller", constant_rpm=constant_rpm(trial, measured_rpm))
    return trial.with_spec("plan", **changed)


class _Done(NamedTuple):
    """A double run or a comparison that was sailed, and its place in the programme if it has
    one.
    """

    place: int | None
    runs: list[str]
    setting: str = ""


def _done(result: Analysis | None, programme: Sequence[Series], layout: str) -> list[_Done]:
    def nearest(apart: Array, most: float) -> int | None:
        return int(apart.argmin()) if apart.min() < most else None

    done = []
    if isinstance(result, SpeedResult):
        ordered = from_si("power_kw", as_array([series.orders[0].power for series in programme]))
        for first, second in zip(result.runs[::2], result.runs[1::2], strict=True):
            power = ((first.power_kw or 0) + (second.power_kw or 0)) / 2
            other_state = [
                series.orders[0].device not in (None, first.device) for series in programme
            ]
            place = nearest(np.abs(power / ordered - 1) + other_state, _SAME_LOAD)
            done.append(
                _Done(
                    place,
                    [first.run, second.run],
                    (first.setting or "").removesuffix(f" {first.device}"),
                )
            )
    elif isinstance(result, WindPropulsionResult):
        for each in result.comparisons:
            angle = np.radians(each.true_wind_angle_deg)
            apart = as_array([series.off_angle(angle, layout) for series in programme])
            done.append(_Done(nearest(apart, _SAME_ANGLE), [each.on_run, *each.off_runs]))
        if result.anemometer and programme[-1].angle is None:
            done.append(_Done(len(programme) - 1, []))
    return done


class _Left(NamedTuple):
    """Of one series: what was never sailed, what is to be sailed again, and if it falls short."""

    new: Series
    again: Series
    short: bool


def _left_of(series: Series, done: Sequence[_Done], spoiled: Collection[str]) -> _Left:
    bad = [each.runs for each in done if any(run in spoiled for run in each.runs)]
    per_series = max(sum(order.propulsor == "on" for order in series.orders), 1)
    wanted = series.count * per_series
    count = max(math.ceil((wanted - len(done) + len(bad)) / per_series), 0)
    again = min(count, math.ceil(len(bad) / per_series))
    label = next((each.setting for each in done if each.setting), series.orders[0].setting)
    orders = tuple(order._replace(setting=label) for order in series.orders)
    purpose = f"repeats {named_runs(list(dict.fromkeys(chain(*bad))))}"
    return _Left(
        Series(orders, count - again, sailed=series.count - (count - again)),
        Series(tuple(order._replace(purpose=purpose) for order in orders), again),
        series.asked and len(done) < wanted,
    )


def _is_whole_trial(
    result: Analysis | None,
    programme: Sequence[Series],
    done: Sequence[_Done],
    short: Sequence[bool],
) -> bool:
    """Series that were passed over mean that these runs followed another programme."""
    places = {each.place for each in done}
    if isinstance(result, WindPropulsionResult):
        angles = np.radians([each.true_wind_angle_deg for each in result.comparisons])
        last = max((place for place in places if place is not None), default=0)
        other_programme = None in places or any(short[:last])
        return distinct_angles(angles) >= 4 and (not any(short) or other_programme)
    # A device's two states at one power are one power setting, and take turns within it.
    powers = [series.orders[0].power for series in programme]
    settings = [powers.index(power) for power in powers]
    sailed = {None if place is None else settings[place] for place in places}
    last = max((settings[-1] if each is None else each for each in sailed), default=0)
    return len(sailed) >= 3 and (not any(short) or any(short[:last]))


def _already_begun(progress: Progress, done: Sequence[_Done], orders: Sequence[Order]) -> int:
    """How many of the orders the last runs have carried out, without making a whole series."""
    compared = {run for each in done for run in each.runs}
    trailing = [run for run in progress.runs if not run.exclude and run.run not in compared][-4:]
    if not trailing or trailing[-1] is not progress.runs[-1]:
        return 0
    for count in range(min(len(trailing), len(orders)), 0, -1):
        if all(
            fold(as_array(run.heading) - order.heading) < _SAME_HEADING
            and (run.propulsor == "on") == (order.propulsor == "on")
            and order.device in (None, run.device or order.device)
            for run, order in zip(trailing[-count:], orders, strict=False)
        ):
            return count
    return 0


def remaining(
    wished: Planning, progress: Progress, programme: Sequence[Series], reasons: list[str]
) -> list[Order] | None:
    """The orders still to sail; None if the runs are those of a finished trial."""
    spoiled, done = progress.spoiled, _done(progress.analysed, programme, wished.layout)
    left = [
        _left_of(series, [each for each in done if each.place == index], spoiled)
        for index, series in enumerate(programme)
    ]
    new, repeats = in_order([each.new for each in left]), in_order([each.again for each in left])
    short = [each.short for each in left]
    made_good = not (any(short) and any(run.exclude for run in progress.runs))
    if (
        not wished.under_way
        and made_good
        and _is_whole_trial(progress.analysed, programme, done, short)
    ):
        nothing_good = all(spoiled.keys() & set(each.runs) for each in done if each.runs)
        if nothing_good or not repeats:
            return None
        new = []
    new = new[_already_begun(progress, done, new) :]
    if repeats:
        broken = listed(f"run {run} ({title.lower()})" for run, title in spoiled.items())
        reasons.append(f"These broke a limit and are repeated: {broken}. Exclude them afterwards.")
    rest = f"{len(progress.runs)} runs are done, and this is the rest"
    if wished.wind:
        direction = show(wished.wind_from or 0, "deg", 3)
        rest += f", in the wind as last measured: {show(wished.wind, 'ms', 3)} from {direction}"
    reasons.insert(0, f"{rest}.")
    # A half-sailed series is finished first. Else repeats are, while the engine is set for them.
    return (new + repeats if progress.open_runs else repeats + new) or None

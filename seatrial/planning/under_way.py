"""Replanning with some runs done: what is left, what must be repeated, and the wind as measured."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from seatrial.assist.analysis import analyse_wind_propulsion
from seatrial.assist.checks import distinct_angles
from seatrial.corrections.result import Analysis
from seatrial.model.editions import WIND_PROPULSION_PROFILE_EXPONENT
from seatrial.model.needs import Needs, optional_column
from seatrial.model.problems import Findings, InputError, listed, named_runs
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.physics import wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, as_array, fold
from seatrial.planning.orders import Order, Series, in_order
from seatrial.speed.analysis import analyse_speed

# Limits that a run breaks by itself, so that sailing it again can mend them.
_REPEATABLE = {
    "approach", "current_change", "engine_setting", "frozen_sensor", "gross_saving", "logged",
    "off_on_time", "on_off_duration", "power_torque", "propeller_line", "rudder", "rudder_peak",
    "run_duration", "same_heading", "steady_rpm", "trial_wind", "true_wind", "water_depth",
    "wave_height", "wind_change",
}  # fmt: skip
_SAME_LOAD = 0.1
_SAME_ANGLE = np.radians(12)
_SAME_HEADING = np.radians(6)


@dataclass(frozen=True, eq=False)
class Progress:
    """The runs so far. `analysed` is of those that make up whole series, and `open_runs` follow
    them.
    """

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


def progress_of(needs: Needs) -> Progress | None:
    """None before any run is measured, or where the runs cannot be used."""
    trial = needs.trial
    runs = [run for run in trial.runs if run.sog is not None]
    if needs.spec.plan.under_way is False or not (runs or trial.runs_unreadable):
        return None
    problems, used = trial.run_findings.problems, [run for run in runs if not run.exclude]
    for unfinished in range(0 if problems else min(len(used), 4) + 1):
        open_runs = used[len(used) - unfinished :]
        if len(open_runs) == len(used):
            if unfinished < 2 or (
                all(run.propulsor == "off" for run in open_runs)
                and needs.spec.trial.kind != "speed"
            ):
                return Progress(runs, None, open_runs)
            break
        so_far = Needs(
            replace(
                trial,
                runs=tuple(run for run in runs if run not in open_runs),
                run_findings=Findings(),
            )
        )
        try:
            analysed = (
                analyse_speed if needs.spec.trial.kind == "speed" else analyse_wind_propulsion
            )(so_far, False)
            return Progress(runs, analysed, open_runs)
        except InputError as error:
            problems = problems or list(error.problems)
    needs.findings.warn(
        f"The runs so far cannot be analysed, so this is the whole programme. {problems[0]}."
    )
    return None


def as_sailed(trial: Trial, progress: Progress) -> Trial:
    """The trial with the wind of the last two runs as its forecast, and its track kept."""
    used = [run for run in progress.runs if not run.exclude]
    measured = (
        optional_column(used[-2:], name)
        for name in ("apparent_wind", "apparent_wind_angle", "sog", "heading")
    )
    speed, direction = wind.mean_wind(*wind.true_wind(*measured)) if used else (np.nan, np.nan)
    height = trial.spec.loading.anemometer_height or REFERENCE_WIND_HEIGHT
    at_10_m = float(
        wind.wind_at_height(speed, height, REFERENCE_WIND_HEIGHT, WIND_PROPULSION_PROFILE_EXPONENT)
    )
    changed = {} if np.isnan(at_10_m) else {"wind": at_10_m, "wind_from": float(direction)}
    if used and used[0].heading is not None and trial.spec.trial.kind == "speed":
        changed["heading"] = used[0].heading
    return trial.with_spec("plan", **changed)


def _done(
    needs: Needs, progress: Progress, programme: Sequence[Series]
) -> list[tuple[int | None, list[str], str]]:
    """Each series that was sailed: its place in the programme, if it has one, its runs and its
    setting.
    """
    result, found = progress.analysed, list[tuple[int | None, list[str], str]]()
    if result is None:
        return found
    if needs.spec.trial.kind == "speed":
        powers = as_array([series.orders[0].power for series in programme])
        for first, second in zip(result.runs[::2], result.runs[1::2], strict=True):
            off = np.abs(500 * ((first.power_kw or 0) + (second.power_kw or 0)) / powers - 1)
            found.append(
                (
                    int(off.argmin()) if off.min() < _SAME_LOAD else None,
                    [first.run, second.run],
                    first.setting or "",
                )
            )
        return found
    turns = 2 if needs.spec.plan.layout == "reciprocal" else 1
    for each in getattr(result, "comparisons", ()):
        apart = [
            np.inf
            if s.angle is None
            else float(fold(turns * (np.radians(each.true_wind_angle_deg) - s.angle))) / turns
            for s in programme
        ]
        found.append(
            (
                int(np.argmin(apart)) if min(apart) < _SAME_ANGLE else None,
                [each.on_run, *each.off_runs],
                "",
            )
        )
    if getattr(result, "anemometer", None) and programme[-1].angle is None:
        found.append((len(programme) - 1, [], ""))
    return found


def remaining(
    needs: Needs, progress: Progress, programme: Sequence[Series], reasons: list[str]
) -> list[Order] | None:
    """The orders still to sail; None if the runs are those of a finished trial."""
    done, spoiled, by_speed = (
        _done(needs, progress, programme),
        progress.spoiled,
        needs.spec.trial.kind == "speed",
    )
    left, repeats, short = [], [], []
    for index, series in enumerate(programme):
        own = [(runs, setting) for place, runs, setting in done if place == index]
        bad = [runs for runs, _ in own if spoiled.keys() & set(runs)]
        each = max(sum(order.propulsor == "on" for order in series.orders), 1)
        short.append(series.asked and len(own) < series.count * each)
        count = max(-((len(own) - len(bad) - series.count * each) // each), 0)
        label = next((setting for _, setting in own if setting), series.orders[0].setting)
        orders = tuple(order._replace(setting=label) for order in series.orders)
        again = min(count, -(-len(bad) // each))
        purpose = (
            f"repeats {named_runs(list(dict.fromkeys(run for runs in bad for run in runs)))}"
            if bad
            else ""
        )
        repeats.append(Series(tuple(order._replace(purpose=purpose) for order in orders), again))
        left.append(Series(orders, count - again))
    places = [place for place, _, _ in done]
    if by_speed:
        # Settings passed over mean that these runs followed another programme.
        finished = len(set(places)) >= 3 and (not any(short) or any(short[:-1]))
    else:
        angles = np.radians(
            [each.true_wind_angle_deg for each in getattr(progress.analysed, "comparisons", ())]
        )
        last = max((place for place in places if place is not None), default=0)
        other_programme = None in places or any(short[:last])
        finished = distinct_angles(angles) >= 4 and (not any(short) or other_programme)
    nothing_good = bool(done) and all(spoiled.keys() & set(runs) for _, runs, _ in done if runs)
    if finished and (not in_order(repeats) or nothing_good) and not needs.spec.plan.under_way:
        return None
    orders_left = in_order(left if not finished or needs.spec.plan.under_way else [])
    compared = {run for _, runs, _ in done for run in runs}
    trailing = [run for run in progress.runs if not run.exclude and run.run not in compared][-4:]
    for count in range(len(trailing), 0, -1):
        begun = list(zip(trailing[-count:], orders_left, strict=False))
        if (
            len(begun) == count
            and trailing[-1] is progress.runs[-1]
            and all(
                fold(as_array(run.heading) - order.heading) < _SAME_HEADING
                and (by_speed or run.propulsor == order.propulsor)
                for run, order in begun
            )
        ):
            orders_left = orders_left[count:]
            break
    if spoiled and in_order(repeats):
        reasons.append(
            "These broke a limit and are repeated: "
            f"{listed(f'run {run} ({title.lower()})' for run, title in spoiled.items())}. Exclude "
            "them afterwards."
        )
    wished = needs.spec.plan
    measured = (
        f", in the wind as last measured: {show(wished.wind or 0, 'ms', 3)} from "
        f"{show(wished.wind_from or 0, 'deg', 3)}"
        if wished.wind
        else ""
    )
    reasons.insert(0, f"{len(progress.runs)} runs are done, and this is the rest{measured}.")
    # A series that is half sailed is finished first; else a repeat follows its run while the engine
    # is still set for it.
    return (
        orders_left + in_order(repeats) if progress.open_runs else in_order(repeats) + orders_left
    ) or None

"""Replanning with some runs done: what is left, what must be repeated, and the wind as measured."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from seatrial.corrections.power import constant_rpm
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.model.wording import counted, named_runs
from seatrial.physics.base import as_array, wrap
from seatrial.planning.orders import Order, Series, in_order
from seatrial.planning.progress import Progress
from seatrial.planning.sailed import Done, as_it_was, sailed_so_far
from seatrial.wind_propulsion.checks import distinct_angles


def as_sailed(trial: Trial, progress: Progress) -> Trial:
    """The trial with the wind of the last two runs as its forecast, and its track kept."""
    used = np.array([not run.exclude for run in progress.runs])
    winds, rpm = progress.own.wind[used], progress.own.readings.rpm[0, used]
    changed = {}
    if len(winds := winds[~np.isnan(winds)][-2:]):
        changed = {
            "wind": float(abs(winds.mean())),
            "wind_from": float(wrap(np.angle(winds.mean()))),
        }
    # A steady stretch in the logs that has no reciprocal may be a mere passage.
    on_track = [pair[0] for pair in progress.double_runs] or progress.runs * (
        not progress.were_found
    )
    if on_track and on_track[0].heading is not None and not trial.is_on_off:
        changed["heading"] = on_track[0].heading
    if len(rpm) and not np.isnan(rpm).any() and not trial.spec.propeller.constant_rpm:
        trial = trial.with_spec("propeller", constant_rpm=constant_rpm(trial, rpm))
    return trial.with_spec("plan", **changed)


class _Left(NamedTuple):
    """Of one series: what was never sailed, what is to be sailed again, and if it falls short."""

    new: Series
    again: Series
    short: bool


def _left_of(series: Series, done: Sequence[Done], progress: Progress) -> _Left:
    bad = [each.runs for each in done if progress.spoiled & {*each.runs}]
    per_series = max(sum(order.propulsor == "on" for order in series.orders), 1)
    wanted = series.count * per_series
    count = max(math.ceil((wanted - len(done) + len(bad)) / per_series), 0)
    again = min(count, math.ceil(len(bad) / per_series))
    orders = _at_setting_as_sailed(series, done, progress)
    repeats = tuple(dict.fromkeys(chain(*bad)))
    return _Left(
        replace(series, orders=orders, count=count - again, sailed=series.count - (count - again)),
        replace(series, orders=tuple(_repeating(order, repeats) for order in orders), count=again),
        series.asked and len(done) < wanted,
    )


def _repeating(order: Order, runs: tuple[str, ...]) -> Order:
    return order._replace(repeats=runs, purpose=f"repeats {named_runs(runs)}")


def _at_setting_as_sailed(
    series: Series, done: Sequence[Done], progress: Progress
) -> tuple[Order, ...]:
    """More double runs at a power setting keep its label and its rpm, to count as one setting."""
    sound = [run for run in progress.runs if run.run not in progress.spoiled]
    label = next((each.setting for each in done if not progress.were_found), "")
    label = label or series.orders[0].setting
    if progress.trial.is_on_off:
        sound = [run for run in sound if run.propulsor == "off"]
    else:
        # The analysis would take runs at another power that have this label for the same setting.
        taken = {(run.setting, run.device) for run in sound}
        label += "b" * (not done and (label, series.orders[0].device) in taken)
        sound = [run for run in sound if run.run in _runs_of(done)]
    last = as_it_was(progress, sound[-1]) if sound else series.orders[0]
    return tuple(
        order._replace(setting=label, rpm=last.rpm, pitch=last.pitch) for order in series.orders
    )


def _is_whole_trial(
    progress: Progress, programme: Sequence[Series], done: Sequence[Done], short: Sequence[bool]
) -> bool:
    """Series that were ignored mean that these runs followed another programme."""
    places = {each.place for each in done}
    if progress.trial.is_on_off:
        angles = as_array([each.angle for each in done if each.runs])
        last = max((place for place in places if place is not None), default=0)
        unplanned = 2 * sum(each.place is None for each in done) > len(done)
        other_programme = unplanned or (any(short[:last]) and not progress.goes_on)
        return distinct_angles(angles) >= 4 and (not any(short) or other_programme)
    # A device's two states at one power are one power setting, and take turns within it.
    powers = [series.orders[0].power for series in programme]
    settings = [powers.index(power) for power in powers]
    sailed = {None if place is None else settings[place] for place in places}
    last = max((settings[-1] if each is None else each for each in sailed), default=0)
    return len(sailed) >= 3 and (not any(short) or any(short[:last]))


class Rest(NamedTuple):
    """The orders still to sail, and the programme as far as it has been sailed well."""

    orders: list[Order]
    so_far: list[Series]
    # A whole trial in which no series kept the limits: to repeat it all is a new trial.
    all_spoiled: bool
    # What a whole trial lacks of the series that nobody asked for, such as the anemometer's check.
    optional: list[Order]
    # Whether the last steady stretch in the logs is no run.
    passage: bool


def remaining(progress: Progress, programme: Sequence[Series], add_to_whole: bool) -> Rest:
    """With `add_to_whole`, runs that make a whole trial by another programme get this one's too."""
    done, to_finish = sailed_so_far(progress, programme)
    left = [
        _left_of(series, [each for each in done if each.place == index], progress)
        for index, series in enumerate(programme)
    ]
    new, repeats = in_order([each.new for each in left]), in_order([each.again for each in left])
    short = [each.short for each in left]
    whole = _is_whole_trial(progress, programme, done, short) and not add_to_whole
    optional = list[Order]()
    checks = progress.analysed.checks if progress.analysed else ()
    if any(short) and all(each.place is not None for each in done) and not progress.own.incomplete:
        whole &= not any(
            each.name == "missing_double_runs" and each.status == "broken" for each in checks
        )
    if progress.were_found and to_finish and (place := done[-1].place) is not None:
        # The passage home is no run.
        sound = [
            each for each in done if each.place == place and not progress.spoiled & {*each.runs}
        ]
        surplus = not progress.trial.is_on_off and len(sound) > programme[place].count
        to_finish = [] if whole and surplus else to_finish
    if whole and not (any(short) and progress.spoiled_alone - _runs_of(done)):
        optional = [] if any(short) else new
        new = optional if to_finish or progress.goes_on else []
        # Series that were all sailed in another sequence leave the last one only seemingly open.
        to_finish = (
            []
            if progress.trial.is_on_off and not _had_whole_series(progress, programme)
            else to_finish
        )
    half = progress.half
    passage = bool(
        progress.were_found and half and half.run not in progress.spoiled and not to_finish
    )
    so_far = [
        replace(series, count=series.count - each.new.count - each.again.count)
        for series, each in zip(programme, left, strict=True)
    ]
    all_spoiled = whole and all(progress.spoiled & {*each.runs} for each in done if each.runs)
    # Repeats come before new series, while the engine is set for them.
    return Rest(
        _marked(progress, to_finish + repeats + new), so_far, all_spoiled, optional, passage
    )


def _runs_of(done: Sequence[Done]) -> set[str]:
    return {run for each in done for run in each.runs}


def _had_whole_series(progress: Progress, programme: Sequence[Series]) -> bool:
    """Whether there are as many off runs for each on run as the planned sequence has."""

    def off_for_on(states: Sequence[str | None]) -> float:
        return (states.count("off") + 1) / max(states.count("on"), 1)

    planned = [order.propulsor for order in programme[0].orders] * len(progress.runs)
    return off_for_on([run.propulsor for run in progress.runs]) > 0.85 * off_for_on(planned)


def _marked(progress: Progress, orders: list[Order]) -> list[Order]:
    """The first order says so if it takes the place of a last run that was spoiled."""
    last = progress.runs[-1]
    if orders and last.run in progress.spoiled and not orders[0].repeats:
        return [_repeating(orders[0], (last.run,)), *orders[1:]]
    return orders


def in_words(trial: Trial, progress: Progress) -> str:
    wished, count = trial.spec.plan, len(progress.runs)
    rest = f"{counted(count, 'run')} {'is' if count == 1 else 'are'} done, and this is the rest"
    if wished.wind:
        direction = show(wished.wind_from or 0, "deg", 3)
        rest += f", in the wind as last measured: {show(wished.wind, 'ms', 3)} from {direction}"
    return f"{rest}."

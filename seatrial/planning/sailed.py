"""The runs so far against the programme: which of its series they are, and which is unfinished."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections.runs import mid_times
from seatrial.model.findings import Findings
from seatrial.model.runs import Run, labels_of
from seatrial.physics.base import Array, as_array, fold, wrap
from seatrial.planning.orders import ANEMOMETER_CHECK, Order, Series
from seatrial.planning.progress import Progress
from seatrial.wind_propulsion.pairing import pair_on_and_off

_SAME_LOAD = 0.1
_SAME_ANGLE = np.radians(12)
_ALONG_THE_WIND = np.radians(20)
_ON_THE_TRACK = np.radians(45)


class Done(NamedTuple):
    """A double run or a comparison, and its place in the programme if it has one."""

    place: int | None
    runs: list[str]
    setting: str = ""
    # The true wind angle of a comparison.
    angle: float = np.nan


class Sailed(NamedTuple):
    """`done` includes the unfinished series, and `to_finish` are the orders that it still needs."""

    done: list[Done]
    to_finish: list[Order]


def sailed_so_far(progress: Progress, programme: Sequence[Series]) -> Sailed:
    return (_comparisons if progress.trial.is_on_off else _double_runs)(progress, programme)


def _nearest(apart: Array, most: float) -> int | None:
    apart = np.nan_to_num(apart, nan=np.inf)
    return int(apart.argmin()) if apart.min() < most else None


def as_it_was(progress: Progress, run: Run) -> Order:
    """The order that sails this run again."""
    readings, index = progress.own.readings, progress.runs.index(run)
    return Order(
        (run.setting or "").removesuffix(f" {run.device}"),
        float(np.nan_to_num(readings.heading[index])),
        float(readings.power[0, index]),
        run.propulsor,
        device=run.device,
        rpm=float(readings.rpm[0, index]),
        pitch=np.nan if run.pitch is None else run.pitch,
    )


def _double_runs(progress: Progress, programme: Sequence[Series]) -> Sailed:
    firsts = [series.orders[0] for series in programme]

    def placed(*runs: Run) -> Done:
        own = [as_it_was(progress, run) for run in runs]
        other_state = [order.device not in (None, own[0].device) for order in firsts]
        known = [each.power for each in own if each.power > 0]
        power = np.mean(known or np.nan) / as_array([each.power for each in firsts])
        # One run has the wind ahead or astern, and a spoiled one may have any power.
        sure = len(known) == 2 and not progress.spoiled & {*labels_of(runs)}
        named = [order.setting == own[0].setting.rstrip("% ") and not sure for order in firsts]
        apart = np.where(named, 0, np.abs(power - 1)) + other_state
        return Done(
            _nearest(apart, _SAME_LOAD * (1 if sure else 2)), labels_of(runs), own[0].setting
        )

    paired = {run.run for pair in progress.double_runs for run in pair}
    done = [placed(*pair) for pair in progress.double_runs]
    if (half := progress.half) is None:
        return Sailed(done, [])
    begun, first = placed(half), as_it_was(progress, half)
    if progress.were_found and not _is_on_the_track(first, begun, programme, progress, paired):
        return Sailed(done, [])
    if half.run in progress.spoiled:
        return Sailed([*done, begun], [])
    planned = first if begun.place is None else firsts[begun.place]
    back = first._replace(
        setting=(planned if progress.were_found else first).setting or planned.setting,
        heading=float(wrap((planned if half.heading is None else first).heading + np.pi)),
        power=first.power if np.isnan(first.rpm) or not progress.has_fixed_pitch else planned.power,
        propulsor=planned.propulsor,
        purpose=f"the reciprocal of run {half.run}",
    )
    return Sailed(
        [*done, begun], [back._replace(power=float(np.nan_to_num(back.power, nan=planned.power)))]
    )


def _is_on_the_track(
    first: Order, begun: Done, programme: Sequence[Series], progress: Progress, paired: set[str]
) -> bool:
    """Whether a steady stretch in the logs is a run, and no passage to or from the trial."""
    most = progress.trial.spec.limits.most("reciprocal_heading") if paired else _ON_THE_TRACK
    off = np.arcsin(np.abs(np.sin(first.heading - programme[0].orders[0].heading)))
    return begun.place is not None and bool(off <= most)


def _comparisons(progress: Progress, programme: Sequence[Series]) -> Sailed:
    spec, runs = progress.trial.spec, _without_second_tries(progress)
    indexes = [progress.runs.index(run) for run in runs]
    heading = np.nan_to_num(progress.own.readings.heading[indexes])
    angles = np.angle(progress.own.wind[indexes]) - heading
    runs = [
        run.model_copy(update={"heading": float(each)})
        for run, each in zip(runs, heading, strict=True)
    ]

    def place_of(index: int) -> int | None:
        apart = [series.off_angle(angles[index], spec.plan.layout) for series in programme]
        return _nearest(as_array(apart), _SAME_ANGLE)

    compared = pair_on_and_off(
        spec, runs, mid_times(progress.trial, runs, Findings()), [], Findings()
    )
    begun, to_finish = _last_series(progress, runs, angles, programme)
    done = [
        Done(place_of(on), labels_of(runs, [on, *compared.off_runs(index)]), angle=angles[on])
        for index, on in enumerate(compared.on)
        if on not in begun
    ]
    if to_finish and to_finish[0].purpose == ANEMOMETER_CHECK:
        return Sailed([*done, Done(len(programme) - 1, [])], to_finish)
    if begun:
        each = Done(place_of(begun[0]), labels_of(runs, begun), angle=angles[begun[0]])
        done += [each] * sum(order.propulsor == "on" for order in programme[0].orders)
    sound_off = np.array(
        [run.propulsor == "off" and run.run not in progress.spoiled for run in runs], bool
    )
    along = np.cos(angles[sound_off])
    if programme[-1].angle is None and min(along.max(initial=0), -along.min(initial=0)) >= np.cos(
        _ALONG_THE_WIND
    ):
        done.append(Done(len(programme) - 1, []))
    return Sailed(done, to_finish)


def _without_second_tries(progress: Progress) -> list[Run]:
    """Less each run that is at fault itself and is the last, or was sailed again at once."""
    kept, most = list[Run](), _ON_THE_TRACK
    slips = {
        each.run for each in progress.faults if each.code in ("engine_setting", "same_heading")
    }
    for run in reversed(progress.runs):
        after = kept[-1] if kept else run
        again = (
            after.propulsor == run.propulsor
            and not fold(as_array(after.heading) - as_array(run.heading)) > most
        )
        if not (run.run in progress.spoiled_alone | slips and again):
            kept.append(run)
    return kept[::-1]


def _last_series(
    progress: Progress, runs: Sequence[Run], angles: Array, programme: Sequence[Series]
) -> tuple[list[int], list[Order]]:
    """The runs of an unfinished series at the end, and the orders that finish it on its heading."""
    spec = progress.trial.spec
    most, begun, rest = 2 * spec.limits.most("same_heading"), list[int](), list[Order]()
    for index, run in enumerate(runs):
        if run.run in progress.spoiled:
            begun, rest = [], []
        elif (
            rest
            and run.propulsor == rest[0].propulsor
            and fold(as_array(run.heading) - rest[0].heading) <= most
        ):
            begun, rest = [*begun, index], rest[1:]
        else:
            begun, rest = [index], _rest_after(progress, run, angles[index], programme)
    return (begun if rest else []), rest


def _rest_after(
    progress: Progress, run: Run, angle: float, programme: Sequence[Series]
) -> list[Order]:
    """The other orders of the series that this run begins, if it begins one."""
    layout = progress.trial.spec.plan.layout
    apart = as_array([series.off_angle(angle, layout) for series in programme])
    is_check = programme[-1].angle is None and abs(np.cos(angle)) >= np.cos(_ALONG_THE_WIND)
    planned = _nearest(apart, _SAME_ANGLE) is not None
    first, *rest = programme[-1 if is_check and not planned else 0].orders
    # In the logs, a steady stretch at an angle that was not planned may be a mere passage.
    if run.propulsor != first.propulsor or (progress.were_found and not (planned or is_check)):
        return []
    own = as_it_was(progress, next(each for each in progress.runs if each.run == run.run))
    return [
        order._replace(
            heading=float(wrap(own.heading + order.heading - first.heading)),
            power=order.power if progress.has_fixed_pitch or np.isnan(own.power) else own.power,
            rpm=own.rpm,
            pitch=own.pitch,
            purpose=order.purpose or f"finishes the series of run {run.run}",
        )
        for order in rest
    ]

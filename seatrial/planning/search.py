"""The shortest programme that gives the precision wanted, and what more would buy."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from seatrial.model.findings import InputError
from seatrial.model.needs import Needs
from seatrial.model.output import plain
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.numerics import Index
from seatrial.physics.base import Array
from seatrial.planning.orders import Series, in_order, with_more
from seatrial.planning.precision import DRAWS, Rehearsed, rehearse
from seatrial.planning.result import Improvement, Precision
from seatrial.planning.timetable import Timetable, make_timetable
from seatrial.uncertainty.errors import Source
from seatrial.uncertainty.monte_carlo import Effect

_MOST_MORE_DOUBLE_RUNS = 12
_SAME_ANGLE = np.radians(1)
_MOST_RUNS = 72
# With hours to spare, runs are added only while they take this much off the half-width.
_WORTH_WHILE = 0.02
_CALIBRATED = {
    "A calibrated anemometer, to 1 % and 1°": {
        Source("wind_speed", False): 0.01,
        Source("wind_angle", False): np.radians(1),
    },
    "A calibrated torque meter, to 0.5 %": {Source("power", False): 0.005},
}


@dataclass(eq=False)
class Candidate:
    """A programme, timed and rehearsed only as far as it is asked about."""

    needs: Needs
    programme: Sequence[Series]
    start: datetime
    # More runs hardly change what the estimates do, so a longer programme takes this over.
    estimated: Sequence[Effect] | None = None

    def more(self, counts: Sequence[int]) -> "Candidate":
        estimated = self.rehearsed.estimated if self.rehearsed else None
        return Candidate(
            self.needs.aside(), with_more(self.programme, counts), self.start, estimated
        )

    @cached_property
    def timetable(self) -> Timetable:
        return make_timetable(self.needs, in_order(self.programme), self.start)

    @cached_property
    def rehearsed(self) -> Rehearsed | None:
        timetable = self.timetable
        try:
            return rehearse(timetable, self.estimated)
        except InputError as error:
            self.needs.findings.warn(
                "The precision is not known, as such a trial could not be analysed: "
                f"{error.problems[0]}."
            )
            return None

    @cached_property
    def u95(self) -> Array:
        return self.rehearsed.u95() if self.rehearsed else np.full(1, np.nan)

    @cached_property
    def worst(self) -> float:
        return float(np.max(self.u95[self.rehearsed.main])) if self.rehearsed else np.nan

    @cached_property
    def floor(self) -> Array:
        assert self.rehearsed is not None
        # Noise can pin the current fit's exponent, and so even lessen what a bias does.
        return np.minimum(self.rehearsed.u95(self.rehearsed.with_random(0)), self.u95)


def _goal(needs: Needs) -> float | None:
    wished = needs.spec.plan
    return wished.speed_precision if needs.spec.trial.kind == "speed" else wished.saving_precision


def _steps(least: Candidate) -> list[list[int]]:
    """Ever longer programmes, each one series more than the last, placed where it helps most."""
    assert least.rehearsed is not None
    angles, programme = least.rehearsed.angles, least.programme
    more, steps = np.zeros(len(programme), dtype=int), list[list[int]]()
    while len(in_order(with_more(programme, more.tolist()))) < _MOST_RUNS:
        if angles is not None:
            more[_least_sure_series(least, angles, more)] += 1
        elif len(steps) < _MOST_MORE_DOUBLE_RUNS:
            more[_next_setting(programme, more)] += 1
        else:
            break
        steps.append(more.tolist())
    return steps


def _next_setting(programme: Sequence[Series], more: Index) -> int:
    """Round the settings, outward from the one with most runs, which is that of the contract."""
    places = range(len(programme))
    contract = min(places, key=lambda i: (-programme[i].count, abs(i - len(programme) // 2)))
    return min(places, key=lambda i: (more[i], abs(i - contract)))


def _least_sure_series(least: Candidate, angles: Array, more: Index) -> int:
    """The series with the widest interval, whose random part shrinks with each repeat."""
    random = np.maximum(least.u95**2 - least.floor**2, 0)
    variance = np.nan_to_num(least.floor**2 + random / (1 + more[:, None]))
    layout = least.needs.spec.plan.layout
    own = [series.off_angle(angles, layout) < _SAME_ANGLE for series in least.programme]
    return int(np.argmax(np.where(own, variance, -1).max(axis=1)))


def shortest(least: Candidate, reasons: list[str]) -> Candidate:
    """`least`, the shortest programme that the edition allows, lengthened as far as is asked."""
    needs, goal, hours = least.needs, _goal(least.needs), least.needs.spec.plan.time_available
    if hours and least.timetable.total > hours:
        needs.findings.warn(
            f"The shortest programme takes {show(least.timetable.total, 'h', 3)}, and "
            f"{show(hours, 'h', 3)} are available."
        )
        return least
    if (
        not (goal or hours)
        or least.rehearsed is None
        or np.isnan(least.worst)
        or (goal and least.worst <= goal)
    ):
        return least
    unit = "kn" if least.rehearsed.angles is None else "kw"
    floor = float(np.max(least.floor[least.rehearsed.main]))
    if goal and floor >= goal:
        needs.findings.warn(
            f"No number of runs gives ± {show(goal, unit)}: the bias errors and the method's own "
            f"error{' with the estimates' * bool(needs.trial.estimates)} alone give "
            f"± {show(floor, unit, 2)}. Calibrate the instruments, or wait for better weather."
        )
        return least
    options = [least, *map(least.more, _steps(least))]

    def first(holds: Callable[[Candidate], bool], count: int) -> int:
        """By bisection, the first of so many options for which something holds; `count` if none."""
        return bisect_left(range(count), True, key=lambda index: holds(options[index]))

    count = (
        first(lambda option: option.timetable.total > hours, len(options))
        if hours
        else len(options)
    )
    aim = goal or options[count - 1].worst * (1 + _WORTH_WHILE)
    index = first(lambda option: option.worst <= aim, count)
    chosen = options[min(index, count - 1)]
    if index == count:
        limit = (
            "in the hours available"
            if hours and count < len(options)
            else f"with up to {len(in_order(chosen.programme))} runs"
        )
        needs.findings.warn(
            f"± {show(aim, unit)} is not reached {limit}: the best is ± "
            f"{show(chosen.worst, unit, 2)}."
        )
        chosen = chosen if hours else least
    if added := len(in_order(chosen.programme)) - len(in_order(least.programme)):
        reasons.append(
            f"{added} runs are added to the shortest programme, which takes the half-width from "
            f"{show(least.worst, unit, 3)} to {show(chosen.worst, unit, 3)}."
        )
    return chosen


def precision_of(chosen: Candidate, needs: Needs) -> Precision | None:
    rehearsed = chosen.rehearsed
    if rehearsed is None:
        return None
    by_speed, goal = rehearsed.angles is None, _goal(needs)
    name = "value_kn" if by_speed else "value_kw"
    timetable = chosen.timetable
    longer = chosen.more(_steps(chosen)[0]) if len(timetable.orders) < _MOST_RUNS else None
    changes = [
        (
            "Runs half as long again",
            rehearsed.worst(rehearsed.with_random(1.5**-0.5)),
            timetable.duration * len(timetable.orders) / 2,
        )
    ]
    if longer:
        more = "One more double run" if by_speed else "One more series at the least sure angle"
        changes.insert(0, (more, longer.worst, longer.timetable.total - timetable.total))
    for change, sizes in _CALIBRATED.items():
        better = {
            source: np.minimum(size, rehearsed.sizes[source]) for source, size in sizes.items()
        }
        changes.append((change, rehearsed.worst(better), 0.0))
    results = rehearsed.expected(chosen.u95)
    if lost := [result.name for result in results if result.lost_in_noise]:
        needs.findings.warn(
            f"At {listed(lost)} the saving would be lost in noise: its half-width is over half "
            "of it."
        )
    return Precision(
        unit="kn" if by_speed else "kW",
        u95=plain(name, chosen.worst),
        floor_u95=plain(name, float(np.max(chosen.floor[rehearsed.main]))),
        wanted_u95=plain(name, goal),
        reached=None if goal is None else chosen.worst <= goal,
        draws=DRAWS,
        results=results,
        improvements=tuple(
            Improvement(
                change=change, u95=plain(name, u95), added_time_min=plain("time_min", float(time))
            )
            for change, u95, time in changes
        ),
    )

"""The shortest programme that gives the precision wanted, and what more would buy."""

import itertools
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from seatrial.model.findings import Findings, InputError
from seatrial.model.output import plain
from seatrial.model.progress import tell_progress
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.numerics import Index
from seatrial.physics.base import Array
from seatrial.planning.orders import Series, in_order, with_more
from seatrial.planning.precision import DRAWS, Rehearsed, RehearsedAsWhole, rehearse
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

    trial: Trial
    findings: Findings
    programme: Sequence[Series]
    start: datetime
    # More runs hardly change what the estimates do, so a longer programme takes this over.
    estimated: Sequence[Effect] | None = None

    def more(self, counts: Sequence[int]) -> "Candidate":
        estimated = self.rehearsed.estimated if self.rehearsed else None
        return Candidate(
            self.trial, Findings(), with_more(self.programme, counts), self.start, estimated
        )

    @cached_property
    def timetable(self) -> Timetable:
        return make_timetable(self.trial, in_order(self.programme), self.start, self.findings)

    @cached_property
    def rehearsed(self) -> Rehearsed | None:
        timetable = self.timetable
        try:
            return rehearse(timetable, self.estimated)
        except InputError as error:
            first = error.problems[0]
            self.findings.add("rehearsal_not_analysed", problem=first.code, text=str(first))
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
        return np.minimum(self.rehearsed.floor(), self.u95)

    @cached_property
    def gains(self) -> Array:
        """(series, result): the variance that one repeat of each series takes away."""
        repeats = np.eye(len(self.programme), dtype=int).tolist()
        return np.fmax([self.u95**2 - self.more(each).u95 ** 2 for each in repeats], 0)


def _goal(trial: Trial) -> float | None:
    return trial.spec.plan.saving_precision if trial.is_on_off else trial.spec.plan.speed_precision


def _steps(least: Candidate) -> list[list[int]]:
    """Ever longer programmes, each one series more than the last, placed where it helps most."""
    assert least.rehearsed is not None
    angles, programme = least.rehearsed.angles, least.programme
    more, steps = np.zeros(len(programme), dtype=int), list[list[int]]()
    while len(in_order(with_more(programme, more.tolist()))) < _MOST_RUNS:
        if isinstance(least.rehearsed, RehearsedAsWhole):
            more[_most_telling_series(least, more)] += 1
        elif angles is not None:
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
    layout = least.trial.spec.plan.layout
    own = [series.off_angle(angles, layout) < _SAME_ANGLE for series in least.programme]
    return int(np.argmax(np.where(own, variance, -1).max(axis=1)))


def _most_telling_series(least: Candidate, more: Index) -> int:
    """The series that narrows the widest intervals most for each of its runs.

    In a fit of the whole trial any run helps at every angle, as it also calibrates the anemometer.
    """

    def badness(counts: Index) -> float:
        gained = (2 * counts / (1 + counts)) @ least.gains / least.u95**2
        return float(np.nansum((least.u95**2 / (1 + gained)) ** 2))

    return int(
        np.argmax(
            [
                (badness(more) - badness(more + repeat)) / len(series.orders)
                for series, repeat in zip(
                    least.programme, np.eye(len(more), dtype=int), strict=True
                )
            ]
        )
    )


def shortest(least: Candidate, reasons: list[str]) -> Candidate:
    """`least`, the shortest programme that the edition allows, lengthened as far as is asked."""
    findings, goal, hours = least.findings, _goal(least.trial), least.trial.spec.plan.time_available
    if hours and least.timetable.total > hours:
        findings.add("too_little_time", needed_h=least.timetable.total, available_h=hours)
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
        hint = " with the estimates" * bool(least.trial.estimates)
        findings.add(
            "precision_out_of_reach", goal=show(goal, unit), least=show(floor, unit, 2), hint=hint
        )
        return least
    options = [least, *map(least.more, _steps(least))]

    def first(holds: Callable[[Candidate], bool], count: int) -> int:
        """By bisection, the first of so many options for which something holds; `count` if none."""
        tried = itertools.count()

        def tries(index: int) -> bool:
            tell_progress("Trying longer programmes", next(tried) / count.bit_length())
            return holds(options[index])

        return bisect_left(range(count), True, key=tries)

    count = (
        first(lambda option: option.timetable.total > hours, len(options))
        if hours
        else len(options)
    )
    aim = goal or options[count - 1].worst * (1 + _WORTH_WHILE)
    index = first(lambda option: option.worst <= aim, count)
    chosen = options[min(index, count - 1)]
    if index == count:
        code = "precision_not_reached_in_time" if count < len(options) else "precision_not_reached"
        best, runs = show(chosen.worst, unit, 2), len(in_order(chosen.programme))
        findings.add(code, goal=show(aim, unit), best=best, count=runs)
        chosen = chosen if hours else least
    if added := len(in_order(chosen.programme)) - len(in_order(least.programme)):
        reasons.append(
            f"{added} runs are added to the shortest programme, which takes the half-width from "
            f"{show(least.worst, unit, 3)} to {show(chosen.worst, unit, 3)}."
        )
    return chosen


def precision_of(chosen: Candidate, findings: Findings) -> Precision | None:
    rehearsed = chosen.rehearsed
    if rehearsed is None:
        return None
    by_speed, goal = rehearsed.angles is None, _goal(chosen.trial)
    name = "value_kn" if by_speed else "value_kw"
    timetable = chosen.timetable
    step = _steps(chosen)[0] if len(timetable.orders) < _MOST_RUNS else None
    changes = [
        (
            "Runs that are 50 % longer",
            rehearsed.worst(rehearsed.with_random(1.5**-0.5)),
            timetable.duration * len(timetable.orders) / 2,
        )
    ]
    if step:
        longer, angle = chosen.more(step), chosen.programme[step.index(1)].angle
        more = "One more double run" if by_speed else "Two more off runs, up and down wind"
        more = more if angle is None else f"One more series at {show(angle, 'deg', 3)}"
        changes.insert(0, (more, longer.worst, longer.timetable.total - timetable.total))
    for change, sizes in _CALIBRATED.items():
        better = {
            source: np.minimum(size, rehearsed.sizes[source]) for source, size in sizes.items()
        }
        changes.append((change, rehearsed.worst(better), 0.0))
    results = rehearsed.expected(chosen.u95)
    if lost := [result.name for result in results if result.lost_in_noise]:
        findings.add("saving_lost_in_noise", angles=lost)
    return Precision(
        unit="kn" if by_speed else "kW",
        u95=plain(name, chosen.worst),
        floor_u95=plain(name, float(np.max(chosen.floor[rehearsed.main]))),
        wanted_u95=plain(name, goal),
        reached=None if goal is None else chosen.worst <= goal,
        draws=DRAWS,
        results=results,
        saving_u95_percent=plain("saving_percent", rehearsed.saving_u95),
        improvements=tuple(
            Improvement(
                change=change, u95=plain(name, u95), added_time_min=plain("time_min", float(time))
            )
            for change, u95, time in changes
        ),
    )

"""Sorting the runs into double runs and settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.runs import Run, labels_of
from seatrial.model.trial import Trial
from seatrial.model.wording import named_runs
from seatrial.physics.base import Array, as_array, fold
from seatrial.physics.current import mean_of_means_weights

# Double runs whose powers are this close are at one setting.
_SAME_POWER = 0.04


@dataclass(frozen=True, eq=False)
class Layout:
    """How the runs in use hang together. They are in order, and 0-1, 2-3, ... are double runs."""

    # +1 on the first run's heading and -1 on the reciprocal.
    direction: Array
    settings: tuple[str, ...]
    # (setting, run): 1 where the run belongs to the setting.
    members: Array
    # Unbroken stretches of runs at one setting on alternating headings.
    series: tuple[range, ...]

    @cached_property
    def plain_weights(self) -> Array:
        """(setting, run): the weights of each setting's arithmetic mean."""
        return as_array(self.members / self.members.sum(axis=1, keepdims=True))

    @cached_property
    def binomial_weights(self) -> Array:
        """(setting, run): mean of means in each series, and series weighted by their runs."""
        within = np.concatenate([mean_of_means_weights(len(s)) * len(s) for s in self.series])
        return as_array(self.plain_weights * within)

    @property
    def setting_of_run(self) -> list[str]:
        return [self.settings[index] for index in self.members.argmax(axis=0)]


def pair_runs(
    trial: Trial, runs: Sequence[Run], findings: Findings
) -> tuple[list[Run], list[tuple[Run, str]]]:
    """The runs in use, double run by double run, and those left out with the reason."""
    active, require = (
        [run for run in runs if not run.exclude],
        Require(trial, findings, "pairing the runs"),
    )
    left_out = [(run, run.exclude) for run in runs if run.exclude]
    unlabelled = [not run.setting for run in active]
    if not all(unlabelled):
        require.complete(active, unlabelled, "setting")
    tolerance = trial.spec.limits.most("reciprocal_heading") + 1e-9
    courses = _Courses(_headings(runs, active, require), tolerance)
    if any(unlabelled) != all(unlabelled):
        return active, left_out
    partners, used = _partners_of_excluded(runs), list[Run]()
    for _, group in groupby(active, key=lambda run: run.setting):
        block = list(group)
        spare = [run for place in partners for run in block if run.place == place]
        dropped = _to_drop(block, spare, courses)
        if dropped is None:
            _report_unpaired(block, courses, findings)
        for run in dropped or ():
            partner = partners[run.place].run
            reason = f"its partner, run {partner}, is excluded"
            findings.add("partner_excluded", run=run.run, partner=partner, text=reason)
            left_out.append((run, reason))
            block.remove(run)
        used += block
    if active and not used:
        findings.problem("no_double_run", trial.run_file)
    return used, sorted(left_out, key=lambda item: runs.index(item[0]))


class _Courses(NamedTuple):
    """Each run's heading by its place, and how far from reciprocal a double run may be."""

    heading: dict[str, float]
    tolerance: float

    def off_reciprocal(self, first: Run, second: Run) -> float:
        return float(np.pi - fold(self.heading[first.place] - self.heading[second.place]))

    def mismatches(self, block: Sequence[Run]) -> list[tuple[Run, Run]]:
        pairs = zip(block[::2], block[1::2], strict=False)
        return [pair for pair in pairs if self.off_reciprocal(*pair) > self.tolerance]


def _headings(runs: Sequence[Run], active: Sequence[Run], require: Require) -> dict[str, float]:
    if any(run.heading is not None for run in active):
        headings = require.column(active, "heading").tolist()
    else:
        # Rows alternate. One row too many means that an excluded run was repeated.
        repeated = len(runs) % 2
        headings = [np.pi * (active if repeated else runs).index(run) for run in active]
        require.findings.add("headings_alternate")
        if len(active) < len(runs):
            require.findings.add(
                "excluded_run_repeated" if repeated else "excluded_run_not_repeated"
            )
    return dict(zip((run.place for run in active), headings, strict=True))


def _to_drop(
    block: Sequence[Run], spare: Sequence[Run], courses: _Courses
) -> tuple[Run, ...] | None:
    """The fewest spare runs without which the block is whole double runs; None if it never is."""
    for count in range(4):
        for dropped in combinations(spare, count):
            kept = [run for run in block if run not in dropped]
            if len(kept) % 2 == 0 and not courses.mismatches(kept):
                return dropped
    return None


def _report_unpaired(block: list[Run], courses: _Courses, findings: Findings) -> None:
    paired = block
    if len(block) % 2:
        rests = [[run for run in block if run is not odd] for odd in block[::-1]]
        paired = min(rests, key=lambda rest: len(courses.mismatches(rest)))
        odd = next(run for run in block if run not in paired)
        hint = f' at setting "{odd.setting}"' if odd.setting else ""
        findings.problem("no_reciprocal_run", odd.place, run=odd.run, hint=hint)
    for first, second in courses.mismatches(paired):
        findings.problem(
            "not_reciprocal",
            second.place,
            at="heading_deg",
            runs=[first.run, second.run],
            headings_deg=[first.heading or 0.0, second.heading or 0.0],
            off_deg=courses.off_reciprocal(first, second),
            most_deg=courses.tolerance,
        )


def _partners_of_excluded(runs: Sequence[Run]) -> dict[str, Run]:
    """The runs next to an excluded one, each with that run; its own double run's first."""
    partners: dict[str, Run] = {}
    for choice in range(3):
        for index, run in enumerate(runs):
            other = (index ^ 1, index - 1, index + 1)[choice]
            if run.exclude and 0 <= other < len(runs) and not runs[other].exclude:
                partners.setdefault(runs[other].place, run)
    return partners


def double_run_means(values: Array) -> Array:
    """Each double run's mean, for both its runs, which are on the last axis."""
    return np.repeat((values[..., ::2] + values[..., 1::2]) / 2, 2, axis=-1)


def power_levels(power: Array) -> list[int]:
    """For each double run, the number of its level of power, in order of appearance."""
    levels: list[float] = []
    numbers = []
    for mean in power.reshape(-1, 2).mean(axis=1):
        near = [n for n, level in enumerate(levels) if abs(mean / level - 1) < _SAME_POWER]
        numbers.append(near[0] if near else len(levels))
        levels += [] if near else [mean]
    return numbers


def lay_out(
    runs: Sequence[Run], every_run: Sequence[Run], power: Array, findings: Findings
) -> Layout:
    """The layout of runs that `pair_runs` has accepted."""
    labels = [run.setting or "" for run in runs]
    if not labels[0]:
        labels = [str(level + 1) for level in power_levels(power) for _ in range(2)]
        findings.add("settings_by_power", within_percent=_SAME_POWER)
    if runs[0].heading is None:
        first = np.ones(len(runs) // 2)
    else:
        ahead = np.cos(as_array([run.heading for run in runs[::2]]) - runs[0].heading)
        first = np.where(ahead >= 0, 1.0, -1.0)
    direction = np.stack([first, -first], axis=-1).ravel()
    # A left-out run between two double runs breaks the equal spacing that mean of means needs.
    order = {run.place: index for index, run in enumerate(sorted(every_run, key=_when))}
    breaks = [
        index
        for index in range(2, len(runs), 2)
        if labels[index] != labels[index - 1]
        or direction[index] == direction[index - 1]
        or abs(order[runs[index].place] - order[runs[index - 1].place]) > 1
    ]
    edges = [0, *breaks, len(runs)]
    settings = tuple(dict.fromkeys(labels))
    members = as_array([[label == setting for label in labels] for setting in settings])
    return Layout(direction, settings, members, tuple(map(range, edges, edges[1:])))


def _when(run: Run) -> float:
    return run.start.timestamp() if run.start else np.inf


def warn_of_broken_series(runs: Sequence[Run], layout: Layout, findings: Findings) -> None:
    """Say where mean of means had to take a setting in parts."""
    for setting, members in zip(layout.settings, layout.members, strict=True):
        parts = [labels_of(runs, list(part)) for part in layout.series if members[part.start]]
        if len(parts) > 1:
            text = "; ".join(map(named_runs, parts))
            findings.add("series_in_parts", setting=setting, parts=parts, text=text)

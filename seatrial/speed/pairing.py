"""Sorting the runs into double runs and settings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from seatrial.corrections.runs import seems_spoiled
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.runs import SAME_POWER, Run, labels_of
from seatrial.model.trial import Trial
from seatrial.model.units import HOUR, show
from seatrial.model.wording import named_runs
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, fold
from seatrial.physics.current import mean_of_means_weights

# The two runs of a double run may be this many times the usual time apart, or an hour.
_MOST_GAP = 2.5


def _is_split(runs: Sequence[Run], tolerance: float, first: Run, second: Run) -> bool:
    """Only spoiled attempts at the second run may lie between the two."""
    places = [run.place for run in runs]
    between = runs[places.index(first.place) + 1 : places.index(second.place)]
    if first.heading is None or any(run.heading is None for run in between):
        return len(between) > 1
    return any(fold((run.heading or 0) - first.heading) <= tolerance for run in between)


def _too_far_apart(trial: Trial, runs: Sequence[Run], findings: Findings) -> list[tuple[Run, str]]:
    """Pairs that a long time parts, as when the rows between them were deleted."""
    times = [start.timestamp() for run in trial.runs if (start := run.start)]
    gaps = [abs(later - time) for time, later in pairwise(times)]
    if len(gaps) < 3 or not all(run.start for run in runs):
        return []
    usual, most = median(gaps), trial.spec.limits.bounds("double_run_gap")[1]
    late = []
    for first, second in zip(runs[::2], runs[1::2], strict=True):
        if (gap := _when(second) - _when(first)) > (most or max(_MOST_GAP * usual, HOUR)):
            findings.add(
                "double_run_split", runs=[first.run, second.run], gap_min=gap, usual_min=usual
            )
            late += [
                (run, "too long from the other run of its double run") for run in (first, second)
            ]
    return late


@dataclass(frozen=True, eq=False)
class Layout:
    """How the runs in use hang together. They are in order, and 0-1, 2-3, ... are double runs."""

    # +1 on the first run's heading and -1 on the reciprocal.
    direction: Array
    settings: tuple[str, ...]
    # (setting, run): 1 where the run belongs to the setting.
    members: Array
    series: tuple[range, ...]
    # The runs in which a switched device is on.
    device_on: Mask

    @cached_property
    def plain_weights(self) -> Array:
        """(setting, run): the weights of each setting's arithmetic mean."""
        return as_array(self.members / self.members.sum(axis=1, keepdims=True))

    @cached_property
    def settings_on(self) -> Mask:
        return np.asarray(self.members @ self.device_on > 0)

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
    if any(unlabelled) != all(unlabelled) or not _has_states(trial, active, require):
        return active, left_out
    if not left_out and _has_mixed_double_runs(active, courses, findings):
        return active, left_out
    partners, used = _partners_of_excluded(runs), list[Run]()
    courses = courses._replace(split=partial(_is_split, runs, tolerance))
    for _, group in groupby(active, key=lambda run: (run.setting, run.device)):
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
    if not findings.problems:
        late = _too_far_apart(trial, used, findings)
        left_out += late
        used = [run for run in used if all(run is not other for other, _ in late)]
    if active and not used:
        findings.problem("no_double_run", trial.run_file)
    return used, sorted(left_out, key=lambda item: runs.index(item[0]))


class _Courses(NamedTuple):
    """Each run's heading by its place, and how far from reciprocal a double run may be."""

    heading: dict[str, float]
    tolerance: float
    # Whether two runs are halves of different double runs.
    split: Callable[[Run, Run], bool] = lambda first, second: False

    def off_reciprocal(self, first: Run, second: Run) -> float:
        return abs((self.heading[first.place] - self.heading[second.place]) % math.tau - math.pi)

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


def _has_mixed_double_runs(runs: Sequence[Run], courses: _Courses, findings: Findings) -> bool:
    """Where the rows are whole double runs but for a device's state, the state is at fault."""
    pairs = list(zip(runs[::2], runs[1::2], strict=False))
    if len(runs) % 2 or courses.mismatches(runs) or any(a.setting != b.setting for a, b in pairs):
        return False
    mixed = [pair for pair in pairs if {run.device for run in pair} == {"on", "off"}]
    for first, second in mixed:
        findings.problem(
            "device_state_changes",
            second.place,
            at="device",
            run=first.run,
            other=second.run,
            first=first.device,
            second=second.device,
        )
    return bool(mixed)


def _to_drop(
    block: Sequence[Run], spare: Sequence[Run], courses: _Courses
) -> tuple[Run, ...] | None:
    """The fewest spare runs without which the block is whole double runs; None if it never is."""
    for count in range(7):
        for dropped in combinations(spare, count):
            kept = [run for run in block if run not in dropped]
            if (
                len(kept) % 2 == 0
                and not courses.mismatches(kept)
                and not any(map(courses.split, kept[::2], kept[1::2]))
            ):
                return dropped
    return None


def _report_unpaired(block: list[Run], courses: _Courses, findings: Findings) -> None:
    paired = block
    if len(block) % 2:
        faults = [
            len(courses.mismatches([run for run in block if run is not odd])) for odd in block
        ]
        odd = [run for run, count in zip(block, faults, strict=True) if count == min(faults)]
        usual = np.median([run.duration or 0 for run in block])
        signs = {run.place: _sign_of_trouble(run, float(usual)) for run in odd}
        odd = [run for run in odd if signs[run.place]] or [run for run in odd if run.remarks] or odd
        paired = [run for run in block if run is not odd[-1]]
        hint = f' at power setting "{odd[0].setting}"' if odd[0].setting else ""
        hint += f" with the device {odd[0].device}" if odd[0].device else ""
        if len(odd) == 1:
            findings.problem(
                "no_reciprocal_run",
                odd[0].place,
                run=odd[0].run,
                text=signs[odd[0].place],
                hint=hint,
            )
        else:
            findings.problem("one_run_too_many", odd[0].place, runs=labels_of(odd), hint=hint)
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


def _sign_of_trouble(run: Run, usual_duration: float) -> str:
    if run.duration and run.duration < 0.8 * usual_duration:
        return f", which is only {show(run.duration, 'min', 2)} long,"
    return f', with the remark "{(run.remarks or "")[:60]}",' if seems_spoiled(run) else ""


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
    return ((values[..., ::2] + values[..., 1::2]) / 2).repeat(2, axis=-1)


def power_levels(power: Array) -> list[int]:
    """For each double run, the number of its level of power, in order of appearance."""
    levels: list[float] = []
    numbers = []
    for mean in ((power[::2] + power[1::2]) / 2).tolist():
        near = [n for n, level in enumerate(levels) if abs(mean / level - 1) < SAME_POWER]
        numbers.append(near[0] if near else len(levels))
        levels += [] if near else [mean]
    return numbers


def setting_levels(layout: Layout, power: Array, among: Mask | bool = True) -> Array:
    """(level, setting): the weights of the settings that are at one power, in order of power."""
    of_settings = layout.plain_weights @ power
    number = power_levels(of_settings.repeat(2))
    members = (np.arange(max(number) + 1)[:, None] == number) * layout.members.sum(axis=1) * among
    members = members[members.any(axis=1)]
    weights = members / members.sum(axis=1, keepdims=True)
    return as_array(weights[np.argsort(weights @ of_settings)])


def lay_out(
    runs: Sequence[Run], every_run: Sequence[Run], power: Array, findings: Findings
) -> Layout:
    """The layout of runs that `pair_runs` has accepted."""
    labels = [run.setting or "" for run in runs]
    if not labels[0]:
        labels = [str(level + 1) for level in power_levels(power) for _ in range(2)]
        findings.add("settings_by_power", within_percent=SAME_POWER)
    on = np.array([run.device == "on" for run in runs])
    # What is on in every run is not switched.
    on &= not on.all()
    if on.any():
        labels = [
            f"{label.removesuffix(f' {run.device}')} {run.device}"
            for label, run in zip(labels, runs, strict=True)
        ]
    if runs[0].heading is None:
        first = np.ones(len(runs) // 2)
    else:
        ahead = np.cos(as_array([run.heading for run in runs[::2]]) - runs[0].heading)
        first = np.where(ahead >= 0, 1.0, -1.0)
    direction = (first[:, None] * [1, -1]).ravel()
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
    return Layout(direction, settings, members, tuple(map(range, edges, edges[1:])), on)


def _when(run: Run) -> float:
    return start.timestamp() if (start := run.start) else np.inf


def warn_of_broken_series(runs: Sequence[Run], layout: Layout, findings: Findings) -> None:
    """Say where mean of means had to take a setting in parts."""
    for setting, members in zip(layout.settings, layout.members, strict=True):
        parts = [labels_of(runs, list(part)) for part in layout.series if members[part.start]]
        if len(parts) > 1:
            text = "; ".join(map(named_runs, parts))
            findings.add("series_in_parts", setting=setting, parts=parts, text=text)


def _has_states(trial: Trial, active: Sequence[Run], require: Require) -> bool:
    """Whether each run says in which state a switched device was, if there is one."""
    states = {run.device for run in active}
    if trial.spec.device is None and not states >= {"on", "off"}:
        return True
    Require(trial, require.findings, "a switched device").complete(
        active, [not run.device for run in active], "device", ": on or off"
    )
    if None not in states and len(states) == 1:
        require.findings.problem(
            "device_in_one_state", trial.run_file, at="device", state=states.pop()
        )
    return states == {"on", "off"}

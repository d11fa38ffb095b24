"""Sorting the runs into double runs and settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, groupby

import numpy as np

from seatrial.model.needs import Needs
from seatrial.model.problems import named_runs
from seatrial.model.runs import Run
from seatrial.model.units import show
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

    @property
    def plain_weights(self) -> Array:
        """(setting, run): the weights of each setting's arithmetic mean."""
        return as_array(self.members / self.members.sum(axis=1, keepdims=True))

    @property
    def binomial_weights(self) -> Array:
        """(setting, run): mean of means in each series, and series weighted by their runs."""
        within = np.concatenate([mean_of_means_weights(len(s)) * len(s) for s in self.series])
        return as_array(self.plain_weights * within)

    @property
    def setting_of_run(self) -> list[str]:
        return [self.settings[index] for index in self.members.argmax(axis=0)]


def pair_runs(needs: Needs, runs: Sequence[Run]) -> tuple[list[Run], list[tuple[Run, str]]]:
    """The runs in use, double run by double run, and those left out with the reason."""
    active = [run for run in runs if not run.exclude]
    if any(run.setting for run in active):
        needs.complete(active, [not run.setting for run in active], "setting", "pairing the runs")
    has_headings = any(run.heading is not None for run in active)
    if has_headings:
        needs.column(active, "heading", "pairing the runs")
    elif active:
        needs.findings.assume(
            "The runs have no headings: they are taken to alternate in direction."
        )
    left_out = [(run, run.exclude) for run in runs if run.exclude]
    if any(bool(run.setting) != bool(active[0].setting) for run in active):
        return active, left_out
    # Without headings, rows alternate. One row too many means that an excluded run was repeated.
    in_turn = active if len(runs) % 2 else runs
    course = {
        run.place: as_array(run.heading) if has_headings else as_array(np.pi * index)
        for index, run in enumerate(runs if has_headings else in_turn)
    }
    if left_out and not has_headings:
        needs.findings.warn(
            "With no headings, the runs' directions are inferred: the excluded run is taken "
            + (
                "to have been repeated in its own direction."
                if len(runs) % 2
                else "not to have been repeated."
            )
        )
    tolerance = needs.spec.limits.most("reciprocal_heading") + 1e-9

    def off_reciprocal(first: Run, second: Run) -> float:
        return float(np.pi - fold(course[first.place] - course[second.place]))

    def mismatches(block: Sequence[Run]) -> list[tuple[Run, Run]]:
        pairs = zip(block[::2], block[1::2], strict=False)
        return [pair for pair in pairs if off_reciprocal(*pair) > tolerance]

    partners = _partners_of_excluded(runs)
    used: list[Run] = []
    for _, group in groupby(active, key=lambda run: run.setting):
        block = list(group)
        spare = [run for place in partners for run in block if run.place == place]
        choices = (drop for count in range(4) for drop in combinations(spare, count))
        for drop in choices:
            kept = [run for run in block if run not in drop]
            if len(kept) % 2 == 0 and not mismatches(kept):
                for run in drop:
                    reason = f"its partner, run {partners[run.place].run}, is excluded"
                    needs.findings.warn(f"Run {run.run} is left out too: {reason}.")
                    left_out.append((run, reason))
                block = kept
                break
        else:
            paired = block
            if len(block) % 2:
                rests = [[run for run in block if run is not odd] for odd in block[::-1]]
                paired = min(rests, key=lambda rest: len(mismatches(rest)))
                odd = next(run for run in block if run not in paired)
                at = f' at setting "{odd.setting}"' if odd.setting else ""
                cause = (
                    f"run {odd.run} is an odd run out, with no reciprocal run{at}; "
                    "add that, or give a reason to leave this one out in a column exclude"
                )
                needs.findings.problem(odd.place, cause)
            for first, second in mismatches(paired):
                cause = (
                    f"runs {first.run} and {second.run} are not reciprocal: "
                    f"{show(first.heading or 0, 'deg')} and {show(second.heading or 0, 'deg')} "
                    f"are {show(off_reciprocal(first, second), 'deg', 3)} off, and "
                    f"[limits] reciprocal_heading_deg allows {show(tolerance, 'deg', 3)}"
                )
                needs.findings.problem(second.place, cause, "heading_deg", at="heading_deg")
        used += block
    if active and not used:
        needs.findings.problem(needs.trial.run_file, "no whole double run is left")
    return used, sorted(left_out, key=lambda item: runs.index(item[0]))


def _partners_of_excluded(runs: Sequence[Run]) -> dict[str, Run]:
    """The runs next to an excluded one, each with that run; its own double run's first."""
    partners: dict[str, Run] = {}
    for choice in range(3):
        for index, run in enumerate(runs):
            other = (index ^ 1, index - 1, index + 1)[choice]
            if run.exclude and 0 <= other < len(runs) and not runs[other].exclude:
                partners.setdefault(runs[other].place, run)
    return partners


def power_levels(power: Array) -> list[int]:
    """For each double run, the number of its level of power, in order of appearance."""
    levels: list[float] = []
    numbers = []
    for mean in power.reshape(-1, 2).mean(axis=1):
        near = [n for n, level in enumerate(levels) if abs(mean / level - 1) < _SAME_POWER]
        numbers.append(near[0] if near else len(levels))
        levels += [] if near else [mean]
    return numbers


def lay_out(needs: Needs, runs: Sequence[Run], power: Array) -> Layout:
    """The layout of runs that `pair_runs` has accepted."""
    labels = [run.setting or "" for run in runs]
    if not labels[0]:
        labels = [str(level + 1) for level in power_levels(power) for _ in range(2)]
        needs.findings.assume(
            f"The runs have no setting: double runs within {_SAME_POWER:.0%} in power are taken "
            "as one."
        )
    if runs[0].heading is None:
        first = np.ones(len(runs) // 2)
    else:
        ahead = np.cos(as_array([run.heading for run in runs[::2]]) - runs[0].heading)
        first = np.where(ahead >= 0, 1.0, -1.0)
    direction = np.stack([first, -first], axis=-1).ravel()
    # A left-out run between two double runs breaks the equal spacing that mean of means needs.
    order = {run.place: index for index, run in enumerate(sorted(needs.trial.runs, key=_when))}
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


def warn_of_broken_series(needs: Needs, runs: Sequence[Run], layout: Layout) -> None:
    """Say where mean of means had to take a setting in parts."""
    for setting, members in zip(layout.settings, layout.members, strict=True):
        parts = [part for part in layout.series if members[part.start]]
        if len(parts) > 1:
            shown = "; ".join(named_runs([runs[index].run for index in part]) for part in parts)
            needs.findings.warn(
                f'The runs at setting "{setting}" are not one alternating series. Mean of means '
                f"is taken in parts ({shown}) and averaged, which cancels less of the current."
            )

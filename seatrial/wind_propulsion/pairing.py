"""Which off runs each on run is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.runs import Run
from seatrial.model.spec import Spec
from seatrial.model.units import HOUR
from seatrial.numerics import Index, Mask
from seatrial.physics.base import Array, as_array, fold

# An off run on the far side belongs to another series if it is this much further away in time,
# and more than an hour away: the current no longer changes steadily over such a span.
_MOST_IMBALANCE = 3.5


@dataclass(frozen=True, eq=False)
class Comparisons:
    """One comparison for each on run."""

    on: Index
    # (comparison, run): the weights that interpolate the off runs to the on run's time.
    off_weights: Array

    @property
    def used(self) -> Index:
        """The off runs that take part in a comparison."""
        return np.flatnonzero(self.off_weights.any(axis=0))

    def off(self, values: Array) -> Array:
        """A value of each run, shaped (batch, run), as the off runs give it for each comparison."""
        # A run with no value must spoil only the comparisons that it is in.
        unknown = ~np.isfinite(values)
        mean = np.where(unknown, 0, values) @ self.off_weights.T
        return np.where(unknown @ (self.off_weights.T > 0), np.nan, mean)

    @property
    def one_sided(self) -> Mask:
        return np.asarray(np.count_nonzero(self.off_weights, axis=1) == 1)

    def gaps(self, time: Array) -> Array:
        """The time from each on run to the nearest of its off runs."""
        apart = np.abs(time - time[self.on, None])
        return as_array(np.where(self.off_weights > 0, apart, np.inf).min(axis=1))

    def off_runs(self, comparison: int) -> Index:
        return np.flatnonzero(self.off_weights[comparison])


def pair_on_and_off(
    spec: Spec, runs: Sequence[Run], time: Array, excluded: Sequence[Run], findings: Findings
) -> Comparisons:
    """The comparisons. An on run has none if its off run is among the `excluded`."""
    heading = as_array([run.heading for run in runs])
    is_off = np.array([run.propulsor == "off" for run in runs], dtype=bool)
    tolerance = spec.limits.most("same_heading") + 1e-9
    if np.isnan(time).any():
        time = np.arange(len(runs), dtype=float)
    on, weights = [], []
    for index, run in enumerate(runs):
        if run.propulsor != "on" or np.isnan(heading).any():
            continue
        turn = fold(heading - heading[index])
        near = np.flatnonzero(is_off & (turn <= tolerance))
        if not len(near):
            # Up to twice the limit the comparison is made, and the limit shows as broken.
            near = np.flatnonzero(is_off & (turn <= 2 * tolerance))
        if len(near):
            on.append(index)
            weights.append(_interpolation(time, index, near))
            continue
        lost = [
            other
            for other in excluded
            if other.propulsor == "off"
            and fold(as_array(other.heading) - heading[index]) <= tolerance
        ]
        if lost:
            findings.add("off_run_excluded", run=run.run, off_run=lost[0].run)
        elif all(other.propulsor for other in runs):
            findings.problem(
                "no_off_run",
                run.place,
                run=run.run,
                within_deg=2 * tolerance,
                heading_deg=heading[index],
            )
    matrix = as_array(weights).reshape(len(on), len(runs))
    return Comparisons(np.array(on, dtype=np.intp), matrix)


def _interpolation(time: Array, on: int, off: Index) -> Array:
    sides = [*off[off < on][-1:], *off[off > on][:1]]
    gaps = np.abs(time[sides] - time[on])
    weights = np.zeros(len(time))
    if gaps.max() > max(_MOST_IMBALANCE * gaps.min(), HOUR):
        weights[sides[gaps.argmin()]] = 1
    else:
        weights[sides] = gaps[::-1] / gaps.sum()
    return weights

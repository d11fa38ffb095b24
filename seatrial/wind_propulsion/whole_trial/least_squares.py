"""Linear least squares with a prior for every unknown, whose width is learnt from the data.

Each unknown is counted in its own standard deviations, and a reading's random error is one of the
unknowns. So the readings are met exactly, by the smallest sum of squares of all the unknowns.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.numerics import Index, Mask
from seatrial.physics.base import Array, as_array

# A clean trial of twenty runs has one error of so many standard deviations in about 300 trials.
_OUTLIER = 4.2
_NO_WEIGHT = 300.0
# A prior's own width counts for this many observations of that width.
_TRUST = 3.0
# However well the readings agree, a width that was a guess keeps this share of it.
_NARROWEST = 0.5
_ROUNDS, _SETTLED = 12, 0.01


class Columns(NamedTuple):
    """For each unknown: the group that shares its width, and what the data may do to it."""

    group: Index
    may_stand_out: Mask
    may_narrow: Mask


@dataclass(frozen=True, eq=False)
class Posterior:
    """`design` holds what one standard deviation of each unknown, as widened, does to the data."""

    design: Array
    # The inverse of the data's covariance, times the design.
    gain: Array
    data: Array
    widths: Array
    outliers: Mask

    @classmethod
    def of(cls, design: Array, data: Array, widths: Array, outliers: Mask) -> "Posterior":
        widths = np.where(outliers, _NO_WEIGHT, widths)
        design = design * widths
        return cls(
            design, as_array(np.linalg.solve(design @ design.T, design)), data, widths, outliers
        )

    @property
    def pulls(self) -> Array:
        """The unknowns in their widened standard deviations."""
        return as_array(self.data @ self.gain)

    @property
    def unknowns(self) -> Array:
        return self.pulls * self.widths

    @property
    def learnt(self) -> Array:
        """The share of each unknown's variance that the data take away."""
        return as_array(np.einsum("ij,ij->j", self.design, self.gain))

    @property
    def surprise(self) -> Array:
        """Each unknown over the scatter that its estimate should have."""
        return np.abs(self.pulls) / np.sqrt(np.maximum(self.learnt, 1e-6))

    def errors(self, rows: Array) -> Array:
        """What each unknown adds to the error of the estimates `rows @ unknowns`, independently."""
        rows = rows * self.widths
        return as_array(rows - (rows @ self.gain.T) @ self.design)


def solve_again(design: Array, data: Array, columns: Columns, last: Posterior) -> Posterior:
    """With the outliers of the `last` solution."""
    start = _width_of_groups(last.widths, columns.group, last.outliers)
    return _with_learnt_widths(design, data, columns, last.outliers, start)


def solve(
    design: Array, data: Array, columns: Columns, most_outliers: int, last: Posterior | None
) -> Posterior:
    """The worst error is an outlier if the fit without it, however widened, still rejects it.

    The search for the widths goes on from those of the `last` solution.
    """
    outliers, ones = np.zeros(design.shape[1], dtype=bool), np.ones(design.shape[1])
    start = _width_of_groups(last.widths, columns.group, last.outliers) if last else ones
    for _ in range(most_outliers):
        surprise = Posterior.of(design, data, ones, outliers).surprise
        surprise = np.where(columns.may_stand_out & ~outliers, surprise, 0)
        if surprise[worst := int(np.argmax(surprise))] < _OUTLIER:
            break
        outliers = outliers | (np.arange(len(ones)) == worst)
    while outliers.any():
        widths = _with_learnt_widths(design, data, columns, outliers, start).widths
        widths = np.where(outliers, _width_of_groups(widths, columns.group, outliers), widths)
        suspects = np.flatnonzero(outliers)
        others = [outliers & (np.arange(len(ones)) != each) for each in suspects]
        surprise = as_array(
            [
                Posterior.of(design, data, widths, rest).surprise[each]
                for each, rest in zip(suspects, others, strict=True)
            ]
        )
        if surprise.min() >= _OUTLIER:
            break
        outliers = others[int(np.argmin(surprise))]
    return _with_learnt_widths(design, data, columns, outliers, start)


def _width_of_groups(widths: Array, group: Index, outliers: Mask) -> Array:
    widest = np.full(group.max() + 1, _NARROWEST)
    np.maximum.at(widest, group[~outliers], widths[~outliers])
    return widest[group]


def _with_learnt_widths(
    design: Array, data: Array, columns: Columns, outliers: Mask, widths: Array
) -> Posterior:
    """Each group's width from its own scatter, by MacKay's rule."""
    group, least = columns.group, np.where(columns.may_narrow, _NARROWEST, 1.0)
    for _ in range(_ROUNDS):
        found = Posterior.of(design, data, widths, outliers)
        squares, count = (
            np.bincount(group, each * ~outliers) for each in (found.unknowns**2, found.learnt)
        )
        before, widths = (
            widths,
            np.maximum(np.sqrt((squares + _TRUST) / (count + _TRUST))[group], least),
        )
        if np.abs(widths / before - 1).max() < _SETTLED:
            break
    return found

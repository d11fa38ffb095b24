"""Solvers that work on a whole batch of problems at once.

SciPy's solve one problem a call, and an uncertainty analysis has thousands.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = Index | slice

_CHEBYSHEV_NODES = np.cos(np.pi * (np.arange(6) + 0.5) / 6)
_CHEBYSHEV_FIT = np.linalg.inv(np.polynomial.polynomial.polyvander(_CHEBYSHEV_NODES, 5))
_REACH = 0.2


def least_squares(
    model: Callable[[Array, Rows], tuple[Array, Array]],
    start: Array,
    tolerance: float = 1e-7,
    most_steps: int = 60,
    hopeless: Callable[[Array], Mask] | None = None,
) -> tuple[Array, Mask]:
    """Minimise each row's sum of squares by Gauss-Newton steps, shortened where they overshoot.

    `model(unknowns, rows)` gives the residuals (row, point) and their derivatives
    (row, unknown, point) for those rows of the batch. The unknowns should be of order one.
    Rows that become `hopeless` are given up. Returns the unknowns, and which rows converged.
    """
    found, converged = np.empty_like(start), np.zeros(len(start), dtype=bool)
    # These hold only the rows that go on.
    rows: Rows = slice(None)
    best, step, cost = start, np.zeros(start.shape), np.full(len(start), np.inf)
    with np.errstate(all="ignore"):
        for number in range(most_steps, 0, -1):
            attempt = best + step
            residual, slopes = model(attempt, rows)
            new_cost, full = np.vecdot(residual, residual), _gauss_newton(residual, slopes)
            if np.count_nonzero(better := new_cost <= cost) == len(cost):
                best, cost, step = attempt, new_cost, full
            else:
                best, cost = np.where(better[:, None], attempt, best), np.fmin(new_cost, cost)
                step = np.where(better[:, None], full, step / 4)
            size = np.maximum.reduce(np.abs(step), axis=1)
            going = size >= tolerance
            if hopeless is not None:
                going &= ~hopeless(best)
            if 0 < (left := np.count_nonzero(going)) == len(going) and number > 1:
                continue
            converged[rows] = settled = (size < tolerance) & (cost < np.inf)
            if np.count_nonzero(settled) == len(start):
                return best + step, settled
            found[rows] = np.where(settled[:, None], best + step, best)
            if not left:
                break
            rows, best, step, cost = (
                each[going] for each in (np.arange(len(start))[rows], best, step, cost)
            )
    return found, converged


def _gauss_newton(residual: Array, slopes: Array) -> Array:
    normal = slopes @ slopes.mT.copy() + _ridge(slopes.shape[1])
    return -_solve(normal, slopes @ residual[..., None])[..., 0]


@cache
def _ridge(size: int) -> Array:
    return 1e-13 * np.eye(size)


def _solve(matrix: Array, right: Array) -> Array:
    try:
        return np.asarray(np.linalg.solve(matrix, right), dtype=np.float64)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.pinv(np.nan_to_num(matrix)) @ right, dtype=np.float64)


def solve_rising(
    function: Callable[[Array], Array], low: Array, high: Array, tolerance: float = 1e-11
) -> Array:
    """Where a rising `function` is zero between `low` and `high`; NaN where it is not."""
    at_low, at_high = function(low), function(high)
    bracketed = (at_low <= 0) & (at_high >= 0)
    root = np.full_like(at_low, np.inf)
    last_side = np.zeros_like(at_low)
    # Regula falsi, with the Illinois rule against one end sticking.
    for _ in range(40):
        span = at_high - at_low
        previous = root
        root = low - at_low * (high - low) / np.where(bracketed & (span > 0), span, np.inf)
        if not np.any(np.abs(root - previous) > tolerance * np.abs(high)):
            break
        value = function(root)
        side = np.where(value > 0, 1.0, -1.0)
        damping = np.where(side == last_side, 0.5, 1.0)
        low, at_low = np.where(side > 0, low, root), np.where(side > 0, at_low * damping, value)
        high, at_high = np.where(side > 0, root, high), np.where(side > 0, value, at_high * damping)
        last_side = side
    return np.where(bracketed, root, np.nan)


class AcrossBatch:
    """A costly, smooth function of a positive value (batch, column) that varies little.

    A small batch is evaluated outright. For a large one, each column is evaluated once at
    Chebyshev nodes round its typical value, and interpolated from then on.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        self._fit: tuple[Array, Array] | None = None

    def __call__(self, value: Array) -> Array:
        if len(value) <= len(_CHEBYSHEV_NODES):
            return self._function(value)
        if self._fit is None:
            sound = value[np.isfinite(value).all(axis=1)][:99]
            if not len(sound):
                return np.full_like(value, np.nan)
            middle = np.median(sound, axis=0)
            self._fit = (
                middle,
                _CHEBYSHEV_FIT @ self._function(middle * (1 + _REACH * _CHEBYSHEV_NODES[:, None])),
            )
        middle, coefficients = self._fit
        position = (value / middle - 1) / _REACH
        result = np.zeros_like(value)
        for coefficient in coefficients[::-1]:
            result = result * position + coefficient
        wild = np.flatnonzero((np.abs(position) > 1).any(axis=1))
        for first in range(0, len(wild), 16):
            rows = wild[first : first + 16]
            result[rows] = self._function(value[rows])
        return result


def row_mean(values: Array) -> Array:
    """The mean along the last axis, which it keeps. For a few values it is quicker than `mean`."""
    mean: Array = np.add.reduce(values, axis=-1, keepdims=True) / values.shape[-1]
    return mean


def first_known(*candidates: Array) -> Array:
    """In each place, the first value that is not NaN."""
    known = candidates[0]
    for candidate in candidates[1:]:
        known = np.where(np.isnan(known), candidate, known)
    return known


# On a trial's few runs, counting takes a third of the time of `any` and `all`.
def some(mask: Any) -> bool:
    return bool(np.count_nonzero(mask))


def any_known(values: Array) -> bool:
    return some(~np.isnan(values))


def any_unknown(values: Array | float) -> bool:
    return some(np.isnan(values))


def wandering(time: Array, memory: float) -> Array:
    """(time, draw): a process of size 1 that forgets exponentially, from independent draws."""
    kept = np.tril(np.exp(-np.abs(time[:, None] - time) / memory))
    new = np.sqrt(1 - np.exp(-2 * np.abs(np.diff(time, prepend=-np.inf)) / memory))
    return np.asarray(kept * new, dtype=np.float64)

"""The iterative method: the current and the power curve, fitted together."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from seatrial.numerics import Mask, Rows, least_squares, row_mean
from seatrial.physics.base import Array, as_array
from seatrial.physics.current import tidal_terms

EXPONENT_RANGE = (2.0, 6.0)
DEFAULT_EXPONENT = 3.0
# A fit that magnifies errors of speed over ground more than this is not determined.
MOST_MAGNIFICATION = 3.0


class Fit(NamedTuple):
    """A fit for each trial of the batch, and what a next one can start from."""

    unknowns: Array
    free_unknowns: Array | None
    exponent_free: Mask
    converged: Mask
    speed_scale: Array
    power_scale: Array

    @property
    def exponent(self) -> Array:
        return self.unknowns[:, -1]

    def coefficients(self) -> tuple[Array, Array]:
        """a and b of P = a + b V^q."""
        level, rise = self.unknowns[:, 0], self.unknowns[:, 1] / self.exponent
        scale = self.power_scale[:, 0]
        return scale * (level - rise), scale * rise / self.speed_scale[:, 0] ** self.exponent

    def power_at(self, speed: Array) -> Array:
        a, b = self.coefficients()
        return as_array(a[:, None] + b[:, None] * speed ** self.exponent[:, None])

    def speed_at(self, power: Array) -> Array:
        a, b = self.coefficients()
        with np.errstate(invalid="ignore"):
            return as_array(((power - a[:, None]) / b[:, None]) ** (1 / self.exponent[:, None]))


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """Least squares of P = a + b V^q, where V = V_G less any sum of the rows of `currents`.

    The curve is held as a level, a slope and q, and the rows are orthogonal: in
    those terms the problem is nearly linear, while a, b and q trade off badly.
    """

    currents: Array
    fallback_exponent: float
    exponent_free: bool
    # So many last rows are no current, but what a switched device adds to the speed.
    switched: int = 0

    def fit(
        self,
        sog: Array,
        power: Array,
        previous: Fit | None = None,
        settled: bool = False,
        tolerance: float = 1e-7,
    ) -> Fit:
        """Fit each trial. `settled` keeps an exponent fixed that `previous` had to fix."""
        speed_scale, power_scale = previous[-2:] if previous else (row_mean(sog), row_mean(power))
        data = sog / speed_scale, power / power_scale, tolerance
        if previous is None:
            # Where the exponent is free, this is only the way to a start.
            first = *data[:2], 1.0 if self.exponent_free else tolerance
            fixed, converged = self._solve(*first, self._start(*data[:2]), slice(None), free=False)
            if not self.exponent_free:
                return Fit(fixed, None, converged & False, converged, speed_scale, power_scale)
            previous = Fit(fixed, fixed, converged, converged, speed_scale, power_scale)
        unknowns, free_unknowns = previous.unknowns, previous.free_unknowns
        free = previous.exponent_free
        if free_unknowns is not None:
            rows = np.flatnonzero(free) if settled and not free.all() else slice(None)
            found, converged = self._solve(*data, free_unknowns[rows], rows, free=True)
            exponent, (least, most) = found[:, -1], EXPONENT_RANGE
            inside = converged & (exponent >= least) & (exponent <= most)
            free, free_unknowns = (
                _with_rows(free, rows, inside),
                _with_rows(free_unknowns, rows, found),
            )
            unknowns = np.where(free[:, None], free_unknowns, unknowns)
        converged = free
        if np.count_nonzero(free) < len(free):
            converged, unknowns, rows = free.copy(), unknowns.copy(), np.flatnonzero(~free)
            unknowns[rows, -1] = self.fallback_exponent
            unknowns[rows], converged[rows] = self._solve(*data, unknowns[rows], rows, free=False)
        rising = unknowns[:, 1] > 0
        return Fit(unknowns, free_unknowns, free, converged & rising, speed_scale, power_scale)

    def speed(self, sog: Array, fit: Fit) -> Array:
        """The speed through water."""
        count = len(self.currents) - self.switched
        return as_array(
            sog - fit.speed_scale * (fit.unknowns[:, 2 : 2 + count] @ self.currents[:count])
        )

    def speed_on_curve(self, power: Array, fit: Fit) -> Array:
        """The speed that the fit gives each run for its power."""
        first = len(self.currents) - self.switched
        gain = fit.speed_scale * (fit.unknowns[:, 2 + first : -1] @ self.currents[first:])
        return as_array(fit.speed_at(power) + gain)

    def _start(self, sog: Array, power: Array) -> Array:
        start = np.zeros((len(sog), len(self.currents) + 3))
        start[:, 0], start[:, 1], start[:, -1] = 1.0, 3.5, self.fallback_exponent
        # The current that best explains the speeds over ground, were the curve a plain power.
        with np.errstate(invalid="ignore"):
            start[:, 2:-1] = (sog - power ** (1 / 3.5)) @ self.currents.T / sog.shape[1]
        return start

    def _solve(
        self, sog: Array, power: Array, tolerance: float, start: Array, batch: Rows, free: bool
    ) -> tuple[Array, Mask]:
        sog, power = sog[batch], power[batch]

        def model(unknowns: Array, rows: Rows) -> tuple[Array, Array]:
            exponent = unknowns[:, -1:] if free else self.fallback_exponent
            return self._residuals(unknowns, exponent, sog[rows], power[rows], free)

        if free:
            return least_squares(
                model, start, 30 * tolerance, hopeless=lambda u: (u[:, -1] < 0.5) | (u[:, -1] > 9)
            )
        found, converged = least_squares(model, start[:, :-1], tolerance)
        return np.concatenate([found, start[:, -1:]], axis=1), converged

    def _residuals(
        self, unknowns: Array, exponent: Array | float, sog: Array, power: Array, free: bool
    ) -> tuple[Array, Array]:
        count, slope = len(self.currents), unknowns[:, 1:2]
        speed = sog - unknowns[:, 2 : 2 + count].dot(self.currents)
        log_speed = np.log(speed)
        raised = np.exp(exponent * log_speed)
        shape = (raised - 1) / exponent
        slopes = np.empty((len(sog), 2 + count + free, sog.shape[1]))
        slopes[:, 0], slopes[:, 1] = 1.0, shape
        np.multiply((raised / speed * -slope)[:, None], self.currents, slopes[:, 2 : 2 + count])
        if free:
            slopes[:, -1] = slope * (log_speed * raised - shape) / exponent
        return unknowns[:, :1] + slope * shape - power, slopes


def _with_rows(values: Any, rows: Rows, new: Any) -> Any:
    if isinstance(rows, slice):
        return new
    values = values.copy()
    values[rows] = new
    return values


def plain_power_law(count: int, exponent_free: bool) -> PowerLaw:
    """The curve through `count` points with no current in them."""
    return PowerLaw(np.zeros((0, count)), DEFAULT_EXPONENT, exponent_free)


@dataclass(frozen=True, eq=False)
class Tide:
    """The iterative method, set up for the times and directions of one trial's runs."""

    law: PowerLaw
    # From the law's unknowns to the constants of `tidal_terms`.
    to_constants: Array

    @classmethod
    def of(
        cls,
        time: Array,
        direction: Array,
        trend: bool,
        exponent: float,
        exponent_free: bool,
        speed_if_on: Array,
    ) -> "Tide":
        """`speed_if_on` is each run's speed where a switched device is on, and else 0."""
        terms = tidal_terms(time)[:, : 4 if trend else 3]
        left, sizes, right = np.linalg.svd(terms, full_matrices=False)
        kept = sizes > 1e-9 * sizes[0]
        scale = np.sqrt(len(time))
        to_constants = np.zeros((kept.sum(), 4))
        to_constants[:, : terms.shape[1]] = scale * right[kept] / sizes[kept, None]
        currents = scale * left[:, kept].T * direction
        tide = cls(PowerLaw(currents, exponent, exponent_free), to_constants)
        # A factor on the power is very nearly one on the speed.
        return tide.with_gain(speed_if_on) if speed_if_on.any() else tide

    def with_gain(self, in_runs: Array) -> "Tide":
        """With one more unknown: a gain of speed by a switched device, shaped as `in_runs`."""
        currents = np.vstack([self.law.currents, in_runs / np.abs(in_runs).max()])
        law = replace(self.law, currents=currents, switched=self.law.switched + 1)
        return Tide(law, np.vstack([self.to_constants, np.zeros(4)]))

    def constants(self, fit: Fit) -> Array:
        """(batch, 4): the constants that multiply `tidal_terms`."""
        return as_array(fit.speed_scale * (fit.unknowns[:, 2:-1] @ self.to_constants))

    def magnification(self, speed: Array, weights: Array) -> float:
        """By how much, at worst, the fit magnifies random errors of V_G in a setting's speed."""
        spread = speed / row_mean(speed) - 1
        curve = spread ** np.arange(2 + self.law.exponent_free)[:, None]
        runs, sizes, unknowns = np.linalg.svd(
            np.concatenate([self.law.currents, curve]).T, full_matrices=False
        )
        if sizes[0] > 1e7 * sizes[-1]:
            return np.inf
        count = len(self.law.currents) - self.law.switched
        taken = self.law.currents[:count].T @ (unknowns.T[:count] / sizes) @ runs.T
        left = weights - weights @ taken
        return math.sqrt(np.vecdot(left, left).max())

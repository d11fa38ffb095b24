"""The speed/power curve through the corrected points, and the targets read from it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seatrial.model.tables import Baseline
from seatrial.numerics import row_mean, solve_rising
from seatrial.physics.base import Array, as_array
from seatrial.speed.current import Fit, plain_power_law


class Points(NamedTuple):
    """Fully corrected points, shaped (batch, point)."""

    speed: Array
    power: Array
    rpm: Array


@dataclass(frozen=True, eq=False)
class MovedBaseline:
    """The trial draught's baseline, times its best factor or else plus its best shift.

    Each is shaped (batch, 1). With `knots`, the factor changes so as to meet each power setting.
    """

    baseline: Baseline
    by_factor: bool
    best_factor: Array
    best_shift: Array
    rpm_factor: Array
    # The logarithm of each setting's speed, and its factor, in order of power.
    knots: tuple[Array, Array] | None = None

    @classmethod
    def through(cls, points: Points, baseline: Baseline, by_factor: bool) -> "MovedBaseline":
        predicted = baseline.power_at(points.speed)
        shift = row_mean(points.power - predicted)
        rpm = baseline.rpm_at(points.speed) if baseline.rpm_at else predicted * np.nan
        factors = _best_factor(points.power, predicted), _best_factor(points.rpm, rpm)
        return cls(baseline, by_factor, factors[0], shift, factors[1])

    def meeting(self, runs: Points, levels: Array) -> "MovedBaseline":
        """`levels` is shaped (power setting, run), and holds the weights of each one's mean."""
        factors = runs.power / self.baseline.power_at(runs.speed)
        return replace(self, knots=(np.log(runs.speed) @ levels.T, factors @ levels.T))

    def ratio(self, speed: Array) -> Array:
        """Faired over predicted power at the trial draught."""
        if self.knots:
            at, factor = (each.T[..., None] for each in self.knots)
            passed = np.clip(
                (np.log(speed) - at[:-1]) / np.maximum(np.diff(at, axis=0), 1e-6), 0, 1
            )
            return as_array(factor[0] + np.sum(passed * np.diff(factor, axis=0), axis=0))
        if self.by_factor:
            return self.best_factor
        return 1 + self.best_shift / self.baseline.power_at(speed)

    def power_at(self, speed: Array, other: Baseline) -> Array:
        """The power in the condition that has the baseline `other`."""
        return other.power_at(speed) * self.ratio(speed)

    def speed_at(self, power: float, other: Baseline) -> Array:
        near = other.speed_at(
            power / self.best_factor if self.by_factor else power - self.best_shift
        )
        if self.by_factor and not self.knots:
            return near
        return solve_rising(
            lambda speed: self.power_at(speed, other) - power, near / 1.3, near * 1.3
        )

    def rpm_at(self, speed: Array, other: Baseline) -> Array:
        return other.rpm_at(speed) * self.rpm_factor if other.rpm_at else speed * np.nan


@dataclass(frozen=True, eq=False)
class FreeCurve:
    """P = a + b V^q, for a trial with no baseline."""

    fit: Fit

    @classmethod
    def through(cls, points: Points) -> "FreeCurve":
        return cls(plain_power_law(points.speed.shape[1], True).fit(points.speed, points.power))


def rpm_through(points: Points, speed: Array) -> Array:
    """The rpm at `speed` on the least-squares line through the points."""
    mean_speed = points.speed.mean(axis=1, keepdims=True)
    mean_rpm = points.rpm.mean(axis=1, keepdims=True)
    slope = _best_factor(points.rpm - mean_rpm, points.speed - mean_speed)
    return as_array(mean_rpm + slope * (speed - mean_speed))


def _best_factor(values: Array, shape: Array) -> Array:
    return as_array(np.vecdot(values, shape) / np.vecdot(shape, shape))[:, None]


def power_on(
    curve: "MovedBaseline | FreeCurve", speed: Array, other: Baseline | None = None
) -> Array:
    """At the trial's draught, or in the condition that has the baseline `other`."""
    return (
        curve.power_at(speed, other or curve.baseline)
        if isinstance(curve, MovedBaseline)
        else curve.fit.power_at(speed)
    )


def tabulated(
    curve: "MovedBaseline | FreeCurve", points: Points, other: Baseline | None = None
) -> Baseline:
    """The curve of a batch of one, as a table."""
    reach = 1.3 if isinstance(curve, MovedBaseline) else 1.02
    speed = np.geomspace(points.speed.min() / reach, points.speed.max() * reach, 60)
    return Baseline("the trial's curve", speed, power_on(curve, speed[None], other)[0])

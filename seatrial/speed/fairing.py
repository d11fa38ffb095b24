"""The speed/power curve through the corrected points, and the targets read from it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.model.editions import EEDI_LOAD
from seatrial.model.methods import Target
from seatrial.model.needs import Needs
from seatrial.model.tables import Baseline
from seatrial.model.units import show
from seatrial.numerics import solve_rising
from seatrial.physics.base import Array, as_array
from seatrial.speed.current import Fit, plain_power_law


class Points(NamedTuple):
    """Fully corrected points, shaped (batch, point)."""

    speed: Array
    power: Array
    rpm: Array


@dataclass(frozen=True, eq=False)
class MovedBaseline:
    """The trial draught's baseline times `factor` plus `shift`, each shaped (batch, 1)."""

    baseline: Baseline
    factor: Array
    shift: Array
    rpm_factor: Array

    @classmethod
    def through(cls, points: Points, baseline: Baseline, by_factor: bool) -> "MovedBaseline":
        predicted = baseline.power_at(points.speed)
        nothing = np.zeros((len(predicted), 1))
        rpm_factor = nothing + np.nan
        if baseline.rpm_at:
            rpm_factor = _best_factor(points.rpm, baseline.rpm_at(points.speed))
        if by_factor:
            return cls(baseline, _best_factor(points.power, predicted), nothing, rpm_factor)
        shift = np.mean(points.power - predicted, axis=1, keepdims=True)
        return cls(baseline, nothing + 1, shift, rpm_factor)

    def ratio(self, speed: Array) -> Array:
        """Faired over predicted power at the trial draught."""
        return self.factor + self.shift / self.baseline.power_at(speed)

    def power_at(self, speed: Array, other: Baseline) -> Array:
        """The power in the condition that has the baseline `other`."""
        return other.power_at(speed) * self.ratio(speed)

    def speed_at(self, power: float, other: Baseline) -> Array:
        if not self.shift.any():
            return other.speed_at(power / self.factor)
        near = other.speed_at(power - self.shift)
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
    return as_array(
        np.sum(values * shape, axis=1, keepdims=True) / np.sum(shape**2, axis=1, keepdims=True)
    )


class Reading(NamedTuple):
    """Where a target is read: in which condition, and at what power in calm water."""

    target: Target
    name: str
    condition: str | None
    baseline: Baseline | None
    power: float
    calm_power: float


def set_up_targets(needs: Needs) -> list[Reading]:
    """Each target with its power, which must lie within its condition's baseline."""
    readings: list[Reading] = []
    for target in needs.spec.targets:
        name = needs.value(target, "name", "a target") or ""
        if name and any(name == earlier.name for earlier in readings):
            needs.findings.problem(target.place, f'an earlier target is named "{name}" too', "name")
        by, power = f'the target "{name}"', target.power
        if power is None and (target.mcr_share or name.lower() == "eedi"):
            if target.mcr_share is None:
                needs.findings.assume(
                    f'The target "{name}" has no power_kw: it is read at 75 % MCR.'
                )
            power = (target.mcr_share or EEDI_LOAD) * needs.number(needs.spec.ship, "mcr", by)
        elif power is None:
            power = needs.number(target, "power", by, " or mcr_percent")
        if 0 < target.sea_margin < 0.01:
            cause = f"{100 * target.sea_margin:g} looks like a fraction; 15 % is written 15"
            needs.findings.problem(
                target.place, cause, "sea_margin_percent", at="sea_margin_percent"
            )
        condition = needs.condition_name(target)
        if not target.given("condition") and len(needs.spec.conditions) > 1:
            needs.findings.warn(f'The target "{name}" names no condition: the trial\'s is used.')
        if condition not in (None, needs.condition_name()):
            needs.baseline(target, by)
            needs.baseline(None, f"converting to [conditions.{condition}]")
        baseline, calm_power = needs.baseline(target), power / (1 + target.sea_margin)
        if baseline and (calm_power < baseline.power[0] or calm_power > baseline.power[-1]):
            margin = " without its sea margin" if target.sea_margin else ""
            cause = (
                f"{by}, {show(calm_power, 'kw')}{margin}, is outside the baseline {baseline.file}: "
                f"{show(baseline.power[0], 'kw')} to {show(baseline.power[-1], 'kw')}"
            )
            needs.findings.problem(target.place, cause, "power_kw", at="power_kw")
        readings.append(Reading(target, name, condition, baseline, power, calm_power))
    return readings

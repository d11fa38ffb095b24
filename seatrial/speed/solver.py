"""The speed trial's arithmetic, for a whole batch of readings at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal, NamedTuple, assert_never

import numpy as np

from seatrial.corrections.chain import AirLoads, Chain, Corrected
from seatrial.corrections.readings import Readings
from seatrial.model.methods import CurrentMethod
from seatrial.model.tables import Baseline
from seatrial.numerics import Mask, solve_rising, some
from seatrial.physics.base import Array, as_array
from seatrial.physics.energy_index import speed_by_cube_root
from seatrial.speed.current import Fit, Tide
from seatrial.speed.fairing import FreeCurve, MovedBaseline, Points, rpm_through
from seatrial.speed.pairing import Layout, double_run_means
from seatrial.speed.saving import Ratio, State, TwoStates
from seatrial.speed.targets import TargetPower

Fairing = Literal["factor", "shift", "runs", "power-law"]
_SETTLED = 1e-5  # m/s. Each pass shrinks the change about twentyfold.
_MOST_PASSES = 30
# From this pass on, a fixed exponent stays fixed: one at the edge of its range could flip forever.
_PASSES_TO_CHOOSE = 4
# The corrections are costly, so these passes take the power from the line through the first two.
_PASSES_ON_A_LINE = (2, 3)


class Solution(NamedTuple):
    """Everything that the arithmetic gives, batch first. A trial that failed has NaN."""

    corrected: Corrected
    fit: Fit | None
    converged: Mask
    settings: Points
    points: Points
    curve: MovedBaseline | FreeCurve | None
    target_speed: Array
    target_rpm: Array
    # How far each run's speed lies off the iterative method's power curve.
    speed_residual: Array
    # The power with a switched device on, over that with it off.
    device_ratio: Ratio | None


@dataclass(frozen=True, eq=False)
class SpeedSolver:
    """One speed trial, set up. `tide` is there for the iterative method alone."""

    chain: Chain
    layout: Layout
    current: CurrentMethod
    tide: Tide | None
    baseline: Baseline | None
    fairing: Fairing | None
    targets: tuple[TargetPower, ...]
    # (level, setting): the settings that are at one power, in order of power.
    levels: Array
    # The shaft speed that a controllable pitch was held at.
    constant_rpm: float | None
    # Whether a switched device's saving changes with the power.
    saving_varies: bool = False

    @cached_property
    def weights(self) -> Array:
        """(setting, run): each run's weight in its setting's point."""
        by_means = self.current == "mean-of-means"
        return self.layout.binomial_weights if by_means else self.layout.plain_weights

    def solve(self, readings: Readings) -> Solution:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            loads = self.chain.air_loads(readings)
            fit, converged = None, np.ones(len(readings.sog), dtype=bool)
            if self.current == "iterative":
                assert self.tide is not None
                corrected, fit, converged = self._iterate(self.tide, readings, loads)
            elif self.current == "mean-of-means":
                means = readings.sog @ self.weights.T @ self.layout.members
                corrected = self.chain.correct(readings, loads, means)
            elif self.current == "none":
                corrected = self.chain.correct(readings, loads, readings.sog)
            else:
                assert_never(self.current)
            speed, runs = corrected.speed, Points(*corrected.final)
            settings = Points(*(values @ self.weights.T for values in runs))
            # Averaging a setting's runs first would bias the iterative method by the curvature.
            points, on = (
                (runs, self.layout.device_on) if self.tide else (settings, self.layout.settings_on)
            )
            ratio, residual = None, 0 * speed
            if some(on):
                points = Points(*(values[:, ~on] for values in points))
                ratio = self.states(settings).ratio()
            if self.tide and fit:
                residual = speed - self.tide.law.speed_on_curve(
                    corrected.ideal.corrected_power, fit
                )
            curve = self._fair(points)
            if isinstance(curve, MovedBaseline) and self.fairing == "runs":
                curve = curve.meeting(runs, self.levels @ self.weights)
            speeds, rpm = self._read_targets(curve, points, settings)
        speeds[~converged] = np.nan
        return Solution(
            corrected, fit, converged, settings, points, curve, speeds, rpm, residual, ratio
        )

    def states(self, settings: Points) -> TwoStates:
        """The settings with a switched device off, and those with it on."""
        runs, on = self.layout.members.sum(axis=1), self.layout.settings_on
        off_state, on_state = (
            State(settings.speed[:, own], settings.power[:, own], runs[own]) for own in (~on, on)
        )
        return TwoStates(off_state, on_state, self.baseline, self.saving_varies)

    def _iterate(
        self, tide: Tide, readings: Readings, loads: AirLoads
    ) -> tuple[Corrected, Fit, Mask]:
        speed, fit, known = double_run_means(readings.sog), None, list[tuple[Array, Array]]()
        for count in range(_MOST_PASSES):
            if exact := count not in _PASSES_ON_A_LINE:
                ideal = self.chain.to_ideal(readings, loads, speed)
                known = [*known[-1:], (speed, ideal[1].corrected_power)]
            power = known[-1][1] if exact else _on_line(*known[0], *known[1], speed)
            # While the powers move from pass to pass, one step of the fit keeps up with them.
            tolerance = 3e-3 if count <= _PASSES_TO_CHOOSE else 1e-6
            fit = tide.law.fit(readings.sog, power, fit, count >= _PASSES_TO_CHOOSE, tolerance)
            found = np.where(fit.converged[:, None], tide.law.speed(readings.sog, fit), speed)
            if exact:
                moving = np.abs(found - speed).max(axis=1) > _SETTLED
                if count and not some(moving):
                    break
            speed = found
        assert fit is not None
        corrected = self.chain.from_ideal(readings, loads, known[-1][0], *ideal)
        return corrected, fit, fit.converged & ~moving

    def _fair(self, points: Points) -> MovedBaseline | FreeCurve | None:
        if self.fairing is None or self.baseline is None:
            return self.fairing and FreeCurve.through(points)
        by_factor = {"factor": True, "runs": True, "shift": False}[self.fairing]
        curve = MovedBaseline.through(points, self.baseline, by_factor)
        return replace(curve, rpm_factor=curve.rpm_factor * np.nan) if self.constant_rpm else curve

    def _read_targets(
        self, curve: MovedBaseline | FreeCurve | None, points: Points, settings: Points
    ) -> tuple[Array, Array]:
        speed = np.full((len(points.speed), len(self.targets)), np.nan)
        rpm = speed.copy()
        for index, target in enumerate(self.targets):
            here, rpm_at = slice(index, index + 1), partial(self._rpm_at, curve, points, target)
            if target.by_cube_root:
                speed[:, here] = _by_cube_root(self.states(settings).without, target.calm_power)
                continue
            if curve and (wanted := target.target.rpm):
                usual = points.speed.mean(axis=1, keepdims=True)
                speed[:, here] = _speed_at_rpm(rpm_at, wanted, usual)
            elif isinstance(curve, MovedBaseline) and target.baseline:
                speed[:, here] = curve.speed_at(target.calm_power, target.baseline)
            elif isinstance(curve, FreeCurve):
                found = curve.fit.speed_at(as_array(target.calm_power))
                speed[:, here] = np.where(curve.fit.converged[:, None], found, np.nan)
            rpm[:, here] = rpm_at(speed[:, here])
        return speed, 0 * speed + self.constant_rpm if self.constant_rpm else rpm

    def _rpm_at(
        self,
        curve: MovedBaseline | FreeCurve | None,
        points: Points,
        target: TargetPower,
        speed: Array,
    ) -> Array:
        if isinstance(curve, MovedBaseline) and target.baseline and target.baseline.rpm_at:
            return curve.rpm_at(speed, target.baseline)
        by_runs = target.baseline is self.baseline and np.sum(~self.layout.settings_on) > 1
        return rpm_through(points, speed) if by_runs else speed * np.nan


def _on_line(speed: Array, power: Array, last_speed: Array, last_power: Array, at: Array) -> Array:
    apart = last_speed - speed
    slope = (last_power - power) / np.where(np.abs(apart) > _SETTLED, apart, np.inf)
    return as_array(last_power + slope * (at - last_speed))


def _speed_at_rpm(rpm_at: Callable[[Array], Array], wanted: float, usual: Array) -> Array:
    return solve_rising(lambda speed: rpm_at(speed) - wanted, 0.3 * usual, 1.8 * usual)


def _by_cube_root(settings: State, power: float) -> Array:
    """From the power setting that is nearest."""
    nearest = np.abs(np.log(settings.power / power)).argmin(axis=1)[:, None]
    return as_array(
        np.take_along_axis(
            speed_by_cube_root(settings.speed, settings.power, power), nearest, axis=1
        )
    )

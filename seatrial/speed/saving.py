"""The saving between two states of one ship: one shape of curve, with a factor for each state.

The factor changes along the curve only where the power settings show that it does.
"""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from seatrial.model.findings import Findings
from seatrial.model.output import Output
from seatrial.model.require import sfoc_of
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, Real, as_array
from seatrial.uncertainty.monte_carlo import Effect
from seatrial.uncertainty.propagation import method_error

# By this program's own judgement: the scatter of one run in ln P, and how far the slope and the
# bend of ln P against ln V may be from a baseline's, or from a usual ship's.
_SCATTER = 0.015
_OFF_BASELINE, _OFF_USUAL = (0.3, 1.0), (0.7, 5.0)
_USUAL_EXPONENT = 3.2
# A real saving changes with the power, which one factor does not show: by about this share of
# itself for each unit of ln P.
_CHANGE_WITH_POWER, _METHOD_LEAST = 0.25, 0.001
# A change of the factor counts from this many standard errors, for runs of a good trial.
_CLEAR, _GOOD_SCATTER = 2.0, 0.01
# Each state needs this range of ln P to show such a change.
_LEAST_RANGE = 0.1
_ROWS = 5


class State(NamedTuple):
    """Corrected power settings, shaped (batch, setting), and the number of runs in each."""

    speed: Array
    power: Array
    runs: Array


class SavingAtSpeed(Output):
    """The two states at one speed."""

    speed_kn: float
    power_without_kw: float = Field(description="Before the retrofit, or with the device off")
    power_with_kw: float
    saving_kw: float
    saving_u95_kw: float | None = None
    net_saving_kw: float | None = Field(description="Less the device's own power")
    speed_gain_kn: float = Field(description="At the power without")
    speed_gain_u95_kn: float | None = None
    fuel_saved_t_day: float | None


class SavingTrend(Output):
    """A saving that changes with the power, at the two ends of the tested range."""

    power_without_kw: tuple[float, float]
    saving_percent: tuple[float, float]

    def share_left(self, power_kw: Array) -> Array:
        """The power with, over each of these powers without."""
        ends = 1 - as_array([self.saving_percent]) / 100
        return as_array(Ratio(as_array([self.power_without_kw]), ends).at(power_kw)[0])


class Ratio(NamedTuple):
    """The power with over the power without, at equal speed.

    `ends` holds it at the lowest and the highest tested `power` without, shaped (batch, 2).
    """

    power: Array
    ends: Array

    def place(self, power: Real) -> Array:
        """In ln P, from 0 at the lowest tested power to 1 at the highest."""
        low, high = np.split(self.power, 2, axis=1)
        return as_array(np.log(power / low) / np.log(high / low))

    def at(self, power: Real) -> Array:
        """(batch, power). Beyond the tested range it stays that of the nearer end."""
        low, high = np.split(self.ends, 2, axis=1)
        return as_array(low * (high / low) ** np.clip(np.nan_to_num(self.place(power)), 0, 1))

    def told(self, findings: Findings) -> SavingTrend | None:
        """None for one factor."""
        (low, high), (first, last) = self.power[0], 1 - self.ends[0]
        if first == last:
            return None
        findings.add(
            "saving_changes_with_power",
            least_kw=low,
            most_kw=high,
            first_percent=first,
            last_percent=last,
        )
        return SavingTrend.from_si(power_without=self.power[0], saving=1 - self.ends[0])


class Fuel(NamedTuple):
    """The fuel for the engine's energy, of which the gear passes a share to the shaft."""

    sfoc: float
    gear_efficiency: float

    @classmethod
    def of(cls, trial: Trial, findings: Findings) -> "Fuel":
        engine = trial.spec.engine
        if engine.gear_efficiency < 1:
            findings.add("fuel_through_gear", efficiency=engine.gear_efficiency)
        return cls(sfoc_of(trial, findings), engine.gear_efficiency)


class _Fit(NamedTuple):
    """`unknowns` are ln of the level, ln of the ratio, the slope, the bend, and any trend."""

    unknowns: Array
    # The mean of ln V, about which they count.
    middle: Array
    normal: Array
    residuals: Array


class TwoStates(NamedTuple):
    """With `varies`, the factor between the states changes along the curve."""

    without: State
    fitted: State
    shape: Baseline | None
    varies: bool = False

    @property
    def runs(self) -> Array:
        return np.append(self.without.runs, self.fitted.runs)

    def _of_both(self, name: str) -> Array:
        pair = getattr(self.without, name), getattr(self.fitted, name)
        batch = max(map(len, pair))
        return np.hstack([np.broadcast_to(each, (batch, each.shape[1])) for each in pair])

    def _fit(self, off_by: float = 0.0) -> _Fit:
        """A slope that the settings do not fix stays `off_by` standard deviations off the usual."""
        speed, power = self._of_both("speed"), self._of_both("power")
        state = np.repeat([0, 1], [len(self.without.runs), len(self.fitted.runs)])
        middle = np.log(speed).mean(axis=1, keepdims=True)
        at = np.log(speed) - middle
        rest = np.log(power / self._usual_power(speed, at))
        design = np.stack([1 + 0 * at, state + 0 * at, at, at**2, state * at], axis=1)
        slope, bend = _OFF_BASELINE if self.shape else _OFF_USUAL
        prior = as_array([0, 0, slope**-2, bend**-2, 0])[: 4 + self.varies]
        design = design[:, : len(prior)]
        weighted = design * self.runs / _SCATTER**2
        normal = weighted @ design.transpose(0, 2, 1) + np.diag(prior)
        right = weighted @ rest[..., None]
        right[:, 2] += off_by / slope
        unknowns = np.linalg.solve(normal, right)
        return _Fit(unknowns[..., 0], middle, normal, rest - np.sum(unknowns * design, axis=1))

    def _usual_power(self, speed: Array, at: Array) -> Array:
        return self.shape.power_at(speed) if self.shape else np.exp(_USUAL_EXPONENT * at)

    def _power_without(self, fit: _Fit, speed: Array) -> Array:
        at, (level, _, slope, bend) = np.log(speed) - fit.middle, fit.unknowns.T[:4, :, None]
        return as_array(self._usual_power(speed, at) * np.exp(level + slope * at + bend * at**2))

    def shows_trend(self) -> bool:
        """One spoiled power setting also tilts the factor, but it leaves the others off the fit."""
        if min(np.ptp(np.log(each.power)) for each in self[:2]) < _LEAST_RANGE:
            return False
        fit = self._replace(varies=True)._fit()
        error = _GOOD_SCATTER / _SCATTER * np.sqrt(np.linalg.inv(fit.normal[0])[-1, -1])
        misfit = self.runs @ fit.residuals[0] ** 2 / max(len(self.runs) - 5, 1)
        return bool(
            abs(fit.unknowns[0, -1]) > _CLEAR * error and np.sqrt(misfit) < _CLEAR * _GOOD_SCATTER
        )

    def ratio(self, off_by: float = 0.0) -> Ratio:
        fit, speed = self._fit(off_by), self._of_both("speed")
        # The ends must differ even where all the speeds are one.
        ends = np.column_stack([0.9999 * speed.min(axis=1), 1.0001 * speed.max(axis=1)])
        trend = fit.unknowns[:, -1:] * self.varies * (np.log(ends) - fit.middle)
        return Ratio(self._power_without(fit, ends), np.exp(fit.unknowns[:, 1:2] + trend))

    def errors_of_the_fit(self, power: Array) -> list[Effect]:
        """Those of the saving at each power that are in no measurement, the method's own first."""
        ratio, without = self.ratio(), self.without
        if self.varies:
            place = ratio.place(power)[0]
            unseen = (place - np.clip(place, 0, 1)) * np.ptp(ratio.ends)
        else:
            away = np.log(power) - np.average(np.log(without.power[0]), weights=without.runs)
            unseen = _CHANGE_WITH_POWER * away * (1 - ratio.ends[0, 0])
        title = "Slope of the curve, where the runs do not fix it"
        by_slope = (self.ratio(1.0).at(power) - ratio.at(power))[0]
        return [
            method_error("", np.hypot(np.nan_to_num(unseen), _METHOD_LEAST)),
            Effect("curve_shape", title, "other", "", by_slope),
        ]

    def fitted_curve(self) -> Baseline:
        """The curve of the state without, across the speeds of both."""
        speeds = self._of_both("speed")
        speed = np.geomspace(speeds.min() / np.exp(0.02), speeds.max() * np.exp(0.02), 15)
        return Baseline("the fitted curve", speed, self._power_without(self._fit(), speed)[0])

    def speeds(self, curve: Baseline, stated_power: float | None) -> Array:
        """The speed that the saving is stated at, and then those of the table.

        With no power to state it at, that is the middle one.
        """
        tested = self._tested_speeds(curve)
        stated = np.median(tested) if stated_power is None else curve.speed_at(stated_power)
        return np.append(stated, tested)

    def _tested_speeds(self, curve: Baseline) -> Array:
        """Across the powers that both states were tested at, or the one nearest to both."""
        low = max(self.without.power.min(), self.fitted.power.min())
        high = min(self.without.power.max(), self.fitted.power.max())
        ends = curve.speed_at(as_array([low, high]))
        if high > 1.05 * low:
            return as_array(np.linspace(ends[0], ends[1], _ROWS))
        return as_array(ends.mean(keepdims=True))


def savings_at(
    speed: Array, curve: Baseline, ratio: Ratio, u95: Real, own_power: Array, fuel: Fuel
) -> tuple[SavingAtSpeed, ...]:
    """`curve` is that of the state without, and `u95` the half-width of the `ratio`."""
    power = curve.power_at(speed)
    saving = power * (1 - ratio.at(power)[0])

    def speed_with(error: Real) -> Array:
        """At equal power, so the ratio is that at the higher speed."""
        without = power
        for _ in range(4):
            without = power / (ratio.at(without)[0] + error)
        return curve.speed_at(without)

    return SavingAtSpeed.rows(
        speed=speed,
        power_without=power,
        power_with=power - saving,
        saving=saving,
        saving_u95=power * u95,
        net_saving=saving - own_power,
        speed_gain=speed_with(0.0) - speed,
        speed_gain_u95=(speed_with(-u95) - speed_with(u95)) / 2,
        fuel_saved=(saving / fuel.gear_efficiency - own_power) * fuel.sfoc,
    )

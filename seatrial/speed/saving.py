"""The saving between two states of one ship: one shape of curve, with a factor for each state."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from seatrial.model.findings import Findings
from seatrial.model.output import Output
from seatrial.model.require import sfoc_of
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, as_array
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


def _fit(without: State, fitted: State, shape: Baseline | None, off_by: float = 0.0) -> Array:
    """(batch, 4): ln of the level, ln of the ratio, the slope and the bend, about the mean speed.

    Where the settings do not fix the slope, it stays `off_by` standard deviations from the usual.
    """
    batch = max(len(without.speed), len(fitted.speed))
    speed, power = (
        np.hstack([np.broadcast_to(each, (batch, each.shape[1])) for each in pair])
        for pair in list(zip(without, fitted, strict=True))[:2]
    )
    runs, state = (
        np.append(without.runs, fitted.runs),
        np.repeat([0, 1], [len(without.runs), len(fitted.runs)]),
    )
    at = np.log(speed) - np.log(speed).mean(axis=1, keepdims=True)
    rest = np.log(power / shape.power_at(speed)) if shape else np.log(power) - _USUAL_EXPONENT * at
    design = np.stack([1 + 0 * at, state + 0 * at, at, at**2], axis=1)
    slope, bend = _OFF_BASELINE if shape else _OFF_USUAL
    prior, weighted = as_array([0, 0, slope**-2, bend**-2]), design * runs / _SCATTER**2
    normal = weighted @ design.transpose(0, 2, 1) + np.diag(prior)
    right = weighted @ rest[..., None] + (prior * off_by * [0, 0, slope, 0])[:, None]
    return as_array(np.linalg.solve(normal, right)[..., 0])


def power_ratio(without: State, fitted: State, shape: Baseline | None) -> Array:
    """The power with over the power without, at equal speed, for each trial of the batch."""
    return as_array(np.exp(_fit(without, fitted, shape)[:, 1]))


def errors_of_the_fit(
    without: State, fitted: State, shape: Baseline | None, power: float
) -> list[Effect]:
    """Those of the saving at a power that are in no measurement. The method's own comes first."""
    ratio = power_ratio(without, fitted, shape)
    by_slope = np.exp(_fit(without, fitted, shape, 1.0)[:, 1]) - ratio
    away = np.nan_to_num(np.average(np.log(power / without.power[0]), weights=without.runs))
    return [
        method_error("", np.hypot(_CHANGE_WITH_POWER * away * (1 - ratio), _METHOD_LEAST)),
        Effect(
            "curve_shape", "Slope of the curve, where the runs do not fix it", "other", "", by_slope
        ),
    ]


def fitted_curve(without: State, fitted: State, shape: Baseline | None) -> Baseline:
    """The curve of the state without, across the speeds of both."""
    level, _, slope, bend = _fit(without, fitted, shape)[0]
    logs = np.log(np.append(without.speed, fitted.speed))
    at = np.linspace(logs.min() - 0.02, logs.max() + 0.02, 15) - logs.mean()
    speed = np.exp(at + logs.mean())
    power = shape.power_at(speed) if shape else np.exp(_USUAL_EXPONENT * at)
    return Baseline("the fitted curve", speed, power * np.exp(level + slope * at + bend * at**2))


def tested_speeds(curve: Baseline, without: State, fitted: State) -> Array:
    """Speeds across the powers that both states were tested at, or the one nearest to both."""
    low = max(without.power.min(), fitted.power.min())
    high = min(without.power.max(), fitted.power.max())
    ends = curve.speed_at(as_array([low, high]))
    return np.linspace(ends[0], ends[1], _ROWS) if high > 1.05 * low else ends.mean(keepdims=True)


def savings_at(
    speed: Array, curve: Baseline, ratio: float, u95: float, own_power: Array, fuel: Fuel
) -> tuple[SavingAtSpeed, ...]:
    """`curve` is that of the state without, and `u95` the half-width of the `ratio`."""
    power = curve.power_at(speed)
    saving, faster = power * (1 - ratio), curve.speed_at(power / ratio)
    return SavingAtSpeed.rows(
        speed=speed,
        power_without=power,
        power_with=power * ratio,
        saving=saving,
        saving_u95=power * u95,
        net_saving=saving - own_power,
        speed_gain=faster - speed,
        speed_gain_u95=(
            curve.speed_at(power / (ratio - u95)) - curve.speed_at(power / (ratio + u95))
        )
        / 2,
        fuel_saved=(saving / fuel.gear_efficiency - own_power) * fuel.sfoc,
    )

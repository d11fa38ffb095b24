"""From the added resistance to power and rpm."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.numerics import any_known, any_unknown
from seatrial.physics import power
from seatrial.physics.base import Array, Real, as_array

BY_RPM = "the rpm correction"
_HELD_RPM = 0.02
_TYPICAL = {"xi_p": -0.1, "xi_n": 0.25, "xi_v": 0.33}


@dataclass(frozen=True)
class Propulsion:
    """The ship in ideal conditions: the efficiency, and the resistance."""

    baseline: Baseline | None
    constant_eta_d: float
    shaft_efficiency: float

    def eta_d(self, speed: Real) -> Array:
        if self.baseline is None or self.baseline.eta_d is None:
            return as_array(speed) * 0 + self.constant_eta_d
        return as_array(np.interp(speed, self.baseline.speed, self.baseline.eta_d))

    def calm_resistance(self, speed: Array, measured_power: Array) -> Array:
        """R_T0: from the baseline, or without one from the measured power."""
        shaft = measured_power if self.baseline is None else self.baseline.power_at(speed)
        return shaft * self.shaft_efficiency * self.eta_d(speed) / speed


def shaft_efficiency(trial: Trial, findings: Findings) -> float:
    """The shafts' efficiency, or 1 with a warning."""
    if trial.spec.ship.shaft_efficiency is None:
        findings.add("no_shaft_efficiency")
    return trial.spec.ship.shaft_efficiency or 1.0


def set_up_propulsion(trial: Trial, require: Require) -> Propulsion:
    condition, baseline, eta_d = trial.condition, trial.baseline, np.nan
    unreadable = condition.baseline and baseline is None
    if not unreadable and (baseline is None or baseline.eta_d is None):
        where = baseline.file if baseline else "a baseline"
        eta_d = require.number(condition, "eta_d", f": here, or as a column in {where}")
    return Propulsion(baseline, eta_d, shaft_efficiency(trial, require.findings))


def corrects_rpm(trial: Trial, readings: Readings) -> bool:
    return not trial.is_on_off and any_known(readings.rpm)


class IdealPower(NamedTuple):
    """Shaft power and rpm without the added resistance, and the steps on the way."""

    corrected_power: Array
    corrected_rpm: Array
    eta_d: Array | None = None
    delivered_power: Array | None = None
    added_power: Array | None = None


@dataclass(frozen=True)
class LoadVariation:
    """How efficiency and rpm move with the load: the Direct Power Method's coefficients."""

    method: ClassVar = "direct"
    xi_p: float
    xi_n: float
    xi_v: float

    def ideal_power(
        self, readings: Readings, speed: Array, resistance: Array, propulsion: Propulsion
    ) -> IdealPower:
        eta_d, delivered = propulsion.eta_d(speed), readings.power * propulsion.shaft_efficiency
        ideal = power.direct_power(delivered, resistance, speed, eta_d, self.xi_p)
        shaft = ideal / propulsion.shaft_efficiency
        rpm = self.ideal_rpm(readings, shaft, 0.0)
        return IdealPower(shaft, rpm, eta_d, delivered, resistance * speed / eta_d)

    def ideal_rpm(self, readings: Readings, ideal_power: Array, speed_loss: Real) -> Array:
        return power.ideal_shaft_speed(
            readings.rpm, readings.power, ideal_power, self.xi_n, self.xi_v, speed_loss
        )


def set_up_load_variation(
    trial: Trial, readings: Readings, wanted: dict[str, str], findings: Findings
) -> LoadVariation:
    """`wanted` names the coefficients in use, each with the method that uses it."""
    condition, values, rpm = trial.condition, dict.fromkeys(_TYPICAL, 0.0), readings.rpm[0]
    with_rpm = corrects_rpm(trial, readings)
    # A controllable pitch takes up the load, unless ξn and the runs both show a combinator.
    held = with_rpm and trial.spec.propeller.controllable_pitch
    held = held and (condition.xi_n is None or constant_rpm(trial, rpm) is not None)
    for name, by in wanted.items():
        if held and name != "xi_p":
            findings.add("rpm_left_as_measured")
        elif name == "xi_p" or with_rpm:
            hint = f", from a load-variation test ({_TYPICAL[name]} is typical)"
            values[name] = Require(trial, findings, by).number(condition, name, hint)
        else:
            values[name] = float(as_array(getattr(condition, name)))
    return LoadVariation(**values)


def constant_rpm(trial: Trial, measured: Real = np.nan) -> float | None:
    """The shaft speed that a controllable pitch is held at: as measured, or else as given."""
    ship, propeller, baseline = trial.spec.ship, trial.spec.propeller, trial.baseline
    if not propeller.controllable_pitch:
        return None
    if not any_unknown(measured):
        return (
            float(np.mean(measured)) if np.ptp(measured) < _HELD_RPM * np.mean(measured) else None
        )
    if propeller.constant_rpm or baseline is None or baseline.rpm is None:
        return propeller.constant_rpm or ship.mcr_rpm
    return constant_rpm(trial, baseline.rpm)

"""Hull and propeller, tuned to the baseline: the power and rpm that a resistance takes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from seatrial.corrections.power import Propulsion, constant_rpm, set_up_propulsion, shaft_efficiency
from seatrial.corrections.propeller import Propellers, interaction, set_up_propellers
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.power import load_ratio
from seatrial.physics.water import REFERENCE_WATER_DENSITY as DENSITY

# The straight line of efficiency against load would reach zero; it stops at this share.
_LEAST_EFFICIENCY = 0.4
# A propeller whose rpm is further than this from the baseline's is not the ship's.
_MOST_RPM_MISMATCH = 0.1


@dataclass(frozen=True, eq=False)
class Drive(ABC):
    """At a load of 1 it gives back the baseline. Load is resistance over that in calm water."""

    baseline: Baseline
    propulsion: Propulsion
    # That of the open-water curves, or "load-variation".
    method: str
    name: str

    def calm_resistance(self, speed: Real) -> Array:
        return self.propulsion.calm_resistance(as_array(speed), as_array(np.nan))

    @abstractmethod
    def power(self, speed: Real, load: Real) -> Array:
        """Shaft power. A load below zero takes the power of zero thrust."""

    @abstractmethod
    def load(self, speed: Real, power: Real) -> Array:
        """The load that a shaft power overcomes; NaN if the thrust would be negative."""

    @abstractmethod
    def rpm(self, speed: Real, load: Real) -> Array:
        """Shaft speed; NaN where it is not known."""

    @property
    @abstractmethod
    def fixed_pitch(self) -> bool:
        """Whether the engine order is an rpm, as against a power."""


@dataclass(frozen=True, eq=False)
class PropellerDrive(Drive):
    """By the open-water curves. `thrust_deduction` is used only where no η_D is known."""

    propellers: Propellers
    thrust_deduction: float

    def _calm_thrust(self, speed: Real) -> Array:
        delivered = self.baseline.power_at(speed) * self.propulsion.shaft_efficiency
        return self.propellers.thrust(speed, delivered, DENSITY)

    def calm_resistance(self, speed: Real) -> Array:
        if np.isnan(self.thrust_deduction):
            return super().calm_resistance(speed)
        return self._calm_thrust(speed) * (1 - self.thrust_deduction)

    def power(self, speed: Real, load: Real) -> Array:
        delivered = self.propellers.power(speed, load * self._calm_thrust(speed), DENSITY)
        return delivered / self.propulsion.shaft_efficiency

    def load(self, speed: Real, power: Real) -> Array:
        thrust = self.propellers.thrust(speed, power * self.propulsion.shaft_efficiency, DENSITY)
        return thrust / self._calm_thrust(speed)

    def working_point(self, speed: Real, power: Real) -> tuple[Array, Array]:
        return self.propellers.working_point(
            speed, power * self.propulsion.shaft_efficiency, DENSITY
        )

    def rpm(self, speed: Real, load: Real) -> Array:
        calm = self._calm_thrust(speed)
        rpm, given = self.propellers.rpm(speed, load * calm, DENSITY), self.baseline.rpm_at
        return rpm * given(speed) / self.propellers.rpm(speed, calm, DENSITY) if given else rpm

    @property
    def fixed_pitch(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class LoadVariationDrive(Drive):
    """The fallback: efficiency and rpm follow the load by ξ_P and ξ_n."""

    xi_p: float
    xi_n: float

    def _power_ratio(self, load: Real) -> Array:
        load = np.maximum(load, 0)
        return as_array(load / np.maximum(1 + self.xi_p * (load - 1), _LEAST_EFFICIENCY))

    def power(self, speed: Real, load: Real) -> Array:
        return self.baseline.power_at(speed) * self._power_ratio(load)

    def load(self, speed: Real, power: Real) -> Array:
        ratio = power / self.baseline.power_at(speed)
        return np.maximum(load_ratio(ratio, self.xi_p), _LEAST_EFFICIENCY * ratio)

    def rpm(self, speed: Real, load: Real) -> Array:
        calm = self.baseline.rpm_at(speed) if self.baseline.rpm_at else np.nan
        return as_array(calm * (1 + np.nan_to_num(self.xi_n) * (self._power_ratio(load) - 1)))

    @property
    def fixed_pitch(self) -> bool:
        return self.baseline.rpm is not None and not np.isnan(self.xi_n)


def set_up_drive(trial: Trial, require: Require, condition_name: str | None = None) -> Drive | None:
    """The drive in the trial's condition; or in another, which may borrow the trial's ξ."""
    own, trial = trial.condition, trial.in_condition(condition_name)
    condition, baseline, findings = trial.condition, trial.baseline, require.findings
    require.value(condition, "baseline")
    if baseline is None:
        return None
    controllable, why = trial.spec.propeller.controllable_pitch, "the pitch is controllable"
    if not controllable:
        of_propeller = Findings()
        drive = _by_propeller(trial, baseline, of_propeller)
        if isinstance(drive, PropellerDrive):
            findings.absorb(of_propeller)
            return drive
        why = drive
    xi_p = own.xi_p if condition.xi_p is None else condition.xi_p
    xi_p = require.number(condition, "xi_p", f", as {why}") if xi_p is None else xi_p
    xi_n = own.xi_n if condition.xi_n is None else condition.xi_n
    findings.add("ship_model_by_xi", text=why)
    if held := constant_rpm(trial):
        baseline = replace(baseline, rpm=np.full_like(baseline.speed, held))
    return LoadVariationDrive(
        baseline,
        set_up_propulsion(trial, require),
        "load-variation",
        f"efficiency by ξP = {xi_p:g}",
        xi_p,
        np.nan if controllable or xi_n is None else xi_n,
    )


def drive_if_known(trial: Trial, condition_name: str | None = None) -> Drive | None:
    """For a step that can do without it."""
    findings = Findings()
    drive = set_up_drive(trial, Require(trial, findings), condition_name)
    return None if findings.problems else drive


def _by_propeller(trial: Trial, baseline: Baseline, findings: Findings) -> PropellerDrive | str:
    """The drive by the propeller's curves, or the reason why there is none."""
    condition, require = trial.condition, Require(trial, findings)
    propellers = set_up_propellers(trial, require)
    by_eta_d = baseline.eta_d is not None or condition.eta_d is not None
    deduction = np.nan if by_eta_d else interaction(trial, "thrust_deduction", require)
    if propellers is None or findings.problems:
        return f"[propeller] lacks {', '.join(sorted(each.key for each in findings.problems))}"
    eta_d = condition.eta_d if baseline.eta_d is None else None
    propulsion = Propulsion(baseline, eta_d or np.nan, shaft_efficiency(trial, findings))
    delivered, curves = baseline.power * propulsion.shaft_efficiency, propellers.curves
    thrust = propellers.thrust(baseline.speed, delivered, DENSITY)
    rpm = propellers.rpm(baseline.speed, thrust, DENSITY)
    mismatch = np.abs(rpm / (rpm if baseline.rpm is None else baseline.rpm) - 1)
    if not mismatch.max() <= _MOST_RPM_MISMATCH:
        return (
            f"[propeller] does not reproduce the rpm and power of {baseline.file} (check count "
            "and diameter)"
        )
    return PropellerDrive(baseline, propulsion, curves.method, curves.name, propellers, deduction)

"""From the added resistance to power and rpm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.needs import Needs
from seatrial.model.record import Record
from seatrial.model.runs import Run
from seatrial.model.tables import Baseline
from seatrial.physics import power
from seatrial.physics.base import Array, Real, as_array

_HELD_RPM = 0.02
_TYPICAL = {"xi_p": -0.1, "xi_n": 0.25, "xi_v": 0.33}


@dataclass(frozen=True)
class Propulsion:
    """The ship in ideal conditions: her efficiency, and her resistance."""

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


def shaft_efficiency(needs: Needs) -> float:
    """The shafts' efficiency, or 1 with a warning."""
    if needs.spec.ship.shaft_efficiency is None:
        needs.findings.warn("[ship] shaft_efficiency is not given: no shaft losses are counted.")
    return needs.spec.ship.shaft_efficiency or 1.0


def set_up_propulsion(needs: Needs, by: str, named_by: Record | None = None) -> Propulsion:
    """The efficiencies in the trial's condition, or in the one that a record names."""
    condition, baseline = needs.condition(named_by), needs.baseline(named_by)
    eta_d = np.nan
    unreadable = condition.baseline and baseline is None
    if not unreadable and (baseline is None or baseline.eta_d is None):
        where = f"in {baseline.file}" if baseline else "in a baseline"
        eta_d = needs.number(condition, "eta_d", by, f": here, or as a column {where}")
    return Propulsion(baseline, eta_d, shaft_efficiency(needs))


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
    needs: Needs, runs: Sequence[Run], readings: Readings, wanted: dict[str, str], rpm_wanted: bool
) -> LoadVariation:
    """`wanted` names the coefficients in use, each with the method that uses it."""
    condition, values = needs.condition(), dict.fromkeys(_TYPICAL, 0.0)
    measured = ~np.isnan(readings.rpm[0])
    if rpm_wanted and measured.any():
        needs.complete(runs, ~measured, "rpm", "the rpm correction")
    held = rpm_wanted and measured.any() and _rpm_is_held(needs, readings.rpm[0])
    if held and wanted.keys() - {"xi_p"}:
        needs.findings.assume("The pitch is controllable, and the rpm is left as measured.")
    for name, by in wanted.items():
        if held and name != "xi_p":
            continue
        if name == "xi_p" or (rpm_wanted and measured.any()):
            hint = f", from a load-variation test ({_TYPICAL[name]} is typical)"
            values[name] = needs.number(condition, name, by, hint)
        else:
            given = getattr(condition, name)
            values[name] = np.nan if given is None else given
    return LoadVariation(**values)


def _rpm_is_held(needs: Needs, rpm: Array) -> bool:
    """A controllable pitch takes up the load, unless ξn and the runs both show a combinator."""
    if not needs.spec.propeller.controllable_pitch:
        return False
    return needs.condition().xi_n is None or bool(np.ptp(rpm) < _HELD_RPM * rpm.mean())

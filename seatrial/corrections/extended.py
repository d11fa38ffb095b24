"""The extended power method: the open-water curves in the place of the ξ coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seatrial.corrections.power import IdealPower, Propulsion, shaft_efficiency
from seatrial.corrections.propeller import Propellers, interaction, set_up_propellers
from seatrial.corrections.readings import Readings
from seatrial.model.findings import Findings
from seatrial.model.methods import as_written
from seatrial.model.require import Require
from seatrial.model.runs import Run, labels_of
from seatrial.model.trial import Trial
from seatrial.numerics import first_known
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY

_BY = as_written("power", "extended")


@dataclass(frozen=True, eq=False)
class ExtendedPower:
    """Each run's torque gives its own inflow, so `propellers` has no wake and takes that as speed.

    The wake, t and η_R do not change with the load, which leaves nothing to iterate.
    """

    method: ClassVar = "extended"
    propellers: Propellers
    thrust_deduction: float
    shaft_efficiency: float

    def inflow(self, readings: Readings) -> tuple[Array, Array]:
        density = first_known(readings.water_density, as_array(REFERENCE_WATER_DENSITY))
        delivered = readings.power * self.shaft_efficiency
        return self.propellers.inflow(delivered, readings.rpm, density), density

    def ideal_power(
        self, readings: Readings, speed: Array, resistance: Array, propulsion: Propulsion
    ) -> IdealPower:
        (inflow, density), delivered = self.inflow(readings), readings.power * self.shaft_efficiency
        useful = 1 - self.thrust_deduction
        thrust = self.propellers.thrust(inflow, delivered, density) - resistance / useful
        ideal = self.propellers.power(inflow, np.where(thrust > 0, thrust, np.nan), density)
        eta_d, shaft = thrust * useful * speed / ideal, ideal / self.shaft_efficiency
        rpm = self.ideal_rpm(readings, shaft, 0.0)
        return IdealPower(shaft, rpm, eta_d, delivered, resistance * speed / eta_d)

    def working_points(self, readings: Readings, ideal_power: Array) -> dict[str, Array]:
        """J and K_T as measured and in ideal conditions, by their names in the results."""
        (inflow, density), points = self.inflow(readings), dict[str, Array]()
        for prefix, power in (("", readings.power), ("ideal_", ideal_power)):
            found = self.propellers.working_point(inflow, power * self.shaft_efficiency, density)
            points[f"{prefix}advance_ratio"], points[f"{prefix}propeller_kt"] = found
        return points

    def ideal_rpm(self, readings: Readings, ideal_power: Array, speed_loss: Real) -> Array:
        inflow, density = self.inflow(readings)
        inflow = inflow * (1 + speed_loss)
        thrust = self.propellers.thrust(inflow, ideal_power * self.shaft_efficiency, density)
        return self.propellers.rpm(inflow, thrust, density)


def set_up_extended(trial: Trial, findings: Findings) -> ExtendedPower | None:
    """The method, or None after noting what it lacks."""
    require = Require(trial, findings, _BY)
    if trial.spec.propeller.controllable_pitch:
        findings.problem("extended_needs_fixed_pitch", trial.spec.methods.place, at="power")
    propellers = set_up_propellers(trial, require, wake=0.0)
    deduction = interaction(trial, "thrust_deduction", require)
    efficiency = shaft_efficiency(trial, findings)
    return ExtendedPower(propellers, deduction, efficiency) if propellers else None


def require_fitting_runs(
    trial: Trial, runs: Sequence[Run], readings: Readings, method: object, findings: Findings
) -> None:
    """See that each run has an rpm, and lies on the curves of the `method` if that is set up."""
    Require(trial, findings, _BY).complete(runs, np.isnan(readings.rpm[0]), "rpm")
    if isinstance(method, ExtendedPower):
        wake = 1 - method.inflow(readings)[0][0] / readings.sog[0]
        measured = ~np.isnan(readings.power + readings.rpm + readings.sog)[0]
        if off := labels_of(runs, measured & ~((wake > -0.4) & (wake < 0.8))):
            findings.problem(
                "runs_off_open_water", trial.spec.propeller.place, key="open_water", runs=off
            )

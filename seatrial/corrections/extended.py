"""The extended power method: the open-water curves in the place of the ξ coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seatrial.corrections.power import IdealPower, Propulsion
from seatrial.corrections.propeller import Propellers, interaction, set_up_propellers
from seatrial.corrections.readings import Readings
from seatrial.model.needs import Needs, first_known
from seatrial.model.runs import Run
from seatrial.model.wording import named_runs
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY

_BY = 'power = "extended"'


@dataclass(frozen=True, eq=False)
class ExtendedPower:
    """Each run's torque gives its own inflow, so `screws` has no wake and takes that as speed.

    The wake, t and η_R do not change with the load, which leaves nothing to iterate.
    """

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

    def ideal_rpm(self, readings: Readings, ideal_power: Array, speed_loss: Real) -> Array:
        inflow, density = self.inflow(readings)
        inflow = inflow * (1 + speed_loss)
        thrust = self.propellers.thrust(inflow, ideal_power * self.shaft_efficiency, density)
        return self.propellers.rpm(inflow, thrust, density)


def set_up_extended(needs: Needs, runs: Sequence[Run], readings: Readings) -> ExtendedPower | None:
    """The method, or None after noting what it lacks."""
    condition, propeller = needs.condition(), needs.spec.propeller
    if propeller.controllable_pitch:
        cause = '"extended" needs the curves of a fixed pitch; use "direct"'
        needs.findings.complain(needs.spec.methods.place, cause, "power", at="power")
    needs.complete(runs, np.isnan(readings.rpm[0]), "rpm", _BY)
    propellers = set_up_propellers(needs, condition, _BY, wake=0.0)
    deduction = interaction(needs, condition, "thrust_deduction", _BY)
    if propellers is None:
        return None
    method = ExtendedPower(propellers, deduction, needs.spec.ship.shaft_efficiency or 1.0)
    wake = 1 - method.inflow(readings)[0][0] / readings.sog[0]
    measured = ~np.isnan(readings.power + readings.rpm + readings.sog)[0]
    unfit = measured & ~((wake > -0.4) & (wake < 0.8))
    if off := [run.run for run, bad in zip(runs, unfit, strict=True) if bad]:
        cause = (
            f"these curves cannot give the power and rpm of {named_runs(off)}: "
            "check count, diameter_m and the pitch"
        )
        needs.findings.complain(propeller.place, cause, "open_water")
    return method

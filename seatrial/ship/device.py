"""One kind of wind propulsor: its coefficients at each setting that the control may choose."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections.air import unit_size
from seatrial.model.propulsor import Operated, PropulsorUnit
from seatrial.model.record import file_name
from seatrial.model.require import Require, idle_drag_coefficient, or_default
from seatrial.model.tables import PolarTable
from seatrial.model.trial import Trial
from seatrial.physics import propulsor
from seatrial.physics.base import Array, as_array, fold

_GENERIC = {
    "rotor": "generic rotor (Tillig and Ringsberg, 2020)",
    "suction-wing": "generic suction wing (after Charrier and others, 1985)",
    "wing": "generic rigid wing",
}
_ROTOR_SETTINGS = 61
_WING_SETTINGS = 17


class Coefficients(NamedTuple):
    """Of thrust, side force and own power, at each setting on the last axis; NaN if barred."""

    thrust: Array
    side: Array
    power: Array
    rpm: Array


@dataclass(frozen=True, eq=False)
class Device:
    """All the units of one kind."""

    # The type of a generic polar, or "table" for the maker's.
    method: str
    name: str
    area: float
    height: float
    x: float
    diameter: float
    max_rpm: float
    max_wind: float
    # Zero for one that is stowed.
    idle_drag_coefficient: float
    # None stands for the generic rotor.
    polar: PolarTable | None

    @property
    def spins(self) -> bool:
        return self.polar is None or self.polar.spin_ratio is not None

    def as_operated(self, wind: Array, angle: Array, steps: Array, units: Operated) -> Coefficients:
        """The mean over the units that run, each at its own rpm."""
        each = [self.coefficients(wind, angle, steps, rpm) for rpm in units.rpm]
        if len(each) == 1:
            return each[0]
        weights = units.weights[..., None]
        return Coefficients(
            *(
                as_array(sum(weight * value for weight, value in zip(weights, values, strict=True)))
                for values in zip(*each, strict=True)
            )
        )

    def coefficients(
        self, wind: Array, angle: Array, steps: Array, rpm: Array | None
    ) -> Coefficients:
        """At each of `steps`, from 0 for the gentlest setting to 1, or at a measured `rpm`."""
        wind, angle, polar = wind[..., None], angle[..., None], self.polar
        turning = as_array(np.nan)
        if self.spins:
            ratios = propulsor.ROTOR_SPIN_RATIOS if polar is None else polar.spin_ratio
            assert ratios is not None
            per_rpm = np.pi * self.diameter / np.maximum(wind, 1e-9)
            spin = np.minimum(ratios[0] + steps * (ratios[-1] - ratios[0]), self.max_rpm * per_rpm)
            spin = np.where(spin >= ratios[0], spin, np.nan)
            if rpm is not None:
                measured = np.clip(np.abs(rpm[..., None]) * per_rpm, ratios[0], ratios[-1])
                spin = np.where(np.isnan(measured), spin, measured)
            turning = spin / per_rpm
            lift, drag, power = (
                propulsor.tillig_rotor(spin)
                if polar is None
                else _at(spin, as_array(ratios), polar)
            )
        else:
            assert polar is not None
            if polar.angle is not None:
                thrust, side, power = (
                    _share(steps) * each for each in _at(fold(angle), polar.angle, polar)
                )
                return Coefficients(thrust, side, power, turning)
            if len(polar.first) == 1:
                lift, drag, power = (
                    _share(steps) * each for each in (polar.first, polar.second, polar.power)
                )
            else:
                lift, drag, power = _at(steps, np.linspace(0, 1, len(polar.first)), polar)
        return Coefficients(*propulsor.thrust_and_side(lift, drag, angle), power, turning)


def _at(where: Array, along: Array, polar: PolarTable) -> list[Array]:
    return [np.interp(where, along, each) for each in (polar.first, polar.second, polar.power)]


def _share(steps: Array) -> Array:
    """A propulsor with one working point is eased by using a share of it, down to a fifth."""
    return 0.2 + 0.8 * steps


def control_steps(spins: bool) -> Array:
    return np.linspace(0, 1, _ROTOR_SETTINGS if spins else _WING_SETTINGS)


def set_up_device(trial: Trial, unit: PropulsorUnit, draught: float, require: Require) -> Device:
    """One kind of unit, on a ship at this draught."""
    findings, (area, height) = require.findings, unit_size(unit, draught, require)
    polar = trial.polars.get(file_name(unit.polar))
    method = "table" if polar else unit.type or "rotor"
    name = f"maker's polar in {polar.file}" if polar else _GENERIC[method]
    if method == "suction-wing":
        polar = PolarTable("", *as_array(propulsor.SUCTION_WING_WORKING_POINT)[:, None])
    elif method == "wing":
        lift = np.linspace(0.1, 1.7 if or_default(unit, "flap", findings) else 1.2, _WING_SETTINGS)
        aspect_ratio = (unit.height or np.nan) / (unit.chord or np.nan)
        polar = PolarTable("", lift, propulsor.rigid_wing_drag(lift, aspect_ratio), 0 * lift)
    spins = polar is None or polar.spin_ratio is not None
    if unit.type and spins and unit.type != "rotor":
        findings.problem("polar_is_a_rotors", unit.place, at="polar")
    if unit.x is None:
        findings.add("propulsor_midships")
    if unit.max_apparent_wind is None:
        findings.add("no_wind_too_strong")
    stowed = or_default(unit, "stowed_when_idle", findings)
    return Device(
        method,
        name,
        area,
        height,
        unit.x or 0.0,
        unit.diameter or np.nan,
        require.number(unit, "max_rpm") if spins and unit.type else np.nan,
        unit.max_apparent_wind or np.inf,
        0.0 if stowed else idle_drag_coefficient(unit, findings),
        polar,
    )

"""The propeller behind the ship: from thrust to power and rpm, and back."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from seatrial.model.require import Require, or_default
from seatrial.model.tables import OpenWaterTable
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.propeller import B_SERIES_RANGES, wageningen_b

GEOMETRY = ("pitch_ratio", "area_ratio", "blades")
_ADVANCE = np.linspace(0.02, 2.2, 1100)


@dataclass(frozen=True, eq=False)
class OpenWater:
    """Open-water curves from zero thrust to heavy load, as J falls.

    At a given speed, thrust fixes K_T/J² and power K_Q/J³. Each of those rises as J
    falls, so a table look-up takes the place of solving for J.
    """

    method: str
    name: str
    advance_ratio: Array
    thrust: Array
    torque: Array

    @classmethod
    def sampled(cls, method: str, name: str, polynomials: Iterable[Array]) -> "OpenWater":
        """From the polynomials of K_T and K_Q, on a fine grid up to K_T's first zero."""
        thrust, torque = (as_array(np.polyval(each, _ADVANCE)) for each in polynomials)
        last = int(np.argmax((thrust <= 0) | (torque <= 0))) or len(thrust) - 1
        share = min(1.0, thrust[last - 1] / (thrust[last - 1] - thrust[last]))
        columns = (
            np.append(each[:last], each[last - 1] + share * (each[last] - each[last - 1]))[::-1]
            for each in (_ADVANCE, thrust, torque)
        )
        return cls(method, name, *columns)

    @cached_property
    def thrust_load(self) -> Array:
        return self.thrust / self.advance_ratio**2

    @cached_property
    def power_load(self) -> Array:
        return self.torque / self.advance_ratio**3


@dataclass(frozen=True, eq=False)
class Propellers:
    """The ship's propellers. Thrust and delivered power are those of all of them together."""

    curves: OpenWater
    count: int
    diameter: float
    wake_fraction: float
    rotative_efficiency: float

    def _scales(self, speed: Real, density: Real) -> tuple[Array, Array]:
        inflow = speed * (1 - self.wake_fraction)
        force = as_array(self.count * density * (inflow * self.diameter) ** 2)
        return force, force * inflow * 2 * np.pi / self.rotative_efficiency

    def thrust(self, speed: Real, power: Real, density: Real) -> Array:
        """NaN for less power than the propellers take at zero thrust."""
        force, work = self._scales(speed, density)
        curves = self.curves
        return force * np.interp(
            power / work, curves.power_load, curves.thrust_load, np.nan, np.nan
        )

    def power(self, speed: Real, thrust: Real, density: Real) -> Array:
        force, work = self._scales(speed, density)
        curves = self.curves
        return work * np.interp(thrust / force, curves.thrust_load, curves.power_load, right=np.nan)

    def rpm(self, speed: Real, thrust: Real, density: Real) -> Array:
        load = thrust / self._scales(speed, density)[0]
        turns = np.interp(
            load, self.curves.thrust_load, 1 / self.curves.advance_ratio, right=np.nan
        )
        return as_array(turns * speed * (1 - self.wake_fraction) / self.diameter)

    def working_point(self, speed: Real, power: Real, density: Real) -> tuple[Array, Array]:
        """J and K_T at this delivered power."""
        load, curves = power / self._scales(speed, density)[1], self.curves
        advance, thrust = (
            as_array(np.interp(load, curves.power_load, each, np.nan, np.nan))
            for each in (curves.advance_ratio, curves.thrust)
        )
        return advance, thrust

    def inflow(self, power: Real, rpm: Real, density: Real) -> Array:
        """The speed of advance that this torque shows; NaN off the curves."""
        scale = 2 * np.pi * self.count * density * rpm**3 * self.diameter**5
        # K_Q may fall again towards the bollard, where it says nothing of J.
        torque, wanted = np.maximum.accumulate(self.curves.torque), power * self.rotative_efficiency
        advance = np.interp(wanted / scale, torque, self.curves.advance_ratio, np.nan, np.nan)
        return as_array(advance * rpm * self.diameter)


def interaction(trial: Trial, attribute: str, require: Require) -> float:
    """The wake fraction or the thrust deduction: the condition's own, or else the general one."""
    own: float | None = getattr(trial.condition, attribute)
    return require.number(trial.spec.propeller, attribute) if own is None else own


def table_curves(table: OpenWaterTable) -> OpenWater:
    degree = 3 if len(table.advance_ratio) > 4 else 2
    fits = (np.polyfit(table.advance_ratio, each, degree) for each in (table.thrust, table.torque))
    return OpenWater.sampled("table", f"curves in {table.file}", fits)


@lru_cache(maxsize=64)
def b_series(*geometry: float) -> OpenWater:
    # K_T and K_Q are cubics in J, so four points give them exactly.
    points = np.linspace(0, 1.5, 4)
    cubics = (np.polyfit(points, each, 3) for each in wageningen_b(points, *geometry))
    return OpenWater.sampled("b-series", "Wageningen B-series", cubics)


def open_water(trial: Trial, require: Require) -> OpenWater | None:
    """The user's curves, or else those of the B-series."""
    table, propeller = trial.open_water, trial.spec.propeller
    if table or propeller.open_water:
        return table_curves(table) if table else None
    geometry = [require.number(propeller, name, " (or open_water)") for name in GEOMETRY]
    if np.isnan(geometry).any():
        return None
    if outside := [
        f"{name} {low:g} to {high:g}"
        for name, (low, high) in B_SERIES_RANGES.items()
        if not low <= getattr(propeller, name) <= high
    ]:
        require.findings.add("outside_b_series", ranges=outside)
    return b_series(*geometry)


def set_up_propellers(
    trial: Trial, require: Require, wake: float | None = None
) -> Propellers | None:
    """The propellers in the trial's condition, or None after noting what they lack."""
    propeller, curves, findings = trial.spec.propeller, open_water(trial, require), require.findings
    diameter = require.number(propeller, "diameter")
    wake = interaction(trial, "wake_fraction", require) if wake is None else wake
    if curves is None or np.isnan(diameter + wake):
        return None
    if propeller.relative_rotative_efficiency is None:
        findings.add("no_rotative_efficiency")
    efficiency = propeller.relative_rotative_efficiency or 1.0
    return Propellers(curves, or_default(propeller, "count", findings), diameter, wake, efficiency)

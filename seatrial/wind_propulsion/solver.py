"""The wind propulsion trial's arithmetic, for a whole batch of readings at once."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.readings import Readings
from seatrial.model.propulsor import Operated
from seatrial.model.tables import Baseline
from seatrial.physics.base import Array, as_array
from seatrial.ship.model import ShipModel
from seatrial.ship.rig import Flow
from seatrial.wind_propulsion.method1 import Method1, method_1
from seatrial.wind_propulsion.method2 import FittedPolar, Method2, method_2
from seatrial.wind_propulsion.pairing import Comparisons

_ASTERN = -0.25


class Solution(NamedTuple):
    corrected: Corrected
    method_1: Method1
    method_2: Method2 | None
    polar: FittedPolar | None

    @property
    def acts_astern(self) -> bool:
        """Whether the force found is a good share of the polar's, but the wrong way."""
        return self.polar is not None and bool(self.polar.mean[0] < _ASTERN)

    @property
    def has_thrust(self) -> bool:
        return self.method_2 is not None and not np.isnan(self.method_2.thrust[0]).all()


@dataclass(frozen=True, eq=False)
class SavingSolver:
    """One wind propulsion trial, set up. `logged` says whether the log gives the level of speed."""

    chain: Chain
    comparisons: Comparisons
    by_gps: bool
    logged: bool
    baseline: Baseline
    reference_speed: float
    nominal_wind: float
    # None where the trial lacks what Method 2 needs.
    model: ShipModel | None
    # For each kind of unit.
    operated: tuple[Operated, ...]

    @property
    def rotor_rpm(self) -> Array:
        """The mean of the largest kind's units that run."""
        units = self.operated[self.model.rig.largest if self.model else 0]
        return as_array(np.where(units.weights > 0, units.weights * units.rpm, 0).sum(axis=0))

    def speed(self, readings: Readings) -> Array:
        """Each run's speed through water."""
        if not self.by_gps:
            return readings.log_speed
        if not self.logged:
            return readings.sog
        speed, on = readings.log_speed.copy(), self.comparisons.on
        speed[:, on] = readings.sog[:, on] - self.comparisons.off(readings.sog - readings.log_speed)
        return np.where(np.isnan(speed), readings.sog, speed)

    def solve(self, readings: Readings) -> Solution:
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            loads = self.chain.air_loads(readings)
            corrected = self.chain.correct(readings, loads, self.speed(readings))
            first = method_1(
                readings,
                corrected,
                self.comparisons,
                self.baseline,
                self.reference_speed,
                self.nominal_wind,
            )
            if self.model is None:
                return Solution(corrected, first, None, None)
            reference = Flow(self.nominal_wind, 0.0, self.reference_speed)
            second = method_2(
                self.model,
                self.chain,
                readings,
                corrected,
                self.comparisons,
                self.operated,
                reference,
            )
        return Solution(corrected, first, *second)

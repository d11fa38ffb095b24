"""A ship, its sensors and a day that differ from their papers, as real ones do.

The sizes are standard deviations, and this program's own judgement.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import chain_for
from seatrial.estimates.filling import with_wave_particulars
from seatrial.model.findings import Findings
from seatrial.model.units import KNOT
from seatrial.physics.base import Array
from seatrial.physics.water import REFERENCE_WATER_DENSITY as DENSITY
from seatrial.ship.drive import Drive, PropellerDrive
from seatrial.ship.rig import Tuning
from seatrial.simulation.rehearsal import Rehearsal
from seatrial.simulation.ship import Day, SimulatedShip
from seatrial.uncertainty.errors import Source

SENSOR_ERRORS = {
    Source("sog", True): 0.02 * KNOT,
    Source("stw", True): 0.04 * KNOT,
    Source("power", True): 0.003,
    Source("wind_speed", True): 0.02,
    Source("wind_angle", True): np.radians(1.5),
    Source("power", False): 0.01,
    Source("wind_speed", False): 0.03,
    Source("wind_angle", False): np.radians(2),
    Source("wave_height", False): 0.1,
    Source("wind_resistance", False): 0.1,
}


@dataclass(frozen=True)
class AsBuilt:
    """How this ship differs. Each is a share, but for the change of the wake fraction."""

    hull: float
    wave_making: float
    wake: float
    thrust: float
    torque: float
    log: float
    force: float
    force_by_angle: float

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "AsBuilt":
        normal = random.normal(0, [0.1, 0.02, 0.02, 0.02, 0.01]).tolist()
        hull, *of_force = random.uniform([-0.02, 0.55, -0.08], [0.05, 0.8, 0.08]).tolist()
        return cls(hull, *normal, *of_force)

    def drive(self, paper: Drive) -> Drive:
        """The hull and the propeller, with the baseline that they would really give."""
        speed, efficiency = paper.baseline.speed, paper.propulsion.shaft_efficiency
        resistance = paper.calm_resistance(speed)
        # What rises faster than the square of the speed is taken for wave-making.
        waves = np.clip(1 - 0.9 * (resistance[0] / speed[0] ** 2) / (resistance / speed**2), 0, 0.7)
        load = 1 + self.hull + self.wave_making * waves
        power, rpm, changes = paper.power(speed, load), paper.rpm(speed, load), dict[str, Any]()
        if isinstance(paper, PropellerDrive):
            drawn, curves = paper.propellers, paper.propellers.curves
            curves = replace(
                curves,
                thrust=curves.thrust * (1 + self.thrust),
                torque=curves.torque * (1 + self.torque),
            )
            built = replace(drawn, curves=curves, wake_fraction=drawn.wake_fraction + self.wake)
            thrust = drawn.thrust(speed, power * efficiency, DENSITY)
            power = built.power(speed, thrust, DENSITY) / efficiency
            rpm = rpm * built.rpm(speed, thrust, DENSITY) / drawn.rpm(speed, thrust, DENSITY)
            changes = {"propellers": built, "thrust_deduction": np.nan}
        eta_d = load * resistance * speed / (power * efficiency)
        baseline = replace(
            paper.baseline, power=power, rpm=None if np.isnan(rpm).any() else rpm, eta_d=eta_d
        )
        return replace(
            paper,
            baseline=baseline,
            propulsion=replace(paper.propulsion, baseline=baseline),
            **changes,
        )

    def ship(self, rehearsal: Rehearsal) -> SimulatedShip:
        """It feels waves from every side, whatever method the trial names."""
        paper, findings = rehearsal.ship, Findings()
        by_snnm = with_wave_particulars(rehearsal.trial).with_spec("methods", waves="snnm")
        waves = chain_for(by_snnm, by_snnm.runs, findings)[1].waves
        chain = paper.chain if findings.problems else replace(paper.chain, waves=waves)
        drive = self.drive(paper.drive)
        tuning = Tuning(lambda angle: self.force + self.force_by_angle * np.cos(2 * angle))
        return replace(
            paper,
            drive=drive,
            chain=chain,
            model=paper.model and replace(paper.model, drive=drive),
            tuning=tuning,
        )

    def sensed(self, true: Readings) -> Readings:
        """With the log's gain, and the wind as the bridge disturbs it."""
        twice = 2 * true.apparent_wind_angle
        return replace(
            true,
            log_speed=true.log_speed * (1 + self.log),
            apparent_wind=true.apparent_wind * (1 + 0.03 * np.cos(twice)),
            apparent_wind_angle=true.apparent_wind_angle + np.radians(2) * np.sin(twice),
        )


def real_day(day: Day, overtide: Array, random: np.random.Generator) -> Day:
    """The wind wanders from run to run, and the tide has an `overtide` of a tenth."""
    wander = 0.06 * random.normal(size=(len(day.wind), 2)) @ np.array([1, 1j])
    for index in range(1, len(wander)):
        wander[index] = 0.7 * wander[index - 1] + np.sqrt(1 - 0.7**2) * wander[index]
    return Day(
        day.wind * np.abs(1 + wander),
        day.wind_from + np.angle(1 + wander),
        day.current + 0.1 * overtide,
    )

"""The ship in steady surge, sway, yaw and heel, with her propulsors run for the best net saving."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections.air import Superstructure, set_up_superstructure
from seatrial.corrections.chain import Chain
from seatrial.corrections.readings import Readings
from seatrial.corrections.water import Raven
from seatrial.model.propulsor import Operated, WindPropulsion
from seatrial.model.require import Require, or_default
from seatrial.model.trial import Trial
from seatrial.numerics import Index, Mask
from seatrial.physics import steering
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.physics.waves import Hull
from seatrial.ship.device import set_up_device
from seatrial.ship.drive import Drive, set_up_drive
from seatrial.ship.rig import Flow, Forces, Rig, Tuning, per_setting, picker


class Sailing(NamedTuple):
    """The ship as the control sails her."""

    forces: Forces
    running: Mask
    steering_drag: Array
    rudder: Array
    drift: Array
    heel: Array
    power: Array
    power_without: Array
    # Where the wind would drive her faster than asked: the propeller idles at zero thrust.
    surplus: Mask
    # The control's choice, where 0 is idle.
    setting: Index

    @property
    def gross_saving(self) -> Array:
        return self.power_without - self.power

    @property
    def net_saving(self) -> Array:
        return self.gross_saving - self.forces.own_power


@dataclass(frozen=True, eq=False)
class ShipModel:
    """One ship in one loading condition. Arguments broadcast, so a whole grid is one call."""

    drive: Drive
    superstructure: Superstructure | None
    rig: Rig
    hull: Hull
    gm: float
    max_rudder: float
    max_heel: float

    def windage(self, flow: Flow) -> Array:
        """The superstructure's resistance beyond that of still air."""
        if self.superstructure is None:
            return as_array(0.0)
        return self.superstructure.load(*flow).wind_resistance

    def steering(
        self, speed: Real, side: Real, yaw_moment: Real, along_track: bool
    ) -> tuple[steering.Balance, Array]:
        """The balance in sway and yaw, and the resistance that it adds."""
        balance = steering.kijima_balance(
            side, yaw_moment, speed, self.hull, REFERENCE_WATER_DENSITY
        )
        return balance, balance.rudder_drag + balance.drift_drag * along_track

    def heel(self, forces: Forces) -> Array:
        moment = forces.heel_moment + forces.side * self.hull.draught / 2
        return steering.heel(moment, self.hull.volume, self.gm, REFERENCE_WATER_DENSITY)

    def sail(
        self,
        speed: Real,
        resistance: Real,
        flow: Flow,
        tuning: Tuning = Tuning(),  # noqa: B008
        along_track: bool = False,
        state: Real | None = None,
        operated: Sequence[Operated] = (),
        setting: Index | None = None,
    ) -> Sailing:
        """Sail at `speed` against the `resistance` of the ship with no propulsor.

        `state` forces the propulsors to run where it is 1, and to idle where it is 0.
        `along_track` says that the wind angle is taken from the track, not the heading.
        `setting` takes the place of the control's choice.
        """
        calm = self.drive.calm_resistance(speed)
        worth = self.drive.baseline.power_at(speed) / calm
        options = self.rig.options(flow, tuning, worth, operated, may_idle=state is None)
        balance, drag = self.steering(
            per_setting(speed), options.side, options.yaw_moment, along_track
        )
        load = (per_setting(resistance) + drag - options.thrust) / per_setting(calm)
        power = self.drive.power(per_setting(speed), load)
        cost = np.fmin(power + options.own_power, np.inf)
        beyond = np.abs(balance.rudder) > self.max_rudder
        if self.max_heel < np.inf:
            beyond = beyond | (np.abs(self.heel(options)) > self.max_heel)
        if state is None:
            cost = np.where(beyond, np.inf, cost)
        else:
            # A forced run takes the gentlest setting if none keeps within the limits.
            is_idle = np.arange(cost.shape[-1]) == 0
            if beyond.any():
                cost = np.where(beyond & (cost < np.inf), 1e15 * (1 + np.abs(balance.rudder)), cost)
            cost = np.where(is_idle == (per_setting(state) == 0), cost, np.inf)
        best = np.argmin(cost, axis=-1)
        best = best if setting is None else np.broadcast_to(setting, best.shape)
        pick = picker(best, cost.shape[-1])
        forces = Forces(*map(pick, options))
        return Sailing(
            forces,
            best > 0,
            pick(drag),
            pick(balance.rudder),
            pick(balance.drift),
            self.heel(forces),
            pick(power),
            np.broadcast_to(self.drive.power(speed, resistance / calm), best.shape),
            pick(load) < 0,
            best,
        )

    def resistance(self, speed: Real, flow: Flow, hull_factor: Real) -> Array:
        """With no propulsor, in wind alone, for `hull_factor` times the baseline's hull."""
        return hull_factor * self.drive.calm_resistance(speed) + self.windage(flow)

    def saving(
        self, speed: Real, flow: Flow, hull_factor: Real, tuning: Tuning, along_track: bool = False
    ) -> Sailing:
        """Sail against that resistance."""
        return self.sail(
            speed, self.resistance(speed, flow, hull_factor), flow, tuning, along_track
        )


def set_up_ship(
    trial: Trial, hull: Hull, require: Require, condition_name: str | None = None
) -> ShipModel | None:
    """The model in the trial's condition, or in another."""
    fitted, findings = fitted_propulsion(trial, require), require.findings
    drive, trial = set_up_drive(trial, require, condition_name), trial.in_condition(condition_name)
    devices = tuple(
        set_up_device(trial, unit, hull.draught, require) for unit in fitted.all_units()
    )
    if (gm := trial.condition.gm) is None:
        findings.add("heel_not_known")
    superstructure = set_up_superstructure(trial, findings)
    if drive is None:
        return None
    return ShipModel(
        drive,
        superstructure,
        Rig(devices, trial.wind_profile_exponent, trial.spec.methods.idle_drag == "along-wind"),
        hull,
        gm or np.nan,
        or_default(fitted, "max_rudder", findings),
        or_default(fitted, "max_heel", findings) if gm else np.inf,
    )


def fitted_propulsion(trial: Trial, require: Require) -> WindPropulsion:
    """[wind_propulsion], or an empty one after noting that it is missing."""
    spec, findings = trial.spec, require.findings
    fitted = spec.wind_propulsion or WindPropulsion(place=f"{spec.place}, [wind_propulsion]")
    if spec.wind_propulsion is None and (fitted.place, None) not in findings.faulty:
        findings.problem("no_wind_propulsion", spec.place, by=require.by)
        findings.faulty.add((fitted.place, None))
    return fitted


def calm_on_the_day(
    drive: Drive, chain: Chain, readings: Readings, speed: Array
) -> tuple[Array, Array]:
    """The baseline's resistance at the day's depth and displacement, and what the depth adds to it.

    The first part grows with the hull's factor, and the second does not.
    """
    calm = drive.calm_resistance(speed)
    hull, depth = calm / chain.displacement_factor, chain.depth
    if isinstance(depth, Raven):
        _, added, _, factor = depth.effects(readings, speed)
        return hull * factor, added * factor
    if depth:
        loss = depth.correct(readings, speed, calm, calm).shallow_speed_loss
        hull = hull * drive.load(speed, drive.baseline.power_at(speed * (1 + loss)))
    return hull, np.zeros_like(hull)


def resistance_on_the_day(
    drive: Drive, chain: Chain, readings: Readings, flow: Flow, speed: Array, hull_factor: Real
) -> Array:
    """With no wind propulsor, in the water, wind and waves that the chain describes."""
    hull, shallow = calm_on_the_day(drive, chain, readings, speed)
    total = hull * hull_factor + shallow
    if chain.water:
        total = total + chain.water.resistance(readings, speed, drive.calm_resistance(speed))
    if chain.superstructure:
        total = total + chain.superstructure.load(*flow).wind_resistance * readings.wind_factor
    if waves := chain.waves:
        batch = np.atleast_2d(speed)
        for sea in readings.seas:
            added = waves.resistance(sea, batch, readings.water_density).reshape(speed.shape)
            total = total + added * readings.wave_factor
    return as_array(total)

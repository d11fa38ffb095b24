"""What the instruments would read in each run, by the ship model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.numerics import Index
from seatrial.physics.base import Array, as_array
from seatrial.ship.model import Sailing, resistance_on_the_day
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.setup import OnOffSetUp

# Below this an apparent wind has no logarithm worth fitting [m/s].
_CALM = 0.1


class State(NamedTuple):
    """What was true in each run.

    The wind at 10 m is held as a logarithm, so that it wanders by shares. Else the fit would prefer
    a weaker wind, which wanders less, and make up for it by the anemometer's gain.
    The last five are factors on what the ship model gives.
    """

    speed: Array
    current: Array
    log_wind: Array
    wind_from: Array
    hull: Array
    windage: Array
    waves: Array
    idle_drag: Array
    force: Array

    @property
    def wind(self) -> Array:
        return as_array(np.exp(self.log_wind))


class Read(NamedTuple):
    """The readings of each run. Those whose errors are shares are held as logarithms."""

    sog: Array
    stw: Array
    power: Array
    rpm: Array
    wind_speed: Array
    wind_angle: Array


class Modelled(NamedTuple):
    read: Read
    flow: Flow
    sailing: Sailing
    calm_resistance: Array
    # The logarithm of the rpm over that in calm water at the same speed.
    rpm_by_load: Array


def as_read(setup: OnOffSetUp) -> Read:
    """NaN for what was not measured, and for an rpm that says nothing of the load."""
    readings, model = setup.readings, setup.solver.model
    assert model is not None
    with np.errstate(divide="ignore"):
        return Read(
            readings.sog[0] * (np.nan if "sog" in setup.stand_ins else 1),
            readings.log_speed[0] * (np.nan if setup.log_is_stuck else 1),
            np.log(readings.power[0]),
            np.log(readings.rpm[0]) * (1 if model.drive.fixed_pitch else np.nan),
            np.log(np.maximum(readings.apparent_wind[0], _CALM)),
            readings.apparent_wind_angle[0],
        )


def modelled(setup: OnOffSetUp, state: State, own_power: float, setting: Index | None) -> Modelled:
    """With faultless instruments. `own_power` is the factor that the propulsor's control sees."""
    readings, chain, model = setup.readings, setup.chain, setup.solver.model
    assert model is not None and chain.anemometer is not None
    drive, speed = model.drive, state.speed
    flow = Flow(
        state.wind, state.wind_from - readings.heading, speed + state.current, readings.air_density
    )
    weather = replace(readings, wind_factor=state.windage, wave_factor=state.waves)
    resistance = resistance_on_the_day(drive, chain, weather, flow, speed, state.hull)
    if chain.idle_drag:
        resistance = resistance + chain.idle_drag.in_runs(flow, readings) * state.idle_drag
    sailing = model.sail(
        speed,
        resistance,
        flow,
        Tuning(state.force, own_power),
        state=1.0,
        operated=setup.solver.operated,
        setting=setting,
    )
    # Where the polar has no setting for a run, the model knows nothing of its forces.
    thrust = np.where(sailing.running, sailing.forces.thrust - sailing.steering_drag, np.nan)
    thrust = np.where(readings.idle > 0, 0, thrust)
    calm = drive.calm_resistance(speed)
    load = (resistance - thrust) / calm
    rpm, (felt, angle) = drive.rpm(speed, load), chain.anemometer.reading(*flow[:3])
    read = Read(
        as_array(flow.ground_speed),
        speed,
        np.log(drive.power(speed, load)),
        np.log(rpm),
        np.log(np.maximum(felt, _CALM)),
        angle,
    )
    return Modelled(read, flow, sailing, calm, np.nan_to_num(np.log(rpm / drive.rpm(speed, 1.0))))

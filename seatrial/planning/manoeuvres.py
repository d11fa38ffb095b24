"""The time between runs, from the ship's mass, resistance and thrust."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections.loading import tested_volume
from seatrial.model.findings import Findings
from seatrial.model.require import or_default
from seatrial.model.trial import Trial
from seatrial.model.units import NAUTICAL_MILE
from seatrial.numerics import solve_rising
from seatrial.physics.base import Array, as_array, signed
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.planning.orders import Order
from seatrial.ship.drive import Drive
from seatrial.simulation.ship import SPEED_LOST_IN_A_HALF_TURN

_ADDED_MASS = 0.08
_SHORTEST_GAP = 180.0


class Approaches(NamedTuple):
    """What comes before each run. The first run's is an approach after a half turn."""

    gap: Array
    turn: Array
    goes_back: np.ndarray
    time: Array
    distance: Array
    radius: float


def settling(
    drive: Drive, mass: float, power: Array, share_off: Array, tolerance: float
) -> tuple[Array, Array]:
    """The time until the speed is within `tolerance` of steady, and the distance lost meanwhile.

    She starts `share_off` of her speed below it, at the rpm of `power`, in calm water.
    """
    steady = drive.baseline.speed_at(power)[:, None]
    at_first = np.maximum(share_off[:, None] * steady / tolerance, 1)
    short = tolerance * at_first ** np.linspace(0, 1, 25)
    speed = steady - short
    load = drive.load(speed, power[:, None])
    if drive.fixed_pitch:
        rpm = drive.rpm(steady, 1.0)
        by_rpm = solve_rising(
            lambda at: drive.rpm(speed, at) / rpm - 1,
            np.ones_like(speed),
            1 + 1.5 * (load - 1),
            1e-9,
        )
        load = np.where(np.isnan(by_rpm), load, by_rpm)
    pace = mass * (1 + _ADDED_MASS) / ((load - 1) * drive.calm_resistance(speed))
    time, lost = (as_array(np.trapezoid(pace * short**n, np.log(short))) for n in (1, 2))
    return time, lost


def approaches(
    trial: Trial,
    drive: Drive | None,
    orders: Sequence[Order],
    speed: Array,
    length: float,
    findings: Findings,
) -> Approaches:
    spec, wished = trial.spec, trial.spec.plan
    heading = as_array([order.heading for order in orders])
    turn = np.concatenate([[math.pi], signed(np.diff(heading))])
    goes_back = np.abs(turn) > np.radians(175)
    before = np.concatenate([speed[:1], speed[:-1]])
    lost = SPEED_LOST_IN_A_HALF_TURN * np.abs(turn) / math.pi
    radius = wished.turning_radius or 2.5 * length
    # A turn back on to the same line is 90° one way and 270° the other.
    turning = np.where(goes_back, 2 * math.pi, np.abs(turn)) * radius / (before * (1 - lost / 2))
    volume = spec.loading.volume or tested_volume(trial.condition, findings)
    if drive and volume:
        share_off = np.abs(1 - before * (1 - lost) / speed)
        power = as_array([order.power for order in orders])
        time, behind = settling(
            drive,
            volume * REFERENCE_WATER_DENSITY,
            power,
            share_off,
            or_default(wished, "speed_tolerance", findings),
        )
    else:
        findings.add("approaches_by_length")
        # 4.5 miles at 50,000 dwt, some 175 m, and 9 at 250,000 dwt, some 320 m.
        time, behind = 4.5 * NAUTICAL_MILE * (length / 175) ** 1.15 / speed, np.zeros(len(orders))
    switches = np.array(
        [False] + [a.propulsor != b.propulsor for a, b in itertools.pairwise(orders)]
    )
    if switches.any() and spec.wind_propulsion:
        time = time + switches * np.maximum(
            or_default(spec.wind_propulsion, "start_up", findings) - turning, 0
        )
    # To cover the same ground she runs out as far as she must come back.
    beyond = (speed - before) * spec.run_duration / 2 - 2 * radius
    gap = turning + time + goes_back * np.maximum(speed * time - behind + beyond, 0) / before
    needed, gap = gap, np.ceil(np.maximum(gap, _SHORTEST_GAP) / 60) * 60
    if spec.methods.current == "mean-of-means":
        inside = np.array([False] + [a.setting == b.setting for a, b in itertools.pairwise(orders)])
        for setting in {order.setting for order in orders}:
            own = inside & np.array([order.setting == setting for order in orders])
            gap[own] = gap[own].max(initial=0)
    if wished.between_runs:
        gap = np.full(len(orders), wished.between_runs)
        if np.any(needed[1:] > wished.between_runs):
            findings.add("too_little_time_between_runs", needed_min=needed[1:].max())
    spare = gap - needed
    time = np.maximum(time + np.where(goes_back, spare * before / (before + speed), spare), 0)
    return Approaches(
        gap,
        np.where(goes_back, math.pi, turn),
        goes_back,
        time,
        np.maximum(speed * time - behind, 0),
        radius,
    )

"""The grid of true wind on which climates and savings are laid, and the EEDI's matrices on it."""

from typing import NamedTuple

import numpy as np

from seatrial.data import imo_wind_matrix
from seatrial.model.routes import Climate
from seatrial.physics import propulsor
from seatrial.physics.base import Array, as_array, wrap
from seatrial.ship.rig import Flow, Rig, picker
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.savings.result import EediResult

# The IMO matrix's cells fall on nodes of this grid.
SPEED_STEP = 0.5
ANGLES = np.radians(np.arange(0.0, 360, 5))


def rows_for(top_speed: float) -> int:
    return int(top_speed / SPEED_STEP) + 2


def on_grid(climate: Climate, course: float, rows: int) -> Array:
    """The probability of each node on a course. Each wind is shared between its four nearest."""
    angle = climate.direction if climate.off_the_bow else climate.direction - course
    row, up = np.divmod(np.round(climate.speed / SPEED_STEP, 9), 1)
    column, across = np.divmod(np.round(wrap(angle) / ANGLES[1], 9), 1)
    total = np.zeros(rows * len(ANGLES))
    for step_up, share_up in ((0, 1 - up), (1, up)):
        for step_across, share_across in ((0, 1 - across), (1, across)):
            node = (row + step_up) * len(ANGLES) + (column + step_across) % len(ANGLES)
            weight = climate.probability * share_up * share_across
            total += np.bincount(node.astype(np.intp), weight, len(total))
    return total.reshape(rows, len(ANGLES))


class SavingTable(NamedTuple):
    """The ship at one speed, at each node of the grid."""

    gross_saving: Array
    net_saving: Array
    power_without: Array
    apparent_angle: Array
    running: Array
    untested: Array
    untested_error: Array
    surplus: Array


def saving_table(prediction: Prediction, speed: float, rows: int) -> SavingTable:
    # The ship is alike to port and starboard, so half the angles are enough.
    half = len(ANGLES) // 2
    sailing = prediction.sail(
        speed, as_array(SPEED_STEP * np.arange(rows)[:, None]), ANGLES[: half + 1], True
    )
    values = (
        sailing.gross_saving,
        sailing.net_saving,
        sailing.power_without,
        sailing.forces.apparent_angle,
        sailing.running,
        sailing.running & ~prediction.tested(sailing),
        prediction.untested_error(sailing),
        sailing.surplus,
    )
    mirrored = half - np.abs(np.arange(len(ANGLES)) - half)
    return SavingTable(*(as_array(each)[:, mirrored] for each in values))


def draw_voyages(
    legs: Array, shares: Array, tables: list[Array], count: int, random: np.random.Generator
) -> Array:
    """(table, voyage): each table's mean over a voyage on which every leg draws its own wind."""
    values = np.stack([table.ravel() for table in tables])
    total = np.zeros((len(tables), count))
    nodes = np.arange(values.shape[1], dtype=np.int32)
    for probability, share in zip(legs, shares, strict=True):
        # Drawing how often each wind occurs, then shuffling, is much quicker than a search a draw.
        drawn = np.repeat(nodes, random.multinomial(count, probability.ravel() / probability.sum()))
        random.shuffle(drawn)
        total += (share * values).take(drawn, axis=1)
    return total


_PROFILE_EXPONENT = 1 / 9
_AIR_DENSITY = 1.225


def eedi_credit(
    prediction: Prediction, condition: str, speed: float, eta_d: float, main_power: float | None
) -> EediResult:
    """Drift and rudder are ignored, and a propulsor that does not pay is stopped, with its drag."""
    winds, angles, weight = imo_wind_matrix()
    own = prediction.model.rig
    rig = Rig(own.devices, _PROFILE_EXPONENT, own.idle_along_wind)
    options = rig.options(
        Flow(winds[:, None], angles, speed, _AIR_DENSITY), prediction.tuning, speed / eta_d
    )
    best = np.nanargmax(options.thrust * speed / eta_d - options.own_power, axis=-1)
    force, power = map(picker(best, options.thrust.shape[-1]), (options.thrust, options.own_power))
    available = propulsor.circ896_power(force, power, weight, speed, eta_d)
    by_thrust = propulsor.circ896_power(force, 0 * power, weight, speed, eta_d)
    propulsion = as_array(main_power)
    return EediResult.from_si(
        condition=condition,
        speed=speed,
        eta_d=eta_d,
        thrust_power=by_thrust,
        own_power=by_thrust - available,
        available_power=available,
        circ815_power=propulsor.circ815_power(force, power, weight, speed, eta_d),
        propulsion_power=propulsion,
        share=available / propulsion,
        fueleu_reward_factor=main_power and propulsor.fueleu_reward_factor(available, main_power),
        wind=winds,
        angle=angles,
        force=force,
        power=power,
        probability=weight,
    )

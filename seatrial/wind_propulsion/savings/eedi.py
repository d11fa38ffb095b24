"""The force and power matrices of MEPC.1/Circ.896, and the credit that follows from them."""

import numpy as np

from seatrial.data import imo_wind_matrix
from seatrial.model.standards import EEDI_LOAD
from seatrial.physics import propulsor
from seatrial.physics.base import as_array
from seatrial.ship.rig import Flow, Rig, pick
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.savings.result import EediResult

_PROFILE_EXPONENT = 1 / 9
_AIR_DENSITY = 1.225


def eedi_credit(
    prediction: Prediction, condition: str, speed: float, eta_d: float, mcr: float | None
) -> EediResult:
    """Drift and rudder are ignored, and a propulsor that does not pay is stopped, with its drag."""
    winds, angles, weight = imo_wind_matrix()
    own = prediction.model.rig
    rig = Rig(own.devices, _PROFILE_EXPONENT, own.idle_along_wind)
    options = rig.options(
        Flow(winds[:, None], angles, speed, _AIR_DENSITY), prediction.tuning, speed / eta_d
    )
    best = np.nanargmax(options.thrust * speed / eta_d - options.own_power, axis=-1)
    force, power = pick(options.thrust, best), pick(options.own_power, best)
    available = propulsor.circ896_power(force, power, weight, speed, eta_d)
    by_thrust = propulsor.circ896_power(force, 0 * power, weight, speed, eta_d)
    propulsion = EEDI_LOAD * as_array(mcr)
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
        fueleu_reward_factor=mcr and propulsor.fueleu_reward_factor(available, float(propulsion)),
        wind=winds,
        angle=angles,
        force=force,
        power=power,
        probability=weight,
    )

"""The propeller, its work behind the hull, and how that changes with the load."""

import math
from functools import partial

import numpy as np

from seatrial.corrections.propeller import GEOMETRY, OpenWater, Propellers, b_series, table_curves
from seatrial.estimates.baseline import working_point
from seatrial.estimates.estimator import Estimator, Guess, LackingError, Point, Rule
from seatrial.estimates.hull import merchant
from seatrial.physics import particulars
from seatrial.physics.base import G, as_array
from seatrial.physics.propeller import B_SERIES_RANGES, wageningen_b
from seatrial.physics.water import REFERENCE_WATER_DENSITY as DENSITY

_RUDDER_CHORD = 0.03
# The thrust in a load-variation test, over that in calm water.
_LOADS = as_array([0.9, 1.0, 1.1, 1.2])
_NO_FIT = "a propeller that can absorb the power at the ship's speed; check count and diameter_m"


def _delivered(on: Estimator, name: str) -> Point:
    point = working_point(on, name)
    return point._replace(power=point.power * (on.spec.ship.shaft_efficiency or 1.0))


def _in_series(attribute: str, value: float, spread: float, method: str) -> Guess:
    low, high = B_SERIES_RANGES[attribute]
    outside = not low < value < high
    return Guess(min(max(value, low), high), spread, method, f"{low:g} to {high:g}", outside)


def _diameter(on: Estimator, name: str) -> Guess:
    ship, most = on.spec.ship, 0.9 * on.design_draught
    if not (ship.mcr and ship.mcr_rpm):
        value = 0.65 * on.design_draught
        return Guess(value, 0.15 * value, "0.65 of the design draught, a rule of thumb")
    kilowatts, rpm = ship.mcr / on.spec.propeller.count / 1e3, 60 * ship.mcr_rpm
    value = 16.2 * kilowatts**0.2 / rpm**0.6
    method = "16.2 P^0.2 / N^0.6 at MCR, unconfirmed"
    return Guess(value, 0.07 * value, method, "up to 0.9 of the design draught", value > most)


def _blades(on: Estimator, name: str) -> Guess:
    return Guess(5 if on.spec.ship.type == "container" else 4, 1, "The usual number")


def _area_ratio(on: Estimator, name: str) -> Guess:
    point, diameter, count = _delivered(on, name), on.propeller("diameter"), on.spec.propeller.count
    # 0.85 stands for η_D / (1 - t), which needs this very propeller.
    thrust = 0.85 * point.power / point.speed / count
    pressure = 99_600 + DENSITY * G * max(on.draught(name) - 0.55 * diameter, 0)
    loaded = (1.3 + 0.3 * on.propeller("blades")) * thrust / (pressure * diameter**2)
    value = loaded + (0.2 if count == 1 else 0.1)
    return _in_series("area_ratio", value, 0.1, "Keller's cavitation rule, unconfirmed")


def _pitch_ratio(on: Estimator, name: str) -> Guess:
    point, diameter = _delivered(on, name), on.propeller("diameter")
    rpm, ship = point.rpm, on.spec.ship
    if math.isnan(rpm) and ship.mcr and ship.mcr_rpm:
        rpm = ship.mcr_rpm * (point.power / ship.mcr) ** (1 / 3)
    if math.isnan(rpm):
        return Guess(0.85, 0.15, "The usual value, as no rpm is known")
    advance = point.speed * (1 - on.propeller("wake_fraction")) / (rpm * diameter)
    power = point.power * on.propeller("relative_rotative_efficiency") / on.spec.propeller.count
    pitches = np.linspace(*B_SERIES_RANGES["pitch_ratio"], 91)
    torque = wageningen_b(advance, pitches, on.propeller("area_ratio"), on.propeller("blades"))[1]
    needed = power / (2 * np.pi * DENSITY * rpm**3 * diameter**5)
    value = float(np.interp(needed, np.maximum.accumulate(torque), pitches))
    return _in_series(
        "pitch_ratio", value, 0.03, "The B-series pitch that absorbs the ship's power at its rpm"
    )


def curves_of(on: Estimator) -> OpenWater:
    if on.trial.open_water:
        return table_curves(on.trial.open_water)
    return b_series(*(on.propeller(attribute) for attribute in GEOMETRY))


def _propellers(on: Estimator, wake: float) -> Propellers:
    diameter, efficiency = on.propeller("diameter"), on.propeller("relative_rotative_efficiency")
    return Propellers(curves_of(on), on.spec.propeller.count, diameter, wake, efficiency)


def _wake_fraction(on: Estimator, name: str) -> Guess:
    propeller = on.spec.propeller
    curves = on.trial.open_water or all(getattr(propeller, each) for each in GEOMETRY)
    if curves and propeller.diameter and not propeller.controllable_pitch:
        try:
            point = _delivered(on, name)
        except LackingError:
            point = Point(math.nan, math.nan, math.nan)
        wake = 1 - float(_propellers(on, 0).inflow(point.power, point.rpm, DENSITY)) / point.speed
        if -0.05 < wake < 0.65:
            return Guess(wake, 0.03, "From speed, power and rpm, by the propeller's torque")
    form = on.form(name)
    method = "Taylor" if propeller.count == 1 else "Taylor's rule for two propellers, unconfirmed"
    return merchant(form, particulars.taylor_wake(form.block, propeller.count), 0.06, method)


def _behind_hull(attribute: str, on: Estimator, name: str) -> Guess:
    form = on.form(name)
    midship = particulars.midship_coefficient(form.block)
    # The fuller the hull, the further forward her buoyancy, and the finer her stern for it.
    aft_prismatic = min(form.block / midship - 0.45 * (form.block - 0.675), 0.9)
    fullness = particulars.stern_fullness(*form[:3], form.block, midship, aft_prismatic)
    if attribute == "thrust_deduction":
        ratio = on.propeller("diameter") / form.draught
        value, spread = particulars.thrust_deduction(fullness, _RUDDER_CHORD, ratio), 0.03
    else:
        value, spread = particulars.rotative_efficiency(min(fullness, 0.18)), 0.02
    inside = on.spec.propeller.count == 1 and 0.5 <= form.block <= 0.9 and fullness <= 0.18
    return Guess(
        value, spread, "Sogihara et al. (2019)", "one propeller, C_B 0.5 to 0.9", not inside
    )


def _under_load(attribute: str, on: Estimator, name: str) -> Guess:
    speed, power, _ = _delivered(on, name)
    propellers = _propellers(on, on.propeller("wake_fraction", name))
    thrust = float(propellers.thrust(speed, power, DENSITY))
    powers = propellers.power(speed, _LOADS * thrust, DENSITY)
    rpm = propellers.rpm(speed, _LOADS * thrust, DENSITY)
    slower = propellers.rpm(0.95 * speed, propellers.thrust(0.95 * speed, power, DENSITY), DENSITY)
    if np.isnan(powers + rpm + slower).any():
        raise LackingError(_NO_FIT)
    if attribute == "eta_d":
        value = thrust * (1 - on.propeller("thrust_deduction", name)) * speed / power
        return Guess(value, 0.04 * value, "From the propeller's curves, w, t and η_R")
    x, y = {
        "xi_p": (_LOADS - 1, _LOADS * power / powers - 1),
        "xi_n": (powers / power - 1, rpm / rpm[1] - 1),
        "xi_v": (as_array([-0.05]), as_array([slower / rpm[1] - 1])),
    }[attribute]
    return Guess(
        float(x @ y / (x @ x)),
        # A tank's test also has the wake and the thrust deduction change with the load.
        {"xi_p": 0.07, "xi_n": 0.03, "xi_v": 0.05}[attribute],
        "By varying the load on the propeller's curves",
        "fixed pitch",
        on.spec.propeller.controllable_pitch,
    )


RULES: dict[str, Rule] = {
    "diameter": _diameter,
    "blades": _blades,
    "area_ratio": _area_ratio,
    "pitch_ratio": _pitch_ratio,
    "wake_fraction": _wake_fraction,
    **{
        name: partial(_behind_hull, name)
        for name in ("thrust_deduction", "relative_rotative_efficiency")
    },
    **{name: partial(_under_load, name) for name in ("eta_d", "xi_p", "xi_n", "xi_v")},
}

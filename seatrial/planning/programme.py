"""From the orders to a timetable."""

import math
from datetime import timedelta

import numpy as np

from seatrial.corrections.result import curve_of
from seatrial.model.needs import Needs
from seatrial.model.units import KNOT, NAUTICAL_MILE, show
from seatrial.physics.base import Array, as_array, fold, wrap
from seatrial.planning.orders import Order, on_off_orders, speed_orders
from seatrial.planning.result import Plan, PlannedRun

_HALF_TURN = 600.0
_SWITCH = 480.0
_TIME_STEP = 300.0


def make_plan(needs: Needs) -> Plan:
    """The programme of a trial of either kind."""
    spec, reasons = needs.spec, list[str]()
    start = needs.value(spec.plan, "start", "the timetable")
    baseline = needs.baseline()
    speed_trial = spec.trial.kind == "speed"
    edition = needs.edition("planning a speed trial") if speed_trial else None
    orders = speed_orders(needs, reasons) if speed_trial else on_off_orders(needs, reasons)
    power = as_array([order.power for order in orders])
    speed, rpm = _expected(needs, power)
    duration = needs.default(spec.plan, "run_duration")
    gaps = _gaps(needs, orders, speed, reasons)
    offsets = np.concatenate([[0.0], np.cumsum(gaps + duration)])
    heading = as_array([order.heading for order in orders])
    return Plan.from_si(
        kind=spec.trial.kind,
        edition=edition and edition.title,
        condition=needs.condition_name(),
        runs=PlannedRun.rows(
            run=[str(number + 1) for number in range(len(orders))],
            start=[start + timedelta(seconds=offset) for offset in offsets],
            duration=[duration] * len(orders),
            setting=[order.setting for order in orders],
            heading=_whole_turn(heading),
            power=power,
            load=power / as_array(spec.ship.mcr),
            rpm=rpm,
            speed=speed,
            propulsor=[order.propulsor for order in orders],
            true_wind_angle=_whole_turn(as_array(spec.plan.wind_from) - heading),
        ),
        end=start + timedelta(seconds=offsets[-1] + duration),
        total_time=offsets[-1] + duration,
        reasons=reasons,
        baseline=baseline and curve_of(baseline),
        measurements=_measurements(needs),
        warnings=needs.findings.warnings,
        assumptions=needs.findings.assumptions,
        inputs=spec.as_written(),
    )


def _whole_turn(angle: Array) -> Array:
    """Angles from 0 up to, and never at, 360°."""
    return as_array(np.radians(np.round(np.degrees(wrap(angle)), 6) % 360))


def _expected(needs: Needs, power: Array) -> tuple[Array, Array]:
    """Speed and rpm at these powers, in calm water."""
    baseline, ship = needs.baseline(), needs.spec.ship
    speed = baseline.speed_at(power) if baseline else power * np.nan
    if baseline is None:
        needs.findings.warn("With no baseline, the speeds to expect are not known.")
    elif power.min() < baseline.power[0] or power.max() > baseline.power[-1]:
        needs.findings.warn(f"{baseline.file} is extrapolated to give the expected speed and rpm.")
    if baseline and baseline.rpm_at:
        return speed, baseline.rpm_at(speed)
    if ship.mcr_rpm and ship.mcr:
        needs.findings.assume("With no rpm in a baseline, it follows the cube law through MCR.")
    else:
        needs.findings.warn(
            "With no rpm in a baseline and no mcr_rpm, the rpm to expect is not known."
        )
    return speed, as_array(ship.mcr_rpm) * np.cbrt(power / as_array(ship.mcr))


def _gaps(needs: Needs, orders: list[Order], speed: Array, reasons: list[str]) -> Array:
    """The time between each run and the next."""
    asked = needs.spec.plan.between_runs
    if asked:
        return np.full(len(orders) - 1, asked)
    # The rough guide: 4.5 miles at 50,000 dwt, some 175 m, and 9 at 250,000 dwt, some 320 m.
    length = needs.number(
        needs.spec.ship, "lpp", "the time between runs", " (or [plan] between_runs_s)"
    )
    needs.findings.stop_on_problems()
    approach = 4.5 * NAUTICAL_MILE * (length / 175) ** 1.15
    slowest = 14 * KNOT if np.isnan(speed).all() else float(speed.min())
    turn = fold(np.diff([order.heading for order in orders]))
    gaps = np.maximum(approach / slowest + _HALF_TURN * turn / math.pi, _SWITCH)
    reasons.append(
        f"Between runs there is time to turn and for an approach of {show(approach, 'nmi', 2)}, "
        "by a rough guide for a ship of this length. Start a run only when rpm, torque and speed "
        "have settled."
    )
    return as_array(np.ceil(gaps / _TIME_STEP - 1e-9) * _TIME_STEP)


def _measurements(needs: Needs) -> list[str]:
    spec = needs.spec
    shafts = {2: ("port_", "starboard_"), 3: ("port_", "centre_", "starboard_")}
    on_off = spec.trial.kind == "wind-propulsion"
    return [
        "sog_kn",
        *(["stw_kn"] if on_off else []),
        *(
            shaft + name
            for shaft in shafts.get(spec.propeller.count, ("",))
            for name in ("power_kw", "rpm")
        ),
        "apparent_wind_ms",
        "apparent_wind_deg",
        *(["propulsor_power_kw"] if on_off else []),
        "rudder_deg",
    ]

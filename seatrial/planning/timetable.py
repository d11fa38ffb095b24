"""A list of orders as the ship would sail it in the forecast: times, speeds and engine orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from seatrial.corrections.power import constant_rpm
from seatrial.model.findings import Findings, Found, InputError
from seatrial.model.rating import Rating
from seatrial.model.require import Require, or_default
from seatrial.model.runs import Run, blank_run
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array
from seatrial.planning.manoeuvres import Approaches, approaches
from seatrial.planning.orders import Order
from seatrial.ship.drive import drive_if_known
from seatrial.simulation.rehearsal import Rehearsal, set_up_rehearsal, with_a_day
from seatrial.simulation.ship import Day, Sailed

_SPEED_IF_UNKNOWN = 14 * KNOT
_MOST_EASINGS, _JUST_UNDER = 6, 0.9999

# The rehearsal's other findings are about its made-up day, and are left to the analysis.
_MOVE_THE_ORDERS = ("wing_has_rotors_drag",)


@dataclass(frozen=True, eq=False)
class Timetable:
    """`rehearsal` and `sailed` are there where the trial has what the ship model needs."""

    orders: Sequence[Order]
    start: datetime
    duration: float
    offsets: Array
    rpm: Array
    speed: Array
    power: Array
    way: Approaches
    rehearsal: Rehearsal | None
    sailed: Sailed | None
    # Whether the first order follows a run that is done.
    resumed: bool = False

    @property
    def total(self) -> float:
        return float(self.offsets[-1] + self.duration)

    @property
    def middles(self) -> Array:
        """The middle of each run [s since the start]."""
        return self.offsets + self.duration / 2

    @property
    def headings(self) -> Array:
        return as_array([order.heading for order in self.orders])

    @property
    def pace(self) -> Array:
        """The speeds, with a usual one where they are not known."""
        return np.nan_to_num(self.speed, nan=_SPEED_IF_UNKNOWN)

    def runs(self) -> list[Run]:
        return as_runs(self.orders, self.start, self.offsets, self.duration)


def as_runs(orders: Sequence[Order], start: datetime, offsets: Array, duration: float) -> list[Run]:
    return [
        blank_run(
            f"the programme, run {number}",
            run=str(number),
            start=start + timedelta(seconds=offset),
            duration=duration,
            setting=order.setting,
            heading=order.heading,
            power=order.power,
            propulsor=order.propulsor,
            **({"device": order.device} if order.device else {}),
        )
        for number, (order, offset) in enumerate(zip(orders, offsets.tolist(), strict=True), 1)
    ]


def make_timetable(
    trial: Trial,
    orders: Sequence[Order],
    start: datetime,
    findings: Findings,
    after: Order | None = None,
) -> Timetable:
    """`after` is the run that the ship has just sailed."""
    spec, duration = trial.spec, trial.spec.run_duration
    if duration == spec.plan.run_duration:
        or_default(spec.plan, "run_duration", findings)
    else:
        findings.add("usual_run_duration", duration_s=duration)
    length = Require(trial, findings, "the turn between two runs").number(spec.ship, "lpp")
    findings.stop_on_problems()
    power = as_array([order.power for order in orders])
    speed, rpm = _in_calm_water(trial, power, findings)
    rehearsal, sailed, drive = None, None, drive_if_known(trial)
    if trial.baseline:
        try:
            hourly = as_runs(orders, start, as_array(3600.0 * np.arange(len(orders))), duration)
            own = Findings()
            rehearsal = set_up_rehearsal(with_a_day(trial)[0], hourly, own, "the rehearsal")
            findings.absorb(Found([each for each in own.entries if each.code in _MOVE_THE_ORDERS]))
        except InputError as error:
            lacking = "; ".join(dict.fromkeys(problem.cause for problem in error.problems))
            findings.add("not_rehearsed", keys=[each.key for each in error.problems], text=lacking)
    held = np.minimum([order.rpm for order in orders], spec.ship.mcr_rpm or np.inf)
    held = held * np.nan if constant_rpm(trial) else held
    if rehearsal:
        sailed, rpm = _in_the_forecast(trial, rehearsal, power, rpm, held, findings)
    if sailed and np.isnan(sailed.speed).any():
        findings.add("forecast_has_no_steady_speed")
        rehearsal, sailed, rpm = None, None, _in_calm_water(trial, power, findings)[1]
    if sailed:
        speed, power = sailed.speed[0], sailed.readings.power[0]
    if (rated := spec.ship.mcr_rpm) and not constant_rpm(trial):
        capped = [
            order.setting
            for order, each in zip(orders, rpm, strict=True)
            if each > rated * (1 - 1e-6)
        ]
        if capped and not (np.allclose(power[rpm >= rated * (1 - 1e-6)], spec.ship.mcr or 0)):
            findings.add("rpm_held_at_rating", settings=list(dict.fromkeys(capped)), rpm=rated)
    rpm, pace = (
        np.minimum(first_known(held, rpm), rated or np.inf),
        np.nan_to_num(speed, nan=_SPEED_IF_UNKNOWN),
    )
    if after:
        earlier = orders[0]._replace(heading=after.heading, propulsor=after.propulsor)
        before = (
            trial.baseline.speed_at(after.power) if trial.baseline and after.power > 0 else pace[0]
        )
        both = approaches(
            trial, drive, [earlier, *orders], np.append(before, pace), length, findings
        )
        way = Approaches._make([*(each[1:] for each in both[:5]), both.radius])
    else:
        way = approaches(trial, drive, orders, pace, length, findings)
    offsets = np.concatenate([[0.0], np.cumsum(way.gap[1:] + duration)])
    return Timetable(
        orders,
        start,
        duration,
        offsets,
        rpm,
        speed,
        power,
        way,
        rehearsal,
        sailed,
        after is not None,
    )


def _in_calm_water(trial: Trial, power: Array, findings: Findings) -> tuple[Array, Array]:
    baseline, ship = trial.baseline, trial.spec.ship
    speed = baseline.speed_at(power) if baseline else power * np.nan
    if baseline is None:
        findings.add("plan_has_no_baseline")
    elif power.min() < baseline.power[0] or power.max() > baseline.power[-1]:
        findings.add("plan_beyond_baseline", file=baseline.file)
    if held := constant_rpm(trial):
        findings.add("constant_rpm_ordered", rpm=held)
        return speed, np.full_like(power, held)
    if baseline and baseline.rpm_at:
        return speed, baseline.rpm_at(speed)
    findings.add("rpm_by_propeller_law" if ship.mcr_rpm and ship.mcr else "plan_has_no_rpm")
    return speed, as_array(ship.mcr_rpm) * np.cbrt(power / as_array(ship.mcr))


def _in_the_forecast(
    trial: Trial,
    rehearsal: Rehearsal,
    power: Array,
    calm_rpm: Array,
    held: Array,
    findings: Findings,
) -> tuple[Sailed, Array]:
    """Sail the orders, with each setting's rpm eased to give its power and overload nothing.

    An rpm that is `held` stays as it is.
    """
    wished, ship = trial.spec.plan, rehearsal.ship
    if wished.wind is None:
        findings.add("rehearsal_has_no_wind")
    fitted = trial.spec.wind_propulsion if trial.is_on_off else None
    wind = (fitted and fitted.nominal_wind) or 0.0 if wished.wind is None else wished.wind
    wind_from = rehearsal.readings.heading[0] if wished.wind_from is None else wished.wind_from
    day = Day(np.full(len(power), wind), np.full(len(power), wind_from), np.zeros(len(power)))
    if not ship.drive.fixed_pitch:
        return ship.sail(rehearsal.readings, day, power, calm_rpm), calm_rpm
    rated = trial.spec.ship.mcr_rpm or np.inf
    rpm = np.minimum(ship.drive.rpm(ship.drive.baseline.speed_at(power), 1.0), rated)
    sailed, mcr = (
        ship.sail(rehearsal.readings, day, power, rpm),
        Rating.of(trial.spec).most_at_shaft,
    )
    # Power does not quite follow the cube of the rpm, so one easing can leave her just over MCR.
    for _ in range(_MOST_EASINGS):
        eased = np.ones(len(power))
        for level in np.unique(power):
            own = sailed.readings.power[0, power == level]
            to_setting = 1.0 if trial.is_on_off else level / own.mean()
            eased[power == level] = min(to_setting, _JUST_UNDER * mcr / own.max())
        if np.isnan(eased).any() or np.all(np.abs(eased - 1) < 1e-5):
            break
        rpm = np.minimum(rpm * np.cbrt(eased), rated)
        sailed = ship.sail(rehearsal.readings, day, power, rpm)
        if not np.any(sailed.readings.power > mcr):
            break
    if np.isnan(held).all():
        return sailed, rpm
    rpm = first_known(held, rpm)
    return ship.sail(rehearsal.readings, day, power, rpm), rpm

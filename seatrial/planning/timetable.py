"""A list of orders as the ship would sail it in the forecast: times, speeds and engine orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from seatrial.model.findings import InputError
from seatrial.model.needs import Needs
from seatrial.model.runs import Run, blank_run
from seatrial.model.units import KNOT
from seatrial.physics.base import Array, as_array
from seatrial.planning.manoeuvres import Approaches, approaches
from seatrial.planning.orders import Order
from seatrial.ship.drive import Drive, set_up_drive
from seatrial.simulation.rehearsal import Rehearsal, set_up_rehearsal, with_a_day
from seatrial.simulation.ship import Day, Sailed

BY = "the rehearsal"
_SPEED_IF_UNKNOWN = 14 * KNOT
_MOST_EASINGS = 3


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
        )
        for number, (order, offset) in enumerate(zip(orders, offsets.tolist(), strict=True), 1)
    ]


def make_timetable(needs: Needs, orders: Sequence[Order], start: datetime) -> Timetable:
    spec, duration = needs.spec, needs.default(needs.spec.plan, "run_duration")
    length = needs.number(spec.ship, "lpp", "the turns between runs")
    needs.findings.stop_on_problems()
    power = as_array([order.power for order in orders])
    speed, rpm = _in_calm_water(needs, power)
    rehearsal, sailed, drive = None, None, _drive(needs)
    if needs.baseline():
        try:
            rehearsal = set_up_rehearsal(
                needs,
                with_a_day(needs)[0],
                as_runs(orders, start, as_array(3600.0 * np.arange(len(orders))), duration),
                BY,
            )
        except InputError as error:
            lacking = "; ".join(dict.fromkeys(problem.cause for problem in error.problems))
            needs.findings.warn(
                "Speeds are those of calm water, and the precision is not known, as the trial "
                f"cannot be rehearsed: {lacking}."
            )
    if rehearsal:
        sailed, rpm = _in_the_forecast(needs, rehearsal, power, rpm)
    if sailed and np.isnan(sailed.speed).any():
        needs.findings.warn(
            "In this forecast she has no steady speed with her propeller driving: speeds are "
            "those of calm water."
        )
        rehearsal, sailed, rpm = None, None, _in_calm_water(needs, power)[1]
    if sailed:
        speed, power = sailed.speed[0], sailed.readings.power[0]
    way = approaches(needs, drive, orders, np.nan_to_num(speed, nan=_SPEED_IF_UNKNOWN), length)
    offsets = np.concatenate([[0.0], np.cumsum(way.gap[1:] + duration)])
    return Timetable(orders, start, duration, offsets, rpm, speed, power, way, rehearsal, sailed)


def _drive(needs: Needs) -> Drive | None:
    aside = needs.aside()
    drive = set_up_drive(aside, BY)
    return None if aside.findings.problems else drive


def _in_calm_water(needs: Needs, power: Array) -> tuple[Array, Array]:
    baseline, ship = needs.baseline(), needs.spec.ship
    speed = baseline.speed_at(power) if baseline else power * np.nan
    if baseline is None:
        needs.findings.warn(
            "With no baseline, the speeds and the precision to expect are not known; the track "
            "takes 14 kn."
        )
    elif power.min() < baseline.power[0] or power.max() > baseline.power[-1]:
        needs.findings.warn(f"{baseline.file} is extrapolated to give the expected speed and rpm.")
    if baseline and baseline.rpm_at:
        return speed, baseline.rpm_at(speed)
    if ship.mcr_rpm and ship.mcr:
        needs.findings.assume(
            "With no rpm in a baseline, it follows the propeller, or the cube law through MCR."
        )
    else:
        needs.findings.warn(
            "With no rpm in a baseline and no mcr_rpm, the rpm to expect may not be known."
        )
    return speed, as_array(ship.mcr_rpm) * np.cbrt(power / as_array(ship.mcr))


def _in_the_forecast(
    needs: Needs, rehearsal: Rehearsal, power: Array, calm_rpm: Array
) -> tuple[Sailed, Array]:
    """Sail the orders, with each setting's rpm eased to give its power and overload nothing."""
    wished, ship = needs.spec.plan, rehearsal.ship
    if wished.wind is None:
        needs.findings.assume(
            "With no forecast wind_ms, the rehearsal is in a calm, or the nominal wind."
        )
    fitted = needs.spec.wind_propulsion if needs.spec.trial.kind != "speed" else None
    wind = (fitted and fitted.nominal_wind) or 0.0 if wished.wind is None else wished.wind
    wind_from = rehearsal.readings.heading[0] if wished.wind_from is None else wished.wind_from
    day = Day(np.full(len(power), wind), np.full(len(power), wind_from), np.zeros(len(power)))
    if not ship.drive.fixed_pitch:
        return ship.sail(rehearsal.readings, day, power, calm_rpm), calm_rpm
    rpm = ship.drive.rpm(ship.drive.baseline.speed_at(power), 1.0)
    sailed, mcr = ship.sail(rehearsal.readings, day, power, rpm), needs.spec.ship.mcr or np.inf
    # Power does not quite follow the cube of the rpm, so one easing can leave her just over MCR.
    for _ in range(_MOST_EASINGS):
        eased = np.ones(len(power))
        for level in np.unique(power):
            own = sailed.readings.power[0, power == level]
            to_setting = level / own.mean() if needs.spec.trial.kind == "speed" else 1.0
            eased[power == level] = min(to_setting, max(mcr, level) / own.max())
        if np.isnan(eased).any() or np.all(np.abs(eased - 1) < 1e-5):
            break
        rpm = rpm * np.cbrt(eased)
        sailed = ship.sail(rehearsal.readings, day, power, rpm)
        if not np.any(sailed.readings.power > np.maximum(mcr, power)):
            break
    return sailed, rpm

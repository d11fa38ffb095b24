"""Reading the tables of curves and coefficients that trial.toml names."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from seatrial.model.findings import Findings, refusal
from seatrial.model.programme import ForecastRow
from seatrial.model.record import TableFile
from seatrial.model.ship import Ship
from seatrial.model.tables import (
    Baseline,
    BaselineRow,
    ConsumptionRow,
    OpenWaterRow,
    OpenWaterTable,
    PolarRow,
    PolarTable,
    TransferRow,
    TransferTable,
    WindRow,
    WindTable,
)
from seatrial.model.units import show
from seatrial.physics.base import Array, G, wrap
from seatrial.physics.propeller import open_water_efficiency
from seatrial.reading.folder import Folder
from seatrial.reading.tables.records import NumberTable, read_records

_MOST_KINK = 0.03


def read_baseline(folder: Folder, file: TableFile, ship: Ship, findings: Findings) -> Baseline:
    """A baseline, in order of speed. A row for the ship at rest carries nothing and is skipped."""
    table, name = NumberTable(folder, file, BaselineRow, findings), file.table
    speed = table.column("speed")
    kind, power = table.one_of("power", "delivered_power")
    if kind == "delivered_power":
        if ship.shaft_efficiency is None:
            raise refusal(ship.place, f"delivered_power_kw in {name} needs shaft_efficiency")
        power = power / ship.shaft_efficiency
    order = np.argsort(speed, kind="stable")
    order = order[speed[order] > 0]
    if len(order) < 3:
        raise refusal(name, "a baseline needs at least three speeds")
    rpm, eta_d = (
        None if values is None else values[order]
        for values in map(table.optional, ("rpm", "eta_d"))
    )
    baseline = Baseline(name, speed[order], power[order], rpm, eta_d)
    places = [table.rows[index].place for index in order]
    if np.any(np.diff(baseline.power) <= 0) or np.any(np.diff(baseline.speed) <= 0):
        _refuse_a_second_curve(speed, [row.place for row in table.rows])
    _check_rising(baseline, places)
    _warn_of_a_kink(baseline, places, findings)
    return baseline


def _refuse_a_second_curve(speed: Array, places: Sequence[str]) -> None:
    """Curves one below the other would otherwise give a fault in every row."""
    starts = np.flatnonzero(np.diff(speed) < 0) + 1
    if starts.size and np.diff([0, *starts, len(speed)]).min() >= 3:
        cause = "a second curve starts here; give each condition its own file or sheet"
        raise refusal(places[starts[0]], cause)


def _check_rising(baseline: Baseline, places: Sequence[str]) -> None:
    own, first = Findings(), np.arange(len(places)) == 0
    not_above = np.diff(baseline.power, prepend=0) <= 0
    # A controllable-pitch propeller may keep its rpm, so that need not rise.
    for key, cause, faulty in (
        ("speed_kn", "this speed is given twice", np.diff(baseline.speed, prepend=0) <= 0),
        ("power_kw", "must be above 0", not_above & first),
        ("power_kw", "must be above that of the next lower speed", not_above & ~first),
        ("rpm", "must be above 0", baseline.rpm is not None and baseline.rpm <= 0),
    ):
        for index in np.flatnonzero(faulty).tolist():
            own.complain(places[index], cause, "row", at=key)
    own.stop_on_problems()


def _warn_of_a_kink(baseline: Baseline, places: Sequence[str], findings: Findings) -> None:
    """A slip of the pen leaves one power off the curve through the four nearest."""
    x, y = np.log(baseline.speed), np.log(baseline.power)
    off = np.zeros(len(x))
    for index in range(1, len(x) - 1) if len(x) >= 5 else ():
        near = np.argsort(np.abs(np.arange(len(x)) - index), kind="stable")[1:5]
        off[index] = np.expm1(y[index] - np.polyfit(x[near] - x[index], y[near], 2)[-1])
    worst = int(np.argmax(np.abs(off)))
    if abs(off[worst]) > _MOST_KINK:
        findings.warn(
            f"{places[worst]}: the power at {show(baseline.speed[worst], 'kn')} lies "
            f"{show(abs(off[worst]), 'percent', 2)} {'above' if off[worst] > 0 else 'below'} "
            "the curve through its neighbours; check it and them."
        )


def read_wind_table(folder: Folder, file: TableFile, findings: Findings) -> WindTable:
    """Wind coefficients from 0 to 180°, or all the way round."""
    table, name = NumberTable(folder, file, WindRow, findings), file.table
    given = table.column("angle")
    kind, values = table.one_of("c_aa", "c_x")
    coefficient = values if kind == "c_aa" else -values
    degrees = np.round(np.degrees(wrap(given)), 6) % 360
    angles, first, inverse = np.unique(degrees, return_index=True, return_inverse=True)
    for index in np.flatnonzero(np.abs(coefficient - coefficient[first][inverse]) > 1e-9):
        cause = f"the angle {degrees[index]:g}° is given twice, with different values"
        raise refusal(table.rows[int(index)].place, cause)
    gaps = np.diff(angles, append=360 if angles[-1] > 180 else 180)
    if angles[0] != 0 or angles[-1] < 180 or gaps.max() > 45:
        cause = "the angles must run from 0 to 180° or to 360°, in steps of at most 45°"
        raise refusal(name, cause)
    if coefficient[first[0]] <= 0:
        other, sign = ("c_x", "positive") if kind == "c_aa" else ("c_aa", "negative")
        cause = f"{kind} must be {sign} in a head wind; should the column be headed {other}?"
        raise refusal(table.rows[first[0]].place, cause)
    return WindTable(np.radians(angles), coefficient[first])


def read_transfer_table(
    folder: Folder, file: TableFile, ship: Ship, findings: Findings
) -> TransferTable:
    """Transfer functions. Each speed and angle may have its own frequencies."""
    table, name = NumberTable(folder, file, TransferRow, findings), file.table
    abscissa, wave = table.one_of("frequency", "period", "wavelength_ratio")
    ordinate, values = table.one_of("resistance", "coefficient")
    if ship.lpp is None or ship.beam is None:
        raise refusal(ship.place, f"the transfer functions in {name} need lpp_m and beam_m")
    frequency = {
        "frequency": wave,
        "period": 2 * np.pi / wave,
        "wavelength_ratio": np.sqrt(2 * np.pi * G / (wave * ship.lpp)),
    }[abscissa]
    if ordinate == "coefficient":
        values = values * G * ship.beam**2 / ship.lpp
    speed, angle = table.optional("speed"), table.optional("angle")
    if angle is None:
        findings.assume(f"{name} has no angle_deg: its transfer functions are taken for head seas.")
    row_speed, row_angle = (np.zeros_like(wave) if x is None else x for x in (speed, angle))
    speeds, angles, frequencies = np.unique(row_speed), np.unique(row_angle), np.unique(frequency)
    response = np.empty((len(speeds), len(angles), len(frequencies)))
    covered = [0.0, np.inf]
    for i, j in np.ndindex(response.shape[:2]):
        rows = np.flatnonzero((row_speed == speeds[i]) & (row_angle == angles[j]))
        rows = rows[np.argsort(frequency[rows])]
        curve = show(float(angles[j]), "deg")
        curve += "" if speed is None else f" at {show(float(speeds[i]), 'kn')}"
        if len(rows) < 3:
            raise refusal(name, f"the curve for {curve} needs at least three waves")
        for twice in rows[1:][np.diff(frequency[rows]) == 0]:
            raise refusal(table.rows[twice].place, f"the curve for {curve} has this wave twice")
        response[i, j] = np.interp(frequencies, frequency[rows], values[rows], left=0)
        covered = [max(covered[0], frequency[rows[0]]), min(covered[1], frequency[rows[-1]])]
    return TransferTable(
        name,
        None if speed is None else speeds,
        angles,
        frequencies,
        response,
        per_density=ordinate == "coefficient",
        covered=(covered[0], covered[1]),
    )


def read_open_water(folder: Folder, file: TableFile, findings: Findings) -> OpenWaterTable:
    """Open-water curves, in order of advance ratio."""
    table, name = NumberTable(folder, file, OpenWaterRow, findings), file.table
    advance, thrust = table.column("j"), table.column("kt")
    kind, torque = table.one_of("kq", "ten_kq")
    order = np.argsort(advance)
    advance, thrust = advance[order], thrust[order]
    torque = torque[order] / (1 if kind == "kq" else 10)
    if len(advance) < 3 or np.any(np.diff(advance) <= 0) or np.any(np.diff(thrust) >= 0):
        raise refusal(name, "it needs three or more advance ratios, with kt falling as j rises")
    driving = (thrust > 0) & (advance > 0)
    if np.any(torque[driving] <= 0) or driving.sum() < 2:
        raise refusal(name, "it needs rows in which both kt and kq are above 0")
    best = open_water_efficiency(advance[driving], thrust[driving], torque[driving]).max()
    if not 0.2 < best < 1:
        raise refusal(name, f"these curves give an efficiency of {best:.2f}; is it kq or 10kq?")
    return OpenWaterTable(name, advance, thrust, torque)


def read_polar(folder: Folder, file: TableFile, findings: Findings) -> PolarTable:
    """A maker's polar."""
    table, name = NumberTable(folder, file, PolarRow, findings), file.table
    kind, first = table.one_of("cl", "ct")

    def or_zero(attribute: str, meaning: str) -> Array:
        values = table.optional(attribute)
        if values is None:
            findings.warn(f"{name} has no column {attribute}: {meaning} is taken as 0.")
        return np.zeros_like(first) if values is None else values

    power = or_zero("cp", "the propulsor's own power")
    if kind == "cl":
        second, along = table.column("cd"), table.optional("spin_ratio")
    else:
        second, along = or_zero("cy", "the side force"), table.column("angle")
        if along.min() > 0 or along.max() < np.pi - 1e-9:
            raise refusal(name, "apparent_wind_deg must run from 0 to 180")
    order = np.argsort(first if along is None else along)
    if along is not None and np.any(np.diff(along[order]) == 0):
        raise refusal(name, f"a {'spin ratio' if kind == 'cl' else 'wind angle'} is given twice")
    along = None if along is None else along[order]
    spin_ratio, angle = (along, None) if kind == "cl" else (None, along)
    return PolarTable(name, first[order], second[order], power[order], spin_ratio, angle)


def read_consumption(folder: Folder, file: TableFile, findings: Findings) -> tuple[Array, Array]:
    """Engine power, and the fuel flow that gives it."""
    table = NumberTable(folder, file, ConsumptionRow, findings)
    power, sfoc = table.column("power"), table.column("sfoc")
    order = np.argsort(power)
    if np.any(np.diff((power * sfoc)[order]) <= 0):
        raise refusal(file.table, "the fuel flow must rise with the power")
    return power[order], (power * sfoc)[order]


def read_forecast(
    folder: Folder, file: TableFile, zone: tzinfo | None, findings: Findings
) -> tuple[ForecastRow, ...]:
    """A forecast, in order of time."""
    own = Findings()
    rows = read_records(folder, file, ForecastRow, own, zone)
    for row in rows:
        if row.time is None:
            own.complain(row.place, "a forecast needs a time in every row", "time")
    own.stop_on_problems()
    findings.absorb(own)
    if len(rows) < 2:
        raise refusal(file.table, "a forecast needs two or more times")
    return tuple(sorted(rows, key=lambda row: row.time.timestamp() if row.time else 0))

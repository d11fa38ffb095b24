"""Reading the tables of curves and coefficients that trial.toml names."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from seatrial.model.findings import Findings, input_error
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
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.tables.records import NumberTable, read_records

_MOST_KINK = 0.03


def read_baseline(folder: Folder, file: TableFile, ship: Ship, findings: Findings) -> Baseline:
    """A baseline, in order of speed. A row for the ship at rest carries nothing and is skipped."""
    name, most = file.table, sizes.MOST_BASELINE_ROWS
    table = NumberTable(folder, file, BaselineRow, findings, spare="rpm", most_rows=most)
    speed = table.column("speed")
    kind, power = table.one_of("power", "delivered_power")
    if kind == "delivered_power":
        if ship.shaft_efficiency is None:
            raise input_error("baseline_needs_efficiency", ship.place, file=name)
        power = power / ship.shaft_efficiency
    order = np.argsort(speed, kind="stable")
    order = order[speed[order] > 0]
    if len(order) < 3:
        raise input_error("baseline_too_short", name)
    rpm, eta_d = (
        None if values is None else values[order]
        for values in map(table.optional, ("rpm", "eta_d"))
    )
    baseline = Baseline(name, speed[order], power[order], rpm, eta_d)
    places = [table.rows[index].place for index in order]
    if np.any(np.diff(baseline.power) <= 0) or np.any(np.diff(baseline.speed) <= 0):
        # Curves one below the other would otherwise give a fault in every row.
        starts = np.flatnonzero(np.diff(speed) < 0) + 1
        if starts.size and np.diff([0, *starts, len(speed)]).min() >= 3:
            raise input_error("second_curve", table.rows[starts[0]].place)
    _check_rising(baseline, places)
    _warn_of_a_kink(baseline, places, findings)
    return baseline


def _check_rising(baseline: Baseline, places: Sequence[str]) -> None:
    own, first = Findings(), np.arange(len(places)) == 0
    not_above = np.diff(baseline.power, prepend=0) <= 0
    # A controllable-pitch propeller may keep its rpm, so that need not rise.
    for key, code, faulty in (
        ("speed_kn", "speed_twice", np.diff(baseline.speed, prepend=0) <= 0),
        ("power_kw", "not_above_zero", not_above & first),
        ("power_kw", "power_not_rising", not_above & ~first),
        ("rpm", "not_above_zero", baseline.rpm is not None and baseline.rpm <= 0),
    ):
        for index in np.flatnonzero(faulty).tolist():
            own.problem(code, places[index], at=key)
            own.faulty.add((places[index], None))
    own.stop_on_problems()


def _warn_of_a_kink(baseline: Baseline, places: Sequence[str], findings: Findings) -> None:
    """A slip of the pen leaves one power off the curve through the four nearest."""
    x, y = np.log(baseline.speed), np.log(baseline.power)
    off = np.zeros(len(x))
    if len(x) >= 5:
        inner = np.arange(1, len(x) - 1)[:, None]
        five = np.clip(inner - 2, 0, len(x) - 5) + np.arange(5)
        near = five[five != inner].reshape(-1, 4)
        parabolas = np.linalg.pinv((x[near] - x[inner])[..., None] ** np.arange(3))
        off[1:-1] = np.expm1(y[1:-1] - (parabolas[:, 0] * y[near]).sum(axis=1))
    worst = int(np.argmax(np.abs(off)))
    if abs(off[worst]) > _MOST_KINK:
        kink = {"speed_kn": baseline.speed[worst], "off_percent": abs(off[worst])}
        side = "above" if off[worst] > 0 else "below"
        findings.add("baseline_kink", source=places[worst], side=side, **kink)


def read_wind_table(folder: Folder, file: TableFile, findings: Findings) -> WindTable:
    """Wind coefficients from 0 to 180°, or all the way round."""
    table = NumberTable(folder, file, WindRow, findings)
    given = table.column("angle")
    kind, values = table.one_of("c_aa", "c_x")
    coefficient = values if kind == "c_aa" else -values
    degrees = np.round(np.degrees(wrap(given)), 6) % 360
    angles, first, inverse = np.unique(degrees, return_index=True, return_inverse=True)
    for index in np.flatnonzero(np.abs(coefficient - coefficient[first][inverse]) > 1e-9).tolist():
        raise input_error(
            "angle_twice", table.rows[index].place, angle_deg=np.radians(degrees[index])
        )
    gaps = np.diff(angles, append=360 if angles[-1] > 180 else 180)
    if angles[0] != 0 or angles[-1] < 180 or gaps.max() > 45:
        raise input_error("angles_incomplete", file.table)
    if coefficient[first[0]] <= 0:
        other, sign = ("c_x", "positive") if kind == "c_aa" else ("c_aa", "negative")
        place = table.rows[first[0]].place
        raise input_error("wind_sign_wrong", place, key=kind, sign=sign, other=other)
    return WindTable(np.radians(angles), coefficient[first])


def read_transfer_table(
    folder: Folder, file: TableFile, ship: Ship, findings: Findings
) -> TransferTable:
    """Transfer functions. Each speed and angle may have its own frequencies."""
    table, name = NumberTable(folder, file, TransferRow, findings), file.table
    abscissa, wave = table.one_of("frequency", "period", "wavelength_ratio")
    ordinate, values = table.one_of("resistance", "coefficient")
    if ship.lpp is None or ship.beam is None:
        raise input_error("transfer_needs_size", ship.place, file=name)
    frequency = {
        "frequency": wave,
        "period": 2 * np.pi / wave,
        "wavelength_ratio": np.sqrt(2 * np.pi * G / (wave * ship.lpp)),
    }[abscissa]
    if ordinate == "coefficient":
        values = values * G * ship.beam**2 / ship.lpp
    speed, angle = table.optional("speed"), table.optional("angle")
    if angle is None:
        findings.add("transfer_head_seas", file=name)
    row_speed, row_angle = (np.zeros_like(wave) if x is None else x for x in (speed, angle))
    speeds, angles, frequencies = np.unique(row_speed), np.unique(row_angle), np.unique(frequency)
    response = np.empty((len(speeds), len(angles), len(frequencies)))
    covered = [0.0, np.inf]
    for i, j in np.ndindex(response.shape[:2]):
        rows = np.flatnonzero((row_speed == speeds[i]) & (row_angle == angles[j]))
        rows = rows[np.argsort(frequency[rows])]
        at = "" if speed is None else f" at {show(float(speeds[i]), 'kn')}"
        curve = {"angle_deg": angles[j], "text": at}
        if len(rows) < 3:
            raise input_error("too_few_waves", name, **curve)
        for twice in rows[1:][np.diff(frequency[rows]) == 0]:
            raise input_error("wave_twice", table.rows[twice].place, **curve)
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
        raise input_error("kt_not_falling", name)
    driving = (thrust > 0) & (advance > 0)
    if np.any(torque[driving] <= 0) or driving.sum() < 2:
        raise input_error("no_thrust_rows", name)
    best = open_water_efficiency(advance[driving], thrust[driving], torque[driving]).max()
    if not 0.2 < best < 1:
        raise input_error("kq_in_doubt", name, efficiency=best)
    return OpenWaterTable(name, advance, thrust, torque)


def read_polar(folder: Folder, file: TableFile, findings: Findings) -> PolarTable:
    """A maker's polar."""
    table, name = NumberTable(folder, file, PolarRow, findings), file.table
    kind, first = table.one_of("cl", "ct")

    def or_zero(column: str, code: str) -> Array:
        if (values := table.optional(column)) is None:
            findings.add(code, file=name)
        return np.zeros_like(first) if values is None else values

    power = or_zero("cp", "polar_lacks_cp")
    if kind == "cl":
        second, along = table.column("cd"), table.optional("spin_ratio")
    else:
        second, along = or_zero("cy", "polar_lacks_cy"), table.column("angle")
        if along.min() > 0 or along.max() < np.pi - 1e-9:
            raise input_error("polar_incomplete", name)
    order = np.argsort(first if along is None else along)
    if along is not None and np.any(np.diff(along[order]) == 0):
        raise input_error(
            "polar_row_twice", name, text="spin ratio" if kind == "cl" else "wind angle"
        )
    along = None if along is None else along[order]
    spin_ratio, angle = (along, None) if kind == "cl" else (None, along)
    return PolarTable(name, first[order], second[order], power[order], spin_ratio, angle)


def read_consumption(folder: Folder, file: TableFile, findings: Findings) -> tuple[Array, Array]:
    """Engine power, and the fuel flow that gives it."""
    table = NumberTable(folder, file, ConsumptionRow, findings)
    power, sfoc = table.column("power"), table.column("sfoc")
    order = np.argsort(power)
    if np.any(np.diff((power * sfoc)[order]) <= 0):
        raise input_error("fuel_not_rising", file.table)
    return power[order], (power * sfoc)[order]


def read_forecast(
    folder: Folder, file: TableFile, zone: tzinfo | None, findings: Findings
) -> tuple[ForecastRow, ...]:
    """A forecast, in order of time."""
    own = Findings()
    rows = read_records(folder, file, ForecastRow, own, zone)
    for row in rows:
        if row.time is None:
            own.problem("forecast_untimed", row.place, key="time")
    own.stop_on_problems()
    findings.absorb(own)
    if len(rows) < 2:
        raise input_error("forecast_too_short", file.table)
    for attribute, key in ForecastRow.keys().items():
        if 0 < (count := sum(not row.given(attribute) for row in rows)) < len(rows):
            findings.add("forecast_gaps", file=file.table, key=key, count=count)
    return tuple(sorted(rows, key=lambda row: row.time.timestamp() if row.time else 0))

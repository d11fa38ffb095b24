"""Holding the sensors against one another, and against the ship's particulars."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.findings import Entry, Findings
from seatrial.model.logs import Series
from seatrial.model.spec import Spec
from seatrial.model.units import DAY, HOUR, KNOT, show
from seatrial.model.wording import capitalised, counted, worded
from seatrial.numerics import Mask
from seatrial.physics.base import Array
from seatrial.reading.logs import cleaning
from seatrial.service.result import SensorFinding
from seatrial.service.samples import Samples, day_of, median

OVERLOAD = 1.1
UNDER_WAY = 2 * KNOT
# Sensors that never hold one value for long while she sails.
_LIVELY = {
    "apparent_wind": "anemometer",
    "apparent_wind_angle": "anemometer's vane",
    "stw": "speed log",
    "sog": "GPS",
    "power": "power meter",
}
_SENSORS = _LIVELY | {"rpm": "tachometer"}
# Zero is how loggers write "no reading" for these, as long as it is all that they write.
_ZERO_FOR_MISSING = ("air_temperature", "water_temperature", "apparent_wind", "stw", "sog", "rpm")


def under_way(samples: Samples) -> Mask:
    return np.asarray(np.fmax(samples["stw"], samples["sog"]) > UNDER_WAY)


class Checked(NamedTuple):
    """`samples` lacks the columns that are nothing but zeros."""

    samples: Samples
    frozen: Mask
    findings: list[SensorFinding]


def check_sensors(spec: Spec, samples: Samples, findings: Findings) -> Checked:
    """Each finding is a warning too."""
    zeros = [
        name
        for name in _ZERO_FOR_MISSING
        if name in samples and not np.nan_to_num(samples[name]).any()
    ]
    found = [
        _fault("sensor_always_zero", _SENSORS.get(name, name.replace("_", " "))) for name in zeros
    ]
    samples = samples.without(*zeros)
    moving, frozen = under_way(samples), np.zeros(len(samples), dtype=bool)
    for name, sensor in _LIVELY.items():
        if (still := _frozen(samples, name, moving)).any():
            found.append(_fault("sensor_frozen", sensor, when=_when(samples, still)))
            frozen |= still
    sailing = samples.only(moving & ~frozen)
    if len(sailing):
        found += [
            *_against_ship(spec, sailing),
            *_against_each_other(sailing),
            *_over_time(sailing),
            *_clocks(samples),
        ]
    for code, data, sensor in found:
        findings.add(code, source=capitalised(sensor), **data)
    rows = [
        SensorFinding(sensor=sensor, finding=capitalised(worded(code, data)), code=code)
        for code, data, sensor in found
    ]
    return Checked(samples, frozen, rows)


def _fault(code: str, sensor: str, **data: Any) -> Entry:
    return Entry(code, data, sensor)


def _when(samples: Samples, these: Mask) -> str:
    time = samples.time[these]
    breaks = np.flatnonzero(np.diff(time) > max(10 * DAY, 3 * samples.step))
    spans = [
        " to ".join(dict.fromkeys(str(day_of(end)) for end in (part[0], part[-1])))
        for part in np.split(time, breaks + 1)
    ]
    more = f" and {counted(len(spans) - 3, 'more time')}" if len(spans) > 3 else ""
    return f"{counted(len(time), 'sample')}, {', '.join(spans[:3])}{more}"


def _frozen(samples: Samples, name: str, moving: Mask) -> Mask:
    values, still = np.round(samples[name], 7), np.zeros(len(moving), dtype=bool)
    live = moving & (np.nan_to_num(values) != 0)
    series = Series(samples.time[live], values[live])
    if len(series.time) > 1:
        lengths = cleaning.held(series)[1]
        # A figure in whole knots or in Beaufort repeats by itself.
        still[live] = np.repeat(lengths >= 6 * cleaning.usual_hold(series), lengths)
    return still


def _against_ship(spec: Spec, samples: Samples) -> Iterator[Entry]:
    ship = spec.ship
    draughts = [
        draught
        for each in spec.conditions.values()
        for draught in (each.draught_fore, each.draught_aft, ship.design_draught)
        if draught
    ]
    deepest = max(draughts, default=None)
    for sensor, values, most, margin, what, unit in (
        ("power meter", samples["power"], ship.mcr, OVERLOAD, "the MCR", "kw"),
        ("tachometer", samples["rpm"], ship.mcr_rpm, OVERLOAD, "the rpm at MCR", "rpm"),
        ("draught gauge", samples.draught, deepest, 1.15, "the deepest condition's draught", "m"),
    ):
        if most and (over := values > margin * most).any():
            data = {"highest": show(np.max(values[over]), unit, 4), "most": show(most, unit, 4)}
            yield _fault("sensor_too_high", sensor, text=what, when=_when(samples, over), **data)


def _against_each_other(samples: Samples) -> Iterator[Entry]:
    stw, power, rpm = samples["stw"], samples["power"], samples["rpm"]
    turning = np.where(rpm > 0, rpm, np.nan)
    load, by_torque = power / turning**3, 2 * np.pi * turning * samples["torque"]
    for code, sensor, wrong in (
        ("sensor_zero_under_way", "power meter", power == 0),
        ("sensor_zero_under_way", "speed log", stw == 0),
        ("power_off_propeller_law", "power meter", np.abs(load / median(load) - 1) > 0.5),
        ("power_off_torque", "power meter", np.abs(power - by_torque) > 0.03 * power),
        ("trim_by_the_head", "draught gauge", samples["draught_fore"] > samples["draught_aft"] + 1),
        ("depth_below_draught", "echo sounder", samples["water_depth"] < samples.draught),
    ):
        if wrong.mean() > 0.01:
            yield _fault(code, sensor, when=_when(samples, wrong))
    if 0.45 * KNOT < (coarse := cleaning.resolution(Series(samples.time, stw))) < np.inf:
        yield _fault("speed_log_coarse", "speed log", step_kn=coarse)
    if abs(usual := median(_log_over_gps(samples))) > 0.03:
        code = "speed_log_over_gps" if usual > 0 else "speed_log_under_gps"
        yield _fault(code, "speed log", error_percent=abs(usual))
    if (off := median(np.abs(samples.true_wind[0] - samples["true_wind"]))) > 1.5:
        yield _fault("winds_disagree", "anemometer", error_ms=off)


def _over_time(samples: Samples) -> Iterator[Entry]:
    """What shows only over many passages."""
    if np.ptp(samples.time) <= 90 * DAY:
        return
    ratio, third = _log_over_gps(samples), len(samples) // 3
    if abs(drift := median(ratio[-third:]) - median(ratio[:third])) > 0.01:
        yield _fault("speed_log_drifts", "speed log", drift_percent=drift)
    if np.ptp(np.round(samples.draught, 3)) == 0:
        yield _fault("draught_never_changes", "draught gauge")
    speed, angle = samples.true_wind
    if abs(ahead := median(speed * np.cos(angle))) > 3:
        side = "ahead" if ahead > 0 else "astern"
        yield _fault("wind_follows_the_ship", "anemometer", wind_ms=abs(ahead), side=side)


def _log_over_gps(samples: Samples) -> Array:
    return samples["stw"] / np.where(samples["sog"] > 0, samples["sog"], np.nan) - 1


def _clocks(samples: Samples) -> Iterator[Entry]:
    """The speed follows the engine at once, unless their loggers keep different times."""
    if samples.step > HOUR or len(samples) < 500:
        return
    engine, speed = np.cbrt(np.nan_to_num(samples["power"])), np.nan_to_num(samples.speed)
    if not (engine.std() and speed.std()):
        return
    lags = HOUR * np.arange(-14, 15)
    fit = [
        np.corrcoef(engine, np.interp(samples.time + lag, samples.time, speed))[0, 1]
        for lag in lags
    ]
    best = int(np.argmax(fit))
    if lags[best] and 1 - fit[best] < 0.7 * (1 - fit[len(lags) // 2]):
        yield _fault("clocks_differ", "clocks", lag_h=lags[best])

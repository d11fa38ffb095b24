"""Holding the sensors against one another, and against the ship's particulars."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seatrial.model.logs import Series
from seatrial.model.needs import Needs
from seatrial.model.units import DAY, HOUR, KNOT, show
from seatrial.model.wording import counted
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


def check_sensors(needs: Needs, samples: Samples) -> Checked:
    """Each finding is a warning too."""
    zeros = [
        name
        for name in _ZERO_FOR_MISSING
        if name in samples and not np.nan_to_num(samples[name]).any()
    ]
    found = [
        (_SENSORS.get(name, name.replace("_", " ")), "It is always 0, and is taken as not logged.")
        for name in zeros
    ]
    samples = samples.without(*zeros)
    moving, frozen = under_way(samples), np.zeros(len(samples), dtype=bool)
    for name, sensor in _LIVELY.items():
        if (still := _frozen(samples, name, moving)).any():
            found.append((sensor, f"It is frozen in {_when(samples, still)}."))
            frozen |= still
    sailing = samples.only(moving & ~frozen)
    if len(sailing):
        found += [
            *_against_ship(needs, sailing),
            *_against_each_other(sailing),
            *_over_time(sailing),
            *_clocks(samples),
        ]
    for sensor, text in found:
        needs.findings.warn(f"{sensor[0].upper()}{sensor[1:]}: {text[0].lower()}{text[1:]}")
    findings = [SensorFinding(sensor=sensor, finding=text) for sensor, text in found]
    return Checked(samples, frozen, findings)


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


def _against_ship(needs: Needs, samples: Samples) -> Iterator[tuple[str, str]]:
    ship = needs.spec.ship
    draughts = [
        draught
        for each in needs.spec.conditions.values()
        for draught in (each.draught_fore, each.draught_aft, ship.design_draught)
        if draught
    ]
    deepest = max(draughts, default=None)
    for sensor, values, most, margin, what, unit in (
        ("power meter", samples["power"], ship.mcr, OVERLOAD, "her MCR", "kw"),
        ("tachometer", samples["rpm"], ship.mcr_rpm, OVERLOAD, "her rpm at MCR", "rpm"),
        ("draught gauge", samples.draught, deepest, 1.15, "her deepest condition's draught", "m"),
    ):
        if most and (over := values > margin * most).any():
            yield (
                sensor,
                f"It reads up to {show(np.max(values[over]), unit, 4)} where {what} is "
                f"{show(most, unit, 4)}, in {_when(samples, over)}.",
            )


def _against_each_other(samples: Samples) -> Iterator[tuple[str, str]]:
    stw, power, rpm = samples["stw"], samples["power"], samples["rpm"]
    turning, draught = np.where(rpm > 0, rpm, np.nan), samples.draught
    load = power / turning**3
    for sensor, wrong, text in (
        ("power meter", power == 0, "It reads 0 under way"),
        ("speed log", stw == 0, "It reads 0 under way"),
        ("power meter", np.abs(load / median(load) - 1) > 0.5, "Power does not follow rpm³"),
        (
            "power meter",
            np.abs(power - 2 * np.pi * turning * samples["torque"]) > 0.03 * power,
            "Power is not torque times rpm",
        ),
        (
            "draught gauge",
            samples["draught_fore"] > samples["draught_aft"] + 1,
            "She trims by the head",
        ),
        ("echo sounder", samples["water_depth"] < draught, "The depth is less than the draught"),
    ):
        if wrong.mean() > 0.01:
            yield sensor, f"{text} in {_when(samples, wrong)}."
    if 0.45 * KNOT < (coarse := cleaning.resolution(Series(samples.time, stw))) < np.inf:
        yield "speed log", f"It reads in steps of {show(coarse, 'kn', 2)}."
    if abs(usual := median(_log_over_gps(samples))) > 0.03:
        side = "over" if usual > 0 else "under"
        yield "speed log", f"It usually reads {show(abs(usual), 'percent', 2)} {side} the GPS."
    if (off := median(np.abs(samples.true_wind[0] - samples["true_wind"]))) > 1.5:
        yield "anemometer", f"Its true and apparent wind disagree by {show(off, 'ms', 2)}."


def _over_time(samples: Samples) -> Iterator[tuple[str, str]]:
    """What shows only over many passages."""
    if np.ptp(samples.time) <= 90 * DAY:
        return
    ratio, third = _log_over_gps(samples), len(samples) // 3
    if abs(drift := median(ratio[-third:]) - median(ratio[:third])) > 0.01:
        yield (
            "speed log",
            f"It has drifted by {show(drift, 'percent', 2)} against the GPS, which moves the "
            "excess power about three times as far the other way.",
        )
    if np.ptp(np.round(samples.draught, 3)) == 0:
        yield "draught gauge", "The draught never changes, so it may be stale."
    speed, angle = samples.true_wind
    if abs(ahead := median(speed * np.cos(angle))) > 3:
        yield (
            "anemometer",
            f"The true wind is usually {show(abs(ahead), 'ms', 2)} from "
            f"{'ahead' if ahead > 0 else 'astern'} on any heading: check its unit and mounting.",
        )


def _log_over_gps(samples: Samples) -> Array:
    return samples["stw"] / np.where(samples["sog"] > 0, samples["sog"], np.nan) - 1


def _clocks(samples: Samples) -> Iterator[tuple[str, str]]:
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
        yield (
            "clocks",
            f"The speed follows the power by {show(lags[best], 'h')}: check each log's time_zone.",
        )

"""Holding the sensors against one another, and against the ship's particulars."""

from collections.abc import Iterator

import numpy as np

from seatrial.logs import cleaning
from seatrial.model.logs import Series
from seatrial.model.needs import Needs
from seatrial.model.problems import counted
from seatrial.model.units import DAY, HOUR, KNOT, show
from seatrial.numerics import Mask
from seatrial.physics import wind
from seatrial.physics.base import Array, as_array
from seatrial.service.result import SensorFinding
from seatrial.service.samples import Samples, day_of

OVERLOAD = 1.1
_LIVELY = {
    "apparent_wind": "anemometer",
    "apparent_wind_angle": "anemometer's vane",
    "stw": "speed log",
    "sog": "GPS",
    "power": "power meter",
}
# Zero is how loggers write "no reading" for these, as long as it is all that they write.
_ZERO_FOR_MISSING = ("air_temperature", "water_temperature", "apparent_wind", "stw", "sog", "rpm")


def under_way(samples: Samples) -> Mask:
    return np.asarray(np.fmax(samples["stw"], samples["sog"]) > 2 * KNOT)


def check_sensors(needs: Needs, samples: Samples) -> tuple[list[SensorFinding], Mask]:
    """The findings, and the samples with a frozen sensor. Columns of nothing but zeros go."""
    found = []
    for name in _ZERO_FOR_MISSING:
        if name in samples.columns and not np.nan_to_num(samples[name]).any():
            del samples.columns[name]
            found.append(
                (
                    _LIVELY.get(name, name.replace("_", " ")),
                    "It is always 0, and is taken as not logged.",
                )
            )
    moving, frozen = under_way(samples), np.zeros(len(samples.time), dtype=bool)
    for name, sensor in _LIVELY.items():
        if (still := _frozen(samples, name, moving)).any():
            found.append((sensor, f"It is frozen in {_when(samples, still)}."))
            frozen |= still
    sailing = samples.only(moving & ~frozen)
    if len(sailing.time):
        found += [*_against_ship(needs, sailing), *_against_each_other(sailing), *_clocks(samples)]
    return [SensorFinding(sensor=sensor, finding=text) for sensor, text in found], frozen


def _when(samples: Samples, these: Mask) -> str:
    time = samples.time[these]
    breaks = np.flatnonzero(np.diff(time) > max(10 * DAY, 3 * samples.step))
    spans = [
        " to ".join(dict.fromkeys(str(day_of(end)) for end in (part[0], part[-1])))
        for part in np.split(time, breaks + 1)
    ]
    more = f" and {len(spans) - 3} more stretches" if len(spans) > 3 else ""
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
        ("rpm", samples["rpm"], ship.mcr_rpm, OVERLOAD, "her rpm at MCR", "rpm"),
        ("draught gauges", samples.draught, deepest, 1.15, "her deepest condition's draught", "m"),
    ):
        if most and (over := values > margin * most).any():
            yield (
                sensor,
                f"It reads up to {show(np.max(values[over]), unit, 4)} where {what} is "
                f"{show(most, unit, 4)}, in {_when(samples, over)}.",
            )


def _against_each_other(samples: Samples) -> Iterator[tuple[str, str]]:
    stw, sog, power, rpm = (samples[name] for name in ("stw", "sog", "power", "rpm"))
    turning, draught = np.where(rpm > 0, rpm, np.nan), samples.draught
    load = power / turning**3
    for sensor, wrong, text in (
        ("power meter", power == 0, "It reads 0 under way"),
        ("speed log", stw == 0, "It reads 0 under way"),
        ("power meter", np.abs(load / _median(load) - 1) > 0.5, "Power does not follow rpm³"),
        (
            "power meter",
            np.abs(power - 2 * np.pi * turning * samples["torque"]) > 0.03 * power,
            "Power is not torque times rpm",
        ),
        (
            "draught gauges",
            samples["draught_fore"] > samples["draught_aft"] + 1,
            "She trims by the head",
        ),
        ("echo sounder", samples["water_depth"] < draught, "The depth is less than the draught"),
    ):
        if wrong.mean() > 0.01:
            yield sensor, f"{text} in {_when(samples, wrong)}."
    ratio = stw / np.where(sog > 0, sog, np.nan) - 1
    if abs(usual := _median(ratio)) > 0.03:
        yield (
            "speed log",
            f"It usually reads {show(abs(usual), 'percent', 2)} "
            f"{'over' if usual > 0 else 'under'} the GPS.",
        )
    span, third = samples.time[-1] - samples.time[0], len(ratio) // 3
    if span > 90 * DAY and abs(drift := _median(ratio[-third:]) - _median(ratio[:third])) > 0.01:
        yield (
            "speed log",
            f"It has drifted by {show(drift, 'percent', 2)} against the GPS, which moves the "
            "excess power about three times as far the other way.",
        )
    if 0.45 * KNOT < (coarse := cleaning.resolution(Series(samples.time, stw))) < np.inf:
        yield "speed log", f"It reads in steps of {show(coarse, 'kn', 2)}."
    if span > 90 * DAY and np.ptp(np.round(draught, 3)) == 0:
        yield "draught gauges", "The draught never changes, so it may be stale."
    true = wind.true_wind(samples["apparent_wind"], samples["apparent_wind_angle"], sog, 0.0)
    if (off := _median(np.abs(true[0] - samples["true_wind"]))) > 1.5:
        yield "anemometer", f"Its true and apparent wind disagree by {show(off, 'ms', 2)}."
    if span > 90 * DAY and abs(ahead := _median(true[0] * np.cos(true[1]))) > 3:
        yield (
            "anemometer",
            f"The true wind is usually {show(abs(ahead), 'ms', 2)} from "
            f"{'ahead' if ahead > 0 else 'astern'} on any heading: check its unit and mounting.",
        )


def _clocks(samples: Samples) -> Iterator[tuple[str, str]]:
    """The speed follows the engine at once, unless their loggers keep different times."""
    if samples.step > HOUR or len(samples.time) < 500:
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
    if lags[best] and 1 - fit[best] < 0.7 * (1 - fit[14]):
        yield (
            "clocks",
            f"The speed follows the power by {show(lags[best], 'h')}: check each log's time_zone.",
        )


def _median(values: Array) -> float:
    present = as_array(values)[np.isfinite(values)]
    return float(np.median(present)) if len(present) else np.nan

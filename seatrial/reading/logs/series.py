"""Resampling and combining time series."""

from collections.abc import Mapping

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.logs import ANGLES, Series
from seatrial.model.runs import POWER_SOURCES, SHAFTS, power_source
from seatrial.physics import wind
from seatrial.physics.base import Array, as_array, wrap
from seatrial.reading.logs.cleaning import wind_drop_outs

SHAFT_READINGS = {
    shaft + part
    for shaft in ("", *(f"{name}_" for name in SHAFTS))
    for part in ("power", "torque", "rpm")
}
# What shows whether a wind propulsor runs where its state is not logged, the better first.
PROPULSOR_LEVELS = ("propulsor_rpm", "propulsor_power")
# A logger writes 0 for these when it has no reading, and no ship under way has them at 0.
NEVER_ZERO = SHAFT_READINGS | {"sog", "stw", "fuel_flow", "fuel_volume_flow", "delivered_power"}


def known(series: Series) -> Series:
    present = ~np.isnan(series.values)
    return series if present.all() else Series(series.time[present], series.values[present])


def interval(series: Series) -> float:
    """The usual time between samples."""
    steps = np.diff(series.time[:20_000])
    steps = steps[steps > 0]
    return float(np.median(steps)) if len(steps) else np.inf


def longest_gap(series: Series) -> float:
    """The time without samples that is still bridged: a few lost ones are no gap."""
    return max(30.0, 3 * interval(series))


def slope(series: Series) -> float:
    """That of the least-squares line."""
    time = series.time - series.time.mean()
    return float(time @ (series.values - series.values.mean()) / (time @ time))


def between(series: Series, start: float, end: float) -> Series:
    first, last = np.searchsorted(series.time, (start, end))
    return Series(series.time[first:last], series.values[first:last])


def at_times(series: Series, times: Array, gap: float, is_angle: bool = False) -> Array:
    """The series interpolated, with NaN outside it and inside longer gaps."""
    if series.time is times:
        return series.values
    time, values = known(series)
    if not len(time):
        return np.full(len(times), np.nan)
    found = np.interp(times, time, np.unwrap(values) if is_angle else values)
    index = np.searchsorted(time, times)
    before, after = time[np.maximum(index - 1, 0)], time[np.minimum(index, len(time) - 1)]
    nearest = np.minimum(np.abs(times - before), np.abs(after - times))
    near = (after - before <= gap) & (nearest <= gap / 2)
    near |= after == times
    return np.where(near, wrap(found) if is_angle else found, np.nan)


def binned(series: Series, step: float, is_angle: bool = False) -> Series:
    """The mean in each step of time that has samples, at its middle; of angles, as vectors."""
    time, values = known(series)
    if not len(time):
        return Series(time, values)
    np.floor(bins := time / step, out=bins)
    starts = np.flatnonzero(np.append(True, bins[1:] != bins[:-1]))
    if is_angle:
        mean = np.arctan2(
            np.add.reduceat(np.sin(values), starts), np.add.reduceat(np.cos(values), starts)
        )
    else:
        mean = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return Series((bins[starts] + 0.5) * step, as_array(mean))


def beside(series: Mapping[str, Series], name: str, times: Array) -> Array:
    """A quantity at another's times; NaN where it is not logged."""
    if name not in series:
        return np.full(len(times), np.nan)
    return at_times(series[name], times, longest_gap(series[name]), name in ANGLES)


def angle_of_wind(series: Mapping[str, Series], name: str, speed: Series) -> Array:
    """A wind's angle for each speed: its own sentence's or row's, where several share a time."""
    if name not in series:
        return np.full(len(speed.time), np.nan)
    angle = beside({name: known(series[name])}, name, speed.time)
    if np.array_equal(series[name].time, speed.time):
        return np.where(np.isnan(series[name].values), angle, series[name].values)
    return angle


def total_power(series: Mapping[str, Series]) -> Series | None:
    """The power of all the shafts, from whatever gives it."""
    source = power_source(series)
    if source in (None, "fuel"):
        return None
    if source in ("power", "delivered"):
        return series[POWER_SOURCES[source][0]]
    loaded = [f"{name}_" for name in SHAFTS if {f"{name}_power", f"{name}_torque"} & series.keys()]
    shafts = loaded if source == "shafts" else [""]
    time = (series.get(f"{shafts[0]}power") or series[f"{shafts[0]}torque"]).time
    total = np.zeros(len(time))
    for shaft in shafts:
        if f"{shaft}power" in series:
            total += beside(series, f"{shaft}power", time)
        else:
            rpm = beside(series, f"{shaft}rpm" if f"{shaft}rpm" in series else "rpm", time)
            total += 2 * np.pi * rpm * beside(series, f"{shaft}torque", time)
    return Series(time, total)


def power_or_fuel(series: Mapping[str, Series]) -> Series | None:
    """The power, or else the fuel flow, which tells engine settings apart as well."""
    fuels = (series[name] for name in POWER_SOURCES["fuel"] if name in series)
    return total_power(series) or next(fuels, None)


def shaft_speed(series: Mapping[str, Series]) -> Series | None:
    """The mean speed of the shafts."""
    if "rpm" in series:
        return series["rpm"]
    names = [f"{name}_rpm" for name in SHAFTS if f"{name}_rpm" in series]
    if len(names) < 2:
        return series[names[0]] if names else None
    time = series[names[0]].time
    return Series(time, as_array(np.mean([beside(series, name, time) for name in names], axis=0)))


def is_running(level: Array) -> Array:
    """1 where a propulsor's rpm or power is clear of its idling level, 0 where not, or NaN."""
    size, unknown = np.abs(level), np.isnan(level)
    if unknown.all():
        return level
    idle, top = np.percentile(size[~unknown], [3, 99])
    return np.where(unknown, np.nan, size > (2 * idle if idle < 0.3 * top else 0) + 0.02 * top)


def with_apparent_wind(series: Mapping[str, Series], findings: Findings) -> dict[str, Series]:
    """The series, with the apparent wind worked back where only the true one is logged."""
    result = dict(series)
    if "apparent_wind" in series or "true_wind" not in series:
        return result
    time, speed = series["true_wind"]
    angle = angle_of_wind(series, "true_wind_angle", series["true_wind"])
    if np.isnan(angle).all():
        angle = angle_of_wind(series, "true_wind_from", series["true_wind"])
        angle = angle - beside(series, "heading", time)
    if np.isnan(angle).all():
        findings.add("true_wind_lacks_angle")
        return result
    over_ground, by_log = (beside(series, name, time) for name in ("sog", "stw"))
    has_gps = np.sum(over_ground > 0) >= np.sum(by_log > 0) / 2
    ship = over_ground if has_gps else np.where(over_ground > 0, over_ground, by_log)
    felt, off_the_bow = wind.apparent_wind(speed, angle, ship)
    # A drop-out stays a zero, for the runs' means to leave out and count.
    felt = np.where(wind_drop_outs(series["true_wind"], interval(series["true_wind"])), 0.0, felt)
    findings.add("wind_worked_back" if has_gps else "wind_worked_back_by_log")
    return result | {
        "apparent_wind": Series(time, felt),
        "apparent_wind_angle": Series(time, off_the_bow),
    }

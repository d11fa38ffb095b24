"""Each run's means from the logs, with how steady and how sure they are."""

from collections import Counter
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.logs import ANGLES, Series
from seatrial.model.runs import UNIT_COLUMNS, Measured, Run
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, signed, wrap
from seatrial.reading.logs import cleaning
from seatrial.reading.logs.series import (
    NEVER_ZERO,
    angle_of_wind,
    between,
    interval,
    known,
    shaft_speed,
    slope,
    total_power,
)

# Sensors that never stand still at sea.
_LIVELY = ("sog", "stw", "power", "torque", "apparent_wind", "apparent_wind_angle")
# These do stand still when they read in steps this coarse: radians, and a share of the rpm.
_COARSE_HEADING, _COARSE_RPM = np.radians(0.24), 0.003
# Below this apparent wind a vane may rest, and a puff is no spike.
_LIGHT_AIR = 1.0
# The rudder's peak is the angle that it keeps within for this share of a run, in per cent.
_STATES = ("propulsor", *(names[0] for names in UNIT_COLUMNS))
_RUDDER_SHARE = 95
_NEEDED = ("sog", "heading", "power", "torque", "rpm", "apparent_wind")
_SPIKE_WINDOW = 60.0
_BLOCKS = 6


class Statistics(NamedTuple):
    std: float
    # From start to end, by the least-squares line.
    trend: float
    error: float


def statistics(series: Series, duration: float) -> Statistics:
    """The error of the mean allows for related samples, by the scatter of block means."""
    time, values = known(series)
    if len(values) < 3 or time[-1] == time[0]:
        return Statistics(np.nan, np.nan, np.nan)
    rate = slope(Series(time, values))
    rest = values - values.mean() - rate * (time - time.mean())
    error = np.sqrt(rest @ rest / (len(rest) - 2) / len(rest))
    if len(rest) >= 2 * _BLOCKS:
        blocks = rest[: len(rest) // _BLOCKS * _BLOCKS].reshape(_BLOCKS, -1).mean(axis=1)
        error = max(error, np.sqrt(blocks @ blocks / (_BLOCKS - 2) / _BLOCKS))
    return Statistics(float(values.std(ddof=1)), rate * duration, float(error))


class Averager:
    """Averages the logs over runs, and counts the samples that it leaves out."""

    def __init__(self, series: Mapping[str, Series], draught: float | None) -> None:
        self.series, self.draught = series, draught
        self.removed: Counter[str] = Counter()
        self._interval = cache(lambda name: interval(series[name]))
        self._habit = cache(self._habit_of)

    def _habit_of(self, name: str) -> tuple[float, float]:
        """The samples that a sensor usually holds a value for, and the time that it can."""
        watched = name.endswith((*_LIVELY, "heading", "rpm"))
        if not watched or name.startswith(("propulsor", "delivered")):
            return np.inf, np.inf
        series = known(self.series[name])
        longest = cleaning.longest_still(series, self._interval(name), name in ANGLES)
        if name.endswith(_LIVELY):
            return cleaning.usual_hold(self.series[name]), longest
        coarse = _COARSE_HEADING
        if name != "heading":
            coarse = _COARSE_RPM * np.percentile(series.values, 99)
        return np.inf, longest if cleaning.resolution(series) < coarse else np.inf

    @cached_property
    def _wind(self) -> Series:
        """The apparent wind's speed, with -1 in its drop-outs."""
        series = self.series["apparent_wind"]
        dropped = cleaning.wind_drop_outs(series, self._interval("apparent_wind"))
        return Series(series.time, np.where(dropped, -1.0, series.values))

    def _wind_at(self, name: str, time: Array) -> Array:
        """For the anemometer's own samples, the speed that it last gave; else NaN."""
        if not name.startswith("apparent_wind") or "apparent_wind" not in self.series:
            return np.full(len(time), np.nan)
        return self._wind.values[np.maximum(np.searchsorted(self._wind.time, time, "right") - 1, 0)]

    def _clean(self, name: str, start: float, end: float) -> tuple[Series, float]:
        """The run's samples, NaN for drop-outs, spikes and frozen ones; and the last's share."""
        whole = between(self.series[name], start, end)
        rows = np.flatnonzero(~np.isnan(whole.values))
        count = len(rows)
        if name in NEVER_ZERO and whole.values[rows].any():
            rows = rows[whole.values[rows] != 0]
        rows = rows[self._wind_at(name, whole.time[rows]) != -1]
        time, values = whole.time[rows], whole.values[rows]
        clean = Series(whole.time, np.full(len(whole.time), np.nan))
        if not len(values) or name in ("latitude", "longitude", *_STATES):
            self.removed[name] += count - len(values)
            clean.values[rows] = values
            return clean, 0.0
        if name in ANGLES:
            centre = np.arctan2(np.sin(values).sum(), np.cos(values).sum())
            values = centre + signed(values - centre)
        stuck = self._frozen(name, Series(time, values))
        # With too little else, the frozen value is all there is; the check then says so.
        keep = ~stuck if stuck.mean() < 0.7 else np.ones(len(values), dtype=bool)
        rows, values = rows[keep], values[keep]
        width = int(np.clip(_SPIKE_WINDOW / self._interval(name), 7, 301))
        keep = ~cleaning.spikes(values, width, _least_spike(name, values))
        self.removed[name] += count - int(keep.sum())
        clean.values[rows[keep]] = values[keep]
        return clean, float(stuck.mean())

    def _frozen(self, name: str, series: Series) -> Mask:
        stuck = cleaning.frozen(series, *self._habit(name))
        # A calm is no freeze, unless the anemometer never reads anything else.
        if name == "apparent_wind" and stuck.any() and np.any(self._wind.values > 0):
            stuck &= series.values != 0
        elif name == "apparent_wind_angle":
            stuck &= ~(self._wind_at(name, series.time) < _LIGHT_AIR)
        return stuck

    def run(self, start: float, duration: float) -> dict[str, Any]:
        """The values of a row of the run table, by attribute."""
        cleaned = {name: self._clean(name, start, start + duration) for name in self.series}
        in_place = {name: series for name, (series, _) in cleaned.items()}
        clean = {name: each for name in in_place if len((each := known(in_place[name])).time)}
        row: dict[str, Any] = {
            name: float(wrap(values.mean()) if name in ANGLES else values.mean())
            for name, (_, values) in clean.items()
            if name in Measured.keys()
        }
        row |= {name: "on" if row[name] > 0.5 else "off" for name in _STATES if name in row}
        if "keel_clearance" in clean and "water_depth" not in row and self.draught:
            row["water_depth"] = float(clean["keel_clearance"].values.mean()) + self.draught
        if "rudder" in clean:
            # Before cleaning, to which a short, hard turn of the helm is a spike.
            helm = known(between(self.series["rudder"], start, start + duration)).values
            row["rudder_peak"] = float(np.percentile(np.abs(helm), _RUDDER_SHARE))
        if {"latitude", "longitude"} <= clean.keys():
            row |= {name: float(clean[name].values[0]) for name in ("latitude", "longitude")}
        if {"apparent_wind", "apparent_wind_angle"} <= clean.keys():
            row |= _mean_wind(in_place, duration)
        row |= _steadiness(clean, duration) | {"logged": self._cover(clean, start, duration)}
        worst = max(cleaned, key=lambda name: cleaned[name][1])
        row["frozen"] = cleaned[worst][1]
        row["frozen_sensor"] = Measured.keys().get(worst) if row["frozen"] else None
        return {name: value for name, value in row.items() if value is not None and value == value}

    def _cover(self, clean: Mapping[str, Series], start: float, duration: float) -> float:
        """The share of the run that is not in a gap, for the needed quantity that has most gaps."""
        shares = []
        for name in self.series:
            if name.endswith(_NEEDED) and not name.startswith("propulsor"):
                if name not in clean:
                    return 0.0
                gaps = np.diff(clean[name].time, prepend=start, append=start + duration)
                shares.append(1 - gaps[gaps > max(3 * self._interval(name), 10)].sum() / duration)
        return float(min(shares, default=0.0))


def _least_spike(name: str, values: Array) -> float:
    """How far a sample must stray to be a spike, however quiet its sensor."""
    if name in ANGLES or name == "rudder":
        return float(np.radians(45 if "wind" in name else 5))
    least = abs(float(np.median(values))) * (0.5 if "wind" in name else 0.02)
    return max(least, 2 * _LIGHT_AIR) if name == "apparent_wind" else least


def _steadiness(clean: Mapping[str, Series], duration: float) -> dict[str, float]:
    """The deviations, trends and errors that the run table has columns for."""
    row: dict[str, float] = {}
    every = {**clean, "power": total_power(clean), "rpm": shaft_speed(clean)}
    for name, series in every.items():
        if series is not None and f"{name}_std" in Run.keys():
            std, trend, error = statistics(series, duration)
            if name == "power":
                error = error / np.nanmean(series.values) if error > 0 else np.nan
            row |= {f"{name}_std": std, f"{name}_trend": trend, f"{name}_error": error}
    return {name: value for name, value in row.items() if name in Run.keys()}


def _mean_wind(clean: Mapping[str, Series], duration: float) -> dict[str, float]:
    """The mean of the apparent wind as a vector, and the errors of its size and angle."""
    time, speed = clean["apparent_wind"]
    vectors = speed * np.exp(1j * angle_of_wind(clean, "apparent_wind_angle", Series(time, speed)))
    # A calm needs no angle.
    vectors[speed == 0] = 0
    time, vectors = time[~np.isnan(vectors)], vectors[~np.isnan(vectors)]
    if not len(vectors) or not (mean := vectors.mean()):
        return {}
    relative: Array = vectors / mean
    along, across = (
        statistics(Series(time, as_array(part)), duration).error
        for part in (relative.real, relative.imag)
    )
    return {
        "apparent_wind": float(abs(mean)),
        "apparent_wind_angle": float(wrap(np.angle(mean))),
        "wind_speed_error": along,
        "wind_angle_error": across,
    }

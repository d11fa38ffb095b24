"""Logs of any rate as one table: a slow log's own rows, or a fast one's ten-minute means."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

import numpy as np

from seatrial.corrections.readings import total_wave_height
from seatrial.model.findings import Findings, input_error
from seatrial.model.logs import ANGLES, Sample, Series
from seatrial.model.require import Require
from seatrial.model.runs import POWER_SOURCES, Run, blank_run, power_source
from seatrial.model.trial import Trial
from seatrial.model.units import DAY, HOUR
from seatrial.numerics import Index, Mask, first_known
from seatrial.physics import wind
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs import cleaning
from seatrial.reading.logs.series import (
    SHAFT_READINGS,
    at_times,
    binned,
    interval,
    known,
    power_or_fuel,
    shaft_speed,
    total_power,
)
from seatrial.reading.shafts import power_from_fuel

WINDOW = 600.0
LOGS = "the service logs"
# For how long a reading that is only taken now and then holds.
_HOLDS = {"draught_fore": 45 * DAY, "draught_aft": 45 * DAY}
_STEADY = ("power", "rpm", "stw", "sog")


@dataclass(frozen=True, eq=False)
class Samples:
    """`scatter` has the standard deviation within each window, where there are windows."""

    time: Array
    step: float
    columns: Mapping[str, Array]
    scatter: Mapping[str, Array]

    def __len__(self) -> int:
        return len(self.time)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Array:
        """A column, with NaN for all that is not logged."""
        return self.columns[name] if name in self else np.full(len(self), np.nan)

    def only(self, kept: Mask | Index | slice) -> "Samples":
        columns, scatter = (
            {name: values[kept] for name, values in table.items()}
            for table in (self.columns, self.scatter)
        )
        return Samples(self.time[kept], self.step, columns, scatter)

    def with_columns(self, **columns: Array) -> "Samples":
        return replace(self, columns={**self.columns, **columns})

    def without(self, *names: str) -> "Samples":
        columns, scatter = (
            {name: values for name, values in table.items() if name not in names}
            for table in (self.columns, self.scatter)
        )
        return replace(self, columns=columns, scatter=scatter)

    @property
    def speed_column(self) -> str:
        return "stw" if "stw" in self else "sog"

    @property
    def speed(self) -> Array:
        return self[self.speed_column]

    @property
    def over_ground(self) -> Array:
        return first_known(self["sog"], self["stw"])

    @property
    def draught(self) -> Array:
        fore, aft = self["draught_fore"], self["draught_aft"]
        return first_known((fore + aft) / 2, fore, aft)

    @property
    def wave_height(self) -> Array:
        return total_wave_height(self["wave_height"], self["swell_height"])

    @property
    def true_wind(self) -> tuple[Array, Array]:
        """Its speed at the anemometer, and its angle off the bow."""
        return wind.true_wind(
            self["apparent_wind"], self["apparent_wind_angle"], self.over_ground, 0.0
        )

    def runs(self) -> list[Run]:
        """Each sample as a run."""
        names = [name for name in self.columns if name in Run.keys() and name != "propulsor"]
        blank = blank_run(LOGS)
        return [
            blank.model_copy(update={n: v for n, v in zip(names, row, strict=True) if v == v})
            for row in zip(*(self.columns[name].tolist() for name in names), strict=True)
        ]


def column_name(name: str) -> str:
    """A quantity's column, as the user knows it."""
    return Sample.keys()[name]


def day_of(time: float) -> date:
    return datetime.fromtimestamp(time, UTC).date()


def start_of(day: date) -> float:
    return datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()


def median(values: Array) -> float:
    """Of the values that are known; NaN where none is."""
    present = values[np.isfinite(values)]
    return float(np.median(present)) if len(present) else np.nan


def take_samples(trial: Trial, logged: Mapping[str, Series], findings: Findings) -> Samples:
    """At the times of the power, or of the fuel flow, with one power and rpm for all shafts."""
    series, place = dict(logged), trial.spec.service.place
    source, power, lead = power_source(series), total_power(series), power_or_fuel(series)
    wanted = ["power_kw, torque_knm with rpm, or fuel_flow_kg_h"] * (lead is None)
    wanted += ["stw_kn or sog_kn"] * (not {"stw", "sog"} & series.keys())
    if lead is None or wanted:
        raise input_error("service_logs_lack_quantity", place, text=", and ".join(wanted))
    # Beside a power, the torque stays for the sensors' check.
    spare = {"torque"} if source == "power" else set()
    dropped = (SHAFT_READINGS | {"delivered_power"}) - spare
    derived = {"power": power, "rpm": shaft_speed(series)}
    series = {name: each for name, each in series.items() if name not in dropped}
    series |= {name: each for name, each in derived.items() if each}
    step = interval(known(lead))
    fast = step < WINDOW / 2
    time = binned(lead, WINDOW).time if fast else np.unique(lead.time)
    step, columns, scatter = WINDOW if fast else min(step, DAY), {}, {}
    for name, each in series.items():
        if interval(each) >= step / 2:
            columns[name] = _read_at(time, name, each)
            continue
        columns[name], spread = _window_means(time, step, name, _despiked(name, each, findings))
        if spread is not None:
            scatter[name] = spread
    samples = Samples(time, step, columns, scatter)
    if source == "fuel":
        mass, volume, generator = (
            samples[name] for name in (*POWER_SOURCES[source], "shaft_generator")
        )
        samples = samples.with_columns(
            power=power_from_fuel(trial, mass, volume, generator, findings)
        )
    elif source == "delivered":
        efficiency = Require(trial, findings, "delivered power").number(
            trial.spec.ship, "shaft_efficiency"
        )
        samples = samples.with_columns(power=samples["power"] / efficiency)
    if "water_depth" not in samples and "keel_clearance" in samples:
        if np.isnan(samples.draught).any():
            findings.add("depth_below_keel")
        depth = samples["keel_clearance"] + np.nan_to_num(samples.draught)
        samples = samples.with_columns(water_depth=depth)
    return samples


def _read_at(times: Array, name: str, series: Series) -> Array:
    """A quantity that is logged no faster than the samples are taken."""
    if name in _HOLDS:
        time, values = known(series)
        last = np.maximum(np.searchsorted(time, times, "right") - 1, 0)
        return np.where(np.abs(times - time[last]) <= _HOLDS[name], values[last], np.nan)
    step = interval(series)
    gap = 1.5 * min(step, DAY) if np.isfinite(step) else HOUR
    return at_times(series, times, gap, name in ANGLES)


def _despiked(name: str, series: Series, findings: Findings) -> Series:
    """Spikes become gaps, so that the log keeps its rate."""
    if name not in _STEADY or interval(series) > 60:
        return series
    present = np.flatnonzero(~np.isnan(series.values))
    values = series.values[present]
    spiky = cleaning.spikes(values, 7, 0.05 * float(np.max(np.abs(values[::50]), initial=0)))
    if not spiky.any():
        return series
    findings.add("spikes_left_out", quantity=name, count=int(spiky.sum()))
    cleaned = series.values.copy()
    cleaned[present[spiky]] = np.nan
    return Series(series.time, cleaned)


def _window_means(
    middles: Array, width: float, name: str, series: Series
) -> tuple[Array, Array | None]:
    """Each window's mean, and its standard deviation where steadiness is judged by that."""
    time, values = known(series)
    first, last = np.searchsorted(time, [middles - width / 2, middles + width / 2])
    # A window that is mostly empty says little about its mean.
    count = np.where(last - first >= 0.5 * width / interval(series), last - first, np.nan)
    bounds = np.column_stack([first, last]).ravel()

    def mean(of: Array) -> Array:
        # Sums of each window's own samples, so that a held value gives an equal mean.
        return as_array(np.add.reduceat(np.append(of, 0.0), bounds)[::2] / count)

    if name in ANGLES:
        east, north = mean(np.sin(values)), mean(np.cos(values))
        length = np.clip(np.hypot(east, north), 1e-9, 1)
        return np.arctan2(east, north), np.sqrt(-2 * np.log(length))
    means = mean(values)
    return means, np.sqrt(np.maximum(mean(values**2) - means**2, 0)) if name in _STEADY else None

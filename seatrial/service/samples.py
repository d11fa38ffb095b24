"""Logs of any rate as one table: a slow log's own rows, or a fast one's ten-minute means."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime

import numpy as np

from seatrial.corrections.shafts import power_from_fuel
from seatrial.logs import cleaning
from seatrial.logs.series import (
    NEVER_ZERO,
    at_times,
    binned,
    interval,
    known,
    shaft_speed,
    total_power,
)
from seatrial.model.logs import ANGLES, Series
from seatrial.model.needs import Needs, first_known
from seatrial.model.problems import refusal
from seatrial.model.runs import Run
from seatrial.model.units import DAY, HOUR
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array

WINDOW = 600.0
# For how long a reading that is only taken now and then holds.
_HOLDS = {"draught_fore": 45 * DAY, "draught_aft": 45 * DAY}
_FUELS = ("fuel_flow", "fuel_volume_flow")
_STEADY = ("power", "rpm", "stw", "sog")


@dataclass(frozen=True, eq=False)
class Samples:
    """`scatter` has the standard deviation within each window, where there are windows."""

    time: Array
    step: float
    columns: dict[str, Array]
    scatter: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        """A column, with NaN for all that is not logged."""
        return self.columns.get(name, np.full(len(self.time), np.nan))

    def only(self, kept: Mask | slice | np.ndarray) -> "Samples":
        columns, scatter = (
            {name: values[kept] for name, values in table.items()}
            for table in (self.columns, self.scatter)
        )
        return Samples(self.time[kept], self.step, columns, scatter)

    @property
    def speed(self) -> Array:
        return self["stw"] if "stw" in self.columns else self["sog"]

    @property
    def draught(self) -> Array:
        fore, aft = self["draught_fore"], self["draught_aft"]
        return first_known((fore + aft) / 2, fore, aft)

    @property
    def wave_height(self) -> Array:
        sea, swell = self["wave_height"], self["swell_height"]
        return first_known(np.hypot(sea, swell), sea, swell)

    def runs(self) -> list[Run]:
        """Each sample as a run, for the correction chain."""
        names = [name for name in self.columns if name in Run.keys() and name != "propulsor"]
        blank = Run(place="the service logs")
        return [
            blank.model_copy(update={n: v for n, v in zip(names, row, strict=True) if v == v})
            for row in zip(*(self.columns[name].tolist() for name in names), strict=True)
        ]


def day_of(time: float) -> date:
    return datetime.fromtimestamp(time, UTC).date()


def start_of(day: date) -> float:
    return datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()


def take_samples(needs: Needs, logged: Mapping[str, Series]) -> Samples:
    series, place = dict(logged), needs.spec.service.place
    power = total_power(series)
    lead = power or next((series[name] for name in _FUELS if name in series), None)
    if lead is None or not {"stw", "sog"} & series.keys():
        wanted = "power_kw, torque_knm with rpm, or fuel_flow_kg_h" if lead is None else "a speed"
        raise refusal(place, f"the logs need {wanted}; `columns` can name the heading")
    by_torque = "power" in series and "torque" in series
    dropped = (NEVER_ZERO - {"stw", "sog", *_FUELS}) - ({"torque"} if by_torque else set())
    derived = {"power": power, "rpm": shaft_speed(series)}
    series = {name: each for name, each in series.items() if name not in dropped}
    series |= {name: each for name, each in derived.items() if each}
    step = interval(known(lead))
    fast = step < WINDOW / 2
    time = binned(lead, WINDOW).time if fast else np.unique(lead.time)
    samples = Samples(time, WINDOW if fast else min(step, DAY), {}, {})
    for name, each in series.items():
        _add(samples, name, each, needs)
    if power is None:
        flows = (samples[name] for name in (*_FUELS, "shaft_generator"))
        samples.columns["power"] = power_from_fuel(needs, *flows)
    elif "power" not in logged and "delivered_power" in logged:
        samples.columns["power"] /= needs.number(
            needs.spec.ship, "shaft_efficiency", "delivered power"
        )
    if "water_depth" not in samples.columns and "keel_clearance" in samples.columns:
        samples.columns["water_depth"] = samples["keel_clearance"] + np.nan_to_num(samples.draught)
    return samples


def _add(samples: Samples, name: str, series: Series, needs: Needs) -> None:
    step, is_angle = interval(series), name in ANGLES
    if step >= samples.step / 2:
        if name in _HOLDS:
            time, values = known(series)
            last = np.maximum(np.searchsorted(time, samples.time, "right") - 1, 0)
            fresh = np.abs(samples.time - time[last]) <= _HOLDS[name]
            samples.columns[name] = np.where(fresh, values[last], np.nan)
        else:
            gap = 1.5 * min(step, DAY) if np.isfinite(step) else HOUR
            samples.columns[name] = at_times(series, samples.time, gap, is_angle).copy()
        return
    time, values = known(series)
    if name in _STEADY and step <= 60:
        spiky = cleaning.spikes(values, 7, 0.05 * float(np.max(np.abs(values[::50]), initial=0)))
        if spiky.any():
            needs.findings.assume(f"Spikes and drop-outs left out of {name}: {spiky.sum()}.")
            time, values = time[~spiky], values[~spiky]
    edges = np.searchsorted(
        time, [samples.time - samples.step / 2, samples.time + samples.step / 2]
    )
    # A window that is mostly empty says little about its mean.
    count = np.where(edges[1] - edges[0] >= 0.5 * samples.step / step, edges[1] - edges[0], np.nan)

    def mean(of: Array) -> Array:
        # Sums of each window's own samples, so that a held value gives an equal mean.
        bounds = np.minimum(edges.T.ravel(), len(of))
        return as_array(np.add.reduceat(np.append(of, 0.0), bounds)[::2] / count)

    if is_angle:
        east, north = mean(np.sin(values)), mean(np.cos(values))
        samples.columns[name] = np.arctan2(east, north)
        samples.scatter[name] = np.sqrt(-2 * np.log(np.clip(np.hypot(east, north), 1e-9, 1)))
    else:
        samples.columns[name] = mean(values)
        if name in _STEADY:
            samples.scatter[name] = np.sqrt(np.maximum(mean(values**2) - samples[name] ** 2, 0))

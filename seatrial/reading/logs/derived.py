"""The quantities that a log gives in parts or in another form: sums, totals and a mean draught."""

from collections.abc import Mapping, Sequence

import numpy as np

from seatrial.model.logs import Log, Sample, Series
from seatrial.model.runs import power_source
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.series import at_times, known, longest_gap
from seatrial.reading.logs.source import LogSource, possible

# Each total since the previous report, and its rate.
_RATES = {"shaft_energy": "power", "fuel_consumed": "fuel_flow"}
# A report with less of its time under way than this mixes sailing with lying still.
_LEAST_SAILING = 0.95


def wholes(parts: Mapping[str, Sequence[Series]]) -> dict[str, Series]:
    """The whole ship's series, from those of each shaft, engine or fuel."""
    series = {name: _whole(name, each) if each[1:] else each[0] for name, each in parts.items()}
    torques, speeds = parts.get("torque", ()), parts.get("rpm", ())
    if len(torques) == len(speeds) > 1 and "power" not in series:
        time = torques[0].time
        power = 2 * np.pi * (_aligned(torques, time) * _aligned(speeds, time)).sum(axis=0)
        series["power"] = Series(time, power)
    return series


def _aligned(parts: Sequence[Series], time: Array) -> Array:
    return as_array([at_times(_in_order(each, time), time, longest_gap(each)) for each in parts])


def _in_order(series: Series, wanted: Array) -> Series:
    if series.time is wanted:
        return series
    order = np.argsort(series.time, kind="stable")
    return Series(series.time[order], series.values[order])


def _whole(name: str, parts: Sequence[Series]) -> Series:
    time = parts[0].time
    values = _aligned(parts, time)
    if name in _RATES:
        # A report leaves the cell of a fuel or an engine empty where it was not used.
        values = np.where(np.isnan(values).all(axis=0), np.nan, np.nan_to_num(values))
    return Series(time, values.mean(axis=0) if name.endswith("rpm") else values.sum(axis=0))


def _taken(series: dict[str, Series], name: str, time: Array) -> Array:
    """A quantity at these times."""
    return _aligned([series[name]], time)[0] if name in series else time * np.nan


def derive(series: dict[str, Series], log: Log, source: LogSource) -> dict[str, Series]:
    """With rates in the place of totals, and both draughts in the place of a mean and a trim."""
    series = {name: each for name, each in series.items() if not np.isnan(each.values).all()}
    used = _add_rates(series, log, source) | _add_draughts(series, source)
    spent = [*_RATES, "report_duration", "sailing_duration", "draught", "trim"]
    if unused := [Sample.keys()[name] for name in spent if name in series.keys() - used]:
        source.add("quantities_unused", keys=unused)
    return {name: each for name, each in series.items() if name not in spent}


def _add_rates(series: dict[str, Series], log: Log, source: LogSource) -> set[str]:
    """Returns the quantities that it used."""
    measured = power_source(series)
    total = next((name for name in _RATES if name in series), None)
    if total is None or (measured and (measured != "fuel" or total == "fuel_consumed")):
        return set()
    time, amount = series[total]
    key, timed = Sample.keys()[total], {"report_duration", "sailing_duration"} & series.keys()
    steps = np.diff(known(series[total]).values)
    fewer, more = sorted([np.sum(steps > 0), np.sum(steps < 0)])
    is_counter = more >= 10 and fewer < 0.1 * more
    if is_counter or not timed:
        code = "total_is_counter" if is_counter else "total_needs_hours"
        source.add(code, key=key, advice=source.how_to_map("report_duration_h", "Its heading"))
        return {total}
    whole, sailing = (_taken(series, f"{each}_duration", time) for each in ("report", "sailing"))
    duration = np.where(np.isnan(whole), sailing, whole)
    partly = (sailing > 0) & (sailing < _LEAST_SAILING * whole)
    if partly.any():
        source.add("reports_partly_sailing", count=int(partly.sum()))
    log.faults["reports without their hours"] += int(np.sum((amount > 0) & ~(duration > 0)))
    rate = amount / np.where((duration > 0) & ~partly, duration, np.nan)
    series[_RATES[total]] = Series(time, possible(rate, _RATES[total], log))
    source.add("rate_from_total", key=key)
    return {total, *timed}


def _add_draughts(series: dict[str, Series], source: LogSource) -> set[str]:
    """Returns the quantities that it used."""
    ends = [name for name in ("draught_fore", "draught_aft") if name in series]
    if "draught" not in series or len(ends) == 2:
        return set()
    time, mean = series["draught"]
    if ends:
        trim = 2 * (_taken(series, ends[0], time) - mean) * (1 if "aft" in ends[0] else -1)
    else:
        trim = _taken(series, "trim", time)
        # Loggers differ on its sign, and ships mostly trim by the stern.
        trim = -trim if np.nansum(trim) < 0 else trim
    source.add("even_keel_taken" if np.isnan(trim).all() else "draughts_from_mean")
    half = np.nan_to_num(trim) / 2
    series |= {"draught_fore": Series(time, mean - half), "draught_aft": Series(time, mean + half)}
    return {"draught"} if ends else {"draught", "trim"}

"""What the ship is doing at the end of the logs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.logs import ANGLES, Series
from seatrial.model.trial import Trial
from seatrial.physics.base import fold, signed, wrap
from seatrial.planning.result import PlannedRun
from seatrial.planning.status import Live, RunStatus, Trace
from seatrial.reading.logs import steady
from seatrial.reading.logs.series import (
    at_times,
    between,
    binned,
    interval,
    known,
    shaft_speed,
    total_power,
    with_apparent_wind,
)
from seatrial.reading.logs.source import utc

_SHOWN, _STEP = 900.0, 10.0
# An instrument that has said nothing for this long, and for three of its intervals, is silent [s].
_SILENT = 20.0
_HELD, _SETTLED = 60.0, 120.0
_TRACES = {
    "heading_deg": "Heading",
    "rpm": "Shaft speed",
    "power_kw": "Shaft power",
    "sog_kn": "Speed over ground",
    "apparent_wind_ms": "Apparent wind",
    "apparent_wind_angle_deg": "Its angle",
}


def live_state(
    trial: Trial, series: Mapping[str, Series], runs: Sequence[RunStatus], order: PlannedRun | None
) -> Live:
    now, duration = max(each.time[-1] for each in series.values()), trial.spec.run_duration
    parts = {
        name: known(between(each, now - _SHOWN - duration, now + 1))
        for name, each in series.items()
    }
    recent = with_apparent_wind(
        {name: each for name, each in parts.items() if len(each.time) > 1}, Findings()
    )
    traces = tuple(_traces(recent, now, series))
    state, settled, left = _state(trial, recent, now, runs, order)
    return Live.from_si(time=utc(now), state=state, settled=settled, time_left=left, traces=traces)


def _traces(
    recent: Mapping[str, Series], now: float, whole: Mapping[str, Series]
) -> Iterator[Trace]:
    """An instrument that has long been silent is shown by its last samples in the `whole` logs."""
    recent = {
        name: Series(each.time[-3:], each.values[-3:]) for name, each in whole.items()
    } | dict(recent)
    shown = {**recent, "rpm": shaft_speed(recent), "power": total_power(recent)}
    time = now + np.arange(-_SHOWN, 1, _STEP)
    for key, title in _TRACES.items():
        name = units.split(key)[0] or key
        if (each := shown.get(name)) is None or not len((each := known(each)).time):
            continue
        gap, is_angle = max(_SILENT, 3 * interval(each)), name in ANGLES
        values = at_times(binned(each, _STEP, is_angle), time, gap, is_angle)
        last = between(each, each.time[-1] - _STEP, now + 1).values
        # A median keeps a spike out of the large figure.
        latest = last[-1] + np.median(signed(last - last[-1])) if is_angle else np.median(last)
        if is_angle:
            latest = wrap(latest)
            # Turns are followed through north, backwards from now.
            had = np.flatnonzero(~np.isnan(values))[::-1]
            values[had] = np.unwrap(np.append(latest, values[had]))[1:]
        yield Trace.from_si(
            key=key,
            title=title,
            unit=units.unit_of(key).symbol,
            now=float(units.from_si(key, float(latest))) if now - each.time[-1] <= gap else np.nan,
            minutes=np.round((time - now) / 60, 2),
            values=np.round(units.from_si(key, values), 2),
        )


def _state(
    trial: Trial,
    recent: Mapping[str, Series],
    now: float,
    runs: Sequence[RunStatus],
    order: PlannedRun | None,
) -> tuple[Any, bool, float]:
    """The state, whether the ship has settled, and the time left in the run."""
    spec, engine = trial.spec, steady.engine_series(recent, trial.spec.propeller.controllable_pitch)
    if engine is None or not {"sog", "heading"} <= recent.keys():
        return "unknown", False, np.nan
    needed = (recent["sog"], recent["heading"], engine[1])
    if any(now - each.time[-1] > max(_SILENT, 3 * interval(each)) for each in needed):
        return "unknown", False, np.nan
    found = steady.signals(recent, engine)
    if not len(found.time):
        return "unknown", False, np.nan
    held, since = steady.last_stretch(found)
    settled = now - since >= _SETTLED
    for run in trial.runs if not (trial.logs and trial.logs.runs_found) else ():
        if run.start and 0 <= (passed := now - run.start.timestamp()) < (
            length := run.duration or spec.run_duration
        ):
            return "running", settled, length - passed
    if now - held < _HELD:
        return "manoeuvring", False, np.nan
    if runs and runs[-1].start and runs[-1].start.timestamp() + spec.run_duration / 2 > held:
        return "complete", settled, 0.0
    if order is None or not _follows(order, found, spec.limits.most("reciprocal_heading")):
        return "off_order", settled, np.nan
    if engine[0] == "rpm" and order.rpm:
        rpm = units.from_si("rpm", float(np.median(engine[1].values[-9:])))
        if abs(rpm / order.rpm - 1) > 2 * spec.limits.most("engine_setting"):
            return "off_order", settled, np.nan
    if not settled:
        return "settling", False, np.nan
    return "running", True, max(spec.run_duration + steady.MARGIN - (now - since), 0.0)


def _follows(order: PlannedRun, found: steady.Signals, most_off: float) -> bool:
    is_on = found.propulsor is not None and bool(found.propulsor[-1])
    on_heading = fold(found.heading[-1] - np.radians(order.heading_deg)) <= most_off
    return bool(on_heading) and is_on == (order.propulsor == "on")

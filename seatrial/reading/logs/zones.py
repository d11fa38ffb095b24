"""Two loggers in different time zones: the turns then show in them whole hours apart."""

from collections.abc import Mapping, Sequence

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.logs import Log, Series
from seatrial.model.runs import SHAFTS
from seatrial.model.units import HOUR
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.joining import covered, is_live
from seatrial.reading.logs.series import known

_LAGS = HOUR * np.arange(-14, 15)
_OF_ENGINE = [
    shaft + name
    for name in ("power", "delivered_power", "torque", "rpm")
    for shaft in ("", *(f"{each}_" for each in SHAFTS))
]
_MOST_TIMES, _LEAST_TIMES, _STEP = 2000, 120, 60.0
# Medians over these times before and after [s] are clear of spikes.
_AROUND = np.linspace(20, 140, 7)
# By this program's own judgement: the least correlation, and the share of misfit that it leaves.
_LEAST_FIT, _MOST_MISFIT = 0.7, 0.5


def check_zones(logs: Sequence[Log], series: Mapping[str, Series], findings: Findings) -> None:
    """Where the engine and the speed are in different files. `series` are those of all the logs."""
    of_engine, of_speed = _live(series, _OF_ENGINE), _live(series, ("stw", "sog"))
    if not (of_engine and of_speed):
        return
    engine_file, speed_file = (
        next((log.name for log in logs if next(iter(own)) in log.series), "")
        for own in (of_engine, of_speed)
    )
    if engine_file == speed_file:
        return
    engine, speed = (next(iter(own.values())) for own in (of_engine, of_speed))
    first, last = engine.time[0], engine.time[-1]
    time = np.arange(first, last, max(_STEP, (last - first) / _MOST_TIMES))
    time = time[covered(engine, time)]
    later, as_given = time + _LAGS[:, None], len(_LAGS) // 2
    shared = covered(speed, later.ravel()).reshape(later.shape)
    counts = shared.sum(axis=1)
    # A shift that leaves out a part of the day could fit better by that alone.
    tried = np.flatnonzero(counts >= max(0.95 * counts[as_given], _LEAST_TIMES)).tolist()
    if not {*tried} - {as_given}:
        return
    # Whichever of power and rpm is held, the other shows the turns.
    loads = [_unrest(each, time) for each in of_engine.values()]

    def fit(lag: int) -> float:
        own = shared[lag]
        unrest = _unrest(speed, later[lag, own])
        return max(_correlation(load[own], unrest) for load in loads) if own.any() else 0.0

    best = max(tried, key=fit)
    if fit(best) > max(_LEAST_FIT, 1 - _MOST_MISFIT * (1 - fit(as_given))):
        findings.add("zones_differ", source=engine_file, file=speed_file, lag_h=_LAGS[best])


def _live(series: Mapping[str, Series], quantities: Sequence[str]) -> dict[str, Series]:
    found = {name: known(series[name]) for name in quantities if name in series}
    return {name: each for name, each in found.items() if len(each.time) and is_live(each)}


def _unrest(series: Series, time: Array) -> Array:
    """How much it changes about each time. In a turn the speed falls, but the load rises."""
    before, after = (
        np.median(np.interp(time + side * _AROUND[:, None], *series), axis=0) for side in (-1, 1)
    )
    return as_array(np.sqrt(np.abs(after - before)))


def _correlation(first: Array, second: Array) -> float:
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else 0.0

"""Two loggers in different time zones: the turns then show in them whole hours apart."""

from collections.abc import Sequence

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


def check_zones(logs: Sequence[Log], findings: Findings) -> None:
    """Where the engine and the speed are in different files."""
    of_engine, of_speed = _longest(logs, _OF_ENGINE), _longest(logs, ("stw", "sog"))
    if not (of_engine and of_speed) or of_engine[0] == of_speed[0]:
        return
    engine, speed = of_engine[1], of_speed[1]
    first, last = engine.time[0], engine.time[-1]
    time = np.arange(first, last, max(_STEP, (last - first) / _MOST_TIMES))
    time = time[covered(engine, time)]
    load, later = _unrest(engine, time), time + _LAGS[:, None]
    shared = covered(speed, later.ravel()).reshape(later.shape)
    counts, as_given = shared.sum(axis=1), len(_LAGS) // 2
    # A shift that leaves out a part of the day could fit better by that alone.
    enough = counts >= max(0.95 * counts[as_given], _LEAST_TIMES)
    fit = [
        _correlation(load[own], _unrest(speed, times[own])) if tried else 0.0
        for times, own, tried in zip(later, shared, enough, strict=True)
    ]
    best = int(np.argmax(fit))
    if enough[as_given] and fit[best] > max(_LEAST_FIT, 1 - _MOST_MISFIT * (1 - fit[as_given])):
        findings.add("zones_differ", engine=of_engine[0], speed=of_speed[0], lag_h=_LAGS[best])


def _longest(logs: Sequence[Log], quantities: Sequence[str]) -> tuple[str, Series] | None:
    """Of the first of these quantities that is logged and changes, with the name of its file."""
    for quantity in quantities:
        found = [(log.name, known(log.series[quantity])) for log in logs if quantity in log.series]
        if found := [each for each in found if len(each[1].time) and is_live(each[1])]:
            return max(found, key=lambda each: each[1].time[-1] - each[1].time[0])
    return None


def _unrest(series: Series, time: Array) -> Array:
    """How much it changes about each time. In a turn the speed falls, but the load rises."""
    before, after = (
        np.median(np.interp(time + side * _AROUND[:, None], *series), axis=0) for side in (-1, 1)
    )
    return as_array(np.sqrt(np.abs(after - before)))


def _correlation(first: Array, second: Array) -> float:
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else 0.0

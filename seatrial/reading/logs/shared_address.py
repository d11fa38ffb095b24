"""Two instruments that send under one address, told by values that alternate between two series."""

import numpy as np

from seatrial.model.logs import ANGLES, Series
from seatrial.numerics import Index
from seatrial.physics.base import Array, signed
from seatrial.reading.logs.source import LogSource
from seatrial.reading.logs.talkers import ranked

# The ship's motions do not keep in step with a logger for this many samples.
_BLOCK = 24
_MOST_BLOCKS = 100
# One instrument may send up to three times as often as the other.
_CYCLES = (2, 3, 4)
# Instruments closer than this may be one whose last digit flickers.
_LEAST_ANGLE, _LEAST_WIND, _LEAST_SHARE = np.radians(1.1), 0.25, 0.02
_NOT_JUDGED = ("latitude", "longitude", "variation")


def separate_instruments(heard: dict[str, dict[str, Series]], source: LogSource) -> None:
    """Gives the second of two instruments a name of its own, or else warns of the blend."""
    shared = {
        name: (quantity, series.time)
        for quantity, instruments in heard.items()
        for name, series in instruments.items()
        if quantity not in _NOT_JUDGED and _alternates(series.values, quantity)
    }
    for name, (alternating, time) in shared.items():
        own = {quantity: each[name] for quantity, each in heard.items() if name in each}
        firsts = _firsts_of_pairs(time)
        if 2 * len(firsts) < 0.8 * len(time):
            # A blend does no harm where other instruments are used instead.
            if any(ranked(heard[each], source.options.talkers)[0] == name for each in own):
                source.add("instruments_blended", instrument=name)
            continue
        source.add("address_shared", instrument=name)
        for quantity, series in own.items():
            # All that a sentence says goes with it. A quantity that only one sends has no pairs.
            rows = firsts if quantity == alternating else _firsts_of_pairs(series.time)
            if 2 * len(rows) >= 0.8 * len(series.time):
                for label, each in ((name, rows), (f"second {name}", rows + 1)):
                    heard[quantity][label] = Series(series.time[each], series.values[each])


def _alternates(values: Array, quantity: str) -> bool:
    """Whether, in a good part of the log, a sample's place in a short cycle sets its level."""
    if (count := len(values) // _BLOCK) < 2:
        return False
    blocks = values[: count * _BLOCK].reshape(count, _BLOCK)[:: 1 + count // _MOST_BLOCKS]
    if is_angle := quantity in (*ANGLES, "magnetic_heading", "rudder"):
        blocks = signed(blocks - blocks[:, :1])
    least = _LEAST_ANGLE if is_angle else _LEAST_SHARE * np.abs(blocks).mean(axis=1)
    least = np.maximum(least, _LEAST_WIND if quantity.endswith("_wind") else 0)
    found = np.zeros(len(blocks), dtype=bool)
    for cycle in _CYCLES:
        levels = np.sort(blocks.reshape(len(blocks), -1, cycle).mean(axis=1), axis=1)
        apart = np.diff(levels, axis=1).max(axis=1)
        scatter = np.abs(blocks[:, cycle:] - blocks[:, :-cycle]).mean(axis=1)
        found |= apart > np.maximum(3 * scatter, least)
    return bool(found.sum() >= max(2, 0.2 * len(found)))


def _firsts_of_pairs(time: Array) -> Index:
    """Where two sentences come together, and then a pause. A lone one could be of either."""
    if len(time) < 4:
        return np.arange(0)
    cycle = np.median(np.abs(time[2:] - time[:-2]))
    starts = np.flatnonzero(np.abs(np.diff(time, prepend=-np.inf)) > 0.6 * cycle)
    firsts: Index = starts[np.diff(starts, append=len(time)) == 2]
    return firsts

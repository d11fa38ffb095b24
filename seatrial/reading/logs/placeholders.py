"""Numbers such as 999.9 that an instrument writes when it has no reading."""

from collections.abc import Sequence

import numpy as np

from seatrial.model.logs import ANGLES, Sample
from seatrial.physics.base import Array
from seatrial.reading.logs.source import LogSource

# Rows of nines, and the ends of a 16-bit register.
PLACEHOLDERS = frozenset(
    (99.9, 99.99, 999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 99_999, 99_999.9, 999_999)
) | {3276.7, 6553.5, 32_767, 32_768, 65_535}
DEPTHS = ("water_depth", "keel_clearance")
_SIGNED = np.array([-99, *(sign * each for each in sorted(PLACEHOLDERS) for sign in (1, -1))])
# A placeholder is this share of itself from every reading, or this many of their usual steps.
_FAR, _STEPS = 0.25, 10


def without_placeholders(
    values: Array, written: Array, quantity: str, source: LogSource, scales: Sequence[float] = (1,)
) -> Array:
    """The values, with NaN for placeholders that stand apart from the readings.

    `written` are the file's own numbers, times one of `scales`.
    """
    # Any angle that is possible may be true, and need not be near another.
    if quantity in ANGLES or not len(values):
        return values
    low, high = np.fmin.reduce(written), np.fmax.reduce(written)
    found = {
        (number, scale): rows
        for scale in scales
        for number in _SIGNED[(_SIGNED * scale >= low) & (_SIGNED * scale <= high)]
        if (rows := written == number * scale).any() and not np.isnan(values[rows]).all()
    }
    if not found:
        return values
    readings = written[~np.logical_or.reduce([np.isnan(values), *found.values()])]
    if len(readings) < 2 and quantity not in DEPTHS:
        return values
    step = np.median(np.abs(np.diff(readings[:20_000]))) if len(readings) > 1 else 0.0
    for (number, scale), rows in found.items():
        # A sounder that never finds the bottom writes nothing else, but 99.9 m may be a set value.
        if not len(readings) and number < 999:
            continue
        gap, count = np.abs(readings - number * scale).min(initial=np.inf), int(rows.sum())
        # A sensor that scatters does not hit one value again and again with nothing near it.
        if gap > _FAR * abs(number * scale) or (count >= 3 and gap > _STEPS * step > 0):
            key = Sample.keys()[quantity]
            source.add("placeholders_ignored", key=key, value=float(number), count=count)
            values = np.where(rows, np.nan, values)
    return values

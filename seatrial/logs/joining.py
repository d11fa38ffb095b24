"""One quantity from several sources: the first counts, and the others fill its gaps."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from seatrial.logs.series import interval, known
from seatrial.model.logs import Log, Series
from seatrial.model.problems import Findings, refusal
from seatrial.numerics import Mask
from seatrial.physics.base import Array

# A few lost samples are not worth mixing two instruments for.
_SHORTEST_GAP = 30.0
# An overlap this long is no seam between files that follow one another.
LONGEST_SEAM = 600.0
_OF_ALL_SHAFTS = {"power": "power_kw", "torque": "torque_knm", "delivered_power": "power_kw"}


def covered(series: Series, times: Array) -> Mask:
    """Which times the series has values around, with no gap between them."""
    series = known(series)
    if not len(series.time):
        return np.zeros(len(times), dtype=bool)
    before = np.searchsorted(series.time, times, "right") - 1
    unbroken = np.append(np.diff(series.time) <= max(_SHORTEST_GAP, 3 * interval(series)), False)
    return np.asarray((before >= 0) & (unbroken[before] | (series.time[before] == times)))


def joined(parts: Sequence[Series]) -> Series:
    """The parts as one series in order of time."""
    if len(parts) == 1:
        return parts[0]
    time, values = (np.concatenate(arrays) for arrays in zip(*map(known, parts), strict=True))
    order = np.argsort(time, kind="stable")
    return Series(time[order], values[order])


def check_rival_meters(logs: Sequence[Log], shafts: int, findings: Findings) -> None:
    """Two files with a power for the same hours may be two meters on one shaft, or two shafts."""
    for quantity, key in _OF_ALL_SHAFTS.items():
        giving = [log for log in logs if quantity in log.series and quantity not in log.second_best]
        for first, second in combinations(giving, 2):
            one, other = first.series[quantity].time, second.series[quantity].time
            if min(one[-1], other[-1]) - max(one[0], other[0]) <= LONGEST_SEAM:
                continue
            both = f"{first.name} and {second.name}"
            cause = f"both give the {quantity.replace('_', ' ')} of all shafts for the same hours"
            advice = (
                "If each is one shaft's, give each a [[logs]] of its own, with columns = "
                f'{{ port_{key} = "Its heading" }} or starboard_{key}; if the second is a spare '
                "meter, give it one with backup = true"
            )
            if shafts > 1:
                raise refusal(both, f"{cause}, and [propeller] has count = {shafts}. {advice}")
            findings.warn(f"{both} {cause}, and they are not added up. {advice}.")

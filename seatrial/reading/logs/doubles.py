"""Which of the stretches found in the logs make double runs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.numerics import Mask
from seatrial.reading.logs.steady import Window

# An earlier stretch is left out instead of the last only if the rest are this much more regular.
_CLEARLY = 0.2


class Spare(NamedTuple):
    """A stretch with no partner, and all those that could have been left out, itself included."""

    stretch: int
    among: range


def spares(windows: Sequence[Window], linked: Mask) -> list[Spare]:
    """`linked` says of each stretch but the last whether it and the next could be a double run.

    A chain of an odd number has one to spare. A transit is told from a run by its rhythm: the two
    of a double run are held about equally long, and follow each other at the day's usual interval.
    """
    apart = np.log(np.diff([window.start for window in windows]))
    usual = np.median(apart[linked]) if linked.any() else 0.0
    oddness = np.abs(apart - usual) + np.abs(np.diff(np.log([window.held for window in windows])))
    ends = (np.flatnonzero(~linked) + 1).tolist()
    found = []
    for first, end in zip([0, *ends], [*ends, len(windows)], strict=True):
        if (end - first) % 2:
            among = range(first, end, 2)
            costs = [
                oddness[first:spare:2].sum()
                + oddness[spare + 1 : end : 2].sum()
                + _CLEARLY * (spare != among[-1])
                for spare in among
            ]
            found.append(Spare(among[int(np.argmin(costs))], among))
    return found

"""Samples so far from all others that a line would hang on them, or be read at them."""

import numpy as np

from seatrial.model.trial import Trial
from seatrial.model.units import DAY
from seatrial.numerics import Mask
from seatrial.physics.base import Array
from seatrial.service.samples import start_of

LONE_GAP = 45 * DAY
_FEW = 3
# Where more of a period's days than this share stand alone, the log is merely sparse.
_MOST_LONE = 0.2


def lone_samples(trial: Trial, time: Array) -> Mask:
    """One day's samples, or up to three, with no other of their period within 45 days."""
    events = sorted(start_of(event.day) for event in trial.spec.service.events if event.day)
    period, day = np.searchsorted(events, time, "right"), np.floor(time / DAY)
    lone = np.zeros(len(time), dtype=bool)
    for inside in (np.arange(len(time)), *(np.flatnonzero(period == n) for n in np.unique(period))):
        groups = np.split(inside, np.flatnonzero(np.diff(time[inside]) > LONE_GAP) + 1)
        small = [group for group in groups if len(group) <= _FEW or not np.ptp(day[group])]
        if small and len(small) <= _MOST_LONE * len(np.unique(day[inside])):
            lone[np.concatenate(small)] |= len(small) < len(groups)
    return lone

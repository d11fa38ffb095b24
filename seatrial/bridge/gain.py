"""What one more double run, or one more series, would do to the interval."""

from dataclasses import replace

import numpy as np

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.output import plain
from seatrial.planning.orders import with_more
from seatrial.planning.programme import Replanned
from seatrial.planning.progress import Result
from seatrial.planning.search import Candidate
from seatrial.planning.status import Gain, SoFar
from seatrial.speed.result import SpeedResult


def gain_of_more(found: Replanned, result: Result, so_far: SoFar) -> Gain | None:
    """The variance that it takes away in a rehearsal is taken from that of the result so far."""
    whole, sailed = found.whole, found.rest.so_far
    if not so_far.u95 or not any(series.count for series in sailed):
        return None
    place, now = (
        _next_series(found, result),
        Candidate(whole.trial, Findings(), sailed, whole.start, ()),
    )
    then = replace(
        now, programme=with_more(sailed, [index == place for index in range(len(sailed))])
    )
    (before, size), (after, _) = (_expected(each, result) for each in (now, then))
    if not before * after > 0:
        return None
    u95 = so_far.u95 * after / before
    if size > 0:
        # The rehearsal lacks the estimates' errors, which more runs do not lessen.
        scale = 1.0 if isinstance(result, SpeedResult) else abs(so_far.value or 0) / size
        u95 = max(u95, np.sqrt(max(so_far.u95**2 - scale**2 * (before**2 - after**2), 0)))
    change = f"One more double run at the power setting {sailed[place].orders[0].setting}"
    return Gain(
        change="One more series" if whole.trial.is_on_off else change,
        u95=plain("u95", float(min(u95, so_far.u95))),
        unit=so_far.unit,
    )


def _next_series(found: Replanned, result: Result) -> int:
    """The first that is short of runs; or else the one nearest the result."""
    programme, wished = found.whole.programme, found.whole.trial.spec.plan
    for place, (planned, sailed) in enumerate(zip(programme, found.rest.so_far, strict=True)):
        if sailed.count < planned.count:
            return place
    if isinstance(result, SpeedResult) or result.headline is None:
        return min(
            range(len(programme)), key=lambda i: (-programme[i].count, abs(i - len(programme) // 2))
        )
    angle = np.radians(result.headline.true_wind_angle_deg)
    return int(np.argmin([series.off_angle(angle, wished.layout) for series in programme]))


def _expected(candidate: Candidate, result: Result) -> tuple[float, float]:
    """The first result's half-width in a rehearsal, and its size; NaN if in another unit."""
    rehearsed = candidate.rehearsed
    if rehearsed is None:
        return np.nan, np.nan
    if isinstance(result, SpeedResult):
        if result.device:
            return units.from_si("saving_percent", rehearsed.saving_u95), 1.0
        is_power = any(
            each.name == result.main_target and each.read_at == "speed" for each in result.targets
        )
        return units.from_si("speed_kn", candidate.worst), np.nan if is_power else 1.0
    assert rehearsed.angles is not None and result.headline is not None
    nearest = np.argmax(np.cos(rehearsed.angles - np.radians(result.headline.true_wind_angle_deg)))
    u95, saving = (
        units.from_si("saving_kw", float(each[nearest]))
        for each in (candidate.u95, rehearsed.study.nominal)
    )
    return u95, saving

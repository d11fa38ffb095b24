"""One quantity from several sources: the first counts, and the others fill its gaps."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.logs import Log, Series
from seatrial.model.runs import SHAFTS
from seatrial.model.wording import listed
from seatrial.numerics import Mask
from seatrial.physics.base import Array
from seatrial.reading.logs.series import known, longest_gap

NMEA = "NMEA 0183"
# What is logged with another quantity, and needs no message of its own.
COMPANIONS = ("latitude", "longitude", "apparent_wind_angle")
# What must come from the same instrument as another quantity.
LEADERS = {
    "apparent_wind_angle": "apparent_wind",
    "true_wind_angle": "true_wind",
    "true_wind_from": "true_wind",
    "longitude": "latitude",
}
_VARYING = ("sog", "stw", "heading", "wind", "latitude", "rpm", "torque", "power")
# An overlap this long is no seam between files that follow one another.
LONGEST_SEAM = 600.0
_OF_ALL_SHAFTS = {"power": "power_kw", "torque": "torque_knm", "delivered_power": "power_kw"}


def is_live(series: Series) -> bool:
    """Whether its value ever changes."""
    return bool(np.fmax.reduce(series.values) > np.fmin.reduce(series.values))


def must_vary(quantity: str) -> bool:
    """Whether one value throughout is a placeholder or a dead sensor, if another reading varies."""
    name = LEADERS.get(quantity, quantity)
    return name.endswith(_VARYING) or name.startswith(("shaft ", "engine "))


def covered(series: Series, times: Array) -> Mask:
    """Which times the series has values around, with no gap between them."""
    series = known(series)
    if not len(series.time):
        return np.zeros(len(times), dtype=bool)
    before = np.searchsorted(series.time, times, "right") - 1
    unbroken = np.append(np.diff(series.time) <= longest_gap(series), False)
    return np.asarray((before >= 0) & (unbroken[before] | (series.time[before] == times)))


def in_order(series: Series) -> Series:
    order = np.argsort(series.time, kind="stable")
    return Series(series.time[order], series.values[order])


def joined(parts: Sequence[Series]) -> Series:
    """The parts as one series in order of time."""
    if len(parts) == 1:
        return parts[0]
    return in_order(Series(*map(np.concatenate, zip(*map(known, parts), strict=True))))


def merged(logs: Sequence[Log], findings: Findings) -> dict[str, Series]:
    """Each quantity's series. Where two files overlap, the second only fills the first's gaps."""
    quantities = dict.fromkeys(quantity for log in logs for quantity in log.series)
    return {quantity: _merged(quantity, logs, findings) for quantity in quantities}


def _merged(quantity: str, logs: Sequence[Log], findings: Findings) -> Series:
    giving = [log for log in logs if quantity in log.series]
    kept: list[tuple[str, Series]] = []
    if len(giving) > 1 and must_vary(quantity):
        giving = _without_constant(quantity, giving, findings)
    for log in sorted(giving, key=lambda log: quantity in log.second_best):
        series = log.series[quantity]
        for name, first in kept:
            if len(series.time) and _overlap(first, series) >= 0:
                time, values = known(series)
                inside = covered(first, time)
                series = Series(time[~inside], values[~inside])
                filling = np.sum((series.time >= first.time[0]) & (series.time <= first.time[-1]))
                if quantity not in COMPANIONS:
                    both = {
                        "quantity": quantity.replace("_", " "),
                        "first": name,
                        "second": log.name,
                    }
                    if inside.sum() > 1:
                        findings.add("first_log_used", **both)
                    if filling:
                        findings.add("gaps_filled", count=int(filling), **both)
        if len(series.time):
            kept.append((log.name, series))
    return joined([series for _, series in kept])


def _without_constant(quantity: str, logs: Sequence[Log], findings: Findings) -> list[Log]:
    """Less those that give one value throughout, over hours in which another's value changes."""
    leader = LEADERS.get(quantity, quantity)
    judged = [log.series.get(leader, log.series[quantity]) for log in logs]
    live = [each for each in judged if is_live(each)]
    kept = []
    for log, series in zip(logs, judged, strict=True):
        rivals = [] if is_live(series) else [each for each in live if _overlap(each, series) > 0]
        if not rivals or covered(joined(rivals), series.time).mean() <= 0.5:
            kept.append(log)
        elif quantity == leader:
            findings.add("constant_ignored", quantity=leader.replace("_", " "), instrument=log.name)
    return kept


def _overlap(one: Series, other: Series) -> float:
    """The time that both span; negative if one follows the other."""
    return float(min(one.time[-1], other.time[-1]) - max(one.time[0], other.time[0]))


def check_engines(logs: Sequence[Log], shafts: int, findings: Findings) -> None:
    """NMEA numbers its engines, and does not say whether they drive one shaft or several."""
    for log in logs:
        count = sum(f"{side}_rpm" in log.series for side in SHAFTS)
        if log.kind == NMEA and count > shafts:
            findings.add("engines_or_shafts", file=log.name, count=count, shafts=shafts)


def check_rival_meters(logs: Sequence[Log], shafts: int, findings: Findings) -> None:
    """Two files with a power for the same hours may be two meters on one shaft, or two shafts."""
    for quantity, key in _OF_ALL_SHAFTS.items():
        giving = [log for log in logs if quantity in log.series and quantity not in log.second_best]
        for first, second in combinations(giving, 2):
            if _overlap(first.series[quantity], second.series[quantity]) <= LONGEST_SEAM:
                continue
            files = [first.name, second.name]
            advice = (
                "If each is one shaft's, give each a [[logs]] of its own, with columns = "
                f'{{ port_{key} = "Its heading" }} or starboard_{key}; if the second is a spare '
                "meter, give it one with backup = true"
            )
            data = {"quantity": quantity.replace("_", " "), "key": key, "advice": advice}
            if shafts > 1:
                raise input_error("meters_or_shafts", listed(files), count=shafts, **data)
            findings.add("rival_meters", files=files, **data)

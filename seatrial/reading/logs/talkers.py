"""From what the talkers of an NMEA log say to one series for each quantity."""

from collections.abc import Mapping

import numpy as np

from seatrial.model.logs import Series
from seatrial.physics.base import wrap
from seatrial.reading.logs.joining import COMPANIONS, covered, in_order, joined
from seatrial.reading.logs.sentences import SENTENCES
from seatrial.reading.logs.source import LogSource

_RANK = {kind.decode(): rank for rank, kind in enumerate(SENTENCES)}
# Talkers start and stop a few sentences apart, which is no gap.
_RAGGED_END = 10.0


def best_series(quantity: str, by_address: Mapping[str, Series], source: LogSource) -> Series:
    """That of the best address, such as GPRMC. The others only fill its gaps."""
    best, *others = _ranked(by_address, source.options.talkers)
    series, filling, words = by_address[best], [], quantity.replace("_", " ")
    for other in others:
        time, values = by_address[other]
        beyond = ~covered(in_order(series), time)
        for end in (series.time.min(), series.time.max()):
            beyond &= np.abs(time - end) > _RAGGED_END
        if beyond.any():
            series = joined([series, Series(time[beyond], values[beyond])])
            filling.append(other)
    unused = sorted(set(others) - set(filling))
    is_rpm = quantity.startswith(("shaft ", "engine "))
    if unused and (is_rpm or quantity in ("sog", "stw", "heading", "apparent_wind")):
        code = (
            "rival_talkers" if any(other[2:] == best[2:] for other in unused) else "talker_chosen"
        )
        source.add(code, quantity=words, used=best, others=unused)
    if filling and quantity not in (*COMPANIONS, "variation"):
        source.add("talkers_joined", quantity=words, used=best, others=filling)
    return series


def is_named(address: str, talker: str) -> bool:
    """Whether an entry of `talkers` names this address, its talker or its kind of sentence."""
    return talker.upper() in (address, address[:2], address[2:])


def _ranked(by_address: Mapping[str, Series], talkers: list[str]) -> list[str]:
    """First those that are asked for, then those that cover the log, then the preferred kinds."""
    if len(by_address) == 1:
        return list(by_address)
    minutes = {address: len(np.unique(each.time // 60)) for address, each in by_address.items()}

    def rank(address: str) -> tuple[int, bool, int, int]:
        asked = [*(is_named(address, talker) for talker in talkers), True].index(True)
        patchy = minutes[address] < 0.8 * max(minutes.values())
        return asked, patchy, _RANK[address[2:]], -len(by_address[address].time)

    return sorted(by_address, key=rank)


def heading_from_compass(chosen: Mapping[str, Series], source: LogSource) -> dict[str, Series]:
    """The true heading from the magnetic one, where the log has next to no other."""
    magnetic, true = chosen.get("magnetic_heading"), chosen.get("heading")
    if magnetic is None or (true is not None and len(true.time) > len(magnetic.time) / 20):
        return {}
    east = source.options.magnetic_variation
    if east is None and "variation" in chosen:
        east = float(np.median(chosen["variation"].values))
    if east is None:
        advice = source.how_to_set("magnetic_variation_deg = 4.5")
        source.findings.add("no_variation", file=source.name, advice=advice)
        return {}
    source.add("variation_added", variation_deg=east)
    # What is no heading stays so, to be counted as impossible.
    time, values = magnetic
    return {"heading": Series(time, np.where(abs(values) > 2 * np.pi, values, wrap(values + east)))}


def shaft_speeds(chosen: Mapping[str, Series], source: LogSource) -> dict[str, Series]:
    """Number 0 is a single or centre shaft, odd ones are starboard and even ones port."""
    kind = "shaft" if any(name.startswith("shaft ") for name in chosen) else "engine"
    numbers = sorted(int(name.split()[1]) for name in chosen if name.startswith(f"{kind} "))
    ratio = source.options.gear_ratio if kind == "engine" else 1.0
    if numbers and ratio is None:
        source.add("engine_rpm_used")
    speeds = {}
    for number in numbers:
        is_centre = number == 0 and len(numbers) > 2
        side = "centre" if is_centre else "starboard" if number % 2 else "port"
        name = "rpm" if len(numbers) == 1 else f"{side}_rpm"
        if name in speeds:
            source.add("rpm_unused", kind=kind, number=number, key=name)
        else:
            time, values = chosen[f"{kind} {number}"]
            speeds[name] = Series(time, np.abs(values) / (ratio or 1))
    return speeds

"""From what the instruments of an NMEA log say to one series for each quantity.

An instrument is an address such as "WIMWV", or a source's name and an address: "WI0001 WIMWV".
"""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from seatrial.model.logs import Series
from seatrial.model.wording import listed
from seatrial.physics.base import wrap
from seatrial.reading.logs.joining import (
    COMPANIONS,
    LEADERS,
    covered,
    in_order,
    is_live,
    joined,
    must_vary,
)
from seatrial.reading.logs.sentences import SENTENCES
from seatrial.reading.logs.source import LogSource

Named: TypeAlias = dict[str, Series]

_RANK = {kind.decode(): rank for rank, kind in enumerate(SENTENCES)}
# Talkers start and stop a few sentences apart, which is no gap.
_RAGGED_END = 10.0
_MAIN = ("sog", "stw", "heading", "apparent_wind", "shaft ", "engine ")


def chosen_series(heard: dict[str, Named], source: LogSource) -> tuple[Named, Named]:
    """The quantities that the log gives, and those that are worked out from it."""
    _drop_constant(heard, "apparent_wind", "true_wind", source)
    stated = _drop_doubtful_headings(heard, source)
    chosen = {quantity: _best(quantity, heard, source) for quantity in heard if heard[quantity]}
    return chosen, _heading_from_compass(chosen, stated, source) | _shaft_speeds(chosen, source)


def is_named(instrument: str, talker: str) -> bool:
    """Whether an entry of `talkers` names this instrument, or its source, talker or sentence."""
    whole = instrument.upper()
    return talker.upper() in (whole, *whole.split(), whole[:-6], whole[-5:-3], whole[-3:])


def warn_of_silent(heard: Mapping[str, Iterable[str]], source: LogSource) -> None:
    for talker in source.options.talkers:
        named = (is_named(instrument, talker) for each in heard.values() for instrument in each)
        if not any(named) and talker.lower() not in heard:
            source.add("talker_silent", talker=talker)


def _asked(instrument: str, talkers: list[str]) -> int:
    """Its place in `talkers`, or after the last."""
    return [*(is_named(instrument, talker) for talker in talkers), True].index(True)


def ranked(instruments: Mapping[str, Series], talkers: list[str], last: str = "") -> list[str]:
    """Those asked for, then the live ones, those that cover the log, and the preferred kinds."""
    if len(instruments) == 1:
        return list(instruments)
    minutes = {name: len(np.unique(each.time // 60)) for name, each in instruments.items()}
    enough = 0.8 * max(minutes.values())

    def rank(name: str) -> tuple[int, ...]:
        series, kind = instruments[name], name[-3:]
        doubts = not is_live(series), kind == last, minutes[name] < enough
        return _asked(name, talkers), *doubts, _RANK[kind], -len(series.time)

    return sorted(instruments, key=rank)


def _best(quantity: str, heard: Mapping[str, Named], source: LogSource) -> Series:
    """The series of the best instrument. The others only fill its gaps."""
    own, talkers = heard[quantity], source.options.talkers
    # A wind's angle must come from the anemometer that gives its speed.
    leader = heard.get(LEADERS.get(quantity, quantity), {})
    judged = {name: leader.get(name, own[name]) for name in own}
    best, *others = ranked(judged, talkers)
    series, filling, words = own[best], [], quantity.replace("_", " ")
    for other in others:
        if must_vary(quantity) and is_live(judged[best]) and not is_live(judged[other]):
            continue
        time, values = own[other]
        beyond = ~covered(in_order(series), time)
        for end in (series.time.min(), series.time.max()):
            beyond &= np.abs(time - end) > _RAGGED_END
        if beyond.any():
            series = joined([series, Series(time[beyond], values[beyond])])
            filling.append(other)
    if quantity in (*COMPANIONS, *LEADERS, "variation"):
        return series
    unused = sorted(set(others) - set(filling))
    has_rival = any(
        other[-3:] == best[-3:] and _asked(other, talkers) == _asked(best, talkers)
        for other in unused
    )
    is_main = quantity.startswith(_MAIN)
    if has_rival or (unused and is_main):
        code = "rival_talkers" if has_rival and is_main else "talker_chosen"
        source.add(code, quantity=words, used=best, others=unused)
    if filling:
        source.add("talkers_joined", quantity=words, used=best, others=filling)
    return series


def _drop_constant(heard: dict[str, Named], quantity: str, instead: str, source: LogSource) -> None:
    """Removes the instruments that give one value throughout, if another quantity is live."""
    own, talkers = heard.get(quantity, {}), source.options.talkers
    if any(map(is_live, own.values())) or not any(map(is_live, heard.get(instead, {}).values())):
        return
    for name in [name for name in own if _asked(name, talkers) == len(talkers)]:
        source.add("constant_ignored", quantity=quantity.replace("_", " "), instrument=name)
        for each in (quantity, f"{quantity}_angle"):
            heard.get(each, {}).pop(name, None)


def _drop_doubtful_headings(heard: dict[str, Named], source: LogSource) -> float | None:
    """Removes true headings that are constant, or that have the log's variation and not the user's.

    Returns the log's variation. A zero is often a placeholder, so any other comes first.
    """
    true, magnetic = heard.get("heading", {}), heard.get("magnetic_heading", {})
    both = [name for name in true if name in magnetic]
    same = [name for name in both if np.array_equal(true[name].values, magnetic[name].values)]
    _drop_constant(heard, "heading", "magnetic_heading", source)
    is_given = source.options.magnetic_variation is not None
    for name in both:
        if (
            (is_given or name in same)
            if name.endswith("HDG")
            else is_given and is_live(magnetic[name])
        ):
            true.pop(name, None)
    variations = heard.pop("variation", {})
    stated = [float(np.median(each.values)) for each in variations.values()] + [0.0] * len(same)
    return max(stated, key=bool, default=None)


def _heading_from_compass(chosen: Named, stated: float | None, source: LogSource) -> Named:
    """The true heading from the magnetic one, where the log has next to no other."""
    magnetic, true = chosen.get("magnetic_heading"), chosen.get("heading")
    if magnetic is None or (true is not None and len(true.time) > len(magnetic.time) / 20):
        return {}
    if true is not None and is_live(true) and not is_live(magnetic):
        return {}
    given, advice = (
        source.options.magnetic_variation,
        source.how_to_set("magnetic_variation_deg = 4.5"),
    )
    if (east := stated if given is None else given) is None:
        source.findings.add("no_variation", file=source.name, advice=advice)
        return {}
    if given is None and not east:
        source.add("variation_zero", advice=advice)
    else:
        source.add("variation_added", variation_deg=east)
    # What is no heading stays so, to be counted as impossible.
    time, values = magnetic
    return {"heading": Series(time, np.where(abs(values) > 2 * np.pi, values, wrap(values + east)))}


def _shaft_speeds(chosen: Named, source: LogSource) -> Named:
    """Number 0 is a single or centre shaft, odd ones are starboard and even ones port."""
    every = [name for name in chosen if name.startswith(("shaft ", "engine "))]
    names = [name for name in every if name in map(str.lower, source.options.talkers)] or every
    if not names:
        return {}
    shafts = [name for name in names if name.startswith("shaft")]
    kind = "shaft" if shafts else "engine"
    # A shaft may truly hold its rpm, and an engine's is another number without the gear ratio.
    can_replace = source.options.gear_ratio or not any(chosen[name].values.any() for name in shafts)
    live = {name.split()[0] for name in names if is_live(chosen[name])}
    if shafts and can_replace and live == {"engine"}:
        source.add("constant_ignored", quantity="rpm", instrument=listed(shafts))
        kind = "engine"
    numbers = sorted(int(name.split()[1]) for name in names if name.startswith(kind))
    ratio = source.options.gear_ratio if kind == "engine" else 1.0
    if ratio is None:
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

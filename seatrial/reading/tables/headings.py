"""What a column's heading means: the quantity, and its unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from seatrial.model import units
from seatrial.model.logs import Sample
from seatrial.model.record import Record
from seatrial.model.runs import SHAFTS, power_source
from seatrial.model.shapes import Shape, shapes, spellings
from seatrial.reading.tables.ovd import ovd_column
from seatrial.reading.tables.vocabulary import (
    in_unit,
    is_harmless,
    squeezed,
    unit_ending,
    vocabulary,
    words_of,
)

# A heading must give its unit where ships use several.
_NO_USUAL_UNIT = {"ms", "kw", "knm", "kg_h", "l_h", "kwh"}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_TRUE_DEGREES = re.compile(r"[(\[]\s*(?:(?:°|º|deg\.?)\s*t(?:rue)?|t°)\s*[)\]]", re.IGNORECASE)
_PORT = re.compile(r"(?<![^\W_])(ps|p)(?![^\W_])", re.IGNORECASE)
_STARBOARD = re.compile(r"(?<![^\W_])(?<!['/])s(?![^\W_])", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(?<![^\W_])(?:m/?e|(?:main )?engine|no\.?)?[ _#]*(?<![-/^])([1-9])(?![^\W_]|/)", re.IGNORECASE
)
# What each engine or shaft has its own of.
_OF_EACH = {"power", "delivered_power", "torque", "rpm", "fuel_flow", "fuel_volume_flow"}
# Totals since a report count only with their unit: without it they could be rates.
_TOTALS = {"fuel_consumed", "shaft_energy"}
_DRIVE = re.compile(
    r"(?<![a-z])(shaft|prop(eller)?|(azi)?pod|azimuth([ _]thruster)?|propulsion([ _]motor)?"
    r"|(?P<thruster>thruster))(?![a-z])",
    re.IGNORECASE,
)
# Units that no key has, so that no mapping can agree with them.
_FOREIGN = re.compile(r"bft|beaufort|fathoms?|cm|(kg|t)f?m|lbf?ft|ftlbf?|rps|lmin|kgs|kgmin")
_LONGEST = 80


class Meaning(NamedTuple):
    """`name` is the key in the heading's unit, or None where the unit is needed and not given.

    `part` is the number of the engine or shaft that the heading names, and `scale` turns a
    percentage into the plain number that the key holds. The columns of one `group` together give
    the whole ship's value. `clash` is the heading's unit, where a mapping gives it another.
    """

    shape: Shape
    name: str | None
    sure: bool
    unit_given: bool = True
    part: int = 0
    scale: float = 1.0
    group: str = ""
    clash: str = ""

    @property
    def key(self) -> str:
        """The name, or without a unit the standard one."""
        return self.name or self.shape.name


class _Reading(NamedTuple):
    words: str
    qualifiers: list[str]
    unit: str


def _readings(heading: str) -> Iterator[_Reading]:
    """The ways to part a heading into words, qualifiers and a unit, likeliest first."""
    heading = _TRUE_DEGREES.sub("(true) [deg]", heading).replace("(T)", "(true)")
    brackets = [text.strip() for text in _BRACKETS.findall(heading) if text.strip("-– ")]
    outside = _BRACKETS.sub(" ", heading).strip()
    for unit in brackets[::-1]:
        if ending := unit_ending(unit):
            yield _Reading(outside, [t for t in brackets if unit_ending(t) != ending], unit)
        elif re.fullmatch(r"[a-z]+(:[a-z]+)+", unit, re.IGNORECASE):
            yield _Reading(outside, [text for text in brackets if text != unit], unit)
    # "Power (kW, mean)" has both in one pair of brackets.
    for text in brackets:
        parts = re.split(r"\s*[,;]\s*", text)
        for unit in filter(unit_ending, parts if len(parts) > 1 else []):
            yield _Reading(outside, [t for t in brackets + parts if t not in (text, unit)], unit)
    yield _Reading(outside, brackets, "")
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", outside):
        if ending := unit_ending(outside[gap.end() :]):
            others = [text for text in brackets if unit_ending(text) != ending]
            yield _Reading(outside[: gap.start()], others, outside[gap.end() :])


def _candidates(reading: _Reading, record: type[Record]) -> Iterator[tuple[Shape, bool]]:
    """The keys that account for the words and for every qualifier."""
    names, (words, qualifiers, _) = vocabulary(record), reading
    yield from names.get(words_of(" ".join([words, *qualifiers])), [])
    for kept in ["", *qualifiers] if qualifiers else []:
        rest = [text for text in qualifiers if text != kept]
        for shape, sure in names.get(words_of(f"{words} {kept}"), []):
            if all(is_harmless(text, shape) for text in rest):
                yield shape, sure
    yield from _by_symbol(reading, record)


def _by_symbol(reading: _Reading, record: type[Record]) -> Iterator[tuple[Shape, bool]]:
    """A symbol, as in "Speed (STW)", says which quantity the words outside stand for."""
    names, qualifiers = vocabulary(record), reading.qualifiers
    own = set(words_of(reading.words).split())
    for symbol in qualifiers:
        for shape, sure in names.get(words_of(symbol), []):
            fitting = [
                is_sure and own == set(name.split())
                for name, keys in names.items()
                for key, is_sure in keys
                if key is shape and own <= set(name.split())
            ]
            if own and fitting and all(is_harmless(t, shape) for t in qualifiers if t != symbol):
                may_be_port = _PORT.fullmatch(symbol) and f"port_{shape.name}" in shapes(record)
                yield shape, (sure or any(fitting)) and not may_be_port


def _with_unit(shape: Shape, sure: bool, unit: str) -> Meaning | None:
    """The key in this unit, if it can have it."""
    ending, own = unit_ending(unit), units.split(shape.name)[1]
    if own and ending:
        key = in_unit(shape.name, unit)
        return Meaning(shape, key, sure) if key else None
    if own:
        needed = own in _NO_USUAL_UNIT or shape.name == "duration_s"
        is_clock = own == "s" or (own == "h" and re.match(r"h+:m", unit, re.IGNORECASE))
        fits = (not unit or bool(is_clock)) and shape.attribute not in _TOTALS
        return Meaning(shape, None if needed else shape.name, sure, False) if fits else None
    if ending == "percent" and shape.name == "eta_d":
        return Meaning(shape, shape.name, sure, scale=0.01)
    if float in shape.types:
        fits = not unit or (ending == "percent" and shape.name == "probability")
    elif shape.name == "device":
        fits = not ending
    else:
        fits = ending != "rpm" or "on" not in shape.choices
    return Meaning(shape, shape.name, sure) if fits else None


def _plain_meaning(heading: str, record: type[Record]) -> Meaning | None:
    readings = list(_readings(heading))
    for reading in readings:
        found = [
            meaning
            for shape, sure in _candidates(reading, record)
            if (meaning := _with_unit(shape, sure, reading.unit))
        ]
        if found:
            return max(found, key=lambda meaning: meaning.unit_given)
    # Beside a label or a time, brackets hold a zone or a format, which the cells bear out.
    for shape, sure in vocabulary(record).get(words_of(readings[0].words), []):
        if float not in shape.types:
            return _with_unit(shape, sure, readings[0].unit)
    return None


@lru_cache(maxsize=4096)
def meaning_of(heading: str, record: type[Record]) -> Meaning | None:
    """What a heading means in a table of this record, if anything."""
    exact, _, below = heading.strip().lower().partition(" [")
    if shape := spellings(record).get(exact):
        unit = below.rstrip("]")
        if unit_ending(unit) == units.split(exact)[1] or not unit.strip("-– "):
            return Meaning(shape, exact, True)
    if len(heading) > _LONGEST:
        return None
    if record is not Sample:
        return _plain_meaning(heading, record) or _numbered_meaning(heading, record)
    if known := ovd_column(heading):
        return Meaning(shapes(Sample)[known.key], known.key, True, group=known.group)
    plain = _plain_meaning(heading, record)
    return plain or _drive_meaning(heading) or _numbered_meaning(heading, record)


def _drive_meaning(heading: str) -> Meaning | None:
    """In a log, that of one of several shafts, pods or thrusters, such as "Pod 2 power"."""
    if not (drive := _DRIVE.search(heading)):
        return None
    spelt = f"{heading[: drive.start()]} shaft {_DRIVE.sub(' ', heading[drive.end() :])}"
    meaning = _plain_meaning(spelt, Sample) or _numbered_meaning(spelt, Sample)
    if meaning and (meaning.part or meaning.shape.attribute.startswith(SHAFTS)):
        return meaning._replace(sure=False, group="thrusters" if drive["thruster"] else "shafts")
    return None


def _numbered_meaning(heading: str, record: type[Record]) -> Meaning | None:
    """That of a heading with the number of an engine, such as "ME2 Power"."""
    number = _NUMBERED.search(heading)
    meaning = number and _plain_meaning(_NUMBERED.sub(" ", heading, count=1), record)
    if number and meaning and "port_power_kw" in shapes(record):
        if meaning.shape.attribute in _OF_EACH:
            return meaning._replace(sure=False, part=int(number[1]))
        if meaning.shape.attribute in _TOTALS:
            return meaning._replace(sure=False, part=int(number[1]), group="engines")
        if meaning.shape.name == "setting" and number[1] == "1":
            return meaning._replace(sure=False)
    return None


def doubt_about(heading: str, record: type[Record]) -> tuple[str, str] | None:
    """The qualifier that keeps a heading from being understood, and the key it has without it."""
    for reading in _readings(heading) if len(heading) <= _LONGEST else ():
        meaning = meaning_of(f"{reading.words} [{reading.unit}]", record)
        for qualifier in reading.qualifiers:
            if meaning and not is_harmless(qualifier, meaning.shape):
                return qualifier, meaning.key
    return None


def _sides(
    headings: Mapping[int, str], found: Mapping[int, Meaning], record: type[Record]
) -> dict[int, Meaning]:
    """The columns in which PS, P and S name a side, as they do only where both sides are there."""
    have = {meaning.shape.attribute for meaning in found.values()}
    sides = {}
    for index, heading in headings.items():
        for letters, side in ((_PORT, "port"), (_STARBOARD, "starboard")):
            for mark in letters.finditer(heading[:_LONGEST]):
                spelt = heading[: mark.start()] + side + heading[mark.end() :]
                meaning = meaning_of(spelt, record)
                attribute = meaning.shape.attribute if meaning else ""
                if meaning and attribute.startswith(side) and attribute not in have:
                    sides[index] = meaning
                    break
    have |= {meaning.shape.attribute for meaning in sides.values()}
    return {
        index: meaning
        for index, meaning in sides.items()
        for quantity in [meaning.shape.attribute.partition("_")[2]]
        if {f"port_{quantity}", f"starboard_{quantity}"} <= have
    }


def _is_stray_part(meaning: Meaning, others: Sequence[Meaning]) -> bool:
    """Whether a numbered engine's column cannot stand for the ship's, alone or with its like."""
    if meaning.group == "thrusters":
        # One alone, or any beside another measure of the power, is for manoeuvring.
        own = [each for each in others if each.group == "thrusters"]
        if len(own) < 2 or power_source([m.shape.attribute for m in others if m not in own]):
            return True
    if not meaning.part:
        return False
    name = meaning.shape.name
    by_shaft = any(other.shape.name == f"{shaft}_{name}" for other in others for shaft in SHAFTS)
    parts = {other.part for other in others if other.shape.name == name} - {0}
    return by_shaft or (len(parts) == 1 and meaning.part > 1)


def meanings(
    headings: list[str], record: type[Record], mapped: Mapping[str, str]
) -> dict[int, Meaning]:
    """The meaning of each column that has one. `mapped` gives our names the file's headings."""
    found = {}
    for name, wanted in mapped.items():
        for text in (parts := summands(name, wanted, headings, record)):
            index = next((i for i, each in enumerate(headings) if same_heading(each, text)), None)
            if name in spellings(record) and index is not None:
                ours = _as_mapped(headings[index], name, spellings(record)[name])
                found[index] = ours._replace(group="mapped" if parts[1:] else "")
    taken = {meaning.shape.name for meaning in found.values()}
    free = {index: text for index, text in enumerate(headings) if text and index not in found}
    own = {index: meaning for index, text in free.items() if (meaning := meaning_of(text, record))}
    own |= _sides(free, found | own, record)
    every = [*found.values(), *own.values()]
    for index, meaning in own.items():
        if meaning.shape.name not in taken and not _is_stray_part(meaning, every):
            found[index] = meaning
    return dict(sorted(found.items()))


def summands(name: str, wanted: str, headings: Sequence[str], record: type[Record]) -> list[str]:
    """The headings that a mapping names. A log's may add several up, as in "Pod 1 + Pod 2"."""
    shape = spellings(record).get(name)
    adds_up = record is Sample and shape and shape.attribute.endswith((*_OF_EACH, *_TOTALS))
    if adds_up and not any(same_heading(heading, wanted) for heading in headings):
        return wanted.split(" + ")
    return [wanted]


def _as_mapped(heading: str, name: str, shape: Shape) -> Meaning:
    in_percent = name == "eta_d" and "%" in heading
    return Meaning(shape, name, True, scale=0.01 if in_percent else 1, clash=clash(heading, name))


def clash(heading: str, name: str) -> str:
    """The unit that a heading states, if that is not the one which `name` ends in."""
    if not (own := units.split(name)[1]) or len(heading) > 4 * _LONGEST:
        return ""
    ours, bracketed = units.UNITS[own], _BRACKETS.findall(heading)
    stated = {
        text: units.UNITS[ending]
        for text in dict.fromkeys(reading.unit for reading in _readings(heading))
        if (ending := unit_ending(text))
        # PS is the port side as well as a horsepower.
        and not (ending == "ps" and name.startswith("port_"))
    }
    alike = {text: unit for text, unit in stated.items() if unit.dimension == ours.dimension}
    if alike:
        agrees = any(unit._replace(symbol=ours.symbol) == ours for unit in alike.values())
        return "" if agrees else next(iter(alike))
    for text in map(str.strip, bracketed):
        ending = unit_ending(text) or ""
        # A letter may be a side or a hemisphere, and people write deg for °C and t for t/day.
        loose = ending in ("ps", "min") or (ending == "deg" and ours.dimension == "temperature")
        loose = loose or own.startswith(ending) or (len(text) == 1 and text.isalpha())
        if not loose or _FOREIGN.fullmatch(squeezed(text)):
            return text
    return ""


def without_unit(heading: str) -> str:
    """The heading without the unit that a row below it gave."""
    return re.sub(r" \[[^\]]*\]$", "", heading)


def same_heading(heading: str, wanted: str) -> bool:
    """Whether a heading is the one that a mapping names, with or without its unit."""
    return squeezed(wanted) in (squeezed(heading), squeezed(without_unit(heading)))

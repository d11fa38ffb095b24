"""What a column's heading means: the quantity, and its unit."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from seatrial.model import units
from seatrial.model.record import Record
from seatrial.model.runs import SHAFTS
from seatrial.model.shapes import Shape, shapes, spellings

_UNIT_WORDS = {
    "kn": "kt kts knot knots knoten",
    "ms": "mps msec ms1",
    "kmh": "kph",
    "hp": "shp bhp",
    "deg": "degree degrees grad degt t° °t degtrue",
    "c": "degc celsius",
    "f": "degf",
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "m": "meter meters metre metres",
    "ft": "feet",
    "rpm": "1min min1 rmin revmin umin",
    "mbar": "mb",
    "psu": "ppt ‰",
    "percent": "mcr% %mcr",
    "kg_h": "kghr",
    "l_h": "lhr lph",
}
_SPELT_OUT = {
    "rel": "apparent",
    "relative": "apparent",
    "app": "apparent",
    "dir": "direction",
    "spd": "speed",
    "temp": "temperature",
    "draft": "draught",
    "stbd": "starboard",
    "stb": "starboard",
    "sb": "starboard",
    "center": "centre",
    "fwd": "fore",
    "forward": "fore",
    "revs": "revolutions",
}
_FILLERS = {
    "mean",
    "avg",
    "average",
    "measured",
    "of",
    "the",
    "ship",
    "ships",
    "vessel",
    "total",
    "no",
    "nr",
    "me",
    "me1",
}
# For each attribute: names that mean it, and after | names that it gets only if nothing else does.
_NAMES = {
    "run": "run number, run id, lauf, leg | number, id, #",
    "start": (
        "start time, time start, start date time, begin, started | time, date time, datetime, "
        "timestamp, utc"
    ),
    "end": "end time, time end, stop, stop time, finish",
    "time": (
        "timestamp, time stamp, date time, datetime, utc, zeit, date and time | epoch, unix time"
    ),
    "day": "datum, start date",
    "duration": "run time, run duration, dauer",
    "setting": "power setting, engine setting | engine load, load, mcr",
    "heading": "hdg, true heading, heading true, gyro, gyro heading, hdt | course, kurs",
    "sog": "speed over ground, ground speed, gps speed, speed gps, vg, speed vg | speed",
    "stw": "speed through water, log speed, speed log, water speed, speed lw",
    "speed": "vs, v, stw, speed through water",
    "power": "shaft power, ps, p shaft, leistung, wellenleistung | p",
    "delivered_power": "pd",
    "torque": "shaft torque, drehmoment",
    "rpm": (
        "shaft rpm, rpm shaft, shaft speed, propeller rpm, propeller speed, revolutions, shaft "
        "revolutions, drehzahl | n"
    ),
    "eta_d": "etad, ηd, η d, propulsive efficiency | eta",
    "apparent_wind": (
        "aws, rws, apparent wind speed, wind speed apparent, wind apparent speed | wind, wind speed"
    ),
    "apparent_wind_angle": (
        "awa, rwa, rwd, apparent wind, apparent wind angle, apparent wind direction, wind angle "
        "apparent, wind direction apparent | wind, wind angle, wind direction"
    ),
    "true_wind": "tws, true wind speed, wind speed true",
    "true_wind_from": "twd, true wind direction, wind direction true",
    "true_wind_angle": "twa",
    "rudder": "rudder angle",
    "water_depth": "| depth",
    "keel_clearance": "ukc, depth below keel, under keel clearance",
    "water_temperature": (
        "sea temperature, sw temperature, sea water temperature, seawater temperature, sst"
    ),
    "air_temperature": "ambient temperature",
    "air_pressure": "barometric pressure, barometer, baro, atmospheric pressure",
    "air_density": "ambient density",
    "wave_height": "hs, significant wave height, sea height",
    "wave_from": "wave direction",
    "swell_from": "swell direction",
    "propulsor": "rotor, rotor state, rotor status, sail, sails, wing, wings, propulsor state",
    "propulsor_power": "rotor power, fan power",
    "propulsor_rpm": "rotor rpm, rotor speed, rotor",
    "fuel_flow": "fuel, foc, fuel consumption, fuel rate",
    "fuel_volume_flow": "fuel, foc, fuel flow, fuel consumption, fuel rate",
    "shaft_generator": "shaft generator power, sg power, pto",
    "latitude": "lat",
    "longitude": "lon, long, lng",
    "draught_fore": "fore draught",
    "draught_aft": "aft draught",
    "remarks": "remark, comment, comments, note, notes",
    "exclude": "excluded",
    "c_aa": "caa",
    "c_x": "cx",
    "angle": "angle, wind angle, direction",
    "wind": "wind speed, speed",
    "wind_from": "wind direction, direction",
    "probability": "frequency, count, share, hours",
    "ten_kq": "10 kq",
}
# A heading must give its unit where ships use several.
_NO_USUAL_UNIT = {"ms", "kw", "knm", "kg_h", "l_h"}


class Meaning(NamedTuple):
    """`name` is the key in the heading's unit, or None where the unit is needed and not given."""

    shape: Shape
    name: str | None
    sure: bool
    unit_given: bool = True


@cache
def _unit_endings() -> dict[str, str]:
    words = {
        _squeezed(word): ending
        for ending, unit in units.UNITS.items()
        for word in (unit.symbol, ending)
    }
    return words | {
        word: ending for ending, others in _UNIT_WORDS.items() for word in others.split()
    }


def _squeezed(text: str) -> str:
    return re.sub(
        r"[\s./·*^_()\[\]−-]", "", unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    )


def unit_ending(text: str) -> str | None:
    """The ending for a unit as it is written, such as "kn" for "kts"."""
    return _unit_endings().get(_squeezed(text))


def _words(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text)).lower()
    words = [
        _SPELT_OUT.get(word, word)
        for word in re.findall(r"[^\W_]+|#", text.replace("'s", "s").replace("m/e", "me"))
    ]
    return " ".join(
        [word for word in words if word not in _FILLERS]
        or ["number"] * ("no" in words or "nr" in words)
    )


@cache
def _vocabulary(record: type[Record]) -> dict[str, list[tuple[Shape, bool]]]:
    names: dict[str, list[tuple[Shape, bool]]] = {}
    for shape in shapes(record).values():
        shaft, _, part = shape.attribute.partition("_")
        sure, _, unsure = _NAMES.get(part if shaft in SHAFTS else shape.attribute, "").partition(
            "|"
        )
        own = [units.split(shape.name)[0] or shape.name, shape.attribute, *sure.split(",")]
        if shaft in SHAFTS:
            own, unsure = (
                [
                    f
                    for name in [part, *sure.split(",")]
                    for f in (f"{shaft} {name}", f"{name} {shaft}")
                ],
                "",
            )
        for is_sure, phrases in ((True, own), (False, unsure.split(","))):
            for phrase in dict.fromkeys(filter(None, map(_words, phrases))):
                names.setdefault(phrase, []).append((shape, is_sure))
    return names


def _readings(heading: str) -> list[tuple[str, str]]:
    """The ways to part a heading into words and a unit, likeliest first."""
    brackets = re.findall(r"[(\[]([^)\]]*)[)\]]", heading)
    outside = re.sub(r"[(\[][^)\]]*[)\]]", " ", heading)
    found = [(f"{outside} {' '.join(brackets[:-1])}", unit) for unit in brackets[-1:]]
    found += [(outside, unit) for unit in brackets[::-1] if unit_ending(unit)]
    found.append((heading, ""))
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", heading):
        if unit_ending(heading[gap.end() :]):
            found.append((heading[: gap.start()], heading[gap.end() :]))
    return found


@lru_cache(maxsize=4096)
def meaning_of(heading: str, record: type[Record]) -> Meaning | None:
    """What a heading means in a table of this record, if anything."""
    exact, _, below = heading.strip().lower().partition(" [")
    if exact in spellings(record) and unit_ending(below) in (None, units.split(exact)[1]):
        return Meaning(spellings(record)[exact], exact, True)
    if len(heading) > 80:
        return None
    for words, unit in _readings(heading):
        ending, open_units = unit_ending(unit), []
        for shape, sure in _vocabulary(record).get(_words(words), []):
            stem, own = units.split(shape.name)
            if ending and own and units.UNITS[ending].dimension == units.UNITS[own].dimension:
                return Meaning(shape, f"{stem}_{ending}" if stem else shape.name, sure)
            if not own and (
                not ending
                or float not in shape.types
                or (ending == "percent" and shape.name == "probability")
            ):
                if ending != "rpm" or shape.name != "propulsor":
                    return Meaning(shape, shape.name, sure)
            elif (own and unit.strip() in ("", "-", "T", "true")) or (own == "s" and ":" in unit):
                open_units.append(
                    Meaning(
                        shape,
                        None if own in _NO_USUAL_UNIT or shape.name == "duration_s" else shape.name,
                        sure,
                        False,
                    )
                )
        if open_units:
            return open_units[0]
    return None


def meanings(
    headings: list[str], record: type[Record], mapped: Mapping[str, str]
) -> dict[int, Meaning]:
    """The meaning of each column that has one. `mapped` gives our names the file's headings."""
    found = {}
    for name, wanted in mapped.items():
        for index, heading in enumerate(headings):
            if name in spellings(record) and same_heading(heading, wanted):
                found[index] = Meaning(spellings(record)[name], name, True)
                break
    taken = {meaning.shape.name for meaning in found.values()}
    for index, heading in enumerate(headings):
        meaning = meaning_of(heading, record) if heading and index not in found else None
        if meaning and meaning.shape.name not in taken:
            found[index] = meaning
    return dict(sorted(found.items()))


def same_heading(heading: str, wanted: str) -> bool:
    """Whether a heading is the one that a mapping names, with or without a unit from the row
    below.
    """
    return _squeezed(wanted) in (
        _squeezed(heading),
        _squeezed(re.sub(r" \[[^\]]*\]$", "", heading)),
    )

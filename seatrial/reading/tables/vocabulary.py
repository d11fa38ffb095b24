"""The words that people use for quantities and units."""

import re
import unicodedata
from functools import cache

from seatrial.model import units
from seatrial.model.record import Record
from seatrial.model.runs import SHAFTS
from seatrial.model.shapes import Shape, shapes

SIDES = dict.fromkeys(("p", "ps", "port"), -1) | dict.fromkeys(
    ("s", "sb", "stb", "stbd", "starboard"), 1
)
_UNIT_WORDS = {
    "kn": "kt kts knot knots knoten",
    "ms": "mps msec ms1",
    "kmh": "kph",
    "kw": "kilowatt kilowatts",
    "hp": "shp bhp",
    "deg": "degree degrees grad degt t° °t degtrue °true",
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
    "t": "mt tonne tonnes",
    "t_day": "td mtd mtday tpd",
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
    "revolution": "revolutions",
    "velocity": "speed",
    "dgps": "gps",
    "gnss": "gps",
    "under": "below",
    "portside": "port",
}
_FILLERS = "mean avg average measured of the ship ships vessel total no nr me"
# For each attribute: names that mean it, and after | names that it gets only if nothing else does.
_NAMES = {
    "run": "run number, run id, lauf, leg | number, id, #",
    "start": (
        "start time, time start, start date time, begin, started | time, date time, datetime, "
        "timestamp, utc, time utc"
    ),
    "end": "end time, time end, stop, stop time, finish",
    "time": (
        "timestamp, time stamp, date time, datetime, utc, zeit, date and time, time utc "
        "| epoch, unix time, timestamp utc, date time utc, datetime utc, time day, seconds day, "
        "seconds since midnight, elapsed, elapsed time, elapsed seconds, time since start, "
        "seconds since start, seconds"
    ),
    "day": "datum, start date, date utc",
    "duration": "run time, run duration, dauer",
    "setting": "power setting, engine setting | engine load, load, mcr",
    "heading": "hdg, true heading, heading true, gyro, gyro heading, hdt | course, kurs",
    "sog": "speed over ground, ground speed, gps speed, speed gps, vg, speed vg | speed",
    "stw": "speed through water, log speed, speed log, water speed, speed lw",
    "speed": "vs, v, stw, speed through water",
    "power": "shaft power, ps, shp, p shaft, leistung, wellenleistung | p, propulsion power",
    "delivered_power": "pd, dhp",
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
        "awa, rwa, rwd, apparent wind, apparent wind angle, apparent wind direction "
        "| wind, wind angle, wind direction, wind angle bow, wind direction bow"
    ),
    "true_wind": "tws, true wind speed, wind speed true",
    "true_wind_from": "twd, true wind direction, wind direction true",
    "true_wind_angle": "twa, true wind direction bow | wind angle bow, wind direction bow",
    "rudder": "rudder angle",
    "water_depth": "| depth",
    "keel_clearance": "ukc, depth below keel, water depth below keel, under keel clearance",
    "water_temperature": (
        "sea temperature, sw temperature, sea water temperature, seawater temperature, sst"
    ),
    "air_temperature": "ambient temperature",
    "air_pressure": "barometric pressure, barometer, baro, atmospheric pressure",
    "air_density": "ambient density",
    "wave_height": "hs, significant wave height, sea height",
    "wave_peak_period": "tp, wave period tp",
    "wave_zero_crossing_period": "tz, wave period tz",
    "swell_peak_period": "swell period tp",
    "swell_zero_crossing_period": "swell period tz",
    "wave_from": "wave direction",
    "swell_from": "swell direction",
    "wave_angle": (
        "apparent wave direction, apparent wave angle, wave direction bow, wave angle bow"
    ),
    "swell_angle": "apparent swell direction, apparent swell angle, swell direction bow",
    "pitch": "propeller pitch, cpp pitch",
    "blade_angle": "propeller pitch, cpp pitch, pitch angle",
    "pitch_ratio": "p d, pitch p d",
    "propulsor": "rotor, rotor state, rotor status, sail, sails, wing, wings, propulsor state",
    "propulsor_power": "rotor power, fan power, wing power, sail power",
    "propulsor_rpm": "rotor rpm, rotor speed, rotor",
    "device": (
        "device state, device status, air lubrication, air lubrication system, air lubrication "
        "state, air lubrication status, als, als state, als status, esd, esd state, esd status"
    ),
    "device_power": (
        "compressor power, compressors power, air compressor power, blower power, als power, als "
        "compressor power, air lubrication power, esd power | device, air lubrication, als, "
        "compressor, compressors"
    ),
    "fuel_flow": "fuel, foc, fuel consumption, fuel rate",
    "fuel_volume_flow": "fuel, foc, fuel flow, fuel consumption, fuel rate",
    "shaft_generator": "shaft generator power, sg power, pto",
    "latitude": "lat",
    "longitude": "lon, long, lng",
    "draught_fore": "fore draught",
    "draught_aft": "aft draught",
    "draught": "| draught mid, draught midship, draught midships, draught amidships",
    "report_duration": "time since previous report, time since last report, report hours",
    "sailing_duration": "steaming time, steaming hours, sailing time, hours underway",
    "fuel_consumed": "| fuel, fuel consumption, foc, consumption, main engine consumption",
    "shaft_energy": "shaft work, propulsion energy, propulsion work | energy, work",
    "remarks": "remark, comment, comments, note, notes",
    "exclude": "excluded",
    "c_aa": "caa",
    "c_x": "cx",
    "angle": "angle, wind angle, direction",
    "wind": "wind speed, speed, tws, true wind, true wind speed, u10",
    "wind_from": "wind direction, direction, twd, true wind direction, sector",
    "probability": "frequency, count, share, hours",
    "ten_kq": "10 kq",
}
# Words in brackets that leave a quantity what it is. Any other word may make it another.
_HARMLESS = {
    "sog": "gps over ground",
    "stw": "log doppler em through water",
    "speed": "through water full scale",
    "heading": "gyro compass true gps",
    "latitude": "gps wgs84 wgs 84 n north",
    "longitude": "gps wgs84 wgs 84 e east",
    "power": "shaft shafts all both sum torsiometer torsion torque meter full scale",
    "torque": "shaft shafts all both sum torsiometer torsion meter",
    "rpm": "shaft propeller full scale",
    "apparent_wind": "anemometer",
    "apparent_wind_angle": "anemometer bow from",
    "true_wind": "anemometer",
    "true_wind_from": "from north",
    "true_wind_angle": "bow from",
    "wind": "true at 10 m 10m",
    "wind_from": "true from north at 10 m 10m",
    "angle": "apparent bow",
    "wave_height": "significant observed visual wind sea",
    "swell_height": "significant observed visual hs",
    "wave_from": "true from north",
    "swell_from": "true from north",
    "water_depth": "h",
    "water_temperature": "sea surface",
    "air_temperature": "ambient dry bulb",
    "keel_clearance": "echo sounder",
    "trim": "by stern aft",
    "probability": "h days ‰ fraction",
}


@cache
def _unit_endings() -> dict[str, str]:
    words = {
        squeezed(word): ending
        for ending, unit in units.UNITS.items()
        for word in (unit.symbol, ending)
    }
    return words | {
        word: ending for ending, others in _UNIT_WORDS.items() for word in others.split()
    }


def squeezed(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    return re.sub(r"[\s./·*^_()\[\]−-]", "", text)


def unit_ending(text: str) -> str | None:
    """The ending for a unit as it is written, such as "kn" for "kts"."""
    return _unit_endings().get(squeezed(text))


def in_unit(key: str, unit: str) -> str | None:
    """The key in a unit as it is written, if it can have it: "sog_ms" for "sog_kn" and "m/s"."""
    ending, (stem, own) = unit_ending(unit), units.split(key)
    if not ending or not own or units.UNITS[ending].dimension != units.UNITS[own].dimension:
        return None
    return f"{stem}_{ending}" if stem else key


def words_of(text: str) -> str:
    """The words that count, sorted, so that "Power (delivered)" is "Delivered power"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"\b(rel(ative|\.)? to|off|from) (the )?bow\b", "bow", text)
    text = text.replace("'s", "s").replace("m/e", "me")
    words = [_SPELT_OUT.get(word, word) for word in re.findall(r"[^\W_]+|#", text)]
    counting = sorted(word for word in words if word not in _FILLERS.split())
    return " ".join(counting) or ("number" if {"no", "nr"} & {*words} else "")


def _shaft_and_quantity(shape: Shape) -> tuple[str, str]:
    """The number of a single wind propulsor stands in the place of the shaft."""
    if unit := re.fullmatch(r"propulsor_(\d)(.*)", shape.attribute):
        return unit[1], f"propulsor{unit[2]}"
    shaft, _, quantity = shape.attribute.partition("_")
    return (shaft, quantity) if shaft in SHAFTS else ("", shape.attribute)


@cache
def vocabulary(record: type[Record]) -> dict[str, list[tuple[Shape, bool]]]:
    """For each name, the keys that it may mean, and whether surely."""
    names: dict[str, list[tuple[Shape, bool]]] = {}
    for shape in shapes(record).values():
        shaft, quantity = _shaft_and_quantity(shape)
        sure, _, unsure = _NAMES.get(quantity, "").partition("|")
        if shaft:
            own, unsure = [f"{shaft} {name}" for name in (quantity, *sure.split(","))], ""
            if shaft.isdigit():
                own += [re.sub(r"(\d) +([a-z]+)", r"\2\1", name) for name in own]
        else:
            own = [units.split(shape.name)[0] or shape.name, quantity, *sure.split(",")]
        for is_sure, phrases in ((True, own), (False, unsure.split(","))):
            for phrase in dict.fromkeys(filter(None, map(words_of, phrases))):
                names.setdefault(phrase, []).append((shape, is_sure))
    return names


def is_harmless(qualifier: str, shape: Shape) -> bool:
    """Whether these words in a heading's brackets leave the quantity what it is."""
    harmless = _HARMLESS.get(_shaft_and_quantity(shape)[1], "")
    return set(words_of(qualifier).split()) <= set(harmless.split())

"""Units, known by the ending of a name. Every conversion in the package is made here.

Inside, values are SI, with angles in radians, shaft speeds in revolutions
a second, percentages as fractions, and temperatures in °C.
"""

import math
from functools import cache
from typing import NamedTuple, TypeVar

from seatrial.physics.base import Array, G

Number = TypeVar("Number", float, Array)

KNOT = 1852 / 3600
NAUTICAL_MILE = 1852.0
HOUR = 3600.0
DAY = 24 * HOUR
YEAR = 365.25 * DAY
_FOOT = 0.3048


class Unit(NamedTuple):
    """A value in this unit is `value * scale + offset` inside."""

    dimension: str
    symbol: str
    scale: float = 1.0
    offset: float = 0.0


UNITS = {
    "kn": Unit("speed", "kn", KNOT),
    "ms": Unit("speed", "m/s"),
    "kmh": Unit("speed", "km/h", 1 / 3.6),
    "mph": Unit("speed", "mph", 0.44704),
    "kw": Unit("power", "kW", 1e3),
    "w": Unit("power", "W"),
    "mw": Unit("power", "MW", 1e6),
    "hp": Unit("power", "hp", 745.69987158227),
    "ps": Unit("power", "PS", 735.49875),
    "kwh": Unit("energy", "kWh", 3.6e6),
    "mwh": Unit("energy", "MWh", 3.6e9),
    "n": Unit("force", "N"),
    "knm": Unit("torque", "kN m", 1e3),
    "nm": Unit("torque", "N m"),
    "m": Unit("length", "m"),
    "mm": Unit("length", "mm", 1e-3),
    "um": Unit("length", "µm", 1e-6),
    "ft": Unit("length", "ft", _FOOT),
    "km": Unit("length", "km", 1e3),
    "nmi": Unit("length", "nmi", NAUTICAL_MILE),
    "m2": Unit("area", "m²"),
    "ft2": Unit("area", "ft²", _FOOT**2),
    "m3": Unit("volume", "m³"),
    "ft3": Unit("volume", "ft³", _FOOT**3),
    "t": Unit("mass", "t", 1e3),
    "kg": Unit("mass", "kg"),
    "deg": Unit("angle", "°", math.pi / 180),
    "rad": Unit("angle", "rad"),
    "c": Unit("temperature", "°C"),
    "f": Unit("temperature", "°F", 5 / 9, -160 / 9),
    "k": Unit("temperature", "K", 1.0, -273.15),
    "s": Unit("time", "s"),
    "min": Unit("time", "min", 60.0),
    "h": Unit("time", "h", HOUR),
    "days": Unit("time", "days", DAY),
    "kg_h": Unit("mass flow", "kg/h", 1 / HOUR),
    "t_h": Unit("mass flow", "t/h", 1e3 / HOUR),
    "t_day": Unit("mass flow", "t/day", 1e3 / DAY),
    "l_h": Unit("volume flow", "l/h", 1e-3 / HOUR),
    "m3_h": Unit("volume flow", "m³/h", 1 / HOUR),
    "g_kwh": Unit("fuel for energy", "g/kWh", 1e-3 / 3.6e6),
    "hpa": Unit("pressure", "hPa", 100.0),
    "mbar": Unit("pressure", "mbar", 100.0),
    "kpa": Unit("pressure", "kPa", 1e3),
    "pa": Unit("pressure", "Pa"),
    "bar": Unit("pressure", "bar", 1e5),
    "mmhg": Unit("pressure", "mmHg", 133.322387),
    "inhg": Unit("pressure", "inHg", 3386.389),
    "kg_m3": Unit("density", "kg/m³"),
    "t_m3": Unit("density", "t/m³", 1e3),
    "rpm": Unit("shaft speed", "rpm", 1 / 60),
    "percent": Unit("share", "%", 0.01),
    "percent_per_year": Unit("trend", "% a year", 0.01),
    "kn_per_h": Unit("change of speed", "kn/h", KNOT / HOUR),
    "psu": Unit("salinity", "PSU"),
    "rad_s": Unit("frequency", "rad/s"),
    "hz": Unit("frequency", "Hz", 2 * math.pi),
    "n_m2": Unit("wave response", "N/m²"),
    "kn_m2": Unit("wave response", "kN/m²", 1e3),
    "g": Unit("acceleration", "g", G),
    "m2_s": Unit("viscosity", "m²/s"),
}
_PLAIN = Unit("number", "")
# Names whose ending only looks like a unit.
_WITHOUT_UNIT = {"xi_n"}


@cache
def split(name: str) -> tuple[str, str]:
    """A name's stem and its unit's ending, which is empty where it has none."""
    if name not in _WITHOUT_UNIT:
        for ending in sorted(UNITS, key=len, reverse=True):
            if name == ending == "rpm" or name.endswith(f"_{ending}"):
                return name.removesuffix(ending).removesuffix("_"), ending
    return name, ""


@cache
def unit_of(name: str) -> Unit:
    """The unit that a name ends in."""
    return UNITS.get(split(name)[1], _PLAIN)


def to_si(name: str, value: Number) -> Number:
    """The inside value of `value`, given in the unit that `name` ends in."""
    unit = unit_of(name)
    return value * unit.scale + unit.offset


def from_si(name: str, value: Number) -> Number:
    """An inside `value` in the unit that `name` ends in."""
    unit = unit_of(name)
    return (value - unit.offset) / unit.scale


def spellings(name: str) -> list[str]:
    """The name, and the same name in each other unit of its dimension."""
    stem, ending = split(name)
    others = [
        f"{stem}_{other}"
        for other, unit in UNITS.items()
        if other != ending and unit.dimension == unit_of(name).dimension
    ]
    return [name, *others]


def show(value: float, ending: str, digits: int = 4) -> str:
    """An inside value as text in a unit, such as "14.2 kn", to `digits` significant digits."""
    unit = UNITS.get(ending, _PLAIN)
    number = (value - unit.offset) / unit.scale
    text = f"{number:.0f}" if abs(number) >= 10**digits else f"{number:.{digits}g}"
    return with_symbol(text, ending)


def with_symbol(number: str, ending: str) -> str:
    """A number's text followed by the symbol of a unit."""
    symbol = UNITS.get(ending, _PLAIN).symbol
    return number + symbol if symbol in ("", "°") else f"{number} {symbol}"

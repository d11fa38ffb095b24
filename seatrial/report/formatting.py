"""Numbers, times and symbols as a page shows them."""

import math
import re
from datetime import datetime
from typing import Any

from markupsafe import Markup, escape

from seatrial.model import units

NOTHING = "–"
# By a column's name without its unit. Nothing is left of "rpm".
_SHEET_HEADINGS = {
    "sog": "SOG",
    "stw": "Log",
    "apparent_wind": "Rel. wind",
    "propulsor_power": "Own power",
    "device_power": "Device",
    "propulsor": "Rotor",
    "": "Shaft",
}


def number(value: float | None, decimals: int = 0, signed: bool = False) -> str:
    """A number with a true minus sign, or a dash for one that is not known."""
    if value is None:
        return NOTHING
    rounded = round(value, decimals) + 0.0
    text = f"{rounded:+.{decimals}f}" if signed and rounded else f"{rounded:.{decimals}f}"
    return text.replace("-", "−")


def term(value: float, decimals: int) -> str:
    """A number as a term of a sum: "+ 1.5" or "− 1.5"."""
    return f"{'−' if value < 0 else '+'} {abs(value):.{decimals}f}"


def bearing(value: float | None, decimals: int = 0) -> str:
    """A direction in three figures, as the bridge writes it."""
    if value is None:
        return NOTHING
    return f"{round(value, decimals) % 360:0{3 + decimals + bool(decimals)}.{decimals}f}"


def significant(value: float | None, digits: int = 4) -> str:
    """A number to so many significant digits, without an exponent."""
    if not value:
        return number(value)
    return number(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def clock(time: datetime | None) -> str:
    return NOTHING if time is None else f"{time:%H:%M}"


def zone(time: datetime | None) -> str:
    """The name of the zone that a time is shown in, such as UTC+09:00."""
    return (time.tzname() if time else None) or "UTC"


def day(time: datetime | None) -> str:
    return NOTHING if time is None else f"{time:%Y-%m-%d}"


def hours_and_minutes(hours: float) -> str:
    whole, minutes = divmod(round(hours * 60), 60)
    return f"{whole} h {minutes:02d} min"


def symbols(text: str) -> Markup:
    """The project's own notation as HTML: V_G has a subscript, and V^q or V^(2/3) a superscript."""
    html = str(escape(text))
    html = re.sub(r"_([A-Za-z0-9δ]+)", r"<sub>\1</sub>", html)
    html = re.sub(r"\^\(([^()]*)\)|\^(−?[A-Za-z0-9.]*[A-Za-z0-9])", r"<sup>\1\2</sup>", html)
    return Markup(html.replace(" ;  ", ";&emsp;&ensp;"))


def given(value: Any) -> str:
    """An input as the user gave it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.7g}".replace("-", "−")
    if isinstance(value, list | tuple):
        return "; ".join(map(given, value))
    if isinstance(value, dict):
        return "; ".join(map(given, value.values()))
    return NOTHING if value is None else str(value)


def constant(value: float | None) -> str:
    """A constant of a formula: a typed one stays whole, and an estimated one loses its tail."""
    return given(None if value is None else float(f"{value:.5g}"))


def notation(text: str) -> Markup:
    """Prose with symbols in it. Unlike a symbol such as C_B, a key such as area_ratio stays."""
    parts = re.split(r"(\b[^\W_]{2,}_\w+)", text)
    return Markup().join(part if n % 2 else symbols(part) for n, part in enumerate(parts))


def after_number(unit: str) -> str:
    """A unit's symbol with the space that goes before it, if any."""
    return unit if unit in ("", "°") else f" {unit}"


def plus_minus(u95: float | None, decimals: int = 0) -> str:
    """A half-width to follow its value, or nothing."""
    return "" if u95 is None else f" ± {number(u95, decimals)}"


def chance(percent: float | None) -> str:
    """A probability, without claiming more than a few thousand draws can show."""
    if percent is None:
        return NOTHING
    return "over 99 %" if percent > 99 else "under 1 %" if percent < 1 else f"{percent:.0f} %"


def position(latitude: float, longitude: float) -> str:
    """A position in degrees and minutes."""
    parts = []
    for value, digits, sides in ((latitude, 2, "NS"), (longitude, 3, "EW")):
        degrees, minutes = divmod(round(abs(value) * 60, 2), 60)
        parts.append(f"{degrees:0{digits}.0f}° {minutes:05.2f}′ {sides[value < 0]}")
    return ",  ".join(parts)


def sheet_heading(name: str) -> tuple[str, str]:
    """A column of the run table as a log sheet heads it, with its unit."""
    stem = units.split(name)[0]
    spelt_out = stem.replace("starboard", "stbd").replace("_", " ").capitalize()
    return _SHEET_HEADINGS.get(stem, spelt_out), units.unit_of(name).symbol

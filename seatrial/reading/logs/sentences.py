"""What each NMEA 0183 sentence says. A field that is empty, or flagged void, says nothing.

The fields are read here and not by a library, because ships' logs have short sentences,
numeric talkers and no checksums, which strict parsers refuse.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial, reduce
from operator import xor
from typing import TypeAlias

from seatrial.model.units import KNOT, UNITS, to_si
from seatrial.reading.logs.placeholders import DEPTHS, PLACEHOLDERS

Fields: TypeAlias = list[bytes]
Said: TypeAlias = Iterator[tuple[str, float]]

_DEGREE, _KMH, _FOOT = (UNITS[ending].scale for ending in ("deg", "kmh", "ft"))
_AXES = ("latitude", "longitude")
_WIND_UNITS = {b"N": KNOT, b"M": 1.0, b"K": _KMH, b"S": UNITS["mph"].scale}
# The modes of a fix that is not valid, dead-reckoned, entered by hand or simulated.
_NO_FIX = (b"N", b"V", b"E", b"M", b"S")


class VoidError(Exception):
    """The sentence marks its own data as not valid."""


class UnmeasuredError(VoidError):
    """The receiver says that its fix is dead-reckoned, entered by hand or simulated."""


def checksum_of(body: bytes) -> int:
    """The exclusive or of all bytes. At most lengths, folding one large number is faster."""
    if not 20 < len(body) <= 128:
        return reduce(xor, body)
    bits = int.from_bytes(body)
    bits ^= bits >> 512
    bits ^= bits >> 256
    bits ^= bits >> 128
    bits = (bits ^ bits >> 64) & 0xFFFF_FFFF_FFFF_FFFF
    bits ^= bits >> 32
    bits ^= bits >> 16
    return (bits ^ bits >> 8) & 0xFF


def scales_of(quantity: str) -> tuple[float, ...]:
    """The units in which sentences may give a quantity, in SI."""
    if quantity in DEPTHS:
        return 1.0, _FOOT
    if quantity in ("sog", "stw", "apparent_wind", "true_wind"):
        return 1.0, KNOT, _KMH
    return (1 / 60 if quantity.endswith("rpm") else 1.0,)


def _valid(condition: bool) -> None:
    if not condition:
        raise VoidError


def _first(name: str, *options: tuple[bytes, float]) -> Said:
    """The first of several fields that is filled, each with its scale."""
    for text, scale in options:
        if text:
            yield name, float(text) * scale
            return


def _east(value: bytes, side: bytes) -> float:
    return float(value) * (-_DEGREE if side == b"W" else _DEGREE)


def _position(fields: Fields) -> Said:
    if all(fields):
        for name, text, side in zip(_AXES, fields[::2], fields[1::2], strict=True):
            degrees, minutes = divmod(float(text), 100)
            yield name, (degrees + minutes / 60) * (-_DEGREE if side in (b"S", b"W") else _DEGREE)


def clock_of(text: bytes) -> Said:
    if len(text) >= 6:
        _valid(text[:6].isdigit() and float(text) < 240_001)
        yield "clock", int(text[:2]) * 3600 + int(text[2:4]) * 60 + float(text[4:])


def _rmc(f: Fields) -> Said:
    _valid(f[1] == b"A" and f[11] not in _NO_FIX)
    yield from clock_of(f[0])
    if len(f[8]) == 6:
        day, month, year = int(f[8][:2]), int(f[8][2:4]), int(f[8][4:])
        yield "date", (year + (1900 if year >= 70 else 2000)) * 10_000 + month * 100 + day
    yield from _position(f[2:6])
    yield from _first("sog", (f[6], KNOT))
    if f[9]:
        yield "variation", _east(f[9], f[10])


def _gga(f: Fields) -> Said:
    if f[5] in (b"6", b"7", b"8"):
        raise UnmeasuredError
    _valid(f[5] != b"0")
    yield from clock_of(f[0])
    yield from _position(f[1:5])


def _gns(f: Fields) -> Said:
    # The mode has a letter for each system of satellites.
    _valid(bool(f[5].strip(b"".join(_NO_FIX))))
    yield from clock_of(f[0])
    yield from _position(f[1:5])


def _gll(f: Fields) -> Said:
    _valid(f[5] != b"V" and f[6] not in _NO_FIX)
    yield from clock_of(f[4])
    yield from _position(f[:4])


def _zda(f: Fields) -> Said:
    yield from clock_of(f[0])
    if f[1] and f[2] and len(f[3]) == 4:
        yield "date", float(int(f[3]) * 10_000 + int(f[2]) * 100 + int(f[1]))


def _vtg(f: Fields) -> Said:
    _valid(f[8] not in _NO_FIX)
    lettered = f[1] == b"T" or f[5] == b"N"
    yield from _first("sog", (f[4 if lettered else 2], KNOT), (f[6 if lettered else 3], _KMH))


def _hdt(f: Fields) -> Said:
    _valid(f[1] != b"V")
    yield from _first("heading", (f[0], _DEGREE))


def _ths(f: Fields) -> Said:
    _valid(f[1] not in _NO_FIX)
    yield from _first("heading", (f[0], _DEGREE))


def _hdg(f: Fields) -> Said:
    if f[0]:
        shown = float(f[0]) * _DEGREE
        # What is no heading stays so, to be counted as impossible.
        is_heading = abs(shown) <= math.tau
        magnetic = shown + _east(f[1] or b"0", f[2])
        yield "magnetic_heading", magnetic % math.tau if is_heading else shown
        if f[3]:
            yield "heading", (magnetic + _east(f[3], f[4])) % math.tau if is_heading else shown


def _hdm(f: Fields) -> Said:
    yield from _first("magnetic_heading", (f[0], _DEGREE))


def _mwv(f: Fields) -> Said:
    _valid(f[4] != b"V")
    if f[0] and f[2] and f[1] in (b"R", b"T"):
        kind = "apparent_wind" if f[1] == b"R" else "true_wind"
        yield kind, float(f[2]) * _WIND_UNITS[f[3]]
        yield f"{kind}_angle", float(f[0]) * _DEGREE


def _off_the_bow(kind: str, f: Fields) -> Said:
    """VWR and VWT give the angle to the left or the right, and the speed in three units."""
    if f[0] and (f[2] or f[4] or f[6]):
        angle = float(f[0]) * _DEGREE
        if f[1] not in (b"L", b"R") and float(f[0]) not in (0, 180):
            raise ValueError
        yield from _first(kind, (f[2], KNOT), (f[4], 1.0), (f[6], _KMH))
        yield f"{kind}_angle", math.tau - angle if f[1] == b"L" and angle else angle


def _mwd(f: Fields) -> Said:
    if f[0] and (f[4] or f[6]):
        yield from _first("true_wind", (f[4], KNOT), (f[6], 1.0))
        yield "true_wind_from", float(f[0]) * _DEGREE


def _vhw(f: Fields) -> Said:
    yield from _first("heading", (f[0], _DEGREE))
    yield from _first("magnetic_heading", (f[2], _DEGREE))
    yield from _first("stw", (f[4], KNOT), (f[6], _KMH))


def _vbw(f: Fields) -> Said:
    _valid(b"A" in (f[2], f[5]))
    if f[2] == b"A":
        yield from _first("stw", (f[0], KNOT))
    if f[5] == b"A" and f[3]:
        yield "sog", math.hypot(float(f[3]), float(f[4] or 0)) * KNOT


def _dpt(f: Fields) -> Said:
    if f[0] and (depth := float(f[0])) > 0:
        # A positive offset reaches the waterline, and a negative one the keel.
        offset = float(f[1] or 0)
        # The offset would hide a placeholder, and does not matter at such a depth.
        added = 0 if depth >= 999 and depth in PLACEHOLDERS else offset
        yield "water_depth" if offset > 0 else "keel_clearance", depth + added


def _depth(name: str, f: Fields) -> Said:
    yield from _first(name, (f[2], 1.0), (f[0], _FOOT), (f[4], 6 * _FOOT))


def _rsa(f: Fields) -> Said:
    angles = [float(text) for text, status in (f[:2], f[2:4]) if text and status == b"A"]
    _valid(bool(angles))
    yield "rudder", sum(angles) / len(angles) * _DEGREE


def _rpm(f: Fields) -> Said:
    _valid(f[4] != b"V")
    yield from _first(f"{'shaft' if f[0] == b'S' else 'engine'} {int(f[1] or 0)}", (f[2], 1 / 60))


def _mtw(f: Fields) -> Said:
    if f[0]:
        yield "water_temperature", to_si("water_f", float(f[0])) if f[1] == b"F" else float(f[0])


def _mda(f: Fields) -> Said:
    yield from _first("air_pressure", (f[2], 1e5), (f[0], UNITS["inhg"].scale))
    yield from _first("air_temperature", (f[4], 1.0))
    yield from _first("water_temperature", (f[6], 1.0))
    yield from _mwd(f[12:20])


# The sentences of a satellite fix, each with the field of its time.
FIXES = {b"RMC": 0, b"GGA": 0, b"GNS": 0, b"GLL": 4, b"VTG": None}
# In order of preference, where several give one quantity; each with the fields of a whole one.
SENTENCES: dict[bytes, tuple[Callable[[Fields], Said], int]] = {
    b"RMC": (_rmc, 9),
    b"VTG": (_vtg, 4),
    b"GGA": (_gga, 6),
    b"GNS": (_gns, 6),
    b"GLL": (_gll, 4),
    b"ZDA": (_zda, 4),
    b"HDT": (_hdt, 2),
    b"THS": (_ths, 2),
    b"HDG": (_hdg, 3),
    b"HDM": (_hdm, 2),
    b"MWV": (_mwv, 4),
    b"VWR": (partial(_off_the_bow, "apparent_wind"), 4),
    b"VWT": (partial(_off_the_bow, "true_wind"), 4),
    b"MWD": (_mwd, 6),
    b"VHW": (_vhw, 6),
    b"VBW": (_vbw, 3),
    b"DPT": (_dpt, 2),
    b"DBT": (partial(_depth, "keel_clearance"), 4),
    b"DBS": (partial(_depth, "water_depth"), 4),
    b"RSA": (_rsa, 2),
    b"RPM": (_rpm, 4),
    b"MTW": (_mtw, 2),
    b"MDA": (_mda, 8),
}

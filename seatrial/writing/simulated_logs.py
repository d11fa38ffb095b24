"""A simulated day as the bridge's NMEA and the engine room's export."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime

from seatrial.model import units
from seatrial.model.logs import Sample
from seatrial.physics.base import Array
from seatrial.reading.logs.sentences import checksum_of
from seatrial.spreadsheets import csv_text


def sentence(body: str) -> str:
    return f"${body}*{checksum_of(body.encode()):02X}\r\n"


def _coordinate(angle: float, digits: int, sides: str) -> str:
    degrees, minutes = divmod(round(abs(math.degrees(angle)) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{sides[angle < 0]}"


def bridge_nmea(day: Mapping[str, Array]) -> str:
    lines = []
    for values in zip(*(column.tolist() for column in day.values()), strict=True):
        at = dict(zip(day, values, strict=True))
        time = datetime.fromtimestamp(at["time"], UTC)
        heading = round(math.degrees(at["heading"]), 1) % 360
        position = f"{_coordinate(at['latitude'], 2, 'NS')},{_coordinate(at['longitude'], 3, 'EW')}"
        sog, wind = at["sog"] / units.KNOT, at["apparent_wind"] / units.KNOT
        angle = round(math.degrees(at["apparent_wind_angle"]), 1) % 360
        lines += [
            f"GPRMC,{time:%H%M%S}.00,A,{position},{sog:.2f},{heading:.1f},{time:%d%m%y},,,D",
            f"HEHDT,{heading:.1f},T",
            f"WIMWV,{angle:.1f},R,{wind:.1f},N,A",
            f"VDVHW,,T,,M,{at['stw'] / units.KNOT:.2f},N,,K",
        ]
    return "".join(map(sentence, lines))


def engine_csv(day: Mapping[str, Array]) -> str:
    names = {
        name: Sample.keys()[name]
        for name in ("power", "rpm", "propulsor", "propulsor_power", "propulsor_rpm")
        if name in day
    }
    columns = [units.from_si(key, day[name]).round(2).tolist() for name, key in names.items()]
    times = (
        f"{datetime.fromtimestamp(time, UTC):%Y-%m-%dT%H:%M:%SZ}" for time in day["time"].tolist()
    )
    return csv_text(["time", *names.values()], zip(times, *columns, strict=True))

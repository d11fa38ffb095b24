"""Positions and courses on the WGS 84 ellipsoid, in radians and metres."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from geographiclib.geodesic import Geodesic


class Position(NamedTuple):
    latitude: float
    longitude: float

    def __str__(self) -> str:
        north, east = math.degrees(self.latitude), (math.degrees(self.longitude) + 180) % 360 - 180
        return f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"


class Leg(NamedTuple):
    """A stretch of a route, with the position and course at its middle."""

    middle: Position | None
    course: float
    length: float


def travel(start: Position, course: float, distance: float) -> Position:
    """Where a geodesic from `start` ends."""
    end = Geodesic.WGS84.Direct(*map(math.degrees, (*start, course)), distance)
    return Position(math.radians(end["lat2"]), math.radians(end["lon2"]))


def cut_into_legs(waypoints: Sequence[Position], longest: float) -> list[Leg]:
    """Equal legs of at most `longest` along the geodesic between each two waypoints."""
    legs = []
    for start, end in pairwise(waypoints):
        line = Geodesic.WGS84.InverseLine(*map(math.degrees, (*start, *end)))
        count = math.ceil(line.s13 / longest)
        for index in range(count):
            at = line.Position((index + 0.5) * line.s13 / count)
            middle = Position(math.radians(at["lat2"]), math.radians(at["lon2"]))
            legs.append(Leg(middle, math.radians(at["azi2"] % 360), line.s13 / count))
    return legs


def distance_between(start: Position, end: Position) -> float:
    return float(Geodesic.WGS84.Inverse(*map(math.degrees, (*start, *end)))["s12"])

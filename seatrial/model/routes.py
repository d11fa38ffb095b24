"""Routes, their wind, and what a saving is worth on them."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, NamedTuple

import numpy as np

from seatrial.data import imo_wind_matrix
from seatrial.model.geodesy import Leg, Position
from seatrial.model.record import Record, TableFile, key
from seatrial.model.runs import direction
from seatrial.model.wording import listed
from seatrial.physics.base import Array

# Tonnes of CO2 for each tonne of fuel, as IMO's EEDI guidelines give them.
CARBON_FACTORS = {"diesel": 3.206, "lfo": 3.151, "hfo": 3.114, "lng": 2.750, "methanol": 1.375}
_MOST_SOURCES_NAMED = 3


class Waypoint(Record):
    """A point of a route. `[latitude, longitude]` says the same."""

    latitude: float | None = key("latitude_deg", "Latitude, north positive", ge=-90, le=90)
    longitude: float | None = key("longitude_deg", "Longitude, east positive", ge=-180, le=360)
    name: str | None = key("name", "Name")


class Part(Record):
    """A stretch of a route with a wind of its own. Without `wind`, it has the route's."""

    name: str | None = key("name", "Name")
    wind: Literal["imo"] | TableFile | None = key(
        "wind",
        "The IMO matrix, or a table, an ERA5 `.nc` or `.zip`, or a Global Wind Atlas `.lib` file",
    )
    waypoints: list[Waypoint] = key(
        "waypoints", "Waypoints, each also as `[lat, lon]`; or a file, as for `gpx`", []
    )
    gpx: str | TableFile | None = key(
        "gpx", "A GPX or RTZ file or a table of the waypoints, instead"
    )
    heading: float | None = direction("heading_deg", "The outward course, instead of waypoints")
    distance: float | None = key("distance_nmi", "One way, instead of waypoints", gt=0, le=30_000)


class Route(Part):
    """A route on which to predict the saving."""

    parts: list[Part] = key("parts", "Its stretches in order, each with its track and wind", [])
    leg_length: float = key("leg_length_nmi", "Longest leg", 100.0, ge=1, le=30_000)
    speed: float | None = key("speed_kn", "Speed; the reference speed unless given", gt=0, le=70)
    conditions: list[str] = key("conditions", "Loading conditions; the trial's unless given", [])
    homeward_speed: float | None = key(
        "homeward_speed_kn", "Speed on the way home; as outward unless given", gt=0, le=70
    )
    homeward_condition: str | None = key(
        "homeward_condition", "Loading condition on the way home; as outward unless given"
    )
    guaranteed_net_saving: float | None = key(
        "guaranteed_net_saving_kw", "The maker's guarantee of the mean, both ways", gt=0
    )


class Operation(Record):
    """What turns saved power into fuel, and the settings of `seatrial savings`."""

    fuel: Literal["diesel", "lfo", "hfo", "lng", "methanol"] = key("fuel", "Fuel", "hfo")
    sfoc: float = key("sfoc_g_kwh", "Fuel for each kWh saved", 190.0, ge=100, le=600)
    time_at_sea: float = key("time_at_sea_days", "Time at sea in a year", 250.0, gt=0, le=366)
    voyages: int = key("voyages", "Voyages drawn", 100_000, ge=100, le=2_000_000)
    seed: int = key("seed", "Seed of the draws", 0, ge=0, le=2**53)
    eedi_speed: float | None = key(
        "eedi_speed_kn", "V_ref of the EEDI; else the curve's speed at P_ME", gt=0, le=70
    )
    eedi_condition: str | None = key("eedi_condition", "Its condition; the trial's unless given")
    eedi_eta_d: float = key("eedi_eta_d", "Its propulsive efficiency", 0.7, ge=0.2, le=1)


class WindCell(Record):
    """One row of a route's wind: a class with its probability, or one observation."""

    wind: float | None = key("wind_ms", "True wind at 10 m", ge=0, le=70)
    wind_from: float | None = direction("wind_from_deg", "It comes from")
    true_wind_angle: float | None = direction("true_wind_angle_deg", "Or its angle off the bow")
    probability: float | None = key("probability", "Share, count or hours; else all equal", ge=0)


class WindSample(Record):
    """One row of a series of winds by their components, as in ERA5."""

    east: float | None = key("u10_ms", "Wind at 10 m towards the east", ge=-70, le=70)
    north: float | None = key("v10_ms", "Wind at 10 m towards the north", ge=-70, le=70)
    time: datetime | None = key("time", "Date and time")
    day: date | None = key("date", "The date, where it has a column of its own")
    latitude: float | None = key("latitude_deg", "Latitude, north positive", ge=-90, le=90)
    longitude: float | None = key("longitude_deg", "Longitude, east positive", ge=-180, le=360)


class Climate(NamedTuple):
    """True winds at 10 m and their probabilities, which sum to 1."""

    speed: Array
    direction: Array
    probability: Array
    off_the_bow: bool


def climate_of(speed: Array, angle: Array, weight: Array, off_the_bow: bool) -> Climate:
    """The climate of arrays that broadcast together."""
    speed, angle, weight = (each.ravel() for each in np.broadcast_arrays(speed, angle, weight))
    return Climate(speed, angle, weight / weight.sum(), off_the_bow)


def climate_of_components(east: Array, north: Array) -> Climate:
    """The climate of equally likely winds, which blow towards the east and the north."""
    return climate_of(np.hypot(east, north), np.arctan2(-east, -north), np.ones(1), False)


def imo_climate() -> Climate:
    speed, angle, probability = imo_wind_matrix()
    return climate_of(speed[:, None], angle, probability, off_the_bow=True)


class GriddedWind(NamedTuple):
    """A leg's outward wind, laid on the grid already. `off_the_bow` is as its file gave it."""

    probability: Array
    off_the_bow: bool


class CarriedWind(NamedTuple):
    """What a report carries in the place of a part's wind file, shaped (leg, speed, angle)."""

    legs: Array
    off_the_bow: bool
    source: str


def part_key(route: int, part: int) -> str:
    return f"route-{route}-part-{part}"


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part as read: its legs, and the wind on each. `file` is empty for the IMO matrix."""

    name: str | None
    file: str
    source: str
    waypoints: tuple[Position, ...]
    legs: tuple[Leg, ...]
    climates: tuple[Climate | GriddedWind, ...]

    @property
    def course_matters(self) -> bool:
        return not self.climates[0].off_the_bow


@dataclass(frozen=True, eq=False)
class Passage:
    """A route as read. One with no [[routes.parts]] is its own only part."""

    route: Route
    parts: tuple[Stretch, ...]

    @property
    def source(self) -> str:
        sources = list(dict.fromkeys(part.source for part in self.parts))
        if len(sources) > _MOST_SOURCES_NAMED:
            return f"{sources[0]} and {len(sources) - 1} other sources"
        return listed(sources)

    @property
    def waypoints(self) -> tuple[Position, ...]:
        """Empty unless the whole track is known."""
        if not all(part.waypoints for part in self.parts):
            return ()
        points = list(self.parts[0].waypoints)
        for part in self.parts[1:]:
            points += part.waypoints[part.waypoints[0] == points[-1] :]
        return tuple(points)

    @property
    def legs(self) -> list[Leg]:
        return [leg for part in self.parts for leg in part.legs]

    @property
    def climates(self) -> list[Climate | GriddedWind]:
        return [climate for part in self.parts for climate in part.climates]

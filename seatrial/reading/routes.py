"""Reading the routes of trial.toml: their waypoints, and the wind on each leg."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.geodesy import Leg, Position, cut_into_legs, distance_between
from seatrial.model.record import TableFile, table_file
from seatrial.model.require import Require, or_default
from seatrial.model.routes import (
    CarriedWind,
    Climate,
    GriddedWind,
    Part,
    Passage,
    Route,
    Stretch,
    imo_climate,
    part_key,
)
from seatrial.model.trial import Trial
from seatrial.model.units import NAUTICAL_MILE
from seatrial.reading.climates import read_wind_atlas, read_wind_climate
from seatrial.reading.era5 import read_era5
from seatrial.reading.folder import Folder
from seatrial.reading.netcdf import is_download, zipped_table
from seatrial.reading.waypoints import read_waypoints
from seatrial.reading.wind_series import as_series, read_series
from seatrial.reading.wind_sites import FAR_FROM_THE_SITE, NEAR_THE_SITE

_MOST_LEGS = 2000
_TRACK_KEYS = ("waypoints", "gpx", "heading", "distance")
# Parts that end and start this near to each other join.
_JOINED_WITHIN = 2 * NAUTICAL_MILE


def read_passages(
    trial: Trial,
    folder: Folder,
    findings: Findings,
    carried: Mapping[str, CarriedWind] | None = None,
) -> list[Passage]:
    """Each route that can be read; the problems of the others are noted.

    `carried` takes the place of the wind files that a report does not hold.
    """
    routes, passages, require = trial.spec.routes, [], Require(trial, findings, "a route")
    if not routes:
        findings.add("no_routes")
        routes = [Route.model_validate({"name": "IMO global", "wind": "imo"})]
    for index, route in enumerate(routes):
        name = require.value(route, "name")
        if name and any(name == earlier.name for earlier in routes[:index]):
            findings.problem("route_named_twice", route.place, key="name", name=name)
        for attribute in filter(route.given, _TRACK_KEYS if route.parts else ()):
            findings.problem("route_and_parts_have_track", route.place, key=route.keys()[attribute])
        parts, read = route.parts or [route], []
        for number, part in enumerate(parts, 1):
            owner = part if part.wind or not route.wind else route
            if wind := require.value(owner, "wind", ': "imo" or { table = "FILE" }'):
                with findings.collecting():
                    waypoints = _waypoints(part, folder, Require(trial, findings, "a waypoint"))
                    legs = _legs(route, part, waypoints, findings)
                    known = (carried or {}).get(part_key(index + 1, number))
                    file = wind if isinstance(wind, TableFile) else TableFile()
                    climates, source = (
                        _carried_climates(known, legs, file.table)
                        if known
                        else _climates(file, waypoints, legs, part.place, folder, findings)
                    )
                    title = part.name if route.parts else None
                    read.append(
                        Stretch(title, file.table, source, (*waypoints,), (*legs,), (*climates,))
                    )
        if len(read) == len(parts):
            passages.append(_joined(route, read, findings))
    return passages


def _joined(route: Route, parts: list[Stretch], findings: Findings) -> Passage:
    passage = Passage(route, tuple(parts))
    if len(passage.legs) > _MOST_LEGS:
        count = len(passage.legs)
        findings.problem("impossible_leg_count", route.place, count=count, most=_MOST_LEGS)
    for number, (before, part) in enumerate(pairwise(parts), 2):
        if before.waypoints and part.waypoints:
            gap = distance_between(before.waypoints[-1], part.waypoints[0])
            if gap > _JOINED_WITHIN:
                findings.add("parts_do_not_join", route=route.name, part=number, gap_nmi=gap)
    for part in parts:
        if not part.course_matters and not math.isnan(part.legs[0].course):
            findings.add("course_does_not_matter", route=route.name, source_name=part.source)
    return passage


def _carried_climates(
    known: CarriedWind, legs: list[Leg], name: str
) -> tuple[Sequence[Climate | GriddedWind], str]:
    if len(known.legs) != len(legs):
        raise input_error("carried_winds_unreadable", name)
    return [GriddedWind(each, known.off_the_bow) for each in known.legs], known.source


def _climates(
    file: TableFile,
    waypoints: list[Position],
    legs: list[Leg],
    place: str,
    folder: Folder,
    findings: Findings,
) -> tuple[list[Climate], str]:
    """The wind on each leg, and the name of its source."""
    middles = [leg.middle for leg in legs if leg.middle]
    name = source = file.table
    if is_grid := is_download(name):
        table = zipped_table(folder, name)
        _note_digest(folder, name)
        if table is not None:
            folder, is_grid = Folder(None, {name: table}), False
    if not name:
        climates, source = [imo_climate()], "IMO global wind matrix"
        findings.add("imo_matrix_scaled")
    elif is_grid:
        if not waypoints:
            raise input_error("wind_needs_waypoints", place, file=name)
        climates = read_era5(folder, name, middles, waypoints, place, findings)
        source = f"ERA5, {name}"
    elif name.lower().endswith(".gwc"):
        raise input_error("gwc_not_read", name)
    elif name.lower().endswith(".lib"):
        climate, site = read_wind_atlas(folder, name, findings)
        climates, source = [climate], f"Global Wind Atlas, {name}"
        if site and waypoints:
            _check_site(name, site, waypoints, place, findings)
    elif series := as_series(folder, file):
        climates = read_series(folder, series, middles, place, findings)
    else:
        climates = [read_wind_climate(folder, file, findings, middles)]
    if not climates[0].off_the_bow and math.isnan(legs[0].course):
        raise input_error("wind_needs_course", place, file=name)
    return climates * (len(legs) // len(climates)), source


def _note_digest(folder: Folder, name: str) -> None:
    """A download may be larger than the memory, so it is hashed in pieces."""
    if name not in folder.digests:
        with folder.path(name).open("rb") as file:
            folder.digests[name] = hashlib.file_digest(file, "sha256").hexdigest(), file.tell()


def _legs(route: Route, part: Part, waypoints: list[Position], findings: Findings) -> list[Leg]:
    if waypoints:
        legs = cut_into_legs(waypoints, or_default(route, "leg_length", findings))
        if not 0 < len(legs) <= _MOST_LEGS:
            raise input_error("impossible_leg_count", part.place, count=len(legs), most=_MOST_LEGS)
        return legs
    course = math.nan if part.heading is None else part.heading % math.tau
    if not part.distance:
        if len(route.parts) > 1:
            raise input_error("part_needs_length", part.place)
        return [Leg(None, course, math.nan)]
    count = min(math.ceil(part.distance / or_default(route, "leg_length", findings)), _MOST_LEGS)
    return [Leg(None, course, part.distance / count)] * count


def _check_site(
    name: str, site: Position, waypoints: list[Position], place: str, findings: Findings
) -> None:
    distances = [distance_between(site, waypoint) for waypoint in waypoints]
    far = distances.index(max(distances))
    data: dict[str, Any] = {"file": name, "site": str(site), "apart_km": distances[far]}
    data |= {"waypoint": far + 1, "position": str(waypoints[far])}
    if distances[far] > FAR_FROM_THE_SITE:
        raise input_error("route_outside_atlas", place, **data)
    if distances[far] > NEAR_THE_SITE:
        findings.add("route_far_from_atlas_site", **data)


def _waypoints(part: Part, folder: Folder, require: Require) -> list[Position]:
    if part.gpx:
        return read_waypoints(folder, table_file(part.gpx), require.findings)
    points = [
        Position(require.number(point, "latitude"), require.number(point, "longitude"))
        for point in part.waypoints
    ]
    incomplete = any(math.isnan(sum(point)) for point in points)
    if incomplete or require.findings.is_faulty(part.place, "waypoints"):
        raise InputError([])
    return points

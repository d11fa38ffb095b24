"""Reading the routes of trial.toml: their waypoints, and the wind on each leg."""

import math
from typing import Any

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.geodesy import Leg, Position, cut_into_legs, distance_between
from seatrial.model.record import TableFile, file_name, table_file
from seatrial.model.require import Require, or_default
from seatrial.model.routes import Passage, Route, imo_climate
from seatrial.model.trial import Trial
from seatrial.reading.climates import read_wind_atlas, read_wind_climate
from seatrial.reading.era5 import read_era5
from seatrial.reading.folder import Folder
from seatrial.reading.text import decode

_MOST_LEGS = 2000
# A Global Wind Atlas file is for one site. Beyond the first distance that is worth a warning.
_NEAR_THE_SITE, _FAR_FROM_THE_SITE = 50e3, 300e3


def read_passages(trial: Trial, folder: Folder, findings: Findings) -> list[Passage]:
    """Each route that can be read; the problems of the others are noted."""
    routes, passages, require = trial.spec.routes, [], Require(trial, findings, "a route")
    if not routes:
        findings.add("no_routes")
        routes = [Route.model_validate({"name": "IMO global", "wind": "imo"})]
    for index, route in enumerate(routes):
        name = require.value(route, "name")
        if name and any(name == earlier.name for earlier in routes[:index]):
            findings.problem("route_named_twice", route.place, key="name", name=name)
        if require.value(route, "wind", ': "imo" or { table = "FILE" }'):
            with findings.collecting():
                waypoints = _waypoints(route, folder, Require(trial, findings, "a waypoint"))
                passages.append(_read_passage(route, waypoints, folder, findings))
    return passages


def _read_passage(
    route: Route, waypoints: list[Position], folder: Folder, findings: Findings
) -> Passage:
    legs = _legs(route, waypoints, findings)
    name = route.wind.table if isinstance(route.wind, TableFile) else ""
    middles = [leg.middle for leg in legs if leg.middle]
    if name.lower().endswith((".nc", ".nc4", ".zip")):
        if not waypoints:
            raise input_error("wind_needs_waypoints", route.place, file=name)
        climates = read_era5(folder, name, middles, waypoints, route.place, findings)
        return Passage(route, f"ERA5, {name}", tuple(waypoints), tuple(legs), tuple(climates))
    if not name:
        climate, source = imo_climate(), "IMO global wind matrix"
        findings.add("imo_matrix_scaled")
    elif name.lower().endswith((".lib", ".gwc")):
        climate, site = read_wind_atlas(folder, name, findings)
        source = f"Global Wind Atlas, {name}"
        if site and waypoints:
            _check_site(name, site, waypoints, route.place, findings)
    else:
        climate, source = read_wind_climate(folder, table_file(route.wind or name), findings), name
    if not climate.off_the_bow and math.isnan(legs[0].course):
        raise input_error("wind_needs_course", route.place, file=name)
    return Passage(route, source, tuple(waypoints), tuple(legs), (climate,) * len(legs))


def _legs(route: Route, waypoints: list[Position], findings: Findings) -> list[Leg]:
    if waypoints:
        legs = cut_into_legs(waypoints, or_default(route, "leg_length", findings))
        if not 0 < len(legs) <= _MOST_LEGS:
            raise input_error("impossible_leg_count", route.place, count=len(legs), most=_MOST_LEGS)
        return legs
    course = math.nan if route.heading is None else route.heading % math.tau
    if not route.distance:
        return [Leg(None, course, math.nan)]
    count = min(math.ceil(route.distance / or_default(route, "leg_length", findings)), _MOST_LEGS)
    return [Leg(None, course, route.distance / count)] * count


def _check_site(
    name: str, site: Position, waypoints: list[Position], place: str, findings: Findings
) -> None:
    distances = [distance_between(site, waypoint) for waypoint in waypoints]
    far = distances.index(max(distances))
    data: dict[str, Any] = {"file": name, "site": str(site), "apart_km": distances[far]}
    data |= {"waypoint": far + 1, "position": str(waypoints[far])}
    if distances[far] > _FAR_FROM_THE_SITE:
        raise input_error("route_outside_atlas", place, **data)
    if distances[far] > _NEAR_THE_SITE:
        findings.add("route_far_from_atlas_site", **data)


def _waypoints(route: Route, folder: Folder, require: Require) -> list[Position]:
    if route.gpx:
        return _read_gpx(folder, file_name(route.gpx), require.findings)
    points = [
        Position(require.number(point, "latitude"), require.number(point, "longitude"))
        for point in route.waypoints
    ]
    incomplete = any(math.isnan(sum(point)) for point in points)
    if incomplete or require.findings.is_faulty(route.place, "waypoints"):
        raise InputError([])
    return points


def _read_gpx(folder: Folder, name: str, findings: Findings) -> list[Position]:
    """The points of a GPX file's first route; or else of its tracks, or its waypoints."""
    import gpxpy
    from gpxpy.gpx import GPXException

    text = decode(folder.read(name), name, findings)
    if "<!ENTITY" in text:
        raise input_error("gpx_has_entities", name)
    try:
        gpx = gpxpy.parse(text[text.find("<gpx") :] if "<gpx" in text else text)
    except (GPXException, ValueError) as error:
        raise input_error("gpx_unreadable", name, text=str(error)) from None
    if len(gpx.routes) > 1:
        findings.add("gpx_has_more_routes", file=name, count=len(gpx.routes))
    if not gpx.routes and gpx.get_track_points_no() > 200:
        gpx.simplify(max_distance=1000)
        findings.add("gpx_track_straightened", file=name)
    tracked = list(gpx.walk(only_points=True))
    points = (gpx.routes[0].points if gpx.routes else []) or tracked or gpx.waypoints
    if len(points) < 2 or not all(
        abs(p.latitude) <= 90 and abs(p.longitude) <= 360 for p in points
    ):
        raise input_error("gpx_has_no_route", name)
    return [Position(math.radians(p.latitude), math.radians(p.longitude)) for p in points]

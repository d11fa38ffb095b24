"""Reading the routes of trial.toml: their waypoints, and the wind on each leg."""

import math
from typing import Any

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.geodesy import Leg, Position, cut_into_legs, distance_between
from seatrial.model.record import TableFile, table_file
from seatrial.model.require import Require, or_default
from seatrial.model.routes import Passage, Route, imo_climate
from seatrial.model.trial import Trial
from seatrial.reading.climates import read_wind_atlas, read_wind_climate
from seatrial.reading.era5 import read_era5
from seatrial.reading.folder import Folder
from seatrial.reading.netcdf import is_download, zipped_table
from seatrial.reading.waypoints import read_waypoints
from seatrial.reading.wind_series import as_series, read_series
from seatrial.reading.wind_sites import FAR_FROM_THE_SITE, NEAR_THE_SITE

_MOST_LEGS = 2000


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
    middles = [leg.middle for leg in legs if leg.middle]
    file = route.wind if isinstance(route.wind, TableFile) else TableFile()
    name = source = file.table
    is_grid = is_download(name)
    if is_grid and (table := zipped_table(folder, name)) is not None:
        folder, is_grid = Folder(None, {name: table}), False
    if not name:
        climates, source = [imo_climate()], "IMO global wind matrix"
        findings.add("imo_matrix_scaled")
    elif is_grid:
        if not waypoints:
            raise input_error("wind_needs_waypoints", route.place, file=name)
        climates = read_era5(folder, name, middles, waypoints, route.place, findings)
        source = f"ERA5, {name}"
    elif name.lower().endswith(".gwc"):
        raise input_error("gwc_not_read", name)
    elif name.lower().endswith(".lib"):
        climate, site = read_wind_atlas(folder, name, findings)
        climates, source = [climate], f"Global Wind Atlas, {name}"
        if site and waypoints:
            _check_site(name, site, waypoints, route.place, findings)
    elif series := as_series(folder, file):
        climates = read_series(folder, series, middles, route.place, findings)
    else:
        climates = [read_wind_climate(folder, file, findings, middles)]
    if not climates[0].off_the_bow and math.isnan(legs[0].course):
        raise input_error("wind_needs_course", route.place, file=name)
    climates *= len(legs) // len(climates)
    return Passage(route, source, tuple(waypoints), tuple(legs), tuple(climates))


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
    if distances[far] > FAR_FROM_THE_SITE:
        raise input_error("route_outside_atlas", place, **data)
    if distances[far] > NEAR_THE_SITE:
        findings.add("route_far_from_atlas_site", **data)


def _waypoints(route: Route, folder: Folder, require: Require) -> list[Position]:
    if route.gpx:
        return read_waypoints(folder, table_file(route.gpx), require.findings)
    points = [
        Position(require.number(point, "latitude"), require.number(point, "longitude"))
        for point in route.waypoints
    ]
    incomplete = any(math.isnan(sum(point)) for point in points)
    if incomplete or require.findings.is_faulty(route.place, "waypoints"):
        raise InputError([])
    return points

"""Reading the routes of trial.toml: their waypoints, and the wind on each leg."""

import math

from seatrial.model.findings import Findings, InputError, refusal
from seatrial.model.geodesy import Leg, Position, cut_into_legs, distance_between
from seatrial.model.needs import Needs
from seatrial.model.record import TableFile, file_name, table_file
from seatrial.model.routes import Passage, Route, imo_climate
from seatrial.model.units import show
from seatrial.reading.climates import read_wind_atlas, read_wind_climate
from seatrial.reading.era5 import read_era5
from seatrial.reading.folder import Folder
from seatrial.reading.text import decode

_MOST_LEGS = 2000
# A Global Wind Atlas file is for one site. Beyond the first distance that is worth a warning.
_NEAR_THE_SITE, _FAR_FROM_THE_SITE = 50e3, 300e3


def read_passages(needs: Needs) -> list[Passage]:
    """Each route that can be read; the faults of the others are noted."""
    routes, passages = needs.spec.routes, []
    if not routes:
        needs.findings.assume("There are no [[routes]]: the IMO global wind matrix is used.")
        routes = [Route.model_validate({"name": "IMO global", "wind": "imo"})]
    for index, route in enumerate(routes):
        name = needs.value(route, "name", "a route")
        if name and any(name == earlier.name for earlier in routes[:index]):
            needs.findings.complain(route.place, f'an earlier route is named "{name}" too', "name")
        if needs.value(route, "wind", "a route", ': "imo" or { table = "FILE" }'):
            with needs.findings.collecting():
                passages.append(_read_passage(needs, route))
    return passages


def _read_passage(needs: Needs, route: Route) -> Passage:
    folder, findings = needs.trial.folder, needs.findings
    waypoints = _waypoints(needs, route)
    legs = _legs(needs, route, waypoints)
    name = route.wind.table if isinstance(route.wind, TableFile) else ""
    middles = [leg.middle for leg in legs if leg.middle]
    if name.lower().endswith((".nc", ".nc4", ".zip")):
        if not waypoints:
            raise refusal(route.place, f"the wind in {name} needs waypoints or gpx")
        climates = read_era5(folder, name, middles, waypoints, route.place, findings)
        return Passage(route, f"ERA5, {name}", tuple(waypoints), tuple(legs), tuple(climates))
    if not name:
        climate, source = imo_climate(), "IMO global wind matrix"
        findings.assume(
            "The IMO matrix is read at its bins' centres, and scaled from 0.996 to 1 for a mean."
        )
    elif name.lower().endswith((".lib", ".gwc")):
        climate, site = read_wind_atlas(folder, name, findings)
        source = f"Global Wind Atlas, {name}"
        if site and waypoints:
            _check_site(name, site, waypoints, route.place, findings)
    else:
        climate, source = read_wind_climate(folder, table_file(route.wind or name), findings), name
    if not climate.off_the_bow and math.isnan(legs[0].course):
        raise refusal(route.place, f"the directions in {name} need waypoints, gpx or heading_deg")
    return Passage(route, source, tuple(waypoints), tuple(legs), (climate,) * len(legs))


def _legs(needs: Needs, route: Route, waypoints: list[Position]) -> list[Leg]:
    if waypoints:
        legs = cut_into_legs(waypoints, needs.default(route, "leg_length"))
        if not 0 < len(legs) <= _MOST_LEGS:
            needed = f"two different waypoints, and at most {_MOST_LEGS} legs"
            raise refusal(route.place, f"the route has {len(legs)} legs; it needs {needed}")
        return legs
    course = math.nan if route.heading is None else route.heading % math.tau
    if not route.distance:
        return [Leg(None, course, math.nan)]
    count = min(math.ceil(route.distance / needs.default(route, "leg_length")), _MOST_LEGS)
    return [Leg(None, course, route.distance / count)] * count


def _check_site(
    name: str, site: Position, waypoints: list[Position], place: str, findings: Findings
) -> None:
    distances = [distance_between(site, waypoint) for waypoint in waypoints]
    far = distances.index(max(distances))
    apart = show(distances[far], "km", 3)
    text = f"waypoint {far + 1} at {waypoints[far]} is {apart} from the site of {name}, {site}"
    if distances[far] > _FAR_FROM_THE_SITE:
        raise refusal(place, f"{text}, and so outside the area that it can stand for")
    if distances[far] > _NEAR_THE_SITE:
        findings.warn(f"One site's wind is used for a whole route: {text}.")


def _waypoints(needs: Needs, route: Route) -> list[Position]:
    if route.gpx:
        return _read_gpx(needs.trial.folder, file_name(route.gpx), needs.findings)
    points = [
        Position(*(needs.number(point, part, "a waypoint") for part in ("latitude", "longitude")))
        for point in route.waypoints
    ]
    incomplete = any(math.isnan(sum(point)) for point in points)
    if incomplete or needs.findings.is_faulty(route.place, "waypoints"):
        raise InputError([])
    return points


def _read_gpx(folder: Folder, name: str, findings: Findings) -> list[Position]:
    """The points of a GPX file's first route; or else of its tracks, or its waypoints."""
    import gpxpy
    from gpxpy.gpx import GPXException

    text = decode(folder.read(name), name, findings)
    if "<!ENTITY" in text:
        raise refusal(name, "a GPX file with XML entities is not read")
    try:
        gpx = gpxpy.parse(text[text.find("<gpx") :] if "<gpx" in text else text)
    except (GPXException, ValueError) as error:
        raise refusal(name, f"this is not a readable GPX file: {error}") from None
    if len(gpx.routes) > 1:
        findings.warn(f"{name} holds {len(gpx.routes)} routes; only the first is used.")
    if not gpx.routes and gpx.get_track_points_no() > 200:
        gpx.simplify(max_distance=1000)
        findings.assume(f"The track in {name} is straightened by up to 1 km to give waypoints.")
    tracked = list(gpx.walk(only_points=True))
    points = (gpx.routes[0].points if gpx.routes else []) or tracked or gpx.waypoints
    if len(points) < 2 or not all(
        abs(p.latitude) <= 90 and abs(p.longitude) <= 360 for p in points
    ):
        cause = "it needs a route, a track or waypoints of two or more possible positions"
        raise refusal(name, cause)
    return [Position(math.radians(p.latitude), math.radians(p.longitude)) for p in points]

"""A route's waypoints from a file: GPX, the RTZ of an ECDIS, or a table."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.geodesy import Position
from seatrial.model.record import TableFile
from seatrial.model.routes import Waypoint
from seatrial.physics.base import as_array, signed
from seatrial.reading import archives, sizes
from seatrial.reading.folder import Folder
from seatrial.reading.tables.records import NumberTable
from seatrial.reading.tables.sheets import is_workbook
from seatrial.reading.text import decode

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?:iso|windows)-[\d-]+)""", re.IGNORECASE)
# A rhumb line is followed by geodesics, along each of which the course turns no more than this.
_MOST_TURN = math.radians(5)


def read_waypoints(folder: Folder, file: TableFile, findings: Findings) -> list[Position]:
    """The waypoints in a file, whose kind is told by its content."""
    name = file.table
    data, _ = sizes.unpacked(folder.read(name), name, sizes.TABLE)
    if name.lower().endswith((".rtzp", ".zip")):
        data = archives.only_member(data, name, ".rtz")
    text = ""
    if not is_workbook(data):
        declared = _DECLARED.match(data)
        text = decode(data, name, findings, file.encoding or (declared and declared[1].decode()))
    if re.search(r"<(\w+:)?route[\s>]", text) and "<gpx" not in text:
        return _read_rtz(text, name, findings)
    if "<gpx" in text or text.lstrip().startswith("<") or name.lower().endswith(".gpx"):
        return _read_gpx(text, name, findings)
    rows = NumberTable(folder, file, Waypoint, findings)
    points = zip(rows.column("latitude").tolist(), rows.column("longitude").tolist(), strict=True)
    return [Position(*point) for point in points]


def _positions(degrees: Sequence[tuple[float, float]], name: str) -> list[Position]:
    if len(degrees) < 2 or not all(abs(lat) <= 90 and abs(lon) <= 360 for lat, lon in degrees):
        raise input_error("gpx_has_no_route", name)
    return [Position(math.radians(lat), math.radians(lon)) for lat, lon in degrees]


def _read_gpx(text: str, name: str, findings: Findings) -> list[Position]:
    """The points of a GPX file's first route; or else of its tracks, or its waypoints."""
    import gpxpy
    from gpxpy.gpx import GPXException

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
    return _positions([(point.latitude, point.longitude) for point in points], name)


def _read_rtz(text: str, name: str, findings: Findings) -> list[Position]:
    """The waypoints of an RTZ route. Each holds the leg that ends at it."""
    if "<!ENTITY" in text:
        raise input_error("rtz_has_entities", name)
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise input_error("rtz_unreadable", name, text=str(error)) from None
    waypoints = root.findall("{*}waypoints/{*}waypoint")
    points = _positions([_degrees(each, n, name) for n, each in enumerate(waypoints, 1)], name)
    usual = _geometry(root.find("{*}waypoints/{*}defaultWaypoint"), "loxodrome")
    route = points[:1]
    for (start, end), waypoint in zip(pairwise(points), waypoints[1:], strict=True):
        route += _on_rhumb_line(start, end) if _geometry(waypoint, usual) == "loxodrome" else []
        route.append(end)
    if len(route) > len(points):
        findings.add("rhumb_lines_followed", file=name, count=len(route) - len(points))
    return route


def _degrees(waypoint: ElementTree.Element, number: int, name: str) -> tuple[float, float]:
    try:
        (position,) = waypoint.findall("{*}position")
        return float(position.attrib["lat"]), float(position.attrib["lon"])
    except (KeyError, ValueError):
        raise input_error("rtz_lacks_position", f"{name}, waypoint {number}") from None


def _geometry(waypoint: ElementTree.Element | None, usual: str) -> str:
    leg = None if waypoint is None else waypoint.find("{*}leg")
    return usual if leg is None else leg.get("geometryType", usual).strip().lower()


def _on_rhumb_line(start: Position, end: Position) -> list[Position]:
    """The points that are needed between two others, on a straight line of Mercator's chart."""
    east = float(signed(end.longitude - start.longitude))
    latitudes = as_array([start.latitude, end.latitude])
    count = math.ceil(abs(east) * np.abs(np.sin(latitudes)).max() / _MOST_TURN)
    shares = np.linspace(0, 1, count + 1)[1:-1]
    north = np.arctan(np.sinh(np.interp(shares, [0, 1], np.arcsinh(np.tan(latitudes)))))
    longitudes = signed(as_array(start.longitude + east * shares))
    return [Position(*point) for point in zip(north.tolist(), longitudes.tolist(), strict=True)]

"""Results as tables: the run-by-run table, and the run sheet to fill in."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta, timezone
from typing import TYPE_CHECKING

from seatrial.model.output import Output, flattened
from seatrial.model.wording import printable
from seatrial.spreadsheets import csv_text

if TYPE_CHECKING:
    from seatrial.planning.result import Plan
    from seatrial.wind_propulsion.savings.result import EediResult

_PLANNED = ("run", "start", "duration_s", "setting", "heading_deg")
_STATES = ("propulsor", "device")


def as_table(records: Sequence[Output]) -> tuple[list[str], list[list[object]]]:
    """One row for each record, with every single value of its JSON that any of them has."""
    rows = [flattened(record.model_dump(mode="json", exclude={"values"})) for record in records]
    for row in rows:
        row |= {
            k: ", ".join(v)
            for k, v in row.items()
            if isinstance(v, list) and v and isinstance(v[0], str)
        }
    names = dict.fromkeys(name for row in rows for name in row)
    headings = [
        name
        for name in names
        if any(isinstance(row.get(name), str | float | int) and row[name] != "" for row in rows)
    ]
    return headings, [
        [None if row.get(name) == [] else row.get(name) for name in headings] for row in rows
    ]


def matrices_csv(eedi: EediResult) -> dict[str, str]:
    """The force [kN] and power [kW] matrices, laid out as the IMO wind matrix is."""
    headings = ["wind_ms", *(f"a{angle:g}" for angle in eedi.angle_deg)]
    return {
        name: csv_text(
            headings,
            (
                [wind, *(round(cell * scale, 3) + 0.0 for cell in row)]
                for wind, row in zip(eedi.wind_ms, matrix, strict=True)
            ),
        )
        for name, matrix, scale in (
            ("force-matrix-kilonewton.csv", eedi.force_n, 1e-3),
            ("power-matrix-kilowatt.csv", eedi.power_kw, 1),
        )
    }


def run_sheet_rows(plan: Plan) -> tuple[list[str], list[list[object]]]:
    """The headings and rows of a run table that has the plan in it and room for the rest."""
    planned = [*_PLANNED, *(name for name in _STATES if getattr(plan.runs[0], name))]
    blank = [*plan.measurements, "exclude", "remarks"]
    zone = timezone(timedelta(hours=plan.utc_offset_h or 0))
    rows = [
        run.model_dump(mode="json")
        | {"start": f"{run.start.astimezone(zone):%Y-%m-%d %H:%M:%S}".removesuffix(":00")}
        for run in plan.runs
    ]
    return [f"start ({zone})" if name == "start" else name for name in planned] + blank, [
        [_whole(row[name]) for name in planned] + [None] * len(blank) for row in rows
    ]


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def track_gpx(plan: Plan) -> str:
    """The track, and a route through the start and end of each run."""
    from gpxpy import gpx

    def east(longitude: float) -> float:
        return (round(longitude, 6) + 180) % 360 - 180

    name, track = printable(plan.inputs.get("ship", {}).get("name", "Sea trial")), plan.track
    document, route, line = gpx.GPX(), gpx.GPXRoute(name), gpx.GPXTrack(name)
    document.creator = "seatrial"
    points = [
        (round(north, 6), round(east(x), 6))
        for north, x in zip(track.latitude_deg, track.longitude_deg, strict=True)
    ]
    line.segments.append(gpx.GPXTrackSegment([gpx.GPXTrackPoint(*point) for point in points]))
    for run, ends in zip(plan.runs, track.run_points, strict=True):
        for index, word, seconds in zip(ends, ("start", "end"), (0, run.duration_s), strict=True):
            time = run.start + timedelta(seconds=seconds)
            route.points.append(
                gpx.GPXRoutePoint(*points[index], time=time, name=f"Run {run.run} {word}")
            )
    document.routes.append(route)
    document.tracks.append(line)
    return document.to_xml()

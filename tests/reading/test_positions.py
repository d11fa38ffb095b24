"""Positions in tables and logs, and the files of a route's waypoints."""

import numpy as np
import pytest
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.model.geodesy import cut_into_legs
from seatrial.model.record import TableFile
from seatrial.reading.folder import Folder
from seatrial.reading.run_table import read_runs
from seatrial.reading.waypoints import read_waypoints
from tests.reading.test_error_cells import workbook, zipped
from tests.support import codes, has, refused

PARTED = [
    ("Lat,N/S,Lon,E/W", "34.5,S,18.25,W"),
    ("Lat,Lon,Lat hemisphere,Lon hemisphere", "34.5,18.25,South,West"),
    ("Latitude,,Longitude,", "34.5,S,18.25,W"),
    ("Lat,N/S,Lon,E/W", "3.45E+01,S,1.825E+01,W"),
    ("NS,Lat,EW,Lon", "s,34.5,w,18.25"),
    ("Lat,Dir,Lon,Dir", "34.5,S,18.25,W"),
    ("Lat,Lat (N/S),Lon,Lon (E/W)", "-34.5,S,-18.25,W"),
    ("Lat,N/S,Lon,E/W", "34°30',S,18°15',W"),
    ("Lat [deg],Lat [min],N/S,Lon [deg],Lon [min],E/W", "34,30.0,S,18,15.0,W"),
    ("Lat,,,,Lon,,,", "34,30,0,S,18,15,0,W"),
]


def waypoints(content, name="route", findings=None):
    folder = Folder(None, {name: content if isinstance(content, bytes) else content.encode()})
    return read_waypoints(folder, TableFile(table=name), findings or Findings())


def runs(text):
    folder, findings = Folder(None, {"t": text.encode()}), Findings()
    return read_runs(folder, TableFile(table="t"), None, None, findings), findings


@pytest.mark.parametrize(("headings", "cells"), PARTED)
def test_a_hemisphere_in_a_table(headings, cells):
    findings = Findings()
    points = waypoints(f"{headings}\n{cells}\n{cells}\n", findings=findings)
    assert np.degrees(points) == approx(np.array([[-34.5, -18.25]] * 2))
    assert codes(findings.entries, "warning") == []


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(("headings", "cells"), PARTED)
def test_a_hemisphere_in_a_log(read, headings, cells, as_workbook):
    lines = [f"time,{headings},sog_kn", *(f"2026-05-12T06:00:0{s}Z,{cells},14" for s in range(3))]
    content = workbook([line.split(",") for line in lines]) if as_workbook else "\n".join(lines)
    series, faults, found = read(content)
    assert np.degrees(series["latitude"][1]) == approx([-34.5] * 3)
    assert np.degrees(series["longitude"][1]) == approx([-18.25] * 3)
    assert not any(faults.values())
    assert not has(found, "columns_ignored")


def test_a_log_crosses_the_equator_and_counts_a_position_with_no_hemisphere(read):
    cells = ["0.1,N", "0.1,S", "0.2,", "0.3,S"]
    lines = [f"2026-05-12T06:00:0{second}Z,{each}" for second, each in enumerate(cells)]
    series, faults, _ = read("\n".join(["time,Lat,N/S", *lines]))
    degrees = np.degrees(series["latitude"][1])
    assert degrees[np.isfinite(degrees)] == approx([0.1, -0.1, -0.3])
    assert sum(faults.values()) == 1


@pytest.mark.parametrize("cells", ["34.5,", "-34.5,N", "34.5,X"])
def test_a_runs_position_with_an_open_sign_is_left_out(cells):
    found, findings = runs(f"run,sog_kn,Lat,N/S\n1,14,34.5,S\n2,14,34.5,S\n3,14,{cells}")
    assert np.degrees(found[0].latitude) == approx(-34.5)
    assert (found[2].latitude, findings.problems) == (None, [])
    assert has(findings.entries, "positions_ignored", key="latitude_deg")


def test_an_empty_column_of_hemispheres_needs_signs():
    assert has(runs("run,sog_kn,Lon,E/W\n1,14,18.5,")[1].entries, "positions_ignored")
    assert np.degrees(runs("run,sog_kn,Lon,E/W\n1,14,-18.5,")[0][0].longitude) == approx(-18.5)


def test_the_direction_of_a_run_is_no_hemisphere():
    found, findings = runs("run,sog_kn,Lat,Direction\n1,14,34.5,N\n2,14,34.6,S")
    assert np.degrees([run.latitude for run in found]) == approx([34.5, 34.6])
    assert has(findings.entries, "columns_ignored")


def rtz(*points, version="1/1", leg="", usual=""):
    body = "".join(f'<waypoint><position lat="{a}" lon="{b}"/>{leg}</waypoint>' for a, b in points)
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><route xmlns="http://www.cirm.org/RTZ/{version}">'
        f"<waypoints><defaultWaypoint>{usual}</defaultWaypoint>{body}</waypoints></route>"
    )


@pytest.mark.parametrize("version", ["1/0", "1/1", "1/2"])
def test_an_rtz_route_plain_or_packed(version):
    text = rtz((54, -2), (56, 1), version=version)
    for points in (waypoints(text), waypoints(zipped({"a.rtz": text}), "a.rtzp")):
        assert np.degrees(points) == approx(np.array([[54, -2], [56, 1]]))


GREAT_CIRCLE = '<leg geometryType="Orthodrome"/>'


@pytest.mark.parametrize(
    ("legs", "miles"), [({}, 3873), ({"leg": GREAT_CIRCLE}, 3654), ({"usual": GREAT_CIRCLE}, 3654)]
)
def test_a_rhumb_line_across_the_pacific_keeps_to_its_parallel(legs, miles):
    findings = Findings()
    points = waypoints(rtz((42, 148), (42, -125.4), **legs), findings=findings)
    assert sum(leg.length for leg in cut_into_legs(points, 2e5)) / 1852 == approx(miles, rel=0.01)
    assert np.degrees(points)[:, 0] == approx(42)
    assert has(findings.entries, "rhumb_lines_followed") == (not legs)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('<!DOCTYPE route [<!ENTITY a "54">]><route>&a;</route>', "rtz_has_entities"),
        (rtz((54, 2), (56, 6))[:-20], "rtz_unreadable"),
        (rtz((54, 2), ("56,5", 6)), "rtz_lacks_position"),
        (rtz((54, 2), ("nan", 6)), "gpx_has_no_route"),
        (rtz((54, 2)), "gpx_has_no_route"),
        ("Lat,Lon\n54,2\n56,\n57,3", "empty_cell"),
    ],
)
def test_a_faulty_route(text, code):
    assert codes(refused(waypoints, text)) == [code]


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(
    ("cells", "degrees"),
    [("3430.0000,S,01815.0000,W", (-34.5, -18.25)), ("5130.0,N,00015.0,E", (51.5, 0.25))],
)
def test_degrees_and_minutes_in_one_number(read, cells, degrees, as_workbook):
    lines = ["time,Lat,N/S,Lon,E/W", *(f"2026-05-12T06:00:0{s}Z,{cells}" for s in range(3))]
    content = workbook([line.split(",") for line in lines]) if as_workbook else "\n".join(lines)
    series, faults, found = read(content)
    assert np.degrees([series["latitude"][1][0], series["longitude"][1][0]]) == approx(degrees)
    assert has(found, "packed_minutes_read") and not any(faults.values())
    points = waypoints(f"Lat,N/S,Lon,E/W\n{cells}\n{cells}\n")
    assert np.degrees(points[0]) == approx(degrees)


@pytest.mark.parametrize("cells", ["-3430.0,-1815.0", "5130.0,15.0", "30.0,10415.0"])
def test_such_numbers_with_no_hemisphere_give_no_position(read, cells):
    lines = ["time,Lat,Lon,sog_kn", *(f"2026-05-12T06:00:0{s}Z,{cells},14" for s in range(3))]
    series, _, found = read("\n".join(lines))
    assert has(found, "packed_minutes_unread")
    assert not {"latitude", "longitude"} <= series.keys()

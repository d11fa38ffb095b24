"""Series of winds: ERA5 as it is delivered, and what tells means and classes from winds."""

import tempfile
from types import SimpleNamespace

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.model.record import TableFile
from seatrial.model.routes import Route
from seatrial.reading.curves import read_forecast
from seatrial.reading.folder import Folder
from seatrial.reading.keys import RecordReader
from seatrial.reading.routes import read_passages
from tests.reading.test_error_cells import zipped
from tests.support import KNOT, codes, has

YEAR = pd.date_range("2024-01-01", "2024-12-31", freq="30h")
MONTHS = pd.date_range("2024-01-01", periods=12, freq="MS")
BY_HOUR = [month + pd.Timedelta(hours=hour) for month in MONTHS for hour in (0, 6, 12, 18)]
DAYS = pd.date_range("2024-01-01", "2024-12-31")


@pytest.fixture
def wind(tmp_path):
    """Reads a route with this wind: each leg's climate, and the problems and findings."""

    def wind(name, content, options=None, **keys):
        (tmp_path / "trial.toml").touch()
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        keys = keys or {"waypoints": [[54.95, 3], [55.05, 3]]}
        findings, given = Findings(), {"name": "R", "wind": {"table": name, **(options or {})}}
        route = RecordReader("trial.toml", findings).build(Route, given | keys, "route")
        trial = SimpleNamespace(spec=SimpleNamespace(routes=[route]))
        passages = read_passages(trial, Folder(tmp_path), findings)
        found = findings.problems or findings.entries
        return passages[0].climates if passages else None, found

    return wind


@pytest.fixture
def netcdf(tmp_path):
    def netcdf(times, parts=(("u10", -6.0), ("v10", -8.0)), **attributes):
        data = {name: ("valid_time", np.full(len(times), v), attributes) for name, v in parts}
        grid = {"valid_time": list(times), "latitude": 55.0, "longitude": 3.0}
        xarray.Dataset(data, grid).to_netcdf(tmp_path / "made.nc")
        return (tmp_path / "made.nc").read_bytes()

    return netcdf


def table(times, headings="valid_time,u10,v10,latitude,longitude", cells="-6,-8,55,3"):
    return "\n".join([headings, *(f"{time},{cells}" for time in times)])


def assert_from_north_east(climates, speed=10):
    assert climates[0].speed == approx(speed)
    assert np.degrees(climates[0].direction) == approx(36.87, abs=0.01)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT"])
def test_netcdf_is_given_no_path_beyond_ascii(wind, netcdf, tmp_path, monkeypatch, form):
    netcdf(YEAR)
    with xarray.open_dataset(tmp_path / "made.nc") as made:
        made.to_netcdf(tmp_path / "form.nc", format=form)
    content, folder = (tmp_path / "form.nc").read_bytes(), tmp_path / "Søren 風"
    folder.mkdir()
    real = netCDF4.Dataset

    # No subclass, as netCDF4 crashes when it frees one.
    class AsOnWindows(type):
        def __instancecheck__(cls, other):
            return isinstance(other, real)

        def __call__(cls, path, *arguments, **options):
            if not str(path).isascii():
                raise FileNotFoundError(path)
            return real(path, *arguments, **options)

    monkeypatch.setattr(netCDF4, "Dataset", AsOnWindows("Dataset", (), {}))
    # A zip is unpacked under the user's own name.
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert_from_north_east(wind("Søren 風/w.nc", content)[0])
    assert_from_north_east(wind("w.zip", zipped({"w.nc": content}))[0])
    for number, damaged in enumerate((content[:40], b"")):
        assert has(wind(f"Søren 風/{number}.nc", damaged)[1], "era5_unreadable")


def test_every_form_of_the_download_gives_the_same_wind(wind, netcdf):
    east, north = (netcdf(YEAR, [part]) for part in (("u10", -6.0), ("v10", -8.0)))
    waves = netcdf(YEAR, [("swh", 1.0)])
    for name, content in [
        ("w.nc", netcdf(YEAR)),
        ("w.csv", table(YEAR)),
        ("w.zip", zipped({"w.csv": table(YEAR), "__MACOSX/._w.csv": "x"})),
        ("w.zip", zipped({"waves.nc": waves, "instant.nc": netcdf(YEAR)})),
        ("w.nc", zipped({"u.nc": east, "v.nc": north})),
        ("w.zip", zipped({"a.nc": netcdf(YEAR[:99]), "b.nc": netcdf(YEAR[99:])})),
    ]:
        climates, found = wind(name, content)
        assert_from_north_east(climates)
        assert has(found, "era5_period", count=len(YEAR))
        assert not {"daily_means", "era5_gaps", "era5_part_of_year"} & {*codes(found)}


@pytest.mark.parametrize(
    ("times", "code"),
    [(MONTHS, "monthly_means"), (BY_HOUR, "monthly_means"), (DAYS, "daily_means")],
)
def test_means_are_known_by_their_times(wind, netcdf, times, code):
    assert has(wind("w.nc", netcdf(times))[1], code)
    assert has(wind("w.csv", table(times))[1], code)
    assert has(wind("w.csv", table(times, "time,wind_ms,wind_from_deg", "8,90"))[1], code)


def test_what_the_file_says_of_its_winds_settles_a_doubt(wind, netcdf):
    assert has(wind("w.nc", netcdf(MONTHS[:1], GRIB_stepType="avgua"))[1], "monthly_means")
    assert has(wind("w.nc", netcdf(MONTHS, GRIB_stepType="instant"))[1], "monthly_means")
    assert has(wind("w.nc", netcdf(DAYS, GRIB_stepType="instant"))[1], "daily_means")
    for times in (BY_HOUR, DAYS + pd.Timedelta(hours=12)):
        climates, found = wind("w.nc", netcdf(times, GRIB_stepType="instant"))
        assert climates
        assert not has(found, "daily_means")


def test_components_in_another_unit_or_under_other_headings(wind):
    climates, _ = wind("w.csv", table(YEAR, "time,U10 [kn],V10 [kn]", "-6,-8"), heading_deg=0)
    assert_from_north_east(climates, 10 * KNOT)
    mapping = {"columns": {"u10_ms": "U10M", "v10_ms": "V10M"}}
    assert_from_north_east(wind("w.csv", table(YEAR, "time,U10M,V10M", "-6,-8"), mapping)[0])


def test_u10_alone_is_a_speed(wind):
    assert_from_north_east(wind("w.csv", "U10 [m/s],Direction\n10,36.87")[0])


def test_each_leg_has_the_nearest_wind(wind):
    text = table(YEAR) + table(YEAR, "", "0,5,56,3")
    climates, _ = wind("w.csv", text, waypoints=[[54.5, 3], [56.5, 3]])
    assert [climate.speed.mean() for climate in climates] == approx([10, 5])
    assert has(wind("w.csv", text, waypoints=[[57, 3], [58, 3]])[1], "leg_far_from_winds")
    assert has(wind("w.csv", text, waypoints=[[-55, 3], [-56, 3]])[1], "leg_outside_winds")
    assert has(wind("w.csv", text, heading_deg=0)[1], "wind_needs_waypoints")


def test_a_gap_is_told(wind):
    climates, found = wind("w.csv", table(YEAR[:9]) + table(YEAR[9:11], "", ",,55,3"))
    assert len(climates[0].speed) == 9
    assert has(found, "era5_gaps")


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("w.grib", b"GRIB\0\0\0\1", "grib_not_read"),
        ("w.nc", b"GRIB\0\0\0\1", "grib_not_read"),
        ("w.zip", zipped({"data.grib": "GRIB"}), "grib_not_read"),
        ("w.zip", zipped({"a.csv": "", "b.csv": ""}), "zip_needs_one_file"),
        ("w.zip", zipped({"a.nc": "x"})[:-9], "zip_unreadable"),
        ("w.zip", zipped({"a.nc": "x"}), "era5_unreadable"),
        ("w.gwc", "<xml/>", "gwc_not_read"),
        ("w.csv", table(YEAR[:3], "valid_time,u100,v100,latitude,longitude"), "no_headings"),
        ("w.csv", "wind_ms,wind_from_deg,probability\n5,0,\n15,90,", "probability_empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_file_that_is_not_read(wind, name, content, code):
    assert codes(wind(name, content)[1]) == [code]


@pytest.mark.parametrize(
    ("heading", "first", "second", "warned"),
    [
        ("Prob.", "0.9", "0.1", True),
        ("Frequency (cumulative)", "90 %", "100 %", True),
        ("", "900", "100", True),
        ("No.", "1", "2", False),
        ("Height", "10", "10", False),
        ("Station", "Ekofisk", "Troll", False),
    ],
)
def test_ignored_numbers_may_be_the_probabilities(wind, heading, first, second, warned):
    _, found = wind("w.csv", f"wind_ms,wind_from_deg,{heading}\n5,0,{first}\n15,90,{second}")
    assert has(found, "probability_ignored") == warned
    assert has(found, "winds_equally_likely") != warned


def test_classes_without_probabilities_are_warned_of(wind):
    rows = (f"{speed},{angle}" for speed in (5, 15) for angle in (0, 90, 180, 270))
    assert has(
        wind("w.csv", "\n".join(["wind_ms,wind_from_deg", *rows]))[1], "classes_equally_likely"
    )


def test_a_lost_sector_is_warned_of(wind):
    _, found = wind("w.csv", "wind_ms,N,E,S,W\n5,10.5,12,,14\n10,12,13,,14")
    assert has(found, "sectors_empty", sectors=["S"])
    assert has(found, "shares_short", total=75.5)


def test_the_speeds_of_a_matrix_may_come_last_and_have_an_exponent(wind):
    (climate,), _ = wind("w.csv", "N,E,S,W,wind_ms\n1,1,1,1,5E+00\n0,4,0,0,1.5E+01\n,,,,20")
    assert climate.speed @ climate.probability == approx(10)


def test_a_gap_in_a_forecast_is_told():
    text = table(YEAR[:2], "time,wind_ms,wave_height_m", "8,1") + table(YEAR[2:3], "", ",1")
    findings = Findings()
    read_forecast(Folder(None, {"f": text.encode()}), TableFile(table="f"), None, findings)
    assert has(findings.entries, "forecast_gaps", key="wind_ms", count=1)
    assert codes(findings.entries).count("forecast_gaps") == 1


WINDS = [("u10,v10", "-6,-8"), ("wind_ms,wind_from_deg", "10,36.87")]


@pytest.mark.parametrize(("headings", "cells"), WINDS)
@pytest.mark.parametrize(
    ("calendar", "times", "form", "code"),
    [
        ("year,month", MONTHS, "%Y,%m", "monthly_means"),
        ("Month", MONTHS, "%b", "monthly_means"),
        ("month", MONTHS, "%Y-%m", "monthly_means"),
        ("time", MONTHS, "%Y-%m", "monthly_means"),
        ("date", MONTHS, "%Y-%m", "monthly_means"),
        ("date", MONTHS, "%Y-%m-%d", "monthly_means"),
        ("date", DAYS, "%Y-%m-%d", "daily_means"),
        ("time", DAYS, "%Y-%m-%d", "daily_means"),
        ("Date", DAYS, "%d.%m.%Y", "daily_means"),
        ("year,month,day", DAYS, "%Y,%m,%d", "daily_means"),
        ("YEAR,MO,DY", DAYS, "%Y,%m,%d", "daily_means"),
        ("year,month,day,hour", YEAR, "%Y,%m,%d,%H", None),
        ("year,month", YEAR, "%Y,%m", None),
        ("date", DAYS.repeat(4), "%Y-%m-%d", None),
    ],
)
def test_means_are_known_by_their_dates(wind, headings, cells, calendar, times, form, code):
    climates, found = wind("w.csv", table(times.strftime(form), f"{calendar},{headings}", cells))
    assert {"monthly_means", "daily_means"} & {*codes(found)} == {code} - {None}
    assert (climates is None) == (code == "monthly_means")


@pytest.mark.parametrize(
    ("headings", "site", "is_far"),
    [
        ("latitude,longitude", "55,3", False),
        ("latitude,longitude", "35,140", True),
        ("Lat,N/S,Lon,E/W", "55,N,3,E", False),
        ("Lat,N/S,Lon,E/W", "55,N,3,W", True),
        ("Lat,Lon", "unknown,unknown", False),
    ],
)
def test_winds_by_their_speed_far_from_the_route(wind, headings, site, is_far):
    content = table(YEAR, f"time,wind_ms,wind_from_deg,{headings}", f"10,36.87,{site}")
    climates, found = wind("w.csv", content)
    assert_from_north_east(climates)
    assert has(found, "leg_far_from_winds") == is_far


@pytest.mark.parametrize("route", [{}, {"heading_deg": 0}])
@pytest.mark.parametrize(
    ("direction", "second", "is_pooled"),
    [
        ("wind_from_deg", "35,140", True),
        ("wind_from_deg", "58,3", True),
        ("wind_from_deg", "56,3", False),
        ("true_wind_angle_deg", "35,140", False),
    ],
)
def test_far_apart_positions_in_one_table(wind, route, direction, second, is_pooled):
    headings = f"time,wind_ms,{direction},latitude,longitude"
    content = table(YEAR, headings, "10,30,55,3") + table(YEAR, "", f"4,200,{second}")
    climates, found = wind("w.csv", content, **route)
    assert climates[0].speed @ climates[0].probability == approx(7)
    assert has(found, "winds_pooled") == is_pooled

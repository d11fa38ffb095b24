import json
import sys

import numpy as np
import pytest
import xarray
from pytest import approx
from scipy.special import gamma

import seatrial
from seatrial.physics.propulsor import tillig_rotor
from tests.support import command, expected, has, mentioning, values

NORTH = [[56.0, 5.0], [57.5, 5.0]]


def route(trial, **keys):
    result = seatrial.savings(trial.set("", routes=[{"name": "Route", **keys}]).path)
    return result.routes[0], result


def era5(trial, old, longitudes=(4.0, 5.0, 6.0)):
    """A look-alike of each layout, with a steady 10 m/s from the west."""
    time = np.array(["2020-01-01T00", "2020-01-01T01", "2020-03-01T00"], dtype="datetime64[ns]")
    axis = "time" if old else "valid_time"
    data = xarray.Dataset(
        {
            name: ((axis, "latitude", "longitude"), np.full((3, 3, 3), value))
            for name, value in (("u10", 10.0), ("v10", 0.0))
        },
        {axis: time, "latitude": [58.0, 57.0, 56.0], "longitude": list(longitudes)},
    )
    encoding = None
    if old:
        final = data[axis] < time[2]
        data = xarray.concat([data.where(final), data.where(~final)], "expver")
        encoding = {
            key: {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -32767} for key in data
        }
    data.to_netcdf(trial.path / "wind.nc", encoding=encoding)
    return {"table": "wind.nc"}


@pytest.mark.parametrize("name", ["ferry-rotor", "coaster-wings"])
def test_the_mean_on_the_imo_matrix(example, name):
    result = seatrial.savings(example(name).path)
    (found,) = result.routes
    assert found.mean_net_saving_kw == approx(
        expected(name)["truth"]["imo_mean_net_saving_kw"], rel=0.02
    )
    assert found.mean_net_saving_kw == approx(
        found.exact_net_saving_kw, abs=4 * found.std_net_saving_kw / 1e5**0.5
    )
    assert found.co2_per_year_t == approx(found.mean_net_saving_kw * 250 * 24 * 190e-6 * 3.114)
    assert 1.3 < result.eedi.available_power_kw / found.mean_net_saving_kw < 2.3


def test_before_a_trial_it_is_a_prediction_and_near_the_circulars_rotor(ferry):
    (ferry.path / "runs.csv").unlink()
    spin = np.linspace(1, 3, 41)
    rows = zip(spin, *tillig_rotor(spin), strict=True)
    ferry.write(
        [dict(zip(("spin_ratio", "cl", "cd", "cp"), row, strict=True)) for row in rows], "polar.csv"
    )
    # The check value is for a V_ref of 16 kn, and not for the ferry's speed at P_ME.
    ferry.set("savings", eedi_speed_kn=16)
    result = seatrial.savings(
        ferry.set("wind_propulsion", base_above_keel_m=22.5, polar="polar.csv").path
    )
    assert (result.basis, has(result, "prediction_only")) == ("prediction", True)
    # The check value steps in spin ratio, and so stops a little short of the top rpm.
    assert 571.3 < result.eedi.available_power_kw < 571.3 * 1.01
    assert result.eedi.fueleu_reward_factor == 0.99


def test_a_run_table_with_a_fault_is_not_taken_for_no_trial(ferry):
    problems = ferry.columns(sog_kn="fast").errors(seatrial.savings)
    assert has(problems, "wrong_type", key="sog_kn", value="fast")


@pytest.mark.parametrize("old", [False, True])
def test_era5_in_both_layouts_gives_what_a_table_of_that_wind_gives(ferry, old):
    ferry.write([{"wind_ms": 10, "wind_from_deg": 270}], "west.csv")
    by_table, _ = route(ferry, wind={"table": "west.csv"}, waypoints=NORTH)
    found, result = route(ferry, wind=era5(ferry, old), waypoints=NORTH)
    assert found.mean_net_saving_kw == approx(by_table.mean_net_saving_kw, rel=1e-3)
    assert found.mean_net_saving_kw == approx(1062.7, rel=0.05)
    assert found.distance_nmi == approx(90.2, abs=0.05)
    assert found.outward.fuel_per_voyage_t == approx(
        found.mean_net_saving_kw * 90.19 / 16 * 190e-6, rel=1e-3
    )
    assert has(result, "era5_part_of_year", months=2)


def test_the_two_ways_differ_in_a_quartering_wind(ferry):
    found, _ = route(ferry, wind=era5(ferry, False), waypoints=[[57, 4], [57, 6]])
    assert found.outward.mean_net_saving_kw > -10 > found.homeward.mean_net_saving_kw


def test_longitudes_from_0_to_360(ferry):
    found, _ = route(
        ferry, wind=era5(ferry, False, (354.0, 355.0, 356.0)), waypoints=[[56, -5], [57, -5]]
    )
    assert found.mean_wind_ms == approx(10)


def test_a_route_outside_the_file_says_where(ferry):
    ferry.set(
        "", routes=[{"name": "R", "wind": era5(ferry, False), "waypoints": [[57, 5], [57, 9]]}]
    )
    point = mentioning("waypoint 2", "57.00° N, 9.00° E")
    assert has(ferry.errors(seatrial.savings), "outside_era5", file="wind.nc", point=point)


def test_a_missing_extra_is_a_problem_of_its_own(ferry, monkeypatch):
    ferry.set("", routes=[{"name": "R", "wind": era5(ferry, False), "waypoints": NORTH}])
    monkeypatch.setitem(sys.modules, "xarray", None)
    assert has(ferry.errors(seatrial.savings), "era5_not_installed", place="wind.nc")


def test_a_wind_atlas_gives_its_weibull_mean(ferry):
    (ferry.path / "site.lib").write_text(
        "Site<coordinates>5.0,56.5,0.0</coordinates>\n2 2 4\n0.0 0.03\n10.0 50.0\n"
        "10 20 30 40\n6 7 8 9\n2 2 2 2\n9 9 9 9\n2 2 2 2\n25 25 25 25\n3 3 3 3\n2 2 2 2\n4 4 4 "
        "4\n2 2 2 2\n"
    )
    found, _ = route(ferry, wind={"table": "site.lib"}, waypoints=NORTH)
    assert found.mean_wind_ms == approx(8 * gamma(1.5), rel=1e-3)
    ferry.set("routes.0", waypoints=[[10, 10], [11, 10]])
    assert has(ferry.errors(seatrial.savings), "route_outside_atlas", file="site.lib")


def test_a_matrix_of_speed_by_direction_and_a_gpx_route(ferry):
    ferry.write(
        [
            {"wind_kn": 10, "N": 1, "E": 0, "S": 0, "W": 0},
            {"wind_kn": 20, "N": 0, "E": 3, "S": 0, "W": 0},
        ],
        "rose.csv",
    )
    points = "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lat, lon in ((0, 179), (0, -179)))
    (ferry.path / "r.gpx").write_text(
        f'<?xml version="1.0"?><gpx version="1.1"><rte>{points}</rte></gpx>'
    )
    found, _ = route(ferry, wind={"table": "rose.csv"}, gpx="r.gpx", leg_length_nmi=25)
    assert found.mean_wind_ms == approx(17.5 * 1852 / 3600)
    assert (len(found.legs), found.distance_nmi) == (5, approx(120.2, abs=0.05))
    assert values(found.legs, "course_deg") == approx(90)


def test_more_legs_narrow_the_spread_and_a_seed_repeats(ferry):
    one, _ = route(ferry, wind="imo", distance_nmi=100)
    many, _ = route(ferry, wind="imo", distance_nmi=1600)
    assert many.std_net_saving_kw == approx(one.std_net_saving_kw / 4, rel=0.02)
    assert route(ferry, wind="imo", distance_nmi=1600)[0] == many


def test_several_conditions(tanker):
    tanker.set(
        "wind_propulsion",
        type="rotor",
        height_m=30,
        diameter_m=5,
        base_above_keel_m=20,
        max_rpm=180,
    )
    _, result = route(
        tanker.set("savings", eedi_speed_kn=14),
        wind="imo",
        speed_kn=13,
        conditions=["ballast", "design"],
    )
    assert (
        values(result.routes, "mean_power_without_kw")[1]
        > values(result.routes, "mean_power_without_kw")[0]
        > 3704
    )


def test_the_command_writes_the_matrices_and_the_pdf(ferry):
    ferry.set("", routes=[{"name": "North", "wind": "imo", "waypoints": NORTH}])
    assert command("savings", ferry.path).exit_code == 0
    eedi = json.loads((ferry.path / "out" / "savings.json").read_text())["eedi"]
    rows = ferry.rows("out/force-matrix-kilonewton.csv")
    assert (len(rows), len(rows[0])) == (26, 73)
    assert rows[10]["a90"] == approx(eedi["force_n"][10][18] / 1e3, abs=1e-3)
    assert (ferry.path / "out" / "savings.pdf").stat().st_size > 10_000

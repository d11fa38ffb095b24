import itertools
import re
from datetime import UTC, datetime, timedelta

import gpxpy
import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from seatrial.corrections.power import Propulsion
from seatrial.model.tables import Baseline
from seatrial.planning.manoeuvres import settling
from seatrial.ship.drive import LoadVariationDrive
from tests.support import Example, check, command, has, values

START = datetime(2026, 5, 12, 6, tzinfo=UTC)


def miles(*ends):
    return Geodesic.WGS84.Inverse(*ends)["s12"] / 1852


@pytest.fixture(scope="module")
def ships(tmp_path_factory):
    names = ("tanker-speed", "container-speed", "ferry-rotor", "coaster-wings")
    return [
        Example(name, tmp_path_factory.mktemp("plans") / name).set("trial", runs=None)
        for name in names
    ]


@pytest.mark.parametrize("ship", range(4))
@settings(max_examples=4)
@given(
    wind=st.floats(0, 360),
    latitude=st.floats(-70, 70),
    longitude=st.sampled_from([179.99, -179.97, 180.0]),
    power=st.floats(0.55, 1),
)
def test_every_programme_passes_the_analysers_checks(ships, ship, wind, latitude, longitude, power):
    trial = ships[ship].set(
        "plan",
        wind_from_deg=wind,
        wave_from_deg=wind,
        latitude_deg=latitude,
        longitude_deg=longitude,
    )
    if ship < 2:
        trial.set("environment", wave_from_deg=wind, swell_from_deg=wind)
        trial.set(
            "targets.2", power_kw=None, mcr_percent=100 * max(power, 0.62), sea_margin_percent=0
        )
    sailed, _ = trial.set("simulation", sensor_errors=False).simulate()
    result = sailed.analyse()
    assert [each.sentence for each in result.checks if each.status == "broken"] == []
    assert all(each.status == "met" for each in result.checks if each.group == "programme")
    assert all(-180 <= row["longitude_deg"] <= 180 for row in sailed.rows())
    assert ship >= 2 or check(result, "same_ground").value < 0.05


def test_the_approach_agrees_with_integrating_the_surge_equation():
    speeds = np.linspace(3, 10, 8)
    baseline = Baseline("", speeds, 2e4 * speeds**3)
    propulsion = Propulsion(baseline, 0.7, 1.0)
    drive = LoadVariationDrive(baseline, propulsion, "load-variation", "", 0.0, np.nan)
    power, mass = 2e4 * 8.0**3, 5e7

    def settled(_, state):
        return state[0] - 7.99

    settled.terminal = True
    path = solve_ivp(
        lambda _, s: [0.7 * (power / s[0] - 2e4 * s[0] ** 2) / (1.08 * mass), 8 - s[0]],
        (0, 1e4),
        [5.6, 0],
        events=settled,
        rtol=1e-9,
    )
    found = settling(drive, mass, np.array([power]), np.array([0.3]), 0.01)
    assert np.ravel(found) == approx([path.t[-1], path.y[1, -1]], rel=0.01)


def test_a_tighter_tolerance_and_a_slower_propulsor_take_longer(example):
    usual = example("coaster-wings").plan()
    assert (
        example("coaster-wings").set("plan", speed_tolerance_kn=0.005).plan().total_time_h
        > usual.total_time_h
    )
    slow = example("coaster-wings").set("wind_propulsion", start_up_s=900).plan()
    assert slow.runs[1].approach_min - usual.runs[1].approach_min == approx(10, abs=1)


def test_the_track_the_room_and_the_fuel(tanker):
    assert (
        command("plan", tanker.set("plan", longitude_deg=179.99).path, "--no-report").exit_code == 0
    )
    plan, document = tanker.plan(), gpxpy.parse((tanker.path / "out" / "track.gpx").read_text())
    for out, back in zip(plan.runs[::2], plan.runs[1::2], strict=True):
        assert (
            miles(
                out.latitude_deg, out.longitude_deg, back.end_latitude_deg, back.end_longitude_deg
            )
            < 0.1
        )
        assert miles(
            out.latitude_deg, out.longitude_deg, out.end_latitude_deg, out.end_longitude_deg
        ) == approx(out.speed_kn / 6, rel=1e-3)
    points = document.tracks[0].segments[0].points
    sailed = sum(
        miles(a.latitude, a.longitude, b.latitude, b.longitude)
        for a, b in itertools.pairwise(points)
    )
    assert sailed / plan.total_time_h == approx(14.2, abs=0.6)
    assert len(document.routes[0].points) == 16
    assert (
        plan.track.length_nmi
        > max(run.speed_kn / 6 + 2 * run.approach_nmi for run in plan.runs) - 0.5
    )
    assert plan.fuel_t == approx(
        values(plan.runs, "power_kw").mean() * plan.total_time_h * 190e-6, rel=0.08
    )
    assert plan.least_depth_m == approx(2.5 * 7.23)


def test_no_run_overloads_the_engine(tanker):
    assert max(values(tanker.set("plan", wind_ms=13).plan().runs, "expected_power_kw")) == approx(
        8500, rel=0.003
    )


def forecast(trial, winds):
    rows = [
        {
            "time": (START + timedelta(hours=hour)).isoformat(),
            "wind_ms": wind,
            "wind_from_deg": 10,
            "wave_height_m": 1,
        }
        for hour, wind in enumerate(winds)
    ]
    return trial.write(rows, "forecast.csv").set("plan", forecast="forecast.csv")


def test_go_or_no_go_and_the_best_start(example):
    assert example("tanker-speed").set("plan", wind_ms=15).plan().outlook.go is False
    trial = forecast(example("tanker-speed"), [16] * 6 + [12] * 6 + [5] * 6 + [16] * 3)
    outlook = trial.plan().outlook
    assert (outlook.go, outlook.best_start) == (False, START + timedelta(hours=12))
    plan = trial.set("plan", start=None).plan()
    assert (plan.outlook.go, plan.runs[0].start) == (True, START + timedelta(hours=12))


def test_the_floor_is_never_above_the_precision_itself(example):
    precision = forecast(example("tanker-speed"), [16] * 6 + [12] * 15).plan().precision
    assert 0 < precision.floor_u95 <= precision.u95


def test_a_wind_propulsion_trial_needs_enough_wind(ferry):
    plan = forecast(ferry, [3] * 8 + [10] * 9).plan()
    assert (plan.outlook.go, plan.outlook.best_start.hour) == (False, 14)
    assert has(forecast(ferry, [3] * 12).plan(), "no_weather_window")


def test_a_strong_tide_is_warned_of(example):
    assert (
        check(example("tanker-speed").set("plan", tide_kn=0.5).plan(), "current_change").status
        == "met"
    )
    assert check(example("tanker-speed").set("plan", tide_kn=2.5).plan(), "current_change").runs[
        :2
    ] == ("1", "2")
    assert has(example("container-speed").set("plan", tide_kn=6).plan(), "tide_spoils_means")


@pytest.mark.parametrize("name", ["tanker-speed", "coaster-wings"])
def test_the_precision_predicted_is_that_of_the_analysis(example, name):
    trial = example(name).set("simulation", sensor_errors=False).set("methods", saving=None)
    predicted, result = trial.plan().precision, trial.simulate()[0].analyse(uncertainty=True)
    if name == "tanker-speed":
        assert predicted.u95 == approx(result.targets[2].speed_u95_kn, rel=0.1)
    else:
        assert predicted.u95 == approx(
            max(each.method_2.net_saving_u95_kw for each in result.comparisons), rel=0.1
        )
    assert (
        predicted.floor_u95 < min(each.u95 for each in predicted.improvements[:2]) <= predicted.u95
    )


def noisy(trial):
    trial.set("uncertainty.random", sog_kn=0.25, power_percent=2)
    return trial.set(
        "uncertainty.bias", power_percent=0.3, wave_height_percent=2, wave_resistance_percent=5
    )


def test_the_shortest_programme_for_a_precision(example):
    least = noisy(example("tanker-speed")).plan()
    goal = round(0.85 * least.precision.u95, 3)
    plan = noisy(example("tanker-speed")).set("plan", precision_kn=goal).plan()
    assert (plan.precision.reached, len(plan.runs) > 8) == (True, True)
    shorter = (
        noisy(example("tanker-speed"))
        .set("plan", precision_kn=goal, time_available_h=plan.total_time_h - 0.3)
        .plan()
    )
    assert (shorter.precision.reached, len(shorter.runs)) == (False, len(plan.runs) - 2)
    assert len(noisy(example("tanker-speed")).set("plan", precision_kn=0.5).plan().runs) == 8


def test_a_goal_that_bias_forbids_and_hours_that_are_too_few(example):
    plan = example("tanker-speed").set("plan", precision_kn=0.05).plan()
    assert has(plan, "precision_out_of_reach")
    plan = example("tanker-speed").set("plan", time_available_h=3).plan()
    assert has(plan, "too_little_time", available_h=3)


def test_series_are_repeated_where_the_saving_is_least_sure(example):
    trial = example("coaster-wings").set(
        "uncertainty.bias", wind_speed_percent=1, wind_angle_deg=0.5
    )
    least = trial.set("methods", saving=None).plan()
    plan = trial.set("plan", precision_kw=0.88 * least.precision.u95).plan()
    assert plan.precision.reached
    assert len(least.runs) < len(plan.runs) < 2 * len(least.runs)


def test_an_angle_that_would_be_lost_in_noise_is_flagged(example):
    plan = (
        example("coaster-wings")
        .set("methods", saving=None)
        .set("plan", true_wind_angles_deg=[90, 178])
        .plan()
    )
    assert [
        round(each.true_wind_angle_deg) for each in plan.precision.results if each.lost_in_noise
    ] == [178]


def test_under_way_the_rest_is_planned_and_a_spoiled_double_run_repeated(tanker):
    plan = tanker.keep(1, 2, 3, 4).cells(1, rudder_deg=9).plan()
    assert [(run.run, run.setting, run.heading_deg) for run in plan.runs[::2]] == [
        ("5", "65", 30),
        ("7", "75", 30),
        ("9", "100", 30),
    ]
    assert re.findall(r"\d+", plan.runs[0].purpose) == ["1", "2"]
    assert plan.runs[0].start > datetime(2026, 5, 12, 8, 35, tzinfo=UTC)
    assert plan.outlook.wind_from_deg == approx(8.4, abs=0.1)


@pytest.mark.parametrize("done", [1, 3, 7])
def test_half_a_double_run_is_finished_first(tanker, done):
    runs = tanker.keep(*range(1, done + 1)).plan().runs
    assert (len(runs), runs[0].heading_deg) == (8 - done, 210)


def test_under_way_headings_follow_the_wind_as_measured(ferry):
    runs = ferry.keep(1, 2, 3, 4).set("plan", wind_from_deg=330).plan().runs
    assert (len(runs), runs[0].heading_deg, runs[0].true_wind_angle_deg) == (
        10,
        approx(303, abs=0.1),
        approx(55),
    )


def test_a_finished_trial_gives_a_new_programme_but_for_what_was_spoiled(tanker):
    assert (tanker.plan().runs_done, len(tanker.plan().runs)) == ((), 8)
    assert [run.run for run in tanker.cells(8, rudder_deg=9).plan().runs] == ["9", "10"]

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.model.findings import Findings
from seatrial.physics.propeller import wageningen_b
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.setup import set_up
from tests.support import KNOT, check, expected, finding, has, values

CASES = ["ferry-rotor", "coaster-wings"]


def gross(result):
    return values([each.method_2 for each in result.comparisons], "gross_saving_kw")


def model_of(trial):
    return set_up(seatrial.load(trial.path), Findings()).solver.model


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("propeller", [None, {}, {"controllable_pitch": True}])
def test_each_saving_is_within_5_percent_of_the_truth(example, name, propeller):
    trial = example(name) if propeller is None else example(name).set("", propeller=propeller)
    result, truth = (
        trial.analyse(),
        values(expected(name)["truth"]["comparisons"], "gross_saving_kw"),
    )
    assert gross(result) == approx(truth, abs=0.05 * truth.max())
    assert has(result, "ship_model_by_xi") == (propeller is not None)
    assert result.model.propeller_id == ("b-series" if propeller is None else "load-variation")


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("wind", [7, 13])
def test_3_ms_off_the_nominal_wind(example, name, wind):
    trial = example(name).set(
        "simulation", wind_ms=wind, thrust_percent=70, extra_resistance_percent=2
    )
    sailed, truth = trial.set("simulation", tide_kn=0.3, sensor_errors=False).simulate()
    true = values(truth["comparisons"], "gross_saving_kw")
    assert gross(sailed.analyse()) == approx(true, abs=0.03 * true.max())


@pytest.mark.parametrize("name", CASES)
def test_the_model_reproduces_the_baseline_and_undoes_itself(example, name):
    trial = example(name)
    drive, rows = model_of(trial).drive, trial.rows("design.csv")
    speed = values(rows, "speed_kn") * KNOT
    assert drive.power(speed, 1.0) / 1e3 == approx(values(rows, "power_kw"))
    assert drive.rpm(speed, 1.0) * 60 == approx(values(rows, "rpm"))
    assert drive.load(speed, drive.power(speed, 0.6)) == approx(0.6)


def test_the_propellers_load_variation_is_that_of_the_simulated_tank_test(ferry):
    drive = model_of(ferry).drive
    loads = np.array([0.9, 1.1])
    efficiency = loads * drive.power(16 * KNOT, 1.0) / drive.power(16 * KNOT, loads)
    assert np.diff(efficiency)[0] / 0.2 == approx(-0.16, abs=0.015)


def test_open_water_curves_give_what_the_b_series_gives(example):
    advance = np.linspace(0.1, 1.0, 10)
    rows = [
        {"J": j, "KT": kt, "10KQ": 10 * kq}
        for j, kt, kq in zip(advance, *wageningen_b(advance, 1.0, 0.65, 4), strict=True)
    ]
    trial = (
        example("ferry-rotor")
        .write(rows, "pow.csv")
        .set("propeller", open_water="pow.csv", blades=None)
    )
    assert gross(trial.analyse()) == approx(gross(example("ferry-rotor").analyse()), rel=1e-6)


def test_a_propeller_that_is_not_the_ships_falls_back_with_a_word(ferry):
    result = ferry.set("propeller", diameter_m=3.0).analyse()
    assert result.model.propeller_id == "load-variation"
    assert "design.csv" in finding(result, "ship_model_by_xi").message


def test_the_control_keeps_its_limits_and_idles_where_running_does_not_pay(ferry):
    ferry.set("wind_propulsion", max_rudder_deg=4, max_heel_deg=2, max_apparent_wind_ms=30)
    model = model_of(ferry.set("conditions.design", gm_m=1.0))
    flow = Flow(np.arange(0.0, 26)[:, None], np.radians(np.arange(0, 360, 5)), 8.0)
    sailing = model.saving(8.0, flow, 1.0, Tuning(), along_track=True)
    assert (
        3.9 < np.degrees(np.abs(sailing.rudder)).max() <= 4
        or 1.95 < np.degrees(sailing.heel).max() <= 2
    )
    assert np.degrees(np.abs(sailing.rudder)).max() <= 4
    assert np.degrees(np.abs(sailing.heel)).max() <= 2
    assert sailing.forces.rpm.max() * 60 == approx(180)
    assert not sailing.running[sailing.forces.apparent_wind > 30].any()
    idle = model.sail(8.0, model.drive.calm_resistance(8.0) + model.windage(flow), flow, state=0.0)
    assert np.all(sailing.net_saving >= idle.net_saving - 1e-6)


def test_wings_are_stowed_in_a_head_wind(example):
    sailing = model_of(example("coaster-wings")).saving(
        5.0, Flow(10.0, np.radians([0, 90]), 5.0), 1.0, Tuning()
    )
    assert (list(sailing.running), sailing.net_saving[0]) == ([False, True], 0)


def test_negative_propeller_thrust_is_held_at_zero_with_a_word(ferry):
    result = ferry.set("wind_propulsion", curve_speeds_kn=[11], curve_winds_ms=[25]).analyse()
    assert has(result, "curve_at_zero_thrust", speed_kn=11)
    assert max(result.saving_curves[-1].gross_saving_kw) < 3000


def test_the_fit_is_sane_away_from_a_single_tested_angle(ferry):
    result = ferry.keep(1, 2, 3, 4).analyse()
    curve = result.thrust_curve
    ratio = np.array(curve.fitted, dtype=float) / np.array(curve.polar, dtype=float)
    assert ratio == approx(0.70, abs=0.01)
    tested = np.array(curve.apparent_wind_angle_deg)[list(curve.tested)]
    assert (tested.min(), tested.max()) == approx((37, 67), abs=2)


def test_a_makers_polar_of_each_form(example):
    usual = gross(example("coaster-wings").analyse())
    point = example("coaster-wings").write([{"cl": 2.75, "cd": 0.65, "cp": 0.1}], "polar.csv")
    angle = np.radians(np.arange(0, 181, 2))
    lift, drag = 5.5, 1.3
    rows = [
        {
            "apparent_wind_deg": round(np.degrees(a)),
            "ct": lift * np.sin(a) - drag * np.cos(a),
            "cy": lift * np.cos(a) + drag * np.sin(a),
            "cp": 0.2,
        }
        for a in angle
    ]
    for trial in (point, example("coaster-wings").write(rows, "polar.csv")):
        assert gross(
            trial.set("wind_propulsion", polar={"table": "polar.csv"}).analyse()
        ) == approx(usual, rel=2e-3)


def test_rigid_wings_beside_a_rotor_are_recovered(ferry):
    wings = {"type": "wing", "chord_m": 10, "count": 2, "x_m": 30, "stowed_when_idle": True}
    ferry.set("wind_propulsion", units=[{}, wings]).set(
        "simulation", sensor_errors=False, thrust_percent=60
    )
    sailed, truth = ferry.simulate()
    assert gross(sailed.analyse()) == approx(
        values(truth["comparisons"], "gross_saving_kw"), rel=0.01
    )


def test_what_method_2_lacks_costs_only_method_2(ferry):
    result = ferry.set("wind_propulsion", max_rpm=None).analyse()
    assert result.comparisons[0].method_2 is None
    assert has(result, "method_2_left_out", problem="missing_key", key="max_rpm")


def test_guarantees(ferry):
    promised = [
        {"true_wind_angle_deg": 90, "net_saving_kw": 1000},
        {"true_wind_angle_deg": 170, "gross_saving_kw": 900},
    ]
    first, second = ferry.set("wind_propulsion", guarantees=promised).analyse().guarantees
    assert (first.met, first.tested, second.met, second.tested) == (True, True, False, False)
    assert first.measured_kw == approx(1062.7, rel=0.05)


def test_up_and_downwind_runs_show_the_anemometers_error(ferry):
    rows = ferry.rows()
    extra = [
        rows[0]
        | {
            "run": name,
            "start": start,
            "heading_deg": heading,
            "sog_kn": 16,
            "apparent_wind_ms": 1.2 * felt,
            "apparent_wind_deg": angle + 4,
        }
        for name, start, heading, felt, angle in (
            ("up", "2026-05-12T11:00:00Z", 358, 16 * KNOT + 11, 0),
            ("down", "2026-05-12T11:30:00Z", 178, 11 - 16 * KNOT, 180),
        )
    ]
    result = ferry.write(rows + extra).analyse()
    assert (result.anemometer.speed_error_percent, result.anemometer.angle_error_deg) == approx(
        (20, 4)
    )
    assert check(result, "anemometer_speed").status == "broken"


def test_a_batch_gives_what_its_trials_give_one_by_one(ferry):
    trial = set_up(seatrial.load(ferry.path), Findings())
    random, readings = np.random.default_rng(1), trial.readings
    noisy = {
        name: getattr(readings, name) * random.normal(1, 0.004, (3, 12))
        for name in ("sog", "log_speed", "power", "apparent_wind")
    }
    noisy["propulsor_power"] = readings.propulsor_power.repeat(3, axis=0)
    together = trial.solver.solve(replace(readings, **noisy))
    for row in range(3):
        alone = trial.solver.solve(
            replace(readings, **{name: each[[row]] for name, each in noisy.items()})
        )
        assert together.method_2.net_saving[row] == approx(alone.method_2.net_saving[0])
        assert together.polar.mean[row] == approx(alone.polar.mean[0])


def test_in_a_calm_no_saving_is_given(ferry):
    result = ferry.columns(
        apparent_wind_ms=lambda row: row["sog_kn"] * KNOT + 0.1, apparent_wind_deg=0
    ).analyse()
    assert {each.method_1.gross_saving_kw for each in result.comparisons} == {None}
    assert has(result, "too_little_wind", runs=tuple(each.on_run for each in result.comparisons))

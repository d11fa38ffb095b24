"""The fit of the whole trial, against simulated truth and faults that the tests put in."""

import json
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.wind_propulsion.whole_trial import analysis, least_squares
from seatrial.wind_propulsion.whole_trial.least_squares import Columns, solve
from tests.benchmarks.wind_trials import one_trial
from tests.support import Example, check, codes, command, has, values

SHIPS = ("ferry-rotor", "coaster-wings")


def faultless(name, folder, **plan):
    """A simulated day with exact instruments, a tide, a fouled hull and a weak propulsor."""
    trial = Example(name, folder / "ship").set("plan", **plan)
    trial.set("simulation", sensor_errors=False, thrust_percent=70, extra_resistance_percent=3)
    trial.set("simulation", tide_kn=0.3, current_kn=0.5, current_to_deg=90)
    return trial


def error_of(result, truth):
    """The worst error of the net saving, over the largest saving."""
    true = values(truth["comparisons"], "net_saving_kw")
    nominal = next(c for c in result.whole_trial.saving_curves if c.true_wind_ms == 10)
    angles = values(truth["comparisons"], "true_wind_angle_deg")
    read = np.interp(
        np.minimum(angles, 360 - angles), nominal.true_wind_angle_deg, nominal.net_saving_kw
    )
    return np.abs(read - true).max() / true.max()


def found(result, key):
    return next(each for each in result.whole_trial.found if each.key == key)


@pytest.fixture
def ferry(tmp_path):
    return faultless("ferry-rotor", tmp_path).simulate()


def test_least_squares_gives_the_weighted_mean_of_a_prior_and_two_readings():
    # One unknown with a prior of 2, read as 1.0 and 1.6 with random errors of 1 and 0.5.
    design, data = np.array([[2.0, 1, 0], [2, 0, 0.5]]), np.array([1.0, 1.6])
    columns = Columns(np.arange(3), np.arange(3) > 0, np.zeros(3, dtype=bool))
    posterior = solve(design, data, columns, 0, None)
    weight, row = 1 / 4 + 1 + 4, np.array([2.0, 0, 0])
    assert row @ posterior.unknowns == approx((1.0 + 4 * 1.6) / weight)
    assert np.linalg.norm(posterior.errors(row)) == approx(weight**-0.5)


@pytest.mark.parametrize(("guessed", "expected"), [(True, 0.7), (False, 1.0)])
def test_many_readings_narrow_an_error_that_was_guessed_but_not_one_that_was_given(
    guessed, expected
):
    design, data = np.hstack([np.full((200, 1), 9.0), np.eye(200)]), 0.7 * (-1) ** np.arange(200)
    of_readings = np.arange(201) > 0
    columns = Columns(of_readings.astype(int), of_readings, of_readings & guessed)
    error = np.linalg.norm(solve(design, data, columns, 0, None).errors(9.0 * ~of_readings))
    assert error == approx(expected / np.sqrt(200), rel=0.02)


def test_the_band_does_not_grow_with_a_polar_that_promises_too_much(tmp_path):
    sailed = faultless("coaster-wings", tmp_path).simulate()[0]

    def of_shape(factor):
        result = sailed.set("wind_propulsion", chord_m=3 * factor).analyse()
        (line,) = (each for each in result.whole_trial.budget.lines if each.key == "polar_shape")
        return line.standard_uncertainty

    assert of_shape(1.6) == approx(of_shape(0.7), rel=0.03)


@pytest.mark.parametrize("name", SHIPS)
@pytest.mark.parametrize("source", ["log", "gps"])
@pytest.mark.parametrize("layout", ["reciprocal", "circuit"])
def test_exact_readings_give_the_truth(tmp_path, name, source, layout):
    trial = faultless(name, tmp_path, layout=layout).set("wind_propulsion", speed_source=source)
    sailed, truth = trial.simulate()
    result = sailed.analyse()
    assert error_of(result, truth) < 0.01
    assert found(result, "hull").value == approx(3, abs=0.2)
    assert not result.whole_trial.misfits
    assert values(result.whole_trial.runs, "stw_kn") == approx(
        values(truth["runs"], "stw_kn"), abs=0.02
    )


def test_it_finds_a_steady_current(tmp_path):
    result = faultless("ferry-rotor", tmp_path).set("simulation", tide_kn=0).simulate()[0].analyse()
    assert found(result, "current_east").value == approx(0.5, abs=0.02)
    assert found(result, "current_north").value == approx(0, abs=0.02)


@pytest.mark.parametrize(
    ("change", "key", "error"),
    [
        ({"apparent_wind_ms": lambda r: 1.15 * r["apparent_wind_ms"]}, "anemometer_gain", 14),
        (
            {"apparent_wind_deg": lambda r: (r["apparent_wind_deg"] + 10) % 360},
            "anemometer_offset",
            10,
        ),
        ({"stw_kn": lambda r: r["stw_kn"] + 1.2}, "log_error", 1.2),
    ],
)
def test_a_faulty_instrument_is_found_and_allowed_for(ferry, change, key, error):
    sailed, truth = ferry
    result = sailed.columns(**change).analyse()
    assert abs(found(result, key).value - error) < min(found(result, key).u95, 0.3 * error)
    assert has(result, "instrument_far_off", key=key)
    assert error_of(result, truth) < 0.07


@pytest.mark.parametrize(
    ("column", "factor", "reading"),
    [("power_kw", 0.8, "power"), ("stw_kn", 1.1, "stw"), ("apparent_wind_ms", 0.5, "wind_speed")],
)
def test_a_wrong_reading_is_named_and_does_not_drag_the_rest(ferry, column, factor, reading):
    sailed, truth = ferry
    result = sailed.cells(3, **{column: factor * sailed.rows()[2][column]}).analyse()
    assert [(each.run, each.reading) for each in result.whole_trial.misfits] == [("3", reading)]
    assert has(result, "reading_does_not_fit", run="3")
    assert error_of(result, truth) < 0.015


def test_a_run_in_which_the_rotor_stood_still_is_named(ferry):
    sailed, truth = ferry
    off = sailed.rows()[0]
    same = ("sog_kn", "stw_kn", "power_kw", "apparent_wind_ms", "apparent_wind_deg")
    result = sailed.cells(3, **{name: off[name] for name in same}).analyse()
    assert has(result, "run_does_not_fit", run="3")
    assert error_of(result, truth) < 0.03


def test_scatter_beyond_the_stated_errors_widens_the_band(ferry):
    sailed, random = ferry[0], np.random.default_rng(1)
    before = sailed.analyse().headline.saving_u95_kw
    sailed.columns(power_kw=lambda r: r["power_kw"] * (1 + random.normal(0, 0.08)))
    result = sailed.analyse()
    assert has(result, "fit_widened")
    assert result.headline.saving_u95_kw > 1.2 * before


def test_two_runs_fall_back_on_the_priors_and_say_so(ferry):
    sailed, truth = ferry
    whole, result = sailed.analyse(), sailed.keep(1, 3).analyse()
    gain = found(result, "anemometer_gain")
    assert gain.from_prior and gain.u95 == approx(1.96 * 3, rel=0.1)
    assert has(result, "fit_rests_on_priors") and not has(whole, "fit_rests_on_priors")
    assert result.headline.saving_kw == approx(truth["comparisons"][0]["net_saving_kw"], rel=0.03)
    assert result.headline.saving_u95_kw > 1.3 * whole.headline.saving_u95_kw


def test_the_band_widens_away_from_what_was_tested(ferry):
    curves = ferry[0].keep(1, 2, 3, 4).analyse().whole_trial.saving_curves
    share = {c.true_wind_ms: np.divide(c.gross_saving_u95_kw, c.gross_saving_kw) for c in curves}
    assert share[10][150 // 5] > 1.5 * share[10][90 // 5]
    assert share[6][90 // 5] > share[10][90 // 5]


@pytest.mark.parametrize(
    "propeller", [{"controllable_pitch": True}, {"diameter_m": None, "pitch_ratio": None}]
)
def test_it_needs_no_propeller_curves(tmp_path, propeller):
    sailed, truth = faultless("ferry-rotor", tmp_path).set("propeller", **propeller).simulate()
    result = sailed.analyse()
    assert result.whole_trial.model.propeller_id == "load-variation"
    assert error_of(result, truth) < 0.015


def test_it_needs_neither_heading_nor_ground_speed_nor_times(tmp_path):
    trial = faultless("ferry-rotor", tmp_path).set("simulation", tide_kn=0, current_kn=0)
    sailed, truth = trial.simulate()
    result = sailed.keep(1, 3).columns(heading_deg=None, sog_kn=None, start=None).analyse()
    assert result.by_whole_trial and result.whole_trial.runs[0].current_kn is None
    assert result.headline.saving_kw == approx(truth["comparisons"][0]["net_saving_kw"], rel=0.03)


def test_as_built_ships_with_unknown_shapes_are_mostly_within_the_band():
    rows = [one_trial(name, True, seed)[0] for name in SHIPS for seed in range(6)]
    error, u95, of_comparisons = np.hstack(rows)
    assert np.mean(np.abs(error) <= u95) > 0.85
    assert np.mean(error**2) < np.mean(of_comparisons**2)


def test_without_the_key_the_fit_is_only_shown(ferry):
    sailed = ferry[0].cells(3, stw_kn=18)
    chosen, result = sailed.analyse(), sailed.set("methods", saving=None).analyse()
    assert result.whole_trial == chosen.whole_trial and result.comparisons == chosen.comparisons
    assert (chosen.headline.method, result.headline.method) == ("whole-trial", "method-2")
    assert result.headline.saving_kw == result.comparisons[1].method_2.net_saving_kw
    assert "reading_does_not_fit" not in codes(result)
    assert has(result, "of_fit_not_chosen", finding="reading_does_not_fit")


def test_the_headline_is_the_guaranteed_point_by_the_chosen_way(ferry, monkeypatch):
    # With the errors at their full sizes, which exact readings would narrow.
    monkeypatch.setattr(least_squares, "_NARROWEST", 1.0)
    sailed, truth = ferry
    true = truth["comparisons"][2]
    promised = {
        "true_wind_angle_deg": true["true_wind_angle_deg"],
        "net_saving_kw": 1.1 * true["net_saving_kw"],
    }
    sailed.set("wind_propulsion", guarantees=[promised | {"speed_kn": 12.5}, promised])
    result = sailed.columns(
        apparent_wind_deg=lambda r: (r["apparent_wind_deg"] + 1) % 360
    ).analyse()
    main, guarantee = result.headline, result.guarantees[1]
    assert (main.guarantee, main.saving_kw, guarantee.met) == (1, guarantee.measured_kw, False)
    assert main.saving_kw == approx(true["net_saving_kw"], rel=0.02)
    # About one standard error short.
    errors = guarantee.margin_kw / (main.saving_u95_kw / 1.96)
    assert -1.3 < errors < -0.8 and 9 < guarantee.probability_percent < 22
    assert guarantee.probability_percent == approx(100 * NormalDist().cdf(errors), abs=0.1)


def test_a_gross_saving_by_method_1_alone_has_its_interval(ferry):
    sailed = ferry[0].columns(propulsor_power_kw=None).set("wind_propulsion", max_rpm=None)
    result = sailed.set("uncertainty", draws=200).analyse(True)
    assert result.whole_trial is None and has(result, "fit_needs_method_2")
    best = max(
        (each.method_1 for each in result.comparisons), key=lambda each: each.gross_saving_kw
    )
    assert (result.headline.method, result.headline.basis) == ("method-1", "gross")
    assert result.headline.saving_u95_kw == best.gross_saving_u95_kw > 0


def test_too_many_runs_fall_back_on_the_comparisons(ferry, monkeypatch):
    monkeypatch.setattr(analysis, "MOST_RUNS", 10)
    result = ferry[0].analyse()
    assert has(result, "fit_has_too_many_runs") and result.headline.method == "method-2"


def without_headings(tmp_path):
    """A circuit by the log, in a calm sea with no current."""
    trial = faultless("ferry-rotor", tmp_path, layout="circuit").set("methods", waves="none")
    trial.set("simulation", tide_kn=0, current_kn=0).set("plan", wave_height_m=0)
    sailed, truth = trial.set("wind_propulsion", speed_source="log").simulate()
    return sailed.columns(heading_deg=None, sog_kn=None), truth


@pytest.mark.parametrize("offset", [-1, 1])
def test_turns_with_no_headings_are_no_misfits(tmp_path, offset):
    sailed, truth = without_headings(tmp_path)
    turned = sailed.columns(apparent_wind_deg=lambda r: (r["apparent_wind_deg"] + offset) % 360)
    result = turned.analyse()
    assert result.whole_trial.misfits == () and not has(result, "fit_widened")
    assert error_of(result, truth) < 0.03


def test_a_trial_by_the_log_alone_is_a_trial_for_the_routes_too(tmp_path):
    sailed, truth = without_headings(tmp_path)
    found = seatrial.savings(sailed.path)
    assert found.basis == "trial"
    assert found.routes[0].mean_net_saving_kw == approx(truth["imo_mean_net_saving_kw"], rel=0.05)


def test_the_headline_is_not_at_the_angle_of_a_wind_that_does_not_fit(ferry):
    sailed = ferry[0]
    best = sailed.analyse().headline.on_run
    wind = sailed.rows()[int(best) - 1]["apparent_wind_ms"]
    result = sailed.cells(int(best), apparent_wind_ms=0.8 * wind).analyse()
    assert has(result, "reading_does_not_fit", run=best)
    assert result.headline.on_run != best and result.headline.larger_in_doubt


@pytest.mark.parametrize(("speed", "met"), [(16, True), (12.5, None)])
def test_a_routes_guarantee_far_outside_the_trial_has_no_verdict(ferry, speed, met):
    route = {"name": "Far", "wind": "imo", "speed_kn": speed}
    sailed = ferry[0].set("uncertainty", draws=300)
    sailed.set("", routes=[route | {"guaranteed_net_saving_kw": 50}, route | {"name": "Free"}])
    found = seatrial.savings(sailed.path)
    assert found.routes[0].guarantee_met is met
    assert (found.routes[0].guarantee_probability_percent is None) == (met is None)
    assert has(found, "route_guarantee_outside_trial", route="Far") == (met is None)
    assert has(found, "route_outside_trial", route="Free") == (met is None)


def test_routes_follow_the_chosen_way(ferry):
    sailed, truth = ferry
    sailed.cells(3, power_kw=0.7 * sailed.rows()[2]["power_kw"]).set("uncertainty", draws=300)
    chosen = seatrial.savings(sailed.path)
    other = seatrial.savings(sailed.set("methods", saving="comparisons").path).routes[0]
    true, route = truth["imo_mean_net_saving_kw"], chosen.routes[0]
    assert has(chosen, "routes_by_whole_trial")
    assert route.mean_net_saving_kw == approx(true, rel=0.03)
    assert other.mean_net_saving_kw > 1.1 * true
    assert 0.1 < route.mean_net_saving_u95_kw / true < 0.35


def test_the_planner_expects_the_interval_that_the_fit_gives(tmp_path, monkeypatch):
    # A plan expects the errors at their full sizes, and exact readings would narrow them.
    monkeypatch.setattr(least_squares, "_NARROWEST", 1.0)
    trial = Example("ferry-rotor", tmp_path / "ship").set("simulation", sensor_errors=False)
    planned, result = trial.plan().precision, trial.simulate()[0].analyse()
    assert planned.u95 == approx(
        values(result.whole_trial.savings, "net_saving_u95_kw").max(), rel=0.05
    )
    assert planned.floor_u95 < 0.9 * planned.u95
    assert planned.u95 < 0.7 * trial.set("methods", saving=None).plan().precision.u95


def test_the_planner_repeats_the_runs_that_calibrate_the_anemometer(tmp_path):
    trial = Example("coaster-wings", tmp_path / "ship")
    trial.set("plan", true_wind_angles_deg=[90], both_tacks=False, time_available_h=8)
    runs = trial.plan().runs
    assert sum(bool(run.purpose) for run in runs) > 2


def test_a_report_with_a_misfit_and_a_guarantee_verifies(ferry):
    sailed = ferry[0].cells(3, stw_kn=18).set("uncertainty", draws=200)
    sailed.set("wind_propulsion", guarantees=[{"true_wind_angle_deg": 270, "gross_saving_kw": 900}])
    assert command("analyse", sailed.path).exit_code == 0
    assert command("verify", sailed.path / "out" / "report.pdf").exit_code == 0
    written = json.loads((sailed.path / "out" / "results.json").read_text("utf-8"))
    assert len(written["whole_trial"]["saving_curves"][0]["net_saving_u95_kw"]) == 37


@pytest.mark.parametrize(("rpm", "status"), [(0.95, "met"), (1.05, "broken")])
def test_a_third_run_at_reduced_power_needs_no_setting_column(ferry, rpm, status):
    rows = ferry[0].rows()[:3:2]
    third = rows[1] | {"run": 4, "start": "2026-05-12T07:30:00Z", "rpm": rpm * rows[1]["rpm"]}
    third |= {key: third[key] * rpm for key in ("sog_kn", "stw_kn")}
    third["power_kw"] *= rpm**3
    result = ferry[0].write([*rows, third]).columns(setting=None).analyse()
    assert check(result, "engine_setting").status == status
    assert has(result, "reduced_power_run") == (status == "met")


@pytest.mark.parametrize("method", ["stawave-1", "stawave-2"])
def test_it_allows_for_waves_shallow_water_and_displacement(tmp_path, method):
    trial = faultless("ferry-rotor", tmp_path).set("loading", displacement_m3=12500)
    trial.set("methods", waves=method, shallow_water="raven", displacement="admiralty")
    trial.set(
        "environment", wave_height_m=1.5, wave_period_s=6, wave_from_deg=290, water_depth_m=30
    )
    sailed, truth = trial.simulate()
    result = sailed.analyse()
    assert max(values(result.runs, "wave_resistance_n")) > 10_000
    assert error_of(result, truth) < 0.01 and found(result, "hull").value == approx(3, abs=0.3)
    assert trial.plan().precision.u95 > 0


@pytest.mark.parametrize("run", [2, 5, 8])
def test_with_controllable_pitch_a_wrong_power_is_neither_fitted_nor_the_headline(tmp_path, run):
    trial = faultless("coaster-wings", tmp_path).set("propeller", controllable_pitch=True)
    sailed, truth = trial.set("simulation", sensor_errors=True).simulate()
    before = sailed.analyse().headline.saving_kw
    assert sailed.rows()[run - 1]["propulsor"] == "on"
    result = sailed.cells(run, power_kw=0.85 * sailed.rows()[run - 1]["power_kw"]).analyse()
    assert {each.run for each in result.whole_trial.misfits} == {str(run)}
    assert result.headline.saving_kw == approx(before, rel=0.05) and error_of(result, truth) < 0.15
    assert sailed.set("methods", saving=None).analyse().headline.on_run != str(run)


def test_a_stuck_log_is_critical_and_left_out_of_the_fit(ferry):
    sailed, truth = ferry
    result = sailed.columns(stw_kn=16.0).analyse()
    assert codes(result, "critical") == ["log_is_stuck"]
    assert error_of(result, truth) < 0.03


def test_a_veering_wind_is_not_taken_for_the_anemometers_error(ferry):
    """The ship turns with the wind, so that only the headings change."""
    sailed, truth = ferry
    result = sailed.columns(
        heading_deg=lambda row: (row["heading_deg"] + 4 * row["run"]) % 360
    ).analyse()
    assert abs(found(result, "anemometer_gain").value) < 2
    assert error_of(result, truth) < 0.04

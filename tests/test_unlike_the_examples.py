"""Simulated ships and slips unlike the examples, each with the right value or finding."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import seatrial
from seatrial.physics import water
from seatrial.report.pages import render
from tests.support import Example, check, codes, has, mentioning, values
from tests.unlike_ships import TRIALS, boat, broken, example, humped, planing, quick


@pytest.mark.parametrize("power_at", [planing, humped])
def test_an_estimated_baseline_takes_its_shape_from_the_runs(power_at):
    result = seatrial.analyse(boat(power_at))
    errors = np.abs(values(result.targets, "speed_kn") - [33.4, 25.0])
    assert np.all(errors < [0.03, 0.2])
    assert np.all(errors < values(result.targets, "speed_u95_kn"))
    assert [each.guarantee_met for each in result.targets] == [True, True]
    assert (broken(result), codes(result, "critical")) == (set(), [])
    assert codes(result).count("programme_not_applicable") == 1


def test_a_curve_that_misses_the_points_is_critical_and_gives_no_verdict():
    result = seatrial.analyse(boat(planing, conditions={"trial": {"baseline_exponent": 3.2}}))
    assert has(result, "result_contradicts_runs", check="curve_residual")
    assert result.findings[0].level == "critical"
    assert {
        (t.guarantee_met, t.margin_kn, t.guarantee_probability_percent) for t in result.targets
    } == {(None, None, None)}
    assert 'class="critical"' in render("speed.html", result).partition('id="contents"')[0]


def test_a_target_that_is_slower_than_the_run_beside_it_gets_no_verdict():
    """The curve is within 4 % of every point in power, which is much in speed for a flat curve."""
    result = quick(boat(planing, conditions={"trial": {"baseline_exponent": 1.59}}))
    assert check(result, "curve_residual").status == "met"
    assert has(result, "result_contradicts_runs", check="target_off_runs")
    assert result.targets[0].guarantee_met is None


def test_a_constant_rpm_is_kept_with_its_pitch_or_else_is_critical():
    held = {"rpm": 100.0, "pitch_percent": [70, 70, 80, 80, 80, 80, 95, 95]}
    result = quick(example("tanker-speed", {"propeller": {"controllable_pitch": True}}, **held))
    every = [*result.targets, *result.settings]
    assert {each.rpm for each in every} | {
        rpm for curve in result.curves.values() for rpm in curve.rpm
    } == {100}
    assert [run.pitch_percent for run in result.runs] == held["pitch_percent"]
    assert has(
        quick(example("tanker-speed", **held)),
        "result_contradicts_runs",
        check="target_rpm_off_runs",
    )


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Pitch [%]", "pitch_percent"),
        ("Propeller pitch (deg)", "pitch_deg"),
        ("P/D", "pitch_ratio"),
    ],
)
def test_a_pitch_is_read_under_its_usual_headings(heading, key):
    assert getattr(quick(example("tanker-speed", **{heading: 1.1})).runs[0], key) == 1.1


def test_a_guarantee_far_outside_the_trial_gets_no_verdict():
    far = {"true_wind_angle_deg": 90, "net_saving_kw": 100}
    guarantees = [far, far | {"true_wind_ms": 20}, far | {"speed_kn": 11}]
    result = quick(example("ferry-rotor", {"wind_propulsion": {"guarantees": guarantees}}))
    assert [(each.met, each.outside_trial) for each in result.guarantees] == [
        (True, False),
        (None, True),
        (None, True),
    ]
    result = quick(example("tanker-speed", {"targets": {"contract": {"power_kw": 3600}}}))
    assert has(result, "target_outside_trial", target="contract")
    assert result.targets[2].guarantee_met is None


def test_a_shaft_generator_is_said_to_be_unused_until_a_target_deducts_it():
    engine = {"engine": {"shaft_generator_kw": 475, "gear_efficiency": 0.98}}
    assert has(
        quick(example("tanker-speed", engine)),
        "engine_input_unused",
        keys=mentioning("shaft_generator_kw", "gear_efficiency"),
    )
    target = {"targets": {"trial": {"engine_power_kw": 7000, "shaft_generator_kw": 475}}}
    result = quick(example("tanker-speed", engine | target))
    assert result.targets[0].power_kw == approx((7000 - 475 / 0.95) * 0.98)
    assert codes(result, "warning") == []


def test_off_and_on_by_the_log_on_one_heading_need_neither_heading_nor_gps():
    runs = (
        pd.read_csv(TRIALS / "ferry-rotor" / "runs.csv")
        .iloc[[0, 2]]
        .assign(sog_kn=lambda each: each.stw_kn)
    )
    trial = seatrial.load(TRIALS / "ferry-rotor")
    whole, bare = (
        quick(trial.replace(tables={"runs.csv": each}))
        for each in (runs, runs.drop(columns=["heading_deg", "sog_kn"]))
    )
    assert bare.comparisons[0].method_2.net_saving_kw == approx(
        whole.comparisons[0].method_2.net_saving_kw
    )
    assert (bare.runs[0].heading_deg, bare.runs[0].sog_kn, bare.comparisons[0].heading_deg) == (
        None,
        None,
        None,
    )
    assert "<svg" in render("wind-propulsion.html", bare)


def test_waves_by_their_angle_off_the_bow_give_the_same_and_the_wrong_column_is_warned_of():
    usual = quick(example("tanker-speed"))
    angle = [(run.wave_from_deg - run.heading_deg) % 360 for run in usual.runs]
    assert values(usual.runs, "wave_angle_deg") == approx(angle)
    assert quick(example("tanker-speed", wave_angle_deg=angle)).targets == usual.targets
    assert has(quick(example("tanker-speed", wave_from_deg=angle)), "waves_turn_with_ship")
    assert has(quick(example("tanker-speed", wave_angle_deg=30.0)), "waves_do_not_turn")


def design(change):
    table = pd.read_csv(TRIALS / "tanker-speed" / "design.csv")
    return {"design.csv": table.assign(power_kw=change(table.power_kw))}


@pytest.mark.parametrize(
    ("name", "spec", "tables", "warning"),
    [
        (
            "tanker-speed",
            {"conditions": {"design": {"baseline": "ballast.csv"}}},
            None,
            "same_baseline_twice",
        ),
        (
            "tanker-speed",
            {
                "conditions": {
                    "design": {"baseline": "ballast.csv"},
                    "ballast": {"baseline": "design.csv"},
                }
            },
            None,
            "condition_power",
        ),
        ("tanker-speed", None, design(lambda power: power / 0.7457), "condition_torque"),
        (
            "tanker-speed",
            {"targets": {"contract": {"sea_margin_percent": 1.15}}},
            None,
            "sea_margin_is_a_factor",
        ),
        ("tanker-speed", {"targets": {"eedi": {"power_kw": 5300}}}, None, "eedi_span"),
        ("tanker-speed", {"environment": {"wave_height_m": 0.05}}, None, "wind_sea_height"),
        ("tanker-speed", {"environment": {"wave_from_deg": 210}}, None, "wind_sea_direction"),
        (
            "tanker-speed",
            {"conditions": {"ballast": {"transverse_area_m2": 90}}},
            None,
            "value_unusual",
        ),
        ("ferry-rotor", {"environment": {"air_temperature_c": 46}}, None, "temperatures_disagree"),
    ],
)
def test_a_slip_is_revealed_by_other_inputs(name, spec, tables, warning):
    result = quick(
        seatrial.load(TRIALS / name).replace(
            {"methods": {"power": "direct"}} | (spec or {}), tables
        )
    )
    assert warning in {*codes(result, "warning"), *broken(result)}


def test_the_log_the_off_runs_and_one_rotors_power_are_compared_with_the_rest():
    assert "log_speed" in broken(
        quick(example("ferry-rotor", stw_kn=lambda runs: runs.stw_kn * 0.9))
    )
    assert "off_power_factor" in broken(
        quick(example("ferry-rotor", power_kw=lambda runs: runs.power_kw * 1.34))
    )
    one = example("ferry-rotor", {"wind_propulsion": {"count": 3}})
    assert "own_power" in broken(quick(one))


@pytest.mark.parametrize("deleted", [False, True])
def test_halves_of_different_double_runs_never_pair(deleted):
    trial = seatrial.load(TRIALS / "container-speed")
    runs = pd.read_csv(TRIALS / "container-speed" / "runs.csv")
    lost = runs.run.isin([10, 11])
    changed = (
        runs[~lost] if deleted else runs.assign(exclude=lost.map({True: "traffic", False: ""}))
    )
    result, without = (
        quick(trial.replace(tables={"runs.csv": each})) for each in (changed, runs[runs.run < 9])
    )
    assert {"9", "12"} <= {run.run for run in result.excluded_runs}
    assert result.targets == without.targets


@pytest.mark.parametrize(
    ("change", "code", "facts"),
    [
        ({"duration_s": 240}, "no_reciprocal_run", {"run": "x"}),
        ({"remarks": "aborted"}, "no_reciprocal_run", {"run": "x"}),
        ({}, "one_run_too_many", {"runs": ["x", "3"]}),
    ],
)
def test_of_two_runs_on_one_heading_the_spoiled_one_is_named_or_else_both(change, code, facts):
    runs = pd.read_csv(
        TRIALS / "tanker-speed" / "runs.csv", dtype={"run": str}, parse_dates=["start"]
    )
    extra = runs.iloc[[2]].assign(run="x", start=runs.start[2] - pd.Timedelta("15min"), **change)
    trial = seatrial.load(TRIALS / "tanker-speed").replace(
        tables={"runs.csv": pd.concat([runs[:2], extra, runs[2:]])}
    )
    with pytest.raises(seatrial.InputError) as caught:
        quick(trial)
    assert has(caught.value.problems, code, **facts)


def test_swell_with_no_wind_sea_is_no_go():
    forecast = pd.DataFrame(
        {
            "time": pd.date_range("2026-05-12", periods=30, freq="h", tz="UTC"),
            "wind_ms": 3.0,
            "swell_height_m": 4.0,
        }
    )
    calm = dict.fromkeys(("wave_height_m", "wave_period_s", "wave_from_deg"))
    trial = seatrial.load(TRIALS / "tanker-speed").replace(
        {"plan": {"forecast": "f.csv", "under_way": False}, "environment": calm},
        {"f.csv": forecast},
    )
    assert seatrial.plan(trial).outlook.go is False


@pytest.mark.wording
def test_page_one_says_what_the_saving_is_compared_with():
    result = quick(example("ferry-rotor", {"methods": {"idle_drag": "none"}}))
    assert "no propulsor fitted" not in render("wind-propulsion.html", result)


@pytest.mark.parametrize("method", ["raven", "lackenby"])
def test_method_2_finds_the_deep_water_hull_in_shallow_water(method, tmp_path):
    shallow = {
        "methods": {"shallow_water": method},
        "environment": {"water_depth_m": 22},
        "simulation": {"sensor_errors": False},
    }
    seatrial.simulate(example("ferry-rotor", shallow), tmp_path)
    result = quick(tmp_path)
    assert (
        result.runs[0].final_power_kw / result.runs[0].final_speed_kn ** 3
        < 0.97 * result.runs[0].corrected_power_kw / result.runs[0].stw_kn ** 3
    )
    assert result.model.hull_factor == approx(1, abs=0.005)


def test_an_impossible_off_run_spoils_only_its_own_comparison_and_angle():
    whole = quick(example("ferry-rotor"))
    result = quick(
        example(
            "ferry-rotor", power_kw=lambda runs: runs.power_kw.where(runs.run != 1, 150), rpm=None
        ).replace({"methods": {"wind": "none", "idle_drag": "none"}})
    )
    lost = [each.on_run for each in result.comparisons if each.method_2.thrust_n is None]
    assert lost == [each.on_run for each in whole.comparisons if "1" in each.off_runs]
    assert not result.thrust_curve.tested[0]


def test_fuel_is_flagged_for_the_eedi_and_widens_nothing_beside_a_torque():
    fuel = {"fuel_flow_kg_h": lambda runs: runs.power_kw * 0.17}
    by_fuel = quick(example("tanker-speed", {"engine": {"sfoc_g_kwh": 170}}, **fuel, power_kw=None))
    assert has(by_fuel, "eedi_power_from_fuel")
    torque = {
        "torque_knm": lambda runs: runs.power_kw / (2 * np.pi * runs.rpm / 60),
        "power_kw": None,
    }
    beside, alone = (
        seatrial.analyse(example("tanker-speed", **more, **torque)) for more in (fuel, {})
    )
    assert beside.targets == alone.targets


def test_after_a_fallback_the_programme_and_the_alternatives_are_those_of_mean_of_means():
    runs = pd.read_csv(TRIALS / "tanker-speed" / "runs.csv")[:4]
    result = seatrial.analyse(
        seatrial.load(TRIALS / "tanker-speed").replace(tables={"runs.csv": runs})
    )
    assert [
        each.option_id
        for each in result.alternatives
        if each.choice_id == "methods.current" and each.used
    ] == ["mean-of-means"]
    assert check(result, "missing_double_runs").value == 2


def test_iso_2025_holds_the_roughness_allowance_at_zero():
    def in_cold_water(standard):
        changes = {
            "trial": {"standard": standard},
            "ship": {"hull_roughness_um": 30},
            "environment": {"water_temperature_c": 4},
        }
        return quick(example("tanker-speed", changes)).runs[0]

    floored, without = in_cold_water("iso-15016-2025"), in_cold_water("iso-15016-2015")
    assert water.roughness_allowance(1e9, 174, 30e-6) < 0
    assert floored.water_resistance_n == approx(without.water_resistance_n, rel=0.02)
    assert in_cold_water("ittc-2021").water_resistance_n != approx(
        floored.water_resistance_n, rel=0.2
    )


def test_no_order_exceeds_the_ratings_and_a_constant_rpm_is_ordered_as_such():
    def planned(**changes):
        return seatrial.plan(
            example(
                "tanker-speed",
                {"plan": {"under_way": False, "settings_percent": [65, 85, 110]}, **changes},
            )
        ).runs

    runs = planned(ship={"mcr_rpm": 100})
    assert max(run.rpm for run in runs) == approx(100)
    assert max(max(run.power_kw, run.expected_power_kw) for run in planned()) <= 8500
    assert {
        run.rpm for run in planned(propeller={"controllable_pitch": True, "constant_rpm": 102})
    } == {102}


@pytest.mark.parametrize("kind", ["tug", "fishing-vessel", "offshore-vessel", "fast-craft"])
def test_working_craft_get_short_runs_from_a_quarter_of_mcr(kind):
    day = {"start": "2026-05-12T06:00:00Z", "wind_from_deg": 10, "under_way": False}
    plan = seatrial.plan(boat(planing, ship={"type": kind}, plan=day))
    assert ({run.duration_s for run in plan.runs}, plan.runs[0].load_percent) == ({180}, approx(25))
    assert not broken(plan)


def test_speeds_in_another_unit_give_no_verdict():
    targets = [{"name": "contract", "power_kw": planing(32), "guaranteed_speed_kn": 32 / 1.852}]
    result = quick(boat(planing, targets=targets))
    assert has(result, "guarantee_far_off") and result.targets[0].guarantee_met is None


def test_a_constant_rpm_above_the_rated_one_is_refused():
    with pytest.raises(seatrial.InputError) as caught:
        boat(planing, propeller={"controllable_pitch": True, "constant_rpm": 1100})
    assert has(caught.value.problems, "constant_rpm_above_rated")


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_a_trial_at_constant_power_has_its_setting_checked_by_the_power(tmp_path, name):
    trial = Example(name, tmp_path / name)
    rows = trial.rows()
    held = {row.get("setting"): row["power_kw"] for row in rows}
    trial.columns(
        torque_knm=None,
        power_kw=lambda row: held[row.get("setting")],
        rpm=lambda row: row["rpm"] * (1 + 0.015 * (-1) ** int(row["run"])),
    )
    assert check(trial.analyse(), "engine_setting").status == "met"
    trial.cells(2, power_kw=1.05 * held[rows[1].get("setting")])
    assert check(trial.analyse(), "engine_setting").value == approx(100 * np.log(1.05))


def test_the_headline_says_when_it_passes_over_a_larger_saving(tmp_path):
    trial = Example("ferry-rotor", tmp_path / "ferry").set("methods", saving=None)
    best = trial.analyse().headline
    rpm = next(row["rpm"] for row in trial.rows() if row["run"] == int(best.on_run))
    other = trial.cells(int(best.on_run), rpm=1.03 * rpm).analyse().headline
    assert (best.larger_in_doubt, other.larger_in_doubt) == (False, True)
    assert other.saving_kw < best.saving_kw

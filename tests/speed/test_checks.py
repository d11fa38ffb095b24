import numpy as np
import pytest
from pytest import approx

from seatrial.model.limits import limit_key
from seatrial.model.rules import RULES
from tests.support import KNOT, check, command, has, mentioning


def broken(result):
    return {each.name for each in result.checks if each.status == "broken"}


@pytest.mark.parametrize(
    "name", ["tanker-speed", "container-speed", "bulker-speed", "ferry-rotor", "coaster-wings"]
)
def test_the_simulated_trials_break_nothing(example, name):
    trial = example(name)
    assert broken(trial.analyse()) == set()
    assert all(each.missing for each in trial.analyse().checks if each.status == "not checked")


@pytest.mark.parametrize(("measured", "limit"), [(False, 2.0125), (True, 3.0187)])
def test_wave_limit_check_values(tanker, measured, limit):
    found = check(
        tanker.set("ship", lpp_m=180).set("environment", waves_measured=measured).analyse(),
        "wave_height",
    )
    assert (found.limit, found.value) == approx((limit, np.hypot(1, 0.6)), abs=6e-5)


@pytest.mark.parametrize(
    ("run", "cells", "name", "runs"),
    [
        (3, {"wave_height_m": 2.1}, "wave_height", ("3",)),
        (3, {"apparent_wind_ms": 24}, "true_wind", ("3",)),
        (3, {"apparent_wind_ms": 23}, "wind_change", ("3", "4")),
        (3, {"duration_s": 400}, "run_duration", ("3",)),
        (3, {"duration_s": 900}, "equal_duration", ("3",)),
        (3, {"rudder_deg": -7}, "rudder", ("3",)),
        (3, {"water_depth_m": 15}, "water_depth", ("3",)),
        (3, {"rpm": 100}, "engine_setting", ("3", "4")),
        (3, {"torque_knm": 650}, "power_torque", ("3",)),
        (3, {"power_kw": 6800}, "propeller_line", ("3",)),
        (3, {"sog_trend_kn": 0.4}, "approach", ("3",)),
        (3, {"wave_from_deg": 100}, "wave_heading", ("3",)),
    ],
)
def test_a_fault_in_one_run_is_found_in_that_run(tanker, run, cells, name, runs):
    assert check(tanker.cells(run, **cells).analyse(), name).runs == runs


def test_a_broken_limit_is_printed_and_strict_exits_1(tanker):
    assert command("analyse", tanker.path, "--no-report", "--strict").exit_code == 0
    tanker.cells(3, rudder_deg=8)
    assert command("analyse", tanker.path, "--no-report").exit_code == 0
    outcome = command("analyse", tanker.path, "--no-report", "--strict")
    assert outcome.exit_code == 1
    assert check(tanker.analyse(), "rudder").sentence in outcome.stdout


@pytest.mark.wording
def test_the_advice_names_the_runs_to_sail(tanker):
    assert check(tanker.cells(3, rudder_deg=9).analyse(), "rudder").sentence == (
        "Mean rudder angle: 9.0° in run 3 (limit: at most 5°). Reduce the autopilot's gain, and "
        "repeat the double run at 75 % (runs 3 and 4)."
    )
    short = tanker.keep(1, 2, 3, 4, 7, 8).analyse()
    assert check(short, "missing_double_runs").sentence == (
        "One more double run is required at 73 % MCR."
    )


@pytest.mark.wording
def test_several_missing_double_runs_are_named_by_their_share_of_the_limited_mcr(tanker):
    short = tanker.keep(1, 2, 3, 4, 7, 8).set("methods", current="mean-of-means")
    text = check(short.set("ship", limited_mcr_kw=8400).analyse(), "missing_double_runs").sentence
    assert text.startswith("3 more double runs are required: 1 at ")
    assert text.count(" % of the limited MCR") == 3


def test_an_override_is_used_and_shown(tanker):
    result = (
        tanker.cells(3, wave_height_m=2.1)
        .set("limits", wave_height_m=2.5, stawave2_length_beam=[6, 9])
        .analyse()
    )
    waves = check(result, "wave_height")
    assert (waves.status, waves.limit, waves.overridden_by) == ("met", 2.5, "wave_height_m")
    assert "1.98 m" in waves.usual_limit_text
    assert check(result, "stawave2_length_beam").status == "broken"
    assert has(result, "limit_overridden", key="wave_height_m", limit=mentioning("2.5 m"))


def test_every_rule_has_a_key_that_trial_toml_takes(tanker):
    both = {name for name, rule in RULES.items() if rule.low is not None and rule.high is not None}
    tanker.set("limits", **{limit_key(name): [1, 50] if name in both else 99 for name in RULES})
    assert all(each.overridden_by for each in tanker.analyse().checks if each.name in RULES)


@pytest.mark.wording
def test_knots_taken_for_metres_a_second_are_named(example):
    trial = example("container-speed").columns(
        apparent_wind_ms=lambda row: row["apparent_wind_ms"] / KNOT
    )
    assert "knots" in check(trial.analyse(), "wind_flip").advice


@pytest.mark.wording
def test_an_anemometer_that_reads_high_from_ahead(tanker):
    tanker.columns(
        apparent_wind_ms=lambda row: (
            row["apparent_wind_ms"] * (1.15 if row["heading_deg"] == 30 else 1)
        )
    )
    assert "disturbed" in check(tanker.analyse(), "wind_flip").advice


def test_trim_on_even_keel_and_trimmed(tanker):
    assert "draught_fore" in broken(tanker.set("loading", draught_fore_m=6.4).analyse())
    tanker.set("conditions.ballast", draught_fore_m=7.2, draught_aft_m=7.2)
    assert check(tanker.analyse(), "trim").limit == approx(0.174)


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed"])
def test_a_strong_tide_changes_too_much(example, name):
    sailed, _ = example(name).set("simulation", tide_kn=3, sensor_errors=False).simulate()
    assert "current_change" in broken(sailed.analyse())


def test_runs_over_other_ground(tanker):
    tanker.columns(
        latitude_deg=lambda row: 57 + (row["heading_deg"] == 210) / 30, longitude_deg=6.0
    )
    assert check(tanker.analyse(), "same_ground").status == "met"
    assert check(tanker.cells(4, longitude_deg=6.2).analyse(), "same_ground").runs == ("3", "4")


def test_the_programme_as_a_whole(example):
    short = example("tanker-speed").keep(1, 2, 3, 4, 7, 8)
    missing = check(short.analyse(), "missing_double_runs")
    assert (missing.status, missing.value) == ("broken", 1)
    assert broken(short.set("plan", sister_ship=True).analyse()) == set()
    assert {"settings", "contract_span"} <= broken(
        example("tanker-speed").keep(1, 2, 3, 4, 5, 6).analyse()
    )


def test_gross_typos_do_not_pass_mean_of_means(example):
    assert "propeller_line" in broken(
        example("container-speed").cells(6, power_kw=1586.7).analyse()
    )
    assert "current_change" in broken(example("container-speed").cells(6, sog_kn=22.862).analyse())
    assert "power_factor" in broken(
        example("tanker-speed").set("conditions.ballast", baseline="design.csv").analyse()
    )


def test_iso_2025_says_that_its_limits_are_not_known(example):
    result = example("bulker-speed").set("trial", standard="iso-15016-2025").analyse()
    assert has(result, "conduct_limits_not_known", standard="iso-15016-2025")


def test_on_off_faults(example):
    assert check(
        example("ferry-rotor").cells(7, apparent_wind_ms=21).analyse(), "wind_change"
    ).runs == ("7",)
    swapped = example("ferry-rotor").cells(1, propulsor="on").cells(3, propulsor="off")
    assert check(swapped.analyse(), "gross_saving").runs == ("1",)
    one_sided = example("coaster-wings").keep(1, 2, 4, 5, 13, 14).analyse()
    assert has(one_sided, "gps_one_sided", runs=("2", "5", "14"))
    assert "wind_angles" in broken(one_sided)


def test_with_a_controllable_pitch_the_engine_setting_is_the_power(tanker):
    tanker.set("propeller", controllable_pitch=True).columns(rpm=100, torque_knm=None)
    tanker.columns(power_kw=lambda row: 85 * row["setting"]).cells(3, power_kw=6700)
    assert check(tanker.analyse(), "engine_setting").runs == ("3", "4")

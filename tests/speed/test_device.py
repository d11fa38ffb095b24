"""A switched device, on simulated runs whose saving is known exactly."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import seatrial
from seatrial.model.units import KNOT
from seatrial.report.pages import render
from tests.speed.two_states import SPEEDS, SWITCHED, plain, power_at, trial
from tests.support import ROOT, Example, check, has, refused, values


@pytest.mark.parametrize("baseline", [True, False])
def test_the_states_share_a_tide_and_are_never_pooled(baseline):
    result = seatrial.analyse(
        trial(
            SWITCHED, baseline=baseline, device={"name": "Air", "guaranteed_net_saving_percent": 5}
        )
    )
    device = result.device
    assert (result.methods.ids.current, result.targets[0].speed_kn) == (
        "iterative",
        approx(15, abs=0.01),
    )
    assert values(result.runs, "stw_kn") == approx(
        np.repeat([each[0] for each in SWITCHED], 2), abs=0.005
    )
    assert (device.gross_saving_percent, device.net_saving_percent) == approx(
        (6, 6 - 15_000 / power_at(15.0)), abs=0.05
    )
    assert (device.guarantee_met, device.guarantee_probability_percent < 30) == (False, True)
    assert 0.94 * power_at(15 + device.at_target.speed_gain_kn) == approx(power_at(15), rel=0.003)
    assert device.at_target.fuel_saved_t_day == approx(device.at_target.net_saving_kw * 190 * 24e-6)


def test_the_torque_meters_bias_cancels_between_the_states():
    lines = seatrial.analyse(
        trial(SWITCHED, device={}, uncertainty={"bias": {"power_percent": 5}})
    ).device.budget.lines
    assert all(line.share_percent < 2 for line in lines if line.key == "bias.power_percent")


def test_states_that_cannot_give_a_saving_are_refused():
    assert has(
        refused(seatrial.analyse, trial(SWITCHED[:1] + SWITCHED[3:5], device={})),
        "device_in_one_state",
    )
    assert has(
        refused(seatrial.analyse, trial(plain(1), device={})), "missing_column", key="device"
    )
    whole = trial(SWITCHED, device={})
    runs = seatrial.analyse(whole, uncertainty=False).frame()[
        ["start", "heading_deg", "sog_kn", "power_kw", "device"]
    ]
    runs.loc[1, "device"] = "on"
    (only,) = refused(seatrial.analyse, whole.replace(tables={"runs.csv": runs}))
    assert has([only], "device_state_changes", run="1", other="2")


def test_a_device_that_is_not_declared_is_still_kept_apart():
    result = seatrial.analyse(trial(SWITCHED), uncertainty=False)
    assert has(result, "device_not_declared") and result.targets[0].speed_kn == approx(15, abs=0.01)


def test_all_off_runs_before_all_on_runs_are_warned_of():
    late = sorted(SWITCHED, key=lambda each: each[2])
    found = [
        check(seatrial.analyse(trial(runs, device={}), uncertainty=False), "device_time_apart")
        for runs in (SWITCHED, late)
    ]
    assert [each.status for each in found] == ["met", "broken"]


@pytest.mark.parametrize(("declared", "own"), [(150, 150), (None, None), (0, 0)])
def test_a_dead_meter_does_not_make_the_net_saving_the_gross_one(declared, own):
    whole = trial(SWITCHED, device={"power_kw": declared, "guaranteed_net_saving_percent": 5})
    columns = ["start", "heading_deg", "sog_kn", "power_kw", "device"]
    runs = seatrial.analyse(whole, uncertainty=False).frame()[columns].assign(device_power_kw=0)
    result = seatrial.analyse(whole.replace(tables={"runs.csv": runs}), uncertainty=False)
    assert result.device.own_power_kw == own
    assert result.device.guarantee_met is {150: False, None: None, 0: True}[own]
    assert has(result, "device_power_is_zero") == (declared != 0)


def test_the_fuel_saved_is_that_of_the_engines_power():
    engine = {"gear_efficiency": 0.95, "sfoc_g_kwh": 200}
    of_device = seatrial.analyse(trial(SWITCHED, device={}, engine=engine), uncertainty=False)
    of_retrofit = seatrial.retrofit(
        trial(plain(1)), trial(plain(0.94), day=20, engine=engine), uncertainty=False
    )
    at_engine = 0.06 * power_at(15) / 0.95
    assert [each.at_target.fuel_saved_t_day for each in (of_device.device, of_retrofit)] == approx(
        [(at_engine - 150) * 200 * 24e-6, at_engine * 200 * 24e-6], rel=0.015
    )
    assert has(of_device, "fuel_through_gear") and has(of_retrofit, "fuel_through_gear")


@pytest.mark.parametrize(("current", "missing"), [("iterative", 0), ("mean-of-means", 6)])
def test_only_a_shared_tide_lets_both_states_count_as_double_runs(current, missing):
    switched = trial(SWITCHED, device={}, methods={"current": current})
    found = check(seatrial.analyse(switched, uncertainty=False), "missing_double_runs")
    assert found.value == missing


def by_mean_of_means():
    return seatrial.load(ROOT / "trials" / "container-air-lubrication").replace(
        {
            "trial": {"runs": None},
            "methods": {"current": "mean-of-means"},
            "simulation": {"sensor_errors": False, "as_built": False},
        }
    )


def test_a_plan_for_mean_of_means_keeps_each_states_runs_in_a_row(tmp_path):
    example = by_mean_of_means()
    states = [run.device for run in seatrial.plan(example).runs]
    assert states == list(np.repeat(["off", "on", "on", "off", "off", "on"], 4))
    seatrial.simulate(example, tmp_path)
    result = seatrial.analyse(tmp_path, uncertainty=False)
    true = json.loads((tmp_path / "truth.json").read_text())["gross_saving_percent"]
    assert result.device.gross_saving_percent == approx(true, abs=0.2)
    assert not has(result, "series_in_parts")
    assert {
        check(result, name).status for name in ("missing_double_runs", "device_time_apart")
    } == {"met"}


@pytest.mark.wording
def test_a_tide_that_single_double_runs_leave_is_not_blamed_on_the_model_test():
    tight = {"methods": {"current": "mean-of-means"}, "limits": {"curve_residual_percent": 1}}
    result = seatrial.analyse(trial(SWITCHED, device={}, **tight), uncertainty=False)
    assert "cause is the current" in check(result, "curve_residual").advice


def test_the_plan_cancels_a_drift_and_the_simulator_sails_it(tmp_path):
    example = seatrial.load(ROOT / "trials" / "container-air-lubrication").replace(
        {
            "trial": {"runs": None},
            "simulation": {"sensor_errors": False, "as_built": False},
            # As a plan takes it: judged anew in each run.
            "uncertainty": {"random": {"wave_height_percent": 10}},
        }
    )
    plan = seatrial.plan(example)
    on, load = (
        np.array([run.device == "on" for run in plan.runs]),
        values(plan.runs, "load_percent"),
    )
    assert np.flatnonzero(on).mean() == np.flatnonzero(~on).mean()
    assert sorted(load[on]) == sorted(load[~on]) and all(on[::2] == on[1::2])
    seatrial.simulate(example, tmp_path)
    device, truth = (
        seatrial.analyse(tmp_path).device,
        json.loads((tmp_path / "truth.json").read_text()),
    )
    assert device.gross_saving_percent == approx(truth["gross_saving_percent"], abs=0.15)
    assert plan.precision.saving_u95_percent == approx(device.gross_saving_u95_percent, rel=0.2)


@pytest.mark.parametrize("done", range(1, 16))
def test_a_device_trial_is_replanned_from_where_it_stands(tmp_path, done):
    example = Example("container-air-lubrication", tmp_path / "trial")
    rest = [(row["setting"], row["device"], row["heading_deg"]) for row in example.rows()[done:]]
    plan = example.keep(*range(1, done + 1)).plan()
    assert len(plan.runs_done) == done
    assert [(float(run.setting), run.device, round(run.heading_deg)) for run in plan.runs] == rest


INDEXED = {
    "ship": {"type": "tanker", "deadweight_t": 33_000},
    "energy_index": {"kind": "eexi", "condition": "laden"},
}


def test_an_index_does_not_move_a_saving_from_the_users_target():
    result = seatrial.analyse(trial(SWITCHED, device={}, **INDEXED), uncertainty=False)
    found = seatrial.retrofit(
        trial(plain(1)), trial(plain(0.93), day=20, targets=[], **INDEXED), uncertainty=False
    )
    assert len(result.targets) == 2
    assert result.main_target == result.device.target == found.target == "contract"
    assert (result.device.at_target.speed_kn, found.at_target.speed_kn) == approx(
        (15, 15), abs=0.02
    )


def in_budget(result, key):
    return sum(each.standard_uncertainty for each in result.device.budget.lines if each.key == key)


def test_a_sea_that_was_judged_once_cancels_only_where_the_states_take_turns():
    sea = {
        "device": {},
        "methods": {"waves": "stawave-1", "current": "mean-of-means"},
        "conditions": {"laden": {"bow_length_m": 25, "eta_d": 0.7, "xi_p": -0.1}},
        "environment": {"wave_height_m": 1.5, "wave_from_deg": 0, "water_density_kg_m3": 1025},
    }
    states = [(15, 1, "off"), (15.25, 0.94, "on")]
    in_turns, in_blocks = (
        seatrial.analyse(trial([states[int(each)] for each in order], **sea))
        for order in ("01100110", "00001111")
    )
    key = "random.wave_height_percent"
    assert has(in_turns, "sea_changes_slowly")
    assert in_budget(in_turns, key) < 0.6 * in_budget(in_blocks, key)
    given = trial(states * 4, **sea, uncertainty={"random": {"wave_height_percent": 10}})
    assert not has(seatrial.analyse(given), "sea_changes_slowly")


def test_an_overtide_counts_as_tide_and_not_again_as_scatter():
    exact = trial(SWITCHED * 2, device={})
    phase = 2 * np.pi * 0.6 * np.arange(len(exact.runs)) / 12.42
    overtide = 0.06 * KNOT * np.sin(2 * phase) * (-1) ** np.arange(len(phase))
    runs = [
        run.model_copy(update={"sog": run.sog + more})
        for run, more in zip(exact.runs, overtide, strict=True)
    ]
    result = seatrial.analyse(replace(exact, runs=tuple(runs)))
    assert in_budget(result, "tide") > 0.03
    assert in_budget(result, "scatter") == 0


def saving_at(speed):
    return 0.09 - 0.035 * (speed - 14)


@pytest.mark.parametrize("speed", [14.2, 15.6])
def test_a_saving_that_falls_with_the_speed_is_read_at_the_target(speed):
    runs = [(own, 1 - saving_at(own) * (state == "on"), state) for own, _, state in SWITCHED]
    aimed = {"targets": [{"name": "a", "power_kw": power_at(speed)}]}
    exact = {"tank.csv": pd.DataFrame({"speed_kn": SPEEDS, "power_kw": power_at(SPEEDS)})}
    promised = trial(runs, device={"guaranteed_gross_saving_percent": 5}, **aimed)
    result = seatrial.analyse(promised.replace(tables=exact))
    device = result.device
    assert device.gross_saving_percent == approx(100 * saving_at(speed), abs=0.15)
    assert device.guarantee_met == (saving_at(speed) > 0.05)
    assert result.targets[0].speed_kn == approx(speed, abs=0.005)
    assert check(result, "current_residual").value < 0.01
    assert check(result, "curve_residual").value < 0.1
    assert has(result, "saving_changes_with_power") and "(s + t x)" in render("speed.html", result)


def test_one_spoiled_power_setting_is_not_taken_for_a_trend():
    spoiled = seatrial.analyse(
        trial([*SWITCHED[:5], (15.95, 1.06, "on")], device={}), uncertainty=False
    )
    assert spoiled.device.trend is None and has(spoiled, "result_contradicts_runs")


def test_one_factor_is_least_sure_at_the_ends_of_the_range():
    device = seatrial.analyse(trial(SWITCHED, device={})).device
    shares = values(device.by_speed, "saving_u95_kw") / values(device.by_speed, "power_without_kw")
    assert device.trend is None and min(shares[0], shares[-1]) > 1.05 * shares[2]


def with_own_power(own):
    whole = trial(SWITCHED, device={})
    columns = ["start", "heading_deg", "sog_kn", "power_kw", "device"]
    runs = seatrial.analyse(whole, uncertainty=False).frame()[columns]
    runs["device_power_kw"] = np.where(runs["device"] == "on", own(runs), 0)
    return seatrial.analyse(whole.replace(tables={"runs.csv": runs}), uncertainty=False)


def test_the_own_power_is_that_at_the_targets_speed_with_the_device_on():
    result = with_own_power(lambda runs: 0.1 * runs["power_kw"] - 700)
    assert result.device.own_power_kw == approx(0.1 * 0.94 * power_at(15) - 700, rel=0.005)
    assert not has(result, "device_power_stands_out")


@pytest.mark.parametrize("slip", [1500, 15])
def test_a_slip_in_one_runs_own_power_is_named_and_not_used(slip):
    result = with_own_power(lambda runs: np.where(runs.index == runs.index[4], slip, 150))
    assert result.device.own_power_kw == 150
    assert has(result, "device_power_stands_out", runs=("5",))


def test_an_own_power_in_megawatts_is_queried():
    assert has(with_own_power(lambda _: 0.15), "device_power_is_tiny")
    assert not has(with_own_power(lambda _: 15), "device_power_is_tiny")


def test_the_on_runs_can_give_the_tides_fit_its_curve():
    runs = [(14.25, 0.94, "on"), (15.25, 0.94, "on"), (15, 1, "off"), *[(15.95, 0.94, "on")] * 2]
    result = seatrial.analyse(trial(runs, device={}), uncertainty=False)
    assert result.methods.ids.current == "iterative"
    assert result.device.gross_saving_percent == approx(6, abs=0.05)

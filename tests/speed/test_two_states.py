"""A switched device and a retrofit, on simulated runs whose saving is known exactly."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfWriter
from pytest import approx

import seatrial
from seatrial.model.units import KNOT
from seatrial.writing.provenance import with_code
from tests.support import ROOT, Example, check, codes, command, has, refused, values

NONE = dict.fromkeys(("wind", "waves", "shallow_water", "water"), "none")
SPEEDS = np.linspace(10, 19, 19)


def power_at(speed):
    return 2.4 * speed**3 * (1 + (speed / 22) ** 4)


def trial(double_runs, volume=40_000, day=1, baseline=True, **spec):
    """Each double run is a speed, a factor on the power, and a state. The tide is 0.8 kn."""
    rows = []
    for speed, factor, state in double_runs:
        for sign in (1, -1):
            hours = 0.6 * len(rows)
            rows.append(
                {
                    "start": pd.Timestamp(f"2026-05-{day:02d}T06:00Z") + pd.Timedelta(hours=hours),
                    "duration_s": 600,
                    "heading_deg": 90 - 90 * sign,
                    "sog_kn": speed + sign * 0.8 * np.sin(2 * np.pi * hours / 12.42 + day),
                    "power_kw": factor * power_at(speed) * (volume / 40_000) ** (2 / 3),
                    **(
                        {"device": state, "device_power_kw": 150 * (state == "on")} if state else {}
                    ),
                }
            )
    tables = {
        "runs.csv": pd.DataFrame(rows),
        "tank.csv": pd.DataFrame(
            {"speed_kn": SPEEDS, "power_kw": 0.97 * power_at(SPEEDS) * (SPEEDS / 15) ** 0.1}
        ),
    }
    whole = {
        "trial": {"kind": "speed", "standard": "ittc-2021", "runs": "runs.csv"},
        "ship": {"name": "Simulated", "lpp_m": 180, "beam_m": 30, "mcr_kw": 12_000},
        "conditions": {
            "laden": {"displacement_m3": volume} | ({"baseline": "tank.csv"} if baseline else {})
        },
        "loading": {"displacement_m3": volume},
        "methods": NONE | {"current": "iterative"},
        "targets": [{"name": "contract", "power_kw": power_at(15.0)}],
        "uncertainty": {"draws": 400},
    }

    return seatrial.from_tables(
        whole, {name: each for name, each in tables.items() if baseline or name == "runs.csv"}
    ).replace(spec)


SWITCHED = [
    (14, 1, "off"),
    (14.25, 0.94, "on"),
    (15.25, 0.94, "on"),
    (15, 1, "off"),
    (15.7, 1, "off"),
    (15.95, 0.94, "on"),
]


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
    assert "no_reciprocal_run" in codes(
        refused(seatrial.analyse, whole.replace(tables={"runs.csv": runs}))
    )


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


def plain(factor, speeds=(14, 15, 15.2, 15.8)):
    return [(speed, factor, None) for speed in speeds]


@pytest.mark.parametrize("baseline", [True, False])
@pytest.mark.parametrize("volume", [40_000, 41_500])
def test_a_retrofit_at_other_speeds_and_another_draught(baseline, volume):
    after = trial(
        plain(0.93, (14.6, 15.3, 15.4, 16.1)),
        volume,
        20,
        baseline,
        retrofit={"guaranteed_saving_percent": 5},
    )
    found = seatrial.retrofit(trial(plain(1), baseline=baseline), after)
    assert (found.power_saving_percent, found.guarantee_met) == (approx(7, abs=0.05), True)
    assert 0.93 * power_at(15 + found.speed_gain_kn) == approx(power_at(15), rel=0.003)
    assert values(found.by_speed, "saving_kw") == approx(
        0.07 * power_at(values(found.by_speed, "speed_kn")), rel=0.02
    )


def lighter_on_the_day(volume, factor=0.97):
    """The condition is that of the trial before, so the analysis itself converts the runs."""
    return trial(
        plain(factor),
        volume,
        20,
        conditions={"laden": {"displacement_m3": 40_000}},
        uncertainty={"draws": 4000},
    )


def test_the_days_own_displacement_is_in_the_interval():
    equal, lighter = (
        seatrial.retrofit(trial(plain(1), uncertainty={"draws": 4000}), lighter_on_the_day(volume))
        for volume in (40_000, 37_000)
    )
    by_formula = 1.96 * 30 * ((40_000 / 37_000) ** (2 / 3) - 1)
    assert lighter.power_saving_percent == approx(3, abs=0.05)
    assert lighter.power_saving_u95_percent == approx(
        np.hypot(equal.power_saving_u95_percent, by_formula), rel=0.05
    )
    assert has(lighter, "saving_not_shown") and not has(equal, "converted_by_formula")


def test_the_formulas_range_counts_from_the_days_own_displacement():
    problems = refused(seatrial.retrofit, trial(plain(1)), lighter_on_the_day(35_000))
    assert codes(problems) == ["draughts_too_different"]


def test_estimated_baselines_do_not_convert_a_saving(tmp_path):
    estimated = {"baseline": "estimate", "eta_d": 0.7}
    tanker = seatrial.load(ROOT / "trials" / "tanker-speed").replace({"trial": {"runs": None}})
    laden = dict.fromkeys(("draught_fore_m", "draught_aft_m", "displacement_m3"))
    seatrial.simulate(tanker, tmp_path / "before")
    seatrial.simulate(
        tanker.replace({"loading": laden | {"condition": "design"}}), tmp_path / "after"
    )
    trials = [
        seatrial.load(tmp_path / side).replace(
            {"conditions": {"ballast": estimated, "design": estimated}}
        )
        for side in ("before", "after")
    ]
    assert codes(refused(seatrial.retrofit, *trials)) == ["baselines_only_estimated"]


def test_a_trial_in_another_condition_is_converted_by_the_baselines(tmp_path):
    tanker = seatrial.load(ROOT / "trials" / "tanker-speed").replace(
        {
            "simulation": {"sensor_errors": False},
            "trial": {"runs": None},
            "methods": {"shallow_water": "none", "waves": "none", "wind": "none"},
            "plan": {"wind_ms": 0},
        }
    )
    laden = dict.fromkeys(("draught_fore_m", "draught_aft_m", "displacement_m3")) | {
        "condition": "design"
    }
    seatrial.simulate(tanker, tmp_path / "before")
    seatrial.simulate(tanker.replace({"loading": laden}), tmp_path / "after")
    found = seatrial.retrofit(tmp_path / "before", tmp_path / "after")
    assert (found.conversion, found.power_saving_percent) == ("baselines", approx(0, abs=0.2))
    assert found.power_saving_u95_percent > 3.9 and has(found, "saving_not_shown")


def test_one_torque_meters_bias_cancels_and_two_meters_biases_add():
    def u95(bias, same):
        errors = {"uncertainty": {"draws": 2000, "bias": {"power_percent": bias}}}
        return seatrial.retrofit(
            trial(plain(1), **errors),
            trial(plain(0.93), day=20, retrofit={"same_torque_meter": same}, **errors),
        ).power_saving_u95_percent

    assert u95(3, True) == approx(u95(0, True), rel=0.02)
    assert u95(3, False) == approx(np.hypot(u95(0, True), 1.96 * 3 * 0.93 * np.sqrt(2)), rel=0.06)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"ship": {"lpp_m": 190}}, "different_ships"),
        ({"ship": {"imo": "9000002"}}, "different_ships"),
        ({"ship": {"imo": None, "name": "Another"}}, "ships_named_differently"),
        ({"volume": 30_000}, "draughts_too_different"),
        ({"day": 1}, "one_trial_twice"),
    ],
)
def test_trials_that_cannot_be_compared_are_refused(changes, code):
    before = trial(plain(1), ship={"imo": "9000001"})
    assert codes(refused(seatrial.retrofit, before, trial(plain(1), **{"day": 2} | changes))) == [
        code
    ]


def test_a_renamed_ship_is_known_by_its_number_and_is_no_sister():
    before, after = (
        trial(plain(1), day=day, ship={"imo": "9000001", "name": name})
        for day, name in ((9, "Old"), (2, "New"))
    )
    assert has(seatrial.retrofit(before, after, uncertainty=False), "after_is_earlier")
    assert has(
        seatrial.compare([seatrial.analyse(each, uncertainty=False) for each in (before, after)]),
        "one_ship_twice",
    )


def test_the_report_carries_both_trials_and_verifies(tmp_path):
    found = seatrial.retrofit(
        trial(plain(1)), trial(plain(0.93), day=20, retrofit={"guaranteed_saving_percent": 5})
    )
    seatrial.save(found, tmp_path)
    assert seatrial.verify(tmp_path / "retrofit.pdf", extract=tmp_path / "again")
    assert (
        command(
            "retrofit", tmp_path / "again" / "before", tmp_path / "again" / "after", "--no-report"
        ).exit_code
        == 0
    )
    again = json.loads((tmp_path / "again" / "after" / "out" / "retrofit.json").read_text())
    assert again["power_saving_percent"] == found.power_saving_percent
    forged = found.model_copy(update={"power_saving_percent": 9.0})
    seatrial.save(with_code(forged), tmp_path / "forged")
    assert has(
        seatrial.verify(tmp_path / "forged" / "retrofit.pdf"),
        "value_differs",
        path="power_saving_percent",
    )
    writer = PdfWriter(clone_from=tmp_path / "retrofit.pdf")
    next(
        each for each in writer.attachment_list if each.name == "before/runs.csv"
    ).content = b"run\n"
    writer.write(tmp_path / "changed.pdf")
    assert has(seatrial.verify(tmp_path / "changed.pdf"), "attachment_changed", file="runs.csv")


def test_a_retrofit_that_is_described_only_in_the_trial_before_is_queried():
    described = {"retrofit": {"name": "Duct"}}
    before, after = (trial(plain(1), day=day) for day in (2, 9))
    swapped = seatrial.retrofit(before.replace(described), after, uncertainty=False)
    assert has(swapped, "retrofit_table_is_before")
    right = seatrial.retrofit(before, after.replace(described), uncertainty=False)
    assert not has(right, "retrofit_table_is_before")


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

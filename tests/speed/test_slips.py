"""Slips that would give a plausible wrong speed, and runs that are not as planned."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import check, command, finding, has, values


@pytest.mark.parametrize(
    "slip",
    [
        {"power_kw": lambda row: 0.68 * row["power_kw"]},
        {"speed_kn": lambda row: 0.5144 * row["speed_kn"]},
    ],
)
def test_a_contract_baseline_that_does_not_suit_the_trials_is_flagged(tanker, slip):
    assert check(tanker.analyse(), "condition_power").status == "met"
    found = check(tanker.columns("design.csv", **slip).analyse(), "condition_power")
    assert found.status == "broken"
    assert "design.csv" in found.advice
    tanker.set("conditions", design={"baseline": "design.csv"})
    assert check(tanker.analyse(), "condition_power").status == "broken"


def test_swapped_baselines_are_flagged(tanker):
    tanker.set("conditions.ballast", baseline="design.csv")
    tanker.set("conditions.design", baseline="ballast.csv")
    assert check(tanker.analyse(), "condition_power").status == "broken"


def test_one_mistyped_power_in_a_baseline_is_named(tanker):
    tanker.columns(
        "design.csv", power_kw=lambda row: row["power_kw"] - 400 * (row["speed_kn"] == 14)
    )
    assert finding(tanker.analyse(), "baseline_kink").data == {
        "source": "design.csv, row 10",
        "speed_kn": 14,
        "off_percent": approx(6.3, abs=0.05),
        "side": "below",
    }


def test_sizes_above_water_are_held_against_the_ship(tanker):
    result = tanker.set("loading", anemometer_height_m=3.8).analyse()
    assert has(result, "anemometer_height_unusual", height_m=3.8)
    tanker.set("conditions.ballast", transverse_area_m2=3600)
    assert has(tanker.errors(), "impossible_size", key="transverse_area_m2")


def test_a_large_correction_for_following_seas_is_told(example):
    trial = example("container-speed").set("methods", waves="snnm")
    assert not has(trial.set("environment", wave_height_m=0.3).analyse(), "much_for_following_seas")
    trial.set("environment", wave_height_m=2, wave_period_s=4.5)
    assert finding(trial.analyse(), "much_for_following_seas").data["runs"][:2] == ("2", "4")


def test_a_remark_does_not_exclude_a_run_and_that_is_told(tanker):
    assert not tanker.cells(3, remarks="avoided a fishing boat before").analyse().warnings
    assert has(tanker.cells(3, remarks="ABORTED").analyse(), "spoiled_run_used", run="3")


def test_the_rpm_of_a_controllable_pitch_is_not_corrected(tanker):
    tanker.set("propeller", controllable_pitch=True).columns(rpm=100)
    assert values(tanker.analyse().runs, "final_rpm") == approx(100)
    tanker.set("conditions.ballast", xi_n=None)
    assert has(tanker.analyse(), "rpm_left_as_measured")


def test_an_estimated_baseline_takes_an_odd_number_of_runs(tanker):
    tanker.set("conditions.ballast", baseline="estimate", eta_d=0.71).set("", targets=None)
    result = tanker.cells(4, exclude="aborted").analyse()
    assert len(result.runs) == 6
    assert check(result, "power_factor").status == "not checked"
    assert tanker.keep(1, 2, 3).plan().runs_done == ("1", "2", "3")


def unsailed(trial, first):
    planned = ("run", "start", "duration_s", "setting", "heading_deg")
    return trial.write(
        [row if row["run"] < first else {k: row[k] for k in planned} for row in trial.rows()]
    )


def test_the_unsailed_rows_of_a_run_sheet_are_passed_over_with_a_word(tanker):
    result = unsailed(tanker, 7).analyse()
    assert len(result.runs) == 6
    assert has(result, "runs_not_sailed", runs=("7", "8"))


def test_replanned_rows_may_follow_the_unsailed_ones(tanker):
    sailed = tanker.rows()
    whole = tanker.analyse().targets
    assert tanker.write(unsailed(tanker, 7).rows() + sailed[6:]).analyse().targets == whole


def test_an_aborted_run_is_made_good_and_no_new_trial_is_planned(tanker):
    plan = (
        tanker.cells(4, exclude="aborted")
        .set("plan", tide_kn=0.5, tide_peak="2026-05-12T06:00Z")
        .plan()
    )
    assert [run.setting for run in plan.runs] == ["75", "75"]
    assert plan.outlook.best_start is None


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed"])
def test_no_planned_run_exceeds_mcr(example, name):
    trial = example(name).set("plan", under_way=False, wind_ms=13)
    mcr = trial.plan().inputs["ship"]["mcr_kw"]
    assert np.max(values(trial.plan().runs, "expected_power_kw")) < mcr + 0.5


def test_a_missing_run_table_points_to_the_run_sheet(tanker):
    (tanker.path / "runs.csv").unlink()
    command("plan", tanker.path, "--no-report")
    assert has(tanker.errors(), "run_sheet_not_named", sheet="out/run-sheet.xlsx")


def test_sisters_say_what_they_compare(example, tmp_path):
    first = example("tanker-speed")
    one = first.analyse()
    other = first.set("targets.2", power_kw=7000).analyse()
    assert has(seatrial.compare([one, other]), "main_target_not_common", main="contract")
    assert has(seatrial.compare([one, one]), "trial_given_twice")


@pytest.mark.wording
def test_ships_that_are_no_sisters_are_said_not_to_be_compared(example, tanker):
    done = command("analyse", tanker.path, example("bulker-speed").path, "--no-report")
    assert "Not compared" in done.output


@pytest.mark.parametrize("slip", [-4.5, 1])
@pytest.mark.parametrize("run", [1, 4, 6])
def test_one_mistyped_speed_is_laid_on_its_own_run(tanker, run, slip):
    result = tanker.cells(run, sog_kn=tanker.rows()[run - 1]["sog_kn"] + slip).analyse()
    assert has(result, "run_stands_apart", run=str(run), off_kn=approx(slip, abs=0.25))


def test_a_prediction_of_another_shape_is_laid_on_no_run(tanker):
    steeper = {"power_kw": lambda row: row["power_kw"] * (row["speed_kn"] / 15) ** 2}
    result = tanker.columns("ballast.csv", **steeper).analyse()
    assert has(result, "result_contradicts_runs") and not has(result, "run_stands_apart")

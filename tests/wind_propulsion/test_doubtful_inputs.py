"""Inputs that would give a plausible wrong saving or verdict, on an exact simulated rotor trial."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.physics.propulsor import tillig_rotor
from seatrial.report.headline import saving_headline
from tests.support import Example, check, codes, has, values


def sailed(folder, current=0):
    ship = Example("ferry-rotor", folder / "ship").set("savings", voyages=100)
    ship.set("simulation", sensor_errors=False, tide_kn=0, current_kn=current, current_to_deg=90)
    return ship.set("uncertainty", draws=200).simulate()


@pytest.fixture
def ferry(tmp_path):
    return sailed(tmp_path)[0]


def on_runs(trial):
    return [row for row in trial.rows() if row["propulsor"] == "on"]


def test_the_example_has_no_warning_about_a_method_that_it_does_not_rest_on(tmp_path):
    example = Example("ferry-rotor", tmp_path / "ship")
    result = example.analyse()
    assert not codes(result, "warning") and has(result, "method_1_only_shown")
    assert has(example.set("methods", saving=None).analyse(), "saving_large_for_method_1")


def test_the_fits_savings_are_at_the_angles_that_were_sailed(tmp_path):
    trial, truth = sailed(tmp_path)
    result = trial.columns(apparent_wind_deg=lambda r: (r["apparent_wind_deg"] + 5) % 360).analyse()
    angles, true = (
        values(truth["comparisons"], k) for k in ("true_wind_angle_deg", "net_saving_kw")
    )
    assert np.abs(values(result.comparisons, "true_wind_angle_deg") - angles).mean() > 4
    assert values(result.whole_trial.savings, "true_wind_angle_deg") == approx(angles, abs=1.5)
    assert values(result.whole_trial.savings, "net_saving_kw") == approx(true, rel=0.05)
    assert result.headline.true_wind_angle_deg % 180 == approx(90, abs=1.5)


@pytest.mark.parametrize("saving", ["whole-trial", "comparisons"])
@pytest.mark.parametrize("which", [min, max])
def test_a_slip_in_one_runs_own_power_is_named_and_not_used(ferry, saving, which):
    clean = ferry.set("methods", saving=saving).analyse()
    row = which(on_runs(ferry), key=lambda each: each["propulsor_power_kw"])
    result = ferry.cells(row["run"], propulsor_power_kw=10 * row["propulsor_power_kw"]).analyse()
    assert has(result, "own_power_stands_out", runs=(f"{row['run']:g}",))
    assert result.headline.saving_kw == approx(clean.headline.saving_kw, rel=0.003)
    assert not has(clean, "own_power_stands_out")


def test_a_constant_own_power_does_not_stand_out(ferry):
    ferry.columns(propulsor_power_kw=lambda row: 90 * (row["propulsor"] == "on"))
    assert not has(ferry.analyse(), "own_power_stands_out")


def test_with_no_own_power_anywhere_only_a_gross_saving_has_a_verdict(ferry):
    spin = np.linspace(1, 4, 13)
    polar = zip(spin, *tillig_rotor(spin)[:2], strict=True)
    ferry.write([{"spin_ratio": s, "cl": cl, "cd": cd} for s, cl, cd in polar], "polar.csv")
    promised = [{"true_wind_angle_deg": 90, f"{each}_saving_kw": 500} for each in ("net", "gross")]
    ferry.set("wind_propulsion", polar="polar.csv", guarantees=promised)
    ferry.set("", routes=[{"name": "World", "wind": "imo", "guaranteed_net_saving_kw": 50}])
    assert [each.met for each in ferry.analyse().guarantees] == [True, True]
    result = ferry.columns(propulsor_power_kw=None).analyse()
    assert [each.met for each in result.guarantees] == [None, True]
    assert has(result, "net_saving_not_known") and result.headline.basis == "gross"
    assert seatrial.savings(ferry.path).routes[0].guarantee_met is None
    assert ferry.set("wind_propulsion", guarantees=None).analyse().headline.basis == "gross"


def test_swapped_states_are_critical_and_show_their_loss(ferry):
    ferry.set("wind_propulsion", guarantees=[{"true_wind_angle_deg": 90, "net_saving_kw": 500}])
    ferry.keep(*range(1, 13))
    ferry.columns(propulsor=lambda row: {"on": "off", "off": "on"}[row["propulsor"]])
    result = ferry.columns(propulsor_rpm=None, propulsor_power_kw=None).analyse(uncertainty=True)
    assert "propulsor_slows_the_ship" in codes(result, "critical")
    assert result.guarantees[0].met is None
    assert result.headline.saving_kw < -result.headline.saving_u95_kw < -50


def test_a_current_with_no_log_is_no_fault_of_the_torque_meter(tmp_path):
    trial = sailed(tmp_path, current=2)[0].columns(stw_kn=None)
    by_fit = trial.set("wind_propulsion", speed_source="gps").analyse()
    by_comparisons = trial.set("methods", saving="comparisons").analyse()
    statuses = [check(each, "off_power_factor").status for each in (by_fit, by_comparisons)]
    assert statuses == ["met", "broken"] and check(by_fit, "propeller_line").status == "met"


@pytest.mark.parametrize("current", [0, 2])
def test_a_log_that_repeats_the_gps_is_queried_where_there_is_a_current(tmp_path, current):
    trial = sailed(tmp_path, current)[0].columns(stw_kn=lambda row: row["sog_kn"])
    result = trial.set("methods", saving="comparisons").analyse()
    assert has(result, "log_repeats_gps") == bool(current)


@pytest.mark.wording
def test_a_guarantee_at_a_tested_angle_leads(ferry):
    ahead, abeam = ({"true_wind_angle_deg": angle, "net_saving_kw": 100} for angle in (15, 90))
    assert ferry.set("wind_propulsion", guarantees=[ahead, abeam]).analyse().headline.guarantee == 1
    alone = ferry.set("wind_propulsion", guarantees=[ahead]).analyse()
    assert "not tested" in saving_headline(alone).lead


def test_savings_name_a_run_table_that_is_not_there(ferry):
    found = seatrial.savings(ferry.set("trial", runs="run.csv").path)
    assert found.basis == "prediction" and has(found, "run_table_missing", file="run.csv")

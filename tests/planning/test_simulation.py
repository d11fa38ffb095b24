import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import command, expected, has, mentioning, refused, values


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed", "bulker-speed"])
def test_analysis_recovers_the_simulated_truth(example, name):
    trial = example(name).set(
        "simulation", sensor_errors=False, tide_kn=0.8, extra_resistance_percent=2
    )
    sailed, truth = trial.simulate()
    speeds = {target.name: target.speed_kn for target in sailed.analyse().targets}
    assert speeds == approx(truth["speed_kn"], abs=0.035)


def test_the_simulated_ship_sails_as_the_separately_simulated_one_did(ferry):
    ferry.set("simulation", sensor_errors=False, wind_ms=9.15, extra_resistance_percent=1.5)
    ours, theirs = ferry.simulate()[0].rows()[0], ferry.rows()[0]
    # Hers was a little lower an engine setting, so compare on the propeller's own scale.
    assert ours["stw_kn"] / ours["rpm"] == approx(theirs["stw_kn"] / theirs["rpm"], rel=0.003)
    assert ours["power_kw"] / ours["rpm"] ** 3 == approx(
        theirs["power_kw"] / theirs["rpm"] ** 3, rel=0.004
    )


def test_the_truth_of_a_ship_like_the_shipped_one_is_like_hers(example):
    _, truth = (
        example("coaster-wings")
        .set("simulation", thrust_percent=73, extra_resistance_percent=1.7)
        .simulate()
    )
    assert truth["imo_mean_net_saving_kw"] == approx(
        expected("coaster-wings")["truth"]["imo_mean_net_saving_kw"], rel=0.05
    )


def test_sensor_errors_are_seeded_and_of_the_size_given(ferry):
    ferry.set("uncertainty.bias", wind_resistance_percent=0).set(
        "uncertainty.random", sog_kn=0.2
    ).set("plan", sequence="on-off-on-off")
    (first, truth), (again, _), (other, _) = (ferry.simulate(seed) for seed in (1, 1, 2))
    assert first.rows() == again.rows() != other.rows()
    errors = [
        values(ferry.simulate(seed)[0].rows(), "sog_kn") - values(truth["runs"], "sog_kn")
        for seed in range(8)
    ]
    assert np.std(errors) == approx(0.2, rel=0.15)


def test_a_folder_with_no_day_gets_a_standard_one_and_is_called_simulated(tanker):
    tanker.set("", environment=None, loading={"condition": "ballast"}).set(
        "trial", title="Ours", simulated=None
    )
    sailed, truth = tanker.simulate()
    filled = [each["data"] for each in truth["findings"] if each["code"] == "day_filled_in"]
    assert {"table": "loading", "keys": mentioning("anemometer_height_m")} in filled
    assert seatrial.load(sailed.path).spec.loading.anemometer_height == 30
    assert sailed.analyse().inputs["trial"]["title"] == "Ours (simulated)"


def test_only_an_unedited_simulation_is_written_over(tanker, tmp_path):
    out = tmp_path / "sim"
    assert [
        command("simulate", tanker.path, "--out", out, "--seed", seed).exit_code for seed in (1, 2)
    ] == [0, 0]
    assert command("simulate", tanker.path, "--out", tanker.path).exit_code == 2
    assert command("simulate", out, "--out", out).exit_code == 2
    (out / "runs.csv").write_text("mine")
    assert command("simulate", tanker.path, "--out", out).exit_code == 2


def test_a_day_on_which_she_cannot_sail_is_refused(ferry, tmp_path):
    ferry.set("wind_propulsion", count=30).set("simulation", wind_ms=20).set(
        "wind_propulsion", max_rudder_deg=45
    )
    assert has(refused(seatrial.simulate, ferry.path, tmp_path / "sim"), "no_steady_speed")


def test_every_file_that_trial_toml_names_goes_with_the_simulation(tanker):
    (tanker.path / "sfoc.csv").write_text("power_kw,sfoc_g_kwh\n2000,190\n5000,180\n8000,175\n")
    sailed, _ = tanker.set("engine", consumption="sfoc.csv").simulate()
    assert sailed.analyse().sources[-2].file == "sfoc.csv"

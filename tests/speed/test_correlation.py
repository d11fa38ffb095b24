"""The extended power method, the correlation with the model test, and sister ships."""

import json

import pytest
from pytest import approx

import seatrial
from tests.support import KNOT, Example, command, expected, has, refused, values


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed", "bulker-speed"])
def test_the_extended_method_agrees_with_the_direct_one_and_needs_no_xi(example, name):
    trial = example(name)
    direct = trial.analyse()
    trial.set("conditions.ballast", xi_p=None, xi_n=None, xi_v=None)
    extended = trial.set("methods", power="extended").analyse()
    assert extended.methods.ids.power == "extended"
    for key, within in (("speed_kn", 0.02), ("rpm", 0.2)):
        assert values(extended.targets, key) == approx(values(direct.targets, key), abs=within)


@pytest.mark.parametrize(
    ("keys", "code", "facts"),
    [
        ({"diameter_m": None}, "missing_key", {"key": "diameter_m", "by": 'power = "extended"'}),
        ({"count": 2, "diameter_m": 9}, "runs_off_open_water", {}),
        ({"controllable_pitch": True}, "extended_needs_fixed_pitch", {}),
    ],
)
def test_the_extended_method_refuses_a_propeller_that_it_cannot_use(tanker, keys, code, facts):
    tanker.set("methods", power="extended").set("propeller", **keys)
    assert has(tanker.errors(), code, **facts)


def test_a_trial_by_the_extended_method_is_planned_and_recovers_the_simulated_truth(tanker):
    tanker.set("methods", power="extended").set("simulation", sensor_errors=False)
    assert tanker.plan().precision.u95 > 0
    sailed, truth = tanker.simulate()
    assert sailed.analyse().targets[0].speed_kn == approx(truth["speed_kn"]["trial"], abs=0.02)


def test_the_propeller_gives_the_simulated_wake_and_speeds(example):
    trial = example("tanker-speed").set("simulation", sensor_errors=False)
    sailed, truth = trial.set("conditions.ballast", model_wake_fraction=0.49).simulate()
    found = sailed.analyse().correlation
    assert found.predicted_wake_fraction == approx(0.34, abs=0.003)
    assert found.wake_fraction == approx(0.34, abs=0.01)
    assert found.rpm_factor_by_wake == approx(1.05, abs=0.004)
    assert found.propeller_stw_kn == approx(values(truth["runs"], "stw_kn"), abs=0.03)


def test_the_propeller_shows_up_an_uncorrected_current(tanker):
    assert not has(tanker.analyse(), "propeller_log_differs")
    tanker.columns(sog_kn=lambda row: row["sog_kn"] + (1.5 if row["run"] % 2 else -1.5))
    assert has(tanker.set("methods", current="none").analyse(), "propeller_log_differs")


def test_allowance_and_light_running_by_hand(tanker):
    result = tanker.set("conditions.ballast", correlation_allowance=2e-4).analyse()
    found, top = result.correlation, max(result.settings, key=lambda each: each.power_kw)
    row = next(row for row in tanker.rows("ballast.csv") if row["speed_kn"] == 15)
    total = row["power_kw"] * 990 * row["eta_d"] / (0.5 * 1026 * 6332 * (15 * KNOT) ** 3)
    factor = expected("tanker-speed")["results"]["power_factor"]
    assert found.matching_allowance == approx(2e-4 + (factor - 1) * total, abs=5e-6)
    margin = 100 * (top.rpm / (108 * (top.power_kw / 8500) ** (1 / 3)) - 1)
    assert found.light_running_percent["ballast"] == approx(margin, abs=0.2)
    assert found.light_running_percent["design"] < margin


def test_sisters_are_compared_and_other_ships_left_out(tmp_path):
    ships = [Example("tanker-speed", tmp_path / name) for name in "abc"]
    for ship, factor in zip(ships, (1, 1.02, 1.04), strict=True):
        ship.columns(power_kw=lambda row, factor=factor: factor * row["power_kw"], torque_knm=None)
    other = Example("bulker-speed", tmp_path / "d")
    paths = [ship.path for ship in (other, *ships)]
    assert command("analyse", *paths, "--no-report", "--out", tmp_path / "out").exit_code == 0
    found = json.loads((tmp_path / "out" / "sisters.json").read_text("utf-8"))
    assert (found["target"], len(found["ships"])) == ("contract", 3)
    assert found["standard_deviation"]["power_factor"] == approx(0.02, rel=0.15)
    results = [ship.analyse() for ship in ships]
    seatrial.save(seatrial.compare(results), tmp_path / "pdf")
    assert "Simulated tanker (3)" in (tmp_path / "pdf" / "sisters.html").read_text("utf-8")
    assert has(refused(seatrial.compare, [results[0], other.analyse()]), "not_sister_ships")

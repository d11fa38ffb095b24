"""Several wind propulsors with columns of their own."""

import pytest
from pytest import approx

from tests.support import Example, codes, has, values


def of_method(result, method, key):
    return values([getattr(each, method) for each in result.comparisons], key)


@pytest.fixture
def sailed(tmp_path):
    """The simulated ferry's one rotor, stowed when idle so that a second would add no drag."""
    trial = Example("ferry-rotor", tmp_path / "ship").set("wind_propulsion", stowed_when_idle=True)
    return trial.set("simulation", sensor_errors=False, thrust_percent=70).simulate()[0]


def as_first_of_two(trial, **second):
    first = {
        "propulsor_1_rpm": lambda row: row["propulsor_rpm"],
        "propulsor_1_power_kw": lambda row: row["propulsor_power_kw"],
    }
    trial.columns(**first, **second).columns(propulsor_rpm=None, propulsor_power_kw=None)
    return trial.set("wind_propulsion", count=2)


@pytest.mark.parametrize(
    "second", [{"propulsor_2": "off"}, {"propulsor_2_rpm": 5}, {"propulsor_2_power_kw": 0}]
)
def test_a_stopped_unit_gives_no_force_and_the_saving_is_that_of_both(sailed, second):
    one, result = sailed.analyse(), as_first_of_two(sailed, **second).analyse()
    assert of_method(result, "method_2", "force_factor") == approx(0.7, abs=0.005)
    assert result.whole_trial.model.force_factor == approx(0.7, abs=0.005)
    assert result.whole_trial.model.own_power_factor == approx(1, abs=0.01)
    assert of_method(result, "method_1", "net_saving_kw") == approx(
        of_method(one, "method_1", "net_saving_kw")
    )
    assert 1.7 < result.headline.saving_kw / one.headline.saving_kw < 2
    assert has(result, "units_stopped") and has(result, "all_units_never_ran")
    assert [unit.state for unit in result.runs[2].units] == ["on", "off"]


@pytest.mark.parametrize("dead", ["propulsor_2_rpm", "propulsor_2_power_kw"])
def test_a_dead_instrument_does_not_stop_a_unit_or_make_it_free(sailed, dead):
    alike = {
        "propulsor_2_rpm": lambda row: row["propulsor_rpm"],
        "propulsor_2_power_kw": lambda row: row["propulsor_power_kw"],
    }
    sound = as_first_of_two(sailed, **alike).analyse()
    result = sailed.columns(**{dead: 0}).analyse()
    assert result.headline.saving_kw == approx(sound.headline.saving_kw, rel=0.03)
    assert has(result, "unit_reading_is_dead", unit=2, key=dead)
    assert not has(result, "units_stopped") and not has(sound, "unit_reading_is_dead")


def test_a_stopped_unit_keeps_its_idle_drag(sailed):
    sailed.set("wind_propulsion", stowed_when_idle=False, count=2)
    both_idle = sailed.cells(3, propulsor="off", propulsor_rpm=0).analyse().runs[2].idle_drag_n
    result = as_first_of_two(
        sailed.cells(3, propulsor="on", propulsor_rpm=170), propulsor_2="off"
    ).analyse()
    assert result.runs[2].idle_drag_n == approx(both_idle / 2) and both_idle > 1000


def test_each_unit_turns_at_its_own_rpm(sailed):
    def polar_thrust(first, second):
        for name, rpm in (("Rotor1 (rpm)", first), ("Rotor 2 rpm", second)):
            sailed.columns(**{name: lambda row, rpm=rpm: rpm * (row["propulsor"] == "on")})
        return of_method(sailed.analyse(), "method_2", "polar_thrust_coefficient")

    sailed.columns(propulsor_rpm=None).set("wind_propulsion", count=2)
    apart = polar_thrust(90, 180)
    assert apart == approx((polar_thrust(90, 90) + polar_thrust(180, 180)) / 2)
    assert apart != approx(polar_thrust(135, 135), rel=0.01)


def test_the_units_powers_are_summed(tmp_path):
    trial = Example("coaster-wings", tmp_path / "ship")
    before = trial.analyse()
    shares = {"Wing 1 power (kW)": 0.4, "Wing 2 power (kW)": 0.6}
    trial.columns(**{k: lambda row, s=s: s * row["propulsor_power_kw"] for k, s in shares.items()})
    result = trial.columns(propulsor_power_kw=None).analyse()
    assert result.headline.saving_kw == approx(before.headline.saving_kw)
    assert codes(result, "warning") == codes(before, "warning") and not has(result, "units_stopped")
    assert has(trial.columns(propulsor_power_kw=1).analyse(), "unit_power_is_not_sum")


@pytest.mark.parametrize(
    ("second", "code"),
    [
        ({}, "unit_not_known"),
        ({"propulsor_3": "off"}, "unit_not_fitted"),
        ({"propulsor_2": "on"}, "unit_runs_when_off"),
        ({"propulsor_1": "off", "propulsor_2": "off"}, "no_unit_runs"),
    ],
)
def test_columns_that_contradict_the_trial_are_refused(sailed, second, code):
    assert as_first_of_two(sailed, **second).error().code == code


def test_runs_are_found_in_logs_that_have_only_each_units_rpm(tmp_path):
    trial = Example("ferry-rotor", tmp_path / "ship").set("wind_propulsion", stowed_when_idle=True)
    sailed = trial.set("simulation", thrust_percent=70).simulate(logs=True)[0]
    one = sailed.analyse()
    (log,) = [
        each
        for each in sailed.path.rglob("*.csv")
        if "propulsor_rpm" in each.read_text()[:400] and each.stat().st_size > 50_000
    ]
    name = str(log.relative_to(sailed.path))
    sailed.columns(name, propulsor_2_rpm=lambda row: row["propulsor_rpm"], propulsor_1_rpm=0)
    sailed.columns(name, propulsor_2_power_kw=lambda row: row["propulsor_power_kw"])
    sailed.columns(name, propulsor=None, propulsor_rpm=None, propulsor_power_kw=None)
    result = sailed.set("wind_propulsion", count=2).analyse()
    assert [unit.state for unit in result.runs[2].units] == ["off", "on"]
    assert result.model.force_factor == approx(one.model.force_factor, rel=0.02)


def test_standby_power_is_not_taken_for_running_in_silence(tmp_path):
    trial = Example("coaster-wings", tmp_path / "ship")
    trial.columns(propulsor_1_power_kw=lambda row: 1.5 if row["propulsor"] == "on" else 0.3)
    result = trial.columns(propulsor_2_power_kw=0.3, propulsor_power_kw=None).analyse()
    assert {run.units[1].state for run in result.runs} == {"off"}
    trial.columns(propulsor_2_power_kw=lambda row: 0.3 * (row["propulsor"] == "on"))
    assert has(trial.analyse(), "unit_power_is_low", unit=2)

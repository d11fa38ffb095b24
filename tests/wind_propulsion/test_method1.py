import numpy as np
import pytest
from pytest import approx

from tests.support import check, expected, has, values


def savings(result, key="trial_gross_saving_kw"):
    return values([each.method_1 for each in result.comparisons], key)


@pytest.mark.parametrize("name", ["ferry-rotor", "coaster-wings"])
def test_results_agree_with_the_separate_implementation(example, name):
    result, other = example(name).analyse(), expected(name)["results"]
    assert [each.on_run for each in result.comparisons] == [
        c["on_run"] for c in other["comparisons"]
    ]
    for key in ("trial_gross_saving_kw", "gross_saving_kw", "net_saving_kw"):
        assert savings(result, key) == approx(
            values([c["method_1"] for c in other["comparisons"]], key), abs=0.15
        )
    for key in ("wind_resistance_n", "idle_drag_n", "corrected_power_kw"):
        assert values(result.runs, key) == approx(values(other["runs"], key), abs=0.6)
    for key in ("true_wind_ms", "true_wind_angle_deg"):
        assert values(result.comparisons, key) == approx(
            values(other["comparisons"], key), abs=0.06
        )


def series(trial, *runs):
    """A ship with no windage that lies `saving` below her baseline, in a current that drifts."""
    trial.set("methods", wind="none")
    baseline = {row["speed_kn"]: row["power_kw"] for row in trial.rows("design.csv")}
    rows = [
        {
            "run": number + 1,
            "start": f"{np.datetime64('2026-05-12T06:00:00') + np.timedelta64(minute, 'm')}Z",
            "heading_deg": 0,
            "stw_kn": speed,
            "sog_kn": speed + 0.4 + 0.005 * minute,
            "power_kw": baseline[speed] + 30 - saving,
            "apparent_wind_ms": 12,
            "apparent_wind_deg": 65,
            "propulsor": "on" if saving else "off",
            "propulsor_power_kw": 10 if saving else 0,
        }
        for number, (minute, speed, saving) in enumerate(runs)
    ]
    return trial.write(rows).analyse()


def test_gps_with_an_off_run_on_each_side_removes_a_drifting_current(example):
    result = series(example("coaster-wings"), (0, 9.5, 0), (15, 10, 100), (45, 9.5, 0))
    assert result.comparisons[0].off_weights == approx((2 / 3, 1 / 3))
    assert savings(result) == approx([100])


def test_a_third_run_at_reduced_power_is_compared_with_the_same_off_run(example):
    trial = example("coaster-wings").set("wind_propulsion", speed_source="log")
    result = series(trial, (0, 9.5, 0), (15, 10, 100), (30, 9.5, 95))
    assert [each.off_runs for each in result.comparisons] == [("1",), ("1",)]
    assert savings(result) == approx([100, 95])


def test_on_off_on_off_with_off_runs_at_different_settings(example):
    trial = example("coaster-wings").set("wind_propulsion", speed_source="log")
    result = series(trial, (0, 10, 100), (15, 8.5, 0), (30, 10, 90), (45, 11, 0))
    assert [each.off_runs for each in result.comparisons] == [("2",), ("2", "4")]
    assert savings(result) == approx([100, 90])


def test_an_off_run_hours_later_belongs_to_another_series(example):
    result = series(example("coaster-wings"), (0, 9.5, 0), (15, 10, 100), (300, 9.5, 0))
    assert result.comparisons[0].off_runs == ("1",)


def test_gps_without_a_log_says_where_the_level_comes_from(example):
    result = example("coaster-wings").columns(stw_kn=None).analyse()
    assert has(result, "speed_level_from_gps")
    assert values(result.runs, "stw_kn") == approx(values(result.runs, "sog_kn"))


def test_an_on_run_with_no_off_run_is_refused_unless_that_was_excluded(example):
    problems = example("ferry-rotor").cells(7, heading_deg=330).errors()
    assert has(problems, "no_off_run", place="runs.csv, row 8", run="7")
    result = example("ferry-rotor").cells(5, exclude="Traffic").analyse()
    assert "7" not in [each.on_run for each in result.comparisons]
    assert has(result, "off_run_excluded", run="7", off_run="5")


def test_wind_far_from_nominal_is_flagged(ferry):
    result = ferry.set("wind_propulsion", nominal_wind_ms=14).analyse()
    assert check(result, "method_1_wind").status == "broken"


def test_without_the_propulsors_power_there_is_no_net_saving(ferry):
    result = ferry.columns(propulsor_power_kw=None).analyse()
    assert result.comparisons[0].method_1.net_saving_kw is None
    assert has(result, "no_own_power")


def test_units_that_differ_add_their_drag(example):
    one = values(example("ferry-rotor").analyse().runs, "idle_drag_n")
    units = [{"diameter_m": 2.0}, {"diameter_m": 1.5, "count": 2}, {"stowed_when_idle": True}]
    three = example("ferry-rotor").set("wind_propulsion", count=None, units=units).analyse()
    assert values(three.runs, "idle_drag_n") == approx(one)


def test_drag_along_the_apparent_wind_is_larger_in_a_beam_wind(example):
    usual = example("ferry-rotor").analyse().runs[0].idle_drag_n
    along = (
        example("ferry-rotor").set("methods", idle_drag="along-wind").analyse().runs[0].idle_drag_n
    )
    assert along / usual == approx(1 / np.cos(np.radians(53.1)), rel=0.03)

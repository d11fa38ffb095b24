"""The shipped speed trials against a separate implementation, and against the simulated truth."""

import pytest
from pytest import approx

from tests.support import expected, has, values

CASES = ["tanker-speed", "container-speed", "bulker-speed"]


@pytest.mark.parametrize("name", CASES)
def test_results_agree_with_the_separate_implementation(example, name):
    result, other = example(name).analyse(), expected(name)["results"]
    assert values(result.targets, "speed_kn") == approx(
        values(other["targets"], "speed_kn"), abs=0.002
    )
    assert result.power_factor == approx(other["power_factor"], abs=2e-4)
    for key, tolerance in {
        "stw_kn": {"abs": 0.002},
        "true_wind_ms": {"abs": 0.006},
        "true_wind_from_deg": {"abs": 0.06},
        "wind_resistance_n": {"abs": 1},
        "wave_resistance_n": {"rel": 0.002},
        "water_resistance_n": {"abs": 1},
        "corrected_power_kw": {"rel": 5e-4},
    }.items():
        assert values(result.runs, key) == approx(values(other["runs"], key), **tolerance), key


@pytest.mark.parametrize("name", CASES)
def test_targets_are_within_the_methods_own_error_of_the_truth(example, name):
    speeds = {target.name: target.speed_kn for target in example(name).analyse().targets}
    assert speeds == approx(expected(name)["truth"]["speed_kn"], abs=0.03)


def test_the_fitted_current_is_the_true_one(tanker):
    truth = values(expected("tanker-speed")["truth"]["runs"], "current_kn")
    assert values(tanker.analyse().runs, "current_kn") == approx(truth, abs=0.03)


def test_yarrow_needs_no_times_headings_or_baseline(example):
    result = example("yarrow-1887").analyse()
    assert [(s.setting, round(s.stw_kn, 3), s.power_kw) for s in result.settings] == [
        ("full", 25.092, 1044)
    ]
    assert not result.curves
    assert has(result, "headings_alternate")

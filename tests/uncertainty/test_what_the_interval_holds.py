"""The errors beyond those of the sensors that a speed's interval must hold."""

import json

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import finding, has
from tests.unlike_ships import boat, example, planing


def test_a_runs_standard_deviation_widens_the_interval():
    def half_width(**columns):
        result = seatrial.analyse(
            example("ferry-rotor", {"uncertainty": {"draws": 400}}, **columns)
        )
        return result.comparisons[0].method_1.net_saving_u95_kw

    assert half_width(stw_std_kn=0.5) > 1.3 * half_width()


def part(result, key):
    return sum(
        line.standard_uncertainty for line in result.uncertainty.budgets[0].lines if line.key == key
    )


def test_the_interval_holds_the_spread_between_the_wave_methods_even_without_their_lengths():
    result = seatrial.analyse(example("tanker-speed"))
    (by_snnm,) = [each.change for each in result.alternatives if each.option_id == "snnm"]
    assert part(result, "wave_method") == approx(abs(by_snnm), rel=0.1)
    bare = {"conditions": {"ballast": {"length_of_entrance_m": None, "length_of_run_m": None}}}
    assert part(seatrial.analyse(example("tanker-speed", bare)), "wave_method") == approx(
        abs(by_snnm), rel=0.5
    )


def test_the_interval_holds_the_tide_that_a_two_run_mean_leaves(tmp_path):
    day = {
        "methods": {"current": "mean-of-means"},
        "plan": {"sister_ship": True},
        "simulation": {"sensor_errors": False, "tide_kn": 1.5},
    }
    seatrial.simulate(example("tanker-speed", day), tmp_path)
    result, truth = (
        seatrial.analyse(tmp_path),
        json.loads((tmp_path / "truth.json").read_text("utf-8")),
    )
    error = abs(result.targets[2].speed_kn - truth["speed_kn"]["contract"])
    assert error > 0.04
    assert part(result, "tide") == approx(error, rel=0.4)


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed"])
def test_scatter_beyond_the_assumed_errors_widens_the_interval(name):
    noisy = example(
        name, sog_kn=lambda runs: runs.sog_kn + np.random.default_rng(2).normal(0, 0.2, len(runs))
    )
    assert part(seatrial.analyse(example(name)), "scatter") == 0
    assert part(seatrial.analyse(noisy), "scatter") > 0.03


def test_the_conversion_between_draughts_is_in_the_interval_only_with_a_figure():
    assert has(seatrial.analyse(example("tanker-speed")), "conversion_not_in_interval")
    result = seatrial.analyse(
        example("tanker-speed", {"uncertainty": {"draught_conversion_percent": 3}})
    )
    assert not has(result, "conversion_not_in_interval")
    assert part(result, "draught_conversion") == approx(0.03 * 14.13 / 3.7, rel=0.1)
    assert result.targets[0].speed_u95_kn < 0.8 * result.targets[2].speed_u95_kn


def test_an_as_built_ship_differs_from_its_papers_and_is_found_within_the_interval(tmp_path):
    true = []
    for seed in range(3):
        seatrial.simulate(
            example("tanker-speed", {"uncertainty": {"draws": 300}}),
            tmp_path / str(seed),
            seed=seed,
            as_built=True,
        )
        target = seatrial.analyse(tmp_path / str(seed)).targets[0]
        true.append(
            json.loads((tmp_path / str(seed) / "truth.json").read_text("utf-8"))["speed_kn"][
                "trial"
            ]
        )
        assert target.speed_kn == approx(true[-1], abs=target.speed_u95_kn)
    assert np.ptp(true) > 0.03


def test_a_hump_between_two_settings_is_warned_of_and_in_the_interval():
    def hidden_hump(speed):
        return planing(speed) * (1 + 0.25 * np.exp(-(((speed - 16.5) / 3) ** 2)))

    targets = [{"name": "hump", "power_kw": hidden_hump(16.5)}]
    result = seatrial.analyse(boat(hidden_hump, (11.5, 23.0, 29.0, 33.5), targets=targets))
    assert has(result, "target_between_settings", target="hump")
    assert 1.5 < abs(result.targets[0].speed_kn - 16.5) < result.targets[0].speed_u95_kn


def test_lengths_that_are_estimated_for_the_interval_alone_are_named():
    assert not has(seatrial.analyse(example("tanker-speed")), "compared_by_estimates")
    bare = {"conditions": {"ballast": {"length_of_run_m": None}}}
    told = finding(seatrial.analyse(example("tanker-speed", bare)), "compared_by_estimates")
    assert told.data["method"] == "SNNM"
    assert told.data["keys"] == ("length_of_run_m",)

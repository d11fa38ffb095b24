import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.model.methods import METHOD_TITLES
from tests.support import has, values
from tests.uncertainty.support import only


def test_mean_of_means_has_its_closed_form(example):
    result = only(example("yarrow-1887"), random={"sog_kn": 0.1}, draws=20000)
    assert result.settings[0].stw_u95_kn == approx(
        1.96 * 0.1 * np.linalg.norm([1, 5, 10, 10, 5, 1]) / 32, rel=0.02
    )


def test_a_power_bias_moves_the_speed_by_the_curves_slope(example):
    result = only(example("tanker-speed"), bias={"power_percent": 1})
    exponent = np.log(7186.0 / 6310.8) / np.log(14.5 / 14)
    assert result.targets[2].speed_u95_kn == approx(1.96 * 0.01 * 14.13 / exponent, rel=0.12)


def test_a_random_power_error_averages_over_the_runs(example):
    bias, random = (
        only(example("container-speed"), **{kind: {"power_percent": 1}})
        for kind in ("bias", "random")
    )
    # Three settings weighed 1-3-3-1, and by the square of their power in the fairing.
    weights = np.array([12.8, 15.8, 19.8]) ** 2
    averaging = np.sqrt(20) / 8 * np.linalg.norm(weights / weights.sum())
    assert random.targets[2].speed_u95_kn / bias.targets[2].speed_u95_kn == approx(
        averaging, rel=0.08
    )


def test_a_logs_bias_cancels_between_off_and_on(example):
    bias, random = (
        only(example("ferry-rotor"), **{kind: {"stw_kn": 0.1}}) for kind in ("bias", "random")
    )
    assert (
        bias.comparisons[0].method_2.net_saving_u95_kw
        < 0.15 * random.comparisons[0].method_2.net_saving_u95_kw
    )


def test_the_budget_is_ranked_and_adds_up(tanker):
    result = tanker.analyse(uncertainty=True)
    lines = result.uncertainty.budgets[0].lines
    sizes = values(lines, "standard_uncertainty")
    assert result.uncertainty.budgets[0].of == "contract"
    assert list(sizes) == sorted(sizes, reverse=True)
    assert 1.96 * np.linalg.norm(sizes) == approx(result.targets[2].speed_u95_kn, rel=0.06)
    assert "method" in [line.kind for line in lines]


def test_the_probability_that_the_guarantee_is_met(tanker):
    tanker.set("targets.2", guaranteed_speed_kn=14.1331 * (1 - 0.001))
    assert only(tanker, method_speed_percent=0.1).targets[
        2
    ].guarantee_probability_percent == approx(84.1, abs=2)


def test_draws_that_fail_are_counted(tanker):
    result = only(tanker, bias={"wave_height_percent": 100, "wave_resistance_percent": 100})
    assert result.uncertainty.failed_draws > 0
    assert has(result, "many_draws_failed", failed=result.uncertainty.failed_draws, draws=2000)


def test_standard_errors_from_logs_take_the_defaults_place(example):
    result = example("yarrow-1887").columns(sog_error_kn=0.5).analyse(uncertainty=True)
    assert result.settings[0].stw_u95_kn == approx(1.96 * 0.5 * 0.496, rel=0.06)
    assert result.uncertainty.errors[0].origin == "logs"


def test_each_alternative_is_the_result_with_that_choice(example):
    alternatives = example("tanker-speed").analyse(uncertainty=True).alternatives
    shown = {(each.choice_id, each.option_id): each for each in alternatives}
    # Another standard brings its own methods, where it does not allow those that are used.
    for key, option, brought in (
        ("methods.waves", "snnm", {}),
        ("methods.current", "mean-of-means", {}),
        ("methods.fairing", "shift", {}),
        ("trial.standard", "iso-15016-2015", {"shallow_water": "lackenby"}),
        ("trial.standard", "iso-15016-2025", {"waves": "snnm"}),
    ):
        table, name = key.split(".")
        direct = example("tanker-speed").set(table, **{name: option}).set("methods", **brought)
        assert shown[key, option].values["contract"] == direct.analyse().targets[2].speed_kn
        assert all(METHOD_TITLES[each] in shown[key, option].option for each in brought.values())


def test_an_alternative_that_lacks_an_input_says_so(tanker):
    result = tanker.set("conditions.ballast", bow_length_m=None).analyse(uncertainty=True)
    lacking = result.alternatives[0]
    assert (lacking.option_id, lacking.missing_code) == ("stawave-1", "missing_key")
    assert lacking.missing.endswith("bow_length_m")


@pytest.mark.parametrize("name", ["tanker-speed", "coaster-wings"])
def test_intervals_hold_the_truth_on_simulated_trials(example, name):
    """A quick form of the benchmark's 400 trials."""
    trial = (
        example(name)
        .set("uncertainty", draws=300)
        .set("simulation", tide_kn=0.3, thrust_percent=70)
    )
    held = []
    for seed in range(30):
        sailed, truth = trial.simulate(seed, as_built=name == "tanker-speed")
        result = sailed.analyse(uncertainty=True)
        if name == "tanker-speed":
            held.append(
                abs(result.targets[2].speed_kn - truth["speed_kn"]["contract"])
                / result.targets[2].speed_u95_kn
            )
        else:
            found = result.comparisons[1].method_2
            held.append(
                abs(found.net_saving_kw - truth["comparisons"][1]["net_saving_kw"])
                / found.net_saving_u95_kw
            )
    assert 1.96 * np.sqrt(np.mean(np.square(held))) == approx(1, abs=0.35)


def test_a_routes_interval_follows_the_force_and_is_wider_before_a_trial(example):
    measured = seatrial.savings(example("coaster-wings").path).routes[0]
    before = example("coaster-wings").set("trial", runs=None).set("uncertainty", polar_percent=10)
    predicted = seatrial.savings(before.path).routes[0]
    assert predicted.mean_net_saving_u95_kw == approx(
        1.96 * 0.1 * predicted.mean_gross_saving_kw, rel=0.1
    )
    assert 0.05 < measured.mean_net_saving_u95_kw / measured.mean_net_saving_kw < 0.4


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_the_same_inputs_give_the_same_bytes(example, name):
    assert (
        example(name).analyse(uncertainty=True).to_json()
        == example(name).analyse(uncertainty=True).to_json()
    )

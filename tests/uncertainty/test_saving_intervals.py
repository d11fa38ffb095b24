"""The intervals of a propulsor's saving, and the probability that its guarantees are met."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import values
from tests.uncertainty.support import with_only

NORMAL = [(1, 84.1), (-1, 15.9)]


@pytest.fixture
def coaster(example):
    return (
        example("coaster-wings").set("savings", voyages=2000).set("methods", saving="comparisons")
    )


def route(trial):
    return seatrial.savings(trial.path).routes[0]


@pytest.mark.parametrize(("margin", "chance"), NORMAL)
def test_a_routes_guarantee_a_standard_error_away_has_the_normal_probability(
    coaster, margin, chance
):
    free = route(coaster.set("trial", runs=None).set("uncertainty", polar_percent=10))
    promised = free.mean_net_saving_kw - margin * free.mean_net_saving_u95_kw / 1.96
    found = route(coaster.set("routes.0", guaranteed_net_saving_kw=promised))
    assert found.guarantee_met is (margin > 0)
    assert found.guarantee_probability_percent == approx(chance, abs=3)


@pytest.mark.parametrize(("margin", "chance"), NORMAL)
def test_a_makers_guarantee_a_standard_error_away_has_the_normal_probability(
    coaster, margin, chance
):
    with_only(coaster.keep(7, 8, 9), method_2_percent=10)
    coaster.set("wind_propulsion", guarantees=[{"true_wind_angle_deg": 100, "net_saving_kw": 1}])
    free = coaster.analyse()
    error = 0.1 * free.comparisons[0].method_2.gross_saving_kw
    promised = free.guarantees[0].measured_kw - margin * error
    coaster.set("wind_propulsion.guarantees.0", net_saving_kw=promised)
    (found,) = coaster.analyse(uncertainty=True).guarantees
    assert (found.met, found.margin_kw) == (margin > 0, approx(margin * error, rel=1e-3))
    assert found.measured_u95_kw == approx(1.96 * error, rel=0.06)
    assert found.probability_percent == approx(chance, abs=3)


def test_each_methods_own_error_is_a_share_of_its_largest_saving(coaster):
    with_only(coaster, method_1_percent=8, method_2_percent=3, draws=1000)
    comparisons = coaster.analyse(uncertainty=True).comparisons
    for name, share in (("method_1", 0.08), ("method_2", 0.03)):
        found = [getattr(each, name) for each in comparisons]
        half_width = 1.96 * share * values(found, "gross_saving_kw").max()
        for key in ("gross_saving_u95_kw", "net_saving_u95_kw"):
            assert values(found, key) == approx(half_width, rel=0.08)


def test_with_no_errors_every_draw_of_the_fitted_polar_gives_the_result(coaster):
    promised = [{"true_wind_angle_deg": angle, "net_saving_kw": 50} for angle in (50, 100, 150)]
    # One run that is too fast bends the fit away from its mean.
    coaster.cells(8, sog_kn=10.55).set("wind_propulsion", guarantees=promised)
    result = with_only(coaster, draws=200).analyse(uncertainty=True)
    assert values(result.guarantees, "measured_u95_kw") == approx(0, abs=1e-3)


def test_a_routes_interval_is_carried_into_percent_fuel_and_co2(coaster):
    coaster.set("savings", fuel="lng", sfoc_g_kwh=160, time_at_sea_days=200)
    found = route(coaster.set("trial", runs=None))
    half_width = found.mean_net_saving_u95_kw
    assert found.mean_net_saving_u95_percent == approx(
        100 * half_width / found.mean_power_without_kw, rel=1e-4
    )
    assert (found.fuel_per_year_u95_t, found.co2_per_year_u95_t) == approx(
        half_width * 200 * 24 * 160e-6 * np.array([1, 2.75]), rel=1e-4
    )


@pytest.mark.parametrize(
    ("name", "worst"),
    [
        ("ferry-rotor", {"method_1": (9, 20), "method_2": (4, 7)}),
        ("coaster-wings", {"method_2": (1, 3)}),
    ],
)
def test_a_methods_own_error_is_half_its_worst_on_simulated_ships(example, name, worst):
    """The worst errors are in percent, in the nominal wind and in 30 % less."""
    trial = with_only(example(name), method_1_percent=None, method_2_percent=None, draws=1000)
    trial.keep(*((1, 3) if name == "ferry-rotor" else (7, 8, 9)))
    wind = trial.analyse().comparisons[0].true_wind_ms
    for index, nominal in enumerate((wind, wind / 0.7)):
        trial.set("wind_propulsion", nominal_wind_ms=nominal)
        (comparison,) = trial.analyse(uncertainty=True).comparisons
        for method, errors in worst.items():
            found = getattr(comparison, method)
            share = 100 * found.gross_saving_u95_kw / 1.96 / found.gross_saving_kw
            assert share == approx(errors[index] / 2, rel=0.12)


def steady_route(trial, angle):
    trial.write([{"wind_ms": 10, "true_wind_angle_deg": angle}], "wind.csv")
    return route(trial.set("routes.0", wind={"table": "wind.csv"}))


def test_a_routes_interval_is_wider_only_at_wind_angles_that_were_not_tested(coaster):
    with_only(coaster.keep(7, 8, 9), method_2_percent=3, draws=1000)
    tested, untested = steady_route(coaster, 100), steady_route(coaster, 150)
    assert (tested.untested_percent, untested.untested_percent) == (0, 100)
    assert tested.mean_net_saving_u95_kw == approx(
        1.96 * 0.03 * tested.mean_gross_saving_kw, rel=0.12
    )
    assert untested.mean_net_saving_u95_kw > 3 * 1.96 * 0.03 * untested.mean_gross_saving_kw


def test_the_wind_profile_in_use_is_marked_and_the_other_is_the_result_with_it(coaster):
    result = coaster.set("uncertainty", draws=200).analyse(uncertainty=True)
    other = coaster.set("methods", wind_profile_exponent=1 / 9).analyse()
    own, ninth = (
        values([each.method_2 for each in one.comparisons], "gross_saving_kw").mean()
        for one in (result, other)
    )
    used, unused = result.alternatives[-2:]
    assert (used.used, used.change, unused.used) == (True, 0, False)
    assert unused.change == approx(ninth - own, abs=1e-3)


def test_a_routes_guarantee_is_likely_met_when_the_trials_error_is_within_the_margin(coaster):
    with_only(coaster.keep(7, 8, 9), method_2_percent=3, draws=1000)
    free = steady_route(coaster, 100)
    promised = free.mean_net_saving_kw - free.mean_net_saving_u95_kw
    found = route(coaster.set("routes.0", guaranteed_net_saving_kw=promised))
    assert found.guarantee_probability_percent == approx(97.5, abs=1.5)

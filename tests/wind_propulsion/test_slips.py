"""Slips and oddities that would give a plausible wrong saving."""

from unittest.mock import ANY

import pytest
from pytest import approx

import seatrial
from tests.support import check, command, finding, has, said, values


def when_on(value):
    return lambda row: value * (row["propulsor"] == "on")


def swapped(row):
    return {"on": "off", "off": "on"}[row["propulsor"]]


def test_a_wings_measured_power_is_taken_off_every_saving(example):
    trial = example("coaster-wings").set("wind_propulsion", type="wing")
    trial.set("wind_propulsion", guarantees=[{"true_wind_angle_deg": 90, "net_saving_kw": 50}])
    free = trial.columns(propulsor_power_kw=0).analyse()
    free_routes = seatrial.savings(trial.path)
    costly = trial.columns(propulsor_power_kw=when_on(20)).analyse(uncertainty=True)
    routes = seatrial.savings(trial.path)
    assert costly.model.standing_power_kw == approx(20)
    assert free.guarantees[0].measured_kw - costly.guarantees[0].measured_kw == approx(20)
    assert values([each.method_2 for each in costly.comparisons], "propulsor_power_kw") == approx(
        20
    )
    assert 0 < routes.eedi.own_power_kw <= 20
    lost = free_routes.routes[0].exact_net_saving_kw - routes.routes[0].exact_net_saving_kw
    running = [each.routes[0].running_percent / 100 for each in (routes, free_routes)]
    assert 20 * running[0] <= lost <= 20 * running[1]


def test_a_rotor_that_seems_to_spin_for_nothing_is_flagged(ferry):
    assert check(ferry.analyse(), "own_power").value == approx(1, abs=0.01)
    assert check(ferry.columns(propulsor_power_kw=0).analyse(), "own_power").status == "broken"


def test_a_rotor_speed_beyond_the_polar_is_told_here_and_on_the_routes(ferry):
    ferry.columns(propulsor_rpm=when_on(2.5))
    here = finding(ferry.analyse(), "spin_far_beyond_polar")
    assert has(seatrial.savings(ferry.path), here.code, runs=here.data["runs"], source=ANY)


def test_swapped_states_are_refused_where_the_rotor_shows_them(ferry):
    ferry.columns(propulsor_rpm=when_on(150), propulsor=swapped)
    assert has(ferry.errors(), "states_swapped")


def test_a_propulsor_that_seems_to_do_nothing_gets_no_narrow_interval(ferry):
    ferry.columns(propulsor=swapped)
    for each in ferry.analyse(uncertainty=True).comparisons:
        assert each.method_2.gross_saving_u95_kw >= each.method_1.gross_saving_u95_kw
    ferry.set("routes.0", guaranteed_net_saving_kw=100)
    savings = seatrial.savings(ferry.path)
    assert savings.routes[0].mean_net_saving_u95_kw is None
    assert has(savings, "next_to_no_force")


@pytest.mark.parametrize(("count", "refused"), [(1, False), (2, False), (3, True)])
def test_a_count_that_its_units_do_not_add_up_to_is_refused(ferry, count, refused):
    ferry.set("wind_propulsion", count=count, units=[{"x_m": 10}, {"x_m": -10}])
    assert command("analyse", ferry.path, "--no-report").exit_code == 2 * refused


def test_method_2_can_be_repeated_from_its_steps(ferry):
    for each in (each.method_2 for each in ferry.analyse().comparisons):
        hull = (
            each.off_propeller_force_n - each.off_added_resistance_n
        ) / each.off_calm_resistance_n
        thrust = hull * each.calm_resistance_n + each.added_resistance_n - each.propeller_force_n
        assert thrust == approx(each.thrust_n, rel=1e-3)
        assert each.nominal_power_without_kw - each.nominal_power_with_kw == approx(
            each.gross_saving_kw
        )


def test_the_plan_warns_of_what_the_analysis_will(ferry):
    plan = ferry.set("plan", under_way=False, sequence="off-on").plan()
    assert "propulsor_rpm" in plan.measurements
    assert not plan.warnings
    plan = ferry.set("plan", between_runs_s=3600).set("wind_propulsion", speed_source="gps").plan()
    assert check(plan, "off_on_time").value == approx(140)
    assert has(plan, "limit_not_met", check="off_on_time")
    assert has(plan, "current_counts_as_saving")


@pytest.mark.wording
def test_the_plan_advises_a_circuit_where_off_and_on_are_far_apart(ferry):
    plan = ferry.set("plan", under_way=False, sequence="off-on", between_runs_s=3600).plan()
    assert said(plan.warnings, 'layout = "circuit"')


def test_wind_shares_that_fall_short_are_told(ferry):
    rows = [
        {"wind_ms": 8, "true_wind_angle_deg": angle, "probability": 0.1} for angle in (0, 90, 180)
    ]
    ferry.write(rows, "wind.csv").set("routes.0", wind={"table": "wind.csv"})
    assert has(seatrial.savings(ferry.path), "shares_short", total=approx(0.3))

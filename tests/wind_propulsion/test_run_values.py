"""What a wind propulsion trial says of each run and each comparison."""

import numpy as np
import pytest
from pytest import approx

from tests.support import KNOT, check, has, values


def test_the_current_is_along_the_first_heading_and_known_on_that_track_only(ferry):
    runs = ferry.cells(4, heading_deg=91).analyse().runs
    # Runs 1 and 3 head 268°, runs 2 and 4 the other way, and the rest 30° or more off that track.
    along = [16.028 - 15.726, 15.75 - 15.449, 16.944 - 16.642, 16.676 - 16.374]
    assert values(runs[:4], "current_kn") == approx(along)
    assert {run.current_kn for run in runs[4:]} == {None}


def test_percentages_are_of_the_off_runs_power_at_the_reference_speed(ferry):
    for each in ferry.analyse().comparisons:
        first = each.method_1
        assert first.off_reference_power_kw == approx(3967.5 + first.off_shift_kw)
        assert first.on_reference_power_kw == approx(3967.5 + first.on_shift_kw)
        for method in (first, each.method_2):
            savings = np.array([method.gross_saving_kw, method.net_saving_kw])
            assert (method.gross_saving_percent, method.net_saving_percent) == approx(
                100 * savings / first.off_reference_power_kw
            )


def test_method_2s_steps_are_a_balance_of_forces(ferry):
    result = ferry.analyse()
    runs = {run.run: run for run in result.runs}
    for each in result.comparisons:
        found, run = each.method_2, runs[each.on_run]
        off_hull = found.off_propeller_force_n - found.off_added_resistance_n
        assert found.hull_factor == approx(off_hull / found.off_calm_resistance_n)
        assert found.thrust_n + found.propeller_force_n == approx(
            found.hull_factor * found.calm_resistance_n + run.wind_resistance_n
        )
        # The rotor's centre is 32 m above the water.
        aloft = run.true_wind_ms * 3.2 ** (1 / 7) * np.exp(1j * np.radians(run.true_wind_angle_deg))
        wind = abs(aloft + run.sog_kn * KNOT)
        pressure = 0.5 * run.air_density_kg_m3 * 30 * 5 * wind**2
        assert found.apparent_wind_ms == approx(wind)
        assert found.thrust_coefficient == approx(found.thrust_n / pressure)
        assert found.force_factor * found.polar_thrust_coefficient * pressure == approx(
            found.thrust_n + found.steering_drag_n
        )


def test_a_becalmed_comparison_has_no_saving_by_either_method_while_the_others_do(ferry):
    for row in ferry.rows()[0:3:2]:
        ferry.cells(row["run"], apparent_wind_ms=row["sog_kn"] * KNOT + 1, apparent_wind_deg=0)
    calm, *windy = ferry.analyse().comparisons
    for method in (calm.method_1, calm.method_2):
        assert (method.gross_saving_kw, method.net_saving_kw) == (None, None)
    assert all(each.method_2.net_saving_kw > 0 for each in windy)


def test_an_on_run_with_no_thrust_by_method_2_has_no_saving_by_it(ferry):
    found = ferry.cells(3, power_kw=60).analyse().comparisons[0].method_2
    assert (found.thrust_n, found.gross_saving_kw, found.net_saving_kw) == (None, None, None)


@pytest.mark.parametrize(
    ("cells", "name", "value"),
    [
        ({"heading_deg": 265}, "same_heading", 3),
        ({"rpm": 127.55 * np.exp(-0.03)}, "engine_setting", 3),
        ({}, "off_on_time", 50),
    ],
)
def test_an_on_run_is_held_against_its_own_off_run(ferry, cells, name, value):
    assert check(ferry.cells(3, **cells).analyse(), name).values["3"] == approx(value, rel=1e-3)


def test_without_rpm_the_engine_setting_is_not_checked(ferry):
    assert check(ferry.columns(rpm=None).analyse(), "engine_setting").status == "not checked"


def test_the_anemometer_is_checked_by_the_runs_up_and_down_wind_nearest_each_other(ferry):
    rows = ferry.rows()
    up = {"heading_deg": 358, "apparent_wind_ms": 16 * KNOT + 11, "apparent_wind_deg": 0}
    down = {"heading_deg": 178, "apparent_wind_ms": 11 - 16 * KNOT, "apparent_wind_deg": 180}
    extra = [
        rows[0] | wind | {"run": name, "start": f"2026-05-12T{time}:00Z", "sog_kn": 16}
        for name, time, wind in (("a", "05:30", up), ("b", "11:00", up), ("c", "11:30", down))
    ]
    assert ferry.write([extra[0], *rows, *extra[1:]]).analyse().anemometer.runs == ("b", "c")


def test_one_swapped_pair_of_off_and_on_is_refused_by_the_rotors_rpm(ferry):
    ferry.columns(propulsor_rpm=lambda row: 150 * (row["propulsor"] == "on")).analyse()
    problems = ferry.cells(1, propulsor_rpm=150).cells(3, propulsor_rpm=0).errors()
    assert has(problems, "states_swapped", runs=["1"])

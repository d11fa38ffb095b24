"""The value that each check holds against its limit, worked by hand."""

import numpy as np
import pytest
from pytest import approx

from tests.support import KNOT, check, values


def by_run(result, name):
    return np.array(list(check(result, name).values.values()), dtype=float)


def test_power_is_held_against_2_pi_torque_and_rpm(tanker):
    tanker.columns(torque_knm=lambda row: row["power_kw"] / (2 * np.pi * row["rpm"] / 60))
    assert check(tanker.analyse(), "power_torque").status == "met"
    result = tanker.cells(3, power_kw=0.98 * 6360.6).analyse()
    assert by_run(result, "power_torque") == approx([0, 0, 2, 0, 0, 0, 0, 0], abs=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_run_is_unsteady_whether_it_gains_or_loses(tanker, sign):
    result = tanker.cells(3, rpm_trend_rpm=2 * sign, sog_trend_kn=0.3 * sign).analyse()
    for name, share in (("steady_rpm", 2 / 97.39), ("approach", 0.3 / 14.755)):
        found = check(result, name)
        assert (found.runs, found.value) == (("3",), approx(100 * share))


@pytest.mark.parametrize("sign", [1, -1])
def test_trim_and_displacement_are_off_by_as_much_either_way(tanker, sign):
    result = tanker.set("loading", draught_fore_m=6.2 + 0.15 * sign).analyse()
    assert check(result, "draught_fore").value == approx(0.15)
    tanker.set("conditions.ballast", draught_fore_m=7.2, draught_aft_m=7.2)
    tanker.set("loading", draught_fore_m=7.2 - 0.1 * sign, draught_aft_m=7.2 + 0.1 * sign)
    result = tanker.set("loading", displacement_m3=30255 * (1 + 0.03 * sign)).analyse()
    for name, value in (("trim", 0.2), ("displacement", 3)):
        assert (check(result, name).status, check(result, name).value) == ("broken", approx(value))


def test_a_wind_that_veers_at_one_speed_has_changed(tanker):
    def apparent(row):
        comes_from = 50 if row["run"] == 4 else 10
        return row["sog_kn"] * KNOT + 10 * np.exp(1j * np.radians(comes_from - row["heading_deg"]))

    result = tanker.columns(
        apparent_wind_ms=lambda row: abs(apparent(row)),
        apparent_wind_deg=lambda row: np.angle(apparent(row), deg=True) % 360,
    ).analyse()
    chord = 2 * 10 * np.sin(np.radians(20))
    assert by_run(result, "wind_change") == approx([0, 0, chord, chord, 0, 0, 0, 0], abs=1e-5)
    assert by_run(result, "true_wind") == approx(10 * (10 / 38) ** (1 / 9))


@pytest.mark.parametrize(("length", "limit"), [(100, 10.7), (101, 13.8)])
def test_a_short_ship_is_allowed_less_wind(example, length, limit):
    result = (
        example("yarrow-1887")
        .set("ship", lpp_m=length)
        .columns(
            heading_deg=lambda row: 180 * (row["run"] % 2), apparent_wind_ms=12, apparent_wind_deg=0
        )
        .set("loading", anemometer_height_m=10)
        .analyse()
    )
    assert check(result, "true_wind").limit == approx(limit)


def test_headings_are_held_against_the_reciprocal_and_the_highest_sea(tanker):
    result = tanker.cells(4, heading_deg=204).analyse()
    assert by_run(result, "reciprocal_heading") == approx([0, 0, 6, 6, 0, 0, 0, 0], abs=1e-4)
    assert by_run(result, "wave_heading") == approx([15, 15, 15, 9, 15, 15, 15, 15])
    result = tanker.set("environment", swell_height_m=1.1, swell_from_deg=230).analyse()
    assert by_run(result, "wave_heading")[:2] == approx(20)


def test_the_wave_methods_range_is_held_against_the_hull_of_the_day(tanker):
    result = tanker.analyse()
    for name, value in (
        ("length_beam", 174 / 32.2),
        ("beam_draught", 32.2 / 7.23),
        ("block_coefficient", 30406 / (174 * 32.2 * 7.23)),
    ):
        assert check(result, f"stawave2_{name}").value == approx(value)
    assert by_run(result, "stawave2_froude_number") == approx(
        values(result.runs, "stw_kn") * KNOT / np.sqrt(9.81 * 174)
    )


@pytest.mark.parametrize("power", [4000, 9500])
def test_a_contract_power_beyond_the_settings_is_off_the_nearest_by_its_share(tanker, power):
    result = tanker.set("targets.2", power_kw=power, sea_margin_percent=0).analyse()
    low, high = (5529.6 + 5255.8) / 2, (8415.9 + 8099.0) / 2
    nearest = np.clip(power, low, high)
    assert check(result, "contract_span").value == approx(100 * abs(power / nearest - 1))
    assert by_run(result, "setting_load")[[0, -1]] == approx([low / 85, high / 85])


def test_each_setting_is_held_against_the_faired_curve(tanker):
    result = tanker.cells(7, power_kw=8100).cells(8, power_kw=7800).analyse()
    off = values(result.settings, "power_kw") / values(result.settings, "faired_power_kw") - 1
    assert by_run(result, "curve_residual") == approx(np.repeat(100 * abs(off), [2, 4, 2]), 1e-4)


def in_current(trial, currents):
    """A ship that makes 20 kn through the water, in these currents along her first heading."""
    return trial.columns(
        sog_kn=lambda row: 20 + currents[int(row["run"]) - 1] * (1 if row["run"] % 2 else -1)
    )


def test_a_current_that_grows_steadily_shows_its_step_between_runs(example):
    trial = in_current(example("yarrow-1887"), 0.5 + 0.2 * np.arange(6))
    assert by_run(trial.analyse(), "current_change") == approx(0.2)


def test_a_log_that_reads_high_shows_a_current_that_rises_and_falls(example):
    trial = in_current(example("yarrow-1887"), [0.2, 0.8, 1, 1, 0.8, 0.2]).columns(stw_kn=20.4)
    assert by_run(trial.analyse(), "current_change") == approx([0.6, 0.6, 0, 0, 0.6, 0.6], abs=1e-6)


@pytest.mark.parametrize(("factor", "turn"), [(1.2, 0), (1, 10), (0.9, -15)])
def test_the_wind_flips_by_the_anemometers_error_in_the_ships_own_wind(tanker, factor, turn):
    error = factor * np.exp(1j * np.radians(turn))

    def read(row):
        return error * (14 * KNOT + 9 * np.exp(1j * np.radians(10 - row["heading_deg"])))

    tanker.set("methods", current="none").columns(
        sog_kn=14,
        apparent_wind_ms=lambda row: abs(read(row)),
        apparent_wind_deg=lambda row: np.angle(read(row), deg=True) % 360,
    )
    assert check(tanker.analyse(), "wind_flip").value == approx(100 * abs(error - 1), rel=1e-4)

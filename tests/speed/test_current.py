from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

import seatrial
from seatrial.model.findings import Findings
from seatrial.speed.current import Tide
from seatrial.speed.setup import set_up
from tests.support import check, check_rows, expected, finding, has, values

ROWS = check_rows("check_current_iterative.csv")
HOURS, DIRECTION, SOG, POWER = (values(ROWS, k) for k in ("t_h", "direction", "V_G_kn", "P_id_kW"))


def fitted(sog, power):
    tide = Tide.of(
        HOURS * 3600, DIRECTION, trend=True, exponent=3.0, exponent_free=True, speed_if_on=0 * HOURS
    )
    fit = tide.law.fit(np.atleast_2d(sog), np.atleast_2d(power))
    return tide.law.speed(np.atleast_2d(sog), fit)[0], fit


def test_the_true_speed_comes_back():
    speed, fit = fitted(SOG, POWER)
    assert fit.converged[0]
    assert speed == approx(values(ROWS, "true_V_S_kn"), abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_on_noisy_runs_the_fit_is_the_least_squares_minimum(seed):
    sog = SOG + np.random.default_rng(seed).normal(0, 0.02, 8)
    speed, fit = fitted(sog, POWER)
    phase = 2 * np.pi * HOURS / 12.42

    def through_water(u):
        return sog - DIRECTION * (u[2] * np.cos(phase) + u[3] * np.sin(phase) + u[4] * HOURS + u[5])

    def residuals(u):
        exponent = u[6] if fit.exponent_free[0] else 3.0
        return u[0] + u[1] * (through_water(u) / 14.5) ** exponent - POWER / 1e4

    best = least_squares(residuals, [0, 1, 0, 0, 0, 0, 3], xtol=1e-14, ftol=1e-14, gtol=1e-14)
    assert speed == approx(through_water(best.x), abs=1e-5)
    assert 2 <= fit.exponent[0] <= 6


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed", "bulker-speed"])
def test_a_batch_gives_what_its_trials_give_one_by_one(example, name):
    trial = set_up(seatrial.load(example(name).path), Findings())
    readings, random = trial.readings, np.random.default_rng(3)
    sog = readings.sog + random.normal(0, 0.02, (12, readings.sog.size))
    power = readings.power * random.normal(1, 0.005, sog.shape)
    together = trial.solver.solve(replace(readings, sog=sog, power=power)).target_speed
    for row in range(12):
        alone = trial.solver.solve(replace(readings, sog=sog[[row]], power=power[[row]]))
        assert together[row] == approx(alone.target_speed[0], abs=2e-5)


def baseline_exponent(trial, result):
    """d ln P / d ln V of the trial's baseline, across the speeds of the runs."""
    rows, speeds = trial.rows("ballast.csv"), values(result.runs, "stw_kn")
    ends = np.log([speeds.min(), speeds.max()])
    power = np.interp(ends, np.log(values(rows, "speed_kn")), np.log(values(rows, "power_kw")))
    return np.diff(power).item() / np.diff(ends).item()


def test_an_exponent_out_of_range_is_taken_from_the_baseline_with_a_word(tanker):
    for run in (3, 4, 5, 6):
        tanker.cells(run, sog_kn=tanker.rows()[run - 1]["sog_kn"] + 0.15)
    result = tanker.analyse()
    taken = finding(result, "current_exponent_out_of_range").data["q"]
    assert taken == approx(baseline_exponent(tanker, result), abs=0.05)
    assert not result.current_fit.power_law.q_fitted


def test_six_runs_drop_the_trend_with_a_word(example):
    trial = example("bulker-speed")
    result = trial.analyse()
    taken = finding(result, "current_trend_dropped").data["q"]
    assert taken == approx(baseline_exponent(trial, result), abs=0.05)
    assert result.current_fit.trend_kn_per_h == 0


@pytest.mark.parametrize("runs", [(1, 2), (1, 2, 3, 4), (3, 4, 5, 6)])
def test_too_few_runs_are_not_determined(tanker, runs):
    result = tanker.keep(*runs).analyse()
    assert has(result, "current_fit_not_determined", count=len(runs))
    assert result.methods.ids.current == "mean-of-means"


def test_runs_half_a_tide_apart_cannot_tell_speed_from_current(tanker):
    first = np.datetime64("2026-05-12T06:00:00")
    tanker.columns(start=lambda row: f"{first + np.timedelta64(int(row['run'] * 22356), 's')}Z")
    assert has(tanker.analyse(), "current_fit_not_determined", count=8)


def test_power_that_falls_with_speed_does_not_converge(tanker):
    speeds = values(tanker.rows(), "sog_kn")[::-1]
    result = tanker.columns(sog_kn=lambda row: speeds[int(row["run"]) - 1]).analyse()
    assert has(result, "current_fit_failed")
    assert result.current_fit is None


def test_a_wrong_run_shows_as_a_residual(tanker):
    result = tanker.cells(5, sog_kn=15.9).analyse()
    assert check(result, "current_residual").status == "broken"


def test_an_added_tide_changes_no_target(example):
    def with_tide(row):
        hours = int(row["start"][11:13]) + int(row["start"][14:16]) / 60
        sign = 1 if row["heading_deg"] == 30 else -1
        return row["sog_kn"] + sign * (0.9 * np.sin(2 * np.pi * hours / 12.42) + 0.3)

    calm, tidal = (example("tanker-speed").set("methods", wind="none") for _ in range(2))
    tidal.columns(sog_kn=with_tide)
    speeds = [values(each.analyse().targets, "speed_kn") for each in (calm, tidal)]
    assert speeds[1] == approx(speeds[0], abs=1e-4)


def test_mean_of_means_flags_uneven_spacing(example):
    trial = example("container-speed")
    assert check(trial.analyse(), "run_spacing").status == "met"
    result = trial.cells(2, start="2026-05-12T06:15:00Z").analyse()
    assert check(result, "run_spacing").runs == ("2", "3")
    assert result.targets[0].speed_kn == approx(
        expected("container-speed")["results"]["targets"][0]["speed_kn"], abs=0.002
    )

"""Service logs in other forms, and with slips, give the result of the clean log."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.service.support import LOG, monitor, on_the_baseline, removed
from tests.support import has


def excess(result):
    return result.periods[-1].end_excess_power_percent


def test_a_mistyped_year_leaves_the_trend(ship):
    log = LOG[::6].reset_index(drop=True)
    clean = monitor(ship, log)
    log.loc[len(log) - 50, "time"] += pd.DateOffset(years=10)
    result = monitor(ship, log)
    assert has(result, "lone_times", rows=(len(log) - 48,))
    assert result.end == clean.end and excess(result) == approx(excess(clean), abs=0.1)


@pytest.mark.parametrize("days", [-400, 400])
def test_no_result_is_read_at_a_lone_sample(ship, days):
    log = on_the_baseline(ship, 0.05, 60, "D")
    stray = log[:1].assign(
        time=log.time[0] + pd.Timedelta(days=days), power_kw=1.2 * log.power_kw[0]
    )
    result = monitor(ship, log, stray)
    assert has(result, "lone_samples") and removed(result, "lone_sample") == 1
    assert (result.reference_start, result.periods[-1].end) == (
        log.time[0].date(),
        log.time[59].date(),
    )
    assert excess(result) == approx(excess(monitor(ship, log)))


def test_a_sparse_log_keeps_its_samples(ship):
    assert monitor(ship, on_the_baseline(ship, 0.05, 12, "50D")).samples_used == 12


def test_a_mean_draught_stands_for_both(ship):
    log = on_the_baseline(ship, 0.05, 30)
    mean = log.drop(columns=["draught_fore_m", "draught_aft_m"]).assign(**{"Mean draft (m)": 9.1})
    assert excess(monitor(ship, mean)) == approx(excess(monitor(ship, log)))


def test_port_helm_counted_back_from_360_meets_the_filter(ship):
    log = on_the_baseline(ship, 0, 40).assign(rudder_deg=[359.5, 0.4, 350, 0] * 10)
    assert removed(monitor(ship, log), "rudder") == 10


def test_true_wind_is_worked_back_with_the_speed_through_water(ship):
    log = on_the_baseline(ship, 0.05, 30)
    log = log.assign(true_wind_ms=np.linspace(5, 8, 30), true_wind_angle_deg=np.arange(30))
    result = monitor(ship, log)
    assert has(result, "wind_worked_back_by_log") and "wind" in result.corrected_for
    assert excess(result) == approx(excess(monitor(ship, log.assign(sog_kn=log.stw_kn))))
    assert has(monitor(ship, log.drop(columns="true_wind_angle_deg")), "true_wind_lacks_angle")


def test_energy_per_report_gives_the_power(ship):
    log, hours = on_the_baseline(ship, 0.05, 30, "D"), np.tile([24, 23, 12], 10)
    reports = log.assign(Time_Since_Previous_Report=hours, shaft_energy_kwh=log.power_kw * hours)
    result = monitor(ship, reports.drop(columns="power_kw"))
    assert result.samples_used == 30 and excess(result) == approx(excess(monitor(ship, log)))

"""The intervals against simulated days with a known truth."""

import numpy as np
import pytest

from seatrial.service.trends import find_steps, fit_line, fit_periods, step_between
from tests.service.support import monitor, on_the_baseline
from tests.support import has


def test_intervals_hold_and_false_alarms_are_rare_with_correlated_days():
    random, day, held, alarms = np.random.default_rng(0), np.arange(300.0), 0, 0
    for trial in range(200):
        noise = np.convolve(random.normal(0, 0.02, 306), np.ones(7) / 7**0.5, "valid")
        slope, u95 = fit_line(day, 0.1 * day / 365.25 + noise, np.ones(300)).slope
        held += abs(slope - 0.1) <= u95
        alarms += len(find_steps(day, noise, np.ones(300))) if trial < 40 else 0
    assert 0.89 <= held / 200 <= 0.99
    assert alarms <= 4


def coverage(days, event, amplitude, draws):
    """How often the plain and the widened intervals hold the trend, the end and the step."""
    random, held = np.random.default_rng(1), []
    for _ in range(draws):
        # She is in port on a quarter of the days.
        day = np.flatnonzero(random.random(days) > 0.25) + 0.5
        noise = np.convolve(random.normal(0, 0.01, days + 6), np.ones(7) / 7**0.5, "valid")
        season = amplitude * np.sin(2 * np.pi * (day / 365.25 + random.random()))
        excess = 0.1 * (day - event * (day > event)) / 365.25 + season + noise[day.astype(int)]
        weight, sides = np.ones(len(day)), [day < event, day > event]
        plain = [fit_line(day[side], excess[side], weight[side]) for side in sides]
        truths = 0.1, 0.1 * (days - event) / 365.25, -0.1 * event / 365.25
        for before, after in (plain, fit_periods(day, excess, weight, sides)):
            found = after.slope, after.at(days), step_between(before, after, event)
            held += [abs(f.value - truth) <= f.u95 for f, truth in zip(found, truths, strict=True)]
    return np.reshape(held, (draws, 2, 3)).mean(axis=0)


@pytest.mark.parametrize(("days", "event"), [(400, 100), (540, 290), (1100, 500)])
@pytest.mark.parametrize("amplitude", [0.0, 0.005, 0.02])
def test_intervals_hold_with_an_error_that_follows_the_seasons(days, event, amplitude):
    plain, widened = coverage(days, event, amplitude, 100)
    least = 0.95 - 3 * np.sqrt(0.95 * 0.05 / 100)
    assert widened.min() >= least
    # The error is large enough to matter: the plain interval of the trend fails.
    assert amplitude < 0.02 or plain[0] < least


def test_a_seasonal_error_in_the_logs_is_in_the_intervals_or_said_not_to_be(ship):
    log, day = on_the_baseline(ship, 0.0, count=365, step="D"), np.arange(365)
    ship.set("service", events=None)
    scatter = np.random.default_rng(2).normal(0, 0.005, 365)
    log["power_kw"] *= 1 + 0.1 * day / 365.25 + 0.015 * np.sin(2 * np.pi * day / 365.25) + scatter
    result = monitor(ship, log)
    (period,) = result.periods
    assert period.seasons_in_intervals and not has(result, "seasons_not_in_intervals")
    assert (
        2 < abs(period.power_trend_percent_per_year - 10) < period.power_trend_u95_percent_per_year
    )
    result = monitor(ship, log[:200])
    assert not result.periods[0].seasons_in_intervals
    assert has(result, "seasons_not_in_intervals")

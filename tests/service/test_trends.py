"""The intervals against simulated days with a known truth."""

import numpy as np

from seatrial.service.trends import find_steps, fit_line


def test_intervals_hold_and_false_alarms_are_rare_with_correlated_days():
    random, day, held, alarms = np.random.default_rng(0), np.arange(300.0), 0, 0
    for trial in range(200):
        noise = np.convolve(random.normal(0, 0.02, 306), np.ones(7) / 7**0.5, "valid")
        slope, u95 = fit_line(day, 0.1 * day / 365.25 + noise, np.ones(300)).slope
        held += abs(slope - 0.1) <= u95
        alarms += len(find_steps(day, noise, np.ones(300))) if trial < 40 else 0
    assert 0.89 <= held / 200 <= 0.99
    assert alarms <= 4

"""The polar fitted to a propulsor whose force is not the generic one's at every angle."""

import numpy as np
import pytest
from pytest import approx

from tests.support import values


@pytest.fixture
def fitted(example):
    """Wings that give 60 % of their polar close to the wind and all of it from 120° on."""
    degrees = np.arange(0, 181, 2)
    angle, share = np.radians(degrees), np.interp(degrees, [30, 120], [0.6, 1])
    thrust = share * (5.5 * np.sin(angle) - 1.3 * np.cos(angle))
    side = share * (5.5 * np.cos(angle) + 1.3 * np.sin(angle))
    rows = [
        {"apparent_wind_deg": a, "ct": ct, "cy": cy, "cp": 0.2}
        for a, ct, cy in zip(degrees, thrust, side, strict=True)
    ]
    trial = example("coaster-wings").write(rows, "polar.csv")
    trial.set("wind_propulsion", polar="polar.csv")
    sailed, truth = trial.set("simulation", sensor_errors=False, thrust_percent=100).simulate()
    return sailed.set("wind_propulsion", polar=None).analyse(), truth


def test_each_comparison_finds_the_share_of_the_polar_at_its_own_angle(fitted):
    found = [each.method_2 for each in fitted[0].comparisons]
    angles = np.abs(values(found, "apparent_wind_angle_deg"))
    angles = np.minimum(angles, 360 - angles)
    assert values(found, "force_factor") == approx(np.interp(angles, [30, 120], [0.6, 1]), abs=0.02)


def test_the_fitted_polar_bends_towards_the_comparisons(fitted):
    curve = fitted[0].thrust_curve
    share = np.array(curve.fitted, dtype=float) / np.array(curve.polar, dtype=float)
    angles = [40, 55, 75, 95]
    assert np.interp(angles, curve.apparent_wind_angle_deg, share) == approx(
        np.interp(angles, [30, 120], [0.6, 1]), abs=0.03
    )


def test_the_saving_curve_is_within_5_percent_of_the_true_savings(fitted):
    """The fit smooths: it gives least say to the comparisons with the least thrust."""
    result, truth = fitted
    (curve,) = (each for each in result.saving_curves if each.true_wind_ms == 10)
    angles = np.abs(values(result.comparisons, "true_wind_angle_deg"))
    true = values(truth["comparisons"], "gross_saving_kw")
    found = np.interp(
        np.minimum(angles, 360 - angles), curve.true_wind_angle_deg, curve.gross_saving_kw
    )
    assert found == approx(true, abs=0.05 * true.max())

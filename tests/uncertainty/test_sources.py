"""Each source of error gives the interval that making that error in the input shows."""

import numpy as np
import pytest
from pytest import approx

from tests.support import values
from tests.uncertainty.support import only, with_only


def scaled(column, factor):
    return lambda trial: trial.columns(**{column: lambda row: factor * row[column]})


def shifted(column, step):
    return lambda trial: trial.columns(**{column: lambda row: row[column] + step})


def higher_seas(factor):
    return lambda trial: trial.set("environment", wave_height_m=factor, swell_height_m=0.6 * factor)


def more_windage(trial):
    return trial.set("conditions.ballast", transverse_area_m2=720 * 1.05)


BIASES = {
    "sog_kn": (0.05, shifted("sog_kn", 0.05)),
    "power_percent": (1, scaled("power_kw", 1.01)),
    "wind_speed_percent": (1, scaled("apparent_wind_ms", 1.01)),
    "wave_height_percent": (2, higher_seas(1.02)),
    "wind_resistance_percent": (5, more_windage),
    "wave_resistance_percent": (10, higher_seas(1.1**0.5)),
}


@pytest.mark.parametrize("key", BIASES)
def test_a_bias_gives_the_interval_that_the_same_change_of_the_input_shows(tanker, key):
    size, change = BIASES[key]
    result = only(tanker, bias={key: size})
    moved = change(tanker).analyse().targets[2].speed_kn - result.targets[2].speed_kn
    assert abs(moved) > 1e-3
    assert result.targets[2].speed_u95_kn == approx(1.96 * abs(moved), rel=0.08)
    line = result.uncertainty.budgets[0].lines[0]
    assert (line.kind, line.standard_uncertainty) == ("bias", approx(abs(moved), rel=0.04))
    assert line.share_percent == approx(100, abs=1)


def gross_by_method_1(result):
    return values([each.method_1 for each in result.comparisons], "gross_saving_kw")


@pytest.mark.parametrize("kind", ["bias", "random"])
def test_an_error_of_the_wind_angle_gives_the_interval_that_turning_the_vane_shows(ferry, kind):
    with_only(ferry.keep(1, 3), **{kind: {"wind_angle_deg": 0.5}})
    result, rows = ferry.analyse(uncertainty=True), ferry.rows()
    moves = []
    for turned in [(1, 3)] if kind == "bias" else [(1,), (3,)]:
        ferry.write(rows).columns(
            apparent_wind_deg=lambda row, turned=turned: (
                row["apparent_wind_deg"] + 0.5 * (row["run"] in turned)
            )
        )
        moves.append(gross_by_method_1(ferry.analyse()) - gross_by_method_1(result))
    assert np.linalg.norm(moves) > 1
    assert result.comparisons[0].method_1.gross_saving_u95_kw == approx(
        1.96 * np.linalg.norm(moves), rel=0.08
    )


def test_independent_errors_share_the_variance_by_their_squares(example):
    result = only(example("yarrow-1887"), {"sog_kn": 0.2}, {"sog_kn": 0.05}, draws=8000)
    random = 0.2 * np.linalg.norm([1, 5, 10, 10, 5, 1]) / 32
    lines = result.uncertainty.budgets[0].lines
    assert [line.kind for line in lines] == ["random", "bias", "method"]
    variance = np.square([random, 0.05, 0])
    assert values(lines, "standard_uncertainty") ** 2 == approx(variance, rel=1e-3)
    assert values(lines, "share_percent") == approx(100 * variance / variance.sum(), rel=1e-3)


@pytest.mark.parametrize(("margin", "chance"), [(1, 84.1), (-1, 15.9)])
def test_a_speed_guarantee_a_standard_error_away_has_the_normal_probability(tanker, margin, chance):
    speed = tanker.analyse().targets[2].speed_kn

    tanker.set("targets.2", guaranteed_speed_kn=speed * (1 - 0.01 * margin))
    target = only(tanker, method_speed_percent=1, draws=1000).targets[2]
    assert target.speed_u95_kn == approx(1.96 * 0.01 * speed, rel=0.08)
    assert target.margin_kn == approx(0.01 * margin * speed, rel=1e-3)
    assert target.guarantee_met is (margin > 0)
    assert target.guarantee_probability_percent == approx(chance, abs=3.5)

"""Two trials of one ship, before and after a retrofit."""

import json

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfWriter
from pytest import approx

import seatrial
from seatrial.writing.provenance import with_code
from tests.speed.two_states import SPEEDS, plain, power_at, trial
from tests.support import ROOT, codes, command, has, refused, values


@pytest.mark.parametrize("baseline", [True, False])
@pytest.mark.parametrize("volume", [40_000, 41_500])
def test_a_retrofit_at_other_speeds_and_another_draught(baseline, volume):
    after = trial(
        plain(0.93, (14.6, 15.3, 15.4, 16.1)),
        volume,
        20,
        baseline,
        retrofit={"guaranteed_saving_percent": 5},
    )
    found = seatrial.retrofit(trial(plain(1), baseline=baseline), after)
    assert (found.power_saving_percent, found.guarantee_met) == (approx(7, abs=0.05), True)
    assert 0.93 * power_at(15 + found.speed_gain_kn) == approx(power_at(15), rel=0.003)
    assert values(found.by_speed, "saving_kw") == approx(
        0.07 * power_at(values(found.by_speed, "speed_kn")), rel=0.02
    )


def lighter_on_the_day(volume, factor=0.97):
    """The condition is that of the trial before, so the analysis itself converts the runs."""
    return trial(
        plain(factor),
        volume,
        20,
        conditions={"laden": {"displacement_m3": 40_000}},
        uncertainty={"draws": 4000},
    )


def test_the_days_own_displacement_is_in_the_interval():
    equal, lighter = (
        seatrial.retrofit(trial(plain(1), uncertainty={"draws": 4000}), lighter_on_the_day(volume))
        for volume in (40_000, 37_000)
    )
    by_formula = 1.96 * 30 * ((40_000 / 37_000) ** (2 / 3) - 1)
    assert lighter.power_saving_percent == approx(3, abs=0.05)
    assert lighter.power_saving_u95_percent == approx(
        np.hypot(equal.power_saving_u95_percent, by_formula), rel=0.05
    )
    assert has(lighter, "saving_not_shown") and not has(equal, "converted_by_formula")


def test_the_formulas_range_counts_from_the_days_own_displacement():
    problems = refused(seatrial.retrofit, trial(plain(1)), lighter_on_the_day(35_000))
    assert codes(problems) == ["draughts_too_different"]


def test_estimated_baselines_do_not_convert_a_saving(tmp_path):
    estimated = {"baseline": "estimate", "eta_d": 0.7}
    tanker = seatrial.load(ROOT / "trials" / "tanker-speed").replace({"trial": {"runs": None}})
    laden = dict.fromkeys(("draught_fore_m", "draught_aft_m", "displacement_m3"))
    seatrial.simulate(tanker, tmp_path / "before")
    seatrial.simulate(
        tanker.replace({"loading": laden | {"condition": "design"}}), tmp_path / "after"
    )
    trials = [
        seatrial.load(tmp_path / side).replace(
            {"conditions": {"ballast": estimated, "design": estimated}}
        )
        for side in ("before", "after")
    ]
    assert codes(refused(seatrial.retrofit, *trials)) == ["baselines_only_estimated"]


def test_a_trial_in_another_condition_is_converted_by_the_baselines(tmp_path):
    tanker = seatrial.load(ROOT / "trials" / "tanker-speed").replace(
        {
            "simulation": {"sensor_errors": False},
            "trial": {"runs": None},
            "methods": {"shallow_water": "none", "waves": "none", "wind": "none"},
            "plan": {"wind_ms": 0},
        }
    )
    laden = dict.fromkeys(("draught_fore_m", "draught_aft_m", "displacement_m3")) | {
        "condition": "design"
    }
    seatrial.simulate(tanker, tmp_path / "before")
    seatrial.simulate(tanker.replace({"loading": laden}), tmp_path / "after")
    found = seatrial.retrofit(tmp_path / "before", tmp_path / "after")
    assert (found.conversion, found.power_saving_percent) == ("baselines", approx(0, abs=0.2))
    assert found.power_saving_u95_percent > 3.9 and has(found, "saving_not_shown")


def test_one_torque_meters_bias_cancels_and_two_meters_biases_add():
    def u95(bias, same):
        errors = {"uncertainty": {"draws": 2000, "bias": {"power_percent": bias}}}
        return seatrial.retrofit(
            trial(plain(1), **errors),
            trial(plain(0.93), day=20, retrofit={"same_torque_meter": same}, **errors),
        ).power_saving_u95_percent

    assert u95(3, True) == approx(u95(0, True), rel=0.02)
    assert u95(3, False) == approx(np.hypot(u95(0, True), 1.96 * 3 * 0.93 * np.sqrt(2)), rel=0.06)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"ship": {"lpp_m": 190}}, "different_ships"),
        ({"ship": {"imo": "9000002"}}, "different_ships"),
        ({"ship": {"imo": None, "name": "Another"}}, "ships_named_differently"),
        ({"volume": 30_000}, "draughts_too_different"),
        ({"day": 1}, "one_trial_twice"),
    ],
)
def test_trials_that_cannot_be_compared_are_refused(changes, code):
    before = trial(plain(1), ship={"imo": "9000001"})
    assert codes(refused(seatrial.retrofit, before, trial(plain(1), **{"day": 2} | changes))) == [
        code
    ]


def test_a_renamed_ship_is_known_by_its_number_and_is_no_sister():
    before, after = (
        trial(plain(1), day=day, ship={"imo": "9000001", "name": name})
        for day, name in ((9, "Old"), (2, "New"))
    )
    assert has(seatrial.retrofit(before, after, uncertainty=False), "after_is_earlier")
    assert has(
        seatrial.compare([seatrial.analyse(each, uncertainty=False) for each in (before, after)]),
        "one_ship_twice",
    )


def test_the_report_carries_both_trials_and_verifies(tmp_path):
    found = seatrial.retrofit(
        trial(plain(1)), trial(plain(0.93), day=20, retrofit={"guaranteed_saving_percent": 5})
    )
    seatrial.save(found, tmp_path)
    assert seatrial.verify(tmp_path / "retrofit.pdf", extract=tmp_path / "again")
    assert (
        command(
            "retrofit", tmp_path / "again" / "before", tmp_path / "again" / "after", "--no-report"
        ).exit_code
        == 0
    )
    again = json.loads((tmp_path / "again" / "after" / "out" / "retrofit.json").read_text())
    assert again["power_saving_percent"] == found.power_saving_percent
    forged = found.model_copy(update={"power_saving_percent": 9.0})
    seatrial.save(with_code(forged), tmp_path / "forged")
    assert has(
        seatrial.verify(tmp_path / "forged" / "retrofit.pdf"),
        "value_differs",
        path="power_saving_percent",
    )
    writer = PdfWriter(clone_from=tmp_path / "retrofit.pdf")
    next(
        each for each in writer.attachment_list if each.name == "before/runs.csv"
    ).content = b"run\n"
    writer.write(tmp_path / "changed.pdf")
    assert has(seatrial.verify(tmp_path / "changed.pdf"), "attachment_changed", file="runs.csv")


def test_a_retrofit_that_is_described_only_in_the_trial_before_is_queried():
    described = {"retrofit": {"name": "Duct"}}
    before, after = (trial(plain(1), day=day) for day in (2, 9))
    swapped = seatrial.retrofit(before.replace(described), after, uncertainty=False)
    assert has(swapped, "retrofit_table_is_before")
    right = seatrial.retrofit(before, after.replace(described), uncertainty=False)
    assert not has(right, "retrofit_table_is_before")


@pytest.mark.parametrize("baseline", [True, False])
def test_a_bulb_that_saves_most_at_low_speed(baseline):
    def saving(speed):
        return 0.09 - 0.035 * (speed - 14)

    after = [(speed, 1 - saving(speed), None) for speed in (14.2, 15, 15.2, 15.8)]
    slow = {"targets": [{"name": "slow", "power_kw": power_at(14.3)}], "baseline": baseline}
    found = seatrial.retrofit(trial(plain(1), **slow), trial(after, day=20, **slow))
    assert found.power_saving_percent == approx(100 * saving(14.3), abs=0.15)
    speed = values(found.by_speed, "speed_kn")
    assert values(found.by_speed, "saving_kw") / power_at(speed) == approx(saving(speed), abs=0.002)
    faster = 14.3 + found.speed_gain_kn
    assert (1 - saving(faster)) * power_at(faster) == approx(power_at(14.3), rel=0.003)
    assert has(found, "saving_changes_with_power")
    (drawn,) = (
        line for line in found.figure("retrofit").axes[0].lines if line.get_label() == "After"
    )
    assert np.interp(15, *drawn.get_data()) == approx((1 - saving(15)) * power_at(15), rel=0.003)


@pytest.mark.parametrize(
    ("laden", "light", "side"), [(1, 1, None), (1, 0.95, "before"), (0.96, 0.94, "after")]
)
def test_predictions_that_differ_between_the_folders(laden, light, side):
    def in_condition(name, factor, day, renewed):
        curves = {
            file: pd.DataFrame({"speed_kn": SPEEDS, "power_kw": level * power_at(SPEEDS)})
            for file, level in (("tank.csv", renewed[0]), ("light.csv", 0.8 * renewed[1]))
        }
        own = {"displacement_m3": 30_000, "baseline": "light.csv"}
        loading = {"condition": name, "displacement_m3": 30_000 if name == "light" else 40_000}
        spec = {"conditions": {"light": own}, "loading": loading, "targets": []}
        return trial(plain(factor), day=day).replace(spec, curves)

    found = seatrial.retrofit(
        in_condition("laden", 1, 1, (1, 1)),
        in_condition("light", 0.8 * (light if side == "after" else 0.96), 20, (laden, light)),
        uncertainty=False,
    )
    assert found.power_saving_percent == approx(4, abs=0.05)
    assert (
        has(found, "predictions_disagree", side=side)
        if side
        else not has(found, "predictions_disagree")
    )

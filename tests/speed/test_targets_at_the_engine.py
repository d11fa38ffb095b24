"""Targets that are an engine's power, a speed or an rpm, and plans for a loaded engine."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.report.pages import render
from tests.support import ROOT, check, codes, command, has, refused, values

TANKER = ROOT / "trials" / "tanker-speed"


def aimed_at(*targets, **spec):
    aimed = [{"name": str(n), "condition": "design"} | each for n, each in enumerate(targets)]
    return seatrial.load(TANKER).replace(
        {"uncertainty": {"draws": 600}} | spec | ({"targets": aimed} if aimed else {})
    )


def test_a_share_of_the_limited_mcr_passes_the_generator_and_the_gear():
    trial = aimed_at(
        {"limited_mcr_percent": 90, "shaft_generator_kw": 475},
        {"power_kw": 6566},
        ship={"limited_mcr_kw": 8000},
        engine={"gear_efficiency": 0.98},
    )
    limited, at_shaft = seatrial.analyse(trial, uncertainty=False).targets
    assert (limited.engine_power_kw, limited.generator_load_kw) == approx((7200, 500))
    assert (limited.power_kw, limited.speed_kn) == approx((6566, at_shaft.speed_kn))


def test_a_guarantee_at_the_engine_is_printed_in_the_contracts_terms():
    aimed = {"speed_kn": 14, "guaranteed_engine_power_kw": 7321, "shaft_generator_kw": 475}
    result = seatrial.analyse(aimed_at({"power_kw": 7000}, aimed), uncertainty=False)
    target = result.targets[1]
    assert (target.guaranteed_engine_power_kw, target.guaranteed_power_kw) == approx((7321, 6821))
    assert "7321" in render("speed.html", result).partition('id="contents"')[0]


def test_a_speed_and_an_rpm_give_back_the_power_that_gave_them():
    known = seatrial.analyse(aimed_at({"power_kw": 7000})).targets[0]
    by_speed, by_rpm = seatrial.analyse(
        aimed_at({"speed_kn": known.speed_kn, "sea_margin_percent": 15}, {"rpm": known.rpm})
    ).targets
    assert (by_speed.calm_power_kw, by_speed.power_kw, by_rpm.power_kw) == approx(
        (7000, 8050, 7000), abs=0.1
    )
    assert (by_speed.speed_kn, by_rpm.speed_kn) == approx((known.speed_kn,) * 2)
    wider = seatrial.analyse(
        aimed_at({"speed_kn": known.speed_kn + known.speed_u95_kn}), uncertainty=False
    )
    assert by_speed.power_u95_kw / 1.15 == approx(wider.targets[0].power_kw - 7000, rel=0.08)
    assert by_speed.speed_u95_kn is None


@pytest.mark.parametrize(("guaranteed", "met"), [(7100, True), (6900, False)])
def test_a_guaranteed_power_is_as_likely_as_the_same_guarantee_of_speed(guaranteed, met):
    speed = seatrial.analyse(aimed_at({"power_kw": 7000}), uncertainty=False).targets[0].speed_kn
    at_shaft, at_engine, of_speed = seatrial.analyse(
        aimed_at(
            {"speed_kn": speed, "guaranteed_power_kw": guaranteed},
            {
                "speed_kn": speed,
                "guaranteed_engine_power_kw": guaranteed + 500,
                "shaft_generator_kw": 475,
            },
            {"power_kw": guaranteed, "guaranteed_speed_kn": speed},
        )
    ).targets
    assert (at_shaft.margin_kw, at_engine.margin_kw) == approx((guaranteed - 7000,) * 2, abs=0.1)
    assert at_shaft.guarantee_met is at_engine.guarantee_met is of_speed.guarantee_met is met
    assert at_shaft.guarantee_probability_percent == approx(
        of_speed.guarantee_probability_percent, abs=2
    )


@pytest.mark.parametrize(
    ("target", "code"),
    [
        ({"speed_kn": 14, "guaranteed_speed_kn": 14}, "speed_guaranteed_at_speed"),
        ({"speed_kn": 14, "power_kw": 7000}, "both_given"),
        ({"power_kw": 7000, "guaranteed_power_kw": 7000}, "missing_key"),
        ({"limited_mcr_percent": 83}, "missing_key"),
        ({"rpm": 100, "sea_margin_percent": 15}, "sea_margin_at_rpm"),
        ({"rpm": 900}, "rpm_gives_no_speed"),
        ({"speed_kn": 26}, "target_outside_baseline"),
    ],
)
def test_terms_that_cannot_be_read_are_refused(target, code):
    assert code in codes(refused(lambda: seatrial.analyse(aimed_at(target))))


def test_the_generator_and_the_shaft_together_stay_within_mcr():
    plan = seatrial.plan(aimed_at(engine={"shaft_generator_kw": 950}, trial={"runs": None}))
    mcr = plan.inputs["ship"]["mcr_kw"]
    assert 0.97 * mcr < values(plan.runs, "expected_power_kw").max() + 1000 <= mcr
    assert values(plan.runs, "load_percent") == approx(
        (values(plan.runs, "power_kw") + 1000) / mcr * 100
    )


def test_a_limited_ship_is_planned_and_judged_by_her_limit(tmp_path):
    trial = aimed_at(
        {"limited_mcr_percent": 83}, ship={"limited_mcr_kw": 6500}, trial={"runs": None}
    )
    plan = seatrial.plan(trial)
    assert np.unique(values(plan.runs, "power_kw")) == approx([0.65 * 6500, 0.83 * 6500, 6500])
    seatrial.simulate(trial, tmp_path)
    assert check(seatrial.analyse(tmp_path, uncertainty=False), "setting_load").status == "met"
    unlimited = seatrial.load(tmp_path).replace(
        {"ship": {"limited_mcr_kw": None}, "targets": [{"name": "0", "power_kw": 5400}]}
    )
    assert has(
        seatrial.analyse(unlimited, uncertainty=False), "limit_not_met", check="setting_load"
    )


@pytest.mark.parametrize(("own", "shaft"), [(None, 6500), (0, 7000), (950, 6000)])
def test_a_target_at_the_engine_takes_the_trials_generator_unless_it_has_its_own(own, shaft):
    stated = {"engine_power_kw": 7000} | ({} if own is None else {"shaft_generator_kw": own})
    result = seatrial.analyse(
        aimed_at(stated, engine={"shaft_generator_kw": 475}), uncertainty=False
    )
    assert result.targets[0].power_kw == approx(shaft)
    assert has(result, "generator_of_the_trial") == (own is None)
    assert not has(result, "engine_input_unused")


def test_a_logged_generator_is_not_silently_left_on_a_target(tanker):
    tanker.columns(shaft_generator_kw=475)
    result = tanker.set("", targets=[{"name": "a", "engine_power_kw": 7000}]).analyse()
    assert result.targets[0].power_kw == approx(7000)
    assert has(result, "logged_generator_not_deducted", target="a")


@pytest.mark.parametrize(("gear", "warned"), [(0.97, True), (1, False)])
def test_a_bare_eedi_target_says_that_it_skips_the_gear(gear, warned):
    trial = aimed_at({"name": "eedi"}, engine={"gear_efficiency": gear})
    result = seatrial.analyse(trial, uncertainty=False)
    assert result.targets[0].power_kw == approx(0.75 * result.inputs["ship"]["mcr_kw"])
    assert has(result, "eedi_without_gear") == warned


def test_the_load_of_a_setting_counts_the_gear_and_the_logged_generator(tanker):
    bare = tanker.analyse()
    mcr, highest = bare.inputs["ship"]["mcr_kw"], values(bare.runs[-2:], "power_kw").mean()
    loaded = tanker.columns(shaft_generator_kw=950).set("engine", gear_efficiency=0.96).analyse()
    found = check(loaded, "setting_load")
    assert (check(bare, "setting_load").status, found.status) == ("met", "broken")
    assert found.value == approx(100 * (highest / 0.96 + 1000) / mcr, abs=0.1)


def test_a_power_that_the_generator_leaves_no_room_for_is_sailed_without_it(tmp_path):
    trial = aimed_at(
        {"name": "eexi", "power_kw": 6200},
        ship={"limited_mcr_kw": 6800},
        engine={"shaft_generator_kw": 950},
        trial={"runs": None},
    )
    seatrial.simulate(trial, tmp_path)
    result = seatrial.analyse(tmp_path, uncertainty=False)
    assert check(result, "eedi_span").status == "broken"
    assert has(result, "generator_must_be_off", load_percent=approx(100 * 6200 / 6800))


def test_the_terminal_shows_the_engines_power_beside_the_shafts(tanker):
    tanker.set("", targets=[{"name": "mine", "engine_power_kw": 7123, "shaft_generator_kw": 475}])
    lines = command("analyse", tanker.path, "--no-report").stdout.splitlines()
    assert any({"mine", "7123", "6623"} <= set(line.split()) for line in lines)


def test_a_share_of_mcr_at_the_shaft_is_queried_beside_a_target_at_the_engine():
    engine = {"gear_efficiency": 0.97, "shaft_generator_kw": 475}
    both = aimed_at({"mcr_percent": 85}, {"engine_power_kw": 7000}, engine=engine)
    result = seatrial.analyse(both, uncertainty=False)
    shaft = (0.85 * result.inputs["ship"]["mcr_kw"] - 500) * 0.97
    assert has(result, "share_of_mcr_at_shaft", target="0", shaft_kw=approx(shaft))
    direct = both.replace({"engine": dict.fromkeys(engine)})
    assert not has(seatrial.analyse(direct, uncertainty=False), "share_of_mcr_at_shaft")


def test_the_run_sheet_has_a_column_for_the_generator():
    trial = aimed_at(engine={"shaft_generator_kw": 475}, trial={"runs": None})
    assert "shaft_generator_kw" in seatrial.plan(trial).measurements


@pytest.mark.wording
def test_page_one_names_a_further_guarantee_that_is_not_met():
    targets = ({"power_kw": 7000, "guaranteed_speed_kn": each} for each in (13.5, 15.5))
    html = render("speed.html", seatrial.analyse(aimed_at(*targets), uncertainty=False))
    assert "“1” is not met" in html and "“0” is not met" not in html

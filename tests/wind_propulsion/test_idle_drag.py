"""A car carrier with large wings and no model test, whose idle drag is given wrongly."""

import json

import pytest
from pytest import approx

import seatrial
from tests.support import has, values

WINGS = {
    "type": "wing", "count": 2, "height_m": 40, "chord_m": 14, "base_above_keel_m": 36,
    "reference_speed_kn": 15, "nominal_wind_ms": 10, "speed_source": "log",
}  # fmt: skip
ESTIMATED = ("baseline", "displacement_m3", "xi_p", "eta_d", "length_of_run_m")


def ship(**wings):
    draughts = {"draught_fore_m": 9.0, "draught_aft_m": 9.0}
    spec = {
        "format": 1,
        "trial": {"kind": "wind-propulsion", "standard": "ittc-2021"},
        "ship": {
            "type": "car-carrier", "lpp_m": 192, "loa_m": 200, "beam_m": 32.26,
            "mcr_kw": 13000, "mcr_rpm": 100, "service_speed_kn": 19.5,
        },
        "conditions": {
            "trial": draughts | {"transverse_area_m2": 950} | dict.fromkeys(ESTIMATED, "estimate")
        },
        "loading": draughts | {"condition": "trial", "anemometer_height_m": 30},
        "methods": {
            "saving": "whole-trial", "wind": "car_carrier/average", "waves": "none",
            "shallow_water": "none",
        },
        "wind_propulsion": WINGS | wings,
        "plan": {"start": "2026-05-12T06:00:00Z", "wind_ms": 9, "wind_from_deg": 358},
    }  # fmt: skip
    return seatrial.from_tables(spec)


@pytest.fixture
def analysed(tmp_path):
    def of(true, given):
        seatrial.simulate(ship(idle_drag_coefficient=true), tmp_path / "day", seed=1)
        truth = json.loads((tmp_path / "day" / "truth.json").read_text("utf-8"))
        day = seatrial.load(tmp_path / "day")
        day = day.replace({"wind_propulsion": {"idle_drag_coefficient": given}})
        return seatrial.analyse(day, uncertainty=False), truth

    return of


def test_a_wrong_correction_does_not_part_one_power_setting_into_several(analysed):
    result, truth = analysed(0.03, 0.5)
    (exponent,) = [each for each in result.estimates if each.key.endswith("baseline_exponent")]
    assert exponent.value == approx(3.2)
    best = values(result.whole_trial.savings, "net_saving_kw").max()
    assert best == approx(values(truth["comparisons"], "net_saving_kw").max(), rel=0.25)


@pytest.mark.parametrize(("given", "warned"), [(0.03, True), (0.5, False)])
def test_the_fit_is_held_against_method_2(analysed, given, warned):
    assert has(analysed(0.5, given)[0], "fit_and_method_2_differ") == warned


def test_an_estimate_that_nothing_uses_raises_no_warning(analysed):
    result, _ = analysed(0.5, 0.5)
    assert any(each.outside_range and not each.used for each in result.estimates)
    assert not has(result, "estimate_outside_range")


def test_the_plan_warns_of_a_rotors_drag_for_a_wing():
    assert has(seatrial.plan(ship()), "wing_has_rotors_drag")
    assert not has(seatrial.plan(ship(idle_drag_coefficient=0.03)), "wing_has_rotors_drag")

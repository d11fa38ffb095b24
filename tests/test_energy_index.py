"""The EEDI and the EEXI, against the check values of the formulas and IMO's sample ship."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import seatrial
from tests.support import ROOT, check, codes, has, refused

NONE = dict.fromkeys(("current", "wind", "waves", "shallow_water", "water", "displacement"), "none")
SAMPLE = {"kind": "eexi", "fuel": "diesel", "sfc_main_g_kwh": 165, "sfc_auxiliary_g_kwh": 220}


def ship(points=((14.25, 11250),), index=None, **particulars):
    """The ship of IMO's sample technical file, on calm double runs with no baseline."""
    runs = [
        {"heading_deg": heading, "sog_kn": speed, "power_kw": power}
        for speed, power in points
        for heading in (0, 180)
    ]
    spec = {
        "trial": {"kind": "speed", "standard": "ittc-2021", "runs": "runs.csv"},
        "ship": {"type": "bulk-carrier", "deadweight_t": 150_000, "mcr_kw": 15_000} | particulars,
        "methods": NONE,
        "energy_index": SAMPLE,
    }
    return seatrial.from_tables(spec, {"runs.csv": pd.DataFrame(runs)}).replace(
        {"energy_index": index or {}}
    )


def index_of(*arguments, **options):
    return seatrial.analyse(ship(*arguments, **options), uncertainty=False).energy_index


CUBIC = [(14.25 * (power / 11250) ** (1 / 3), power) for power in (8000, 11000, 14000)]


@pytest.mark.parametrize(("points", "way"), [(((14.25, 11250),), "cube-root"), (CUBIC, "curve")])
def test_the_sample_ship_and_her_least_limit(points, way):
    found = index_of(points)
    assert (found.main_power_kw, found.auxiliary_power_kw, found.speed_from) == (11250, 625, way)
    assert (found.attained, found.reference_line, found.required) == approx(
        (2.9904, 3.2665, 2.6132), abs=6e-5
    )
    assert (found.limit_main_power_kw, found.limit_mcr_kw) == approx((8951.3, 10784.7), abs=0.1)
    assert (found.limit_speed_kn, found.met) == (approx(13.2046, abs=1e-4), False)


@pytest.mark.parametrize(("rated", "warned"), [(None, True), (0, False), (500, False)])
def test_a_shaft_generator_that_the_index_does_not_know_is_queried(rated, warned):
    trial = ship(CUBIC, {"shaft_generator_kw": rated})
    result = seatrial.analyse(
        trial.replace({"engine": {"shaft_generator_kw": 300}}), uncertainty=False
    )
    assert has(result, "generator_not_in_index") == warned


@pytest.mark.parametrize(
    ("index", "warned"),
    [
        ({"fuel": "lng", "sfc_main_g_kwh": None}, True),
        ({"auxiliary_fuel": "lng", "sfc_auxiliary_g_kwh": None}, True),
        ({"fuel": "hfo", "sfc_main_g_kwh": None}, False),
        ({"sfc_auxiliary_g_kwh": None}, False),
    ],
)
def test_a_fuel_that_is_not_used_for_want_of_its_consumption_is_named(index, warned):
    assert has(seatrial.analyse(ship(CUBIC, index), uncertainty=False), "fuel_needs_sfc") == warned


def test_a_limit_that_can_be_overridden():
    found = index_of(limited_mcr_kw=9940)
    assert (found.main_power_kw, found.reference_speed_kn) == approx((8250.2, 12.8505), abs=6e-5)
    assert (found.auxiliary_power_kw, found.met, found.limit_mcr_kw) == (625, True, None)


@pytest.mark.parametrize(
    ("index", "particulars", "power"),
    [
        ({"limit": "permanent"}, {"limited_mcr_kw": 12000}, 9000),
        ({}, {"limited_mcr_kw": 14500}, 11250),
        ({"kind": "eedi"}, {"limited_mcr_kw": 12000}, 11250),
        ({"shaft_generator_kw": 500}, {}, 0.75 * (15000 - 375)),
        ({"shaft_generator_kw": 2000}, {}, 11250 - 625),
        ({"main_power_kw": 9999}, {}, 9999),
    ],
)
def test_the_rules_for_the_main_power(index, particulars, power):
    assert index_of(CUBIC, index, **particulars).main_power_kw == approx(power)


@pytest.mark.parametrize(
    ("kind", "deadweight", "at_trial", "point", "power", "speed"),
    [
        ("tanker", 50_000, 45_000, (14.8, 6650), 6375, 14.1114),
        ("container", 68_000, 52_000, (24, 38_000), 20_750, 19.6666),
    ],
)
def test_the_conversion_from_the_design_draught(kind, deadweight, at_trial, point, power, speed):
    stated = {"trial_deadweight_t": at_trial, "main_power_kw": power}
    found = index_of([point], stated, type=kind, deadweight_t=deadweight, mcr_kw=1.2 * point[1])
    assert found.reference_speed_kn == approx(speed, abs=6e-5)
    assert {term.key for term in found.terms if term.grade == "unconfirmed"} == {
        "scale_coefficient",
        "reference_speed",
    }


def test_only_the_converted_speed_is_called_the_reference_speed():
    direct, converted = (
        seatrial.analyse(ship(CUBIC, index), uncertainty=False)
        for index in ({}, {"trial_deadweight_t": 130_000})
    )
    target = converted.targets[0]
    assert target.name != direct.targets[0].name and target.speed_kn == approx(14.25)
    assert has(converted, "converted_from_design_draught", target=target.name)
    assert converted.energy_index.reference_speed_kn == approx(
        14.25 * np.cbrt(0.97) * (13 / 15) ** (2 / 9)
    )


@pytest.mark.parametrize(("share", "is_design"), [(0.43, False), (0.85, True), (1.3, False)])
def test_a_trial_in_ballast_is_not_at_the_design_draught(share, is_design):
    result = seatrial.analyse(
        ship(CUBIC, {"trial_deadweight_t": share * 150_000}), uncertainty=False
    )
    assert check(result, "index_design_deadweight").value == approx(100 * share)
    assert has(result, "not_a_design_draught") != is_design
    assert (result.energy_index.met is not None) == is_design
    assert (result.energy_index.limit_mcr_kw is not None) == is_design


@pytest.mark.parametrize(
    ("kind", "deadweight", "reduction"),
    [
        ("bulk-carrier", 9_999, None),
        ("bulk-carrier", 15_000, 10),
        ("bulk-carrier", 199_999, 20),
        ("bulk-carrier", 200_000, 15),
        ("tanker", 12_000, 10),
        ("container", 40_000, 30),
        ("container", 119_000, 35),
        ("container", 250_000, 50),
        ("general-cargo", 9_000, 15),
        ("gas-carrier", 14_000, 20),
        ("gas-carrier", 15_000, 30),
        ("ferry", 9_000, None),
    ],
)
def test_the_reduction_by_type_and_size(kind, deadweight, reduction):
    found = index_of(type=kind, deadweight_t=deadweight)
    assert found.reduction_percent == approx(reduction)
    assert found.capacity_t == approx(deadweight * (0.7 if kind == "container" else 1))
    assert (found.met is None) == (reduction is None)


def test_the_reference_line_takes_the_whole_deadweight_up_to_a_bulk_carriers_cap():
    assert index_of(type="container", deadweight_t=68_000).reference_line == approx(
        174.22 * 68_000**-0.201
    )
    assert index_of(deadweight_t=400_000).reference_line == approx(961.79 * 279_000**-0.477)


def test_factors_fuels_a_credit_and_the_usual_consumption():
    stated = {"fj": 0.9, "fi": 1.02, "fw": 0.95, "wind_credit_kw": 500, "sfc_auxiliary_g_kwh": None}
    by_hand = ((0.9 * 11250 - 500) * 3.206 * 165 + 625 * 3.114 * 215) / (
        1.02 * 0.95 * 150_000 * 14.25
    )
    assert index_of(index=stated).attained == approx(by_hand)


def test_the_gear_lowers_the_speed_and_not_the_main_power():
    result = seatrial.analyse(
        ship(CUBIC).replace({"engine": {"gear_efficiency": 0.97}}), uncertainty=False
    )
    assert (result.energy_index.main_power_kw, result.energy_index.reference_speed_kn) == approx(
        (11250, 14.25 * np.cbrt(0.97))
    )


def test_a_ship_that_needs_more_terms_gets_its_speed_and_no_index():
    result = seatrial.analyse(ship(CUBIC, {"propulsion": "electric", "main_power_kw": 11250}))
    assert (result.energy_index.reference_speed_kn, result.energy_index.attained) == (
        approx(14.25),
        None,
    )
    assert has(result, "index_needs_more_terms")
    assert has(
        refused(seatrial.analyse, ship(CUBIC, {"propulsion": "electric"})),
        "missing_key",
        key="main_power_kw",
    )


def test_an_eedi_needs_a_curve_its_consumption_and_its_reduction():
    assert has(refused(seatrial.analyse, ship(index={"kind": "eedi"})), "target_needs_a_curve")
    assert has(
        refused(seatrial.analyse, ship(CUBIC, {"kind": "eedi", "sfc_main_g_kwh": None})),
        "missing_key",
        key="sfc_main_g_kwh",
    )
    assert index_of(CUBIC, {"kind": "eedi"}).required is None
    assert index_of(CUBIC, {"kind": "eedi", "reduction_percent": 5}).required == approx(
        0.95 * 3.2665, abs=1e-4
    )


def example(**spec):
    return seatrial.load(ROOT / "trials" / "bulker-eedi").replace(spec)


def test_the_example_is_clean_and_its_interval_is_that_of_the_speed():
    result = seatrial.analyse(example())
    found, target = result.energy_index, result.targets[-1]
    assert (result.warnings, found.met) == ((), True)
    assert (found.reference_speed_kn, found.reference_speed_u95_kn) == (
        target.speed_kn,
        target.speed_u95_kn,
    )
    assert found.attained_u95 / found.attained == approx(
        target.speed_u95_kn / target.speed_kn, rel=1e-3
    )
    assert {each.status for each in result.checks if each.group == "index"} == {"met"}


@pytest.mark.parametrize("lightweight", [None, 8200])
def test_a_speed_in_ballast_is_no_reference_speed(lightweight):
    result = seatrial.analyse(
        example(energy_index={"condition": "ballast"}, ship={"lightweight_t": lightweight}),
        uncertainty=False,
    )
    assert (codes(result, "critical"), result.energy_index.met) == (
        ["index_at_other_draught"],
        None,
    )


def test_the_settings_must_include_the_main_power():
    result = seatrial.analyse(example(energy_index={"main_power_kw": 3700}), uncertainty=False)
    assert check(result, "eedi_span").status == "broken"


def ferry(**spec):
    return seatrial.load(ROOT / "trials" / "ferry-rotor").replace(
        {"savings": {"voyages": 100}} | spec
    )


def test_the_credit_of_savings_is_at_the_speed_of_the_main_power():
    baseline = pd.read_csv(ROOT / "trials" / "ferry-rotor" / "design.csv")
    credit = seatrial.savings(ferry(trial={"runs": None})).eedi
    assert credit.speed_kn == approx(
        np.interp(0.75 * 9000, baseline.power_kw, baseline.speed_kn), abs=0.02
    )
    assert credit.fueleu_reward_factor == 0.97


def test_the_measured_credit_enters_the_index():
    trial = ferry(ship={"deadweight_t": 5000}, energy_index={"kind": "eexi", "required": 45.0})
    found, credit = (
        seatrial.analyse(trial, uncertainty=False).energy_index,
        seatrial.savings(trial).eedi,
    )
    by_hand = (
        3.114 * ((6750 - credit.available_power_kw) * 190 + 450 * 215) / (5000 * credit.speed_kn)
    )
    assert (found.attained, found.speed_from) == (approx(by_hand), "baseline")


def test_slips_in_the_reduction_and_the_credit_are_caught():
    def analysed(**index):
        return seatrial.analyse(ship(CUBIC, index), uncertainty=False)

    assert has(analysed(reduction_percent=0.3), "reduction_is_a_fraction")
    assert not has(analysed(reduction_percent=30), "reduction_is_a_fraction")
    too_much = ship(CUBIC, {"wind_credit_kw": 12_000})
    assert codes(refused(seatrial.analyse, too_much)) == ["credit_above_main_power"]


@pytest.mark.parametrize(
    ("powers", "lifted", "status"),
    [
        ((9750, 11250, 15000), True, "met"),
        ((6000, 7500, 9000), False, "met"),
        ((6000, 7500, 10500), False, "broken"),
    ],
)
def test_a_trial_from_before_the_limit_is_judged_by_the_whole_mcr(powers, lifted, status):
    points = [(14.25 * (power / 11250) ** (1 / 3), power) for power in powers]
    result = seatrial.analyse(ship(points, limited_mcr_kw=9000), uncertainty=False)
    assert has(result, "sailed_without_limit") == lifted
    assert check(result, "setting_load").status == status
    assert result.energy_index.main_power_kw == approx(0.83 * 9000)


def test_the_cube_root_asks_for_no_run_at_the_usual_power():
    result = seatrial.analyse(ship([(13.2, 9000)], limited_mcr_kw=9000), uncertainty=False)
    assert result.energy_index.speed_from == "cube-root"
    assert not has(result, "limit_not_met", check="contract_span")


def test_an_eedi_trial_lifts_a_limit_that_is_below_its_power():
    bulker = seatrial.load(ROOT / "trials" / "bulker-eedi").replace(
        {"ship": {"limited_mcr_kw": 4000}}
    )
    assert not codes(seatrial.analyse(bulker, uncertainty=False), "warning", "critical")
    plan = seatrial.plan(bulker.replace({"trial": {"runs": None}}))
    assert max(run.power_kw for run in plan.runs) == approx(6400) and not plan.loads_of_limit

"""Trials with particulars estimated, against the same trials with full data."""

import json
from html import unescape

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import Example, command, expected, has, mentioning, refusal, values

HULL = [
    "wetted_surface_m2", "waterplane_area_m2", "midship_area_m2", "bow_length_m",
    "length_of_entrance_m", "length_of_run_m",
]  # fmt: skip
XI = ["xi_p", "xi_n", "xi_v"]
PROPELLER = [
    "diameter_m", "blades", "area_ratio", "pitch_ratio", "wake_fraction", "thrust_deduction",
    "relative_rotative_efficiency",
]  # fmt: skip
SHIP = ["--type", "bulk-carrier", "--lpp", 176, "--beam", 30, "--draught", 9.5]


def ask(trial, table, *keys):
    return trial.set(table, **dict.fromkeys(keys, "estimate"))


def estimates(result):
    return {each.key.removeprefix("conditions."): each for each in result.estimates}


def speeds(result):
    return values(result.targets, "speed_kn")


@pytest.mark.parametrize("name", ["tanker-speed", "bulker-speed"])
def test_estimated_areas_lengths_and_xi_move_no_target_by_a_twentieth_of_a_knot(example, name):
    trial = example(name)
    full = trial.analyse()
    for condition in ("ballast", "design"):
        ask(trial, f"conditions.{condition}", *HULL, *XI)
    result = trial.analyse()
    assert speeds(result) == approx(speeds(full), abs=0.05)
    assert full.estimates == ()
    assert len(result.estimates) == 18
    assert result.inputs["conditions"]["ballast"]["xi_p"] == "estimate"


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed"])
def test_estimates_lie_within_twice_their_uncertainty_of_the_ships_own_values(example, name):
    trial = example(name)
    given = trial.analyse().inputs
    ask(ask(trial, "conditions.ballast", *HULL, *XI), "propeller", *PROPELLER)
    found = estimates(trial.analyse())
    known = {f"ballast.{key}": given["conditions"]["ballast"][key] for key in HULL + XI}
    known |= {f"propeller.{key}": given["propeller"][key] for key in PROPELLER}
    # The pitch makes up for the errors of the diameter and the wake.
    del known["propeller.pitch_ratio"]
    inside = [key for key in known if not found[key].outside_range]
    assert len(inside) >= len(known) - 2
    for key in inside:
        assert found[key].value == approx(known[key], abs=2 * found[key].standard_uncertainty), key


def test_the_ships_own_propeller_gives_her_wake_pitch_and_xi(tanker):
    found = estimates(ask(tanker, "conditions.design", *XI, "wake_fraction", "eta_d").analyse())
    assert [found[f"design.{key}"].value for key in XI] == approx([-0.212, 0.252, 0.206], abs=0.02)
    assert found["design.wake_fraction"].value == approx(0.34, abs=0.005)
    powers, efficiencies = (values(tanker.rows("design.csv"), key) for key in ("power_kw", "eta_d"))
    tank = np.interp(0.85 * 8500, powers, efficiencies)
    assert found["design.eta_d"].value == approx(tank, abs=0.003)
    found = estimates(ask(tanker, "propeller", "pitch_ratio").analyse())
    assert found["propeller.pitch_ratio"].value == approx(0.75, abs=0.005)


@pytest.mark.parametrize("name", ["ferry-rotor", "coaster-wings"])
@pytest.mark.parametrize(
    "asked", [("conditions.design", XI), ("propeller", PROPELLER), ("propeller", [])]
)
def test_method_2_without_propeller_data_is_within_a_tenth(example, name, asked):
    trial = ask(example(name).set("", propeller=None), asked[0], *asked[1])
    truth = values(expected(name)["truth"]["comparisons"], "gross_saving_kw")
    found = values([each.method_2 for each in trial.analyse().comparisons], "gross_saving_kw")
    assert found == approx(truth, abs=0.1 * truth.max())


def test_a_step_to_an_estimate_is_listed_and_used_for_nothing_else(tanker):
    tanker.set("conditions.ballast", length_of_entrance_m=None, bow_length_m="Estimate")
    step = estimates(tanker.analyse())["ballast.length_of_entrance_m"]
    assert step.needed_for == "conditions.ballast.bow_length_m"
    problem = tanker.set("methods", waves="snnm").error()
    assert (problem.code, problem.key) == ("missing_key", "length_of_entrance_m")


@pytest.mark.wording
def test_an_estimate_is_offered_only_where_there_can_be_one(tanker):
    tanker.set("methods", waves="stawave-1").set("conditions.ballast", bow_length_m=None)
    assert str(tanker.error()) == (
        'trial.toml, [conditions.ballast]: waves = "stawave-1" needs bow_length_m; or write '
        'bow_length_m = "estimate"'
    )
    tanker.set("methods", waves="stawave-2").set("conditions.design", transverse_area_m2=None)
    problem = tanker.set("conditions.ballast", transverse_area_m2=None).error()
    assert problem.cause.endswith("needs transverse_area_m2")


def test_windage_comes_from_another_draught_or_is_refused(tanker):
    ask(tanker, "conditions.ballast", "transverse_area_m2")
    found = estimates(tanker.analyse())["ballast.transverse_area_m2"]
    assert found.value == approx(600 + 32.2 * (11 - 7.2))
    problem = tanker.set("conditions.design", transverse_area_m2=None).error()
    assert problem.code == "cannot_estimate"
    assert problem.place == "trial.toml, [conditions.ballast], transverse_area_m2"
    problem = tanker.set("conditions.ballast", transverse_area_m2=None).error()
    assert (problem.code, problem.key) == ("missing_key", "transverse_area_m2")


def test_an_estimate_outside_its_range_is_flagged(example):
    trial = example("bulker-speed").set("conditions.design", transverse_area_m2=None)
    ask(trial, "conditions.ballast", "transverse_area_m2")
    inside = estimates(trial.analyse())["ballast.transverse_area_m2"]
    assert inside.value == approx(23.77 * 30 - 1.273 * 180 + 83.69 + 30 * (9.5 - 5.8))
    assert not inside.outside_range
    result = trial.set("ship", design_draught_m=5.8).analyse()
    assert result.estimates[0].outside_range
    assert has(result, "estimate_outside_range", keys=("conditions.ballast.transverse_area_m2",))


@pytest.mark.parametrize(
    ("table", "keys", "code", "facts"),
    [
        ("ship", {"beam_m": "estimate"}, "wrong_type", {"key": "beam_m", "value": "estimate"}),
        ("conditions.ballast", {"xi_p": "estimated"}, "wrong_type", {"key": "xi_p"}),
        ("ship", {"type": None}, "cannot_estimate", {"text": mentioning("type", "[ship]")}),
    ],
)
def test_what_cannot_be_estimated_is_refused(tanker, table, keys, code, facts):
    ask(tanker, "conditions.ballast", "length_of_run_m")
    assert has(tanker.set(table, **keys).errors(), code, **facts)


def test_an_estimate_enters_the_budget_with_the_effect_of_its_uncertainty(tanker):
    full = tanker.analyse(uncertainty=True)
    result = ask(tanker, "conditions.ballast", "transverse_area_m2").analyse(uncertainty=True)
    (area,) = result.estimates
    (line,) = [each for each in result.uncertainty.budgets[0].lines if each.kind == "estimate"]
    tanker.set("conditions.ballast", transverse_area_m2=area.value + area.standard_uncertainty)
    moved = speeds(tanker.analyse())[2] - speeds(result)[2]
    assert line.standard_uncertainty == approx(abs(moved), rel=0.03)
    assert not [each for each in full.uncertainty.budgets[0].lines if each.kind == "estimate"]


def test_estimated_baselines_give_the_speeds_within_their_wider_intervals(tanker):
    full = tanker.analyse(uncertainty=True)
    for condition in ("ballast", "design"):
        ask(tanker, f"conditions.{condition}", "baseline", "eta_d")
    result = tanker.analyse(uncertainty=True)
    u95 = values(result.targets, "speed_u95_kn")
    assert speeds(result)[0] == approx(speeds(full)[0], abs=0.03)
    assert np.all(np.abs(speeds(result) - speeds(full)) < u95)
    assert u95[2] > 3 * full.targets[2].speed_u95_kn
    level = estimates(result)["ballast.baseline"]
    assert 100 * abs(result.power_factor - 1) < level.standard_uncertainty
    assert result.correlation is None


@pytest.mark.parametrize("name", ["ferry-rotor", "coaster-wings"])
def test_a_retrofit_with_no_papers_at_all_is_within_15_percent(example, name):
    trial = ask(example(name), "conditions.design", "baseline", "eta_d", *XI, *HULL)
    truth = values(expected(name)["truth"]["comparisons"], "gross_saving_kw")
    result = ask(trial, "propeller", *PROPELLER).analyse()
    found = values([each.method_2 for each in result.comparisons], "gross_saving_kw")
    assert found == approx(truth, abs=0.15 * truth.max())


def test_an_earlier_result_serves_as_the_baseline_at_any_draught(tanker):
    earlier = tanker.analyse()
    (tanker.path / "earlier.json").write_text(earlier.to_json(), "utf-8")
    for condition in ("ballast", "design"):
        tanker.set(f"conditions.{condition}", baseline="earlier.json")
    volume = (30255 * 48688) ** 0.5
    result = tanker.set(
        "conditions.half", baseline="earlier.json", displacement_m3=volume
    ).analyse()
    assert result.power_factor == approx(1, abs=1e-3)
    assert speeds(result) == approx(speeds(earlier), abs=0.002)
    ballast, design = (earlier.curves[name].power_kw[6] for name in ("ballast", "design"))
    assert result.baselines["half"].power_kw[6] == approx((ballast * design) ** 0.5, rel=1e-4)
    assert "earlier.json" in estimates(result)["ballast.baseline"].method
    problems = tanker.set("ship", lpp_m=180).errors()
    assert has(problems, "another_ship", place="earlier.json", key="lpp_m", value=174)


@pytest.mark.parametrize("text", ["", "[1]", '{"format": 1, "kind": "speed", "curves": 3}'])
def test_a_file_that_is_no_result_is_refused(tanker, text):
    (tanker.path / "earlier.json").write_text(text)
    problem = tanker.set("conditions.design", baseline="earlier.json").error()
    assert (problem.code, problem.place) == ("not_a_result", "earlier.json")


def test_a_folder_from_main_dimensions_is_planned_sailed_analysed_and_verified(tmp_path):
    engine = ["--loa", 180, "--mcr", 6400, "--rpm", 113, "--speed", 13.8]
    assert command("init", tmp_path / "new", *SHIP, *engine).exit_code == 0
    trial = Example(None, tmp_path / "new")
    trial.set("plan", start="2026-05-12T06:00:00Z", wind_ms=6, wind_from_deg=10)
    trial.set("methods", wind="fujiwara", waves="none", shallow_water="none")
    trial.set("loading", anemometer_height_m=30).set("simulation", sensor_errors=False)
    trial.set("", targets=[{"name": "service", "mcr_percent": 85}])
    assert trial.plan().estimates
    sailed, _ = trial.simulate()
    assert command("analyse", sailed.path).exit_code == 0
    result = json.loads((sailed.path / "out" / "results.json").read_text("utf-8"))
    assert result["targets"][0]["speed_kn"] == approx(13.8, abs=0.03)
    html = unescape((sailed.path / "out" / "report.html").read_text("utf-8"))
    assert result["estimates"][0]["method"] in html
    assert seatrial.verify(sailed.path / "out" / "report.pdf").agrees


@pytest.mark.parametrize(
    ("options", "code", "facts"),
    [
        (SHIP[:4], "init_needs_options", {"options": ["--beam", "--draught"]}),
        ([*SHIP, "--displacement", 90_000], "impossible_block", {"key": "displacement_m3"}),
        ([*SHIP, "--type", "tankr"], "wrong_type", {"key": "type", "value": "tankr"}),
    ],
)
def test_init_refuses_dimensions_that_make_no_ship(tmp_path, options, code, facts):
    assert has(refusal("init", tmp_path / "new", *options), code, **facts)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_the_planned_precision_counts_the_estimates_as_the_analysis_will(example, name):
    trial = example(name).set("plan", under_way=False).set("simulation", sensor_errors=False)
    trial.set("conditions.design", baseline="estimate", eta_d="estimate")
    planned, result = trial.plan().precision.u95, trial.simulate()[0].analyse(uncertainty=True)
    if name == "tanker-speed":
        analysed = result.targets[-1].speed_u95_kn
    else:
        analysed = max(each.method_2.net_saving_u95_kw for each in result.comparisons)
    assert planned == approx(analysed, rel=0.15)

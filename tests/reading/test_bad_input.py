from unittest.mock import ANY

import pytest
from pytest import approx

import seatrial
from seatrial.model.methods import METHOD_TITLES
from tests.support import KNOT, command, has, mentioning


def test_a_fault_in_every_row_is_told_in_three_lines(tanker):
    problems = tanker.set("ship", mcr_kw=9.0).errors()
    of_rows = [each for each in problems if each.code == "impossible_load"]
    lines = command("analyse", tanker.path).stderr.splitlines()[1:]
    assert len(of_rows) == len(tanker.rows()) and len(lines) == len(problems) - len(of_rows) + 3


def test_a_misspelt_table_is_not_taken_for_a_key_of_another(tanker):
    path = tanker.path / "trial.toml"
    path.write_text(path.read_text("utf-8").replace("[conditions.d", "[condition.d"), "utf-8")
    assert has(tanker.errors(), "unknown_table", key="condition", meant="conditions")


def test_every_problem_comes_at_once(tanker):
    tanker.set("ship", lpp_m=None, lpp=174.0).set("methods", waves="stawave-1")
    tanker.set("conditions.ballast", bow_length_m=None).set("environment", air_pressure_hpa=1.008)
    tanker.set("targets.0", power_kw=500).cells(6, sog_kn="14,2 kts?").cells(2, heading_deg=120)
    outcome, problems = command("analyse", tanker.path), tanker.errors()
    assert outcome.exit_code == 2
    assert outcome.stderr.splitlines()[1:] == [f"{each.place}: {each.cause}" for each in problems]
    assert len(problems) == 6
    assert has(problems, "wrong_type", place="runs.csv, row 7, sog_kn", value="14,2 kts?")
    assert has(
        problems,
        "missing_key",
        place="trial.toml, [conditions.ballast]",
        key="bow_length_m",
        by='waves = "stawave-1"',
    )
    assert has(problems, "unknown_key", place="trial.toml, [ship]", key="lpp", meant="lpp_m")
    assert has(problems, "impossible_value", key="air_pressure_hpa", value=1.008)
    assert has(problems, "not_reciprocal", runs=["1", "2"])
    assert has(problems, "target_outside_baseline", target="trial")
    assert not (tanker.path / "out").exists()


@pytest.mark.parametrize(
    ("table", "keys", "code", "facts"),
    [
        ("", {"format": 2}, "unknown_format", {"version": 2, "format": 1}),
        ("", {"format": None}, "no_format", {"format": 1}),
        ("", {"shp": {"a": 1}}, "unknown_table", {"key": "shp", "meant": "ship"}),
        ("", {"targets": 5}, "not_tables", {"heading": "[[targets]]"}),
        ("trial", {"kind": "sped"}, "wrong_type", {"key": "kind", "value": "sped"}),
        ("trial", {"runs": "run.csv"}, "no_such_file", {"place": "run.csv"}),
        ("trial", {"runs": ""}, "missing_key", {"key": "runs"}),
        ("targets.2", {"sea_margin_percent": 0.15}, "sea_margin_is_a_fraction", {}),
        ("conditions.design", {"baseline": ""}, "missing_key", {"key": "baseline"}),
        ("trial", {"time_zone": "Asia/Seul"}, "unknown_trial_zone", {"name": "Asia/Seul"}),
        ("ship", {"beam_m": "32,2 m"}, "wrong_type", {"key": "beam_m", "value": "32,2 m"}),
        ("ship", {"beam_m": True}, "wrong_type", {"key": "beam_m", "value": True}),
        ("ship", {"beam_m": float("nan")}, "unusable_number", {"key": "beam_m", "text": "nan"}),
        ("ship", {"lpp_ft": 570}, "same_key_twice", {"keys": ["lpp_m", "lpp_ft"]}),
        ("ship", {"loa_m": 100}, "loa_too_short", {"key": "loa_m"}),
        ("ship", {"water_depth_m": 50}, "unknown_key", {"homes": mentioning("[environment]")}),
        ("loading", {"condition": "balast"}, "unknown_condition", {"name": "balast"}),
        ("loading", {"displacement_m3": 60000}, "impossible_block", {"key": "displacement_m3"}),
        ("environment", {"water_depth_m": 7}, "ship_aground", {"depth_m": 7, "draught_m": 8.23}),
        ("environment", {"wave_peak_period_s": 7}, "both_given", {"other": "wave_peak_period_s"}),
        (
            "environment",
            {"wave_period_s": None},
            "missing_key",
            {"key": "wave_period_s", "by": 'waves = "stawave-2"'},
        ),
        (
            "environment",
            {"water_density_kg_m3": 1.025},
            "impossible_value",
            {"limits": {"ge": 985, "le": ANY}},
        ),
        ("methods", {"wind": "tunnel.csv"}, "unknown_wind_data_set", {"name": "tunnel.csv"}),
        ("methods", {"wind": "tanker_280k/ladden"}, "unknown_wind_data_set", {"key": "wind"}),
        ("methods", {"shallow_water": None}, "missing_key", {"key": "shallow_water"}),
        ("methods", {"power": "none"}, "no_power_method", {"key": "power"}),
        (
            "conditions.ballast",
            {"xi_p": None},
            "missing_key",
            {"key": "xi_p", "by": mentioning(METHOD_TITLES["direct"])},
        ),
        (
            "conditions.design",
            {"baseline": None},
            "missing_key",
            {"key": "baseline", "by": mentioning("eedi")},
        ),
    ],
)
def test_one_fault_in_trial_toml_gives_one_message(tanker, table, keys, code, facts):
    problem = tanker.set(table, **keys).error()
    assert has([problem], code, **facts), problem.data


@pytest.mark.wording
@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("", {"format": 2}, "newer"),
        ("", {"shp": {"a": 1}}, 'unknown table "shp"; did you mean "ship"?'),
        ("ship", {"lpp_m": None, "lpp": 174}, 'unknown key "lpp"; did you mean "lpp_m"?'),
        ("ship", {"beam_m": "32,2 m"}, '"32,2 m" is not a number'),
        ("ship", {"beam_m": True}, "true is not a number"),
        ("ship", {"beam_m": "estimate"}, "cannot be estimated"),
        ("ship", {"water_depth_m": 50}, "belongs in [environment]"),
        ("trial", {"kind": "sped"}, 'did you mean "speed"'),
        ("trial", {"runs": "run.csv"}, 'did you mean "runs.csv"'),
        ("trial", {"time_zone": "Asia/Seul"}, 'did you mean "Asia/Seoul"'),
        ("loading", {"condition": "balast"}, 'did you mean "ballast"'),
        ("environment", {"water_density_kg_m3": 1.025}, "at least 985"),
        ("conditions.ballast", {"xi_p": "estimated"}, 'did you mean "estimate"'),
        ("methods", {"wind": "tunnel.csv"}, '{ table = "tunnel.csv" }'),
        ("methods", {"wind": "tanker_280k/ladden"}, 'did you mean "tanker_280k/laden"'),
    ],
)
def test_a_slip_in_trial_toml_gets_a_hint(tanker, table, keys, words):
    assert words in tanker.set(table, **keys).error().cause


@pytest.mark.parametrize(
    ("column", "cell", "code", "facts"),
    [
        ("power_kw", "", "missing_cell", {}),
        ("power_kw", 63606, "impossible_load", {"power_kw": 63606e3, "mcr_kw": 8500e3}),
        ("sog_kn", -14, "impossible_value", {"value": -14}),
        ("sog_kn", 41.755, "impossible_speed", {"speed_kn": approx(41.755 * KNOT)}),
        ("sog_kn", "nan", "wrong_type", {"value": "nan"}),
        ("start", "soon", "not_a_time", {"value": "soon"}),
        ("start", "2026-05-12T06:42:00Z", "runs_overlap", {"run": "3", "before": "2"}),
        ("rpm", 973.9, "impossible_rpm", {"mcr_rpm": approx(108 / 60)}),
        ("run", 2, "run_label_twice", {"run": "2"}),
    ],
)
def test_one_fault_in_a_run_gives_one_message(tanker, column, cell, code, facts):
    problem = tanker.cells(3, **{column: cell}).error()
    assert has([problem], code, place=f"runs.csv, row 4, {column}", **facts), problem.data


def test_a_missing_column_is_reported_once_with_its_method(tanker):
    problem = tanker.columns(apparent_wind_ms=None).error()
    assert (problem.code, problem.place, problem.key) == (
        "missing_column",
        "runs.csv",
        "apparent_wind_ms",
    )
    assert problem.data["by"] == 'wind = "tanker_280k/ballast_conventional_bow"'


def test_a_baseline_that_falls(tanker):
    rows = tanker.rows("design.csv")
    rows[5]["power_kw"] = 423.01
    problems = tanker.write(rows, "design.csv").errors()
    assert has(problems, "power_not_rising", place="design.csv, row 7, power_kw")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("lpp_m = 174,5", "toml_decimal_comma"),
        ("name = Aurora", "toml_unquoted_text"),
        ("lpp_m = 174 m", "toml_unit_in_value"),
    ],
)
def test_a_syntax_error_names_its_line(tanker, line, code):
    (tanker.path / "trial.toml").write_text(f"format = 1\n[ship]\n{line}\n")
    assert has(tanker.errors(seatrial.load), code, place="trial.toml, line 3", line=line)


def test_other_units_give_the_same_result(example):
    trial = example("tanker-speed")
    clean = trial.analyse().targets
    trial.set("loading", displacement_m3=None, displacement_t=30406 * 1.0242)
    trial.set("environment", water_temperature_c=None, water_temperature_f=71.24)
    trial.columns(
        sog_ms=lambda row: row["sog_kn"] * 1852 / 3600,
        apparent_wind_kn=lambda row: row["apparent_wind_ms"] * 3600 / 1852,
        power_ps=lambda row: row["power_kw"] / 0.73549875,
        sog_kn=None,
        apparent_wind_ms=None,
        power_kw=None,
    )
    assert trial.analyse().targets == clean


def test_an_unknown_column_is_listed(tanker):
    result = tanker.columns(ruder_deg=1).analyse()
    assert has(result, "columns_ignored", columns=(mentioning("ruder_deg", "rudder_deg"),))


def test_two_baselines_in_one_table_get_one_message(tanker):
    design, ballast = tanker.rows("design.csv"), tanker.rows("ballast.csv")
    problem = tanker.write(design + ballast, "design.csv").error()
    assert (problem.code, problem.place) == ("second_curve", f"design.csv, row {len(design) + 2}")


def test_one_baseline_in_two_blocks_is_put_in_order(tanker):
    targets, rows = tanker.analyse().targets, tanker.rows("design.csv")
    assert tanker.write(rows[::2] + rows[1::2], "design.csv").analyse().targets == targets

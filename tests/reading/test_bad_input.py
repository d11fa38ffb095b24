import pytest

import seatrial
from tests.support import command, said


def test_every_problem_comes_at_once(tanker):
    tanker.set("ship", lpp_m=None, lpp=174.0).set("methods", waves="stawave-1")
    tanker.set("conditions.ballast", bow_length_m=None).set("environment", air_pressure_hpa=1.008)
    tanker.set("targets.0", power_kw=500).cells(6, sog_kn="14,2 kts?").cells(2, heading_deg=120)
    outcome = command("analyse", tanker.path)
    assert outcome.exit_code == 2
    problems = outcome.stderr.splitlines()[1:]
    assert len(problems) == 6
    assert 'runs.csv, row 7, sog_kn: "14,2 kts?" is not a number' in problems
    assert (
        'trial.toml, [conditions.ballast]: waves = "stawave-1" needs bow_length_m; or write '
        'bow_length_m = "estimate"' in problems
    )
    assert 'trial.toml, [ship]: unknown key "lpp"; did you mean "lpp_m"?' in problems
    assert said(problems, "air_pressure_hpa: 1.008 is impossible")
    assert said(problems, "not reciprocal")
    assert said(problems, "outside the baseline")
    assert not (tanker.path / "out").exists()


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("", {"format": 2}, ("format = 2", "newer")),
        ("", {"format": None}, ("format = 1",)),
        ("", {"shp": {"a": 1}}, ('unknown table "shp"', '"ship"')),
        ("", {"targets": 5}, ("[[targets]]",)),
        ("trial", {"kind": "sped"}, ('did you mean "speed"',)),
        ("trial", {"runs": "run.csv"}, ("run.csv: there is no such file", '"runs.csv"')),
        ("trial", {"runs": ""}, ("needs runs",)),
        ("targets.2", {"sea_margin_percent": 0.15}, ("looks like a fraction",)),
        ("conditions.design", {"baseline": ""}, ("needs baseline",)),
        ("trial", {"time_zone": "Asia/Seul"}, ('did you mean "Asia/Seoul"',)),
        ("ship", {"beam_m": "32,2 m"}, ("is not a number",)),
        ("ship", {"beam_m": True}, ("true is not a number",)),
        ("ship", {"beam_m": float("nan")}, ("beam_m: nan",)),
        ("ship", {"lpp_ft": 570}, ("lpp_m and lpp_ft",)),
        ("ship", {"loa_m": 100}, ("shorter than lpp_m",)),
        ("ship", {"water_depth_m": 50}, ("belongs in [environment]",)),
        ("loading", {"condition": "balast"}, ('did you mean "ballast"',)),
        ("loading", {"displacement_m3": 60000}, ("block coefficient",)),
        ("environment", {"water_depth_m": 7}, ("no more than the draught",)),
        ("environment", {"wave_peak_period_s": 7}, ("not both",)),
        ("environment", {"wave_period_s": None}, ('waves = "stawave-2" needs wave_period_s',)),
        ("environment", {"water_density_kg_m3": 1.025}, ("at least 985",)),
        ("methods", {"wind": "tunnel.csv"}, ('{ table = "tunnel.csv" }',)),
        ("methods", {"wind": "tanker_280k/ladden"}, ('did you mean "tanker_280k/laden"',)),
        ("methods", {"shallow_water": None}, ("needs shallow_water",)),
        ("methods", {"power": "none"}, ("no way to correct",)),
        ("conditions.ballast", {"xi_p": None}, ("Direct Power Method needs xi_p",)),
        ("conditions.design", {"baseline": None}, ('target "eedi" needs baseline',)),
    ],
)
def test_one_fault_in_trial_toml_gives_one_message(tanker, table, keys, words):
    problems = tanker.set(table, **keys).problems()
    assert len(problems) == 1, problems
    assert said(problems, *words), problems


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"power_kw": ""}, ("row 4, power_kw: is empty",)),
        ({"power_kw": 63606}, ("row 4, power_kw", "MCR")),
        ({"sog_kn": -14}, ("row 4, sog_kn: -14 is impossible",)),
        ({"sog_kn": 41.755}, ("row 4, sog_kn", "far outside")),
        ({"sog_kn": "nan"}, ('"nan" is not a number',)),
        ({"start": "soon"}, ("row 4, start", "not a date")),
        ({"start": "2026-05-12T06:42:00Z"}, ("starts before run 2 has ended",)),
        ({"rpm": 973.9}, ("row 4, rpm", "mcr_rpm")),
        ({"run": 2}, ('labelled "2" too',)),
    ],
)
def test_one_fault_in_a_run_gives_one_message(tanker, cells, words):
    rows = tanker.rows()
    rows[2] |= cells
    problems = tanker.write(rows).problems()
    assert len(problems) == 1, problems
    assert said(problems, *words), problems


def test_a_missing_column_is_reported_once_with_its_method(tanker):
    (problem,) = tanker.columns(apparent_wind_ms=None).problems()
    assert problem.startswith('runs.csv: wind = "tanker_280k/ballast_conventional_bow" needs')


def test_a_baseline_that_falls(tanker):
    rows = tanker.rows("design.csv")
    rows[5]["power_kw"] = 423.01
    assert said(tanker.write(rows, "design.csv").problems(), "design.csv, row 7, power_kw")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("lpp_m = 174,5", "decimal point"),
        ("name = Aurora", "quotes"),
        ("lpp_m = 174 m", "number alone"),
    ],
)
def test_a_syntax_error_names_its_line(tanker, line, advice):
    (tanker.path / "trial.toml").write_text(f"format = 1\n[ship]\n{line}\n")
    assert said(tanker.problems(seatrial.load), "trial.toml, line 3", advice)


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
    assert said(tanker.columns(ruder_deg=1).analyse().warnings, "ruder_deg", '"rudder_deg"?')


def test_two_baselines_in_one_table_get_one_message(tanker):
    design, ballast = tanker.rows("design.csv"), tanker.rows("ballast.csv")
    [problem] = tanker.write(design + ballast, "design.csv").problems()
    assert said([problem], f"design.csv, row {len(design) + 2}", "a second curve")


def test_one_baseline_in_two_blocks_is_put_in_order(tanker):
    targets, rows = tanker.analyse().targets, tanker.rows("design.csv")
    assert tanker.write(rows[::2] + rows[1::2], "design.csv").analyse().targets == targets

"""What a report shows, in which order, and what it leaves out."""

import html
import re

import numpy as np
import pytest
from pytest import approx

from seatrial.physics.propeller import wageningen_b
from seatrial.report.curve_tables import final_rows, fitted_points
from seatrial.report.pages import render
from seatrial.report.ranking import ranked
from tests.support import command, finding, values


def text_of(result, until=None):
    page = render(f"{result.kind}.html", result).partition("<body")[2]
    page = page.partition(f'id="{until}"')[0] if until else page
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


@pytest.fixture
def untidy(tanker):
    """With a spare column in each table, an excluded double run and a limit that is not met."""
    for name in ("ballast.csv", "design.csv", "runs.csv"):
        tanker.columns(name, **{"PE [kW]": 1})
    return tanker.cells(5, exclude="fishing boat", apparent_wind_ms=17.77).cells(1, rudder_deg=9)


def test_page_one_leads_with_limits_and_exclusions_and_has_no_notes_on_columns(untidy):
    result = untidy.analyse()
    told, first = ranked(result), text_of(result, "contents")
    order = [
        next(each.code for each in result.findings if each.message == text) for text in told.brief
    ]
    assert list(dict.fromkeys(order))[:3] == ["limit_not_met", "run_excluded", "partner_excluded"]
    assert finding(result, "run_excluded").message in first and "PE [kW]" not in first
    (columns,) = told.on_columns
    assert all(name in columns for name in ("ballast.csv", "design.csv", "runs.csv"))
    assert text_of(result).count("PE [kW]") == 1
    assert command("analyse", untidy.path, "--no-report").stdout.count("PE [kW]") == 1


def test_a_row_of_alike_warnings_is_one_line_on_page_one(ferry):
    for run in (3, 7, 11):
        ferry.cells(run, exclude=f"reason {run}")
    told = ranked(ferry.analyse())
    assert sum("reason" in text for text in told.brief) == 1
    assert sum("reason" in text for text in told.warnings) == 3


def test_an_excluded_run_is_shown_in_full(untidy):
    untidy.set("propeller", count=2)
    untidy.columns(
        port_power_kw=lambda row: row["power_kw"] / 2,
        starboard_power_kw=lambda row: row["power_kw"] / 2,
    )
    power = untidy.rows()[4]["power_kw"]
    result = untidy.columns(power_kw=None).analyse()
    assert result.excluded_runs[0].measured.power_kw == approx(power)
    assert "17.77" in text_of(result) and f"{power:.1f}" in text_of(result)


def test_times_are_local_and_a_day_is_one_day(tanker):
    result = tanker.set("trial", time_zone="Pacific/Honolulu").analyse()
    assert result.runs[0].start.isoformat() == "2026-05-12T06:00:00+00:00"
    assert "2026-05-11 to 2026-05-12 (UTC-10:00)" in text_of(result, "contents")
    assert "UTC-10:00 20:00" in text_of(result)
    assert "2026-05-12 (UTC+09:00)" in text_of(
        tanker.set("trial", time_zone="+09:00").analyse(), "contents"
    )


def test_the_probability_can_be_switched_off_and_the_report_still_verifies(tanker):
    shown = tanker.set("uncertainty", draws=300).analyse(True)
    figure = f"{shown.targets[2].guarantee_probability_percent:.0f} %"
    hidden = tanker.set("report", probability=False).analyse(True)
    assert figure in text_of(shown, "contents") and figure not in text_of(hidden, "contents")
    assert hidden.targets == shown.targets
    assert figure not in command("analyse", tanker.path).stdout
    assert command("verify", tanker.path).exit_code == 0


@pytest.mark.parametrize("name", ["tanker-speed", "container-speed", "container-air-lubrication"])
def test_refitting_the_printed_points_gives_the_printed_factor(example, name):
    result = example(name).analyse()
    points, text = fitted_points(result), text_of(result)
    power, predicted = np.round([values(points, key) for key in ("power_kw", "predicted_kw")], 1)
    assert power @ predicted / (predicted @ predicted) == approx(result.power_factor, abs=1e-5)
    assert all(f"{each.speed_kn:.3f} {each.power_kw:.1f}" in text for each in points)
    drawn = [line.get_ydata() for line in result.figure("targets").axes[0].lines]
    assert any(np.array_equal(each, values(points, "power_kw")) for each in drawn)


def test_it_has_the_final_table_the_rpm_chart_and_the_days_displacement(tanker):
    result = tanker.set("loading", displacement_m3=None, displacement_t=26000).analyse()
    text, ship = text_of(result), result.inputs["ship"]
    for curve in result.curves.values():
        assert all(f"{v:.2f} {p:.0f} {n:.1f}" in text for v, p, n, _ in final_rows(result, curve))
    law = next(
        line for line in result.figure("shaft_speed").axes[0].lines if len(line.get_xdata()) == 50
    )
    assert law.get_ydata() == approx(ship["mcr_kw"] * (law.get_xdata() / ship["mcr_rpm"]) ** 3)
    assert f"{26000e3 / result.runs[0].water_density_kg_m3:.1f} m³" in text


def test_the_users_wind_table_and_polar_are_printed(ferry):
    ferry.write(
        [
            {"angle_deg": a, "c_aa": c}
            for a, c in ((0, 0.713), (45, 0.5), (90, 0.021), (135, -0.5), (180, -0.617))
        ],
        "tunnel.csv",
    )
    ferry.write(
        [
            {"spin_ratio": r, "cl": 2.111 * r, "cd": 0.8 * r, "cp": 0.05 * r**3}
            for r in (1, 2, 3, 4)
        ],
        "polar.csv",
    )
    ferry.set("methods", wind={"table": "tunnel.csv"}).set("wind_propulsion", polar="polar.csv")
    text = text_of(ferry.analyse())
    assert "0.713 0.500 0.021 −0.500 −0.617" in text and "2.111 4.222 6.333 8.444" in text


def test_j_and_k_t_are_those_of_the_open_water_curves(example):
    by_method_2, extended = (
        example("ferry-rotor").analyse(),
        example("tanker-speed").set("methods", power="extended").analyse(),
    )
    for result in (by_method_2, extended):
        screw, run = result.inputs["propeller"], result.runs[0]
        thrust, _ = wageningen_b(
            run.advance_ratio, screw["pitch_ratio"], screw["area_ratio"], screw["blades"]
        )
        assert run.propeller_kt == approx(thrust, rel=2e-3)
        inflow = run.stw_kn * 1852 / 3600 * (1 - screw["wake_fraction"])
        assert run.advance_ratio == approx(inflow / (run.rpm / 60 * screw["diameter_m"]), rel=0.04)
        assert f"{run.advance_ratio:.4f}" in text_of(result)


@pytest.mark.parametrize("uncertainty", [False, True])
def test_only_what_was_used_is_listed(ferry, uncertainty):
    asked = ("baseline", "displacement_m3", "eta_d", "bow_length_m", "length_of_run_m")
    ferry.set("conditions.design", **dict.fromkeys(asked, "estimate")).set(
        "ship", service_speed_kn=19
    )
    result = ferry.set("uncertainty", draws=200).analyse(uncertainty)
    used = {each.key.rpartition(".")[2]: each for each in result.estimates if each.used}
    assert used.keys() >= {"baseline", "baseline_exponent", "eta_d"}
    assert not used.keys() & {"bow_length_m", "length_of_run_m"}
    assert used["baseline_exponent"].enters == ("conditions.design.baseline",)
    text = text_of(result)
    assert "bow_length_m" not in text and "eta_d" in text
    assert not {"trim", "draught_fore", "displacement"} & {each.name for each in result.checks}
    if uncertainty:
        assert not any(each.used for each in result.uncertainty.errors if "wave" in each.key)

"""Whatever `monitor` has to assume or leave out, it says."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

import seatrial
from seatrial.model.findings import Findings
from seatrial.service.filters import without_sparse_columns
from seatrial.service.samples import Samples
from seatrial.service.sensors import check_sensors
from seatrial.service.weather import without_undescribed_seas
from tests.service.support import LOG, monitor, on_the_baseline, removed, without_curves
from tests.support import KNOT, said, values

SHORT = LOG[:1500]


def blank(log, name, rows):
    return log.assign(**{name: log[name].mask(log.index.isin(rows))})


def excess(result):
    return values(result.days, "excess_power_percent")


def test_the_corrections_warnings_reach_the_results(ship):
    ship.set("trial", runs=None).set("ship", shaft_efficiency=None)
    log = SHORT.assign(water_temperature_c=SHORT.water_temperature_c.mask(SHORT.index % 9 == 0, 32))
    result = monitor(ship, log)
    assert said(result.warnings, "shaft_efficiency is not given")
    assert said(result.warnings, "outside 1 to 30 °C")


def test_the_trials_own_defaults_reach_the_results(ship):
    result = monitor(ship.set("methods", fairing=None), SHORT)
    assert said(result.assumptions, "The trial: [methods] fairing was not given")
    assert sum("hull_roughness_um" in text for text in result.assumptions) == 1


def test_results_and_report_say_that_stawave_corrects_head_seas_only(ship, tmp_path):
    log = on_the_baseline(ship, 0.0).assign(heading_deg=350, wave_height_m=1, wave_period_s=6)
    log["wave_from_deg"] = np.where(log.index % 4, 90, 20)
    seatrial.save(monitor(ship, log), tmp_path / "out")
    written = json.loads((tmp_path / "out" / "service.json").read_text("utf-8"))
    assert [each["methods"]["waves_from_ahead_only"] for each in written["conditions"]] == [
        True
    ] * 2
    assert said(written["warnings"], "Only head seas", "STAWAVE-2", "75 % of the samples")
    assert "Only head seas" in PdfReader(tmp_path / "out" / "service.pdf").pages[0].extract_text()
    assert not said(monitor(ship, log.assign(wave_from_deg=90)).warnings, "every run")
    assert not said(monitor(ship.set("methods", waves="snnm"), log).warnings, "head seas")


@pytest.mark.parametrize(
    ("standard", "exponent", "gone"),
    [("ittc-2021", None, 40), ("iso-15016-2015", None, 0), ("ittc-2021", 0.2, 0), (None, None, 40)],
)
def test_the_wind_filter_follows_the_editions_profile(ship, standard, exponent, gone):
    # 11.85 m/s at 38 m is 10.2 m/s at 10 m by 1/9, and 9.8 m/s by 1/7.
    log = on_the_baseline(ship, 0.0, count=40)
    log = log.assign(apparent_wind_ms=11.85 + log.stw_kn * KNOT, apparent_wind_deg=0)
    ship.set("trial", standard=standard).set("methods", wind_profile_exponent=exponent)
    result = monitor(ship, log)
    assert removed(result, "wind") == gone
    assert said(result.assumptions, "standard was not given") == (standard is None)


def test_leaving_a_column_out_does_not_change_the_samples_given(ship):
    trial, findings, ones = seatrial.load(ship.path), Findings(), np.ones(3)
    columns = {"stw": 7 * ones, "rpm": 0 * ones, "heading": np.nan * ones, "wave_height": ones}
    samples = Samples(np.arange(3.0), 1.0, dict(columns), {})
    assert "rpm" not in check_sensors(trial.spec, samples, findings).samples
    assert "heading" not in without_sparse_columns(samples, findings)
    assert "wave_height" not in without_undescribed_seas(trial, samples, ones > 0, findings)
    assert samples.columns.keys() == columns.keys()


def test_the_wind_is_corrected_for_without_a_heading(ship):
    log = SHORT.drop(columns="wave_height_m")
    whole, without = monitor(ship, log), monitor(ship, log.drop(columns="heading_deg"))
    assert "wind" in without.corrected_for
    assert excess(without) == approx(excess(whole))


def test_a_sea_without_its_direction_costs_its_samples_or_its_correction(ship):
    result = monitor(ship, blank(SHORT, "wave_from_deg", range(300)))
    assert "waves" in result.corrected_for
    assert 0 < removed(result, "sea_not_described") <= 300
    result = monitor(ship, blank(SHORT, "wave_from_deg", range(1200)))
    assert "waves" not in result.corrected_for
    assert removed(result, "sea_not_described") == 0
    assert said(result.warnings, "wind sea is not corrected for", "wave_from_deg")


@pytest.mark.parametrize(
    ("log", "words"),
    [
        (SHORT.drop(columns="draught_fore_m"), "draught_aft_m alone"),
        (SHORT.drop(columns="sog_kn"), "With no sog_kn"),
        (blank(SHORT, "stw_kn", range(500, 1500)), "lack stw_kn in"),
        (blank(SHORT, "heading_deg", range(1300)), "heading_deg is mostly empty"),
        (
            SHORT.rename(columns={"water_depth_m": "keel_clearance_m"}).filter(
                regex="^(?!draught)"
            ),
            "below the keel",
        ),
    ],
)
def test_a_gap_in_the_logs_is_told(ship, log, words):
    result = monitor(ship, log)
    assert said(result.warnings + result.assumptions, words)


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("methods", {"power": "extended"}, "stands in for the extended"),
        ("conditions.design", {"displacement_m3": None}, "the trial's block coefficient"),
        (
            "conditions.spare",
            {"baseline": "design.csv", "draught_fore_m": 6.2, "draught_aft_m": 8.2},
            "[conditions.spare] is not used",
        ),
        ("service", {"reference_start": date(2020, 1, 1)}, "too few samples for the propeller"),
    ],
)
def test_a_stand_in_for_what_trial_toml_says_is_told(ship, table, keys, words):
    result = monitor(ship.set("trial", runs=None).set(table, **keys), SHORT)
    assert said(result.warnings + result.assumptions, words)


def test_a_learnt_baseline_tells_of_an_input_with_gaps_and_of_an_event_within_it(ship):
    without_curves(ship).set("service.events.0", date=date(2026, 6, 1))
    result = monitor(
        ship, blank(SHORT, "wave_from_deg", range(300))[::4].drop(columns="apparent_wind_ms")
    )
    assert said(result.warnings, "no head wind")
    assert said(result.warnings, "learnt without head sea")
    assert said(result.warnings, "2026-06-01 lies within the reference period")


def test_a_logged_density_is_not_held_against_a_salinity_that_nobody_gave(ship):
    result = monitor(ship.set("trial", runs=None), SHORT.assign(water_density_kg_m3=1010))
    assert not said(result.warnings + result.assumptions, "salinity")


def test_other_units_give_the_same_days(ship):
    other = SHORT.assign(stw_ms=SHORT.stw_kn * KNOT, power_mw=SHORT.power_kw / 1000)
    other = other.drop(columns=["stw_kn", "power_kw"])
    assert excess(monitor(ship, other)) == approx(excess(monitor(ship, SHORT)), abs=1e-6)


def test_logs_without_speed_and_power_are_refused_for_both(ship):
    with pytest.raises(seatrial.InputError, match=r"\[service\].*power_kw.*stw_kn or sog_kn"):
        monitor(ship, pd.DataFrame({"time": SHORT.time, "rpm": SHORT.rpm}))

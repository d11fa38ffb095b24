"""Whatever `monitor` has to assume or leave out, it says."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import seatrial
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES
from seatrial.service.filters import without_sparse_columns
from seatrial.service.reference import THE_TRIAL
from seatrial.service.samples import Samples
from seatrial.service.sensors import check_sensors
from seatrial.service.weather import without_undescribed_seas
from tests.report.support import pages
from tests.service.support import LOG, monitor, on_the_baseline, removed, without_curves
from tests.support import KNOT, has, mentioning, refused, values

SHORT = LOG[:1500]


def blank(log, name, rows):
    return log.assign(**{name: log[name].mask(log.index.isin(rows))})


def excess(result):
    return values(result.days, "excess_power_percent")


def test_the_corrections_warnings_reach_the_results(ship):
    ship.set("trial", runs=None).set("ship", shaft_efficiency=None)
    log = SHORT.assign(water_temperature_c=SHORT.water_temperature_c.mask(SHORT.index % 9 == 0, 32))
    result = monitor(ship, log)
    assert has(result, "no_shaft_efficiency")
    assert has(result, "water_temperature_extreme")


def test_the_trials_own_defaults_reach_the_results(ship):
    result = monitor(ship.set("methods", fairing=None), SHORT)
    assert has(result, "default_used", source=THE_TRIAL, table="[methods]", key="fairing")
    assert [each.data.get("key") for each in result.findings].count("hull_roughness_um") == 1


def test_results_and_report_say_that_stawave_corrects_head_seas_only(ship, tmp_path):
    log = on_the_baseline(ship, 0.0).assign(heading_deg=350, wave_height_m=1, wave_period_s=6)
    log["wave_from_deg"] = np.where(log.index % 4, 90, 20)
    seatrial.save(monitor(ship, log), tmp_path / "out")
    written = json.loads((tmp_path / "out" / "service.json").read_text("utf-8"))
    assert [each["methods"]["waves_from_ahead_only"] for each in written["conditions"]] == [
        True
    ] * 2
    (told,) = [each for each in written["findings"] if each["code"] == "only_head_seas_corrected"]
    assert told["data"] == {"share_percent": approx(75)}
    assert METHOD_TITLES["stawave-2"] in told["message"]
    assert told["message"] in written["warnings"]
    assert told["message"][:40] in pages(tmp_path / "out" / "service.pdf")[0]
    assert not has(monitor(ship, log.assign(wave_from_deg=90)), "sea_never_ahead")
    assert not has(monitor(ship.set("methods", waves="snnm"), log), "only_head_seas_corrected")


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
    assert has(result, "standard_not_given") == (standard is None)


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
    assert has(result, "sea_not_described", sea="wave")


@pytest.mark.parametrize(
    ("log", "code", "facts"),
    [
        (SHORT.drop(columns="draught_fore_m"), "one_draught_logged", {"key": "draught_aft_m"}),
        (SHORT.drop(columns="sog_kn"), "true_wind_by_log", {}),
        (
            blank(SHORT, "stw_kn", range(500, 1500)),
            "readings_often_missing",
            {"missing_percent": mentioning("stw_kn")},
        ),
        (blank(SHORT, "heading_deg", range(1300)), "column_mostly_empty", {"key": "heading_deg"}),
        (
            SHORT.rename(columns={"water_depth_m": "keel_clearance_m"}).filter(
                regex="^(?!draught)"
            ),
            "depth_below_keel",
            {},
        ),
    ],
)
def test_a_gap_in_the_logs_is_told(ship, log, code, facts):
    result = monitor(ship, log)
    assert has(result, code, **facts)


@pytest.mark.parametrize(
    ("table", "keys", "code", "facts"),
    [
        ("methods", {"power": "extended"}, "direct_method_in_service", {}),
        (
            "conditions.design",
            {"displacement_m3": None},
            "block_coefficient_borrowed",
            {"condition": "design"},
        ),
        (
            "conditions.spare",
            {"baseline": "design.csv", "draught_fore_m": 6.2, "draught_aft_m": 8.2},
            "condition_has_same_draught",
            {"condition": "spare", "other": "ballast"},
        ),
        ("service", {"reference_start": date(2020, 1, 1)}, "no_propeller_index", {}),
    ],
)
def test_a_stand_in_for_what_trial_toml_says_is_told(ship, table, keys, code, facts):
    result = monitor(ship.set("trial", runs=None).set(table, **keys), SHORT)
    assert has(result, code, **facts)


def test_a_learnt_baseline_tells_of_an_input_with_gaps_and_of_an_event_within_it(ship):
    without_curves(ship).set("service.events.0", date=date(2026, 6, 1))
    result = monitor(
        ship, blank(SHORT, "wave_from_deg", range(300))[::4].drop(columns="apparent_wind_ms")
    )
    assert has(result, "inputs_not_logged", inputs=("head wind",))
    assert has(result, "learnt_without_inputs", inputs=("head sea",))
    assert has(result, "event_in_reference_period", date=date(2026, 6, 1))


def test_a_logged_density_is_not_held_against_a_salinity_that_nobody_gave(ship):
    result = monitor(ship.set("trial", runs=None), SHORT.assign(water_density_kg_m3=1010))
    assert not has(result, "salinity_disagrees") and not has(result, "density_from_salinity")
    assert not has(result, "default_used", key="water_salinity_psu")


def test_other_units_give_the_same_days(ship):
    other = SHORT.assign(stw_ms=SHORT.stw_kn * KNOT, power_mw=SHORT.power_kw / 1000)
    other = other.drop(columns=["stw_kn", "power_kw"])
    assert excess(monitor(ship, other)) == approx(excess(monitor(ship, SHORT)), abs=1e-6)


def test_logs_without_speed_and_power_are_refused_for_both(ship):
    (problem,) = refused(monitor, ship, pd.DataFrame({"time": SHORT.time, "rpm": SHORT.rpm}))
    assert (problem.code, problem.place) == ("service_logs_lack_quantity", "trial.toml, [service]")
    assert problem.data["text"] == mentioning("power_kw", "stw_kn", "sog_kn")

"""Service logs against the simulated truth, and with the faults that real ones have."""

import json
import shutil
import sys
from datetime import date

import pandas as pd
import pytest
from pytest import approx

import seatrial
from seatrial.service.switches import THE_SWITCHES
from tests.service.support import LOG, faults, monitor, on_the_baseline, removed, without_curves
from tests.support import (
    KNOT,
    ROOT,
    Example,
    codes,
    expected,
    finding,
    has,
    mentioning,
    refusal,
    values,
)

TRUTH = expected("tanker-service")["truth"]
CLEANING = TRUTH["events"][0]["power_change_percent"]
TRENDS = values(TRUTH["periods"], "power_trend_percent_per_year")


def test_the_cleaning_the_trends_and_the_frozen_anemometer_are_found(ship):
    result = monitor(ship)
    assert result.basis == "trial"
    assert result.events[0].power_change_percent == approx(CLEANING, abs=1)
    assert values(result.periods, "power_trend_percent_per_year") == approx(TRENDS, abs=2)
    assert ("anemometer", "sensor_frozen") in faults(result)
    assert "2026-08-20" in finding(result, "sensor_frozen").data["when"]
    assert result.suggested_events == ()
    assert result.samples_used + values(result.filters, "removed").sum() == len(LOG)


def test_the_example_stays_within_its_engine_and_has_one_fault(ship):
    result = monitor(ship)
    assert LOG.power_kw.max() <= result.inputs["ship"]["mcr_kw"]
    assert LOG.rpm.max() <= result.inputs["ship"]["mcr_rpm"]
    assert faults(result) == [("anemometer", "sensor_frozen")]


def test_an_unrecorded_cleaning_is_suggested(ship):
    (event,) = monitor(ship.set("service", events=None)).suggested_events
    assert abs((event.date - date(2027, 3, 2)).days) <= 14
    assert event.power_change_percent == approx(CLEANING, abs=1)


def test_the_indexes_of_a_known_excess(ship):
    log = on_the_baseline(ship, 0.1)
    (period,) = monitor(ship, log).periods
    assert period.end_excess_power_percent == approx(10, abs=0.01)
    assert period.end_speed_loss_percent == approx(100 * (1 - 1.1 ** (-1 / 3.4)), abs=0.2)
    assert period.end_extra_fuel_t_day == approx(log.power_kw[0] / 11 * 190e-6 * 24, rel=1e-3)
    assert period.power_trend_percent_per_year is None


def test_the_roughness_is_that_which_adds_the_friction(ship):
    log = on_the_baseline(ship, 0.1).assign(water_temperature_c=15, water_density_kg_m3=1026)
    resistance = log.power_kw[0] / 1.1 * 990 * 0.7
    total = resistance / (0.5 * 1026 * 7000 * (13 * KNOT) ** 3)
    added = 0.044 * (
        (monitor(ship, log).days[0].roughness_um * 1e-6 / 174) ** (1 / 3)
        - (150e-6 / 174) ** (1 / 3)
    )
    # With ξP = -0.2, a tenth more power is a twelfth more resistance.
    assert added == approx(total / 12, rel=0.04)


def test_a_fast_log_is_averaged_and_its_manoeuvres_and_spikes_left_out(ship):
    log = on_the_baseline(ship, 0.05, count=6 * 3600, step="s")
    log.loc[::997, "power_kw"] *= 3
    log.loc[3600:3899, "power_kw"] *= 0.6
    result = monitor(ship, log)
    assert (result.samples, removed(result, "unsteady")) == (36, 1)
    assert result.days[0].excess_power_percent == approx(5, abs=0.01)


def test_no_curve_is_extended_and_limits_can_be_overridden(ship):
    log = on_the_baseline(ship, 0.0, step="D")
    log.loc[:9, "stw_kn"] -= 3.5
    log.loc[10:14, ["draught_fore_m", "draught_aft_m"]] = 12.5
    result = monitor(ship, log)
    assert [removed(result, f"{each}_beyond_curves") for each in ("speed", "draught")] == [
        10,
        5,
    ]
    result = monitor(ship.set("service.limits", min_load_percent=90))
    assert has(result, "no_sample_left", filter="low_load")


def test_noon_reports_of_fuel_show_the_cleaning(ship):
    days = LOG.set_index("time").resample("D")
    steady = (days.stw_kn.min() > 9) & (days.stw_kn.std() < 0.5)
    noon = days.mean()[steady].assign(
        fuel_flow_t_day=lambda day: day.power_kw * 175e-6 * 24,
        apparent_wind_deg=days.apparent_wind_deg.median(),
    )
    noon = noon.drop(columns=["power_kw", "rpm", "wave_from_deg"]).round(2).reset_index()
    result = monitor(ship.set("engine", sfoc_g_kwh=175), noon)
    (event,) = result.events
    assert event.power_change_percent == approx(CLEANING, abs=event.power_change_u95_percent)
    assert event.power_change_percent < -3
    assert has(result, "power_from_fuel")
    assert has(result, "logs_cannot_feed_correction", corrections=("waves",))


@pytest.mark.parametrize(
    ("change", "code", "facts"),
    [
        (
            lambda log: log.assign(stw_kn=(log.stw_kn / 1.2).round() * 1.2),
            "speed_log_coarse",
            {"step_kn": approx(1.2)},
        ),
        (
            lambda log: log.assign(stw_kn=log.stw_kn * (1 + 3e-6 * log.index)),
            "speed_log_drifts",
            {},
        ),
        (lambda log: log.assign(draught_fore_m=11, draught_aft_m=11), "draught_never_changes", {}),
        (
            lambda log: log.assign(
                draught_fore_m=log.draught_aft_m, draught_aft_m=log.draught_fore_m
            ),
            "trim_by_the_head",
            {},
        ),
        (
            lambda log: log.assign(apparent_wind_ms=log.apparent_wind_ms * 1.94),
            "wind_follows_the_ship",
            {},
        ),
        (lambda log: log.assign(water_temperature_c=0), "sensor_always_zero", {}),
        (lambda log: log.assign(power_kw=log.power_kw.shift(9)), "clocks_differ", {}),
    ],
)
def test_a_sensors_fault_is_named(ship, change, code, facts):
    ship.set("trial", runs=None).set("methods", waves="none")
    result = monitor(ship, change(LOG))
    assert code in codes(result.sensors) and has(result, code, **facts)
    assert code not in codes(monitor(ship, LOG).sensors)


def test_a_real_log_is_read_and_its_contradictions_named(tmp_path):
    shutil.copy(ROOT / "tests" / "data" / "service-sample.csv", tmp_path)
    (tmp_path / "trial.toml").write_text("format = 1")
    columns = {"apparent_wind_ms": "REL_WIND_SPEED", "power_kw": "ME1_SHAFT_POWER"}
    ship = Example(None, tmp_path).set("ship", beam_m=32.2, loa_m=183, mcr_kw=8170)
    ship.set("conditions.scantling", draught_fore_m=12, draught_aft_m=12)
    result = monitor(ship.set("service", logs=[{"file": "service-sample.csv", "columns": columns}]))
    assert {
        ("power meter", "sensor_too_high"),
        ("draught gauge", "sensor_too_high"),
        ("air temperature", "sensor_always_zero"),
    } <= set(faults(result))
    assert has(result, "sensor_too_high", most="8170 kW")
    assert has(result, "sensor_too_high", highest="18.2 m", most="12 m")
    assert result.periods == ()
    assert seatrial.save(result, tmp_path / "out")[-1].name == "service.pdf"


def test_a_learnt_baseline_finds_the_cleaning_and_knows_what_it_has_not_seen(ship):
    log = LOG.copy()
    log.loc[9000:9499, ["draught_fore_m", "draught_aft_m"]] = 14
    result = monitor(without_curves(ship), log)
    assert result.basis == "learnt"
    assert result.learnt_baseline.mean_error_percent < 4
    assert result.events[0].power_change_percent == approx(CLEANING, abs=1.5)
    assert values(result.periods, "power_trend_percent_per_year") == approx(TRENDS, abs=2)
    unseen = {str(time.date()) for time in log.time[9024:9476]}
    assert not unseen & {str(day.date) for day in result.days}


def test_a_missing_extra_is_a_problem_of_its_own(ship, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.gaussian_process", None)
    assert has(without_curves(ship).errors(seatrial.monitor), "no_service_extra")


def test_switches_in_service_give_the_trials_own_savings_again(example):
    trial = example("coaster-wings")
    own, runs = trial.analyse().comparisons, pd.DataFrame(trial.rows())
    weather = trial.analyse().inputs["environment"]
    parts = []
    for day, each in enumerate(own):
        pair = runs.set_index("run").loc[[float(each.off_runs[0]), float(each.on_run)]]
        part = pair.loc[pair.index.repeat(180)].drop(columns=["start", "duration_s", "setting"])
        start = pd.Timestamp("2027-01-01", tz="UTC") + pd.Timedelta(days=day)
        parts.append(part.assign(time=pd.date_range(start, periods=360, freq="10s"), **weather))
    result = monitor(trial.set("service.limits", max_current_kn=3), pd.concat(parts))
    assert result.switches == len(own)
    assert removed(result, "wind_propulsor_on") == 3 * len(own)
    saved = values([each.method_2 for each in result.comparisons], "gross_saving_kw")
    assert THE_SWITCHES in [
        each.data.get("source") for each in result.findings if each.level == "note"
    ]
    assert not has(result, "limit_not_met", check="trial_time")
    assert not has(result, "switches_exceed_limits", checks=mentioning("trial_time"))
    assert result.switch_table and "switch_table" not in result.to_json()
    assert saved[len(own) :] == approx(saved[: len(own)], abs=0.15 * saved.max())


def test_one_bad_folder_does_not_stop_the_fleet(tmp_path):
    ships = [Example("tanker-service", tmp_path / name) for name in "abc"]
    ships[0].set("service", events=None)
    ships[1].set("service.logs.0", file="lost.csv")
    problems = refusal(
        "monitor", *(each.path for each in ships), "--no-report", "--out", tmp_path / "out"
    )
    assert has(problems, "no_such_file", place="lost.csv")
    fleet = pd.read_csv(tmp_path / "out" / "fleet.csv")
    assert list(fleet.until) == ["2027-11-02", "bad input", "2027-11-02"]
    assert list(fleet.suggested_events[::2]) == [1, 0]
    last = json.loads((tmp_path / "out" / "c" / "service.json").read_text("utf-8"))["periods"][-1]
    assert fleet.end_excess_power_percent[2] == approx(last["end_excess_power_percent"])
    assert fleet.end_excess_power_u95_percent[2] == approx(last["end_excess_power_u95_percent"])


def test_a_fault_of_the_trial_stands_beside_the_result_that_rests_on_it(tmp_path):
    ship = Example("tanker-service", tmp_path / "ship")
    result = seatrial.monitor(ship.cells(4, sog_kn=ship.rows()[3]["sog_kn"] - 2).path)
    assert has(result, "result_contradicts_runs", source="The trial")
    assert has(seatrial.monitor(ship.set("trial", runs="run.csv").path), "run_table_missing")

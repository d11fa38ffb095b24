import gzip
from datetime import datetime

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

import seatrial
from seatrial.model.findings import Findings
from seatrial.model.logs import Log, Series
from seatrial.reading.logs.means import Averager, statistics
from seatrial.reading.logs.zones import check_zones
from tests.support import check, command, expected, has, mentioning, values

TRUTH = expected("tanker-logs")["truth"]
TIME = np.arange(0.0, 600, 2)


@pytest.fixture
def logged(example):
    return example("tanker-logs")


def test_the_tankers_runs_are_found_with_no_hand_work(logged):
    result = logged.analyse(uncertainty=True)
    assert {target.name: target.speed_kn for target in result.targets} == approx(
        TRUTH["speed_kn"], abs=0.02
    )
    assert values(result.runs, "power_kw") == approx(values(TRUTH["runs"], "power_kw"), rel=0.002)
    assert values(result.runs, "heading_deg") == approx(
        values(TRUTH["runs"], "heading_deg"), abs=0.2
    )
    for run, true in zip(result.runs, TRUTH["runs"], strict=True):
        assert (
            600 <= (datetime.fromisoformat(true["steady_until"]) - run.start).total_seconds() < 720
        )
    assert [len(setting.runs) for setting in result.settings] == [2, 4, 2]
    assert check(result, "approach").status == "met"
    assert result.uncertainty.errors[0].origin == "logs"
    assert result.logs.removed["torque_knm"] > 0


def test_the_example_meets_every_limit(logged):
    assert check(logged.analyse(), "same_ground").status == "met"
    assert command("analyse", logged.path, "--strict", "--no-report").exit_code == 0


def test_the_written_table_can_be_edited_and_is_filled_in_again(logged):
    found = logged.analyse()
    assert command("runs", logged.path).exit_code == 0
    assert (logged.path / "out" / "runs.png").read_bytes().startswith(b"\x89PNG")
    logged.set("trial", runs="out/runs.csv")
    assert values(logged.analyse().targets, "speed_kn") == approx(
        values(found.targets, "speed_kn"), abs=1e-3
    )
    assert command("runs", logged.path, "--no-report").exit_code == 0
    assert (logged.path / "out" / "runs-2.csv").exists()
    rows = logged.rows("out/runs.csv")
    rows[1]["start"] = "2026-05-12T06:17:00Z"
    assert has(logged.write(rows, "out/runs.csv").analyse(), "table_stale", runs=("2",))


def test_stretches_beyond_the_most_are_not_dropped_in_silence(logged, monkeypatch):
    found = logged.analyse()
    monkeypatch.setattr("seatrial.reading.logs.finding._MOST_STRETCHES", 6)
    result = logged.analyse()
    assert has(result, "too_many_stretches", limit=6)
    assert len(result.runs) <= 6 < len(found.runs)


def test_a_table_of_times_alone(logged):
    found = logged.analyse()
    logged.write([{"start": run.start.isoformat(), "duration_min": 10} for run in found.runs])
    assert logged.set("trial", runs="runs.csv").analyse().targets == found.targets
    problems = logged.write([{"start": "2026-05-13T06:00:00Z"}]).errors()
    assert has(problems, "run_not_logged", place="runs.csv, row 2", key="sog_kn")


def test_logs_that_are_still_being_written(logged):
    bridge = gzip.decompress((logged.path / "bridge.nmea.gz").read_bytes())
    (logged.path / "bridge.nmea.gz").write_bytes(bridge[: bridge.index(b"GPRMC,075500") + 25])
    result = logged.analyse()
    assert ([run.run for run in result.runs], len(result.excluded_runs)) == (["1", "2"], 1)
    assert has(result, "current_fit_not_determined", count=2)


def test_a_wrong_time_zone_does_not_pass(logged):
    problems = logged.set("logs.1", time_zone="Asia/Tokyo").errors()
    assert has(problems, "no_steady_run", text=mentioning("shaft.csv"))


@pytest.mark.parametrize("name", ["ferry-rotor", "coaster-wings", "container-speed"])
def test_simulated_logs_give_what_the_simulated_table_gives(example, name):
    trial = example(name).set("simulation", sensor_errors=False, tide_kn=0.2)
    by_table, by_logs = (trial.simulate(logs=logs)[0].analyse() for logs in (False, True))
    assert [run.propulsor for run in by_logs.runs] == [run.propulsor for run in by_table.runs]
    if by_table.kind == "speed":
        assert values(by_logs.targets, "speed_kn") == approx(
            values(by_table.targets, "speed_kn"), abs=0.02
        )
    else:
        savings = [
            values([c.method_2 for c in each.comparisons], "net_saving_kw")
            for each in (by_logs, by_table)
        ]
        assert savings[0] == approx(savings[1], abs=0.03 * savings[1].max())


def test_the_propulsors_state_from_its_power_alone(example):
    sailed, truth = example("coaster-wings").simulate(logs=True)
    states = [run.propulsor for run in seatrial.find_runs(sailed.path).runs]
    assert [
        run.propulsor
        for run in seatrial.find_runs(sailed.columns("engine.csv", propulsor=None).path).runs
    ] == states
    assert states.count("on") == len(truth["comparisons"])


def mean_of(**series):
    averager = Averager({name: Series(TIME, values) for name, values in series.items()}, None)
    return averager.run(0, 600), averager.removed


def noisy(level, size, seed=0):
    return level + np.random.default_rng(seed).normal(0, size, len(TIME))


def test_spikes_and_drop_outs_go_and_a_real_step_stays():
    clean = noisy(5000.0, 20) + 500 * (TIME >= 300)
    dirty = clean.copy()
    dirty[[10, 11, 200]], dirty[50:90] = 9000, 0
    row, removed = mean_of(power=dirty)
    assert row["power"] == approx(np.delete(clean, [10, 11, 200, *range(50, 90)]).mean())
    assert (removed["power"], row["logged"]) == (43, approx(1 - 82 / 600))


def test_angles_and_wind_are_averaged_as_vectors():
    swinging = np.radians(np.where(np.arange(300) % 2, 340.0, 20.0))
    row, _ = mean_of(
        heading=np.mod(noisy(0, 0.01), 2 * np.pi),
        apparent_wind=noisy(10, 0.01),
        apparent_wind_angle=swinging,
    )
    assert np.cos([row["heading"], row["apparent_wind_angle"]]) == approx(1, abs=1e-5)
    assert row["apparent_wind"] == approx(10 * np.cos(np.radians(20)), abs=0.01)


def test_a_frozen_sensor_is_flagged_and_a_coarse_one_is_not():
    row, _ = mean_of(apparent_wind=np.where(TIME > 400, 14.0, noisy(10, 0.5)))
    assert (row["frozen_sensor"], row["apparent_wind"]) == ("apparent_wind_ms", approx(10, abs=0.1))
    assert mean_of(sog=np.round(noisy(7.0, 0.025), 1))[0]["frozen"] == 0


def test_the_error_of_a_mean_allows_for_correlated_samples():
    gusts = lfilter([1], [1, -0.8], np.random.default_rng(1).normal(size=(400, 300)))
    errors = [statistics(Series(TIME, each), 600).error for each in gusts]
    assert np.sqrt(np.mean(np.square(errors))) == approx(gusts.mean(axis=1).std(), rel=0.15)
    assert statistics(Series(TIME, 0.001 * TIME), 600).trend == approx(0.6)


def test_power_from_fuel_less_the_shaft_generator(example):
    trial = example("tanker-speed")
    clean = trial.analyse()
    curve = [
        {"power_kw": power, "sfoc_g_kwh": 190 - power / 500} for power in range(4000, 10001, 250)
    ]
    trial.write(curve, "sfoc.csv").set(
        "engine", consumption="sfoc.csv", fuel_density_kg_m3=900, shaft_generator_kw=475
    )
    trial.columns(
        fuel_flow_l_h=lambda row: (
            (row["power_kw"] + 500) * (190 - (row["power_kw"] + 500) / 500) / 900
        ),
        power_kw=None,
    )
    result = trial.analyse()
    assert values(result.runs, "power_kw") == approx(values(clean.runs, "power_kw"), rel=1e-4)
    assert has(result, "power_from_fuel")


def test_finding_the_runs_again_keeps_an_edited_table(logged):
    out = logged.path / "out"
    for _ in range(2):
        command("runs", logged.path, "--no-report")
    assert [file.name for file in out.iterdir() if file.name != ".written"] == ["runs.csv"]
    edited = (out / "runs.csv").read_text() + "a note\n"
    (out / "runs.csv").write_text(edited)
    assert "runs.earlier.csv" in command("runs", logged.path, "--no-report").output
    assert (out / "runs.earlier.csv").read_text() == edited


@pytest.mark.parametrize(
    ("zone", "hours"), [("Europe/Berlin", []), (None, [-2]), ("Europe/Athens", [1])]
)
def test_a_log_in_another_time_zone_is_found_by_the_turns(logged, zone, hours):
    found = logged.set("logs.1", time_zone=zone).analyse().findings
    found = [each for each in found if each.code == "zones_differ"]
    assert [(each.level, each.data["lag_h"]) for each in found] == [("critical", h) for h in hours]


@pytest.mark.parametrize("late", [0, 3])
def test_the_turns_show_in_the_rpm_where_the_power_is_held(late):
    time, random = np.arange(0.0, 4.5 * 3600, 5), np.random.default_rng(1)
    turns = np.cumsum(random.uniform(1800, 2600, 7))
    dip = np.exp(-(((time[:, None] - turns) / 200) ** 2)).sum(axis=1)
    speed, power, rpm = (
        level * (1 - share * dip + random.normal(0, 0.001, len(time)))
        for level, share in ((8, 0.25), (7e6, 0), (1.8, 0.025))
    )
    shaft = {"power": Series(time + 3600 * late, power), "rpm": Series(time + 3600 * late, rpm)}
    logs = [Log("nav", "", 0, {"sog": Series(time, speed)}), Log("shaft", "", 0, shaft)]
    check_zones(logs, logs[0].series | shaft, findings := Findings())
    assert [each.data["lag_h"] for each in findings.entries] == [-3600 * late] * bool(late)

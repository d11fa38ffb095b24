"""Faulty sensors and muddled days, in logs made to measure."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import seatrial
from seatrial.model.logs import Series
from seatrial.reading.logs.means import Averager
from tests.support import check, has, said, values

START = pd.Timestamp("2026-05-12T06:00Z")
DOUBLE_RUN = [(1500, 30), (1500, 210)]


def run_of(step, **series):
    """The means from 3000 s to 3600 s, and the samples left out."""
    time = np.arange(0.0, 12_000, step)
    averager = Averager({name: Series(time, of(time)) for name, of in series.items()}, None)
    return averager.run(3000, 600), averager.removed


def noise(time, size):
    return np.random.default_rng(0).normal(0, size, len(time))


def test_an_anemometers_drop_out_is_left_out_with_its_angle():
    def dropping(level, size):
        return lambda t: np.where((t >= 3100) & (t < 3150), 0, level + noise(t, size))

    row, removed = run_of(1, apparent_wind=dropping(12, 0.4), apparent_wind_angle=dropping(1, 0.01))
    assert (row["apparent_wind"], row["apparent_wind_angle"]) == approx((12, 1), rel=0.005)
    assert (removed["apparent_wind"], removed["apparent_wind_angle"]) == (50, 50)


def test_a_calm_in_a_following_wind_stays():
    def speed(time):
        return np.maximum(0, np.sin(time * 2 * np.pi / 600) * 3).round(2)

    row, removed = run_of(
        1,
        apparent_wind=speed,
        apparent_wind_angle=lambda t: np.where(speed(t) > 0, 3 + noise(t, 0.01), 0),
    )
    assert (row["apparent_wind"], row["frozen"]) == (approx(3 / np.pi, rel=0.02), 0)
    assert removed["apparent_wind"] == 0
    assert run_of(1, apparent_wind=np.zeros_like)[0]["frozen"] == 1


@pytest.mark.parametrize("step", [1, 30, 60])
@pytest.mark.parametrize(
    ("name", "level", "size"), [("sog", 7, 0.03), ("heading", 1, 0.005), ("rpm", 1.5, 0.003)]
)
def test_a_sensor_frozen_for_a_run_is_flagged_at_any_rate(step, name, level, size):
    def live(time):
        return level + (noise(time, 5).round() * size / 5)

    assert run_of(step, **{name: live})[0]["frozen"] == 0
    row, _ = run_of(step, **{name: lambda t: np.where(abs(t - 3300) < 400, level, live(t))})
    assert (row["frozen"], row["frozen_sensor"][:3]) == (1, name[:3])


@pytest.mark.parametrize("step", [1, 60])
@pytest.mark.parametrize(("name", "unit"), [("heading", np.pi / 180), ("rpm", 1 / 60)])
def test_whole_degrees_and_whole_rpm_may_stand_still(step, name, unit):
    def rounded(time):
        return (90 + noise(time, 2) * np.where(abs(time - 3300) < 900, 0.05, 1)).round() * unit

    row, _ = run_of(step, **{name: rounded})
    assert (row["frozen"], row[name]) == (0, approx(90 * unit))


def day(legs):
    """Legs of so many seconds on a heading, each after a turn of ten minutes."""
    heading = np.concatenate(
        [
            [*np.linspace(course - 170, course - 10, 60), *[course] * (held // 10)]
            for held, course in legs
        ]
    )
    time = 10 * np.arange(len(heading))
    return pd.DataFrame(
        {
            "time": START + pd.to_timedelta(time, "s"),
            "heading_deg": heading % 360,
            "sog_kn": 14 + noise(time, 0.02),
            "rpm": 93 + noise(time, 0.1),
            "power_kw": 5400 + noise(time, 10),
            "apparent_wind_ms": 7.2 + noise(time, 0.1),
            "apparent_wind_deg": noise(time, 1),
        }
    )


@pytest.fixture
def sailed(example):
    trial = example("tanker-logs")

    def sailed(*logs):
        """Each log is a frame and its keys."""
        for number, (frame, _) in enumerate(logs):
            frame.to_csv(trial.path / f"{number}.csv", index=False)
        return trial.set("", logs=[{"file": f"{n}.csv"} | keys for n, (_, keys) in enumerate(logs)])

    return sailed


def test_a_swinging_rudder_breaks_its_limit_though_its_mean_is_nil(sailed):
    log = day(DOUBLE_RUN)
    log["rudder_deg"] = np.resize([1, 0, -1, 0], len(log)) * np.where(log.heading_deg == 30, 12, 3)
    result = sailed((log, {})).analyse()
    assert check(result, "rudder").value == approx(0, abs=0.3)
    peak = check(result, "rudder_peak")
    assert (peak.runs, peak.values) == (("1",), approx({"1": 12, "2": 3}))


def test_two_files_of_power_on_two_shafts_are_asked_about(sailed):
    log = day(DOUBLE_RUN)
    bridge, shaft = (log.drop(columns="power_kw"), {}), log[["time", "power_kw"]].copy()
    shaft["power_kw"] /= 2
    assert has(sailed(bridge, (shaft, {}), (shaft, {})).analyse(), "rival_meters", key="power_kw")
    trial = sailed(bridge, (shaft, {}), (shaft, {})).set("propeller", count=2)
    assert has(trial.errors(), "meters_or_shafts", place="1.csv and 2.csv", key="power_kw")

    def power(*logs):
        return values(seatrial.find_runs(sailed(bridge, *logs).path).runs, "power_kw")

    port, starboard = (
        (shaft, {"columns": {f"{side}_power_kw": "power_kw"}}) for side in ("port", "starboard")
    )
    assert power(port, starboard) == approx(5400, rel=0.002)
    assert power((shaft, {"backup": True}), (log[["time", "power_kw"]], {})) == approx(
        5400, rel=0.002
    )
    assert np.isnan(power(port)).all()
    assert has(seatrial.find_runs(trial.path), "runs_incomplete", problem="shaft_lacks_power")
    assert has(trial.errors(), "shaft_lacks_power", shafts=["port"])


@pytest.mark.wording
def test_two_files_of_power_come_with_both_ways_to_settle_them(sailed):
    log = (day(DOUBLE_RUN), {})
    problems = sailed(log, log).set("propeller", count=2).errors()
    assert said(problems, "port_power_kw", "backup = true")


@pytest.mark.parametrize(
    ("legs", "labels"),
    [
        ([(3000, 210), *DOUBLE_RUN], ["x1", "1", "2"]),
        ([*DOUBLE_RUN, (3000, 30)], ["1", "2", "x1"]),
        ([*DOUBLE_RUN, (1500, 30)], ["1", "2", "x1"]),
        ([*DOUBLE_RUN, (4000, 30), (1500, 210), (1500, 30)], ["1", "2", "x1", "3", "4"]),
        (2 * DOUBLE_RUN, ["1", "2", "3", "4"]),
    ],
)
def test_a_transit_does_not_displace_a_run(sailed, legs, labels):
    found = seatrial.find_runs(sailed((day(legs), {})).path)
    assert [run.run for run in found.runs] == labels
    assert has(found, "pairing_in_doubt") == ("x1" in labels)


def test_a_controllable_pitchs_setting_is_judged_by_power(example):
    trial = example("ferry-rotor").set("propeller", controllable_pitch=True)
    trial.columns(power_kw=4000, rpm=lambda row: 140 if row["propulsor"] == "on" else 126)
    assert check(trial.analyse(), "engine_setting").value == approx(0)
    trial.columns(power_kw=lambda row: 3800 if row["propulsor"] == "on" else 4000, rpm=126)
    found = check(trial.analyse(), "engine_setting")
    assert (found.status, found.value) == ("broken", approx(5.13, abs=0.01))


def test_a_torque_in_the_table_is_not_overruled_by_a_logged_power(sailed):
    trial = sailed((day(DOUBLE_RUN), {}))
    starts = [run.start for run in seatrial.find_runs(trial.path).runs]
    rows = "".join(f"{start.isoformat()},65,500,90\n" for start in starts)
    (trial.path / "own.csv").write_text("start,setting,torque_knm,rpm\n" + rows)
    runs = trial.set("trial", runs="own.csv").analyse().runs
    assert values(runs, "power_kw") == approx(500 * 2 * np.pi * 1.5)

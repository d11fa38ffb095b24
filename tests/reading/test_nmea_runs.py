"""Runs in the NMEA log of a whole trial: its dates, its engines and its swerves."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

import seatrial
from seatrial.reading.folder import Folder
from seatrial.reading.trial_file import read_trial
from tests.reading.nmea_logs import ROLLOVER, at, gga, log, rmc
from tests.support import codes, has, refused


@pytest.fixture
def sailed(example):
    trial = example("tanker-logs")

    def sailed(heading, extra=("ERRPM,S,0,90,,A",), length=900, early=0, **keys):
        """Out on this heading, which is a function of the second, and back."""

        def bodies(s):
            return [rmc(s - early), f"HEHDT,{heading(s) if s < length else 225},T", *extra]

        (trial.path / "log").write_text(log(bodies, range(0, length + 900, 2)))
        return trial.set("", logs=[{"file": "log", **keys}])

    return sailed


def test_a_rollover_is_named_with_its_offset(sailed):
    trial = sailed(lambda s: 45, early=ROLLOVER).set("trial", date=date(2026, 5, 12))
    assert has(refused(seatrial.find_runs, trial.path), "gps_week_rollover", offset=ROLLOVER)
    trial.set("logs.0", clock_offset_s=ROLLOVER)
    assert seatrial.find_runs(trial.path).runs[0].start.date() == date(2026, 5, 12)


def test_two_engines_on_one_shaft(sailed):
    engines = ("ERRPM,E,1,500,,A", "ERRPM,E,2,0,,A")
    assert has(seatrial.find_runs(sailed(lambda s: 45, engines).path), "engines_or_shafts", count=2)
    trial = sailed(lambda s: 45, engines, talkers=["engine 1"], gear_ratio=5)
    found = seatrial.find_runs(trial.path)
    assert found.runs[0].rpm == approx(100)
    assert not {"engines_or_shafts", "talker_silent"} & set(codes(found))
    twin = sailed(lambda s: 45, engines).set("propeller", count=2)
    assert not has(seatrial.find_runs(twin.path), "engines_or_shafts")


def swerving(when):
    return lambda s: round(45 + 30 * max(0, 1 - abs(s - when) / 18), 1)


def test_a_stretch_with_a_swerve_has_no_run(sailed):
    found = seatrial.find_runs(sailed(swerving(450)).path)
    assert [run.heading_deg for run in found.runs] == approx([225])
    assert has(found, "heading_swerves")


def test_a_run_is_placed_clear_of_a_swerve(sailed):
    found = seatrial.find_runs(sailed(swerving(1200), length=1500).path)
    assert [run.run for run in found.runs] == ["1", "2"]
    assert found.runs[0].start <= at(1180 - 600)
    assert not has(found, "heading_swerves")


@pytest.mark.parametrize(
    "heading",
    [
        lambda s: round(45 + 5 * np.sin(s / 4), 1),
        lambda s: 300 if s == 450 else 45,
        lambda s: 0 if 440 < s < 470 else 45,
    ],
    ids=["yawing", "spike", "drop-out"],
)
def test_what_is_no_swerve(sailed, heading):
    assert [run.run for run in seatrial.find_runs(sailed(heading).path).runs] == ["1", "2"]


def with_times(trial, *seconds):
    rows = [
        {"run": n, "start": at(s).isoformat(), "duration_s": 600} for n, s in enumerate(seconds, 1)
    ]
    return read_trial(Folder(trial.write(rows).set("trial", runs="runs.csv").path))


def test_a_swerve_in_a_run_of_the_table_gets_a_warning(sailed):
    found = with_times(sailed(swerving(450)), 100, 1000).found_in_runs.entries
    (swerve,) = [each.data for each in found if each.code == "run_swerves"]
    assert swerve["run"] == "1"
    assert 20 < np.degrees(swerve["swerve_deg"]) <= 30


@pytest.mark.parametrize("heading", [lambda s: round(5 * np.sin(s / 4) % 360, 1), swerving(800)])
def test_yawing_through_north_or_a_later_swerve_gets_none(sailed, heading):
    assert not has(with_times(sailed(heading), 100, 1000).found_in_runs.entries, "run_swerves")


@pytest.mark.parametrize(
    ("seconds", "start", "day"),
    [
        (range(0, 900, 5), 100, 12),
        (range(43_000, 44_000, 5), 43_300, 12),
        (range(0, 900, 5), 5000, None),
        (range(0, 90_000, 300), 100, None),
    ],
    ids=["same day", "over midnight", "no run in it", "two days would fit"],
)
def test_the_run_table_dates_a_log_where_one_day_fits(sailed, seconds, start, day):
    trial = sailed(lambda s: 45)
    (trial.path / "log").write_text(log(lambda s: [gga(s), "GPVTG,45,T,,M,14,N,,K"], seconds))
    found = with_times(trial, start).found_in_runs
    assert codes(found.problems) == ([] if day else ["nmea_undated"])
    assert not day or has(found.entries, "log_dated_by_runs", day=date(2026, 5, day))

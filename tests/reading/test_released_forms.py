"""Tables that the first release read rightly are read alike, though the readers know more."""

from datetime import UTC, date, datetime, timedelta, timezone

import pytest
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.reading.folder import Folder
from seatrial.reading.run_table import read_runs
from seatrial.reading.trial_file import read_trial
from tests.reading.test_error_cells import FILE, baseline, curve, workbook
from tests.support import codes, has

ERROR = ("=1/0", "#DIV/0!")
SIX = datetime(2026, 5, 12, 6, tzinfo=UTC)


def runs(*rows, columns=None, **more):
    file, findings = FILE.model_copy(update={"columns": columns or {}}), Findings()
    folder, zone = Folder(None, {"t": workbook(rows)}), timezone(timedelta(hours=2))
    return read_runs(folder, file, zone, date(2026, 5, 12), findings, **more), findings


@pytest.mark.parametrize("key", ["rudder_deg", "sog_std_kn", "latitude_deg", "torque_knm"])
def test_an_error_that_cannot_move_the_result_gets_a_warning(key):
    _, findings = runs(["run", "power_kw", key], [1, 5000, ERROR])
    assert not findings.problems
    assert has(findings.entries, "error_cells_ignored", key=key, count=1)


@pytest.mark.parametrize("key", ["water_depth_m", "power_kw", "stw_kn", "duration_s"])
def test_an_error_that_would_give_way_to_another_value_is_refused(key):
    _, findings = runs(["run", "torque_knm", key], [1, 500, ERROR])
    assert has(findings.problems, "wrong_type", key=key)


def test_logs_fill_in_a_measurement_that_is_an_error():
    assert not runs(["run", "sog_kn"], [1, ERROR], with_logs=True)[1].problems


def test_a_speed_trial_does_without_the_speed_log(tanker):
    assert has(tanker.columns(stw_kn="#N/A").analyse(), "error_cells_ignored", key="stw_kn")


@pytest.mark.parametrize(
    ("last", "code"),
    [([3, ERROR, ERROR, ERROR], "runs_not_sailed"), (["Change", ERROR, ERROR, 1], "rows_ignored")],
)
def test_errors_below_the_runs(last, code):
    rows = [["run", "sog_kn", "power_kw", "rpm"], [1, 14, 5000, 90], [2, 15, 5000, 90], last]
    found, findings = runs(*rows)
    assert [run.run for run in found] == ["1", "2"]
    assert codes([*findings.problems, *findings.entries]) == [code]


def test_a_baseline_may_end_in_errors_and_lack_its_rpm():
    assert len(baseline(workbook([*curve(0.7), [ERROR] * 3])).speed) == 3
    assert baseline(workbook([["speed_kn", "power_kw", "rpm"], *curve(ERROR)[1:]])).rpm is None


def test_fractions_under_a_percent_sign_stay_fractions():
    rows = [["speed_kn", "power_kw", "eta_d [%]"], *curve(0.7)[1:]]
    assert baseline(workbook(rows)).eta_d == approx([0.7] * 3)


def test_cells_with_their_own_unit_contradict_no_mapping():
    (run,), _ = runs(["sog_kn", "T [min]"], [14, "10:00"], columns={"duration_s": "T [min]"})
    assert run.duration == 600


@pytest.mark.parametrize(("other", "power"), [("torque_knm", None), ("rpm", 500e3)])
def test_propulsion_power_gives_way_to_another_measure(other, power):
    (run,), _ = runs(["run", "Propulsion power [kW]", other], [1, 500, 90])
    assert run.power == power


@pytest.mark.parametrize("in_table", [False, True])
def test_propulsion_power_gives_way_to_a_torque_in_another_log(tanker, in_table):
    def log(name, **cells):
        times = (SIX + timedelta(seconds=second) for second in range(0, 700, 10))
        tanker.write([{"time": each.isoformat(), **cells} for each in times], name)
        return {"file": name}

    guessed = {"Propulsion power [kW]": 6000}
    logs = [log("shaft.csv", sog_kn=14, torque_knm=500, rpm=90)]
    logs += [] if in_table else [log("automation.csv", **guessed)]
    tanker.write([{"run": 1, "start": SIX.isoformat(), **(guessed if in_table else {})}])
    (run,) = read_trial(Folder(tanker.set("", logs=logs).path)).runs
    assert (run.power, run.torque) == (None, approx(500e3))


@pytest.mark.parametrize(
    "cells",
    [
        {"Date": "2026-05-12", "Time": "08:00", "Date_UTC": "2026-05-12", "Time_UTC": "06:00"},
        {"Time": "08:00", "Date_UTC": "2026-05-12"},
        {"Date_UTC": "2026-05-12", "Time_UTC": "06:00"},
        {"Start [h]": 1 / 3},
        {"Start [s]": 46154 + 1 / 3},
        {"Start [s]": SIX.timestamp() * 1000},
    ],
)
def test_times(cells):
    (run,), _ = runs(["run", "sog_kn", *cells], [1, 14, *cells.values()])
    assert run.start == SIX


def test_seconds_are_no_days():
    _, findings = runs(["sog_kn", "Start [s]"], [14, 21_600], [15, 24_120])
    assert codes(findings.problems) == ["not_a_time"] * 2

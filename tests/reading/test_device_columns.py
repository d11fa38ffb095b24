"""The run table's columns for a switched device."""

import pytest
from pytest import approx

import seatrial
from tests.support import codes, command, has


@pytest.fixture
def switched(example):
    return example("container-air-lubrication")


def devices(trial):
    return [(run.device, run.device_power) for run in seatrial.load(trial.path).runs]


def renamed(trial, state, power, words=("off", "on")):
    columns = {state: lambda row: words[row["device"] == "on"]}
    columns[power] = lambda row: row["device_power_kw"]
    return trial.columns(**{"device": None, "device_power_kw": None} | columns)


@pytest.mark.parametrize(
    ("state", "power", "words"),
    [
        ("Device", "Device [kW]", ("OFF", "ON")),
        ("Device (on/off)", "Device power (kW)", ("off", "on")),
        ("Air lubrication", "Compressor power [kW]", ("no", "yes")),
        ("ALS status", "ALS [kW]", (0, 1)),
        ("ESD", "Blower power kW", ("stopped", "running")),
    ],
)
@pytest.mark.parametrize("declared", [True, False])
def test_usual_headings(switched, state, power, words, declared):
    before = devices(switched)
    renamed(switched if declared else switched.set("", device=None), state, power, words)
    assert devices(switched) == before


@pytest.mark.parametrize(
    "cell",
    ["Torque meter", "on", 1, lambda row: row["run"] % 3, lambda row: f"GPS {row['run']}"],
)
def test_a_column_of_something_else_is_ignored_where_no_device_is_declared(tanker, cell):
    before = tanker.analyse()
    after = tanker.columns(device=cell, device_power_kw="unknown", Compressor=3).analyse()
    assert after.targets == before.targets
    assert {*codes(after)} - {*codes(before)} == {"columns_ignored"}


@pytest.mark.parametrize("declared", [True, False])
def test_a_third_state_is_refused(switched, declared):
    switched = switched if declared else switched.set("", device=None)
    assert switched.cells(3, device="standby").error().key == "device"


def test_a_row_with_only_the_state_was_not_sailed(switched):
    before, rows = switched.analyse(), switched.rows()
    after = switched.write([*rows, {"run": 99, "heading_deg": 0, "device": "on"}]).analyse()
    assert has(after, "runs_not_sailed", runs=("99",))
    assert after.device.gross_saving_percent == before.device.gross_saving_percent


def test_the_columns_stay_when_logs_fill_in_the_runs(example):
    logged = example("tanker-logs").set("device", name="Air")
    assert command("runs", logged.path, "--no-report").exit_code == 0
    rows = logged.rows("out/runs.csv")
    assert {(row["device"], row["device_power_kw"]) for row in rows} == {("", "")}
    states = [("on", 150e3) if index in (4, 5) else ("off", 0) for index in range(len(rows))]
    sheet = [
        {"start": row["start"], "duration_s": 600, "ALS": state, "ALS power [kW]": power / 1e3}
        for row, (state, power) in zip(rows, states, strict=True)
    ]
    assert devices(logged.write(sheet).set("trial", runs="runs.csv")) == states
    assert logged.analyse().device.gross_saving_percent == approx(0, abs=1)
    assert command("runs", logged.path, "--no-report").exit_code == 0
    assert devices(logged.set("trial", runs="out/runs.csv")) == states

"""Mapped units, and quantities that a log gives in parts or in another form."""

import numpy as np
import pytest
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.model.logs import Sample
from seatrial.model.record import TableFile
from seatrial.model.routes import WindCell
from seatrial.model.runs import Run
from seatrial.reading.folder import Folder
from seatrial.reading.tables.headings import clash, meaning_of
from seatrial.reading.tables.matrix import read_matrix
from seatrial.reading.tables.source import Source
from tests.reading.test_log_layouts import log_of
from tests.reading.test_tables import workbook
from tests.support import KNOT, codes, has, refused


@pytest.mark.parametrize(
    ("key", "heading", "unit"),
    [
        ("power_kw", "Propulsion (hp)", "hp"),
        ("power_kw", "ME_P_MW", "MW"),
        ("power_kw", "Load [%]", "%"),
        ("power_kw", "Meter [kWh]", "kWh"),
        ("sog_kn", "V in m/s", "m/s"),
        ("water_depth_m", "Sounder (ft, mean)", "ft"),
        ("water_temperature_c", "T1 [°F]", "°F"),
        ("fuel_flow_kg_h", "FM1 [l/h]", "l/h"),
        ("apparent_wind_ms", "Wind (Bft)", "Bft"),
        ("power_hp", "Propulsion (hp)", ""),
        ("port_power_kw", "Motor (PS)", ""),
        ("power_kw", "Motor (PS) [kW]", ""),
        ("starboard_power_kw", "Motor (S)", ""),
        ("air_pressure_hpa", "P [mbar]", ""),
        ("heading_deg", "Gyro (T)", ""),
        ("latitude_deg", "Pos (N)", ""),
        ("draught_fore_m", "Draft_F", ""),
        ("water_temperature_c", "T1 (deg)", ""),
        ("fuel_flow_t_day", "HFO (MT)", ""),
    ],
)
def test_the_unit_of_a_heading_that_a_mapping_contradicts(key, heading, unit):
    assert clash(heading, key) == unit


def test_a_mapping_in_another_unit_is_refused_in_a_log(read):
    text = log_of("Motor (hp)", 1000)
    assert has(read(text, columns={"power_kw": "Motor"})[2], "no_such_heading")
    assert has(read(text, columns={"power_kw": "Motor (hp)"})[2], "units_disagree", unit="hp")
    assert read(text, columns={"power_hp": "Motor (hp)"})[0]["power"].values == approx(745_699.9)


@pytest.mark.parametrize("again", [",MW\n", "time,Motor\n,MW\n"])
def test_a_mapped_column_whose_unit_changes_further_down_is_refused(read, again):
    text = f"time,Motor\n,kW\n2026-05-12T12:00:00Z,5000\n{again}2026-05-12T12:00:01Z,5\n"
    assert has(read(text, columns={"power_kw": "Motor"})[2], "units_disagree", unit="MW")


def test_a_mapping_in_another_unit_is_refused_in_a_run_table(tanker):
    tanker.columns(**{"Motor [hp]": lambda row: row["power_kw"]}, power_kw=None)
    tanker.set("trial", runs={"table": "runs.csv", "columns": {"power_kw": "Motor [hp]"}})
    assert has([tanker.error()], "units_disagree", key="power_kw")


def test_a_mapping_in_another_unit_is_refused_in_a_wind_matrix(tmp_path):
    (tmp_path / "trial.toml").write_text("")
    (tmp_path / "wind.csv").write_text("U [kn],0,90,180,270\n5,1,1,1,1\n10,1,1,1,1\n")
    file = TableFile.model_validate({"table": "wind.csv", "columns": {"wind_ms": "U [kn]"}})
    source = Source("wind.csv", file, WindCell, Findings())
    assert has(refused(read_matrix, Folder(tmp_path), source), "units_disagree", unit="kn")


@pytest.mark.parametrize("record", [Run, Sample])
def test_propulsion_power_is_the_ships(record):
    assert meaning_of("Propulsion power [kW]", record).name == "power_kw"


def test_a_rudder_from_0_to_360(read):
    series, faults, _ = read(log_of("rudder_deg", 359.5, 0.4, 350, 360, 180))
    assert np.degrees(series["rudder"].values) == approx([-0.5, 0.4, -10, 0, np.nan], nan_ok=True)
    assert faults == {"impossible values of rudder_deg": 1}


@pytest.mark.parametrize(
    ("headings", "cells", "fore", "aft"),
    [
        ("Mean draft (m)", "7", 7, 7),
        ("Mean draft (m),Trim (m)", "7,2", 6, 8),
        ("Mean draft (m),Trim (m)", "7,-2", 6, 8),
        ("Mean draft (m),Draft aft (m)", "7,8", 6, 8),
        ("Draft mid (m),Draft fwd (m),Draft aft (m)", "7.2,6,8", 6, 8),
    ],
)
def test_a_mean_draught(read, headings, cells, fore, aft):
    series = read(log_of(headings, cells))[0]
    assert {name: each.values[0] for name, each in series.items()} == {
        "draught_fore": fore,
        "draught_aft": aft,
    }


@pytest.mark.parametrize(
    ("heading", "count"),
    [("Shaft {} power [kW]", 2), ("Thruster{} Power (kW)", 4), ("POD_{}_POWER_KW", 5)],
)
def test_the_power_of_numbered_drives_is_added_up(read, heading, count):
    headings = ",".join(heading.format(n + 1) for n in range(count))
    series, _, found = read(log_of(headings, ",".join(["500"] * count), ",500" * (count - 1)))
    assert series["power"].values == approx([count * 500e3, np.nan], nan_ok=True)
    assert codes(found) == ["columns_joined_by_guess"]


def test_a_mapping_adds_up_any_columns(read):
    text = log_of("A [kW],B [kW],C [kW],D [MW]", "100,200,300,1")
    assert read(text, columns={"power_kw": "A + B + C"})[0]["power"].values == approx(600e3)
    assert has(read(text, columns={"power_kw": "A + D"})[2], "units_disagree")
    assert has(read(text, columns={"power_kw": "A + E"})[2], "no_such_heading")


def test_each_shafts_torque_goes_with_its_own_rpm(read):
    headings = "Shaft 1 torque [kNm],Shaft 2 torque [kNm],Shaft 1 rpm,Shaft 2 rpm"
    series = read(log_of(headings, "100,10,120,60"))[0]
    assert series["power"].values == approx(2 * np.pi * 210e3)
    assert series["rpm"].values == approx(1.5)


@pytest.mark.parametrize(
    "headings",
    ["Shaft 1 power [kW],Shaft 3 power [kW]", "ME1 power [kW],ME2 power [kW]"],
)
def test_parts_that_may_not_be_the_whole_are_asked(read, headings):
    assert has(read(log_of(headings, "1,2"))[2], "parts_of_whole")


@pytest.mark.parametrize("headings", ["torque_knm,Thruster 2 power [kW]", "rpm,sog_kn"])
def test_manoeuvring_thrusters_are_not_the_ships_power(read, headings):
    assert "power" not in read(log_of(f"Thruster 1 power [kW],{headings}", "1,2,3"))[0]


@pytest.mark.parametrize(
    ("headings", "cells", "quantity", "value"),
    [
        ("Time_Since_Previous_Report,ME_Consumption", "12,9", "fuel_flow", 750 / 3600),
        ("Steaming time [h],ME fuel consumption [MT]", "12,9", "fuel_flow", 750 / 3600),
        (
            "report_duration_h,ME_Consumption_HFO,ME_Consumption_MGO,ME_Consumption_LFO",
            "12,8,1,",
            "fuel_flow",
            750 / 3600,
        ),
        ("report_duration_h,ME_Consumption,ME_1_Consumption", "12,9,5", "fuel_flow", 750 / 3600),
        ("report_duration_h,ME_Consumption,ME_Consumption_HFO", "12,,9", "fuel_flow", 750 / 3600),
        ("Steaming time [h],Shaft energy [MWh]", "23,115", "power", 5e6),
        ("Steaming time [h],Shaft energy [MWh],power_kw", "23,115,4000", "power", 4e6),
    ],
)
def test_a_total_is_divided_by_its_hours(read, headings, cells, quantity, value):
    series = read(log_of(headings, cells))[0]
    assert {name: each.values[0] for name, each in series.items()} == {quantity: approx(value)}


def test_totals_that_give_no_rate_are_named(read):
    assert has(read(log_of("stw_kn,ME_Consumption", "14,24"))[2], "total_needs_hours")
    meter = log_of("stw_kn,report_duration_h,fuel_consumed_t", *(f"14,24,{n}" for n in range(20)))
    assert has(read(meter)[2], "total_is_counter")
    headings = "Time_Since_Previous_Report,Time_Elapsed_Sailing,ME_Consumption"
    series, faults, found = read(log_of(headings, "24,24,24", "24,10,10", ",,24"))
    assert list(np.isnan(series["fuel_flow"].values)) == [False, True, True]
    assert has(found, "reports_partly_sailing", count=1)
    assert faults == {"reports without their hours": 1}


TAGGED = [
    ["Timestamp", "Tag", "Value", "Unit"],
    *(
        [f"2026-05-12T12:00:0{second}Z", *rest]
        for second in range(3)
        for rest in (
            ["SOG", 14, "kn"],
            ["Pod 1 power", 2, "MW"],
            ["Pod 2 power", 3000, "kW"],
            ["NAV.X17", 45, "deg"],
            ["Alarm", "none", ""],
        )
    ),
]


@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_row_for_each_tag_and_value(read, as_workbook):
    text = "".join(",".join(map(str, row)) + "\n" for row in TAGGED)
    content = workbook({"Log": TAGGED}) if as_workbook else text
    series, faults, found = read(content, columns={"heading_deg": "NAV.X17"})
    assert {name: list(each.values) for name, each in series.items()} == {
        "sog": approx([14 * KNOT] * 3),
        "power": [5e6] * 3,
        "heading": approx([np.pi / 4] * 3),
    }
    assert not faults and has(found, "columns_ignored", columns=['"Alarm"'])
    assert has(read(content, columns={"sog_ms": "SOG"})[2], "units_disagree")


def test_a_mapping_names_the_columns_of_tag_and_value(read):
    text = "time;Was;Zahl\n2026-05-12T12:00:00Z;sog_kn;14,5\n"
    series = read(text, columns={"tag": "Was", "value": "Zahl"})[0]
    assert series["sog"].values == approx(14.5 * KNOT)

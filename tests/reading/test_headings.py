"""A heading is understood in full, or its column is left out with a word."""

import pytest
from pytest import approx

from seatrial.model.logs import Sample
from seatrial.model.routes import WindCell
from seatrial.model.runs import Run
from seatrial.model.tables import BaselineRow
from seatrial.reading.tables.headings import meaning_of, meanings
from tests.support import has, said


@pytest.mark.parametrize(
    ("record", "heading", "name"),
    [
        (Sample, "Water depth (below keel) [m]", "keel_clearance_m"),
        (Sample, "Depth (under keel) [ft]", "keel_clearance_ft"),
        (Sample, "Wind speed (true) [m/s]", "true_wind_ms"),
        (Sample, "Wind speed (TWS) [kn]", "true_wind_kn"),
        (Sample, "Wind direction [°T]", "true_wind_from_deg"),
        (Sample, "Wind direction (relative to bow) [deg]", "apparent_wind_deg"),
        (Run, "Water depth (under keel) [m]", None),
        (Run, "Wave direction (relative) [deg]", "wave_angle_deg"),
        (Run, "Heading (magnetic) [deg]", None),
        (Run, "heading_deg [magnetic]", None),
        (Run, "Wind direction (true)", None),
        (Run, "Shaft power (max) [kW]", None),
        (Run, "Shaft power (hp) [kW]", None),
        (Run, "Power (delivered) [kW]", "delivered_power_kw"),
        (Run, "Power (PD) [kW]", "delivered_power_kw"),
        (Run, "Power (kW, mean)", "power_kw"),
        (Run, "Wave period (peak) [s]", "wave_peak_period_s"),
        (Run, "Wave height (Hs) [m]", "wave_height_m"),
        (Run, "Heading (gyro) [deg]", "heading_deg"),
        (Run, "Speed over ground (DGPS) (mean) [kn]", "sog_kn"),
        (Run, "Speed (STW) [kn]", "stw_kn"),
        (Run, "Start time (UTC) [hh:mm]", "start"),
        (Run, "Time (end) [hh:mm]", "end"),
        (Run, "Rel. wind velocity [m/s]", "apparent_wind_ms"),
        (Run, "Revolution [rpm]", "rpm"),
        (Run, "SHP [kW]", "power_kw"),
        (Run, "DGPS speed [kn]", "sog_kn"),
        (BaselineRow, "Power (effective) [kW]", None),
        (BaselineRow, "eta D (model)", None),
        (WindCell, "Wind direction (relative to bow) [deg]", "true_wind_angle_deg"),
        (WindCell, "Wind speed (100 m) [m/s]", None),
        (WindCell, "Wind speed (10 m) [m/s]", "wind_ms"),
        (WindCell, "Frequency (cumulative) [%]", None),
        (WindCell, "Frequency (hours)", "probability"),
        (WindCell, "TWS [kn]", "wind_kn"),
        (WindCell, "TWD [deg]", "wind_from_deg"),
    ],
)
def test_qualifiers_and_usual_names(record, heading, name):
    assert getattr(meaning_of(heading, record), "name", None) == name


def test_a_column_left_out_for_its_qualifier_is_named_with_the_key(tanker):
    result = tanker.columns(**{"Water depth (under keel) [m]": 28}).analyse()
    assert result.targets[0].speed_kn == approx(15.003, abs=0.001)
    assert has(result, "column_in_doubt", qualifier="under keel", key="water_depth_m")


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (
            ["Shaft power (PS) [kW]", "Shaft power (SB) [kW]"],
            ["port_power_kw", "starboard_power_kw"],
        ),
        (["Power PS [kW]", "Power SB [kW]"], ["port_power_kw", "starboard_power_kw"]),
        (["Torque (P) [kNm]", "Torque (S) [kNm]"], ["port_torque_knm", "starboard_torque_knm"]),
        (["Shaft power (PS)", "RPM port", "RPM stbd"], ["power_ps", "port_rpm", "starboard_rpm"]),
        (["Shaft power (PS) [kW]"], ["power_kw"]),
        (["ME1 Power [kW]"], ["power_kw"]),
        (["ME2 Power [kW]"], []),
    ],
)
def test_sides_are_told_by_the_other_headings(headings, names):
    assert [meaning.name for meaning in meanings(headings, Run, {}).values()] == names


@pytest.mark.parametrize(
    "pair",
    [("ME1 Power [kW]", "ME2 Power [kW]"), ("No.1 shaft power [kW]", "No.2 shaft power [kW]")],
)
def test_one_of_two_engines_is_never_the_total(tanker, pair):
    tanker.columns(**dict.fromkeys(pair, lambda row: row["power_kw"] / 2), power_kw=None)
    assert has([tanker.error()], "parts_of_whole", key="power_kw", columns=list(pair))
    columns = dict(zip(("port_power_kw", "starboard_power_kw"), pair, strict=True))
    tanker.set("trial", runs={"table": "runs.csv", "columns": columns})
    assert tanker.analyse().runs[0].power_kw == approx(5529.6)


def test_an_efficiency_in_percent(tanker):
    before = tanker.analyse().targets[0].speed_kn
    tanker.columns("ballast.csv", **{"eta D [%]": lambda row: 100 * row["eta_d"]}, eta_d=None)
    result = tanker.analyse()
    assert result.targets[0].speed_kn == approx(before)
    assert not has(result, "columns_ignored") and not has(result, "column_in_doubt")


@pytest.mark.wording
def test_a_heading_in_doubt_comes_with_the_columns_to_write(tanker):
    result = tanker.columns(**{"Water depth (under keel) [m]": 28}).analyse()
    assert said(result.warnings, "was ignored", "columns = { water_depth_m")
    tanker.columns(**{"ME1 Power [kW]": 3000, "ME2 Power [kW]": 3000}, power_kw=None)
    assert said(
        tanker.errors(), 'port_power_kw = "ME1 Power [kW]", starboard_power_kw = "ME2 Power [kW]"'
    )

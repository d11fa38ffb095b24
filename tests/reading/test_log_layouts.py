"""Other loggers' layouts give the right numbers, or a message."""

import numpy as np
import pytest
from pytest import approx

from seatrial.writing.simulated_folder import sentence
from tests.reading.test_logs import NOON, rmc, table
from tests.reading.test_tables import workbook
from tests.support import KNOT, has, mentioning


def log_of(headings, *rows):
    lines = (f"2026-05-12T12:{n // 60:02d}:{n % 60:02d}Z,{row}\n" for n, row in enumerate(rows))
    return f"time,{headings}\n" + "".join(lines)


@pytest.mark.parametrize(
    ("heading", "cell", "quantity", "value"),
    [
        ("AWA [deg]", "20 P", "apparent_wind_angle", np.radians(-20)),
        ("Rudder [deg]", "Stb 3", "rudder", np.radians(3)),
        ("Lat", "22.5 S", "latitude", np.radians(-22.5)),
        ("Lon", "006°15.0'W", "longitude", np.radians(-6.25)),
        ("Lat", "N 34 30 36", "latitude", np.radians(34.51)),
        ("apparent_wind_ms", "10 kn", "apparent_wind", 10 * KNOT),
    ],
)
def test_what_stands_beside_a_number_counts(read, heading, cell, quantity, value):
    assert read(log_of(heading, cell))[0][quantity].values == approx([value])


@pytest.mark.parametrize("cell", ["2.5-", "1-2", "12:30", "9 err"])
def test_a_cell_that_only_begins_as_a_number_is_none(read, cell):
    series, faults, _ = read(log_of("rudder_deg", "1", cell))
    assert np.isnan(series["rudder"].values[1])
    assert faults == {"cells that are no number": 1}


def test_decimal_commas_between_commas_are_refused(read):
    found = read(log_of("sog_kn,rpm", "14,2,90,5", "14,3,90,6"))[2]
    assert has(found, "too_many_cells", place="log0, row 2")


def test_a_few_rows_with_too_many_cells_are_left_out(read):
    series, faults, _ = read(log_of("power_kw,rpm", *["900,60"] * 400, "1,027,61", "900,60"))
    assert (series["power"].values, series["rpm"].values) == (approx(9e5), approx(1))
    assert faults == {"rows with more cells than headings": 1}


def test_quotes_that_begin_far_down_are_read(read):
    series, faults, _ = read(log_of("power_kw,rpm", *["900.5,60"] * 400, '"1,027.5",60'))
    assert (series["power"].values[-1], series["rpm"].values, faults) == (1027.5e3, approx(1), {})


def test_a_date_written_once_moves_on_at_midnight(read):
    series, faults, _ = read("Date,Time,rpm\n2026-05-12,,\n,23:59:59,90\n,00:00:01,90\n")
    assert list(series["rpm"].time - NOON) == [43199, 43201]
    assert "steps back in time" not in faults


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Date,Time,rpm\n20260512,060000,90\n20260512,060001,90\n", "times_unreadable"),
        ("Time [s],rpm\n" + "".join(f"{s},90\n" for s in range(0, 60_000, 600)), "times_counted"),
    ],
)
def test_counted_seconds_are_not_taken_for_a_spreadsheets_days(read, text, code):
    assert has(read(text)[2], code, column=mentioning("Time"))


@pytest.mark.parametrize(
    ("headings", "hours"),
    [("Date,Time (UTC +530)", -5.5), ("Date,Time (UTC−3)", 3), ("Date (UTC+9),Time", -9)],
)
def test_the_zone_in_a_heading(read, headings, hours):
    series, _, _ = read(f"{headings},rpm\n2026-05-12,12:00:00,90\n")
    assert series["rpm"].time[0] - NOON == hours * 3600


@pytest.mark.parametrize(("zone", "code"), [("UTC+5.5", "offset_in_doubt"), ("KST", "local_times")])
def test_a_zone_in_doubt_is_asked(read, zone, code):
    found = read(f"Time ({zone}),rpm\n2026-05-12 12:00:00,90\n")[2]
    assert has(found, code, key=f"Time ({zone})")


def test_new_headings_down_a_workbook_are_followed(read):
    rows = [
        ["time", "sog_kn", "stw_kn"],
        ["2026-05-12T12:00:00Z", 14, 13],
        ["time", "stw_kn", "sog_kn"],
        ["2026-05-12T12:00:01Z", 13, 14],
    ]
    series, _, found = read(workbook({"Log": rows}))
    assert series["sog"].values / KNOT == approx([14, 14])
    assert has(found, "new_headings", row=5)


def test_new_units_alone_are_followed(read):
    text = "time,Shaft power\n,kW\n2026-05-12T12:00:00Z,5000\n,MW\n2026-05-12T12:00:01Z,5\n"
    assert list(read(text)[0]["power"].values) == [5e6, 5e6]


def test_a_column_added_on_a_restart_loses_no_rows(read):
    series, faults, _ = read(table([0, 1]) + table([2, 3], "rpm,Alarm", "90,7"))
    assert (list(series["rpm"].values), faults) == ([1.5] * 4, {})


@pytest.mark.parametrize("body", ["HEHDT,{},T", "HCHDG,{},,,3.0,W", "HCHDM,{},M"])
def test_a_code_for_no_heading_is_not_wrapped_into_one(read, body):
    series, faults, _ = read(rmc() + sentence(body.format(999.9)) + sentence(body.format(30)))
    assert list(np.isnan(series["heading"].values)) == [True, False]
    assert faults == {"impossible values of heading_deg": 1}


def test_a_second_shaft_on_one_side_is_not_dropped_without_a_word(read):
    shafts = "".join(sentence(f"ERRPM,S,{n},{60 * n},,A") for n in (1, 2, 3))
    series, _, found = read(rmc() + shafts)
    assert series["starboard_rpm"].values == approx(1)
    assert has(found, "rpm_unused", kind="shaft", number=3)


def test_a_talker_that_is_not_in_the_log_is_pointed_out(read):
    assert has(read(rmc() * 2, talkers=["GN"])[2], "talker_silent", talker="GN")


@pytest.mark.parametrize("stray", ["5000", "-99"])
def test_a_line_that_has_lost_its_time_is_counted(read, stray):
    series, faults, _ = read(log_of("rpm", 90, 90) + f"{stray},90\n")
    assert (list(series["rpm"].time - NOON), faults) == ([0, 1], {"rows without a time": 1})


def test_a_log_with_no_values_says_what_is_wrong_with_them(read):
    found = read(log_of("rpm", "90 rps", "91 rps"))[2]
    assert has(found, "no_values", faults={"cells that are no number": 2})

"""Small look-alikes of ships' logs."""

import gzip
from datetime import UTC, date, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from seatrial.writing.simulated_folder import sentence
from tests.support import KNOT, has, said

NOON = datetime(2026, 5, 12, 12, tzinfo=UTC).timestamp()


def rmc(clock="120000", day="120526", status="A", sog="14.2", talker="GP"):
    return sentence(f"{talker}RMC,{clock},{status},5700.00,N,00600.00,W,{sog},30.0,{day},3.0,W")


@pytest.mark.parametrize(
    ("body", "quantity", "value"),
    [
        ("GPVTG,30.0,T,,M,,N,36.0,K", "sog", 10),
        ("GPGLL,2230.00,S,01745.00,W,120000,A", "latitude", np.radians(-22.5)),
        ("GPGGA,120000,2230.00,S,01745.00,W,1,9,0.7,0,M,0,M,,", "longitude", np.radians(-17.75)),
        ("HEHDT,218.5,T", "heading", np.radians(218.5)),
        ("HETHS,218.5,A", "heading", np.radians(218.5)),
        ("HCHDG,358.0,1.0,W,5.0,E", "heading", np.radians(2)),
        ("WIMWV,20.0,R,36.0,K,A", "apparent_wind", 10),
        ("02MWV,20.0,R,10.0,N,A", "apparent_wind", 10 * KNOT),
        ("WIMWV,20.0,T,7.0,M,A", "true_wind", 7),
        ("WIMWD,90.0,T,,M,,N,8.0,M", "true_wind_from", np.pi / 2),
        ("VDVHW,,T,,M,10.0,N,,K", "stw", 10 * KNOT),
        ("VDVBW,10.0,0.1,A,,,V", "stw", 10 * KNOT),
        ("SDDPT,40.0,7.5", "water_depth", 47.5),
        ("SDDPT,40.0,-1.0", "keel_clearance", 39),
        ("SDDBT,100.0,f,,M,,F", "keel_clearance", 30.48),
        ("AGRSA,-3.0,A,,V", "rudder", np.radians(-3)),
        ("ERRPM,S,0,90.0,,A", "rpm", 1.5),
        ("YXMTW,17.5,C", "water_temperature", 17.5),
        ("WIMDA,,I,1.0132,B,12.0,C,,C,,,,C,,T,,M,,N,,M", "air_pressure", 101320),
    ],
)
def test_each_sentence(read, body, quantity, value):
    series, _, _ = read(sentence("GPZDA,120000,12,05,2026,,") + sentence(body))
    assert (series[quantity].time[0], series[quantity].values[0]) == approx(
        (NOON, value), rel=1e-12
    )


def test_faults_are_survived_and_counted(read):
    text = (
        rmc()
        + rmc("120001", sog="99").replace("99", "15")
        + rmc("120002", status="V")
        + rmc("120003")[:40]
        + rmc("120004")
        .lower()
        .replace("gprmc", "GPRMC")
        .replace(",a,", ",A,")
        .replace(",n,", ",N,")
        .replace(",w", ",W")
        + "\x00\x07"
        + rmc("115959")
        + sentence("WIMWV,20.0,R,7.0,M,V")
    )
    series, faults, _ = read(text)
    assert list(series["sog"].time - NOON) == [-1, 0, 4]
    assert faults == {
        "bad checksums": 1,
        "void sentences": 2,
        "cut lines": 1,
        "lines with binary bytes": 1,
        "steps back in time": 1,
    }


@given(
    st.lists(st.tuples(st.integers(0, 2000), st.binary(max_size=4), st.integers(0, 30)), max_size=4)
)
def test_damage_never_gives_a_wrong_speed(read, damage):
    data = "".join(rmc(f"1200{second:02d}") for second in range(40)).encode()
    for position, junk, lost in damage:
        data = data[: position + 70] + junk + data[position + 70 + lost :]
    assert read(data)[0]["sog"].values == approx(14.2 * KNOT)


def test_midnight_with_a_date_late_and_with_none(read):
    def gll(clock):
        return sentence(f"GPGLL,5700.00,N,00600.00,E,{clock},A")

    series, _, _ = read(gll("235959") + gll("000001") + sentence("GPZDA,000002,13,05,2026,,"))
    assert list(series["latitude"].time - NOON) == [43199, 43201]
    assert has(read(gll("235959") + gll("000001"))[2], "nmea_undated")
    series, _, _ = read(gll("235959") + gll("000001"), date=datetime(2026, 5, 12).date())
    assert list(series["latitude"].time - NOON) == [43199, 43201]


def test_logs_that_cannot_be_placed_in_time_say_why(read):
    assert has(read(rmc(day="010170") * 2)[2], "gps_date_wrong", year=1970)
    assert has(read(sentence("HEHDT,1.0,T") * 2)[2], "nmea_untimed")


@pytest.mark.parametrize(
    ("stamp", "options"),
    [
        ("2026-05-12T12:00:00.000000Z ", {}),
        ("12.05.2026 14:00:00;", {"time_zone": "Europe/Berlin"}),
        ("[2026-05-12 12:00:40] ", {"clock_offset_s": -40.0}),
        (f"{NOON * 1000:.0f};N;", {}),
        (f"\\s:a,c:{NOON:.0f}*00\\", {}),
    ],
)
def test_a_loggers_time_stamps(read, stamp, options):
    assert list(read((stamp + "$HEHDT,10.0,T\n") * 2, **options)[0]["heading"].time) == [NOON] * 2


def test_stamps_that_disagree_with_the_gps_are_flagged(read):
    assert has(read(("2026-05-12 14:00:00 " + rmc()) * 2)[2], "stamps_off_gps", ahead_s=7200)


def test_magnetic_heading_needs_a_variation(read):
    text = sentence("GPZDA,120000,12,05,2026,,") + sentence("HCHDG,100.0,,,,")
    assert has(read(text + sentence("YXMTW,9,C"))[2], "no_variation")
    assert read(text, magnetic_variation_deg=4.0)[0]["heading"].values == approx(np.radians(104))
    assert read(text + rmc())[0]["heading"].values == approx(np.radians(97))


def test_several_talkers_are_not_mixed(read):
    text = (rmc() + rmc(sog="10.0", talker="IN")) * 2
    assert read(text)[0]["sog"].values == approx(14.2 * KNOT)
    assert has(read(text)[2], "rival_talkers", used="GPRMC", others=["INRMC"])
    assert read(text, talkers=["IN"])[0]["sog"].values == approx(10 * KNOT)


def test_two_engines(read):
    series, _, _ = read(
        rmc() + sentence("ERRPM,E,1,600,,A") + sentence("ERRPM,E,2,660,,A"), gear_ratio=5.0
    )
    assert (series["starboard_rpm"].values[0], series["port_rpm"].values[0]) == approx((2.0, 2.2))


def test_files_are_joined_and_a_gzip_being_written_is_read_so_far(read):
    growing = gzip.compress(
        "".join(rmc(f"12{n // 60:02d}{n % 60:02d}") for n in range(60, 900)).encode()
    )[:-200]
    series, _, _ = read(rmc() * 2, growing)
    assert series["sog"].time[0] == NOON
    assert 600 < len(series["sog"].time) < 840


def test_a_table_with_units_sentinels_and_a_cut_last_line(read):
    cells = ["5.530,5"] * 200
    cells[3:5] = "-999", "err"
    rows = "".join(
        f"2026-05-12;12:{n // 60:02d}:{n % 60:02d};{cell};on\n" for n, cell in enumerate(cells)
    )
    series, faults, _ = read(
        "Export\nDate;Time (UTC);Shaft power;Rotor\n;;kW;\n" + rows + "2026-05-12;12:03:20;5.5"
    )
    assert np.nanmean(series["power"].values) == 5530.5e3
    assert (series["power"].time[-1] - NOON, series["propulsor"].values[0]) == (199, 1)
    assert faults == {
        "cut lines": 1,
        "cells that are no number": 1,
        "impossible values of power_kw": 1,
    }


def test_local_time_through_the_hour_that_comes_twice(read):
    clocks = ["01:50", "02:10", "02:50", "02:10", "02:50", "03:10"]
    series, faults, _ = read(
        "time,rpm\n" + "".join(f"2026-10-25 {clock},90\n" for clock in clocks),
        time_zone="Europe/Berlin",
    )
    assert (list(np.diff(series["rpm"].time) / 60), faults) == ([20, 40, 20, 40, 20], {})


def test_an_ambiguous_date_in_a_log_is_asked(read):
    assert has(read("time,rpm\n05/06/2026 12:00:00,90\n")[2], "no_date_order")
    assert read("time,rpm\n05/12/2026 12:00:00,90\n", date_order="mdy")[0]["rpm"].time[0] == NOON


def table(seconds, heading="rpm", value=90, form="%Y-%m-%dT%H:%M:%SZ"):
    stamps = (f"{datetime.fromtimestamp(NOON + second, UTC):{form}}" for second in seconds)
    return f"time,{heading}\n" + "".join(f"{stamp},{value}\n" for stamp in stamps)


def test_files_with_times_of_day_follow_one_another_past_midnight(read):
    # Twelve files, so that log10 must come after log9.
    hours = np.arange(36).reshape(12, 3)
    files = [table(3600.0 * each, form="%H:%M:%S") for each in hours]
    series, _, found = read(*files, date=date(2026, 5, 12), time_zone="UTC")
    assert list((series["rpm"].time - NOON) / 3600) == list(range(36))
    assert has(found, "log_follows", file="log4", earlier="log3")


def test_times_of_day_that_overlap_are_asked_unless_another_logger_wrote_them(read):
    rpm, sog = (table([0, 50_000 / 2, 50_000], name, 9, "%H:%M:%S") for name in ("rpm", "sog_kn"))
    options = {"date": date(2026, 5, 12), "time_zone": "UTC"}
    assert read(rpm, sog, **options)[0]["sog"].time[0] == NOON
    short = table([0, 3600], form="%H:%M:%S")
    found = read(short, short, **options)[2]
    assert has(found, "logs_overlap", place="log1", earlier="log0", overlap_min=3600)


@pytest.mark.parametrize(
    ("stamp", "gps", "zone", "after_noon"),
    [
        ("06:00:00", "210000", "+09:00", 9 * 3600),
        ("20:00:00", "010000", "-05:00", -11 * 3600),
        ("23:59:59", "150001", "+09:00", 3 * 3600 - 1),
    ],
)
def test_stamps_with_no_date_take_the_local_day_from_the_gps(read, stamp, gps, zone, after_noon):
    series, _, _ = read(f"{stamp} {rmc(gps)}" * 2, time_zone=zone)
    assert series["sog"].time[0] - NOON == after_noon


def test_new_headings_further_down_are_followed(read):
    text = (
        table([0, 1], "rpm,power_kw", "90,5000")
        + table([2], "rpm,power_kw", "90,5000")
        + "Logger restarted\npower_kw,rpm,time\n5000,90,2026-05-12T12:00:03Z\n"
        + table([4], "power_mw,rpm", "5,90")
    )
    series, _, found = read(text)
    assert list(series["power"].time - NOON) == [0, 1, 2, 3, 4]
    assert (series["power"].values, series["rpm"].values) == (approx(5e6), approx(1.5))
    assert has(found, "new_headings", row=6)


def test_a_new_row_of_units_is_followed_past_midnight(read):
    text = "Time,Shaft power\n,kW\n23:59:59,5000\nTime,Shaft power\n,MW\n00:00:01,5\n"
    power = read(text, date=date(2026, 5, 12))[0]["power"]
    assert (list(power.time - NOON), list(power.values)) == ([43199, 43201], [5e6, 5e6])


@pytest.mark.parametrize("fresh", ["", "time,rpm\n", "time,rp", "$GPRMC,1200", rmc()])
def test_a_file_just_begun_is_passed_over_unless_it_is_all_there_is(read, fresh):
    series, _, found = read(fresh)
    assert not series
    assert not has(found, "empty_log_ignored")
    series, _, found = read(table([0, 1]), fresh)
    assert list(series["rpm"].values) == [1.5, 1.5]
    assert has(found, "empty_log_ignored", source="log1")


def test_a_second_file_fills_the_gaps_of_the_first(read):
    first = table([*range(100), *range(200, 300)], value=60)
    series, _, found = read(first, table(range(300), value=120))
    assert list(series["rpm"].values) == [1] * 100 + [2] * 100 + [1] * 100
    assert has(found, "gaps_filled", first="log0", second="log1", count=100)


def test_another_talker_takes_over_where_the_first_is_silent(read):
    text = "".join(
        rmc(f"12{minute:02d}00") + sentence("HEHDT,10.0,T" if minute < 6 else "INHDT,11.0,T")
        for minute in range(10)
    )
    series, _, found = read(text)
    assert np.degrees(series["heading"].values) == approx([10] * 6 + [11] * 4)
    assert has(found, "talkers_joined", used="HEHDT", others=["INHDT"])


@pytest.mark.parametrize(
    ("cells", "taken"),
    [
        ([-500, -501, -999, -502], [500, 501, np.nan, 502]),
        ([500, 501, -100, -101], [500, 501, np.nan, np.nan]),
        ([-999, -999, -999, 5], [np.nan, np.nan, np.nan, 5]),
    ],
)
def test_a_shaft_logged_negative_is_told_from_astern_and_from_no_reading(read, cells, taken):
    rows = "".join(f"2026-05-12T12:00:0{n}Z,{cell}\n" for n, cell in enumerate(cells))
    series, _, found = read("time,port_torque_knm\n" + rows)
    assert series["port_torque"].values / 1e3 == approx(taken, nan_ok=True)
    assert has(found, "sign_changed") == (taken[0] == -cells[0])


@pytest.mark.wording
@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (sentence("GPGLL,5700.00,N,00600.00,E,235959,A") * 2, "add date = "),
        (
            sentence("GPZDA,120000,12,05,2026,,")
            + sentence("HCHDG,100.0,,,,")
            + sentence("YXMTW,9,C"),
            "add magnetic_variation_deg",
        ),
        ("time,rpm\n05/06/2026 12:00:00,90\n", "add date_order"),
        ("Time (UTC+5.5),rpm\n2026-05-12 12:00:00,90\n", "add time_zone = "),
        ("Time (KST),rpm\n2026-05-12 12:00:00,90\n", "add time_zone = "),
        (table([0, 1], "sog_kn,rpm", "14,2,90,5"), "needs quotes"),
    ],
    ids=["date", "variation", "order", "offset", "zone", "commas"],
)
def test_a_log_that_leaves_something_open_says_what_to_write(read, text, advice):
    assert said([getattr(each, "message", each) for each in read(text)[2]], advice)

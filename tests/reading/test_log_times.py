"""The times of a log that is a table: counts, slips and repeats."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.reading.test_logs import NOON
from tests.support import codes, has

DAY = date(2026, 5, 12)
MIDNIGHT = NOON - 43200


def timed(heading, *times):
    return f"{heading};rpm\n" + "".join(f"{time};90\n" for time in times)


def stamped(seconds, values=None, heading="power_kw"):
    values = range(1000, 1000 + len(seconds)) if values is None else values
    stamps = (f"{datetime.fromtimestamp(NOON + second, UTC):%FT%TZ}" for second in seconds)
    return f"time,{heading}\n" + "".join(f"{t},{v}\n" for t, v in zip(stamps, values, strict=True))


@pytest.mark.parametrize(
    ("heading", "cells", "options", "seconds"),
    [
        ("Time [s]", (36000, 36030), {}, (36000, 36030)),
        ("time_s", (86399, 1), {}, (86399, 86401)),
        ("Time (s)", ("36000,5", "36001,5"), {}, (36000.5, 36001.5)),
        ("Time [min]", (600, 601), {}, (36000, 36060)),
        ("Time [h]", (10.0, 10.5), {}, (36000, 37800)),
        ("Time [h]", ("1000", "1030"), {}, (36000, 37800)),
        ("Time [ms]", (19_800_000, 19_801_000), {}, (19800, 19801)),
        ("Seconds of day", (0, 30), {}, (0, 30)),
        ("Seconds of day", (36000, 36030), {}, (36000, 36030)),
        ("Time [s]", (0, 30), {"start": "06:00"}, (21600, 21630)),
        ("Time [s]", (36000, 36030), {"start": "2026-05-12 01:00"}, (39600, 39630)),
        ("Time [s]", (0.1, 0.2), {"start": "2026-05-12T08:00+02:00"}, (21600.1, 21600.2)),
        ("Time", (0, 30), {"start": "06:00"}, (21600, 21630)),
        ("Elapsed", ("0:00:00", "0:00:30"), {"start": "06:00"}, (21600, 21630)),
        ("Time", (3861388800, 3861388801), {}, (0, 1)),
        ("Time [s]", (int(NOON), int(NOON) + 1), {}, (43200, 43201)),
        ("Time [ns]", (int(NOON) * 10**9,) * 2, {}, (43200, 43200)),
        ("Time", ("2026-05-12 23:00", "2026-05-12 24:00"), {}, (82800, 86400)),
        ("Time", ("23:59:59", "24:00:00", "00:00:01"), {}, (86399, 86400, 86401)),
        ("Time", ("2359", "2400"), {}, (86340, 86400)),
        ("Date;Time", ("12.05.2026;24:00", "13.05.2026;01:00"), {}, (86400, 90000)),
        ("Date;Time [s]", ("12.05.2026;0", "13.05.2026;5"), {}, (0, 86405)),
    ],
)
def test_a_time_in_another_form(read, heading, cells, options, seconds):
    series, _, _ = read(timed(heading, *cells), date=DAY, time_zone="UTC", **options)
    assert series["rpm"].time - MIDNIGHT == approx(seconds, abs=1e-4)


def test_date_and_time_in_utc_need_no_zone(read):
    series, _, found = read(timed("Date_UTC;Time_UTC", "2026-05-12;12:00"))
    assert (series["rpm"].time[0], found) == (NOON, [])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Time [s]", (0, 30)),
        ("Time [s]", (0.1, 0.2)),
        ("Time [s]", (500_000, 500_030)),
        ("Elapsed time [s]", (36000, 36030)),
        ("Time", (0, 30, 60)),
        ("Time", (36000, 36030)),
    ],
)
def test_a_count_from_an_unknown_moment_asks_for_start(read, heading, cells):
    assert has(read(timed(heading, *cells), date=DAY)[2], "times_counted", key="start")


def test_a_start_that_is_of_no_use_is_named(read):
    assert has(read(stamped([0, 1]), start="2026-05-12 06:00")[2], "start_unused")
    assert has(read(timed("Time [s]", 0, 1), start="2026-05-12 06:00")[2], "start_shared")
    assert has(read(timed("Time [s]", 0, 1), start="soon")[2], "start_unreadable")


def test_start_is_in_the_zone_of_its_log(tmp_path):
    rows = (f"{s},14,{45 + 180 * (s >= 900)},90\n" for s in range(0, 1800, 10))
    (tmp_path / "log.csv").write_text("Time [s],sog_kn,heading_deg,rpm\n" + "".join(rows))
    (tmp_path / "trial.toml").write_text(
        'format = 1\n[[logs]]\nfile = "log.csv"\ntime_zone = "+09:00"\nstart = 2026-05-12T21:00:00'
    )
    assert 0 <= seatrial.load(tmp_path).runs[0].start.timestamp() - NOON <= 300


def test_counted_seconds_are_no_spreadsheets_days_in_a_run_table(tanker):
    tanker.columns(start=None, **{"Start [s]": lambda row: 36000 + 1800 * row["run"]})
    assert has(tanker.errors(), "not_a_time")


@pytest.mark.parametrize("index", [0, 1, 20, 38, 39])
@pytest.mark.parametrize("years", [-1, 10])
@pytest.mark.parametrize("step", [1, 86400])
def test_a_mistyped_year_is_left_out_by_row(read, index, years, step):
    seconds = step * np.arange(40)
    seconds[index] += years * 365 * 86400
    series, _, found = read(stamped(seconds.tolist()))
    assert list(series["power"].values / 1e3 - 1000) == [n for n in range(40) if n != index]
    assert has(found, "lone_times", rows=[index + 2])


def test_the_row_of_a_lone_time_counts_empty_and_damaged_lines(read):
    lines = stamped([*range(20), 10**8, *range(21, 40)]).splitlines()
    lines[5:5] = ["", "1,2,3"]
    assert has(read("\n".join(lines) + "\n")[2], "lone_times", rows=[24])


@pytest.mark.parametrize(
    "days",
    [
        [*range(20), 60, *range(100, 120)],
        [*range(20), 50],
        range(40, 0, -1),
        [*range(20, 40), *range(20)],
    ],
)
def test_gaps_and_other_orders_are_no_slips(read, days):
    series, _, found = read(stamped([86400 * day for day in days]))
    assert len(series["power"].time) == len(days) and not has(found, "lone_times")


@pytest.mark.parametrize("step", [1, 86400])
@pytest.mark.parametrize("spread", [np.tile, np.repeat])
def test_two_ships_in_one_log_are_refused(read, step, spread):
    power = (np.repeat if spread is np.tile else np.tile)([5000, 6000], 30) + np.arange(60)
    assert has(read(stamped(spread(step * np.arange(30), 2).tolist(), power))[2], "times_repeated")


def test_a_column_that_names_two_ships_is_refused(read):
    text = stamped(range(20), ["5000,Anna", "6000,Berta"] * 10, "power_kw,Vessel name")
    assert has(read(text)[2], "several_ships", count=2)


def test_a_few_repeats_are_counted_and_left_out(read):
    hours = [*range(10), 9, *range(10, 30)]
    series, faults, _ = read(stamped([3600 * hour for hour in hours], range(1000, 4100, 100)))
    assert faults == {"repeated times with different values": 1}
    assert list(np.flatnonzero(np.isnan(series["power"].values))) == [9, 10]


@pytest.mark.parametrize("rows", [2, 10])
def test_a_logger_faster_than_its_stamps_is_one_ship(read, rows):
    power = np.random.default_rng(0).normal(5000, 50, 60 * rows)
    series, faults, found = read(stamped(np.repeat(range(60), rows).tolist(), power))
    assert (series["power"].values, faults) == (approx(1e3 * power), {})
    assert codes(found) == ["times_shared"]


def test_rows_exported_twice_are_no_second_ship(read):
    _, faults, found = read(stamped([*range(30)] * 2, [*range(1000, 1300, 10)] * 2))
    assert set(faults) == {"steps back in time"} and not has(found, "times_repeated")


@pytest.mark.parametrize("zone", ["Z", ""])
@pytest.mark.parametrize("odd", [None, "damaged", "12 May 2026 13:30:00"])
def test_a_long_log_keeps_its_times_around_one_in_another_form(read, zone, odd):
    seconds = np.arange(30_000)
    cells = [f"{each}{zone}" for each in np.datetime64("2026-05-12T06:00:00") + seconds]
    cells[27_000] = odd or cells[27_000]
    series, _, _ = read("time,sog_kn\n" + "".join(f"{cell},14.1\n" for cell in cells))
    expected = np.delete(seconds, [27_000] if odd == "damaged" else [])
    first = np.datetime64("2026-05-12T06:00:00").astype(int)
    assert np.array_equal(series["sog"].time, first + expected)

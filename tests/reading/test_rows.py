"""Footers are told from runs, and a yard's form is read as it is meant."""

import io
from datetime import datetime, time

import pytest
import xlsxwriter
from pytest import approx

from tests.reading.test_tables import (
    HEADINGS,
    ROWS,
    UNITS,
    WORDY,
    csv,
    same_as_clean,
    saved,
    workbook,
)
from tests.support import has, mentioning


def test_runs_named_min_and_max_are_runs(tanker):
    labels = ["Min 1", "Min 2", "NCR 1", "NCR 2", "NCR 3", "NCR 4", "Max", "Max back"]
    rows = [[label, *row[1:]] for label, row in zip(labels, ROWS, strict=True)]
    assert [run.run for run in saved(tanker, csv([HEADINGS, *rows])).analyse().runs] == labels


def test_settings_named_min_and_max_in_the_first_column(tanker):
    names = {"setting": "setting", "65": "min", "100": "max"}
    rows = [[names.get(row[3], "mean"), *row[:3], *row[4:]] for row in (HEADINGS, *ROWS)]
    assert len(saved(tanker, csv(rows)).analyse().runs) == 8


@pytest.mark.parametrize(
    "footer",
    [
        "1) measured by DGPS",
        "Prepared by,J. Kim,Date,2026-05-12 14:00",
        "Water depth,51,m\nDraught fwd,6.23,aft,8.23",
        "12/05/2026",
        "Max,,600,100,210,15.604,8400,106.64,18,350",
        f"Min,{ROWS[0][1]},600,65,30,13.714,5255.8,93.06,4,111",
    ],
)
def test_a_footer_is_passed_over_with_a_word(tanker, footer):
    assert same_as_clean(saved(tanker, csv([HEADINGS, *ROWS]) + footer))
    rows = tuple(range(10, 10 + len(footer.splitlines())))
    assert has(tanker.analyse(), "rows_ignored", rows=rows)


def test_a_last_run_with_only_its_time_is_no_footer(tanker):
    text = csv([HEADINGS, *ROWS, ["Extra", "2026-05-12T13:00:00Z"]])
    assert has(saved(tanker, text).analyse(), "runs_not_sailed", runs=("Extra",))


def form():
    """A run to each column, after a column of names and one of units."""
    rows = [[row[0], datetime.fromisoformat(row[1][:-1]), *row[2:]] for row in ROWS]
    return [list(line) for line in zip(WORDY, UNITS, *rows, strict=True)]


def as_form(tanker, lines):
    return saved(tanker, workbook({"Runs": lines}), "form.xlsx")


def test_a_number_in_the_title_leaves_the_units(tanker):
    assert same_as_clean(as_form(tanker, [["Hull No.", 1234], *form()]))


def test_what_is_written_once_holds_for_its_group(tanker):
    lines = [*form(), ["Water depth", "m", 35]]
    lines[3][2:] = [65, None, 75, None, None, None, 100, None]
    result = as_form(tanker, lines).analyse()
    assert [run.water_depth_m for run in result.runs] == [35] * 8
    assert [run.setting for run in result.runs] == [row[3] for row in ROWS]
    assert has(result, "written_once", column=mentioning("Water depth"))


def test_weather_in_the_first_row_only_is_pointed_out(tanker):
    result = tanker.cells(1, water_temperature_c=12).analyse()
    assert has(result, "first_run_only", key="water_temperature_c")


def test_merged_cells_hold_for_the_runs_that_they_cover(tanker):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(zip(HEADINGS, *ROWS, strict=True)):
            sheet.write_row(number, 0, line)
        sheet.write_row(10, 0, ["water_depth_m", 60])
        sheet.merge_range(10, 2, 10, 8, 70)
    result = saved(tanker, content.getvalue(), "form.xlsx").analyse()
    assert [run.water_depth_m for run in result.runs] == [60] + [70] * 7


@pytest.mark.parametrize(
    ("unit", "cell", "seconds"),
    [
        ("mm:ss", time(10, 30), 630),
        ("mm:ss", time(0, 10, 30), 630),
        ("mm:ss", "10:30", 630),
        ("hh:mm", time(0, 10), 600),
        ("", "0:10", 600),
    ],
)
def test_a_duration_like_a_time_of_day(tanker, unit, cell, seconds):
    lines = form()
    lines[2][1:] = [unit, *[cell] * 8]
    assert as_form(tanker, lines).analyse().runs[0].duration_s == approx(seconds)


def test_ten_hours_or_ten_minutes_is_asked(tanker):
    lines = form()
    lines[2][1:] = ["", *[time(10, 0)] * 8]
    assert has(as_form(tanker, lines).errors(), "hours_or_minutes", key="duration_s")


@pytest.mark.parametrize("label", ["Mean", "Ave.", "65 % average"])
def test_a_settings_mean_among_the_runs_is_no_run(tanker, label):
    mean = [label, "", *ROWS[1][2:]]
    rows = [[row[3], *row[:3], *row[4:]] for row in (HEADINGS, *ROWS[:2], mean, *ROWS[2:])]
    assert same_as_clean(saved(tanker, csv(rows)))
    assert has(tanker.analyse(), "rows_ignored", rows=(4,))


@pytest.mark.parametrize(
    ("top", "again", "row"),
    [
        ([HEADINGS], [[name.replace("_kw", "_hp") for name in HEADINGS]], 6),
        ([WORDY, UNITS], [WORDY, [unit.replace("kW", "PS") for unit in UNITS]], 7),
        ([WORDY, UNITS], [[unit.replace("m/s", "kn") for unit in UNITS]], 7),
    ],
)
def test_headings_that_change_further_down_are_refused(tanker, top, again, row):
    problems = saved(tanker, csv([*top, *ROWS[:4], *again, *ROWS[4:]])).errors()
    assert has(problems, "headings_change", place=f"runs.csv, row {row}")


@pytest.mark.parametrize("again", [[WORDY], [WORDY, UNITS], [UNITS]])
def test_headings_that_are_only_repeated_are_passed_over(tanker, again):
    assert same_as_clean(saved(tanker, csv([WORDY, UNITS, *ROWS[:4], *again, *ROWS[4:]])))


def test_a_ditto_mark_repeats_the_cell_before(tanker):
    lines = form()
    lines[3][2:] = [65, '"', 75, "〃", "〃", "〃", 100, '"']
    assert [r.setting for r in as_form(tanker, lines).analyse().runs] == [row[3] for row in ROWS]


def test_the_winds_side_in_a_column_of_its_own_is_refused(tanker):
    rows = [[*row[:-1], "20", side] for row, side in zip(ROWS, "PS" * 4, strict=True)]
    problems = saved(tanker, csv([[*HEADINGS, "Side"], *rows])).errors()
    assert has(problems, "side_apart", key="apparent_wind_deg")


def test_an_end_past_midnight_may_stand_before_its_start(tanker):
    times = [["End", "Start", "Date"], *([f"0{n}:05", f"0{n}:00", "2026-05-13"] for n in range(8))]
    times[1] = ["00:05", "23:55", "2026-05-12"]
    rows = [[row[0], *own, *row[3:]] for row, own in zip([HEADINGS, *ROWS], times, strict=True)]
    assert saved(tanker, csv(rows)).analyse().runs[0].duration_s == 600

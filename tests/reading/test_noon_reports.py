"""The hours and the fuels of noon reports."""

import io

import pytest
import xlsxwriter
from pytest import approx

from tests.support import codes, has

HOURS = (24, 21.5, 25, 23.75)
TONNE_AN_HOUR = 1000 / 3600


def reports(headings, cells):
    rows = (f"2026-05-{12 + day},12:00,{cells(hours)}\n" for day, hours in enumerate(HOURS))
    return f"Date_UTC,Time_UTC,{headings}\n" + "".join(rows)


@pytest.mark.parametrize("form", ["{}:{:02d}", "{}:{:02d}:00"])
@pytest.mark.parametrize(
    "heading",
    ["Time_Since_Previous_Report", "Steaming time", "Steaming time [hh:mm]", "report_duration_h"],
)
def test_hours_and_minutes(read, heading, form):
    text = reports(
        f"{heading},fuel_consumed_t", lambda h: f"{form.format(*divmod(int(h * 60), 60))},{h}"
    )
    series, faults, found = read(text)
    assert series["fuel_flow"].values == approx([TONNE_AN_HOUR] * 4)
    assert not any(faults.values()) and codes(found, "warning") == []


@pytest.mark.parametrize("shown", ["[h]:mm", "hh:mm"])
def test_hours_and_minutes_in_a_workbook(read, shown):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": shown})
        sheet.write_row(0, 0, ["time", "Steaming time", "fuel_consumed_t"])
        for row, hours in enumerate(HOURS, 1):
            sheet.write_row(row, 0, [f"2026-05-{11 + row}T12:00Z", "", hours])
            sheet.write_number(row, 1, hours / 24, style)
    assert read(content.getvalue())[0]["fuel_flow"].values == approx([TONNE_AN_HOUR] * 4)


def test_a_duration_that_is_no_number_is_counted(read):
    text = reports("Steaming time,fuel_consumed_t", lambda h: f"{'23:75' if h == 25 else h},{h}")
    assert read(text)[1]["cells that are no number"] == 1


def with_second_column(name):
    headings = f"Time_Since_Previous_Report,ME_Consumption_HFO,ME_Consumption_{name}"
    return reports(headings, lambda hours: f"{hours},{0.75 * hours},{0.25 * hours}")


@pytest.mark.parametrize("fuel", ["MGO", "M", "VLSFO", "ULSFO2020", "Bio_Diesel", "B30", "NH3"])
def test_every_fuel_is_counted(read, fuel):
    assert read(with_second_column(fuel))[0]["fuel_flow"].values == approx([TONNE_AN_HOUR] * 4)


@pytest.mark.parametrize("name", ["HFO_BDN", "HFO_LCV", "Cylinder_Oil", "Fuel_Type"])
def test_what_is_no_fuel_is_not_added(read, name):
    series, _, found = read(with_second_column(name))
    assert series["fuel_flow"].values == approx([0.75 * TONNE_AN_HOUR] * 4)
    assert has(found, "columns_ignored")

"""A spreadsheet's errors and its formulas without values are named, and never taken as empty."""

import io
import re
from zipfile import ZipFile

import numpy as np
import pytest
import xlsxwriter
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.model.record import TableFile
from seatrial.model.ship import Ship
from seatrial.reading.climates import read_wind_climate
from seatrial.reading.curves import read_baseline
from seatrial.reading.folder import Folder
from seatrial.reading.run_table import read_runs
from seatrial.reading.sizes import TABLE
from seatrial.reading.tables.error_cells import NO_VALUE
from seatrial.reading.tables.sheets import read_sheets
from tests.support import KNOT, ROOT, codes, has, refused

FILE = TableFile(table="t")


def zipped(files):
    with ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(rows, *edits):
    """A tuple is a formula with its stored value. Each edit is a pattern and its replacement."""
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    sheet.write_formula(row, column, cell[0], None, cell[1])
                else:
                    sheet.write(row, column, cell)
    with ZipFile(content) as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, new in edits:
        files = {name: re.sub(pattern, new, text) for name, text in files.items()}
    return zipped(files)


def baseline(content):
    return read_baseline(Folder(None, {"t": content}), FILE, Ship(), Findings())


def curve(cell):
    return [["speed_kn", "power_kw", "eta_d"], *([v, 3 * v**3, cell] for v in (12, 13, 14))]


def cells(content):
    return {
        title: [r.cells for r in rows]
        for title, rows in read_sheets(content, "t", None, TABLE).items()
    }


SAVED_BY_EXCEL = (' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#REF!", "#NAME?", "#VALUE!"])
def test_an_error_is_refused_as_in_csv(error):
    text = "\n".join(",".join(map(str, row)) for row in curve(error))
    problems = refused(baseline, workbook(curve(("=1/0", error))))
    assert problems == refused(baseline, text.encode())
    assert has(problems, "wrong_type", key="eta_d", value=error)


@pytest.mark.parametrize("edits", [[], [("<v>0</v>", "<v/>")], [("<v>0</v>", ""), SAVED_BY_EXCEL]])
def test_a_formula_that_was_never_calculated_is_refused(edits):
    problems = refused(baseline, workbook(curve(("=A2*5", 0)), *edits))
    assert has(problems, "wrong_type", key="eta_d", value=NO_VALUE)


def test_calculated_formulas_keep_their_values():
    assert baseline(workbook(curve(("=0.7", 0.7)))).eta_d == approx([0.7] * 3)
    assert cells(workbook([[("=0", 0)]], SAVED_BY_EXCEL)) == {"Sheet1": [[0]]}
    assert baseline(workbook(curve(('=""', "x")), ("<v>x</v>", "<v></v>"))).eta_d is None


def test_an_error_outside_the_used_columns_does_no_harm():
    rows = [[*row, ("=1/0", "#DIV/0!")] for row in curve(0.7)]
    assert len(baseline(workbook([*rows, ["Mean", ("=1/0", "#DIV/0!")]])).speed) == 3


@pytest.mark.parametrize("row", [1, 3, 5])
def test_a_row_that_begins_with_an_error_is_no_comment(row):
    rows = ["speed_kn,power_kw", *(f"{v},{3 * v**3}" for v in range(10, 15))]
    rows[row] = "#REF!," + rows[row].partition(",")[2]
    assert has(refused(baseline, "\n".join(rows).encode()), "wrong_type", value="#REF!")


def test_a_last_row_of_formulas_is_no_footer():
    content = workbook([*curve(0.7), [("=A4+1", 0), ("=3*A5^3", 0), ("=C4", 0)]])
    assert has(refused(baseline, content), "wrong_type", key="speed_kn", value=NO_VALUE)


@pytest.mark.parametrize(
    ("key", "code"), [("setting", "labels_ignored"), ("exclude", "error_cells_ignored")]
)
def test_an_error_is_no_label(key, code):
    content, findings = workbook([["run", "sog_kn", key], [1, 14, ("=X", "#N/A")]]), Findings()
    (run,) = read_runs(Folder(None, {"t": content}), FILE, None, None, findings)
    assert getattr(run, key) is None
    assert codes([*findings.problems, *findings.entries]) == [code]


def test_an_error_is_no_share_of_zero():
    rows = [["wind_ms", *"NESW"], [5, 1, 1, 1, 1], [10, 1, ("=X", "#REF!"), 1, 1]]
    problems = refused(read_wind_climate, Folder(None, {"t": workbook(rows)}), FILE, Findings())
    assert has(problems, "not_a_share", value="#REF!")


def test_a_log_counts_its_errors(read):
    speeds = [14, ("=1/0", "#DIV/0!"), ("=B2", 0), 15]
    rows = [[f"2026-05-12T06:00:0{second}Z", speed] for second, speed in enumerate(speeds)]
    _, faults, _ = read(workbook([["time", "sog_kn"], *rows]))
    assert faults["cells that are no number"] == 2


@pytest.mark.parametrize(("separator", "speed"), [(",", "14.5"), (";", "14,5")])
def test_a_text_log_counts_its_errors(read, separator, speed):
    speeds = [speed, "#N/A", "NaN", "", speed]
    rows = [(f"2026-05-12T06:00:0{second}Z", each) for second, each in enumerate(speeds)]
    series, faults, _ = read(
        "\n".join(map(separator.join, [("time", "sog_kn"), *rows, ("#N/A", speed)]))
    )
    assert faults == {"cells that are no number": 1, "rows without a time": 1}
    assert np.nanmean(series["sog"].values) == approx(14.5 * KNOT)


def test_xls():
    sheets = cells((ROOT / "tests" / "data" / "error-cells.xls").read_bytes())
    assert [row[2] for row in sheets["Curve"]] == ["rpm", "#DIV/0!", "#N/A", "#REF!"]
    assert [row[2] for row in sheets["Other"]] == ["", "", True, ""]


def test_ods():
    row = (
        '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
        '</table:table-cell><table:table-cell table:formula="of:=2"/>'
        '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
        '<table:table-cell table:formula="of:=3" office:value-type="float" office:value="3"/>'
    )
    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": '<office:document-content><table:table table:name="S">'
        f"<table:table-row>{row}</table:table-row></table:table></office:document-content>",
    }
    assert cells(zipped(files)) == {"S": [["#DIV/0!", NO_VALUE, "", 3]]}

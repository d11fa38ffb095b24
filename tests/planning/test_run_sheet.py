"""The run sheet's times, and that nobody's entries are lost."""

import pytest

from tests.support import codes, command, has

SHEET = "out/run-sheet.csv"


@pytest.fixture
def planned(tanker):
    tanker.set("trial", time_zone="Asia/Seoul").set("plan", under_way=False)
    command("plan", tanker.path, "--no-report")
    return tanker


def filled_in(trial, change=lambda row: row):
    """The sheet as the run table, with the example's measurements."""
    kept = ("start", "run", "setting")
    measured = [
        {key: value for key, value in row.items() if key not in kept} for row in trial.rows()
    ]
    rows = [change(row | more) for row, more in zip(trial.rows(SHEET), measured, strict=True)]
    return trial.write(rows, "sheet.csv").set("trial", runs="sheet.csv")


def test_its_times_are_local_and_are_read_back_as_planned(planned):
    assert planned.rows(SHEET)[0]["start (UTC+09:00)"] == "2026-05-12 15:00"
    starts = [run.start for run in planned.plan().runs]
    result = filled_in(planned).set("trial", time_zone=None).analyse()
    assert [run.start for run in result.runs] == starts


@pytest.mark.parametrize("end", ["", "Z"])
def test_rows_in_another_zone_are_named_as_the_cause(planned, end):
    """Three rows are in UTC; or the others are local times that were typed with a Z."""
    starts = {run.run: run.start for run in planned.plan().runs}

    def change(row):
        text = (
            row["start (UTC+09:00)"] + end
            if end
            else f"{starts[str(int(row['run']))]:%Y-%m-%d %H:%M}"
        )
        return row | {"start (UTC+09:00)": text} if row["run"] > 5 else row

    trial = filled_in(planned, change)
    assert "mixed_zones" in codes(trial.analyse() if end else trial.errors())


def test_a_pause_overnight_is_no_other_zone(planned):
    def change(row):
        late = {"start (UTC+09:00)": f"2026-05-13 0{int(row['run']) - 3}:00"}
        return row | late if row["run"] > 6 else row

    assert not has(filled_in(planned, change).analyse(), "mixed_zones")


@pytest.mark.parametrize(
    "change", [{"heading_deg": 17}, {"start (UTC+09:00)": "2026-05-12 15:07"}, None]
)
def test_a_sheet_that_differs_from_what_was_written_is_kept(planned, change):
    if change:
        planned.columns(SHEET, **change)
    else:
        (planned.path / SHEET).write_text("Call the yard at six.")
    edited = (planned.path / SHEET).read_bytes()
    for _ in range(2):
        command("plan", planned.path, "--no-report")
    assert (planned.path / SHEET).read_bytes() == edited
    assert sorted(each.name for each in planned.path.glob("out/run-sheet-*")) == [
        "run-sheet-2.csv",
        "run-sheet-2.xlsx",
    ]


@pytest.mark.wording
def test_a_new_plan_says_that_the_earlier_sheet_is_still_read(planned):
    shown = command("plan", planned.set("trial", runs=SHEET).path, "--no-report").stdout
    assert f"the earlier sheet {SHEET} is read" in " ".join(shown.split())

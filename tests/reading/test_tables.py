"""Tables as people save them give what the clean one gives, or a message with the key that
settles it.
"""

import gzip
import io
import shutil
import zipfile
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import seatrial
from seatrial.model.runs import Run
from seatrial.reading import sizes
from seatrial.reading.tables.headings import meaning_of
from seatrial.reading.tables.numbers import parse_number
from seatrial.reading.times import parse_moment
from tests.support import ROOT, Example, has

CLEAN = seatrial.analyse(ROOT / "trials" / "tanker-speed", uncertainty=False)
HEADINGS, *ROWS = (
    line.split(",") for line in (ROOT / "trials/tanker-speed/runs.csv").read_text().splitlines()
)
WORDY = [
    "Run No.",
    "Start",
    "Duration",
    "Setting",
    "Hdg",
    "SOG",
    "Shaft power",
    "Shaft speed",
    "Rel. wind speed",
    "Rel. wind dir.",
]
UNITS = ["", "UTC", "s", "", "°", "kts", "kW", "1/min", "m/s", "deg"]


def same_as_clean(trial):
    result = trial.analyse()
    return result.targets == CLEAN.targets and [(r.run, r.start) for r in result.runs] == [
        (r.run, r.start) for r in CLEAN.runs
    ]


def saved(trial, text, name="runs.csv", **options):
    (trial.path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return trial.set("trial", runs={"table": name, **options})


def with_times(form):
    return [[row[0], datetime.fromisoformat(row[1]).strftime(form), *row[2:]] for row in ROWS]


def csv(rows, separator=","):
    return "".join(
        separator.join(f'"{cell}"' if separator in cell else cell for cell in row) + "\n"
        for row in rows
    )


@pytest.fixture(scope="module")
def reused(tmp_path_factory):
    return Example("tanker-speed", tmp_path_factory.mktemp("tables") / "tanker")


@given(
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from(
        [(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")]
    ),
    time=st.sampled_from(
        [
            "%Y-%m-%d %H:%M:%S",
            "%d.%m.%Y %H:%M",
            "%d-%b-%y %I:%M %p",
            "%B %d, %Y %H:%M",
            "%Y/%m/%d %H:%M",
        ]
    ),
    heading=st.sampled_from(["plain", "upper", "brackets", "units row"]),
    framed=st.booleans(),
    sideways=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    zipped=st.booleans(),
)
def test_any_mix_of_the_usual_ways(
    reused, separator, marks, time, heading, framed, sideways, encoding, line_end, zipped
):
    def number(cell):
        return (
            f"{float(cell):,}".translate({ord("."): marks[0], ord(","): marks[1]})
            if "." in cell
            else cell
        )

    top = {
        "plain": [HEADINGS],
        "upper": [[name.upper() for name in HEADINGS]],
        "brackets": [
            [f"{name} ({unit})" if unit else name for name, unit in zip(WORDY, UNITS, strict=True)]
        ],
        "units row": [WORDY, UNITS],
    }[heading]
    rows = top + [row[:2] + [number(cell) for cell in row[2:]] for row in with_times(time)]
    rows = list(zip(*rows, strict=True)) if sideways else rows
    rows = [["Sea trial, hull 17"], [], *rows, [], ["Checked by the yard"]] if framed else rows
    content = csv(rows, separator).replace("\n", line_end).encode(encoding)
    assert same_as_clean(saved(reused, gzip.compress(content) if zipped else content))


@given(st.floats(-1e7, 1e7), st.sampled_from([(".", ","), (",", "."), (",", " "), (".", "")]))
def test_a_number_comes_back_however_it_is_written(value, marks):
    text = f"{value:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})
    assert parse_number(text, ".") == parse_number(text, ",") == (round(value, 2), "")


@given(
    st.datetimes(datetime(2001, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(
        ["%d/%m/%Y %H:%M:%S", "%d %b %Y, %I:%M:%S %p", "%Y%m%d%H%M%S", "%Y年%m月%d日 %H:%M:%S"]
    ),
)
def test_a_time_comes_back_however_it_is_written(moment, form):
    assert parse_moment(moment.strftime(form), "dmy") == moment.replace(microsecond=0)


@given(st.binary(max_size=300) | st.text('run,sog_kn;\n"1.5-e:T ', max_size=200).map(str.encode))
def test_any_bytes_give_a_message(reused, content):
    assert saved(reused, content).errors()


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("SOG (kn)", "sog_kn"),
        ("Speed over ground, m/s", "sog_ms"),
        ("Shaft power [kW]", "power_kw"),
        ("ShaftPower_MW", "power_mw"),
        ("Hdg", "heading_deg"),
        ("Heading (°T)", "heading_deg"),
        ("RPM", "rpm"),
        ("Torque [kN·m]", "torque_knm"),
        ("Stbd shaft power (PS)", "starboard_power_ps"),
        ("AWS kts", "apparent_wind_kn"),
        ("Relative wind [deg]", "apparent_wind_deg"),
        ("Sea temp. (°F)", "water_temperature_f"),
        ("True wind speed [kn]", None),
        ("COG", None),
    ],
)
def test_headings(heading, name):
    assert getattr(meaning_of(heading, Run), "name", None) == name


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"default_date_format": "dd/mm/yy hh:mm", "strings_to_numbers": True}
    ) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number + 2, 1, row)
    return content.getvalue()


def test_a_yards_form_in_a_workbook(tanker):
    rows = [
        [row[0], datetime.fromisoformat(row[1][:-1]) + timedelta(hours=9), *row[2:]] for row in ROWS
    ]
    form = [["Speed trial"], *zip(WORDY, ["", "", *UNITS[2:]], *rows, strict=True)]
    saved(
        tanker,
        workbook({"Cover": [["Hull", 17]], "Runs": form}),
        "form.xlsx",
        time_zone="Asia/Seoul",
    )
    assert same_as_clean(tanker)


@pytest.mark.parametrize("name", ["tanker-runs.xls", "tanker-runs.ods"])
def test_older_and_open_workbooks(tanker, name):
    shutil.copy(ROOT / "tests" / "data" / name, tanker.path)
    assert same_as_clean(tanker.set("trial", runs=name))


def test_date_start_and_end_in_columns_of_their_own_across_midnight(tanker):
    def clock(row, minutes):
        return f"{datetime.fromisoformat(row[1]) + timedelta(hours=15, minutes=minutes):%H:%M}"

    rows = [
        [row[0], "12.05.2026" * (row[0] == "1"), clock(row, 0), clock(row, 10), *row[3:]]
        for row in ROWS
    ]
    saved(
        tanker,
        csv(
            [
                ["run", "Date", "Start", "End", *HEADINGS[3:]],
                *rows,
                ["Average", "", "", "", "", "", "14.6"],
            ]
        ),
        time_zone="+14:00",
    )
    result = tanker.analyse()
    assert result.targets == CLEAN.targets
    assert has(result, "rows_ignored", rows=(10,))


@pytest.mark.parametrize("spelt", [str, lambda digits: str(int(digits))])
def test_times_as_the_bridge_writes_them(tanker, spelt):
    rows = [
        [row[0], spelt(f"{datetime.fromisoformat(row[1]) + timedelta(hours=14):%H%M}"), *row[2:]]
        for row in ROWS
    ]
    assert min(int(row[1]) for row in rows) < 100
    saved(tanker, csv([HEADINGS, *rows]), time_zone="+14:00", date="2026-05-12")
    assert same_as_clean(tanker)
    assert has(tanker.analyse(), "bridge_times", source="runs.csv", value="2000", time=time(20))
    rows[2][1] = "2175"
    (tanker.path / "runs.csv").write_text(csv([HEADINGS, *rows]))
    assert has([tanker.error()], "not_a_time_of_day", place="runs.csv, row 4, start", value="2175")


def test_minutes_since_the_first_run_are_not_taken_for_a_clock(tanker):
    rows = [[row[0], str(50 * index), *row[2:]] for index, row in enumerate(ROWS)]
    saved(tanker, csv([HEADINGS, *rows]), time_zone="UTC", date="2026-05-12")
    assert has(tanker.errors(), "not_a_time", value="100")


AMBIGUOUS = {
    "no_date_order": csv([HEADINGS, *with_times("%d/%m/%Y %H:%M")]),
    "no_unit": csv([[*HEADINGS[:8], "Apparent wind speed", HEADINGS[9]], *ROWS]),
    "rival_columns": csv([[*HEADINGS, "SOG [kn]"], *([*row, "1"] for row in ROWS)]),
    "several_sheets": workbook({"A": [HEADINGS, *ROWS], "B": [HEADINGS, *ROWS[:2]]}),
    "decimal_in_doubt": "run;power_kw\n1;4,844\n2;6,311\n",
}


@pytest.mark.parametrize(
    ("code", "facts", "settled"),
    [
        ("no_date_order", {"value": "12/05/2026 06:00"}, {"date_order": "dmy"}),
        (
            "no_unit",
            {"column": "Apparent wind speed", "key": "apparent_wind_ms"},
            {"columns": {"apparent_wind_ms": "Apparent wind speed"}},
        ),
        ("rival_columns", {"key": "sog_kn"}, {"columns": {"sog_kn": "sog_kn"}}),
        ("several_sheets", {"sheets": ["A", "B"]}, {"sheet": "A"}),
    ],
    ids=["date", "unit", "twice", "sheet"],
)
def test_what_is_ambiguous_is_asked_and_the_key_settles_it(tanker, code, facts, settled):
    assert has([saved(tanker, AMBIGUOUS[code]).error()], code, **facts)
    assert same_as_clean(saved(tanker, AMBIGUOUS[code], **settled))


@pytest.mark.wording
@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("no_date_order", 'date_order = "dmy"'),
        ("no_unit", 'columns = { apparent_wind_kn = "Apparent wind speed" }'),
        ("several_sheets", 'sheet = "A"'),
        ("decimal_in_doubt", 'decimal = ","'),
    ],
)
def test_the_question_names_the_key_that_settles_it(tanker, code, advice):
    assert advice in saved(tanker, AMBIGUOUS[code]).error().cause


def test_a_comma_that_could_be_either(tanker):
    (tanker.path / "design.csv").write_text("speed_kn;power_kw\n13;4,844\n14;6,311\n15;8,173\n")
    assert has(tanker.errors(), "decimal_in_doubt", value="4,844")
    tanker.set("conditions.design", baseline={"table": "design.csv", "decimal": "."})
    assert tanker.analyse().targets[2].speed_kn == pytest.approx(14.133, abs=0.002)


def test_unquoted_decimal_commas_do_not_shift_the_columns_quietly(tanker):
    text = csv([[*HEADINGS, "remarks"], *([*row, ""] for row in ROWS)]).replace("14.755", "14,755")
    assert has(saved(tanker, text).errors(), "too_many_cells", place="runs.csv, row 4")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "한빛"),
        ("utf-16", "한빛"),
        ("cp1252", "Sønderborg"),
        ("cp1251", "Северная звезда"),
    ],
)
def test_trial_toml_as_notepad_saves_it(tanker, encoding, name):
    file = tanker.path / "trial.toml"
    file.write_bytes(
        file.read_text().replace("Simulated tanker", name).replace("\n", "\r\n").encode(encoding)
    )
    result = tanker.analyse()
    assert result.inputs["ship"]["name"] == name
    assert has(result, "encoding_guessed", file="trial.toml") == encoding.startswith("cp")


def test_limits_on_size(tanker):
    far = io.BytesIO()
    with xlsxwriter.Workbook(far) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "run")
        sheet.write(1_000_000, 16_000, 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(201_000_000))
    for content, code in (
        (b"x" * (sizes.TABLE.size + 1), "over_limit"),
        (gzip.compress(bytes(sizes.TABLE.size + 1), 1), "over_limit"),
        (b"run,sog_kn\n" + b"1,2\n" * (sizes.TABLE.rows + 1), "over_limit"),
        (b"run,sog_kn" + b",x" * sizes.MOST_COLUMNS + b"\n", "too_many_columns"),
        (b"run,sog_kn\n" + b"1,2\n" * (sizes.MOST_RUNS + 1), "too_many_runs"),
        (far.getvalue(), "over_limit"),
        (packed.getvalue(), "over_limit"),
    ):
        assert has(saved(tanker, content).errors(), code)

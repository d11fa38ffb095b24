"""No row or column of a wind table is lost without a word."""

import numpy as np
import pytest
from pytest import approx

from seatrial.model.findings import Findings
from seatrial.model.record import TableFile
from seatrial.reading.climates import read_wind_climate
from seatrial.reading.folder import Folder
from tests.support import KNOT, has, mentioning, refused, said


def read(folder, text, findings=None):
    (folder / "trial.toml").touch()
    (folder / "w.csv").write_text(text.replace("|", "\n") + "\n", "utf-8")
    return read_wind_climate(Folder(folder), TableFile(table="w.csv"), findings or Findings())


@pytest.mark.parametrize(
    ("text", "speed", "direction"),
    [
        ("Wind speed [m/s],N,E,S,W|Calm,1,1,1,1|10,0,4,0,0", 5, 90),
        ("Wind speed [m/s],N,E,S,W,Calm|10,0,1,0,0,3", 2.5, 90),
        ("Wind speed [m/s],N,E,S,W|<4,0,1,0,0|4-8,0,1,0,0|8 to 12,0,1,0,0|>12,0,0,0,0", 6, 90),
        ("wind_ms,N,NO,O,SO,S,SW,W,NW|10,0,0,0,1,0,0,0,0", 10, 135),
        ("wind_ms,N,NE,E,SE,S,SO,O,NO|10,0,0,0,0,0,1,0,0", 10, 225),
        ("wind_ms,0,90,180,270,360|10,1,1,0,0,1", 10, 45),
        ("wind_ms,N,E,S,W,Total|10,0,1,0,0,1|Total,0,1,0,0,1", 10, 90),
        ("Direction [deg],0-4 kn,4-8 kn|0,0,0|90,1,3|180,0,0|270,0,0", 5 * KNOT, 90),
        ("Wind speed [m/s],2,6,10,14|N,0,0,0,0|E,0,1,1,0|S,0,0,0,0|W,0,0,0,0", 8, 90),
        ("TWS [kn],TWD [deg],Probability [%]|20,90,100", 20 * KNOT, 90),
        ("wind_ms,315-45,45-135,135-225,225-315|4-8,1,1,0,0", 6, 45),
        ("wind_ms,0°-89°,90°-179°,180°-269°,270°-359°|6,0,1,0,0", 6, 134.5),
        ("Sector,0-4 m/s,4-8 m/s|315-45,0,0|45-135,0,1|135-225,0,0|225-315,0,0", 6, 90),
        ("Direction [deg],0-4 kn,4-8,8-12,12-16|0,0,0,0,0|90,1,0,0,0|180,0|270,0", 2 * KNOT, 90),
        ("wind_ms,Direction,Frequency|Calm,N,1|4-8,E,1|8-12,75-105,2", 6.5, 90),
        ("wind_ms,Direction,Frequency|10-14 kn,345-45,1", 12 * KNOT, 15),
    ],
)
def test_the_mean_wind(tmp_path, text, speed, direction):
    climate = read(tmp_path, text)
    carried = climate.speed * climate.probability
    assert carried.sum() == approx(speed)
    assert np.angle(carried @ np.exp(1j * climate.direction), deg=True) % 360 == approx(direction)
    assert not climate.off_the_bow


@pytest.mark.parametrize(
    "text",
    [
        "TWS [kn],TWA [deg],Probability [%]|20,90,100",
        "wind_ms,Wind direction (relative to bow) [deg]|10,90",
        "TWS [kn] \\ TWA,0,60,120,180|20,1,1,1,1",
    ],
)
def test_angles_off_the_bow(tmp_path, text):
    assert read(tmp_path, text).off_the_bow


@pytest.mark.parametrize(
    ("text", "code", "facts"),
    [
        (
            "wind_ms,N,E,S,W|6,1,1,1,1|>16,1,1,1,1",
            "open_class",
            {"place": mentioning("row 3"), "value": ">16"},
        ),
        (
            "wind_ms,N,E,S,W|6,1,1,1,1|Gale,1,1,1,1",
            "not_a_wind_speed",
            {"place": mentioning("row 3"), "value": "Gale"},
        ),
        (
            "wind_ms,N,E,S,W,Total|Calm,,,,,5|6,1,1,1,1,4",
            "total_alone",
            {"place": mentioning("row 2")},
        ),
        (
            "wind_ms,Direction,Count|6,0,1|>16,0,1",
            "open_class",
            {"place": mentioning("row 3"), "value": ">16"},
        ),
        ("wind_ms,N,E,S,W,VAR|6,1,1,1,1,1", "not_a_direction", {"heading": "VAR"}),
        (
            "wind_ms,0,90,180,270,360|6,1,1,1,1,2",
            "sectors_disagree",
            {"first": "0", "second": "360"},
        ),
        (
            "Direction,2,6|0,1,1|90,1,1|180,1,1|270,1,1",
            "speed_lacks_unit",
            {"place": mentioning("column 2")},
        ),
        ("Wind speed (100 m) [m/s],N,E,S,W|6,1,1,1,1", "no_speed_column", {}),
        ("Wind speed (100 m) [m/s],wind_from_deg|6,0", "column_in_doubt", {"qualifier": "100 m"}),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, text, code, facts):
    assert has(refused(read, tmp_path, text), code, **facts)


@pytest.mark.wording
def test_a_table_with_no_wind_at_10_m_says_how_to_name_it(tmp_path):
    problems = refused(read, tmp_path, "Wind speed (100 m) [m/s],N,E,S,W|6,1,1,1,1")
    assert said(problems, "at 10 m", "columns = { wind_ms")


def test_totals_are_passed_over_with_a_word(tmp_path):
    findings = Findings()
    read(tmp_path, "wind_ms,N,E,S,W,All|10,0,1,0,0,1|Total,0,1,0,0,1", findings)
    assert has(findings.entries, "total_ignored", heading="All")
    assert has(findings.entries, "rows_ignored", rows=[3])

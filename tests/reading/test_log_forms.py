"""One log in every form gives the same run means, and no text gives more than an input error."""

import random
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from seatrial.model.logs import Sample
from seatrial.model.runs import Run
from seatrial.reading.logs.means import Averager
from seatrial.reading.tables.clock import time_unit
from seatrial.reading.tables.headings import clash, doubt_about, meanings
from seatrial.reading.times import BadValueError, parse_moment
from tests.support import KNOT

START = datetime(2026, 5, 12, 23, 50, tzinfo=UTC)
DATED = {"date": START.date()}


def of_day(moment):
    return 3600 * moment.hour + 60 * moment.minute + moment.second


def with_24(moment):
    return f"{moment:%F;%T}" if of_day(moment) else f"{moment - timedelta(1):%F};24:00:00"


# The headings, how a moment is written, and the log's keys.
TIMES = [
    ("time", lambda t: t.isoformat(), {}),
    ("Time (UTC+9)", lambda t: f"{t + timedelta(hours=9):%d.%m.%Y %T}", {}),
    ("Time", lambda t: f"{t:%m/%d/%Y %I:%M:%S %p}", {"date_order": "mdy"}),
    ("Date_UTC;Time_UTC", lambda t: f"{t:%F;%T}", {}),
    ("Date;Time", with_24, {}),
    ("Date;Time [s]", lambda t: f"{t:%F};{of_day(t)}", {}),
    ("Time", lambda t: f"{t:%T}", DATED),
    ("Time [s]", of_day, DATED),
    ("Time [s]", lambda t: (t - START).total_seconds(), {"start": START}),
    ("Time [min]", lambda t: (t - START).total_seconds() / 60, {"start": "23:50", **DATED}),
    ("Time", lambda t: t.timestamp(), {}),
    ("Time [ms]", lambda t: int(1000 * t.timestamp()), {}),
    ("Time", lambda t: t.timestamp() + 2_082_844_800, {}),
    ("Time", lambda t: t.timestamp() / 86400 + 25569, {}),
]


def lines_of(layout, heading, stamps, columns):
    if layout == "wide":
        rows = zip(stamps, *columns.values(), strict=True)
        return [[heading, *(f"{tag} [{unit}]" for tag, unit in columns)], *rows]
    rows = [
        [stamp, tag, value, unit]
        for (tag, unit), values in columns.items()
        for stamp, value in zip(stamps, values, strict=True)
    ]
    if layout == "by time":
        rows = [row for first in range(len(stamps)) for row in rows[first :: len(stamps)]]
    return [[heading, "Tag", "Value", "Unit"], *rows]


@pytest.mark.parametrize("layout", ["wide", "by time", "by tag"])
@pytest.mark.parametrize("seed", range(len(TIMES)))
def test_every_form_gives_the_same_means(read, seed, layout):
    rng, (heading, written, options) = np.random.default_rng(seed), TIMES[seed]
    seconds = np.arange(0, 1200, rng.choice([4, 10]))
    sog, power, course = (
        mean * (1 + seconds / 1e5 + rng.uniform(-0.003, 0.003, len(seconds)))
        for mean in rng.uniform([10, 2000, 20], [20, 9000, 300])
    )
    columns = {("SOG", "kn"): sog, ("Heading", "deg"): course}
    if rng.random() < 0.5:
        columns |= {(f"Shaft {n} power", "MW"): power / 3000 for n in (1, 2, 3)}
    else:
        columns["Shaft power", "kW"] = power
    stamps = [written(START + timedelta(seconds=int(each))) for each in seconds]
    mark = rng.choice([".", ","])
    text = "".join(
        ";".join(str(c).replace(".", mark) if isinstance(c, float) else str(c) for c in row) + "\n"
        for row in lines_of(layout, heading, stamps, columns)
    )
    series, faults, _ = read(text, **options)
    means, inside = (
        Averager(series, None).run(START.timestamp() + 301, 600),
        (seconds > 301) & (seconds < 901),
    )
    assert not faults
    assert [means["sog"], means["power"], means["heading"]] == approx(
        [KNOT * sog[inside].mean(), 1e3 * power[inside].mean(), np.radians(course[inside].mean())]
    )


TIME_WORDS = (
    "0 1 12 24 59 60 99 2026 9999 0001 20260512 36000 3861388800 1e400 inf nan ² ٣ 24:00 23:59:60 "
    "2026-05-12 9999-12-31 0001-01-01 31.12.99 5/6/26 May pm UTC +14:99 : : - / . , T Z +"
)
HEADING_WORDS = (
    "time date power shaft pod thruster ME port PS S rpm draft trim fuel Tag Value UTC "
    "kW hp s ms h t % ° deg 1 2 0 ² µs İ ( ) [ ] _ / + - [s]"
)
TIME_PARTS = [*TIME_WORDS.split(), " ", "9" * 30, "9" * 5000]
HEADING_PARTS = [*HEADING_WORDS.split(), " ", " ", " + "]


def jumble(rng, parts, most=6):
    return "".join(rng.choices(parts, k=rng.randint(1, most)))


def test_no_text_breaks_the_time_parser():
    rng = random.Random(0)
    for _ in range(20_000):
        with suppress(BadValueError):
            parse_moment(jumble(rng, TIME_PARTS), rng.choice([None, "dmy", "mdy", "ymd"]))


def test_no_text_breaks_the_heading_parser():
    rng = random.Random(0)
    for _ in range(500):
        headings = [jumble(rng, HEADING_PARTS) for _ in range(3)]
        for record in (Sample, Run):
            meanings(headings, record, {"power_kw": jumble(rng, [*headings, " + "], 3)})
            doubt_about(headings[0], record)
        clash(headings[1], "power_kw")
        time_unit(headings[2])


def test_no_column_of_times_breaks_a_log(read):
    rng = random.Random(0)
    for _ in range(300):
        heading, written, options = rng.choice(TIMES)
        stamps = [written(START + timedelta(seconds=each)) for each in range(12)]
        for index in rng.sample(range(12), rng.choice([1, 3, 12])):
            stamps[index] = jumble(rng, TIME_PARTS[:-1], 3)
        columns = {("rpm", "rpm"): range(12), (jumble(rng, HEADING_PARTS), "kW"): range(12)}
        rows = lines_of(rng.choice(["wide", "by time"]), heading, stamps, columns)
        extra = rng.choice([{}, {"date": date(2026, 5, 12)}, {"start": str(stamps[0])}])
        series, _, found = read(
            "".join(";".join(map(str, r)) + "\n" for r in rows), **options | extra
        )
        assert series or found
        assert all(np.isfinite(each.time).all() for each in series.values())

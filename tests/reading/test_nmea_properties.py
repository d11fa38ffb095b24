"""Every form of an NMEA log gives the same means, and no damage gives a traceback."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from seatrial.reading.logs.means import Averager
from seatrial.reading.logs.sentences import SENTENCES
from seatrial.writing.simulated_folder import sentence
from tests.reading.nmea_logs import NOON, at, counter, gga, rmc, zda
from tests.support import KNOT, codes

FORMS = [
    lambda s, line: line,
    lambda s, line: line.partition("*")[0],
    lambda s, line: line.replace("*0", "*"),
    lambda s, line: f"{at(s).isoformat()} {line}",
    lambda s, line: f"{at(s):%a %b %d %Y %H:%M:%S} {line}",
    lambda s, line: f"{at(s):%d.%m.%Y}\t{at(s):%H:%M:%S}\t{line}",
    lambda s, line: f"{NOON + s:.0f}000;N;{line}",
    lambda s, line: f"gyr1 {at(s):%Y-%m-%dT%H:%M:%SZ} {line}",
    lambda s, line: f"HDT {at(s):%Y/%m/%d %H:%M:%S}.000 GYRO {line}",
    lambda s, line: f"gyr1 {at(s):%Y:%j:%H:%M:%S}.000 {line}",
    lambda s, line: f"{at(s):%y+%j:%H:%M:%S} {line}",
    lambda s, line: f"{at(s):%Y,%j,%H:%M:%S},{line}",
    lambda s, line: f"{line},{NOON + s:.0f}",
    lambda s, line: f"{line} {at(s):%Y-%m-%d %H:%M:%S}",
    lambda s, line: f"{line.partition('*')[0]},{at(s):%Y-%m-%dT%H:%M:%SZ}",
    lambda s, line: f"\\s:GP0001,c:{NOON + s:.0f}*00\\{line}",
    lambda s, line: f"UdPbC\0\\c:{NOON + s:.0f}000,s:GP0001*00\\{line}",
]
VTG = "GPVTG,,T,,M,{sog},N,,K,A"
# The last has no clock of its own, and needs stamps.
SPEEDS = [
    ["GPRMC,{time:%H%M%S},A,,,,,{sog},,{time:%d%m%y},,,A"],
    ["GPZDA,{time:%H%M%S,%d,%m,%Y},,", "GNGNS,{time:%H%M%S},,,,,AA,9,1,0,0,,", VTG],
    [VTG],
]
HEADINGS = ["HEHDT,{heading},T", "HETHS,{heading},A", "HCHDG,{magnetic},,,3.0,E"]
WINDS = ["WIMWV,{angle},R,{wind},M,A", "IIVWR,{off},{side},,N,{wind},M,,K"]


@pytest.mark.parametrize("form", range(len(FORMS)))
@settings(max_examples=6, derandomize=True, deadline=None)
@given(seed=st.integers(0, 10_000), start=st.sampled_from([0, 43_000]))
def test_every_form_gives_the_same_run_means(read, form, seed, start):
    rng = np.random.default_rng(seed)
    course, bow = rng.integers(0, 360, 2)
    rows = [
        {
            "time": at(second),
            "sog": round(rng.normal(14, 0.1), 2),
            "wind": round(rng.normal(12, 0.5), 1),
            "heading": (heading := (course + rng.integers(-2, 3)) % 360),
            "magnetic": (heading - 3) % 360,
            "angle": (angle := (bow + rng.integers(-9, 10)) % 360),
            "off": min(angle, 360 - angle),
            "side": "L" if angle > 180 else "R",
        }
        for second in range(start, start + 400, 10)
    ]

    def means(write, bodies):
        lines = (
            write(row["time"].timestamp() - NOON, sentence(body.format(**row)).strip())
            for row in rows
            for body in bodies
        )
        series, faults, found = read("\r\n".join(lines) + "\r\n", time_zone="UTC")
        assert (faults, codes(found, "warning", "error")) == ({}, [])
        return Averager(series, None).run(NOON + start + 50, 300)

    plain = means(FORMS[0], [*SPEEDS[0], HEADINGS[0], WINDS[0]])
    assert plain["sog"] == approx(np.mean([row["sog"] for row in rows[5:35]]) * KNOT, rel=0.002)
    for speeds in SPEEDS[: 2 if form < 3 else 3]:
        bodies = [*speeds, rng.choice(HEADINGS), rng.choice(WINDS)]
        assert means(FORMS[form], bodies) == approx(plain, abs=1e-9)


FIELDS = [
    *("", "", "A", "A", "V", "R", "T", "N", "M", "L", "E", "S", "0", "1", "6", "-1", "12.5", "400"),
    *("nan", "inf", "1e308", "9" * 400, "120000", "235960", "120526", "310226", "2026", "12:00"),
]
AROUND = [
    *("", "", "\\s:a,c:1778565600*00\\", "\\c:" + "9" * 30 + "\\", "\\", "UdPbC\0", "\xff\0"),
    *("gyr1 2026:366:25:00:00 ", "0000:000:00:00:00 ", "9999-12-31 23:59:59 ", "12:00:00 ", "$"),
    *("05/06/2026 12:00 ", ",1778565600", "0001-01-01T00:00:00+14:00 ", "9999999999999 "),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(10))
def test_any_damage_ends_in_a_log_or_an_input_error(read, seed):
    rng = np.random.default_rng(seed)
    sound = [rmc, gga, zda, counter, lambda s: rmc(s, "V"), lambda s: "HCHDG,45,1,E,2,W"]
    for _ in range(30):
        around, lines = rng.choice(AROUND, rng.integers(1, 4)), []
        for second in range(rng.integers(2, 30)):
            fields = sound[rng.integers(len(sound))](second).split(",")
            if rng.random() < 0.4:
                fields = ["GP" + rng.choice(list(SENTENCES)).decode(), *rng.choice(FIELDS, 12)]
            elif rng.random() < 0.5:
                fields[rng.integers(1, len(fields))] = rng.choice(FIELDS)
            line = sentence(",".join(fields)).strip()[: rng.choice([2000, 2000, 2000, 20])]
            lines.append(rng.choice(around) + line + rng.choice(around))
        options = {"date": date(2026, 5, 12)} if rng.random() < 0.5 else {}
        series, _, found = read("\n".join(lines).encode("latin-1") + b"\n", **options)
        assert all(getattr(each, "message", each) for each in found)
        for time, values in series.values():
            assert np.isfinite(time).all()
            assert not np.isinf(values).any()

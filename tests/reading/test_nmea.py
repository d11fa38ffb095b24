"""In NMEA, a sample belongs to one instrument, one clock and one moment."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import seatrial
from seatrial.reading.folder import Folder
from seatrial.reading.logs.means import Averager
from seatrial.reading.logs.sentences import SENTENCES, checksum_of
from seatrial.reading.trial_file import read_trial
from seatrial.writing.simulated_folder import sentence
from tests.support import KNOT, codes, has, refused

NOON = datetime(2026, 5, 12, 12, tzinfo=UTC).timestamp()
ROLLOVER = 619_315_200


def at(second):
    return datetime.fromtimestamp(NOON + second, UTC)


def rmc(second, status="A", mode="A", sog=14.0, talker="GP"):
    return f"{talker}RMC,{at(second):%H%M%S},{status},,,,,{sog},,{at(second):%d%m%y},,,{mode}"


def gga(second, quality=1):
    return f"GPGGA,{at(second):%H%M%S},5700.0,N,00600.0,E,{quality},9,1,0,M,0,M,,"


def zda(second):
    return f"ZAZDA,{at(second):%H%M%S,%d,%m,%Y},,"


def log(bodies, seconds=range(60)):
    """Each second's sentences. What stands before a `$` in one of them is kept in front of it."""
    parts = (body.rpartition("$") for second in seconds for body in bodies(second))
    return "".join(before + sentence(body) for before, _, body in parts)


def counter(second):
    """A sentence whose value tells the second in which it was sent."""
    return f"SDDBS,,f,{1000 + second % 5000},M,,F"


def timed(series):
    """The seconds that `counter` has kept, each of which must have its own time."""
    time, values = series["water_depth"]
    assert list((time - NOON) % 5000) == list((values - 1000) % 5000)
    return list(time - NOON)


@pytest.mark.parametrize(
    ("body", "quantity", "value"),
    [
        ("IIVWR,20,L,,N,12.0,M,,K", "apparent_wind", 12),
        ("IIVWR,20,L,,N,12.0,M,,K", "apparent_wind_angle", np.radians(340)),
        ("IIVWR,20,R,10,N,,M,,K", "apparent_wind_angle", np.radians(20)),
        ("IIVWT,39,L,10,N,,M,,K", "true_wind", 10 * KNOT),
        ("GNGNS,120000,5730.0,S,00600.0,E,NA,9,1,0,0,,", "latitude", np.radians(-57.5)),
        ("SDDBS,,f,41.5,M,,F", "water_depth", 41.5),
    ],
)
def test_more_sentences(read, body, quantity, value):
    assert read(log(lambda s: [zda(s), body]))[0][quantity].values == approx(value)


@pytest.mark.parametrize(
    "body",
    [
        *(rmc(0, mode=mode) for mode in "EMS"),
        *(gga(0, quality) for quality in (6, 7, 8)),
        "GPVTG,,T,,M,14.0,N,,K,E",
        "GPGLL,5700.0,N,00600.0,E,120000,A,S",
        "GNGNS,120000,5700.0,N,00600.0,E,EN,0,,,,,",
        "HETHS,45.0,M",
    ],
)
def test_what_was_not_measured_is_void(read, body):
    series, faults, _ = read(log(lambda s: [zda(s), body, counter(s)]))
    assert (list(series), faults) == (["water_depth"], {"void sentences": 60})


def test_a_speed_with_no_mode_is_void_while_its_receiver_is_dead_reckoning(read):
    text = log(lambda s: [zda(s), gga(s, 6 if 20 <= s < 40 else 1), "GPVTG,,T,,M,14.0,N,,K"])
    assert list(read(text)[0]["sog"].time - NOON) == [*range(20), *range(40, 60)]


def test_ignored_kinds_are_listed_in_a_note(read):
    _, faults, found = read(log(lambda s: [rmc(s), "GPGSV,1,1,0", "PGRMC,A,218.8,100"]))
    assert has(found, "sentences_ignored", kinds=["GSV", "PGRMC"])
    assert (faults, codes(found, "warning")) == ({}, [])
    assert has(read(log(lambda s: ["GPGSV,1,1,0"]))[2], "only_other_sentences", kinds=["GSV"])


@given(st.binary(min_size=1, max_size=20), st.integers(1, 15))
def test_the_checksum_is_the_exclusive_or_of_the_bytes(part, times):
    assert checksum_of(part * times) == np.bitwise_xor.reduce(list(part * times))


def test_a_checksum_of_one_digit_is_told_from_a_cut_one(read):
    series, faults, _ = read(sentence(rmc(0)) + "$GPHDT,45.0,T*4\n$HEHDT,45.0,T*1\n")
    assert (len(series["heading"].time), faults) == (1, {"cut lines": 1})


@pytest.mark.parametrize(
    "line",
    [
        "(1778565600.1) can0 09F80100#A1B2C3D4E5F60718",
        "  can0  09F80100   [8]  A1 B2 C3 D4 E5 F6 07 18",
        "17:33:21.107 R 19F51323 01 2F 30 70 00 2F 30 70",
        "A173321.107 23FF7 1F513 012F3070002F30709F",
        "2026-05-12T06:00:00.388Z,2,127251,36,255,8,7d,0b,7d,02,00,ff,ff,ff",
        "$PCDIN,01F119,00000000,0F,2AAF00D1067414FF*59",
    ],
)
def test_nmea_2000_is_named(read, line):
    assert codes(read(f"{line}\n" * 9)[2]) == ["nmea_2000"]


def test_what_an_operating_system_leaves_is_no_log(tmp_path):
    names = ["a/1.nmea", "a/._1.nmea", "a/desktop.ini", "a/Thumbs.db"]
    folder = Folder(None, dict.fromkeys(["trial.toml", *names], b""))
    assert folder.matching("a/*") == folder.listing("a") == ["a/1.nmea"]


@pytest.mark.parametrize("form", ["\\s:{}*00\\", "{} 2026-05-12T12:00:00Z ", "1778587200 {} "])
def test_sources_are_separate_instruments(read, form):
    one, two = map(form.format, ("WI0001", "WI0002"))
    text = log(lambda s: [rmc(0), f"{one}$WIMWV,20,R,12,M,A", f"{two}$WIMWV,30,R,6,M,A"])
    series, _, found = read(text)
    assert series["apparent_wind"].values == approx(12)
    assert has(found, "rival_talkers", used="WI0001 WIMWV", others=["WI0002 WIMWV"])
    series, _, found = read(text, talkers=["wi0002"])
    assert (series["apparent_wind"].values, codes(found, "warning")) == (approx(6), [])


def test_a_live_anemometer_gives_both_the_speed_and_the_angle(read):
    text = log(lambda s: [rmc(s), "WIMWV,0,R,0,M,A", f"IIVWR,20,R,,N,{12 + s % 2},M,,K"])
    series = read(text)[0]
    assert series["apparent_wind"].values.mean() == 12.5
    assert series["apparent_wind_angle"].values == approx(np.radians(20))


def test_a_constant_heading_does_not_beat_a_compass(read):
    text = log(lambda s: [rmc(s), f"HCHDM,{10 + s % 2},M", "VDVHW,000.0,T,000.0,M,14.5,N,,K"])
    series, _, found = read(text, magnetic_variation_deg=2.0)
    assert np.degrees(series["heading"].values).mean() == approx(12.5)
    assert has(found, "constant_ignored", instrument="VDVHW")
    assert has(read(text)[2], "variation_zero")


def test_a_constant_file_does_not_beat_a_live_one(read):
    dead, live = (log(lambda s, n=n: [rmc(s, sog=14 + n * (s % 2))]) for n in (0, 1))
    series, _, found = read(dead, live)
    assert series["sog"].values.mean() == approx(14.5 * KNOT)
    assert has(found, "constant_ignored", instrument="log0")


@pytest.mark.parametrize(("shaft", "rpm"), [(0, 500.5), (90, 90)])
def test_an_engine_replaces_only_a_shaft_that_reads_nothing(read, shaft, rpm):
    text = log(lambda s: [rmc(s), f"ERRPM,S,0,{shaft},,A", f"ERRPM,E,1,{500 + s % 2},,A"])
    assert read(text)[0]["rpm"].values.mean() == approx(rpm / 60)


@pytest.mark.parametrize("own", ["0.0,E", "7.0,W"])
def test_the_users_variation_wins(read, own):
    text = log(lambda s: [rmc(s), f"HCHDG,44.0,1.0,E,{own}"])
    assert read(text, magnetic_variation_deg=-15.0)[0]["heading"].values == approx(np.radians(30))


def test_a_variation_of_zero_loses_to_the_receivers(read):
    text = log(lambda s: [rmc(s).replace(",,,A", ",3.0,W,A"), "HCHDG,45.0,,,0.0,E"])
    assert read(text)[0]["heading"].values == approx(np.radians(42))


@pytest.mark.parametrize("ahead", [300, -18, 7200, 86_400])
@pytest.mark.parametrize("fix", [rmc, gga])
def test_one_clock_times_a_file(read, fix, ahead):
    series, _, found = read(log(lambda s: [fix(s), zda(s + ahead), counter(s)]))
    if fix is gga and ahead == 86_400:
        assert series["water_depth"].time[0] == NOON + ahead
    else:
        assert timed(series) == list(range(60))
        assert has(found, "clocks_disagree", other="ZAZDA", ahead_s=ahead)


def test_talkers_chooses_the_clock(read):
    text = log(lambda s: [zda(s), rmc(s + 300), counter(s)])
    assert timed(read(text, talkers=["ZDA"])[0]) == list(range(60))


def test_clocks_that_agree_work_together_past_midnight_and_a_pause_of_days(read):
    seconds = [*range(43_150, 43_250), *range(400_000, 400_050)]
    text = log(lambda s: [rmc(s)] * (s % 10 == 0) + [gga(s), zda(s - 1), counter(s)], seconds)
    series, _, found = read(text)
    assert (timed(series), codes(found, "warning")) == (seconds, [])


@pytest.mark.parametrize("outage", [range(100, 700), range(600), range(200, 800)])
def test_an_outage_is_timed_by_the_void_sentences(read, outage):
    text = log(lambda s: [rmc(s, "V" if s in outage else "A"), counter(s)], range(800))
    assert timed(read(text)[0]) == list(range(800))


@pytest.mark.parametrize(
    "instead",
    [
        lambda s: [],
        lambda s: ["GPRMC,,V,,,,,,,,,,N"],
        lambda s: [rmc(99, "V")],
        lambda s: [rmc(99)],
        lambda s: [rmc(s - 40_000, "V")],
    ],
    ids=["silent", "empty", "still", "still and valid", "reset"],
)
@pytest.mark.parametrize("end", [700, 800])
def test_an_outage_with_no_clock_is_left_out_and_counted(read, instead, end):
    text = log(lambda s: [*(instead(s) if 100 <= s < end else [rmc(s)]), counter(s)], range(800))
    series, faults, _ = read(text)
    assert timed(series) == [*range(100), *range(end, 800)]
    assert faults["sentences with no time"] >= end - 100


def test_a_rollover_within_a_file_or_behind_stamps_is_named(read):
    series, _, found = read(log(lambda s: [rmc(s - ROLLOVER * (s > 30)), counter(s)]))
    assert (timed(series), codes(found, "warning")) == (list(range(60)), ["rollover_corrected"])
    found = read(log(lambda s: [f"{at(s).isoformat()} ${rmc(s - ROLLOVER)}"]))[2]
    assert codes(found) == ["rollover_behind_stamps"]


@pytest.fixture
def sailed(example):
    trial = example("tanker-logs")

    def sailed(heading, extra=("ERRPM,S,0,90,,A",), length=900, early=0, **keys):
        """Out on this heading, which is a function of the second, and back."""

        def bodies(s):
            return [rmc(s - early), f"HEHDT,{heading(s) if s < length else 225},T", *extra]

        (trial.path / "log").write_text(log(bodies, range(0, length + 900, 2)))
        return trial.set("", logs=[{"file": "log", **keys}])

    return sailed


def test_a_rollover_is_named_with_its_offset(sailed):
    trial = sailed(lambda s: 45, early=ROLLOVER).set("trial", date=date(2026, 5, 12))
    assert has(refused(seatrial.find_runs, trial.path), "gps_week_rollover", offset=ROLLOVER)
    trial.set("logs.0", clock_offset_s=ROLLOVER)
    assert seatrial.find_runs(trial.path).runs[0].start.date() == date(2026, 5, 12)


def test_two_engines_on_one_shaft(sailed):
    engines = ("ERRPM,E,1,500,,A", "ERRPM,E,2,0,,A")
    assert has(seatrial.find_runs(sailed(lambda s: 45, engines).path), "engines_or_shafts", count=2)
    trial = sailed(lambda s: 45, engines, talkers=["engine 1"], gear_ratio=5)
    found = seatrial.find_runs(trial.path)
    assert found.runs[0].rpm == approx(100)
    assert not {"engines_or_shafts", "talker_silent"} & set(codes(found))
    twin = sailed(lambda s: 45, engines).set("propeller", count=2)
    assert not has(seatrial.find_runs(twin.path), "engines_or_shafts")


def swerving(when):
    return lambda s: round(45 + 30 * max(0, 1 - abs(s - when) / 18), 1)


def test_a_stretch_with_a_swerve_has_no_run(sailed):
    found = seatrial.find_runs(sailed(swerving(450)).path)
    assert [run.heading_deg for run in found.runs] == approx([225])
    assert has(found, "heading_swerves")


def test_a_run_is_placed_clear_of_a_swerve(sailed):
    found = seatrial.find_runs(sailed(swerving(1200), length=1500).path)
    assert [run.run for run in found.runs] == ["1", "2"]
    assert found.runs[0].start <= at(1180 - 600)
    assert not has(found, "heading_swerves")


@pytest.mark.parametrize(
    "heading",
    [
        lambda s: round(45 + 5 * np.sin(s / 4), 1),
        lambda s: 300 if s == 450 else 45,
        lambda s: 0 if 440 < s < 470 else 45,
    ],
    ids=["yawing", "spike", "drop-out"],
)
def test_what_is_no_swerve(sailed, heading):
    assert [run.run for run in seatrial.find_runs(sailed(heading).path).runs] == ["1", "2"]


def with_times(trial, *seconds):
    rows = [
        {"run": n, "start": at(s).isoformat(), "duration_s": 600} for n, s in enumerate(seconds, 1)
    ]
    return read_trial(Folder(trial.write(rows).set("trial", runs="runs.csv").path))


def test_a_swerve_in_a_run_of_the_table_gets_a_warning(sailed):
    found = with_times(sailed(swerving(450)), 100, 1000).found_in_runs.entries
    (swerve,) = [each.data for each in found if each.code == "run_swerves"]
    assert swerve["run"] == "1"
    assert 20 < np.degrees(swerve["swerve_deg"]) <= 30


@pytest.mark.parametrize("heading", [lambda s: round(5 * np.sin(s / 4) % 360, 1), swerving(800)])
def test_yawing_through_north_or_a_later_swerve_gets_none(sailed, heading):
    assert not has(with_times(sailed(heading), 100, 1000).found_in_runs.entries, "run_swerves")


@pytest.mark.parametrize(
    ("seconds", "start", "day"),
    [
        (range(0, 900, 5), 100, 12),
        (range(43_000, 44_000, 5), 43_300, 12),
        (range(0, 900, 5), 5000, None),
        (range(0, 90_000, 300), 100, None),
    ],
    ids=["same day", "over midnight", "no run in it", "two days would fit"],
)
def test_the_run_table_dates_a_log_where_one_day_fits(sailed, seconds, start, day):
    trial = sailed(lambda s: 45)
    (trial.path / "log").write_text(log(lambda s: [gga(s), "GPVTG,45,T,,M,14,N,,K"], seconds))
    found = with_times(trial, start).found_in_runs
    assert codes(found.problems) == ([] if day else ["nmea_undated"])
    assert not day or has(found.entries, "log_dated_by_runs", day=date(2026, 5, day))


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

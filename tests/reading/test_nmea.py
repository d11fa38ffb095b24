"""In NMEA, a sample belongs to one instrument, one clock and one moment."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from seatrial.reading.folder import Folder
from seatrial.reading.logs.sentences import checksum_of
from seatrial.writing.simulated_folder import sentence
from tests.reading.nmea_logs import NOON, ROLLOVER, at, counter, gga, log, rmc, zda
from tests.support import KNOT, codes, has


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

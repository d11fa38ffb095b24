"""Numbers in a log that are no measurement by the instrument that they seem to come from."""

import numpy as np
import pytest
from pytest import approx

from seatrial.reading.logs.means import Averager
from tests.reading.nmea_logs import NOON, gga, log, rmc, zda
from tests.reading.test_log_layouts import log_of
from tests.support import KNOT, codes, has

SECONDS = range(600)
NOISE = np.random.default_rng(1).normal(size=(4, len(SECONDS)))


def wind(second, speed, angle, row=0):
    gust, veer = 0.3 * NOISE[row, second], 2 * NOISE[row + 1, second]
    return f"WIMWV,{(angle + veer) % 360:.0f},R,{speed + gust:.1f},M,A"


def gyro(second, heading):
    return f"HEHDT,{(heading + 0.5 * np.sin(second / 9)) % 360:.1f},T"


def means(series):
    return Averager(series, None).run(NOON, 600)


@pytest.mark.parametrize(("talkers", "speed", "angle"), [([], 10, 20), (["second"], 13, 50)])
def test_two_anemometers_with_one_address(read, talkers, speed, angle):
    text = log(lambda s: [rmc(s), wind(s, 10, 20), wind(s, 13, 50, 2)], SECONDS)
    series, _, found = read(text, talkers=talkers)
    row = means(series)
    assert row["apparent_wind"] == approx(speed, abs=0.05)
    assert np.degrees(row["apparent_wind_angle"]) == approx(angle, abs=0.3)
    assert has(found, "address_shared", instrument="WIMWV")
    assert codes(found, "warning") == ([] if talkers else ["rival_talkers"])


@pytest.mark.parametrize(("first", "second"), [(45, 48), (358.5, 1.5)])
def test_two_gyros_with_one_address(read, first, second):
    series, _, found = read(log(lambda s: [rmc(s), gyro(s, first), gyro(s, second)], SECONDS))
    assert np.degrees(means(series)["heading"]) == approx(first, abs=0.05)
    assert has(found, "rival_talkers", used="HEHDT")


def test_instruments_that_do_not_send_in_pairs_are_warned_of(read):
    found = read(log(lambda s: [rmc(s), gyro(s, 45 + 4 * (s % 2))], SECONDS))[2]
    assert has(found, "instruments_blended", instrument="HEHDT")


def test_a_blend_that_is_not_used_gets_no_warning(read):
    def bodies(s):
        return [rmc(s), gyro(s, 45 + 4 * (s % 2)), gyro(s, 50).replace("HE", "IN")]

    series, _, found = read(log(bodies, SECONDS), talkers=["IN"])
    assert np.degrees(means(series)["heading"]) == approx(50, abs=0.05)
    assert codes(found, "warning") == []


@pytest.mark.parametrize(
    "bodies",
    [
        lambda s: [wind(s, 10, 0), wind(s, 10, 0, 2)],
        lambda s: [wind(s, 10, 20), wind(s, 6, 90, 2).replace(",R,", ",T,")],
        lambda s: [f"HEHDT,{45 + s % 2},T"],
        lambda s: [f"WIMWV,20,R,{3 + 0.1 * (s % 3):.1f},M,A"],
        lambda s: [f"IIRSA,{0.5 * (s % 2)},A,,V"],
        lambda s: [gyro(s, s), gyro(s, s + 0.5)],
        lambda s: [wind(s, 10 + np.sin(s * 2 * np.pi / 8.3), 20 + 9 * np.sin(s * 2 * np.pi / 8.3))],
    ],
    ids=[
        "twice a second",
        "true and apparent",
        "last digit",
        "light air",
        "rudder",
        "turning",
        "rolling",
    ],
)
def test_one_instrument_is_not_taken_for_two(read, bodies):
    found = read(log(lambda s: [rmc(s), *bodies(s)], SECONDS))[2]
    assert not {"address_shared", "instruments_blended"} & {*codes(found)}


@pytest.mark.parametrize("placeholder", [99.9, 999, 999.9, 9999, -999, -999.25, 6553.5])
@pytest.mark.parametrize("share", [0.002, 0.4, 0.9])
def test_a_placeholder_is_no_depth(read, placeholder, share):
    depths = (40 + 0.2 * NOISE[0]).round(1)
    depths[: (count := round(600 * share))] = placeholder
    series, faults, found = read(log_of("water_depth_m", *depths))
    assert means(series)["water_depth"] == approx(40, abs=0.1)
    said = has(found, "placeholders_ignored", value=placeholder, count=count)
    assert said or sum(faults.values()) == count


@pytest.mark.parametrize(
    ("heading", "reading", "quantity", "value"),
    [
        ("Depth [ft]", 100, "water_depth", 30.48),
        ("power_kw", 5000, "power", 5e6),
        ("propulsor_rpm", 180, "propulsor_rpm", 3),
    ],
)
def test_a_placeholder_in_any_column_and_unit(read, heading, reading, quantity, value):
    series, _, found = read(log_of(heading, *[reading, 999.9] * 30))
    assert np.nanmean(series[quantity].values) == approx(value)
    assert has(found, "placeholders_ignored", count=30)


@pytest.mark.parametrize("body", ["SDDPT,{},6.0", "SDDBS,,f,{},M,,F", "SDDBS,{},f,,M,,F"])
def test_a_placeholder_in_nmea(read, body):
    series, _, found = read(log(lambda s: [zda(s), body.format(999.9 if s > 20 else 40)]))
    assert np.nanmax(series["water_depth"].values) < 50
    assert has(found, "placeholders_ignored", count=39)


def test_a_sounder_that_writes_only_its_placeholder(read):
    series, _, found = read(log_of("sog_kn,water_depth_m", *["14,999.9"] * 60))
    assert "water_depth" not in series
    assert has(found, "placeholders_ignored", count=60)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("water_depth_m", np.linspace(990, 1010, 201).round(1)),
        ("water_depth_m", [99.9] * 60),
        ("power_kw", (999 + 20 * NOISE[0]).round()),
        ("power_kw", [999] * 60),
        ("air_pressure_hpa", [1000] * 30 + [999] * 30),
        ("rpm", [85] * 30 + [99.9] * 30),
        ("heading_deg", [99.9, 279.9] * 30),
    ],
)
def test_a_reading_that_is_all_nines_stays(read, heading, values):
    series, _, found = read(log_of(heading, *values))
    assert not any(np.isnan(each.values).any() for each in series.values())
    assert not has(found, "placeholders_ignored")


def gll(second, mode):
    return f"GPGLL,5700.0,N,00600.0,E,1200{second:02d},A,{mode}"


@pytest.mark.parametrize("vtg", ["GPVTG,45.0,T,,M,{},N,,K", "GPVTG,45.0,,{},"])
@pytest.mark.parametrize(
    "fix",
    [
        lambda s, lost: rmc(s, mode="E" if lost else "A"),
        lambda s, lost: rmc(s, mode="E" if lost else "A", talker="GN"),
        lambda s, lost: rmc(s, status="V" if lost else "A", mode=""),
        lambda s, lost: gga(s, 6 if lost else 1),
        lambda s, lost: gll(s, "E" if lost else "A"),
    ],
)
def test_a_speed_with_no_mode_follows_its_receivers_fixes(read, fix, vtg):
    def bodies(second):
        lost = 10 <= second < 55
        return [zda(second), fix(second, lost), vtg.format(9.0 if lost else 14.0)]

    series, faults, _ = read(log(bodies), talkers=["VTG"])
    assert series["sog"].values == approx([14 * KNOT] * 15)
    assert faults["void sentences"] == 90


@pytest.mark.parametrize(
    "others",
    [
        lambda s: ["GPVTG,45.0,T,,M,14.0,N,,K,A"],
        lambda s: ["IIVTG,45.0,T,,M,14.0,N,,K"],
        lambda s: [gga(s).replace("GP", "GN"), "GNVTG,45.0,T,,M,14.0,N,,K"],
    ],
)
def test_a_speed_that_is_measured_stays_beside_a_void_fix(read, others):
    series = read(log(lambda s: [zda(s), rmc(s, mode="E"), *others(s)]))[0]
    assert series["sog"].values == approx([14 * KNOT] * 60)

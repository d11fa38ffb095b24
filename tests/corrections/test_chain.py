import numpy as np
import pytest
from pytest import approx

from seatrial.data import wind_data_sets
from seatrial.physics import waves
from tests.support import KNOT, check, has, values


def speeds(trial):
    return values(trial.analyse().targets, "speed_kn")


@pytest.fixture
def clean(example):
    return example("tanker-speed").analyse()


@pytest.mark.parametrize("turn", [137, 330, 345])
def test_turning_the_whole_world_changes_nothing(example, turn):
    trial = example("bulker-speed")
    before = speeds(trial)
    trial.columns(heading_deg=lambda row: (row["heading_deg"] + turn) % 360)
    trial.set("environment", wave_from_deg=(60 + turn) % 360, swell_from_deg=(179 + turn) % 360)
    assert speeds(trial) == approx(before, abs=1e-6)


@pytest.mark.parametrize(
    ("standard", "exponent", "wave_method", "depth_method"),
    [
        ("iso-15016-2015", 1 / 7, "met", "broken"),
        ("ittc-2021", 1 / 9, "met", "met"),
        ("ittc-2024", 1 / 9, "met", "met"),
        ("iso-15016-2025", 1 / 9, "broken", "met"),
    ],
)
def test_editions(tanker, standard, exponent, wave_method, depth_method):
    result = tanker.set("trial", standard=standard).analyse()
    run = result.runs[0]
    assert run.true_wind_ms == approx(run.measured_true_wind_ms * (10 / 38) ** exponent, rel=1e-3)
    assert check(result, "wave_method").status == wave_method
    assert check(result, "shallow_water_method").status == depth_method
    for name, status in (("wave_method", wave_method), ("shallow_water_method", depth_method)):
        assert has(result, "limit_not_met", check=name) == (status == "broken")


@pytest.mark.parametrize("full_circle", [False, True])
def test_a_wind_tunnel_table_gives_what_the_data_set_gives(tanker, clean, full_circle):
    angles, coefficients = wind_data_sets()["tanker_280k/ballast_conventional_bow"]
    rows = [
        {"angle_deg": round(a), "c_x": -c}
        for a, c in zip(np.degrees(angles), coefficients, strict=True)
    ]
    rows += (
        [row | {"angle_deg": 360 - row["angle_deg"]} for row in rows[:-1]] if full_circle else []
    )
    tanker.write(rows, "tunnel.csv").set("methods", wind={"table": "tunnel.csv"})
    assert tanker.analyse().targets == clean.targets


def test_a_wind_table_with_the_wrong_sign_is_refused(tanker):
    rows = [{"angle_deg": a, "c_aa": -np.cos(np.radians(a))} for a in range(0, 181, 30)]
    tanker.write(rows, "tunnel.csv").set("methods", wind={"table": "tunnel.csv"})
    assert has(tanker.errors(), "wind_sign_wrong", place="tunnel.csv, row 2", other="c_x")


def test_transfer_functions_from_snnm_give_snnms_resistance(example):
    trial = example("bulker-speed")
    by_snnm = values(trial.analyse().runs, "wave_resistance_n")
    hull = waves.Hull(176, 30, 4.81, 6.81, 23627 / (176 * 30 * 5.81), 0.25, 36, 48)
    omega = np.geomspace(0.2, 12, 50)
    rows = [
        {"speed_kn": speed, "angle_deg": angle, "frequency_rad_s": w, "resistance_n_m2": r}
        for speed in (13, 15.5)
        for angle in range(0, 181, 10)
        for w, r in zip(
            omega,
            np.add(*waves.snnm_regular(omega, np.radians(angle), speed * KNOT, hull, 1025.8)),
            strict=True,
        )
    ]
    result = trial.write(rows, "rao.csv").set("methods", waves={"table": "rao.csv"}).analyse()
    assert values(result.runs, "wave_resistance_n") == approx(by_snnm, rel=0.015)
    assert check(result, "transfer_function_waves").status == "met"


def test_a_level_head_sea_table_gives_its_closed_form_and_a_short_one_is_flagged(tanker):
    rows = [{"wavelength_ratio": ratio, "coefficient": 2} for ratio in (0.3, 1, 20)]
    result = tanker.write(rows, "rao.csv").set("methods", waves={"table": "rao.csv"}).analyse()
    closed_form = 2 * 1024.2 * 9.81 * 32.2**2 / 174 * (1.0**2 + 0.6**2) / 8
    assert values(result.runs[:2], "wave_resistance_n") == approx([closed_form, 0], rel=0.002)
    assert check(result, "transfer_function_waves").status == "broken"


@pytest.mark.parametrize(
    ("key", "sea", "swell"), [("peak", 1.296, 1.3), ("zero_crossing", 0.92, 1.009)]
)
def test_other_periods_by_their_own_keys(tanker, clean, key, sea, swell):
    periods = {f"wave_{key}_period_s": 5.2 * sea, f"swell_{key}_period_s": 8.6 * swell}
    tanker.set("environment", wave_period_s=None, swell_period_s=None, **periods)
    assert tanker.analyse().targets == clean.targets


def test_a_column_overrides_the_environment_run_by_run(tanker, clean):
    result = tanker.cells(1, wave_height_m=2.0).analyse()
    ratio = values(result.runs[:3:2], "wind_sea_resistance_n") / values(
        clean.runs[:3:2], "wind_sea_resistance_n"
    )
    assert ratio == approx([4, 1], rel=0.02)


def test_density_from_salinity(tanker):
    result = tanker.set(
        "environment", water_density_kg_m3=None, water_salinity_psu=35, water_temperature_c=22
    ).analyse()
    assert result.runs[0].water_density_kg_m3 == approx(1024.2656, abs=0.001)


def test_reference_water_needs_no_correction(tanker):
    result = tanker.set("environment", water_density_kg_m3=1026, water_temperature_c=15).analyse()
    assert not values(result.runs, "water_resistance_n").any()


def test_lackenby_raises_speed_and_rpm_at_constant_power(tanker):
    tanker.set("methods", shallow_water="lackenby", displacement="none").set(
        "environment", water_depth_m=35
    )
    run = tanker.analyse().runs[0]
    speed = run.stw_kn * KNOT
    loss = 0.1242 * (228.4 / 35**2 - 0.05) + 1 - np.tanh(9.81 * 35 / speed**2) ** 0.5
    assert run.final_speed_kn == approx(run.stw_kn * (1 + loss))
    assert run.final_power_kw == run.corrected_power_kw
    assert run.final_rpm > run.corrected_rpm


def test_twin_screws_by_power_or_by_torque(example, clean):
    by_power = (
        example("tanker-speed")
        .set("propeller", count=2)
        .columns(
            port_power_kw=lambda row: 0.48 * row["power_kw"],
            starboard_power_kw=lambda row: 0.52 * row["power_kw"],
            power_kw=None,
        )
    )
    by_torque = (
        example("tanker-speed")
        .set("propeller", count=2)
        .columns(
            port_rpm=lambda row: row["rpm"] - 1,
            starboard_rpm=lambda row: row["rpm"] + 1,
            port_torque_knm=lambda row: row["power_kw"] * 15 / np.pi / (row["rpm"] - 1),
            starboard_torque_knm=lambda row: row["power_kw"] * 15 / np.pi / (row["rpm"] + 1),
            power_kw=None,
            rpm=None,
        )
    )
    assert by_power.analyse().targets == by_torque.analyse().targets == clean.targets
    assert has(
        by_power.columns(port_power_kw=None).errors(), "shaft_lacks_power", shafts=["starboard"]
    )


def test_an_idle_rotors_drag_is_taken_out_of_a_speed_trial(tanker, clean):
    tanker.set(
        "wind_propulsion", type="rotor", count=2, height_m=30, diameter_m=5, base_above_keel_m=30.23
    )
    result = tanker.analyse()
    # The rotors' centre is at the anemometer's height, so they feel the measured wind.
    ahead = 16.97 * np.cos(np.radians(347.2))
    assert result.runs[0].idle_drag_n == approx(0.5 * 1.2086 * 0.5 * 300 * ahead**2, rel=1e-3)
    assert result.runs[1].idle_drag_n < 0
    assert result.targets[0].speed_kn > clean.targets[0].speed_kn


@pytest.mark.parametrize(
    ("table", "keys", "name"),
    [
        ("environment", {"water_depth_m": 17}, "water_depth"),
        ("loading", {"displacement_m3": 31500}, "displacement"),
        ("ship", {"lpp_m": 300, "loa_m": 310}, "stawave2_length_beam"),
    ],
)
def test_a_method_outside_its_range_is_flagged(tanker, clean, table, keys, name):
    result = tanker.set(table, **keys).analyse()
    assert (check(clean, name).status, check(result, name).status) == ("met", "broken")
    assert has(result, "limit_not_met", check=name, value=check(result, name).value)


def test_waves_that_stawave_ignores_are_not_ignored_quietly(tanker):
    result = tanker.set("environment", wave_from_deg=110).analyse()
    assert has(result, "sea_never_ahead", sea="wave")


def test_too_much_trim_for_snnm_is_refused(example):
    trial = example("bulker-speed").set("loading", draught_fore_m=2.8, draught_aft_m=8.8)
    assert has(trial.errors(), "too_much_trim", trim_m=approx(6))


def test_a_correction_beyond_the_power_names_its_runs(tanker):
    problems = tanker.set("environment", wave_height_m=5.5).errors()
    assert has(problems, "too_much_resistance", place="runs.csv, row 2", run="1")

import numpy as np
import pytest
from pytest import approx

from seatrial.data import imo_wind_matrix
from seatrial.physics import propeller, propulsor, steering, wind
from seatrial.physics.waves import Hull
from tests.support import KNOT, check_rows

WINDS, ANGLES, WEIGHT = imo_wind_matrix()


@pytest.mark.parametrize("row", check_rows("wageningen_b_check_values.csv"))
def test_b_series(row):
    thrust, torque = propeller.wageningen_b(row["J"], row["PD"], row["AeA0"], row["Z"])
    assert (thrust, torque) == approx((row["KT"], row["KQ"]), abs=6e-9)
    assert propeller.open_water_efficiency(row["J"], thrust, torque) == approx(
        row["eta0"], abs=6e-6
    )


def test_rotor_polar():
    lift, drag, power = propulsor.tillig_rotor(np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5]))
    assert lift == approx([0, 0.615, 2.155, 4.120, 6.147, 7.993, 9.517, 11.452, 12.228], abs=6e-4)
    assert drag == approx([0.638, 0.196, 0.323, 0.785, 1.401, 2.046, 2.634, 3.486, 3.927], abs=6e-4)
    assert power == approx(
        [0, 0.0093, 0.0206, 0.0443, 0.0908, 0.1711, 0.297, 0.740, 1.547], rel=4e-3
    )


def test_wing_polars():
    lift, drag, _ = propulsor.SUCTION_WING_WORKING_POINT
    assert drag == approx(0.157 + 0.0375 * lift**2, abs=0.01)
    assert propulsor.rigid_wing_drag(1.0, 4) == approx(0.138419, abs=1e-6)
    assert np.array(propulsor.thrust_and_side(3, 1, np.radians([90, 270, 180]))) == approx(
        np.array([[3, 3, 1], [1, 1, -3]])
    )


@pytest.mark.parametrize("row", check_rows("drift_rudder_check_values.csv"))
def test_drift_and_rudder(row):
    side = row["side_force_kN"] * 1e3
    found = steering.kijima_balance(
        side, side * row["xA_over_L"] * 85, 11.5 * KNOT, Hull(85, 15, 6, 6, 0.8), 1025
    )
    assert np.degrees([found.drift, found.rudder]) == approx(
        [row["drift_deg"], row["rudder_deg"]], abs=2e-4
    )
    assert found.rudder_force / 1e3 == approx(row["FN_kN"], abs=2e-4)
    assert (found.rudder_drag + found.drift_drag) / 1e3 == approx(row["dR_kN"], abs=2e-4)


def test_heel_balances_the_righting_moment():
    assert steering.heel(1025 * 9.81 * 6000 * 0.5 * np.sin(0.1), 6000, 0.5, 1025) == approx(0.1)


def credits(force, power, knots):
    cells = [np.broadcast_to(each, WEIGHT.shape) for each in (force, power)]
    return [
        rule(*cells, WEIGHT, knots * KNOT, 0.7) / 1e3
        for rule in (propulsor.circ896_power, propulsor.circ815_power)
    ]


def test_eedi_credit_of_plain_matrices():
    assert WEIGHT.sum() == approx(0.996)
    assert credits(100e3, 20e3, 14) == approx([1008.80, 1004.76], abs=0.006)
    force = 1e3 * WINDS[:, None] ** 2 * np.abs(np.sin(ANGLES))
    assert credits(force, 10e3, 14) == approx([602.73, 340.24], abs=0.006)


def test_eedi_credit_of_a_rotor():
    aloft = wind.wind_at_height(WINDS[:, None, None], 10, 32.2, 1 / 9)
    speed, angle = wind.apparent_wind(aloft, ANGLES[:, None], 16 * KNOT)
    spin = np.linspace(1, 3, 41)
    lift, drag, power = propulsor.tillig_rotor(spin)
    pressure = 0.5 * 1.225 * 150 * speed**2
    force = np.where(
        spin * speed <= 15 * np.pi,
        pressure * propulsor.thrust_and_side(lift, drag, angle)[0],
        np.nan,
    )
    force = np.concatenate(
        [-propulsor.idle_drag(speed, angle, 150, 0.5, 1.225, True), force], axis=-1
    )
    own = np.concatenate([0 * speed, pressure * speed * power], axis=-1)
    best = np.nanargmax(force * 16 * KNOT / 0.7 - own, axis=-1)[..., None]
    chosen = (np.take_along_axis(each, best, -1)[..., 0] for each in (force, own))
    assert credits(*chosen, 16) == approx([571.3, 294.8], abs=0.06)


def test_fueleu_reward_factor():
    assert [propulsor.fueleu_reward_factor(kw, 1000) for kw in (49, 50, 100, 149, 150)] == [
        1,
        0.99,
        0.97,
        0.97,
        0.95,
    ]

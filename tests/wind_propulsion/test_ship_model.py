"""The steady ship model against the forces worked by hand, seen through predicted savings."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import KNOT, check_rows, values

# The ship of drift_rudder_check_values.csv.
LENGTH, BEAM, DRAUGHT, BLOCK, SPEED = 85, 15, 6, 0.8, 11.5 * KNOT
VOLUME = BLOCK * LENGTH * BEAM * DRAUGHT
# Two suction wings of 20 by 4 m, with their centres 14 m above the water.
AREA, HEIGHT = 160, 14
# The shaft power [kW] for a newton: with ξP = 0 the efficiency does not change with the load.
KW_PER_N = SPEED / (0.7 * 0.95) / 1e3


@pytest.fixture
def ship(example):
    trial = example("coaster-wings").set("trial", runs=None).set("methods", wind="none")
    afloat = {"draught_fore_m": DRAUGHT, "draught_aft_m": DRAUGHT, "displacement_m3": VOLUME}
    condition = afloat | {"baseline": "design.csv", "eta_d": 0.7, "xi_p": 0.0}
    trial.set("", conditions={"design": condition}, propeller={"controllable_pitch": True})
    trial.set("ship", lpp_m=LENGTH, loa_m=90, beam_m=BEAM, shaft_efficiency=0.95, mcr_kw=4000)
    trial.write([{"speed_kn": v, "power_kw": v**3} for v in range(8, 16)], "design.csv")
    trial.set("wind_propulsion", height_m=20, chord_m=4, base_above_keel_m=10, x_m=0)
    trial.set("wind_propulsion", reference_speed_kn=11.5, curve_winds_ms=[10])
    return trial.set("loading", **afloat).set("savings", voyages=100)


def forces(true_angle, lift=5.5, drag=1.3, power=0.2):
    """Thrust and side force [N], and own power [kW], in 10 m/s at 10 m."""
    apparent = SPEED + 10 * (HEIGHT / 10) ** (1 / 7) * np.exp(1j * np.radians(true_angle))
    pressure, angle = 0.5 * 1.24 * AREA * abs(apparent) ** 2, np.angle(apparent)
    return (
        pressure * (lift * np.sin(angle) - drag * np.cos(angle)),
        pressure * (lift * np.cos(angle) + drag * np.sin(angle)),
        pressure * abs(apparent) * power / 1e3,
    )


def steering(side, ahead):
    """The rudder angle, its drag, and the drag of the drift, by Kijima's derivatives."""
    pressure = 0.5 * 1026 * SPEED**2
    hull, share = pressure * LENGTH * DRAUGHT, 0.627 * BLOCK - 0.153
    balance = [
        [hull * (np.pi * DRAUGHT + 1.4 * BLOCK * BEAM) / LENGTH, 1 + share],
        [hull * 2 * DRAUGHT, -(0.5 + 0.45 * share) * LENGTH],
    ]
    drift, force = np.linalg.solve(balance, [side, side * ahead])
    area = LENGTH * DRAUGHT / 100 * (1 + 25 * (BEAM / LENGTH) ** 2)
    rudder = force / (pressure * area * 6.13 * 1.6 / 3.85)
    rudder -= (2.06 * BLOCK * BEAM / LENGTH + 0.14) * drift
    return rudder, 0.61 * force * np.sin(rudder), side * drift


def saving(trial, angle):
    """Gross and net [kW], at a true wind angle off the heading."""
    (curve,) = seatrial.savings(trial.path).saving_curves
    index = curve.true_wind_angle_deg.index(angle)
    return curve.gross_saving_kw[index], curve.net_saving_kw[index]


def by_hand(angle, ahead=0, **polar):
    thrust, side, own = forces(angle, **polar)
    gross = (thrust - steering(side, ahead)[1]) * KW_PER_N
    return gross, gross - own


def test_the_balance_by_hand_gives_the_check_values():
    for row in check_rows("drift_rudder_check_values.csv"):
        rudder, *drags = steering(row["side_force_kN"] * 1e3, row["xA_over_L"] * LENGTH)
        assert (np.degrees(rudder), sum(drags) / 1e3) == approx(
            (row["rudder_deg"], row["dR_kN"]), rel=3e-3
        )


@pytest.mark.parametrize("ahead", [-30, 0, 30])
def test_wings_aft_cost_more_rudder_drag_than_wings_forward(ship, ahead):
    found = saving(ship.set("wind_propulsion", x_m=ahead), 70)
    assert found == approx(by_hand(70, ahead), rel=1e-4)


def test_on_a_route_the_drift_is_charged_too(ship):
    ship.write([{"wind_ms": 10, "true_wind_angle_deg": 70}], "wind.csv")
    (route,) = seatrial.savings(ship.set("routes.0", wind={"table": "wind.csv"}).path).routes
    drift_drag = steering(forces(70)[1], 0)[2]
    assert (route.mean_gross_saving_kw, route.mean_net_saving_kw) == approx(
        np.array(by_hand(70)) - drift_drag * KW_PER_N, rel=1e-4
    )
    assert route.mean_power_without_kw == approx(11.5**3, rel=1e-5)


def test_the_wings_are_eased_once_their_force_about_half_the_draught_heels_her_too_far(ship):
    moment = forces(70)[1] * (HEIGHT + DRAUGHT / 2)
    heel = np.degrees(np.arcsin(moment / (1026 * 9.81 * VOLUME * 0.5)))
    ship.set("conditions.design", gm_m=0.5)
    free, eased = (
        saving(ship.set("wind_propulsion", max_heel_deg=share * heel), 70)[0]
        for share in (1.01, 0.99)
    )
    assert free == approx(by_hand(70)[0], rel=1e-4)
    assert 0.9 * free < eased < 0.995 * free


def test_the_wings_are_eased_once_they_take_too_much_rudder(ship):
    rudder = np.degrees(steering(forces(70)[1], 0)[0])
    free, eased = (
        saving(ship.set("wind_propulsion", max_rudder_deg=share * rudder), 70)[0]
        for share in (1.01, 0.99)
    )
    assert free == approx(by_hand(70)[0], rel=1e-4)
    assert 0.9 * free < eased < 0.995 * free


@pytest.mark.parametrize(("flap", "lift"), [(False, 1.2), (True, 1.7)])
def test_a_rigid_wing_on_a_reach_works_at_its_greatest_lift(ship, flap, lift):
    drag = 0.02 + (0.03 + 1 / (0.9 * np.pi * 20 / 4)) * lift**2
    found = saving(ship.set("wind_propulsion", type="wing", flap=flap), 100)
    assert found == approx(by_hand(100, lift=lift, drag=drag, power=0), rel=1e-4)


def test_with_xi_p_the_efficiency_follows_the_load(ship):
    load = 1 - by_hand(100)[0] / 11.5**3
    found, _ = saving(ship.set("conditions.design", xi_p=-0.2), 100)
    assert found == approx(11.5**3 * (1 - load / (1 - 0.2 * (load - 1))), rel=1e-4)


def test_an_idle_wing_that_is_not_stowed_costs_its_drag(ship):
    ship.set("wind_propulsion", stowed_when_idle=False, idle_drag_coefficient=0.1)
    cost = -forces(0, lift=0, drag=0.1)[0] * KW_PER_N
    assert saving(ship, 0) == approx((-cost, -cost), rel=1e-4)


def test_without_a_propellers_curves_the_rpm_follows_the_power_by_xi_n(example):
    trial = example("coaster-wings").set("", propeller={}).set("simulation", sensor_errors=False)
    rows = [{"speed_kn": v, "power_kw": 0.6 * v**3, "rpm": 13 * v} for v in range(6, 15)]
    sailed, _ = trial.write(rows, "design.csv").set("conditions.design", eta_d=0.68).simulate()
    speed, power, rpm = (values(sailed.rows(), key) for key in ("stw_kn", "power_kw", "rpm"))
    assert rpm == approx(13 * speed * (1 + 0.25 * (power / (0.6 * speed**3) - 1)), rel=1e-3)

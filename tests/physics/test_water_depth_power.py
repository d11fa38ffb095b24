import numpy as np
import pytest
from pytest import approx

from seatrial.physics import current, depth, power, water
from seatrial.physics.power import direct_power, load_ratio
from tests.support import KNOT, check_rows, values

TABLE = check_rows("seawater_ittc2011.csv")
TEMPERATURE, DENSITY, VISCOSITY = (values(TABLE, key) for key in TABLE[0])


def test_viscosity_and_density_follow_the_ittc_table():
    assert water.kinematic_viscosity(DENSITY, TEMPERATURE) == approx(VISCOSITY, rel=0.0046)
    assert water.seawater_density(35.0, TEMPERATURE) == approx(DENSITY, abs=1e-3)


def test_friction_check_values():
    assert water.ittc57_friction(1e9) == approx(1.530612e-3, abs=6e-10)
    assert water.roughness_allowance(1e9, 200) == approx(8.47665e-5, abs=6e-11)


@pytest.mark.parametrize(
    ("celsius", "roughness", "newtons"),
    [(5, 150e-6, 2826.0), (5, None, 8027.4), (25, 150e-6, -3457.0), (25, None, -7472.4)],
)
def test_water_resistance_check_values(celsius, roughness, newtons):
    row = celsius - 1
    found = water.water_resistance(
        6.5, 861538.5, 180, 5500, DENSITY[row], VISCOSITY[row], 1.1892e-6, roughness
    )
    assert found == approx(newtons, abs=0.06)


@pytest.mark.parametrize(
    ("kilonewtons", "xi_p", "kilowatts", "rpm"),
    [
        (100, 0, 28933.333, 65.2780),
        (100, -0.1, 28822.308, 65.2008),
        (-50, -0.1, 30585.645, 66.3813),
        (400, -0.2, 24696.760, 62.0056),
    ],
)
def test_direct_power_check_values(kilonewtons, xi_p, kilowatts, rpm):
    ideal = power.direct_power(30e6, kilonewtons * 1e3, 8, 0.75, xi_p)
    assert ideal / 1e3 == approx(kilowatts, abs=6e-4)
    assert power.ideal_shaft_speed(66, 30e6, ideal, 0.3) == approx(rpm, abs=6e-5)


@pytest.mark.parametrize(("newtons", "xi_p"), [(3e6, 0.1), (1.5e6, -0.2)])
def test_direct_power_has_no_answer_beyond_what_the_power_can_bear(newtons, xi_p):
    with pytest.warns(RuntimeWarning, match="direct_power"):
        assert np.isnan(power.direct_power(30e6, newtons, 8, 0.75, xi_p))


def test_at_equal_power_the_faster_deep_water_ship_turns_faster():
    assert power.ideal_shaft_speed(100, 1e6, 1e6, 0.25, 0.33, 0.03) == approx(101.0, abs=0.001)


@pytest.mark.parametrize(
    ("h", "added", "sink", "factor", "by_ittc", "by_iso", "speed_loss"),
    [
        (30, 28977, 0.14644, 1.009739, 4696.22, 4698.69, 0.041395),
        (40, 17315, 0.06289, 1.004188, 4826.45, 4827.08, 0.020568),
        (60, 8379, 0, 1, 4926.10, 4926.10, 0.005691),
    ],
)
def test_shallow_water_check_values(h, added, sink, factor, by_ittc, by_iso, speed_loss):
    speed, volume = 12 * KNOT, 0.8 * 180 * 32 * 11
    form = depth.form_factor(180, 32, 11, 0.8)
    viscous = depth.viscous_resistance(speed, 180, 7000, form, 1026, 1.1892e-6)
    assert form == approx(1.313481, abs=6e-7)
    assert viscous / (0.5 * 1026 * speed**2 * 7000) == approx(2.238101e-3, abs=6e-10)
    assert viscous == approx(306291, abs=0.6)
    sinkage = depth.raven_sinkage(speed, h, 180, volume)
    assert sinkage == approx(sink, abs=6e-6)
    ratio = depth.raven_sinkage_factor(sinkage, 0.88 * 180 * 32, volume)
    assert ratio == approx(factor, abs=6e-7)
    steps = 5e6, speed, 0.7, viscous, depth.raven_viscous_increase(11, h), ratio
    assert depth.raven(*steps)[1] == approx(added, abs=0.6)
    assert depth.raven(*steps)[0] / 1e3 == approx(by_ittc, abs=0.006)
    assert depth.raven(*steps, sinkage_last=True)[0] / 1e3 == approx(by_iso, abs=0.006)
    assert depth.lackenby(speed, h, 0.98 * 32 * 11) == approx(speed_loss, abs=6e-7)


@pytest.mark.parametrize("sinkage_last", [False, True])
def test_ravens_viscous_resistance_is_capped_at_the_total(sinkage_last):
    deep, added = depth.raven(2e6, 6.0, 0.7, 9e5, 0.1, 1.01, sinkage_last)
    assert added / 0.1 == approx(deep * 0.7 / 6.0)


def test_deep_water_changes_nothing():
    assert depth.lackenby(8.0, 2000.0, 340) == approx(0, abs=1e-12)
    assert depth.raven_sinkage(8.0, 2000.0, 180, 5e4) == 0


def test_depth_limit_check_values():
    assert depth.lackenby_depths(12 * KNOT, 32, 11) == approx((37.523, 56.285), abs=6e-4)
    assert depth.raven_least_depth(12 * KNOT, 11) == 27.5


def test_mean_of_means_check_value_and_what_it_cancels():
    assert current.mean_of_means_weights(4) @ [15.30, 14.35, 15.90, 13.95] == approx(15.000)
    assert current.mean_of_means_weights(6) * 32 == approx([1, 5, 10, 10, 5, 1])
    time = np.arange(4)
    quadratic = (0.3 + 0.2 * time - 0.07 * time**2) * (-1) ** time
    assert current.mean_of_means_weights(4) @ quadratic == approx(0, abs=1e-12)


def test_the_load_is_the_inverse_of_the_direct_power_method():
    ratio, ideal, speed, efficiency = np.array([0.9, 1.0, 1.4]), 5e6, 7.0, 0.7
    added = (load_ratio(ratio, -0.2) - 1) * ideal * efficiency / speed
    assert direct_power(ratio * ideal, added, speed, efficiency, -0.2) == approx(ideal)

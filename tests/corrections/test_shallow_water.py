"""Raven's and Lackenby's corrections in a whole analysis, on the ship of their check values."""

import pytest
from pytest import approx

from tests.support import KNOT, check

# Depth: ΔR_V, sinkage, r_sink, deep-water power by ITTC and by ISO 2025, and Lackenby's ΔV/V.
CHECK_VALUES = {
    30: (28977, 0.14644, 1.009739, 4696.22, 4698.69, 0.041395),
    40: (17315, 0.06289, 1.004188, 4826.45, 4827.08, 0.020568),
    60: (8379, 0, 1, 4926.10, 4926.10, 0.005691),
}


@pytest.fixture
def ship(tanker):
    """L 180, B 32, T 11, C_B 0.8 at 12 kn and 5000 kW, corrected for depth alone."""
    afloat = {"draught_fore_m": 11, "draught_aft_m": 11, "displacement_m3": 0.8 * 180 * 32 * 11}
    condition = {
        "wetted_surface_m2": 7000,
        "waterplane_area_m2": 0.88 * 180 * 32,
        "midship_area_m2": 0.98 * 32 * 11,
        "eta_d": 0.7,
        "xi_n": 0.3,
        "xi_v": 0.4,
    }
    tanker.set("", targets=None, conditions={"ballast": afloat | condition})
    tanker.set("ship", lpp_m=180, beam_m=32, shaft_efficiency=1.0).set("loading", **afloat)
    tanker.set("environment", water_temperature_c=15, water_density_kg_m3=1026, water_depth_m=30)
    tanker.set("methods", current="none", wind="none", waves="none", water="none", fairing=None)
    return tanker.keep(1, 2).columns(sog_kn=12, power_kw=5000, rpm=90)


@pytest.mark.parametrize("depth", CHECK_VALUES)
@pytest.mark.parametrize("standard", ["ittc-2021", "ittc-2024", "iso-15016-2025"])
def test_each_edition_takes_ravens_two_effects_in_its_own_order(ship, standard, depth):
    added, sinkage, factor, by_ittc, by_iso, _ = CHECK_VALUES[depth]
    ship.set("trial", standard=standard).set("environment", water_depth_m=depth)
    run = ship.analyse().runs[0]
    # The check values take the viscosity from ITTC's table, and the analysis from a formula.
    assert (run.viscous_resistance_n, run.shallow_resistance_n) == approx((306291, added), rel=1e-3)
    assert (run.sinkage_m, run.sinkage_factor) == approx((sinkage, factor), abs=1e-5)
    assert run.final_power_kw == approx(by_iso if "iso" in standard else by_ittc, abs=0.2)
    assert run.final_speed_kn == approx(12)


def test_ravens_added_resistance_costs_the_shafts_losses_too(ship):
    added, _, factor, *_ = CHECK_VALUES[30]
    run = ship.set("ship", shaft_efficiency=0.9).analyse().runs[0]
    delivered = 0.9 * 5000 / factor - added * 12 * KNOT / 0.7 / 1e3
    assert run.final_power_kw == approx(delivered / 0.9, abs=0.3)


@pytest.mark.parametrize("depth", CHECK_VALUES)
def test_lackenbys_loss_of_speed_goes_into_the_rpm_by_xi_v(ship, depth):
    loss = CHECK_VALUES[depth][-1]
    ship.set("methods", shallow_water="lackenby").set("environment", water_depth_m=depth)
    run = ship.analyse().runs[0]
    assert run.final_speed_kn == approx(12 * (1 + loss), abs=1e-4)
    assert run.final_rpm == approx(90 / (1 - 0.4 * loss), abs=1e-3)


@pytest.mark.parametrize(
    ("method", "least"), [("none", 56.285), ("lackenby", 37.523), ("raven", 27.5)]
)
def test_each_method_has_its_least_depth(ship, method, least):
    ship.set("methods", shallow_water=method)
    for depth, status in ((least + 0.01, "met"), (least - 0.01, "broken")):
        result = ship.set("environment", water_depth_m=depth).analyse()
        assert check(result, "water_depth").status == status


def test_displacement_follows_depth_and_the_rpm_follows_both(ship):
    run = ship.set("conditions.ballast", displacement_m3=1.015 * 50688).analyse().runs[0]
    power = 4696.22 * 1.015 ** (2 / 3)
    assert run.final_power_kw == approx(power, abs=0.2)
    assert run.final_rpm == approx(90 / (1 + 0.3 * (5000 - power) / power), abs=0.003)

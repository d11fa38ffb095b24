"""A route's figures in winds so simple that they can be worked by hand."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import KNOT, values

# 200 nmi at 10 kn, and tonnes of LNG for each kW through an hour.
HOURS, FUEL, CARBON = 20, 160e-6, 2.75


@pytest.fixture
def coaster(example):
    trial = example("coaster-wings").set("trial", runs=None)
    return trial.set("savings", fuel="lng", sfoc_g_kwh=160, time_at_sea_days=200, voyages=20_000)


def sail(trial, *winds, **keys):
    """One leg to the north and back, in winds of (speed, where from, probability)."""
    names = ("wind_ms", "wind_from_deg", "probability")
    trial.write([dict(zip(names, wind, strict=True)) for wind in winds], "wind.csv")
    keys |= {"wind": {"table": "wind.csv"}, "heading_deg": 0, "distance_nmi": 200}
    return seatrial.savings(trial.set("routes.0", leg_length_nmi=200, **keys).path).routes[0]


def test_in_a_steady_wind_each_way_has_its_own_saving_and_the_round_voyage_their_sum(coaster):
    route, back = sail(coaster, (10, 60, 1)), sail(coaster, (10, 240, 1))
    out, home = route.outward.mean_net_saving_kw, route.homeward.mean_net_saving_kw
    assert abs(out / home - 1) > 0.05
    assert (back.homeward.mean_net_saving_kw, back.outward.mean_net_saving_kw) == approx(
        (out, home)
    )
    (leg,) = route.legs
    assert (leg.outward_net_saving_kw, leg.homeward_net_saving_kw) == approx((out, home))
    assert route.mean_net_saving_kw == approx((out + home) / 2)
    assert route.mean_net_saving_percent == approx(50 * (out + home) / route.mean_power_without_kw)
    assert route.outward.fuel_per_voyage_t == approx(out * HOURS * FUEL)
    assert route.fuel_per_voyage_t == approx((out + home) * HOURS * FUEL)
    assert route.co2_per_voyage_t == approx((out + home) * HOURS * FUEL * CARBON)
    assert route.fuel_per_year_t == approx((out + home) / 2 * 200 * 24 * FUEL)
    assert route.co2_per_year_t == approx(route.fuel_per_year_t * CARBON)


def test_a_beam_wind_on_one_passage_in_four_gives_the_binomial_spread(coaster):
    steady = sail(coaster, (10, 90, 1))
    route, full = sail(coaster, (10, 90, 1), (0, 0, 3)), steady.mean_net_saving_kw
    one_way = full * np.sqrt(1 / 4 * 3 / 4)
    assert (route.running_percent, route.mean_wind_ms) == approx((25, 2.5))
    assert route.exact_net_saving_kw == approx(full / 4)
    assert route.outward.std_net_saving_kw == approx(one_way, rel=0.02)
    assert (route.outward.p05_net_saving_kw, route.outward.p95_net_saving_kw) == approx((0, full))
    assert route.outward.p95_net_saving_percent == approx(steady.mean_net_saving_percent)
    # Passages are independent, so their variances add: two in a voyage, 240 in a year.
    for passages, fuel, co2 in (
        (2, route.std_fuel_per_voyage_t, route.std_co2_per_voyage_t),
        (200 * 24 / HOURS, route.std_fuel_per_year_t, route.std_co2_per_year_t),
    ):
        tonnes = one_way * HOURS * FUEL * np.sqrt(passages)
        assert (fuel, co2) == approx((tonnes, tonnes * CARBON), rel=0.02)
    assert sum(route.histogram.share_percent) == approx(100)
    assert route.histogram.share_percent[0] == approx(100 * (3 / 4) ** 2, abs=1.5)


def test_the_rose_gives_back_the_winds_off_the_bow(coaster):
    rose = sail(coaster, (6.5, 90, 1), (12, 30, 3)).rose

    def shares(classes, percent):
        return {round(key, 1): share for key, share in zip(classes, percent, strict=True) if share}

    assert shares(rose.speed_ms, rose.speed_share_percent) == approx(
        {6.5: 25, 11.5: 37.5, 12.5: 37.5}
    )
    assert shares(rose.angle_deg, rose.outward_share_percent) == approx({90: 25, 30: 75})
    assert shares(rose.angle_deg, rose.homeward_share_percent) == approx({270: 25, 210: 75})


def test_kinds_that_differ_each_run_only_where_they_pay(coaster):
    """Wings with and without a fan, too small to steer against, save together what each does."""
    coaster.write([{"cl": 5.5, "cd": 1.3, "cp": 2.0}], "thirsty.csv").set("savings", voyages=100)
    coaster.write([{"cl": 2.0, "cd": 0.4, "cp": 0.0}], "free.csv")
    coaster.set("propeller", controllable_pitch=True).set("conditions.design", xi_p=0.0)
    coaster.set("wind_propulsion", count=None, chord_m=0.2, curve_winds_ms=[10])
    kinds = [{"polar": "thirsty.csv"}, {"polar": "free.csv"}]
    results = [
        seatrial.savings(coaster.set("wind_propulsion", units=units).path)
        for units in (kinds[:1], kinds[1:], kinds)
    ]
    thirsty, free, both = (np.array(each.saving_curves[0].net_saving_kw) for each in results)
    assert thirsty.any() and np.any((thirsty == 0) & (free > 0))
    assert both == approx(thirsty + free, abs=0.02)
    for key in ("force_n", "power_kw"):
        thirsty, free, both = (values([each.eedi], key) for each in results)
        assert both == approx(thirsty + free, rel=1e-5)


def test_the_eedi_matrices_are_the_polars_and_the_credit_is_of_their_better_half(coaster):
    eedi = seatrial.savings(coaster.set("savings", eedi_speed_kn=12, eedi_eta_d=0.6).path).eedi
    aloft = np.array(eedi.wind_ms)[:, None] * ((11.4 + 5 - 5.4) / 10) ** (1 / 9)
    apparent = 12 * KNOT + aloft * np.exp(1j * np.radians(eedi.angle_deg))
    speed, angle = np.abs(apparent), np.abs(np.angle(apparent))
    force = 0.5 * 1.225 * 60 * speed**2 * (5.5 * np.sin(angle) - 1.3 * np.cos(angle))
    own = 0.5 * 1.225 * 60 * speed**3 * 0.2
    pays = force * 12 * KNOT / 0.6 > own
    force, own, weight = force * pays, own * pays / 1e3, np.array(eedi.probability)
    assert np.array(eedi.force_n) == approx(force, rel=1e-5, abs=1e-3)
    assert np.array(eedi.power_kw) == approx(own, rel=1e-5, abs=1e-3)
    net = 0.5144 * 12 / 0.6 * force / 1e3 - own
    order = np.argsort(-force, axis=None)
    taken = order[: np.argmax(np.cumsum(weight.flat[order]) >= 0.5) + 1]
    credit, used = (np.average(each.flat[taken], weights=weight.flat[taken]) for each in (net, own))
    assert (eedi.available_power_kw, eedi.own_power_kw) == approx((credit, used), rel=2e-3)
    assert eedi.thrust_power_kw == approx(credit + used, rel=2e-3)
    assert eedi.circ815_power_kw == approx(np.sum(net * weight), rel=1e-4)
    assert eedi.share_percent == approx(100 * credit / (0.75 * 2000), rel=2e-3)

"""Routes with two unlike ways or several parts, compared with the plain routes that they join."""

import numpy as np
import pytest
from pytest import approx

import seatrial
from tests.support import codes, has, values

FUEL = 190e-6
BALLAST = {"draught_fore_m": 3.6, "draught_aft_m": 4.6, "displacement_m3": 4900}
NORTHWARD = {"wind": {"table": "east.csv"}, "heading_deg": 0, "distance_nmi": 240}
HOME_IN_BALLAST = {"speed_kn": 10, "homeward_speed_kn": 12, "homeward_condition": "ballast"}


@pytest.fixture
def coaster(example):
    trial = example("coaster-wings").set("savings", voyages=200).set("uncertainty", draws=200)
    lighter = [row | {"power_kw": 0.88 * row["power_kw"]} for row in trial.rows("design.csv")]
    trial.write(lighter, "ballast.csv")
    trial.set("conditions.ballast", baseline="ballast.csv", transverse_area_m2=205, **BALLAST)
    trial.write([{"wind_ms": 10.5, "wind_from_deg": 60}], "east.csv")
    return trial.write([{"wind_ms": 6.5, "wind_from_deg": 270}], "west.csv")


@pytest.fixture
def unsailed(coaster):
    return coaster.set("trial", runs=None)


def routed(trial, *routes):
    return trial.set("", routes=[{"name": f"R{n}", **keys} for n, keys in enumerate(routes)])


def sail(trial, *routes):
    return seatrial.savings(routed(trial, *routes).path)


def test_laden_out_and_in_ballast_home_is_half_of_each_plain_route(coaster):
    result = sail(
        coaster,
        NORTHWARD | HOME_IN_BALLAST,
        NORTHWARD | {"speed_kn": 10},
        NORTHWARD | {"speed_kn": 12, "conditions": ["ballast"]},
    )
    route, laden, light = result.routes
    out, home = laden.outward.mean_net_saving_kw, light.homeward.mean_net_saving_kw
    assert home != approx(laden.homeward.mean_net_saving_kw, rel=0.02)
    assert values([route.outward, route.homeward], "mean_net_saving_kw") == approx([out, home])
    # The way out takes 24 hours, and the way home 20.
    energy = 24 * out + 20 * home
    used = 24 * laden.outward.mean_power_without_kw + 20 * light.homeward.mean_power_without_kw
    assert route.outward.time_percent == approx(100 * 24 / 44)
    assert (route.mean_net_saving_kw, route.exact_net_saving_kw) == approx((energy / 44,) * 2)
    assert route.mean_net_saving_percent == approx(100 * energy / used)
    assert route.fuel_per_voyage_t == approx(energy * FUEL)
    assert route.fuel_per_year_t == approx(energy * FUEL * 250 * 24 / 44)
    assert route.net_saving_per_mile_kwh == approx(energy / 480)
    assert route.homeward.fuel_per_mile_kg == approx(home / 12 * 0.190)
    share = route.mean_net_saving_u95_kw / route.mean_net_saving_kw
    assert route.fuel_per_mile_u95_kg == approx(share * route.fuel_per_mile_kg)
    assert route.fuel_per_voyage_u95_t == approx(share * route.fuel_per_voyage_t)
    assert has(result, "force_from_other_condition", others=("ballast",))
    assert route.range_low_net_saving_kw is None


def test_the_errors_of_two_ways_add_as_those_of_one_propulsor(coaster):
    plain = NORTHWARD | {"speed_kn": 10}
    result = sail(coaster, plain, plain | {"homeward_speed_kn": 10.001})
    one, two = values(result.routes, "mean_net_saving_u95_kw")
    assert two == approx(one, rel=1e-3)
    assert has(result, "homeward_condition_as_outward", route="R1")
    assert not has(result, "homeward_condition_as_outward", route="R0")
    assert not has(result, "force_from_other_condition")


def test_a_homeward_speed_that_is_not_given_is_noted(unsailed):
    result = sail(unsailed, NORTHWARD | {"homeward_condition": "ballast"})
    assert result.routes[0].homeward.speed_kn == approx(10)
    assert has(result, "homeward_speed_as_outward")


def test_parts_are_weighted_by_their_lengths(unsailed):
    west = {"wind": {"table": "west.csv"}, "heading_deg": 30, "distance_nmi": 80}
    # The second part has no wind of its own.
    parts = [NORTHWARD, {"heading_deg": 30, "distance_nmi": 80}]
    result = sail(unsailed, {"wind": west["wind"], "parts": parts}, NORTHWARD, west)
    route, *alone = result.routes
    assert route.mean_net_saving_kw == approx(values(alone, "mean_net_saving_kw") @ [0.75, 0.25])
    assert route.fuel_per_voyage_t == approx(values(alone, "fuel_per_voyage_t").sum())
    assert (route.distance_nmi, route.mean_wind_ms) == approx((320, 9.5))
    assert [part.wind_file for part in route.parts] == ["east.csv", "west.csv"]
    for part, same in zip(route.parts, alone, strict=True):
        assert part.homeward_net_saving_kw == approx(same.homeward.mean_net_saving_kw)
    rose = route.rose
    # Rows are classes of 1 m/s, and columns of 15°.
    for joint, turn in ((rose.outward_joint_percent, 0), (rose.homeward_joint_percent, 12)):
        by_hand = np.zeros(np.shape(joint))
        by_hand[10, 4 + turn], by_hand[6, (16 + turn) % 24] = 75, 25
        assert np.array(joint) == approx(by_hand)
    assert codes(result, "warning", "critical") == ["prediction_only"]


def test_a_track_cut_at_a_waypoint_gives_what_it_gives_whole(unsailed):
    points, wind = [[54, 3], [56, 7], [58, 7]], {"wind": {"table": "east.csv"}}
    parts = [{"waypoints": points[:2]}, {"waypoints": points[1:]}]
    result = sail(unsailed, wind | {"waypoints": points}, wind | {"parts": parts})
    whole, cut = result.routes
    assert (cut.legs, cut.waypoints_deg) == (whole.legs, whole.waypoints_deg)
    assert cut.fuel_per_voyage_t == approx(whole.fuel_per_voyage_t)
    assert not has(result, "parts_do_not_join")
    parts[1]["waypoints"] = [[57, 7], [58, 7]]
    assert has(sail(unsailed, wind | {"parts": parts}), "parts_do_not_join", part=2)


def test_a_routes_wind_that_no_part_uses_is_said_to_be_unused(unsailed):
    for wind in ("imo", {"table": "west.csv"}):
        result = sail(unsailed, {"wind": wind, "parts": [NORTHWARD]})
        assert has(result, "unused_by_methods", keys=("wind",))


@pytest.mark.parametrize(
    ("route", "code"),
    [
        ({"distance_nmi": 5, "parts": [NORTHWARD]}, "route_and_parts_have_track"),
        ({"parts": [NORTHWARD, {"wind": "imo"}]}, "part_needs_length"),
        ({"parts": [NORTHWARD, NORTHWARD | {"wind": {"table": "no.nc"}}]}, "no_such_file"),
        ({"parts": [{"wind": {"table": "east.csv"}, "distance_nmi": 5}]}, "wind_needs_course"),
        (NORTHWARD | {"homeward_speed_kn": 25}, "route_outside_baseline"),
    ],
)
def test_what_cannot_be_sailed_is_refused(unsailed, route, code):
    assert codes(routed(unsailed, route).errors(seatrial.savings)) == [code]


@pytest.mark.parametrize(
    "route", [NORTHWARD | {"homeward_condition": "balast"}, {"parts": [{"distance_nmi": 5}]}]
)
def test_an_unknown_condition_or_a_part_with_no_wind_is_one_problem(unsailed, route):
    assert "[[routes" in routed(unsailed, route).error(seatrial.savings).place


def test_waypoints_do_not_matter_in_a_wind_off_the_bow_and_that_is_said(unsailed):
    tracks = [{"wind": "imo", "waypoints": [[54, 3], end]} for end in ([58, 3], [54, 9])]
    result = sail(unsailed, *tracks, {"wind": "imo"}, NORTHWARD)
    first, *others = values(result.routes[:3], "exact_net_saving_kw")
    assert others == approx([first, first])
    assert [route.course_matters for route in result.routes] == [False, False, False, True]
    noted = [has(result, "course_does_not_matter", route=route.name) for route in result.routes]
    assert noted == [True, True, False, False]


def test_the_range_of_a_prediction_ends_at_the_saving_of_a_weaker_polar(unsailed):
    def with_force(share):
        unsailed.write([{"cl": 5.5 * share, "cd": 1.3 * share, "cp": 0.2}], "polar.csv")
        unsailed.set("wind_propulsion", polar="polar.csv")
        return sail(unsailed, {"wind": "imo"} | HOME_IN_BALLAST).routes[0]

    weaker = with_force(1 - 1.96 * 0.25).exact_net_saving_kw
    assert with_force(1).range_low_net_saving_kw == approx(weaker, rel=1e-3)
    # Wings that are stowed when they do not pay can lose nothing.
    unsailed.set("uncertainty", polar_percent=100)
    assert with_force(1).range_low_net_saving_kw == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("guess", "shown"), [(3000, (11.6, 5.8)), (4600, (8.3, 4.1)), (7000, (5.6, 2.7))]
)
def test_the_papers_ferry_is_predicted_as_the_validation_page_says(ferry, guess, shown):
    power = guess / next(r["power_kw"] for r in ferry.rows("design.csv") if r["speed_kn"] == 16)
    ferry.columns("design.csv", power_kw=lambda row: power * row["power_kw"])
    ferry.set("trial", runs=None).set("ship", lpp_m=156.45, beam_m=24.6)
    (route,) = seatrial.savings(ferry.set("wind_propulsion", base_above_keel_m=22.5).path).routes
    found = (route.mean_net_saving_percent, route.range_low_net_saving_percent)
    assert found == approx(shown, abs=0.05)


def test_the_figures_show_the_results_numbers(unsailed):
    result = sail(unsailed, NORTHWARD | HOME_IN_BALLAST, {"wind": "imo", "distance_nmi": 500})
    per_voyage, per_mile = result.figure("route_savings").axes
    for axes, key in ((per_voyage, "fuel_per_voyage_t"), (per_mile, "fuel_per_mile_kg")):
        tops = values(result.routes, key)
        assert [bar.get_width() for bar in axes.patches] == approx(tops)
        assert [max(line.get_xdata()) for line in axes.lines] == approx(tops)
    speeds, _ = result.figure("winds_overlaid").axes
    assert [sum(line.get_ydata()) for line in speeds.lines] == approx([100, 100])
    assert sum(name.startswith("joint_wind") for name in result.figure_names) == 2

"""The figures of the savings on a route."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seatrial.report import drawing, labels
from seatrial.report.drawing import DASHED, GREY, INK, NAVY, RUST, SKY, figure, hollow
from seatrial.report.route_headline import conditions_text
from seatrial.wind_propulsion.savings.result import RouteResult, Savings

_WAYS: dict[str, dict[str, Any]] = {
    "outward": {"label": "Outward", "color": NAVY},
    "homeward": {"label": "Homeward", "color": RUST, "ls": DASHED},
}
_OFF_THE_BOW = "True wind angle off the bow [°]"
_COLOURS = (NAVY, RUST, GREY, INK)
_SHADES = LinearSegmentedColormap.from_list("shades", ["#eef2f7", SKY, NAVY])
# A class of wind that blows for less of the time [%] is left white.
_RARE = 0.005


def _top_wind(route: RouteResult) -> float:
    """Where an axis of wind speed may end."""
    shares = zip(route.rose.speed_ms, route.rose.speed_share_percent, strict=True)
    return max(speed for speed, share in shares if share > 0.05) + 1.5


@figure
def spread(route: RouteResult) -> Figure:
    """How the saving varies from voyage to voyage."""
    drawn, axes = drawing.one_plot(2.6, "Net saving [kW]", "Voyages [%]")
    axes.stairs(route.histogram.share_percent, route.histogram.edges_kw, fill=True, fc=SKY)
    axes.axvline(route.mean_net_saving_kw, color=RUST, lw=1.8, label="Mean")
    for value in (route.p05_net_saving_kw, route.p95_net_saving_kw):
        axes.axvline(value, color=INK, lw=0.7, ls=DASHED, label="5 % and 95 % of voyages")
    drawing.legend_below(drawn)
    return drawn


@figure
def wind(route: RouteResult) -> Figure:
    """The wind's speed, and its angle off the bow each way."""
    drawn, rose = drawing.canvas(2.6), route.rose
    speeds = drawn.add_subplot(1, 2, 1, xlabel="True wind [m/s]", ylabel="Time [%]")
    speeds.bar(rose.speed_ms, rose.speed_share_percent, 0.85, color=SKY)
    speeds.set_xlim(0, _top_wind(route))
    angles = drawing.polar_plot(drawn, 1, 2, 2)
    round_the_ship = np.radians([*rose.angle_deg, 360])
    for way, style in _WAYS.items():
        shares = getattr(rose, f"{way}_share_percent")
        angles.plot(round_the_ship, [*shares, shares[0]], **style)
    angles.set_xticks(np.radians([0, 90, 180, 270]), ["Bow", "Stbd", "Stern", "Port"])
    angles.set(
        yticklabels=[],
        ylim=(0, 1.1 * max(rose.outward_share_percent + rose.homeward_share_percent)),
    )
    drawing.legend_below(drawn)
    return drawn


@figure
def joint_wind(route: RouteResult) -> Figure:
    """The joint probability of the wind's speed and angle, each way."""
    drawn, rose = drawing.canvas(2.5), route.rose
    joints = {way: np.array(getattr(rose, f"{way}_joint_percent")) for way in _WAYS}
    levels = MaxNLocator(8).tick_values(0, max(joint.max() for joint in joints.values()))
    panels = drawn.subplots(1, 2, sharey=True)
    for axes, (way, joint) in zip(panels, joints.items(), strict=True):
        # The sector of the bow is drawn at both ends.
        mesh = axes.pcolormesh(
            [*rose.angle_deg, 360],
            rose.speed_ms,
            np.ma.masked_less(np.column_stack([joint, joint[:, 0]]), _RARE),
            cmap=_SHADES,
            norm=BoundaryNorm(levels, _SHADES.N),
        )
        axes.set(title=_WAYS[way]["label"], xlabel=_OFF_THE_BOW, xticks=range(0, 361, 90))
        axes.set(xlim=(0, 360), ylim=(0, _top_wind(route)))
        axes.grid(False)
    panels[0].set_ylabel("True wind [m/s]")
    drawn.colorbar(mesh, ax=panels, label="Time [%]").outline.set_visible(False)
    return drawn


@figure
def winds_overlaid(result: Savings) -> Figure | None:
    """The wind's speed and angle on every route, both ways."""
    routes = list({route.name: route for route in result.routes}.values())
    if len(routes) < 2:
        return None
    drawn = drawing.canvas(2.6 + 0.08 * len(routes))
    speeds = drawn.add_subplot(1, 2, 1, xlabel="True wind [m/s]", ylabel="Time [%]")
    angles = drawn.add_subplot(1, 2, 2, xlabel=_OFF_THE_BOW, ylabel="Time [%]")
    for route, colour, dashes in zip(routes, cycle(_COLOURS), cycle(drawing.DASHES)):
        rose, style = route.rose, {"color": colour, "ls": dashes}
        # Matplotlib leaves a label that starts with an underscore out of the legend.
        label = labels.short(route.name, 40).lstrip("_")
        speeds.plot(rose.speed_ms, rose.speed_share_percent, label=label, **style)
        shares = rose.angle_share_percent
        angles.plot([*rose.angle_deg, 360], [*shares, shares[0]], **style)
    speeds.set(xlim=(0, max(map(_top_wind, routes))), ylim=(0, None))
    angles.set(xlim=(0, 360), ylim=(0, None), xticks=range(0, 361, 90))
    drawing.legend_below(drawn)
    return drawn


@figure
def savings(result: Savings) -> Figure:
    """The fuel that each route saves in a round voyage, and for each mile."""
    routes = result.routes
    drawn = drawing.canvas(0.8 + 0.36 * len(routes))
    panels: dict[str, list[tuple[float | None, float | None]]] = {
        "Fuel saved in a round voyage [t]": [
            (route.fuel_per_voyage_t, route.fuel_per_voyage_u95_t) for route in routes
        ],
        "Fuel saved per mile [kg/nmi]": [
            (route.fuel_per_mile_kg, route.fuel_per_mile_u95_kg) for route in routes
        ],
    }
    known = {title: rows for title, rows in panels.items() if any(v is not None for v, _ in rows)}
    all_axes = drawn.subplots(1, len(known), sharey=True, squeeze=False)[0]
    for axes, (title, rows) in zip(all_axes, known.items(), strict=True):
        for row, (value, u95) in enumerate(rows):
            if value is None:
                axes.text(0, row, " The route has no length.", va="center", color=GREY)
                continue
            axes.barh(row, value, 0.6, color=SKY)
            low, mean = routes[row].range_low_net_saving_kw, routes[row].mean_net_saving_kw
            if low is not None and mean:
                axes.plot([value * low / mean, value], [row, row], **drawing.interval("|"))
            elif u95:
                axes.plot([value - u95, value + u95], [row, row], **drawing.interval("|"))
        axes.set_xlabel(title)
        axes.grid(False, axis="y")
    names = [f"{labels.short(r.name, 30)}\n{labels.short(conditions_text(r), 30)}" for r in routes]
    all_axes[0].set_yticks(range(len(routes)), names)
    all_axes[0].set_ylim(len(routes) - 0.5, -0.5)
    return drawn


@figure
def chart(route: RouteResult) -> Figure | None:
    """The route, and the saving leg by leg."""
    if not route.waypoints_deg:
        return None
    drawn = drawing.canvas(2.9)
    axes = drawn.add_subplot(1, 2, 1, xlabel="Longitude [°E]", ylabel="Latitude [°N]")
    ends = route.waypoints_deg[0], route.waypoints_deg[-1]
    track = np.array(
        [ends[0], *((leg.latitude_deg, leg.longitude_deg) for leg in route.legs), ends[1]],
        dtype=float,
    )
    east = np.unwrap(track[:, 1], period=360)
    marks = np.array(route.waypoints_deg)
    marks_east = np.unwrap(marks[:, 1], period=360)
    few_legs = len(route.legs) < 3 * len(marks)
    axes.plot(*((marks_east, marks[:, 0]) if few_legs else (east, track[:, 0])), color=GREY)
    axes.plot(marks_east, marks[:, 0], **hollow("o", INK), ms=4, label="Waypoints")
    axes.plot(east[0], track[0, 0], **drawing.solid("o", INK), label="Start")
    drawing.as_chart(axes, float(track[:, 0].mean()))
    along = drawn.add_subplot(1, 2, 2, xlabel="From the start [nmi]", ylabel="Net saving [kW]")
    edges = np.cumsum([0, *(leg.length_nmi or 0 for leg in route.legs)])
    for way, style in _WAYS.items():
        savings = [getattr(leg, f"{way}_net_saving_kw") for leg in route.legs]
        along.stairs(savings, edges, baseline=None, lw=1.3, **style)
    along.axhline(0, color=GREY, lw=0.6)
    drawing.legend_below(drawn)
    return drawn

"""The figures of the savings on a route."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from seatrial.report import drawing
from seatrial.report.drawing import DASHED, GREY, INK, NAVY, RUST, SKY, figure, hollow
from seatrial.wind_propulsion.savings.result import RouteResult

_WAYS: dict[str, dict[str, Any]] = {
    "outward": {"label": "Outward", "color": NAVY},
    "homeward": {"label": "Homeward", "color": RUST, "ls": DASHED},
}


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
    often = [
        v for v, share in zip(rose.speed_ms, rose.speed_share_percent, strict=True) if share > 0.05
    ]
    speeds.set_xlim(0, often[-1] + 1.5)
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

"""The figures of a programme."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from seatrial.planning.result import Plan
from seatrial.report import drawing
from seatrial.report.drawing import DASHED, GREY, INK, NAVY, RUST, SKY, figure
from seatrial.report.formatting import bearing
from seatrial.report.point_labels import label_points


@figure
def chart(plan: Plan) -> Figure:
    """The track with its runs, and the wind."""
    drawn, axes = drawing.one_plot(4.6, "East of the first run's start [nmi]", "North [nmi]")
    east, north = np.array(plan.track.east_nmi), np.array(plan.track.north_nmi)
    axes.plot(east, north, color=GREY, lw=0.6, label="Turns and approaches")
    labels = []
    for run, (first, last) in zip(plan.runs, plan.track.run_points, strict=True):
        on = run.propulsor == "on"
        label = "Run, propulsor on" if on else "Run"
        axes.plot(
            east[[first, last]],
            north[[first, last]],
            color=RUST if on else NAVY,
            lw=3.2 if on else 1.5,
            label=label,
        )
        axes.plot(east[last], north[last], ls="", marker=(3, 0, -run.heading_deg), ms=7, color=INK)
        labels.append((east[first], north[first], run.run))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    if plan.outlook.wind_from_deg is not None:
        _wind_arrow(axes, plan.outlook.wind_from_deg, plan.outlook.wind_ms)
    drawing.legend_below(drawn)
    label_points(axes, labels, size=8, near=10)
    return drawn


def _wind_arrow(axes: Axes, from_deg: float, speed_ms: float | None) -> None:
    """In the lower left corner, placed in points."""
    centre, angle = np.array([38.0, 52.0]), np.radians(from_deg)
    upwind = 20 * np.array([np.sin(angle), np.cos(angle)])
    arrow = {"arrowstyle": "-|>", "color": INK}
    axes.annotate(
        "", tuple(centre - upwind), tuple(centre + upwind), "axes points", arrowprops=arrow
    )
    strength = "" if speed_ms is None else f" {speed_ms:.0f} m/s"
    words = f"Wind{strength}\nfrom {bearing(from_deg)}°"
    axes.annotate(words, (centre[0], 5), xycoords="axes points", ha="center", size=8.5)


@figure
def forecast(plan: Plan) -> Figure | None:
    """Wind and sea hour by hour, with the starts that keep the limits."""
    hours = plan.outlook.hours
    if len(hours) < 2:
        return None
    drawn, time = drawing.canvas(3.0), date2num([hour.time for hour in hours])
    panels = (
        ("wind_ms", "Wind [m/s]", plan.checks[0]),
        ("wave_height_m", "Waves [m]", plan.checks[1]),
    )
    for axes, (key, label, check) in zip(drawn.subplots(2, 1, sharex=True), panels, strict=True):
        axes.plot(time, np.array([getattr(hour, key) for hour in hours], dtype=float), color=NAVY)
        for limit in np.atleast_1d(check.limit or []):
            axes.axhline(limit, color=RUST, ls=DASHED, lw=0.9, label="Limit")
        axes.fill_between(
            time,
            0,
            1,
            [bool(hour.go) for hour in hours],
            step="mid",
            fc=SKY,
            alpha=0.5,
            lw=0,
            transform=axes.get_xaxis_transform(),
            label="Starts that keep the limits",
        )
        axes.axvline(date2num(plan.runs[0].start), color=INK, ls=":", label="Planned start")
        axes.set(ylabel=label, ylim=(0, None))
    drawing.time_axis(drawn.axes[-1], float(np.ptp(time)), hours[0].time)
    drawing.legend_below(drawn)
    return drawn

"""The figures of a programme."""

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from seatrial.planning.result import Plan
from seatrial.report import drawing
from seatrial.report.drawing import GREY, INK, NAVY, RUST, figure


@figure
def chart(plan: Plan) -> Figure:
    """The track with its runs, and the wind."""
    drawn, axes = drawing.one_plot(4.6, "East of the first run's start [nmi]", "North [nmi]")
    east, north = np.array(plan.track.east_nmi), np.array(plan.track.north_nmi)
    axes.plot(east, north, color=GREY, lw=0.6, label="Turns and approaches")
    labels, size = [], max(np.ptp(east), np.ptp(north))
    for run, (first, last) in zip(plan.runs, plan.track.run_points, strict=True):
        on = run.propulsor == "on"
        label = "Run, propulsor on" if on else "Run"
        axes.plot(
            *(np.linspace(each[first], each[last], 12) for each in (east, north)),
            color=RUST if on else NAVY,
            lw=3.2 if on else 1.5,
            label=label,
        )
        axes.plot(east[last], north[last], ls="", marker=(3, 0, -run.heading_deg), ms=7, color=INK)
        labels.append((east[first], north[first], run.run))
    # Runs that start within sight of one another share a label.
    merged: list[tuple[float, float, str]] = []
    for x, y, text in labels:
        near = next(((a, b) for a, b, _ in merged if np.hypot(a - x, b - y) < 0.035 * size), (x, y))
        merged.append((near[0], near[1], text))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    outlook = plan.outlook
    if outlook.wind_from_deg is not None:
        towards = -20 * np.array(
            [np.sin(np.radians(outlook.wind_from_deg)), np.cos(np.radians(outlook.wind_from_deg))]
        )
        centre = np.array([38.0, 52.0])
        axes.annotate(
            "",
            tuple(centre + towards),
            tuple(centre - towards),
            "axes points",
            "axes points",
            {"arrowstyle": "-|>", "color": INK},
        )
        strength = "" if outlook.wind_ms is None else f"{outlook.wind_ms:.0f} m/s "
        axes.annotate(
            f"Wind {strength}\nfrom {outlook.wind_from_deg % 360:03.0f}°",
            (38, 5),
            xycoords="axes points",
            ha="center",
            size=8.5,
        )
    drawing.legend_below(drawn)
    drawing.label_points(axes, merged, 8)
    return drawn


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
            axes.axhline(limit, color=RUST, ls=drawing.DASHES[1], lw=0.9, label="Limit")
        axes.fill_between(
            time,
            0,
            1,
            [bool(hour.go) for hour in hours],
            step="mid",
            fc="#a9c0d8",
            alpha=0.5,
            lw=0,
            transform=axes.get_xaxis_transform(),
            label="Starts that keep the limits",
        )
        axes.axvline(date2num(plan.runs[0].start), color=INK, lw=0.9, label="Planned start")
        axes.set(ylabel=label, ylim=(0, None))
    drawing.time_axis(drawn.axes[-1], float(np.ptp(time)))
    drawing.legend_below(drawn)
    return drawn

"""The day in the logs, and the track, with the runs marked."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from seatrial.model.logs import History
from seatrial.report import drawing
from seatrial.report.drawing import GREY, NAVY, RUST, SAND, figure
from seatrial.report.labels import run_tags
from seatrial.report.point_labels import label_points

_PANELS = (
    ("sog_kn", "Speed [kn]"),
    ("heading_deg", "Heading [°]"),
    ("power_kw", "Power [kW]"),
    ("rpm", "Shaft [rpm]"),
    ("apparent_wind_ms", "Wind [m/s]"),
)


def _hours(history: History, run: Any) -> tuple[float, float]:
    start = (run.start - history.start) / timedelta(hours=1)
    return start, start + (run.duration_s or 0) / 3600


@figure
def day(history: History, runs: Sequence[Any], left_out: Sequence[Any] = ()) -> Figure:
    """`runs` and `left_out` have a label, a start and a duration."""
    panels = [(key, label) for key, label in _PANELS if getattr(history, key)] or [("time_h", "")]
    drawn = drawing.canvas(0.9 + 0.95 * len(panels))
    stack = drawn.subplots(len(panels), 1, sharex=True, squeeze=False)[:, 0]
    origin = date2num(history.start)
    time = origin + np.array(history.time_h) / 24
    for axes, (key, label) in zip(stack, panels, strict=True):
        values = np.array(getattr(history, key), dtype=float)
        if key == "heading_deg":
            values[1:][np.abs(np.diff(values)) > 180] = np.nan
            axes.set(ylim=(-15, 375), yticks=range(0, 361, 180))
        elif not np.isnan(values).all():
            low, high = np.nanpercentile(values, [0.5, 99.5])
            axes.set_ylim(low - 0.12 * (high - low) - 0.01, high + 0.12 * (high - low) + 0.01)
        axes.plot(time, values, color=NAVY, lw=0.7)
        axes.set_ylabel(label)
        for group, style in (
            (runs, {"fc": SAND, "label": "Run"}),
            (left_out, {"fc": "none", "ec": GREY, "hatch": "//////", "label": "Left out"}),
        ):
            for run in (run for run in group if run.start):
                axes.axvspan(*(origin + hour / 24 for hour in _hours(history, run)), lw=0, **style)
    tags = run_tags(runs, left_out)
    rotation, gap = (90, " ") if drawing.is_crowded(list(tags.values())) else (0, "\n")
    for run in (run for run in (*runs, *left_out) if run.start):
        label = tags[run.run] + (f"{gap}on" if getattr(run, "propulsor", None) == "on" else "")
        middle = origin + sum(_hours(history, run)) / 48
        stack[0].annotate(
            label,
            (middle, 1),
            xycoords=("data", "axes fraction"),
            ha="center",
            va="bottom",
            size=7.5,
            rotation=rotation,
        )
    drawing.time_axis(stack[-1], float(np.ptp(time)), history.start)
    drawn.align_ylabels()
    drawing.legend_below(drawn)
    return drawn


@figure
def track(history: History, runs: Sequence[Any]) -> Figure | None:
    """The track over the ground."""
    north, east = (
        np.array(each, dtype=float) for each in (history.latitude_deg, history.longitude_deg)
    )
    if len(north) != len(east) or np.isnan(north + east).all():
        return None
    placed = ~np.isnan(north + east)
    north, east = north[placed], np.unwrap(east[placed], period=360)
    hours = np.array(history.time_h)[placed]
    drawn, axes = drawing.one_plot(3.6, "Longitude [°E]", "Latitude [°N]")
    axes.plot(east, north, color=GREY, lw=0.6, label="Track")
    labels, tags = [], run_tags(runs)
    for run in (run for run in runs if run.start):
        start, end = _hours(history, run)
        inside = (hours >= start) & (hours <= end)
        if inside.any():
            axes.plot(
                east[inside],
                north[inside],
                color=RUST,
                lw=1.8,
                label="Runs, labelled at their start",
            )
            labels.append((east[inside][0], north[inside][0], tags[run.run]))
    drawing.as_chart(axes, float(north.mean()))
    drawing.legend_below(drawn)
    label_points(axes, labels)
    return drawn

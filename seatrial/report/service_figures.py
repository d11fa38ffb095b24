"""The ship's performance in service over time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, DateFormatter, date2num
from matplotlib.figure import Figure

from seatrial.report.drawing import (
    GREY,
    NAVY,
    RUST,
    canvas,
    figure,
    hollow,
    legend_below,
    one_plot,
    solid,
    time_axis,
)
from seatrial.report.saving_figures import angle_axis, off_the_bow
from seatrial.service.result import ServiceResult

_INDEXES = {
    "speed_loss_percent": "Speed loss [%]",
    "roughness_um": "Roughness [µm]",
    "propeller_index_percent": "Propeller index [%]",
}
# Beyond so many days the ticks fall on the first of a month, and whole dates would touch.
_MONTHS_ONLY = 180


def _days(axes: Axes, result: ServiceResult, name: str, named: bool) -> None:
    values = np.array([getattr(day, name) for day in result.days], dtype=float)
    label = "Daily mean" if named else None
    days = date2num([day.date for day in result.days])
    axes.plot(days, values, ".", color=GREY, markersize=3, label=label)
    for events, label, dash in (
        (result.events, "Recorded event", "--"),
        (result.suggested_events, "Suggested event", ":"),
    ):
        for index, event in enumerate(events):
            shown = label if named and not index else None
            axes.axvline(date2num(event.date), color=RUST, linestyle=dash, label=shown)
    axes.set_xlim(date2num(result.start) - 5, date2num(result.end) + 5)
    span = (result.end - result.start).days
    time_axis(axes, max(span, 10))
    if span > _MONTHS_ONLY:
        axes.xaxis.set_major_formatter(DateFormatter("%Y-%m"))
    else:
        # Evenly spaced, or the 31st of a month would lie on the first of the next.
        axes.xaxis.set_major_locator(
            AutoDateLocator(minticks=3, maxticks=7, interval_multiples=False)
        )


@figure
def trend(result: ServiceResult) -> Figure | None:
    if not result.days:
        return None
    drawn, axes = one_plot(2.9, "", "Excess power [%]")
    _days(axes, result, "excess_power_percent", named=True)
    for index, period in enumerate(result.periods):
        ends = period.start_excess_power_percent, period.end_excess_power_percent
        days = date2num([period.start, period.end])
        axes.plot(days, ends, color=NAVY, linewidth=2, label=None if index else "Trend")
    legend_below(drawn)
    return drawn


@figure
def indexes(result: ServiceResult) -> Figure | None:
    names = [name for name in _INDEXES if any(getattr(day, name) for day in result.days)]
    if not names:
        return None
    drawn = canvas(0.4 + 1.5 * len(names))
    for name, axes in zip(
        names, drawn.subplots(len(names), sharex=True, squeeze=False)[:, 0], strict=True
    ):
        _days(axes, result, name, named=False)
        axes.set_ylabel(_INDEXES[name])
    return drawn


@figure
def savings(result: ServiceResult) -> Figure:
    drawn, axes = one_plot(2.8, "True wind angle off the bow [°]", "Gross saving [kW]")
    count = len(result.comparisons) - result.switches
    for these, label, style in (
        (result.comparisons[count:], "In service", hollow()),
        (result.comparisons[:count], "On trial", solid()),
    ):
        angles = [off_the_bow(each.true_wind_angle_deg)[0] for each in these]
        saved = [(each.method_2 or each.method_1).gross_saving_kw for each in these]
        if these:
            axes.plot(angles, np.array(saved, dtype=float), label=label, **style)
    angle_axis(axes)
    legend_below(drawn)
    return drawn

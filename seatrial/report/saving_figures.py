"""The figures of a wind propulsion trial."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seatrial.assist.result import WindPropulsionResult
from seatrial.report import drawing
from seatrial.report.drawing import GREY, NAVY, RUST, figure, hollow, short, solid

PANELS_IN_A_FIGURE = 12


def off_the_bow(angle: float) -> tuple[float, bool]:
    """An angle from 0 to 180°, and whether it is to port."""
    return (360 - angle, True) if angle > 180 else (angle, False)


def angle_axis(axes: Axes) -> None:
    axes.set(xlim=(0, 180), xticks=range(0, 181, 30))
    axes.axhline(0, color=GREY, lw=0.6)


@figure
def saving_by_angle(result: WindPropulsionResult, height: float = 2.9) -> Figure:
    """Method 1's saving against the true wind angle."""
    drawn, axes = drawing.one_plot(height, "True wind angle off the bow [°]", "Saving [kW]")
    labels = []
    for comparison in result.comparisons:
        angle, to_port = off_the_bow(comparison.true_wind_angle_deg)
        mark, side = ("s", "port") if to_port else ("o", "starboard")
        gross, net = comparison.method_1.gross_saving_kw, comparison.method_1.net_saving_kw
        if gross is not None:
            axes.plot(angle, gross, **hollow(mark), label=f"Gross, wind to {side}")
            labels.append((angle, gross if net is None else net, comparison.on_run))
        if net is not None:
            axes.plot(angle, net, **solid(mark), label=f"Net, wind to {side}")
    angle_axis(axes)
    axes.margins(y=0.1)
    drawing.legend_below(drawn)
    drawing.label_points(axes, labels)
    return drawn


@figure
def shifted_baselines(result: WindPropulsionResult, first: int) -> Figure:
    """Method 1's construction, for the comparisons from `first` on."""
    comparisons = result.comparisons[first : first + PANELS_IN_A_FIGURE]
    columns = min(3, len(comparisons))
    rows = math.ceil(len(comparisons) / columns)
    drawn, reference = drawing.canvas(0.45 + 1.85 * rows), result.reference_speed_kn
    baseline = result.baselines[result.condition or ""]
    for index, comparison in enumerate(comparisons):
        axes, steps = drawn.add_subplot(rows, columns, index + 1), comparison.method_1
        speeds = (steps.off_speed_kn, steps.on_speed_kn, reference)
        low, high = 0.98 * min(speeds), 1.02 * max(speeds)
        for shift, dashes, label in (
            (steps.off_shift_kw, drawing.DASHES[1], "Through the off point"),
            (steps.on_shift_kw, "-", "Through the on point"),
        ):
            drawing.draw_curve(
                axes, baseline.speed_kn, baseline.power_kw, low, high, shift,
                color=NAVY, ls=dashes, lw=1, label=label,
            )  # fmt: skip
        ends = np.array([steps.on_reference_power_kw, steps.off_reference_power_kw])
        axes.plot([reference] * 2, ends, color=RUST, lw=2.2, solid_capstyle="butt", label="Saving")
        axes.plot(steps.off_speed_kn, steps.off_power_kw, **hollow("o", NAVY), label="Off")
        axes.plot(steps.on_speed_kn, steps.on_power_kw, **solid(), label="On")
        axes.locator_params(nbins=4)
        axes.set_title(
            f"Run {short(comparison.on_run, 8)}, {comparison.true_wind_angle_deg:.0f}°: "
            f"{steps.trial_gross_saving_kw:.0f} kW"
        )
        axes.set_xlabel("Speed [kn]" if index + columns >= len(comparisons) else "")
        axes.set_ylabel("" if index % columns else "Shaft power [kW]")
    drawing.legend_below(drawn)
    return drawn

"""The figures of a wind propulsion trial."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seatrial.report import drawing
from seatrial.report.drawing import DASHED, GREY, NAVY, RUST, figure, hollow, solid
from seatrial.report.labels import run_tags
from seatrial.report.point_labels import label_points
from seatrial.wind_propulsion.result import SavingBand, SavingCurve, WindPropulsionResult

PANELS_IN_A_FIGURE = 12
# The mark and the name of each side, by whether it is port.
_SIDES = {True: ("s", "port"), False: ("o", "starboard")}


def off_the_bow(angle: float) -> tuple[float, bool]:
    """An angle from 0 to 180°, and whether it is to port."""
    return (360 - angle, True) if angle > 180 else (angle, False)


def angle_axis(axes: Axes) -> None:
    axes.set(xlim=(0, 180), xticks=range(0, 181, 30))
    axes.axhline(0, color=GREY, lw=0.6)


def _part_tested(axes: Axes, x: Any, y: Any, tested: Any, label: str, **style: Any) -> None:
    """A curve that is bold at the tested angles and thin elsewhere."""
    y = np.array(y, dtype=float)
    if any(tested):
        axes.plot(x, y, **style, lw=0.6, alpha=0.75)
        axes.plot(x, np.where(tested, y, np.nan), **style, lw=1.9, label=label)
    else:
        axes.plot(x, y, **style, lw=1.1, label=label)


def _fitted_curve(axes: Axes, curve: SavingCurve) -> None:
    angles, name = curve.true_wind_angle_deg, "Fitted polar"
    if isinstance(curve, SavingBand):
        net, u95 = np.array([curve.net_saving_kw, curve.net_saving_u95_kw], dtype=float)
        axes.fill_between(angles, net - u95, net + u95, color="#d5deea", lw=0, label="95 % band")
        name = "Whole trial"
    label = f"{name}, bold where tested"
    _part_tested(axes, angles, curve.net_saving_kw, curve.tested, label, color=NAVY)


@figure
def saving_by_angle(result: WindPropulsionResult) -> Figure:
    """Each comparison's saving by both methods, and the fitted polar's, against the wind angle."""
    has_net = any(each.method_1.net_saving_kw is not None for each in result.comparisons)
    what = "net" if result.model or has_net else "gross"
    nominal = (result.reference_speed_kn, result.nominal_wind_ms)
    drawn, axes = drawing.one_plot(
        2.8, "True wind angle off the bow [°]", f"{what.capitalize()} saving [kW]"
    )
    for curve in result.chosen_curves:
        if (curve.speed_kn, curve.true_wind_ms) == nominal:
            _fitted_curve(axes, curve)
    labels, tags = {}, run_tags(result.runs)
    main = 2 if result.model else 1
    for method in (1, 2):
        for comparison in result.comparisons:
            found = getattr(comparison, f"method_{method}")
            if (saving := getattr(found, f"{what}_saving_kw", None)) is None:
                continue
            angle, to_port = off_the_bow(comparison.true_wind_angle_deg)
            mark, side = _SIDES[to_port]
            # Method 1's mark is the larger, so that it shows round Method 2's.
            style = solid(mark) if method == 2 else hollow(mark) | {"ms": 7.5}
            axes.plot(angle, saving, **style, label=f"Method {method}, {side}")
            if (
                method == main
                and not result.by_whole_trial
                and (u95 := getattr(found, f"{what}_saving_u95_kw"))
            ):
                axes.plot([angle] * 2, [saving - u95, saving + u95], **drawing.interval("_"))
            labels[comparison.on_run] = (angle, saving, tags[comparison.on_run])
    angle_axis(axes)
    axes.margins(y=0.1)
    drawing.legend_below(drawn)
    label_points(axes, labels.values())
    return drawn


@figure
def thrust_coefficient(result: WindPropulsionResult) -> Figure | None:
    """Ct of each comparison against the polar, as it is and as fitted."""
    curve = result.thrust_curve
    if curve is None:
        return None
    drawn, axes = drawing.one_plot(
        3.0, "Apparent wind angle at the propulsor [°]", "Thrust coefficient"
    )
    angles = curve.apparent_wind_angle_deg
    axes.plot(angles, np.array(curve.polar, dtype=float), color=GREY, ls=DASHED, label="Polar")
    _part_tested(axes, angles, curve.fitted, curve.tested, "Fitted, bold where tested", color=NAVY)
    labels, tags = [], run_tags(result.runs)
    for comparison in result.comparisons:
        second = comparison.method_2
        if second and second.thrust_coefficient is not None:
            angle, to_port = off_the_bow(second.apparent_wind_angle_deg or 0)
            mark, side = _SIDES[to_port]
            axes.plot(
                angle, second.thrust_coefficient, **solid(mark, RUST), label=f"Measured, {side}"
            )
            labels.append((angle, second.thrust_coefficient, tags[comparison.on_run]))
    angle_axis(axes)
    drawing.legend_below(drawn)
    label_points(axes, labels)
    return drawn


@figure
def saving_polar(curves: Sequence[SavingCurve]) -> Figure:
    """The net saving all round the ship, at one speed and several winds."""
    drawn = drawing.canvas(3.9)
    axes = drawing.polar_plot(drawn)
    for index, curve in enumerate(curves):
        half = np.radians(curve.true_wind_angle_deg)
        _part_tested(
            axes,
            np.concatenate([half, 2 * np.pi - half[::-1]]),
            [max(value or 0, 0) for value in curve.net_saving_kw + curve.net_saving_kw[::-1]],
            curve.tested + curve.tested[::-1],
            f"{curve.true_wind_ms:g} m/s",
            color=NAVY,
            ls=drawing.DASHES[(len(curves) - 1 - index) % len(drawing.DASHES)],
        )
    axes.set_xticks(
        np.radians(range(0, 360, 30)), [f"{min(a, 360 - a)}°" for a in range(0, 360, 30)]
    )
    # A ring close to the rim would put its label on the rim and on the 0°.
    rim = max(axes.get_ylim()[1], 1.0)
    axes.set_yticks([ring for ring in MaxNLocator(5).tick_values(0, rim) if 0 < ring < 0.9 * rim])
    # Near the middle, the curves would run through a label.
    axes.yaxis.set_major_formatter(lambda ring, _: f"{ring:g} kW" if ring > 0.3 * rim else "")
    axes.set(rlabel_position=2, ylim=(0, rim))
    axes.tick_params(axis="y", labelsize=7.5)
    drawing.legend_below(drawn)
    return drawn


@figure
def shifted_baselines(result: WindPropulsionResult, first: int) -> Figure:
    """Method 1's construction, for the comparisons from `first` on."""
    comparisons = result.comparisons[first : first + PANELS_IN_A_FIGURE]
    columns = min(3, len(comparisons))
    rows = math.ceil(len(comparisons) / columns)
    drawn, reference = drawing.canvas(0.45 + 1.85 * rows), result.reference_speed_kn
    baseline, tags = result.baselines[result.condition or ""], run_tags(result.runs)
    for index, comparison in enumerate(comparisons):
        axes, steps = drawn.add_subplot(rows, columns, index + 1), comparison.method_1
        speeds = (steps.off_speed_kn, steps.on_speed_kn, reference)
        low, high = 0.98 * min(speeds), 1.02 * max(speeds)
        for shift, dashes, label in (
            (steps.off_shift_kw, DASHED, "Through the off point"),
            (steps.on_shift_kw, "-", "Through the on point"),
        ):
            drawing.draw_curve(
                axes, baseline, low, high, shift, color=NAVY, ls=dashes, lw=1, label=label
            )
        ends = np.array([steps.on_reference_power_kw, steps.off_reference_power_kw])
        axes.plot([reference] * 2, ends, color=RUST, lw=2.2, solid_capstyle="butt", label="Saving")
        axes.plot(steps.off_speed_kn, steps.off_power_kw, **hollow("o", NAVY), label="Off")
        axes.plot(steps.on_speed_kn, steps.on_power_kw, **solid(), label="On")
        axes.locator_params(nbins=4)
        axes.set_title(
            f"Run {tags[comparison.on_run]}, {comparison.true_wind_angle_deg:.0f}°: "
            f"{steps.trial_gross_saving_kw:.0f} kW"
        )
        axes.set_xlabel("Speed [kn]" if index + columns >= len(comparisons) else "")
        axes.set_ylabel("" if index % columns else "Shaft power [kW]")
    drawing.legend_below(drawn)
    return drawn

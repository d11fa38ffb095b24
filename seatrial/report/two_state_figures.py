"""The figure of a saving between two states of one ship."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from seatrial.corrections.result import Curve
from seatrial.model.provenance import SIDES
from seatrial.report import drawing
from seatrial.report.drawing import DASHED, NAVY, RUST, figure, hollow, solid
from seatrial.report.speed_figures import POWER, SPEED
from seatrial.speed.result import SpeedResult
from seatrial.speed.saving import SavingTrend

if TYPE_CHECKING:
    from seatrial.speed.retrofit import Retrofit


def _two_states(
    curve: Curve | None,
    saving_percent: float,
    trend: SavingTrend | None,
    points: Sequence[Sequence[tuple[float, float]]],
    names: Sequence[str],
) -> Figure:
    drawn, axes = drawing.one_plot(3.2, SPEED, POWER)
    speeds = [speed for state in points for speed, _ in state]
    low, high = 0.98 * min(speeds), 1.02 * max(speeds)
    ratios = 1.0, trend.share_left if trend else 1 - saving_percent / 100
    styles = (NAVY, "-", hollow("o", NAVY)), (RUST, DASHED, solid("D", RUST))
    for own, name, ratio, (colour, dashes, mark) in zip(points, names, ratios, styles, strict=True):
        if curve:
            drawing.draw_curve(
                axes, curve, low, high, ratio=ratio, color=colour, ls=dashes, label=name
            )
        axes.plot(*np.array(own).T, **mark, label=f"{name}, corrected power settings")
    drawing.legend_below(drawn)
    return drawn


@figure
def off_and_on(result: SpeedResult) -> Figure | None:
    if result.device is None:
        return None
    points = [
        [(each.stw_kn, each.power_kw) for each in result.settings if each.device == state]
        for state in ("off", "on")
    ]
    return _two_states(
        result.curves.get(result.condition or "trial"),
        result.device.gross_saving_percent,
        result.device.trend,
        points,
        ("Off", "On"),
    )


@figure
def before_and_after(result: "Retrofit") -> Figure:
    points = [
        [(each.stw_kn, each.power_kw) for each in result.points if each.trial == side]
        for side in SIDES
    ]
    return _two_states(
        result.fitted_curve, result.power_saving_percent, result.trend, points, ("Before", "After")
    )

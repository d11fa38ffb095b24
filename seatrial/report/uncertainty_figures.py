"""The figure of an uncertainty budget."""

from typing import Any

from matplotlib.figure import Figure

from seatrial.model.budget import Budget
from seatrial.report import drawing
from seatrial.report.drawing import HATCHED, INK, NAVY, SKY, figure
from seatrial.report.labels import short
from seatrial.report.particulars import source_name

_KINDS: dict[str, dict[str, Any]] = {
    "bias": {"label": "Bias", "fc": NAVY},
    "random": {"label": "Random", "fc": SKY},
    "estimate": {"label": "Estimate", **HATCHED},
}
_OTHER: dict[str, Any] = {"label": "Other", "fc": "white"}
_MOST_BARS = 8


@figure
def ranking(budget: Budget) -> Figure:
    """The largest sources of one result's uncertainty."""
    lines = budget.lines[:_MOST_BARS]
    drawn, axes = drawing.one_plot(
        0.85 + 0.2 * len(lines), f"Standard uncertainty [{budget.unit}]", ""
    )
    for place, line in enumerate(lines):
        style = _KINDS.get(line.kind, _OTHER)
        axes.barh(place, line.standard_uncertainty, 0.7, ec=INK, lw=0.4, **style)
    axes.set_yticks(range(len(lines)), [short(source_name(line), 56) for line in lines])
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    drawing.legend_below(drawn)
    return drawn

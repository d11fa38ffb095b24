"""The figure of an uncertainty budget."""

from matplotlib.figure import Figure

from seatrial.model.budget import Budget
from seatrial.report import drawing
from seatrial.report.drawing import INK, NAVY, figure

_FILLS = {"bias": NAVY, "random": "#a9c0d8", "estimate": "#c9773f"}
_MOST_BARS = 8


@figure
def ranking(budget: Budget) -> Figure:
    """The largest sources of one result's uncertainty."""
    lines = budget.lines[:_MOST_BARS]
    drawn, axes = drawing.one_plot(
        0.85 + 0.2 * len(lines), f"Standard uncertainty [{budget.unit}]", ""
    )
    for place, line in enumerate(lines):
        label = line.kind.capitalize() if line.kind in _FILLS else "Other"
        axes.barh(
            place,
            line.standard_uncertainty,
            0.7,
            fc=_FILLS.get(line.kind, "white"),
            hatch="////" if line.kind == "estimate" else None,
            ec=INK,
            lw=0.4,
            label=label,
        )
    axes.set_yticks(range(len(lines)), [drawing.short(line.source, 48) for line in lines])
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    drawing.legend_below(drawn)
    return drawn

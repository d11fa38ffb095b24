"""The margins of a figure with one plot, in half the time of Matplotlib's constrained layout."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

# In points: left and bottom, right and top.
_USUAL_MARGINS = np.array([(42.0, 34.0), (-3.0, -3.0)])
_CLEARANCE = np.array([(3.0, 3.0), (-3.0, -3.0)])


class OnePlotLayout(ConstrainedLayoutEngine):
    """Measures once, and again only if the new size brings other ticks."""

    def execute(self, fig: Figure) -> None:
        # A notebook may have added to the figure.
        if len(fig.axes) != 1 or fig.texts:
            super().execute(fig)
            return
        (axes,), point = fig.axes, fig.dpi / 72
        room = fig.bbox.get_points().copy()
        room[0, 1] = max((legend.get_window_extent().y1 for legend in fig.legends), default=0)
        ticks = _placed(axes, room + point * _USUAL_MARGINS)
        for _ in range(2):
            whole = axes.get_tightbbox(for_layout_only=True) or axes.bbox
            margins = axes.bbox.get_points() - whole.get_points()
            before, ticks = ticks, _placed(axes, room + margins + point * _CLEARANCE)
            if ticks == before:
                break


def _placed(axes: Axes, corners: np.ndarray) -> list[list[float]]:
    """Gives the ticks that the plot then has."""
    axes.set_position(Bbox(corners / axes.figure.bbox.size))
    axes.set_in_layout(True)
    axes.apply_aspect()
    return [list(axes.get_xticks()), list(axes.get_yticks())]

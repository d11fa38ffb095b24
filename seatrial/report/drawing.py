"""What all figures share. Marks and dashes tell the series apart; colour only helps."""

import io
import math
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache, wraps
from typing import Any, ParamSpec

import matplotlib as mpl
import numpy as np
from markupsafe import Markup
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure

from seatrial.corrections.result import Curve
from seatrial.model.tables import PowerLawCurve
from seatrial.physics.base import Array, Real
from seatrial.report import fonts, formatting, labels
from seatrial.report.plot_layout import OnePlotLayout
from seatrial.report.svg import Canvas, inline_svg

P = ParamSpec("P")

INK, NAVY, RUST, GREY, PALE = "#1b1f24", "#17406b", "#b3541e", "#6f7781", "#dde1e6"
SKY, SAND = "#a9c0d8", "#f0cfb4"
WIDTH = 6.85  # inches: the text's width on A4
MOST_RUN_LABELS = 48
HATCHED: dict[str, Any] = {"fc": SAND, "hatch": "//////"}
DASHED = (0, (6, 2))
DASHES: list[Any] = ["-", DASHED, (0, (5, 2, 1, 2)), (0, (1, 1.5)), (0, (8, 2, 1, 2, 1, 2))]

_STYLE: dict[Any, Any] = {
    "font.family": [fonts.FAMILY, "DejaVu Sans"],
    "font.size": 9,
    "svg.fonttype": "none",
    # Users' text stays text: a dollar sign starts no formula.
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": PALE,
    "grid.linewidth": 0.5,
    # The grid stands for the tick marks.
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 2.4,
    "legend.columnspacing": 1.5,
    "legend.handletextpad": 0.5,
}
_DRAWING = threading.RLock()
_own = threading.local()


class _OwnStyle(mpl.RcParams):
    """Matplotlib's settings, in which only the thread that draws for us finds our style."""

    def __getitem__(self, key: Any) -> Any:
        style = getattr(_own, "style", {})
        return style[key] if key in style else super().__getitem__(key)


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """With this, Jupyter shows a figure that pyplot has not made."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()


@cache
def _style() -> dict[Any, Any]:
    font_manager.fontManager.addfont(fonts.font_file(400))
    usual = {key: value for key, value in dict.items(mpl.rcParamsDefault) if key != "backend"}
    # With a fixed salt, an id follows from what it names, and is the same from run to run.
    return usual | dict(mpl.RcParams({**_STYLE, "svg.hashsalt": "seatrial"}))


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our style. `rc_context` would force it on every thread, and undo their changes."""
    with _DRAWING, warnings.catch_warnings():
        # The page sets the text with its own fonts; these only measure it.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        _own.style, mpl.rcParams.__class__ = _style(), _OwnStyle
        try:
            yield
        finally:
            _own.style, mpl.rcParams.__class__ = {}, mpl.RcParams


def as_png(drawn: Figure) -> bytes:
    picture = io.BytesIO()
    with styled():
        drawn.savefig(picture, format="png", dpi=220)
    return picture.getvalue()


def figure(draw: Callable[P, Figure | None]) -> Callable[P, Markup | None]:
    """Turn a function that draws a figure into one that gives it as inline SVG."""

    @wraps(draw)
    def as_svg(*args: P.args, **kwargs: P.kwargs) -> Markup | None:
        with styled():
            drawn = draw(*args, **kwargs)
            return None if drawn is None else inline_svg(drawn)

    return as_svg


def canvas(height: float) -> Figure:
    """An empty figure in which a dot is a point, as in its SVG, so that text is measured once."""
    drawn = _Figure(figsize=(WIDTH, height), dpi=72, layout="constrained")
    Canvas(drawn)
    return drawn


def one_plot(height: float, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    drawn = canvas(height)
    drawn.set_layout_engine(OnePlotLayout())
    return drawn, drawn.add_subplot(xlabel=x_label, ylabel=y_label)


def interval(end: str, colour: str = NAVY) -> dict[str, Any]:
    """A line between two points, with a bar at each end."""
    return {"marker": end, "ms": 4, "mew": 0.8, "lw": 0.8, "color": colour}


def hollow(mark: str = "o", colour: str = GREY) -> dict[str, Any]:
    return {"ls": "", "marker": mark, "mfc": "white", "mec": colour, "mew": 0.9}


def solid(mark: str = "o", colour: str = NAVY) -> dict[str, Any]:
    return {"ls": "", "marker": mark, "color": colour, "mec": "white", "mew": 0.4, "ms": 6}


def bars(
    axes: Axes, at: Iterable[float], heights: Sequence[float], width: float, **style: Any
) -> None:
    """As one collection: `Axes.bar` takes a millisecond for each."""
    corners = [
        [(x - width / 2, 0), (x + width / 2, 0), (x + width / 2, y), (x - width / 2, y)]
        for x, y in zip(at, heights, strict=True)
    ]
    drawn = PolyCollection(corners, joinstyle="miter", **style)
    drawn.sticky_edges.y.append(0)
    axes.add_collection(drawn)
    axes.autoscale_view()


def legend_below(drawn: Figure) -> None:
    """One legend under the figure, clear of the data, with each label once."""
    entries: dict[str, Any] = {}
    for axes in drawn.axes:
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if not entries:
        return
    # In points: a handle with its gaps, and the letters.
    width = sum(44 + 4.1 * labels.width(name) for name in entries)
    columns = math.ceil(len(entries) / math.ceil(width / (72 * WIDTH)))
    drawn.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def draw_curve(
    axes: Axes,
    curve: Curve,
    low: float,
    high: float,
    shift: float = 0.0,
    ratio: float | Callable[[Array], Real] = 1.0,
    **style: Any,
) -> None:
    """Draw the part of a curve between two speeds, smooth as the analysis takes it.

    `ratio` is a factor on its powers, or gives one for each.
    """
    speed, power = np.array(curve.speed_kn), np.array(curve.power_kw)
    low, high, kept = max(low, speed[0]), min(high, speed[-1]), power > 0
    if low < high and kept.sum() > 1:
        at = np.linspace(low, high, 60)
        drawn = PowerLawCurve(speed[kept], power[kept])(at)
        axes.plot(at, drawn * (ratio(drawn) if callable(ratio) else ratio) + shift, **style)


def as_chart(axes: Axes, latitude: float) -> None:
    """Give axes of longitude and latitude the true shape of a chart at that latitude."""
    axes.set_aspect(1 / max(math.cos(math.radians(latitude)), 0.05), adjustable="datalim")
    axes.xaxis.set_major_formatter(lambda east, _: f"{round((east + 180) % 360 - 180, 6):g}")
    axes.locator_params(nbins=5)
    axes.margins(0.1)


def is_crowded(tags: Sequence[str]) -> bool:
    """Whether tags spread across a figure would touch, unless they are turned upright."""
    return len(tags) * (max(map(labels.width, tags), default=0) + 1) > 80


def run_axis(axes: Axes, tags: Sequence[str]) -> None:
    """Label an axis that has a run at each whole number."""
    every = math.ceil(len(tags) / MOST_RUN_LABELS)
    axes.set_xticks(
        range(0, len(tags), every), tags[::every], rotation=90 if is_crowded(tags) else 0
    )
    axes.set_xlabel("Run")


def polar_plot(drawn: Figure, *place: int) -> Axes:
    """Axes of angles round a ship whose bow is up."""
    return drawn.add_subplot(*place, projection="polar", theta_offset=np.pi / 2, theta_direction=-1)


def time_axis(axes: Axes, days: float, first: datetime | None = None) -> None:
    """Label an axis of Matplotlib's dates that spans so many days, in the zone of the `first`."""
    zone = first.tzinfo if first else None
    axes.xaxis.set_major_locator(AutoDateLocator(zone, minticks=3, maxticks=10 if days < 8 else 8))
    axes.xaxis.set_major_formatter(
        DateFormatter("%H:%M" if days < 1 else "%d %b\n%H:%M" if days < 8 else "%Y-%m-%d", zone)
    )
    axes.set_xlabel(f"Time [{formatting.zone(first)}]" if days < 8 else "")

"""What all figures share. Marks and dashes tell the series apart; colour only helps."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any, ParamSpec

import matplotlib as mpl
import numpy as np
from markupsafe import Markup
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from seatrial.model.tables import PowerLawCurve
from seatrial.report import fonts, svg

P = ParamSpec("P")

INK, NAVY, RUST, GREY, PALE = "#1b1f24", "#17406b", "#b3541e", "#6f7781", "#dde1e6"
WIDTH = 6.85  # inches: the text's width on A4
DASHES: list[Any] = ["-", (0, (6, 2)), (0, (5, 2, 1, 2)), (0, (1, 1.5)), (0, (8, 2, 1, 2, 1, 2))]
MARKS = "osD^vP"

_SIDES = ((1, -0.8), (-1, 0.8), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 0.8), (-1, -0.8))
_METADATA = ("Creator", "Date", "Format", "Type")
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


@cache
def _register_font() -> None:
    font_manager.fontManager.addfont(fonts.font_file(400))


@contextmanager
def _styled() -> Iterator[None]:
    _register_font()
    # With a fixed salt, an id follows from what it names, and is the same from run to run.
    style = {**mpl.rcParamsDefault, **_STYLE, "svg.hashsalt": "seatrial"}
    style.pop("backend")
    with mpl.rc_context(style), warnings.catch_warnings():
        # The page sets the text with its own fonts; these only measure it.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def as_png(draw: Callable[[], Figure]) -> bytes:
    picture = io.BytesIO()
    with _styled():
        draw().savefig(picture, format="png", dpi=220)
    return picture.getvalue()


def figure(draw: Callable[P, Figure | None]) -> Callable[P, Markup | None]:
    """Turn a function that draws a figure into one that gives it as inline SVG."""

    @wraps(draw)
    def as_svg(*args: P.args, **kwargs: P.kwargs) -> Markup | None:
        with _styled():
            drawn = draw(*args, **kwargs)
            if drawn is None:
                return None
            text = io.StringIO()
            FigureCanvasSVG(drawn).print_svg(text, metadata=dict.fromkeys(_METADATA))
        return svg.inline(text.getvalue())

    return as_svg


def canvas(height: float) -> Figure:
    """An empty figure in which a dot is a point, as in its SVG, so that text is measured once."""
    drawn = Figure(figsize=(WIDTH, height), dpi=72, layout="constrained")
    FigureCanvasSVG(drawn)
    return drawn


def one_plot(height: float, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    drawn = canvas(height)
    return drawn, drawn.add_subplot(xlabel=x_label, ylabel=y_label)


def hollow(mark: str = "o", colour: str = GREY) -> dict[str, Any]:
    return {"ls": "", "marker": mark, "mfc": "white", "mec": colour, "mew": 0.9}


def solid(mark: str = "o", colour: str = NAVY) -> dict[str, Any]:
    return {"ls": "", "marker": mark, "color": colour, "mec": "white", "mew": 0.4, "ms": 6}


def short(text: str, most: int = 24) -> str:
    """A user's label, cut to fit and without the characters that XML forbids."""
    text = "".join(letter for letter in text if letter.isprintable())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def shared_label(texts: Sequence[str], most: int = 28) -> str:
    """Several labels as one. A long list loses its middle, as a cut "15" would read as "1"."""
    whole = ", ".join(texts)
    if len(whole) <= most or len(texts) < 3:
        return short(whole, most)
    lists = (f"{', '.join(texts[:count])} … {texts[-1]}" for count in (3, 2, 1))
    return short(next((each for each in lists if len(each) <= most), whole), most)


def legend_below(drawn: Figure) -> None:
    """One legend under the figure, clear of the data, with each label once."""
    entries: dict[str, Any] = {}
    for axes in drawn.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if not entries:
        return
    # In points: a handle with its gaps, and the letters.
    width = sum(44 + 4.1 * len(label) for label in entries)
    columns = math.ceil(len(entries) / math.ceil(width / (72 * WIDTH)))
    drawn.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def _fix_layout(axes: Axes) -> None:
    drawn = axes.get_figure(root=True)
    assert drawn is not None
    ConstrainedLayoutEngine().execute(drawn)
    drawn.set_layout_engine("none")
    axes.apply_aspect()


def label_points(axes: Axes, points: Sequence[tuple[float, float, str]], size: float = 7.5) -> None:
    """Label points, each on the side where it covers least. Points that coincide share a label.

    Call it when the figure is otherwise complete: it fixes the layout.
    """
    _fix_layout(axes)
    in_points = axes.transData.transform
    ink = np.concatenate([in_points(np.asarray(line.get_xydata())) for line in axes.lines])
    left, bottom, right, top = axes.bbox.extents
    groups: list[tuple[Any, tuple[float, float], list[str]]] = []
    for x, y, text in points:
        at = in_points((x, y))
        near = next((group for group in groups if np.abs(group[0] - at).max() < 5), None)
        if near:
            near[2].append(text)
        else:
            groups.append((at, (x, y), [text]))
    ink = ink[np.isfinite(ink).all(axis=1)]
    taken: list[tuple[Any, Any]] = []
    for at, point, texts in groups:
        text = shared_label(texts)
        half = np.array([0.25 * size * len(text), size / 2])
        costs = []
        offsets = [np.array(side) * (half + gap) for gap in (3.5, 8) for side in _SIDES]
        for offset in offsets:
            centre = at + offset
            outside = np.any(centre - half < (left, bottom)) or np.any(centre + half > (right, top))
            labels = sum(np.all(np.abs(centre - c) < half + h + 1) for c, h in taken)
            costs.append(
                100 * (outside + labels) + np.all(np.abs(ink - centre) < half + 3, axis=1).sum()
            )
        offset = offsets[int(np.argmin(costs))]
        taken.append((at + offset, half))
        axes.annotate(
            text,
            point,
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            size=size,
        )


def draw_curve(
    axes: Axes,
    speed: Sequence[float],
    power: Sequence[float],
    low: float,
    high: float,
    shift: float = 0.0,
    **style: Any,
) -> None:
    """Draw the part of a curve between two speeds, smooth as the analysis takes it."""
    low, high = max(low, speed[0]), min(high, speed[-1])
    kept = np.array(power) > 0
    if low < high and kept.sum() > 1:
        at = np.linspace(low, high, 90)
        axes.plot(
            at, PowerLawCurve(np.array(speed)[kept], np.array(power)[kept])(at) + shift, **style
        )


def as_chart(axes: Axes, latitude: float) -> None:
    """Give axes of longitude and latitude the true shape of a chart at that latitude."""
    axes.set_aspect(1 / max(math.cos(math.radians(latitude)), 0.05), adjustable="datalim")
    axes.xaxis.set_major_formatter(lambda east, _: f"{round((east + 180) % 360 - 180, 6):g}")
    axes.locator_params(nbins=5)
    axes.margins(0.1)


def time_axis(axes: Axes, days: float) -> None:
    """Label an axis of Matplotlib's dates that spans so many days."""
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=10))
    axes.xaxis.set_major_formatter(
        DateFormatter("%H:%M" if days < 1 else "%d %b\n%H:%M" if days < 8 else "%Y-%m-%d")
    )
    axes.set_xlabel("Time [UTC]" if days < 8 else "")

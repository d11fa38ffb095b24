"""Labels beside the points of a figure, clear of its lines, its marks and one another."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from seatrial.physics.base import Array
from seatrial.report.drawing import GREY
from seatrial.report.labels import shared_label
from seatrial.report.svg import text_width

Point = tuple[float, float, str]

# Lengths are in points.
_SIDES = np.array([(1, -0.8), (-1, 0.8), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 0.8), (-1, -0.8)])
_GAPS = (4.0, 7.0, 15.0, 26.0, 40.0)
_WIDEST_GAP_WITHOUT_A_LEADER = 7.0
_LEADER = {"arrowstyle": "-", "color": GREY, "lw": 0.4, "shrinkA": 1, "shrinkB": 3, "patchA": None}
_LINE_STEP = 3.0
_ALONG_A_LEADER = np.linspace(0.2, 1, 9)[:, None, None]
# What it costs to cover each thing, where a point of gap costs 1.
_LINE_COST, _MARK_COST, _LABEL_COST = 4.0, 60.0, 300.0


class _Obstacle(NamedTuple):
    """Boxes of one size that a label should not cover."""

    centres: Array
    half_size: Array | float
    cost: float

    def cost_to(self, places: Array, half_size: Array) -> Array:
        apart = np.abs(places[:, None] - self.centres)
        covered: Array = np.all(apart < half_size + self.half_size, axis=2).sum(axis=1)
        return self.cost * covered


def label_points(
    axes: Axes, points: Iterable[Point], size: float = 7.5, near: float = 5.0, led: bool = False
) -> None:
    """Label each point where that covers least. Points within `near` points share a label.

    With `led`, each has a leader: for points among others that a label could seem to belong to.
    Call it when the figure is otherwise complete: it fixes the layout.
    """
    _fix_layout(axes)
    obstacles, placed = _ink(axes), np.empty((0, 2, 2))
    corners = axes.bbox.get_points()
    tried = [gap for gap in _GAPS if gap > _WIDEST_GAP_WITHOUT_A_LEADER or not led]
    gaps, sides = np.repeat(tried, len(_SIDES)), np.tile(_SIDES, (len(tried), 1))
    for point, texts in _grouped(axes, points, near).items():
        text, at = shared_label(texts), axes.transData.transform(point)
        half_size = np.array([size * text_width(text) / 2 + 0.5, size / 2])
        places = at + sides * (half_size + gaps[:, None])
        outside = (places - half_size < corners[0]) | (places + half_size > corners[1])
        costs = gaps + _LABEL_COST * outside.any(axis=1)
        leaders = at + _ALONG_A_LEADER * (places - np.sign(sides) * half_size - at)
        crossed = np.abs(leaders[:, :, None] - placed[:, 0]) < placed[:, 1]
        costs += _MARK_COST * crossed.all(axis=3).any(axis=(0, 2))
        # A level leader would pass for a part of an interval.
        costs += _MARK_COST * led * (sides[:, 1] == 0)
        best = np.argmin(costs + sum(each.cost_to(places, half_size) for each in obstacles))
        obstacles.append(_Obstacle(places[[best]], half_size + 1.5, _LABEL_COST))
        placed = np.vstack([placed, [(places[best], half_size)]])
        if has_leader := gaps[best] > _WIDEST_GAP_WITHOUT_A_LEADER:
            obstacles.append(_Obstacle(leaders[:, best], 1.0, _MARK_COST))
        leader = {**_LEADER, "relpos": (1 - np.sign(sides[best])) / 2}
        axes.annotate(
            text,
            point,
            tuple(places[best] - at),
            textcoords="offset points",
            arrowprops=leader if has_leader else None,
            ha="center",
            va="center",
            size=size,
        )


def _fix_layout(axes: Axes) -> None:
    drawn = axes.get_figure(root=True)
    assert drawn is not None
    if engine := drawn.get_layout_engine():
        engine.execute(drawn)
    drawn.set_layout_engine("none")
    axes.apply_aspect()


def _grouped(
    axes: Axes, points: Iterable[Point], near: float
) -> dict[tuple[float, float], list[str]]:
    groups: dict[tuple[float, float], list[str]] = {}
    places = np.empty((0, 2))
    for x, y, text in points:
        at = axes.transData.transform((x, y))
        if (close := np.abs(places - at).max(axis=1) < near).any():
            x, y = list(groups)[close.argmax()]
        elif (x, y) not in groups:
            places = np.vstack([places, at])
        groups.setdefault((x, y), []).append(text)
    return groups


def _ink(axes: Axes) -> list[_Obstacle]:
    obstacles = []
    for line in axes.lines:
        vertices = line.get_transform().transform(line.get_xydata())
        vertices = vertices[np.isfinite(vertices).all(axis=1)]
        if line.get_marker() != "None":
            obstacles.append(_Obstacle(vertices, line.get_markersize() / 2, _MARK_COST))
        if line.get_linestyle() != "None" and len(vertices):
            along = np.cumsum([0, *np.hypot(*np.diff(vertices, axis=0).T)])
            steps = np.linspace(0, along[-1], min(int(along[-1] / _LINE_STEP) + 1, 2000))
            dots = np.column_stack([np.interp(steps, along, each) for each in vertices.T])
            obstacles.append(_Obstacle(dots, 1.0, _LINE_COST))
    return obstacles

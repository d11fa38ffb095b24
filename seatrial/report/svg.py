"""Matplotlib's figures as inline SVG that a PDF engine draws quickly.

Matplotlib's own SVG has five times the attributes, and a style sheet that would apply to the whole
page. A dot of the figure is a point.
"""

import zlib
from html import escape
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform

from seatrial.physics.base import Array
from seatrial.report import fonts, labels

_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
_ANCHORS = {"center": ("middle", 0.5), "right": ("end", 1.0)}
# As shares of the type's size.
_HEIGHT, _DESCENT, _USUAL_WIDTH = 0.92, 0.21, 0.52
_HATCH_TILE = 72


class _Shape(NamedTuple):
    """The attributes that it may share with the next, and its own outline or mark."""

    shared: str
    outline: str = ""
    mark: str = ""


class Canvas(FigureCanvasBase):
    """Measures a figure's text as the page will set it."""

    def get_renderer(self) -> RendererBase:
        return _Renderer(*self.figure.bbox.size)


def inline_svg(drawn: Figure) -> Markup:
    width, height = drawn.bbox.size
    drawn.draw(renderer := _Renderer(width, height))
    return Markup(
        f'<svg width="{width:g}pt" height="{height:g}pt" viewBox="0 0 {width:g} {height:g}" '
        f"font-family=\"'{fonts.FAMILY}', 'DejaVu Sans'\">{renderer.content()}</svg>"
    )


class _Renderer(RendererBase):
    """Draws no pictures and no formulas, and puts all text on top."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self._downwards = Affine2D().scale(1, -1).translate(0, height)
        self._definitions: dict[str, str] = {}
        self._shapes: list[_Shape] = []
        self._texts: list[tuple[str, str]] = []

    def content(self) -> str:
        parts = ["<defs>", *self._definitions.values(), "</defs>"]
        for shared, group in groupby(self._shapes, lambda shape: shape.shared):
            shapes = list(group)
            # Lines can be one path, where nothing is filled or shines through.
            as_one = len(shapes) == 1 or ('fill="none"' in shared and "opacity" not in shared)
            if as_one and all(shape.outline for shape in shapes):
                parts.append(f'<path{shared} d="{"".join(shape.outline for shape in shapes)}"/>')
            else:
                own = (shape.mark or f'<path d="{shape.outline}"/>' for shape in shapes)
                parts += [f"<g{shared}>", *own, "</g>"]
        for style, texts in groupby(self._texts, lambda text: text[0]):
            parts += [f"<g{style}>", *(text for _, text in texts), "</g>"]
        return "".join(parts)

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return size * text_width(s), size * _HEIGHT, size * _DESCENT

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        size, turn, anchor = prop.get_size_in_points(), "", ""
        if angle:
            turn = f' transform="rotate({-angle:g} {x:.2f} {y:.2f})"'
        # An anchor is slow, and is needed only where another font decides the width.
        if mtext and mtext.get_horizontalalignment() in _ANCHORS and not all(map(fonts.advance, s)):
            name, share = _ANCHORS[mtext.get_horizontalalignment()]
            anchor, x = f' text-anchor="{name}"', x + share * size * text_width(s)
        style = f' font-size="{size:g}"{_colour("fill", gc.get_rgb())}'
        text = f'<text x="{x:.2f}" y="{y:.2f}"{turn}{anchor}>{escape(s, quote=False)}</text>'
        self._texts.append((style, text))

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        # A plain line is cut at the figure's edge, and loses the corners that cannot be seen.
        is_line = rgbFace is None and not gc.get_hatch() and path.codes is None
        path = path.cleaned(
            transform + self._downwards,
            remove_nans=True,
            clip=(0, 0, self.width, self.height) if is_line else None,
            simplify=is_line,
            curves=True,
        )
        if outline := _outline(path):
            clip = self._clip(gc, np.asarray(path.vertices)[:-1])
            self._shapes.append(_Shape(clip + self._paint(gc, rgbFace), outline))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        mark = marker_path.cleaned(marker_trans + Affine2D().scale(1, -1), curves=True)
        name = self._defined("path", f' d="{_outline(mark)}"')
        points = (trans + self._downwards).transform(path.vertices)
        points = points[np.isfinite(points).all(axis=1)]
        reach = np.abs(mark.vertices).max()
        shared = self._clip(gc, np.vstack([points - reach, points + reach]))
        shared += self._paint(gc, rgbFace)
        for x, y in points.tolist():
            self._shapes.append(
                _Shape(shared, mark=f'<use href="{name}" x="{x:.2f}" y="{y:.2f}"/>')
            )

    def _clip(self, gc: GraphicsContextBase, points: Array) -> str:
        """None is needed if all the points are inside."""
        shape, transform = gc.get_clip_path()
        if isinstance(shape, Path) and transform:
            edge = shape.transformed(transform + self._downwards)
        elif box := gc.get_clip_rectangle():
            (left, bottom), (right, top) = box.get_points()
            corners = np.array([(left, self.height - top), (right, self.height - bottom)])
            if ((points > corners[0] - 0.01) & (points < corners[1] + 0.01)).all():
                return ""
            edge = Path.unit_rectangle().transformed(
                Affine2D().scale(*box.size).translate(*corners[0])
            )
        else:
            return ""
        outline = _outline(edge.cleaned(curves=True))
        name = self._defined("clipPath", "", f'<path d="{outline}"/>')
        return f' clip-path="url({name})"'

    def _paint(self, gc: GraphicsContextBase, face: Any) -> str:
        if face is not None and gc.get_forced_alpha():
            face = (*face[:3], gc.get_alpha())
        paint = _colour("fill", face)
        if hatch := gc.get_hatch_path():
            tile = Affine2D().scale(_HATCH_TILE, -_HATCH_TILE).translate(0, _HATCH_TILE)
            size = f' width="{_HATCH_TILE}" height="{_HATCH_TILE}"'
            content = (
                f'<rect{size}{paint}/><path d="{_outline(hatch.cleaned(tile, curves=True))}"'
                f"{_colour('stroke', gc.get_hatch_color())}"
                f' stroke-width="{gc.get_hatch_linewidth():g}"/>'
            )
            pattern = self._defined("pattern", f' patternUnits="userSpaceOnUse"{size}', content)
            paint = f' fill="url({pattern})"'
        if not (width := gc.get_linewidth()):
            return paint
        paint += f'{_colour("stroke", gc.get_rgb())} stroke-width="{width:g}"'
        if gc.get_joinstyle() != "miter":
            paint += f' stroke-linejoin="{gc.get_joinstyle()}"'
        if (cap := gc.get_capstyle()) != "butt":
            paint += f' stroke-linecap="{"square" if cap == "projecting" else cap}"'
        if (dashes := gc.get_dashes()[1]) is not None:
            paint += f' stroke-dasharray="{" ".join(f"{each:g}" for each in np.ravel(dashes))}"'
        return paint

    def _defined(self, tag: str, attributes: str, content: str = "") -> str:
        """Its id follows from what it names, as all the figures of a page share their ids."""
        name = f"{tag}-{zlib.crc32((attributes + content).encode()):x}"
        self._definitions[name] = f'<{tag} id="{name}"{attributes}>{content}</{tag}>'
        return f"#{name}"


def _outline(cleaned: Path) -> str:
    parts, left = [], 0
    points, codes = np.asarray(cleaned.vertices).tolist(), np.asarray(cleaned.codes).tolist()
    for (x, y), code in zip(points, codes, strict=True):
        if code == Path.CLOSEPOLY:
            parts.append("Z")
        elif code != Path.STOP:
            parts.append(f"{' ' if left else _COMMANDS[code]}{x:.2f} {y:.2f}")
            left = (left or Path.NUM_VERTICES_FOR_CODE[code]) - 1
    return "".join(parts)


def _colour(part: str, colour: Any) -> str:
    alpha = 0 if colour is None else colour[3] if len(colour) > 3 else 1
    if not alpha:
        return f' {part}="none"'
    return f' {part}="{to_hex(colour)}"' + (f' {part}-opacity="{alpha:g}"' if alpha < 1 else "")


def text_width(text: str) -> float:
    """As a share of the type's size. WeasyPrint does not kern a figure's letters."""
    return sum(fonts.advance(letter) or _USUAL_WIDTH * labels.width(letter) for letter in text)

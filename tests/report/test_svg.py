"""The figures as the page has them."""

import io
import re

import numpy as np
import pytest
from matplotlib.text import Text

from seatrial.report import drawing
from seatrial.report.point_labels import label_points
from seatrial.report.svg import inline_svg
from tests.report.support import figures, words


@pytest.fixture
def plot():
    with drawing.styled():
        yield drawing.one_plot(3, "Speed <kn> & more", "Power")


def test_what_leaves_the_plot_is_clipped_and_what_is_unknown_left_out(plot):
    drawn, axes = plot
    axes.plot([0.2, 0.4, np.nan, 0.6, 9e9], [0.5] * 5, color="#ff0000")
    axes.plot([0.2, np.nan, 0.4], [0.2] * 3, **drawing.solid(colour="#00ff00"))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    (figure,) = figures(inline_svg(drawn))
    line, marks = figure.find("*[@stroke='#ff0000']"), figure.find("*[@fill='#00ff00']")
    assert re.fullmatch(r"(M[\d. ]+(L[\d. ]+)+){2}", line.get("d"))
    assert figure.find(f"defs/clipPath[@id='{line.get('clip-path')[5:-1]}']") is not None
    assert len(marks) == 2
    assert "Speed <kn> & more" in words(figure)


@pytest.mark.parametrize("top", [1, 0.00123, 1.3e5])
def test_the_labels_of_a_plot_fit_its_figure(plot, top):
    drawn, axes = plot
    axes.plot([0, 1000], [0, top], label="Line")
    axes.set_xlim(0, 1000)
    drawing.legend_below(drawn)
    for draw in (inline_svg, lambda each: each.savefig(io.BytesIO(), format="png", dpi=72)):
        draw(drawn)
        whole = axes.get_tightbbox()
        assert drawn.bbox.count_contains(whole.corners()) == 4
        assert not whole.overlaps(drawn.legends[0].get_window_extent())


def test_no_leader_crosses_the_label_of_a_close_point(plot):
    drawn, axes = plot
    for shift in (0, -0.08, -0.2, -0.28):
        axes.plot([0, 1], [shift, 1 + shift])
    points = [(0.4, 0.4, "EEDI V_ref: 13.11 kn"), (0.385, 0.385, "contract: 13.05 kn")]
    for x, y, _ in points:
        axes.plot([x - 0.07, x, x + 0.07], [y] * 3, **drawing.interval("|"))
    label_points(axes, points, size=8.5, led=True)
    inline_svg(drawn)
    for one, other in (axes.texts, axes.texts[::-1]):
        leader = one.arrow_patch.get_path()
        assert not leader.intersects_bbox(Text.get_window_extent(other), filled=False)

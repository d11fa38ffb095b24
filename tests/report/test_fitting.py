"""Long names, many runs and other scripts must fit the page, and stay apart."""

import io
import re
from itertools import combinations

import numpy as np
import pytest

from seatrial.report import drawing, run_tables, steps
from seatrial.report.labels import shared_label, short, width
from seatrial.report.pages import render
from seatrial.report.pdf import to_pdf
from seatrial.report.point_labels import label_points
from tests.programs import need_pango
from tests.report.support import figures, pages, words

LONG = "EEDI_reference_speed_at_the_summer_load_line_on_an_even_keel"


def with_long_labels(trial):
    return trial.columns(run=lambda row: f"2026-05-12_morning_westbound_{row['run']:.0f}_repeated")


def beyond_the_margin(html):
    """The texts that end to the right of their page's text area."""
    # Only the boxes of the layout know where a text ends.
    laid_out = [page._page_box for page in need_pango().HTML(string=html).render().pages]
    return [
        box.text
        for page in laid_out
        for box in page.descendants()
        if hasattr(box, "text")
        and box.position_x + box.width > page.content_box_x() + page.width + 1
    ]


def test_long_names_push_nothing_off_a_speed_report(tanker):
    for index in range(3):
        tanker.set(f"targets.{index}", name=f"{LONG}_{index}")
    tanker.set("ship", name=LONG).set(
        "", instruments=[{"name": LONG, "type": LONG, "serial": LONG}]
    )
    tanker.columns(setting=lambda row: f"{LONG}_{row['setting']}")
    html = render("speed.html", with_long_labels(tanker).analyse(uncertainty=True))
    assert html.count(LONG) > 10
    assert beyond_the_margin(html) == []


def test_long_run_labels_become_numbers_with_a_key(ferry):
    html = render("wind-propulsion.html", with_long_labels(ferry).analyse())
    assert re.search(r">#12</td><td[^>]*>2026-05-12_morning_westbound_12_repeated<", html)
    drawn = [text for figure in figures(html) for text in words(figure)]
    assert {f"#{run}" for run in range(1, 13)} <= set(drawn)
    assert not any("2026" in text for text in drawn)
    assert beyond_the_margin(html) == []


@pytest.mark.wording
def test_the_numbers_of_the_runs_are_explained(ferry):
    html = render("wind-propulsion.html", with_long_labels(ferry).analyse())
    assert "Runs are numbered as in" in html


def test_short_run_labels_stay_as_they_are(tanker):
    html = render("speed.html", tanker.cells(1, run="1 north").analyse())
    assert "<th>1 north</th>" in html
    assert "#2<" not in html


@pytest.mark.parametrize("name", ["한바다", "さくら丸", "远洋", "Αρετή", "\U00016a70"])
@pytest.mark.usefixtures("engine")
def test_each_script_is_drawn_or_reported_in_text_and_in_figures(name):
    drawn = drawing.figure(lambda: drawing.one_plot(2, "Run", name)[0])()
    for body, stand_in in ((name, "[U+"), (drawn, "□")):
        pdf, warning = to_pdf(f"<body><header></header>{body}</body>", {})
        text = "".join(pages(io.BytesIO(pdf))[0].split())
        assert all(letter in text for letter in name) != bool(warning)
        assert (stand_in in text) == ("Nofont" in text) == bool(warning)


def test_a_cut_name_keeps_both_ends_and_its_width():
    assert short("contract speed, clause 4", 16) == "contract…lause 4"
    assert width(short("契約速力" * 5, 16)) <= 16
    assert short("a\x00b") == "ab"


def test_a_shared_label_cuts_no_run_or_number_in_two():
    assert shared_label([str(run) for run in range(1, 40, 2)]) == "1, 3, 5 … 39"
    assert shared_label(["1", "3"]) == "1, 3"
    assert shared_label(["contract: 14.13 kn", "eedi: 14.12 kn"]).endswith("13 kn, eedi: 14.12 kn")


def test_labels_keep_clear_of_marks_and_of_one_another():
    drawn, axes = drawing.one_plot(3, "", "")
    points = np.random.default_rng(0).uniform(size=(40, 2))
    axes.plot(*points.T, **drawing.solid())
    label_points(axes, [(x, y, f"#{run}") for run, (x, y) in enumerate(points, 1)])
    drawn.draw_without_rendering()
    for label in axes.texts:
        label.arrow_patch = None
    boxes = [label.get_window_extent() for label in axes.texts]
    assert len(boxes) > 35
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(box.count_contains(axes.transData.transform(points)) for box in boxes)


def test_what_is_the_same_in_every_run_is_said_once(example):
    trial = example("container-speed").columns(wave_period_s=lambda row: 5 + row["run"] / 10)
    result = trial.analyse()
    first, second = run_tables.of_runs(result, steps.lines_by_step(result)["weather"])
    assert {row.line.key: row.everywhere for row in first.rows}["water_depth_m"] == "400.0"
    # The height does not vary, but says whose period follows.
    assert [row.line.key for row in second.rows] == ["wave_height_m", "wave_period_s"]
    assert second.rows[1].cells[-1] == "6.20"

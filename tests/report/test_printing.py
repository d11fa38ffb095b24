"""Pictures, right-to-left names, and a browser's print."""

import io
import re

import pytest
from pypdf import PdfReader

import seatrial
from seatrial.model.wording import worded
from seatrial.report.direction import figures_in_drawing_order, isolated
from seatrial.report.pages import _logo_url, render
from seatrial.report.pdf import to_pdf
from tests.programs import chromium
from tests.report.logos import LOGOS
from tests.report.support import pages


def printed(logo):
    return to_pdf(f'<body><header><img src="{_logo_url(LOGOS[logo])}"></header></body>', {})


@pytest.mark.parametrize(
    ("logo", "colour"),
    [
        ("clear.png", (255, 0, 0, 128)),
        ("palette.png", (255, 0, 0)),
        ("grey.png", (128, 128, 128)),
        ("rgb.jpg", (255, 0, 0)),
        ("cmyk.jpg", (255, 0, 0)),
        ("raster.svg", (255, 0, 0)),
    ],
)
@pytest.mark.usefixtures("engine")
def test_a_logo_keeps_its_colour_in_rgb(logo, colour):
    pdf, warning = printed(logo)
    (picture,) = PdfReader(io.BytesIO(pdf)).pages[0].images
    # PlutoPrint stores a picture without colour as grey, which PDF/A allows too.
    image = picture.image.convert("RGB") if picture.image.mode == "L" else picture.image
    assert image.getpixel((5, 5)) == pytest.approx(colour, abs=2)
    assert "/Interpolate" not in picture.indirect_reference.get_object()
    assert not warning


@pytest.mark.parametrize("logo", ["outside.svg", "broken.svg"])
@pytest.mark.usefixtures("engine")
def test_a_picture_that_cannot_be_shown_is_reported(logo):
    pdf, warning = printed(logo)
    assert warning == worded("picture_not_shown", {"count": 1})
    assert warning in pages(io.BytesIO(pdf))[0]


@pytest.mark.parametrize(
    ("html", "names", "marked"),
    [
        ("<p>אבג: 14.1 kn</p>", [], "<p>[אבג]: 14.1 kn</p>"),
        ("אבג דה · بحر · 2026", [], "[אבג דה] · [بحر] · 2026"),
        ("אבג 2 &amp; Co, 75 %", ["אבג 2 & Co"], "[אבג 2 &amp; Co], 75 %"),
        ("אבג, דה", ["אבג", "דה"], "[אבג], [דה]"),
        ("אבג דה", ["אבג"], "[אבג דה]"),
        ('<a id="אבג">a\u202eb</a>', [], '<a id="אבג">a b</a>'),
    ],
)
def test_right_to_left_text_is_isolated(html, names, marked):
    assert isolated(html, names) == marked.replace("[", "\u2068").replace("]", "\u2069\u200e")


@pytest.mark.usefixtures("engine")
def test_a_report_with_right_to_left_names_isolates_each_and_verifies(tanker, tmp_path):
    tanker.set("ship", name="אבג 2").set("targets.0", name="דהו").set("trial", site="بحر")
    html, pdf = seatrial.save(tanker.cells(1, run="ז").analyse(), tmp_path / "out")[-2:]
    text = re.sub("<[^>]*>", "", html.read_text("utf-8").partition("<body")[2])
    assert "\u2068אבג 2\u2069" in text
    assert not re.search("[\u0590-\u06ff]", re.sub("\u2068[^\u2069]*\u2069", "", text))
    assert seatrial.verify(pdf).agrees


def test_a_browser_prints_the_code_and_the_mark_on_every_page(tanker):
    result = tanker.set("ship", name='Hull "7" </style>\\').analyse()
    with chromium() as browser:
        page = browser.new_page()
        page.set_content(render("speed.html", result))
        text = pages(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    assert len(text) > 3
    for each in ("".join(each.split()) for each in text):
        assert all(part in each for part in (result.code, "Simulateddata·", 'Hull"7"</style>\\'))


def test_a_figure_of_the_pdf_has_a_name_from_right_to_left():
    html = isolated("אבג<svg><text>אבג (12): 14.1 kn</text></svg>", ["אבג (12)"])
    before, _, figure = figures_in_drawing_order(html).partition("<svg>")
    assert (before, figure) == (isolated("אבג"), "<text>(12) גבא: 14.1 kn</text></svg>")

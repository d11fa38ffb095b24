"""A row of numbers is printed as one text, and must look as its cells would."""

import pytest

from seatrial.report.number_rows import with_joined_numbers
from seatrial.report.pages import render
from seatrial.report.pdf import to_pdf
from seatrial.verification.printed import drawn_pages
from tests.programs import need_pango


def table(*cells, body="<body data-own-style>"):
    row = "".join(f"<td>{cell}</td>" for cell in cells)
    return f'<head></head>{body}<table><col span="2" data-pitch="14.5"><tr>{row}</tr></table>'


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_every_letter_stands_where_it_would_in_a_cell(example, name, tmp_path):
    need_pango()
    result = example(name).analyse()
    html = render(f"{result.kind}.html", result)
    assert with_joined_numbers(html).count("<td") < 0.75 * html.count("<td")
    printed = []
    for text in (html, html.replace(" data-own-style", "")):
        (path := tmp_path / "report.pdf").write_bytes(to_pdf(text, {})[0])
        printed.append([letter for page in drawn_pages(path) for letter in page.letters])
    for joined, in_cell in zip(*printed, strict=True):
        assert joined.text == in_cell.text
        assert joined.box == pytest.approx(in_cell.box, abs=0.2)


def test_numbers_of_one_form_are_joined():
    assert ">−1.5 \u20072.0</td>" in with_joined_numbers(table("−1.5", "2.0"))


@pytest.mark.parametrize(
    "html",
    [
        table("1.5", "20"),
        table("1.5", "off"),
        table("1234567890.5", "1234567890.5"),
        table("1.5", "2.0", body="<body>"),
    ],
)
def test_cells_stay_where_their_places_are_not_sure(html):
    assert with_joined_numbers(html).count("<td>") == 2

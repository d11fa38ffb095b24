"""Without Pango, PlutoPrint makes the same document."""

import base64
import io
import os
import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

import seatrial
from seatrial.report.pages import render
from seatrial.report.pdf import pango_advice, to_pdf
from tests.programs import need_pango, without_pango
from tests.report.support import pages
from tests.support import ROOT, command


@pytest.fixture(autouse=True)
def no_pango(monkeypatch):
    without_pango(monkeypatch)


@pytest.mark.parametrize("name", ["bulker-eedi", "ferry-rotor"])
def test_the_report_verifies_and_every_page_has_its_head_and_foot(example, name):
    trial = example(name).set("ship", name='Hull "7" </style>\\')
    assert command("analyse", trial.path).exit_code == 0
    report = trial.path / "out" / "report.pdf"
    verdict, text = seatrial.verify(report), pages(report)
    assert PdfReader(report).metadata.producer.startswith("PlutoPrint")
    assert (verdict.agrees, verdict.findings) == (True, ())
    for number, page in enumerate(text, 1):
        assert f"Page {number} of {len(text)}" in page
        assert re.search(r"Code \w{4}-\w{4}-\w{4}", page)
        assert 'Hull "7" </style>\\' in page


def test_letters_that_share_a_glyph_are_read_back_as_they_were_written(tanker, tmp_path):
    tanker.set("ship", name="Łódź Αρετή A-1 B\u20112 C\u20103 O\u02bcNeil’s")
    verdict = seatrial.verify(seatrial.save(tanker.analyse(), tmp_path / "out")[-1])
    assert (verdict.agrees, verdict.findings) == (True, ())


def test_a_report_needs_no_font_of_the_system(tanker, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>", "utf-8")
    code = "import sys; sys.modules['weasyprint'] = None; import seatrial.__main__ as m; m.run()"
    own = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    subprocess.run(
        [sys.executable, "-c", code, "analyse", tanker.path], env=own, cwd=ROOT, check=True
    )
    report = tanker.path / "out" / "report.pdf"
    assert "∇" in "".join(pages(report))
    assert seatrial.verify(report).findings == ()


def test_the_other_reports_verify(example, tmp_path):
    later = example("tanker-speed").a_year_later()
    results = [
        seatrial.savings(example("ferry-rotor").path),
        seatrial.retrofit(example("tanker-speed").path, later.path),
    ]
    for number, result in enumerate(results):
        assert seatrial.verify(seatrial.save(result, tmp_path / str(number))[-1]).agrees


def test_both_engines_give_the_same_bookmarks_and_attachments(example, monkeypatch):
    html = render("speed.html", example("yarrow-1887").analyse())
    attached = {"trial.toml": b"a", "results.json": b"{}", "ø.csv": b"1"}

    def titles(outline):
        return [titles(x) if isinstance(x, list) else x.title.split() for x in outline]

    def held():
        pdf = PdfReader(io.BytesIO(to_pdf(html, attached)[0]))
        files = {
            each.alternative_name: (each.content, each.associated_file_relationship)
            for each in pdf.attachment_list
        }
        return titles(pdf.outline), files, pdf.metadata.title

    fallback = held()
    monkeypatch.undo()
    need_pango()
    assert fallback == held()
    assert fallback[1].keys() == attached.keys()


@pytest.mark.parametrize(
    "block",
    [
        '<table class="short">' + "<tr><td>Row</td></tr>" * 20 + "</table>",
        "<table>" + "<tr><td>Row</td></tr>" * 90 + "</table>",
        "<p>Row</p>",
    ],
    ids=["short table", "long table", "paragraph"],
)
def test_a_heading_stays_with_what_follows(block):
    style = "@page { size: A4; margin: 20mm; } h2 { break-after: avoid; }"
    style += ".short, tr { break-inside: avoid; }"
    body = "".join(
        f'<div style="break-before: page; height: {height}mm">Above</div><h2>Heading</h2>{block}'
        for height in range(215, 255, 4)
    )
    text = pages(io.BytesIO(to_pdf(f"<style>{style}</style>{body}", {})[0]))
    assert ["Heading Row" in page for page in text if "Heading" in page] == [True] * 10


@pytest.mark.parametrize(
    "inside", ['<image href="{}"/>', "<style>@import '{}';</style>", '<g fill="url({})"/>']
)
def test_a_drawing_opens_no_other_file(tmp_path, inside):
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg">{inside.format(tmp_path.as_uri())}</svg>'
    url = f"data:image/svg+xml;base64,{base64.b64encode(drawing.encode()).decode()}"
    assert to_pdf(f'<body><header><img src="{url}"></header></body>', {})[1]


def test_without_either_engine_the_loaders_own_error_is_shown(tanker, monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load libpango: 0x7e')", "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint")
    monkeypatch.setitem(sys.modules, "plutoprint", None)
    monkeypatch.delitem(sys.modules, "seatrial.report.fallback", raising=False)
    monkeypatch.delattr(seatrial.report, "fallback", raising=False)
    outcome = command("analyse", tanker.path)
    assert outcome.exit_code == 1
    assert "cannot load libpango: 0x7e" in outcome.stderr
    assert pango_advice() in outcome.stderr
    assert (tanker.path / "out" / "results.json").exists()
    assert "14.13" in (tanker.path / "out" / "report.html").read_text("utf-8")

"""Long work says how far it is, and what speeds it up changes no result."""

import gc
import io
from contextvars import copy_context
from unittest.mock import patch

import pytest
from pypdf import PdfReader

import seatrial
from seatrial.model.progress import PROGRESS
from seatrial.report.pdf import to_pdf


def progress_of(work):
    told, context = [], copy_context()
    context.run(PROGRESS.set, lambda *step: told.append(step))
    context.run(work)
    return told


def test_many_draws_tell_their_progress(tanker):
    tanker.set("uncertainty", draws=5000)
    told = progress_of(lambda: seatrial.analyse(tanker.path))
    assert told == [("Drawing errors", 0.75), ("Drawing errors", 1)]


def test_a_plan_works_out_no_budget(tanker):
    with patch("seatrial.uncertainty.monte_carlo._explain") as explain:
        assert tanker.plan().precision.u95 > 0
    explain.assert_not_called()


def test_saving_leaves_the_garbage_collector_as_it_was(tanker, tmp_path):
    before = gc.get_threshold()
    seatrial.save(seatrial.analyse(tanker.path, uncertainty=False), tmp_path / "out", report=False)
    assert gc.get_threshold() == before


@pytest.mark.parametrize(
    "body",
    [
        "<ol><li>Marked</li></ol>",
        '<ol><p style="display: list-item">Marked</p></ol>',
        '<p>Text<span style="float: footnote">Marked</span></p>',
    ],
)
def test_lists_and_footnotes_keep_their_marks(body):
    pdf, _ = to_pdf(f"<html><body>{body}</body></html>", {})
    text = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert "1." in text and "Marked" in text

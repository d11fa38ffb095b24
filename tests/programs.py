"""Other programs that some tests need. CI has them all, and skips nothing."""

import os
import shutil
import sys
from contextlib import contextmanager

import pytest

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


def not_installed(reason):
    (pytest.fail if os.environ.get("SEATRIAL_SKIP_NOTHING") else pytest.skip)(reason)


def need_pango():
    try:
        import weasyprint
    except OSError:
        not_installed("Pango is not installed, so WeasyPrint is not tested")
    return weasyprint


def without_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    if (program := next(filter(None, map(shutil.which, names)), None)) is None:
        not_installed("Chromium is not installed, so nothing is tested in a browser")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=QUIET)

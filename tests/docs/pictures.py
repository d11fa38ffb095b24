"""Redraws the manual's pictures: `python -m tests.docs.pictures`."""

import shutil
import tempfile
import threading

from PIL import Image
from playwright.sync_api import sync_playwright

from seatrial.bridge.follower import Follower
from seatrial.bridge.server import Server
from tests.bridge.logged_day import LoggedDay
from tests.bridge.test_page import QUIET
from tests.support import ROOT


def shrink(path):
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


def bridge(scratch, path):
    changes = {"plan": {"double_runs": [2, 2, 1]}, "trial": {"time_zone": "Europe/Berlin"}}
    day = LoggedDay(scratch, "tanker-speed", changes)
    day.set("plan", double_runs=None).swing_the_rudder(2)
    day.write_until(day.starts[7] + 100)
    server = Server(Follower(day.path), 0)
    server.follower.update()
    threading.Thread(target=server.run, daemon=True).start()
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.address())
        page.wait_for_selector("#chart svg")
        page.screenshot(path=path, full_page=True)
    server.stopping.set()
    shrink(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        bridge(folder, ROOT / "docs" / "bridge.png")

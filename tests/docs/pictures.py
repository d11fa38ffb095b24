"""Redraws the manual's pictures: `python -m tests.docs.pictures [NAME ...]`.

It needs Chromium for the bridge page, and Poppler's pdftoppm for the reports' pages.
"""

import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from PIL import Image, ImageOps

import seatrial
from seatrial.bridge.follower import Follower
from seatrial.bridge.server import Server
from tests.bridge.logged_day import LoggedDay
from tests.programs import chromium
from tests.support import ROOT

TRIALS = ROOT / "trials"


def shrink(path):
    picture = Image.open(path).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def chart(name, example, work=seatrial.analyse):
    """Draws a figure of an example's report."""

    def draw(scratch, path):
        work(TRIALS / example).figure(name).savefig(path, dpi=120)

    return draw


def page(scratch, example, number=1, dpi=75):
    """A page of an example's report, as a picture."""
    folder = scratch / example
    seatrial.save(seatrial.analyse(TRIALS / example), folder)
    options = ["-png", "-singlefile", "-r", str(dpi), "-f", str(number)]
    subprocess.run(["pdftoppm", *options, folder / "report.pdf", folder / "page"], check=True)
    return Image.open(folder / "page.png")


def report(scratch, path):
    left, right = page(scratch, "tanker-speed"), page(scratch, "ferry-rotor")
    both = Image.new("RGB", (2 * left.width + 16, left.height + 8), "#c8cad0")
    both.paste(left, (4, 4))
    both.paste(right, (left.width + 12, 4))
    both.save(path)


def first_page(example):
    def draw(scratch, path):
        ImageOps.expand(page(scratch, example, dpi=85), 2, "#c8cad0").save(path)

    return draw


def retrofit(scratch, path):
    tanker = seatrial.load(TRIALS / "tanker-speed")
    smoother = tanker.replace({"simulation": {"extra_resistance_percent": -6}})
    seatrial.simulate(tanker, scratch / "before", seed=1)
    seatrial.simulate(smoother, scratch / "after", seed=2)
    result = seatrial.retrofit(scratch / "before", scratch / "after")
    result.figure("retrofit").savefig(path, dpi=120)


def bridge(scratch, path):
    changes = {"plan": {"double_runs": [2, 2, 1]}, "trial": {"time_zone": "Europe/Berlin"}}
    day = LoggedDay(scratch, "tanker-speed", changes)
    day.set("plan", double_runs=None).swing_the_rudder(2)
    day.write_until(day.starts[7] + 100)
    server = Server(Follower(day.path), 0)
    server.follower.update()
    threading.Thread(target=server.run, daemon=True).start()
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.address())
        page.wait_for_selector("#chart svg")
        page.screenshot(path=path, full_page=True)
    server.stopping.set()


PICTURES = {
    "report": report,
    "contract-trial": chart("targets", "tanker-speed"),
    "current": chart("current", "tanker-speed"),
    "energy-index": chart("targets", "bulker-eedi"),
    "retrofit": retrofit,
    "device": chart("device", "container-air-lubrication"),
    "wind-propulsion": chart("saving_by_angle", "ferry-rotor"),
    "bridge": bridge,
    "service": chart("trend", "tanker-service", seatrial.monitor),
    "checking": first_page("bulker-speed"),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as folder:
            PICTURES[name](Path(folder), ROOT / "docs" / f"{name}.png")
        shrink(ROOT / "docs" / f"{name}.png")

"""The bridge page in headless Chromium."""

import os
import time

import pytest
from playwright.sync_api import expect

from tests.bridge.logged_day import LoggedDay
from tests.programs import chromium


@pytest.fixture
def page():
    expect.set_options(timeout=60_000)
    with chromium() as browser:
        page, errors = browser.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert not errors


def test_a_day_with_a_spoiled_run_from_the_first_order_to_the_result(tmp_path, serve, page):
    day = LoggedDay(tmp_path, "tanker-speed", {"plan": {"double_runs": [2, 2, 1]}})
    day.set("plan", double_runs=None).set("ship", name="<b id=x>Ship</b>").swing_the_rudder(2)
    server, asked = serve(day.path), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(server.address())
    first, heading = server.follower.status().next, page.locator("#order b").first
    expect(heading).to_have_text(f"{first.heading_deg:03.0f}°")
    expect(page.locator("#title")).to_contain_text("<b id=x>Ship</b>")

    day.write_past(1)
    expect(page.locator("tr.run.good")).to_have_count(1)
    expect(heading).to_have_text(f"{(first.heading_deg + 180) % 360:03.0f}°")
    expect(page.locator("#traces svg")).to_have_count(6)

    day.write_past(2)
    expect(page.locator("tr.run.repeat")).to_have_count(2)
    expect(page.locator("#next.repeat b").first).to_have_text(f"{first.heading_deg:03.0f}°")

    day.write_past(4)
    expect(page.locator("tr.run.good")).to_have_count(2)
    expect(page.locator("#next.repeat")).to_have_count(0)

    day.write_until(day.end)
    expect(page.locator("tr.run.good")).to_have_count(8)
    expect(page.locator("#order b")).to_have_count(0)
    (result,), truth = server.follower.status().results, day.truth["speed_kn"]["contract"]
    assert abs(result.value - truth) < result.u95
    expect(page.locator("#results .figure")).to_contain_text(f"{result.value:.2f}")
    expect(page.locator("#chart circle")).to_have_count(4)
    expect(page.locator("#track circle.ship")).to_have_count(1)
    assert all(url.startswith(server.address()) for url in asked)

    page.set_viewport_size({"width": 768, "height": 1024})
    page.locator("#palette").click()
    expect(page.locator("body")).to_have_css("background-color", "rgb(0, 0, 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 768

    os.utime(day.path / "engine.csv", (time.time() - 300,) * 2)
    expect(page.locator(".log-stopped .alert.log")).to_contain_text("engine.csv")
    spec = (day.path / "trial.toml").read_bytes()
    (day.path / "trial.toml").write_bytes(spec + b"[half")
    expect(page.locator(".stale .alert.files")).to_contain_text("trial.toml")
    expect(page.locator("tr.run")).to_have_count(10)
    (day.path / "trial.toml").write_bytes(spec)
    expect(page.locator(".stale")).to_have_count(0)
    server.stopping.set()
    expect(page.locator(".stale .alert.server")).to_be_visible()

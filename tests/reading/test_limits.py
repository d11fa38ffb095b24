"""Input that would take minutes or all the memory is refused before the work starts."""

import numpy as np
import pytest
from PIL import Image

import seatrial
from seatrial.reading import sizes
from seatrial.wind_propulsion.savings import grid
from tests.support import has


@pytest.mark.parametrize("part", ["a", '"a b"', " 'a' "])
@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ {} = 1 }}"])
def test_a_deep_key(tanker, part, form):
    key = ".".join([part] * 30_000)
    (tanker.path / "trial.toml").write_text("format = 1\n" + form.format(key))
    assert has(tanker.errors(), "key_too_deep", place="trial.toml, line 2")


@pytest.mark.parametrize("side", [5001, 10_000, 20_000])
def test_a_logo_with_too_many_pixels(tanker, side):
    Image.new("1", (side, side)).save(tanker.path / "logo.png")
    problems = tanker.set("report", logo="logo.png").errors()
    assert has(problems, "over_limit", place="logo.png", limit=sizes.MOST_PIXELS)


def test_a_baseline_with_too_many_rows(tanker):
    speeds = np.linspace(10, 17, sizes.MOST_BASELINE_ROWS + 1)
    tanker.write([{"speed_kn": v, "power_kw": 2.5 * v**3} for v in speeds], "design.csv")
    assert has(tanker.errors(), "over_limit", place="design.csv", limit=sizes.MOST_BASELINE_ROWS)


def test_too_many_voyages_on_the_legs_of_all_routes(ferry, monkeypatch):
    monkeypatch.delattr(grid, "draw_voyages")
    route = {"wind": "imo", "distance_nmi": 300, "leg_length_nmi": 1}
    ferry.set("", routes=[route | {"name": name} for name in "ab"]).set(
        "savings", voyages=2_000_000
    )
    assert has(ferry.errors(seatrial.savings), "too_many_voyage_legs", legs=600)

"""Simulated ships unlike the examples, and examples with a slip."""

import numpy as np
import pandas as pd

import seatrial
from tests.support import ROOT

TRIALS = ROOT / "trials"


def boat(power_at, speeds=(21.5, 29.0, 32.0, 33.5), rpm=None, **changes):
    """A fast craft with no model test, on double runs in a steady current and no wind."""
    rows = [
        {
            "start": pd.Timestamp("2026-05-12T08:00Z") + pd.Timedelta(minutes=9 * (2 * n + back)),
            "duration_s": 180,
            "heading_deg": 10 + 180 * back,
            "sog_kn": speed + 0.4 * (1 - 2 * back),
            "power_kw": power_at(speed),
            "rpm": rpm or 980 * (power_at(speed) / 3840) ** (1 / 3),
        }
        for n, speed in enumerate(speeds)
        for back in (0, 1)
    ]
    none = dict.fromkeys(("wind", "waves", "shallow_water", "water", "displacement"), "none")
    spec = {
        "trial": {"kind": "speed", "standard": "ittc-2021", "runs": "runs.csv"},
        "ship": {
            "type": "fast-craft",
            "lpp_m": 27.5,
            "beam_m": 6.6,
            "mcr_kw": 3840,
            "mcr_rpm": 980,
        },
        "conditions": {
            "trial": {
                "baseline": "estimate",
                "draught_fore_m": 1.35,
                "draught_aft_m": 1.35,
                "displacement_m3": 102,
            }
        },
        "methods": {"current": "iterative", **none},
        "targets": [
            {"name": f"{speed} kn", "power_kw": power_at(speed), "guaranteed_speed_kn": speed - 0.3}
            for speed in (33.4, 25.0)
        ],
        "uncertainty": {"draws": 200},
    }
    return seatrial.from_tables(spec, {"runs.csv": pd.DataFrame(rows)}).replace(changes)


def planing(speed):
    return 3820 * (speed / 33.5) ** 1.5


def humped(speed):
    return planing(speed) * (1 + 0.1 * np.exp(-(((speed - 21.5) / 8) ** 2)))


def example(name, spec=None, **columns):
    runs = pd.read_csv(TRIALS / name / "runs.csv").assign(**columns).dropna(axis=1, how="all")
    return seatrial.load(TRIALS / name).replace(spec, {"runs.csv": runs})


def quick(trial):
    return seatrial.analyse(trial, uncertainty=False)


def broken(result):
    return {each.name for each in result.checks if each.status == "broken"}

"""Simulated runs of one ship in two states, whose saving is known exactly."""

import numpy as np
import pandas as pd

import seatrial

NONE = dict.fromkeys(("wind", "waves", "shallow_water", "water"), "none")
SPEEDS = np.linspace(10, 19, 19)


def power_at(speed):
    return 2.4 * speed**3 * (1 + (speed / 22) ** 4)


def trial(double_runs, volume=40_000, day=1, baseline=True, **spec):
    """Each double run is a speed, a factor on the power, and a state. The tide is 0.8 kn."""
    rows = []
    for speed, factor, state in double_runs:
        for sign in (1, -1):
            hours = 0.6 * len(rows)
            rows.append(
                {
                    "start": pd.Timestamp(f"2026-05-{day:02d}T06:00Z") + pd.Timedelta(hours=hours),
                    "duration_s": 600,
                    "heading_deg": 90 - 90 * sign,
                    "sog_kn": speed + sign * 0.8 * np.sin(2 * np.pi * hours / 12.42 + day),
                    "power_kw": factor * power_at(speed) * (volume / 40_000) ** (2 / 3),
                    **(
                        {"device": state, "device_power_kw": 150 * (state == "on")} if state else {}
                    ),
                }
            )
    tables = {
        "runs.csv": pd.DataFrame(rows),
        "tank.csv": pd.DataFrame(
            {"speed_kn": SPEEDS, "power_kw": 0.97 * power_at(SPEEDS) * (SPEEDS / 15) ** 0.1}
        ),
    }
    whole = {
        "trial": {"kind": "speed", "standard": "ittc-2021", "runs": "runs.csv"},
        "ship": {"name": "Simulated", "lpp_m": 180, "beam_m": 30, "mcr_kw": 12_000},
        "conditions": {
            "laden": {"displacement_m3": volume} | ({"baseline": "tank.csv"} if baseline else {})
        },
        "loading": {"displacement_m3": volume},
        "methods": NONE | {"current": "iterative"},
        "targets": [{"name": "contract", "power_kw": power_at(15.0)}],
        "uncertainty": {"draws": 400},
    }

    return seatrial.from_tables(
        whole, {name: each for name, each in tables.items() if baseline or name == "runs.csv"}
    ).replace(spec)


SWITCHED = [
    (14, 1, "off"),
    (14.25, 0.94, "on"),
    (15.25, 0.94, "on"),
    (15, 1, "off"),
    (15.7, 1, "off"),
    (15.95, 0.94, "on"),
]


def plain(factor, speeds=(14, 15, 15.2, 15.8)):
    return [(speed, factor, None) for speed in speeds]

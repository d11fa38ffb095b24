"""Service logs that a test can edit."""

import numpy as np
import pandas as pd

import seatrial
from tests.support import ROOT, values

LOG = pd.read_csv(ROOT / "trials" / "tanker-service" / "service.csv.gz", parse_dates=["time"])


def monitor(ship, *logs):
    for index, log in enumerate(logs):
        log.to_csv(ship.path / f"{index}.csv", index=False)
    if logs:
        ship.set("service", logs=[{"file": f"{index}.csv"} for index in range(len(logs))])
    return seatrial.monitor(ship.path)


def removed(result, name):
    return next(each.removed for each in result.filters if each.name == name)


def faults(result):
    return [(each.sensor, each.code) for each in result.sensors]


def on_the_baseline(ship, excess, count=400, step="h"):
    """Ideal conditions at 13 kn, half way between the two draughts."""
    ends = [ship.rows(f"{name}.csv")[6] for name in ("ballast", "design")]
    assert ends[0]["speed_kn"] == 13
    ship.set("trial", runs=None)
    jitter = np.random.default_rng(0).normal(0, 1e-5, count)
    return pd.DataFrame(
        {
            "time": pd.date_range("2026-06-01", periods=count, freq=step, tz="UTC"),
            "stw_kn": 13 + jitter,
            "power_kw": (1 + excess + jitter) * values(ends, "power_kw").mean(),
            "draught_fore_m": 9.1,
            "draught_aft_m": 9.1,
        }
    )


def without_curves(ship):
    return ship.set("trial", runs=None).set("", conditions=None, targets=None, loading=None)

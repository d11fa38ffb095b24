"""Studies on simulated ships and days that differ from their papers."""

import json
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import seatrial
from tests.benchmarks.studies import study
from tests.support import ROOT

SHIPS = ("tanker-speed", "container-speed", "bulker-speed")


def sailed(folder, ship, seed, changes=None):
    """One of the ships on a random day, as built. Gives the truth."""
    random = np.random.default_rng(seed)
    wind, direction = random.uniform(4, 9), random.uniform(0, 360)
    height = 0.3 + 0.1 * wind * random.uniform(0.8, 1.2)
    sea = {"wave_height_m": height, "wave_period_s": 3.5 + 2.2 * height, "wave_from_deg": direction}
    day = {
        "wind_ms": wind,
        "wind_from_deg": (direction + random.normal(0, 10)) % 360,
        "wave_from_deg": direction,
    }
    tide = {
        "tide_kn": random.uniform(0, 0.8),
        "tide_to_deg": direction,
        "tide_peak": f"2026-05-12T{random.integers(12):02d}:00:00Z",
    }
    weather = {
        "environment": sea | dict.fromkeys(("swell_height_m", "swell_period_s", "swell_from_deg")),
        "methods": {"waves": "stawave-2"},
        "trial": {"standard": "ittc-2021"},
        "plan": day | {"sister_ship": False},
        "simulation": tide,
        "uncertainty": {"draws": 500},
    }
    trial = (
        seatrial.load(ROOT / "trials" / SHIPS[ship % len(SHIPS)]).replace(weather).replace(changes)
    )
    seatrial.simulate(trial, folder, seed=seed, as_built=True)
    return json.loads(Path(folder, "truth.json").read_text("utf-8"))


def exceeded(*results):
    return [check.name for result in results for check in result.checks if check.status == "broken"]


def one_speed_trial(seed):
    """The result's error, its half-width, and the limits that were exceeded."""
    with tempfile.TemporaryDirectory() as folder:
        truth, result = sailed(folder, seed, seed), seatrial.analyse(folder)
    target = result.targets[0]
    return target.speed_kn - truth["speed_kn"][target.name], target.speed_u95_kn, exceeded(result)


def with_device(seed):
    effect = np.random.default_rng([seed, 2]).uniform(2, 8)
    return effect, {
        "device": {"name": "device"},
        "simulation": {"device_effect_percent": effect, "ship_seed": seed},
    }


def one_device(seed):
    with tempfile.TemporaryDirectory() as folder:
        truth, result = sailed(folder, seed, seed, with_device(seed)[1]), seatrial.analyse(folder)
    found = result.device
    return (
        found.gross_saving_percent - truth["gross_saving_percent"],
        found.gross_saving_u95_percent,
        exceeded(result),
    )


def one_retrofit(seed):
    """The truth is that of a device which takes off as much resistance."""
    effect, switched = with_device(seed)
    with tempfile.TemporaryDirectory() as folder:
        before, after, third = (Path(folder, name) for name in "abc")
        sailed(before, seed, 2 * seed, {"simulation": {"ship_seed": seed}})
        sailed(
            after,
            seed,
            2 * seed + 1,
            {"simulation": {"ship_seed": seed, "extra_resistance_percent": -effect}},
        )
        truth, found = sailed(third, seed, seed, switched), seatrial.retrofit(before, after)
    return (
        found.power_saving_percent - truth["gross_saving_percent"],
        found.power_saving_u95_percent,
        exceeded(found.before, found.after),
    )


def summed_up(one, count, what, unit, goals):
    with ProcessPoolExecutor() as pool:
        errors, u95, limits = zip(*pool.map(one, range(count)), strict=True)
    what, rms = f"{count} as-built {what}", np.sqrt(np.mean(np.square(errors)))
    which = dict(Counter(name for names in limits for name in names))
    yield (
        f"{what}: intervals that hold",
        f"{100 * np.mean(np.abs(errors) <= u95):.1f} %",
        "92 to 98 %",
    )
    yield f"{what}: mean half-width", f"{np.mean(u95):.3f} {unit}", goals[0]
    yield f"{what}: mean and rms error", f"{np.mean(errors):.3f}, {rms:.3f} {unit}", goals[1]
    yield (
        f"{what}: with a limit exceeded",
        f"{100 * np.mean([bool(each) for each in limits]):.1f} % {which}",
        goals[2],
    )


@study
def as_built(scratch):
    return summed_up(one_speed_trial, 400, "speed trials", "kn", ("0.2 kn", "", "10 %"))


@study
def device(scratch):
    return summed_up(one_device, 200, "trials of a device", "points", ("", "0.8 points", ""))


@study
def retrofit(scratch):
    return summed_up(one_retrofit, 200, "retrofits", "points", ("", "1.6 points", ""))

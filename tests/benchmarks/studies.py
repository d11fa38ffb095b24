"""Studies on many simulated trials. They take minutes, and run only when named."""

import json
import shutil
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import seatrial
from tests.benchmarks.slips import EXAMPLES, silent_slips
from tests.support import ROOT, Example, values

STUDIES = {}


def study(function):
    STUDIES[function.__name__] = function
    return function


def sail_many(trial, count, uncertainty):
    """For each simulated trial: the headline results, their truth, and their half-widths."""
    rows = []
    for seed in range(count):
        sailed, truth = trial.simulate(seed)
        result = sailed.analyse(uncertainty)
        shutil.rmtree(sailed.path)
        if result.kind == "speed":
            found, name, true = result.targets, "speed", list(truth["speed_kn"].values())
        else:
            found, name = [each.method_2 for each in result.comparisons], "net_saving"
            true = values(truth["comparisons"], "net_saving_kw")
        unit = "kn" if name == "speed" else "kw"
        rows.append([values(found, f"{name}_{unit}"), true, values(found, f"{name}_u95_{unit}")])
    return np.array(rows).transpose(1, 0, 2)


@study
def coverage(scratch):
    for name in ("tanker-speed", "container-speed", "ferry-rotor", "coaster-wings"):
        trial = Example(name, scratch / name).set("uncertainty", draws=1000)
        tide = 0.8 if "speed" in name else 0.3
        trial.set("simulation", tide_kn=tide, extra_resistance_percent=2, thrust_percent=70)
        found, true, u95 = sail_many(trial, 400, True)
        held = 100 * np.mean(np.abs(found - true) <= u95, axis=0)
        yield (
            f"95 % intervals that hold the truth, 400 simulated trials of {name}",
            f"{held.min():.1f} to {held.max():.1f} %",
            "91 to 99 %",
        )


@study
def precision(scratch):
    for name in ("tanker-speed", "container-speed", "ferry-rotor", "coaster-wings"):
        trial = Example(name, scratch / name).set("trial", runs=None)
        plan = trial.plan()
        found, true, _ = sail_many(trial, 200, False)
        scatter = 1.96 * np.std(found - true, axis=0)
        if plan.kind == "speed":
            predicted = values(plan.precision.results, "speed_u95_kn")
        else:
            by_angle = {
                round(each.true_wind_angle_deg): each.net_saving_u95_kw
                for each in plan.precision.results
            }
            predicted = [
                by_angle[round(run.true_wind_angle_deg)]
                for run in plan.runs
                if run.propulsor == "on"
            ]
        ratio = predicted / scatter
        yield (
            f"Precision predicted over the scatter of 200 simulated trials of {name}",
            f"{ratio.min():.2f} to {ratio.max():.2f}",
            "0.75 to 1.25",
        )


@study
def slips(scratch):
    for name in EXAMPLES:
        count, silent = silent_slips(name)
        which = "; ".join(f"{what} ({moved:.3g})" for what, moved in silent.items())
        yield (
            f"Slips of {name} that move the answer with no warning",
            f"{len(silent)} of {count}: {which}",
            "",
        )


def one_as_built(seed):
    """A speed trial on a random day: its error, its half-width, and the limits that it breaks."""
    random, name = np.random.default_rng(seed), AS_BUILT_SHIPS[seed % len(AS_BUILT_SHIPS)]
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
    changes = {
        "environment": sea | dict.fromkeys(("swell_height_m", "swell_period_s", "swell_from_deg")),
        "methods": {"waves": "stawave-2"},
        "trial": {"standard": "ittc-2021"},
        "plan": day | {"sister_ship": False},
        "simulation": tide,
        "uncertainty": {"draws": 500},
    }
    with tempfile.TemporaryDirectory() as folder:
        seatrial.simulate(
            seatrial.load(ROOT / "trials" / name).replace(changes), folder, seed=seed, as_built=True
        )
        result, truth = (
            seatrial.analyse(folder),
            json.loads(Path(folder, "truth.json").read_text("utf-8")),
        )
    target = result.targets[0]
    broken = [check.name for check in result.checks if check.status == "broken"]
    return target.speed_kn - truth["speed_kn"][target.name], target.speed_u95_kn, broken


@study
def as_built(scratch, count=400):
    with ProcessPoolExecutor() as pool:
        errors, u95, broken = zip(*pool.map(one_as_built, range(count)), strict=True)
    what = f"{count} as-built speed trials"
    yield (
        f"{what}: intervals that hold",
        f"{100 * np.mean(np.abs(errors) <= u95):.1f} %",
        "92 to 98 %",
    )
    yield f"{what}: mean half-width", f"{np.mean(u95):.3f} kn", "0.2 kn"
    yield (
        f"{what}: mean and rms error",
        f"{np.mean(errors):.3f}, {np.sqrt(np.mean(np.square(errors))):.3f} kn",
        "",
    )
    which = dict(Counter(name for names in broken for name in names))
    yield (
        f"{what}: with a limit exceeded",
        f"{100 * np.mean([bool(each) for each in broken]):.1f} % {which}",
        "10 %",
    )


AS_BUILT_SHIPS = ("tanker-speed", "container-speed", "bulker-speed")

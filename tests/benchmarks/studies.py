"""Studies on many simulated trials. They take minutes, and run only when named."""

import shutil

import numpy as np

from tests.benchmarks.slips import EXAMPLES, silent_slips
from tests.support import Example, values

STUDIES = {}


def study(function):
    STUDIES[function.__name__] = function
    return function


def sail_many(trial, count, uncertainty):
    """For each simulated wind propulsion trial: the savings, their truth, and their half-widths."""
    rows = []
    for seed in range(count):
        sailed, truth = trial.simulate(seed)
        found = [each.method_2 for each in sailed.analyse(uncertainty).comparisons]
        shutil.rmtree(sailed.path)
        true = values(truth["comparisons"], "net_saving_kw")
        rows.append([values(found, "net_saving_kw"), true, values(found, "net_saving_u95_kw")])
    return np.array(rows).transpose(1, 0, 2)


@study
def coverage(scratch):
    for name in ("ferry-rotor", "coaster-wings"):
        trial = Example(name, scratch / name).set("uncertainty", draws=1000)
        trial.set("simulation", tide_kn=0.3, extra_resistance_percent=2, thrust_percent=70)
        found, true, u95 = sail_many(trial, 400, True)
        held = 100 * np.mean(np.abs(found - true) <= u95, axis=0)
        yield (
            f"95 % intervals that hold the truth, 400 simulated trials of {name}",
            f"{held.min():.1f} to {held.max():.1f} %",
            "91 to 99 %",
        )


@study
def precision(scratch):
    for name in ("ferry-rotor", "coaster-wings"):
        trial = Example(name, scratch / name).set("trial", runs=None)
        plan = trial.plan()
        found, true, _ = sail_many(trial, 200, False)
        by_angle = {
            round(each.true_wind_angle_deg): each.net_saving_u95_kw
            for each in plan.precision.results
        }
        predicted = [
            by_angle[round(run.true_wind_angle_deg)] for run in plan.runs if run.propulsor == "on"
        ]
        ratio = predicted / (1.96 * np.std(found - true, axis=0))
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

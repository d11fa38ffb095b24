"""Studies on many simulated trials. They take minutes, and run only when named."""

import shutil

import numpy as np

from tests.support import Example, values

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

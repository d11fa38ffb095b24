"""Wind propulsion trials of simulated ships that differ from their papers."""

import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import seatrial
from seatrial.physics.base import fold, signed
from seatrial.ship.rig import Tuning
from seatrial.simulation.as_built import AsBuilt
from tests.benchmarks.studies import study
from tests.support import ROOT, values

GOALS = {"ferry-rotor": "6 %", "coaster-wings": "7.5 %"}
LAYOUTS = (
    {"layout": "reciprocal", "sequence": "off-on", "true_wind_angles_deg": [90, 55, 120]},
    {
        "layout": "circuit",
        "sequence": "off-on-off",
        "true_wind_angles_deg": [50, 75, 100, 125, 150],
    },
)


def distorted(random):
    """A ship with faults in shapes that are neither the usual simulator's nor the fit's."""
    mast, stall = random.uniform(-np.pi, np.pi), np.radians(random.uniform(30, 110))
    growth, lean, loss, tack = random.normal(0, [0.04, 0.03, 0.08, 0.03])

    class Distorted(AsBuilt):
        def sensed(self, true):
            angle, speed = signed(true.apparent_wind_angle), true.apparent_wind
            from_mast = signed(angle - mast) / np.radians(20)
            wake = np.exp(-(from_mast**2))
            gain = (1 - 0.08 * wake) * (speed / 12) ** growth * (1 + lean * (fold(angle) - 1))
            return replace(
                super().sensed(true),
                apparent_wind=speed * gain,
                apparent_wind_angle=angle
                + np.radians(6) * from_mast * wake
                + 0.03 * np.tanh(3 * angle),
            )

        def ship(self, rehearsal):
            def force(angle):
                step = np.tanh((fold(angle) - stall) / np.radians(10))
                return self.force * (1 + loss * step + tack * np.sign(np.sin(angle)))

            return replace(super().ship(rehearsal), tuning=Tuning(force))

    return Distorted


def sailed(folder, name, seed, unknown_shapes=False, changes=None):
    """An example's ship, as built, on a random day. Layouts and sources of speed take turns."""
    random = np.random.default_rng([seed, 3])
    tide = {
        "tide_kn": random.uniform(0, 0.6),
        "tide_to_deg": random.uniform(0, 360),
        "tide_peak": f"2026-05-12T{random.integers(12):02d}:00:00Z",
    }
    day = {
        "plan": LAYOUTS[seed % 2]
        | {"wind_ms": random.uniform(8, 12), "wind_from_deg": random.uniform(0, 360)},
        "wind_propulsion": {"speed_source": "gps" if seed % 4 == 3 else "log"},
        "methods": {"saving": "whole-trial"},
        "simulation": tide,
    }
    trial = seatrial.load(ROOT / "trials" / name).replace(day).replace(changes)
    with patch(
        "seatrial.simulation.trial.AsBuilt", distorted(random) if unknown_shapes else AsBuilt
    ):
        seatrial.simulate(trial, folder, seed=seed, as_built=True)
    return json.loads(Path(folder, "truth.json").read_text("utf-8"))


def one_trial(name, unknown_shapes, seed):
    """At the true angle of each on run, over the largest saving: errors and half-widths."""
    with tempfile.TemporaryDirectory() as folder:
        truth = sailed(folder, name, seed, unknown_shapes)["comparisons"]
        result = seatrial.analyse(folder, uncertainty=False)
    true, angles = values(truth, "net_saving_kw"), values(truth, "true_wind_angle_deg")

    def read(curves, column):
        curve = next(each for each in curves if each.true_wind_ms == result.nominal_wind_ms)
        return np.interp(
            np.minimum(angles, 360 - angles), curve.true_wind_angle_deg, getattr(curve, column)
        )

    fit = result.whole_trial
    columns = [
        read(fit.saving_curves, "net_saving_kw") - true,
        read(fit.saving_curves, "net_saving_u95_kw"),
        read(result.saving_curves, "net_saving_kw") - true,
    ]
    return np.array(columns) / true.max(), bool(fit.misfits)


@study
def whole_trial(scratch):
    for name, goal in GOALS.items():
        for unknown_shapes in (False, True):
            with ProcessPoolExecutor() as pool:
                rows, named = zip(
                    *pool.map(partial(one_trial, name, unknown_shapes), range(200)), strict=True
                )
            error, u95, of_comparisons = 100 * np.hstack(rows)
            what = f"200 as-built trials of {name}" + ", unknown shapes" * unknown_shapes
            rms = [np.sqrt(np.mean(each**2)) for each in (error, of_comparisons)]
            yield (
                f"{what}: rms error, and that of the comparisons' curve",
                f"{rms[0]:.1f}, {rms[1]:.1f} %",
                "" if unknown_shapes else goal,
            )
            yield (
                f"{what}: mean error and half-width",
                f"{error.mean():.1f}, {u95.mean():.1f} %",
                "",
            )
            yield (
                f"{what}: bands that hold",
                f"{100 * np.mean(np.abs(error) <= u95):.1f} %",
                "91 to 98 %",
            )
            yield f"{what}: with a run named", f"{100 * np.mean(named):.1f} %", ""

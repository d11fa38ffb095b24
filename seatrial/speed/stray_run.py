"""The one run that keeps the others from fitting a curve and a tide, if there is such a run."""

from typing import NamedTuple

import numpy as np

from seatrial.physics.current import tidal_terms
from seatrial.speed.setup import SpeedSetUp
from seatrial.speed.solver import Solution

# Without it the others must fit this many times better than without any other run.
_CLEARLY = 2.5
# The fit without a run must keep so many runs more than it has unknowns.
_SPARE_RUNS = 2


class StrayRun(NamedTuple):
    """`off` is its speed over ground, less that which the other runs give for its power."""

    run: str
    off: float


def stray_run(setup: SpeedSetUp, solution: Solution) -> StrayRun | None:
    """Each run is left out in turn. The baseline gives the shape, as the runs alone would not."""
    layout, baseline, sog = setup.solver.layout, setup.solver.baseline, setup.readings.sog[0]
    if baseline is None or not setup.trial.has_model_test:
        return None
    speed = baseline.speed_at(solution.corrected.ideal.corrected_power[0])
    tide = tidal_terms(setup.time)[:, :3] * layout.direction[:, None]
    design = np.column_stack([speed, speed * layout.device_on, tide])
    if np.isnan(design).any() or (spare := len(sog) - np.linalg.matrix_rank(design)) <= _SPARE_RUNS:
        return None
    rest = np.eye(len(sog)) - design @ np.linalg.pinv(design)
    residual = rest @ sog
    off = residual / np.maximum(np.diag(rest), 1e-9)
    scatter = np.sqrt(np.maximum(residual @ residual - residual * off, 0) / (spare - 1))
    best, second = np.argsort(scatter)[:2]
    most = setup.trial.spec.limits.most("current_residual")
    if scatter[best] > most or scatter[second] < max(_CLEARLY * scatter[best], most):
        return None
    return StrayRun(setup.runs[best].run, float(off[best]))

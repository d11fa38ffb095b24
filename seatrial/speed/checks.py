"""The speed trial's own checks: the current method and the targets."""

import numpy as np

from seatrial.model.checks import Check, within
from seatrial.model.needs import Needs
from seatrial.speed.setup import SpeedTrial
from seatrial.speed.solver import Solution


def speed_checks(needs: Needs, trial: SpeedTrial, solution: Solution) -> list[Check]:
    limits, solver, labels = needs.spec.limits, trial.solver, [run.run for run in trial.runs]
    checks = []
    if solution.fit:
        checks.append(
            within(
                "current_residual",
                "Run's speed off the iterative current fit",
                "data",
                np.abs(solution.speed_residual[0]),
                high=limits.current_residual,
                unit="kn",
                runs=labels,
                advice="The current does not follow a tide, or a run is wrong: check these runs.",
            )
        )
    if solver.current == "mean-of-means" and any(len(part) > 2 for part in solver.layout.series):
        unevenness = np.zeros(len(labels))
        for part in solver.layout.series:
            gaps = np.diff(trial.time[part])
            unevenness[part[1:]] = np.abs(gaps / gaps.mean() - 1)
        checks.append(
            within(
                "run_spacing",
                "Mean of means: uneven time between runs",
                "method",
                unevenness + 0 * trial.time,
                high=limits.run_spacing,
                unit="percent",
                runs=labels,
                advice="Mean of means needs equally spaced runs; the iterative method does not.",
                missing="start times",
            )
        )
    if solver.current == "none":
        needs.findings.warn(
            "The current is not corrected for: speed over ground is taken as it is."
        )
    for target, speed in zip(solver.targets, solution.target_speed[0], strict=True):
        if np.isnan(speed):
            continue
        # A shift, unlike a factor, needs the trial draught's baseline at the target's speed too.
        used = [target.baseline, solver.baseline if solver.fairing == "shift" else None]
        spans = [each.speed for each in used if each] or [np.sort(solution.points.speed[0])]
        checks.append(
            within(
                f"target_on_curve:{target.name}",
                f'Speed of the target "{target.name}" within the curve',
                "method",
                speed,
                low=max(span[0] for span in spans),
                high=min(span[-1] for span in spans),
                unit="kn",
                advice="The curve is extrapolated to reach it.",
            )
        )
    return checks

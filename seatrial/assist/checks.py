"""The wind propulsion trial's own checks."""

import numpy as np

from seatrial.assist.solver import OnOffTrial, Solution
from seatrial.model.checks import Check, within
from seatrial.model.needs import Needs
from seatrial.physics.base import fold


def on_off_checks(needs: Needs, trial: OnOffTrial, solution: Solution) -> list[Check]:
    limits, comparisons, first = needs.spec.limits, trial.solver.comparisons, solution.method_1
    labels = [trial.runs[index].run for index in comparisons.on]
    assert solution.corrected.air.true_wind is not None
    wind = solution.corrected.air.true_wind.true_wind[0, comparisons.on]
    heading = trial.readings.heading
    turn = fold(heading - heading[comparisons.on, None]) * (comparisons.off_weights > 0)
    return [
        within(
            "same_heading",
            "Change of heading between off and on",
            "conduct",
            turn.max(axis=1),
            high=limits.same_heading,
            unit="deg",
            runs=labels,
            advice="Repeat the off run on the on run's heading.",
        ),
        within(
            "trial_wind",
            "True wind in the on runs",
            "conduct",
            wind,
            low=limits.least_trial_wind,
            high=limits.most_trial_wind,
            unit="ms",
            runs=labels,
            advice="Repeat these comparisons in a wind within the range.",
        ),
        within(
            "method_1_wind",
            "Method 1: wind off the nominal",
            "method",
            np.abs(wind / trial.solver.nominal_wind - 1),
            high=limits.nominal_wind,
            unit="percent",
            runs=labels,
            advice="Method 1 can be 10 to 20 % wrong, or more, this far from the nominal wind.",
        ),
        within(
            "method_1_share",
            "Method 1: saving as a share of the power",
            "method",
            (first.trial_gross_saving / first.off_reference_power)[0],
            high=limits.saving_share,
            unit="percent",
            runs=labels,
            advice=(
                "Method 1 ignores the change in propeller efficiency, which so large a share "
                "brings."
            ),
        ),
    ]

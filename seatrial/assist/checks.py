"""The wind propulsion trial's own checks."""

from itertools import product

import numpy as np

from seatrial.assist.result import AnemometerResult
from seatrial.assist.solver import OnOffTrial, Solution
from seatrial.model.checks import Check, within
from seatrial.model.needs import Needs
from seatrial.physics.base import fold
from seatrial.physics.wind import anemometer_error

_ALONG_THE_WIND = np.radians(20)


def on_off_checks(needs: Needs, trial: OnOffTrial, solution: Solution) -> list[Check]:
    limits, comparisons, first = needs.spec.limits, trial.solver.comparisons, solution.method_1
    labels = [trial.runs[index].run for index in comparisons.on]
    assert solution.corrected.air.true_wind is not None
    wind = solution.corrected.air.true_wind.true_wind[0, comparisons.on]
    heading = trial.readings.heading
    turn = fold(heading - heading[comparisons.on, None]) * (comparisons.off_weights > 0)
    checks = [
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
    if solution.method_2:
        checks.append(
            within(
                "method_2_force",
                "Method 2: measured force over the polar's",
                "data",
                solution.method_2.force_factor[0],
                low=0.25,
                high=1.5,
                runs=labels,
                advice="Check the propulsor's size, its state and the speeds in these runs.",
                missing="thrust",
            )
        )
    return checks


def check_anemometer(trial: OnOffTrial, solution: Solution) -> AnemometerResult | None:
    """The anemometer's error by the upwind and the downwind off run that are nearest in order."""
    assert solution.corrected.air.true_wind is not None
    angle, readings = fold(solution.corrected.air.true_wind.true_wind_angle[0]), trial.readings
    upwind = np.flatnonzero((readings.idle > 0) & (angle <= _ALONG_THE_WIND))
    downwind = np.flatnonzero((readings.idle > 0) & (angle >= np.pi - _ALONG_THE_WIND))
    if not (len(upwind) and len(downwind)):
        return None
    pair = list(min(product(upwind, downwind), key=lambda both: abs(both[0] - both[1])))
    factor, offset = anemometer_error(
        readings.apparent_wind[0, pair],
        readings.apparent_wind_angle[0, pair],
        readings.sog[0, pair],
        readings.heading[pair],
    )
    labels = [trial.runs[index].run for index in pair]
    return AnemometerResult.from_si(runs=labels, speed_error=factor - 1, angle_error=offset)


def anemometer_checks(needs: Needs, found: AnemometerResult | None) -> list[Check]:
    limits = needs.spec.limits
    errors = (
        (found.speed_error_percent / 100, np.radians(found.angle_error_deg))
        if found
        else (np.nan, np.nan)
    )
    return [
        within(
            f"anemometer_{name}",
            f"Anemometer's error in {name}, up and down wind",
            "data",
            abs(error),
            high=getattr(limits, f"anemometer_{name}"),
            unit=unit,
            advice=(
                "Check its unit, its mounting and its calibration, unless the wind changed "
                "between the two runs."
            ),
            missing="off runs up and down wind",
        )
        for name, unit, error in zip(("speed", "angle"), ("percent", "deg"), errors, strict=True)
    ]

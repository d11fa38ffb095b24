"""How sure the mean saving on a route is, from how sure the propulsor's force is."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.model.needs import Needs
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array, fold
from seatrial.uncertainty.monte_carlo import Effect
from seatrial.uncertainty.propagation import propagate
from seatrial.wind_propulsion.intervals import least_force, method_shares
from seatrial.wind_propulsion.method2 import FACTOR_SPREAD
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.setup import OnOffTrial, solve_as_given
from seatrial.wind_propulsion.solver import Solution

_ANGLES = np.radians(np.arange(0.0, 181, 5))
_STEP = 0.05


class ForceErrors(NamedTuple):
    """The relative error of the force at each apparent wind angle, shaped (draw, angle)."""

    draws: Array
    untested: Array
    failed: int


def predicted_force_errors(needs: Needs) -> ForceErrors:
    """Before a trial, the polar is all that there is."""
    wished = needs.spec.uncertainty
    size = needs.default(wished, "polar")
    draws = size * np.random.default_rng(wished.seed).standard_normal((wished.draws, 1))
    return ForceErrors(draws + 0 * _ANGLES, np.zeros(len(draws)), 0)


def measured_force_errors(needs: Needs, trial: OnOffTrial, solution: Solution) -> ForceErrors:
    """By Monte Carlo through the trial's analysis, with Method 2's own error."""
    wished = needs.spec.uncertainty

    def factors(solved: Solution) -> Array:
        assert solved.polar is not None
        return np.atleast_2d(solved.polar.factor(_ANGLES))

    nominal = factors(solution)[0]
    share = float(method_shares(needs, trial, solution)[-1].mean())
    if np.median(nominal) < least_force(needs):
        needs.findings.warn(
            "The trial measured next to none of the polar's force, so the savings have no "
            "interval: check the trial before relying on them."
        )
        return ForceErrors(np.zeros((0, len(_ANGLES))), np.zeros(0), 0)
    found, _ = propagate(
        needs,
        trial.runs,
        trial.readings,
        nominal,
        Effect("", "method", show(share, "percent"), share * nominal),
        lambda readings: factors(trial.solver.solve(readings)),
        lambda other: as_array(factors(solve_as_given(other)[1])[0]),
    )
    sound = found.deviation[~np.isnan(found.deviation).any(axis=1)]
    elsewhere = FACTOR_SPREAD * np.random.default_rng(wished.seed + 1).standard_normal(len(sound))
    return ForceErrors(sound / np.maximum(nominal, 1e-3), elsewhere, found.failed)


def mean_saving_errors(
    prediction: Prediction, speed: float, table: grid.SavingTable, wind: Array, errors: ForceErrors
) -> Array:
    """Each draw's error in the mean saving.

    The saving is so nearly linear in the force that one slope serves.
    """
    stronger = grid.saving_table(replace(prediction, force=1 + _STEP), speed, len(wind))
    slope = wind * np.nan_to_num(stronger.net_saving - table.net_saving) / _STEP
    nearest = np.rint(fold(table.apparent_angle) / _ANGLES[1]).astype(np.intp)
    by_angle = np.bincount(nearest.ravel(), slope.ravel(), len(_ANGLES))
    return as_array(errors.draws @ by_angle + errors.untested * np.sum(slope * table.untested))

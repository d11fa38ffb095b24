"""The uncertainty of the mean saving on a route, from that of the propulsor's force."""

from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.require import or_default
from seatrial.model.uncertainty import Uncertainty
from seatrial.physics.base import Array, fold
from seatrial.uncertainty.monte_carlo import Scatter
from seatrial.uncertainty.propagation import method_error, propagate
from seatrial.wind_propulsion.intervals import least_force, method_shares, on_off_study
from seatrial.wind_propulsion.prediction import FORCE_STEP, Prediction
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution

_ANGLES = np.radians(np.arange(0.0, 181, 5))


class ForceErrors(NamedTuple):
    """The relative error of the force at each apparent wind angle, shaped (draw, angle)."""

    draws: Array
    # In standard errors, for the angles that were not tested.
    untested: Array
    failed: int


def predicted_force_errors(wished: Uncertainty, findings: Findings) -> ForceErrors:
    """Before a trial, the polar is all that there is."""
    size = or_default(wished, "polar", findings)
    draws = size * np.random.default_rng(wished.seed).standard_normal((wished.draws, 1))
    return ForceErrors(draws + 0 * _ANGLES, np.zeros(len(draws)), 0)


def _factors(_: OnOffSetUp, solution: Solution) -> Array:
    assert solution.polar is not None
    return np.atleast_2d(solution.polar.factor(_ANGLES))


def measured_force_errors(setup: OnOffSetUp, solution: Solution, findings: Findings) -> ForceErrors:
    """By Monte Carlo through the trial's analysis, with Method 2's own error."""
    nominal, share = _factors(setup, solution)[0], method_shares(setup, solution)[-1].mean()
    if np.median(nominal) < least_force(setup.trial):
        findings.add("next_to_no_force")
        return ForceErrors(np.zeros((0, len(_ANGLES))), np.zeros(0), 0)
    study = on_off_study(setup, _factors, nominal, method_error("", share * nominal))
    found, _ = propagate(study, findings)
    sound = found.deviation[~np.isnan(found.deviation).any(axis=1)]
    random = np.random.default_rng(setup.trial.spec.uncertainty.seed + 1)
    return ForceErrors(
        sound / np.maximum(nominal, 1e-3), random.standard_normal(len(sound)), found.failed
    )


def mean_saving_errors(
    prediction: Prediction, speed: float, table: grid.SavingTable, wind: Array, errors: ForceErrors
) -> Scatter:
    """Each draw's error in the mean saving."""
    stronger = grid.saving_table(prediction.stronger, speed, len(wind))
    slope = wind * np.nan_to_num(stronger.net_saving - table.net_saving) / FORCE_STEP
    nearest = np.rint(fold(table.apparent_angle) / _ANGLES[1]).astype(np.intp)
    by_angle = np.bincount(nearest.ravel(), slope.ravel(), len(_ANGLES))
    off_by = errors.draws @ by_angle + errors.untested * np.sum(slope * table.untested_error)
    return Scatter(off_by[:, None] if len(off_by) else np.full((1, 1), np.nan))

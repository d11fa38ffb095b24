"""The uncertainty of the mean saving on a route, from that of the propulsor's force."""

from collections.abc import Iterable
from statistics import NormalDist

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.require import or_default
from seatrial.model.uncertainty import Uncertainty
from seatrial.physics.base import Array, as_array, fold
from seatrial.uncertainty.monte_carlo import COVERAGE, Scatter
from seatrial.wind_propulsion.measured_force import FORCE_ANGLES, ForceErrors
from seatrial.wind_propulsion.prediction import FORCE_STEP, Prediction
from seatrial.wind_propulsion.savings import grid


def predicted_force_errors(wished: Uncertainty, findings: Findings) -> ForceErrors:
    """Before a trial, the polar is all that there is."""
    size = or_default(wished, "polar", findings)
    draws = size * np.random.default_rng(wished.seed).standard_normal((wished.draws, 1))
    return ForceErrors(draws + 0 * FORCE_ANGLES, np.zeros(len(draws)), 0)


def least_predicted_force(wished: Uncertainty) -> float:
    """The low end of the one-sided range, as a share of the polar's force.

    A polar is the best that a propulsor does, so all its errors are counted downwards.
    """
    return max(1 - NormalDist().inv_cdf((1 + COVERAGE) / 2) * wished.polar, 0.0)


def saving_errors(
    prediction: Prediction, speed: float, table: grid.SavingTable, wind: Array, errors: ForceErrors
) -> Array:
    """Each draw's error in the sum of the saving times `wind`, the share of time at each node."""
    stronger = grid.saving_table(prediction.stronger, speed, len(wind))
    slope = wind * np.nan_to_num(stronger.net_saving - table.net_saving) / FORCE_STEP
    nearest = np.rint(fold(table.apparent_angle) / FORCE_ANGLES[1]).astype(np.intp)
    by_angle = np.bincount(nearest.ravel(), slope.ravel(), len(FORCE_ANGLES))
    return as_array(
        errors.draws @ by_angle + errors.untested * np.sum(slope * table.untested_error)
    )


def mean_saving_errors(parts: Iterable[Array]) -> Scatter:
    """Both ways have the same propulsor, so their errors add draw by draw."""
    off_by = np.sum(list(parts), axis=0)
    return Scatter(off_by[:, None] if len(off_by) else np.full((1, 1), np.nan))

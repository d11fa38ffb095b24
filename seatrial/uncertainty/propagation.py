"""A trial's uncertainty: from its measurements, its estimates, and the method's own error."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.estimates.filling import shifted
from seatrial.model.budget import UncertaintyResult
from seatrial.model.findings import InputError
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.physics.base import Array
from seatrial.uncertainty.errors import sizes_for
from seatrial.uncertainty.monte_carlo import Effect, Scatter, scatter

_MOST_FAILED = 0.05


class Propagated(NamedTuple):
    """The draws, and the result's account of them, to which the caller adds its budgets."""

    scatter: Scatter
    account: UncertaintyResult


def propagate(
    needs: Needs,
    runs: Sequence[Run],
    readings: Readings,
    nominal: Array,
    method_error: Effect,
    solve: Callable[[Readings], Array],
    analyse: Callable[[Needs], Array],
) -> Propagated:
    """The scatter about the `nominal` results.

    `solve` gives them for a batch of readings, and `analyse` for a trial with other particulars.
    """
    draws, seed = needs.spec.uncertainty.draws, needs.spec.uncertainty.seed
    added = [method_error, *effects_of_estimates(needs, analyse, nominal)]
    sizes, used = sizes_for(needs, runs)
    found = scatter(readings, sizes, solve, nominal, added, draws, seed)
    if found.failed:
        narrow = ", and are too narrow to rely on" if found.failed > _MOST_FAILED * draws else ""
        needs.findings.warn(
            f"{found.failed} of {draws} draws for the uncertainty had no answer; "
            f"the intervals are of the others{narrow}."
        )
    account = UncertaintyResult(
        draws=draws, failed_draws=found.failed, seed=seed, errors=tuple(used), budgets=()
    )
    return Propagated(found, account)


def effects_of_estimates(
    needs: Needs, analyse: Callable[[Needs], Array], nominal: Array
) -> list[Effect]:
    """Each estimate's effect on the results, by moving it alone."""
    effects = []
    for estimate in needs.trial.estimates:
        size = f"{estimate.standard_uncertainty:g}" + " %" * isinstance(estimate.value, str)
        # A smaller step serves where a whole one takes the analysis out of its range.
        for step in (1.0, -1.0, 0.1):
            try:
                moved = analyse(Needs(shifted(needs.trial, estimate.key, step)))
            except InputError:
                continue
            if moved.shape == nominal.shape:
                change = np.nan_to_num((moved - nominal) / step)
                effects.append(Effect(estimate.key, "estimate", size, change))
                break
        else:
            needs.findings.warn(f"The intervals leave out the uncertainty of {estimate.key}.")
    return effects

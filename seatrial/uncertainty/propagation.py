"""A trial's uncertainty: from its measurements, its estimates, and the method's own error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.estimates.filling import shifted
from seatrial.model.budget import UncertaintyResult
from seatrial.model.findings import Findings, InputError
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.uncertainty.errors import sizes_for
from seatrial.uncertainty.monte_carlo import Effect, Scatter, scatter

_MOST_FAILED = 0.05


@dataclass(frozen=True, eq=False)
class Study:
    """Some results of one analysis, and how they move with its readings and its particulars.

    `solve` gives them for a batch of readings, and `analyse` for another trial.
    """

    setup: SetUp
    nominal: Array
    solve: Callable[[Readings], Array]
    analyse: Callable[[Trial], Array]
    # The method's own error comes first.
    errors: Sequence[Effect]


def method_error(size: str, on_results: Array) -> Effect:
    return Effect("method", "The method's own error", "method", size, on_results)


def propagate(study: Study, findings: Findings) -> tuple[Scatter, Callable[..., UncertaintyResult]]:
    """The scatter about the nominal results, and its account, which still needs its `budgets`."""
    setup, (own, *others) = study.setup, study.errors
    draws, seed = setup.trial.spec.uncertainty.draws, setup.trial.spec.uncertainty.seed
    added = [own, *effects_of_estimates(study, findings), *others]
    sizes, used = sizes_for(setup, findings)
    found = scatter(setup.readings, sizes, study.solve, study.nominal, added, draws, seed)
    if failed := found.failed:
        code = "many_draws_failed" if failed > _MOST_FAILED * draws else "draws_failed"
        findings.add(code, failed=failed, draws=draws)
    return found, partial(
        UncertaintyResult, draws=draws, failed_draws=failed, seed=seed, errors=tuple(used)
    )


def effects_of_estimates(study: Study, findings: Findings) -> list[Effect]:
    """Each estimate's effect on the results, by moving it alone."""
    trial, effects = study.setup.trial, []
    for estimate in trial.estimates:
        size = f"{estimate.standard_uncertainty:g}" + " %" * isinstance(estimate.value, str)
        # A smaller step serves where a whole one takes the analysis out of its range.
        for step in (1.0, -1.0, 0.1):
            try:
                moved = study.analyse(shifted(trial, estimate.key, step))
            except InputError:
                continue
            if moved.shape == study.nominal.shape:
                change = np.nan_to_num((moved - study.nominal) / step)
                effects.append(Effect(estimate.key, estimate.key, "estimate", size, change))
                break
        else:
            findings.add("estimate_not_in_intervals", key=estimate.key)
    return effects

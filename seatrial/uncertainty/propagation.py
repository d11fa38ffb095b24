"""A trial's uncertainty: from its measurements, its estimates, and the method's own error."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seatrial.corrections.readings import SHORTEST_PERIOD, Readings, Sea
from seatrial.corrections.runs import SetUp
from seatrial.corrections.sea import set_up_waves
from seatrial.estimates.filling import shifted, with_wave_particulars
from seatrial.model.budget import UncertaintyResult
from seatrial.model.findings import Findings, InputError
from seatrial.model.methods import WAVE_METHODS, WaveMethod
from seatrial.model.trial import Trial
from seatrial.model.wording import listed
from seatrial.numerics import first_known
from seatrial.physics.base import Array
from seatrial.physics.waves import in_bow_sector
from seatrial.uncertainty.errors import sizes_for
from seatrial.uncertainty.monte_carlo import CHUNK_RUNS, Effect, Scatter, scatter

_MOST_FAILED = 0.05
_FEW_FAILED = 0.005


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
    chunk_runs: int = CHUNK_RUNS


def method_error(size: str, on_results: Array) -> Effect:
    return Effect("method", "The method's own error", "method", size, on_results)


def propagate(study: Study, findings: Findings) -> tuple[Scatter, Callable[..., UncertaintyResult]]:
    """The scatter about the nominal results, and its account, which still needs its `budgets`."""
    setup, (own, *others) = study.setup, study.errors
    draws, seed = setup.trial.spec.uncertainty.draws, setup.trial.spec.uncertainty.seed
    added = [own, *effects_of_estimates(study, findings), *others]
    if "wave_method" not in setup.trial.errors_left_out:
        added += spread_of_wave_methods(study, findings)
    added = [each for each in added if each.key not in setup.trial.errors_left_out]
    sizes, used = sizes_for(setup, findings)
    # An error of size 0 is not drawn, which spares those that the analysis does not use.
    sizes = {
        source: size * each.used for (source, size), each in zip(sizes.items(), used, strict=True)
    }
    found = scatter(
        setup.readings,
        sizes,
        study.solve,
        study.nominal,
        added,
        draws,
        seed,
        chunk_runs=study.chunk_runs,
    )
    if failed := found.failed:
        code = "many_draws_failed" if failed > _MOST_FAILED * draws else "draws_failed"
        findings.add(
            "few_draws_failed" if failed <= _FEW_FAILED * draws else code,
            failed=failed,
            draws=draws,
        )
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


def spread_of_wave_methods(study: Study, findings: Findings | None = None) -> list[Effect]:
    """The furthest that another wave method moves each result, in the seas that it applies to.

    A share of the resistance would cover nothing where the method in use gives none.
    """
    return furthest_wave_method(by_other_wave_methods(study, findings))


def furthest_wave_method(changes: Mapping[str, Array]) -> list[Effect]:
    if not changes:
        return []
    spread = np.abs(np.nan_to_num(list(changes.values()))).max(axis=0)
    return [
        Effect("wave_method", f"Choice of wave method, by {listed(changes)}", "method", "", spread)
    ]


def by_other_wave_methods(study: Study, findings: Findings | None = None) -> dict[str, Array]:
    """How each other wave method moves the results, by its title."""
    readings, used, changes = study.setup.readings, study.setup.chain.waves, dict[str, Array]()
    if used is None or used.table or not np.any(readings.wave_height > 0):
        return changes
    trial, speed = (
        with_wave_particulars(study.setup.trial),
        first_known(readings.log_speed, readings.sog),
    )
    for name, method in WAVE_METHODS.items():
        if name == used.method or (trial.spec.ship.lpp or 0) < method.least_length:
            continue
        lacking = Findings()
        other = set_up_waves(trial.with_spec("methods", waves=name), readings, lacking)
        if other is None or lacking.problems:
            continue
        error = np.zeros_like(speed)
        for sea in (_with_a_period(each) for each in readings.seas):
            applies = in_bow_sector(sea.angle) > 0 if other.head_seas_only else True
            theirs, ours = (
                each.resistance(sea, speed, readings.water_density) for each in (other, used)
            )
            error += np.where(applies, theirs - ours, 0)
        changes[method.title] = study.solve(replace(readings, wave_error=error))[0] - study.nominal
        if findings is not None:
            _note_estimates(method, study.setup.trial, trial, readings, findings)
    return changes


def _note_estimates(
    method: WaveMethod, given: Trial, filled: Trial, readings: Readings, findings: Findings
) -> None:
    keys = given.condition.keys()
    lengths = {
        keys[each]: getattr(filled.condition, each)
        for each in method.lengths
        if getattr(given.condition, each) is None
    }
    periods = [
        f"{sea.name}_period_s"
        for sea in readings.seas
        if method.uses_period and np.any((sea.height[0] > 0) & ~(sea.period >= SHORTEST_PERIOD))
    ]
    if named := [*lengths, *periods]:
        text = listed([*(f"{key} = {value:.3g}" for key, value in lengths.items()), *periods])
        findings.add("compared_by_estimates", method=method.title, keys=named, text=text)


def _with_a_period(sea: Sea) -> Sea:
    """STAWAVE-1 needs none, so the others get that of a usual sea of this height."""
    usual = (4.0 if sea.name == "wave" else 8.0) * np.sqrt(np.fmax(sea.height[0], 1.0))
    return sea._replace(period=np.where(sea.period >= SHORTEST_PERIOD, sea.period, usual))

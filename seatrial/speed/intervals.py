"""How sure a speed trial's result is: its intervals, and the result by other methods."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.standards import STANDARDS
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.physics.base import Array
from seatrial.speed.setup import SpeedTrial, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import contract_target
from seatrial.uncertainty.alternatives import Choice, method_choices, try_each, wave_choices
from seatrial.uncertainty.monte_carlo import Effect
from seatrial.uncertainty.propagation import propagate


class Intervals(NamedTuple):
    """Columns for the targets and the settings, and the result's own parts."""

    target_u95: Array
    chance: list[float]
    setting_u95: Array
    parts: dict[str, Any]


def results_of(solution: Solution) -> Array:
    """(batch, result): the targets' speeds, then the settings'."""
    speeds = np.concatenate([solution.target_speed, solution.settings.speed], axis=1)
    return np.where(solution.converged[:, None], speeds, np.nan)


def method_error(needs: Needs, nominal: Array) -> Effect:
    share = needs.spec.uncertainty.method_speed
    return Effect("The method's own error", "method", show(share, "percent"), share * nominal)


def intervals(needs: Needs, trial: SpeedTrial, solution: Solution) -> Intervals:
    solver, nominal = trial.solver, results_of(solution)[0]
    found, account = propagate(
        needs,
        trial.runs,
        trial.readings,
        nominal,
        method_error(needs, nominal),
        lambda readings: results_of(solver.solve(readings)),
        lambda other: results_of(solve_as_given(other)[1])[0],
    )
    columns = _headline_columns(trial, solution)
    budgets = [found.budget(column, name, "kn") for name, column in columns.items()]
    own = {name: nominal[column] for name, column in columns.items()}
    count, u95 = len(solver.targets), found.u95
    return Intervals(
        u95[:count],
        [
            found.chance_above(i, nominal[i] - (t.target.guaranteed_speed or np.nan))
            for i, t in enumerate(solver.targets)
        ],
        u95[count:],
        {
            "uncertainty": account.with_budgets(budgets),
            "alternatives": try_each(_choices(needs.trial, trial), _headline, own, "kn"),
        },
    )


def _headline_columns(trial: SpeedTrial, solution: Solution) -> dict[str, int]:
    """The results that head the report, the main one first: the targets, or else the settings."""
    targets, main = trial.solver.targets, contract_target(trial.solver.targets)
    read = [index for index, speed in enumerate(solution.target_speed[0]) if not np.isnan(speed)]
    if read:
        return {
            targets[index].name: index
            for index in sorted(read, key=lambda i: targets[i] is not main)
        }
    settings = trial.solver.layout.settings
    return {
        f"setting {settings[i]}": len(targets) + int(i)
        for i in np.argsort(-solution.settings.power[0])
    }


def _headline(needs: Needs) -> dict[str, float]:
    trial, solution = solve_as_given(needs)
    speeds = results_of(solution)[0]
    return {name: speeds[column] for name, column in _headline_columns(trial, solution).items()}


def _choices(trial: Trial, solved: SpeedTrial) -> Iterator[Choice]:
    methods = trial.spec.methods
    if solved.solver.chain.waves or np.any(solved.readings.seas[0].height > 0):
        yield from wave_choices(trial, solved.solver.chain.edition)
    for choice in method_choices(trial, "Current", "current", ("iterative", "mean-of-means")):
        undetermined = len(solved.runs) < 6 or len(solved.solver.layout.settings) < 2
        if not (undetermined and choice.option == METHOD_TITLES["iterative"]):
            yield choice
    if solved.solver.chain.corrects_resistance and trial.spec.propeller.diameter:
        yield from method_choices(trial, "Power", "power", ("direct", "extended"))
    if solved.solver.baseline and solved.solver.fairing:
        yield from method_choices(trial, "Fairing", "fairing", ("factor", "shift"))
    for standard, edition in STANDARDS.items():
        if standard == trial.spec.trial.standard:
            yield Choice("Edition", edition.title, None)
            continue
        # Another edition brings its own methods, where it does not allow those that are used.
        other, brought = trial.with_spec("trial", standard=standard), []
        if solved.solver.chain.depth and methods.shallow_water != edition.shallow_water_method:
            other = other.with_spec("methods", shallow_water=edition.shallow_water_method)
            brought.append(edition.shallow_water_method.capitalize())
        if isinstance(methods.waves, str) and methods.waves not in ("none", *edition.wave_methods):
            other = other.with_spec("methods", waves=edition.wave_methods[-1])
            brought.append(edition.wave_methods[-1].upper())
        yield Choice("Edition", ", ".join([edition.title, *brought]), other)

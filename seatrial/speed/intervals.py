"""The uncertainty of a speed trial's result: its intervals, and the result by other methods."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.methods import METHOD_TITLES, WAVE_METHODS
from seatrial.model.standards import STANDARDS
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array
from seatrial.speed.against_runs import exponent_at, least_speeds
from seatrial.speed.further_errors import errors_of_the_curve, errors_of_the_runs
from seatrial.speed.setup import SpeedSetUp, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import contract_target
from seatrial.uncertainty.alternatives import Choice, method_choices, try_each, wave_choices
from seatrial.uncertainty.propagation import Study, method_error, propagate


def speed_study(setup: SpeedSetUp, solution: Solution, findings: Findings | None = None) -> Study:
    """Its results are the targets' speeds, then the settings'. A rehearsal has no `findings`."""
    nominal, share = _speeds(solution)[0], setup.trial.spec.uncertainty.method_speed
    study = Study(
        setup,
        nominal,
        lambda readings: _speeds(setup.solver.solve(readings)),
        lambda other: _speeds(solve_as_given(other, Findings(), setup)[1])[0],
        [method_error(show(share, "percent"), share * nominal)],
    )
    further = errors_of_the_runs(setup, solution, study, with_scatter=findings is not None)
    further += errors_of_the_curve(setup, solution, nominal, findings or Findings())
    return replace(study, errors=[*study.errors, *further])


def _speeds(solution: Solution) -> Array:
    speeds = np.concatenate([solution.target_speed, solution.settings.speed], axis=1)
    return np.where(solution.converged[:, None], speeds, np.nan)


def intervals(
    setup: SpeedSetUp, solution: Solution, findings: Findings
) -> tuple[dict[str, Any], ...]:
    """Columns for the targets and for the settings, and the result's own parts."""
    study, targets = speed_study(setup, solution, findings), setup.solver.targets
    (found, account), columns = propagate(study, findings), _headline_columns(setup, solution)
    own = {name: study.nominal[column] for name, column in columns.items()}
    chances = [
        found.chance_above(i, study.nominal[i] - least)
        for i, least in enumerate(least_speeds(targets, solution))
    ]
    parts = {
        "uncertainty": account(
            budgets=[found.budget(i, name, "kn") for name, i in columns.items()]
        ),
        "alternatives": try_each(_choices(setup), partial(_headline, setup), own, "kn"),
    }
    of_targets, of_settings = np.split(found.u95, [len(targets)])
    # Where the speed is given, its error at the power found is one of the power.
    of_power = as_array(
        [
            each.power * exponent_at(solution, each, speed) * u95 / speed
            if each.read_at == "speed"
            else np.nan
            for each, speed, u95 in zip(targets, study.nominal, of_targets, strict=False)
        ]
    )
    of_targets = np.where(np.isnan(of_power), of_targets, np.nan)
    return (
        {"speed_u95": of_targets, "power_u95": of_power, "guarantee_probability": chances},
        {"stw_u95": of_settings},
        parts,
    )


def _headline_columns(setup: SpeedSetUp, solution: Solution) -> dict[str, int]:
    """The results that head the report, the main one first: the targets, or else the settings."""
    targets, settings = setup.solver.targets, setup.solver.layout.settings
    main = contract_target(targets)
    if read := np.flatnonzero(~np.isnan(solution.target_speed[0])).tolist():
        return {targets[i].name: i for i in sorted(read, key=lambda i: targets[i] is not main)}
    highest_first = np.argsort(-solution.settings.power[0]).tolist()
    return {f"setting {settings[i]}": len(targets) + i for i in highest_first}


def _headline(like: SpeedSetUp, trial: Trial) -> dict[str, float]:
    setup, solution = solve_as_given(trial, Findings(), like)
    if setup.solver.current != trial.spec.methods.current:
        raise input_error("current_not_determined", trial.run_file)
    speeds = _speeds(solution)[0]
    return {name: speeds[column] for name, column in _headline_columns(setup, solution).items()}


def _choices(setup: SpeedSetUp) -> Iterator[Choice]:
    solver, trial = setup.solver, setup.trial.with_spec("methods", current=setup.solver.current)
    methods = trial.spec.methods
    yield from wave_choices(trial, setup)
    enough = len(setup.runs) >= 6 and len(solver.layout.settings) >= 2
    yield from method_choices(trial, "current", ["iterative"] * enough + ["mean-of-means"])
    if setup.chain.corrects_resistance and trial.spec.propeller.diameter:
        yield from method_choices(trial, "power", ("direct", "extended"))
    if solver.fairing in ("factor", "shift"):
        yield from method_choices(trial, "fairing", ("factor", "shift"))
    for name, standard in STANDARDS.items():
        # Another standard brings its own methods, where it does not allow those that are used.
        used, brought = name == trial.spec.trial.standard, {}
        if (
            not used
            and setup.chain.depth
            and methods.shallow_water != standard.shallow_water_method
        ):
            brought["shallow_water"] = standard.shallow_water_method
        if not used and str(methods.waves) in WAVE_METHODS.keys() - standard.wave_methods:
            brought["waves"] = standard.wave_methods[-1]
        title = ", ".join([standard.title, *(METHOD_TITLES[each] for each in brought.values())])
        other = trial.with_spec("trial", standard=name).with_spec("methods", **brought)
        yield Choice("trial.standard", name, title, None if used else other)

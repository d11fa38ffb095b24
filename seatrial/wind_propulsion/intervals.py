"""The uncertainty of a wind propulsion trial: its intervals, and the result by other methods."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from seatrial.model.budget import Budget
from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.uncertainty.alternatives import Choice, method_choices, try_each, wave_choices
from seatrial.uncertainty.monte_carlo import CHUNK_RUNS, Effect
from seatrial.uncertainty.propagation import Study, method_error, propagate
from seatrial.wind_propulsion.prediction import Guarantees, Prediction
from seatrial.wind_propulsion.setup import OnOffSetUp, solve_as_given
from seatrial.wind_propulsion.solver import Solution

# The methods' own standard errors as shares of the largest saving: in the nominal wind, and their
# growth with the wind's relative distance from it. Half the worst errors on simulated ships.
METHOD_1_ERROR = (0.045, 0.18)
METHOD_2_ERROR = {True: (0.02, 0.05), False: (0.005, 0.03)}  # with a rotor, and without


def _savings(setup: OnOffSetUp, solution: Solution) -> Array:
    """(batch, result): each method's gross and net savings, then those at the guarantees."""
    columns = [solution.method_1.gross_saving, solution.method_1.net_saving]
    if solution.method_2:
        columns += [solution.method_2.gross_saving, solution.method_2.net_saving]
    if setup.solver.model and setup.fitted.guarantees:
        with np.errstate(invalid="ignore"):
            _, saving = Guarantees.of(setup).sail(Prediction(setup.solver.model, solution.polar))
        columns.append(np.atleast_2d(saving))
    return np.concatenate(columns, axis=1)


def on_off_study(
    setup: OnOffSetUp,
    results: Callable[[OnOffSetUp, Solution], Array],
    nominal: Array,
    *errors: Effect,
) -> Study:
    """The study of some `results` of a solution, which are shaped (batch, result)."""
    # A rotor is tried at many speeds in each run, and the system is slow to hand out large arrays.
    spins = setup.solver.model and setup.solver.model.rig.spins
    return Study(
        setup,
        nominal,
        lambda readings: results(setup, setup.solver.solve(readings)),
        lambda other: results(*solve_as_given(other, Findings()))[0],
        errors,
        CHUNK_RUNS // 6 if spins else CHUNK_RUNS,
    )


def method_shares(setup: OnOffSetUp, solution: Solution) -> list[Array]:
    """Each method's own error in each comparison, as a share of the largest saving."""
    solver, true, wished = setup.solver, solution.corrected.true_wind, setup.trial.spec.uncertainty
    off_nominal = np.abs(true.true_wind[0, solver.comparisons.on] / solver.nominal_wind - 1)
    errors = [METHOD_1_ERROR]
    if solver.model:
        errors.append(METHOD_2_ERROR[solver.model.rig.spins])
    return [
        level + growth * off_nominal if given is None else np.full_like(off_nominal, given)
        for (level, growth), given in zip(errors, (wished.method_1, wished.method_2), strict=False)
    ]


def _own_errors(setup: OnOffSetUp, solution: Solution, nominal: Array) -> list[Effect]:
    count, shares, effects = len(setup.solver.comparisons.on), method_shares(setup, solution), []
    for index, share in enumerate(shares):
        largest = np.nan_to_num(np.abs(nominal[2 * index * count :][:count])).max()
        effects += [share * largest] * 2
    measured, untested = 2 * count * len(shares), np.zeros_like(nominal)
    effects.append(np.full(len(nominal) - measured, effects[-1].mean()))
    if setup.solver.model and setup.fitted.guarantees:
        with np.errstate(invalid="ignore"):
            prediction = Prediction(setup.solver.model, solution.polar)
            untested[measured:] = Guarantees.of(setup).untested_error(prediction)
    size = ", ".join(f"Method {n}: {100 * each.mean():.1f} %" for n, each in enumerate(shares, 1))
    elsewhere = Effect("untested", "The polar at untested angles", "other", "", untested)
    return [method_error(size, np.concatenate(effects)), elsewhere]


def least_force(trial: Trial) -> float:
    """The factor on the polar below which a measurement is not believed."""
    return trial.spec.limits.bounds("method_2_force")[0] or 0.0


def intervals(
    setup: OnOffSetUp, solution: Solution, findings: Findings
) -> tuple[dict[str, Any], ...]:
    """Columns for Method 1, for Method 2 and for the guarantees, and the result's own parts."""
    nominal, on, second = (
        _savings(setup, solution)[0],
        setup.solver.comparisons.on,
        solution.method_2,
    )
    study = on_off_study(setup, _savings, nominal, *_own_errors(setup, solution, nominal))
    found, account = propagate(study, findings)
    u95, columns = found.u95, np.arange(len(on) * (4 if second else 2)).reshape(-1, 2, len(on))
    if second and (weak := second.force_factor[0] < least_force(setup.trial)).any():
        # The model would stop such a propulsor in every draw, which then all agree.
        of_first, of_second = columns[..., weak]
        u95[of_second] = np.fmax(u95[of_second], u95[of_first])
        findings.add("weak_force_interval", runs=labels_of(setup.runs, on[weak]))
    methods, budgets = [dict[str, Any](), {}], list[Budget]()
    for index, (gross, net) in enumerate(columns):
        methods[index] = {"gross_saving_u95": u95[gross], "net_saving_u95": u95[net]}
        shown, basis = (gross, "gross") if np.isnan(nominal[net]).all() else (net, "net")
        if not np.isnan(nominal[shown]).all():
            best = np.nanargmax(nominal[shown])
            of = f"Method {index + 1}, {basis} saving in run {setup.runs[on[best]].run}"
            budgets.insert(0, found.budget(shown[best], of, "kw"))
    promised = zip(range(columns.size, len(nominal)), Guarantees.of(setup).saving, strict=False)
    chances = [found.chance_above(column, nominal[column] - each) for column, each in promised]
    parts = {
        "uncertainty": account(budgets=budgets),
        "alternatives": try_each(_choices(setup), _headline, _means(solution), "kw"),
    }
    return *methods, {"measured_u95": u95[columns.size :], "probability": chances}, parts


def _means(solution: Solution) -> dict[str, float]:
    """The mean gross saving over the comparisons, by the better method first."""
    means = {}
    for name, method in (("Method 2", solution.method_2), ("Method 1", solution.method_1)):
        if method:
            known = method.gross_saving[0][~np.isnan(method.gross_saving[0])]
            means[name] = float(known.mean()) if len(known) else np.nan
    return means


def _headline(trial: Trial) -> dict[str, float]:
    return _means(solve_as_given(trial, Findings())[1])


def _choices(setup: OnOffSetUp) -> Iterator[Choice]:
    trial = setup.trial
    for source, title in (("log", "the log"), ("gps", "GPS")):
        other, used = (
            trial.with_spec("wind_propulsion", speed_source=source),
            source == setup.fitted.speed_source,
        )
        yield Choice("wind_propulsion.speed_source", source, title, None if used else other)
    if setup.chain.idle_drag:
        yield from method_choices(trial, "idle_drag", ("fore-and-aft", "along-wind"))
    yield from wave_choices(trial, setup)
    for inverse in (7, 9):
        used, option = abs(trial.wind_profile_exponent * inverse - 1) < 1e-3, f"1/{inverse}"
        other = trial.with_spec("methods", wind_profile_exponent=1 / inverse)
        yield Choice(
            "methods.wind_profile_exponent", option, f"exponent {option}", None if used else other
        )

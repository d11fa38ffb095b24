"""How sure a wind propulsion trial's result is: its intervals, and the result by other methods."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.budget import Budget
from seatrial.model.needs import Needs
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, as_array
from seatrial.uncertainty.alternatives import Choice, method_choices, try_each, wave_choices
from seatrial.uncertainty.monte_carlo import Effect
from seatrial.uncertainty.propagation import propagate
from seatrial.wind_propulsion.guarantees import Guarantees
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.setup import OnOffTrial, solve_as_given
from seatrial.wind_propulsion.solver import Solution

# The methods' own standard errors as shares of the largest saving: in the nominal wind, and their
# growth with the wind's relative distance from it. Half the worst errors on simulated ships.
METHOD_1_ERROR = (0.045, 0.18)
METHOD_2_ERROR = {True: (0.02, 0.05), False: (0.005, 0.03)}  # with a rotor, and without


class Intervals(NamedTuple):
    """Each method's columns of half-widths, those of the guarantees, and the result's own parts."""

    methods: list[dict[str, Array]]
    guarantees: dict[str, Any]
    parts: dict[str, Any]


def results_of(trial: OnOffTrial, solution: Solution) -> Array:
    """(batch, result): each method's gross and net savings, then those at the guarantees."""
    columns = [solution.method_1.gross_saving, solution.method_1.net_saving]
    if solution.method_2:
        columns += [solution.method_2.gross_saving, solution.method_2.net_saving]
    if trial.solver.model and trial.fitted.guarantees:
        with np.errstate(invalid="ignore"):
            _, saving = Guarantees.of(trial).sail(Prediction(trial.solver.model, solution.polar))
        columns.append(np.atleast_2d(saving))
    return np.concatenate(columns, axis=1)


def method_shares(needs: Needs, trial: OnOffTrial, solution: Solution) -> list[Array]:
    """Each method's own error in each comparison, as a share of the largest saving."""
    solver, true = trial.solver, solution.corrected.true_wind
    off_nominal = np.abs(true.true_wind[0, solver.comparisons.on] / solver.nominal_wind - 1)
    errors = [METHOD_1_ERROR]
    if solver.model:
        errors.append(METHOD_2_ERROR[solver.model.rig.spins])
    wished = needs.spec.uncertainty
    return [
        level + growth * off_nominal if given is None else np.full_like(off_nominal, given)
        for (level, growth), given in zip(errors, (wished.method_1, wished.method_2), strict=False)
    ]


def method_error(needs: Needs, trial: OnOffTrial, solution: Solution, nominal: Array) -> Effect:
    count, shares = len(trial.solver.comparisons.on), method_shares(needs, trial, solution)
    effects = []
    for index, share in enumerate(shares):
        largest = np.nan_to_num(np.abs(nominal[2 * index * count :][:count])).max()
        effects += [share * largest] * 2
    effects.append(np.full(len(nominal) - 2 * count * len(shares), effects[-1].mean()))
    size = ", ".join(f"Method {n}: {100 * each.mean():.1f} %" for n, each in enumerate(shares, 1))
    return Effect("The method's own error", "method", size, np.concatenate(effects))


def least_force(needs: Needs) -> float:
    """The factor on the polar below which a measurement is not believed."""
    return needs.spec.limits.bounds("method_2_force")[0] or 0.0


def intervals(needs: Needs, trial: OnOffTrial, solution: Solution) -> Intervals:
    solver, nominal = trial.solver, results_of(trial, solution)[0]
    found, account = propagate(
        needs,
        trial.runs,
        trial.readings,
        nominal,
        method_error(needs, trial, solution, nominal),
        lambda readings: results_of(trial, solver.solve(readings)),
        lambda other: as_array(results_of(*solve_as_given(other))[0]),
    )
    on, u95 = solver.comparisons.on, found.u95
    columns = np.arange(len(on) * (4 if solution.method_2 else 2)).reshape(-1, 2, len(on))
    if solution.method_2 and (weak := solution.method_2.force_factor[0] < least_force(needs)).any():
        # The model would stop such a propulsor in every draw, which then all agree.
        first, second = columns[..., weak]
        u95[second] = np.fmax(u95[second], u95[first])
        needs.findings.assume(
            "Where the measured force is too small for the polar, Method 2's interval is at "
            "least Method 1's."
        )
    methods, budgets = [], list[Budget]()
    for number, (gross, net) in enumerate(columns, 1):
        methods.append({"gross_saving_u95": u95[gross], "net_saving_u95": u95[net]})
        shown, basis = (gross, "gross") if np.isnan(nominal[net]).all() else (net, "net")
        if not np.isnan(nominal[shown]).all():
            best = np.nanargmax(nominal[shown])
            of = f"Method {number}, {basis} saving in run {trial.runs[on[best]].run}"
            budgets.insert(0, found.budget(shown[best], of, "kw"))
    guarantees: dict[str, Any] = {}
    if len(nominal) > columns.size:
        guarantees["measured_u95"] = u95[columns.size :]
        guarantees["probability"] = [
            found.chance_above(column, nominal[column] - promised)
            for column, promised in enumerate(Guarantees.of(trial).saving, columns.size)
        ]
    parts = {
        "uncertainty": account.with_budgets(budgets),
        "alternatives": try_each(_choices(needs.trial, trial), _headline, _means(solution), "kw"),
    }
    return Intervals(methods, guarantees, parts)


def _means(solution: Solution) -> dict[str, float]:
    """The mean gross saving over the comparisons, by the better method first."""
    means = {}
    for name, method in (("Method 2", solution.method_2), ("Method 1", solution.method_1)):
        if method:
            known = method.gross_saving[0][~np.isnan(method.gross_saving[0])]
            means[name] = float(known.mean()) if len(known) else np.nan
    return means


def _headline(needs: Needs) -> dict[str, float]:
    return _means(solve_as_given(needs)[1])


def _choices(trial: Trial, solved: OnOffTrial) -> Iterator[Choice]:
    chain = solved.solver.chain
    for source, title in (("log", "the log"), ("gps", "GPS")):
        used = solved.solver.by_gps == (source == "gps")
        yield Choice(
            "Speed",
            title,
            None if used else trial.with_spec("wind_propulsion", speed_source=source),
        )
    if chain.idle_drag:
        yield from method_choices(trial, "Idle drag", "idle_drag", ("fore-and-aft", "along-wind"))
    if chain.waves or np.any(solved.readings.seas[0].height > 0):
        yield from wave_choices(trial, chain.edition)
    for inverse in (7, 9):
        used = chain.anemometer is not None and abs(chain.anemometer.exponent * inverse - 1) < 1e-3
        other = trial.with_spec("methods", wind_profile_exponent=1 / inverse)
        yield Choice("Wind profile", f"exponent 1/{inverse}", None if used else other)

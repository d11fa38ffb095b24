"""How sure a wind propulsion trial's result is: its intervals, and the result by other methods."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seatrial.assist.method2 import Prediction
from seatrial.assist.predictions import guarantee_conditions, predict
from seatrial.assist.solver import OnOffTrial, Solution, set_up
from seatrial.corrections import budget
from seatrial.corrections.alternatives import Choice, method_choices, try_each, wave_choices
from seatrial.corrections.validity import require_answer
from seatrial.estimates.filling import effects
from seatrial.model.needs import Needs
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, as_array

# The methods' own standard errors as shares of the largest saving: in the nominal wind, and their
# growth with the wind's relative distance from it. Half the worst errors on simulated ships.
METHOD_1_ERROR = (0.045, 0.18)
METHOD_2_ERROR = {True: (0.02, 0.05), False: (0.005, 0.03)}  # with a rotor, and without
_SAVINGS = ("gross_saving", "net_saving")


class Sureness(NamedTuple):
    """Each method's columns of half-widths, those of the guarantees, and the result's own parts."""

    methods: list[dict[str, Array]]
    guarantees: dict[str, Any]
    parts: dict[str, Any]


def results_of(needs: Needs, trial: OnOffTrial, solution: Solution) -> Array:
    """(batch, result): each method's gross and net savings, then those at the guarantees."""
    methods = [solution.method_1, *([solution.method_2] if solution.method_2 else [])]
    columns = [getattr(method, saving) for method in methods for saving in _SAVINGS]
    fitted = needs.spec.wind_propulsion
    if trial.solver.model and fitted and fitted.guarantees:
        speed, wind, angle, net = guarantee_conditions(needs, trial)
        with np.errstate(invalid="ignore"):
            sailing = predict(Prediction(trial.solver.model, solution.polar), speed, wind, angle)
        columns.append(np.atleast_2d(np.where(net, sailing.net_saving, sailing.gross_saving)))
    return np.concatenate(columns, axis=1)


def method_shares(needs: Needs, trial: OnOffTrial, solution: Solution) -> list[Array]:
    """Each method's own error in each comparison, as a share of the largest saving."""
    solver, true = trial.solver, solution.corrected.air.true_wind
    assert true is not None
    off_nominal = np.abs(true.true_wind[0, solver.comparisons.on] / solver.nominal_wind - 1)
    errors = [METHOD_1_ERROR]
    if solver.model:
        errors.append(METHOD_2_ERROR[any(device.spins for device in solver.model.rig.devices)])
    wished = needs.spec.uncertainty
    return [
        level + growth * off_nominal if given is None else np.full_like(off_nominal, given)
        for (level, growth), given in zip(errors, (wished.method_1, wished.method_2), strict=False)
    ]


def method_error(
    needs: Needs, trial: OnOffTrial, solution: Solution, nominal: Array
) -> budget.Added:
    count, shares = len(trial.solver.comparisons.on), method_shares(needs, trial, solution)
    effects = []
    for index, share in enumerate(shares):
        largest = np.nan_to_num(np.abs(nominal[2 * index * count :][:count])).max()
        effects += [share * largest] * 2
    effects.append(np.full(len(nominal) - 2 * count * len(shares), effects[-1].mean()))
    size = " and ".join(f"{100 * share.mean():.1f}" for share in shares) + " %"
    return budget.Added("The method's own error", "method", size, np.concatenate(effects))


def sureness(needs: Needs, trial: OnOffTrial, solution: Solution) -> Sureness:
    solver, wished = trial.solver, needs.spec.uncertainty
    nominal, count = results_of(needs, trial, solution)[0], len(solver.comparisons.on)
    estimated = effects(needs, _solved, nominal)
    sizes, used = budget.sizes_for(needs, trial.runs)
    found = budget.scatter(
        trial.readings,
        sizes,
        lambda readings: results_of(needs, trial, solver.solve(readings)),
        nominal,
        [method_error(needs, trial, solution, nominal), *estimated],
        wished.draws,
        wished.seed,
    )
    methods, budgets = [], list[budget.Budget]()
    for index in range(2 if solution.method_2 else 1):
        gross, net = 2 * index * count, (2 * index + 1) * count
        methods.append(
            {
                "gross_saving_u95": found.u95[gross:net],
                "net_saving_u95": found.u95[net : net + count],
            }
        )
        start, what = (
            (gross, "gross") if np.isnan(nominal[net : net + count]).all() else (net, "net")
        )
        if not np.isnan(nominal[start : start + count]).all():
            best = int(np.nanargmax(nominal[start : start + count]))
            of = (
                f"Method {index + 1}, {what} saving in run "
                f"{trial.runs[solver.comparisons.on[best]].run}"
            )
            budgets.insert(0, found.budget(start + best, of, "kw"))
    first, guarantees = 2 * count * len(methods), {}
    if len(nominal) > first and needs.spec.wind_propulsion:
        promised = [
            each.net_saving or each.gross_saving or 0
            for each in needs.spec.wind_propulsion.guarantees
        ]
        guarantees = {
            "measured_u95": found.u95[first:],
            "probability": [
                found.chance_above(first + i, nominal[first + i] - value)
                for i, value in enumerate(promised)
            ],
        }
    parts = {
        "uncertainty": budget.summary(needs, found, used, budgets),
        "alternatives": try_each(_choices(needs.trial, trial), _headline, _means(solution), "kw"),
    }
    return Sureness(methods, guarantees, parts)


def _solved(needs: Needs) -> Array:
    trial = set_up(needs)
    return as_array(results_of(needs, trial, trial.solver.solve(trial.readings))[0])


def _means(solution: Solution) -> dict[str, float]:
    """The mean gross saving over the comparisons, by the better method first."""
    means = {}
    for name, method in (("Method 2", solution.method_2), ("Method 1", solution.method_1)):
        if method:
            known = method.gross_saving[0][~np.isnan(method.gross_saving[0])]
            means[name] = float(known.mean()) if len(known) else np.nan
    return means


def _headline(needs: Needs) -> dict[str, float]:
    trial = set_up(needs)
    solution = trial.solver.solve(trial.readings)
    require_answer(needs, trial.runs, solution.corrected)
    return _means(solution)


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

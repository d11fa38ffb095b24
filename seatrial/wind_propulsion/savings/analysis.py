"""From a trial, or from the polar alone, to the savings on its routes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.loading import tested_hull
from seatrial.model.findings import Findings
from seatrial.model.output import reported
from seatrial.model.rating import Rating
from seatrial.model.require import Require, or_default, require_condition
from seatrial.model.routes import CARBON_FACTORS, Passage, Route
from seatrial.model.spec import Spec
from seatrial.model.trial import Trial
from seatrial.ship.model import ShipModel, fitted_propulsion, set_up_ship
from seatrial.wind_propulsion.curves import saving_curves
from seatrial.wind_propulsion.measured_force import ForceErrors, measured_polar, polar_alone
from seatrial.wind_propulsion.prediction import Prediction, Tested
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.grid import eedi_credit
from seatrial.wind_propulsion.savings.intervals import (
    least_predicted_force,
    mean_saving_errors,
    predicted_force_errors,
    saving_errors,
)
from seatrial.wind_propulsion.savings.result import RouteResult, Savings
from seatrial.wind_propulsion.savings.voyages import Voyages, Way
from seatrial.wind_propulsion.savings.winds import RouteWinds

# The time of the draws grows with this product.
_MOST_VOYAGE_LEGS = 1_000_000_000


class IndexPoint(NamedTuple):
    """Where the EEDI credit is stated. Without a `speed`, the reference speed stands for V_ref."""

    condition: str
    speed: float | None
    main_power: float


def route_savings(
    trial: Trial, passages: Sequence[Passage], point: IndexPoint, findings: Findings
) -> Savings:
    """The savings on each route in each of its conditions, and the EEDI credit."""
    spec, operation, require = (
        trial.spec,
        trial.spec.savings,
        Require(trial, findings, "the saving on a route"),
    )
    fitted, own = fitted_propulsion(trial, require), trial.condition_name or ""
    wanted = {name: p.route.place for p in passages for name in p.route.conditions or [own]}
    for route in (passage.route for passage in passages):
        if route.homeward_condition:
            wanted.setdefault(route.homeward_condition, route.place)
    credited = point.condition
    wanted.setdefault(credited, operation.place)
    models = {
        name: _ship_model(trial, name, require)
        for name, place in wanted.items()
        if require_condition(trial, findings, name, place)
    }
    speeds = [p.route.speed or require.number(fitted, "reference_speed") for p in passages]
    by_credit = Require(trial, findings, "the EEDI credit")
    eedi_speed = point.speed or by_credit.number(fitted, "reference_speed")
    sailed = [
        (passage, _round_voyages(passage.route, own, speed, findings))
        for passage, speed in zip(passages, speeds, strict=True)
    ]
    for passage, round_voyages in sailed:
        for way in (way for ways in round_voyages for way in ways):
            baseline, place = trial.baselines.get(way.condition), passage.route.place
            if baseline and not baseline.covers(way.speed):
                findings.problem(
                    "route_outside_baseline", place, speed_kn=way.speed, **baseline.speeds
                )
    legs = sum(len(passage.legs) * len(round_voyages) for passage, round_voyages in sailed)
    if legs * operation.voyages > _MOST_VOYAGE_LEGS:
        findings.problem(
            "too_many_voyage_legs",
            operation.place,
            at="voyages",
            voyages=operation.voyages,
            legs=legs,
            limit=_MOST_VOYAGE_LEGS,
        )
        findings.stop_on_problems()
    measured = measured_polar(trial, findings)
    if measured is None:
        findings.add("prediction_only")
    else:
        used = (way.condition for _, each in sailed for ways in each for way in ways)
        if others := [name for name in dict.fromkeys(used) if name != own]:
            findings.add("force_from_other_condition", condition=own, others=others)
    polar, errors, tested = measured or (
        None,
        predicted_force_errors(spec.uncertainty, findings),
        None,
    )
    findings.stop_on_problems()
    for attribute in ("fuel", "sfoc", "time_at_sea", "eedi_eta_d"):
        or_default(operation, attribute, findings)
    predictions = {name: Prediction(model, polar) for name, model in models.items() if model}
    routes = []
    for passage, round_voyages in sailed:
        winds = RouteWinds(passage)
        routes += [
            _sail(spec, passage, winds, ways, predictions, errors, tested, findings)
            for ways in round_voyages
        ]
    main = next(iter(predictions.values()))
    return Savings.from_si(
        basis="trial" if polar else "prediction",
        model=main.result(),
        voyages=operation.voyages,
        seed=operation.seed,
        draws=spec.uncertainty.draws,
        failed_draws=errors.failed,
        fuel=operation.fuel,
        sfoc=operation.sfoc,
        carbon_factor=CARBON_FACTORS[operation.fuel],
        time_at_sea=operation.time_at_sea,
        routes=routes,
        saving_curves=saving_curves(fitted, main, speeds[:1], findings),
        eedi=eedi_credit(
            predictions[credited],
            credited,
            eedi_speed,
            operation.eedi_eta_d,
            point.main_power if point.main_power > 0 else None,
        ),
        estimates=trial.estimates,
        inputs=spec.as_written(),
        **reported(findings),
    )


def _round_voyages(
    route: Route, own: str, speed: float, findings: Findings
) -> list[tuple[Way, Way]]:
    """The way out and the way home, for each outward condition."""
    if route.homeward_condition and not route.homeward_speed:
        findings.add("homeward_speed_as_outward", route=route.name)
    if route.homeward_speed and not route.homeward_condition:
        findings.add("homeward_condition_as_outward", route=route.name)
    return [
        (Way(name, speed), Way(route.homeward_condition or name, route.homeward_speed or speed))
        for name in route.conditions or [own]
    ]


def _sail(
    spec: Spec,
    passage: Passage,
    winds: RouteWinds,
    ways: tuple[Way, Way],
    predictions: Mapping[str, Prediction],
    errors: ForceErrors,
    tested: Tested | None,
    findings: Findings,
) -> RouteResult:
    # Two ways that are alike share one table.
    found = {
        way: grid.saving_table(predictions[way.condition], way.speed, winds.rows)
        for way in dict.fromkeys(ways)
    }
    tables = {way: grid.SavingTable(*map(np.nan_to_num, table)) for way, table in found.items()}
    voyages = Voyages(passage, winds, ways, [tables[way] for way in ways])
    most = Rating.of(spec).most_at_shaft
    for code, share, least in (
        ("route_at_zero_thrust", [tables[way].surplus for way in ways], 5e-4),
        ("route_above_mcr", [tables[way].power_without > most for way in ways], 0.01),
        ("route_beyond_propeller", [np.isnan(found[way].net_saving) for way in ways], 1e-9),
    ):
        if (time := float(np.sum(voyages.weights * share))) > least:
            conditions = list(dict.fromkeys(way.condition for way in ways))
            findings.add(code, route=passage.route.name, conditions=conditions, time_percent=time)
    off_by = mean_saving_errors(
        saving_errors(
            predictions[way.condition],
            way.speed,
            table,
            voyages.weights[[each == way for each in ways]].sum(axis=0),
            errors,
        )
        for way, table in tables.items()
    )
    if tested:
        return _held_against(tested, voyages, voyages.sail(spec.savings, off_by, np.nan), findings)
    force = least_predicted_force(spec.uncertainty)
    weak = {
        way: grid.saving_table(
            replace(predictions[way.condition], force=force), way.speed, winds.rows
        ).net_saving
        for way in tables
    }
    low = np.nansum(voyages.weights * [weak[way] for way in ways])
    return voyages.sail(spec.savings, off_by, float(low))


def _held_against(
    tested: Tested, voyages: Voyages, route: RouteResult, findings: Findings
) -> RouteResult:
    """A route far outside the trial gets no verdict, as a guarantee at one such point does not."""
    wind = voyages.wind_of_the_saving()
    far = [way.speed for way in voyages.ways if tested.is_far_from(way.speed, wind)]
    if far:
        promised = route.guaranteed_net_saving_kw is not None
        code = "route_guarantee_outside_trial" if promised else "route_outside_trial"
        findings.add(code, route=route.name, **tested.told(far[0], wind))
    elif tested.gives_net:
        return route
    return route.model_copy(update={"guarantee_met": None, "guarantee_probability_percent": None})


def _ship_model(trial: Trial, condition: str, require: Require) -> ShipModel | None:
    # The wind's profile is that of a wind propulsion trial, whatever kind the folder holds.
    ship = trial.with_spec("trial", kind="wind-propulsion")
    return set_up_ship(ship, tested_hull(ship.in_condition(condition), require), require, condition)


def credited_propulsor(trial: Trial, condition: str) -> Prediction:
    """The propulsor as the trial has measured it, or else by its polar."""
    findings = Findings()
    model = _ship_model(trial, condition, Require(trial, findings, "the wind propulsor's credit"))
    findings.stop_on_problems()
    assert model is not None
    return Prediction(model, polar_alone(trial, findings) if trial.is_on_off else None)

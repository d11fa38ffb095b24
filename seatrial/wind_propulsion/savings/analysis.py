"""From a trial, or from the polar alone, to the savings on its routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.corrections.loading import tested_hull
from seatrial.model.findings import Findings
from seatrial.model.output import reported
from seatrial.model.rating import Rating
from seatrial.model.require import Require, or_default, require_condition
from seatrial.model.routes import CARBON_FACTORS, Passage
from seatrial.model.spec import Spec
from seatrial.model.trial import Trial
from seatrial.physics.base import as_array
from seatrial.ship.model import ShipModel, fitted_propulsion, set_up_ship
from seatrial.wind_propulsion.curves import saving_curves
from seatrial.wind_propulsion.measured_force import ForceErrors, measured_polar
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.grid import eedi_credit
from seatrial.wind_propulsion.savings.intervals import mean_saving_errors, predicted_force_errors
from seatrial.wind_propulsion.savings.result import RouteResult, Savings
from seatrial.wind_propulsion.savings.voyages import Voyages
from seatrial.wind_propulsion.setup import solve_as_given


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
    for passage, speed in zip(passages, speeds, strict=True):
        for name in passage.route.conditions or [own]:
            baseline = trial.baselines.get(name)
            if baseline and not baseline.covers(speed):
                findings.problem(
                    "route_outside_baseline", passage.route.place, speed_kn=speed, **baseline.speeds
                )
    measured = measured_polar(trial, findings)
    if measured is None:
        findings.add("prediction_only")
    polar, errors = measured or (None, predicted_force_errors(spec.uncertainty, findings))
    findings.stop_on_problems()
    for attribute in ("fuel", "sfoc", "time_at_sea", "eedi_eta_d"):
        or_default(operation, attribute, findings)
    predictions = {name: Prediction(model, polar) for name, model in models.items() if model}
    routes = [
        _sail(spec, voyages, predictions[name], name, speed, errors, findings)
        for voyages, speed in zip(map(Voyages, passages), speeds, strict=True)
        for name in voyages.passage.route.conditions or [own]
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


def _sail(
    spec: Spec,
    voyages: Voyages,
    prediction: Prediction,
    condition: str,
    speed: float,
    errors: ForceErrors,
    findings: Findings,
) -> RouteResult:
    name, table = voyages.passage.route.name, grid.saving_table(prediction, speed, voyages.rows)
    beyond = np.isnan(table.net_saving)
    table = grid.SavingTable(*map(np.nan_to_num, table))
    for code, share, least in (
        ("route_at_zero_thrust", table.surplus, 5e-4),
        ("route_above_mcr", table.power_without > Rating.of(spec).most_at_shaft, 0.01),
        ("route_beyond_propeller", beyond, 1e-9),
    ):
        if (time := voyages.mean(as_array(share))) > least:
            findings.add(code, route=name, time_percent=time)
    off_by = mean_saving_errors(prediction, speed, table, voyages.wind, errors)
    return voyages.sail(table, speed, spec.savings, off_by, name=name, condition=condition)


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
    return Prediction(model, solve_as_given(trial, findings)[1].polar if trial.is_on_off else None)

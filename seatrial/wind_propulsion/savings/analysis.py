"""From a trial, or from the polar alone, to the savings on its routes."""

from collections.abc import Sequence

import numpy as np

from seatrial.corrections.loading import tested_hull
from seatrial.model.needs import Needs
from seatrial.model.output import reported
from seatrial.model.routes import CARBON_FACTORS, Passage
from seatrial.model.ship import Loading
from seatrial.model.standards import WIND_PROPULSION_PROFILE_EXPONENT
from seatrial.model.units import show
from seatrial.physics.base import as_array
from seatrial.ship.model import ShipModel, set_up_ship
from seatrial.wind_propulsion.analysis import analyse_on_off
from seatrial.wind_propulsion.curves import saving_curves
from seatrial.wind_propulsion.method2 import FittedPolar
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.savings import grid
from seatrial.wind_propulsion.savings.eedi import eedi_credit
from seatrial.wind_propulsion.savings.intervals import (
    ForceErrors,
    mean_saving_errors,
    measured_force_errors,
    predicted_force_errors,
)
from seatrial.wind_propulsion.savings.result import RouteResult, Savings
from seatrial.wind_propulsion.savings.voyages import Voyages
from seatrial.wind_propulsion.setup import fitted_propulsion

BY = "the saving on a route"


def has_been_sailed(needs: Needs) -> bool:
    """Whether the folder holds a wind propulsion trial's measurements, and not just its plan."""
    trial = needs.trial
    # A table that cannot be read is not taken for a trial that has yet to be sailed.
    measured = any(run.sog is not None for run in trial.runs) or trial.runs_unreadable
    return needs.spec.trial.kind == "wind-propulsion" and measured


def ship_in(needs: Needs, condition: str, place: str, by: str = BY) -> ShipModel | None:
    """The ship model in a model-tested condition, which `place` names."""
    named_by = Loading.model_validate({"condition": condition or None, "place": place})
    given = needs.spec.methods.wind_profile_exponent
    exponent = WIND_PROPULSION_PROFILE_EXPONENT if given is None else given
    hull = tested_hull(needs, needs.condition(named_by), by)
    return set_up_ship(needs, fitted_propulsion(needs, by), hull, exponent, by, named_by)


def route_savings(needs: Needs, passages: Sequence[Passage]) -> Savings:
    """The savings on each route in each of its conditions, and the EEDI credit."""
    spec, findings, operation = needs.spec, needs.findings, needs.spec.savings
    fitted, own = fitted_propulsion(needs, BY), needs.condition_name() or ""
    wanted = {name: p.route.place for p in passages for name in p.route.conditions or [own]}
    credited = operation.eedi_condition or own
    wanted.setdefault(credited, operation.place)
    models = {name: ship_in(needs, name, place) for name, place in wanted.items()}
    speeds = [p.route.speed or needs.number(fitted, "reference_speed", BY) for p in passages]
    eedi_speed = operation.eedi_speed or needs.number(fitted, "reference_speed", "the EEDI credit")
    for passage, speed in zip(passages, speeds, strict=True):
        for name in passage.route.conditions or [own]:
            baseline = needs.trial.baselines.get(name)
            if baseline and not baseline.covers(speed):
                cause = f"the speed, {show(speed, 'kn')}, is outside the baseline {baseline.file}"
                findings.complain(passage.route.place, cause)
    polar, errors = _measured_polar(needs)
    findings.stop_on_problems()
    if operation.eedi_speed is None:
        findings.assume(
            "[savings] eedi_speed_kn was not given: the reference speed stands for V_ref."
        )
    for attribute in ("fuel", "sfoc", "time_at_sea", "eedi_eta_d"):
        needs.default(operation, attribute)

    predictions = {name: Prediction(model, polar) for name, model in models.items() if model}
    routes = [
        _sail(needs, voyages, predictions[name], name, speed, errors)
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
        saving_curves=saving_curves(needs, main, speeds[:1], fitted.nominal_wind),
        eedi=eedi_credit(
            predictions[credited], credited, eedi_speed, operation.eedi_eta_d, spec.ship.mcr
        ),
        **reported(findings),
        estimates=needs.trial.estimates,
        inputs=spec.as_written(),
    )


def _measured_polar(needs: Needs) -> tuple[FittedPolar | None, ForceErrors]:
    """The trial's polar, or None before there has been a trial, and how sure its force is."""
    if not has_been_sailed(needs):
        needs.findings.warn(
            "This is a prediction from the polar alone: no trial has measured the propulsor. "
            "On board, propulsors often give far less than their polar."
        )
        return None, predicted_force_errors(needs)
    trial_needs = Needs(needs.trial)
    trial_needs.findings.absorb(needs.findings.frozen()._replace(entries=()))
    trial, solution, result = analyse_on_off(trial_needs, uncertainty=False)
    for run in result.excluded_runs:
        needs.findings.assume(f"Run {run.run} of the trial is excluded: {run.reason}")
    for check in result.checks:
        if check.status == "broken" and not check.name.startswith("method_1"):
            needs.findings.warn(f"In the trial: {check.sentence}")
    for text in trial_needs.findings.warnings:
        if text not in needs.findings.warnings and "Method 1" not in text:
            needs.findings.warn(f"In the trial: {text}")
    if result.model is None:
        needs.findings.complain(
            needs.trial.run_file, f"{BY} needs Method 2, which gives no thrust for these runs"
        )
    needs.findings.stop_on_problems()
    return solution.polar, measured_force_errors(needs, trial, solution)


def _sail(
    needs: Needs,
    voyages: Voyages,
    prediction: Prediction,
    condition: str,
    speed: float,
    errors: ForceErrors,
) -> RouteResult:
    name, mcr = voyages.passage.route.name, needs.spec.ship.mcr
    table = grid.saving_table(prediction, speed, voyages.rows)
    beyond = np.isnan(table.net_saving)
    table = grid.SavingTable(*map(np.nan_to_num, table))
    for share, least, what in (
        (
            table.surplus,
            5e-4,
            "the propeller's thrust would go negative, and the saving is held at that of zero "
            "thrust",
        ),
        (
            table.power_without > (mcr or np.inf),
            0.01,
            "holding the speed takes more than MCR, and it is held all the same",
        ),
        (beyond, 1e-9, "the propeller is loaded beyond its curves, and no saving is counted"),
    ):
        if (time := voyages.mean(as_array(share))) > least:
            needs.findings.warn(f'On "{name}", for {show(time, "percent", 2)} of the time, {what}.')
    off_by = mean_saving_errors(prediction, speed, table, voyages.wind, errors)
    return voyages.sail(table, speed, needs.spec.savings, off_by, name=name, condition=condition)

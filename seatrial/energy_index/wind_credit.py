"""A wind propulsor's credit in the index, and the V_ref and P_ME that `savings` states it at."""

from collections.abc import Callable
from functools import cache

from seatrial.model.energy_index import EnergyIndex
from seatrial.model.findings import Findings
from seatrial.model.main_power import main_power
from seatrial.model.require import Require, or_default
from seatrial.model.trial import Trial
from seatrial.model.units import to_si
from seatrial.speed.setup import solve_as_given
from seatrial.speed.targets import set_up_targets
from seatrial.wind_propulsion.savings.analysis import IndexPoint, credited_propulsor
from seatrial.wind_propulsion.savings.grid import eedi_credit


def wind_credit(
    trial: Trial, condition: str | None, findings: Findings
) -> Callable[[float], float]:
    """f_eff P_eff at any V_ref."""
    index = trial.spec.energy_index
    assert index is not None
    if index.wind_credit is not None or trial.spec.wind_propulsion is None:
        return lambda _: index.wind_credit or 0.0
    prediction = credited_propulsor(trial, condition or "")
    findings.add("credit_by_trial" if prediction.polar else "credit_by_polar")
    eta_d = or_default(trial.spec.savings, "eedi_eta_d", findings)
    return cache(
        lambda speed: to_si(
            "power_kw", eedi_credit(prediction, "", speed, eta_d, None).available_power_kw
        )
    )


def index_point(trial: Trial, findings: Findings) -> IndexPoint:
    """V_ref as given; or else at P_ME on the trial's curve, or on the baseline if it has none."""
    spec, operation = trial.spec, trial.spec.savings
    index = spec.energy_index or EnergyIndex(place=operation.place).model_copy(
        update={"kind": "eedi"}
    )
    condition = operation.eedi_condition or index.condition or trial.condition_name or ""
    power = main_power(index, spec.ship, Require(trial, Findings())).value
    if operation.eedi_speed:
        return IndexPoint(condition, operation.eedi_speed, power)
    stated = index.model_copy(update={"condition": condition})
    at_index = trial.with_records(energy_index=stated, targets=[])
    target = next((each for each in set_up_targets(at_index, Findings()) if each.for_index), None)
    if target is None or target.baseline is None or not power > 0:
        findings.add("reference_speed_for_eedi")
        return IndexPoint(condition, None, power)
    if not trial.is_on_off and any(run.sog for run in trial.runs):
        speed = solve_as_given(at_index, Findings(trial.found, trial.found_in_runs))[
            1
        ].target_speed.item()
    else:
        speed = float(target.baseline.speed_at(target.calm_power))
    findings.add(
        "reference_speed_at_main_power", speed_kn=speed, power_kw=power, condition=condition
    )
    return IndexPoint(condition, speed, power)

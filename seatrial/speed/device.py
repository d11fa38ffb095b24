"""What a switched device saves, from the off and the on runs of one speed trial."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seatrial.corrections.result import verdicts
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.device import Device
from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of, optional_column
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array
from seatrial.speed.against_runs import is_contradicted
from seatrial.speed.fairing import tabulated
from seatrial.speed.further_errors import errors_of_the_runs
from seatrial.speed.result import DeviceResult
from seatrial.speed.saving import Fuel, errors_of_the_fit, fitted_curve, savings_at, tested_speeds
from seatrial.speed.setup import SpeedSetUp, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import contract_target
from seatrial.uncertainty.propagation import Study, propagate


def device_study(setup: SpeedSetUp, solution: Solution, with_scatter: bool) -> Study:
    """Its one result is the gross saving, as a share."""
    solver, main = setup.solver, contract_target(setup.solver.targets)
    study = Study(
        setup,
        _gross_saving(solution)[0],
        lambda readings: _gross_saving(solver.solve(readings)),
        lambda other: _gross_saving(solve_as_given(other, Findings())[1])[0],
        errors_of_the_fit(
            *solver.states(solution.settings), solver.baseline, main.calm_power if main else np.nan
        ),
    )
    return replace(
        study, errors=[*study.errors, *errors_of_the_runs(setup, solution, study, with_scatter)]
    )


def _gross_saving(solution: Solution) -> Array:
    return np.where(solution.converged[:, None], 1 - solution.device_ratio, np.nan)


def device_result(
    setup: SpeedSetUp,
    solution: Solution,
    checks: Sequence[Check],
    findings: Findings,
    uncertainty: bool,
) -> DeviceResult | None:
    solver, device = setup.solver, setup.trial.spec.device
    if not solver.layout.device_on.any():
        return None
    if device is None:
        findings.add("device_not_declared")
    device, (off, on) = device or Device(), solver.states(solution.settings)
    main = contract_target(solver.targets) if solution.curve else None
    if solution.curve:
        curve = tabulated(solution.curve, solution.points, main and main.baseline)
    else:
        curve = fitted_curve(off, on, solver.baseline)
    if main and main.condition != setup.trial.condition_name:
        findings.add(
            "saving_carried_over", condition=main.condition, other=setup.trial.condition_name
        )
    speeds, ratio = tested_speeds(curve, off, on), solution.device_ratio.item()
    speed = curve.speed_at(main.calm_power).item() if main else float(np.median(speeds))
    speeds = np.append(speed, speeds)
    power, own = curve.power_at(speeds), _own_power(setup, device, findings)
    own = np.interp(power, np.sort(on.power[0]), own[np.argsort(on.power[0])])
    found = propagate(device_study(setup, solution, True), Findings())[0] if uncertainty else None
    u95, net = found.u95.item() if found else np.nan, float(1 - ratio - own[0] / power[0])
    at_main, *rows = savings_at(speeds, curve, ratio, u95, own, Fuel.of(setup.trial, findings))
    guaranteed = device.guaranteed_net_saving or device.guaranteed_gross_saving or np.nan
    margin = (
        np.nan
        if is_contradicted(checks)
        else (net if device.guaranteed_net_saving else 1 - ratio) - guaranteed
    )
    if abs(1 - ratio) < u95:
        findings.add("saving_not_shown", saving_percent=1 - ratio, u95_percent=u95)
    return DeviceResult.from_si(
        name=device.name or "the device",
        target=main and main.name,
        condition=main.condition if main else setup.trial.condition_name,
        gross_saving=1 - ratio,
        gross_saving_u95=u95,
        net_saving=net,
        net_saving_u95=u95 + 0 * net,
        own_power=own[0],
        at_target=at_main,
        by_speed=rows,
        guarantee_basis="net"
        if device.guaranteed_net_saving
        else "gross"
        if device.guaranteed_gross_saving
        else None,
        guaranteed_saving=guaranteed,
        guarantee_met=verdicts(as_array([margin]))[0],
        guarantee_probability=found and found.chance_above(0, margin),
        budget=found and found.budget(0, "gross saving", "percent"),
    )


def _own_power(setup: SpeedSetUp, device: Device, findings: Findings) -> Array:
    """At each power setting with the device on; NaN where it is not known."""
    layout, measured = setup.solver.layout, optional_column(setup.runs, "device_power")
    # A dead meter reads 0, which would make the net saving the gross one.
    if (dead := layout.device_on & (measured == 0)).any() and device.power != 0:
        findings.add("device_power_is_zero", runs=labels_of(setup.runs, dead))
    own = np.where(dead, np.nan, measured)[layout.device_on]
    if np.isnan(own).any():
        own = first_known(own, as_array(device.power))
    if np.isnan(own).any() and (lacking := layout.device_on & np.isnan(measured)).any():
        findings.add("device_power_not_known", runs=labels_of(setup.runs, lacking))
    off = np.nan_to_num(measured[~layout.device_on]).mean()
    on = first_known(measured[layout.device_on], own).mean()
    if off > max(on, 0):
        findings.add("device_states_swapped", off_kw=off, on_kw=on)
    return as_array(layout.plain_weights[layout.settings_on][:, layout.device_on] @ own)


def device_checks(setup: SpeedSetUp, limit: LimitCheck) -> list[Check]:
    """Both states at each power, and at the same mean time, so that a drift cancels."""
    layout, on = setup.solver.layout, setup.solver.layout.device_on
    if not on.any():
        return []
    power = layout.plain_weights @ setup.readings.power[0]
    apart = np.abs(np.log(power[:, None] / power))
    to_other_state = np.where(layout.settings_on[:, None] != layout.settings_on, apart, np.inf).min(
        axis=1
    )
    lead = abs(setup.time[on].mean() - setup.time[~on].mean())
    return [
        limit("device_power_match", np.expm1(to_other_state) @ layout.members),
        limit("device_time_apart", float(lead), missing="start times"),
    ]

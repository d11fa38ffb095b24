"""What a switched device saves, from the off and the on runs of one speed trial."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seatrial.corrections.result import verdicts
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.device import Device
from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of, optional_column
from seatrial.model.tables import Baseline
from seatrial.numerics import Mask, first_known
from seatrial.physics.base import Array, as_array
from seatrial.speed.against_runs import is_contradicted
from seatrial.speed.fairing import tabulated
from seatrial.speed.further_errors import errors_of_the_runs
from seatrial.speed.result import DeviceResult
from seatrial.speed.saving import Fuel, savings_at
from seatrial.speed.setup import SpeedSetUp, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import TargetPower, contract_target
from seatrial.uncertainty.propagation import Study, propagate

# The device's power cannot differ by this factor between the two runs of a double run.
_MOST_APART = 3.0
# A share of the shaft power that is left of a few per cent when MW are taken for kW.
_LEAST_OWN_POWER = 1e-4


def _stated_at(setup: SpeedSetUp, solution: Solution) -> tuple[TargetPower | None, Baseline, Array]:
    """The main target, the curve with the device off, and the speeds that get a saving."""
    states = setup.solver.states(solution.settings)
    if solution.curve:
        main = contract_target(setup.solver.targets)
        curve = tabulated(solution.curve, solution.points, main and main.baseline)
    else:
        main, curve = None, states.fitted_curve()
    return main, curve, states.speeds(curve, main.calm_power if main else None)


def device_study(setup: SpeedSetUp, solution: Solution, with_scatter: bool) -> Study:
    """Its results are the gross savings as shares: the stated one, and then those of the table."""
    solver, (_, curve, speeds) = setup.solver, _stated_at(setup, solution)
    power = curve.power_at(speeds)

    def savings(solved: Solution) -> Array:
        assert solved.device_ratio is not None
        return np.where(solved.converged[:, None], 1 - solved.device_ratio.at(power), np.nan)

    study = Study(
        setup,
        savings(solution)[0],
        lambda readings: savings(solver.solve(readings)),
        lambda other: savings(solve_as_given(other, Findings(), setup)[1])[0],
        solver.states(solution.settings).errors_of_the_fit(power),
    )
    return replace(
        study, errors=[*study.errors, *errors_of_the_runs(setup, solution, study, with_scatter)]
    )


def device_result(
    setup: SpeedSetUp,
    solution: Solution,
    checks: Sequence[Check],
    findings: Findings,
    uncertainty: bool,
) -> DeviceResult | None:
    solver, device = setup.solver, setup.trial.spec.device
    if solution.device_ratio is None:
        return None
    if device is None:
        findings.add("device_not_declared")
    device, on = device or Device(), solver.states(solution.settings).fitted
    main, curve, speeds = _stated_at(setup, solution)
    if main and main.condition != setup.trial.condition_name:
        findings.add(
            "saving_carried_over", condition=main.condition, other=setup.trial.condition_name
        )
    power, own = curve.power_at(speeds), _own_power(setup, device, findings)
    ratios = solution.device_ratio.at(power)[0]
    own = np.interp(power * ratios, np.sort(on.power[0]), own[np.argsort(on.power[0])])
    found = propagate(device_study(setup, solution, True), Findings())[0] if uncertainty else None
    widths, fuel = found.u95 if found else np.nan * power, Fuel.of(setup.trial, findings)
    at_main, *rows = savings_at(speeds, curve, solution.device_ratio, widths, own, fuel)
    ratio, u95, net = ratios[0], widths[0], float(1 - ratios[0] - own[0] / power[0])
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
        trend=solution.device_ratio.told(findings),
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
    own = np.where(dead, np.nan, measured)
    if (slips := _slips(own, layout.device_on)).any():
        findings.add("device_power_stands_out", runs=labels_of(setup.runs, slips))
    own = np.where(slips, _of_reciprocal(own), own)[layout.device_on]
    if np.isnan(own).any():
        own = first_known(own, as_array(device.power))
    if np.isnan(own).any() and (lacking := layout.device_on & np.isnan(measured)).any():
        findings.add("device_power_not_known", runs=labels_of(setup.runs, lacking))
    if 0 < own.mean() < _LEAST_OWN_POWER * setup.readings.power.mean():
        findings.add("device_power_is_tiny", own_kw=own.mean())
    off = np.nan_to_num(measured[~layout.device_on]).mean()
    on = first_known(measured[layout.device_on], own).mean()
    if off > max(on, 0):
        findings.add("device_states_swapped", off_kw=off, on_kw=on)
    return as_array(layout.plain_weights[layout.settings_on][:, layout.device_on] @ own)


def _of_reciprocal(values: Array) -> Array:
    return values.reshape(-1, 2)[:, ::-1].ravel()


def _slips(own: Array, on: Mask) -> Mask:
    """Of two runs of a double run that disagree, the one further from the other on runs."""
    if not (known := on & (own > 0)).any():
        return known
    level = np.log(np.where(known, own, np.nan) / np.median(own[known]))
    other = _of_reciprocal(level)
    return np.asarray((np.abs(level - other) > np.log(_MOST_APART)) & (abs(level) > abs(other)))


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

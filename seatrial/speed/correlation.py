"""The trial against the model test, and the propeller as a speed log."""

from typing import Any

import numpy as np

from seatrial.corrections.propeller import set_up_propellers
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.numerics import first_known
from seatrial.physics import particulars
from seatrial.physics.base import Array, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY as DENSITY
from seatrial.speed.fairing import MovedBaseline
from seatrial.speed.result import Correlation
from seatrial.speed.setup import SpeedSetUp
from seatrial.speed.solver import Solution

# Good torque and rpm give the speed to about a third of this.
_MOST_LOG_SCATTER = 0.03


def correlation(setup: SpeedSetUp, solution: Solution, findings: Findings) -> Correlation | None:
    """None without a model test: an estimated baseline or an earlier trial is none."""
    trial, curve, name = setup.trial, solution.curve, setup.trial.condition_name
    if not isinstance(curve, MovedBaseline) or not trial.has_model_test:
        return None
    condition, ship = trial.condition, trial.spec.ship
    factor = float(curve.best_factor[0, 0])
    speed, propulsion = solution.settings.speed[0], setup.chain.propulsion
    resistance = propulsion.calm_resistance(speed, speed * np.nan) if propulsion else speed * np.nan
    total = np.mean(resistance / (0.5 * DENSITY * as_array(condition.wetted_surface) * speed**2))
    top = int(np.argmax(solution.settings.power[0]))
    power = float(solution.settings.power[0, top])
    rated = as_array(ship.mcr_rpm) * np.cbrt(power / as_array(ship.mcr))
    rpm = {
        other: curve.rpm_at(curve.speed_at(power, each), each).item()
        for other, each in trial.baselines.items()
    }
    rpm[name or ""] = first_known(as_array(rpm[name or ""]), solution.settings.rpm[0, top]).item()
    fixed = not trial.spec.propeller.controllable_pitch
    return Correlation.from_si(
        power_factor=factor,
        rpm_factor=curve.rpm_factor[0, 0],
        rpm_factor_by_scale=condition.model_scale
        and particulars.rpm_factor_by_scale(condition.model_scale, _is_light(trial)),
        resistance_coefficient=total,
        allowance_change=(factor - 1) * total,
        matching_allowance=as_array(condition.correlation_allowance) + (factor - 1) * total,
        light_running_power=power,
        light_running_percent={
            other: float(turns / rated - 1)
            for other, turns in rpm.items()
            if fixed and np.isfinite(turns / rated)
        },
        **(
            _by_propeller(setup, solution, curve.baseline, findings)
            if fixed and not setup.solver.layout.device_on.any()
            else {}
        ),
    )


def _is_light(trial: Trial) -> bool:
    deepest = max(each.draught_aft or 0 for each in trial.spec.conditions.values())
    return (trial.condition.draught_aft or deepest) < 0.9 * (
        trial.spec.ship.design_draught or deepest
    )


def _by_propeller(
    setup: SpeedSetUp, solution: Solution, baseline: Baseline, findings: Findings
) -> dict[str, Any]:
    trial, readings, speed = setup.trial, setup.readings, solution.corrected.speed[0]
    propellers = set_up_propellers(trial, Require(trial, Findings()), wake=0.0)
    if propellers is None or np.isnan(readings.rpm).any():
        return {}
    efficiency = trial.spec.ship.shaft_efficiency or 1.0
    density = first_known(readings.water_density, as_array(DENSITY))
    inflow: Array = propellers.inflow(readings.power * efficiency, readings.rpm, density)[0]
    wake = 1 - float(np.sum(inflow) / np.sum(speed))
    if not -0.1 < wake < 0.7:
        findings.add("propeller_does_not_fit")
        return {}
    predicted = np.nan
    if baseline.rpm_at:
        tank = propellers.inflow(
            baseline.power_at(speed) * efficiency, baseline.rpm_at(speed), DENSITY
        )
        predicted = 1 - float(np.sum(tank) / np.sum(speed))
    by_propeller = inflow / (1 - wake)
    scatter = float(np.sqrt(np.mean((by_propeller - speed) ** 2)))
    if scatter > _MOST_LOG_SCATTER * speed.mean():
        findings.add("propeller_log_differs", rms_kn=scatter)
    scale_effect = as_array(trial.condition.model_wake_fraction) - wake
    return {
        "wake_fraction": wake,
        "predicted_wake_fraction": predicted,
        "wake_scale_effect": scale_effect,
        "rpm_factor_by_wake": particulars.rpm_factor_by_wake(float(scale_effect)),
        "propeller_curves": propellers.curves.name,
        "propeller_stw": by_propeller,
        "advance_ratio": inflow / (readings.rpm[0] * propellers.diameter),
        "propeller_stw_rms": scatter,
    }

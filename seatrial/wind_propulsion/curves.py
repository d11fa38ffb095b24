"""What Method 2's fitted polar predicts: the curves of Ct and of the saving."""

from typing import Any

import numpy as np

from seatrial.model.needs import Needs
from seatrial.model.units import show
from seatrial.model.wording import named_runs
from seatrial.physics.base import as_array
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.guarantees import guarantee_results
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.result import SavingCurve, ThrustCurve
from seatrial.wind_propulsion.setup import OnOffTrial
from seatrial.wind_propulsion.solver import Solution

_ANGLES = np.radians(np.arange(0.0, 181, 5))
_USUAL_WINDS = (6.0, 10.0, 14.0)


def saving_curves(
    needs: Needs, prediction: Prediction, speeds: list[float], nominal: float | None
) -> list[SavingCurve]:
    """The saving against the wind angle, at each speed and each wind that is asked for."""
    fitted = needs.spec.wind_propulsion
    assert fitted is not None
    winds = sorted({*(fitted.curve_winds or _USUAL_WINDS), *([nominal] if nominal else [])})
    baseline, curves = prediction.model.drive.baseline, list[SavingCurve]()
    for speed in dict.fromkeys([*speeds, *(fitted.curve_speeds or [])]):
        if not baseline.covers(speed):
            needs.findings.warn(
                f"{baseline.file} is extrapolated to {show(speed, 'kn')} for the saving curves."
            )
        sailing = prediction.sail(speed, as_array(winds)[:, None], _ANGLES)
        if sailing.surplus.any():
            least = winds[int(np.argmax(sailing.surplus.any(axis=1)))]
            needs.findings.warn(
                f"At {show(speed, 'kn')}, from a wind of {show(least, 'ms')}, the propeller's "
                "thrust would go negative at some angles: the saving there is held at that of "
                "zero thrust."
            )
        curves += SavingCurve.rows(
            speed=[speed] * len(winds),
            true_wind=winds,
            true_wind_angle=[_ANGLES] * len(winds),
            gross_saving=sailing.gross_saving,
            net_saving=sailing.net_saving,
            tested=prediction.tested(sailing),
        )
    return curves


def predicted_parts(
    needs: Needs, trial: OnOffTrial, solution: Solution, guarantee_intervals: dict[str, Any]
) -> dict[str, Any]:
    """Method 2's parts of the result, beyond each comparison's own."""
    solver, second = trial.solver, solution.method_2
    overrun = (
        np.isnan(second.propeller_force[0] + second.hull_factor[0]) if second else np.zeros(0, bool)
    )
    if overrun.any():
        failed = [trial.runs[index].run for index in solver.comparisons.on[overrun]]
        needs.findings.warn(
            f"Method 2 has no thrust for {named_runs(failed)}: at the measured power and speed "
            "the propeller's own thrust would be negative."
        )
    if solver.model is None or second is None or np.isnan(second.thrust[0]).all():
        if trial.fitted.guarantees:
            needs.findings.warn("The guarantees are not checked: that needs Method 2.")
        return {}
    if solver.model.rig.spins and np.isnan(solver.rotor_rpm[solver.comparisons.on]).any():
        needs.findings.assume(
            "With no propulsor_rpm, the rotor is taken to have spun for the best net saving."
        )
    if np.isnan(trial.readings.propulsor_power[0, solver.comparisons.on]).any():
        needs.findings.warn(
            "Where propulsor_power_kw is missing, Method 2 takes it from the polar."
        )
    prediction = Prediction(solver.model, solution.polar)
    return {
        "model": prediction.result(),
        "thrust_curve": _thrust_curve(trial, solution, prediction),
        "saving_curves": saving_curves(
            needs, prediction, [solver.reference_speed], solver.nominal_wind
        ),
        "guarantees": guarantee_results(needs, trial, prediction, guarantee_intervals),
    }


def _thrust_curve(trial: OnOffTrial, solution: Solution, prediction: Prediction) -> ThrustCurve:
    on, true, model = trial.solver.comparisons.on, solution.corrected.true_wind, prediction.model
    speed = float(solution.corrected.speed[0, on].mean())
    flow = Flow(float(true.true_wind[0, on].mean()), np.radians(np.arange(0.0, 181, 2)), speed)
    sailing = model.sail(speed, model.drive.calm_resistance(speed), flow, Tuning(), state=1.0)
    forces = sailing.forces
    order = np.argsort(forces.apparent_angle)
    polar = np.where(sailing.running, forces.thrust / forces.pressure, np.nan)
    assert prediction.polar is not None
    return ThrustCurve.from_si(
        apparent_wind_angle=forces.apparent_angle[order],
        polar=polar[order],
        fitted=(polar * prediction.polar.factor(forces.apparent_angle))[order],
        tested=prediction.tested(sailing)[order],
    )

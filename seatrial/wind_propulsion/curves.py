"""What Method 2's fitted polar predicts: the curves of Ct and of the saving."""

from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.propulsor import WindPropulsion
from seatrial.model.runs import labels_of
from seatrial.numerics import Index
from seatrial.physics.base import as_array
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.prediction import CURVE_ANGLES, Prediction, curve_points
from seatrial.wind_propulsion.result import SavingCurve, ThrustCurve
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution


def saving_curves(
    fitted: WindPropulsion, prediction: Prediction, speeds: list[float], findings: Findings
) -> list[SavingCurve]:
    """The saving against the wind angle, at each speed and each wind that is asked for."""
    speeds, winds = curve_points(fitted, speeds)
    baseline, curves = prediction.model.drive.baseline, list[SavingCurve]()
    for speed in speeds:
        if not baseline.covers(speed):
            findings.add("saving_curve_extrapolated", file=baseline.file, speed_kn=speed)
        sailing = prediction.sail(speed, as_array(winds)[:, None], CURVE_ANGLES)
        if sailing.surplus.any():
            least = winds[int(np.argmax(sailing.surplus.any(axis=1)))]
            findings.add("curve_at_zero_thrust", speed_kn=speed, wind_ms=least)
        curves += SavingCurve.rows(**prediction.curves(speed, winds, sailing))
    return curves


def predicted_parts(setup: OnOffSetUp, solution: Solution, findings: Findings) -> dict[str, Any]:
    """Method 2's parts of the result, beyond each comparison's own."""
    solver, second, on = setup.solver, solution.method_2, setup.solver.comparisons.on
    if second and (overrun := np.isnan(second.propeller_force + second.hull_factor)[0]).any():
        findings.add("method_2_has_no_thrust", runs=labels_of(setup.runs, on[overrun]))
    if solver.model is None or not solution.has_thrust:
        if setup.fitted.guarantees:
            findings.add("guarantees_not_checked")
        return {}
    if solver.model.rig.spins and np.isnan(solver.rotor_rpm[on]).any():
        findings.add("rotor_at_best_spin")
    if solution.acts_astern:
        findings.add("propulsor_slows_the_ship")
    if setup.lacks_own_power:
        findings.add("net_saving_not_known")
    elif np.isnan(setup.readings.propulsor_power[0, on]).any():
        findings.add("own_power_from_polar")
    prediction = Prediction(solver.model, solution.polar)
    return {
        "model": prediction.result(),
        "thrust_curve": _thrust_curve(on, solution, prediction),
        "saving_curves": saving_curves(
            setup.fitted, prediction, [solver.reference_speed], findings
        ),
    }


def _thrust_curve(on: Index, solution: Solution, prediction: Prediction) -> ThrustCurve:
    true, model = solution.corrected.true_wind, prediction.model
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

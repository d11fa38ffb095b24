"""What Method 2's fitted polar predicts: Ct, the saving in any wind, and the guarantees."""

from typing import Any

import numpy as np

from seatrial.assist.method2 import Prediction
from seatrial.assist.result import GuaranteeResult, ModelResult, SavingCurve, ThrustCurve
from seatrial.assist.ship.model import Flow, Sailing, Tuning
from seatrial.assist.solver import OnOffTrial, Solution
from seatrial.model.needs import Needs
from seatrial.model.problems import named_runs
from seatrial.model.units import show
from seatrial.physics.base import Array, Real, as_array, wrap

_ANGLES = np.radians(np.arange(0.0, 181, 5))
_USUAL_WINDS = (6.0, 10.0, 14.0)


def predict(
    prediction: Prediction, speed: Real, wind: Real, angle: Real, along_track: bool = False
) -> Sailing:
    """The ship at a speed, in a true wind at 10 m with no current and no waves."""
    flow = Flow(wind, angle, speed)
    return prediction.model.saving(
        speed, flow, prediction.hull_factor, prediction.tuning, along_track
    )


def is_tested(prediction: Prediction, sailing: Sailing) -> np.ndarray:
    """Where the prediction rests on measured angles, or on a propulsor that idles."""
    angle = sailing.forces.apparent_angle
    return prediction.polar.tested(angle) if prediction.polar else np.zeros(angle.shape, dtype=bool)


def model_result(prediction: Prediction) -> ModelResult:
    model, polar = prediction.model, prediction.polar
    return ModelResult.from_si(
        propeller=model.drive.name,
        polars=list(dict.fromkeys(device.name for device in model.rig.devices)),
        area=sum(device.area for device in model.rig.devices),
        force_factor=polar.mean[0] if polar else 1.0,
        own_power_factor=polar.own_power[0] if polar else 1.0,
        hull_factor=prediction.hull_factor,
    )


def saving_curves(
    needs: Needs, prediction: Prediction, speeds: list[float], nominal: float | None
) -> list[SavingCurve]:
    """The saving against the wind angle, at each speed and each wind that is asked for."""
    fitted = needs.spec.wind_propulsion
    assert fitted is not None
    winds = sorted({*(fitted.curve_winds or _USUAL_WINDS), *([nominal] if nominal else [])})
    baseline, curves = prediction.model.drive.baseline, list[SavingCurve]()
    for speed in dict.fromkeys([*speeds, *(fitted.curve_speeds or [])]):
        if not baseline.speed[0] - 1e-9 <= speed <= baseline.speed[-1] + 1e-9:
            needs.findings.warn(
                f"{baseline.file} is extrapolated to {show(speed, 'kn')} for the saving curves."
            )
        sailing = predict(prediction, speed, as_array(winds)[:, None], _ANGLES)
        if sailing.surplus.any():
            least = winds[int(np.argmax(sailing.surplus.any(axis=1)))]
            needs.findings.warn(
                f"At {show(speed, 'kn')}, from a wind of {show(least, 'ms')}, the propeller's "
                "thrust would go "
                "negative at some angles: the saving there is held at that of zero thrust."
            )
        curves += SavingCurve.rows(
            speed=[speed] * len(winds),
            true_wind=winds,
            true_wind_angle=[_ANGLES] * len(winds),
            gross_saving=sailing.gross_saving,
            net_saving=sailing.net_saving,
            tested=is_tested(prediction, sailing),
        )
    return curves


def guarantee_conditions(needs: Needs, trial: OnOffTrial) -> tuple[Array, Array, Array, np.ndarray]:
    """Each guarantee's speed, wind and angle, and whether it is of the net saving."""
    assert needs.spec.wind_propulsion is not None
    given, solver = needs.spec.wind_propulsion.guarantees, trial.solver
    return (
        as_array([each.speed or solver.reference_speed for each in given]),
        as_array([each.true_wind or solver.nominal_wind for each in given]),
        as_array([each.true_wind_angle for each in given]),
        np.array([each.net_saving is not None for each in given], dtype=bool),
    )


def predictions(
    needs: Needs, trial: OnOffTrial, solution: Solution, sureness: dict[str, Any]
) -> dict[str, Any]:
    """Method 2's parts of the result, beyond each comparison's own.

    `sureness` is the guarantees'.
    """
    solver, second = trial.solver, solution.method_2
    assert needs.spec.wind_propulsion is not None
    guarantees = needs.spec.wind_propulsion.guarantees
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
        if guarantees:
            needs.findings.warn("The guarantees are not checked: that needs Method 2.")
        return {}
    if (
        any(device.spins for device in solver.model.rig.devices)
        and np.isnan(solver.rotor_rpm[solver.comparisons.on]).any()
    ):
        needs.findings.assume(
            "With no propulsor_rpm, the rotor is taken to have spun for the best net saving."
        )
    if np.isnan(trial.readings.propulsor_power[0, solver.comparisons.on]).any():
        needs.findings.warn(
            "Where propulsor_power_kw is missing, Method 2 takes it from the polar."
        )
    prediction = Prediction(solver.model, solution.polar)
    return {
        "model": model_result(prediction),
        "thrust_curve": _thrust_curve(trial, solution, prediction),
        "saving_curves": saving_curves(
            needs, prediction, [solver.reference_speed], solver.nominal_wind
        ),
        "guarantees": _guarantees(needs, trial, prediction, sureness) if guarantees else (),
    }


def _thrust_curve(trial: OnOffTrial, solution: Solution, prediction: Prediction) -> ThrustCurve:
    on, true, model = (
        trial.solver.comparisons.on,
        solution.corrected.air.true_wind,
        prediction.model,
    )
    assert true is not None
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
        tested=is_tested(prediction, sailing)[order],
    )


def _guarantees(
    needs: Needs, trial: OnOffTrial, prediction: Prediction, sureness: dict[str, Any]
) -> tuple[GuaranteeResult, ...]:
    assert needs.spec.wind_propulsion is not None
    speed, wind, angle, net = guarantee_conditions(needs, trial)
    sailing = predict(prediction, speed, wind, angle)
    measured = np.where(net, sailing.net_saving, sailing.gross_saving)
    promised = as_array(
        [each.net_saving or each.gross_saving for each in needs.spec.wind_propulsion.guarantees]
    )
    tested, baseline = is_tested(prediction, sailing), prediction.model.drive.baseline
    if not tested.all():
        needs.findings.warn("A guarantee is for a wind angle that the trial did not test.")
    if np.any((speed < baseline.speed[0]) | (speed > baseline.speed[-1])):
        needs.findings.warn(f"{baseline.file} is extrapolated to the speed of a guarantee.")
    return GuaranteeResult.rows(
        speed=speed,
        true_wind=wind,
        true_wind_angle=wrap(angle),
        basis=["net" if each else "gross" for each in net],
        guaranteed=promised,
        measured=measured,
        margin=measured - promised,
        met=[None if np.isnan(margin) else bool(margin >= 0) for margin in measured - promised],
        tested=tested,
        **sureness,
    )

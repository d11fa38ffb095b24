"""The fit of the whole trial as a part of the result."""

from statistics import NormalDist
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of
from seatrial.model.units import to_si
from seatrial.physics.base import Array, as_array
from seatrial.uncertainty.errors import sizes_for
from seatrial.wind_propulsion.prediction import CURVE_ANGLES, Guarantees, curve_points
from seatrial.wind_propulsion.result import FittedSaving, SavingBand, WholeTrial
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial import found
from seatrial.wind_propulsion.whole_trial.band import Band, fitted_ship
from seatrial.wind_propulsion.whole_trial.fit import Fit, fit_whole_trial

# The time grows with the cube of the number of runs.
MOST_RUNS = 100
# As a share of the larger saving, by this program's own judgement.
_FAR_APART = 0.35


def fit_if_possible(setup: OnOffSetUp, solution: Solution, findings: Findings) -> Fit | None:
    """Its warnings are mere notes where the result does not rest on it."""
    fit, own = None, Findings()
    sizes, errors = sizes_for(setup, Findings())
    known = [each.key for each in errors if each.origin != "default"]
    if not solution.has_thrust:
        own.add("fit_needs_method_2")
    elif len(setup.runs) > MOST_RUNS:
        own.add("fit_has_too_many_runs", count=len(setup.runs), most=MOST_RUNS)
    elif fit := fit_whole_trial(setup, solution, sizes, known):
        own = found.remarks(fit)
    else:
        own.add("fit_does_not_settle")
    if setup.by_whole_trial:
        findings.absorb(own)
    else:
        for each in own.entries:
            if each.level != "note" and each.code != "fit_needs_method_2":
                findings.add("of_fit_not_chosen", finding=each.code, text=each.message)
    return fit


def whole_trial_result(fit: Fit) -> WholeTrial:
    setup, solver, ship = fit.setup, fit.setup.solver, fitted_ship(fit)
    on, speed = solver.comparisons.on, solver.reference_speed
    angle = fit.wind_angles[on]
    band = Band.at(fit, speed, solver.nominal_wind, angle)
    sailing, calm = band.sailing, ship.calm_power(speed)
    best = int(np.argmax(np.nan_to_num(sailing.net_saving, nan=-np.inf)))
    return WholeTrial(
        savings=FittedSaving.rows(
            on_run=labels_of(setup.runs, on),
            true_wind_angle=angle,
            tested=ship.tested(sailing),
            gross_saving_kw=sailing.gross_saving,
            gross_saving_u95=band.u95(False),
            gross_saving_percent=sailing.gross_saving / calm,
            propulsor_power=sailing.forces.own_power,
            net_saving_kw=sailing.net_saving,
            net_saving_u95=band.u95(True),
            net_saving_percent=sailing.net_saving / calm,
        ),
        saving_curves=tuple(_bands(fit)),
        model=ship.result(),
        found=tuple(found.found_values(fit)),
        runs=found.fitted_runs(fit),
        misfits=tuple(found.misfits(fit)),
        budget=band.budget(best, f"Whole trial, net saving in run {setup.runs[on[best]].run}"),
    )


def hold_against_method_2(whole: WholeTrial, by_method_2: Array, findings: Findings) -> None:
    """By medians, so that one bad run does not decide. `by_method_2` are the net savings [W]."""
    fitted, u95 = (
        to_si("saving_kw", as_array([getattr(each, name) for each in whole.savings]))
        for name in ("net_saving_kw", "net_saving_u95_kw")
    )
    if not (known := np.isfinite(fitted + by_method_2)).any():
        return
    fitted, other = fitted[known], by_method_2[known]
    most = max(2 * np.median(u95[known]), _FAR_APART * np.median(np.fmax(fitted, other)))
    if abs(np.median(fitted - other)) > most:
        findings.add(
            "fit_and_method_2_differ", fit_kw=np.median(fitted), method_2_kw=np.median(other)
        )


def _bands(fit: Fit) -> list[SavingBand]:
    speeds, winds = curve_points(fit.setup.fitted, [fit.setup.solver.reference_speed])
    curves = list[SavingBand]()
    for speed in speeds:
        band = Band.at(fit, speed, as_array(winds)[:, None], CURVE_ANGLES)
        curves += SavingBand.rows(
            **fitted_ship(fit).curves(speed, winds, band.sailing),
            gross_saving_u95=band.u95(False),
            net_saving_u95=band.u95(True),
        )
    return curves


def guarantee_intervals(fit: Fit) -> dict[str, Any]:
    promised = Guarantees.of(fit.setup)
    band = Band.at(fit, promised.speed, promised.wind, promised.angle)
    margins = promised.sail(fitted_ship(fit))[1] - promised.saving
    in_errors = margins / np.maximum(band.standard_error(promised.net), 1e-9)
    return {
        "measured_u95": band.u95(promised.net),
        "probability": as_array([NormalDist().cdf(each) for each in in_errors]),
    }

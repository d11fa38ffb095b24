"""The propulsor's force as a trial has measured it, with its errors, for use on routes."""

from typing import NamedTuple

import numpy as np

from seatrial.model.checks import exceeded
from seatrial.model.findings import Findings, Found
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.uncertainty.propagation import method_error, propagate
from seatrial.wind_propulsion.analysis import result_of
from seatrial.wind_propulsion.intervals import least_force, method_shares, on_off_study
from seatrial.wind_propulsion.method2 import FittedPolar
from seatrial.wind_propulsion.prediction import Tested
from seatrial.wind_propulsion.setup import OnOffSetUp, solve_as_given
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial.analysis import fit_if_possible
from seatrial.wind_propulsion.whole_trial.band import ON_ROUTES
from seatrial.wind_propulsion.whole_trial.fit import Fit
from seatrial.wind_propulsion.whole_trial.priors import force_shapes

FORCE_ANGLES = np.radians(np.arange(0.0, 181, 5))
# Routes do not rest on Method 1.
_OF_METHOD_1 = {"method_1_wind", "method_1_share", "no_own_power", "saving_large_for_method_1"}


class ForceErrors(NamedTuple):
    """The relative error of the force at each apparent wind angle, shaped (draw, angle)."""

    draws: Array
    # In standard errors, for the angles that were not tested.
    untested: Array
    failed: int


def measured_polar(
    trial: Trial, findings: Findings
) -> tuple[FittedPolar, ForceErrors, Tested] | None:
    """The trial's polar, the errors of its force, and where it was tested; None before a trial."""
    if not trial.is_on_off:
        return None
    findings.absorb(trial.missing_run_table)
    # A table that cannot be read is not taken for a trial that has yet to be sailed.
    if not (any(run.sog or run.stw for run in trial.runs) or trial.runs_unreadable):
        return None
    own = Findings(trial.found, trial.found_in_runs, findings.frozen()._replace(entries=()))
    setup, solution = solve_as_given(trial, own)
    fit = _chosen_fit(setup, solution, own)
    result = result_of(setup, solution, fit, own, uncertainty=False)
    for run in result.excluded_runs:
        findings.add("trial_run_excluded", run=run.run, reason=run.reason)
    for entry in Findings(exceeded(result.checks), own).entries:
        of_method_1 = entry.data.get("check", entry.code) in _OF_METHOD_1
        if entry.level != "note" and entry not in findings.entries and not of_method_1:
            findings.absorb(Found([entry.within("In the trial")]))
    if result.model is None:
        findings.problem("routes_need_method_2", trial.run_file)
    findings.stop_on_problems()
    polar = (fit or solution).polar
    assert polar is not None
    if fit:
        findings.add("routes_by_whole_trial")
    if np.median(polar.factor(FORCE_ANGLES)) < least_force(trial):
        findings.add("next_to_no_force")
        errors = ForceErrors(np.zeros((0, len(FORCE_ANGLES))), np.zeros(0), 0)
    elif fit:
        errors = _fitted_force_errors(fit)
    else:
        errors = measured_force_errors(setup, solution, findings)
    return polar, errors, Tested.of(setup, solution)


def polar_alone(trial: Trial, findings: Findings) -> FittedPolar | None:
    """The trial's polar without its errors."""
    setup, solution = solve_as_given(trial, findings)
    return (_chosen_fit(setup, solution, findings) or solution).polar


def _chosen_fit(setup: OnOffSetUp, solution: Solution, findings: Findings) -> Fit | None:
    return fit_if_possible(setup, solution, findings) if setup.by_whole_trial else None


def _fitted_force_errors(fit: Fit) -> ForceErrors:
    """The fit's own covariance widens away from the tested angles already."""
    wished = fit.setup.trial.spec.uncertainty
    random, errors = np.random.default_rng(wished.seed), fit.force_errors
    drawn = random.standard_normal((wished.draws, len(errors) + 1))
    root = np.linalg.cholesky(errors @ errors.T)
    of_force = drawn[:, 1:] @ root.T @ force_shapes(FORCE_ANGLES).T
    share = of_force / np.maximum(fit.polar.factor(FORCE_ANGLES), 1e-3)
    return ForceErrors(share + ON_ROUTES * drawn[:, :1], np.zeros(wished.draws), 0)


def _factors(_: OnOffSetUp, solution: Solution) -> Array:
    assert solution.polar is not None
    return np.atleast_2d(solution.polar.factor(FORCE_ANGLES))


def measured_force_errors(setup: OnOffSetUp, solution: Solution, findings: Findings) -> ForceErrors:
    """By Monte Carlo through the trial's analysis, with Method 2's own error."""
    nominal, share = _factors(setup, solution)[0], method_shares(setup, solution)[-1].mean()
    study = on_off_study(setup, _factors, nominal, method_error("", share * nominal))
    found, _ = propagate(study, findings)
    sound = found.deviation[~np.isnan(found.deviation).any(axis=1)]
    random = np.random.default_rng(setup.trial.spec.uncertainty.seed + 1)
    return ForceErrors(
        sound / np.maximum(nominal, 1e-3), random.standard_normal(len(sound)), found.failed
    )

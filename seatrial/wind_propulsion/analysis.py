"""A wind propulsion trial from its set-up to its result."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seatrial.corrections.recording import common_parts, methods_used, run_results
from seatrial.corrections.validity import method_checks
from seatrial.model.checks import LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.on_demand import Solved
from seatrial.model.runs import labels_of
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, wrap
from seatrial.ship.drive import PropellerDrive
from seatrial.wind_propulsion.checks import anemometer_checks, check_anemometer, on_off_checks
from seatrial.wind_propulsion.curves import predicted_parts
from seatrial.wind_propulsion.headline import at_best_angle, at_guarantee
from seatrial.wind_propulsion.intervals import intervals
from seatrial.wind_propulsion.method1 import Method1
from seatrial.wind_propulsion.method2 import Method2
from seatrial.wind_propulsion.prediction import Prediction, guarantee_results
from seatrial.wind_propulsion.result import (
    ComparisonResult,
    Method1Result,
    Method2Result,
    WindPropulsionResult,
)
from seatrial.wind_propulsion.setup import OnOffSetUp, solve_as_given
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial.analysis import (
    fit_if_possible,
    guarantee_intervals,
    hold_against_method_2,
    whole_trial_result,
)
from seatrial.wind_propulsion.whole_trial.fit import Fit


def analyse_wind_propulsion(
    trial: Trial, findings: Findings, uncertainty: bool
) -> Solved[WindPropulsionResult]:
    setup, solution = solve_as_given(trial, findings)

    def result() -> WindPropulsionResult:
        own = Findings(findings)
        return result_of(setup, solution, fit_if_possible(setup, solution, own), own, uncertainty)

    alone = {"comparisons": lambda: _comparisons(setup, solution, ({}, {}))}
    return Solved(WindPropulsionResult, alone, result)


def result_of(
    setup: OnOffSetUp, solution: Solution, fit: Fit | None, findings: Findings, uncertainty: bool
) -> WindPropulsionResult:
    trial, solver, runs, corrected = setup.trial, setup.solver, setup.runs, solution.corrected
    limit, anemometer = (
        LimitCheck(trial.spec.limits, labels_of(runs)),
        check_anemometer(setup, solution),
    )
    checks = method_checks(setup, corrected, limit, findings)
    chosen, headline = fit if setup.by_whole_trial else None, None
    checks += on_off_checks(setup, solution, chosen, limit, findings)
    checks += anemometer_checks(anemometer, limit)
    *of_methods, of_guarantees, parts = (
        intervals(setup, solution, findings) if uncertainty else ({}, {}, {}, {})
    )
    predicted = predicted_parts(setup, solution, findings)
    comparisons, whole = _comparisons(setup, solution, of_methods), None
    if fit:
        whole = whole_trial_result(fit)
    if chosen and whole and solution.method_2:
        hold_against_method_2(whole, solution.method_2.net_saving[0], findings)
    if solver.model and solution.has_thrust and setup.fitted.guarantees:
        ship = Prediction(solver.model, (chosen or solution).polar)
        of_guarantees = guarantee_intervals(chosen) if chosen else of_guarantees
        predicted["guarantees"] = guarantee_results(setup, solution, ship, of_guarantees, findings)
        headline = at_guarantee(predicted["guarantees"], ship, chosen is not None)
    in_doubt = {run for check in checks if check.group != "method" for run in check.runs}
    in_doubt |= {each.run for each in whole.misfits} if whole else set()
    on, used = solver.comparisons.on, solver.comparisons.used
    if becalmed := labels_of(runs, on[np.isnan(solution.method_1.wind_factor[0])]):
        findings.add("too_little_wind", runs=becalmed)
    spare = [run.run for i, run in enumerate(runs) if run.propulsor == "off" and i not in used]
    if spare := [run for run in spare if not anemometer or run not in anemometer.runs]:
        findings.add("off_runs_not_compared", runs=spare)
    return WindPropulsionResult.from_si(
        reference_speed=solver.reference_speed,
        nominal_wind=solver.nominal_wind,
        reference_power=solver.baseline.power_at(solver.reference_speed),
        speed_source="gps" if solver.by_gps else "log",
        comparisons=comparisons,
        whole_trial=whole,
        by_whole_trial=chosen is not None,
        headline=headline
        or at_best_angle(setup, solution, comparisons, whole if chosen else None, in_doubt),
        runs=run_results(
            setup, corrected, current=_current(setup, solution), **_working_points(setup, solution)
        ),
        methods=methods_used(trial, setup.chain, setup.readings.power_source),
        anemometer=anemometer,
        **predicted,
        **parts,
        **common_parts(setup, checks, findings),
    )


def _working_points(setup: OnOffSetUp, solution: Solution) -> dict[str, Array]:
    """J and K_T of Method 2, unless the corrections have their own."""
    drive = setup.solver.model and setup.solver.model.drive
    if not isinstance(drive, PropellerDrive) or setup.chain.load_variation.method == "extended":
        return {}
    advance, thrust = drive.working_point(solution.corrected.speed[0], setup.readings.power[0])
    return {"advance_ratio": advance, "propeller_kt": thrust}


def _current(setup: OnOffSetUp, solution: Solution) -> Array:
    """Along the first run's heading, in the runs on that track."""
    readings = setup.readings
    along = np.cos(readings.heading - readings.heading[0])
    on_track = np.abs(along) >= np.cos(setup.trial.spec.limits.most("reciprocal_heading"))
    current = np.sign(along) * (readings.sog - solution.corrected.speed)[0]
    return np.where(on_track & setup.solver.logged, current, np.nan)


def _comparisons(
    setup: OnOffSetUp, solution: Solution, intervals: Sequence[dict[str, Any]]
) -> tuple[ComparisonResult, ...]:
    comparisons, true = setup.solver.comparisons, solution.corrected.true_wind
    on, power = comparisons.on, solution.method_1.off_reference_power[0]

    def columns(method: Method1 | Method2) -> dict[str, Array]:
        first = {name: values[0] for name, values in method._asdict().items()}
        for name in ("gross_saving", "net_saving"):
            first[f"{name}_kw"] = first.pop(name)
            first[f"{name}_percent"] = first[f"{name}_kw"] / power
        return first

    off = [comparisons.off_runs(index) for index in range(len(on))]
    return ComparisonResult.rows(
        on_run=labels_of(setup.runs, on),
        off_runs=[labels_of(setup.runs, runs) for runs in off],
        off_weights=[
            weights[runs] for weights, runs in zip(comparisons.off_weights, off, strict=True)
        ],
        heading=None if "heading" in setup.stand_ins else wrap(setup.readings.heading[on]),
        true_wind=true.true_wind[0, on],
        true_wind_angle=true.true_wind_angle[0, on],
        air_density=setup.readings.air_density[on],
        method_1=Method1Result.rows(**columns(solution.method_1), **intervals[0]),
        method_2=solution.method_2
        and Method2Result.rows(**columns(solution.method_2), **intervals[1]),
    )

"""A wind propulsion trial from its set-up to its result."""

import numpy as np

from seatrial.corrections.result import common_parts, methods_used, run_results
from seatrial.corrections.validity import method_checks
from seatrial.model.checks import LimitCheck
from seatrial.model.needs import Needs
from seatrial.model.wording import named_runs
from seatrial.physics.base import Array, wrap
from seatrial.wind_propulsion.checks import anemometer_checks, check_anemometer, on_off_checks
from seatrial.wind_propulsion.curves import predicted_parts
from seatrial.wind_propulsion.intervals import Intervals, intervals
from seatrial.wind_propulsion.method1 import Method1
from seatrial.wind_propulsion.method2 import Method2
from seatrial.wind_propulsion.result import (
    ComparisonResult,
    Method1Result,
    Method2Result,
    WindPropulsionResult,
)
from seatrial.wind_propulsion.setup import OnOffTrial, solve_as_given
from seatrial.wind_propulsion.solver import Solution


def analyse_wind_propulsion(needs: Needs, uncertainty: bool = True) -> WindPropulsionResult:
    """Analyse a wind propulsion trial."""
    return analyse_on_off(needs, uncertainty)[2]


def analyse_on_off(
    needs: Needs, uncertainty: bool
) -> tuple[OnOffTrial, Solution, WindPropulsionResult]:
    """The trial as set up, its solution, and its result."""
    trial, solution = solve_as_given(needs)
    solver, readings, corrected = trial.solver, trial.readings, solution.corrected
    limit = LimitCheck(needs.spec.limits, [run.run for run in trial.runs])
    checks = method_checks(needs, trial.runs, solver.chain, readings, corrected, limit)
    checks += on_off_checks(needs, trial, solution, limit)
    sure = intervals(needs, trial, solution) if uncertainty else Intervals([{}, {}], {}, {})
    anemometer = check_anemometer(trial, solution)
    checks += anemometer_checks(anemometer, limit)
    predicted = predicted_parts(needs, trial, solution, sure.guarantees)
    becalmed = solver.comparisons.on[np.isnan(solution.method_1.wind_factor[0])]
    if len(becalmed):
        runs = named_runs([trial.runs[index].run for index in becalmed])
        needs.findings.warn(
            f"In {runs} the wind is under a quarter of the nominal: no saving is given."
        )
    used = solver.comparisons.used
    spare = [r.run for i, r in enumerate(trial.runs) if r.propulsor == "off" and i not in used]
    spare = [run for run in spare if not anemometer or run not in anemometer.runs]
    if spare:
        needs.findings.assume(f"No on run is compared with off {named_runs(spare)}.")
    result = WindPropulsionResult.from_si(
        reference_speed=solver.reference_speed,
        nominal_wind=solver.nominal_wind,
        reference_power=solver.baseline.power_at(solver.reference_speed),
        speed_source="gps" if solver.by_gps else "log",
        comparisons=_comparisons(trial, solution, sure),
        runs=run_results(
            needs, trial.runs, readings, corrected, current=_current(needs, trial, solution)
        ),
        methods=methods_used(needs, solver.chain),
        anemometer=anemometer,
        **predicted,
        **sure.parts,
        **common_parts(needs, trial.left_out, checks),
    )
    return trial, solution, result


def _current(needs: Needs, trial: OnOffTrial, solution: Solution) -> Array:
    """Along the first run's heading, in the runs on that track."""
    readings = trial.readings
    along = np.cos(readings.heading - readings.heading[0])
    on_track = np.abs(along) >= np.cos(needs.spec.limits.most("reciprocal_heading"))
    current = np.sign(along) * (readings.sog - solution.corrected.speed)[0]
    return np.where(on_track & trial.solver.logged, current, np.nan)


def _comparisons(
    trial: OnOffTrial, solution: Solution, sure: Intervals
) -> tuple[ComparisonResult, ...]:
    comparisons, true = trial.solver.comparisons, solution.corrected.true_wind
    on, power = comparisons.on, solution.method_1.off_reference_power[0]

    def columns(method: Method1 | Method2) -> dict[str, Array]:
        first = {name: values[0] for name, values in method._asdict().items()}
        for name in ("gross_saving", "net_saving"):
            first[f"{name}_kw"] = first.pop(name)
            first[f"{name}_percent"] = first[f"{name}_kw"] / power
        return first

    off = [comparisons.off_runs(index) for index in range(len(on))]
    return ComparisonResult.rows(
        on_run=[trial.runs[index].run for index in on],
        off_runs=[[trial.runs[index].run for index in runs] for runs in off],
        off_weights=[
            weights[runs] for weights, runs in zip(comparisons.off_weights, off, strict=True)
        ],
        heading=wrap(trial.readings.heading[on]),
        true_wind=true.true_wind[0, on],
        true_wind_angle=true.true_wind_angle[0, on],
        air_density=trial.readings.air_density[on],
        method_1=Method1Result.rows(**columns(solution.method_1), **sure.methods[0]),
        method_2=solution.method_2
        and Method2Result.rows(**columns(solution.method_2), **sure.methods[1]),
    )

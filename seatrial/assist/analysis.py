"""A wind propulsion trial from its set-up to its result."""

import numpy as np

from seatrial.assist.checks import on_off_checks
from seatrial.assist.result import ComparisonResult, Method1Result, WindPropulsionResult
from seatrial.assist.solver import OnOffTrial, Solution, set_up
from seatrial.corrections.result import common_parts, methods_used, run_results
from seatrial.corrections.validity import method_checks, require_answer
from seatrial.model.needs import Needs
from seatrial.model.problems import named_runs
from seatrial.physics.base import wrap


def analyse_wind_propulsion(needs: Needs) -> WindPropulsionResult:
    """Analyse a wind propulsion trial."""
    trial = set_up(needs)
    solver, readings = trial.solver, trial.readings
    solution = solver.solve(readings)
    corrected = solution.corrected
    require_answer(needs, trial.runs, corrected)
    checks = method_checks(needs, trial.runs, solver.chain, readings, corrected)
    checks += on_off_checks(needs, trial, solution)
    used = solver.comparisons.used
    spare = [r.run for i, r in enumerate(trial.runs) if r.propulsor == "off" and i not in used]
    if spare:
        needs.findings.assume(f"No on run is compared with off {named_runs(spare)}.")
    along = np.cos(readings.heading - readings.heading[0])
    on_track = np.abs(along) >= np.cos(needs.spec.limits.reciprocal_heading)
    current = np.sign(along) * (readings.sog - corrected.speed)[0]
    return WindPropulsionResult.from_si(
        reference_speed=solver.reference_speed,
        nominal_wind=solver.nominal_wind,
        reference_power=solver.baseline.power_at(solver.reference_speed),
        speed_source="gps" if solver.by_gps else "log",
        comparisons=_comparisons(trial, solution),
        runs=run_results(
            needs,
            trial.runs,
            readings,
            corrected,
            current=np.where(on_track & solver.logged, current, np.nan),
        ),
        methods=methods_used(needs, solver.chain),
        **common_parts(needs, trial.left_out, checks),
    )


def _comparisons(trial: OnOffTrial, solution: Solution) -> tuple[ComparisonResult, ...]:
    comparisons, true = trial.solver.comparisons, solution.corrected.air.true_wind
    assert true is not None
    on, first = comparisons.on, {name: v[0] for name, v in solution.method_1._asdict().items()}
    shares = {}
    for name in ("gross_saving", "net_saving"):
        shares[f"{name}_kw"] = first.pop(name)
        shares[f"{name}_percent"] = shares[f"{name}_kw"] / first["off_reference_power"]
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
        method_1=Method1Result.rows(**first, **shares),
    )

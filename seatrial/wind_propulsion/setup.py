"""Setting a wind propulsion trial up for the solver: every input that it needs."""

from dataclasses import dataclass, replace

import numpy as np

from seatrial.corrections.chain import profile_exponent, set_up_chain
from seatrial.corrections.loading import tested_hull, trial_hull
from seatrial.corrections.readings import Readings, take_readings
from seatrial.corrections.runs import check_speeds, mid_times, runs_in_order
from seatrial.corrections.validity import require_answer
from seatrial.model.needs import Needs, optional_column
from seatrial.model.propulsor import WindPropulsion
from seatrial.model.runs import Run
from seatrial.model.tables import Baseline
from seatrial.model.units import show
from seatrial.model.wording import named_runs
from seatrial.physics.base import Array
from seatrial.ship.model import ShipModel, set_up_ship
from seatrial.wind_propulsion.pairing import pair_on_and_off
from seatrial.wind_propulsion.solver import SavingSolver, Solution

BY = "a wind propulsion trial"


@dataclass(frozen=True, eq=False)
class OnOffTrial:
    """A wind propulsion trial that has all that its methods need."""

    runs: list[Run]
    left_out: list[tuple[Run, str]]
    time: Array
    readings: Readings
    solver: SavingSolver
    fitted: WindPropulsion


def fitted_propulsion(needs: Needs, by: str) -> WindPropulsion:
    """[wind_propulsion], or an empty one after noting that it is missing."""
    spec = needs.spec
    if spec.wind_propulsion is not None:
        return spec.wind_propulsion
    place = f"{spec.place}, [wind_propulsion]"
    if (place, None) not in needs.findings.faulty:
        needs.findings.complain(spec.place, f"{by} needs the table [wind_propulsion]")
        needs.findings.faulty.add((place, None))
    return WindPropulsion(place=place)


def reference_speed(needs: Needs, by: str, baseline: Baseline | None) -> float:
    """The reference speed, which must lie within the baseline."""
    fitted = fitted_propulsion(needs, by)
    speed = needs.number(fitted, "reference_speed", by)
    if baseline and not baseline.covers(speed):
        cause = (
            f"{show(speed, 'kn')} is outside the baseline {baseline.file}: {baseline.speeds_shown}"
        )
        needs.findings.complain(fitted.place, cause, "reference_speed_kn", at="reference_speed_kn")
    return speed


def set_up(needs: Needs) -> OnOffTrial:
    """The trial, ready to solve. Raises InputError with every problem that it has."""
    spec, findings = needs.spec, needs.findings
    fitted = fitted_propulsion(needs, BY)
    ordered = runs_in_order(needs)
    runs, excluded = [r for r in ordered if not r.exclude], [r for r in ordered if r.exclude]
    needs.complete(runs, [not run.propulsor for run in runs], "propulsor", BY, ': "on" or "off"')
    needs.column(runs, "sog", BY)
    check_speeds(needs, runs)
    _check_states(needs, runs)
    time = mid_times(needs, runs)
    if runs and np.isnan(time).all():
        findings.assume(
            "The runs have no times: they are taken as equally spaced, in the table's order."
        )
    comparisons, orphans = pair_on_and_off(needs, runs, time, excluded)
    if runs and all(run.propulsor == "off" for run in runs):
        findings.complain(needs.trial.run_file, f'{BY} needs a run with the propulsor "on"')
    elif orphans and not len(comparisons.on):
        findings.complain(needs.trial.run_file, "no on run is left with an off run to compare with")
    source = needs.value(fitted, "speed_source", BY, ': "log" or "gps"')
    off_runs = [runs[index] for index in comparisons.used]
    logged = source == "log" or any(run.stw is not None for run in off_runs)
    if source == "log":
        needs.column(runs, "stw", 'speed_source = "log"')
    elif logged:
        needs.column(off_runs, "stw", "the level of speed from the log")
    elif source:
        findings.warn(
            "With no stw_kn, speed over ground gives the level of speed, current and all."
        )
    readings = _with_own_power(needs, fitted, runs, take_readings(needs, runs))
    chain = set_up_chain(needs, runs, readings)
    baseline = needs.baseline(by="Method 1")
    speed = reference_speed(needs, BY, baseline)
    nominal_wind = needs.number(fitted, "nominal_wind", BY)
    for guarantee in fitted.guarantees:
        needs.number(guarantee, "true_wind_angle", "a guarantee")
        if guarantee.gross_saving is None:
            needs.number(guarantee, "net_saving", "a guarantee", " or gross_saving_kw")
    findings.stop_on_problems()

    for unused in ("current", "fairing"):
        if spec.methods.given(unused) and getattr(spec.methods, unused) != "none":
            findings.warn(f"[methods] {unused} is not used: it does not hold in {BY}.")
    if spec.targets:
        findings.warn(f"[[targets]] are not read in {BY}.")
    for run, reason in orphans:
        findings.warn(f"Run {run.run} is not compared: {reason}.")
    assert baseline is not None
    solver = SavingSolver(
        chain,
        comparisons,
        source == "gps",
        logged,
        baseline,
        speed,
        nominal_wind,
        _ship_model(needs, fitted, readings),
        optional_column(runs, "propulsor_rpm"),
    )
    left_out = [(run, run.exclude or "") for run in excluded]
    return OnOffTrial(runs, left_out, time, readings, solver, fitted)


def solve_as_given(needs: Needs) -> tuple[OnOffTrial, Solution]:
    trial = set_up(needs)
    solution = trial.solver.solve(trial.readings)
    require_answer(needs, trial.runs, solution.corrected)
    return trial, solution


def _check_states(needs: Needs, runs: list[Run]) -> None:
    """A rotor that spins fast when off, and far slower when on, has its states swapped."""
    rpm = np.abs(np.nan_to_num(optional_column(runs, "propulsor_rpm")))
    slowest_on = min(
        (
            abs(run.propulsor_rpm)
            for run in runs
            if run.propulsor == "on" and run.propulsor_rpm is not None
        ),
        default=np.inf,
    )
    least = max(4 * slowest_on, 0.25 * rpm.max(initial=0))
    if spinning := [
        run.run
        for run, each in zip(runs, rpm, strict=True)
        if run.propulsor == "off" and each > least
    ]:
        cause = (
            f"propulsor is off in {named_runs(spinning)}, but propulsor_rpm has the rotor "
            "spinning; are on and off swapped?"
        )
        needs.findings.complain(needs.trial.run_file, cause)


def _ship_model(needs: Needs, fitted: WindPropulsion, readings: Readings) -> ShipModel | None:
    """Method 2's model. What it lacks costs that method, and not the whole analysis."""
    aside, by = needs.aside(), "Method 2"
    on_the_day = aside.spec.loading.draught_fore is not None
    hull = (
        trial_hull(aside, readings, by) if on_the_day else tested_hull(aside, aside.condition(), by)
    )
    model = set_up_ship(aside, fitted, hull, profile_exponent(aside), by)
    for problem in aside.findings.problems:
        needs.findings.warn(f"Method 2 is left out. {problem}.")
    if aside.findings.problems:
        return None
    needs.findings.absorb(aside.findings)
    return model


def _with_own_power(
    needs: Needs, fitted: WindPropulsion, runs: list[Run], readings: Readings
) -> Readings:
    """See to the propulsor's own power, without which there is no net saving."""
    lacking = [run.run for run in runs if run.propulsor == "on" and run.propulsor_power is None]
    if lacking and all(unit.type == "wing" for unit in fitted.all_units()):
        needs.findings.assume("With no propulsor_power_kw, a rigid wing is taken to use no power.")
        return replace(readings, propulsor_power=np.nan_to_num(readings.propulsor_power))
    if lacking:
        needs.findings.warn(
            f"No propulsor_power_kw in {named_runs(lacking)}: Method 1 has no net saving there."
        )
    return readings

"""Setting a wind propulsion trial up for the solver: every input that it needs."""

from dataclasses import dataclass, replace

import numpy as np

from seatrial.corrections.loading import tested_hull, trial_hull
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import (
    BY_ON_OFF,
    SetUp,
    chain_for,
    mid_times,
    require_speeds,
    runs_in_order,
    with_stand_ins,
)
from seatrial.corrections.validity import require_answer
from seatrial.model.findings import Findings
from seatrial.model.methods import as_written
from seatrial.model.propulsor import Operated, WindPropulsion
from seatrial.model.record import file_name
from seatrial.model.require import Require
from seatrial.model.runs import Run, labels_of, optional_column
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.numerics import Index, any_known
from seatrial.ship.model import ShipModel, fitted_propulsion, set_up_ship
from seatrial.wind_propulsion.pairing import pair_on_and_off
from seatrial.wind_propulsion.solver import SavingSolver, Solution

# A run's own power is a slip from these multiples of the median: by itself, and over the polar's.
_ABOVE_OTHERS, _ABOVE_POLAR = 2.0, 5.0


@dataclass(frozen=True, eq=False)
class OnOffSetUp(SetUp):
    solver: SavingSolver
    fitted: WindPropulsion

    @property
    def log_is_stuck(self) -> bool:
        """Whether it reads the same in every run, while the GPS shows the propulsor's effect."""
        readings, comparisons = self.readings, self.solver.comparisons
        gained = readings.sog[:, comparisons.on] - comparisons.off(readings.sog)
        return bool(
            len(self.runs) > 3 and np.ptp(readings.log_speed) == 0 and gained.mean() > 0.2 * KNOT
        )

    @property
    def lacks_own_power(self) -> bool:
        """Whether a propulsor that takes power has none, either in the runs or in its polar."""
        polars = (
            self.trial.polars.get(file_name(unit.polar))
            for unit in self.fitted.all_units()
            if unit.type != "wing"
        )
        measured = any_known(self.readings.propulsor_power[:, self.solver.comparisons.on])
        return not measured and any(polar and not polar.power.any() for polar in polars)

    @property
    def by_whole_trial(self) -> bool:
        return self.trial.spec.methods.saving == "whole-trial"


def reference_speed(trial: Trial, require: Require) -> float:
    """The reference speed, which must lie within the baseline."""
    fitted, baseline = fitted_propulsion(trial, require), trial.baseline
    speed = require.number(fitted, "reference_speed")
    if baseline and not baseline.covers(speed):
        require.findings.problem(
            "speed_outside_baseline",
            fitted.place,
            at="reference_speed_kn",
            speed_kn=speed,
            **baseline.speeds,
        )
    return speed


def set_up(trial: Trial, findings: Findings) -> OnOffSetUp:
    """The trial, ready to solve. Raises InputError with every problem that it has."""
    spec, require = trial.spec, Require(trial, findings, BY_ON_OFF)
    fitted, ordered = fitted_propulsion(trial, require), runs_in_order(trial, findings)
    ordered, stand_ins = with_stand_ins(trial, ordered, findings)
    runs, excluded = [r for r in ordered if not r.exclude], [r for r in ordered if r.exclude]
    require.complete(runs, [not run.propulsor for run in runs], "propulsor", ': "on" or "off"')
    if "sog" in stand_ins:
        findings.faulty |= {(trial.run_file, "sog_kn"), *((run.place, "sog_kn") for run in runs)}
    require_speeds(trial, runs, require)
    _check_states(runs, trial.run_file, findings)
    time = mid_times(trial, runs, findings)
    if runs and np.isnan(time).all():
        findings.add("runs_equally_spaced")
    comparisons = pair_on_and_off(spec, runs, time, excluded, findings)
    if runs and all(run.propulsor == "off" for run in runs):
        findings.problem("no_on_run", trial.run_file)
    elif not len(comparisons.on) and any(
        each.code == "off_run_excluded" for each in findings.entries
    ):
        findings.problem("no_comparison_left", trial.run_file)

    source = require.value(fitted, "speed_source", ': "log" or "gps"')
    off_runs = [runs[index] for index in comparisons.used]
    logged = source == "log" or any(run.stw is not None for run in off_runs)
    if source == "log":
        Require(trial, findings, as_written("speed_source", source)).column(runs, "stw")
    elif logged:
        Require(trial, findings, "the level of speed from the log").column(off_runs, "stw")
    elif source:
        findings.add("speed_level_from_gps")

    readings, chain = chain_for(trial, runs, findings)
    readings = _with_own_power(fitted, runs, readings, findings)
    Require(trial, findings, "Method 1").value(trial.condition, "baseline")
    speed, wind = reference_speed(trial, require), require.number(fitted, "nominal_wind")
    for guarantee in fitted.guarantees:
        by_guarantee = Require(trial, findings, "a guarantee")
        by_guarantee.number(guarantee, "true_wind_angle")
        if guarantee.gross_saving is None:
            by_guarantee.number(guarantee, "net_saving", " or gross_saving_kw")
    findings.stop_on_problems()

    for unused in ("current", "fairing"):
        if spec.methods.given(unused) and getattr(spec.methods, unused) != "none":
            findings.add("method_not_for_on_off", key=unused)
    if spec.targets:
        findings.add("targets_not_for_on_off")
    assert trial.baseline is not None
    model, rpm = (
        _ship_model(trial, readings, findings),
        optional_column(runs, "propulsor_rpm")[None],
    )
    operated = readings.units or (Operated(np.ones_like(rpm), rpm),) * len(fitted.all_units())
    solver = SavingSolver(
        chain, comparisons, source == "gps", logged, trial.baseline, speed, wind, model, operated
    )
    left_out = [(run, run.exclude or "") for run in excluded]
    return OnOffSetUp(
        trial, runs, left_out, time, readings, chain, solver, fitted, stand_ins=stand_ins
    )


def solve_as_given(trial: Trial, findings: Findings) -> tuple[OnOffSetUp, Solution]:
    setup = set_up(trial, findings)
    solution = setup.solver.solve(setup.readings)
    require_answer(setup, solution.corrected, findings)
    if len(slips := _slips_of_own_power(setup, solution)):
        findings.add("own_power_stands_out", runs=labels_of(setup.runs, slips))
        own_power = setup.readings.propulsor_power.copy()
        own_power[:, slips] = np.nan
        setup = replace(setup, readings=replace(setup.readings, propulsor_power=own_power))
        solution = setup.solver.solve(setup.readings)
    return setup, solution


def _slips_of_own_power(setup: OnOffSetUp, solution: Solution) -> Index:
    """It must stand out both by itself and against the polar: a fan's power may be constant."""
    on = setup.solver.comparisons.on
    own = setup.readings.propulsor_power[0, on]
    if solution.method_2 is None or np.count_nonzero(known := own > 0) < 3:
        return on[:0]
    polar = solution.method_2.polar_power[0]
    ratio = own / np.where(polar > 0, polar, np.nan) if np.all(polar[known] > 0) else own
    by_itself, by_polar = (each / np.median(each[known]) for each in (own, ratio))
    return np.asarray(on[(by_itself > _ABOVE_OTHERS) & (by_polar > _ABOVE_POLAR)])


def _check_states(runs: list[Run], file: str, findings: Findings) -> None:
    """A rotor that spins fast when off, and far slower when on, has its states swapped."""
    rpm = np.abs(optional_column(runs, "propulsor_rpm"))
    on, off = (np.array([run.propulsor == state for run in runs], bool) for state in ("on", "off"))
    least = max(4 * np.fmin.reduce(rpm[on], initial=np.inf), 0.25 * np.fmax.reduce(rpm, initial=0))
    if spinning := labels_of(runs, off & (rpm > least)):
        findings.problem("states_swapped", file, runs=spinning)


def _ship_model(trial: Trial, readings: Readings, findings: Findings) -> ShipModel | None:
    """Method 2's model. What it lacks costs that method, and not the whole analysis."""
    require = Require(trial, Findings(), "Method 2")
    on_the_day = trial.spec.loading.draught_fore is not None
    hull = trial_hull(trial, readings, require) if on_the_day else tested_hull(trial, require)
    model = set_up_ship(trial, hull, require)
    for each in require.findings.problems:
        findings.add("method_2_left_out", problem=each.code, key=each.key, text=str(each))
    if require.findings.problems:
        return None
    findings.absorb(require.findings)
    return model


def _with_own_power(
    fitted: WindPropulsion, runs: list[Run], readings: Readings, findings: Findings
) -> Readings:
    """See to the propulsor's own power, without which there is no net saving."""
    lacking = labels_of(runs, (readings.idle == 0) & np.isnan(readings.propulsor_power[0]))
    if lacking and all(unit.type == "wing" for unit in fitted.all_units()):
        findings.add("wing_uses_no_power")
        return replace(readings, propulsor_power=np.nan_to_num(readings.propulsor_power))
    if lacking:
        findings.add("no_own_power", runs=lacking)
    return readings

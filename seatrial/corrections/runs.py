"""The runs of either kind of trial: their order, their times, and the readings that they need."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seatrial.corrections.air import BY_IDLE_DRAG, wind_needed_by
from seatrial.corrections.chain import Chain, set_up_chain
from seatrial.corrections.extended import require_fitting_runs
from seatrial.corrections.power import BY_RPM, corrects_rpm
from seatrial.corrections.readings import SEA_TITLES, SEAS, SHORTEST_PERIOD, Readings, take_readings
from seatrial.corrections.sea import Waves, is_absent
from seatrial.corrections.water import Raven, by_water
from seatrial.model.findings import Findings
from seatrial.model.methods import as_written
from seatrial.model.require import Require
from seatrial.model.runs import Run, optional_column, weather_column, with_columns
from seatrial.model.trial import Trial
from seatrial.numerics import Mask, any_known, some
from seatrial.physics.base import Array, G, as_array
from seatrial.physics.waves import in_bow_sector

BY_ON_OFF = "a wind propulsion trial"
# A run this far beyond the baseline's speeds is in another unit, or of another ship.
_FURTHEST_BEYOND_BASELINE = 1.35
_SPOILED = re.compile(
    r"(?<!not )\b(abort|abandon|cancel|discard|exclude|invalid|reject|spoil|void|do(n't| not) use)",
    re.I,
)


@dataclass(frozen=True, eq=False)
class SetUp:
    """What set-up chose for a trial. The checks, the uncertainty and the result all read this."""

    trial: Trial
    runs: list[Run]
    # Each with the reason.
    left_out: list[tuple[Run, str]]
    time: Array
    readings: Readings
    chain: Chain
    # The columns that the runs lack, and for which they have been given a stand-in.
    stand_ins: tuple[str, ...] = field(default=(), kw_only=True)


def runs_in_order(trial: Trial, findings: Findings) -> list[Run]:
    """All the runs, in order of time where every run in use has one."""
    if not trial.run_file:
        hint = ', such as runs = "runs.csv"; or [[logs]]'
        Require(trial, findings).value(trial.spec.trial, "runs", hint)
    runs = list(trial.runs)
    used = [run for run in runs if not run.exclude]
    if runs and not used:
        findings.problem("every_run_excluded", trial.run_file)
    for run in used:
        if run.remarks and seems_spoiled(run):
            findings.add("spoiled_run_used", run=run.run, remark=run.remarks[:60])
    if any(untimed := [run.start is None for run in used]) or not used:
        if not all(untimed):
            Require(trial, findings, "the order of the runs").complete(used, untimed, "start")
        return runs
    times, latest = {}, -np.inf
    for run in runs:
        latest = times[run.place] = run.start.timestamp() if run.start else latest
    ordered = sorted(runs, key=lambda run: times[run.place])
    if ordered != runs:
        findings.add("runs_sorted", file=trial.run_file)
    for before, run in itertools.pairwise(run for run in ordered if not run.exclude):
        gap = times[run.place] - times[before.place]
        if gap == 0 or gap < (before.duration or 0) - 60:
            findings.problem("runs_overlap", run.place, at="start", run=run.run, before=before.run)
    return ordered


def seems_spoiled(run: Run) -> bool:
    return _SPOILED.search(run.remarks or "") is not None


def mid_times(trial: Trial, runs: Sequence[Run], findings: Findings) -> Array:
    """The middle of each run [s since the first one's start]; NaN without times."""
    starts = np.array([run.start.timestamp() if run.start else np.nan for run in runs])
    if not any_known(starts):
        return starts
    if all(run.duration is None for run in runs):
        findings.add("no_durations")
        return as_array(starts - starts[0])
    durations = Require(trial, findings, "the time of each run").column(runs, "duration")
    return as_array(starts - starts[0] + durations / 2)


def require_speeds(trial: Trial, runs: Sequence[Run], require: Require) -> None:
    """See that each run has a speed, and one that this ship can have had."""
    require.column(runs, "sog")
    baseline, problem = trial.baseline, require.findings.problem
    low, high = (baseline.speed[0], baseline.speed[-1]) if baseline else (0.0, np.inf)
    for run in runs:
        for at, speed in (("sog_kn", run.sog), ("stw_kn", run.stw)):
            if speed == 0:
                problem("no_speed", run.place, at=at)
            elif speed and baseline and not low / 2 < speed < high * _FURTHEST_BEYOND_BASELINE:
                problem("impossible_speed", run.place, at=at, speed_kn=speed, **baseline.speeds)


def chain_for(
    trial: Trial, runs: Sequence[Run], findings: Findings, paired: bool = False
) -> tuple[Readings, Chain]:
    """The readings of these runs and their chain, with what either lacks among the problems."""
    readings = take_readings(trial, runs, findings)
    chain, methods = set_up_chain(trial, readings, findings, paired), trial.spec.methods
    by_wind = wind_needed_by(trial) or (chain.idle_drag and BY_IDLE_DRAG)
    if by := by_wind or (trial.is_on_off and BY_ON_OFF):
        _require_wind(trial, runs, readings, Require(trial, findings, by))
    if chain.waves:
        require = Require(trial, findings, as_written("waves", methods.waves))
        _require_water(trial, runs, readings, require, temperature=False)
        _require_seas(runs, readings, chain.waves, require)
    if chain.water:
        _require_water(trial, runs, readings, Require(trial, findings, by_water(trial)))
    _require_depth(trial, runs, readings, chain, findings)
    if methods.power == "extended":
        require_fitting_runs(trial, runs, readings, chain.load_variation, findings)
    elif corrects_rpm(trial, readings):
        Require(trial, findings, BY_RPM).complete(runs, np.isnan(readings.rpm[0]), "rpm")
    return readings, chain


def _is_missing(trial: Trial, runs: Sequence[Run], attribute: str) -> Mask:
    own = optional_column(runs, attribute)
    return np.isnan(weather_column(trial.spec.environment, own, attribute))


def _require_wind(trial: Trial, runs: Sequence[Run], readings: Readings, require: Require) -> None:
    require.number(trial.spec.loading, "anemometer_height")
    for attribute in ("heading", "apparent_wind", "apparent_wind_angle"):
        require.column(runs, attribute)
    if not require.findings.is_faulty(trial.spec.environment.place, "air_density_kg_m3"):
        for attribute in ("air_temperature", "air_pressure"):
            missing = np.isnan(readings.air_density) & _is_missing(trial, runs, attribute)
            require.weather(runs, missing, attribute, " (or air_density_kg_m3)")


def _require_water(
    trial: Trial,
    runs: Sequence[Run],
    readings: Readings,
    require: Require,
    temperature: bool = True,
) -> None:
    no_salinity = _is_missing(trial, runs, "water_salinity")
    no_density = np.isnan(readings.water_density)
    if not require.findings.is_faulty(trial.spec.environment.place, "water_salinity_psu"):
        require.weather(runs, no_density & no_salinity, "water_density", " (or water_salinity_psu)")
    wanted = temperature | (no_density & ~no_salinity)
    require.weather(runs, np.isnan(readings.water_temperature) & wanted, "water_temperature")


def _require_seas(runs: Sequence[Run], readings: Readings, waves: Waves, require: Require) -> None:
    for sea in readings.seas:
        name, title, felt = sea.name, SEA_TITLES[sea.name], sea.height[0] > 0
        if not is_absent(sea, readings):
            require.weather(runs, np.isnan(sea.height[0]), f"{name}_height", " (0 for none)")
        no_angle = felt & np.isnan(sea.angle)
        require.weather(runs, no_angle & np.isnan(sea.direction), f"{name}_from")
        require.complete(runs, no_angle & np.isnan(readings.heading), "heading_deg")
        if waves.uses_period:
            hint = f" (or {name}_peak_period_s, or {name}_zero_crossing_period_s)"
            require.weather(runs, felt & np.isnan(sea.period), f"{name}_period", hint)
            hint = f" of at least {SHORTEST_PERIOD:g} s where there is a {title}"
            require.weather(runs, felt & (sea.period < SHORTEST_PERIOD), f"{name}_period", hint)
        if waves.head_seas_only and some(felt) and not some(felt & (in_bow_sector(sea.angle) > 0)):
            require.findings.add("sea_never_ahead", sea=name, text=title, by=waves.name)


def with_stand_ins(
    trial: Trial, runs: Sequence[Run], findings: Findings
) -> tuple[list[Run], tuple[str, ...]]:
    """Off and on runs by the log on one heading need neither that heading nor the GPS."""
    fitted, environment, columns = trial.spec.wind_propulsion, trial.spec.environment, {}
    if not (runs and trial.is_on_off and fitted and fitted.speed_source == "log"):
        return list(runs), ()
    if all(run.sog is None for run in runs):
        columns["sog"] = optional_column(runs, "stw")
        findings.add("no_current_assumed")
    from_north = (
        (weather_column(environment, optional_column(runs, f"{sea}_height"), f"{sea}_height") > 0)
        & np.isnan(optional_column(runs, f"{sea}_angle"))
        for sea in SEAS
    )
    if all(run.heading is None for run in runs) and (
        trial.spec.methods.waves == "none" or not some([*from_north])
    ):
        columns["heading"] = np.zeros(len(runs))
        findings.add("one_heading_assumed")
    return list(with_columns(runs, columns)), tuple(columns)


def _require_depth(
    trial: Trial, runs: Sequence[Run], readings: Readings, chain: Chain, findings: Findings
) -> None:
    loading, by_raven = trial.spec.loading, isinstance(chain.depth, Raven)
    draught = max(loading.draught_fore or 0.0, loading.draught_aft or 0.0)
    for run, depth, speed in zip(runs, readings.water_depth, readings.sog[0], strict=True):
        if depth <= draught or (by_raven and speed**2 >= G * depth):
            code = "ship_aground" if depth <= draught else "above_critical_speed"
            place = run.place if run.given("water_depth") else trial.spec.environment.place
            findings.problem(code, place, at="water_depth_m", depth_m=depth, draught_m=draught)
    if chain.depth:
        require = Require(trial, findings, as_written("shallow_water", chain.depth.method))
        require.weather(runs, np.isnan(readings.water_depth), "water_depth")
        if by_raven:
            _require_water(trial, runs, readings, require)

"""The trial's runs from its logs: found there, or given by their times and filled in."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.logs import Log, LogsResult, Sample, Series
from seatrial.model.runs import POWER_SOURCES, Environment, Run, power_source
from seatrial.model.spec import Spec
from seatrial.model.wording import listed
from seatrial.reading.logs.finding import find_runs
from seatrial.reading.logs.joining import check_engines, check_rival_meters
from seatrial.reading.logs.means import Averager
from seatrial.reading.logs.rollover import check_rollover
from seatrial.reading.logs.series import between, with_apparent_wind
from seatrial.reading.logs.source import history, summary, utc
from seatrial.reading.logs.steady import propulsor_series, swerve_within
from seatrial.reading.logs.zones import check_zones

# A value in the table further than this from the logs' was not taken over the same time.
_STALE = {"sog": 0.005, "power": 0.015, "torque": 0.015, "rpm": 0.005}


def runs_from_logs(
    spec: Spec,
    logs: Sequence[Log],
    series: Mapping[str, Series],
    given: Sequence[Run] | None,
    findings: Findings,
) -> tuple[list[Run], LogsResult]:
    """`given` is the run table, or None to find the runs."""
    check_rollover(logs, given or (), spec.trial.day)
    check_zones(logs, series, findings)
    check_engines(logs, spec.propeller.count, findings)
    check_rival_meters(logs, spec.propeller.count, findings)
    series, draught = with_apparent_wind(series, findings), spec.loading.mean_draught
    if "keel_clearance" in series and "water_depth" not in series:
        findings.add("draught_added" if draught else "depth_unused")
    averager = Averager(series, draught)
    if given is None:
        runs = find_runs(spec, logs, averager, findings)
    else:
        runs = _filled(spec, given, averager, findings)
    overridden = [
        key
        for name, key in Environment.keys().items()
        if spec.environment.given(name) and name in series
    ]
    if overridden:
        findings.add("environment_logged", keys=overridden)
    removed = {Sample.keys()[name]: count for name, count in averager.removed.items() if count}
    if removed:
        text = listed(f"{count} of {name}" for name, count in removed.items())
        findings.add("samples_removed", counts=removed, text=text)
    return runs, LogsResult(
        files=tuple(map(summary, logs)),
        runs_found=given is None,
        removed=removed,
        history=history(series, runs),
    )


def with_device_states(
    found: Sequence[Run], table: Sequence[Run], usual: float, findings: Findings
) -> list[Run]:
    """The found runs, each with the device's cells of the table's run that holds its middle."""
    spans = [
        (row, row.start.timestamp(), row.start.timestamp() + (row.duration or usual))
        for row in table
        if row.start and row.device
    ]
    runs = []
    for run in found:
        middle = run.start.timestamp() + (run.duration or usual) / 2 if run.start else np.nan
        row = next((row for row, start, end in spans if start <= middle < end), run)
        runs.append(run.model_copy(update={"device": row.device, "device_power": row.device_power}))
    if labels := [run.run for run in runs if run.device]:
        findings.add("device_states_copied", runs=labels)
    return runs


def _filled(spec: Spec, given: Sequence[Run], averager: Averager, findings: Findings) -> list[Run]:
    runs, stale, usual = [], [], spec.run_duration
    state, heading = propulsor_series(averager.series), averager.series.get("heading")
    for run in given:
        if run.start is None:
            if not run.exclude:
                findings.problem("logs_need_start", run.place, at="start")
            runs.append(run)
            continue
        if run.duration is None:
            findings.add("usual_duration", duration_min=usual)
        start, duration = run.start.timestamp(), run.duration or usual
        logged = averager.run(start, duration) | {"duration": duration}
        if state is not None and len(values := between(state, start, start + duration).values):
            logged["propulsor"] = "on" if np.nanmean(values) > 0.5 else "off"
        if heading and not run.exclude and (swerve := swerve_within(heading, start, duration)):
            findings.add("run_swerves", run=run.run, time=utc(swerve.time), swerve_deg=swerve.angle)
        if _is_stale(run, logged):
            stale.append(run.run)
        elif "sog" not in logged and run.sog is None and not run.exclude:
            findings.problem("run_not_logged", run.place, key="sog_kn", start=run.start)
        runs.append(run.model_copy(update=_for_empty_cells(run, logged)))
    if stale:
        findings.add("table_stale", runs=stale)
    return runs


def _is_stale(run: Run, logged: Mapping[str, Any]) -> bool:
    return any(
        getattr(run, name) and abs(logged.get(name, np.nan) / getattr(run, name) - 1) > most
        for name, most in _STALE.items()
    )


def _for_empty_cells(run: Run, logged: Mapping[str, Any]) -> dict[str, Any]:
    """Less what would be used before the table's own measure of the power, which fuel is not."""
    own = power_source([name for name in Run.keys() if getattr(run, name)])
    better = takewhile(lambda each: each != own, POWER_SOURCES if own not in (None, "fuel") else ())
    outranking = {name for each in better for name in POWER_SOURCES[each]}
    return {name: logged[name] for name in logged.keys() - outranking if getattr(run, name) is None}

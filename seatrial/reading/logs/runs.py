"""The trial's runs from its logs: found there, or given by their times and filled in."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.logs import Log, LogsResult, Sample, Series
from seatrial.model.runs import Environment, Run
from seatrial.model.spec import Spec
from seatrial.model.units import show
from seatrial.model.wording import listed, named_runs
from seatrial.reading.logs.finding import find_runs
from seatrial.reading.logs.joining import check_rival_meters
from seatrial.reading.logs.means import Averager
from seatrial.reading.logs.series import between, with_apparent_wind
from seatrial.reading.logs.steady import propulsor_series
from seatrial.reading.logs.summary import history, summary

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
    check_rival_meters(logs, spec.propeller.count, findings)
    series, draught = with_apparent_wind(series, findings), spec.loading.mean_draught
    if "keel_clearance" in series and "water_depth" not in series:
        findings.assume(
            "The logged depth is taken as below the keel, and the mean draught is added."
            if draught
            else "The logged depth is below the keel, and is not used without the draughts."
        )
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
        findings.assume(
            f"The logs give {listed(overridden)}, which take the place of those in [environment]."
        )
    removed = {Sample.keys()[name]: count for name, count in averager.removed.items() if count}
    if removed:
        counts = listed(f"{count} of {name}" for name, count in removed.items())
        findings.assume(
            f"Samples left out of the runs' means as spikes, drop-outs or frozen: {counts}."
        )
    return runs, LogsResult(
        files=tuple(map(summary, logs)),
        runs_found=given is None,
        removed=removed,
        history=history(series, runs),
    )


def _filled(spec: Spec, given: Sequence[Run], averager: Averager, findings: Findings) -> list[Run]:
    runs, stale, usual = [], [], spec.plan.run_duration
    state = propulsor_series(averager.series)
    for run in given:
        if run.start is None:
            if not run.exclude:
                cause = "is empty, and taking the run from the logs needs it"
                findings.complain(run.place, cause, "start", at="start")
            runs.append(run)
            continue
        if run.duration is None:
            findings.assume(
                f"A run with no duration_s or end is taken to last {show(usual, 'min')}."
            )
        start, duration = run.start.timestamp(), run.duration or usual
        logged = averager.run(start, duration) | {"duration": duration}
        if state is not None and len(values := between(state, start, start + duration).values):
            logged["propulsor"] = "on" if np.nanmean(values) > 0.5 else "off"
        if _is_stale(run, logged):
            stale.append(run.run)
        elif "sog" not in logged and run.sog is None and not run.exclude:
            cause = f"the logs have no speed for {run.start:%Y-%m-%d %H:%M} UTC"
            findings.complain(run.place, f"{cause}; check the time zones", "sog_kn")
        runs.append(run.model_copy(update=_for_empty_cells(run, logged)))
    if stale:
        findings.warn(
            f"In {named_runs(stale)} the table's values are used, but the logs give others for "
            "those times. Empty the cells to have them filled in anew."
        )
    return runs


def _is_stale(run: Run, logged: Mapping[str, Any]) -> bool:
    return any(
        getattr(run, name) and abs(logged.get(name, np.nan) / getattr(run, name) - 1) > most
        for name, most in _STALE.items()
    )


def _for_empty_cells(run: Run, logged: Mapping[str, Any]) -> dict[str, Any]:
    """A logged power would be used before the table's own torque, so that is no empty cell."""
    outranking = ["power"] * bool(run.torque) or ["power", "torque"] * bool(run.delivered_power)
    return {
        name: value
        for name, value in logged.items()
        if getattr(run, name) is None and name not in outranking
    }

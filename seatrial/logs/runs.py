"""The trial's runs from its logs: found there, or given by their times and filled in."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from seatrial.logs import doubles, steady
from seatrial.logs.joining import check_rival_meters
from seatrial.logs.means import Averager
from seatrial.logs.series import (
    at_times,
    between,
    binned,
    interval,
    shaft_speed,
    total_power,
    with_apparent_wind,
)
from seatrial.model.logs import ANGLES, History, Log, LogsResult, LogSummary, Sample, Series
from seatrial.model.needs import optional_column
from seatrial.model.problems import Findings, listed, named_runs, refusal
from seatrial.model.runs import SHAFTS, Environment, Run, blank_run
from seatrial.model.trial import Spec
from seatrial.model.units import HOUR, show
from seatrial.physics.base import fold

_HISTORY_POINTS = 1200
# Runs at one setting are this close in rpm, or without rpm in power.
_SAME_RPM, _SAME_POWER = 0.02, 0.09
_LONGEST_TURN = 3 * HOUR
# A value in the table further than this from the logs' was not taken over the same time.
_STALE = {"sog": 0.005, "power": 0.015, "torque": 0.015, "rpm": 0.005}


def _utc(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(float(np.clip(seconds, 0, 7e9))), UTC)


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
    runs = (
        _found(spec, logs, averager, findings)
        if given is None
        else _filled(spec, given, averager, findings)
    )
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
        files=tuple(map(_summary, logs)),
        runs_found=given is None,
        removed=removed,
        history=_history(series, runs),
    )


def _summary(log: Log) -> LogSummary:
    first, last = map(_utc, log.span)
    quantities = tuple(Sample.keys()[name] for name in log.series)
    return LogSummary(
        file=log.name,
        kind=log.kind,
        lines=log.lines,
        first=first,
        last=last,
        quantities=quantities,
        faults=dict(log.faults),
    )


def _held(logs: Sequence[Log]) -> str:
    return "; ".join(
        f"{each.file} has {listed(each.quantities)} from {each.first:%Y-%m-%d %H:%M} to "
        f"{each.last:%Y-%m-%d %H:%M} UTC"
        for each in map(_summary, logs[:6])
    )


def _found(spec: Spec, logs: Sequence[Log], averager: Averager, findings: Findings) -> list[Run]:
    series, place = averager.series, f"{spec.place}, [[logs]]"
    engine = steady.engine_series(series, spec.propeller.controllable_pitch)
    lacking = [
        key for name, key in (("sog", "sog_kn"), ("heading", "heading_deg")) if name not in series
    ]
    lacking += [] if engine else ["rpm or power_kw"]
    if lacking or engine is None:
        raise refusal(place, f"finding the runs needs {listed(lacking)} in a log; {_held(logs)}")
    duration = spec.plan.run_duration
    windows = steady.find_windows(steady.signals(series, engine), duration)[:2000]
    if not windows:
        raise refusal(
            place,
            f"no steady run of {show(duration, 'min')} is in the logs; check that they cover the "
            "same hours "
            f"(time_zone), or give a shorter [plan] run_duration_s or a run table; {_held(logs)}",
        )
    on_off = spec.trial.kind == "wind-propulsion"
    if on_off and windows[0].propulsor_on is None:
        findings.problem(
            place,
            "no log shows the propulsor's state: log propulsor, propulsor_rpm or "
            "propulsor_power_kw, or give a run table",
        )
    runs = [
        blank_run(
            f"the logs, {_utc(window.start):%Y-%m-%d %H:%M} UTC",
            **averager.run(window.start, window.duration)
            | {"start": _utc(window.start), "duration": window.duration}
            | (
                {}
                if window.propulsor_on is None
                else {"propulsor": "on" if window.propulsor_on else "off"}
            ),
        )
        for window in windows
    ]
    level = _engine_levels(runs, engine[0] == "rpm")
    reasons = (
        _unmatched(spec, runs)
        if on_off
        else _unpaired(spec, runs, windows, level, engine[0] == "rpm", findings)
    )
    labels = _setting_labels(spec, runs, level, reasons, engine[0] == "rpm")
    numbers, spares = iter(range(1, len(runs) + 1)), iter(range(1, len(runs) + 1))
    findings.assume(
        f"The runs were found in the logs: the last settled {show(duration, 'min')} on each "
        "heading and setting."
    )
    return [
        run.model_copy(
            update={
                "run": f"x{next(spares)}" if reason else str(next(numbers)),
                "setting": label,
                "exclude": reason,
            }
        )
        for run, label, reason in zip(runs, labels, reasons, strict=True)
    ]


def _power(runs: Sequence[Run]) -> np.ndarray:
    """Each run's power, near enough to tell settings apart; else its fuel flow."""
    series = {
        name: Series(np.arange(len(runs), dtype=float), optional_column(runs, name))
        for name in Run.keys()
        if name.endswith(("power", "torque", "rpm", "flow"))
        and any(run.given(name) for run in runs)
    }
    total = total_power(series) or series.get("fuel_flow") or series.get("fuel_volume_flow")
    return np.full(len(runs), np.nan) if total is None else total.values


def _engine_levels(runs: Sequence[Run], by_rpm: bool) -> np.ndarray:
    if not by_rpm:
        return np.asarray(np.log(_power(runs)))
    speeds = [
        [getattr(run, name) for name in ("rpm", *(f"{shaft}_rpm" for shaft in SHAFTS))]
        for run in runs
    ]
    return np.asarray(np.log([np.mean([each for each in row if each] or np.nan) for row in speeds]))


def _unpaired(
    spec: Spec,
    runs: Sequence[Run],
    windows: Sequence[steady.Window],
    level: np.ndarray,
    by_rpm: bool,
    findings: Findings,
) -> list[str | None]:
    """For each run that is in no double run, the reason to leave it out."""
    idle = np.array([run.propulsor != "on" for run in runs])
    linked = (
        (
            np.pi - fold(np.diff(optional_column(runs, "heading")))
            <= spec.limits.most("reciprocal_heading")
        )
        & (np.abs(np.diff(level)) < (_SAME_RPM if by_rpm else 2 * _SAME_POWER))
        & (np.diff([window.start for window in windows]) < _LONGEST_TURN)
        & idle[1:]
        & idle[:-1]
    )
    reasons: list[str | None] = [None] * len(runs)
    for spare, among in doubles.spares(windows, linked):
        reasons[spare] = "found in the logs with no reciprocal run at its setting"
        if len(among) > 1:
            reasons[spare] = "found in the logs as the odd one of the runs at its setting"
            others = listed((f"{runs[i].start:%H:%M}" for i in among if i != spare), "or")
            findings.warn(
                f"The logs have {2 * len(among) - 1} reciprocal stretches in a row at one setting, "
                f"which pair in more than one way. That of {runs[spare].start:%Y-%m-%d %H:%M} UTC "
                f"is left out, but it could be that of {others}. To settle it, edit exclude in the "
                "table that `seatrial runs` writes, and name it under [trial] runs."
            )
    return reasons


def _unmatched(spec: Spec, runs: Sequence[Run]) -> list[str | None]:
    off = optional_column([run for run in runs if run.propulsor == "off"], "heading")
    tolerance = 2 * spec.limits.most("same_heading")
    return [
        "found in the logs with no off run on its heading"
        if run.propulsor == "on" and not np.any(fold(off - (run.heading or 0)) <= tolerance)
        else None
        for run in runs
    ]


def _setting_labels(
    spec: Spec, runs: Sequence[Run], level: np.ndarray, reasons: Sequence[str | None], by_rpm: bool
) -> list[str | None]:
    """Each setting is named by its share of MCR, or else numbered."""
    used = np.flatnonzero([reason is None for reason in reasons])
    levels = level[used]
    if spec.trial.kind != "wind-propulsion":
        levels = np.repeat(levels.reshape(-1, 2).mean(axis=1), 2)
    power = (
        _power(runs) / (spec.ship.mcr or np.nan)
        if not any(run.fuel_flow or run.fuel_volume_flow for run in runs)
        else level * np.nan
    )
    labels: list[str | None] = [None] * len(runs)
    for index, own in zip(used, levels, strict=True):
        if labels[index] is None:
            members = [
                i
                for i, other in zip(used, levels, strict=True)
                if labels[i] is None
                and not abs(other - own) >= (_SAME_RPM if by_rpm else _SAME_POWER)
            ]
            load = power[members].mean()
            label = f"{100 * load:.0f}" if load > 0 else str(len({*labels} - {None}) + 1)
            while label in labels:
                label += "'"
            for member in members:
                labels[member] = label
    return labels


def _filled(spec: Spec, given: Sequence[Run], averager: Averager, findings: Findings) -> list[Run]:
    runs, stale = [], []
    state = steady.propulsor_series(averager.series)
    for run in given:
        if run.start is None:
            if not run.exclude:
                findings.problem(
                    run.place,
                    "is empty, and taking the run from the logs needs it",
                    "start",
                    at="start",
                )
            runs.append(run)
            continue
        if run.duration is None:
            findings.assume(
                "A run with no duration_s or end is taken to last "
                f"{show(spec.plan.run_duration, 'min')}."
            )
        start, duration = run.start.timestamp(), run.duration or spec.plan.run_duration
        logged = averager.run(start, duration) | {"duration": duration}
        if state is not None and len(values := between(state, start, start + duration).values):
            logged["propulsor"] = "on" if np.nanmean(values) > 0.5 else "off"
        if any(
            getattr(run, name) and abs(logged.get(name, np.nan) / getattr(run, name) - 1) > most
            for name, most in _STALE.items()
        ):
            stale.append(run.run)
        elif "sog" not in logged and run.sog is None and not run.exclude:
            findings.problem(
                run.place,
                f"the logs have no speed for {run.start:%Y-%m-%d %H:%M} UTC; check the time zones",
                "sog_kn",
            )
        runs.append(
            run.model_copy(
                update={name: value for name, value in logged.items() if getattr(run, name) is None}
            )
        )
    if stale:
        findings.warn(
            f"In {named_runs(stale)} the table's values are used, but the logs give others for "
            "those times. "
            "Empty the cells to have them filled in anew."
        )
    return runs


def _history(series: Mapping[str, Series], runs: Sequence[Run]) -> History:
    """The logs from a little before the first run to a little after the last."""
    starts = [run.start.timestamp() for run in runs if run.start]
    first = max(min(s.time[0] for s in series.values()), min(starts, default=-np.inf) - 1.5 * HOUR)
    last = min(max(s.time[-1] for s in series.values()), max(starts, default=np.inf) + 1.5 * HOUR)
    step = max(10.0, np.ceil((last - first) / _HISTORY_POINTS / 10) * 10)
    time = (np.arange(first // step, max(last, first) // step + 1) + 0.5) * step
    part = {name: between(each, first, last + 1) for name, each in series.items()}
    shown = {**part, "power": total_power(part), "rpm": shaft_speed(part)}
    columns = {
        name: at_times(
            binned(each, step, name in ANGLES),
            time,
            max(1.5 * step, 3 * interval(each)),
            name in ANGLES,
        )
        for name, each in shown.items()
        if each is not None and name in History.stems() and name != "time"
    }
    return History.from_si(start=_utc(time[0]), time=time - time[0], **columns)

"""The runs that are found in the logs: their means, labels and settings, and which to use."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings, input_error
from seatrial.model.logs import Log, Series
from seatrial.model.runs import SHAFTS, Run, blank_run, optional_column
from seatrial.model.spec import Spec
from seatrial.model.units import HOUR
from seatrial.numerics import Mask
from seatrial.physics.base import Array, fold
from seatrial.reading.logs import steady
from seatrial.reading.logs.means import Averager
from seatrial.reading.logs.series import power_or_fuel
from seatrial.reading.logs.source import contents, utc

# Runs at one setting are this close in rpm, or without rpm in power.
_SAME_RPM, _SAME_POWER = 0.02, 0.09
_LONGEST_TURN = 3 * HOUR
_MOST_STRETCHES, _MOST_SWERVES = 2000, 20
# An earlier stretch is left out instead of the last only if the rest are this much more regular.
_CLEARLY = 0.2


class _Levels(NamedTuple):
    """The logarithm of each run's rpm or power, and how far apart those of one setting may be."""

    values: Array
    in_a_setting: float
    in_a_double_run: float


def find_runs(spec: Spec, logs: Sequence[Log], averager: Averager, findings: Findings) -> list[Run]:
    engine, windows = _windows(spec, logs, averager, findings)
    runs = [_run_in(window, averager) for window in windows]
    levels = _levels(runs, engine)
    if spec.trial.kind == "wind-propulsion":
        reasons = _unmatched(spec, runs)
    else:
        reasons = _unpaired(spec, runs, windows, levels, findings)
    settings = _setting_labels(spec, runs, levels, reasons)
    findings.add("runs_found", duration_min=spec.run_duration)
    numbers, spares = count(1), count(1)
    labels = [f"x{next(spares)}" if reason else str(next(numbers)) for reason in reasons]
    return [
        run.model_copy(update={"run": label, "setting": setting, "exclude": reason})
        for run, label, setting, reason in zip(runs, labels, settings, reasons, strict=True)
    ]


def _windows(
    spec: Spec, logs: Sequence[Log], averager: Averager, findings: Findings
) -> tuple[str, list[steady.Window]]:
    """What shows the engine's setting, "rpm" or "power", and the steady windows."""
    series, place = averager.series, f"{spec.place}, [[logs]]"
    engine = steady.engine_series(series, spec.propeller.controllable_pitch)
    lacking = [Run.keys()[name] for name in ("sog", "heading") if name not in series]
    if lacking or engine is None:
        keys = lacking if engine else [*lacking, "rpm or power_kw"]
        raise input_error("logs_lack_quantity", place, keys=keys, text=contents(logs))
    duration = spec.run_duration
    windows, swerves = steady.find_windows(steady.signals(series, engine), duration)
    for swerve in swerves[:_MOST_SWERVES]:
        findings.add("heading_swerves", time=utc(swerve.time), swerve_deg=swerve.angle)
    if swerves and not windows:
        times = [f"{utc(each.time):%Y-%m-%d %H:%M}" for each in swerves[:_MOST_SWERVES]]
        raise input_error("only_swerving_runs", place, duration_min=duration, times=times)
    if not windows:
        raise input_error("no_steady_run", place, duration_min=duration, text=contents(logs))
    if len(windows) > _MOST_STRETCHES:
        findings.add("too_many_stretches", limit=_MOST_STRETCHES)
    if spec.trial.kind == "wind-propulsion" and windows[0].propulsor_on is None:
        findings.problem("propulsor_not_logged", place)
    return engine[0], windows[:_MOST_STRETCHES]


def _run_in(window: steady.Window, averager: Averager) -> Run:
    start, values = utc(window.start), averager.run(window.start, window.duration)
    if window.propulsor_on is not None:
        values["propulsor"] = "on" if window.propulsor_on else "off"
    place = f"the logs, {start:%Y-%m-%d %H:%M} UTC"
    return blank_run(place, start=start, duration=window.duration, **values)


def _power(runs: Sequence[Run]) -> Array:
    """Each run's power, near enough to tell settings apart; else its fuel flow."""
    series = {
        name: Series(np.arange(len(runs), dtype=float), optional_column(runs, name))
        for name in Run.keys()
        if name.endswith(("power", "torque", "rpm", "flow"))
        and any(run.given(name) for run in runs)
    }
    total = power_or_fuel(series)
    return np.full(len(runs), np.nan) if total is None else total.values


def _levels(runs: Sequence[Run], engine: str) -> _Levels:
    if engine == "power":
        # The wind is ahead on one run of a double run, and astern on the other.
        return _Levels(np.log(_power(runs)), _SAME_POWER, 2 * _SAME_POWER)
    names = ("rpm", *(f"{shaft}_rpm" for shaft in SHAFTS))
    speeds = [[rpm for name in names if (rpm := getattr(run, name))] for run in runs]
    return _Levels(np.log([np.mean(each or np.nan) for each in speeds]), _SAME_RPM, _SAME_RPM)


def _unpaired(
    spec: Spec,
    runs: Sequence[Run],
    windows: Sequence[steady.Window],
    levels: _Levels,
    findings: Findings,
) -> list[str | None]:
    """For each run that is in no double run, the reason to leave it out."""
    idle = np.array([run.propulsor != "on" for run in runs])
    off_reciprocal = np.pi - fold(np.diff(optional_column(runs, "heading")))
    linked = (
        (off_reciprocal <= spec.limits.most("reciprocal_heading"))
        & (np.abs(np.diff(levels.values)) < levels.in_a_double_run)
        & (np.diff([window.start for window in windows]) < _LONGEST_TURN)
        & idle[1:]
        & idle[:-1]
    )
    reasons: list[str | None] = [None] * len(runs)
    for spare, among in _spares(windows, linked):
        reasons[spare] = "found in the logs with no reciprocal run at its power setting"
        if len(among) > 1:
            reasons[spare] = (
                "found in the logs as an extra run at its power setting, without a reciprocal run"
            )
            others = [f"{runs[i].start:%H:%M}" for i in among if i != spare]
            start, stretches = runs[spare].start, 2 * len(among) - 1
            findings.add("pairing_in_doubt", count=stretches, start=start, others=others)
    return reasons


def _spares(windows: Sequence[steady.Window], linked: Mask) -> Iterator[tuple[int, range]]:
    """Each stretch with no partner, and all those that could have been left out in its place.

    `linked` says of each stretch but the last whether it and the next could be a double run.
    A chain of an odd number has one to spare. A transit is told from a run by its rhythm: the two
    of a double run are held about equally long, and follow each other at the day's usual interval.
    """
    apart = np.log(np.diff([window.start for window in windows]))
    usual = np.median(apart[linked]) if linked.any() else 0.0
    oddness = np.abs(apart - usual) + np.abs(np.diff(np.log([window.held for window in windows])))
    for first, end in pairwise([0, *(np.flatnonzero(~linked) + 1).tolist(), len(windows)]):
        if (end - first) % 2:
            among = range(first, end, 2)
            costs = [
                oddness[first:spare:2].sum()
                + oddness[spare + 1 : end : 2].sum()
                + _CLEARLY * (spare != among[-1])
                for spare in among
            ]
            yield among[int(np.argmin(costs))], among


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
    spec: Spec, runs: Sequence[Run], levels: _Levels, reasons: Sequence[str | None]
) -> list[str | None]:
    """Each setting is named by its share of MCR, or else numbered."""
    used = np.flatnonzero([reason is None for reason in reasons])
    level = levels.values[used]
    if spec.trial.kind != "wind-propulsion":
        level = np.repeat(level.reshape(-1, 2).mean(axis=1), 2)
    by_fuel = any(run.fuel_flow or run.fuel_volume_flow for run in runs)
    share = _power(runs) / (spec.ship.mcr if spec.ship.mcr and not by_fuel else np.nan)
    labels: list[str | None] = [None] * len(runs)
    while len(used):
        other = np.abs(level - level[0]) >= levels.in_a_setting
        members, used, level = used[~other], used[other], level[other]
        load = share[members].mean()
        label = f"{100 * load:.0f}" if load > 0 else str(len({*labels} - {None}) + 1)
        while label in labels:
            label += "'"
        for member in members:
            labels[member] = label
    return labels

"""Whether the chain's methods were used within their ranges, and gave an answer."""

import itertools
from collections.abc import Sequence

import numpy as np

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.readings import Readings
from seatrial.corrections.water import depth_check
from seatrial.model.checks import Check, Judge, one_of
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.problems import listed
from seatrial.model.runs import Run
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array

# A run this far beyond the baseline's speeds is in another unit, or of another ship.
_FURTHEST_BEYOND_BASELINE = 1.35


def runs_in_order(needs: Needs) -> list[Run]:
    """All the runs, in order of time where every run in use has one."""
    trial = needs.trial
    if not trial.run_file:
        needs.value(
            trial.spec.trial, "runs", "the analysis", ', such as runs = "runs.csv"; or [[logs]]'
        )
    runs = list(trial.runs)
    used = [run for run in runs if not run.exclude]
    if runs and not used:
        needs.findings.problem(trial.run_file, "every run is excluded")
    if not any(run.start for run in used):
        return runs
    needs.complete(used, [run.start is None for run in used], "start", "the order of the runs")
    if any(run.start is None for run in used):
        return runs
    times, latest = {}, -np.inf
    for run in runs:
        latest = times[run.place] = run.start.timestamp() if run.start else latest
    ordered = sorted(runs, key=lambda run: times[run.place])
    if ordered != runs:
        needs.findings.warn(
            f"The runs in {trial.run_file} are not in order of time, and were sorted."
        )
    used = [run for run in ordered if not run.exclude]
    for before, run in itertools.pairwise(used):
        gap = times[run.place] - times[before.place]
        if gap == 0 or gap < (before.duration or 0) - 60:
            cause = f"run {run.run} starts before run {before.run} has ended"
            needs.findings.problem(run.place, cause, "start", at="start")
    return ordered


def mid_times(needs: Needs, runs: Sequence[Run]) -> Array:
    """The middle of each run [s since the first one's start]; NaN without times."""
    starts = np.array([run.start.timestamp() if run.start else np.nan for run in runs])
    durations = np.array([run.duration or np.nan for run in runs])
    if not len(runs) or np.isnan(starts).all():
        return starts
    if np.isnan(durations).all():
        needs.findings.assume("The runs have no duration_s: each is placed at its start.")
        return as_array(starts - starts[0])
    needs.complete(runs, np.isnan(durations), "duration_s", "the time of each run")
    return as_array(starts - starts[0] + durations / 2)


def check_speeds(needs: Needs, runs: Sequence[Run]) -> None:
    """Note speeds that no run of this ship can have had."""
    baseline = needs.baseline()
    low, high = (baseline.speed[0], baseline.speed[-1]) if baseline else (0.0, np.inf)
    for run in runs:
        for name, speed in (("sog_kn", run.sog), ("stw_kn", run.stw)):
            if speed == 0:
                needs.findings.problem(run.place, "a run needs a speed above 0", name, at=name)
            elif speed and baseline and not low / 2 < speed < high * _FURTHEST_BEYOND_BASELINE:
                cause = (
                    f"{show(speed, 'kn')} is far outside the speeds of {baseline.file}, "
                    f"{show(low, 'kn')} to {show(high, 'kn')}; is the unit right?"
                )
                needs.findings.problem(run.place, cause, name, at=name)


def require_answer(needs: Needs, runs: Sequence[Run], corrected: Corrected) -> None:
    """Stop, naming each run for which the chain has no answer."""
    for index, run in enumerate(runs):
        if np.isnan(corrected.ideal.corrected_power[0, index]):
            added = show(corrected.resistances.added_resistance[0, index] / 1e3, "", 3)
            cause = (
                f"the Direct Power Method has no answer for run {run.run}: {added} kN of added "
                "resistance is too much for its power; check wind and waves, or exclude the run"
            )
            needs.findings.problem(run.place, cause)
        elif np.isnan(corrected.final.final_power[0, index]):
            cause = (
                f"Raven's method has no answer for run {run.run}: it is above the critical speed"
            )
            needs.findings.problem(run.place, cause)
    needs.findings.stop_on_problems()


def method_checks(
    needs: Needs,
    runs: Sequence[Run],
    chain: Chain,
    readings: Readings,
    corrected: Corrected,
    judge: Judge,
) -> list[Check]:
    """The chain's methods against the edition, and against their own ranges."""
    speed = corrected.speed[0]
    checks = _edition_checks(needs, chain, judge) if needs.spec.trial.standard else []
    checks.append(depth_check(needs, judge, readings, speed, chain.depth))
    if chain.waves:
        checks += chain.waves.checks(needs, runs, readings, speed, chain.edition, judge)
    if baseline := needs.baseline():
        final = corrected.final.final_speed[0]
        checks.append(
            judge("baseline_speeds", final, low=baseline.speed[0], high=baseline.speed[-1])
        )
    return checks


def _edition_checks(needs: Needs, chain: Chain, judge: Judge) -> list[Check]:
    edition, checks = chain.edition, []
    uses = (
        ("wave_method", "Wave method", chain.waves and chain.waves.method, edition.wave_methods),
        (
            "shallow_water_method",
            "Shallow-water method",
            chain.depth and needs.spec.methods.shallow_water,
            (edition.shallow_water_method,),
        ),
    )
    for name, title, used, allowed in uses:
        if used in METHOD_TITLES:
            checks.append(
                one_of(
                    name,
                    f"{title} of {edition.title}",
                    METHOD_TITLES[used],
                    listed((METHOD_TITLES[method] for method in allowed), "or"),
                    used in allowed,
                    f'The edition does not allow "{used}": change the method, or have it agreed.',
                )
            )
    if edition.limits_length:
        checks.append(judge("edition_length", needs.spec.ship.lpp or np.nan, missing="lpp_m"))
    return checks

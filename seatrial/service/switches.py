"""A wind propulsor's switches in steady sailing, as comparisons for the trial's analysis."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from seatrial.model.findings import Findings, InputError
from seatrial.model.require import require_condition
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.model.units import HOUR
from seatrial.numerics import Index, Mask
from seatrial.physics.base import Array, fold, wrap
from seatrial.service.filters import propulsor_share
from seatrial.service.reference import DRAUGHT_MARGIN
from seatrial.service.samples import LOGS, WINDOW, Samples
from seatrial.service.weather import (
    true_wind,
    undescribed,
    with_usual_weather,
    without_undescribed_seas,
)
from seatrial.wind_propulsion.analysis import result_of
from seatrial.wind_propulsion.result import ComparisonResult
from seatrial.wind_propulsion.setup import solve_as_given

_MOST_SWITCHES = 100
_LONGEST_APART = HOUR
_MOST_WIND_CHANGE = 2.5
_LEAST_WIND = 4.0
_DEEP = 1000.0
THE_SWITCHES = "The switches"


def switch_runs(trial: Trial, samples: Samples, steady: Mask, findings: Findings) -> list[Run]:
    """An off and an on run for each switch across which nothing else changed."""
    state = propulsor_share(samples)
    samples = without_undescribed_seas(trial, samples, steady, findings)
    used = _pairs(trial, samples, state, steady & ~undescribed(trial, samples), findings)
    if not len(used):
        return []
    runs = _with_own_weather(samples.only(used), findings).runs()
    return [
        _labelled(run, index // 2 + 1, bool(state[row]), samples.time[row])
        for index, (run, row) in enumerate(zip(runs, used, strict=True))
    ]


def _pairs(trial: Trial, samples: Samples, state: Array, steady: Mask, findings: Findings) -> Index:
    """The rows before and after each switch that can be compared, in turn."""
    limits, loading = trial.spec.limits, trial.spec.loading
    # The ship takes a window to settle after the one in which the state changed.
    settled = (np.diff(state, prepend=np.nan) == 0) | (samples.step > WINDOW)
    rows = np.flatnonzero(steady & settled & np.isin(state, (0, 1)))
    flips = np.flatnonzero(np.diff(state[rows]) != 0)
    before, after = rows[flips], rows[flips + 1]
    wind, angle = true_wind(trial, samples, findings)
    vector = wind * np.exp(1j * angle)
    by_power = trial.spec.propeller.controllable_pitch or "rpm" not in samples
    engine = samples["power" if by_power else "rpm"]
    tested = loading.mean_draught or np.nan
    alike = (
        (samples.time[after] - samples.time[before] <= _LONGEST_APART)
        & (
            fold(samples["heading"][after] - samples["heading"][before])
            <= limits.most("same_heading")
        )
        & (np.abs(engine[after] / engine[before] - 1) <= limits.most("engine_setting"))
        & (np.abs(vector[after] - vector[before]) <= _MOST_WIND_CHANGE)
        & (wind[after] >= _LEAST_WIND)
        & ~(np.abs(samples.draught[after] / tested - 1) > DRAUGHT_MARGIN)
    )
    # No sample serves two switches.
    alike[1:] &= ~(alike[:-1] & (after[:-1] == before[1:]))
    used = np.column_stack([before, after])[alike][-_MOST_SWITCHES:].ravel()
    if len(flips) > len(used) // 2:
        rule: dict[str, Any] = {"least_wind_ms": _LEAST_WIND, "most": _MOST_SWITCHES}
        findings.add("some_switches_compared", count=len(flips), compared=len(used) // 2, **rule)
    return np.asarray(used)


def _with_own_weather(pairs: Samples, findings: Findings) -> Samples:
    """Each run gets all its own weather, so that none is taken from the trial day."""
    pairs = with_usual_weather(pairs, findings)
    if np.isnan(pairs.wave_height).any():
        findings.add("switch_in_calm_sea")
    if np.isnan(pairs["water_depth"]).any():
        findings.add("switch_in_deep_water", depth_m=_DEEP)
    stand_ins = {"wave_height": 0.0, "swell_height": 0.0, "water_depth": _DEEP}
    return pairs.with_columns(
        **{name: np.nan_to_num(pairs[name], nan=value) for name, value in stand_ins.items()},
        **{name: wrap(pairs[name]) for name in ("heading", "apparent_wind_angle")},
    )


def _labelled(run: Run, number: int, on: bool, middle: float) -> Run:
    state = "on" if on else "off"
    return run.model_copy(
        update={
            "run": f"S{number}{'+' if on else '-'}",
            "place": f"{LOGS}, switch {number}, {state}",
            "setting": f"S{number}",
            "propulsor": state,
            "start": datetime.fromtimestamp(middle - WINDOW / 2, UTC),
            "duration": WINDOW,
        }
    )


def compare_switches(
    trial: Trial, runs: list[Run], findings: Findings
) -> tuple[ComparisonResult, ...]:
    """With the trial's own runs, so that Method 2 fits its polar to them all."""
    both = replace(trial, runs=(*(trial.runs if trial.is_on_off else ()), *runs), run_file=LOGS)
    own = Findings(trial.found)
    require_condition(trial, own)
    try:
        setup, solution = solve_as_given(both.with_spec("trial", kind="wind-propulsion"), own)
        # Switches are months apart, so they share no wind and no tide that a fit could use.
        result = result_of(setup, solution, None, own, uncertainty=True)
    except InputError as error:
        first = error.problems[0]
        findings.add(
            "switches_not_analysed", count=len(runs) // 2, problem=first.code, text=str(first)
        )
        return ()
    findings.take_over(own, THE_SWITCHES)
    # Switches follow no programme, and are spread over months.
    held = [
        each for each in result.checks if each.group != "programme" and each.name != "trial_time"
    ]
    if broken := {each.name: each.title for each in held if each.status == "broken"}:
        findings.add("switches_exceed_limits", checks=list(broken), text="; ".join(broken.values()))
    return result.comparisons

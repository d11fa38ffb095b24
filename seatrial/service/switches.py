"""A wind propulsor's switches in steady sailing, as comparisons for the trial's analysis."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from seatrial.model.findings import InputError
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.units import HOUR, show
from seatrial.model.wording import counted
from seatrial.numerics import Index, Mask
from seatrial.physics.base import Array, fold, wrap
from seatrial.service.filters import propulsor_share
from seatrial.service.notes import take_over
from seatrial.service.reference import DRAUGHT_MARGIN
from seatrial.service.samples import LOGS, WINDOW, Samples
from seatrial.service.weather import (
    true_wind,
    undescribed,
    with_usual_weather,
    without_undescribed_seas,
)
from seatrial.wind_propulsion.analysis import analyse_wind_propulsion
from seatrial.wind_propulsion.result import ComparisonResult

_MOST_SWITCHES = 100
_LONGEST_APART = HOUR
_MOST_WIND_CHANGE = 2.5
_LEAST_WIND = 4.0
_DEEP = 1000.0


def switch_runs(needs: Needs, samples: Samples, steady: Mask) -> list[Run]:
    """An off and an on run for each switch across which nothing else changed."""
    state = propulsor_share(samples)
    samples = without_undescribed_seas(needs, samples, steady)
    used = _pairs(needs, samples, state, steady & ~undescribed(needs, samples))
    if not len(used):
        return []
    runs = _with_own_weather(needs, samples.only(used)).runs()
    return [
        _labelled(run, index // 2 + 1, bool(state[row]), samples.time[row])
        for index, (run, row) in enumerate(zip(runs, used, strict=True))
    ]


def _pairs(needs: Needs, samples: Samples, state: Array, steady: Mask) -> Index:
    """The rows before and after each switch that can be compared, in turn."""
    limits, loading = needs.spec.limits, needs.spec.loading
    # The ship takes a window to settle after the one in which the state changed.
    settled = (np.diff(state, prepend=np.nan) == 0) | (samples.step > WINDOW)
    rows = np.flatnonzero(steady & settled & np.isin(state, (0, 1)))
    flips = np.flatnonzero(np.diff(state[rows]) != 0)
    before, after = rows[flips], rows[flips + 1]
    wind, angle = true_wind(needs, samples)
    vector = wind * np.exp(1j * angle)
    by_power = needs.spec.propeller.controllable_pitch or "rpm" not in samples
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
        needs.findings.assume(
            f"Of {len(flips)} switches of the propulsor, {len(used) // 2} are compared: those in a "
            f"steady wind of at least {_LEAST_WIND:g} m/s, on one heading and setting and at the "
            f"trial's draught, up to the latest {_MOST_SWITCHES}."
        )
    return np.asarray(used)


def _with_own_weather(needs: Needs, pairs: Samples) -> Samples:
    """Each run gets all its own weather, so that none is taken from the trial day."""
    pairs = with_usual_weather(needs, pairs)
    if np.isnan(pairs.wave_height).any():
        needs.findings.assume("At a switch with no waves described, the sea is taken as calm.")
    if np.isnan(pairs["water_depth"]).any():
        needs.findings.assume(
            f"At a switch with no depth logged, it is taken as {show(_DEEP, 'm')}."
        )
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


def compare_switches(needs: Needs, runs: list[Run]) -> tuple[ComparisonResult, ...]:
    """With the trial's own runs, so that Method 2 fits its polar to them all."""
    trial = needs.trial
    earlier = trial.runs if trial.spec.trial.kind == "wind-propulsion" else ()
    both = replace(trial, runs=(*earlier, *runs), run_file=LOGS)
    own = Needs(both.with_spec("trial", kind="wind-propulsion"), with_runs=False)
    try:
        result = analyse_wind_propulsion(own, uncertainty=True)
    except InputError as error:
        needs.findings.warn(
            f"The {counted(len(runs) // 2, 'pair')} of on and off runs in service cannot be "
            f"analysed. {error.problems[0]}."
        )
        return ()
    take_over(needs, own.findings, "The switches")
    # Switches follow no programme, and are spread over months.
    held = [
        each for each in result.checks if each.group != "programme" and each.name != "trial_time"
    ]
    broken = [each.title for each in held if each.status == "broken"]
    if broken:
        needs.findings.warn(f"The switches or the trial's runs break limits: {'; '.join(broken)}.")
    return result.comparisons

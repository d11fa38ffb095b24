"""A wind propulsor's switches in steady sailing, as comparisons for the trial's analysis."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from seatrial.assist.analysis import analyse_wind_propulsion
from seatrial.assist.result import ComparisonResult
from seatrial.model.needs import Needs, first_known
from seatrial.model.problems import InputError, counted
from seatrial.model.runs import Run
from seatrial.model.units import HOUR
from seatrial.numerics import Mask
from seatrial.physics.base import fold, wrap
from seatrial.service.filters import propulsor_share, true_wind
from seatrial.service.reference import DRAUGHT_MARGIN, usual_weather
from seatrial.service.samples import WINDOW, Samples

_MOST_SWITCHES = 100
_LONGEST_APART = HOUR
_MOST_WIND_CHANGE = 2.5
_LEAST_WIND = 4.0
_DEEP = 1000.0


def switch_runs(needs: Needs, samples: Samples, steady: Mask) -> list[Run]:
    """An off and an on run for each switch across which nothing else changed."""
    state, limits, loading = propulsor_share(samples), needs.spec.limits, needs.spec.loading
    # The ship takes a window to settle after the one in which the state changed.
    settled = (np.diff(state, prepend=np.nan) == 0) | (samples.step > WINDOW)
    rows = np.flatnonzero(steady & settled & np.isin(state, (0, 1)))
    flips = np.flatnonzero(np.diff(state[rows]) != 0)
    before, after = rows[flips], rows[flips + 1]
    wind, angle = true_wind(needs, samples)
    vector = wind * np.exp(1j * angle)
    by_power = needs.spec.propeller.controllable_pitch or "rpm" not in samples.columns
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
    alike[1:] &= ~(alike[:-1] & (after[:-1] == before[1:]))
    used = np.column_stack([before, after])[alike][-_MOST_SWITCHES:].ravel()
    if len(flips) > len(used) // 2:
        needs.findings.assume(
            f"Of {len(flips)} switches of the propulsor, {len(used) // 2} are compared: those in a "
            f"steady wind of at least {_LEAST_WIND:g} m/s, on one heading and setting and at the "
            f"trial's draught, up to the latest {_MOST_SWITCHES}."
        )
    if not len(used):
        return []
    pairs, usual = samples.only(used), usual_weather(needs, samples)
    # Each run gets all its own weather, so that none is taken from the trial day.
    stand_ins = {name: getattr(usual, name) for name in usual.model_fields_set - {"place"}}
    for name, value in (
        stand_ins | {"wave_height": 0, "swell_height": 0, "water_depth": _DEEP}
    ).items():
        pairs.columns[name] = first_known(pairs[name], np.full(len(used), float(value)))
    for name in ("heading", "apparent_wind_angle"):
        pairs.columns[name] = wrap(pairs[name])
    return [
        run.model_copy(
            update={
                "run": f"S{index // 2 + 1}{'+' if on else '-'}",
                "place": f"the service logs, switch {index // 2 + 1}, {'on' if on else 'off'}",
                "setting": f"S{index // 2 + 1}",
                "propulsor": "on" if on else "off",
                "start": datetime.fromtimestamp(time - WINDOW / 2, UTC),
                "duration": WINDOW,
            }
        )
        for index, (run, time, on) in enumerate(
            zip(pairs.runs(), pairs.time, state[used], strict=True)
        )
    ]


def compare_switches(needs: Needs, runs: list[Run]) -> tuple[ComparisonResult, ...]:
    """With the trial's own runs, so that Method 2 fits its polar to them all."""
    trial = needs.trial
    earlier = trial.runs if trial.spec.trial.kind == "wind-propulsion" else ()
    both = replace(trial, runs=(*earlier, *runs), run_file="the service logs")
    try:
        own = Needs(both.with_spec("trial", kind="wind-propulsion"), with_runs=False)
        return analyse_wind_propulsion(own, uncertainty=True).comparisons
    except InputError as error:
        needs.findings.warn(
            f"The {counted(len(runs) // 2, 'pair')} of on and off runs in service cannot be "
            f"analysed. {error.problems[0]}."
        )
        return ()

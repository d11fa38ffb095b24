"""Which wind propulsors ran in each run, where the table has columns for single units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.propulsor import Operated
from seatrial.model.runs import UNIT_COLUMNS, Run, given_columns, labels_of, optional_column
from seatrial.model.trial import Trial
from seatrial.model.wording import listed
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array

# A unit is stopped below these shares of the most that one of its kind has in any run.
_IDLING_RPM, _STANDBY_POWER = 0.2, 0.05
# Or at no more than this multiple of its own power in the off runs.
_ABOVE_STANDBY = 1.5
_LOW_POWER = 0.4


class Units(NamedTuple):
    """How each kind of unit was run, and the own power of them all."""

    kinds: tuple[Operated, ...]
    power: Array


def single_units(trial: Trial, runs: Sequence[Run], findings: Findings) -> Units:
    """Units are numbered from 1, in the order of [wind_propulsion]. No `kinds` without columns."""
    fitted, total = trial.spec.wind_propulsion, optional_column(runs, "propulsor_power")
    given = given_columns(runs)
    numbers = [number for number, names in enumerate(UNIT_COLUMNS, 1) if given & {*names}]
    if fitted is None or not numbers:
        return Units((), total)
    counts = [unit.count for unit in fitted.all_units()]
    if (count := sum(counts)) > len(UNIT_COLUMNS):
        findings.problem("too_many_units", trial.run_file, count=count, most=len(UNIT_COLUMNS))
        return Units((), total)
    if numbers[-1] > count:
        findings.problem("unit_not_fitted", trial.run_file, unit=numbers[-1], count=count)
        return Units((), total)

    columns = UNIT_COLUMNS[:count]
    stated = as_array(
        [[{"on": 1, "off": 0}.get(getattr(run, name)) for run in runs] for name, *_ in columns]
    )
    rpm, power = (
        np.abs([optional_column(runs, names[index]) for names in columns]) for index in (1, 2)
    )
    ends, on = np.cumsum(counts)[:-1], np.array([run.propulsor == "on" for run in runs])
    standby = np.fmin.reduce(np.where(on, np.nan, power), axis=1, keepdims=True)
    by_power = _above(power, _STANDBY_POWER, ends) * ~(power <= _ABOVE_STANDBY * standby)
    most = np.concatenate([np.fmax.reduce(kind) + 0 * kind for kind in np.split(power, ends)])
    # Where one of a unit's two instruments shows it at work, a 0 in the other is a dead one.
    may_run, by_rpm = on & (stated != 0), _above(rpm, _IDLING_RPM, ends)
    no_rpm = may_run & (by_rpm == 0) & (by_power > 0) & (power >= _LOW_POWER * most)
    no_power = may_run & (by_rpm > 0) & (power == 0) & (np.nan_to_num(power).max() > 0)
    for index, dead in ((1, no_rpm), (2, no_power)):
        for unit in np.flatnonzero(dead.any(axis=1)).tolist():
            key, labels = Run.keys()[columns[unit][index]], labels_of(runs, dead[unit])
            findings.add("unit_reading_is_dead", unit=unit + 1, key=key, runs=labels)
    rpm, power = np.where(no_rpm, np.nan, rpm), np.where(no_power, np.nan, power)
    shown = first_known(stated, np.where(no_rpm, 1, by_rpm))
    running = np.where(on, first_known(shown, by_power), 0)
    for unit, low in enumerate((running > 0) & np.isnan(shown) & (power < _LOW_POWER * most), 1):
        if low.any():
            findings.add("unit_power_is_low", unit=unit, runs=labels_of(runs, low))
    _check(trial.run_file, runs, shown, running, findings)
    running = np.nan_to_num(running)
    summed = np.where(running > 0, power, np.nan_to_num(power)).sum(axis=0)
    summed = np.where(np.isnan(power).all(axis=0), np.nan, summed)
    if below := labels_of(runs, on & (total < 0.95 * summed)):
        findings.add("unit_power_is_not_sum", runs=below)
    rpm = first_known(rpm, optional_column(runs, "propulsor_rpm") + 0 * running)
    kinds = map(Operated, np.split(running, ends), np.split(rpm, ends))
    return Units(tuple(kinds), first_known(total, summed))


def _above(values: Array, share: float, ends: np.ndarray) -> Array:
    """1 where a unit's value is clear of idling, 0 where it is not, and else NaN."""
    clear = [kind > share * np.nan_to_num(kind).max() for kind in np.split(values, ends)]
    return np.where(np.isnan(values), np.nan, np.concatenate(clear))


def _check(
    file: str, runs: Sequence[Run], shown: Array, running: Array, findings: Findings
) -> None:
    on, off = (np.array([run.propulsor == state for run in runs]) for state in ("on", "off"))
    for unit, (own, known) in enumerate(zip(shown, running, strict=True), 1):
        if lacking := labels_of(runs, np.isnan(known)):
            key = UNIT_COLUMNS[unit - 1][0]
            findings.problem("unit_not_known", file, key=key, unit=unit, runs=lacking)
        if turning := labels_of(runs, off & (own == 1)):
            findings.problem("unit_runs_when_off", file, unit=unit, runs=turning)
    if still := labels_of(runs, on & (running.sum(axis=0) == 0)):
        findings.problem("no_unit_runs", file, runs=still)
    partly = [
        f"run {runs[index].run}: {listed(np.flatnonzero(each > 0) + 1)}"
        for index, each in enumerate(running.T)
        if 0 < each.sum() < len(each)
    ]
    if partly:
        findings.add("units_stopped", text="; ".join(partly))
        if len(partly) == on.sum():
            findings.add("all_units_never_ran")

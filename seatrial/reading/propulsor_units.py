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
    shown = first_known(stated, _above(rpm, _IDLING_RPM, ends))
    standby = np.fmin.reduce(np.where(on, np.nan, power), axis=1, keepdims=True)
    by_power = _above(power, _STANDBY_POWER, ends) * ~(power <= _ABOVE_STANDBY * standby)
    running = np.where(on, first_known(shown, by_power), 0)
    most = np.concatenate([np.fmax.reduce(kind) + 0 * kind for kind in np.split(power, ends)])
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

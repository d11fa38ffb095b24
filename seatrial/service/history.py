"""From each sample's indexes to the days, the periods between events, and the events' effects."""

from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.require import or_default, sfoc_of
from seatrial.model.trial import Trial
from seatrial.model.units import DAY
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array
from seatrial.service.indexes import Indexes
from seatrial.service.result import Day, EventEffect, Period
from seatrial.service.samples import Samples, day_of, start_of
from seatrial.service.trends import (
    Fitted,
    Line,
    Step,
    find_steps,
    fit_line,
    fit_periods,
    step_between,
)

# A day's mean gets no surer beyond this much sailing, as its samples share their errors.
_FULL_DAY = DAY / 4
_LEAST_FOR_PROPELLER = 10
# The slope of `roughness_allowance` against the cube root of k/L.
_TOWNSIN = 0.044


def history(
    trial: Trial, samples: Samples, indexes: Indexes, in_reference: Mask, findings: Findings
) -> dict[str, Any]:
    """The result's days, periods and events, and what their fuel rests on."""
    numbers, member = np.unique(np.floor(samples.time / DAY), return_inverse=True)
    counts, day = np.bincount(member), numbers + 0.5

    def daily(values: Array) -> Array:
        weight = np.where(np.isnan(values), 0, indexes.weight)
        total = np.bincount(member, weight)
        return as_array(
            np.bincount(member, weight * np.nan_to_num(values)) / np.where(total, total, np.nan)
        )

    excess = daily(indexes.excess_power)
    others = {
        "speed_loss": daily(indexes.speed_loss),
        "added_friction": daily(indexes.added_friction),
        "propeller_index": daily(_propeller_index(trial, samples, in_reference, findings)),
    }
    fullness = np.minimum(counts * samples.step / _FULL_DAY, 1)
    weight = fullness * np.bincount(member, indexes.weight) / counts
    sfoc = sfoc_of(trial, findings)
    clean_power = float(indexes.clean_power.mean())
    fuel, recorded = sfoc * clean_power, _recorded(trial)
    # The day of an event belongs to neither side.
    edges = [-np.inf, *map(_noon, recorded), np.inf]
    between = [(day > start) & (day < end) for start, end in pairwise(edges)]
    lines = fit_periods(day, excess, weight, between)
    if any(line and line.sloped and line.seasonal is None for line in lines):
        findings.add("seasons_not_in_intervals")
    periods, suggested = [], []
    for inside, line in zip(between, lines, strict=True):
        if line is None:
            continue
        days, weights = day[inside], weight[inside]
        ends = {name: _at_end(days, each[inside], weights) for name, each in others.items()}
        periods.append(_period(trial, days, line, ends, fuel, findings))
        steps = find_steps(days, excess[inside], weights)
        suggested += [_suggested(step, fuel, findings) for step in steps]
    return {
        "days": Day.rows(
            date=[day_of(DAY * each) for each in day],
            samples_used=counts,
            excess_power=excess,
            speed_loss=others["speed_loss"],
            roughness=_roughness(trial, others["added_friction"], findings),
            propeller_index=others["propeller_index"],
        ),
        "periods": periods,
        "events": [
            _recorded_effect(*event, sides, fuel, findings)
            for event, sides in zip(recorded.items(), pairwise(lines), strict=True)
        ],
        "suggested_events": suggested,
        "mean_clean_power": clean_power,
        "sfoc": sfoc,
    }


def _propeller_index(
    trial: Trial, samples: Samples, in_reference: Mask, findings: Findings
) -> Array:
    """P/n³ over its line against V/n in the reference period (Hansen, 2011)."""
    rpm = np.where(samples["rpm"] > 0, samples["rpm"], np.nan)
    if trial.spec.propeller.controllable_pitch or np.isnan(rpm).all():
        return rpm * np.nan
    load, advance = samples["power"] / rpm**3, samples.speed / rpm
    known = in_reference & ~np.isnan(load)
    if known.sum() < _LEAST_FOR_PROPELLER or not np.ptp(advance[known]):
        findings.add("no_propeller_index")
        return rpm * np.nan
    return as_array(load / np.polyval(np.polyfit(advance[known], load[known], 1), advance) - 1)


def _noon(day: date) -> float:
    """In days, as the lines count them."""
    return start_of(day) / DAY + 0.5


def _recorded(trial: Trial) -> dict[date, str]:
    """Events of one day count as one."""
    kinds: dict[date, list[str]] = {}
    for event in trial.spec.service.events:
        if event.day:
            kinds.setdefault(event.day, []).append(event.kind)
    return {day: " and ".join(kinds[day]) for day in sorted(kinds)}


def _roughness(trial: Trial, friction: Array, findings: Findings) -> Array:
    """The roughness that adds this to C_F, by Townsin's formula; 0 for better than smooth."""
    ship = trial.spec.ship
    if not ship.lpp or np.isnan(friction).all():
        return friction * np.nan
    clean = np.cbrt(or_default(ship, "hull_roughness", findings) / ship.lpp)
    return as_array(ship.lpp * np.maximum(friction / _TOWNSIN + clean, 0) ** 3)


def _at_end(day: Array, values: Array, weight: Array) -> float:
    line = fit_line(day, values, weight)
    return line.at(day[-1]).value if line else np.nan


def _period(
    trial: Trial, day: Array, line: Line, ends: dict[str, float], fuel: float, findings: Findings
) -> Period:
    trend, end = line.slope, line.at(day[-1])
    return Period.from_si(
        start=day_of(DAY * day[0]),
        end=day_of(DAY * day[-1]),
        days_used=len(day),
        seasons_in_intervals=line.seasonal is not None,
        power_trend=trend.value,
        power_trend_u95=trend.u95,
        start_excess_power=line.at(day[0]).value,
        end_excess_power=end.value,
        end_excess_power_u95=end.u95,
        end_speed_loss=ends["speed_loss"],
        end_roughness=float(_roughness(trial, as_array(ends["added_friction"]), findings)),
        end_propeller_index=ends["propeller_index"],
        end_extra_fuel=fuel * end.value,
    )


def _effect(day: date, kind: str, change: Fitted, fuel: float) -> EventEffect:
    return EventEffect.from_si(
        date=day,
        kind=kind,
        power_change=change.value,
        power_change_u95=change.u95,
        fuel_change=fuel * change.value,
    )


def _suggested(step: Step, fuel: float, findings: Findings) -> EventEffect:
    day = day_of(DAY * step.day)
    findings.add("unrecorded_step", date=day, change_percent=step.size.value)
    return _effect(day, "not recorded", step.size, fuel)


def _recorded_effect(
    day: date, kind: str, sides: tuple[Line | None, Line | None], fuel: float, findings: Findings
) -> EventEffect:
    before, after = sides
    if not (before and after):
        findings.add("event_has_no_samples", date=day)
        return EventEffect(date=day, kind=kind)
    step = step_between(before, after, _noon(day))
    if np.isnan(step.u95):
        findings.add("event_has_no_interval", date=day, change_percent=step.value)
    return _effect(day, kind, step, fuel)

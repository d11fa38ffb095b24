"""From each sample's indexes to the days, the periods between events, and the events' effects."""

from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from seatrial.model.needs import Needs
from seatrial.model.units import DAY, show
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array
from seatrial.service.reference import Indexes
from seatrial.service.result import Day, EventEffect, Period
from seatrial.service.samples import Samples, day_of, start_of
from seatrial.service.trends import Line, find_steps, fit_line

# A day's mean gets no surer beyond this much sailing, as its samples share their errors.
_FULL_DAY = DAY / 4


def propeller_index(samples: Samples, reference: Mask) -> Array:
    """P/n³ over its line against V/n in the reference period (Hansen, 2011)."""
    rpm = np.where(samples["rpm"] > 0, samples["rpm"], np.nan)
    load, advance = samples["power"] / rpm**3, samples.speed / rpm
    known = reference & ~np.isnan(load)
    if known.sum() < 10 or not np.ptp(advance[known]):
        return rpm * np.nan
    return as_array(load / np.polyval(np.polyfit(advance[known], load[known], 1), advance) - 1)


def history(needs: Needs, samples: Samples, indexes: Indexes, reference: Mask) -> dict[str, Any]:
    """The result's days, periods, events and suggested events."""
    numbers, member = np.unique(np.floor(samples.time / DAY), return_inverse=True)
    counts, day = np.bincount(member), numbers + 0.5

    def daily(values: Array) -> Array:
        weight = np.where(np.isnan(values), 0, indexes.weight)
        total = np.bincount(member, weight)
        return as_array(
            np.bincount(member, weight * np.nan_to_num(values)) / np.where(total, total, np.nan)
        )

    fixed = not needs.spec.propeller.controllable_pitch
    columns = {
        "excess_power": daily(indexes.excess),
        "speed_loss": daily(indexes.speed_loss),
        "roughness": daily(indexes.roughness),
        "propeller_index": daily(propeller_index(samples, reference & fixed)),
    }
    weight = (
        np.minimum(counts * samples.step / _FULL_DAY, 1)
        * np.bincount(member, indexes.weight)
        / counts
    )
    sfoc = needs.spec.engine.sfoc or needs.default(needs.spec.savings, "sfoc")
    fuel = sfoc * float(indexes.expected.mean())
    recorded = _recorded(needs)
    # The day of an event belongs to neither side.
    edges = [-np.inf, *(start_of(each) / DAY + 0.5 for each in recorded), np.inf]
    periods, lines, suggested = [], list[Line | None](), []
    for start, end in pairwise(edges):
        inside = (day > start) & (day < end)
        fits = {
            name: fit_line(day[inside], each[inside], weight[inside])
            for name, each in columns.items()
        }
        lines.append(fits["excess_power"])
        if inside.any():
            periods.append(_period(needs, day[inside], fits, fuel))
        steps = find_steps(day[inside], columns["excess_power"][inside], weight[inside])
        suggested += [
            _effect(day_of(DAY * at), "not recorded", size, u95, fuel) for at, size, u95 in steps
        ]
    for each in suggested:
        needs.findings.warn(
            f"Around {each.date} the excess power steps by {each.power_change_percent:+.1f} "
            "points, "
            "with no event recorded. Add it to [[service.events]], or check the sensors: until "
            "then the trend runs across it."
        )
    columns["roughness"] = _roughness(needs, columns["roughness"])
    dates = [day_of(DAY * each) for each in day]
    return {
        "days": Day.rows(date=dates, samples=counts, **columns),
        "periods": periods,
        "events": [
            _recorded_effect(needs, *event, *sides, fuel)
            for event, sides in zip(recorded.items(), pairwise(lines), strict=True)
        ],
        "suggested_events": suggested,
    }


def _recorded(needs: Needs) -> dict[date, str]:
    """Events of one day count as one."""
    kinds: dict[date, list[str]] = {}
    for event in needs.spec.service.events:
        if event.day:
            kinds.setdefault(event.day, []).append(event.kind)
    return {day: " and ".join(kinds[day]) for day in sorted(kinds)}


def _roughness(needs: Needs, friction: Array) -> Array:
    """The roughness that adds this to C_F, by Townsin's formula; 0 for better than smooth."""
    ship = needs.spec.ship
    if not ship.lpp or np.isnan(friction).all():
        return friction * np.nan
    clean = np.cbrt(needs.default(ship, "hull_roughness") / ship.lpp)
    return as_array(ship.lpp * np.maximum(friction / 0.044 + clean, 0) ** 3)


def _period(needs: Needs, day: Array, fits: dict[str, Line | None], fuel: float) -> Period:
    line = fits["excess_power"]
    assert line is not None
    ends = {name: fit.at(day[-1])[0] if fit else np.nan for name, fit in fits.items()}
    return Period.from_si(
        start=day_of(DAY * day[0]),
        end=day_of(DAY * day[-1]),
        days=len(day),
        power_trend=line.slope[0],
        power_trend_u95=line.slope[1],
        start_excess_power=line.at(day[0])[0],
        end_excess_power=ends["excess_power"],
        end_excess_power_u95=line.at(day[-1])[1],
        end_speed_loss=ends["speed_loss"],
        end_roughness=float(_roughness(needs, as_array(ends["roughness"]))),
        end_propeller_index=ends["propeller_index"],
        end_extra_fuel=fuel * ends["excess_power"],
    )


def _effect(day: date, kind: str, size: float, u95: float, fuel: float) -> EventEffect:
    return EventEffect.from_si(
        date=day, kind=kind, power_change=size, power_change_u95=u95, fuel_change=fuel * size
    )


def _recorded_effect(
    needs: Needs, day: date, kind: str, before: Line | None, after: Line | None, fuel: float
) -> EventEffect:
    if not (before and after):
        needs.findings.warn(
            f"The event of {day} has no samples on one side, so its effect is not known."
        )
        return EventEffect(date=day, kind=kind)
    (old, old_u95), (new, new_u95) = (
        line.at(start_of(day) / DAY + 0.5) for line in (before, after)
    )
    if np.isnan(old_u95 + new_u95):
        needs.findings.warn(
            f"The event of {day} has too few days on one side for an interval: its "
            f"{show(new - old, 'percent', 2)} may be noise."
        )
    return _effect(day, kind, new - old, float(np.hypot(old_u95, new_u95)), fuel)

"""Go or no-go: the forecast and the tide against the limits, and the best start."""

from datetime import UTC, datetime

import numpy as np

from seatrial.corrections.conduct import most_wave_height, most_wind
from seatrial.corrections.readings import SEAS, total_wave_height
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.runs import optional_column
from seatrial.model.trial import Trial
from seatrial.model.units import HOUR, KNOT
from seatrial.physics.base import Array, as_array, fold, wrap
from seatrial.physics.current import mean_of_means_weights
from seatrial.planning.result import Hour, WeatherWindow
from seatrial.planning.timetable import Timetable
from seatrial.simulation.rehearsal import note_tide_defaults, stream_along

_USUAL_LENGTH = 6 * HOUR
_MOST_VEER = np.radians(20)
_MOST_UNEVEN = 0.1
_MOST_LEFT_BY_MEANS = 0.02 * KNOT


def forecast_at(trial: Trial, name: str, times: Array) -> Array:
    """A quantity at Unix times: from the forecast's table, else from [plan] or [environment]."""
    rows = [row for row in trial.forecast if getattr(row, name) is not None]
    if not rows:
        general = getattr(trial.spec.plan, name, None)
        general = getattr(trial.spec.environment, name, None) if general is None else general
        return np.full(len(times), as_array(general))
    known, values = [row.time.timestamp() for row in rows if row.time], optional_column(rows, name)
    values = np.unwrap(values) if name.endswith("from") else values
    return as_array(np.interp(times, known, values, np.nan, np.nan))


def with_forecast(trial: Trial, start: datetime) -> Trial:
    """The trial with the table's mean weather over a usual trial from `start` as its forecast."""
    if not trial.forecast:
        return trial
    times, means = start.timestamp() + np.linspace(0, _USUAL_LENGTH, 13), {}
    for name in ("wind", "wind_from", "wave_height", "wave_period", "wave_from"):
        values = forecast_at(trial, name, times)
        if not np.isnan(values).all():
            mean = float(np.nanmean(values))
            means[name] = float(wrap(mean)) if name.endswith("from") else mean
    return trial.with_spec("plan", **means)


def _wave_height(trial: Trial, times: Array) -> Array:
    return total_wave_height(*(forecast_at(trial, f"{sea}_height", times) for sea in SEAS))


def weather_checks(
    trial: Trial, timetable: Timetable, start: datetime, limit: LimitCheck
) -> list[Check]:
    """The limits on wind, sea and tide, run by run, for a trial that starts then."""
    middles = timetable.middles
    times, missing = start.timestamp() + middles, "a forecast for these hours"
    wind = forecast_at(trial, "wind", times)
    advice = "Wait for a better time."
    checks = [
        limit(
            "wave_height",
            _wave_height(trial, times),
            high=most_wave_height(trial.spec),
            missing=missing,
            advice=advice,
        )
    ]
    if trial.is_on_off:
        return [
            limit("trial_wind", wind, missing=missing, advice=advice, title="True wind"),
            *checks,
        ]
    change = np.full(len(times), np.nan)
    if trial.spec.plan.tide is not None and len(times) % 2 == 0:
        stream = stream_along(
            trial.spec.plan, start, middles, np.full(len(times), timetable.orders[0].heading)
        )
        change = np.repeat(np.abs(stream[1::2] - stream[::2]), 2)
    return [
        limit("true_wind", wind, high=most_wind(trial.spec), missing=missing, advice=advice),
        *checks,
        limit(
            "current_change",
            change,
            missing="tide_kn",
            advice="Shift the start, or pause while the stream turns.",
        ),
    ]


def _strain(checks: list[Check]) -> float:
    """How near the limits the weather is: the worst value over its limit; the rest break ties."""
    shares = [0.0]
    for check in checks:
        values = [value for value in check.values.values() if value is not None]
        if values and isinstance(check.limit, tuple):
            middle, half = sum(check.limit) / 2, (check.limit[1] - check.limit[0]) / 2
            shares.append(max(abs(value - middle) for value in values) / max(half, 1e-9))
        elif values and isinstance(check.limit, float):
            shares.append(max(values) / max(check.limit, 1e-9))
    return max(shares) + 0.1 * sum(shares)


def starts_ranked(
    trial: Trial, timetable: Timetable, limit: LimitCheck
) -> tuple[list[Hour], datetime | None]:
    """Each hour of the forecast as a start, and the best one that keeps the limits."""
    if trial.forecast:
        first, last = (
            row.time.timestamp() for row in (trial.forecast[0], trial.forecast[-1]) if row.time
        )
    elif trial.spec.plan.tide_peak and trial.spec.plan.tide and not trial.is_on_off:
        first = timetable.start.timestamp()
        last = first + 12 * HOUR + timetable.total
    else:
        return [], None
    times = np.arange(first, min(last, first + 400 * HOUR) + 1, HOUR)
    hours, strains = [], dict[datetime, float]()
    for time, wind, height in zip(
        times, forecast_at(trial, "wind", times), _wave_height(trial, times), strict=True
    ):
        start, go = datetime.fromtimestamp(time, UTC), None
        if time + timetable.total <= last + timetable.duration:
            checks = weather_checks(trial, timetable, start, limit)
            go = all(check.status != "broken" for check in checks)
            strains |= {start: _strain(checks)} if go else {}
        hours.append(Hour.from_si(time=start, wind=wind, wave_height=height, go=go))
    return hours if trial.forecast else [], min(strains, key=strains.__getitem__, default=None)


def weather_window(
    trial: Trial, timetable: Timetable, limit: LimitCheck, findings: Findings, under_way: bool
) -> tuple[WeatherWindow, list[Check]]:
    checks = weather_checks(trial, timetable, timetable.start, limit)
    hours, best = starts_ranked(trial, timetable, limit)
    wished, by_speed = trial.spec.plan, not trial.is_on_off
    broken = any(check.status == "broken" for check in checks)
    go = False if broken else True if checks[0].status == "met" else None
    if hours and best is None:
        findings.add("no_weather_window")
    elif best and (go is False if under_way else not go):
        findings.add("better_start", start=best)
    directions = forecast_at(trial, "wind_from", timetable.start.timestamp() + timetable.offsets)
    if not by_speed and np.any(fold(directions - as_array(wished.wind_from)) > _MOST_VEER):
        findings.add("wind_will_shift")
    note_tide_defaults(wished, findings)
    if wished.tide and by_speed and trial.spec.methods.current == "mean-of-means":
        _warn_of_tide_on_means(trial, timetable, findings)
    found = WeatherWindow.from_si(
        go=go,
        wind=wished.wind,
        wind_from=wished.wind_from,
        wave_from=wished.wave_from,
        # Once she is under way, only weather that stops her is a reason to wait.
        best_start=None if under_way and go is not False else best,
        hours=hours,
    )
    return found, checks


def _warn_of_tide_on_means(trial: Trial, timetable: Timetable, findings: Findings) -> None:
    orders = timetable.orders
    along = stream_along(trial.spec.plan, timetable.start, timetable.middles, timetable.headings)
    for setting in dict.fromkeys(order.setting for order in orders):
        own = np.flatnonzero([order.setting == setting for order in orders])
        if len(own) < 3:
            continue
        # Over the same ground, each turn comes early or late by what the stream has set her.
        early = np.abs(np.diff(along[own])) * timetable.duration / timetable.pace[own[1:]]
        uneven = float(np.max(early / np.diff(timetable.offsets[own])))
        left = abs(float(mean_of_means_weights(len(own)) @ along[own]))
        if uneven > _MOST_UNEVEN or left > _MOST_LEFT_BY_MEANS:
            findings.add("tide_spoils_means", setting=setting, uneven_percent=uneven, left_kn=left)

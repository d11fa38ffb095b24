"""A baseline without a model test: from an earlier trial, another condition, or a power law."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from seatrial.estimates.estimator import Estimator, Guess, LackingError, Point, Rule
from seatrial.model.tables import Baseline, PowerLawCurve
from seatrial.model.units import show
from seatrial.physics.base import G, as_array
from seatrial.physics.power import admiralty_factor

SERVICE_LOAD = 0.85
# The Admiralty formula's standard error, as a share of the change that it makes.
_ADMIRALTY_ERROR = 0.25
_MOST_VOLUME_CHANGE = 0.1


def baseline_of(on: Estimator, name: str) -> Baseline | None:
    """The condition's baseline, given or estimated."""
    key = f"conditions.{name}.baseline"
    on.needs(key)
    with on.making(key):
        if name not in on.baselines and name in on.trial.earlier:
            _list(on, name, *_from_earlier(on, name))
        if name not in on.baselines and "baseline" in on.spec.conditions[name].asked:
            _list(on, name, *_estimated(on, name))
    return on.baselines.get(name) or on.trial.baselines.get(name)


def working_point(on: Estimator, name: str) -> Point:
    """Where the propeller works: at service power in this condition, or else as she sailed."""
    baseline = baseline_of(on, name)
    if baseline is None and (sailed := on.sailed()):
        return sailed
    baseline = baseline or baseline_of(on, on.own)
    if baseline is None:
        raise LackingError('a baseline, which can be "estimate" too, or runs')
    mcr = on.spec.ship.mcr
    power = SERVICE_LOAD * mcr if mcr else float(np.median(baseline.power))
    power = float(np.clip(power, baseline.power[0], baseline.power[-1]))
    speed = float(baseline.speed_at(power))
    return Point(speed, power, float(baseline.rpm_at(speed)) if baseline.rpm_at else math.nan)


def _list(on: Estimator, name: str, baseline: Baseline, level: Guess) -> None:
    middle = len(baseline.speed) // 2
    shown = f"{show(baseline.power[middle], 'kw')} at {show(baseline.speed[middle], 'kn', 4)}"
    factor = on.note(f"conditions.{name}.baseline", level, True, shown)
    on.baselines[name] = replace(baseline, power=baseline.power * factor)


def _scaled(baseline: Baseline, factor: float) -> Baseline:
    # At one speed the rpm rises about as the fourth root of the power.
    rpm = None if baseline.rpm is None else baseline.rpm * factor**0.25
    return replace(baseline, power=baseline.power * factor, rpm=rpm)


def _converted(
    known: Sequence[tuple[float, Baseline]], volume: float, source: str, spread: float
) -> tuple[Baseline, Guess]:
    """The curve at this displacement: between two known ones, or else from the nearest."""
    there, nearest = min(known, key=lambda each: abs(math.log(each[0] / volume)))
    change = math.log(volume / there)
    across = [each for each in known if (each[0] - volume) * change > 0]
    if across:
        far, other = min(across, key=lambda each: abs(each[0] - volume))
        share = change / math.log(far / there)
        speed, ratio = nearest.speed, other.power_at(nearest.speed) / nearest.power
        rpm = nearest.rpm
        if rpm is not None and other.rpm_at:
            rpm = rpm * (other.rpm_at(speed) / rpm) ** share
        between = replace(nearest, power=nearest.power * ratio**share, rpm=rpm)
        method = f"{source}, between two displacements"
        return between, Guess(1.0, math.hypot(spread, 0.05 * change), method)
    factor = float(admiralty_factor(there, volume))
    return _scaled(nearest, factor), Guess(
        1.0,
        math.hypot(spread, _ADMIRALTY_ERROR * math.log(factor)),
        f"{source}, by the Admiralty formula" if abs(change) > 1e-4 else source,
        f"within {show(_MOST_VOLUME_CHANGE, 'percent')} of that displacement",
        abs(volume / there - 1) > _MOST_VOLUME_CHANGE,
    )


def _from_earlier(on: Estimator, name: str) -> tuple[Baseline, Guess]:
    curves = on.trial.earlier[name]
    return _converted(curves, on.volume(name), f"The trial in {curves[0][1].file}", 0.02)


def _estimated(on: Estimator, name: str) -> tuple[Baseline, Guess]:
    sailed = on.sailed()
    others = [
        other for other in on.spec.conditions if other in {*on.trial.baselines, *on.trial.earlier}
    ]
    anchor = on.own if sailed else on.deepest
    if others or name != anchor:
        known = [
            (on.volume(other), curve)
            for other in others or [anchor]
            if (curve := baseline_of(on, other))
        ]
        baseline, level = _converted(known, on.volume(name), "Another condition's baseline", 0.0)
        return replace(baseline, file="the estimated baseline", from_runs=False), level
    ship = on.spec.ship
    if points := _shape(on, name):
        return _through(on, name, points), Guess(
            1.0, 0.03, "A curve through this trial's corrected power settings"
        )
    if sailed:
        point, level = sailed, Guess(1.0, 0.03, "A power law through this trial's corrected runs")
    elif ship.service_speed and ship.mcr:
        rpm = (ship.mcr_rpm or math.nan) * SERVICE_LOAD ** (1 / 3)
        point = Point(ship.service_speed, SERVICE_LOAD * ship.mcr, rpm)
        method = f"A power law through the service speed at {show(SERVICE_LOAD, 'percent')} MCR"
        level = Guess(1.0, 0.15, method)
    else:
        raise LackingError(
            "runs, or service_speed_kn and mcr_kw in [ship], for the baseline's level"
        )
    exponent = on.condition(name, "baseline_exponent")
    top = max(1.3, 1.1 * ((ship.mcr or 0) / point.power) ** (1 / exponent))
    ratio = as_array(np.linspace(0.5, top, 17))
    power = ratio**exponent
    turns = None if math.isnan(point.rpm) else point.rpm * np.cbrt(power)
    if on.spec.propeller.controllable_pitch and turns is not None:
        turns = np.full_like(turns, point.rpm if sailed else as_array(ship.mcr_rpm))
    curve = Baseline(
        "the estimated baseline", point.speed * ratio, point.power * power, turns, None
    )
    return curve, level


def _exponent(on: Estimator, name: str) -> Guess:
    if points := _shape(on, name):
        measured = min(max(_slope(points[0], points[-1]), 0.5), 10)
        return Guess(measured, 0.35, "That of the power settings; it acts only beyond them")
    speed, length = on.sailed(), on.spec.ship.lpp
    fastest = speed.speed if speed else on.spec.ship.service_speed or 0
    if on.spec.ship.type == "fast-craft":
        return Guess(2.0, 0.6, "The usual value for a fast craft")
    fast = length is not None and fastest > 0.27 * math.sqrt(G * length)
    return Guess(3.2, 0.35, "The usual value", "Froude number up to 0.27", fast)


# An exponent is taken over at least this ratio of powers.
_LEAST_SPAN = 1.2


RULES: dict[str, Rule] = {"baseline_exponent": _exponent}


def _shape(on: Estimator, name: str) -> list[Point]:
    """The power settings, where they can give the curve its shape and no exponent is given."""
    points = (
        on.settings()
        if name == on.own and not on.spec.conditions[name].given("baseline_exponent")
        else []
    )
    rising = all(slower.speed * 1.002 < faster.speed for slower, faster in pairwise(points))
    return points if len(points) >= 3 and rising else []


def _through(on: Estimator, name: str, points: Sequence[Point]) -> Baseline:
    """Beyond the points it goes on as the power law of their outer part."""
    speed, power, rpm = as_array(points).T
    change = on.condition(name, "baseline_exponent") - _slope(points[0], points[-1])
    inner = (
        next((each for each in points if each.power > _LEAST_SPAN * power[0]), points[-1]),
        next((each for each in points[::-1] if each.power < power[-1] / _LEAST_SPAN), points[0]),
    )
    low, high = (
        max(_slope(end, other) + change, 0.5)
        for end, other in zip((points[0], points[-1]), inner, strict=True)
    )
    top = max(1.15, 1.05 * ((on.spec.ship.mcr or 0) / power[-1]) ** (1 / high))
    below, above = np.linspace(min(0.6, 0.25 ** (1 / low)), 1, 5)[:-1], np.linspace(1, top, 4)[1:]
    between = np.concatenate(
        [np.linspace(*ends, 4, endpoint=False) for ends in pairwise(speed)] + [speed[-1:]]
    )
    speeds = np.concatenate([speed[0] * below, between, speed[-1] * above])
    powers = np.concatenate(
        [power[0] * below**low, PowerLawCurve(speed, power)(between), power[-1] * above**high]
    )
    turns = None if np.isnan(rpm).any() else PowerLawCurve(power, rpm)(powers)
    return Baseline("the estimated baseline", speeds, powers, turns, from_runs=True)


def _slope(one: Point, other: Point) -> float:
    return math.log(one.power / other.power) / math.log(one.speed / other.speed)

"""Inputs compared with one another, to reveal a slip that is possible by itself."""

import re
from itertools import combinations

import numpy as np

from seatrial.corrections.chain import Corrected
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.runs import labels_of, optional_column
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.physics.base import Array, G, as_array, fold

# A name tells which of two conditions is the lighter, where no draught or displacement does.
_ORDER_OF_NAMES = ("ballast|light", "design|contract|service", "scantling|summer|full|max")
# About the most that one condition displaces over another.
_LADEN_OVER_LIGHT = 2.5
# The height of a fully developed sea, over the square of the wind at 10 m (Pierson and Moskowitz).
_DEVELOPED = 0.0246
# Waves that are lower than this, or a wind that is less, say nothing of one another.
_LEAST_SEA, _LEAST_WIND = 0.3, 6.0
_MOST_CURRENT = 4 * KNOT


def cross_checks(
    setup: SetUp, corrected: Corrected, limit: LimitCheck, findings: Findings
) -> list[Check]:
    checks = _conditions(setup.trial, limit, findings) + _log_against_gps(setup, limit)
    if setup.chain.waves:
        _warn_of_turning_seas(setup, findings)
        checks += _waves(setup.readings, corrected, limit)
    return checks


def _conditions(trial: Trial, limit: LimitCheck, findings: Findings) -> list[Check]:
    """A deeper ship needs more power at one speed, and hardly more than in proportion."""
    estimated = {each.key for each in trial.estimates}
    names = [name for name in trial.baselines if f"conditions.{name}.baseline" not in estimated]
    powers, torques = [], []
    for pair in combinations(names, 2):
        low, high = _size_ratio(trial, *pair)
        (light, deep), (low, high) = (
            (pair, (low, high)) if high >= 1 / low else (pair[::-1], (1 / high, 1 / low))
        )
        first, second = trial.baselines[light], trial.baselines[deep]
        # The middle of the speeds that both have, or of the gap between them.
        speed = (max(first.speed[0], second.speed[0]) + min(first.speed[-1], second.speed[-1])) / 2
        ratio = float(second.power_at(speed) / first.power_at(speed))
        if np.array_equal(first.power, second.power) and np.array_equal(first.speed, second.speed):
            if high > 1.02:
                findings.add(
                    "same_baseline_twice",
                    condition=deep,
                    other=light,
                    files=[second.file, first.file],
                )
            continue
        advice = (
            f'Check that {second.file} is of the condition "{deep}" and {first.file} of '
            f'"{light}", and the units of their speed and shaft power.'
        )
        # With an emerging bulb, a ship in ballast can need a little more power than when laden.
        least = 0.93 * low**0.1 if low > 1.25 else 0.99 if low >= 1 else low
        powers.append(
            limit(
                "condition_power",
                ratio,
                low=min(least, 0.99),
                high=1.08 * high**0.85,
                advice=advice,
            )
        )
        if first.rpm_at and second.rpm_at and not trial.spec.propeller.controllable_pitch:
            torque = ratio / float(second.rpm_at(speed) / first.rpm_at(speed)) ** 3
            torques.append(
                limit(
                    "condition_torque",
                    torque,
                    advice=advice.replace("speed and shaft power", "power and rpm"),
                )
            )
    return [
        min(each, key=lambda check: check.status != "broken") for each in (powers, torques) if each
    ]


def _size_ratio(trial: Trial, first: str, second: str) -> tuple[float, float]:
    """The least and the most that the second condition can displace over the first."""

    def size(name: str, measure: str) -> float:
        day = getattr(trial.spec.loading, measure) if name == trial.condition_name else None
        return float(as_array(getattr(trial.spec.conditions[name], measure) or day))

    def rank(name: str) -> float:
        return next(
            (float(n) for n, words in enumerate(_ORDER_OF_NAMES) if re.search(words, name, re.I)),
            np.nan,
        )

    if not np.isnan(ratio := size(second, "volume") / size(first, "volume")):
        return ratio, ratio
    if not np.isnan(ratio := size(second, "mean_draught") / size(first, "mean_draught")):
        return min(ratio, ratio**1.3), max(ratio, ratio**1.3)
    step = rank(second) - rank(first)
    return (1.0 if step > 0 else 1 / _LADEN_OVER_LIGHT), (1.0 if step < 0 else _LADEN_OVER_LIGHT)


def _log_against_gps(setup: SetUp, limit: LimitCheck) -> list[Check]:
    """They differ by the current along the heading, which varied headings tell from an error."""
    sog, log, heading = setup.readings.sog[0], setup.readings.log_speed[0], setup.readings.heading
    if np.isnan(log).any() or "sog" in setup.stand_ins:
        return []
    along = np.nan_to_num(np.column_stack([np.cos(heading), np.sin(heading)]))
    current = np.clip(
        np.linalg.lstsq(along, sog - log, rcond=0.1)[0], -_MOST_CURRENT, _MOST_CURRENT
    )
    left = sog - log - along @ current
    # The mean is the log's own error. Single runs also hold the change of the tide.
    errors = np.where(np.abs(left - np.median(left)) > _MOST_CURRENT, left, left.mean())
    return [limit("log_speed", np.abs(errors) / sog, high=0.06)]


def _warn_of_turning_seas(setup: SetUp, findings: Findings) -> None:
    """A sea keeps its direction while the ship turns, unless it is in the wrong column."""

    def steadiness(angles: Array) -> float:
        return float(np.abs(np.exp(1j * angles).mean()))

    for sea in setup.readings.seas:
        felt, keys = (
            (sea.height[0] > 0) & ~np.isnan(sea.direction),
            [f"{sea.name}_from_deg", f"{sea.name}_angle_deg"],
        )
        apart = fold(sea.angle - optional_column(setup.runs, f"{sea.name}_angle"))
        if runs := labels_of(setup.runs, felt & (apart > np.radians(15))):
            findings.add("wave_directions_disagree", key=keys[0], other=keys[1], runs=runs)
        if felt.sum() < 2 or steadiness(sea.direction[felt]) > 0.7:
            continue
        if not any(run.given(f"{sea.name}_from") for run in setup.runs):
            if steadiness(sea.angle[felt]) > 0.9:
                findings.add("waves_do_not_turn", key=keys[1], other=keys[0])
        elif (
            max(
                steadiness(setup.readings.heading[felt] + side * sea.direction[felt])
                for side in (1, -1)
            )
            > 0.7
        ):
            findings.add("waves_turn_with_ship", key=keys[0], other=keys[1])


def _waves(readings: Readings, corrected: Corrected, limit: LimitCheck) -> list[Check]:
    sea, checks = readings.seas[0], []
    for each, least in zip(readings.seas, (0.0015, 0.0002), strict=True):
        felt = (each.height[0] >= _LEAST_SEA) & (each.period > 0)
        steepness = each.height[0, felt] / (G * each.period[felt] ** 2 / (2 * np.pi))
        checks += [
            limit("wave_steepness", float(extreme(steepness)), low=least)
            for extreme in (np.max, np.min)
            if felt.any()
        ]
    checks = sorted(checks, key=lambda check: check.status != "broken")[:1]
    if (true := corrected.air.true_wind) is None or not np.any(sea.height[0] > 0):
        return checks
    wind, height = true.true_wind[0], float(np.nanmax(sea.height[0]))
    low = 0.1 * _DEVELOPED * wind.mean() ** 2 * (wind.mean() > _LEAST_WIND)
    checks.append(
        limit("wind_sea_height", height, low=low, high=1 + 1.3 * _DEVELOPED * wind.max() ** 2)
    )
    telling = (sea.height[0] >= _LEAST_SEA) & (wind >= _LEAST_WIND)
    if telling.any():
        apart = np.exp(1j * (sea.angle - true.true_wind_angle[0])[telling]).mean()
        checks.append(limit("wind_sea_direction", float(np.abs(np.angle(apart)))))
    return checks

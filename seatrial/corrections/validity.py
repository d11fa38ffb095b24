"""Whether the chain's methods were used within their ranges, and gave an answer."""

import numpy as np

from seatrial.corrections.chain import Corrected
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.corrections.sea import Waves
from seatrial.corrections.water import least_depth
from seatrial.model.checks import Check, LimitCheck, one_of
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES, WAVE_METHODS
from seatrial.model.rules import HULL_RANGES, range_rule
from seatrial.model.runs import labels_of, optional_column, weather_column
from seatrial.model.tables import TransferTable
from seatrial.numerics import any_unknown
from seatrial.physics import spectra
from seatrial.physics.base import Array, Real, fold
from seatrial.physics.waves import froude_number

_ASTERN = np.radians(135)
_MUCH_FROM_ASTERN = 0.02


def require_answer(setup: SetUp, corrected: Corrected, findings: Findings) -> None:
    """Stop, naming each run for which the chain has no answer."""
    by = METHOD_TITLES[setup.chain.load_variation.method]
    for index, run in enumerate(setup.runs if any_unknown(corrected.final.final_power) else ()):
        if np.isnan(corrected.ideal.corrected_power[0, index]):
            added = corrected.resistances.added_resistance[0, index] / 1e3
            findings.problem(
                "too_much_resistance", run.place, run=run.run, kilonewtons=added, by=by
            )
        elif np.isnan(corrected.final.final_power[0, index]):
            findings.problem("run_above_critical_speed", run.place, run=run.run)
    findings.stop_on_problems()


def method_checks(
    setup: SetUp, corrected: Corrected, limit: LimitCheck, findings: Findings
) -> list[Check]:
    """The chain's methods against the standard, and against their own ranges."""
    trial, speed, waves = setup.trial, corrected.speed[0], setup.chain.waves
    checks = _standard_checks(setup, limit) if trial.spec.trial.standard else []
    checks.append(depth_check(setup, speed, limit))
    if waves and waves.table:
        checks += _table_checks(waves.table, setup.readings, speed, limit)
    elif waves:
        checks += _wave_checks(setup, waves, speed, limit)
        _warn_of_following_seas(setup, waves, corrected, findings)
    if baseline := trial.baseline:
        final, (low, *_, high) = corrected.final.final_speed[0], baseline.speed
        checks.append(limit("baseline_speeds", final, low=low, high=high))
    return checks


def _standard_checks(setup: SetUp, limit: LimitCheck) -> list[Check]:
    chain, standard, checks = setup.chain, setup.chain.standard, []
    for name, title, part, allowed in (
        ("wave_method", "Wave method", chain.waves, standard.wave_methods),
        (
            "shallow_water_method",
            "Shallow-water method",
            chain.depth,
            [standard.shallow_water_method],
        ),
    ):
        if part and part.method != "table":
            checks.append(one_of(name, f"{title} of {standard.title}", part.method, allowed))
    if standard.limits_length:
        length = setup.trial.spec.ship.lpp or np.nan
        checks.append(limit("edition_length", length, missing="lpp_m"))
    return checks


def depth_check(setup: SetUp, speed: Array, limit: LimitCheck) -> Check:
    """Was the water deep enough for the method, or without one, to need none?"""
    spec, method, depths = setup.trial.spec, setup.chain.depth, setup.readings.water_depth
    title = "Depth that needs no correction"
    advice = "The water is shallow and this is not corrected for: set [methods] shallow_water."
    if method:
        correction = f"{METHOD_TITLES[method.method]}'s correction"
        title = f"Depth for {correction}"
        advice = f"The water is too shallow for {correction}: repeat {{runs}} in deeper water."
    least = least_depth(
        spec.methods.shallow_water, speed, spec.ship.beam, spec.loading.mean_draught
    )
    missing = "water_depth_m" if np.isnan(depths).any() else "beam_m and the draughts"
    return limit("water_depth", depths, low=least, title=title, advice=advice, missing=missing)


def _wave_checks(setup: SetUp, waves: Waves, speed: Array, limit: LimitCheck) -> list[Check]:
    if waves.method == "stawave-1":
        own = optional_column(setup.runs, "bow_acceleration")
        pitching = weather_column(setup.trial.spec.environment, own, "bow_acceleration")
        return [limit("bow_acceleration", pitching, missing="bow_acceleration_g")]
    if not (hull := waves.hull) or not WAVE_METHODS[waves.method].ranges:
        return []
    length, *others = (range_rule(waves.method, name) for name in HULL_RANGES)
    ratios = hull.length / hull.beam, hull.beam / hull.draught, hull.block_coefficient
    least = setup.chain.standard.stawave2_least_length
    values: list[Real] = [*ratios, froude_number(speed, hull.length)]
    return [
        limit(length, hull.length, low=least if waves.method == "stawave-2" else None),
        *map(limit, others, values),
    ]


def _table_checks(
    table: TransferTable, readings: Readings, speed: Array, limit: LimitCheck
) -> list[Check]:
    outside = np.zeros_like(speed)
    for sea in readings.seas:
        felt = sea.height[0] > 0
        frequency, energy = spectra.wave_components(np.where(felt, sea.period, 1.0), sea.kind)
        covered = (frequency >= table.covered[0]) & (frequency <= table.covered[1])
        inside = np.sum(energy * covered, axis=-1) / np.sum(energy, axis=-1)
        if len(table.angle) > 1:
            angles, share = spectra.wave_directions(sea.angle, sea.kind.spreading)
            spanned = (fold(angles) >= table.angle[0]) & (fold(angles) <= table.angle[-1])
            inside = inside * np.sum(share * spanned, axis=-1) / np.sum(share, axis=-1)
        outside = np.maximum(outside, np.where(felt, 1 - inside, 0))
    checks = [limit("transfer_function_waves", outside)]
    if table.speed is not None:
        low, high = table.speed[[0, -1]]
        checks.append(limit("transfer_function_speed", speed, low=low, high=high))
    return checks


def _warn_of_following_seas(
    setup: SetUp, waves: Waves, corrected: Corrected, findings: Findings
) -> None:
    """There the wave methods differ most: SNNM gives a ship that overtakes short waves much."""
    readings, eta_d = setup.readings, corrected.ideal.eta_d
    if waves.method != "snnm" or eta_d is None:
        return
    astern = sum(
        np.where(fold(sea.angle) > _ASTERN, resistance, 0)
        for sea, resistance in zip(readings.seas, corrected.resistances[:2], strict=True)
    )
    share = (astern * corrected.speed / eta_d / readings.power)[0]
    if much := labels_of(setup.runs, share > _MUCH_FROM_ASTERN):
        findings.add("much_for_following_seas", runs=much, share_percent=share.max())

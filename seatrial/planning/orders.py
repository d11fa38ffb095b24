"""Which runs to make: their settings, headings and order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.programme import Planning
from seatrial.model.rating import Rating
from seatrial.model.require import Require, or_default, require_standard
from seatrial.model.standards import (
    double_runs_needed,
    has_short_programme,
    programme_applies,
)
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.physics.base import Array, Real, as_array, fold, signed, wrap
from seatrial.physics.energy_index import MAIN_LOAD
from seatrial.speed.targets import contract_target, implied_limit, is_eedi, set_up_targets
from seatrial.wind_propulsion.setup import reference_speed

LEAST_LOAD, MOST_LOAD = 0.65, 1.0
ANEMOMETER_CHECK = "anemometer check"
_USUAL_ANGLES = {"circuit": (50.0, 75.0, 100.0, 125.0, 150.0), "reciprocal": (90.0, 50.0, 70.0)}


class Order(NamedTuple):
    """What the bridge is to do in one run."""

    setting: str
    heading: float
    power: float
    propulsor: str | None = None
    purpose: str = ""
    device: str | None = None
    # Those of an earlier run that this one must keep; else NaN.
    rpm: float = math.nan
    pitch: float = math.nan
    repeats: tuple[str, ...] = ()


@dataclass(frozen=True)
class Series:
    """Runs that are repeated together: a double run, or off and on at one wind angle."""

    orders: tuple[Order, ...]
    count: int = 1
    # The true wind angle, for a series with on runs.
    angle: float | None = None
    asked: bool = True
    # How many more were sailed before these.
    sailed: int = 0
    # Whether its double runs alternate with those of a device's other state.
    takes_turns: bool = False

    def off_angle(self, angle: Real, layout: str) -> Array:
        """How far wind angles are from this one's, or on a reciprocal track from its opposite."""
        if self.angle is None:
            return np.full_like(angle, np.inf)
        ways = 2 if layout == "reciprocal" else 1
        return fold(ways * (angle - self.angle)) / ways


def in_order(programme: Sequence[Series]) -> list[Order]:
    """Off and on at one power take turns to come first, so that a drift in the weather cancels."""
    orders = []
    for _, same in groupby(
        enumerate(programme),
        lambda item: item[1].orders[0].power if item[1].takes_turns else item[0],
    ):
        states = [series for _, series in same]
        for turn in range(max(series.sailed + series.count for series in states)):
            due = [series for series in states if 0 <= turn - series.sailed < series.count]
            orders += [order for series in due[:: (-1) ** turn] for order in series.orders]
    return orders


def with_more(programme: Sequence[Series], more: Sequence[int]) -> list[Series]:
    return [
        replace(series, count=series.count + extra)
        for series, extra in zip(programme, more, strict=True)
    ]


def speed_series(trial: Trial, reasons: list[str], findings: Findings) -> list[Series]:
    """Reciprocal double runs at rising power."""
    spec, wished, require = (
        trial.spec,
        trial.spec.plan,
        Require(trial, findings, "planning a speed trial"),
    )
    require_standard(trial, findings, require.by)
    require.number(spec.ship, "mcr")
    rating, heading = Rating.of(spec), _into_the_waves(wished, require, reasons)
    current = require.value(spec.methods, "current", ': "iterative" or "mean-of-means"')
    main = contract_target(targets := set_up_targets(trial, findings))
    contract = rating.load(main.calm_power) if main and main.calm_power > 0 else MAIN_LOAD
    eedi = [rating.load(each.calm_power) for each in targets if is_eedi(each.name)]
    limited = implied_limit(spec, targets)
    usual = _settings(
        np.nan_to_num(contract) / limited,
        np.nan_to_num(min(eedi, default=1.0)) / limited,
        has_short_programme(spec.ship),
    )
    if limited < 1 and not wished.settings:
        findings.add("power_limit_implied", limit_kw=limited * rating.power)
        usual = [math.floor(1000 * load * limited) / 1000 for load in usual]
    if wished.double_runs and len(wished.double_runs) != len(wished.settings or usual):
        findings.problem(
            "counts_and_settings_differ",
            wished.place,
            at="double_runs",
            count=len(wished.settings or usual),
        )
    if wished.settings and len(set(wished.settings)) < len(wished.settings):
        findings.problem("setting_given_twice", wished.place, at="settings_percent")
        findings.stop_on_problems()

    source = f'the target "{main.name}"' if main else "the EEDI"
    if max(loads := wished.settings or usual) > MOST_LOAD:
        findings.add("setting_above_mcr", text=rating.title)
        loads = [min(load, MOST_LOAD) for load in loads]
    if rating.shaft_power(min(loads)) <= 0:
        findings.problem(
            "generator_takes_setting",
            spec.engine.place,
            at="shaft_generator_kw",
            load_percent=min(loads),
        )
    nearest = int(np.argmin(np.abs(np.array(loads) - contract)))
    sister = or_default(wished, "sister_ship", findings)
    other, near = double_runs_needed(current, sister or not programme_applies(spec.ship))
    needed = [near if index == nearest else other for index in range(len(loads))]
    counts = wished.double_runs or list(needed)
    # Mean of means needs all of a state's double runs at one power, and in an unbroken row.
    takes_turns = spec.device is not None and current != "mean-of-means"
    if takes_turns and not wished.double_runs:
        # Each state counts towards the standard's number, and an even sum cancels a drift.
        counts = [1] * len(loads)
        counts[nearest] += len(loads) % 2
    whose = "A sister ship" if sister else "The first ship of a series"
    whose = whose if programme_applies(spec.ship) else "A ship outside the standard's range"
    reasons += [
        f"The power settings are {listed(show(load, 'percent') for load in loads)} "
        f"of {rating.title}{', as asked' if wished.settings else ''}; {source} is read at "
        f"{show(contract, 'percent', 3)}.",
        f"{whose} needs {listed(needed)} "
        f"double runs at them (current: {METHOD_TITLES[current]})."
        + (
            f" As asked, there are {listed(counts)}."
            if wished.double_runs and counts != needed
            else ""
        ),
    ]
    if rating.train.generator:
        reasons.append(
            f"The shaft generator takes {show(rating.train.generator, 'kw')} of each load."
        )
    if spec.device:
        reasons.append(
            f"At them the device is off in {listed(counts)} double runs, and on in as many. "
            "The two states take turns to come first, so that a drift in the weather cancels. "
            + (
                "Both states count towards the number that is needed."
                if takes_turns
                else "The iterative method would need fewer runs, as its tide serves both states."
            )
        )
    idle, programme = "off" if spec.wind_propulsion else None, []
    for place, (load, count) in enumerate(zip(loads, counts, strict=True)):
        label, power = f"{100 * load:.4g}", rating.shaft_power(load)
        turns = sum(counts[:place]) if takes_turns else place
        for device in ("off", "on")[:: (-1) ** turns] if spec.device else (None,):
            orders = (
                Order(label, float(wrap(heading + turn)), power, idle, "", device)
                for turn in (0, math.pi)
            )
            programme.append(Series(tuple(orders), count, takes_turns=takes_turns))
    return programme


def _settings(contract: float, eedi: float, short: bool) -> list[float]:
    """The ends of the usual range, and the contract's load where that leaves them apart."""
    if short:
        loads = [0.25, 0.5, 0.75, MOST_LOAD]
        # Such a curve is known only at its settings, so one lies at the contract's load.
        nearest = int(np.argmin(np.abs(np.array(loads[:-1]) - contract)))
        loads[nearest] = round(contract, 2) if 0.2 <= contract <= 0.92 else loads[nearest]
        return loads
    # The lowest setting must lie below an EEDI power, also when it is sailed a little high.
    lowest = min(LEAST_LOAD, max(math.floor(min(contract, eedi - 0.03) * 100 + 1e-9) / 100, 0.05))
    middle = min(max(contract, lowest + 0.08), MOST_LOAD - 0.1)
    return [round(load, 2) for load in (lowest, middle, MOST_LOAD)]


def _into_the_waves(wished: Planning, require: Require, reasons: list[str]) -> float:
    for direction, why in (
        (wished.heading, "as asked or as sailed so far"),
        (wished.wave_from, "into the forecast waves"),
        (wished.wind_from, "into the forecast wind, as [plan] gives no wave direction"),
    ):
        if direction is not None:
            reasons.append(
                "The first run of each double run heads "
                f"{show(float(wrap(direction)), 'deg', 3)}, {why}."
            )
            return direction
    return require.number(wished, "wave_from", " (or wind_from_deg, or heading_deg)")


def on_off_series(trial: Trial, reasons: list[str], findings: Findings) -> list[Series]:
    """Off and on runs at one power setting for each wind angle, and the anemometer's check."""
    spec, wished, baseline = trial.spec, trial.spec.plan, trial.baseline
    require = Require(trial, findings, "planning a wind propulsion trial")
    require.value(trial.condition, "baseline")
    wind_from, speed = require.number(wished, "wind_from"), reference_speed(trial, require)
    findings.stop_on_problems()
    assert baseline is not None

    layout, sequence = (
        or_default(wished, "layout", findings),
        or_default(wished, "sequence", findings),
    )
    angles = [
        float(wrap(angle)) for angle in wished.true_wind_angles or np.radians(_USUAL_ANGLES[layout])
    ]
    if wished.true_wind_angles is None:
        findings.add("usual_wind_angles", angles_deg=angles)
    power = float(baseline.power_at(speed))
    if power > (most := Rating.of(spec).most_at_shaft):
        findings.add("reference_speed_above_mcr")
        power = most
    reasons += [
        "All runs are at one power setting, which gives the reference speed of "
        f"{show(speed, 'kn')} in calm water. It stays unchanged between off and on.",
        f"Each wind angle is sailed {sequence}, "
        + (
            "as reciprocal double runs, which cover both tacks."
            if layout == "reciprocal"
            else "on one heading of a circuit, in the order that turns least."
        ),
    ]
    added = []
    if (
        layout == "circuit"
        and wished.both_tacks
        and len({math.sin(angle) > 0 for angle in angles}) == 1
    ):
        added = [float(wrap(-max(angles, key=lambda angle: abs(math.sin(angle)))))]
        reasons.append(f"{show(added[0], 'deg')} is added, so that both tacks are covered.")
    check = [0.0, math.pi] if wished.anemometer_check else []
    everything = angles + added
    if layout == "circuit":
        everything, check = _least_turning(everything, check)

    def order(angle: float, state: str, purpose: str = "") -> Order:
        return Order("1", float(wrap(wind_from - angle)), power, state, purpose)

    turns = (0, math.pi) if layout == "reciprocal" else (0,)
    programme = [
        Series(
            tuple(order(angle + turn, state) for state in sequence.split("-") for turn in turns),
            1,
            angle,
            angle not in added,
        )
        for angle in everything
    ]
    if check:
        reasons.append("Two off runs, straight up and down wind, check the anemometer.")
        programme.append(
            Series(tuple(order(angle, "off", ANEMOMETER_CHECK) for angle in check), asked=False)
        )
    return programme


def _least_turning(angles: list[float], check: list[float]) -> tuple[list[float], list[float]]:
    """The way round the compass that turns least, with the check's two runs last."""
    ring = sorted(angles)
    rounds = [(ring[first:] + ring[:first])[::way] for first in range(len(ring)) for way in (1, -1)]

    def turning(option: tuple[list[float], list[float]]) -> tuple[float, float]:
        total = float(fold(np.diff(as_array(option[0] + option[1]))).sum())
        return round(total, 6), abs(float(signed(option[0][0] - angles[0])))

    return min(product(rounds, (check, check[::-1])), key=turning)

"""Which runs to make: their settings, headings and order."""

import math
from typing import NamedTuple

import numpy as np

from seatrial.assist.solver import fitted_propulsion, reference_speed
from seatrial.model.checks import Judge
from seatrial.model.editions import EEDI_LOAD, double_runs_needed
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.problems import listed
from seatrial.model.units import show
from seatrial.physics.base import as_array, wrap
from seatrial.speed.checks import contract_target
from seatrial.speed.fairing import set_up_targets

LEAST_LOAD, MOST_LOAD = 0.65, 1.0
USUAL_WIND_ANGLES = np.radians([50.0, 75.0, 100.0, 125.0, 150.0])


class Order(NamedTuple):
    """What the bridge is to do in one run."""

    setting: str
    heading: float
    power: float
    propulsor: str | None = None


def speed_orders(needs: Needs, reasons: list[str]) -> list[Order]:
    """Reciprocal double runs at rising power."""
    spec, by = needs.spec, "planning a speed trial"
    mcr, heading = needs.number(spec.ship, "mcr", by), _into_the_waves(needs, by, reasons)
    hint = ': "iterative" or "mean-of-means"'
    current = needs.value(spec.methods, "current", by, hint)
    targets = set_up_targets(needs)
    wished = spec.plan
    if wished.double_runs and len(wished.double_runs) != len(wished.settings or range(3)):
        cause = f"give one count for each of the {len(wished.settings or range(3))} settings"
        needs.findings.problem(wished.place, cause, "double_runs", at="double_runs")
    if wished.settings and len(set(wished.settings)) < len(wished.settings):
        cause = "a setting is given twice; double_runs says how often each is run"
        needs.findings.problem(wished.place, cause, "settings_percent", at="settings_percent")
    needs.findings.stop_on_problems()

    main = contract_target(targets)
    contract = main.calm_power / mcr if main else EEDI_LOAD
    source = f'the target "{main.name}"' if main else "the EEDI"
    loads = wished.settings or _settings(contract, [contract])
    nearest = int(np.argmin(np.abs(np.array(loads) - contract)))
    sister = needs.default(wished, "sister_ship")
    below, near, _ = double_runs_needed(current, sister)
    needed = [near if index == nearest else below for index in range(len(loads))]
    counts = wished.double_runs or needed
    reasons.append(
        f"The settings are {listed(show(load, 'percent') for load in loads)} of MCR"
        + (", as asked" if wished.settings else "")
        + f"; {source} is read at {show(contract, 'percent', 3)}."
    )
    reasons.append(
        f"{'A sister ship' if sister else 'The first ship of a series'} needs {listed(needed)} "
        f"double runs at them (current: {METHOD_TITLES[current]})."
    )
    if len(loads) < 3 or any(count < least for count, least in zip(counts, needed, strict=True)):
        needs.findings.warn(
            "The programme has fewer settings or double runs than the edition needs."
        )
    if min(loads) < LEAST_LOAD - 1e-9 or max(loads) > MOST_LOAD + 1e-9:
        needs.findings.warn("A setting lies outside 65 to 100 % MCR, the edition's usual range.")
    if not min(loads) - 1e-9 <= contract <= max(loads) + 1e-9:
        needs.findings.warn(f"The settings do not span the power of {source}.")
    return [
        Order(
            f"{100 * load:.4g}",
            float(wrap(heading + turn)),
            load * mcr,
            "off" if spec.wind_propulsion else None,
        )
        for load, count in zip(loads, counts, strict=True)
        for _ in range(count)
        for turn in (0, math.pi)
    ]


def _settings(contract: float, to_span: list[float]) -> list[float]:
    """Three loads: the ends of the usual range, and the contract's where that leaves them apart."""
    lowest = min([LEAST_LOAD, *(math.floor(load * 20 + 1e-9) / 20 for load in to_span)])
    middle = min(max(round(contract, 2), lowest + 0.06), MOST_LOAD - 0.08)
    return [round(load, 2) for load in (lowest, middle, MOST_LOAD)]


def _into_the_waves(needs: Needs, by: str, reasons: list[str]) -> float:
    wished = needs.spec.plan
    for direction, why in (
        (wished.heading, "as asked"),
        (wished.wave_from, "into the forecast waves"),
        (wished.wind_from, "into the forecast wind, as no wave direction is given"),
    ):
        if direction is not None:
            reasons.append(
                f"The first run of each double run heads {show(float(wrap(direction)), 'deg')}, "
                f"{why}."
            )
            return direction
    return needs.number(wished, "wave_from", by, " (or wind_from_deg, or heading_deg)")


def on_off_orders(needs: Needs, reasons: list[str]) -> list[Order]:
    """Series of off and on runs at one engine setting, for each wind angle."""
    spec, by = needs.spec, "planning a wind propulsion trial"
    wished, baseline = spec.plan, needs.baseline(by=by)
    wind_from, speed = needs.number(wished, "wind_from", by), reference_speed(needs, by, baseline)
    fitted_propulsion(needs, by)
    needs.findings.stop_on_problems()
    assert baseline is not None

    layout, sequence = needs.default(wished, "layout"), needs.default(wished, "sequence")
    angles = wished.true_wind_angles
    if angles is None:
        # Each reciprocal run adds the supplement of its angle, on the other tack.
        angles = list(USUAL_WIND_ANGLES if layout == "circuit" else np.radians([90.0, 50.0, 70.0]))
        shown = listed(show(angle, "deg") for angle in angles)
        needs.findings.assume(f"[plan] true_wind_angles_deg was not given: {shown} are used.")
    power = float(baseline.power_at(speed))
    if spec.ship.mcr and power > spec.ship.mcr:
        needs.findings.warn("The reference speed needs more than MCR: the runs are planned at MCR.")
        power = spec.ship.mcr
    forecast = Judge(spec.limits)("trial_wind", float(as_array(wished.wind)))
    if forecast.status == "broken":
        needs.findings.warn(
            f"The forecast wind, {forecast.value_text}, is outside the range for such a trial: "
            f"{forecast.limit_text}."
        )
    reasons.append(
        "All runs are at one engine setting, which gives the reference speed of "
        f"{show(speed, 'kn')} "
        "in calm water. It stays untouched between off and on."
    )
    reasons.append(
        f"Each wind angle is sailed {sequence}, "
        + (
            "as reciprocal double runs."
            if layout == "reciprocal"
            else "on one heading of a circuit."
        )
    )
    turns = (0, math.pi) if layout == "reciprocal" else (0,)
    return [
        Order("1", float(wrap(wind_from - angle + turn)), power, state)
        for angle in angles
        for state in sequence.split("-")
        for turn in turns
    ]

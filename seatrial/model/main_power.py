"""P_ME and P_AE of an energy index, by the rules."""

from typing import NamedTuple

from seatrial.model.energy_index import EnergyIndex, Grade
from seatrial.model.require import Require
from seatrial.model.ship import Ship
from seatrial.physics import energy_index
from seatrial.physics.energy_index import LIMITED_LOAD, MAIN_LOAD


class Ruled(NamedTuple):
    """A value in SI, with the rule that gave it and how well that is confirmed."""

    value: float
    source: str
    grade: Grade


def given(value: float, key: str, table: str = "energy_index") -> Ruled:
    return Ruled(value, f"[{table}] {key}", "given")


def auxiliary_power(index: EnergyIndex, ship: Ship, require: Require) -> Ruled:
    if index.auxiliary_power is not None:
        return given(index.auxiliary_power, "auxiliary_power_kw")
    power = float(energy_index.auxiliary_power(require.number(ship, "mcr")))
    return Ruled(power, "0.05 MCR below 10,000 kW, and else 0.025 MCR + 250 kW", "published")


def take_off(index: EnergyIndex, ship: Ship, require: Require) -> float:
    """P_PTO."""
    if not index.shaft_generator:
        return 0.0
    return min(
        MAIN_LOAD * index.shaft_generator, auxiliary_power(index, ship, require).value / MAIN_LOAD
    )


def limit_load(index: EnergyIndex) -> float:
    """The share of a limited MCR that P_ME may be."""
    return MAIN_LOAD if index.limit == "permanent" else LIMITED_LOAD


def main_power(index: EnergyIndex, ship: Ship, require: Require) -> Ruled:
    """P_ME, which is the engine's power."""
    if index.main_power or index.propulsion != "conventional":
        hint = f', as the rules here do not cover propulsion = "{index.propulsion}"'
        return given(require.number(index, "main_power", hint), "main_power_kw")
    mcr, taken = require.number(ship, "mcr"), take_off(index, ship, require)
    less = "({} − P_PTO)" if taken else "{}"
    unlimited = Ruled(MAIN_LOAD * (mcr - taken), f"0.75 {less.format('MCR')}", "published")
    if not ship.limited_mcr or (index.kind == "eedi" and index.limit == "overridable"):
        return unlimited
    load = limit_load(index)
    rule = f"{load} {less.format('MCR_lim')}"
    if index.limit == "overridable":
        rule = f"The lesser of {rule} and {unlimited.source}"
    return Ruled(
        min(load * (ship.limited_mcr - taken), unlimited.value),
        rule,
        "unconfirmed" if taken else "one source",
    )

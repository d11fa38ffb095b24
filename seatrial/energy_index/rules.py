"""The terms of an index that the rules give, each with its source."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from seatrial.data import table_rows
from seatrial.model.energy_index import EnergyIndex, Grade
from seatrial.model.findings import Findings
from seatrial.model.main_power import Ruled, given
from seatrial.model.require import Require
from seatrial.model.routes import CARBON_FACTORS
from seatrial.model.ship import Ship
from seatrial.model.units import to_si
from seatrial.physics import energy_index
from seatrial.physics.base import as_array

_CONTAINER_SHARE = 0.7
# With no test report, in g/kWh; the fuel is then taken as heavy fuel oil.
_USUAL_SFC = {"sfc_main": 190.0, "sfc_auxiliary": 215.0}
# k up to a deadweight [t], and above it.
_SCALE = {
    "container": (120_000, 0.95, 0.93),
    "bulk-carrier": (200_000, 0.97, 1.0),
    "tanker": (100_000, 0.97, 1.0),
}
FACTORS = ("fj", "fi", "fc", "fl", "fw", "fm")


class Consumption(NamedTuple):
    sfc: Ruled
    carbon_factor: Ruled

    @property
    def emission(self) -> float:
        """CO2 for each unit of energy."""
        return self.sfc.value * self.carbon_factor.value


def consumption(index: EnergyIndex, engines: str, require: Require) -> Consumption:
    """`engines` is "sfc_main" or "sfc_auxiliary"."""
    key, own_fuel = EnergyIndex.keys()[engines], engines == "sfc_auxiliary" and index.auxiliary_fuel
    if index.kind == "eexi" and getattr(index, engines) is None:
        require.findings.add("usual_sfc", key=key, sfc=_USUAL_SFC[engines])
        named = index.fuel if engines == "sfc_main" else own_fuel
        if named not in (None, "hfo"):
            require.findings.add("fuel_needs_sfc", fuel=named, key=key)
        source = "The EEXI's value with no test report"
        return Consumption(
            Ruled(to_si(key, _USUAL_SFC[engines]), source, "published"),
            Ruled(CARBON_FACTORS["hfo"], source, "published"),
        )
    sfc = given(require.number(index, engines), key)
    fuel = own_fuel or require.value(index, "fuel")
    return Consumption(
        sfc,
        Ruled(
            CARBON_FACTORS.get(fuel, np.nan),
            f'IMO\'s value for the fuel "{fuel}"',
            "one source" if fuel == "lfo" else "published",
        ),
    )


def capacity(index: EnergyIndex, ship: Ship, require: Require) -> Ruled:
    if index.capacity:
        return given(index.capacity, "capacity_t")
    deadweight = require.number(ship, "deadweight")
    if ship.type == "container":
        return Ruled(
            _CONTAINER_SHARE * deadweight,
            "70 % of the deadweight, for a container ship",
            "published",
        )
    require.value(ship, "type", ", which decides the capacity")
    return given(deadweight, "deadweight_t", "ship")


def deadweight(index: EnergyIndex, ship: Ship) -> float:
    """As given, or else from a capacity that is given; NaN with neither."""
    share = _CONTAINER_SHARE if ship.type == "container" else 1.0
    return ship.deadweight or (index.capacity or np.nan) / share


def scale_coefficient(index: EnergyIndex, ship: Ship, require: Require) -> Ruled:
    if index.scale_coefficient or ship.type not in _SCALE:
        hint = ", as the rules give it only for container ships, bulk carriers and tankers"
        return given(require.number(index, "scale_coefficient", hint), "scale_coefficient")
    size, small, large = _SCALE[ship.type]
    k = small if require.number(ship, "deadweight") <= to_si("size_t", size) else large
    return Ruled(k, "By the ship's type and size; scale_coefficient overrides it", "unconfirmed")


def requirement(index: EnergyIndex, ship: Ship, findings: Findings) -> dict[str, Ruled]:
    """As far as they are known: the reference line, the reduction and the required index."""
    if index.required:
        return {"required": given(index.required, "required")}
    row = next(
        (each for each in table_rows("reference_lines.csv") if each["type"] == ship.type), None
    )
    if row is None or ship.deadweight is None:
        findings.add("no_reference_line")
        return {}
    grade: Grade = "published" if row["grade"] == "published" else "one source"
    size = min(ship.deadweight, to_si("size_t", float(row["most_deadweight_t"] or np.inf)))
    line = float(energy_index.reference_line(size, float(row["a"]), float(row["c"])))
    source = f"{row['a']} DWT^−{row['c']}, with DWT = {size / 1e3:.0f} t"
    terms = {
        "reference_line": Ruled(line, source, grade if size == ship.deadweight else "one source")
    }
    sizes, shares = (as_array(row[name].split()) for name in ("deadweight_t", "reduction_percent"))
    if index.reduction is not None:
        terms["reduction"] = given(index.reduction, "reduction_percent")
        if 0 < index.reduction < 0.01:
            findings.add("reduction_is_a_fraction", reduction_percent=index.reduction)
    elif index.kind == "eexi" and (
        above := bisect_right(sizes.tolist(), round(ship.deadweight / 1e3, 6))
    ):
        # A size on the edge of two ranges belongs to the upper one.
        own = slice(above - 1, above + 1)
        share = float(np.interp(ship.deadweight / 1e3, sizes[own], shares[own])) / 100
        terms["reduction"] = Ruled(share, "The EEXI's, by the ship's type and deadweight", grade)
    else:
        findings.add("no_reduction" if index.kind == "eedi" else "too_small_for_reduction")
        return terms
    required = (1 - terms["reduction"].value) * line
    return terms | {
        "required": Ruled(required, "(1 − reduction) times the reference line", "published")
    }

"""One power and one rpm for each run, from whichever columns give them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seatrial.model.needs import Needs, first_known, optional_column
from seatrial.model.runs import SHAFTS, Run
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.physics.base import Array, as_array

# No engine gives this much of its rating; such a figure is in the wrong unit.
_MOST_LOAD = 1.5
_LEAST_LOAD = 0.005
_LEAST_RPM = 0.15


class _Columns(NamedTuple):
    runs: Sequence[Run]

    def of(self, name: str) -> Array:
        return optional_column(self.runs, name)

    def has(self, *names: str) -> bool:
        return any(run.given(name) for run in self.runs for name in names)

    def shafts_with(self, *quantities: str) -> list[str]:
        return [name for name in SHAFTS if self.has(*(f"{name}_{each}" for each in quantities))]

    def rpm_of(self, shaft: str) -> Array:
        return first_known(self.of(f"{shaft}_rpm"), self.of("rpm"))

    def power_of(self, prefix: str, rpm: Array) -> Array:
        return first_known(self.of(f"{prefix}power"), 2 * np.pi * rpm * self.of(f"{prefix}torque"))


def shaft_power(needs: Needs, runs: Sequence[Run]) -> tuple[Array, Array]:
    """Shaft power summed over the shafts, and their mean speed.

    A way to the power that is tried reports its own gaps, and they are not reported again.
    """
    columns, findings = _Columns(runs), needs.findings
    reported = needs.trial.run_file, "power_kw"
    rpm = _mean_rpm(needs, columns)
    power = _with_single_shafts(needs, columns, columns.power_of("", rpm))
    if columns.has("delivered_power") and np.isnan(power).any():
        efficiency = needs.number(needs.spec.ship, "shaft_efficiency", "delivered_power_kw")
        delivered = columns.of("delivered_power")
        missing = np.isnan(power) & np.isnan(delivered)
        needs.complete(runs, missing, "delivered_power_kw", "the analysis")
        power = first_known(power, delivered / efficiency)
        findings.faulty.add(reported)
    if columns.has("fuel_flow", "fuel_volume_flow") and np.isnan(power).all():
        flows = columns.of("fuel_flow"), columns.of("fuel_volume_flow")
        power = power_from_fuel(needs, *flows, columns.of("shaft_generator"))
        needs.complete(runs, np.isnan(first_known(*flows)), "fuel_flow_kg_h", "power from fuel")
        if findings.problems:
            findings.faulty.add(reported)
    if columns.has("torque") and not columns.has("power"):
        if needs.spec.propeller.count > 1:
            findings.warn("torque_knm is taken as the sum over all the shafts.")
        needs.column(runs, "torque", "the analysis")
        needs.complete(runs, np.isnan(rpm), "rpm", "power from torque")
        findings.faulty.add(reported)
    needs.complete(runs, np.isnan(power), "power_kw", "the analysis", " (or torque_knm and rpm)")
    _check_load(needs, runs, power, rpm)
    return power, rpm


def _mean_rpm(needs: Needs, columns: _Columns) -> Array:
    shafts = columns.shafts_with("power", "torque", "rpm")
    if not shafts:
        return columns.of("rpm")
    if columns.shafts_with("rpm") and not columns.has("rpm"):
        for name in shafts:
            needs.column(columns.runs, f"{name}_rpm", "the shafts' mean speed")
    return first_known(
        np.mean([columns.rpm_of(name) for name in shafts], axis=0), columns.of("rpm")
    )


def _with_single_shafts(needs: Needs, columns: _Columns, total: Array) -> Array:
    """The total power, with the sum of the shafts' own where it is not given."""
    loaded = columns.shafts_with("power", "torque")
    if not loaded:
        return total
    summed = np.sum([columns.power_of(f"{name}_", columns.rpm_of(name)) for name in loaded], axis=0)
    if len(loaded) > 1 and np.any(np.abs(summed / total - 1) > 0.01):
        needs.findings.warn("The total power is used, but it is not the sum of the shafts' powers.")
    needed = [run for run, power in zip(columns.runs, total, strict=True) if np.isnan(power)]
    if not needed:
        return total
    _require_every_shaft(needs, loaded, columns.shafts_with("power", "torque", "rpm"))
    for name in loaded:
        measured = "power" if columns.has(f"{name}_power") else "torque"
        needs.column(needed, f"{name}_{measured}", "the total power")
        if measured == "torque" and not columns.has("rpm"):
            needs.column(needed, f"{name}_rpm", "power from torque")
    needs.findings.faulty.add((needs.trial.run_file, "power_kw"))
    return first_known(total, summed)


def _require_every_shaft(needs: Needs, loaded: list[str], shafts: list[str]) -> None:
    propeller = needs.spec.propeller
    lone_side = ("port" in loaded) != ("starboard" in loaded)
    if lone_side or len(loaded) < max(propeller.count, len(shafts)):
        cause = f"power is given for the {listed(loaded)} shaft only; give it for every shaft"
    elif propeller.given("count") and len(loaded) > propeller.count:
        cause = (
            f"power is given for {len(loaded)} shafts, but [propeller] has count = "
            f"{propeller.count}"
        )
    else:
        return
    needs.findings.complain(needs.trial.run_file, cause, "power_kw")


def power_from_fuel(needs: Needs, mass_flow: Array, volume_flow: Array, generator: Array) -> Array:
    """Shaft power: the engines' by their consumption, less what the shaft generator takes."""
    engine, curve, by = needs.spec.engine, needs.trial.consumption, "power from fuel"
    if np.any(np.isnan(mass_flow) & ~np.isnan(volume_flow)):
        mass_flow = first_known(
            mass_flow, volume_flow * needs.number(engine, "fuel_density", f"{by} by volume")
        )
    if curve is None:
        brake = mass_flow / (
            np.nan if engine.consumption else needs.number(engine, "sfoc", by, " or consumption")
        )
    else:
        power, flow = curve
        brake = mass_flow / np.interp(mass_flow, flow, flow / power)
        if np.any((mass_flow < flow[0]) | (mass_flow > flow[-1])):
            needs.findings.warn("Beyond the consumption curve, its nearest figure is used.")
    if np.isnan(generator).any() and engine.shaft_generator is None:
        needs.findings.assume("With no shaft_generator_kw, no shaft generator is taken to run.")
    generator = first_known(generator, np.full_like(brake, engine.shaft_generator or 0.0))
    taken = generator / needs.default(engine, "generator_efficiency") if generator.any() else 0.0
    needs.findings.warn("Power comes from fuel flow, which is less sure than a torque meter.")
    return as_array((brake - taken) * needs.default(engine, "gear_efficiency"))


def _check_load(needs: Needs, runs: Sequence[Run], power: Array, rpm: Array) -> None:
    mcr, top = needs.spec.ship.mcr, needs.spec.ship.mcr_rpm
    for run, value, turning in zip(runs, power, rpm, strict=True):
        if value <= 0:
            needs.findings.complain(
                run.place, "a run needs a power above 0", "power_kw", "power_kw"
            )
        elif mcr and not np.isnan(value) and not _LEAST_LOAD < value / mcr < _MOST_LOAD:
            cause = f"{show(value, 'kw')} is impossible with an MCR of {show(mcr, 'kw')}"
            needs.findings.complain(
                run.place, f"{cause}; is the unit right?", "power_kw", "power_kw"
            )
        if top and (turning > _MOST_LOAD * top or 0 < turning < _LEAST_RPM * top):
            cause = f"{show(turning, 'rpm')} is impossible with an mcr_rpm of {show(top, 'rpm')}"
            needs.findings.complain(run.place, cause, "rpm", "rpm")
        elif turning <= 0:
            needs.findings.complain(run.place, "a run needs an rpm above 0", "rpm", "rpm")

"""One power and one rpm for each run, from whichever columns give them."""

from collections.abc import Sequence

import numpy as np

from seatrial.model.needs import Needs, first_known, optional_column
from seatrial.model.problems import listed
from seatrial.model.runs import SHAFTS, Run
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array

# No engine gives this much of its rating; such a figure is in the wrong unit.
_MOST_LOAD = 1.5
_LEAST_LOAD = 0.005
_LEAST_RPM = 0.15


def shaft_power(needs: Needs, runs: Sequence[Run]) -> tuple[Array, Array]:
    """Shaft power summed over the shafts, and their mean speed."""
    findings, file = needs.findings, needs.trial.run_file

    def column(name: str) -> Array:
        return optional_column(runs, name)

    def power_of(prefix: str, rpm: Array) -> Array:
        return first_known(column(f"{prefix}power"), 2 * np.pi * rpm * column(f"{prefix}torque"))

    def has(*names: str) -> bool:
        return any(run.given(name) for run in runs for name in names)

    shafts = [name for name in SHAFTS if has(f"{name}_power", f"{name}_torque", f"{name}_rpm")]
    loaded = [name for name in shafts if has(f"{name}_power", f"{name}_torque")]
    speeds = {name: first_known(column(f"{name}_rpm"), column("rpm")) for name in shafts}
    rpm = column("rpm")
    if shafts:
        rpm = first_known(np.mean(list(speeds.values()), axis=0), rpm)
    power = power_of("", rpm)
    if len(loaded) > 1:
        summed = np.sum([power_of(f"{name}_", speeds[name]) for name in loaded], axis=0)
        if np.any(np.abs(summed / power - 1) > 0.01):
            findings.warn("The total power is used, but it is not the sum of the shafts' powers.")
    if any(has(f"{name}_rpm") for name in shafts) and not has("rpm"):
        for name in shafts:
            needs.column(runs, f"{name}_rpm", "the shafts' mean speed")
    propeller = needs.spec.propeller
    if loaded and np.isnan(power).any():
        lone_side = ("port" in loaded) != ("starboard" in loaded)
        if (
            lone_side
            or loaded != shafts
            or (propeller.given("count") and len(loaded) != propeller.count)
        ):
            cause = (
                f"power is given for the {listed(loaded)} shaft only; give it for every shaft"
                if lone_side or len(loaded) < max(propeller.count, len(shafts))
                else f"power is given for {len(loaded)} shafts, but [propeller] has count = "
                f"{propeller.count}"
            )
            findings.problem(file, cause, "power_kw")
        needed = [run for run, total in zip(runs, power, strict=True) if np.isnan(total)]
        for name in loaded:
            measured = "power" if has(f"{name}_power") else "torque"
            needs.column(needed, f"{name}_{measured}", "the total power")
            if measured == "torque" and not has("rpm"):
                needs.column(needed, f"{name}_rpm", "power from torque")
        findings.faulty.add((file, "power_kw"))
        power = first_known(power, np.sum([power_of(f"{n}_", speeds[n]) for n in loaded], axis=0))
    if has("delivered_power") and np.isnan(power).any():
        efficiency = needs.number(needs.spec.ship, "shaft_efficiency", "delivered_power_kw")
        power = first_known(power, column("delivered_power") / efficiency)
        missing = np.isnan(power) & np.isnan(column("delivered_power"))
        needs.complete(runs, missing, "delivered_power_kw", "the analysis")
        findings.faulty.add((file, "power_kw"))
    if has("fuel_flow", "fuel_volume_flow") and np.isnan(power).all():
        power = power_from_fuel(
            needs, column("fuel_flow"), column("fuel_volume_flow"), column("shaft_generator")
        )
        needs.complete(
            runs,
            np.isnan(first_known(column("fuel_flow"), column("fuel_volume_flow"))),
            "fuel_flow_kg_h",
            "power from fuel",
        )
        findings.faulty |= {(file, "power_kw")} if findings.problems else set()
    if has("torque") and not has("power"):
        if propeller.count > 1:
            findings.warn("torque_knm is taken as the sum over all the shafts.")
        needs.column(runs, "torque", "the analysis")
        needs.complete(runs, np.isnan(rpm), "rpm", "power from torque")
        findings.faulty.add((file, "power_kw"))
    needs.complete(runs, np.isnan(power), "power_kw", "the analysis", " (or torque_knm and rpm)")
    _check_load(needs, runs, power, rpm)
    return power, rpm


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
            needs.findings.problem(run.place, "a run needs a power above 0", "power_kw", "power_kw")
        elif mcr and not np.isnan(value) and not _LEAST_LOAD < value / mcr < _MOST_LOAD:
            cause = f"{show(value, 'kw')} is impossible with an MCR of {show(mcr, 'kw')}"
            needs.findings.problem(
                run.place, f"{cause}; is the unit right?", "power_kw", "power_kw"
            )
        if top and (turning > _MOST_LOAD * top or 0 < turning < _LEAST_RPM * top):
            cause = f"{show(turning, 'rpm')} is impossible with an mcr_rpm of {show(top, 'rpm')}"
            needs.findings.problem(run.place, cause, "rpm", "rpm")
        elif turning <= 0:
            needs.findings.problem(run.place, "a run needs an rpm above 0", "rpm", "rpm")

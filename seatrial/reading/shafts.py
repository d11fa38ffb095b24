"""One power and one rpm for each run, from whichever columns give them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.require import Require, or_default
from seatrial.model.runs import (
    SHAFTS,
    PowerSource,
    Run,
    given_columns,
    optional_column,
    power_source,
)
from seatrial.model.trial import Trial
from seatrial.numerics import any_unknown, first_known, some
from seatrial.physics.base import Array, as_array

# No engine gives this much of its rating; such a figure is in the wrong unit.
_MOST_LOAD = 1.5
_LEAST_LOAD = 0.005
_LEAST_RPM = 0.15


class Shafts(NamedTuple):
    """The power of all the shafts, their mean speed, and what gave the power."""

    power: Array
    rpm: Array
    source: PowerSource | None


def shaft_power(trial: Trial, runs: Sequence[Run], findings: Findings) -> Shafts:
    """A run that lacks the table's best source of power takes the next, but never the fuel."""
    given = given_columns(runs)
    source, column = power_source(given), partial(optional_column, runs)
    require, rpm = Require(trial, findings), _mean_rpm(trial, runs, given, findings)
    if source == "fuel":
        flows = column("fuel_flow"), column("fuel_volume_flow")
        power = power_from_fuel(trial, *flows, column("shaft_generator"), findings)
        by_fuel = Require(trial, findings, "power from fuel")
        by_fuel.complete(runs, np.isnan(first_known(*flows)), "fuel_flow_kg_h")
    else:
        power = _with_single_shafts(trial, runs, given, _power_of(runs, "", rpm), findings)
    if "delivered_power" in given and any_unknown(power):
        efficiency = Require(trial, findings, "delivered_power_kw").number(
            trial.spec.ship, "shaft_efficiency"
        )
        require.complete(
            runs, np.isnan(power) & np.isnan(column("delivered_power")), "delivered_power_kw"
        )
        power = first_known(power, column("delivered_power") / efficiency)
    if source == "torque":
        if trial.spec.propeller.count > 1:
            findings.add("torque_is_sum")
        require.column(runs, "torque")
        Require(trial, findings, "power from torque").complete(runs, np.isnan(rpm), "rpm")
    # Every other way to the power has reported its own gaps.
    if source in ("power", None) and power_source(given - {"power", "torque"}) in ("fuel", None):
        require.complete(runs, np.isnan(power), "power_kw", " (or torque_knm and rpm)")
    _check_load(trial, runs, power, rpm, findings)
    return Shafts(power, rpm, source)


def _shafts_with(given: set[str], *quantities: str) -> list[str]:
    return [name for name in SHAFTS if given & {f"{name}_{each}" for each in quantities}]


def _rpm_of(runs: Sequence[Run], shaft: str) -> Array:
    return first_known(optional_column(runs, f"{shaft}_rpm"), optional_column(runs, "rpm"))


def _power_of(runs: Sequence[Run], prefix: str, rpm: Array) -> Array:
    power, torque = (optional_column(runs, prefix + name) for name in ("power", "torque"))
    return first_known(power, 2 * np.pi * rpm * torque)


def _mean_rpm(trial: Trial, runs: Sequence[Run], given: set[str], findings: Findings) -> Array:
    shafts, general = _shafts_with(given, "power", "torque", "rpm"), optional_column(runs, "rpm")
    if not shafts:
        return general
    for name in shafts if _shafts_with(given, "rpm") and "rpm" not in given else ():
        Require(trial, findings, "the shafts' mean speed").column(runs, f"{name}_rpm")
    return first_known(np.mean([_rpm_of(runs, name) for name in shafts], axis=0), general)


def _with_single_shafts(
    trial: Trial, runs: Sequence[Run], given: set[str], total: Array, findings: Findings
) -> Array:
    """The total power, with the sum of the shafts' own where it is not given."""
    loaded, propeller = _shafts_with(given, "power", "torque"), trial.spec.propeller
    if not loaded:
        return total
    summed = np.sum([_power_of(runs, f"{name}_", _rpm_of(runs, name)) for name in loaded], axis=0)
    if len(loaded) > 1 and some(np.abs(summed / total - 1) > 0.01):
        findings.add("total_power_is_not_sum")
    needed = [run for run, power in zip(runs, total, strict=True) if np.isnan(power)]
    if not needed:
        return total
    fitted = max(propeller.count, len(_shafts_with(given, "power", "torque", "rpm")))
    if ("port" in loaded) != ("starboard" in loaded) or len(loaded) < fitted:
        findings.problem("shaft_lacks_power", trial.run_file, key="power_kw", shafts=loaded)
    elif propeller.given("count") and len(loaded) > propeller.count:
        findings.problem(
            "too_many_shafts",
            trial.run_file,
            key="power_kw",
            shafts=len(loaded),
            count=propeller.count,
        )
    for name in loaded:
        measured = "power" if f"{name}_power" in given else "torque"
        Require(trial, findings, "the total power").column(needed, f"{name}_{measured}")
        if measured == "torque" and "rpm" not in given:
            Require(trial, findings, "power from torque").column(needed, f"{name}_rpm")
        elif measured == "torque":
            Require(trial, findings, "power from torque").complete(
                needed, np.isnan(_rpm_of(needed, name)), "rpm"
            )
    return first_known(total, summed)


def power_from_fuel(
    trial: Trial, mass_flow: Array, volume_flow: Array, generator: Array, findings: Findings
) -> Array:
    """Shaft power: the engines' by their consumption, less what the shaft generator takes."""
    engine, require = trial.spec.engine, Require(trial, findings, "power from fuel")
    if some(np.isnan(mass_flow) & ~np.isnan(volume_flow)):
        density = Require(trial, findings, f"{require.by} by volume").number(engine, "fuel_density")
        mass_flow = first_known(mass_flow, volume_flow * density)
    if trial.consumption is None:
        sfoc = np.nan if engine.consumption else require.number(engine, "sfoc", " or consumption")
        brake = mass_flow / sfoc
    else:
        power, flow = trial.consumption
        brake = mass_flow / np.interp(mass_flow, flow, flow / power)
        if some((mass_flow < flow[0]) | (mass_flow > flow[-1])):
            findings.add("beyond_consumption_curve")
    if any_unknown(generator) and engine.shaft_generator is None:
        findings.add("no_shaft_generator")
    generator = first_known(generator, np.full_like(brake, engine.shaft_generator or 0.0))
    if generator.any():
        brake = brake - generator / or_default(engine, "generator_efficiency", findings)
    findings.add("power_from_fuel")
    return as_array(brake * or_default(engine, "gear_efficiency", findings))


def _check_load(
    trial: Trial, runs: Sequence[Run], power: Array, rpm: Array, findings: Findings
) -> None:
    mcr, top = trial.spec.ship.mcr, trial.spec.ship.mcr_rpm
    for run, value, turning in zip(runs, power, rpm, strict=True):
        if value <= 0:
            findings.problem("no_power", run.place, at="power_kw")
        elif mcr and not np.isnan(value) and not _LEAST_LOAD < value / mcr < _MOST_LOAD:
            findings.problem(
                "impossible_load", run.place, at="power_kw", power_kw=value, mcr_kw=mcr
            )
        if top and (turning > _MOST_LOAD * top or 0 < turning < _LEAST_RPM * top):
            findings.problem("impossible_rpm", run.place, at="rpm", rpm=turning, mcr_rpm=top)
        elif turning <= 0:
            findings.problem("no_rpm", run.place, at="rpm")

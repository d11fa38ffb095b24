"""The measured values of the runs as arrays, shaped (batch, run)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.propulsor import Operated
from seatrial.model.read_only import read_only
from seatrial.model.runs import (
    Environment,
    PowerSource,
    Run,
    given_columns,
    optional_column,
    weather_column,
)
from seatrial.model.trial import Trial
from seatrial.numerics import any_known, any_unknown, first_known, some
from seatrial.physics import spectra, water, wind
from seatrial.physics.base import Array, Real, as_array
from seatrial.reading.propulsor_units import single_units
from seatrial.reading.shafts import Shafts, shaft_power

# Gives a quantity's value in each run or sample, with NaN where it is not known.
Column = Callable[[str], Array]
# By the word that begins their keys.
SEAS = {"wave": spectra.WIND_SEA, "swell": spectra.SWELL}
SEA_TITLES = {"wave": "wind sea", "swell": "swell"}
# Below this the wave methods have no answer, and the figure is a logger's "no reading".
SHORTEST_PERIOD = 1.0


class Sea(NamedTuple):
    """Wind sea or swell. Only its height differs through the batch. `angle` is off the bow."""

    name: str
    kind: spectra.SeaKind
    height: Array
    period: Array
    direction: Array
    angle: Array


@dataclass(frozen=True, eq=False)
class Readings:
    """What was measured, with NaN for what was not. A trial as given is a batch of one."""

    heading: Array
    sog: Array
    log_speed: Array
    power: Array
    rpm: Array
    apparent_wind: Array
    apparent_wind_angle: Array
    propulsor_power: Array
    air_density: Array
    water_density: Array
    water_temperature: Array
    water_depth: Array
    seas: tuple[Sea, ...]
    # 1 where the wind propulsor is idle, and 0 where it runs.
    idle: Array
    power_source: PowerSource | None
    # The methods' own errors, as factors on the resistances that they give.
    wind_factor: Real = 1.0
    wave_factor: Real = 1.0
    # What another wave method would add to the wind sea's resistance [N].
    wave_error: Real = 0.0
    # For each kind of wind propulsor, where the runs tell its single units apart.
    units: tuple[Operated, ...] = ()

    @cached_property
    def viscosity(self) -> Array:
        return water.kinematic_viscosity(self.water_density, self.water_temperature)

    @cached_property
    def wave_height(self) -> Array:
        """Of wind sea and swell together, in the first trial of the batch."""
        return total_wave_height(*(sea.height[0] for sea in self.seas))


def take_readings(trial: Trial, runs: Sequence[Run], findings: Findings) -> Readings:
    """The readings of these runs. `require_readings` sees to it that they are complete."""
    shafts, idle = shaft_power(trial, runs, findings), [run.propulsor != "on" for run in runs]
    given, unknown = given_columns(runs), read_only(np.full(len(runs), np.nan))

    def column(attribute: str) -> Array:
        return optional_column(runs, attribute) if attribute in given else unknown

    readings = readings_from(column, trial.spec.environment, shafts, as_array(idle), findings)
    units = single_units(trial, runs, findings)
    return replace(readings, units=units.kinds, propulsor_power=units.power[None])


def readings_from(
    column: Column, environment: Environment, shafts: Shafts, idle: Array, findings: Findings
) -> Readings:
    """The readings in some columns. `environment` has the weather that they lack."""

    def weather(attribute: str) -> Array:
        return weather_column(environment, column(attribute), attribute)

    measured = ("sog", "apparent_wind", "apparent_wind_angle", "propulsor_power")
    return Readings(
        heading=column("heading"),
        log_speed=column("stw")[None],
        power=shafts.power[None],
        rpm=shafts.rpm[None],
        air_density=_air_density(column, weather),
        water_density=_water_density(column, weather, findings),
        water_temperature=weather("water_temperature"),
        water_depth=weather("water_depth"),
        seas=tuple(_sea(*each, column, weather, findings) for each in SEAS.items()),
        idle=idle,
        power_source=shafts.source,
        units=(),
        **{name: column(name)[None] for name in measured},
    )


def total_wave_height(wind_sea: Array, swell: Array) -> Array:
    """Both together, or the one that is known."""
    return first_known(np.hypot(wind_sea, swell), wind_sea, swell)


def _air_density(own: Column, weather: Column) -> Array:
    """A run's own temperature or pressure comes before the density of [environment]."""
    general = np.isnan(own("air_pressure")) & np.isnan(own("air_temperature"))
    density = own("air_density")
    if some(np.isnan(density) & general):
        density = np.where(general, weather("air_density"), density)
    if not any_unknown(density):
        return density
    derived = wind.air_density(weather("air_pressure"), weather("air_temperature"))
    return first_known(
        density, derived, weather("air_density") if any_unknown(derived) else derived
    )


def _water_density(own: Column, weather: Column, findings: Findings) -> Array:
    general = np.where(np.isnan(own("water_salinity")), weather("water_density"), np.nan)
    density, salinity = first_known(own("water_density"), general), weather("water_salinity")
    if not any_known(salinity):
        return density
    by_salinity = water.seawater_density(salinity, weather("water_temperature"))
    if some(np.isnan(density) & ~np.isnan(salinity)):
        findings.add("density_from_salinity")
    elif some(np.abs(density - by_salinity) > 1):
        findings.add("salinity_disagrees")
    return first_known(density, by_salinity)


def _sea(name: str, kind: spectra.SeaKind, own: Column, weather: Column, findings: Findings) -> Sea:
    ratios = {
        f"{name}_period": 1.0,
        f"{name}_peak_period": kind.peak_period_ratio,
        f"{name}_zero_crossing_period": kind.zero_crossing_period_ratio,
    }
    periods = [column(key) / ratio for column in (own, weather) for key, ratio in ratios.items()]
    for (key, ratio), values in zip(ratios.items(), periods[3:], strict=True):
        if ratio != 1 and any_known(values):
            findings.add("period_converted", key=f"{key}_s", ratio=ratio)
    height = weather(f"{name}_height")[None]
    heading = own("heading")
    angle = np.where(np.isnan(own(f"{name}_from") - heading), own(f"{name}_angle"), np.nan)
    direction = heading + angle
    if any_unknown(angle):
        direction = np.where(np.isnan(angle), weather(f"{name}_from"), direction)
    return Sea(
        name,
        kind,
        height,
        first_known(*periods),
        direction,
        first_known(angle, direction - heading),
    )

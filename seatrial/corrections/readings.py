"""The measured values of the runs as arrays, shaped (batch, run)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.model.needs import Needs, first_known, optional_column
from seatrial.model.runs import Run
from seatrial.physics import spectra, water, wind
from seatrial.physics.base import Array, Real, as_array
from seatrial.reading.shafts import shaft_power


class Sea(NamedTuple):
    """Wind sea or swell. Period and direction are the same throughout the batch."""

    name: str
    kind: spectra.SeaKind
    height: Array
    period: Array
    direction: Array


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
    # The methods' own errors, as factors on the resistances that they give.
    wind_factor: Real = 1.0
    wave_factor: Real = 1.0


def take_readings(needs: Needs, runs: Sequence[Run]) -> Readings:
    """The readings of these runs. The methods that need them see to it that they are complete."""
    columns = {
        name: optional_column(runs, name)[None]
        for name in ("sog", "apparent_wind", "apparent_wind_angle", "propulsor_power")
    }
    temperature = needs.weather(runs, "water_temperature")
    power, rpm = shaft_power(needs, runs)
    return Readings(
        heading=optional_column(runs, "heading"),
        log_speed=optional_column(runs, "stw")[None],
        power=power[None],
        rpm=rpm[None],
        air_density=_air_density(needs, runs),
        water_density=_water_density(needs, runs, temperature),
        water_temperature=temperature,
        water_depth=needs.weather(runs, "water_depth"),
        seas=(
            _sea(needs, runs, "wave", spectra.WIND_SEA),
            _sea(needs, runs, "swell", spectra.SWELL),
        ),
        idle=as_array([run.propulsor != "on" for run in runs]),
        **columns,
    )


def require_air(needs: Needs, runs: Sequence[Run], readings: Readings, by: str) -> None:
    """See that the air's density is known in every run."""
    for attribute in ("air_temperature", "air_pressure"):
        missing = np.isnan(readings.air_density) & np.isnan(needs.weather(runs, attribute))
        if not needs.findings.is_faulty(needs.spec.environment.place, "air_density_kg_m3"):
            needs.complete_weather(runs, missing, attribute, by, " (or air_density_kg_m3)")


def require_water(
    needs: Needs, runs: Sequence[Run], readings: Readings, by: str, temperature: bool = True
) -> None:
    """See that the water's density, and if asked its temperature, are known in every run."""
    no_salinity = np.isnan(needs.weather(runs, "water_salinity"))
    no_density = np.isnan(readings.water_density)
    if not needs.findings.is_faulty(needs.spec.environment.place, "water_salinity_psu"):
        hint = " (or water_salinity_psu)"
        needs.complete_weather(runs, no_density & no_salinity, "water_density", by, hint)
    wanted = temperature | (no_density & ~no_salinity)
    missing = np.isnan(readings.water_temperature) & wanted
    needs.complete_weather(runs, missing, "water_temperature", by)


def _air_density(needs: Needs, runs: Sequence[Run]) -> Array:
    attributes = ("air_pressure", "air_temperature")
    derived = wind.air_density(*(needs.weather(runs, name) for name in attributes))
    own = np.array([any(map(run.given, attributes)) for run in runs], dtype=bool)
    return first_known(
        optional_column(runs, "air_density"),
        np.where(own, derived, np.nan),
        needs.weather(runs, "air_density"),
        derived,
    )


def _water_density(needs: Needs, runs: Sequence[Run], temperature: Array) -> Array:
    own_salinity = ~np.isnan(optional_column(runs, "water_salinity"))
    general = np.where(own_salinity, np.nan, needs.weather(runs, "water_density"))
    density = first_known(optional_column(runs, "water_density"), general)
    salinity = needs.weather(runs, "water_salinity")
    if not np.any(np.isnan(density) & ~np.isnan(salinity)):
        if np.any(np.abs(density - _by_salinity(salinity, temperature)) > 1):
            needs.findings.warn(
                "The water's density is used as given, but its salinity does not agree."
            )
        return density
    needs.findings.assume("The water's density comes from its salinity and temperature (TEOS-10).")
    return first_known(density, _by_salinity(salinity, temperature))


def _by_salinity(salinity: Array, temperature: Array) -> Array:
    return salinity if np.isnan(salinity).all() else water.seawater_density(salinity, temperature)


def _sea(needs: Needs, runs: Sequence[Run], name: str, kind: spectra.SeaKind) -> Sea:
    ratios = {
        f"{name}_period": 1.0,
        f"{name}_peak_period": kind.peak_period_ratio,
        f"{name}_zero_crossing_period": kind.zero_crossing_period_ratio,
    }
    own = [optional_column(runs, key) / ratio for key, ratio in ratios.items()]
    general = [needs.weather(runs, key) / ratio for key, ratio in ratios.items()]
    for (key, ratio), values in zip(ratios.items(), general, strict=True):
        if ratio != 1 and not np.isnan(values).all():
            needs.findings.assume(f"{key}_s is divided by {ratio} to give the spectrum's period.")
    height = needs.weather(runs, f"{name}_height")[None]
    return Sea(name, kind, height, first_known(*own, *general), needs.weather(runs, f"{name}_from"))

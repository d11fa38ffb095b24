"""Readings with errors drawn at random: the simulator's sensors, and the uncertainty's draws."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.uncertainty import Uncertainty
from seatrial.physics.base import Array, Real, as_array


class Source(NamedTuple):
    """One source of error: a key of [uncertainty.random] or [uncertainty.bias]."""

    quantity: str
    per_run: bool


def error_sizes(uncertainty: Uncertainty) -> dict[Source, Real]:
    """The standard uncertainty of each source."""
    return {
        Source(quantity, record is uncertainty.random): getattr(record, quantity)
        for record in (uncertainty.random, uncertainty.bias)
        for quantity in record.keys()
    }


def draw_errors(
    sizes: Mapping[Source, Real], draws: int, runs: int, random: np.random.Generator
) -> dict[Source, Array]:
    """Each source's error, shaped (draw, run), or (draw, 1) for a bias.

    Each has a stream of its own, so that a trial with more runs keeps the draws of a shorter one.
    """
    return {
        source: size * stream.standard_normal((runs if source.per_run else 1, draws)).T
        for (source, size), stream in zip(sizes.items(), random.spawn(len(sizes)), strict=True)
    }


def with_errors(readings: Readings, errors: Mapping[Source, Array]) -> Readings:
    """A batch of the readings, one for each draw of the errors."""
    batch = np.zeros((max(len(error) for error in errors.values()), readings.sog.shape[1]))

    def error(quantity: str) -> Array:
        return as_array(
            sum((e for source, e in errors.items() if source.quantity == quantity), batch)
        )

    def factor(quantity: str) -> Array:
        return np.maximum(1 + error(quantity), 0)

    return replace(
        readings,
        sog=readings.sog + error("sog"),
        log_speed=readings.log_speed + error("stw"),
        power=readings.power * factor("power"),
        rpm=readings.rpm + batch,
        propulsor_power=readings.propulsor_power + batch,
        apparent_wind=readings.apparent_wind * factor("wind_speed"),
        apparent_wind_angle=readings.apparent_wind_angle + error("wind_angle"),
        seas=tuple(
            sea._replace(height=sea.height * factor("wave_height")) for sea in readings.seas
        ),
        wind_factor=factor("wind_resistance"),
        wave_factor=factor("wave_resistance"),
    )

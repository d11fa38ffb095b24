"""The sources of error, their sizes, and readings with errors drawn from them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.model import units
from seatrial.model.budget import ErrorUsed, Kind, Origin
from seatrial.model.findings import Findings
from seatrial.model.runs import optional_column
from seatrial.model.shapes import shapes
from seatrial.model.uncertainty import BiasErrors, Uncertainty
from seatrial.numerics import first_known, wandering
from seatrial.physics.base import Array, Real, as_array

_FUEL_POWER_BIAS = 0.03
# Within a run, readings are taken as independent when they are this far apart [s].
_INDEPENDENT = 60.0
# A sea state is usually taken to last so long.
_SEA_MEMORY = 3 * units.HOUR


class Source(NamedTuple):
    """One source of error: a key of [uncertainty.random] or [uncertainty.bias]."""

    quantity: str
    per_run: bool

    @property
    def kind(self) -> Kind:
        return "random" if self.per_run else "bias"

    @property
    def key(self) -> str:
        return BiasErrors.keys()[self.quantity]

    @property
    def id(self) -> str:
        return f"{self.kind}.{self.key}"

    @property
    def meaning(self) -> str:
        return shapes(BiasErrors)[self.key].meaning

    def shown(self, size: Real) -> str:
        """A standard uncertainty, or the mean of those of the runs, in the key's unit."""
        of_runs = np.linalg.norm(size, axis=1) if np.ndim(size) == 2 else size
        return units.show(float(np.mean(of_runs)), units.split(self.key)[1], 2)


def at_size(size: Real, unit: Array) -> Array:
    """Errors from draws of size 1. A size shaped (run, run) makes those of the runs alike."""
    return as_array(unit @ np.transpose(size) if np.ndim(size) == 2 else size * unit)


def error_sizes(uncertainty: Uncertainty, idle: Collection[str] = ()) -> dict[Source, Real]:
    """The standard uncertainty of each source. Keys of the `idle` quantities count as not used."""
    return {
        Source(quantity, record is uncertainty.random): vars(record)[quantity]
        if quantity in idle
        else getattr(record, quantity)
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
        source: at_size(size, stream.standard_normal((runs if source.per_run else 1, draws)).T)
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


def sizes_for(setup: SetUp, findings: Findings) -> tuple[dict[Source, Real], list[ErrorUsed]]:
    """Each source's standard uncertainty, and where it comes from."""
    uncertainty, used = setup.trial.spec.uncertainty, []
    idle = _quantities_not_used(setup)
    sizes = error_sizes(uncertainty, idle)
    for source in sizes:
        origin: Origin = "default"
        column = f"{source.quantity}_error"
        if getattr(uncertainty, source.kind).given(source.quantity):
            origin = "given"
        elif source.per_run and any(run.given(column) for run in setup.runs):
            logged = optional_column(setup.runs, column)
            sizes[source], origin = first_known(logged, as_array(sizes[source])), "logs"
        elif source == Source("power", False) and setup.readings.power_source == "fuel":
            sizes[source] = _FUEL_POWER_BIAS
        elif source == Source("wave_height", True) and _sea_was_judged_once(setup):
            sizes[source] = sizes[source] * wandering(setup.time, _SEA_MEMORY)
            findings.add("sea_changes_slowly")
        if (
            source.per_run
            and origin != "logs"
            and (within := _error_within_runs(setup, source)).any()
        ):
            sizes[source], origin = np.hypot(sizes[source], within), "runs"
        size = source.shown(sizes[source])
        used.append(
            ErrorUsed(
                key=source.id,
                meaning=source.meaning,
                kind=source.kind,
                size=size,
                origin=origin,
                used=source.quantity not in idle,
            )
        )
    if any(each.origin == "default" for each in used):
        findings.add("default_uncertainties")
    return sizes, used


def _sea_was_judged_once(setup: SetUp) -> bool:
    """Then the error from run to run is a slow change of the sea, shared by a device's states."""
    heights = np.nan_to_num([sea.height[0] for sea in setup.readings.seas])
    switched = any(run.device == "on" for run in setup.runs)
    alike = heights.any() and not np.ptp(heights, axis=1).any()
    return bool(switched and alike and setup.chain.waves and not np.isnan(setup.time).any())


def _quantities_not_used(setup: SetUp) -> set[str]:
    chain, by_log = (
        setup.chain,
        setup.trial.is_on_off and not np.isnan(setup.readings.log_speed).all(),
    )
    parts = {
        "stw": by_log,
        "wind_speed": chain.anemometer,
        "wind_angle": chain.anemometer,
        "wind_resistance": chain.superstructure,
        "wave_height": chain.waves,
        "wave_resistance": chain.waves,
    }
    return {quantity for quantity, part in parts.items() if not part}


def _error_within_runs(setup: SetUp, source: Source) -> Array:
    """The standard error of each run's mean, where the table has its standard deviation."""
    column, readings = partial(optional_column, setup.runs), setup.readings
    if "within_runs" in setup.trial.errors_left_out or source.quantity not in (
        "sog",
        "stw",
        "power",
        "wind_speed",
    ):
        return np.zeros(1)
    with np.errstate(invalid="ignore", divide="ignore"):
        if source.quantity == "power":
            spread = (
                first_known(column("power_std"), 2 * np.pi * readings.rpm[0] * column("torque_std"))
                / readings.power[0]
            )
        elif source.quantity == "wind_speed":
            spread = column("apparent_wind_std") / np.maximum(readings.apparent_wind[0], 1.0)
        else:
            spread = column(f"{source.quantity}_std")
    if np.isnan(spread).all():
        return np.zeros(1)
    duration = np.nan_to_num(column("duration"), nan=setup.trial.spec.run_duration)
    return as_array(np.nan_to_num(spread / np.sqrt(np.maximum(duration / _INDEPENDENT, 1))))

"""A programme set up as a trial that has not been sailed yet, with the ship that is to sail it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from seatrial.corrections.loading import trial_hull
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import chain_for
from seatrial.model.findings import Findings
from seatrial.model.programme import Planning
from seatrial.model.record import Record, in_file_units
from seatrial.model.require import Require
from seatrial.model.runs import Run, optional_column, with_columns
from seatrial.model.trial import Trial
from seatrial.model.uncertainty import Simulation
from seatrial.physics.base import Array, as_array, wrap
from seatrial.physics.current import TIDAL_PERIOD
from seatrial.physics.water import REFERENCE_WATER_DENSITY, REFERENCE_WATER_TEMPERATURE
from seatrial.ship.drive import drive_if_known, set_up_drive
from seatrial.ship.model import set_up_ship
from seatrial.ship.rig import Tuning
from seatrial.simulation.ship import Sailed, SimulatedShip

_DEEP = 1000.0
_USUAL_ANEMOMETER_HEIGHT = 30.0


def with_a_day(trial: Trial) -> tuple[Trial, dict[str, dict[str, Any]]]:
    """The trial with a standard day where it has none, and the keys added, as a file has them."""
    spec, condition = trial.spec, trial.condition
    environment, loading, plan = spec.environment, spec.loading, spec.plan
    wanted: dict[str, dict[str, Any]] = {
        "loading": {
            "draught_fore": condition.draught_fore,
            "draught_aft": condition.draught_aft,
            "anemometer_height": _USUAL_ANEMOMETER_HEIGHT,
        },
        "environment": {
            "water_temperature": REFERENCE_WATER_TEMPERATURE,
            "water_depth": plan.water_depth or _DEEP,
        },
    }
    if loading.displacement is None and loading.displacement_mass is None:
        wanted["loading"] |= {
            name: getattr(condition, name) for name in ("displacement", "displacement_mass")
        }
    if environment.water_salinity is None:
        wanted["environment"]["water_density"] = REFERENCE_WATER_DENSITY
    if environment.air_density is None:
        wanted["environment"] |= {"air_temperature": 15.0, "air_pressure": 101325.0}
    if environment.wave_height is None and environment.swell_height is None:
        forecast = (
            {"wave_period": plan.wave_period, "wave_from": plan.wave_from}
            if plan.wave_height
            else {}
        )
        wanted["environment"] |= {"wave_height": plan.wave_height or 0.0, **forecast}
    added = {}
    for table, values in wanted.items():
        record: Record = getattr(spec, table)
        values = {k: v for k, v in values.items() if v is not None and getattr(record, k) is None}
        trial = trial.with_spec(table, **values)
        added[table] = {
            record.keys()[k]: in_file_units(record.keys()[k], v) for k, v in values.items()
        }
    return trial, added


def stream_along(
    tide: Planning | Simulation, start: datetime, time: Array, heading: Array
) -> Array:
    """The tidal stream along each heading, `time` seconds after the start."""
    peak = (tide.tide_peak - start).total_seconds() if tide.tide_peak else TIDAL_PERIOD / 4
    towards = heading[0] if tide.tide_to is None else tide.tide_to
    stream = (tide.tide or 0) * np.cos(2 * np.pi * (time - peak) / TIDAL_PERIOD)
    return as_array(stream * np.cos(heading - towards))


def note_tide_defaults(tide: Planning | Simulation, findings: Findings) -> None:
    if tide.tide and (tide.tide_to is None or tide.tide_peak is None):
        findings.add("usual_tide")


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """`trial` has its day filled in, and runs with stand-in measurements."""

    trial: Trial
    readings: Readings
    ship: SimulatedShip


def set_up_rehearsal(
    trial: Trial,
    runs: Sequence[Run],
    findings: Findings,
    by: str,
    hull_factor: float = 1.0,
    force: float = 1.0,
) -> Rehearsal:
    """The ship that sails these runs. Raises InputError with all that is lacking."""
    require = Require(trial, findings, by)
    require.value(trial.condition, "baseline")
    findings.stop_on_problems()
    assert trial.baseline is not None
    speeds = trial.baseline.speed_at(optional_column(runs, "power"))
    columns = {
        "sog": speeds,
        "stw": speeds,
        "apparent_wind": speeds,
        "apparent_wind_angle": 0 * speeds,
    }
    if trial.spec.methods.power == "extended" and (calm := drive_if_known(trial)):
        columns["rpm"] = calm.rpm(speeds, 1.0)
    trial = replace(trial, runs=with_columns(runs, columns), run_file="the programme")
    (readings, chain), model = chain_for(trial, trial.runs, findings), None
    if trial.spec.wind_propulsion:
        model = set_up_ship(trial, trial_hull(trial, readings, require), require)
    drive = model.drive if model else set_up_drive(trial, require)
    findings.stop_on_problems()
    assert drive is not None
    return Rehearsal(
        trial, readings, SimulatedShip(drive, chain, model, hull_factor, Tuning(force))
    )


def as_measured(
    runs: Sequence[Run], measured: Readings, sailed: Sailed, waves_vary: bool
) -> tuple[Run, ...]:
    """The runs with the first readings of a batch as their measurements."""
    columns: dict[str, Array] = {
        "sog": measured.sog,
        "stw": measured.log_speed,
        "power": measured.power,
        "rpm": measured.rpm,
        "apparent_wind": measured.apparent_wind,
        "apparent_wind_angle": wrap(measured.apparent_wind_angle),
    }
    if sailed.sailing:
        columns["propulsor_power"] = measured.propulsor_power
        columns["propulsor_rpm"] = sailed.sailing.forces.rpm
        columns["rudder"] = sailed.sailing.rudder * np.sign(np.sin(measured.apparent_wind_angle))
    columns |= {
        f"{sea.name}_height": sea.height
        for sea in measured.seas
        if waves_vary and np.any(sea.height > 0)
    }
    return with_columns(
        runs, {name: each[0] for name, each in columns.items() if not np.isnan(each).any()}
    )

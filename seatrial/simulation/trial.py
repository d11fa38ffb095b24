"""`seatrial simulate`: a plan as a simulated ship sails it, and the truth about her."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from seatrial.model.findings import Findings
from seatrial.model.geodesy import Position
from seatrial.model.output import Document, Output, optional, reported
from seatrial.model.rating import Rating
from seatrial.model.require import Require, or_default
from seatrial.model.routes import imo_climate
from seatrial.model.runs import Run, labels_of, optional_column, with_columns
from seatrial.model.trial import Trial
from seatrial.model.wording import listed
from seatrial.physics.base import Array, as_array, wrap
from seatrial.physics.current import TIDAL_PERIOD
from seatrial.physics.energy_index import MAIN_LOAD
from seatrial.ship.drive import drive_if_known
from seatrial.ship.rig import Flow
from seatrial.simulation.as_built import SENSOR_ERRORS, AsBuilt, real_day
from seatrial.simulation.raw_logs import sample_day
from seatrial.simulation.rehearsal import (
    Rehearsal,
    as_measured,
    note_tide_defaults,
    set_up_rehearsal,
    stream_along,
    with_a_day,
)
from seatrial.simulation.ship import Day, Sailed, SimulatedShip, calm_speed
from seatrial.speed.targets import contract_target, set_up_targets
from seatrial.uncertainty.errors import Source, draw_errors, error_sizes, with_errors
from seatrial.wind_propulsion.result import Saving

BY = "the simulator"
_OF_METHODS = ("wind_resistance", "wave_resistance")
_USUAL_OWN_POWER = 0.015


def _main_power(trial: Trial) -> tuple[float, str | None]:
    main = contract_target(set_up_targets(trial, Findings()))
    return (
        (main.calm_power, main.condition)
        if main
        else (MAIN_LOAD * Rating.of(trial.spec).power, None)
    )


def _device_effect(trial: Trial, power: Array, findings: Findings) -> Array:
    """As built, a device acts on the friction, whose share falls as the power rises."""
    wished = trial.spec.simulation
    return as_array(
        or_default(wished, "device_effect", findings)
        * (power / _main_power(trial)[0]) ** (-0.15 * wished.as_built)
    )


def _true_gross_saving(trial: Trial, ship: SimulatedShip, built: AsBuilt | None) -> float:
    power, condition = _main_power(trial)
    drive = drive_if_known(trial, condition)
    if drive is None:
        return np.nan
    drive = built.drive(drive) if built else drive
    speed = calm_speed(drive, ship.hull_factor, power)
    return float(
        1
        - drive.power(speed, ship.hull_factor * (1 - trial.spec.simulation.device_effect)).item()
        / power
    )


class TrueRun(Output):
    run: str
    stw_kn: float
    sog_kn: float
    current_kn: float = Field(
        description="Along the first run's heading; on another, along its own"
    )
    power_kw: float
    rpm: float | None
    true_wind_ms: float
    true_wind_angle_deg: float
    thrust_n: float | None = None


class TrueSaving(Saving):
    on_run: str
    true_wind_angle_deg: float


class Truth(Document):
    """What the simulated ship really does, which an analysis should find."""

    simulated: bool = True
    seed: int
    speed_kn: dict[str, float | None] = Field(default={}, description="At each target")
    comparisons: tuple[TrueSaving, ...] = ()
    imo_mean_net_saving_kw: float | None = None
    gross_saving_percent: float | None = optional(
        "Of a switched device, at the main target's power"
    )
    runs: tuple[TrueRun, ...]


@dataclass(frozen=True, eq=False)
class SimulatedTrial:
    """The runs as the sensors gave them, the keys that trial.toml must gain, and the truth."""

    runs: tuple[Run, ...]
    added: dict[str, dict[str, Any]]
    truth: Truth
    # The instruments' samples, where raw logs are wanted.
    samples: dict[str, Array] | None


class Course(NamedTuple):
    """A programme to sail. `trial` has its forecast, and `middles` are seconds from the `start`."""

    trial: Trial
    runs: tuple[Run, ...]
    rpm: Array
    start: datetime
    middles: Array


def simulate_trial(
    trial: Trial,
    findings: Findings,
    planner: Callable[[Trial, Findings], Course],
    seed: int,
    logs: bool,
) -> SimulatedTrial:
    """Sail the programme that the planner makes."""
    wished = trial.spec.simulation
    if not trial.spec.plan.forecast:
        _wind(trial, findings)
    course = planner(trial, findings)
    trial, added = with_a_day(course.trial)
    spec, runs, random = course.trial.spec, course.runs, np.random.default_rng(seed)
    of_ship = random if wished.ship_seed is None else np.random.default_rng([wished.ship_seed, 1])
    built = AsBuilt.drawn(of_ship) if wished.as_built else None
    day = _day(course, random if built else None, findings)
    for table, values in added.items():
        if values:
            text = listed(f"{name} = {value:g}" for name, value in values.items())
            findings.add("day_filled_in", table=table, keys=list(values), text=text)
    rehearsal = set_up_rehearsal(
        trial, runs, findings, BY, 1 + wished.extra_resistance, wished.thrust
    )

    sizes = error_sizes(spec.uncertainty)
    if built:
        findings.add("sailed_as_built")
        rehearsal = replace(rehearsal, ship=built.ship(rehearsal))
        sizes = dict.fromkeys(sizes, 0.0) | SENSOR_ERRORS
    sizes = {source: size * wished.sensor_errors for source, size in sizes.items()}
    errors = draw_errors(sizes, 1, len(runs), random)
    if of_ship is not random:
        # The waves are judged anew on each day.
        kept = {
            source: size
            for source, size in sizes.items()
            if not source.per_run and source.quantity != "wave_height"
        }
        errors |= draw_errors(kept, 1, len(runs), of_ship)
    # An error of a method is in the forces that the ship feels, not in the sensors.
    wind_factor, wave_factor = (
        np.maximum(1 + errors.pop(Source(name, False)), 0) for name in _OF_METHODS
    )
    readings = replace(rehearsal.readings, wind_factor=wind_factor, wave_factor=wave_factor)
    on = as_array([run.device == "on" for run in runs])
    effect = _device_effect(trial, readings.power[0], findings) * on if on.any() else 0.0
    ship = replace(rehearsal.ship, hull_factor=rehearsal.ship.hull_factor * (1 - effect))
    sailed = ship.sail(readings, day, readings.power[0], course.rpm)
    for run in labels_of(runs, ~((sailed.speed > 0) & (sailed.readings.sog > 0))[0]):
        findings.problem("no_steady_speed", wished.place, run=run)
    findings.stop_on_problems()
    waves_vary = any(sizes[Source("wave_height", per_run)] for per_run in (True, False))
    logged = as_measured(
        runs,
        with_errors(built.sensed(sailed.readings) if built else sailed.readings, errors),
        sailed,
        waves_vary,
    )
    if spec.device and on.any():
        logged = with_columns(
            logged,
            {"device_power": on * (spec.device.power or _USUAL_OWN_POWER * Rating.of(spec).power)},
        )
    origin = Position(spec.plan.latitude or 0.0, spec.plan.longitude or 0.0)
    samples = sample_day(logged, origin, random) if logs else None
    parts = _truth(rehearsal, day, sailed, built, findings)
    truth = Truth.from_si(seed=seed, inputs=spec.as_written(), **parts, **reported(findings))
    return SimulatedTrial(logged, added, truth, samples)


def _wind(trial: Trial, findings: Findings) -> list[float]:
    """The simulated day's wind and its direction, or else the plan's."""
    own = {name: getattr(trial.spec.simulation, name) for name in ("wind", "wind_from")}
    require = Require(trial, findings, BY)
    return [
        require.number(trial.spec.plan, name) if value is None else value
        for name, value in own.items()
    ]


def _day(course: Course, random: np.random.Generator | None, findings: Findings) -> Day:
    """With `random`, the day is less regular than its forecast."""
    wished, heading = course.trial.spec.simulation, optional_column(course.runs, "heading")
    tide = course.trial.spec.plan if wished.tide is None else wished
    note_tide_defaults(tide, findings)
    stream = stream_along(tide, course.start, course.middles, heading)
    wind, wind_from = (np.full(len(heading), each) for each in _wind(course.trial, findings))
    day = Day(wind, wind_from, stream + wished.current * np.cos(heading - wished.current_to))
    if random is None:
        return day
    twice_as_fast = 2 * course.middles + random.uniform(0, TIDAL_PERIOD)
    return real_day(day, stream_along(tide, course.start, twice_as_fast, heading), random)


def _truth(
    rehearsal: Rehearsal, day: Day, sailed: Sailed, built: AsBuilt | None, findings: Findings
) -> dict[str, Any]:
    trial, ship, true = rehearsal.trial, rehearsal.ship, sailed.readings
    angle, fitted, parts = (
        wrap(day.wind_from - true.heading),
        trial.spec.wind_propulsion,
        dict[str, Any](),
    )
    if not trial.is_on_off:
        parts["speed"] = {
            target.name: drive
            and calm_speed(
                built.drive(drive) if built else drive, ship.hull_factor, target.calm_power
            )
            for target in set_up_targets(trial, findings)
            if target.read_at == "power"
            for drive in [drive_if_known(trial, target.condition)]
        }
        if trial.spec.device:
            parts["gross_saving"] = _true_gross_saving(trial, ship, built)
    elif ship.model and fitted and fitted.reference_speed and fitted.nominal_wind:
        speed, on, imo = fitted.reference_speed, np.flatnonzero(true.idle == 0), imo_climate()
        sail = partial(ship.model.saving, speed, hull_factor=ship.hull_factor, tuning=ship.tuning)
        nominal = sail(Flow(fitted.nominal_wind, angle[on], speed))
        parts["comparisons"] = TrueSaving.rows(
            on_run=labels_of(trial.runs, on),
            true_wind_angle=angle[on],
            gross_saving_kw=nominal.gross_saving,
            propulsor_power=nominal.forces.own_power,
            net_saving_kw=nominal.net_saving,
        )
        worldwide = sail(Flow(imo.speed, imo.direction, speed), along_track=True)
        parts["imo_mean_net_saving"] = worldwide.net_saving @ imo.probability
    reciprocal = np.cos(true.heading - true.heading[0]) < -0.98
    parts["runs"] = TrueRun.rows(
        run=labels_of(trial.runs),
        stw=sailed.speed[0],
        sog=true.sog[0],
        current=np.where(reciprocal, -day.current, day.current),
        power=true.power[0],
        rpm=true.rpm[0],
        true_wind=day.wind,
        true_wind_angle=angle,
        thrust=sailed.sailing and sailed.sailing.forces.thrust[0],
    )
    return parts

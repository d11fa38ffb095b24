"""`seatrial simulate`: a plan as a simulated ship sails it, and the truth about her."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import Field

from seatrial.model.geodesy import Position
from seatrial.model.needs import Needs
from seatrial.model.output import Document, Output
from seatrial.model.routes import imo_climate
from seatrial.model.runs import Run
from seatrial.model.units import to_si
from seatrial.model.wording import listed
from seatrial.physics.base import Array, wrap
from seatrial.planning.programme import whole_programme
from seatrial.planning.timetable import Timetable
from seatrial.planning.track import track_of
from seatrial.ship.drive import set_up_drive
from seatrial.ship.rig import Flow
from seatrial.simulation.raw_logs import sample_day
from seatrial.simulation.rehearsal import (
    Rehearsal,
    as_measured,
    note_tide_defaults,
    set_up_rehearsal,
    stream_along,
    with_a_day,
)
from seatrial.simulation.ship import Day, Sailed, calm_speed
from seatrial.speed.targets import set_up_targets
from seatrial.uncertainty.errors import Source, draw_errors, error_sizes, with_errors
from seatrial.wind_propulsion.result import Saving

BY = "the simulator"
_OF_METHODS = ("wind_resistance", "wave_resistance")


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
    runs: tuple[TrueRun, ...]


@dataclass(frozen=True, eq=False)
class SimulatedTrial:
    """The runs as the sensors gave them, the keys that trial.toml must gain, and the truth."""

    runs: tuple[Run, ...]
    added: dict[str, dict[str, Any]]
    truth: Truth
    # The instruments' samples, where raw logs are wanted.
    samples: dict[str, Array] | None


def _placed_runs(needs: Needs, timetable: Timetable) -> list[Run]:
    """The programme's runs, each where the track has it start."""
    track = track_of(needs.aside(), timetable)
    if not track.latitude_deg:
        return timetable.runs()
    return [
        run.model_copy(
            update={
                name: to_si("x_deg", getattr(track, f"{name}_deg")[first])
                for name in ("latitude", "longitude")
            }
        )
        for run, (first, _) in zip(timetable.runs(), track.run_points, strict=True)
    ]


def simulate_trial(needs: Needs, seed: int, logs: bool = False) -> SimulatedTrial:
    """Sail the trial's plan."""
    wished, forecast = needs.spec.simulation, needs.spec.plan.forecast
    for name in ("wind", "wind_from"):
        if getattr(wished, name) is None and not forecast:
            needs.number(needs.spec.plan, name, BY)
    # What the planner has to say is for the plan; the simulator has words of its own.
    planning = Needs(needs.trial, with_runs=False)
    planning.findings.absorb(needs.findings)
    timetable = whole_programme(planning, []).timetable
    needs.change(planning.trial)
    spec, runs = needs.spec, _placed_runs(needs, timetable)
    wind = needs.number(spec.plan, "wind", BY) if wished.wind is None else wished.wind
    wind_from = (
        needs.number(spec.plan, "wind_from", BY) if wished.wind_from is None else wished.wind_from
    )
    trial, added = with_a_day(needs)
    for table, values in added.items():
        if values:
            needs.findings.assume(
                f"[{table}] was given {listed(f'{k} = {v:g}' for k, v in values.items())}."
            )
    rehearsal = set_up_rehearsal(needs, trial, runs, BY, 1 + wished.extra_resistance, wished.thrust)
    needs.findings.absorb(rehearsal.needs.findings)

    sizes = {
        source: size * wished.sensor_errors
        for source, size in error_sizes(spec.uncertainty).items()
    }
    random = np.random.default_rng(seed)
    errors = draw_errors(sizes, 1, len(runs), random)
    # An error of a method is in the forces that the ship feels, not in her sensors.
    wind_factor, wave_factor = (
        np.maximum(1 + errors.pop(Source(name, False)), 0) for name in _OF_METHODS
    )
    readings = replace(rehearsal.readings, wind_factor=wind_factor, wave_factor=wave_factor)
    day = _day(needs, timetable, wind, wind_from)
    sailed = rehearsal.ship.sail(readings, day, readings.power[0], timetable.rpm)
    for run, speed, over_ground in zip(runs, sailed.speed[0], sailed.readings.sog[0], strict=True):
        if not (speed > 0 and over_ground > 0):
            cause = (
                f"run {run.run} has no steady speed in this wind, sea and tide with the propeller "
                "driving"
            )
            needs.findings.complain(wished.place, cause)
    needs.findings.stop_on_problems()
    waves_vary = any(sizes[Source("wave_height", per_run)] for per_run in (True, False))
    measured = with_errors(sailed.readings, errors)
    logged = as_measured(runs, measured, sailed, waves_vary)
    origin = Position(spec.plan.latitude or 0.0, spec.plan.longitude or 0.0)
    samples = sample_day(logged, origin, random) if logs else None
    return SimulatedTrial(logged, added, _truth(needs, rehearsal, runs, day, sailed, seed), samples)


def _day(needs: Needs, timetable: Timetable, wind: float, wind_from: float) -> Day:
    wished, heading = needs.spec.simulation, timetable.headings
    tide = needs.spec.plan if wished.tide is None else wished
    note_tide_defaults(tide, needs.findings)
    stream = stream_along(tide, timetable.start, timetable.middles, heading)
    steady = wished.current * np.cos(heading - wished.current_to)
    return Day(np.full(len(heading), wind), np.full(len(heading), wind_from), stream + steady)


def _truth(
    needs: Needs, rehearsal: Rehearsal, runs: list[Run], day: Day, sailed: Sailed, seed: int
) -> Truth:
    ship, true, fitted = rehearsal.ship, sailed.readings, needs.spec.wind_propulsion
    angle, parts = wrap(day.wind_from - true.heading), dict[str, Any]()
    if needs.spec.trial.kind == "speed":
        speeds = {}
        for target in set_up_targets(needs):
            aside = rehearsal.needs.aside()
            drive = set_up_drive(aside, BY, target.target)
            known = drive is not None and not aside.findings.problems
            speeds[target.name] = (
                calm_speed(drive, ship.hull_factor, target.calm_power)
                if drive and known
                else np.nan
            )
        parts["speed"] = speeds
    elif ship.model and fitted and fitted.reference_speed and fitted.nominal_wind:
        speed, on, imo = fitted.reference_speed, np.flatnonzero(true.idle == 0), imo_climate()
        nominal = ship.model.saving(
            speed, Flow(fitted.nominal_wind, angle[on], speed), ship.hull_factor, ship.tuning
        )
        parts["comparisons"] = TrueSaving.rows(
            on_run=[runs[index].run for index in on],
            true_wind_angle=angle[on],
            gross_saving_kw=nominal.gross_saving,
            propulsor_power=nominal.forces.own_power,
            net_saving_kw=nominal.net_saving,
        )
        worldwide = ship.model.saving(
            speed, Flow(imo.speed, imo.direction, speed), ship.hull_factor, ship.tuning, True
        )
        parts["imo_mean_net_saving"] = worldwide.net_saving @ imo.probability
    reciprocal = np.cos(true.heading - true.heading[0]) < -0.98
    return Truth.from_si(
        seed=seed,
        runs=TrueRun.rows(
            run=[run.run for run in runs],
            stw=sailed.speed[0],
            sog=true.sog[0],
            current=np.where(reciprocal, -day.current, day.current),
            power=true.power[0],
            rpm=true.rpm[0],
            true_wind=day.wind,
            true_wind_angle=angle,
            thrust=sailed.sailing and sailed.sailing.forces.thrust[0],
        ),
        warnings=needs.findings.warnings,
        assumptions=needs.findings.assumptions,
        inputs=needs.spec.as_written(),
        **parts,
    )

"""The whole plan: which runs, when and where, whether to go, and what they will prove."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from seatrial.corrections.water import least_depth
from seatrial.model.checks import Check, LimitCheck, exceeded
from seatrial.model.findings import Findings, InputError
from seatrial.model.output import reported
from seatrial.model.rating import Rating
from seatrial.model.require import Require, sfoc_of
from seatrial.model.runs import with_columns
from seatrial.model.spec import Spec
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array, wrap
from seatrial.planning import under_way
from seatrial.planning.orders import Series, in_order, on_off_series, speed_series
from seatrial.planning.progress import Progress, progress_of
from seatrial.planning.result import Plan, PlannedRun, Track
from seatrial.planning.sailed import as_it_was
from seatrial.planning.search import Candidate, precision_of, shortest
from seatrial.planning.timetable import Timetable, make_timetable
from seatrial.planning.track import track_of
from seatrial.planning.weather_window import starts_ranked, weather_window, with_forecast
from seatrial.simulation.trial import Course
from seatrial.speed.checks import for_this_ship, programme_checks
from seatrial.speed.pairing import lay_out
from seatrial.speed.targets import set_up_targets
from seatrial.wind_propulsion.checks import distinct_angles
from seatrial.wind_propulsion.pairing import pair_on_and_off


def _series(trial: Trial, reasons: list[str], findings: Findings) -> list[Series]:
    return (on_off_series if trial.is_on_off else speed_series)(trial, reasons, findings)


def _limit_check(trial: Trial, count: int, first: int = 1) -> LimitCheck:
    return LimitCheck(trial.spec.limits, [str(first + index) for index in range(count)])


def _start(trial: Trial, reasons: list[str], findings: Findings) -> datetime:
    """The start as given, or else the best one in the forecast."""
    if trial.spec.plan.start or not trial.forecast:
        require = Require(trial, findings, "the timetable")
        start: datetime = require.value(trial.spec.plan, "start", " (or a forecast)")
        return start
    first = trial.forecast[0].time
    assert first is not None
    draft, aside = with_forecast(trial, first), Findings(findings)
    timetable = make_timetable(draft, in_order(_series(draft, [], aside)), first, aside)
    best = starts_ranked(draft, timetable, _limit_check(draft, len(timetable.orders)))[1]
    reasons.append(
        "The start is the best one in the forecast."
        if best
        else "The start is the forecast's first hour."
    )
    return best or first


def _shortest(trial: Trial, start: datetime, reasons: list[str], findings: Findings) -> Candidate:
    return shortest(Candidate(trial, findings, _series(trial, reasons, findings), start), reasons)


def whole_programme(trial: Trial, reasons: list[str], findings: Findings) -> Candidate:
    """The programme from its first run. Its trial has taken on the forecast for its hours."""
    start = _start(trial, reasons, findings)
    return _shortest(with_forecast(trial, start) if start else trial, start, reasons, findings)


def course_to_sail(trial: Trial, findings: Findings) -> Course:
    """The whole programme for the simulator, each run where the track has it start."""
    # What the planner has to say is for the plan; the simulator has words of its own.
    chosen = whole_programme(trial, [], Findings(findings))
    timetable, track = chosen.timetable, track_of(chosen.trial, chosen.timetable, Findings())
    runs = with_columns(timetable.runs(), _positions(track, 0))
    return Course(chosen.trial, runs, timetable.rpm, timetable.start, timetable.middles)


def _positions(track: Track | None, end: int) -> dict[str, Array]:
    """Where each run starts (0) or ends (1), if the track is on the globe."""
    if track is None or not track.latitude_deg:
        return {}
    names = ("latitude", "longitude")
    points = [each[end] for each in track.run_points]
    return {name: np.radians(getattr(track, f"{name}_deg"))[points] for name in names}


def make_plan(trial: Trial, findings: Findings) -> Plan:
    """The programme of a trial of either kind, or what is left of it."""
    inputs, reasons = trial.spec.as_written(), list[str]()
    progress, chosen, timetable = _under_way(trial, reasons, findings) or (None, None, None)
    chosen = chosen or whole_programme(trial, reasons, findings)
    trial, timetable = chosen.trial, timetable or chosen.timetable
    precision, first = precision_of(chosen, findings), next_number(progress)
    done = [run.run for run in progress.runs] if progress else []
    limit, spec = _limit_check(trial, len(timetable.orders), first), trial.spec
    window, checks = weather_window(trial, timetable, limit, findings, under_way=bool(done))
    draught = spec.loading.mean_draught or trial.condition.mean_draught
    needed = float(
        least_depth(spec.methods.shallow_water, timetable.speed.max(), spec.ship.beam, draught)
    )
    checks.append(
        depth := limit(
            "water_depth",
            float(as_array(spec.plan.water_depth or spec.environment.water_depth)),
            low=needed,
            missing="water_depth_m" if draught else "the draughts",
            advice="Find deeper water.",
        )
    )
    checks += _programme_checks(trial, chosen.timetable, findings)
    track = track_of(trial, timetable, findings)
    reasons.append(
        f"Each turn has a radius of {show(timetable.way.radius, 'nmi', 2)}, and each approach "
        f"lasts until the speed is within {show(spec.plan.speed_tolerance, 'kn')} of steady. "
        "Start a run only when rpm, torque and speed have settled."
    )
    heights = spec.plan.wave_height, spec.environment.wave_height, spec.environment.swell_height
    if precision and set(heights) == {None} and spec.methods.waves != "none":
        findings.add("precision_in_flat_sea")
    if trial.estimates:
        findings.add("plan_rests_on_estimates")
    offset = timetable.start.astimezone(trial.zone).utcoffset() if trial.zone else None
    under_power = timetable.duration + np.append(timetable.way.time[0], timetable.way.gap[1:])
    return Plan.from_si(
        kind=spec.trial.kind,
        edition=spec.trial.standard and trial.standard.title,
        condition=trial.condition_name,
        runs=planned_runs(spec, timetable, limit.labels, track),
        runs_done=done,
        verdicts=progress.verdicts if progress else (),
        end=timetable.start + timedelta(seconds=timetable.total),
        utc_offset=offset.total_seconds() if offset is not None else None,
        total_time=timetable.total,
        fuel=sfoc_of(trial, findings) * timetable.power @ under_power,
        least_depth=needed,
        too_shallow=depth.status == "broken",
        loads_of_limit=Rating.of(spec).is_limited,
        track=track,
        outlook=window,
        checks=sorted(checks, key=lambda check: check.group != "conduct"),
        precision=precision,
        reasons=reasons,
        measurements=_measurements(trial),
        **reported(Findings(exceeded(checks), findings)),
        inputs=inputs,
        estimates=trial.estimates,
    )


class Replanned(NamedTuple):
    """The whole programme in the wind as measured, and the timetable of what is left of it."""

    whole: Candidate
    rest: under_way.Rest
    timetable: Timetable | None


def replanned(
    trial: Trial, progress: Progress, start: datetime, reasons: list[str], findings: Findings
) -> Replanned:
    """`start` is that of the first run."""
    trial = under_way.as_sailed(with_forecast(trial, start), progress)
    reasons.append(under_way.in_words(trial, progress))
    whole = _shortest(trial, start, reasons, findings)
    rest = under_way.remaining(progress, whole.programme, bool(trial.spec.plan.under_way))
    if not rest.orders:
        return Replanned(whole, rest, None)
    timetable = make_timetable(
        trial, rest.orders, start, findings, as_it_was(progress, progress.runs[-1])
    )
    resumes = (progress.end or start) + timedelta(seconds=float(timetable.way.gap[0]))
    return Replanned(
        whole, rest, replace(timetable, start=max(resumes, trial.spec.plan.start or resumes))
    )


def first_start(trial: Trial, progress: Progress | None) -> datetime | None:
    given = trial.spec.plan.start or next((row.time for row in trial.forecast), None)
    return (progress.runs[0].start if progress else None) or given


def next_number(progress: Progress | None) -> int:
    done = [run.run for run in progress.runs] if progress else []
    return 1 + max(
        (int(label) for label in done if label.isdecimal()),
        default=0 if progress and progress.were_found else len(done),
    )


def _under_way(
    trial: Trial, reasons: list[str], findings: Findings
) -> tuple[Progress, Candidate, Timetable] | None:
    """None where the whole programme is to be planned."""
    if trial.spec.plan.under_way is False:
        return None
    try:
        progress = progress_of(trial)
    except InputError as error:
        findings.add(
            "runs_so_far_not_analysed", problem=error.problems[0].code, text=str(error.problems[0])
        )
        return None
    if progress is None:
        return None
    own, why, start = Findings(findings), list[str](), first_start(trial, progress)
    found = replanned(trial, progress, start, why, own) if start else None
    if found is None or found.timetable is None or found.rest.all_spoiled:
        findings.add("new_programme")
        return None
    findings.absorb(own)
    reasons += why
    findings.absorb(progress.advice({run for order in found.rest.orders for run in order.repeats}))
    return progress, found.whole, found.timetable


def _programme_checks(trial: Trial, timetable: Timetable, findings: Findings) -> list[Check]:
    """The analyser's own checks of a programme."""
    limit, runs, spec = _limit_check(trial, len(timetable.orders)), timetable.runs(), trial.spec
    if not trial.is_on_off:
        layout, targets = (
            lay_out(runs, runs, timetable.power, Findings()),
            set_up_targets(trial, Findings()),
        )
        checks = programme_checks(
            spec,
            runs,
            timetable.power,
            layout,
            targets,
            spec.methods.current or "none",
            limit,
            findings,
        )
        return for_this_ship(trial, checks, findings)
    time, fitted = timetable.middles, spec.wind_propulsion
    comparisons = pair_on_and_off(spec, runs, time, [], Findings())
    if fitted and fitted.speed_source == "gps" and comparisons.one_sided.any():
        findings.add("current_counts_as_saving")
    closer = 'Plan layout = "circuit", which has no turn between off and on, or shorter approaches.'
    shorter = "Take fewer angles, a shorter sequence or a wider precision_kw, or more than one day."
    return [
        limit("wind_angles", float(distinct_angles(timetable.headings[comparisons.on]))),
        limit("off_on_time", float(comparisons.gaps(time).max()), advice=closer),
        limit("trial_time", timetable.total, advice=shorter),
    ]


def _whole_turn(angle: Array) -> Array:
    """Angles from 0 up to, and never at, 360°."""
    return as_array(np.radians(np.round(np.degrees(wrap(angle)), 6) % 360))


def planned_runs(
    spec: Spec, timetable: Timetable, labels: Sequence[str], track: Track | None = None
) -> tuple[PlannedRun, ...]:
    orders, way = timetable.orders, timetable.way
    heading, power = timetable.headings, as_array([order.power for order in orders])
    return PlannedRun.rows(
        run=labels,
        start=[run.start for run in timetable.runs()],
        duration=[timetable.duration] * len(orders),
        setting=[order.setting for order in orders],
        heading=_whole_turn(heading),
        power=power,
        load=[Rating.of(spec).load(order.power) for order in orders],
        device=[order.device for order in orders],
        rpm=timetable.rpm,
        speed=timetable.speed,
        expected_power=timetable.power,
        propulsor=[order.propulsor for order in orders],
        true_wind_angle=_whole_turn(as_array(spec.plan.wind_from) - heading),
        purpose=[order.purpose for order in orders],
        repeats=[order.repeats for order in orders],
        pitch=as_array([order.pitch for order in orders]),
        turn=np.append(way.turn[0] * timetable.resumed, way.turn[1:]),
        approach_nmi=way.distance,
        approach_min=way.time,
        **_positions(track, 0),
        **{f"end_{name}": values for name, values in _positions(track, 1).items()},
    )


def _measurements(trial: Trial) -> list[str]:
    spec, on_off = trial.spec, trial.is_on_off
    shafts = {2: ("port_", "starboard_"), 3: ("port_", "centre_", "starboard_")}
    units = spec.wind_propulsion.all_units() if spec.wind_propulsion else []
    return [
        "sog_kn",
        *(["stw_kn"] if on_off else []),
        *(
            shaft + name
            for shaft in shafts.get(spec.propeller.count, ("",))
            for name in ("power_kw", "rpm")
        ),
        *(["pitch_percent"] if spec.propeller.controllable_pitch else []),
        *(["shaft_generator_kw"] if Rating.of(spec).train.generator and not on_off else []),
        "apparent_wind_ms",
        "apparent_wind_deg",
        *(["propulsor_power_kw"] if on_off else []),
        *(["device_power_kw"] if spec.device and not on_off else []),
        *(["propulsor_rpm"] if on_off and any(unit.type == "rotor" for unit in units) else []),
        "rudder_deg",
    ]

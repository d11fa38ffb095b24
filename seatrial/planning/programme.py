"""The whole plan: which runs, when and where, whether to go, and what they will prove."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from seatrial.model.checks import Check, LimitCheck, exceeded
from seatrial.model.findings import Findings
from seatrial.model.needs import Needs
from seatrial.model.output import reported
from seatrial.model.units import show
from seatrial.physics import depth
from seatrial.physics.base import Array, as_array, wrap
from seatrial.planning import under_way
from seatrial.planning.orders import Series, in_order, on_off_series, speed_series
from seatrial.planning.result import Plan, PlannedRun, Track
from seatrial.planning.search import Candidate, precision_of, shortest
from seatrial.planning.timetable import Timetable, make_timetable
from seatrial.planning.track import track_of
from seatrial.planning.weather_window import outlook, starts_ranked, with_forecast
from seatrial.speed.checks import programme_checks
from seatrial.speed.pairing import lay_out
from seatrial.speed.targets import set_up_targets
from seatrial.wind_propulsion.checks import distinct_angles
from seatrial.wind_propulsion.pairing import pair_on_and_off


def _series(needs: Needs, reasons: list[str]) -> list[Series]:
    if needs.spec.trial.kind != "speed":
        return on_off_series(needs, reasons)
    needs.edition("planning a speed trial")
    return speed_series(needs, reasons)


def _limit_check(needs: Needs, count: int, first: int = 1) -> LimitCheck:
    return LimitCheck(needs.spec.limits, [str(first + index) for index in range(count)])


def _start(needs: Needs, reasons: list[str]) -> datetime:
    """The start as given, or else the best one in the forecast."""
    trial = needs.trial
    if trial.spec.plan.start or not trial.forecast:
        start: datetime = needs.value(trial.spec.plan, "start", "the timetable", " (or a forecast)")
        return start
    first = trial.forecast[0].time
    assert first is not None
    draft = Needs(with_forecast(trial, first), with_runs=False)
    timetable = make_timetable(draft, in_order(_series(draft, [])), first)
    best = starts_ranked(draft, timetable, _limit_check(draft, len(timetable.orders)))[1]
    reasons.append(
        "The start is the best one in the forecast."
        if best
        else "The start is the forecast's first hour."
    )
    return best or first


def whole_programme(needs: Needs, reasons: list[str]) -> Candidate:
    """The programme from its first run. `needs` takes on the forecast for its hours."""
    start = _start(needs, reasons)
    needs.change(with_forecast(needs.trial, start) if start else needs.trial)
    return shortest(Candidate(needs, _series(needs, reasons), start), reasons)


def make_plan(needs: Needs) -> Plan:
    """The programme of a trial of either kind, or what is left of it."""
    inputs, reasons = needs.spec.as_written(), list[str]()
    progress = under_way.progress_of(needs)
    rest = _replanned(needs, progress, reasons) if progress else None
    if progress and rest is None:
        needs.findings.assume(
            "The runs in the folder make up a whole trial, so this is a new programme; [plan] "
            "under_way = true adds to them."
        )
    chosen, timetable = rest or (None, None)
    chosen = chosen or whole_programme(needs, reasons)
    timetable = timetable or chosen.timetable
    precision = precision_of(chosen, needs)
    done = [run.run for run in progress.runs] if progress and rest else []
    first = 1 + max((int(label) for label in done if label.isdecimal()), default=len(done))
    limit, spec = _limit_check(needs, len(timetable.orders), first), needs.spec
    found, checks = outlook(needs, timetable, limit, under_way=bool(done))
    least_depth = _least_depth(needs, float(timetable.speed.max()))
    checks.append(
        limit(
            "water_depth",
            float(as_array(spec.plan.water_depth or spec.environment.water_depth)),
            low=least_depth,
            missing="water_depth_m and the draughts",
            advice="Find deeper water.",
        )
    )
    checks += _programme_checks(needs, chosen.timetable)
    track = track_of(needs, timetable)
    reasons.append(
        f"Each turn has a radius of {show(timetable.way.radius, 'nmi', 2)}, and each approach "
        f"lasts until the speed is within {show(spec.plan.speed_tolerance, 'kn')} of steady. "
        "Start a run only when rpm, torque and speed have settled."
    )
    if needs.trial.estimates:
        needs.findings.warn("Speeds, engine orders and precision rest on estimated particulars.")
    sfoc = needs.sfoc()
    offset = timetable.start.astimezone(needs.trial.zone).utcoffset() if needs.trial.zone else None
    under_power = timetable.duration + np.append(timetable.way.time[0], timetable.way.gap[1:])
    return Plan.from_si(
        kind=spec.trial.kind,
        edition=needs.edition().title if spec.trial.standard else None,
        condition=needs.condition_name(),
        runs=_planned_runs(needs, timetable, track, limit.labels),
        runs_done=done,
        end=timetable.start + timedelta(seconds=timetable.total),
        utc_offset=offset.total_seconds() if offset is not None else None,
        total_time=timetable.total,
        fuel=sfoc * timetable.power @ under_power,
        least_depth=least_depth,
        track=track,
        outlook=found,
        checks=sorted(checks, key=lambda check: check.group != "conduct"),
        precision=precision,
        reasons=reasons,
        measurements=_measurements(needs),
        **reported(Findings(exceeded(checks), needs.findings)),
        inputs=inputs,
        estimates=needs.trial.estimates,
    )


def _replanned(
    needs: Needs, progress: under_way.Progress, reasons: list[str]
) -> tuple[Candidate, Timetable] | None:
    """The whole programme in the wind as measured, and the timetable of what is left of it."""
    start = (
        progress.runs[0].start
        or needs.spec.plan.start
        or (needs.trial.forecast[0].time if needs.trial.forecast else None)
    )
    if start is None:
        return None
    own = Needs(under_way.as_sailed(with_forecast(needs.trial, start), progress), with_runs=False)
    why: list[str] = []
    chosen = shortest(Candidate(own, _series(own, why), start), why)
    orders = under_way.remaining(own, progress, chosen.programme, why)
    if orders is None:
        return None
    timetable = make_timetable(own, orders, start)
    resumes = (progress.end or start) + timedelta(seconds=float(timetable.way.gap[0]))
    needs.change(own.trial)
    needs.findings.absorb(own.findings)
    reasons += why
    return chosen, replace(timetable, start=max(resumes, needs.spec.plan.start or resumes))


def _least_depth(needs: Needs, fastest: float) -> float:
    """For the shallow-water method, or without one, to need none."""
    spec, method = needs.spec, needs.spec.methods.shallow_water
    draught = spec.loading.mean_draught or needs.condition().mean_draught or np.nan
    if method == "raven":
        return float(depth.raven_least_depth(fastest, draught))
    for_lackenby, for_none = depth.lackenby_depths(fastest, as_array(spec.ship.beam), draught)
    return float(for_lackenby if method == "lackenby" else for_none)


def _programme_checks(needs: Needs, timetable: Timetable) -> list[Check]:
    """The analyser's own checks of a programme."""
    limit, runs = _limit_check(needs, len(timetable.orders)), timetable.runs()
    if needs.spec.trial.kind != "speed":
        return _on_off_checks(needs, timetable, limit)
    own = Needs(replace(needs.trial, runs=tuple(runs)), with_runs=False)
    return programme_checks(
        own, timetable.power, lay_out(own, runs, timetable.power), set_up_targets(own), limit
    )


def _on_off_checks(needs: Needs, timetable: Timetable, limit: LimitCheck) -> list[Check]:
    time, runs = timetable.middles, timetable.runs()
    comparisons, _ = pair_on_and_off(needs.aside(), runs, time, [])
    fitted = needs.spec.wind_propulsion
    if fitted and fitted.speed_source == "gps" and comparisons.one_sided.any():
        needs.findings.warn(
            "By GPS, with an off run on one side only, any change of current will count as saving, "
            'and that is not in the precision: plan sequence = "off-on-off", or use the log.'
        )
    return [
        limit("wind_angles", float(distinct_angles(timetable.headings[comparisons.on]))),
        limit(
            "off_on_time",
            float(comparisons.gaps(time).max()),
            advice=(
                'Plan layout = "circuit", which has no turn between off and on, or shorter '
                "approaches."
            ),
        ),
        limit(
            "trial_time",
            timetable.total,
            advice="Take fewer angles or a shorter sequence, or two days.",
        ),
    ]


def _whole_turn(angle: Array) -> Array:
    """Angles from 0 up to, and never at, 360°."""
    return as_array(np.radians(np.round(np.degrees(wrap(angle)), 6) % 360))


def _planned_runs(
    needs: Needs, timetable: Timetable, track: Track, labels: Sequence[str]
) -> tuple[PlannedRun, ...]:
    orders, way = timetable.orders, timetable.way
    heading, power = timetable.headings, as_array([order.power for order in orders])
    positions = {
        f"{end}{name}": np.radians(
            [getattr(track, f"{name}_deg")[points[index]] for points in track.run_points]
        )
        for index, end in enumerate(("", "end_"))
        for name in ("latitude", "longitude")
        if track.latitude_deg
    }
    return PlannedRun.rows(
        run=labels,
        start=[run.start for run in timetable.runs()],
        duration=[timetable.duration] * len(orders),
        setting=[order.setting for order in orders],
        heading=_whole_turn(heading),
        power=power,
        load=power / as_array(needs.spec.ship.mcr),
        rpm=timetable.rpm,
        speed=timetable.speed,
        expected_power=timetable.power,
        propulsor=[order.propulsor for order in orders],
        true_wind_angle=_whole_turn(as_array(needs.spec.plan.wind_from) - heading),
        purpose=[order.purpose for order in orders],
        turn=np.append(0.0, way.turn[1:]),
        approach_nmi=way.distance,
        approach_min=way.time,
        **positions,
    )


def _measurements(needs: Needs) -> list[str]:
    spec = needs.spec
    shafts = {2: ("port_", "starboard_"), 3: ("port_", "centre_", "starboard_")}
    on_off = spec.trial.kind == "wind-propulsion"
    units = spec.wind_propulsion.all_units() if spec.wind_propulsion else []
    return [
        "sog_kn",
        *(["stw_kn"] if on_off else []),
        *(
            shaft + name
            for shaft in shafts.get(spec.propeller.count, ("",))
            for name in ("power_kw", "rpm")
        ),
        "apparent_wind_ms",
        "apparent_wind_deg",
        *(["propulsor_power_kw"] if on_off else []),
        *(["propulsor_rpm"] if on_off and any(unit.type == "rotor" for unit in units) else []),
        "rudder_deg",
    ]

"""The speed trial's own checks: its conduct, its programme, and its data."""

from collections.abc import Sequence

import numpy as np

from seatrial.corrections import conduct
from seatrial.corrections.cross_checks import cross_checks
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Entry, Findings
from seatrial.model.geodesy import Position, distance_between, travel
from seatrial.model.limits import usual_bounds
from seatrial.model.rating import Rating, as_rated_in, engine_loads, logged_generator
from seatrial.model.runs import Run, labels_of, optional_column
from seatrial.model.spec import Spec
from seatrial.model.standards import (
    LOWEST_LOAD,
    SHORTEST_RUN,
    double_runs_needed,
    has_short_programme,
    programme_applies,
)
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.model.wording import listed, named_runs
from seatrial.physics.base import Array, as_array
from seatrial.physics.energy_index import MAIN_LOAD
from seatrial.speed.against_runs import result_checks
from seatrial.speed.fairing import MovedBaseline
from seatrial.speed.pairing import Layout, setting_levels
from seatrial.speed.setup import SpeedSetUp
from seatrial.speed.solver import Solution
from seatrial.speed.targets import TargetPower, contract_target, implied_limit, is_eedi

_MOST_NAMED = 3
# The limits of the standard's programme of runs.
_PROGRAMME = ("run_duration", "settings", "setting_load", "missing_double_runs")


def _as_rated(setup: SpeedSetUp) -> Spec:
    return as_rated_in(setup.trial.spec, setup.runs, setup.readings.power[0])


def speed_limit_check(setup: SpeedSetUp) -> LimitCheck:
    """It names the runs to repeat as the bridge knows them: double runs at a load."""
    labels, spec = labels_of(setup.runs), _as_rated(setup)
    rating, settings = Rating.of(spec), setup.solver.layout.setting_of_run
    loads = engine_loads(spec, setup.runs, setup.readings.power[0])

    def to_repeat(runs: Sequence[str]) -> str:
        pairs = sorted({labels.index(run) // 2 * 2 for run in runs})
        if len(pairs) > _MOST_NAMED:
            return "all the double runs" if 2 * len(pairs) == len(labels) else "those double runs"

        def load(first: int) -> str:
            setting = settings[first].rstrip("% ")
            if np.isnan(rating.power):
                return f'power setting "{settings[first]}"'
            percent = 100 * loads[first : first + 2].mean()
            # The label, where it is the load that was ordered.
            ordered = setting.replace(".", "", 1).isdecimal() and abs(float(setting) - percent) < 6
            return f"{setting} %" if ordered else f"{percent:.0f} %"

        return listed(
            f"the double run at {load(i)} ({named_runs(labels[i : i + 2])})" for i in pairs
        )

    return LimitCheck(setup.trial.spec.limits, labels, to_repeat)


def _within_pairs(values: np.ndarray) -> Array:
    """The size of the difference within each double run, for both its runs."""
    return as_array(np.repeat(np.abs(values[1::2] - values[::2]), 2))


def speed_checks(
    setup: SpeedSetUp, solution: Solution, limit: LimitCheck, findings: Findings
) -> list[Check]:
    spec, solver, standard = _as_rated(setup), setup.solver, setup.chain.standard
    if spec is not setup.trial.spec:
        findings.add("sailed_without_limit")
    if not standard.conduct_limits_known:
        findings.add("conduct_limits_not_known", standard=standard.id, text=standard.title)
    if solver.current == "none":
        findings.add("current_not_corrected")
    if len(setup.runs) < 8 and not spec.plan.given("sister_ship") and programme_applies(spec.ship):
        findings.add("first_of_series")
    if spec.plan.sister_ship:
        findings.add("sister_ship")
    by_name = not spec.energy_index and any(is_eedi(each.name) for each in solver.targets)
    if setup.readings.power_source == "fuel" and by_name:
        findings.add("eedi_power_from_fuel")
    power = setup.readings.power[0]
    checks = [
        *_conduct(setup, solution, limit),
        *conduct.shared_checks(setup, limit),
        *programme_checks(
            spec, setup.runs, power, solver.layout, solver.targets, solver.current, limit, findings
        ),
        *cross_checks(setup, solution.corrected, limit, findings),
        *_data(setup, solution, limit),
    ]
    return for_this_ship(
        setup.trial, checks + result_checks(setup, solution, checks, limit, findings), findings
    )


def for_this_ship(trial: Trial, checks: list[Check], findings: Findings) -> list[Check]:
    """Without the standard's programme, where that does not apply and no limit is agreed."""
    ship = trial.spec.ship
    if programme_applies(ship):
        if has_short_programme(ship):
            findings.add("short_programme", least_s=SHORTEST_RUN, least_percent=LOWEST_LOAD)
        return checks
    # A standard that has the range among its limits says so itself.
    if not trial.standard.limits_length:
        findings.add("programme_not_applicable", length_m=ship.lpp)
    return [each for each in checks if each.name not in _PROGRAMME or each.overridden_by]


def _conduct(setup: SpeedSetUp, solution: Solution, limit: LimitCheck) -> list[Check]:
    runs, readings, true = setup.runs, setup.readings, solution.corrected.air.true_wind
    duration, nothing = optional_column(runs, "duration"), np.full(len(runs), np.nan)
    anemometer = setup.chain.anemometer
    wind = anemometer.at_10_m(true.measured_true_wind[0]) if true and anemometer else nothing
    dominant = nothing if true is None else true.true_wind_from[0]
    sea, swell = readings.seas
    highest = np.where(
        np.nan_to_num(swell.height[0]) > np.nan_to_num(sea.height[0]),
        swell.direction,
        sea.direction,
    )
    dominant = np.where(readings.wave_height > 0, highest, dominant)
    waves, (level, of_level) = setup.chain.waves, conduct.engine_level(setup)
    return [
        conduct.wind_check(setup.trial.spec, wind, limit),
        limit(
            "current_change",
            _current_change(setup, solution),
            missing="four runs at a power setting, or stw_kn",
        ),
        conduct.length_check(setup, limit),
        limit("equal_duration", np.abs(duration / np.median(duration) - 1), missing="duration_s"),
        conduct.rudder_check(setup, limit),
        limit("engine_setting", _within_pairs(level), **of_level),
        limit(
            "reciprocal_heading",
            np.arccos(-np.cos(_within_pairs(readings.heading))),
            missing="heading_deg",
        ),
        limit(
            "wave_heading",
            np.arcsin(np.abs(np.sin(dominant - readings.heading))),
            high=np.radians(60 if waves and not waves.head_seas_only else 45),
            missing="direction of waves or wind",
        ),
        limit("same_ground", _apart(setup), missing="positions"),
    ]


def _current_change(setup: SpeedSetUp, solution: Solution) -> Array:
    readings, layout = setup.readings, setup.solver.layout
    if solution.fit:
        return _within_pairs(layout.direction * (readings.sog - solution.corrected.speed)[0])
    if not np.isnan(readings.log_speed).any():
        # The log's own error shows as a change with the heading, so take it out first.
        difference = (readings.sog - readings.log_speed)[0]
        return _within_pairs(layout.direction * (difference - difference.mean()))
    change = np.full(len(setup.runs), np.nan)
    for part in layout.series:
        # Two runs on one heading differ by the current's change over two intervals.
        steps = np.abs(readings.sog[0, part][2:] - readings.sog[0, part][:-2]) / 2
        if len(steps):
            change[part] = np.repeat(np.append(steps[::2], steps[-1]), 2)
    return change


def _apart(setup: SpeedSetUp) -> Array:
    middles = []
    for run in setup.runs:
        if run.latitude is None or run.longitude is None or run.heading is None or not run.duration:
            return np.full(len(setup.runs), np.nan)
        middles.append(
            travel(
                Position(run.latitude, run.longitude),
                run.heading,
                (run.sog or 0) * run.duration / 2,
            )
        )
    return np.repeat(
        [distance_between(*pair) for pair in zip(middles[::2], middles[1::2], strict=True)], 2
    )


def programme_checks(
    spec: Spec,
    runs: Sequence[Run],
    power: Array,
    layout: Layout,
    targets: Sequence[TargetPower],
    current: str,
    limit: LimitCheck,
    findings: Findings,
) -> list[Check]:
    """The settings and the number of double runs, against what the `current` method needs."""
    # The cube root needs no power setting at P_ME.
    by_point_alone = bool(targets) and all(each.by_cube_root for each in targets)
    rating, targets = Rating.of(spec, runs), [each for each in targets if not each.by_cube_root]
    setting_power, levels = layout.plain_weights @ power, setting_levels(layout, power)
    powers, on = levels @ setting_power, layout.device_on
    # A device's states share the fitted tide, but mean of means must cancel it within each.
    apart = current == "mean-of-means" and on.any()
    states = {" with the device off": ~on, " with the device on": on} if apart else {"": on | ~on}
    target = contract_target(targets)
    contract = target.calm_power if target else MAIN_LOAD * rating.power
    other, near = double_runs_needed(current, spec.plan.sister_ship)
    nearest = int(np.argmin(np.abs(powers - contract))) if contract > 0 else len(powers) // 2

    def load(value: float) -> str:
        return f"{100 * rating.load(value):.0f} %" if rating.power > 0 else show(value, "kw")

    of_rating = f" of {rating.title}" if rating.is_limited else " MCR" * (rating.power > 0)
    wanted = [
        (short, load(powers[index]) + of_rating + state)
        for index, members in enumerate((levels > 0) @ layout.members)
        for state, own in states.items()
        if (short := (near if index == nearest else other) - int(members @ own) // 2) > 0
    ]

    def beyond(value: float) -> float:
        return float(np.max([1 - value / powers.min(), value / powers.max() - 1, 0]))

    def span(name: str, value: float, where: str, missing: str = "") -> Check:
        """Whether the settings reach this power, with advice that the engine can follow."""
        check, alone = limit(name, beyond(value), missing=missing), rating.without_generator
        if check.status != "broken":
            return check
        advice = f"Add a double run {where} {load(value)}."
        if value > alone.most_at_shaft:
            advice = f"That power is above {rating.title}, so no run can reach it: check it."
        elif value > rating.most_at_shaft:
            data = {"power_kw": value, "load_percent": alone.load(value), "text": rating.title}
            note = Entry("generator_must_be_off", data | {"where": where})
            findings.add(note.code, **note.data)
            advice = note.message
        return check.model_copy(update={"advice": advice})

    eedi = [each.calm_power for each in targets if is_eedi(each.name)]
    (lowest, highest), limited = usual_bounds("setting_load"), implied_limit(spec, targets)
    # A shaft generator that is not logged may have been off, which leaves more for the shaft.
    unlogged = Rating.of(spec).train.generator * np.isnan(logged_generator(runs))
    of_setting = layout.plain_weights.T @ layout.members
    return [
        *(
            span("eedi_span", each, "below" if each < powers.min() else "beyond")
            for each in sorted(eedi, key=beyond)[-1:]
        ),
        limit("settings", float(len(powers))),
        limit(
            "setting_load",
            engine_loads(spec, runs, power) @ of_setting,
            low=LOWEST_LOAD if has_short_programme(spec.ship) else as_array(lowest) * limited,
            high=as_array(highest) + np.nan_to_num(unlogged @ of_setting / rating.power),
            missing="mcr_kw",
            advice=f"Repeat {{runs}} between 65 and 100 % of {rating.title}.",
        ),
        *([] if by_point_alone else [span("contract_span", contract, "at", "target or mcr_kw")]),
        limit(
            "missing_double_runs",
            float(sum(count for count, _ in wanted)),
            advice=_still_required(wanted),
        ),
    ]


def _still_required(wanted: Sequence[tuple[int, str]]) -> str:
    """The advice for the double runs that are missing, each given as a count and a load."""
    total = sum(count for count, _ in wanted)
    subject = "One more double run is" if total == 1 else f"{total} more double runs are"
    if len(wanted) == 1:
        return f"{subject} required at {wanted[0][1]}."
    return f"{subject} required: {listed(f'{count} at {load}' for count, load in wanted)}."


def _data(setup: SpeedSetUp, solution: Solution, limit: LimitCheck) -> list[Check]:
    solver, readings = setup.solver, setup.readings
    corrected, curve = solution.corrected, solution.curve
    vectors = conduct.wind_vectors(corrected.air.true_wind, len(setup.runs))
    ideal = corrected.ideal
    checks = [
        conduct.wind_flip_check(readings, limit),
        limit("wind_change", _within_pairs(vectors), high=4.0, missing="wind"),
        conduct.propeller_line_check(
            setup.trial.spec,
            readings.rpm[0],
            ideal.corrected_power[0],
            ideal.corrected_rpm[0],
            limit,
        ),
    ]
    if solution.fit:
        checks.append(limit("current_residual", np.abs(solution.speed_residual[0])))
    if solver.current == "mean-of-means" and any(len(part) > 2 for part in solver.layout.series):
        unevenness = 0 * setup.time
        for part in solver.layout.series:
            gaps = np.diff(setup.time[part])
            unevenness[part[1:]] = np.abs(gaps / gaps.mean() - 1)
        checks.append(limit("run_spacing", unevenness, missing="start times"))
    if isinstance(curve, MovedBaseline):
        settings = solution.settings
        # An estimated baseline may have been laid through these very runs.
        factor = float(curve.ratio(settings.speed).mean()) if setup.trial.has_model_test else np.nan
        checks.append(limit("power_factor", factor, missing="a model test prediction"))
    beyond = []
    for target, speed in zip(solver.targets, solution.target_speed[0], strict=True):
        # A shift, unlike a factor, needs the trial draught's baseline at the target's speed too.
        used = [target.baseline, solver.baseline if solver.fairing == "shift" else None]
        spans = [each.speed for each in used if each] or [np.sort(solution.points.speed[0])]
        beyond += [
            max(span[0] - speed, speed - span[-1], 0)
            for span in spans
            if not (np.isnan(speed) or target.by_cube_root)
        ]
    return [*checks, limit("target_speed", float(max(beyond)))] if beyond else checks

"""A trial with its estimates filled in."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple, TypeVar

import numpy as np

from seatrial.corrections.propeller import GEOMETRY
from seatrial.corrections.runs import chain_for, with_stand_ins
from seatrial.estimates import baseline, hull, propeller, windage
from seatrial.estimates.estimator import Estimator, LackingError, Point
from seatrial.estimates.usage import outside_their_range
from seatrial.model.findings import Findings, Found
from seatrial.model.methods import WAVE_METHODS
from seatrial.model.record import Record, noting_reads
from seatrial.model.require import require_condition
from seatrial.model.runs import SAME_POWER
from seatrial.model.trial import Trial
from seatrial.model.wording import listed
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array

R = TypeVar("R", bound=Record)

_RULES = hull.RULES | windage.RULES | propeller.RULES | baseline.RULES


def with_estimates(trial: Trial) -> Trial:
    """What cannot be estimated is among the trial's problems afterwards."""
    spec, findings = trial.spec, Findings(trial.found)
    if not (
        trial.earlier or any(each.asked for each in (spec.propeller, *spec.conditions.values()))
    ):
        return trial
    with noting_reads() as read:
        filled = _filled(trial, {}, findings)
    findings.absorb(outside_their_range(filled.estimates))
    return replace(filled, before_estimates=trial, found=findings.frozen(), read=trial.read | read)


def shifted(trial: Trial, key: str, steps: float) -> Trial:
    """The trial with one estimate moved by so many standard uncertainties, and all that follows.

    Raises InputError if another estimate cannot be made then.
    """
    assert trial.before_estimates is not None
    findings = Findings()
    other = _filled(trial.before_estimates, {key: steps}, findings)
    findings.stop_on_problems()
    return _with_particulars_of(other, trial)


def estimated_anew(trial: Trial) -> Trial:
    """The trial with its estimates made again, from the runs and the day that it now has."""
    assert trial.before_estimates is not None
    return with_estimates(
        replace(_with_particulars_of(trial.before_estimates, trial), found=Found())
    )


def _with_particulars_of(other: Trial, trial: Trial) -> Trial:
    trial = trial.with_records(propeller=other.spec.propeller, conditions=other.spec.conditions)
    return replace(trial, baselines=other.baselines)


def _filled(trial: Trial, shifts: Mapping[str, float], findings: Findings) -> Trial:
    """A baseline needs corrected runs, and they need a baseline: so it takes two passes."""

    def estimator(points: Callable[[], "_Sailed"]) -> Estimator:
        return Estimator(trial, _RULES, lambda: points().middle, shifts, lambda: points().settings)

    measured = cache(partial(_sailed, trial, corrected=False))
    if (
        any("baseline" in each.asked for each in trial.spec.conditions.values())
        and measured().middle
    ):
        corrected = _sailed(_one_pass(estimator(measured), Findings()), corrected=True)
        return _one_pass(estimator(lambda: corrected if corrected.middle else measured()), findings)
    return _one_pass(estimator(measured), findings)


def with_wave_particulars(trial: Trial) -> Trial:
    """With an estimate of each length that a wave method lacks, for comparing the methods."""
    if (name := trial.condition_name) is None:
        return trial
    on = Estimator(
        trial.with_spec("ship", type=trial.spec.ship.type or "other"), _RULES, lambda: None, {}
    )
    lengths = {}
    for attribute in (each for method in WAVE_METHODS.values() for each in method.lengths):
        with suppress(LackingError):
            lengths[attribute] = on.condition(name, attribute)
    return trial.with_records(
        conditions={**trial.spec.conditions, name: trial.condition.model_copy(update=lengths)}
    )


def _one_pass(on: Estimator, findings: Findings) -> Trial:
    lacking: dict[str, list[tuple[str, str]]] = {}

    def fill(record: R, table: str, name: str | None, asked: set[str]) -> R:
        values: dict[str, object] = {}
        for attribute in (each for each in record.keys() if each in asked):
            written = record.keys()[attribute]
            on.asked_for = f"{table}.{written}"
            try:
                if name is None:
                    value = on.propeller(attribute)
                    values[attribute] = round(value) if attribute == "blades" else value
                elif attribute != "baseline":
                    values[attribute] = on.condition(name, attribute)
                elif curve := baseline.baseline_of(on, name):
                    values[attribute] = getattr(record, attribute) or curve.file
            except LackingError as error:
                lacking.setdefault(str(error), []).append((record.place, written))
        return record.model_copy(update=values)

    spec, screw = on.spec, on.spec.propeller
    if "open_water" in screw.asked:
        # To ask for the curves is to ask for what they are made from.
        unknown = {each for each in GEOMETRY if not screw.given(each)}
        screw = screw.model_copy(update={"asked": screw.asked | unknown})
        on.spec = spec.model_copy(update={"propeller": screw})
    tables = {
        "propeller": fill(screw, "propeller", None, {*screw.asked} - {"open_water"}),
        "conditions": {
            name: fill(
                each,
                f"conditions.{name}",
                name,
                {*each.asked, *(["baseline"] if name in on.trial.earlier else [])},
            )
            for name, each in spec.conditions.items()
        },
    }
    for wanted, ((place, key), *others) in lacking.items():
        hint = f" (so for {listed(dict.fromkeys(key for _, key in others))} too)" if others else ""
        findings.problem("cannot_estimate", place, at=key, text=wanted, hint=hint)
        findings.faulty.update(others)
    return replace(
        on.trial.with_records(**tables),
        baselines={**on.trial.baselines, **on.baselines},
        estimates=tuple(
            each.model_copy(update={"enters": tuple(on.enters[each.key])})
            for each in sorted(on.made.values(), key=lambda each: each.key.rpartition(".")[0])
        ),
    )


class _Sailed(NamedTuple):
    middle: Point | None
    settings: list[Point]


def _sailed(trial: Trial, corrected: bool) -> _Sailed:
    """The runs without the propulsor. Their geometric mean lies on any power law of them."""
    findings = Findings()
    runs = [
        run
        for run in with_stand_ins(trial, trial.runs, findings)[0]
        if "on" not in (run.propulsor, vars(run)["device"]) and not run.exclude and run.sog
    ]
    if len(runs) < 2:
        return _Sailed(None, [])
    runs = sorted(runs, key=lambda run: run.start.timestamp() if run.start else 0)
    readings, chain = chain_for(trial, runs, findings)
    speed = first_known(readings.log_speed, readings.sog) if trial.is_on_off else readings.sog
    columns = [speed, readings.power, readings.rpm]
    if corrected:
        if not require_condition(trial, findings) or findings.problems:
            return _Sailed(None, [])
        with np.errstate(invalid="ignore"):
            columns = list(chain.correct(readings, chain.air_loads(readings), speed).final)
        # Without ξn there is no corrected rpm, and the propeller law stands in.
        columns[2] = first_known(columns[2], readings.rpm * (columns[1] / readings.power) ** 0.25)
    sound = ((columns[0] > 0) & (columns[1] > 0))[0]
    if not sound.any():
        return _Sailed(None, [])
    points = np.concatenate(columns)[:, sound]
    settings = (
        _of_single_runs(points, readings.power[0, sound])
        if trial.is_on_off
        else _of_double_runs(points, readings.heading[sound])
    )
    return _Sailed(Point(*np.exp(np.log(points).mean(axis=1)).tolist()), settings)


def _of_double_runs(points: Array, heading: Array) -> list[Point]:
    """Each power setting's mean, of double runs to cancel the current."""
    pairs, index = [], 0
    while index + 1 < len(heading):
        near = abs(np.log(points[1, index] / points[1, index + 1])) < 0.3
        paired = near and not np.cos(heading[index] - heading[index + 1]) > -0.9
        pairs += [points[:, index : index + 2].mean(axis=1)] * bool(paired)
        index += 1 + bool(paired)
    means = as_array(pairs).reshape(-1, 3).T
    return _grouped(means, means[1], SAME_POWER)


def _of_single_runs(points: Array, measured_power: Array) -> list[Point]:
    """By the power as measured, or a wrong correction would part one setting into several."""
    # Single runs differ more in power, with their heading to the weather.
    return _grouped(points, measured_power, 3 * SAME_POWER)


def _grouped(points: Array, power: Array, same: float) -> list[Point]:
    order = np.argsort(power)
    points, steps = points[:, order], np.flatnonzero(np.diff(np.log(power[order])) > same) + 1
    return [
        Point(*group.mean(axis=1).tolist())
        for group in np.split(points, steps, axis=1)
        if group.size
    ]

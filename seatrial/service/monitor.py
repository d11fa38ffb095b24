"""The ship's service logs from their samples to the result."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np

from seatrial.model.findings import Findings, Found
from seatrial.model.logs import Series
from seatrial.model.output import reported
from seatrial.model.require import Require
from seatrial.model.trial import Trial
from seatrial.model.units import DAY, show
from seatrial.numerics import Mask
from seatrial.reading.logs.series import with_apparent_wind
from seatrial.reading.run_table import runs_csv
from seatrial.service.filters import Sieve, calm_enough, steady_and_deep, without_sparse_columns
from seatrial.service.history import history
from seatrial.service.indexes import against_curves
from seatrial.service.learning import against_learnt_baseline
from seatrial.service.lone import LONE_GAP, lone_samples
from seatrial.service.reference import THE_TRIAL, Reference, reference_of
from seatrial.service.result import ServiceResult
from seatrial.service.samples import Samples, column_name, day_of, start_of, take_samples
from seatrial.service.sensors import check_sensors
from seatrial.service.switches import THE_SWITCHES, compare_switches, switch_runs
from seatrial.service.weather import undescribed, without_undescribed_seas

_REFERENCE_PERIOD = timedelta(days=180)
# No hull explains a power beyond these multiples of the clean ship's.
_LEAST_CREDIBLE, _MOST_CREDIBLE = 0.5, 3.0


def follow(trial: Trial, logged: Mapping[str, Series], findings: Findings) -> ServiceResult:
    for event in trial.spec.service.events:
        Require(trial, findings, "an event").value(event, "day")
    reference = reference_of(trial, findings)
    samples = take_samples(trial, with_apparent_wind(logged, findings), findings)
    findings.stop_on_problems()
    samples, frozen, sensors = check_sensors(trial.spec, samples, findings)
    samples = without_sparse_columns(samples, findings)
    _warn_of_stand_ins(samples, findings)
    sieve = steady_and_deep(trial, samples, frozen, findings)
    switched = (
        switch_runs(trial, samples, sieve.kept, findings) if trial.spec.wind_propulsion else []
    )
    calm_enough(trial, samples, sieve, findings)
    findings.stop_on_problems()
    start, end = _reference_period(trial, samples, findings)
    in_reference = (samples.time >= start_of(start)) & (samples.time < start_of(end) + DAY)
    if reference:
        reference.sift(trial, samples, sieve, findings)
        samples = without_undescribed_seas(trial, samples, sieve.kept, findings)
        sieve.remove(
            "sea_not_described",
            "waves without their direction or period",
            undescribed(trial, samples),
            applied=not np.isnan(samples.wave_height).all(),
        )
    else:
        _warn_of_events_between(trial, start, end, findings)
    parts = (
        _followed(trial, reference, samples, sieve, in_reference, findings)
        if sieve.kept.any()
        else {}
    )
    if not sieve.kept.any():
        _warn_of_nothing_left(sieve, findings)
    comparisons = compare_switches(trial, switched, findings) if switched else ()
    return ServiceResult.from_si(
        basis="learnt" if reference is None else "trial" if reference.by_trial else "baseline",
        start=day_of(samples.time[0]),
        end=day_of(samples.time[-1]),
        reference_start=start,
        reference_end=end,
        samples=len(samples),
        samples_used=int(sieve.kept.sum()),
        sensors=sensors,
        filters=sieve.filters,
        comparisons=comparisons,
        switches=len(switched) // 2 if comparisons else 0,
        switch_table=runs_csv(switched) if switched else "",
        estimates=trial.estimates,
        **reported(_told_once(findings)),
        inputs=trial.spec.as_written(),
        **parts,
    )


def _followed(
    trial: Trial,
    reference: Reference | None,
    samples: Samples,
    sieve: Sieve,
    in_reference: Mask,
    findings: Findings,
) -> dict[str, Any]:
    """The result's values that come from the samples left. The last filters need their indexes."""
    compared, parts = sieve.kept.copy(), dict[str, Any]()
    if reference:
        indexes, conditions = against_curves(trial, reference, samples.only(compared), findings)
        parts["conditions"] = conditions
        parts["corrected_for"] = [
            name
            for name in ("wind", "waves", "water", "idle_drag")
            if any(getattr(each.methods, name) for each in conditions)
        ]
    else:
        indexes, unseen, parts["learnt_baseline"] = against_learnt_baseline(
            trial, samples.only(compared), in_reference[compared], findings
        )
        sieve.remove("unlike_reference_period", "the learnt baseline has not seen it", unseen)
    ratio = 1 + indexes.excess_power[sieve.kept[compared]]
    sieve.remove(
        "incredible_power",
        f"it cannot be corrected, or is outside {_LEAST_CREDIBLE:g} to {_MOST_CREDIBLE:g} times "
        "the clean ship's",
        ~((ratio > _LEAST_CREDIBLE) & (ratio < _MOST_CREDIBLE)),
    )
    if not sieve.kept.any():
        return parts
    time = samples.time[sieve.kept]
    if (lone := lone_samples(trial, time)).any():
        sieve.remove("lone_sample", f"no other is within {show(LONE_GAP, 'days')}", lone)
        findings.add("lone_samples", dates=sorted({str(day_of(each)) for each in time[lone]}))
    used = indexes.only(sieve.kept[compared])
    return parts | history(
        trial, samples.only(sieve.kept), used, in_reference[sieve.kept], findings
    )


def _reference_period(trial: Trial, samples: Samples, findings: Findings) -> tuple[date, date]:
    service = trial.spec.service
    start = service.reference_start or day_of(samples.time[~lone_samples(trial, samples.time)][0])
    end = service.reference_end or start + _REFERENCE_PERIOD
    if end <= start:
        findings.problem("reference_ends_too_early", service.place, at="reference_end", start=start)
        findings.stop_on_problems()
    if not (service.reference_start and service.reference_end):
        findings.add("usual_reference_period", start=start, end=end)
    return start, end


def _warn_of_stand_ins(samples: Samples, findings: Findings) -> None:
    if "stw" not in samples and "sog" in samples:
        findings.add("speed_over_ground_used")
    if len(ends := [end for end in ("draught_fore", "draught_aft") if end in samples]) == 1:
        findings.add("one_draught_logged", key=column_name(ends[0]))


def _warn_of_events_between(trial: Trial, start: date, end: date, findings: Findings) -> None:
    for event in trial.spec.service.events:
        if event.day and start < event.day < end:
            findings.add("event_in_reference_period", date=event.day)


def _warn_of_nothing_left(sieve: Sieve, findings: Findings) -> None:
    # Time in port is the cause only where there is nothing else.
    in_port, *others = sieve.filters
    most = max(others, key=lambda each: each.removed)
    most = most if most.removed else in_port
    findings.add("no_sample_left", filter=most.name, by=most.name.replace("_", " "), text=most.rule)


def _told_once(findings: Findings) -> Findings:
    """Without what was taken over from another analysis and is also found here."""
    again = [
        each.within(source) for each in findings.entries for source in (THE_TRIAL, THE_SWITCHES)
    ]
    return Findings(Found([each for each in findings.entries if each not in again]))

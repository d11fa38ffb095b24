"""The ship's service logs from their samples to the result."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from seatrial.model.logs import Series
from seatrial.model.needs import Needs
from seatrial.model.output import reported
from seatrial.model.runs import Run
from seatrial.model.units import DAY
from seatrial.numerics import Mask
from seatrial.reading.logs.series import with_apparent_wind
from seatrial.service.filters import Sieve, calm_enough, steady_and_deep, without_sparse_columns
from seatrial.service.history import history
from seatrial.service.indexes import against_curves
from seatrial.service.learning import against_learnt_baseline
from seatrial.service.notes import told_once
from seatrial.service.reference import Reference, reference_of
from seatrial.service.result import ServiceResult
from seatrial.service.samples import Samples, column_name, day_of, start_of, take_samples
from seatrial.service.sensors import check_sensors
from seatrial.service.switches import compare_switches, switch_runs
from seatrial.service.weather import undescribed, without_undescribed_seas

_REFERENCE_PERIOD = timedelta(days=180)
# No hull explains a power beyond these multiples of the clean ship's.
_LEAST_CREDIBLE, _MOST_CREDIBLE = 0.5, 3.0


def follow(
    needs: Needs, logged: Mapping[str, Series], as_table: Callable[[Sequence[Run]], str]
) -> ServiceResult:
    """`as_table` writes runs as a run table."""
    findings = needs.findings
    for event in needs.spec.service.events:
        needs.value(event, "day", "an event")
    reference = reference_of(needs)
    samples = take_samples(needs, with_apparent_wind(logged, findings))
    findings.stop_on_problems()
    samples, frozen, sensors = check_sensors(needs, samples)
    samples = without_sparse_columns(needs, samples)
    _warn_of_stand_ins(needs, samples)
    sieve = steady_and_deep(needs, samples, frozen)
    switched = switch_runs(needs, samples, sieve.kept) if needs.spec.wind_propulsion else []
    calm_enough(needs, samples, sieve)
    findings.stop_on_problems()
    start, end = _reference_period(needs, samples)
    in_reference = (samples.time >= start_of(start)) & (samples.time < start_of(end) + DAY)
    if reference:
        reference.sift(needs, samples, sieve)
        samples = without_undescribed_seas(needs, samples, sieve.kept)
        sieve.remove(
            "sea_not_described",
            "waves without their direction or period",
            undescribed(needs, samples),
            applied=not np.isnan(samples.wave_height).all(),
        )
    else:
        _warn_of_events_between(needs, start, end)
    parts = _followed(needs, reference, samples, sieve, in_reference) if sieve.kept.any() else {}
    if not sieve.kept.any():
        _warn_of_nothing_left(needs, sieve)
    comparisons = compare_switches(needs, switched) if switched else ()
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
        switch_table=as_table(switched) if switched else "",
        estimates=needs.trial.estimates,
        findings=reported(findings)["findings"],
        warnings=told_once(findings.warnings),
        assumptions=told_once(findings.assumptions),
        inputs=needs.spec.as_written(),
        **parts,
    )


def _followed(
    needs: Needs, reference: Reference | None, samples: Samples, sieve: Sieve, in_reference: Mask
) -> dict[str, Any]:
    """The result's values that come from the samples left. The last filters need their indexes."""
    compared, parts = sieve.kept.copy(), dict[str, Any]()
    if reference:
        indexes, conditions = against_curves(needs, reference, samples.only(compared))
        parts["conditions"] = conditions
        parts["corrected_for"] = [
            name
            for name in ("wind", "waves", "water", "idle_drag")
            if any(getattr(each.methods, name) for each in conditions)
        ]
    else:
        indexes, unseen, parts["learnt_baseline"] = against_learnt_baseline(
            needs, samples.only(compared), in_reference[compared]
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
    used = indexes.only(sieve.kept[compared])
    return parts | history(needs, samples.only(sieve.kept), used, in_reference[sieve.kept])


def _reference_period(needs: Needs, samples: Samples) -> tuple[date, date]:
    service = needs.spec.service
    start = service.reference_start or day_of(samples.time[0])
    end = service.reference_end or start + _REFERENCE_PERIOD
    if end <= start:
        needs.findings.complain(service.place, f"is not after {start}", at="reference_end")
        needs.findings.stop_on_problems()
    if not (service.reference_start and service.reference_end):
        needs.findings.assume(f"The reference period is taken as {start} to {end}.")
    return start, end


def _warn_of_stand_ins(needs: Needs, samples: Samples) -> None:
    if "stw" not in samples and "sog" in samples:
        needs.findings.warn(
            "With no stw_kn, speed over ground is used, and currents add to the scatter."
        )
    if len(ends := [end for end in ("draught_fore", "draught_aft") if end in samples]) == 1:
        needs.findings.warn(
            f"The logs have {column_name(ends[0])} alone, which is taken as her mean draught: "
            "any trim shows as a false excess or saving of power."
        )


def _warn_of_events_between(needs: Needs, start: date, end: date) -> None:
    for event in needs.spec.service.events:
        if event.day and start < event.day < end:
            needs.findings.warn(
                f"The event of {event.day} lies within the reference period, so the learnt "
                "baseline mixes her states before and after: set reference_start or reference_end."
            )


def _warn_of_nothing_left(needs: Needs, sieve: Sieve) -> None:
    # Time in port is the cause only where there is nothing else.
    in_port, *others = sieve.filters
    most = max(others, key=lambda each: each.removed)
    most = most if most.removed else in_port
    name = most.name.replace("_", " ")
    needs.findings.warn(
        f'No sample is left to follow her by: most went to the filter "{name}" ({most.rule}). '
        "Check the logs' units, and [service.limits]."
    )

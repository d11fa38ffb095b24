"""The ship's service logs from their samples to the result."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from seatrial.logs.series import with_apparent_wind
from seatrial.model.logs import Series
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.units import DAY
from seatrial.numerics import Mask
from seatrial.service.filters import Sieve, calm_enough, steady_and_deep
from seatrial.service.history import history
from seatrial.service.learning import learn
from seatrial.service.reference import Indexes, Reference, compare, correctable, reference_of
from seatrial.service.result import ServiceResult
from seatrial.service.samples import Samples, day_of, start_of, take_samples
from seatrial.service.sensors import check_sensors
from seatrial.service.switches import compare_switches, switch_runs

_REFERENCE_PERIOD = timedelta(days=180)
# No hull explains a power beyond these multiples of the clean ship's.
_CREDIBLE = (0.5, 3.0)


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
    sensors, frozen = check_sensors(needs, samples)
    for each in sensors:
        findings.warn(f"{each.sensor[0].upper()}{each.sensor[1:]}: {each.finding}")
    if "stw" not in samples.columns:
        findings.warn("With no stw_kn, speed over ground is used, and currents add to the scatter.")
    sieve = steady_and_deep(needs, samples, frozen)
    switched = switch_runs(needs, samples, sieve.kept) if needs.spec.wind_propulsion else []
    calm_enough(needs, samples, sieve)
    findings.stop_on_problems()
    start, end = _reference_period(needs, samples)
    early = (samples.time >= start_of(start)) & (samples.time < start_of(end) + DAY)
    if reference:
        reference.sift(needs, samples, sieve)
    parts = _compared(needs, reference, samples, sieve, early) if sieve.kept.any() else {}
    if not sieve.kept.any():
        most = max(sieve.filters[1:] or sieve.filters, key=lambda each: each.removed)
        most = most if most.removed else sieve.filters[0]
        findings.warn(f'No sample is left to follow her by: most went to the filter "{most.name}".')
    return ServiceResult.from_si(
        basis="learnt" if reference is None else "trial" if reference.by_trial else "baseline",
        first=day_of(samples.time[0]),
        last=day_of(samples.time[-1]),
        reference_start=start,
        reference_end=end,
        samples=len(samples.time),
        samples_used=int(sieve.kept.sum()),
        sensors=sensors,
        filters=sieve.filters,
        comparisons=compare_switches(needs, switched) if switched else (),
        switches=len(switched) // 2,
        switch_table=as_table(switched) if switched else "",
        estimates=needs.trial.estimates,
        warnings=findings.warnings,
        assumptions=findings.assumptions,
        inputs=needs.spec.as_written(),
        **parts,
    )


def _reference_period(needs: Needs, samples: Samples) -> tuple[date, date]:
    service = needs.spec.service
    start = service.reference_start or day_of(samples.time[0])
    end = service.reference_end or start + _REFERENCE_PERIOD
    if end <= start:
        needs.findings.problem(service.place, f"is not after {start}", at="reference_end")
        needs.findings.stop_on_problems()
    if not service.reference_end:
        needs.findings.assume(f"The reference period is taken as {start} to {end}.")
    return start, end


def _compared(
    needs: Needs, reference: Reference | None, samples: Samples, sieve: Sieve, early: Mask
) -> dict[str, Any]:
    left, parts = samples.only(sieve.kept), dict[str, Any]()
    measured = sieve.kept.copy()
    if reference:
        methods, parts["corrected_for"] = correctable(needs, left)
        indexes = compare(needs, reference, left, methods)
    else:
        indexes, unseen, parts["learning"] = learn(needs, left, early[measured])
        sieve.remove("unlike the reference period", "the learnt baseline has not seen it", unseen)
    ratio = 1 + indexes.excess[sieve.kept[measured]]
    rule = "it cannot be corrected, or is outside {:g} to {:g} times the clean ship's".format(
        *_CREDIBLE
    )
    sieve.remove("incredible power", rule, ~((ratio > _CREDIBLE[0]) & (ratio < _CREDIBLE[1])))
    if not sieve.kept.any():
        return parts
    used = Indexes(*(np.asarray(values)[sieve.kept[measured]] for values in indexes))
    return parts | history(needs, samples.only(sieve.kept), used, early[sieve.kept])

"""Which estimates an analysis has used, by itself or through another estimate."""

from collections.abc import Iterable
from dataclasses import replace

from seatrial.model.budget import Estimate
from seatrial.model.findings import Findings
from seatrial.model.record import Reads
from seatrial.model.trial import Trial

_OUTSIDE = "estimate_outside_range"


def outside_their_range(estimates: Iterable[Estimate]) -> Findings:
    findings = Findings()
    if keys := [each.key for each in estimates if each.outside_range]:
        findings.add(_OUTSIDE, keys=keys)
    return findings


def before_usage(trial: Trial) -> Trial:
    """Without the warning about ranges, which is only for the estimates that come to be used."""
    entries = tuple(each for each in trial.found.entries if each.code != _OUTSIDE)
    return replace(trial, found=trial.found._replace(entries=entries))


def with_usage(trial: Trial, read: Reads, conditions: set[str | None]) -> tuple[Estimate, ...]:
    """`read` are the keys that the analysis read, and `conditions` those whose curves it used."""
    records = {f"conditions.{name}": each for name, each in trial.spec.conditions.items()}
    records_by_table = {"propeller": trial.spec.propeller, **records}
    used = {f"conditions.{name}.baseline" for name in conditions}
    for each in trial.estimates:
        table, _, key = each.key.rpartition(".")
        if (
            key != "baseline"
            and each.needed_for is None
            and (records_by_table[table].place, key) in read
        ):
            used.add(each.key)
    while more := {each.key for each in trial.estimates if used & {*each.enters}} - used:
        used |= more
    return tuple(
        each.model_copy(
            update={
                "used": each.key in used,
                "enters": tuple(key for key in each.enters if key in used),
            }
        )
        for each in trial.estimates
    )

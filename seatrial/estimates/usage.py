"""Which estimates an analysis has used, by itself or through another estimate."""

from seatrial.model.budget import Estimate
from seatrial.model.record import Reads
from seatrial.model.trial import Trial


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

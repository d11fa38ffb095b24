"""A result as people see it: in the trial's local time, and without what [report] switches off."""

from datetime import UTC, datetime, timezone, tzinfo
from typing import Any, TypeVar

from seatrial.model.output import Document, Output
from seatrial.reading.times import zone_named

D = TypeVar("D", bound=Document)


def as_shown(result: D) -> D:
    """One offset holds for the whole document, so that a heading can name it."""
    zone, hides = _zone(result), result.inputs.get("report", {}).get("probability") is False
    if zone is UTC and not hides:
        return result

    def shown(name: str, value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(zone)
        if hides and name.endswith("probability_percent") and isinstance(value, float):
            return None
        if isinstance(value, Output):
            return value.model_copy(update={key: shown(key, each) for key, each in value})
        if isinstance(value, tuple) and value and isinstance(value[0], Output):
            return tuple(shown(name, each) for each in value)
        return value

    changed: D = shown("", result)
    return changed


def _zone(result: Document) -> tzinfo:
    trial = getattr(result, "after", result)
    name, runs = trial.inputs.get("trial", {}).get("time_zone"), getattr(trial, "runs", ())
    first = next((run.start for run in runs if run.start), None)
    try:
        offset = first.astimezone(zone_named(name)).utcoffset() if name and first else None
    except ValueError:
        offset = None
    return timezone(offset) if offset else UTC

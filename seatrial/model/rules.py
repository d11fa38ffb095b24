"""Every limit that a trial is compared with. Each has a key of [limits] that overrides it."""

import re
from typing import Any, Literal, NamedTuple

from seatrial.data import table_rows
from seatrial.model.methods import WAVE_METHODS

Group = Literal["conduct", "programme", "method", "data", "index"]
Basis = Literal["published", "unconfirmed", "own"]
# Where one of these is exceeded, the result cannot be relied on, and no guarantee gets a verdict.
CRITICAL = {"curve_residual", "target_off_runs", "target_rpm_off_runs"}


class Rule(NamedTuple):
    """A limit in the unit of `ending`. A bound given as text is worked out for each trial."""

    group: Group
    title: str
    ending: str
    low: float | str | None
    high: float | str | None
    basis: Basis
    advice: str = ""


HULL_RANGES = {
    "length": "length",
    "length_beam": "L/B",
    "beam_draught": "B/T",
    "block_coefficient": "block coefficient",
    "froude_number": "Froude number",
}


def range_rule(wave_method: str, particular: str) -> str:
    return f"{wave_method.replace('-', '')}_{particular}"


def _rule(row: dict[str, Any]) -> Rule:
    low, high = (
        float(text) if re.fullmatch(r"-?[\d.]+", text) else text or None
        for text in (row["least"], row["most"])
    )
    return Rule(row["group"], row["title"], row["unit"], low, high, row["basis"], row["advice"])


# In an advice, {runs} stands for the runs to repeat.
RULES = {row["name"]: _rule(row) for row in table_rows("limits.csv")} | {
    range_rule(name, particular): Rule(
        "method",
        f"{method.title} range: {label}",
        "m" if particular == "length" else "",
        *ends,
        "published",
        f"{method.title} is used outside its range: the wave correction is uncertain.",
    )
    for name, method in WAVE_METHODS.items()
    for (particular, label), ends in zip(HULL_RANGES.items(), method.ranges, strict=False)
}

"""The faulty cells of a run table that can be left empty, since no other value takes their place.

Any other error is refused: an empty cell would give way to [environment] or to a default.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import takewhile

from seatrial.model.findings import Findings, Problem
from seatrial.model.runs import POWER_SOURCES, Environment, Measured, Run
from seatrial.reading.tables.error_cells import is_error

_POSITION = ("latitude_deg", "longitude_deg")
# What the report shows or checks, and no correction uses.
_ONLY_CHECKED = (
    *("latitude", "longitude", "rudder", "rudder_peak", "bow_acceleration"),
    *("logged", "frozen", "frozen_sensor"),
    *(name for name in Run.keys() if name.endswith(("_std", "_trend"))),
)
# A run needs these from its own row. One that has none of them was not sailed.
MEASUREMENTS = Measured.keys().keys() - Environment.keys().keys() - {"heading", "propulsor"}


def without_spare_faults(
    rows: Sequence[Run], file: str, with_logs: bool, unused: Collection[str], findings: Findings
) -> list[Run]:
    """The rows. Their problems that can do no harm become warnings.

    `unused` are further attributes that this trial's result does not rest on.
    """
    by_key = {key: name for name, key in Run.keys().items()}
    parted = any(each.code == "hemispheres_read" for each in findings.entries)
    counts: Counter[tuple[str, str]] = Counter()
    labelled = []
    for row in rows:
        own = [each for each in findings.problems if each.place.startswith(f"{row.place},")]
        # A sheet's formulas give errors in the rows of the runs that were not sailed.
        is_idle = not with_logs and not row.model_fields_set & MEASUREMENTS
        is_idle = is_idle and any(other.model_fields_set & MEASUREMENTS for other in rows)
        spare = _spare(row, with_logs).union(unused)
        for each in own:
            if _is_error(each) and (is_idle or by_key.get(each.key) in spare):
                code = "labels_ignored" if each.key == "setting" else "error_cells_ignored"
                counts[code, each.key] += not is_idle
            elif parted and each.key in _POSITION and each.code == "wrong_type":
                counts["positions_ignored", each.key] += 1
            else:
                continue
            findings.problems.remove(each)
            findings.faulty.discard((row.place, each.key))
            if each.key == "run" and any(other.run for other in rows):
                row = row.model_copy(update={"run": each.data["value"]})
        labelled.append(row)
    for (code, key), count in (+counts).items():
        findings.add(code, source=file, key=key, count=count)
    # The settings are found from the power where no run names one, but not where only some do.
    update = {"setting": None} if counts["labels_ignored", "setting"] else {}
    return [row.model_copy(update=update) for row in labelled]


def _is_error(problem: Problem) -> bool:
    return is_error(problem.data.get("value"))


def _spare(row: Run, with_logs: bool) -> set[str]:
    """The attributes that this row can do without."""
    spare = {*_ONLY_CHECKED, "run", "setting", "exclude"}
    if with_logs:
        return spare | MEASUREMENTS | {"heading"}
    sources = list(POWER_SOURCES.values())
    lacking = list(takewhile(lambda names: not row.model_fields_set & {*names}, sources))
    return spare.union(*sources[len(lacking) + 1 :])

"""A file's guessed "Propulsion power", where another of the trial's logs measures the power."""

from collections.abc import Sequence

from seatrial.model.findings import Findings
from seatrial.model.logs import Log
from seatrial.model.runs import Run, power_source
from seatrial.reading.tables.reserves import PROPULSION


def without_reserve_power(
    logs: Sequence[Log], runs: Sequence[Run], run_file: str, findings: Findings
) -> tuple[list[Log], list[Run]]:
    """The logs and the run table's rows, less that column."""
    guesses = {
        each.source: each
        for each in findings.entries
        if each.code == "column_guessed"
        and each.data["key"].startswith("power_")
        and PROPULSION.search(each.data["column"])
    }
    if not any(power_source(log.series) for log in logs if log.name not in guesses):
        return [*logs], [*runs]
    for name, guess in guesses.items():
        findings.entries.remove(guess)
        findings.add("power_logged_elsewhere", source=name, column=guess.data["column"])
    for log in logs:
        if log.name in guesses:
            log.series.pop("power", None)
    update = {"power": None} if run_file in guesses else {}
    return [log for log in logs if log.series], [run.model_copy(update=update) for run in runs]

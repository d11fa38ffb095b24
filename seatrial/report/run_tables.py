"""Tables with quantities down and runs across, in as many parts as the runs need."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from seatrial.corrections.result import Analysis
from seatrial.report.formatting import number
from seatrial.report.labels import run_tags
from seatrial.report.steps import WEATHER, Line, filled, measured_lines
from seatrial.speed.result import SpeedResult
from seatrial.wind_propulsion.result import WindPropulsionResult

_FEWEST_ACROSS, _RUNS_ACROSS = 4, 8
_FEWEST_TO_SAY_ONCE = 4
_MISFIT_LINES = {
    "sog": "measured.sog_kn",
    "stw": "measured.log_speed_kn",
    "power": "measured.power_kw",
    "rpm": "measured.rpm",
    "wind_speed": "measured.apparent_wind_ms",
    "wind_angle": "measured.apparent_wind_angle_deg",
    "hull": "imbalance_percent",
}


class Row(NamedTuple):
    """`everywhere` stands for the cells, if they are the same in every run."""

    line: Line
    cells: Sequence[str]
    everywhere: str = ""


class Part(NamedTuple):
    """As many runs as fit the page. `spare` columns keep the last part in line with the others."""

    title: str
    headings: Sequence[str]
    rows: list[Row]
    spare: int


def across(items: Sequence[Any], most: int = _RUNS_ACROSS) -> list[Sequence[Any]]:
    """The items in groups that fit a page's width, as even as keeping pairs together allows."""
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    size += size % 2 if size < most else 0
    return [items[first : first + size] for first in range(0, len(items), size)]


def of_runs(result: Analysis, lines: Sequence[Line]) -> list[Part]:
    tags = run_tags(result.runs)
    rows = [_row(line, result.runs, tags) for line in lines]
    return _parts("Run", list(tags.values()), rows)


def of_excluded_runs(result: Analysis) -> list[Part]:
    runs = [each.measured for each in result.excluded_runs if each.measured]
    tags, days = (
        run_tags(result.runs, result.excluded_runs),
        {run.start.date() for run in (*result.runs, *runs) if run.start},
    )
    lines = measured_lines(runs, len(days) > 1) + filled(WEATHER, runs)
    return (
        _parts("Run", [tags[run.run] for run in runs], [_row(line, runs, tags) for line in lines])
        if runs
        else []
    )


def of_comparisons(result: WindPropulsionResult, lines: Sequence[Line]) -> list[Part]:
    tags, comparisons = run_tags(result.runs), result.comparisons
    rows = [_row(line, comparisons, tags) for line in filled(lines, comparisons)]
    return _parts("On run", [tags[each.on_run] for each in comparisons], rows)


def of_whole_trial(result: WindPropulsionResult, lines: Sequence[Line]) -> list[Part]:
    """A reading that was given no weight has a star."""
    assert result.whole_trial is not None
    tags, runs = run_tags(result.runs), result.whole_trial.runs
    starred = {(each.run, _MISFIT_LINES[each.reading]) for each in result.whole_trial.misfits}
    rows = [
        Row(line, [line.text(run, tags) + "*" * ((run.run, line.key) in starred) for run in runs])
        for line in filled(lines, runs)
    ]
    return _parts("Run", list(tags.values()), rows)


def of_propeller_log(result: SpeedResult, speeds_kn: Sequence[float | None]) -> list[Part]:
    """Each run's speed through water, over that which its propeller gives."""
    tags = run_tags(result.runs)
    rows = [
        _row(Line("stw_kn", "Corrected for current", "V_S", 2), result.runs, tags),
        *(
            [
                Row(
                    Line("advance_ratio", "Advance ratio", "J"),
                    [number(each, 4) for each in advance],
                )
            ]
            if (advance := result.correlation and result.correlation.advance_ratio)
            else []
        ),
        Row(Line("stw_kn", "From the propeller"), [number(speed, 2) for speed in speeds_kn]),
    ]
    return _parts("Run", list(tags.values()), rows)


def _row(line: Line, runs: Sequence[Any], tags: dict[str, str]) -> Row:
    cells = [line.text(run, tags) for run in runs]
    constant = len(cells) >= _FEWEST_TO_SAY_ONCE and len(set(cells)) == 1 and not line.outcome
    return Row(line, cells, cells[0] if constant else "")


def _parts(title: str, headings: Sequence[str], rows: list[Row]) -> list[Part]:
    groups = across(range(len(headings)))
    return [
        Part(
            title,
            [headings[index] for index in group],
            [row._replace(cells=[row.cells[index] for index in group]) for row in shown],
            max(len(groups[0]), _FEWEST_ACROSS) - len(group),
        )
        for group in groups
        if (shown := rows if group is groups[0] else _worth_repeating(rows))
    ]


def _worth_repeating(rows: list[Row]) -> list[Row]:
    """The rows that vary, and those that a varying "… from" needs above it."""
    kept: list[Row] = []
    needed = False
    for row in reversed(rows):
        continues = row.line.label.startswith("…")
        if not row.everywhere or (needed and not continues):
            kept.append(row)
            needed = continues
    return kept[::-1]

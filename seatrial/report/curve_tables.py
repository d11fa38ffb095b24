"""The rows of the tables of a speed trial's curve."""

import math
from typing import NamedTuple

from seatrial.corrections.result import Curve
from seatrial.report.labels import run_tags
from seatrial.speed.result import SpeedResult

_MOST_ROWS = 14


class FittedPoint(NamedTuple):
    setting: str
    runs: str
    speed_kn: float | None
    power_kw: float | None
    rpm: float | None
    predicted_kw: float | None


def fitted_points(result: SpeedResult) -> list[FittedPoint]:
    """What the curve went through: each run with the iterative method, else each power setting."""
    tags, runs = run_tags(result.runs), {run.run: run for run in result.runs}
    settings = [each for each in result.settings if each.device != "on"]
    if not result.current_fit:
        return [
            FittedPoint(
                each.setting,
                ", ".join(tags[run] for run in each.runs),
                each.stw_kn,
                each.power_kw,
                each.rpm,
                each.baseline_power_kw,
            )
            for each in settings
        ]
    return [
        FittedPoint(
            each.setting,
            tags[run.run],
            run.final_speed_kn,
            run.final_power_kw,
            run.final_rpm,
            run.baseline_power_kw,
        )
        for each in settings
        for run in map(runs.__getitem__, each.runs)
    ]


def final_rows(result: SpeedResult, curve: Curve) -> list[tuple[float, float, float | None, bool]]:
    """Speed, power, rpm, and whether the trial reached that power; near the trial's powers."""
    powers = [each.power_kw for each in fitted_points(result) if each.power_kw]
    rows = [
        (speed, power, curve.rpm[index] if curve.rpm else None, min(powers) <= power <= max(powers))
        for index, (speed, power) in enumerate(zip(curve.speed_kn, curve.power_kw, strict=True))
    ]
    near = [row for row in rows if 0.5 * min(powers) <= row[1] <= 1.3 * max(powers)]
    rows = near if len(rows) > _MOST_ROWS and len(near) > 3 else rows
    every = math.ceil(len(rows) / _MOST_ROWS)
    return [row for index, row in enumerate(rows) if index % every == 0 or row is rows[-1]]

"""The day at sea in a few lines and tables: the programme, the status, the runs found."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import TYPE_CHECKING

from seatrial.model.wording import named_runs
from seatrial.report.formatting import (
    bearing,
    clock,
    day,
    hours_and_minutes,
    number,
    plus_minus,
    zone,
)
from seatrial.report.text_table import Table

if TYPE_CHECKING:
    from seatrial.planning.result import Plan
    from seatrial.planning.status import Status
    from seatrial.reading.logs.found import FoundRuns


def found_runs(result: FoundRuns) -> Iterator[str | Table]:
    yield Table(
        (
            "Run",
            zone(result.runs[0].start if result.runs else None),
            "Power setting",
            "Propulsor",
            "Heading",
            "Speed kn",
            "Power kW",
            "rpm",
        ),
        [
            (
                run.run,
                clock(run.start),
                run.setting or "left out",
                run.propulsor or "",
                bearing(run.heading_deg),
                number(run.sog_kn, 2),
                number(run.power_kw),
                number(run.rpm, 1),
            )
            for run in result.runs
        ],
        text_columns=4,
    )


def _days_later(start: datetime, first: datetime) -> str:
    days = (start.date() - first.date()).days
    return f" +{days} d" if days else ""


def programme(plan: Plan) -> Iterator[str | Table]:
    yield (
        f"{len(plan.runs)} runs{' left' * bool(plan.runs_done)} in "
        f"{hours_and_minutes(plan.total_time_h)}, from "
        f"{day(plan.runs[0].start)}"
    )
    yield Table(
        (
            "Run",
            zone(plan.runs[0].start),
            "Device" if plan.runs[0].device else "Propulsor",
            "Heading",
            "% of limit" if plan.loads_of_limit else "% MCR",
            "rpm",
            "Power kW",
            "Speed kn",
        ),
        [
            (
                run.run,
                clock(run.start) + _days_later(run.start, plan.runs[0].start),
                run.device or run.propulsor or "",
                bearing(run.heading_deg),
                number(run.load_percent),
                number(run.rpm, 1),
                number(run.expected_power_kw),
                number(run.speed_kn, 1),
            )
            for run in plan.runs
        ],
        text_columns=3,
    )
    for purpose, runs in groupby(plan.runs, key=lambda run: run.purpose):
        if purpose:
            yield (f"{named_runs([run.run for run in runs]).capitalize()}: {purpose}.")
    outlook, precision = plan.outlook, plan.precision
    verdict = {
        True: "Go, by the forecast.",
        False: "NO GO, by the forecast.",
        None: "No forecast for these hours.",
    }[outlook.go]
    if outlook.go and plan.too_shallow:
        verdict = "The forecast allows the trial, but THE WATER IS TOO SHALLOW."
    if (again := plan.runs[0].repeats) and outlook.go is not False:
        verdict = f"REPEAT {named_runs(again)} first."
    if outlook.best_start:
        best = outlook.best_start
        verdict += f" The best start is {day(best)} {clock(best)} {zone(best)}."
    yield (verdict)
    depth = f", {math.ceil(plan.least_depth_m)} m of water" if plan.least_depth_m else ""
    yield (
        f"The ship needs {plan.track.length_nmi:.1f} by {plan.track.width_nmi:.1f} nmi{depth} and "
        f"{plan.fuel_t:.1f} t of fuel."
    )
    if precision and precision.u95 is not None:
        decimals = 3 if precision.unit == "kn" else 0
        flat = any(each.code == "precision_in_flat_sea" for each in plan.findings)
        sea = ", in a flat sea: no waves are forecast" * flat
        yield f"Expect{plus_minus(precision.u95, decimals)} {precision.unit} at 95 %{sea}."
    if precision and precision.saving_u95_percent is not None:
        yield f"The trial can prove a saving of over {precision.saving_u95_percent:.1f} %."


def bridge_status(status: Status) -> Iterator[str | Table]:
    def times(moment: datetime | None) -> str:
        moment = moment and moment.astimezone(UTC)
        if moment is None or not status.utc_offset_h:
            return f"{clock(moment)} UTC" if moment else ""
        return f"{clock(moment + timedelta(hours=status.utc_offset_h))} local, {clock(moment)} UTC"

    if status.runs:
        yield Table(
            ("Run", "Verdict", "Start", "Power setting", "State", "Heading", "rpm", "Power kW"),
            [
                (
                    run.run,
                    run.verdict,
                    times(run.start),
                    run.setting or "",
                    run.device or run.propulsor or "",
                    bearing(run.heading_deg),
                    number(run.rpm, 1),
                    number(run.power_kw),
                )
                for run in status.runs
            ],
            text_columns=5,
        )
    if order := status.next:
        parts = [f"power setting {order.setting}", f"heading {bearing(order.heading_deg)}"]
        parts += [f"{number(order.rpm, 1)} rpm"] * (order.rpm is not None)
        parts += [f"pitch {number(order.pitch_percent, 1)} %"] * (order.pitch_percent is not None)
        parts += [f"about {number(order.expected_power_kw)} kW"]
        parts += [
            f"{name} {state}" for name in ("propulsor", "device") if (state := getattr(order, name))
        ]
        purpose = f" ({order.purpose})" * bool(order.purpose)
        yield f"NEXT: run {order.run}{purpose}: {', '.join(parts)}."
        yield f"Its earliest start is {times(order.start)}."
    elif status.complete:
        yield "The programme has been sailed."
    for each in status.results:
        yield f"So far: {each.title}: {each.text}. {each.verdict}".strip()
    if gain := status.gain:
        yield f"{gain.change} would give ± {gain.u95:.3g} {gain.unit}."
    if status.required:
        yield f"Still required: {'; '.join(each.rstrip('.') for each in status.required)}."
    for log in status.logs:
        if log.stopped:
            yield f"The log {log.file} has stopped. Its last sample is from {times(log.last)}."

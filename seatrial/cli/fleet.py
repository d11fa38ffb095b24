"""`seatrial monitor` on one ship or on many, in parallel."""

import os
from collections.abc import Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from seatrial import api
from seatrial.cli import commands, terminal
from seatrial.model.findings import InputError
from seatrial.report.formatting import number, plus_minus
from seatrial.report.text_table import Table
from seatrial.service.result import ServiceResult
from seatrial.spreadsheets import csv_text
from seatrial.writing.output import OutputError, OutputFolder
from seatrial.writing.publish import publish
from seatrial.writing.superseding import outputs_of

# Each worker may hold a year of logs in memory.
_MOST_WORKERS = 4
# Of each ship's last period.
_COLUMNS = (
    "end_excess_power_percent",
    "end_excess_power_u95_percent",
    "power_trend_percent_per_year",
    "power_trend_u95_percent_per_year",
    "end_speed_loss_percent",
    "end_extra_fuel_t_day",
)
_HEADINGS = (
    "Folder", "Ship", "Until", "Excess power %", "Trend a year", "Speed loss %",
    "Extra fuel t/day", "Unrecorded",
)  # fmt: skip

Done = tuple[ServiceResult, OutputFolder, OutputError | InputError | None]


def monitor(paths: Sequence[Path], out: Path | None, report: bool) -> int:
    if len(paths) == 1:
        return commands.produce("monitor", paths[0], out, report)
    done: dict[int, Done] = {}
    workers = min(len(paths), os.cpu_count() or 1, _MOST_WORKERS)
    with (
        commands.outdating_joint("fleet", paths, out) as renewed,
        ProcessPoolExecutor(workers, get_context("spawn")) as pool,
    ):
        ships = list(zip(paths, commands.out_folders(paths, out), strict=True))
        work = [pool.submit(_one, *each, report) for each in ships]
        statuses = [
            commands.guarded(partial(_show, future, index, done), path)
            for index, (path, future) in enumerate(zip(paths, work, strict=True))
        ]
        return max(*statuses, commands.guarded(partial(_fleet_table, paths, done, out, renewed)))


def _one(path: Path, out: Path | None, report: bool) -> Done:
    with commands.outdating("monitor", path, out):
        result = api.monitor(path)
    output = OutputFolder(commands.destination(path, out), result.carried.input_paths)
    try:
        publish(result, output, report)
    except (OutputError, InputError) as error:
        return result, output, error
    return result, output, None


def _show(future: Future[Done], index: int, done: dict[int, Done]) -> int:
    result, output, failure = done[index] = future.result()
    terminal.summarise(result)
    terminal.outputs(output)
    if failure:
        raise failure
    return commands.DONE


def _row(path: Path, result: ServiceResult | None) -> dict[str, Any]:
    now = result.periods[-1] if result and result.periods else None
    return {
        "folder": str(path),
        "ship": result.inputs.get("ship", {}).get("name", "") if result else "",
        "until": str(now.end) if now else "no samples" if result else "bad input",
        "basis": result and result.basis,
        **{name: now and getattr(now, name) for name in _COLUMNS},
        # A trend that runs across an unrecorded event misleads, so the table shows those too.
        "suggested_events": result and len(result.suggested_events),
    }


def _shown(row: dict[str, Any]) -> list[str]:
    excess, excess_u95, trend, trend_u95, speed_loss, fuel = (row[name] for name in _COLUMNS)
    return [
        row["folder"],
        row["ship"],
        row["until"],
        number(excess, 1) + plus_minus(excess_u95, 1),
        number(trend, 1) + plus_minus(trend_u95, 1),
        number(speed_loss, 1),
        number(fuel, 1),
        number(row["suggested_events"]),
    ]


def _fleet_table(
    paths: Sequence[Path], done: dict[int, Done], out: Path | None, renewed: list[Path]
) -> int:
    if not done:
        return commands.BAD_INPUT
    rows = [
        _row(path, done[index][0] if index in done else None) for index, path in enumerate(paths)
    ]
    terminal.say("Fleet", "bold")
    terminal.table(Table(_HEADINGS, [_shown(row) for row in rows], text_columns=3))
    inputs = frozenset().union(*(result.carried.input_paths for result, _, _ in done.values()))
    output = OutputFolder(out or done[min(done)][1].path, inputs)
    renewed.append(output.path)
    with output.renewing(outputs_of("fleet", output)):
        output.write("fleet.csv", csv_text(list(rows[0]), [list(row.values()) for row in rows]))
    terminal.outputs(output)
    return commands.DONE

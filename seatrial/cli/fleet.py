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
from seatrial.cli.summary import summarise
from seatrial.files.folder import Folder
from seatrial.files.output import OutputError, OutputFolder
from seatrial.files.run_table import csv_text
from seatrial.publish import publish
from seatrial.report.formatting import number
from seatrial.service.result import ServiceResult

# Each worker may hold a year of logs in memory.
_MOST_WORKERS = 4
_COLUMNS = {
    "end_excess_power_percent": "Excess power %",
    "power_trend_percent_per_year": "Trend a year",
    "end_speed_loss_percent": "Speed loss %",
    "end_extra_fuel_t_day": "Extra fuel t/day",
}

Done = tuple[ServiceResult, OutputFolder, OutputError | None]


def monitor(paths: Sequence[Path], out: Path | None, report: bool) -> int:
    if len(paths) == 1:
        return commands.produce("monitor", paths[0], out, report)
    done: dict[int, Done] = {}
    workers = min(len(paths), os.cpu_count() or 1, _MOST_WORKERS)
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        folders = commands.out_folders(paths, out)
        work = [pool.submit(_one, *each, report) for each in zip(paths, folders, strict=True)]
        statuses = [
            commands.guarded(partial(_show, future, index, done), path)
            for index, (path, future) in enumerate(zip(paths, work, strict=True))
        ]
    return max(*statuses, commands.guarded(partial(_fleet_table, paths, done, out)))


def _one(path: Path, out: Path | None, report: bool) -> Done:
    result = api.monitor(path)
    output = OutputFolder(out or Folder(path).root / "out", result.carried[1])
    try:
        publish(result, output, report)
    except OutputError as error:
        return result, output, error
    return result, output, None


def _show(future: Future[Done], index: int, done: dict[int, Done]) -> int:
    result, output, failure = done[index] = future.result()
    summarise(result)
    terminal.warnings(output.notes)
    terminal.files(output.written, output.retired)
    if failure:
        raise failure
    return commands.DONE


def _fleet_table(paths: Sequence[Path], done: dict[int, Done], out: Path | None) -> int:
    if not done:
        return commands.BAD_INPUT
    rows: list[list[Any]] = []
    for index, path in enumerate(paths):
        result = done[index][0] if index in done else None
        now = result.periods[-1] if result and result.periods else None
        name = result.inputs.get("ship", {}).get("name", "") if result else ""
        until = str(now.end) if now else "no samples" if result else "bad input"
        # A trend that runs across an unrecorded event misleads, so the table shows those too.
        steps = len(result.suggested_events) if result else None
        rows.append([str(path), name, until, *(getattr(now, key, None) for key in _COLUMNS), steps])
    terminal.say("Fleet", "bold")
    terminal.table(
        ("Folder", "Ship", "Until", *_COLUMNS.values(), "Unrecorded"),
        [
            [*map(str, row[:3]), *(number(value, 1) for value in row[3:-1]), number(row[-1])]
            for row in rows
        ],
        text_columns=3,
    )
    inputs = frozenset().union(*(result.carried[1] for result, _, _ in done.values()))
    output = OutputFolder(out or done[min(done)][1].path, inputs)
    output.write(
        "fleet.csv", csv_text(["folder", "ship", "until", *_COLUMNS, "suggested_events"], rows)
    )
    terminal.files(output.written)
    return commands.DONE

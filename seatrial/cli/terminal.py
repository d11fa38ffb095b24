"""Printing. Users' text is never taken for markup, and cannot steer the terminal."""

import os
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from seatrial.model.progress import PROGRESS
from seatrial.model.wording import printable

if TYPE_CHECKING:
    from seatrial.model.output import Document
    from seatrial.report.text_table import Table
    from seatrial.writing.output import OutputFolder


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would end the program here.
        raise BrokenPipeError


@contextmanager
def _even_if_closed(stream: TextIO) -> Iterator[None]:
    """Once nobody reads a stream, as after `| head`, the command goes on without it."""
    try:
        yield
    except OSError:
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _console() -> Console:
    console = _Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def say(text: str = "", style: str = "") -> None:
    with _even_if_closed(sys.stdout):
        _console().print(Text(printable(text), style), soft_wrap=True)


def error(text: str) -> None:
    with _even_if_closed(sys.stdout):
        print(end="", flush=True)
    with _even_if_closed(sys.stderr):
        print(printable(text, keep="\n"), file=sys.stderr)


def table(whole: "Table") -> None:
    headings, rows, text_columns = whole.filled()
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        grid.add_column(
            heading, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell).replace("−", "-").replace("–", "-")) for cell in row))
    console = _console()
    with _even_if_closed(sys.stdout):
        console.print()
        console.print(grid)
        console.print()


def summarise(result: "Document") -> None:
    from seatrial.report.ranking import ranked
    from seatrial.report.summary import summary, title

    say(title(result), "bold")
    for part in summary(result):
        say(part) if isinstance(part, str) else table(part)
    told = ranked(result)
    for text in told.critical:
        say(f"CRITICAL: {text}", "bold red")
    # The status has no report in which the rest could be read.
    warnings(told.warnings if type(result).__name__ == "Status" else told.brief)
    if told.on_columns:
        say(f"Columns: {' '.join(told.on_columns)}")


def warnings(texts: Iterable[str]) -> None:
    for text in texts:
        say(f"Warning: {text}", "yellow")


def files(written: Sequence[Path], retired: Sequence[Path] = ()) -> None:
    for path in written:
        say(f"Wrote {path}")
    for path in retired:
        say(f"Renamed the earlier one to {path}")


def outputs(output: "OutputFolder") -> None:
    warnings(output.notes)
    files(output.written, output.retired)


@contextmanager
def progress() -> Iterator[None]:
    """Shows how far long work has come: as a bar, or in lines where output is no terminal."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console, doing, last = Console(stderr=True), "", 0.0
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
    )
    task = bar.add_task("", total=1)

    def show(work: str, share: float) -> None:
        nonlocal doing, last
        if console.is_terminal:
            bar.start()
            bar.update(task, description=printable(work), completed=share)
        elif work != doing:
            # Work that is soon over needs no line.
            doing, last = work, time.monotonic()
        elif time.monotonic() - last > 2 and share < 1:
            last = time.monotonic()
            error(f"{work}: {share:.0%}")

    token = PROGRESS.set(show)
    try:
        yield
    finally:
        PROGRESS.reset(token)
        if console.is_terminal:
            bar.stop()

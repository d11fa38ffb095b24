"""Printing. Users' text is never taken for markup, and cannot steer the terminal."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seatrial.model.wording import printable
from seatrial.reading.folder import PROGRESS


def _console() -> Console:
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style), soft_wrap=True)


def error(text: str) -> None:
    sys.stdout.flush()
    print(printable(text, keep="\n"), file=sys.stderr)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    """A table whose first columns are text and the rest numbers. An empty column is left out."""
    rows = list(rows)
    kept = [
        index for index in range(len(headings)) if any(row[index] not in ("", "–") for row in rows)
    ]
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index in kept:
        grid.add_column(
            headings[index], justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(
            *(Text(printable(row[index]).replace("−", "-").replace("–", "-")) for index in kept)
        )
    console = _console()
    console.print()
    console.print(grid)
    console.print()


def warnings(texts: Iterable[str]) -> None:
    for text in texts:
        say(f"Warning: {text}", "yellow")


def files(written: Sequence[Path], retired: Sequence[Path] = ()) -> None:
    for path in written:
        say(f"Wrote {path}")
    for path in retired:
        say(f"Renamed the earlier one to {path}")


@contextmanager
def progress() -> Iterator[None]:
    """Shows how far a long read has come: as a bar, or in lines where output is no terminal."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console, last = Console(stderr=True), time.monotonic()
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        console=console,
        transient=True,
    )
    task = bar.add_task("", total=1)

    def show(name: str, share: float) -> None:
        nonlocal last
        if console.is_terminal:
            bar.start()
            bar.update(task, description=f"Reading {printable(name)}", completed=share)
        elif time.monotonic() - last > 2 and share < 1:
            last = time.monotonic()
            error(f"Reading {name}: {share:.0%}")

    token = PROGRESS.set(show)
    try:
        yield
    finally:
        PROGRESS.reset(token)
        if console.is_terminal:
            bar.stop()

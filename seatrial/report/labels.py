"""Users' names and labels, fitted to the room that a column or a figure has."""

from collections.abc import Sequence
from typing import Any
from unicodedata import east_asian_width

_WIDEST_RUN_LABEL = 8


def prediction(result: Any) -> str:
    """What the trial condition's baseline is called: few are anything but a model test's."""
    key = f"conditions.{result.condition}.baseline"
    return (
        "baseline" if any(each.key == key for each in result.estimates) else "model test prediction"
    )


def width(text: str) -> int:
    """In Latin letters. A Chinese, Japanese or Korean one takes the room of two."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def short(text: str, most: int = 24) -> str:
    """A name cut to fit, without the characters that XML forbids.

    It loses its middle, as names that begin alike differ at the end.
    """
    text = "".join(letter for letter in text if letter.isprintable())
    if width(text) <= most:
        return text
    start, end = text[:most], text[-most:]
    while width(start) > most // 2:
        start = start[:-1]
    while width(start) + 1 + width(end) > most:
        end = end[1:]
    return f"{start.rstrip()}…{end.lstrip()}"


def shared_label(texts: Sequence[str], most: int = 28) -> str:
    """Several labels as one. A long list loses whole ones, as a cut "15" would read as "1"."""
    lists = [", ".join(texts)]
    lists += [
        f"{', '.join(texts[:count])} … {texts[-1]}" for count in (3, 2, 1) if count < len(texts) - 1
    ]
    return next((each for each in lists if width(each) <= most), lists[-1])


def run_tags(runs: Sequence[Any], left_out: Sequence[Any] = ()) -> dict[str, str]:
    """What stands for each run's label in tables and figures.

    That is the label itself, unless some label is too wide for a column: then all are numbered.
    """
    labels = [run.run for run in (*runs, *left_out)]
    if all(short(label, _WIDEST_RUN_LABEL) == label for label in labels[: len(runs)]):
        return {label: short(label, _WIDEST_RUN_LABEL) for label in labels}
    return {label: f"#{number}" for number, label in enumerate(labels, 1)}


def are_numbered(runs: Sequence[Any]) -> bool:
    """Whether the runs' tags need a key."""
    return any(label != tag for label, tag in run_tags(runs).items())

"""The base of every result. Its keys are those of the JSON file, and carry their units."""

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from functools import cache
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PrivateAttr

from seatrial._version import __version__
from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.record import FORMAT, Reads

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


_AS_THEY_ARE = {type(None), str, bool, int}
# Parts of a message that are no data.
_MERE_WORDS = {"advice", "by", "hint", "text"}


def optional(description: str) -> Any:
    """A field that is null unless it is given."""
    return Field(default=None, description=description)


def plain(name: str, value: Any) -> Any:
    """An inside value as a result holds it under `name`: in that unit, and None for NaN."""
    if isinstance(value, float):
        return _rounded(units.from_si(name, value))
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f":
        numbers = units.from_si(name, value).tolist()
        # The weather, for one, is often the same in every run.
        if numbers and numbers.count(numbers[0]) == len(numbers):
            return (_rounded(numbers[0]),) * len(numbers)
        return tuple(map(_rounded, numbers))
    if isinstance(value, np.ndarray | np.generic):
        return plain(name, value.tolist())
    if isinstance(value, list | tuple):
        return tuple([item if type(item) in _AS_THEY_ARE else plain(name, item) for item in value])
    if isinstance(value, dict) and units.split(name)[1]:
        return {label: plain(name, item) for label, item in value.items()}
    return value.astimezone(UTC) if isinstance(value, datetime) else value


def _rounded(number: float) -> float | None:
    # Far more digits than any input has, and few enough to hide the last bits of the arithmetic.
    return float(f"{number:.9g}") + 0.0 if isfinite(number) else None


class Output(BaseModel):
    """A frozen part of a result."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    @cache
    def stems(cls) -> dict[str, str]:
        """Each field by its own name, and by its stem where that says which one is meant."""
        stems = [units.split(name)[0] for name in cls.model_fields]
        unique = {
            stem: name
            for stem, name in zip(stems, cls.model_fields, strict=True)
            if stems.count(stem) == 1
        }
        return unique | {name: name for name in cls.model_fields}

    @classmethod
    def from_si(cls, **values: Any) -> Self:
        """A record from inside values, named with or without their field's unit."""
        names = cls.stems()
        return cls(**{names[stem]: plain(names[stem], value) for stem, value in values.items()})

    @classmethod
    def rows(cls, **columns: Any) -> tuple[Self, ...]:
        """Records from columns of inside values. A column that is None is left out."""
        names = cls.stems()
        lists = {
            names[stem]: plain(names[stem], column)
            for stem, column in columns.items()
            if column is not None
        }
        rows = zip(*lists.values(), strict=True)
        return tuple([cls.model_validate(dict(zip(lists, row, strict=True))) for row in rows])


class Finding(Output):
    """Something that the reader should know. A note is a default or an assumption."""

    code: str = Field(description="What a program should go by; the message may be reworded")
    level: Literal["critical", "warning", "note"]
    message: str
    data: dict[str, Any] = Field(default={}, description="In the units that the names end in")


class Carried(NamedTuple):
    """What goes with the results: the input files, the paths to keep clear, the inputs read."""

    files: dict[str, bytes]
    input_paths: frozenset[Path]
    read: Reads = frozenset()


class Document(Output):
    """A whole result, as one JSON file holds it."""

    format: int = FORMAT
    version: str = Field(default=__version__, description="The version of seatrial that made it")
    findings: tuple[Finding, ...] = Field(default=(), description="The same words, with codes")
    warnings: tuple[str, ...] = Field(default=(), description="What needs the reader's attention")
    assumptions: tuple[str, ...] = Field(default=(), description="Defaults that were used")
    inputs: dict[str, Any] = Field(
        default={}, description="trial.toml, in the standard keys and units"
    )

    _carried: Carried = PrivateAttr(default=Carried({}, frozenset()))

    def carrying(
        self, files: Mapping[str, bytes], input_paths: frozenset[Path], read: Reads = frozenset()
    ) -> Self:
        self._carried = Carried(dict(files), input_paths, read)
        return self

    @property
    def carried(self) -> Carried:
        return self._carried

    def noting(self, findings: Findings) -> Self:
        """The same result with more findings."""
        more = reported(findings)["findings"]
        return self.model_copy(update=_under_their_keys((*self.findings, *more)))

    def to_json(self) -> str:
        """The text of the JSON file."""
        return json.dumps(self.model_dump(mode="json"), indent=1, ensure_ascii=False) + "\n"

    def frame(self, name: str = "runs") -> "pd.DataFrame":
        """One of the result's lists as a DataFrame, with the JSON file's keys as columns.

        "curves", "baselines" and "thrust_curve" have a row for each point, and "budget" has one
        for each source of uncertainty.
        """
        from seatrial.report.notebook import frame_of

        return frame_of(self, name)

    @property
    def figure_names(self) -> list[str]:
        """The figures of this result's report."""
        from seatrial.report.figures import drawn_figures

        return list(drawn_figures(self))

    def figure(self, name: str) -> "Figure":
        """One of `figure_names` as a new Matplotlib figure."""
        from seatrial.report.figures import named_figure

        return named_figure(self, name)

    def __repr__(self) -> str:
        from seatrial.report.notebook import one_line

        return one_line(self)

    def __str__(self) -> str:
        return repr(self)

    def _repr_html_(self) -> str:
        from seatrial.report.notebook import as_html

        return as_html(self)


def flattened(row: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in row.items():
        nested = isinstance(value, Mapping)
        flat |= flattened(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return flat


def reported(findings: Findings) -> dict[str, Any]:
    """The findings under the three keys that every result has for them."""
    told = {(entry.code, entry.message): entry for entry in findings.entries}
    rows = [
        Finding.from_si(
            code=entry.code,
            level=entry.level,
            message=message,
            data={k: plain(k, v) for k, v in entry.data.items() if k not in _MERE_WORDS}
            | ({"source": entry.source} if entry.source else {}),
        )
        for (_, message), entry in told.items()
    ]
    return _under_their_keys(rows)


def _under_their_keys(rows: Iterable[Finding]) -> dict[str, Any]:
    rows = tuple(sorted(rows, key=lambda row: row.level != "critical"))
    return {
        "findings": rows,
        "warnings": tuple(row.message for row in rows if row.level != "note"),
        "assumptions": tuple(row.message for row in rows if row.level == "note"),
    }

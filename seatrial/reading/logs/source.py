"""What the readers of both kinds of log share."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from seatrial.model import units
from seatrial.model.findings import InputError, input_error
from seatrial.model.logs import Log, LogFile, Sample
from seatrial.model.shapes import shapes
from seatrial.model.wording import listed
from seatrial.physics.base import Array
from seatrial.reading import sizes
from seatrial.reading.tables.source import Source


@dataclass(frozen=True)
class LogSource(Source):
    """`progress` is told the share of the file that has been read."""

    options: LogFile
    progress: Callable[[float], None] = field(kw_only=True)


class EmptyLogError(InputError):
    """A file with no samples yet, as a logger leaves on starting a new one."""


def as_lines(data: bytes, encoding: str, source: Source) -> tuple[bytes, str]:
    """The text with line feeds, in an encoding that ASCII is part of, and that encoding."""
    if encoding.startswith(("utf-16", "utf-32")):
        data, encoding = data.decode(encoding, "replace").encode(), "utf-8"
    if data.find(b"\n", 0, 150_000) < 0:
        data = data.replace(b"\r", b"\n")
    if count_of_byte(data, "\n") > sizes.LOG.rows:
        raise sizes.over_limit(source.name, "the log has", sizes.LOG.rows, "rows")
    return data, encoding


def count_of_byte(data: bytes, character: str, start: int = 0) -> int:
    """As `bytes.count`, which is several times slower."""
    view, piece = np.frombuffer(data, np.uint8), 1 << 18
    firsts = range(start, len(data), piece)
    return sum(int(np.count_nonzero(view[i : i + piece] == ord(character))) for i in firsts)


def nothing_in(log: Log, code: str) -> InputError:
    """The error for a log that gives no values, with the faults that may be why."""
    faults = listed(f"{count} {kind}" for kind, count in log.faults.items() if count)
    return input_error(code, log.name, faults=+log.faults, text=faults and f" (it has {faults})")


def possible(values: Array, quantity: str, log: Log) -> Array:
    """The values, with NaN for those that the quantity cannot have, such as -999."""
    shape = shapes(Sample)[Sample.keys()[quantity]]
    limits = {bound: units.to_si(shape.name, float(limit)) for bound, limit in shape.limits.items()}
    bad = (
        (values < limits.get("ge", -np.inf) - 1e-9)
        | (values <= limits.get("gt", -np.inf))
        | (values > limits.get("le", 1e30) + 1e-9)
    )
    if bad.any():
        log.faults[f"impossible values of {shape.name}"] += int(bad.sum())
        return np.where(bad, np.nan, values)
    return values

"""Logs that are still being written, of which only what was appended is read again."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seatrial.model.findings import Findings, Found, InputError
from seatrial.model.logs import Log, Series
from seatrial.reading import sizes
from seatrial.reading.folder import Folder
from seatrial.reading.logs.source import LogSource
from seatrial.reading.tables.sheets import is_workbook

Parser = Callable[[bytes, LogSource], Log]
# New lines are read behind the file's first lines, for its headings, and its last ones before them.
_HEAD, _OVERLAP = 16_000, 48_000
# The last samples are taken anew, since a later clock sentence may time them better [s].
_SEAM = 5.0
_LIVELY = 15.0
_COUNTS_OF_FAULTS = ("log_faults", "sentences_ignored")


@dataclass(frozen=True)
class _Read:
    """`end` is the number of bytes that were read, and `stamp` tells whether the file changed."""

    log: Log
    found: Found
    stamp: tuple[int, int]
    end: int = 0
    head: bytes = b""
    tail: bytes = b""


class GrowingLogs:
    """Keeps the logs from one reading of a trial to the next. `latest` are those of the last."""

    def __init__(self) -> None:
        self._earlier: dict[str, _Read] = {}
        self._kept: dict[str, _Read] = {}
        self.latest: dict[str, Log] = {}
        self.bytes_parsed = 0

    def begin(self) -> None:
        self._earlier, self._kept, self.latest = self._kept, {}, {}

    def read(self, folder: Folder, source: LogSource, parse: Parser) -> Log:
        path, key = (
            folder.path(source.name),
            repr((source.name, source.options, source.trial_zone, source.first_day)),
        )
        try:
            status = path.stat()
            stamp, read = (
                (status.st_size, status.st_mtime_ns),
                self._kept.get(key) or self._earlier.get(key),
            )
            if read and read.stamp != stamp:
                read = self._appended(path, read, stamp, source, parse)
        except (OSError, ValueError) as error:
            raise folder.unreadable(source.name, error) from None
        self._kept[key] = read = read or self._whole(folder, stamp, source, parse)
        folder.digests[source.name] = "", stamp[0]
        source.findings.absorb(read.found)
        self.latest[source.name] = read.log
        return replace(read.log, series=dict(read.log.series), faults=copy(read.log.faults))

    def _parsed(self, data: bytes, source: LogSource, parse: Parser) -> tuple[Log, Found]:
        own = Findings()
        self.bytes_parsed += len(data)
        return parse(data, replace(source, findings=own)), own.frozen()

    def _whole(
        self, folder: Folder, stamp: tuple[int, int], source: LogSource, parse: Parser
    ) -> _Read:
        data = folder.read_large(source.name)
        if is_workbook(data) or b"\0" in data[:200] or b"\n" not in data:
            return _Read(*self._parsed(data, source, parse), stamp)
        data = _whole_lines(data)
        head = _whole_lines(data[:_HEAD]) if len(data) > _HEAD + _OVERLAP else b""
        return _Read(*self._parsed(data, source, parse), stamp, len(data), head, _last_lines(data))

    def _appended(
        self, path: Path, read: _Read, stamp: tuple[int, int], source: LogSource, parse: Parser
    ) -> _Read | None:
        """None if the file was rewritten, or if its end reads otherwise by itself."""
        if not read.head or not read.end <= stamp[0] <= sizes.LOG.size or stamp[0] == read.stamp[0]:
            return None
        with path.open("rb") as file:
            head = file.read(len(read.head))
            file.seek(read.end - len(read.tail))
            tail = _whole_lines(file.read())
        if head != read.head or not tail.startswith(read.tail):
            return None
        if tail == read.tail:
            return replace(read, stamp=stamp)
        try:
            part, found = self._parsed(head + tail, source, parse)
        except InputError:
            return None
        if found.problems or (series := _spliced(read.log, part)) is None:
            return None
        told = {each.code for each in read.found.entries}.union(_COUNTS_OF_FAULTS)
        new = [each for each in found.entries if each.code not in told]
        return _Read(
            replace(
                read.log, series=series, lines=read.log.lines + tail.count(b"\n", len(read.tail))
            ),
            read.found._replace(entries=(*read.found.entries, *new)),
            stamp,
            read.end + len(tail) - len(read.tail),
            head,
            _last_lines(tail),
        )


def _whole_lines(data: bytes) -> bytes:
    return data[: data.rfind(b"\n") + 1]


def _last_lines(data: bytes) -> bytes:
    return data[data.find(b"\n", max(len(data) - _OVERLAP, 0)) + 1 :]


def _spliced(earlier: Log, part: Log) -> dict[str, Series] | None:
    """The two together, if the part repeats the last samples of each quantity that is logged."""
    seam, series, compared = earlier.span[1] - _SEAM, dict(earlier.series), False
    if part.series.keys() - series.keys():
        return None
    for name, (time, values) in earlier.series.items():
        if (new := part.series.get(name)) is None:
            continue
        kept, first = (int(np.searchsorted(each, seam, "right")) for each in (time, new.time))
        if kept and first and new.time[first - 1] == time[kept - 1]:
            if not np.array_equal(new.values[first - 1], values[kept - 1], equal_nan=True):
                return None
            compared = True
        elif kept and time[kept - 1] > seam - _LIVELY:
            return None
        series[name] = Series(
            np.concatenate([time[:kept], new.time[first:]]),
            np.concatenate([values[:kept], new.values[first:]]),
        )
    return series if compared else None

"""One pass through the lines of an NMEA log. Each sample keeps its line, to get a time later."""

import io
import re
from array import array
from collections import Counter, defaultdict
from contextlib import suppress

import numpy as np

from seatrial.model.logs import Log
from seatrial.numerics import Index
from seatrial.physics.base import Array, as_array
from seatrial.reading.logs.joining import NMEA
from seatrial.reading.logs.receivers import Receivers
from seatrial.reading.logs.sentences import (
    FIXES,
    SENTENCES,
    VoidError,
    checksum_of,
    clock_of,
)
from seatrial.reading.logs.source import LogSource, as_lines
from seatrial.reading.logs.stamps import STAMP_IN_FIELDS, label

_SENTENCE = re.compile(rb"[$!](([A-Z0-9]{4,8}),([^$*!\\\r\n]*))(?:\*([0-9A-Fa-f]{0,2}))?")
_BINARY = re.compile(rb"[^\x20-\x7e\t\r\n]")
_TEXT = bytes(range(0x20, 0x7F)) + b"\t\r\n"
# IEC 61162-450 begins each datagram with this.
_DATAGRAM_HEADER = b"UdPbC\0"
# An address that begins with P is a maker's own, whatever its last letters.
_MAKERS_OWN = ord("P")
_PADDING = [b""] * 20
# More names than this are no instruments, but something like a count of the lines.
_MOST_NAMES = 200


class Scan:
    """An instrument is an address such as "WIMWV", behind its source's name if it has one."""

    def __init__(self, log: Log) -> None:
        self.log, self.sentence_lines = log, 0
        self.stamps: dict[int, str] = {}
        self.ignored: Counter[bytes] = Counter()
        self._samples: defaultdict[tuple[str, str, bytes], tuple[array[int], array[float]]] = (
            defaultdict(lambda: (array("l"), array("d")))
        )
        self._names = {""}
        self._with_checksums: set[tuple[str, bytes]] = set()
        self._receivers = Receivers()

    def line(self, number: int, line: bytes) -> None:
        if not (match := _SENTENCE.search(line)):
            if line.strip() and not line.lstrip().startswith(b"#"):
                self.log.faults["cut lines"] += 1
            return
        self.sentence_lines += 1
        end, name = 0, ""
        while match:
            body, address, fields, checksum = match.groups()
            start, stop = match.span()
            if start > end:
                name = self._labelled(number, line[end:start]) or name
            end = stop
            if checksum is None and b":" in fields and (stamp := STAMP_IN_FIELDS.search(fields)):
                end, fields = match.start(3) + stamp.start(), fields[: stamp.start()]
            if len(line) - end <= 2:
                match = None
            elif not (match := _SENTENCE.search(line, end)):
                self._labelled(number, line[end:])
            if (kind := address[2:]) not in SENTENCES or address[0] == _MAKERS_OWN:
                self.ignored[address] += 1
                continue
            values, fault = fields.split(b","), ""
            if checksum and int(checksum, 16) == checksum_of(body):
                self._with_checksums.add((name, address))
            elif checksum is not None:
                fault = "bad checksums" if len(checksum) == 2 else "cut lines"
            elif (
                (name, address) in self._with_checksums
                or len(values) < SENTENCES[kind][1]
                or not line.endswith(b"\n")
            ):
                fault = "cut lines"
            if fault := fault or self._read(number, name, address, values + _PADDING):
                self.log.faults[fault] += 1

    def _labelled(self, number: int, text: bytes) -> str:
        """Notes the stamp in the text, and returns the instrument's name."""
        stamp, name = label(text)
        if stamp and number not in self.stamps:
            self.stamps[number] = stamp
        if name in self._names:
            return name
        if len(self._names) < _MOST_NAMES:
            self._names.add(name)
            return name
        return ""

    def _read(self, number: int, name: str, address: bytes, fields: list[bytes]) -> str:
        """Keeps what the sentence says, and returns its fault if it has one."""
        kind, fault = address[2:], ""
        try:
            if kind in FIXES:
                self._receivers.check(name, address, fields)
            said = list(SENTENCES[kind][0](fields))
        except VoidError as error:
            said, fault = [], "void sentences"
            if (field := FIXES.get(kind)) is not None:
                self._receivers.note_void(name, address, error)
                with suppress(VoidError, ValueError):
                    said = [("void_clock", time) for _, time in clock_of(fields[field])]
        except (ValueError, KeyError, OverflowError):
            return "unreadable sentences"
        for quantity, value in said:
            lines, numbers = self._samples[quantity, name, address]
            lines.append(number)
            numbers.append(value)
        return fault

    def heard(self) -> dict[str, dict[str, tuple[Index, Array]]]:
        """The lines and values of each quantity, by instrument."""
        heard: dict[str, dict[str, tuple[Index, Array]]] = {}
        for (quantity, name, address), (lines, numbers) in self._samples.items():
            # Python reads "nan" and "inf" as numbers.
            real = np.abs(values := as_array(numbers)) < 1e30
            self.log.faults["unreadable sentences"] += int(np.sum(~real))
            if real.any():
                instrument = f"{name} {address.decode()}".lstrip()
                heard.setdefault(quantity, {})[instrument] = np.asarray(lines)[real], values[real]
        return heard


def scanned(data: bytes, source: LogSource) -> Scan:
    # Binary bytes are common in NMEA, so only a byte-order mark tells of another encoding.
    encoding = "utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "ascii"
    data, _ = as_lines(data.removeprefix(b"\xef\xbb\xbf"), encoding, source)
    data = data.replace(_DATAGRAM_HEADER, b"")
    log, has_binary = Log(source.name, NMEA), bool(data.translate(None, _TEXT))
    scan, stream = Scan(log), io.BytesIO(data)
    for log.lines, line in enumerate(stream, 1):
        if has_binary and _BINARY.search(line):
            log.faults["lines with binary bytes"] += 1
        scan.line(log.lines, line[:2000])
        if not log.lines % 50_000:
            source.progress(stream.tell() / len(data))
    return scan

"""Limits on the size of input, well above real use, and unpacking within them."""

import zlib
from typing import NamedTuple

from seatrial.model.findings import InputError, input_error

MOST_COLUMNS = 1000
MOST_RUNS = 500
MOST_BASELINE_ROWS = 2000
MOST_KEY_PARTS = 32
MOST_PIXELS = 25_000_000
MOST_SHEET_CELLS = 20_000_000
# Real logs pack some ten times; only padding packs this much.
_MOST_PACKING, _PACKING_COUNTS_FROM = 200, 100_000_000
_GZIP = b"\x1f\x8b"
_PIECE = 1 << 16


class Limit(NamedTuple):
    """`size` holds for the file and for what it unpacks to."""

    size: int
    rows: int


TABLE = Limit(20_000_000, 100_000)
LOG = Limit(1_000_000_000, 20_000_000)


def over_limit(name: str, text: str, limit: int, unit: str) -> InputError:
    return input_error("over_limit", name, text=text, limit=limit, unit=unit)


def too_large(name: str, what: str, limit: int) -> InputError:
    return over_limit(name, what, limit // 10**6, "MB")


def check_unpacked(name: str, packed: int, unpacked: int, limit: int) -> None:
    if unpacked > limit:
        raise too_large(name, "the file unpacks to", limit)
    if unpacked > max(_MOST_PACKING * packed, _PACKING_COUNTS_FROM):
        raise over_limit(name, "the file unpacks to", _MOST_PACKING, "times its size")


def unpacked(data: bytes, name: str, limit: Limit) -> tuple[bytes, bool]:
    """The content of a file that may be gzipped, and whether it is whole."""
    if not data.startswith(_GZIP):
        return data, True
    parts, size, stream = [], 0, zlib.decompressobj(31)
    try:
        for first in range(0, len(data), _PIECE):
            piece = data[first : first + _PIECE]
            while piece.strip(b"\0") or (piece and not stream.eof):
                stream = zlib.decompressobj(31) if stream.eof else stream
                parts.append(stream.decompress(piece))
                size += len(parts[-1])
                check_unpacked(name, first + _PIECE, size, limit.size)
                piece = stream.unused_data
    except zlib.error:
        return b"".join(parts), False
    return b"".join(parts), stream.eof

"""The files in a zip archive, within the limits on size."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from seatrial.model.findings import InputError, input_error
from seatrial.reading import sizes


@contextmanager
def opened(content: bytes | Path, name: str, limit: sizes.Limit) -> Iterator[ZipFile]:
    try:
        with ZipFile(io.BytesIO(content) if isinstance(content, bytes) else content) as archive:
            packed = len(content) if isinstance(content, bytes) else content.stat().st_size
            unpacked = sum(member.file_size for member in archive.infolist())
            sizes.check_unpacked(name, packed, unpacked, limit.size)
            yield archive
    except InputError:
        raise
    except (BadZipFile, OSError, ValueError, RuntimeError, EOFError, zlib.error) as error:
        raise input_error("zip_unreadable", name, text=str(error)) from None


def members(archive: ZipFile, *endings: str) -> list[str]:
    """The files with these endings, less the hidden ones that macOS adds."""
    return [
        member
        for member in archive.namelist()
        if member.lower().endswith(endings) and not PurePosixPath(member).name.startswith(".")
    ]


def only_member(content: bytes | Path, name: str, ending: str) -> bytes:
    """The content of the one small file with this ending."""
    with opened(content, name, sizes.TABLE) as archive:
        if len(found := members(archive, ending)) != 1:
            raise input_error("zip_needs_one_file", name, count=len(found), ending=ending)
        return archive.read(found[0])

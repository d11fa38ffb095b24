"""Writing outputs: each whole or not at all, and never over an input."""

import hashlib
import json
import os
import threading
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from seatrial.model.findings import input_error

_LEDGER = ".written"


def _sum_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class OutputError(OSError):
    """An output could not be made. The text says which, why, and what to do."""


def numbered(name: str) -> Iterator[str]:
    """The name, and then "name-2", "name-3" and so on."""
    yield name
    yield from (f"{name}-{number}" for number in count(2))


class OutputFolder:
    """Where one command writes. `written` lists what it has."""

    def __init__(self, path: str | os.PathLike[str], inputs: Collection[Path] = ()) -> None:
        self.path, self._inputs = Path(path), inputs
        self.written: list[Path] = []
        self.retired: list[Path] = []
        self.notes: list[str] = []

    def is_input(self, name: str) -> bool:
        target = Path(os.path.realpath(self.path / name))
        return target in self._inputs and target.exists()

    def was_changed(self, name: str) -> bool:
        """Whether there is a file of that name which is not as it was `noted` when written."""
        try:
            return _sum_of((self.path / name).read_bytes()) != self._ledger().get(name)
        except OSError:
            return os.path.lexists(self.path / name)

    def _ledger(self) -> dict[str, str]:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self.path / _LEDGER).read_text("utf-8")))
        return {}

    def write(self, name: str, content: str | bytes, noted: bool = False) -> Path:
        """Write one file, by way of a temporary one beside it."""
        target = self.path / name
        if self.is_input(name):
            raise input_error("output_is_input", str(target))
        data = content.encode() if isinstance(content, str) else content
        scratch = target.with_name(f".{target.name}.{os.getpid()}-{threading.get_ident()}.part")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                scratch.write_bytes(data)
                os.replace(scratch, target)
            finally:
                scratch.unlink(missing_ok=True)
        except OSError as error:
            open_elsewhere = isinstance(error, PermissionError) and target.exists()
            advice = "; close it if another program has it open" if open_elsewhere else ""
            raise OutputError(f"{target} could not be written: {error.strerror}{advice}") from None
        self.written.append(target)
        if noted:
            OutputFolder(self.path).write(
                _LEDGER, json.dumps(self._ledger() | {name: _sum_of(data)})
            )
        return target

    def renew(self, name: str, content: str | None) -> None:
        """Write a file that only some results have, or retire the earlier one."""
        if content:
            self.write(name, content)
        else:
            self.retire(name)

    def keep_earlier(self, name: str, content: str) -> None:
        """Rename a file that is about to be replaced by another, as it may have been edited."""
        earlier = self.path / name
        if earlier.is_file() and earlier.read_bytes() != content.encode():
            names = map(earlier.with_stem, numbered(f"{earlier.stem}.earlier"))
            self._rename(earlier, next(each for each in names if not each.exists()))

    def retire(self, *names: str) -> None:
        """Rename earlier outputs that this command does not renew, lest they pass for current."""
        for name in names:
            stale = self.path / name
            if stale.is_file() and not self.is_input(name):
                self._rename(stale, stale.with_stem(f"{stale.stem}.outdated"))

    def _rename(self, stale: Path, new: Path) -> None:
        try:
            self.retired.append(stale.replace(new))
        except OSError as error:
            cause = f"{stale} is out of date and could not be renamed: {error.strerror}"
            raise OutputError(cause) from None

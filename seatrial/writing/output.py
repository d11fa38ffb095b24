"""Writing outputs: each whole or not at all, never over an input, and never beside stale ones."""

import hashlib
import json
import os
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count, takewhile
from pathlib import Path

from seatrial.model.findings import input_error
from seatrial.model.wording import worded

_LEDGER = ".written"
# Only programs write and read these, so the ledger need not follow them.
_NEVER_EDITED = ".json"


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
        self._renewing: Collection[str] = ()

    def is_input(self, name: str) -> bool:
        target = Path(os.path.realpath(self.path / name))
        return target in self._inputs and target.exists()

    def was_changed(self, name: str) -> bool:
        """Whether there is a file of that name which is not as it was `noted` when written."""
        if name.endswith(_NEVER_EDITED):
            return False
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
        if (noted or name in self._renewing) and not name.endswith(_NEVER_EDITED):
            self._note(name, _sum_of(data))
        return target

    def _note(self, name: str, checksum: str) -> None:
        OutputFolder(self.path).write(_LEDGER, json.dumps(self._ledger() | {name: checksum}))

    @contextmanager
    def renewing(self, names: Collection[str]) -> Iterator[None]:
        """For writing files that belong together.

        The earlier ones are retired first, so that old and new never stand side by side, even if
        the program is killed. One is deleted only when all went well and it has a successor.
        """
        self.retire(*names)
        self._renewing = names
        try:
            yield
        finally:
            self._renewing = ()
        for name in names:
            if self.path / name in self.written:
                self._delete_spare(self.path / _outdated(name))

    def _delete_spare(self, first: Path) -> None:
        for old in takewhile(os.path.lexists, map(first.with_stem, numbered(first.stem))):
            if self._is_spare(old.name):
                with suppress(OSError):
                    old.unlink()
                    self.retired = [each for each in self.retired if each != old]

    def retire(self, *names: str) -> None:
        """Rename earlier outputs, lest they pass for current. One that fails stops no other."""
        faults = []
        for name in names:
            stale, label = self.path / name, f"{name}.outdated.txt"
            try:
                if stale.is_file() and not self.is_input(name):
                    self._retire(name)
            except OSError as error:
                faults.append(worded("output_not_renamed", {"file": stale, "text": error.strerror}))
                # Windows renames no file that is open, so a label beside it must do.
                with suppress(OSError):
                    OutputFolder(self.path).write(label, worded("output_outdated", {"file": name}))
            else:
                with suppress(OSError):
                    (self.path / label).unlink()
        if faults:
            raise OutputError("\n".join(faults))

    def _is_spare(self, name: str) -> bool:
        return not self.was_changed(name) and not self.is_input(name)

    def _retire(self, name: str) -> None:
        stale, checksum, changed = (
            self.path / name,
            self._ledger().get(name),
            self.was_changed(name),
        )
        wanted = stale.with_stem(f"{stale.stem}.earlier") if changed and checksum else None
        wanted = wanted or self.path / _outdated(name)
        new = next(
            each
            for each in map(wanted.with_stem, numbered(wanted.stem))
            if not os.path.lexists(each) or (not changed and self._is_spare(each.name))
        )
        try:
            os.replace(stale, new)
        except FileNotFoundError:
            # Another command has just retired it.
            return
        self.retired.append(new)
        if changed:
            self.notes.append(worded("output_kept", {"file": name, "kept": new.name}))
        elif checksum:
            # On a full disk the file stays unnoted, and so is never deleted.
            with suppress(OutputError):
                self._note(new.name, checksum)


def _outdated(name: str) -> str:
    return Path(name).with_stem(f"{Path(name).stem}.outdated").name

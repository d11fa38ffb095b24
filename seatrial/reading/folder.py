"""The files of one trial, read by the names that trial.toml gives them."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from seatrial.model.findings import InputError, refusal
from seatrial.model.wording import did_you_mean
from seatrial.reading import sizes

SPEC_NAME = "trial.toml"


class Folder:
    """A trial folder on disk. It keeps what it has read, so that results can cite it."""

    def __init__(
        self, path: str | os.PathLike[str], progress: Callable[[str, float], None] | None = None
    ) -> None:
        path = Path(path)
        if not path.exists():
            raise refusal(str(path), "there is no such folder; `seatrial init` makes one")
        if path.is_file() and ".toml" not in path.name.lower():
            raise refusal(str(path), "give the trial's folder or its .toml file")
        self.root, self.spec_name = (path, SPEC_NAME) if path.is_dir() else (path.parent, path.name)
        if not (self.root / self.spec_name).exists():
            others = sorted(file.name for file in self.root.glob("*.toml*"))
            advice = f"; did you mean {path / others[0]}?" if others else "; see `seatrial init`"
            raise refusal(str(path), f"the folder has no {SPEC_NAME}{advice}")
        self.contents: dict[str, bytes] = {}
        self.digests: dict[str, tuple[str, int]] = {}
        self.progress = progress or (lambda name, share: None)

    def path(self, name: str) -> Path:
        """Where a file is. Backslashes separate folders on every system."""
        return self.root / name.replace("\\", "/")

    def exists(self, name: str) -> bool:
        return os.path.exists(self.path(name))

    def read(self, name: str) -> bytes:
        """A table's or a text's bytes."""
        if name not in self.contents:
            self.contents[name] = self._bytes(name, sizes.TABLE.size)
        return self.contents[name]

    def read_large(self, name: str) -> bytes:
        """A log's bytes, of which only the hash is kept."""
        content = self._bytes(name, sizes.LOG.size)
        self.digests[name] = hashlib.sha256(content).hexdigest(), len(content)
        return content

    def _bytes(self, name: str, most: int) -> bytes:
        path = self.path(name)
        try:
            if path.exists() and not path.is_file() and not path.is_dir():
                raise OSError(0, "it is not an ordinary file")
            size = path.stat().st_size
            content = path.read_bytes() if size <= most else None
        except (OSError, ValueError) as error:
            raise self.unreadable(name, error) from None
        if content is None:
            raise sizes.too_large(name, "the file has", most)
        return content

    def matching(self, pattern: str) -> list[str]:
        """The files that a name with `*` in it stands for; else the name itself."""
        if "*" not in pattern:
            return [pattern]
        escaped = "*".join(map(glob.escape, pattern.replace("\\", "/").split("*")))
        names = sorted(name.replace(os.sep, "/") for name in glob.glob(escaped, root_dir=self.root))
        if not names:
            raise refusal(pattern, "no file has such a name")
        return names

    def listing(self, name: str) -> list[str]:
        """The files in a folder, by names that `read` takes."""
        if not os.path.isdir(self.path(name)):
            raise refusal(name, "there is no such folder")
        return sorted(
            f"{name.rstrip('/')}/{file.name}"
            for file in self.path(name).iterdir()
            if file.is_file()
        )

    def run_sheets(self) -> list[str]:
        """The workbooks that `plan` has written into the folder, the last changed last."""
        sheets = sorted(self.root.glob("out/run-sheet*.xlsx"), key=os.path.getmtime)
        return [f"out/{sheet.name}" for sheet in sheets]

    def unreadable(self, name: str, error: Exception) -> InputError:
        """The error for a file that could not be opened."""
        path = self.path(name)
        if isinstance(error, FileNotFoundError):
            beside = os.listdir(path.parent) if path.parent.is_dir() else []
            return refusal(name, f"there is no such file{did_you_mean(path.name, beside)}")
        if os.path.isdir(path):
            return refusal(name, "this is a folder, not a file")
        return refusal(name, f"the file cannot be read: {getattr(error, 'strerror', error)}")

    def input_paths(self, names: Iterable[str]) -> frozenset[Path]:
        """Where these files are, whether or not they exist yet."""
        return frozenset(
            Path(os.path.realpath(self.path(name))) for name in names if "\0" not in name
        )


class AttachedFolder(Folder):
    """A trial folder held in memory. Whatever its names say, nothing is read from disk."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files, self.spec_name, self.contents = files, next(iter(files)), {}
        self.digests = {}

    def exists(self, name: str) -> bool:
        return name in self._files

    def read(self, name: str) -> bytes:
        if name not in self._files:
            raise refusal(name, "the file is not among the attachments")
        return self.contents.setdefault(name, self._files[name])

    def listing(self, name: str) -> list[str]:
        return sorted(file for file in self._files if file.rpartition("/")[0] == name.rstrip("/"))

    def matching(self, pattern: str) -> list[str]:
        raise refusal(pattern, "logs are not among the attachments")

    def input_paths(self, names: Iterable[str]) -> frozenset[Path]:
        return frozenset()

    def run_sheets(self) -> list[str]:
        return []

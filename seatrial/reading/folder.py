"""The files of one trial, read by the names that trial.toml gives them."""

import glob
import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.progress import PROGRESS
from seatrial.model.trial import Trial
from seatrial.model.wording import did_you_mean
from seatrial.reading import sizes
from seatrial.reading.text import decode

if TYPE_CHECKING:
    from seatrial.reading.logs.growing import GrowingLogs

SPEC_NAME = "trial.toml"
_ESCAPES = str.maketrans({"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"})


def _is_own(name: str) -> bool:
    """Whether a file is the user's, and none that macOS or Windows leaves in a folder."""
    name = name.replace("\\", "/").rpartition("/")[2].lower()
    return not name.startswith("._") and name not in ("desktop.ini", "thumbs.db", ".ds_store")


def spec_path(location: str | os.PathLike[str]) -> Path:
    """The .toml file of the trial at a folder or a file."""
    path = Path(location)
    if not path.exists():
        raise input_error("no_trial_folder", str(path))
    if path.is_file() and ".toml" not in path.name.lower():
        raise input_error("not_a_trial", str(path))
    if path.is_dir() and not (path / SPEC_NAME).exists():
        other = min((each for each in path.glob("*.toml*") if _is_own(each.name)), default=None)
        hint = f"did you mean {other}?" if other else "see `seatrial init`"
        raise input_error("no_trial_file", str(path), hint=hint)
    return path / SPEC_NAME if path.is_dir() else path


def out_folder(spec: Path) -> Path:
    """Where the outputs of a .toml file go. Each but trial.toml has a folder of its own."""
    return spec.parent / "out" / ("" if spec.name.lower() == SPEC_NAME else spec.stem)


def paths_named_in(spec: Path) -> frozenset[Path]:
    """The paths that a .toml file may mean as inputs, however faulty it is."""
    with suppress(OSError, InputError):
        folder = Folder(spec)
        text = decode(folder.read(spec.name), spec.name, Findings())
        # An output's name ends in one of these, so nothing else needs looking up.
        names = re.findall(r"""["']([^"'\n]{1,1000}\.(?:csv|xlsx|json|gpx|png|html))["']""", text)
        return folder.input_paths(set(names))
    return frozenset()


class Folder:
    """One reading of a trial's files. It keeps what it has read, so that results can cite it.

    Files that are `held` in memory, trial.toml first, come before those beside the .toml file at
    `location`. With no location, nothing is read from disk whatever the names say.
    `growing` keeps the logs from an earlier reading.
    """

    def __init__(
        self,
        location: str | os.PathLike[str] | None,
        held: Mapping[str, bytes] | None = None,
        growing: "GrowingLogs | None" = None,
    ) -> None:
        self.held, self.growing = held or {}, growing
        self.spec = (
            None
            if location is None
            else Path(os.path.abspath(location if held else spec_path(location)))
        )
        self.spec_name = self.spec.name if self.spec else next(iter(self.held))
        self.contents: dict[str, bytes] = {}
        self.digests: dict[str, tuple[str, int]] = {}
        self.progress = PROGRESS.get()

    def path(self, name: str) -> Path:
        """Where a file is on disk. Backslashes separate folders on every system."""
        if self.spec is None:
            raise input_error("file_not_given", name, hint=did_you_mean(name, self.held))
        return self.spec.parent / name.replace("\\", "/")

    def _escaped(self, name: str) -> InputError | None:
        r"""In "data\runs.csv", TOML takes the backslash and the r for a control character."""
        typed = name.translate(_ESCAPES)
        return input_error("toml_backslash", self.spec_name, line=typed) if typed != name else None

    def exists(self, name: str) -> bool:
        return name in self.held or bool(self.spec and os.path.exists(self.path(name)))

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
        if (content := self.held.get(name)) is None:
            path = self.path(name)
            try:
                if path.exists() and not path.is_file() and not path.is_dir():
                    raise OSError(0, "it is not an ordinary file")
                content = path.read_bytes() if path.stat().st_size <= most else None
            except (OSError, ValueError) as error:
                raise self.unreadable(name, error) from None
        if content is None or len(content) > most:
            raise sizes.too_large(name, "the file has", most)
        return content

    def _named_like(self, pattern: str) -> list[str]:
        escaped = "*".join(map(glob.escape, pattern.replace("\\", "/").split("*")))
        on_disk = glob.glob(escaped, root_dir=self.spec.parent) if self.spec else []
        held = (name for name in self.held if fnmatchcase(name, escaped))
        return sorted(filter(_is_own, {*held, *(name.replace(os.sep, "/") for name in on_disk)}))

    def matching(self, pattern: str) -> list[str]:
        """The files that a name with `*` in it stands for; else the name itself."""
        if not (names := self._named_like(pattern) if "*" in pattern else [pattern]):
            raise self._escaped(pattern) or input_error("no_file_matches", pattern)
        return names

    def listing(self, name: str) -> list[str]:
        """The files in a folder, by names that `read` takes."""
        name = name.rstrip("/")
        names = {file for file in self.held if file.rpartition("/")[0] == name}
        if self.spec and os.path.isdir(self.path(name)):
            names |= {f"{name}/{file.name}" for file in self.path(name).iterdir() if file.is_file()}
        elif not names:
            raise self._escaped(name) or input_error("no_such_folder", name)
        return sorted(filter(_is_own, names))

    def run_sheets(self) -> list[str]:
        """The workbooks that `plan` has written into the folder, the last changed last."""
        if self.spec is None:
            return []
        sheets = sorted(out_folder(self.spec).glob("run-sheet*.xlsx"), key=os.path.getmtime)
        return [
            sheet.relative_to(self.spec.parent).as_posix()
            for sheet in sheets
            if len(sheet.suffixes) == 1
        ]

    def unreadable(self, name: str, error: Exception) -> InputError:
        """The error for a file that could not be opened."""
        if escaped := self._escaped(name):
            return escaped
        path = self.path(name)
        if isinstance(error, FileNotFoundError):
            beside = os.listdir(path.parent) if path.parent.is_dir() else []
            return input_error("no_such_file", name, hint=did_you_mean(path.name, beside))
        if os.path.isdir(path):
            return input_error("file_is_a_folder", name)
        return input_error("file_unreadable", name, text=str(getattr(error, "strerror", error)))

    def input_paths(self, names: Iterable[str]) -> frozenset[Path]:
        """Where these files are, whether or not they exist yet."""
        on_disk = (name for name in names if self.spec and "\0" not in name)
        return frozenset(Path(os.path.realpath(self.path(name))) for name in on_disk)


def folder_of(trial: Trial) -> Folder:
    """A new reading of a trial's files, in which those that it has read stay as they were."""
    return Folder(trial.path, trial.files)

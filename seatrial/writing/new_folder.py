"""Starting a trial folder: a commented one to fill in, or a shipped example."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from seatrial.model.findings import input_error
from seatrial.model.wording import did_you_mean
from seatrial.resources import shipped
from seatrial.writing.output import OutputFolder


def example_names() -> list[str]:
    return sorted(path.parent.name for path in shipped("trials").glob("*/trial.toml"))


def starting_files(kind: str, example: str | None) -> dict[str, bytes]:
    """The files of an example, or else of the template for a kind of trial."""
    source = shipped("templates") / "init" / kind
    if example is not None:
        names = example_names()
        if example not in names:
            advice = did_you_mean(example, names) or "."
            raise input_error(
                "unknown_example", "--example", name=example, known=names, hint=advice
            )
        source = shipped("trials") / example
    return {file.name: file.read_bytes() for file in sorted(source.iterdir()) if file.is_file()}


def write_new(
    folder: Path,
    files: dict[str, bytes],
    replaceable: Collection[str] = (),
    inputs: Collection[Path] = (),
) -> list[Path]:
    """Write all the files, or none if any of them is there already or cannot be written."""
    if folder.exists() and not folder.is_dir():
        raise input_error("folder_is_file", str(folder))
    output = OutputFolder(folder, inputs)
    taken = [
        name
        for name in files
        if (folder / name).exists() and (name not in replaceable or output.is_input(name))
    ]
    if taken:
        raise input_error("folder_taken", str(folder), files=taken)
    try:
        for name, content in files.items():
            output.write(name, content)
    except BaseException:
        # Half a folder would make the next attempt refuse.
        for name in files:
            with suppress(OSError):
                (folder / name).unlink()
        raise
    return output.written

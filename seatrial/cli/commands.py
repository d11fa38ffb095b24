"""What each command does. Each gives its exit status."""

import json
import os
import shlex
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from seatrial.cli import terminal
from seatrial.cli.problems import in_short
from seatrial.model.findings import InputError, input_error
from seatrial.model.wording import counted, listed
from seatrial.reading.folder import Folder, out_folder, paths_named_in, spec_path
from seatrial.writing.new_folder import starting_files, write_new
from seatrial.writing.output import OutputError, OutputFolder, numbered
from seatrial.writing.superseding import outputs_of

DONE, FAILED, BAD_INPUT = 0, 1, 2


def guarded(work: Callable[[], int], subject: Path | None = None) -> int:
    """Run a step. Faults of the input or the disk become a message and a status."""
    try:
        return work()
    except InputError as error:
        if subject and any(
            not problem.place.startswith(str(subject)) for problem in error.problems
        ):
            terminal.error(f"{subject}: {counted(len(error.problems), 'problem')}.")
        terminal.error("\n".join(in_short(error.problems)))
        return BAD_INPUT
    except OutputError as error:
        terminal.error(str(error))
        return FAILED
    except OSError as error:
        terminal.error(f"{error.filename or subject}: {error.strerror or error}")
        return BAD_INPUT


def destination(path: Path, out: Path | None) -> Path:
    """Where the outputs of the trial at `path` go."""
    return out or out_folder(spec_path(path))


def outdate(command: str, folder: Path, trials: Iterable[Path]) -> None:
    """Mark a command's earlier outputs as outdated, where it has no new ones to write."""
    inputs: set[Path] = set()
    for path in trials:
        with suppress(InputError):
            inputs |= paths_named_in(spec_path(path))
    output = OutputFolder(folder, inputs)
    try:
        output.retire(*outputs_of(command, output))
    except OutputError as error:
        terminal.error(str(error))
    terminal.outputs(output)


@contextmanager
def outdating(command: str, path: Path, out: Path | None, *others: Path) -> Iterator[None]:
    """For making a result: if that fails or is interrupted, the earlier one is outdated."""
    try:
        yield
    except BaseException:
        # A mistyped folder is no trial, and has no earlier result.
        with suppress(InputError, OSError):
            outdate(command, destination(spec_path(path), out), [path, *others])
        raise


@contextmanager
def outdating_joint(command: str, paths: Sequence[Path], out: Path | None) -> Iterator[list[Path]]:
    """For what several trials make together. It is outdated but in the folders put on the list."""
    renewed: list[Path] = []
    try:
        yield renewed
    finally:
        folders = [out] if out else []
        for path, own in zip(paths, out_folders(paths, out), strict=True):
            with suppress(InputError, OSError):
                folders.append(destination(path, own))
        for folder in folders if len(paths) > 1 else ():
            if not any(os.path.realpath(folder) == os.path.realpath(each) for each in renewed):
                outdate(command, folder, paths)


def _typed(path: Path) -> str:
    """A path as it must be typed in a command."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def init(folder: Path, kind: str, example: str | None, ship: dict[str, Any]) -> int:
    def work() -> int:
        files = starting_files(kind, example)
        if ship:
            from seatrial.writing.from_dimensions import from_dimensions

            if example:
                raise input_error("example_and_dimensions", "--example")
            files = from_dimensions(files, ship)
        terminal.files(write_new(folder, files))
        tables = " and the baseline's table" * (not ship)
        first = (
            f"seatrial analyse {_typed(folder)}"
            if example
            else f"fill in trial.toml{tables}, then: seatrial plan {_typed(folder)}"
        )
        terminal.say(f"Next: {first}")
        return DONE

    return guarded(work)


def produce(command: str, path: Path, out: Path | None, report: bool) -> int:
    """Run the API's function of that name, and write its result."""
    return guarded(partial(_produce, command, path, out, report, False, []), path)


def simulate(
    path: Path, out: Path, seed: int, logs: bool, as_built: bool, speed_up: float | None
) -> int:
    def work() -> int:
        from seatrial import api

        if speed_up:
            terminal.say(
                f"The logs grow until the day is over. Meanwhile: seatrial watch {_typed(out)}"
            )
        written = api.simulate(
            path, out, seed=seed, logs=logs, as_built=as_built, speed_up=speed_up
        )
        truth = json.loads((out / "truth.json").read_text("utf-8"))
        terminal.say(f"Simulated {counted(len(truth['runs']), 'run')} with seed {seed}.")
        terminal.warnings(truth["warnings"])
        terminal.files(written)
        for command in ("analyse", "find_runs", "savings", "status"):
            outdate(command, destination(out, None), [out])
        terminal.say(f"Next: seatrial analyse {_typed(out)}")
        return DONE

    return guarded(work, path)


def analyse(paths: Sequence[Path], out: Path | None, report: bool, strict: bool) -> int:
    done: list[tuple[Any, Path]] = []
    with outdating_joint("compare", paths, out) as renewed:
        statuses = [
            guarded(partial(_produce, "analyse", path, own, report, strict, done), path)
            for path, own in zip(paths, out_folders(paths, out), strict=True)
        ]
        if len(done) > 1:
            statuses.append(guarded(partial(_compare, done, out, report, renewed)))
    return max(statuses)


def _compare(
    done: Sequence[tuple[Any, Path]], out: Path | None, report: bool, renewed: list[Path]
) -> int:
    """Each series of sister ships goes beside its first ship's results; the first, into `out`."""
    from seatrial.speed.sisters import NOT_SISTERS, are_sisters, compare_sisters

    left = [(result, folder) for result, folder in done if result.kind == "speed"]
    alone = []
    while left:
        (first, folder), *rest = left
        series = [first, *(result for result, _ in rest if are_sisters(first, result))]
        left = [(result, own) for result, own in rest if not are_sisters(first, result)]
        if len(series) > 1:
            sisters = compare_sisters(series)
            renewed.append(out or folder)
            show_and_write(sisters, out or folder, report)
            out = None
        else:
            alone.append(folder)
    if alone and sum(result.kind == "speed" for result, _ in done) > 1:
        terminal.say(f"Not compared with another: {listed(alone)}; {NOT_SISTERS.cause}.")
    return DONE


def retrofit(before: Path, after: Path, out: Path | None, report: bool) -> int:
    def work() -> int:
        from seatrial import api

        with outdating("retrofit", after, out, before), terminal.progress():
            result = api.retrofit(before, after)
        show_and_write(result, destination(after, out), report)
        return DONE

    return guarded(work)


def verify(report: Path, extract: Path | None) -> int:
    def work() -> int:
        from seatrial import api

        found = api.verify(report, extract=extract)
        if found.report != report:
            terminal.say(f"Verifying {found.report}")
        for line in found.describe():
            terminal.say(line)
        terminal.files(found.extracted)
        return DONE if found.agrees else FAILED

    return guarded(work)


def out_folders(paths: Sequence[Path], out: Path | None) -> list[Path | None]:
    """Where each of several trials is written, so that none lands on another."""
    roots = [Path(os.path.abspath(path.parent if path.is_file() else path)) for path in paths]
    folders: list[Path | None] = []
    for path, root in zip(paths, roots, strict=True):
        shared = roots.count(root) > 1
        if len(paths) == 1 or not (out or shared):
            folders.append(out)
            continue
        name = path.stem if shared and path.is_file() else root.name
        base = out or (path.parent if path.is_file() else path) / "out"
        folders.append(next(base / each for each in numbered(name) if base / each not in folders))
    return folders


def show_and_write(result: Any, folder: Path, report: bool) -> OutputFolder:
    from seatrial.writing.publish import publish, retire_earlier

    output = OutputFolder(folder, result.carried.input_paths)
    try:
        try:
            terminal.summarise(result)
        except BaseException:
            retire_earlier(result, output)
            raise
        with terminal.progress():
            publish(result, output, report)
    finally:
        terminal.outputs(output)
    return output


def _produce(
    command: str,
    path: Path,
    out: Path | None,
    report: bool,
    strict: bool,
    done: list[tuple[Any, Path]],
) -> int:
    from seatrial import api
    from seatrial.estimates.filling import with_estimates
    from seatrial.reading.trial_file import read_trial

    with outdating(command, path, out), terminal.progress():
        trial = path if command == "find_runs" else with_estimates(read_trial(Folder(path)))
        result = getattr(api, command)(trial)
    folder = spec_path(path).parent
    out = destination(path, out)
    done.append((result, out))
    output = show_and_write(result, out, report)
    if command == "find_runs":
        terminal.say(
            "To change the runs, edit that table and name it under [trial] runs. Emptied cells "
            "are filled in from the logs."
        )
    if command == "plan" and not isinstance(trial, Path):
        if not result.runs_done and any(run.sog is not None for run in trial.runs):
            terminal.say("This is a new trial's programme, which leaves the folder's runs aside.")
        terminal.say(_about_the_run_sheet(output, folder, trial.run_file, bool(result.runs_done)))
    critical = any(each.level == "critical" for each in result.findings)
    return (
        FAILED
        if strict and (critical or any(each.status == "broken" for each in result.checks))
        else DONE
    )


def _about_the_run_sheet(output: OutputFolder, folder: Path, in_use: str, under_way: bool) -> str:
    sheet = next(file for file in output.written if file.name.startswith("run-sheet"))
    # The key is read from the trial's folder, which is not where the sheet is.
    named = Path(os.path.abspath(sheet.with_suffix(".xlsx")))
    with suppress(ValueError):
        named = named.relative_to(os.path.abspath(folder))
    use = f'name it in trial.toml, as in runs = "{named.as_posix()}"'
    if Path(in_use).name.startswith("run-sheet") and Path(in_use).stem != sheet.stem:
        use += f". Until you do, the earlier sheet {in_use} is read, and not this one"
    use = "add its rows to your run table" if under_way else use
    return f"Fill in {sheet.stem}.xlsx or .csv at sea, and {use}."

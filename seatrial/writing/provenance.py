"""Tying an analysis to its inputs: their hashes, the code, and what the PDF carries."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from seatrial.corrections.result import Analysis
from seatrial.model.provenance import RESULTS, RETROFIT, RUN_MEANS, SIDES, report_code, source_files
from seatrial.model.record import Reads
from seatrial.model.routes import Passage
from seatrial.model.trial import Trial
from seatrial.reading.folder import Folder
from seatrial.reading.run_table import runs_csv

if TYPE_CHECKING:
    from seatrial.speed.retrofit import Retrofit
    from seatrial.wind_propulsion.savings.result import Savings

A = TypeVar("A", bound=Analysis)

# Under this key a result carries its run means, apart from any input of that name.
_OWN_RUN_MEANS = "\0" + RUN_MEANS
_OWN_ROUTE_WINDS = "\0route winds"
SAVINGS = "savings.json"
_HASHED = ("sources", "run_means_sha256", "code")
# Wind files are attached within these limits, which leave room within those of `verify`.
_LARGEST_WIND_FILE, _LARGEST_WIND_FILES, _MOST_WIND_FILES = 2_000_000, 20_000_000, 100


def _run_means(trial: Trial) -> bytes:
    return runs_csv(trial.runs, digits=12).encode()


def with_provenance(
    kind: type[A],
    alone: Mapping[str, Callable[[], Any]],
    finished: Callable[[], tuple[A, Reads]],
    trial: Trial,
) -> A:
    """The result, of which nothing is built or hashed before it is read.

    `finished` gives it with the inputs that were read, and keeps what it has once built.
    """
    whole = cache(lambda: _hashed(*finished(), trial))

    def field(name: str) -> Any:
        if name in alone:
            return alone[name]()
        return getattr(whole() if name in _HASHED else finished()[0], name)

    return kind._later(field, whole)


def _hashed(result: A, read: Reads, trial: Trial) -> A:
    means = _run_means(trial)
    hashes = {
        "sources": tuple(source_files(trial.sources, trial.digests)),
        "run_means_sha256": hashlib.sha256(means).hexdigest(),
    }
    result = result.model_copy(update=hashes)
    result = result.model_copy(update={"code": report_code(result.model_dump(mode="json"))})
    return result.carrying({**trial.sources, _OWN_RUN_MEANS: means}, trial.input_paths, read)


def attachments(result: "Analysis | Savings", results_name: str = RESULTS) -> dict[str, bytes]:
    """The files that go inside the report, by their names there."""
    files = result.carried.files
    inputs = {
        each.attachment: files[each.file]
        for each in result.sources
        if each.attachment and each.file in files
    }
    means = {RUN_MEANS: files[_OWN_RUN_MEANS]} if _OWN_RUN_MEANS in files else {}
    return inputs | means | {results_name: result.to_json().encode()}


def with_code(retrofit: "Retrofit") -> "Retrofit":
    paths = retrofit.before.carried.input_paths | retrofit.after.carried.input_paths
    coded = retrofit.model_copy(update={"code": report_code(retrofit.model_dump(mode="json"))})
    return coded.carrying(retrofit.after.carried.files, paths)


def retrofit_attachments(retrofit: "Retrofit") -> dict[str, bytes]:
    """Each trial's attachments in a folder of their own, and the comparison."""
    files = {
        f"{side}/{name}": content
        for side in SIDES
        for name, content in attachments(getattr(retrofit, side)).items()
    }
    return files | {RETROFIT: retrofit.to_json().encode()}


def savings_with_provenance(
    result: "Savings", trial: Trial, folder: Folder, passages: Sequence[Passage]
) -> "Savings":
    """`folder` is the reading of the routes' files."""
    from seatrial.writing.route_winds import packed

    large = _large_wind_files(folder, passages)
    contents = {**trial.sources, **{k: v for k, v in folder.contents.items() if k not in large}}
    # Without logs the run table itself is attached.
    means, winds = _run_means(trial) if trial.digests else None, packed(passages, large)
    hashes = {
        "sources": tuple(source_files(contents, {**trial.digests, **large})),
        "large_wind_files": tuple(large),
        "run_means_sha256": means and hashlib.sha256(means).hexdigest(),
        "route_winds_sha256": winds and hashlib.sha256(winds).hexdigest(),
    }
    coded = result.model_copy(update=hashes)
    coded = coded.model_copy(update={"code": report_code(coded.model_dump(mode="json"))})
    own = {_OWN_RUN_MEANS: means, _OWN_ROUTE_WINDS: winds}
    files = contents | {name: content for name, content in own.items() if content}
    return coded.carrying(files, result.carried.input_paths, result.carried.read)


def _large_wind_files(folder: Folder, passages: Sequence[Passage]) -> dict[str, tuple[str, int]]:
    """The hash and size of each wind file that is not attached."""
    large, sizes = dict(folder.digests), list[int]()
    for name in dict.fromkeys(part.file for passage in passages for part in passage.parts):
        if (content := folder.contents.get(name)) is None:
            continue
        room = min(_LARGEST_WIND_FILE, _LARGEST_WIND_FILES - sum(sizes))
        if len(content) <= room and len(sizes) < _MOST_WIND_FILES:
            sizes.append(len(content))
        else:
            large[name] = hashlib.sha256(content).hexdigest(), len(content)
    return large


def savings_attachments(savings: "Savings") -> dict[str, bytes]:
    from seatrial.writing.route_winds import ROUTE_WINDS

    winds = savings.carried.files.get(_OWN_ROUTE_WINDS)
    return attachments(savings, SAVINGS) | ({ROUTE_WINDS: winds} if winds else {})

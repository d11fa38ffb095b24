"""Tying an analysis to its inputs: their hashes, the code, and what the PDF carries."""

import hashlib
from typing import TYPE_CHECKING, TypeVar

from seatrial.corrections.result import Analysis
from seatrial.model.provenance import RESULTS, RETROFIT, RUN_MEANS, SIDES, report_code, source_files
from seatrial.model.record import Reads
from seatrial.model.trial import Trial
from seatrial.reading.run_table import runs_csv

if TYPE_CHECKING:
    from seatrial.speed.retrofit import Retrofit

A = TypeVar("A", bound=Analysis)

# Under this key a result carries its run means, apart from any input of that name.
_OWN_RUN_MEANS = "\0" + RUN_MEANS


def with_provenance(result: A, trial: Trial, read: Reads) -> A:
    means = runs_csv(trial.runs, digits=12).encode()
    hashes = {
        "sources": tuple(source_files(trial.sources, trial.digests)),
        "run_means_sha256": hashlib.sha256(means).hexdigest(),
    }
    result = result.model_copy(update=hashes)
    result = result.model_copy(update={"code": report_code(result.model_dump(mode="json"))})
    return result.carrying({**trial.sources, _OWN_RUN_MEANS: means}, trial.input_paths, read)


def attachments(result: Analysis) -> dict[str, bytes]:
    """The files that go inside the report, by their names there."""
    files = result.carried.files
    inputs = {
        each.attachment: files[each.file]
        for each in result.sources
        if each.attachment and each.file in files
    }
    means = {RUN_MEANS: files[_OWN_RUN_MEANS]} if _OWN_RUN_MEANS in files else {}
    return inputs | means | {RESULTS: result.to_json().encode()}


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

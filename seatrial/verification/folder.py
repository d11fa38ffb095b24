"""A trial's folder given in place of its report: which report it holds, and what has changed."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.provenance import SourceFile
from seatrial.reading.folder import Folder
from seatrial.verification.attachments import is_from_logs
from seatrial.verification.revisions import Result
from seatrial.wind_propulsion.savings.result import Savings

_REPORTS = ("report.pdf", "retrofit.pdf", "savings.pdf")


def report_in(folder: Path) -> Path:
    for file in (place / name for name in _REPORTS for place in (folder / "out", folder)):
        if file.is_file():
            return file
    raise input_error("no_report_in_folder", str(folder))


def check_folder(given: Path, stored: Result | Savings, findings: Findings) -> None:
    """The report is no less true for a change, so that is a note."""
    given = Path(os.path.abspath(given))
    # The folder of the results may have been given.
    places = (given, *(each.parent for each in (given, given.parent) if each.name == "out"))
    specs = (place / source.file for source in stored.sources[:1] for place in places)
    if (spec := next(filter(os.path.isfile, specs), None)) is None:
        findings.add("folder_not_compared")
        return
    folder = Folder(spec, {spec.name: b""})
    changed = [each.file for each in stored.sources if not _is_same(folder.path(each.file), each)]
    listed = {each.file for each in stored.sources}
    for log in stored.inputs.get("logs", ()) if is_from_logs(stored) else ():
        with suppress(InputError):
            changed += [name for name in folder.matching(log.get("file", "")) if name not in listed]
    if changed:
        findings.add("folder_changed", files=changed)


def _is_same(path: Path, source: SourceFile) -> bool:
    if not os.path.isfile(path) or path.stat().st_size != source.size:
        return False
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == source.sha256
    return False

"""What ties a result to its inputs and to the methods that gave it."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any

from pydantic import Field

from seatrial.model.output import Output

RESULTS, RUN_MEANS = "results.json", "run-means.csv"
RETROFIT, SIDES = "retrofit.json", ("before", "after")

# It rises with each correction of a method, which verification/revisions.py must then describe.
METHOD_REVISION = 5

_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


class SourceFile(Output):
    """One input file."""

    file: str = Field(description="As trial.toml names it")
    sha256: str
    size: int = Field(description="In bytes")
    attachment: str | None = Field(
        description="Its name inside the PDF; logs are too large to attach"
    )


def is_plain_name(name: str) -> bool:
    """Whether a file of this name stays inside its folder, on every system."""
    return 0 < len(name) <= 200 and all(
        part.isprintable()
        and part == part.strip().rstrip(".") != ""
        and not set(part) & set('\\:*?"<>|')
        and not _RESERVED.fullmatch(part.split(".")[0])
        for part in name.split("/")
    )


def source_files(
    contents: Mapping[str, bytes], digests: Mapping[str, tuple[str, int]]
) -> list[SourceFile]:
    """`contents` are attached, trial.toml first. `digests` are the hash and size of the others."""
    taken, files = {RESULTS, RUN_MEANS}, []
    for index, (file, content) in enumerate(contents.items()):
        path = PurePosixPath(file.replace("\\", "/"))
        names = (
            ("trial.toml",)
            if index == 0
            else (str(path), path.name, f"input-{index}{path.suffix[:6]}", f"input-{index}-")
        )
        name = next(name for name in names if is_plain_name(name) and name.lower() not in taken)
        taken.add(name.lower())
        files.append(
            SourceFile(
                file=file,
                sha256=hashlib.sha256(content).hexdigest(),
                size=len(content),
                attachment=name,
            )
        )
    return files + [
        SourceFile(file=file, sha256=digest, size=size, attachment=None)
        for file, (digest, size) in digests.items()
    ]


def report_code(results: Mapping[str, Any]) -> str:
    """A short code of results.json, which holds the hash of every input."""
    rest = {key: value for key, value in results.items() if key != "code"}
    text = json.dumps(rest, sort_keys=True, check_circular=False)
    letters = base64.b32encode(hashlib.sha256(text.encode()).digest()).decode()
    return "-".join(letters[first : first + 4] for first in (0, 4, 8))


def relationship(name: str) -> str:
    """What an attachment is to the document, in the words of PDF/A-3."""
    return "Data" if name == RESULTS else "Source"

"""The outcome of a verification, and its text."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from seatrial.model.output import Finding
from seatrial.model.wording import counted
from seatrial.verification.comparison import TOLERANCES

_PAGES = {
    "all": "The text and figures of every page were compared with the attached results.",
    "first": "Only the figures of page one were compared with the attached results. "
    "Compare its verdicts and limits with those below.",
}


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the report agrees: if there are no `differences`."""

    code: str
    figures: tuple[str, ...]
    differences: tuple[str, ...]
    notes: tuple[str, ...]
    extracted: tuple[Path, ...] = ()
    # The differences, which are critical, and the notes, with their codes.
    findings: tuple[Finding, ...] = field(default=(), repr=False)
    pages_checked: Literal["all", "first"] = "first"
    # The ship, results, limits and warnings by the repeated analysis. Empty if that failed.
    repeated: tuple[str, ...] = field(default=(), repr=False)
    report: Path | None = None

    @property
    def agrees(self) -> bool:
        return not self.differences

    def __bool__(self) -> bool:
        return self.agrees

    def describe(self) -> list[str]:
        """The finding in lines of text."""
        if self.agrees:
            corrected = any(each.code == "value_corrected" for each in self.findings)
            but = ", but for the corrections below" * corrected
            lines = [
                f"The report agrees{but}. Code {self.code}: {'. '.join(self.figures).rstrip('.')}.",
                f"The analysis was repeated from its attachments, with {TOLERANCES}.",
            ]
        else:
            lines = [f"The report does NOT agree: {counted(len(self.differences), 'difference')}."]
            lines += [f"  {difference}" for difference in self.differences]
        lines.append(_PAGES[self.pages_checked])
        if self.repeated:
            lines += ["", "The repeated analysis gives:", *(f"  {each}" for each in self.repeated)]
        caveat = (
            "This shows reproducibility, not authorship: not who made the report, nor that its "
            "inputs are true."
        )
        return [*lines, "", *self.notes, caveat]

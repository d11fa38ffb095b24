"""The warnings and assumptions of the analyses that `monitor` rests on."""

from collections.abc import Sequence

from seatrial.model.findings import Findings
from seatrial.model.needs import Needs


def take_over(needs: Needs, other: Findings, source: str) -> None:
    """Pass them on, as coming from `source`."""
    for text in other.warnings:
        needs.findings.warn(f"{source}: {text}")
    for text in other.assumptions:
        needs.findings.assume(f"{source}: {text}")


def told_once(texts: Sequence[str]) -> list[str]:
    """Without those taken over that `monitor` also says for itself."""
    return [text for text in texts if text.partition(": ")[2] not in texts]

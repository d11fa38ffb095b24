"""The findings in the order in which a reader needs them, with repeats folded into one line."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from seatrial.model.output import Document, Finding
from seatrial.model.wording import listed

# These say how a file's headings were read, and have an appendix of their own.
_ON_COLUMNS = {"columns_ignored", "column_guessed", "aside_ignored"}
# What a surveyor asks about first.
_LIMITS = ("limit_not_met", "limit_overridden")
_FIRST = (*_LIMITS, "run_excluded", "partner_excluded")
_MOST_ALIKE = 2


class Ranked(NamedTuple):
    """`brief` are the warnings with a long row of one kind cut short."""

    critical: list[str]
    warnings: list[str]
    brief: list[str]
    notes: list[str]
    on_columns: list[str]


def ranked(result: Document) -> Ranked:
    if not result.findings:
        # The first release's results have no codes.
        return Ranked(
            [], list(result.warnings), list(result.warnings), list(result.assumptions), []
        )
    on_columns = [each for each in result.findings if _code(each) in _ON_COLUMNS]
    critical, warnings, notes = (
        [each for each in result.findings if each.level == level and _code(each) not in _ON_COLUMNS]
        for level in ("critical", "warning", "note")
    )
    warnings.sort(key=lambda each: [_code(each) != code for code in _FIRST])
    return Ranked(
        _folded(critical), _folded(warnings), _brief(warnings), _folded(notes), _folded(on_columns)
    )


def _code(finding: Finding) -> str:
    """One that is passed on from another analysis goes by its code there."""
    return str(finding.data.get("finding", finding.code))


def _folded(findings: Iterable[Finding]) -> list[str]:
    """What is said alike of several files or analyses is said once."""
    sources: dict[tuple[bool, str], list[str]] = {}
    for each in findings:
        source = str(each.data.get("source") or each.data.get("table") or "")
        is_prefix = bool(source) and each.message.startswith((f"{source}:", f"{source} "))
        sources.setdefault((is_prefix, each.message.removeprefix(source * is_prefix)), []).append(
            source
        )
    return [listed(names) * has_source + text for (has_source, text), names in sources.items()]


def _brief(warnings: Sequence[Finding]) -> list[str]:
    """Each limit is a kind of its own."""
    kinds: dict[str, list[Finding]] = {}
    for each in warnings:
        kinds.setdefault(each.message if _code(each) in _LIMITS else _code(each), []).append(each)
    lines = []
    for alike in kinds.values():
        first, *others = _folded(alike)
        runs = [str(each.data["run"]) for each in alike[1:] if "run" in each.data]
        if len(others) < _MOST_ALIKE:
            lines += [first, *others]
        elif len(runs) == len(others):
            lines.append(f"{first} There are warnings of this kind for runs {listed(runs)} too.")
        else:
            lines.append(f"{first} There are {len(others)} more warnings of this kind.")
    return lines

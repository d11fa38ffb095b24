"""Two results.json side by side, within tolerances that hold from machine to machine."""

from collections.abc import Iterator
from typing import Any

from seatrial.model import units

TOLERANCES = (
    "speeds within 0.001 kn, other values within 0.01 %, "
    "intervals within 15 % and probabilities within 6 points"
)
# Wording, or what the report's code covers and no analysis repeats exactly.
_NOT_COMPARED = {
    "advice",
    "assumptions",
    "budgets",
    "code",
    "failed_draws",
    "findings",
    "limit_text",
    "logs",
    "method_revision",
    "missing",
    "run_means_sha256",
    "sources",
    "title",
    "usual_limit_text",
    "value_text",
    "version",
    "warnings",
}
_SMALLEST = {
    "kn": 1e-3,
    "ms": 1e-3,
    "kw": 0.05,
    "n": 2.0,
    "deg": 0.01,
    "percent": 0.01,
    "rpm": 0.005,
}
# The constants of a fit trade off against one another, so they repeat less well than its curve.
_LOOSE = {
    "a_kw": 5.0,
    "b": 0.0,
    "q": 0.0,
    "cosine_kn": 0.01,
    "sine_kn": 0.01,
    "constant_kn": 0.01,
    "trend_kn_per_h": 0.01,
}


def _close(key: str, stored: float, found: float) -> bool:
    ending, gap = units.split(key)[1], abs(stored - found)
    if "_u95" in key:
        return gap <= 0.15 * abs(stored) + _SMALLEST.get(ending, 0)
    if "probability" in key:
        return gap <= 6
    if key in _LOOSE:
        return gap <= 0.01 * abs(stored) + _LOOSE[key]
    if ending == "deg":
        gap = min(gap, abs(gap - 360))
    if ending == "kn":
        return gap <= _SMALLEST["kn"]
    return gap <= 1e-4 * abs(stored) + _SMALLEST.get(ending, 0 if ending else 1e-3)


def _identity(item: Any) -> str | None:
    if not isinstance(item, dict):
        return None
    if "choice" in item:
        return f"{item['choice']}: {item.get('option')}"
    return next(
        (str(item[key]) for key in ("run", "on_run", "name", "setting", "key") if key in item), None
    )


def differences(stored: Any, found: Any, path: str = "", key: str = "") -> Iterator[str]:
    """Each value of `stored` that `found` does not repeat.

    What a later release adds is no difference.
    """
    if isinstance(stored, dict) and isinstance(found, dict):
        for name, value in stored.items():
            if name not in _NOT_COMPARED:
                yield from differences(
                    value,
                    found.get(name),
                    f"{path}.{name}".lstrip("."),
                    name if key != "values" else key,
                )
    elif isinstance(stored, list) and isinstance(found, list):
        labels = [_identity(item) for item in stored]
        by_label = {_identity(item): item for item in found}
        if stored and None not in labels and len(set(labels)) == len(labels):
            for label, item in zip(labels, stored, strict=True):
                yield from differences(item, by_label.pop(label, None), f"{path}[{label}]", key)
            # A later release may add checks, but leaving a broken one out of a report is a
            # difference.
            for label, item in by_label.items():
                if (
                    key not in ("checks", "alternatives", "errors")
                    or item.get("status") == "broken"
                ):
                    yield f"{path}[{label}] is not in the report"
        elif len(stored) != len(found):
            yield f"{path}: {len(stored)} entries in the report, {len(found)} by the analysis"
        else:
            for index, pair in enumerate(zip(stored, found, strict=True)):
                yield from differences(*pair, f"{path}[{index}]", key)
    else:
        numbers = all(
            isinstance(each, int | float) and not isinstance(each, bool) for each in (stored, found)
        )
        if not (_close(key, stored, found) if numbers else stored == found):
            yield f"{path}: the report has {_brief(stored)}, and the analysis gives {_brief(found)}"


def _brief(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an entry"
    if value is None:
        return "nothing"
    return f"{value:.7g}" if isinstance(value, float) else str(value)[:80]

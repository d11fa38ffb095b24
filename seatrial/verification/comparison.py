"""Two results.json side by side, within tolerances that hold from machine to machine."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from seatrial.model import units

TOLERANCES = (
    "speeds within 0.001 kn, other values within 0.01 %, "
    "intervals within 15 % and probabilities within 6 points"
)
# Wording, and what the report's code covers and no analysis repeats exactly.
_NOT_COMPARED = re.compile(
    r"assumptions|code|findings|logs|method_revision|run_means_sha256|sources|version|warnings"
    r"|large_wind_files|route_winds_sha256|failed_draws"
    r"|methods\.(edition|current|wind|waves|water|idle_drag|power|shallow_water)"
    r"|methods\.(displacement|fairing)"
    r"|checks\.\w+\.(title|advice|missing|\w+_text)"
    r"|alternatives\..*\.(choice|option|missing)"
    r"|uncertainty\.(budgets|failed_draws|errors\..*\.meaning)"
    r"|estimates\.(method|range)|excluded_runs\.reason"
    r"|energy_index\.terms\.(symbol|title|unit|source|grade)|(device\.)?budget"
    r"|whole_trial\.(budget|found\..*title)"
    r"|(whole_trial\.)?model\.(propeller|polars)|correlation\.propeller_curves"
)
# These hold a number or else words.
_NUMBER_OR_WORDS = re.compile(r"checks\.\w+\.(value|limit)|estimates\.value")
# The entries of these lists have identifiers. A later release may add to them.
_IDENTIFIED = ("checks", "alternatives", "errors")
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


class Difference(NamedTuple):
    """`path` leads to the value. `key` is the path without the user's labels and the indexes."""

    path: str
    key: str
    reported: Any
    today: Any

    @property
    def data(self) -> dict[str, Any]:
        return {"path": self.path, "reported": _brief(self.reported), "today": _brief(self.today)}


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
    if "choice_id" in item:
        return f"{item['choice_id']}={item.get('option_id')}"
    return next(
        (str(item[key]) for key in ("run", "on_run", "name", "setting", "key") if key in item), None
    )


def differences(
    stored: Any, found: Any, path: str = "", key: str = "", name: str = ""
) -> Iterator[Difference]:
    """Each value of `stored` that `found` does not repeat. A key that `found` adds is none.

    `name` is the last key, whose unit gives the tolerance.
    """
    if _NOT_COMPARED.fullmatch(key):
        return
    if isinstance(stored, dict) and isinstance(found, dict):
        for part, value in stored.items():
            inner = f"{path}.{part}".lstrip("."), f"{key}.{part}".lstrip(".")
            yield from differences(
                value, found.get(part), *inner, name if name == "values" else part
            )
    elif isinstance(stored, list) and isinstance(found, list):
        labels = [_identity(item) for item in stored]
        if stored and None not in labels and len(set(labels)) == len(labels):
            yield from _by_label(dict(zip(labels, stored, strict=True)), found, path, key, name)
        elif len(stored) != len(found):
            yield Difference(path, key, stored, found)
        else:
            for index, (one, other) in enumerate(zip(stored, found, strict=True)):
                yield from differences(one, other, f"{path}[{index}]", key, name)
    elif all(type(each) in (int, float) for each in (stored, found)):
        if not _close(name, stored, found):
            yield Difference(path, key, stored, found)
    elif stored != found and not (
        type(stored) is type(found) is str and _NUMBER_OR_WORDS.fullmatch(key)
    ):
        yield Difference(path, key, stored, found)


def _by_label(
    stored: dict[str | None, Any], found: list[Any], path: str, key: str, name: str
) -> Iterator[Difference]:
    today, identified = {_identity(item): item for item in found}, name in _IDENTIFIED
    for label in stored | today:
        # To leave a limit that is not met out of a report is a difference all the same.
        if label in stored or not identified or today[label].get("status") == "broken":
            inner = f"{key}.{label}" if identified else key
            yield from differences(
                stored.get(label), today.get(label), f"{path}[{label}]", inner, name
            )


def _brief(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an entry" if isinstance(value, dict) else f"a list of {len(value)}"
    if isinstance(value, float):
        return f"{value:.7g}"
    return "nothing" if value is None else str(value)[:80]

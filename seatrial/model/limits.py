"""The keys of [limits], one for each rule, and the bounds that hold with them."""

from functools import cache
from typing import Any

from pydantic import create_model

from seatrial.model import units
from seatrial.model.record import Record, key
from seatrial.model.rules import RULES, Rule


def limit_key(name: str) -> str:
    """The key of [limits] that overrides a rule."""
    ending = RULES[name].ending
    return f"{name}_{ending}" if ending in units.UNITS else name


@cache
def usual_bounds(name: str) -> tuple[float | None, float | None]:
    """A rule's fixed bounds in SI, with None for one that it lacks or that is worked out."""
    low, high = (
        None
        if bound is None or isinstance(bound, str)
        else units.to_si(limit_key(name), float(bound))
        for bound in (RULES[name].low, RULES[name].high)
    )
    return low, high


def _field(name: str, rule: Rule) -> tuple[Any, Any]:
    if rule.low is not None and rule.high is not None:
        return list[float] | None, key(
            limit_key(name), f"{rule.title}: [least, most]", min_length=2, max_length=2
        )
    bound = "least" if rule.high is None else "most"
    return float | None, key(
        limit_key(name), f"{rule.title}: the {bound}", ge=0 if rule.low is None else -100
    )


class Limits(Record):
    """Overrides of the limits."""

    def bounds(self, name: str) -> tuple[float | None, float | None]:
        """A rule's bounds as overridden or as fixed, with None for one to be worked out."""
        given = getattr(self, name)
        if given is None:
            return usual_bounds(name)
        if isinstance(given, list):
            return min(given), max(given)
        return (given, None) if RULES[name].high is None else (None, given)

    def most(self, name: str) -> float:
        """The upper bound of a rule that has a fixed one."""
        high = self.bounds(name)[1]
        assert high is not None
        return high


_FIELDS: dict[str, Any] = {name: _field(name, rule) for name, rule in RULES.items()}
LimitKeys = create_model("LimitKeys", __base__=Limits, __module__=__name__, **_FIELDS)

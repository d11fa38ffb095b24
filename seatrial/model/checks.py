"""Limits held against values: met, broken, or not checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from seatrial.model import units
from seatrial.model.limits import RULES, Basis, Group, Limits, limit_key
from seatrial.model.output import Output, plain
from seatrial.model.problems import named_runs
from seatrial.physics.base import Real

_DECIMALS = {"": 2, "kn": 2, "g": 3, "m": 2, "nmi": 2, "s": 0, "min": 0, "count": 0}


class Check(Output):
    """One limit, and how the trial stands to it."""

    name: str
    title: str
    group: Group
    status: Literal["met", "broken", "not checked"]
    value: float | str | None = Field(
        default=None, description="The one nearest or furthest past the limit"
    )
    limit: float | tuple[float, float] | str | None = None
    unit: str = ""
    value_text: str = ""
    limit_text: str = ""
    basis: Basis = Field(
        default="published", description="Published, unconfirmed, or this program's own"
    )
    runs: tuple[str, ...] = Field(default=(), description="The runs that break it")
    values: dict[str, float | None] = Field(default={}, description="Each run's own")
    advice: str = Field(default="", description="What to do about it, where it is broken")
    missing: str = Field(default="", description="What was missing, where it is not checked")
    overridden_by: str = Field(default="", description="The key of [limits] that set it")
    usual_limit_text: str = Field(default="", description="The limit without that override")

    @property
    def sentence(self) -> str:
        """The finding in words."""
        where = f" in {named_runs(self.runs)}" if self.runs else ""
        finding = f"{self.title}: {self.value_text}{where} (limit: {self.limit_text})."
        return f"{finding} {self.advice}".strip()


@dataclass(frozen=True)
class Judge:
    """Holds values against the rules. `to_repeat` puts the runs that break one into words."""

    limits: Limits
    labels: Sequence[str] = ()
    to_repeat: Callable[[Sequence[str]], str] = named_runs

    def __call__(
        self,
        name: str,
        value: Real,
        *,
        low: Real | None = None,
        high: Real | None = None,
        missing: str = "",
        advice: str = "",
        title: str = "",
    ) -> Check:
        """One value for the trial, or an array with one for each run; NaN is not known.

        `low` and `high` are the bounds that the rule leaves to be worked out.
        """
        rule, overridden = RULES[name], getattr(self.limits, name) is not None
        usual = [
            worked_out if fixed is None else fixed
            for fixed, worked_out in zip(
                type(self.limits)().bounds(name) if overridden else self.limits.bounds(name),
                (low, high),
                strict=True,
            )
        ]
        low, high = self.limits.bounds(name) if overridden else usual
        by_run = np.ndim(value) > 0
        values = np.atleast_1d(value)
        room = np.minimum(
            values - (-np.inf if low is None else low), (np.inf if high is None else high) - values
        )
        # A value that sits on its limit must not break it by the last bit of a conversion.
        room = (room + 1e-9 * np.abs(values)).tolist()
        known = [index for index, spare in enumerate(room) if spare == spare]
        worst = min(known, key=room.__getitem__, default=0)
        broken = [index for index in known if room[index] < 0]
        runs = [self.labels[index] for index in broken] if by_run else []
        if known and by_run and len(known) < len(room) and missing:
            missing += (
                f" in {named_runs([run for i, run in enumerate(self.labels) if i not in known])}"
            )
        elif known:
            missing = ""
        shown = float(values[worst]) if known else np.nan
        ending = f"value_{rule.ending}"
        limits, limit_text = _limit(low, high, worst, rule.ending)
        return Check.model_construct(
            name=name,
            title=title or rule.title,
            group=rule.group,
            status="broken" if broken else "not checked" if missing or not known else "met",
            value=plain(ending, shown),
            limit=limits[0] if len(limits) == 1 else tuple(limits) or None,
            unit=units.unit_of(ending).symbol,
            value_text=_value_text(plain(ending, shown), limits, rule.ending),
            limit_text=limit_text,
            basis=rule.basis,
            runs=tuple(runs),
            values=dict(zip(self.labels, plain(ending, values), strict=True))
            if by_run and known
            else {},
            advice=(advice or rule.advice).replace(
                "{runs}", self.to_repeat(runs) if runs else "the runs"
            )
            if broken
            else "",
            missing=missing,
            overridden_by=limit_key(name) if overridden else "",
            usual_limit_text=_limit(usual[0], usual[1], worst, rule.ending)[1]
            if overridden
            else "",
        )


def _limit(low: Real | None, high: Real | None, run: int, ending: str) -> tuple[list[float], str]:
    """The bounds for one run, in the rule's unit and in words."""
    bounds = [
        plain(
            f"value_{ending}",
            float(each[run] if isinstance(each, np.ndarray) and each.ndim else each),
        )
        for each in (low, high)
        if each is not None
    ]
    if None in bounds:
        return [], ""
    texts = [f"{round(bound, _DECIMALS.get(ending, 1) + 1):g}" for bound in bounds]
    word = "" if len(bounds) == 2 else "at least " if high is None else "at most "
    return bounds, word + units.with_symbol(" to ".join(texts), ending)


def _value_text(value: float | None, limits: list[float], ending: str) -> str:
    """The value with enough decimals to tell it from its limits."""
    if value is None:
        return ""
    usual = _DECIMALS.get(ending, 1)
    telling = (
        n
        for n in range(usual, usual + 4)
        if all(round(value, n) != round(end, n) for end in limits)
    )
    decimals = next(telling, usual)
    return units.with_symbol(f"{round(value, decimals) + 0.0:.{decimals}f}", ending)


def one_of(name: str, title: str, value: str, allowed: str, met: bool, advice: str) -> Check:
    """A choice of method, held against those that are `allowed`."""
    return Check(
        name=name,
        title=title,
        group="method",
        status="met" if met else "broken",
        value=value,
        limit=allowed,
        value_text=value,
        limit_text=allowed,
        advice="" if met else advice,
    )


def broken_sentences(checks: Sequence[Check]) -> list[str]:
    """A warning for each limit that is broken."""
    return [check.sentence for check in checks if check.status == "broken"]

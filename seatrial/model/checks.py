"""Values compared with limits: met, not met, or not checked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import Field

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.limits import Limits, limit_key, usual_bounds
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import Output, optional, plain
from seatrial.model.rules import CRITICAL, RULES, Basis, Group
from seatrial.model.wording import listed, named_runs
from seatrial.physics.base import Real

_DECIMALS = {"": 2, "kn": 2, "g": 3, "m": 2, "nmi": 2, "s": 0, "min": 0, "count": 0}
_WHOLE = 6
# The advice of these says all that their value and their usual limit would.
_ADVICE_ALONE = {"missing_double_runs"}


class Check(Output):
    """One limit, and how the trial stands to it."""

    name: str
    title: str
    group: Group
    status: Literal["met", "broken", "not checked"]
    value: float | str | None = optional("The one nearest or furthest past the limit")
    limit: float | tuple[float, float] | str | None = None
    unit: str = ""
    value_text: str = ""
    limit_text: str = ""
    basis: Basis = Field(
        default="published", description="Published, unconfirmed, or this program's own"
    )
    runs: tuple[str, ...] = Field(default=(), description="The runs that do not meet it")
    values: dict[str, float | None] = Field(default={}, description="Each run's own")
    advice: str = Field(default="", description="What to do about it, where it is not met")
    missing: str = Field(default="", description="What was missing, where it is not checked")
    overridden_by: str = Field(default="", description="The key of [limits] that set it")
    usual_limit_text: str = Field(default="", description="The limit without that override")

    @property
    def sentence(self) -> str:
        """The finding in words."""
        if self.name in _ADVICE_ALONE and self.advice and not self.overridden_by:
            return self.advice
        where = f" in {named_runs(self.runs)}" if self.runs else ""
        worst = "at worst " * (len({self.values.get(run) for run in self.runs}) > 1)
        finding = f"{self.title}: {worst}{self.value_text}{where} (limit: {self.limit_text})."
        return f"{finding} {self.advice}".strip()


@dataclass(frozen=True)
class LimitCheck:
    """Compares values with the rules. `to_repeat` puts the runs that fail one into words."""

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

        `low` and `high` are the bounds that are worked out for this trial, if any.
        """
        rule, overridden = RULES[name], getattr(self.limits, name) is not None
        fixed_low, fixed_high = usual_bounds(name)
        usual = fixed_low if low is None else low, fixed_high if high is None else high
        low, high = self.limits.bounds(name) if overridden else usual
        by_run = isinstance(value, np.ndarray) and value.ndim > 0
        room = _room(value, low, high)
        known = [index for index, spare in enumerate(room) if not math.isnan(spare)]
        worst = min(known, key=room.__getitem__, default=0)
        broken = [index for index in known if room[index] < 0]
        runs = [self.labels[index] for index in broken] if by_run else []
        if known and by_run and len(known) < len(room) and missing:
            unknown = [run for index, run in enumerate(self.labels) if index not in known]
            missing += f" in {named_runs(unknown)}"
        elif known:
            missing = ""
        if broken:
            repeated = self.to_repeat(runs) if runs else "the runs"
            advice = (advice or rule.advice).replace("{runs}", repeated)
        ending = f"value_{rule.ending}"
        values = plain(ending, value) if by_run else [plain(ending, float(value))]
        shown = values[worst if by_run else 0] if known else None
        limits, upper = _limits(low, high, worst, ending), low is None
        decimals = _decimals(shown, limits, rule.ending)
        # A limit that someone has set is shown whole, and one that is worked out as the value is.
        usual_decimals = decimals if isinstance(rule.low or rule.high, str) else _WHOLE
        usual_limits = _limits(*usual, worst, ending) if overridden else []
        return Check(
            name=name,
            title=title or rule.title,
            group=rule.group,
            status="broken" if broken else "not checked" if missing or not known else "met",
            value=shown,
            limit=(limits[0], limits[1]) if len(limits) == 2 else next(iter(limits), None),
            unit=units.unit_of(ending).symbol,
            value_text=_value_text(shown, decimals, rule.ending),
            limit_text=_limit_text(
                limits, upper, _WHOLE if overridden else usual_decimals, rule.ending
            ),
            basis=rule.basis,
            runs=tuple(runs),
            values=dict(zip(self.labels, values, strict=True)) if by_run and known else {},
            advice=advice if broken else "",
            missing=missing,
            overridden_by=limit_key(name) if overridden else "",
            usual_limit_text=_limit_text(usual_limits, upper, usual_decimals, rule.ending),
        )


def breaks(limits: Limits, name: str, value: Real) -> bool:
    """Whether a value breaks a rule that has fixed bounds, without the words of a check."""
    return any(room < 0 for room in _room(value, *limits.bounds(name)))


def _room(value: Real, low: Real | None, high: Real | None) -> list[float]:
    """How far each value is inside its bounds."""
    if low is None:
        room = (np.inf if high is None else high) - value
    else:
        room = value - low if high is None else np.minimum(value - low, high - value)
    # A value that sits on its limit must not break it by the last bit of a conversion.
    room = room + 1e-9 * np.abs(value)
    return list(room.tolist()) if isinstance(room, np.ndarray) and room.ndim else [float(room)]


def _limits(low: Real | None, high: Real | None, run: int, name: str) -> list[float]:
    """The bounds for one run, in the unit of `name`; none if one of them is not known."""
    bounds = [
        plain(name, float(each[run] if isinstance(each, np.ndarray) and each.ndim else each))
        for each in (low, high)
        if each is not None
    ]
    return [] if None in bounds else bounds


def _decimals(value: float | None, limits: list[float], ending: str) -> int:
    """Enough to tell the value from its limits."""
    usual = _DECIMALS.get(ending, 1)
    for decimals in range(usual, usual + 4):
        if value is None or round(value, decimals) not in [round(end, decimals) for end in limits]:
            return decimals
    return usual


def _limit_text(limits: list[float], upper: bool, decimals: int, ending: str) -> str:
    if not limits:
        return ""
    texts = [f"{round(end, decimals):g}" for end in limits]
    word = "" if len(limits) == 2 else "at most " if upper else "at least "
    return word + units.with_symbol(" to ".join(texts), ending)


def _value_text(value: float | None, decimals: int, ending: str) -> str:
    if value is None:
        return ""
    return units.with_symbol(f"{round(value, decimals) + 0.0:.{decimals}f}", ending)


def one_of(name: str, title: str, method: str, allowed: Sequence[str]) -> Check:
    """A choice of method, compared with those that the standard allows."""
    used, titles = METHOD_TITLES[method], listed((METHOD_TITLES[each] for each in allowed), "or")
    advice = f'The standard does not allow "{method}": change the method, or have it agreed.'
    return Check(
        name=name,
        title=title,
        group="method",
        status="met" if method in allowed else "broken",
        value=used,
        limit=titles,
        value_text=used,
        limit_text=titles,
        advice="" if method in allowed else advice,
    )


def exceeded(checks: Sequence[Check]) -> Findings:
    """A finding for each limit that is not met."""
    findings = Findings()
    for check in checks:
        if check.status == "broken":
            figures: dict[str, Any] = {
                "value": check.value,
                "limit": check.limit,
                "unit": check.unit,
            }
            findings.add(
                "result_contradicts_runs" if check.name in CRITICAL else "limit_not_met",
                check=check.name,
                runs=check.runs,
                text=check.sentence,
                **figures,
            )
    return findings

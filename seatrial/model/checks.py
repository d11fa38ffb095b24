"""Limits held against values: met, broken, or not checked."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from seatrial.model import units
from seatrial.model.output import Output, plain
from seatrial.model.problems import named_runs
from seatrial.physics.base import Real

_DECIMALS = {"": 2, "kn": 2, "g": 3, "m": 2, "s": 0, "min": 0, "kw": 0, "count": 0}

Group = Literal["conduct", "programme", "method", "data"]


class Check(Output):
    """One limit, and how the trial stands to it."""

    name: str
    title: str
    group: Group
    status: Literal["met", "broken", "not checked"]
    value: float | str | None = Field(
        default=None, description="The value nearest or furthest past it"
    )
    limit: float | tuple[float, float] | str | None = None
    unit: str = ""
    value_text: str = ""
    limit_text: str = ""
    runs: tuple[str, ...] = Field(default=(), description="The runs that break it")
    advice: str = Field(default="", description="What to do about it, where it is broken")
    missing: str = Field(default="", description="What was missing, where it is not checked")
    overridden_by: str = Field(default="", description="The key of [limits] that set it")

    @property
    def sentence(self) -> str:
        """The finding in words."""
        where = f" in {named_runs(self.runs)}" if self.runs else ""
        finding = f"{self.title}: {self.value_text}{where} (limit: {self.limit_text})."
        return f"{finding} {self.advice}".strip()


def within(
    name: str,
    title: str,
    group: Group,
    value: Real,
    *,
    low: Real | None = None,
    high: Real | None = None,
    unit: str = "",
    runs: Sequence[str] = (),
    advice: str = "",
    missing: str = "",
    overridden_by: str = "",
) -> Check:
    """Hold a value, or one for each of `runs`, between limits. `unit` is a name's ending.

    NaN stands for what is not known; with nothing else, the limit is not checked.
    """
    values, lows, highs = np.broadcast_arrays(
        np.atleast_1d(value), -np.inf if low is None else low, np.inf if high is None else high
    )
    # A value that sits on its limit must not break it by the last bit of a conversion.
    room = np.minimum(values - lows, highs - values) + 1e-9 * np.abs(values)
    known = ~np.isnan(room)
    worst = int(np.argmin(np.where(known, room, np.inf))) if len(values) else 0
    broken = room < 0
    ends = [float(np.ravel(end)[worst % np.size(end)]) for end in (low, high) if end is not None]
    shown = float(values[worst]) if known.any() else np.nan
    texts, value_text = _texts(shown, [end for end in ends if np.isfinite(end)], unit)
    bound = "" if len(texts) != 1 else "at least " if high is None else "at most "
    limits = plain(f"limit_{unit}", ends)
    partly = missing and len(runs) == len(values) and known.any() and not known.all()
    lacking = [run for run, has in zip(runs, known, strict=True) if not has] if partly else []
    status: Literal["met", "broken", "not checked"] = "met"
    if lacking or not known.any():
        status = "not checked"
    return Check(
        name=name,
        title=title,
        group=group,
        status="broken" if broken.any() else status,
        value=plain(f"value_{unit}", shown),
        limit=None if None in limits else limits[0] if len(limits) == 1 else limits,
        unit=units.unit_of(f"value_{unit}").symbol,
        value_text=value_text,
        limit_text=bound + " to ".join(texts),
        runs=tuple(run for run, bad in zip(runs, broken, strict=bool(runs)) if bad),
        advice=advice if broken.any() else "",
        missing=f"{missing} in {named_runs(lacking)}"
        if lacking
        else ""
        if known.any()
        else missing,
        overridden_by=overridden_by,
    )


def _texts(value: float, ends: list[float], unit: str) -> tuple[list[str], str]:
    """The limits and the value in words, with enough decimals to tell them apart."""
    shown, *limits = (units.from_si(f"value_{unit}", number) for number in (value, *ends))
    usual = _DECIMALS.get(unit, 1)
    decimals = next(
        (
            count
            for count in range(usual, usual + 4)
            if all(round(shown, count) != round(end, count) for end in limits)
        ),
        usual,
    )

    def text(number: float, form: str) -> str:
        return units.with_symbol(format(round(number, decimals) + 0.0, form), unit)

    return [text(end, "g") for end in limits], "" if np.isnan(shown) else text(
        shown, f".{decimals}f"
    )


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

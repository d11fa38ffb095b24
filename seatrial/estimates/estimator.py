"""Working out each particular once, from what is given and from other estimates."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from seatrial.model import units
from seatrial.model.budget import Estimate
from seatrial.model.record import Record
from seatrial.model.shapes import shapes
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial

# Outside its range, a rule's uncertainty is taken this much larger.
_OUTSIDE = 2.0


class LackingError(Exception):
    """An estimate cannot be made. The text says what it needs."""


class Guess(NamedTuple):
    """A value in SI with its standard uncertainty, and the rule that gave it."""

    value: float
    spread: float
    method: str
    range: str = ""
    outside: bool = False


class Point(NamedTuple):
    """A speed with its shaft power and rpm; the rpm may be NaN."""

    speed: float
    power: float
    rpm: float


class Form(NamedTuple):
    """The hull in one condition."""

    length: float
    beam: float
    draught: float
    volume: float

    @property
    def block(self) -> float:
        return self.volume / (self.length * self.beam * self.draught)


Rule = Callable[["Estimator", str], Guess]


@dataclass
class Estimator:
    """`sailed` is the middle of the runs. `shifts` moves estimates by standard uncertainties."""

    trial: Trial
    rules: Mapping[str, Rule]
    sailed: Callable[[], Point | None]
    shifts: Mapping[str, float]
    # The mean of each power setting, in order of power.
    settings: Callable[[], list[Point]] = list
    asked_for: str = ""
    made: dict[str, Estimate] = field(default_factory=dict)
    baselines: dict[str, Baseline] = field(default_factory=dict)
    _values: dict[str, float] = field(default_factory=dict)
    # For each estimate, those that are made from it.
    enters: dict[str, dict[str, None]] = field(default_factory=dict)
    _under_way: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.spec = self.trial.spec

    @property
    def own(self) -> str:
        """The trial's condition."""
        if (name := self.trial.condition_name) is None:
            raise LackingError("a [conditions.NAME] that [loading] names")
        return name

    @property
    def deepest(self) -> str:
        draughts = {name: each.mean_draught for name, each in self.spec.conditions.items()}
        known = {name: draught for name, draught in draughts.items() if draught}
        return max(known, key=known.__getitem__) if known else self.own

    def ship(self, attribute: str) -> float:
        value: float | None = getattr(self.spec.ship, attribute)
        if value is None:
            raise LackingError(f"{self.spec.ship.keys()[attribute]} in [ship]")
        return value

    @property
    def ship_type(self) -> str:
        if self.spec.ship.type is None:
            raise LackingError("type in [ship]")
        return self.spec.ship.type

    def draught(self, name: str) -> float:
        """The condition's own, or else the day's if she was loaded to it."""
        draught = self.spec.conditions[name].mean_draught
        draught = draught or (self.spec.loading.mean_draught if name == self.own else None)
        if draught is None:
            raise LackingError(f"draught_fore_m and draught_aft_m in [conditions.{name}]")
        return draught

    @property
    def design_draught(self) -> float:
        return self.spec.ship.design_draught or self.draught(self.deepest)

    def volume(self, name: str) -> float:
        return self.spec.conditions[name].volume or self.condition(name, "displacement")

    def form(self, name: str) -> Form:
        return Form(self.ship("lpp"), self.ship("beam"), self.draught(name), self.volume(name))

    def condition(self, name: str, attribute: str) -> float:
        """A condition's particular, given or estimated."""
        return self._value(self.spec.conditions[name], f"conditions.{name}", attribute, name)

    def propeller(self, attribute: str, name: str | None = None) -> float:
        """The propeller's particular, unless the condition `name` has its own."""
        own = self.spec.conditions[name] if name else None
        if name and own and (attribute in own.asked or getattr(own, attribute) is not None):
            return self.condition(name, attribute)
        return self._value(self.spec.propeller, "propeller", attribute, None)

    def _value(self, record: Record, table: str, attribute: str, name: str | None) -> float:
        given = getattr(record, attribute)
        if record.given(attribute) and given is not None:
            return float(given)
        written = record.keys()[attribute]
        key = f"{table}.{written}"
        self.needs(key)
        if key not in self._values:
            with self.making(key):
                guess = self.rules[attribute](self, name or self.deepest)
            limits, shown = (
                shapes(type(record))[written].limits,
                units.from_si(written, guess.value),
            )
            if not limits.get("ge", limits.get("gt", -math.inf)) <= shown <= limits["le"]:
                raise LackingError(f"a real value for {written}, as its rule gives {shown:.3g}")
            self._values[key] = self.note(key, guess, attribute in record.asked, shown)
        return self._values[key]

    def needs(self, key: str) -> None:
        self.enters.setdefault(key, {}).update(
            dict.fromkeys(each for each in self._under_way[-1:] if each != key)
        )

    @contextmanager
    def making(self, key: str) -> Iterator[None]:
        self._under_way.append(key)
        try:
            yield
        finally:
            self._under_way.pop()

    def note(self, key: str, guess: Guess, asked: bool, shown: float | str) -> float:
        """List an estimate, and give its value with any shift."""
        self.needs(key)
        spread = guess.spread * (_OUTSIDE if guess.outside else 1)
        self.made[key] = Estimate(
            key=key,
            value=shown if isinstance(shown, str) else float(f"{shown:.6g}"),
            method=guess.method,
            range=guess.range,
            outside_range=guess.outside,
            standard_uncertainty=float(f"{spread * (100 if isinstance(shown, str) else 1):.2g}"),
            needed_for=None if asked else self.asked_for,
        )
        return guess.value + self.shifts.get(key, 0.0) * spread

"""The way from the engine to the shaft, and the power that the engine may give."""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from seatrial.model.limits import usual_bounds
from seatrial.model.runs import Run
from seatrial.model.spec import Spec
from seatrial.physics.base import Array, as_array
from seatrial.physics.energy_index import MAIN_LOAD


class DriveTrain(NamedTuple):
    """`generator` is the power that the shaft generator takes from the engine."""

    generator: float = 0.0
    gear_efficiency: float = 1.0

    def at_shaft(self, engine_power: float) -> float:
        return (engine_power - self.generator) * self.gear_efficiency

    def at_engine(self, shaft_power: float) -> float:
        return shaft_power / self.gear_efficiency + self.generator


class Rating(NamedTuple):
    """The engine on the trial. A load is a share of `power`: the limited MCR, or MCR, or NaN."""

    power: float
    train: DriveTrain
    is_limited: bool

    @classmethod
    def of(cls, spec: Spec, runs: Sequence[Run] = ()) -> "Rating":
        """With `runs`, the shaft generator has its usual load in those."""
        # These keys only size the settings here, so they still count as unused by the targets.
        engine, limited = vars(spec.engine), _limit_on_trial(spec)
        stated = engine["shaft_generator"] or 0.0
        outputs = [stated if math.isnan(each) else each for each in logged_generator(runs).tolist()]
        output = median(outputs) if runs else stated
        train = DriveTrain(
            float(output) / engine["generator_efficiency"], engine["gear_efficiency"]
        )
        return cls(limited or spec.ship.mcr or math.nan, train, bool(limited))

    @property
    def title(self) -> str:
        return "the limited MCR" if self.is_limited else "MCR"

    def shaft_power(self, load: float) -> float:
        return self.train.at_shaft(load * self.power)

    def load(self, shaft_power: float) -> float:
        return self.train.at_engine(shaft_power) / self.power

    @property
    def without_generator(self) -> "Rating":
        return self._replace(train=self.train._replace(generator=0.0))

    @property
    def most_at_shaft(self) -> float:
        return math.inf if math.isnan(self.power) else self.shaft_power(1.0)


def _limit_on_trial(spec: Spec) -> float | None:
    """An EEDI's trial must reach P_ME, so a limit below that is lifted if it can be."""
    index, limit = spec.energy_index, spec.ship.limited_mcr
    can_be_lifted = limit and index and index.kind == "eedi" and index.limit == "overridable"
    return None if can_be_lifted and (limit or 0) < MAIN_LOAD * (spec.ship.mcr or 0) else limit


def as_rated_in(spec: Spec, runs: Sequence[Run], shaft_power: Array) -> Spec:
    """Without its power limit, where the runs exceed that and are a programme for the whole MCR."""
    if not ((limit := _limit_on_trial(spec)) and spec.ship.mcr):
        return spec
    (lowest, highest), loads = usual_bounds("setting_load"), engine_loads(spec, runs, shaft_power)
    of_mcr = loads.min() * limit / spec.ship.mcr
    if loads.max() <= (highest or 0) or of_mcr < (lowest or 0):
        return spec
    return spec.model_copy(update={"ship": spec.ship.model_copy(update={"limited_mcr": None})})


def logged_generator(runs: Sequence[Run]) -> Array:
    """The shaft generator's output in each run, or NaN. To look at it here is not to use it."""
    return as_array([vars(run)["shaft_generator"] for run in runs])


def engine_loads(spec: Spec, runs: Sequence[Run], shaft_power: Array) -> Array:
    """The load in each run, with the gear's loss and the shaft generator as it ran then."""
    outputs = [vars(run)["shaft_generator"] for run in runs]
    alike = dict(zip(outputs, runs, strict=True))
    ratings = {output: Rating.of(spec, [run]) for output, run in alike.items()}
    return as_array(
        [ratings[output].load(power) for output, power in zip(outputs, shaft_power, strict=True)]
    )

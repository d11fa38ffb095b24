"""The way from the engine to the shaft, and the power that the engine may give."""

import math
from typing import NamedTuple

from seatrial.model.spec import Spec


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
    title: str

    @classmethod
    def of(cls, spec: Spec) -> "Rating":
        # These keys only size the settings here, so they still count as unused by the targets.
        engine, limited = vars(spec.engine), spec.ship.limited_mcr
        generator = (engine["shaft_generator"] or 0.0) / engine["generator_efficiency"]
        train = DriveTrain(generator, engine["gear_efficiency"])
        return cls(
            limited or spec.ship.mcr or math.nan, train, "the limited MCR" if limited else "MCR"
        )

    def shaft_power(self, load: float) -> float:
        return self.train.at_shaft(load * self.power)

    def load(self, shaft_power: float) -> float:
        return self.train.at_engine(shaft_power) / self.power

    @property
    def most_at_shaft(self) -> float:
        return math.inf if math.isnan(self.power) else self.shaft_power(1.0)

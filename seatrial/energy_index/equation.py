"""One ship's index, as a function of P_ME and V_ref."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import prod

import numpy as np

from seatrial.energy_index import rules
from seatrial.model.energy_index import EnergyIndex
from seatrial.model.main_power import Ruled, auxiliary_power, given
from seatrial.model.require import Require
from seatrial.model.ship import Ship
from seatrial.physics.energy_index import attained_index

# A power limit is looked for down to this share of P_ME.
LEAST_LIMIT = 0.2


@dataclass(frozen=True)
class Equation:
    """`credit` gives the wind propulsor's f_eff P_eff at a V_ref."""

    auxiliary_power: Ruled
    main: rules.Consumption
    auxiliary: rules.Consumption
    capacity: Ruled
    factors: dict[str, Ruled]
    credit: Callable[[float], float]

    @classmethod
    def of(
        cls, index: EnergyIndex, ship: Ship, credit: Callable[[float], float], require: Require
    ) -> "Equation":
        factors = {
            name: given(getattr(index, name), name)
            if index.given(name)
            else Ruled(1.0, "Not given", "default")
            for name in rules.FACTORS
        }
        main, auxiliary = (
            rules.consumption(index, name, require) for name in ("sfc_main", "sfc_auxiliary")
        )
        return cls(
            auxiliary_power(index, ship, require),
            main,
            auxiliary,
            rules.capacity(index, ship, require),
            factors,
            credit,
        )

    def attained(self, main_power: float, speed: float) -> float:
        design, *others = (self.factors[name].value for name in rules.FACTORS)
        credit = self.credit(speed) if speed > 0 else np.nan
        emission = (
            design * main_power - credit
        ) * self.main.emission + self.auxiliary_power.value * self.auxiliary.emission
        return float(attained_index(emission, prod(others) * self.capacity.value, speed))

    def highest_power(
        self, required: float, most: float, speed_at: Callable[[float], float]
    ) -> float:
        """The highest P_ME up to `most` that meets the required index; NaN if none does."""
        from scipy.optimize import brentq

        def excess(power: float) -> float:
            return self.attained(power, speed_at(power)) - required

        if excess(most) <= 0:
            return most
        # The auxiliary engines make the index rise again at low power, so the search goes down.
        for high, low in pairwise(np.linspace(most, LEAST_LIMIT * most, 17).tolist()):
            if excess(low) <= 0:
                return float(brentq(excess, low, high, xtol=1.0))
        return np.nan

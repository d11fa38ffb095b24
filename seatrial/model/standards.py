"""What differs between the standards."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from seatrial.model.methods import WAVE_METHODS
from seatrial.model.ship import Ship

StandardId = Literal["iso-15016-2015", "ittc-2021", "ittc-2024", "iso-15016-2025"]


@dataclass(frozen=True)
class Standard:
    """One standard's choices, as public descriptions and implementations give them."""

    id: StandardId
    title: str
    wind_profile_exponent: float
    shallow_water_method: str
    roughness_in_water_correction: bool
    raven_sinkage_last: bool = False
    least_roughness_allowance: float = -math.inf
    stawave2_least_length: float = 50.0
    limits_length: bool = False
    conduct_limits_known: bool = True

    @property
    def wave_methods(self) -> list[str]:
        return [name for name, each in WAVE_METHODS.items() if self.id in each.standards]


_ITTC_2021 = Standard(
    "ittc-2021",
    "ITTC 7.5-04-01-01.1 (2021)",
    wind_profile_exponent=1 / 9,
    shallow_water_method="raven",
    roughness_in_water_correction=True,
)

_STANDARDS = (
    Standard(
        "iso-15016-2015",
        "ISO 15016:2015",
        wind_profile_exponent=1 / 7,
        shallow_water_method="lackenby",
        roughness_in_water_correction=False,
        stawave2_least_length=75.0,
    ),
    _ITTC_2021,
    replace(_ITTC_2021, id="ittc-2024", title="ITTC 7.5-04-01-01.1 (2024)"),
    Standard(
        "iso-15016-2025",
        "ISO 15016:2025",
        wind_profile_exponent=1 / 9,
        shallow_water_method="raven",
        roughness_in_water_correction=True,
        raven_sinkage_last=True,
        least_roughness_allowance=0.0,
        limits_length=True,
        conduct_limits_known=False,
    ),
)
STANDARDS = {each.id: each for each in _STANDARDS}

ON_OFF_PROFILE_EXPONENT = 1 / 7


# The lengths that ISO 15016:2025 covers. Those of the other standards are not known.
LENGTHS = (50.0, 500.0)
# Their trials have short runs, and power settings from a quarter of MCR.
_WORKING_CRAFT = ("tug", "fishing-vessel", "offshore-vessel", "fast-craft")
SHORT_RUN, SHORTEST_RUN, LOWEST_LOAD = 180.0, 120.0, 0.2


def programme_applies(ship: Ship) -> bool:
    return ship.lpp is None or LENGTHS[0] <= ship.lpp <= LENGTHS[1]


def has_short_programme(ship: Ship) -> bool:
    return ship.type in _WORKING_CRAFT or (ship.lpp or math.inf) < LENGTHS[0]


def double_runs_needed(current_method: str, sister_ship: bool) -> tuple[int, int]:
    """Double runs at each other setting, and at that of the contract. Alike in every standard."""
    if sister_ship:
        return 1, 1
    return (2, 2) if current_method == "mean-of-means" else (1, 2)

"""What differs between the standards."""

from dataclasses import dataclass, replace
from typing import Literal

from seatrial.model.methods import WAVE_METHODS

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
        limits_length=True,
        conduct_limits_known=False,
    ),
)
STANDARDS = {each.id: each for each in _STANDARDS}

EEDI_LOAD = 0.75
ON_OFF_PROFILE_EXPONENT = 1 / 7


def double_runs_needed(current_method: str, sister_ship: bool) -> tuple[int, int]:
    """Double runs at each other setting, and at that of the contract. Alike in every standard."""
    if sister_ship:
        return 1, 1
    return (2, 2) if current_method == "mean-of-means" else (1, 2)

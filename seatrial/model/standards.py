"""What differs between the editions of the standards."""

from dataclasses import dataclass, replace
from typing import Literal

StandardId = Literal["iso-15016-2015", "ittc-2021", "ittc-2024", "iso-15016-2025"]


@dataclass(frozen=True)
class Standard:
    """One edition's choices, as public descriptions and implementations give them."""

    title: str
    wind_profile_exponent: float
    wave_methods: tuple[str, ...]
    shallow_water_method: str
    roughness_in_water_correction: bool
    raven_sinkage_last: bool = False
    stawave2_least_length: float = 50.0
    limits_length: bool = False
    conduct_limits_known: bool = True


_ITTC_2021 = Standard(
    "ITTC 7.5-04-01-01.1 (2021)",
    wind_profile_exponent=1 / 9,
    wave_methods=("stawave-1", "stawave-2", "snnm"),
    shallow_water_method="raven",
    roughness_in_water_correction=True,
)

STANDARDS: dict[str, Standard] = {
    "iso-15016-2015": Standard(
        "ISO 15016:2015",
        wind_profile_exponent=1 / 7,
        wave_methods=("stawave-1", "stawave-2"),
        shallow_water_method="lackenby",
        roughness_in_water_correction=False,
        stawave2_least_length=75.0,
    ),
    "ittc-2021": _ITTC_2021,
    "ittc-2024": replace(_ITTC_2021, title="ITTC 7.5-04-01-01.1 (2024)"),
    "iso-15016-2025": Standard(
        "ISO 15016:2025",
        wind_profile_exponent=1 / 9,
        wave_methods=("stawave-1", "snnm"),
        shallow_water_method="raven",
        roughness_in_water_correction=True,
        raven_sinkage_last=True,
        limits_length=True,
        conduct_limits_known=False,
    ),
}

EEDI_LOAD = 0.75
WIND_PROPULSION_PROFILE_EXPONENT = 1 / 7


def double_runs_needed(current_method: str, sister_ship: bool) -> tuple[int, int]:
    """Double runs at each other setting, and at that of the contract. Alike in every edition."""
    if sister_ship:
        return 1, 1
    return (2, 2) if current_method == "mean-of-means" else (1, 2)

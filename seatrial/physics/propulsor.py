"""Forces on wind propulsors."""

import numpy as np

from seatrial.physics.base import Array, Real, as_array

REFERENCE_AIR_DENSITY = 1.24


def idle_drag(
    apparent_speed: Real,
    apparent_angle: Real,
    area: Real,
    drag_coefficient: Real,
    density: Real,
    along_wind: bool = False,
) -> Array:
    """Resistance [N] of an idle propulsor of projected `area` [m²] (Werner and others, 2022).

    It counts the fore-and-aft wind alone, with its sign, so a following wind pushes.
    `along_wind` takes the drag along the apparent wind instead: more in a beam wind.
    """
    ahead = apparent_speed * np.cos(apparent_angle)
    flow = apparent_speed if along_wind else np.abs(ahead)
    return as_array(0.5 * density * drag_coefficient * area * ahead * flow)


def nominal_wind_factor(true_speed: Real, nominal_speed: Real, density: Real) -> Array:
    """Method 1's factor from the day's wind to the nominal one, in air of 1.24 kg/m³."""
    return as_array((nominal_speed / true_speed) ** 2 * REFERENCE_AIR_DENSITY / density)

"""The hull as she floats on the day."""

import math

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.needs import Needs
from seatrial.model.ship import Condition
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.physics.waves import Hull


def mean_draught(needs: Needs, by: str) -> float:
    """The day's mean draught."""
    loading = needs.spec.loading
    return (
        needs.number(loading, "draught_fore", by) + needs.number(loading, "draught_aft", by)
    ) / 2


def trial_volume(needs: Needs, readings: Readings, by: str, hint: str = "") -> float:
    """The day's displaced volume."""
    loading = needs.spec.loading
    if loading.displacement_mass is None:
        if needs.findings.is_faulty(loading.place, "displacement_t"):
            return math.nan
        return needs.number(loading, "displacement", by, hint)
    densities = readings.water_density[~np.isnan(readings.water_density)]
    if densities.size:
        return loading.displacement_mass / float(densities.mean())
    return loading.displacement_mass / needs.number(
        needs.spec.environment, "water_density", "displacement_t in [loading]"
    )


def tested_volume(needs: Needs, condition: Condition) -> float | None:
    """A condition's displaced volume, where it is given."""
    if condition.displacement_mass is None:
        return condition.displacement
    needs.findings.assume(
        f"A condition's displacement_t is taken in water of {REFERENCE_WATER_DENSITY:g} kg/m³."
    )
    return condition.volume


def tested_hull(needs: Needs, condition: Condition, by: str) -> Hull:
    """The main dimensions, with a condition's draughts and block coefficient."""
    ship = needs.spec.ship
    length, beam = needs.number(ship, "lpp", by), needs.number(ship, "beam", by)
    fore, aft = (needs.number(condition, end, by) for end in ("draught_fore", "draught_aft"))
    volume = tested_volume(needs, condition) or needs.number(condition, "displacement", by)
    return Hull(length, beam, fore, aft, volume / (length * beam * (fore + aft) / 2))


def trial_hull(needs: Needs, readings: Readings, by: str) -> Hull:
    """The main dimensions, with the day's draughts and block coefficient."""
    ship, loading = needs.spec.ship, needs.spec.loading
    length, beam = needs.number(ship, "lpp", by), needs.number(ship, "beam", by)
    block = trial_volume(needs, readings, by) / (length * beam * mean_draught(needs, by))
    fore, aft = (needs.number(loading, end, by) for end in ("draught_fore", "draught_aft"))
    return Hull(length, beam, fore, aft, block)

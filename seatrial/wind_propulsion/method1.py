"""Method 1: the baseline, shifted through the off and the on point."""

from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Corrected
from seatrial.corrections.readings import Readings
from seatrial.model.tables import Baseline
from seatrial.physics.base import Array
from seatrial.physics.propulsor import nominal_wind_factor
from seatrial.wind_propulsion.pairing import Comparisons

# In less than this share of the nominal wind, scaling by its square only magnifies noise.
LEAST_WIND_SHARE = 0.25


class Method1(NamedTuple):
    """Each value is shaped (batch, comparison). A shift is the point's height over the baseline."""

    off_speed: Array
    off_power: Array
    off_shift: Array
    off_reference_power: Array
    on_speed: Array
    on_power: Array
    on_shift: Array
    on_reference_power: Array
    trial_gross_saving: Array
    wind_factor: Array
    gross_saving: Array
    propulsor_power: Array
    net_saving: Array


def method_1(
    readings: Readings,
    corrected: Corrected,
    comparisons: Comparisons,
    baseline: Baseline,
    reference_speed: float,
    nominal_wind: float,
) -> Method1:
    """The saving at the reference speed and the nominal wind."""
    speed, power, _ = corrected.final
    on, true = comparisons.on, corrected.true_wind
    # Interpolating shifts, not points, keeps off runs at different settings on the curve.
    shift = power - baseline.power_at(speed)
    off_shift, off_speed = comparisons.off(shift), comparisons.off(speed)
    at_reference = baseline.power_at(reference_speed)
    trial_gross = off_shift - shift[:, on]
    factor = nominal_wind_factor(true.true_wind, nominal_wind, readings.air_density)[:, on]
    factor = np.where(true.true_wind[:, on] >= LEAST_WIND_SHARE * nominal_wind, factor, np.nan)
    own_power = readings.propulsor_power[:, on]
    return Method1(
        off_speed,
        baseline.power_at(off_speed) + off_shift,
        off_shift,
        at_reference + off_shift,
        speed[:, on],
        power[:, on],
        shift[:, on],
        at_reference + shift[:, on],
        trial_gross,
        factor,
        trial_gross * factor,
        own_power,
        trial_gross * factor - own_power,
    )

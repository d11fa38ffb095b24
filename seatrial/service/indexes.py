"""Each sample, corrected and held against the reference curves."""

from typing import NamedTuple

import numpy as np

from seatrial.corrections.result import curve_of
from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array
from seatrial.physics.power import admiralty_factor, load_ratio
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.service.correcting import (
    Correction,
    correct,
    feasible_methods,
    warn_of_uncorrected_seas,
)
from seatrial.service.reference import Curve, Reference
from seatrial.service.result import ConditionUsed
from seatrial.service.samples import Samples
from seatrial.service.weather import with_usual_weather


class Indexes(NamedTuple):
    """For each sample. `clean_power` is the clean ship's at its speed and draught."""

    excess_power: Array
    clean_power: Array
    speed_loss: Array
    added_friction: Array
    weight: Array

    def only(self, kept: Mask) -> "Indexes":
        return Indexes(*(values[kept] for values in self))


def against_curves(
    trial: Trial, reference: Reference, samples: Samples, findings: Findings
) -> tuple[Indexes, list[ConditionUsed]]:
    """Each sample is corrected in the conditions on either side of its draught."""
    methods = feasible_methods(trial, samples, findings)
    if any(methods.get(name) != "none" for name in ("wind", "waves", "water")):
        samples = with_usual_weather(samples, findings)
    draught, speed = reference.draught(trial, samples, findings), samples.speed
    corrected, clean, speed_loss, friction = np.zeros((4, len(samples)))
    parts = []
    for curve, share in zip(reference.curves, reference.shares(draught), strict=True):
        if (here := share > 0).any():
            correction = correct(trial, curve, samples.only(here), methods, findings)
            corrected[here] += share[here] * correction.power
            clean[here] += share[here] * curve.baseline.power_at(speed[here])
            parts.append((curve, correction, here, share[here]))
    # In the margin beyond the curves, her displacement is taken to follow her draught.
    nearest = np.clip(draught, reference.curves[0].draught, reference.curves[-1].draught)
    clean *= admiralty_factor(nearest, draught)
    excess, used = corrected / clean - 1, []
    for curve, correction, here, share in parts:
        speed_loss[here] += share * _speed_loss(curve, speed[here], excess[here])
        friction[here] += share * _added_friction(correction, speed[here], excess[here])
        if correction.chain.waves:
            warn_of_uncorrected_seas(samples, correction.chain.waves, findings)
        used.append(
            ConditionUsed.from_si(
                name=curve.condition,
                draught=curve.draught,
                curve=curve_of(curve.baseline),
                methods=correction.methods,
            )
        )
    return Indexes(excess, clean, speed_loss, friction, np.ones(len(samples))), used


def _speed_loss(curve: Curve, speed: Array, excess: Array) -> Array:
    """NaN where the clean ship would be beyond the curve at this power."""
    baseline = curve.baseline
    fine = np.linspace(baseline.speed[0], baseline.speed[-1], 400)
    power = baseline.power_at(speed) * (1 + excess)
    return as_array(1 - speed / np.interp(power, baseline.power_at(fine), fine, np.nan, np.nan))


def _added_friction(correction: Correction, speed: Array, excess: Array) -> Array:
    """The rise of C_F that would take this excess of power."""
    propulsion, surface = correction.chain.propulsion, correction.condition.wetted_surface
    if not (propulsion and surface):
        return speed * np.nan
    load = load_ratio(1 + excess, correction.methods.xi_p or 0.0)
    calm = propulsion.calm_resistance(speed, speed * np.nan)
    return as_array((load - 1) * calm / (0.5 * REFERENCE_WATER_DENSITY * surface * speed**2))

"""The hull as it is loaded on the day, or in a model test."""

import math

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.ship import Condition, Floating
from seatrial.model.trial import Trial
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.physics.waves import Hull


def mean_draught(trial: Trial, require: Require) -> float:
    return sum(_draughts(trial.spec.loading, require)) / 2


def _draughts(floating: Floating, require: Require) -> tuple[float, float]:
    return require.number(floating, "draught_fore"), require.number(floating, "draught_aft")


def trial_volume(trial: Trial, readings: Readings, require: Require, hint: str = "") -> float:
    """The day's displaced volume."""
    loading, findings = trial.spec.loading, require.findings
    if loading.displacement_mass is None:
        faulty = findings.is_faulty(loading.place, "displacement_t")
        return math.nan if faulty else require.number(loading, "displacement", hint)
    densities = readings.water_density[~np.isnan(readings.water_density)]
    if densities.size:
        return loading.displacement_mass / float(densities.mean())
    by_mass = Require(trial, findings, "displacement_t in [loading]")
    return loading.displacement_mass / by_mass.number(trial.spec.environment, "water_density")


def tested_volume(condition: Condition, findings: Findings) -> float | None:
    """A condition's displaced volume, where it is given."""
    if condition.displacement_mass is not None:
        findings.add("mass_in_reference_water", density_kg_m3=REFERENCE_WATER_DENSITY)
    return condition.volume


def tested_hull(trial: Trial, require: Require) -> Hull:
    """The main dimensions, with the condition's draughts and block coefficient."""
    condition = trial.condition
    volume = tested_volume(condition, require.findings) or require.number(condition, "displacement")
    return _hull(trial, condition, volume, require)


def trial_hull(trial: Trial, readings: Readings, require: Require) -> Hull:
    """The main dimensions, with the day's draughts and block coefficient."""
    return _hull(trial, trial.spec.loading, trial_volume(trial, readings, require), require)


def _hull(trial: Trial, floating: Floating, volume: float, require: Require) -> Hull:
    length, beam = (require.number(trial.spec.ship, name) for name in ("lpp", "beam"))
    fore, aft = _draughts(floating, require)
    return Hull(length, beam, fore, aft, volume / (length * beam * (fore + aft) / 2))

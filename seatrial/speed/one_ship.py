"""Whether two trials are of one ship, and how the second comes to the draught of the first."""

import re
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from seatrial.corrections.loading import trial_volume
from seatrial.model.findings import Findings, input_error
from seatrial.model.require import Require
from seatrial.numerics import first_known
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.power import admiralty_factor
from seatrial.speed.setup import SpeedSetUp

SAME_SIZE = 0.005
_SAME_DRAUGHT = 0.01
# The Admiralty formula is used up to this change of displacement, and is this share wrong.
_MOST_BY_FORMULA, _FORMULA_ERROR = 0.1, 0.3
_BASELINES_ERROR = 0.02


def what_differs(first: Mapping[str, Any], second: Mapping[str, Any]) -> str | None:
    """The key of [ship] which shows that these are two ships. A number outranks a name."""
    for key in ("lpp_m", "beam_m"):
        if key in first and key in second and abs(first[key] / second[key] - 1) > SAME_SIZE:
            return key
    for key in ("imo", "hull_number", "name"):
        if first.get(key) and second.get(key):
            return None if _bare(first[key]) == _bare(second[key]) else key
    return None


def _bare(name: str) -> str:
    return re.sub(r"\b(before|after|retrofit|imo|m/?[vst])\b|\W", "", name.lower())


class Conversion(NamedTuple):
    """`factor` gives, at each speed, the power at the first trial's draught over the second's."""

    method: Literal["none", "admiralty", "baselines"]
    factor: Callable[[Array], Real]
    error: float


def corrected_volume(setup: SpeedSetUp) -> float:
    """The displacement that a trial's corrected points stand for; NaN if it is not known."""
    trial, volumes = setup.trial, setup.chain.volumes
    if volumes:
        return volumes[1]
    return first_known(
        as_array(trial_volume(trial, setup.readings, Require(trial, Findings()))),
        as_array(trial.condition.volume),
    ).item()


def to_one_draught(before: SpeedSetUp, after: SpeedSetUp, findings: Findings) -> Conversion:
    volumes, names = (
        [corrected_volume(each) for each in (before, after)],
        [each.trial.condition_name or "" for each in (before, after)],
    )
    draughts = as_array(
        [
            each.trial.spec.loading.mean_draught or each.trial.condition.mean_draught
            for each in (before, after)
        ]
    )
    change = float(
        first_known(
            as_array(volumes[0] / volumes[1]), as_array((draughts[0] / draughts[1]) ** 1.15)
        )
        - 1
    )
    if (
        np.isnan(volumes).any()
        and not abs(change) > _SAME_DRAUGHT
        and (names[0] == names[1] or not np.isnan(change))
    ):
        findings.add("draughts_taken_as_equal")
        return Conversion("none", lambda _: 1.0, 0.0)
    if abs(change) < 1e-6:
        return Conversion("none", lambda _: 1.0, 0.0)
    tested = next(
        (
            trial.baselines
            for trial in (after.trial, before.trial)
            if {*names} <= {*trial.baselines} and trial.has_model_test
        ),
        None,
    )
    if tested and names[0] != names[1] and not abs(change) < _SAME_DRAUGHT:
        first, second = (tested[name] for name in names)
        error = after.trial.spec.uncertainty.draught_conversion
        findings.add(
            "converted_by_baselines",
            condition=names[1],
            other=names[0],
            error_percent=_BASELINES_ERROR if error is None else error,
        )
        return Conversion(
            "baselines",
            lambda speed: first.power_at(speed) / second.power_at(speed),
            _BASELINES_ERROR if error is None else error,
        )
    if np.isnan(volumes).any() or abs(change) > _MOST_BY_FORMULA:
        raise input_error("draughts_too_different", "the two trials", most_percent=_MOST_BY_FORMULA)
    factor = float(admiralty_factor(volumes[1], volumes[0]))
    findings.add("converted_by_formula", after_m3=volumes[1], before_m3=volumes[0], factor=factor)
    return Conversion("admiralty", lambda _: factor, _FORMULA_ERROR * abs(factor - 1))

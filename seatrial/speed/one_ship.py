"""Whether two trials are of one ship, and how the second comes to the draught of the first."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from seatrial.corrections.loading import trial_volume
from seatrial.model.findings import Findings, input_error
from seatrial.model.provenance import SIDES
from seatrial.model.require import Require
from seatrial.model.tables import Baseline
from seatrial.numerics import first_known
from seatrial.physics.base import Array, Real, as_array
from seatrial.physics.power import admiralty_factor
from seatrial.speed.setup import SpeedSetUp

SAME_SIZE = 0.005
_BOTH = "the two trials"
_SAME_DRAUGHT, _NO_CHANGE = 0.01, 1e-6
# The Admiralty formula is used up to this change of displacement, and is this share wrong.
_MOST_BY_FORMULA, _FORMULA_ERROR = 0.1, 0.3
_BASELINES_ERROR, _SAME_PREDICTION = 0.02, 0.005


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


class _Volumes(NamedTuple):
    """A trial's displacements; NaN where one is not known."""

    on_the_day: float
    # That which its corrected points stand for.
    corrected: float
    of_condition: float

    @classmethod
    def of(cls, setup: SpeedSetUp) -> "_Volumes":
        trial, tested = setup.trial, as_array(setup.trial.condition.volume)
        if volumes := setup.chain.volumes:
            return cls(*volumes, tested.item())
        read = trial_volume(trial, setup.readings, Require(trial, Findings()))
        day = first_known(as_array(read), tested).item()
        return cls(day, day, tested.item())


def to_one_draught(before: SpeedSetUp, after: SpeedSetUp, findings: Findings) -> Conversion:
    """Its error and its range count from the two days' own displacements.

    Each trial's analysis has already gone part of the way, by the same formula.
    """
    trials, first, second = (before.trial, after.trial), _Volumes.of(before), _Volumes.of(after)
    names = [each.condition_name or "" for each in trials]
    draughts = as_array(
        [each.spec.loading.mean_draught or each.condition.mean_draught for each in trials]
    )
    ratio = as_array(first.corrected / second.corrected)
    change = abs(first_known(ratio, as_array((draughts[0] / draughts[1]) ** 1.15)).item() - 1)
    if (
        np.isnan(ratio)
        and not change > _SAME_DRAUGHT
        and (names[0] == names[1] or not np.isnan(change))
    ):
        findings.add("draughts_taken_as_equal")
        return Conversion("none", lambda _: 1.0, 0.0)
    with_both = [
        trial
        for trial in trials[::-1]
        if names[0] != names[1] and not change < _SAME_DRAUGHT and {*names} <= {*trial.baselines}
    ]
    if pairs := [
        [trial.baselines[name] for name in names]
        for trial in with_both
        if all(trial.in_condition(name).has_model_test for name in names)
    ]:
        return _by_baselines(before, after, pairs, findings)
    apart = abs(first.on_the_day / second.on_the_day - 1)
    if apart <= _MOST_BY_FORMULA:
        return _by_formula(first, second, findings)
    if np.isnan(apart):
        raise input_error("displacements_not_known", _BOTH, most_percent=_MOST_BY_FORMULA)
    raise input_error(
        "baselines_only_estimated" if with_both else "draughts_too_different",
        _BOTH,
        before_m3=first.on_the_day,
        after_m3=second.on_the_day,
        most_percent=_MOST_BY_FORMULA,
    )


def _by_formula(first: _Volumes, second: _Volumes, findings: Findings) -> Conversion:
    whole = float(admiralty_factor(second.on_the_day, first.on_the_day))
    left = float(admiralty_factor(second.corrected, first.corrected))
    error = _FORMULA_ERROR * abs(whole - 1)
    if abs(whole - 1) > _NO_CHANGE:
        findings.add(
            "converted_by_formula",
            after_m3=second.on_the_day,
            before_m3=first.on_the_day,
            factor=whole,
            error_percent=error,
        )
    if abs(left - 1) < _NO_CHANGE:
        return Conversion("none", lambda _: 1.0, error)
    return Conversion("admiralty", lambda _: left, error)


def _chosen_pair(
    pairs: Sequence[Sequence[Baseline]], speed: float, findings: Findings
) -> tuple[Sequence[Baseline], float]:
    """The later folder's predictions, which come first, and how far the earlier one's differ."""
    later, earlier = pairs[0], pairs[-1]
    changes = np.log(
        [new.power_at(speed) / old.power_at(speed) for new, old in zip(later, earlier, strict=True)]
    )
    if (apart := abs(np.expm1(changes[0] - changes[1]))) < _SAME_PREDICTION:
        return later, 0.0
    # With only one curve renewed, the later pair has the retrofit's own effect in its ratio.
    is_mixed = np.abs(changes).min() < _NO_CHANGE
    findings.add(
        "predictions_disagree",
        files=[each.file for each in later],
        apart_percent=apart,
        side=SIDES[not is_mixed],
    )
    return (earlier if is_mixed else later), float(apart)


def _by_baselines(
    before: SpeedSetUp, after: SpeedSetUp, pairs: Sequence[Sequence[Baseline]], findings: Findings
) -> Conversion:
    """The formula goes from each day's displacement to that of its condition."""
    given = after.trial.spec.uncertainty.draught_conversion
    (first, second), apart = _chosen_pair(pairs, float(after.readings.sog.mean()), findings)
    errors, left = [_BASELINES_ERROR if given is None else given, apart / 2], []
    names = [each.trial.condition_name or "" for each in (before, after)]
    for side, setup, name in zip(SIDES, (before, after), names, strict=True):
        day, corrected, tested = _Volumes.of(setup)
        if abs(day / tested - 1) > _MOST_BY_FORMULA:
            raise input_error(
                "day_far_from_condition",
                f"the trial {side}",
                day_m3=day,
                condition=name,
                tested_m3=tested,
                most_percent=_MOST_BY_FORMULA,
            )
        whole, rest = np.nan_to_num(admiralty_factor(as_array([day, corrected]), tested), nan=1.0)
        errors.append(_FORMULA_ERROR * (whole - 1))
        left.append(rest)
    error = math.hypot(*errors)
    findings.add("converted_by_baselines", condition=names[1], other=names[0], error_percent=error)
    return Conversion(
        "baselines",
        lambda speed: left[1] / left[0] * first.power_at(speed) / second.power_at(speed),
        error,
    )

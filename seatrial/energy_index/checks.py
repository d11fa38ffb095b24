"""What a verifier asks of the trial, beyond the checks of every speed trial."""

import numpy as np

from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.physics.base import as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.speed.pairing import power_levels
from seatrial.speed.result import SpeedResult

# With no lightweight given: the least and the most that a ship displaces over her deadweight.
_OVER_DEADWEIGHT = (1.08, 3.5)
# With a lightweight: a deadweight that is off by more than this share is of another draught.
_FAR_OFF = 0.05


def _asked(name: str, title: str, met: bool, advice: str) -> Check:
    answer = "yes" if met else "no"
    return Check(
        name=name,
        title=title,
        group="index",
        status="met" if met else "broken",
        value=answer,
        limit="yes",
        value_text=answer,
        limit_text="yes",
        advice="" if met else advice,
    )


def trial_checks(trial: Trial, result: SpeedResult, on_curve: bool) -> list[Check]:
    loading, limit = trial.spec.loading, LimitCheck(trial.spec.limits)
    powers = as_array([each.power_kw for each in result.settings if each.device != "on"])
    checks = [
        _asked(
            "index_power_meter",
            "Power measured on the shaft",
            result.methods.ids.power_source != "fuel",
            (
                "Power from fuel flow needs a method that the engine's maker recommends and the "
                "verifier has approved."
            ),
        ),
        _asked(
            "index_draughts",
            "Draughts and displacement read on the day",
            bool(loading.mean_draught and loading.volume),
            "Give them under [loading].",
        ),
    ]
    if on_curve:
        checks.append(limit("index_settings", float(len(set(power_levels(np.repeat(powers, 2)))))))
    if trial.spec.energy_index and trial.spec.energy_index.kind == "eedi":
        checks.append(
            _asked(
                "index_design_curves",
                "Curves of the design stage to compare with",
                bool(trial.baseline and trial.has_model_test),
                "Give each condition the model test prediction from the technical file.",
            )
        )
    return checks


def draught_check(
    trial: Trial, condition: str | None, deadweight: float, findings: Findings
) -> tuple[Check, bool]:
    """Whether the condition that V_ref is read in carries this deadweight, and can at all."""
    own = trial.in_condition(condition).condition
    on_the_day = trial.spec.loading.volume if condition in (None, trial.condition_name) else None
    mass = float(as_array(own.volume or on_the_day)) * REFERENCE_WATER_DENSITY
    off = abs((mass - float(as_array(trial.spec.ship.lightweight))) / deadweight - 1)
    advice = (
        "V_ref must be read at the index's draught: check [energy_index] condition, the "
        "deadweight and the lightweight."
    )
    check = LimitCheck(trial.spec.limits)(
        "index_capacity", off, missing="lightweight_t and the displacement", advice=advice
    )
    least, most = _OVER_DEADWEIGHT
    impossible = (
        mass < least * deadweight or mass > most * deadweight
        if np.isnan(off)
        else off > _FAR_OFF and check.status == "broken"
    )
    if impossible:
        findings.add("index_at_other_draught", displacement_t=mass, deadweight_t=deadweight)
    elif np.isnan(mass):
        findings.add("index_draught_unchecked")
    return check, not impossible


def design_draught_check(
    trial: Trial, at_trial: float, deadweight: float, findings: Findings
) -> Check:
    """Whether the draught that V_ref is converted from can be a design draught."""
    check = LimitCheck(trial.spec.limits)(
        "index_design_deadweight", at_trial / deadweight, missing="deadweight_t"
    )
    if check.status == "broken":
        findings.add("not_a_design_draught", trial_t=at_trial, share_percent=at_trial / deadweight)
    return check

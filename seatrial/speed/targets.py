"""The powers at which a speed trial is read."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.methods import Target
from seatrial.model.require import Require, or_default, require_condition
from seatrial.model.standards import EEDI_LOAD
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial


class TargetPower(NamedTuple):
    """Where a target is read: in which condition, and at what power in calm water."""

    target: Target
    name: str
    condition: str | None
    baseline: Baseline | None
    power: float
    calm_power: float

    def refuse(self, code: str, findings: Findings, **data: Any) -> None:
        data |= {"target": self.name, "power_kw": self.calm_power}
        findings.problem(code, self.target.place, at="power_kw", **data)


def set_up_targets(trial: Trial, findings: Findings) -> list[TargetPower]:
    """Each target with its power, which must lie within its condition's baseline."""
    targets: list[TargetPower] = []
    for target in trial.spec.targets:
        name, place = Require(trial, findings, "a target").value(target, "name") or "", target.place
        if name and any(name == earlier.name for earlier in targets):
            findings.problem("target_named_twice", place, key="name", target=name)
        require = Require(trial, findings, f'the target "{name}"')
        power = _shaft_power(trial, target, name, require)
        if (mcr := trial.spec.ship.mcr) and power > mcr * 1.001 and not target.mcr_share:
            findings.add("target_above_mcr", target=name, power_kw=power, mcr_kw=mcr)
        if 0.01 <= target.sea_margin < 0.02:
            meant = 100 * target.sea_margin - 1
            findings.add(
                "sea_margin_is_a_factor",
                target=name,
                margin_percent=target.sea_margin,
                meant_percent=meant,
            )
        if 0 < target.sea_margin < 0.01:
            findings.problem(
                "sea_margin_is_a_fraction",
                place,
                at="sea_margin_percent",
                margin_percent=target.sea_margin,
            )
        require_condition(trial, findings, target.condition, place)
        if not target.given("condition") and len(trial.spec.conditions) > 1:
            findings.add("target_names_no_condition", target=name)
        loaded = trial.in_condition(target.condition)
        condition, baseline = loaded.condition_name, loaded.baseline
        if condition not in (None, trial.condition_name):
            require.value(loaded.condition, "baseline")
            converting = Require(trial, findings, f"converting to [conditions.{condition}]")
            converting.value(trial.condition, "baseline")
        calm = power / (1 + target.sea_margin)
        targets.append(TargetPower(target, name, condition, baseline, power, calm))
        if baseline and (calm < baseline.power[0] or calm > baseline.power[-1]):
            hint, (low, *_, high) = (
                " without its sea margin" * bool(target.sea_margin),
                baseline.power,
            )
            targets[-1].refuse(
                "target_outside_baseline",
                findings,
                file=baseline.file,
                least_kw=low,
                most_kw=high,
                hint=hint,
            )
    return targets


def _shaft_power(trial: Trial, target: Target, name: str, require: Require) -> float:
    """A share of MCR is taken as shaft power, unless the target has a shaft generator."""
    engine, findings, generator = trial.spec.engine, require.findings, target.shaft_generator
    if target.power and generator is not None:
        findings.problem("generator_needs_engine_power", target.place, at="shaft_generator_kw")
    if (power := target.power or target.engine_power) is None:
        if not (target.mcr_share or name.lower() == "eedi"):
            return require.number(target, "power", " or mcr_percent")
        if target.mcr_share is None:
            findings.add("target_at_eedi_load", target=name)
        power = (target.mcr_share or EEDI_LOAD) * require.number(trial.spec.ship, "mcr")
    if target.engine_power is None and generator is None:
        return power
    taken = generator / or_default(engine, "generator_efficiency", findings) if generator else 0.0
    shaft = float((power - taken) * or_default(engine, "gear_efficiency", findings))
    if shaft <= 0:
        findings.problem("generator_takes_all", target.place, at="shaft_generator_kw", target=name)
        return np.nan
    if taken:
        findings.add(
            "shaft_generator_deducted",
            target=name,
            power_kw=shaft,
            engine_kw=power,
            generator_kw=taken,
        )
    return shaft


def is_eedi(name: str) -> bool:
    return re.search(r"(?<![a-z])ee[dx]i(?![a-z])", name.lower()) is not None


def contract_target(targets: Sequence[TargetPower]) -> TargetPower | None:
    """The target that the programme is built round: the guaranteed one, or else the EEDI's."""
    return min(
        targets,
        key=lambda t: (not t.target.guaranteed_speed, t.name.lower() != "eedi"),
        default=None,
    )

"""The powers at which a speed trial is read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from seatrial.model.findings import Findings
from seatrial.model.methods import Target
from seatrial.model.require import Require, require_condition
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
        require, power = Require(trial, findings, f'the target "{name}"'), target.power
        if power is None and (target.mcr_share or name.lower() == "eedi"):
            if target.mcr_share is None:
                findings.add("target_at_eedi_load", target=name)
            power = (target.mcr_share or EEDI_LOAD) * require.number(trial.spec.ship, "mcr")
        elif power is None:
            power = require.number(target, "power", " or mcr_percent")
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


def contract_target(targets: Sequence[TargetPower]) -> TargetPower | None:
    """The target that the programme is built round: the guaranteed one, or else the EEDI's."""
    return min(
        targets,
        key=lambda t: (not t.target.guaranteed_speed, t.name.lower() != "eedi"),
        default=None,
    )

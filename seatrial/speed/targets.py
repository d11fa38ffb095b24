"""The powers at which a speed trial is read."""

from collections.abc import Sequence
from typing import NamedTuple

from seatrial.model.methods import Target
from seatrial.model.needs import Needs
from seatrial.model.standards import EEDI_LOAD
from seatrial.model.tables import Baseline
from seatrial.model.units import show


class TargetPower(NamedTuple):
    """Where a target is read: in which condition, and at what power in calm water."""

    target: Target
    name: str
    condition: str | None
    baseline: Baseline | None
    power: float
    calm_power: float


def set_up_targets(needs: Needs) -> list[TargetPower]:
    """Each target with its power, which must lie within its condition's baseline."""
    targets: list[TargetPower] = []
    for target in needs.spec.targets:
        name = needs.value(target, "name", "a target") or ""
        if name and any(name == earlier.name for earlier in targets):
            needs.findings.complain(
                target.place, f'an earlier target is named "{name}" too', "name"
            )
        by, power = f'the target "{name}"', target.power
        if power is None and (target.mcr_share or name.lower() == "eedi"):
            if target.mcr_share is None:
                needs.findings.assume(
                    f'The target "{name}" has no power_kw: it is read at 75 % MCR.'
                )
            power = (target.mcr_share or EEDI_LOAD) * needs.number(needs.spec.ship, "mcr", by)
        elif power is None:
            power = needs.number(target, "power", by, " or mcr_percent")
        if 0 < target.sea_margin < 0.01:
            cause = f"{100 * target.sea_margin:g} looks like a fraction; 15 % is written 15"
            needs.findings.complain(
                target.place, cause, "sea_margin_percent", at="sea_margin_percent"
            )
        condition = needs.condition_name(target)
        if not target.given("condition") and len(needs.spec.conditions) > 1:
            needs.findings.warn(f'The target "{name}" names no condition: the trial\'s is used.')
        if condition not in (None, needs.condition_name()):
            needs.baseline(target, by)
            needs.baseline(None, f"converting to [conditions.{condition}]")
        baseline, calm_power = needs.baseline(target), power / (1 + target.sea_margin)
        if baseline and (calm_power < baseline.power[0] or calm_power > baseline.power[-1]):
            margin = " without its sea margin" if target.sea_margin else ""
            cause = (
                f"{by}, {show(calm_power, 'kw')}{margin}, is outside the baseline {baseline.file}: "
                f"{show(baseline.power[0], 'kw')} to {show(baseline.power[-1], 'kw')}"
            )
            needs.findings.complain(target.place, cause, "power_kw", at="power_kw")
        targets.append(TargetPower(target, name, condition, baseline, power, calm_power))
    return targets


def contract_target(targets: Sequence[TargetPower]) -> TargetPower | None:
    """The target that the programme is built round: the guaranteed one, or else the EEDI's."""
    return min(
        targets,
        key=lambda t: (not t.target.guaranteed_speed, t.name.lower() != "eedi"),
        default=None,
    )

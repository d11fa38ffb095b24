"""Where a speed trial's curve is read: at powers, speeds or shaft speeds."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.main_power import main_power
from seatrial.model.methods import Target
from seatrial.model.rating import DriveTrain, Rating, logged_generator
from seatrial.model.require import Require, or_default, require_condition
from seatrial.model.spec import Spec
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.physics.energy_index import LIMITED_LOAD, MAIN_LOAD

# Below this share of MCR, the standard's lowest power setting does not reach an index's power.
_LOW_FOR_AN_INDEX = 0.6


class TargetPower(NamedTuple):
    """Where a target is read: in which condition, and at what power in calm water.

    A target that is a speed or an rpm has the baseline's power, until the trial's is known.
    """

    target: Target
    name: str
    condition: str | None
    baseline: Baseline | None
    calm_power: float
    # For a target that is stated at the engine.
    train: DriveTrain | None = None
    # Whether it is P_ME of the energy index, and whether the cube root may then stand for a curve.
    for_index: bool = False
    by_cube_root: bool = False
    # Whether the index has added it to the targets of trial.toml, and whether it then comes last.
    is_added: bool = False
    gives_way: bool = False

    @property
    def power(self) -> float:
        return self.calm_power * (1 + self.target.sea_margin)

    @property
    def read_at(self) -> Literal["power", "speed", "rpm"]:
        return "speed" if self.target.speed else "rpm" if self.target.rpm else "power"

    @property
    def guaranteed_power(self) -> float:
        """At the shaft; NaN without such a guarantee."""
        if self.train and self.target.guaranteed_engine_power:
            return self.train.at_shaft(self.target.guaranteed_engine_power)
        return self.target.guaranteed_power or np.nan

    def refuse(self, code: str, findings: Findings, **data: Any) -> None:
        data |= {"target": self.name, "power_kw": self.calm_power}
        at = {"power": "" if self.for_index else "power_kw", "speed": "speed_kn", "rpm": "rpm"}[
            self.read_at
        ]
        findings.problem(code, self.target.place, at=at, **data)


def set_up_targets(trial: Trial, findings: Findings) -> list[TargetPower]:
    """Each target with its power, which must lie within its condition's baseline."""
    targets: list[TargetPower] = []
    switched = trial.spec.device is not None or {"on", "off"} <= {run.device for run in trial.runs}
    for target, for_index in _with_the_index(trial, findings):
        name, place = Require(trial, findings, "a target").value(target, "name") or "", target.place
        if name and any(name == earlier.name for earlier in targets):
            findings.problem("target_named_twice", place, key="name", target=name)
        require = Require(trial, findings, f'the target "{name}"')
        _check_terms(target, name, require)
        require_condition(trial, findings, target.condition, place)
        if not target.condition and len(trial.spec.conditions) > 1 and not for_index:
            findings.add("target_names_no_condition", target=name)
        condition = target.condition or trial.condition_name
        condition = condition if condition in trial.spec.conditions else None
        baseline = trial.baselines.get(condition or "")
        if condition and condition != trial.condition_name:
            require.value(trial.spec.conditions[condition], "baseline")
            Require(trial, findings, f"converting to [conditions.{condition}]").value(
                trial.condition, "baseline"
            )
        train = _drive_train(trial, target, findings)
        if target.speed or target.rpm:
            calm = _predicted_power(target, baseline)
        else:
            calm = _shaft_power(trial, target, name, train, require) / (1 + target.sea_margin)
        added = len(targets) >= len(trial.spec.targets)
        read = TargetPower(target, name, condition, baseline, calm, train, for_index)
        targets.append(read._replace(is_added=added, gives_way=added and switched))
        if baseline and (calm < baseline.power[0] or calm > baseline.power[-1]):
            hint = " without its sea margin" * bool(target.sea_margin)
            ends = {"least_kw": baseline.power[0], "most_kw": baseline.power[-1]}
            targets[-1].refuse(
                "target_outside_baseline", findings, file=baseline.file, hint=hint, **ends
            )
    return targets


def _with_the_index(trial: Trial, findings: Findings) -> list[tuple[Target, bool]]:
    """P_ME is a target too: one named after the index that has no power, or else a new one."""
    targets, index = [(each, False) for each in trial.spec.targets], trial.spec.energy_index
    require = Require(trial, findings, "the energy index")
    if index is None or not require.value(index, "kind", ': "eedi" or "eexi"'):
        return targets
    if len(trial.spec.conditions) > 1:
        require.value(index, "condition", ": the one at the index's draught")
    own = {
        "engine_power": main_power(index, trial.spec.ship, require).value,
        "condition": index.condition,
        # The rules have taken the generator's share off P_ME.
        "shaft_generator": 0.0,
    }
    for place, (target, _) in enumerate(targets):
        bare = not (target.says_where or target.sea_margin or target.shaft_generator)
        if (
            bare
            and (target.name or "").lower() == index.kind
            and target.condition in (None, index.condition)
        ):
            return [*targets[:place], (target.model_copy(update=own), True), *targets[place + 1 :]]
    what = "V_ref" if index.trial_deadweight is None else "power at design draught"
    name = f"{index.kind.upper()} {what}" if index.kind else ""
    return [*targets, (Target(place=index.place).model_copy(update=own | {"name": name}), True)]


def _check_terms(target: Target, name: str, require: Require) -> None:
    findings, place, margin = require.findings, target.place, target.sea_margin
    if 0.01 <= margin < 0.02:
        findings.add(
            "sea_margin_is_a_factor",
            target=name,
            margin_percent=margin,
            meant_percent=100 * margin - 1,
        )
    if 0 < margin < 0.01:
        findings.problem(
            "sea_margin_is_a_fraction", place, at="sea_margin_percent", margin_percent=margin
        )
    if target.rpm and margin:
        findings.problem("sea_margin_at_rpm", place, at="sea_margin_percent")
    if target.power and target.shaft_generator is not None:
        findings.problem("generator_needs_engine_power", place, at="shaft_generator_kw")
    if target.speed and target.guaranteed_speed:
        findings.problem("speed_guaranteed_at_speed", place, at="guaranteed_speed_kn")
    if target.guaranteed_power or target.guaranteed_engine_power:
        require.value(target, "speed", ", at which the power is guaranteed")


def _drive_train(trial: Trial, target: Target, findings: Findings) -> DriveTrain | None:
    """None for a target that is stated at the shaft."""
    if not target.is_at_engine:
        return None
    engine, generator = trial.spec.engine, target.shaft_generator
    if generator is None:
        if generator := engine.shaft_generator:
            findings.add("generator_of_the_trial", target=target.name or "", output_kw=generator)
        elif np.nansum(logged_generator(trial.runs)):
            findings.add("logged_generator_not_deducted", target=target.name or "")
    taken = generator / or_default(engine, "generator_efficiency", findings) if generator else 0.0
    return DriveTrain(taken, or_default(engine, "gear_efficiency", findings))


def _predicted_power(target: Target, baseline: Baseline | None) -> float:
    if baseline is None:
        return np.nan
    if target.speed:
        return float(baseline.power_at(target.speed))
    # The trial's own rpm may lie a little beyond the model test's.
    return (
        np.nan
        if baseline.rpm is None
        else float(np.interp(target.rpm or 0, baseline.rpm, baseline.power))
    )


def _shaft_power(
    trial: Trial, target: Target, name: str, train: DriveTrain | None, require: Require
) -> float:
    ship, findings = trial.spec.ship, require.findings
    if power := target.power or target.engine_power:
        rating = Rating.of(trial.spec)
        if power > rating.power * 1.001:
            findings.add(
                "target_above_mcr",
                target=name,
                power_kw=power,
                mcr_kw=rating.power,
                text=rating.title,
            )
    elif target.limited_share:
        power = target.limited_share * require.number(ship, "limited_mcr")
    elif target.mcr_share or name.lower() == "eedi":
        if target.mcr_share is None:
            findings.add("target_at_eedi_load", target=name)
        power = (target.mcr_share or MAIN_LOAD) * require.number(ship, "mcr")
        if train is None:
            _warn_of_share_at_shaft(trial, name, power, findings)
    else:
        return require.number(target, "power", ", or engine_power_kw, mcr_percent, speed_kn or rpm")
    if train is None:
        return power
    if (shaft := train.at_shaft(power)) <= 0:
        findings.problem("generator_takes_all", target.place, at="shaft_generator_kw", target=name)
        return np.nan
    if train.generator:
        findings.add(
            "shaft_generator_deducted",
            target=name,
            power_kw=shaft,
            engine_kw=power,
            generator_kw=train.generator,
        )
    return shaft


def _warn_of_share_at_shaft(trial: Trial, name: str, power: float, findings: Findings) -> None:
    """Where nothing else is at the engine, the gear and the generator are named as unused."""
    spec = trial.spec
    if is_eedi(name) and (gear := spec.engine.gear_efficiency) < 1:
        findings.add("eedi_without_gear", target=name, power_kw=power, shaft_kw=power * gear)
    elif spec.energy_index or any(each.is_at_engine for each in spec.targets):
        at_shaft = Rating.of(spec, trial.runs).train.at_shaft(power)
        if at_shaft < power and not is_eedi(name):
            findings.add("share_of_mcr_at_shaft", target=name, power_kw=power, shaft_kw=at_shaft)


def is_eedi(name: str) -> bool:
    return re.search(r"(?<![a-z])ee[dx]i(?![a-z])", name.lower()) is not None


def implied_limit(spec: Spec, targets: Sequence[TargetPower]) -> float:
    """The limited MCR that an EEXI far below 75 % MCR points to, as a share of MCR; else 1."""
    rating = Rating.of(spec)
    loads = [rating.load(each.calm_power) for each in targets if "eexi" in each.name.lower()]
    if spec.ship.limited_mcr or not 0.1 < (load := min(loads, default=1.0)) < _LOW_FOR_AN_INDEX:
        return 1.0
    return load / LIMITED_LOAD


def contract_target(targets: Sequence[TargetPower]) -> TargetPower | None:
    """The main target: the first with a guarantee, or else the index's, or else the first.

    A device's saving is stated at it, so there the index's comes after those of trial.toml.
    """
    return min(
        targets,
        key=lambda each: (
            not each.target.is_guaranteed,
            each.gives_way,
            not each.for_index,
            each.name.lower() != "eedi",
        ),
        default=None,
    )

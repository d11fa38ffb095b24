"""V_ref: the speed at P_ME, in the index's condition."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from seatrial.corrections.result import Analysis
from seatrial.energy_index import rules
from seatrial.model.energy_index import EnergyIndex
from seatrial.model.findings import input_error
from seatrial.model.main_power import Ruled, given
from seatrial.model.require import Require
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.model.units import to_si
from seatrial.physics.base import as_array
from seatrial.physics.energy_index import design_draught_factor, speed_by_cube_root
from seatrial.speed.result import SpeedResult
from seatrial.speed.targets import TargetPower


class ReferenceSpeed(NamedTuple):
    """`at` gives it at any engine power, and `tested` is the range of the trial's."""

    value: float
    u95: float
    predicted: float
    way: Literal["curve", "cube-root", "design-draught", "baseline"]
    at: Callable[[float], float]
    tested: tuple[float, float]
    terms: dict[str, Ruled]


def reference_speed(
    trial: Trial, index: EnergyIndex, result: Analysis, target: TargetPower, require: Require
) -> ReferenceSpeed:
    found = (
        _of_trial(result, target)
        if isinstance(result, SpeedResult)
        else _of_baseline(target, require)
    )
    if index.trial_deadweight is None:
        return found
    if index.kind != "eexi":
        require.findings.problem("conversion_is_for_eexi", index.place, at="trial_deadweight_t")
    ship = trial.spec.ship
    k = rules.scale_coefficient(index, ship, require)
    factor = float(
        design_draught_factor(
            k.value, index.trial_deadweight, rules.capacity(index, ship, require).value
        )
    )
    terms = {name: each for name, each in found.terms.items() if name != "reference_speed"} | {
        "design_speed": found.terms["reference_speed"],
        "trial_deadweight": given(index.trial_deadweight, "trial_deadweight_t"),
        "scale_coefficient": k,
        "reference_speed": Ruled(
            factor * found.value,
            "k^(1/3) (DWT_S / Capacity)^(2/9) times the speed at the design draught",
            "unconfirmed",
        ),
    }
    require.findings.add("converted_from_design_draught", target=target.name)
    return ReferenceSpeed(
        factor * found.value,
        factor * found.u95,
        factor * found.predicted,
        "design-draught",
        lambda power: factor * found.at(power),
        found.tested,
        terms,
    )


def _of_baseline(target: TargetPower, require: Require) -> ReferenceSpeed:
    """A wind propulsion trial has no curve of its own."""
    baseline, train = target.baseline, target.train
    if baseline is None or train is None:
        require.findings.problem("index_needs_baseline", target.target.place)
        raise require.findings.error()
    require.findings.add("reference_speed_not_measured", file=baseline.file)
    speed = float(baseline.speed_at(target.calm_power))
    terms = {
        "reference_speed": Ruled(
            speed, "The baseline at P_ME; no speed trial has confirmed it", "unconfirmed"
        )
    }
    tested = train.at_engine(baseline.power[0]), train.at_engine(baseline.power[-1])
    return ReferenceSpeed(
        speed,
        np.nan,
        np.nan,
        "baseline",
        lambda power: float(baseline.speed_at(train.at_shaft(power))),
        tested,
        terms,
    )


def _of_trial(result: SpeedResult, target: TargetPower) -> ReferenceSpeed:
    read, train = next(each for each in result.targets if each.name == target.name), target.train
    assert train is not None
    speed, u95, predicted = to_si(
        "speed_kn", as_array([read.speed_kn, read.speed_u95_kn, read.predicted_speed_kn])
    ).tolist()
    settings = [each for each in result.settings if each.device != "on"]
    powers = to_si("power_kw", as_array([each.power_kw for each in settings]))
    tested = train.at_engine(powers.min()), train.at_engine(powers.max())
    curve = result.curves.get(read.condition or "trial")
    if not read.by_cube_root:
        if curve is None:
            raise input_error("target_needs_a_curve", target.target.place, target=target.name)
        table = Baseline(
            "",
            to_si("speed_kn", as_array(curve.speed_kn)),
            to_si("power_kw", as_array(curve.power_kw)),
        )
        terms = {"reference_speed": Ruled(speed, "The trial's curve at P_ME", "trial")}
        return ReferenceSpeed(
            speed,
            u95,
            predicted,
            "curve",
            lambda power: float(table.speed_at(train.at_shaft(power))),
            tested,
            terms,
        )
    nearest = int(np.abs(np.log(powers / target.calm_power)).argmin())
    point, source = (
        to_si("speed_kn", settings[nearest].stw_kn),
        f'The corrected power setting "{settings[nearest].setting}"',
    )
    terms = {
        "trial_speed": Ruled(point, source, "trial"),
        "trial_power": Ruled(train.at_engine(powers[nearest]), f"{source}, at the engine", "trial"),
        "reference_speed": Ruled(speed, "V_S (P_ME / P_S)^(1/3)", "one source"),
    }
    return ReferenceSpeed(
        speed,
        u95,
        predicted,
        "cube-root",
        lambda power: float(speed_by_cube_root(speed, train.at_engine(target.calm_power), power)),
        tested,
        terms,
    )

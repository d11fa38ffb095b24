"""A trial's result with its energy index: every term, the verdict, and a power limit."""

from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np

from seatrial.corrections.result import Analysis, verdicts
from seatrial.energy_index import rules
from seatrial.energy_index.checks import design_draught_check, draught_check, trial_checks
from seatrial.energy_index.equation import LEAST_LIMIT, Equation
from seatrial.energy_index.reference_speed import ReferenceSpeed, reference_speed
from seatrial.energy_index.wind_credit import wind_credit
from seatrial.model import units
from seatrial.model.checks import exceeded
from seatrial.model.energy_index import EnergyIndex, IndexResult, Term
from seatrial.model.findings import Findings
from seatrial.model.main_power import Ruled, given, limit_load, main_power, take_off
from seatrial.model.output import plain
from seatrial.model.rating import logged_generator
from seatrial.model.require import Require
from seatrial.model.trial import Trial
from seatrial.physics.base import as_array
from seatrial.speed.against_runs import is_contradicted
from seatrial.speed.result import SpeedResult
from seatrial.speed.targets import set_up_targets

A = TypeVar("A", bound=Analysis)
_INDEX_UNIT = "g/(t nmi)"
# Each term's symbol, title and unit, in the order of the report.
_TERMS = {
    "mcr": ("MCR", "Maximum continuous rating", "kw"),
    "limited_mcr": ("MCR_lim", "Limited MCR", "kw"),
    "take_off": ("P_PTO", "Shaft generator", "kw"),
    "main_power": ("P_ME", "Main engines' power", "kw"),
    "shaft_power": ("", "That power at the shaft", "kw"),
    "sfc_main": ("SFC_ME", "Their consumption", "g_kwh"),
    "carbon_main": ("C_F", "CO2 for each tonne of their fuel", ""),
    "auxiliary_power": ("P_AE", "Auxiliary engines' power", "kw"),
    "sfc_auxiliary": ("SFC_AE", "Their consumption", "g_kwh"),
    "carbon_auxiliary": ("C_F", "CO2 for each tonne of their fuel", ""),
    "wind_credit": ("f_eff P_eff", "Wind propulsor's credit", "kw"),
    **{name: (f"f_{name[1]}", "Correction factor", "") for name in rules.FACTORS},
    "capacity": ("Capacity", "Capacity", "t"),
    "trial_speed": ("V_S", "Speed in the trial", "kn"),
    "trial_power": ("P_S", "Power in the trial", "kw"),
    "design_speed": ("", "Speed at the design draught and P_ME", "kn"),
    "trial_deadweight": ("DWT_S", "Deadweight at the design draught", "t"),
    "scale_coefficient": ("k", "Scale coefficient", ""),
    "reference_speed": ("V_ref", "Reference speed", "kn"),
    "attained": ("", "Attained index", _INDEX_UNIT),
    "reference_line": ("", "Reference line", _INDEX_UNIT),
    "reduction": ("", "Reduction", "percent"),
    "required": ("", "Required index", _INDEX_UNIT),
}
# The rules give these types further factors, or another capacity.
_WITH_OWN_RULES = ("ferry", "car-carrier", "gas-carrier", "general-cargo")


def with_index(trial: Trial, result: A) -> A:
    """The result as it is, where trial.toml asks for no index."""
    index, ship, findings = trial.spec.energy_index, trial.spec.ship, Findings()
    if index is None:
        return result
    require = Require(trial, findings, "the energy index")
    # A speed trial has told what its targets gave.
    of_targets = Findings() if isinstance(result, SpeedResult) else findings
    targets = set_up_targets(
        trial.with_records(targets=[]) if trial.is_on_off else trial, of_targets
    )
    findings.stop_on_problems()
    target, power = (
        next(each for each in targets if each.for_index),
        main_power(index, ship, require),
    )
    speed = reference_speed(trial, index, result, target, require)
    terms = _of_the_engine(trial, index, power, target.calm_power, require) | speed.terms
    if index.limit == "overridable" and index.kind == "eedi" and ship.limited_mcr:
        findings.add("limit_not_in_eedi")
    checks = (
        trial_checks(trial, result, speed.way == "curve") if isinstance(result, SpeedResult) else []
    )
    parts: dict[str, Any] = {}
    decided = not is_contradicted(result.checks)
    if index.trial_deadweight:
        deadweight = rules.deadweight(index, ship)
        checks.append(design_draught_check(trial, index.trial_deadweight, deadweight, findings))
        decided &= checks[-1].status != "broken"
    if index.propulsion == "conventional":
        equation = Equation.of(index, ship, wind_credit(trial, target.condition, findings), require)
        if (index.wind_credit or 0) >= power.value:
            findings.problem(
                "credit_above_main_power", index.place, at="wind_credit_kw", power_kw=power.value
            )
        findings.stop_on_problems()
        terms |= _of_the_equation(trial, index, equation, power.value, speed.value, findings)
        terms |= rules.requirement(index, ship, findings)
        check, possible = draught_check(
            trial, target.condition, index.trial_deadweight or equation.capacity.value, findings
        )
        checks.append(check)
        parts = _verdict(equation, power.value, speed, terms, decided and possible)
        if parts["met"] is False and index.kind == "eexi":
            parts |= _power_limit(index, equation, speed, terms, findings)
    else:
        findings.add("index_needs_more_terms", propulsion=index.propulsion)
    findings.stop_on_problems()
    found = IndexResult.from_si(
        kind=index.kind,
        condition=target.condition,
        reference_speed_u95=speed.u95,
        speed_from=speed.way,
        terms=[_term(key, terms[key]) for key in _TERMS if key in terms],
        **{key: each.value for key, each in terms.items() if key in IndexResult.stems()},
        **parts,
    )
    more = {"energy_index": found, "checks": (*result.checks, *checks)}
    return result.model_copy(update=more).noting(Findings(exceeded(checks), findings))


def _term(key: str, ruled: Ruled) -> Term:
    symbol, title, ending = _TERMS[key]
    unit = units.UNITS[ending].symbol if ending in units.UNITS else ending
    return Term(
        key=key,
        symbol=symbol,
        title=title,
        value=plain(f"value_{ending}", float(ruled.value)),
        unit=unit,
        source=ruled.source,
        grade=ruled.grade,
    )


def _of_the_engine(
    trial: Trial, index: EnergyIndex, power: Ruled, at_shaft: float, require: Require
) -> dict[str, Ruled]:
    ship, terms = trial.spec.ship, {"main_power": power}
    terms |= {
        name: given(value, f"{name}_kw", "ship")
        for name in ("mcr", "limited_mcr")
        if (value := getattr(ship, name))
    }
    if power.grade != "given" and (taken := take_off(index, ship, require)):
        terms["take_off"] = Ruled(
            taken, "0.75 of its rated output, and at most P_AE / 0.75", "one source"
        )
    on_board = trial.spec.engine.shaft_generator or np.nansum(logged_generator(trial.runs))
    if power.grade != "given" and index.shaft_generator is None and on_board:
        require.findings.add("generator_not_in_index")
    if not np.isclose(at_shaft, power.value):
        terms["shaft_power"] = Ruled(at_shaft, "P_ME times [engine] gear_efficiency", "given")
    if power.grade == "unconfirmed":
        require.findings.add("main_power_unconfirmed")
    return terms


def _of_the_equation(
    trial: Trial,
    index: EnergyIndex,
    equation: Equation,
    power: float,
    speed: float,
    findings: Findings,
) -> dict[str, Ruled]:
    terms = equation.factors | {
        "sfc_main": equation.main.sfc,
        "carbon_main": equation.main.carbon_factor,
        "auxiliary_power": equation.auxiliary_power,
        "sfc_auxiliary": equation.auxiliary.sfc,
        "carbon_auxiliary": equation.auxiliary.carbon_factor,
        "capacity": equation.capacity,
        "attained": Ruled(equation.attained(power, speed), "The formula above", "published"),
    }
    if index.wind_credit is not None:
        terms["wind_credit"] = given(index.wind_credit, "wind_credit_kw")
    elif trial.spec.wind_propulsion:
        source = "By the method of MEPC.1/Circ.896 at V_ref; wind_credit_kw overrides it"
        terms["wind_credit"] = Ruled(equation.credit(speed), source, "unconfirmed")
    if not any(map(index.given, rules.FACTORS)):
        findings.add(
            "type_has_factors" if trial.spec.ship.type in _WITH_OWN_RULES else "factors_are_one"
        )
    if trial.spec.device:
        findings.add("device_not_in_index")
    return terms


def _verdict(
    equation: Equation, power: float, speed: ReferenceSpeed, terms: dict[str, Ruled], decided: bool
) -> dict[str, Any]:
    attained, required = (
        terms["attained"].value,
        terms["required"].value if decided and "required" in terms else np.nan,
    )
    u95 = (
        equation.attained(power, speed.value - speed.u95)
        - equation.attained(power, speed.value + speed.u95)
    ) / 2
    return {
        "attained_u95": u95,
        "predicted": equation.attained(power, speed.predicted),
        "met": verdicts(as_array([required - attained]))[0],
        "probability": NormalDist().cdf(1.96 * (required - attained) / u95) if u95 > 0 else np.nan,
    }


def _power_limit(
    index: EnergyIndex,
    equation: Equation,
    speed: ReferenceSpeed,
    terms: dict[str, Ruled],
    findings: Findings,
) -> dict[str, float]:
    power = equation.highest_power(terms["required"].value, terms["main_power"].value, speed.at)
    if np.isnan(power):
        findings.add("no_limit_complies", least_kw=LEAST_LIMIT * terms["main_power"].value)
        return {}
    if power < speed.tested[0] and speed.way != "cube-root":
        findings.add("limit_below_settings", power_kw=power, least_kw=speed.tested[0])
    taken = terms["take_off"].value if "take_off" in terms else 0.0
    return {
        "limit_mcr": power / limit_load(index) + taken,
        "limit_main_power": power,
        "limit_speed": speed.at(power),
    }

"""What a retrofit saved: two speed trials of one ship, compared at equal speed and draught."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from seatrial.corrections.result import Analysis, Curve, curve_of, verdicts
from seatrial.model.budget import Budget
from seatrial.model.device import RetrofitOptions
from seatrial.model.findings import Findings, input_error
from seatrial.model.output import Document, Output, optional, reported
from seatrial.model.provenance import SIDES
from seatrial.model.require import or_default
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.model.units import to_si
from seatrial.physics.base import Array, as_array
from seatrial.speed.against_runs import is_contradicted
from seatrial.speed.fairing import tabulated
from seatrial.speed.further_errors import errors_of_the_runs
from seatrial.speed.one_ship import Conversion, to_one_draught, what_differs
from seatrial.speed.result import SpeedResult
from seatrial.speed.saving import Fuel, SavingAtSpeed, SavingTrend, State, TwoStates, savings_at
from seatrial.speed.setup import SpeedSetUp, solve_as_given
from seatrial.speed.solver import Solution
from seatrial.speed.targets import TargetPower, contract_target
from seatrial.uncertainty.monte_carlo import Effect, Scatter
from seatrial.uncertainty.propagation import Study
from seatrial.uncertainty.two_trials import propagate_both

_BOTH = "the two trials"
# Two trials whose powers are further apart than this factor have no speed in common.
_MOST_APART = 1.25
# No retrofit changes the power by this share.
_MOST_SAVING = 0.35


class ComparedPoint(Output):
    """A corrected power setting, at the draught of the trial before."""

    trial: Literal["before", "after"]
    setting: str
    stw_kn: float
    power_kw: float


class Retrofit(Document):
    """The power saved at equal speed, and the speed gained at equal power."""

    kind: Literal["retrofit"] = "retrofit"
    name: str | None
    target: str | None = Field(description="At whose power it is stated; else at the middle speed")
    condition: str | None
    power_saving_percent: float
    power_saving_u95_percent: float | None
    speed_gain_kn: float
    speed_gain_u95_kn: float | None
    at_target: SavingAtSpeed
    by_speed: tuple[SavingAtSpeed, ...]
    sfoc_g_kwh: float
    guaranteed_saving_percent: float | None
    guarantee_met: bool | None
    guarantee_probability_percent: float | None
    conversion: Literal["none", "admiralty", "baselines"] = Field(description="To one draught")
    points: tuple[ComparedPoint, ...]
    fitted_curve: Curve = Field(description="Before, through those points")
    budget: Budget | None
    before: SpeedResult
    after: SpeedResult
    code: str = Field(default="", description="Made from all else here; printed on every page")
    trend: SavingTrend | None = optional("Null where the saving is one share at every power")


class Analysed(NamedTuple):
    result: SpeedResult
    setup: SpeedSetUp
    solution: Solution

    @classmethod
    def of(cls, trial: Trial, result: Analysis) -> "Analysed":
        if not isinstance(result, SpeedResult):
            raise input_error("retrofit_needs_speed_trials", trial.spec.trial.place, at="kind")
        return cls(result, *solve_as_given(trial, Findings()))


def _state(setup: SpeedSetUp, solution: Solution, conversion: Conversion | None = None) -> State:
    """A trial with a switched device counts with that off."""
    state = setup.solver.states(solution.settings).without
    power = np.where(solution.converged[:, None], state.power, np.nan)
    return state._replace(power=power * conversion.factor(state.speed) if conversion else power)


def _options(after: Analysed) -> RetrofitOptions:
    spec = after.setup.trial.spec
    return spec.retrofit or RetrofitOptions(place=f"{spec.place}, [retrofit]")


def compare_trials(before: Analysed, after: Analysed, uncertainty: bool) -> Retrofit:
    findings, trial = Findings(), after.setup.trial
    _check_pair(before, after, findings)
    conversion, options = to_one_draught(before.setup, after.setup, findings), _options(after)
    states = TwoStates(
        _state(*before[1:]), _state(*after[1:], conversion), before.setup.solver.baseline
    )
    states = states._replace(varies=states.shows_trend())
    fitted, ratios = states.fitted_curve(), states.ratio()
    curve, main = _curve_before(before, after, fitted, findings)
    speeds = states.speeds(curve, main.calm_power if main else None)
    power = curve.power_at(speeds)
    ratio = ratios.at(power[0]).item()
    decided = _is_decided(before, after, states, ratio, findings)
    found = _scatter(before, after, states, conversion, power, findings) if uncertainty else None
    widths, fuel = found.u95 if found else np.nan * power, Fuel.of(trial, findings)
    at_main, *rows = savings_at(speeds, curve, ratios, widths, 0 * speeds, fuel)
    u95, trend = widths[0], ratios.told(findings)
    margin = 1 - ratio - (options.guaranteed_saving or np.nan) if decided else np.nan
    if abs(1 - ratio) < u95:
        findings.add("saving_not_shown", saving_percent=1 - ratio, u95_percent=u95)
    findings.add("docking_is_included")
    return Retrofit.from_si(
        name=options.name,
        target=main and main.name,
        condition=main.condition if main else before.result.condition,
        power_saving=1 - ratio,
        power_saving_u95=u95,
        speed_gain=to_si("speed_kn", at_main.speed_gain_kn),
        speed_gain_u95=to_si("speed_kn", as_array(at_main.speed_gain_u95_kn)),
        at_target=at_main,
        by_speed=rows,
        trend=trend,
        sfoc=fuel.sfoc,
        guaranteed_saving=options.guaranteed_saving,
        guarantee_met=verdicts(as_array([margin]))[0],
        guarantee_probability=found and found.chance_above(0, margin),
        conversion=conversion.method,
        points=[
            point
            for name, side, state in zip(SIDES, (before, after), states[:2], strict=True)
            for labels in [[each.setting for each in side.result.settings if each.device != "on"]]
            for point in ComparedPoint.rows(
                trial=[name] * len(labels), setting=labels, stw=state.speed[0], power=state.power[0]
            )
        ],
        fitted_curve=curve_of(fitted),
        budget=found and found.budget(0, "power saving", "percent"),
        before=before.result,
        after=after.result,
        inputs=_heading(before.result, after.result),
        **reported(Findings(findings, _passed_on(before, after))),
    )


def _heading(before: SpeedResult, after: SpeedResult) -> dict[str, Any]:
    simulated = any(each.inputs.get("trial", {}).get("simulated") for each in (before, after))
    kept = {
        name: after.inputs[name] for name in ("ship", "retrofit", "report") if name in after.inputs
    }
    return kept | {
        "trial": {
            "simulated": simulated,
            "title": after.inputs.get("retrofit", {}).get("name", "Retrofit"),
        }
    }


def _passed_on(before: Analysed, after: Analysed) -> Findings:
    findings = Findings()
    for side, each in zip(SIDES, (before, after), strict=True):
        for found in each.result.findings:
            if found.level != "note":
                code = "critical_in_a_trial" if found.level == "critical" else "warning_in_a_trial"
                findings.add(code, side=side, finding=found.code, text=found.message)
    return findings


def _check_pair(before: Analysed, after: Analysed, findings: Findings) -> None:
    ships = [each.result.inputs.get("ship", {}) for each in (before, after)]
    if key := what_differs(*ships):
        code = "ships_named_differently" if key == "name" else "different_ships"
        raise input_error(code, _BOTH, key=key, before=str(ships[0][key]), after=str(ships[1][key]))
    if before.result.run_means_sha256 == after.result.run_means_sha256:
        raise input_error("one_trial_twice", _BOTH)
    first, second = (each.result.runs[0].start for each in (before, after))
    if first and second and second < first:
        findings.add("after_is_earlier", before=f"{first:%Y-%m-%d}", after=f"{second:%Y-%m-%d}")
    if before.setup.trial.spec.retrofit and not after.setup.trial.spec.retrofit:
        findings.add("retrofit_table_is_before")
    ids = [dict(each.result.methods.ids) for each in (before, after)]
    if differing := [
        name for name in ("wind", "waves", "water", "power") if ids[0][name] != ids[1][name]
    ]:
        findings.add("trials_differ_in_method", methods=differing)


def _curve_before(
    before: Analysed, after: Analysed, fitted: Baseline, findings: Findings
) -> tuple[Baseline, TargetPower | None]:
    """The curve before in the main target's condition, with that target."""
    setup, solution = before.setup, before.solution
    known = {setup.trial.condition_name, *(setup.trial.baselines if solution.curve else ())}
    targets = [
        [t for t in side.setup.solver.targets if t.condition in known and t.is_added == added]
        for added in (False, True)
        for side in (after, before)
    ]
    main = contract_target(next(filter(None, targets), []))
    if main and main.condition != setup.trial.condition_name:
        findings.add(
            "saving_carried_over", condition=main.condition, other=setup.trial.condition_name
        )
    other = setup.trial.baselines.get(main.condition or "") if main else None
    curve = tabulated(solution.curve, solution.points, other) if solution.curve else fitted
    return curve, main


def _is_decided(
    before: Analysed, after: Analysed, states: TwoStates, ratio: float, findings: Findings
) -> bool:
    powers = states.without.power, states.fitted.power
    gap = max(each.min() for each in powers) / min(each.max() for each in powers)
    if gap > _MOST_APART:
        findings.add("trials_at_other_powers")
    if abs(1 - ratio) > _MOST_SAVING:
        findings.add("saving_too_large", saving_percent=1 - ratio)
    contradicted = any(is_contradicted(each.result.checks) for each in (before, after))
    return not (contradicted or gap > _MOST_APART or abs(1 - ratio) > _MOST_SAVING)


def _common_errors(before: Analysed, after: Analysed, findings: Findings) -> set[str]:
    """The quantities whose bias is the same on both days."""
    options, (first, second) = (
        _options(after),
        (each.result.methods.ids for each in (before, after)),
    )
    common = {"sog", "stw"} | {
        f"{name}_resistance"
        for name, method in (("wind", "wind"), ("wave", "waves"))
        if getattr(first, method) == getattr(second, method)
    }
    if options.same_torque_meter and (first.power_source == "fuel") == (
        second.power_source == "fuel"
    ):
        common |= {"power"}
        if not options.given("same_torque_meter"):
            findings.add("same_meter_assumed")
    return common | (
        {"wind_speed", "wind_angle"} if or_default(options, "same_anemometer", findings) else set()
    )


def _scatter(
    before: Analysed,
    after: Analysed,
    states: TwoStates,
    conversion: Conversion,
    power: Array,
    findings: Findings,
) -> Scatter:
    def study(side: Analysed) -> Study:
        def saving(setup: SpeedSetUp, solution: Solution) -> Array:
            if side is before:
                moved = states._replace(without=_state(setup, solution))
            else:
                moved = states._replace(fitted=_state(setup, solution, conversion))
            return 1 - moved.ratio().at(power)

        alone = Study(
            side.setup,
            saving(*side[1:])[0],
            lambda readings: saving(side.setup, side.setup.solver.solve(readings)),
            lambda other: saving(*solve_as_given(other, Findings()))[0],
            [],
        )
        return replace(alone, errors=errors_of_the_runs(side.setup, side.solution, alone, True))

    shared = states.errors_of_the_fit(power)
    shared.append(
        Effect(
            "draught_conversion",
            "Conversion to one draught",
            "method",
            "",
            np.full_like(power, conversion.error),
        )
    )
    return propagate_both(
        [study(before), study(after)], _common_errors(before, after, findings), shared, findings
    )

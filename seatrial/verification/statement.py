"""What the repeated analysis found, in lines that a surveyor can compare with the pages."""

from collections.abc import Iterable, Iterator

from seatrial.corrections.result import Analysis
from seatrial.model.output import Finding
from seatrial.model.wording import counted
from seatrial.report import route_headline
from seatrial.report.formatting import number, plus_minus
from seatrial.report.headline import further_answers, in_short, in_words, retrofit_answer
from seatrial.report.shown import as_shown
from seatrial.speed.result import SpeedResult, TargetResult
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.page_one import Stored
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.wind_propulsion.savings.result import Savings

_MOST_OF_A_KIND = 6
_VERDICTS = {True: "is met", False: "is NOT MET", None: "has no verdict"}


def answer_of(result: Stored) -> list[str]:
    result = as_shown(result)
    if isinstance(result, Retrofit):
        return [in_words(retrofit_answer(result))]
    if isinstance(result, Savings):
        return [in_words(route_headline.route_answer(result))]
    return in_short(result)


def statement(today: Stored) -> Iterator[str]:
    today = as_shown(today)
    ship = today.inputs.get("ship", {})
    imo = f", IMO {ship['imo']}" if "imo" in ship else ""
    yield f"Ship: {ship.get('name', 'not named')}{imo}"
    trials = [today.before, today.after] if isinstance(today, Retrofit) else [today]
    simulated = any(each.inputs.get("trial", {}).get("simulated") for each in trials)
    yield "The data is SIMULATED." if simulated else "The data is not marked as simulated."
    if isinstance(today, Retrofit):
        yield from answer_of(today)
        for side, trial in (("before", today.before), ("after", today.after)):
            yield f"The trial {side}:"
            yield from (f"  {line}" for line in (*_results(trial), *_limits(trial)))
    elif isinstance(today, Savings):
        for route in today.routes:
            yield (
                f"Route “{route.name}”, {route_headline.conditions_text(route)}: "
                f"{route_headline.saving_text(route)} kW saved. "
                f"{route_headline.guarantee(today, route)}"
            ).rstrip()
    else:
        yield from (*_results(today), *_limits(today))
    yield from _warnings(finding for each in (today, *trials) for finding in each.findings)


def _warnings(findings: Iterable[Finding]) -> Iterator[str]:
    by_code: dict[str, dict[str, str]] = {}
    for each in findings:
        if each.level != "note":
            by_code.setdefault(each.code, {})[each.message] = each.level.capitalize()
    for told in by_code.values():
        yield from [f"{level}: {text}" for text, level in told.items()][:_MOST_OF_A_KIND]
        if (more := len(told) - _MOST_OF_A_KIND) > 0:
            yield f"The analysis gives {counted(more, 'more warning')} of this kind."
    if not by_code:
        yield "There are no warnings."


def _results(result: Stored) -> Iterator[str]:
    if isinstance(result, SpeedResult):
        yield from map(_target, result.targets)
        yield from (
            answer_of(result) if not result.targets else map(in_words, further_answers(result))
        )
    elif isinstance(result, WindPropulsionResult):
        yield f"Power saved: {'. '.join(answer_of(result))}."
        for each in result.guarantees:
            yield (
                f"The guarantee of {each.guaranteed_kw:g} kW {each.basis} in a true wind of "
                f"{each.true_wind_ms:g} m/s at {each.true_wind_angle_deg:g}° "
                f"{_VERDICTS[each.met]}: {number(each.measured_kw)}"
                f"{plus_minus(each.measured_u95_kw)} kW."
            )


def _target(target: TargetResult) -> str:
    power = number(target.power_kw) + plus_minus(target.power_u95_kw)
    speed = number(target.speed_kn, 3) + plus_minus(target.speed_u95_kn, 3)
    margin = target.sea_margin_percent
    line = f"Target “{target.name}”" + f", {target.condition}" * bool(target.condition)
    line += f": {speed} kn at {power} kW" + (f" with {margin:g} % sea margin." if margin else ".")
    if target.guaranteed_power_kw:
        promised = f"{number(target.guaranteed_power_kw)} kW"
    elif target.guaranteed_speed_kn:
        promised = f"{target.guaranteed_speed_kn:g} kn"
    else:
        return line
    return f"{line} The guarantee of {promised} {_VERDICTS[target.guarantee_met]}."


def _limits(result: Analysis) -> Iterator[str]:
    for check in result.checks:
        if check.status == "broken":
            figures = f": {check.value_text} (limit: {check.limit_text})" * bool(check.value_text)
            yield f"Limit exceeded: {check.title}{figures}"
        if check.overridden_by:
            usual = check.usual_limit_text or "none"
            yield f"Limit overridden: {check.title}: {check.limit_text} (usually {usual})"
    if not any(check.status == "broken" or check.overridden_by for check in result.checks):
        yield "No limit is exceeded or overridden."

"""The answer of page one. `verify` looks for its numbers, so their digits must not change."""

import math
from typing import TYPE_CHECKING, NamedTuple

from seatrial.corrections.result import Analysis
from seatrial.model.energy_index import IndexResult
from seatrial.report.formatting import chance, number, plus_minus
from seatrial.speed.result import DeviceResult, SettingResult, SpeedResult, TargetResult
from seatrial.speed.saving import SavingAtSpeed

if TYPE_CHECKING:
    from seatrial.speed.retrofit import Retrofit
    from seatrial.wind_propulsion.result import WindPropulsionResult


class SpeedAnswer(NamedTuple):
    target: TargetResult | None
    setting: SettingResult
    speed: str
    detail: str
    verdict: str = ""
    decimals: int = 3


def speed_answer(result: SpeedResult) -> SpeedAnswer:
    setting = max(result.settings, key=lambda each: each.power_kw)
    read = [target for target in result.targets if target.speed_kn]
    if not read:
        return SpeedAnswer(
            None,
            setting,
            f"{number(setting.stw_kn, 3)} kn",
            _detail(setting.stw_u95_kn, 3, setting.rpm),
        )
    main = next((target for target in read if target.name == result.main_target), read[0])
    if main.read_at == "speed":
        return _power_answer(main, setting)
    margin = None if main.margin_kn is None else abs(main.margin_kn)
    decimals = 3 if margin is not None and margin < 0.01 else 2
    verdict = ""
    if main.guaranteed_speed_kn and margin is None:
        verdict = (
            f"There is no verdict on the guarantee of {number(main.guaranteed_speed_kn, 2)} kn."
        )
    if margin is not None:
        gap = "less than 0.001 kn" if margin < 0.001 else f"{number(margin, 3)} kn"
        verdict = f"The guarantee of {number(main.guaranteed_speed_kn, decimals)} kn is "
        verdict += (
            f"met, with {gap} to spare."
            if main.guarantee_met
            else f"not met: the ship is {gap} short."
        )
        if main.guarantee_probability_percent is not None:
            likely = chance(main.guarantee_probability_percent)
            verdict += f" The probability that the guaranteed speed is reached is {likely}."
    return SpeedAnswer(
        main,
        setting,
        f"{number(main.speed_kn, decimals)} kn",
        _detail(main.speed_u95_kn, decimals, main.rpm),
        verdict,
        decimals,
    )


def _detail(u95: float | None, decimals: int, rpm: float | None) -> str:
    interval = f"{plus_minus(u95, decimals)} kn" if u95 is not None else ""
    return ", ".join(filter(None, [interval.strip(), f"at {number(rpm, 1)} rpm" if rpm else ""]))


class SavingAnswer(NamedTuple):
    basis: str
    power: str
    share: str
    has_every_comparison: bool


def saving_answer(result: "WindPropulsionResult") -> SavingAnswer:
    savings = [
        each.method_2 if result.model and each.method_2 else each.method_1
        for each in result.comparisons
    ]
    known = [saving for saving in savings if saving.gross_saving_kw is not None]
    basis = "gross" if any(saving.net_saving_kw is None for saving in known) else "net"
    if not known:
        return SavingAnswer(basis, "No result", "", True)
    known.sort(key=lambda saving: getattr(saving, f"{basis}_saving_kw"))
    ends = [known[0], known[-1]][: len(known)]
    power, share = (
        " to ".join(number(getattr(saving, f"{basis}_saving_{unit}"), decimals) for saving in ends)
        for unit, decimals in (("kw", 0), ("percent", 1))
    )
    return SavingAnswer(basis, f"{power} kW", f"{share} %", len(known) == len(savings))


SAVING_METHODS = {
    "whole-trial": "the fit of the whole trial",
    "method-2": "Method 2",
    "method-1": "Method 1",
}


def saving_headline(result: "WindPropulsionResult") -> "Answer":
    """Results of earlier releases have no headline, and lead with the range of the comparisons."""
    if (main := result.headline) is None:
        span = saving_answer(result)
        where = f"{result.reference_speed_kn:g} kn in a true wind of {result.nominal_wind_ms:g} m/s"
        lead = f"{span.basis.capitalize()} power saved at {where}, at the wind angles tested"
        return Answer(lead, span.power, span.share)
    angle, verdict, met = main.true_wind_angle_deg, "", None
    side = "port" if angle > 180 else "starboard"
    where = f"{main.speed_kn:g} kn in a true wind of {main.true_wind_ms:g} m/s"
    where += f", {min(angle, 360 - angle):.0f}° off the {side} bow"
    if main.guarantee is not None:
        promised = result.guarantees[main.guarantee]
        met, probability = promised.met, promised.probability_percent
        verdict = _verdict(f"{promised.guaranteed_kw:g} kW", met, probability)
    which = "the guaranteed point" if verdict else "the best angle tested"
    if main.guarantee is not None and not result.guarantees[main.guarantee].tested:
        which += ", at an angle that was not tested"
    which += " in runs that meet their limits" * main.larger_in_doubt
    detail = [f"{plus_minus(main.saving_u95_kw)} kW".strip()] * (main.saving_u95_kw is not None)
    return Answer(
        f"{main.basis.capitalize()} power saved at {where} ({which})",
        f"{number(main.saving_kw)} kW",
        ", ".join([*detail, f"or {number(main.saving_percent, 1)} %"]),
        verdict,
        met,
    )


def in_short(result: "SpeedResult | WindPropulsionResult") -> list[str]:
    """The answer, and then any verdict on a guarantee and any further answer."""
    further = [in_words(each).rstrip(".") for each in further_answers(result)]
    if isinstance(result, SpeedResult):
        answer = speed_answer(result)
        return [
            f"{answer.speed} {answer.detail}".strip(),
            *filter(None, [answer.verdict.rstrip(".") if further else answer.verdict]),
            *further,
        ]
    saving = saving_headline(result)
    joint = ", or " if result.headline is None else " "
    figure = joint.join(filter(None, [saving.figure, saving.detail]))
    return [figure, *filter(None, [saving.verdict.rstrip(".")]), *further]


class Answer(NamedTuple):
    """A result for the box on page one."""

    lead: str
    figure: str
    detail: str
    verdict: str = ""
    met: bool | None = None


def guaranteed_power(target: TargetResult) -> str:
    """In the contract's terms, and at the shaft, where it is judged."""
    if not target.guaranteed_power_kw:
        return ""
    at_shaft = f"{number(target.guaranteed_power_kw)} kW at the shaft"
    at_engine = target.guaranteed_engine_power_kw
    return f"{number(at_engine)} kW at the engine ({at_shaft})" if at_engine else at_shaft


def _power_answer(main: TargetResult, setting: SettingResult) -> SpeedAnswer:
    detail = [f"{plus_minus(main.power_u95_kw)} kW".strip() * (main.power_u95_kw is not None)]
    detail += [f"at {number(main.rpm, 1)} rpm"] * bool(main.rpm)
    verdict = _verdict(
        guaranteed_power(main), main.guarantee_met, main.guarantee_probability_percent
    )
    return SpeedAnswer(
        main, setting, f"{number(main.power_kw)} kW", ", ".join(filter(None, detail)), verdict
    )


def _verdict(
    promised: str, met: bool | None, probability: float | None, what: str = "guarantee"
) -> str:
    if not promised or met is None:
        return promised and f"There is no verdict on the {what} of {promised}."
    likely = (
        "" if probability is None else f" The probability that it is met is {chance(probability)}."
    )
    return f"The {what} of {promised} is {'met' if met else 'not met'}.{likely}"


def _where(row: SavingAtSpeed, condition: str | None) -> str:
    place = f", in the condition “{condition}”" if condition else ""
    return f"at {number(row.speed_kn, 2)} kn and {number(row.power_without_kw)} kW{place}"


def device_answer(device: DeviceResult) -> Answer:
    gross, u95 = (
        f"{number(device.gross_saving_percent, 1)} %",
        plus_minus(device.gross_saving_u95_percent, 1),
    )
    detail = f"{u95.strip()} points, " * bool(u95)
    if device.net_saving_percent is None:
        basis, figure, detail = "Gross", gross, f"{detail}before its own power"
    else:
        basis, figure, detail = (
            "Net",
            f"{number(device.net_saving_percent, 1)} %",
            f"{detail or 'net; '}gross {gross}",
        )
    promised = (
        f"{device.guaranteed_saving_percent:g} % {device.guarantee_basis}"
        if device.guarantee_basis
        else ""
    )
    verdict = _verdict(promised, device.guarantee_met, device.guarantee_probability_percent)
    return Answer(
        f"{basis} saving of “{device.name}”, {_where(device.at_target, device.condition)}",
        figure,
        detail,
        verdict,
        device.guarantee_met,
    )


def index_answer(index: IndexResult) -> Answer:
    name, speed = (
        index.kind.upper(),
        number(index.reference_speed_kn, 2) + plus_minus(index.reference_speed_u95_kn, 2),
    )
    if index.attained is None:
        return Answer(
            f"V_ref of the {name}, at P_ME of {number(index.main_power_kw)} kW", f"{speed} kn", ""
        )
    verdict = _verdict(
        number(index.required, 3) if index.required else "",
        index.met,
        index.probability_percent,
        f"required {name}",
    )
    if index.limit_mcr_kw:
        verdict += (
            f" A limited MCR of {number(math.floor(index.limit_mcr_kw))} kW or less would meet it."
        )
    lead = f"Attained {name}, with V_ref of {speed} kn at P_ME of {number(index.main_power_kw)} kW"
    return Answer(
        lead,
        number(index.attained, 3),
        f"{plus_minus(index.attained_u95, 3)} g CO2/(t nmi)".strip(),
        verdict,
        index.met,
    )


def retrofit_answer(result: "Retrofit") -> Answer:
    u95 = plus_minus(result.power_saving_u95_percent, 1)
    gain = number(result.speed_gain_kn, 2) + plus_minus(result.speed_gain_u95_kn, 2)
    promised = f"{result.guaranteed_saving_percent:g} %" if result.guaranteed_saving_percent else ""
    return Answer(
        f"Power saved {_where(result.at_target, result.condition)}",
        f"{number(result.power_saving_percent, 1)} %",
        f"{u95.strip()} points, " * bool(u95) + f"or {gain} kn gained at equal power",
        _verdict(promised, result.guarantee_met, result.guarantee_probability_percent),
        result.guarantee_met,
    )


def further_answers(result: Analysis) -> list[Answer]:
    """Those of a switched device and of the energy index."""
    device = result.device if isinstance(result, SpeedResult) else None
    return [
        *([device_answer(device)] if device else []),
        *([index_answer(result.energy_index)] if result.energy_index else []),
    ]


def in_words(answer: Answer) -> str:
    return (
        f"{answer.lead}: {answer.figure} {answer.detail}".rstrip() + f". {answer.verdict}".rstrip()
    )

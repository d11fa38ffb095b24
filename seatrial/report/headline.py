"""The answer of page one. `verify` looks for its numbers, so their digits must not change."""

from typing import NamedTuple

from seatrial.report.formatting import chance, number, plus_minus
from seatrial.speed.result import SettingResult, SpeedResult, TargetResult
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
            verdict += f" The chance that she truly makes it is {likely}."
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


def saving_answer(result: WindPropulsionResult) -> SavingAnswer:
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


def in_short(result: SpeedResult | WindPropulsionResult) -> list[str]:
    """The answer, and then any verdict on a guarantee."""
    if isinstance(result, SpeedResult):
        answer = speed_answer(result)
        return [f"{answer.speed} {answer.detail}".strip(), *filter(None, [answer.verdict])]
    saving = saving_answer(result)
    return [", or ".join(filter(None, [saving.power, saving.share]))]

"""Whether page one shows the results, in a report whose words and layout are not known.

Reports of every earlier release must still verify, so the digits here must not change.
"""

import re
from collections.abc import Iterator, Sequence

from seatrial.model.findings import Findings
from seatrial.report.formatting import number, plus_minus
from seatrial.report.headline import (
    Answer,
    further_answers,
    retrofit_answer,
    saving_headline,
    speed_answer,
)
from seatrial.report.route_headline import route_answer, saving_text
from seatrial.report.shown import as_shown
from seatrial.speed.result import SpeedResult
from seatrial.speed.retrofit import Retrofit
from seatrial.verification.printed import SHAPED, plain
from seatrial.verification.revisions import Result
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.wind_propulsion.savings.result import Savings

Stored = Result | Retrofit | Savings

# What may stand between two numbers of one figure, as in "3 to 5".
_GAP = r"[^0-9−]{1,40}"
# A long table takes page one on to further pages, each of which holds at least so many figures.
_FIGURES_ON_A_PAGE = 10


def headline_figures(result: Stored) -> list[str]:
    """What every template must show. The first is the answer."""
    result = as_shown(result)
    if isinstance(result, Retrofit):
        return figures_of(retrofit_answer(result))
    if isinstance(result, Savings):
        answer = route_answer(result)
        # The low end of a range may be a loss, so the signs are kept.
        further = re.findall(r"−?\d+(?:\.\d+)?", f"{answer.detail} {answer.verdict}")
        return [figures_of(answer)[0], *further]
    figures = [*(_of_speed(result) if isinstance(result, SpeedResult) else _of_savings(result))]
    return figures + [each for answer in further_answers(result) for each in figures_of(answer)]


def check_headline(pages: Sequence[str], result: Stored, findings: Findings) -> None:
    """The answer on page one, and the other figures there or on the pages that it runs on to."""
    answer, *others = headline_figures(result)
    _look_for([answer], pages[:1], findings)
    _look_for(others, _front(pages, result), findings)
    if isinstance(result, Savings):
        _look_for([saving_text(route) for route in result.routes], pages, findings)


def check_particulars(
    pages: Sequence[str], result: Stored, first_release: bool, findings: Findings
) -> None:
    """What else the program's own templates show there: the ship, and the targets' powers."""
    front, name = _front(pages, result), result.inputs.get("ship", {}).get("name", "")
    first = plain("".join(pages[:1]))
    if plain(name) not in first and not SHAPED.search(name) and "[u+" not in first:
        findings.add("figure_not_on_page", figure=name)
    if isinstance(result, SpeedResult):
        powers = [number(each.power_kw) for each in result.targets if each.speed_kn]
        _look_for(powers, front, findings)
    if first_release and isinstance(result, SpeedResult | WindPropulsionResult):
        for phrase in _first_phrases(result):
            if plain(phrase) not in plain("".join(front)):
                findings.add("figure_not_on_page", figure=phrase)


def _front(pages: Sequence[str], result: Stored) -> Sequence[str]:
    return pages[: 2 + len(headline_figures(result)) // _FIGURES_ON_A_PAGE]


def figures_of(answer: Answer) -> list[str]:
    """Each figure by itself, as the words between them are free."""
    return [
        answer.figure + re.sub(r"(± [\d.]+)?.*", r" \1", answer.detail, count=1),
        *re.findall(r"(?<!\w)\d+(?:\.\d+)?", answer.verdict),
    ]


def _look_for(figures: Sequence[str], pages: Sequence[str], findings: Findings) -> None:
    text = " ".join(pages)
    for figure in figures:
        numbers = map(_spaced, re.findall(r"−?\d+(?:\.\d+)?", figure))
        if not re.search(rf"(?<![\d.−]){_GAP.join(numbers)}(?!\.?\d)", text):
            findings.add("figure_not_on_page", figure=figure)


def _spaced(text: str) -> str:
    """A pattern that allows for the spaces which reading a PDF puts between letters."""
    return r"\s*".join(map(re.escape, "".join(text.split())))


def _of_speed(result: SpeedResult) -> Iterator[str]:
    answer = speed_answer(result)
    yield f"{answer.speed} {answer.detail}"
    if (main := answer.target) and main.margin_kn is not None:
        yield f"{number(main.guaranteed_speed_kn, answer.decimals)} kn"
        yield f"{number(max(abs(main.margin_kn), 0.001), 3)} kn"
        if main.guarantee_probability_percent is not None:
            yield f"{min(max(main.guarantee_probability_percent, 1), 99):.0f} %"
    for target in result.targets:
        if target.read_at == "speed":
            yield number(target.power_kw) + plus_minus(target.power_u95_kw)
        if target.speed_kn:
            yield number(target.speed_kn, 3) + plus_minus(target.speed_u95_kn, 3)


def _of_savings(result: WindPropulsionResult) -> Iterator[str]:
    answer = saving_headline(result)
    yield f"{answer.figure} {answer.detail}"
    yield from figures_of(answer)[1:]
    for fitted in result.whole_trial.savings if result.whole_trial else ():
        if fitted.net_saving_kw is not None:
            yield number(fitted.net_saving_kw) + plus_minus(fitted.net_saving_u95_kw)
    for each in result.comparisons:
        for saving in (each.method_1, each.method_2 if result.model else None):
            if saving and saving.net_saving_kw is not None:
                yield number(saving.net_saving_kw) + plus_minus(saving.net_saving_u95_kw)


def _first_phrases(result: Result) -> Iterator[str]:
    """The first release's words, with which its pages are still compared."""
    exceeded = sum(check.status == "broken" for check in result.checks)
    yield f"are met, {exceeded} broken" if exceeded else "are met, none is broken"
    if isinstance(result, SpeedResult) and (main := speed_answer(result).target):
        yield f"”: {number(main.power_kw)} kW"
        if main.margin_kn is not None:
            yield "kn is met, with" if main.guarantee_met else "kn is not met: the ship is"

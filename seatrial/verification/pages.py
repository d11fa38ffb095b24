"""Whether a report's pages show its results. Only numbers are looked for, so the words are free.

Reports of every earlier release must still verify, so the digits here must not change.
"""

import re
from collections.abc import Iterator, Sequence

from seatrial.model.findings import Findings
from seatrial.report.formatting import number, plus_minus
from seatrial.report.headline import Answer, further_answers, saving_headline, speed_answer
from seatrial.speed.result import SpeedResult
from seatrial.verification.revisions import Result
from seatrial.wind_propulsion.result import WindPropulsionResult

# What may stand between two numbers of one figure, as in "3 to 5".
_GAP = r"[^0-9−]{1,40}"


def check_pages(
    pages: Sequence[str], result: Result, first_release: bool, findings: Findings
) -> None:
    figures = [*(_of_speed(result) if isinstance(result, SpeedResult) else _of_savings(result))]
    figures += [figure for answer in further_answers(result) for figure in figures_of(answer)]
    look_for(pages, figures, result.code, findings)
    verdict = _first_verdict(result) if first_release else ""
    if verdict and not re.search(_spaced(verdict), " ".join(pages[:2])):
        findings.add("figure_not_on_page", figure=verdict)


def figures_of(answer: Answer) -> list[str]:
    """Each figure by itself, as the words between them are free."""
    return [
        answer.figure + re.sub(r"(± [\d.]+)?.*", r" \1", answer.detail, count=1),
        *re.findall(r"(?<!\w)\d+(?:\.\d+)?", answer.verdict),
    ]


def look_for(pages: Sequence[str], figures: Sequence[str], code: str, findings: Findings) -> None:
    """The first figure on page one, the others there or on the next, and the code on every page."""
    first, front = "".join(pages[:1]), " ".join(pages[:2])
    for index, figure in enumerate(figures):
        numbers = map(_spaced, re.findall(r"−?\d+(?:\.\d+)?", figure))
        if not re.search(rf"(?<![\d.−]){_GAP.join(numbers)}(?!\.?\d)", front if index else first):
            findings.add("figure_not_on_page", figure=figure)
    if uncoded := [n for n, page in enumerate(pages, 1) if code not in "".join(page.split())]:
        findings.add("code_not_on_page", code=code, pages=uncoded)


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


def _first_verdict(result: Result) -> str:
    """The first release's words, with which its pages are still compared."""
    main = speed_answer(result).target if isinstance(result, SpeedResult) else None
    if main is None or main.margin_kn is None:
        return ""
    return "kn is met, with" if main.guarantee_met else "kn is not met: the ship is"

"""The result under each other permitted choice, so that nobody shops for a method unseen."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from seatrial.model.budget import Alternative
from seatrial.model.findings import InputError
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.output import plain
from seatrial.model.standards import Standard
from seatrial.model.trial import Trial
from seatrial.model.units import UNITS


class Choice(NamedTuple):
    """An option, and the trial with it; None for the one that is used."""

    choice: str
    option: str
    trial: Trial | None


def method_choices(
    trial: Trial, title: str, attribute: str, options: Iterable[str]
) -> Iterator[Choice]:
    """Each option for one key of [methods]."""
    own = getattr(trial.spec.methods, attribute)
    for option in options:
        changed = None if option == own else trial.with_spec("methods", **{attribute: option})
        yield Choice(title, METHOD_TITLES[option], changed)


def wave_choices(trial: Trial, edition: Standard) -> Iterator[Choice]:
    return method_choices(trial, "Waves", "waves", edition.wave_methods)


def try_each(
    choices: Iterable[Choice],
    headline: Callable[[Needs], dict[str, float]],
    own: dict[str, float],
    ending: str,
) -> list[Alternative]:
    """`headline` analyses a trial and gives its results in SI; `own` are those as analysed."""
    name, unit, tried = f"value_{ending}", UNITS[ending].symbol, []
    for choice, option, trial in choices:
        try:
            values = own if trial is None else headline(Needs(trial))
        except InputError as error:
            tried.append(Alternative(choice=choice, option=option, unit=unit, missing=_why(error)))
            continue
        first = next(iter(own))
        tried.append(
            Alternative(
                choice=choice,
                option=option,
                used=trial is None,
                unit=unit,
                values={label: plain(name, float(value)) for label, value in values.items()},
                change=plain(name, float(np.round(values.get(first, np.nan) - own[first], 6))),
            )
        )
    return tried


def _why(error: InputError) -> str:
    """What is needed, without the hints; or else the first problem."""
    needed = [re.search(r" needs (.+?)(?= \(|[,;]|$)", each.cause) for each in error.problems]
    if not all(needed):
        return error.problems[0].cause
    return "needs " + ", ".join(dict.fromkeys(found[1] for found in needed if found))

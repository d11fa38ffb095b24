"""The result under each other permitted choice, so that nobody shops for a method unseen."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from seatrial.corrections.runs import SetUp
from seatrial.model.budget import Alternative
from seatrial.model.findings import InputError, Problem
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import plain
from seatrial.model.require import MISSING
from seatrial.model.trial import Trial
from seatrial.model.units import UNITS

_TITLES = {
    "methods.current": "Current",
    "methods.fairing": "Fairing",
    "methods.idle_drag": "Idle drag",
    "methods.power": "Power",
    "methods.waves": "Waves",
    "methods.wind_profile_exponent": "Wind profile",
    "trial.standard": "Standard",
    "wind_propulsion.speed_source": "Speed",
}


class Choice(NamedTuple):
    """A key of trial.toml with one value, and the trial with that; None for the one used."""

    key: str
    option: str
    title: str
    trial: Trial | None


def method_choices(trial: Trial, attribute: str, options: Iterable[str]) -> Iterator[Choice]:
    """Each option for one key of [methods]."""
    for option in options:
        used = option == getattr(trial.spec.methods, attribute)
        other = None if used else trial.with_spec("methods", **{attribute: option})
        yield Choice(f"methods.{attribute}", option, METHOD_TITLES[option], other)


def wave_choices(trial: Trial, setup: SetUp) -> Iterator[Choice]:
    in_waves = setup.chain.waves or np.any(setup.readings.seas[0].height > 0)
    return method_choices(trial, "waves", trial.standard.wave_methods if in_waves else ())


def try_each(
    choices: Iterable[Choice],
    headline: Callable[[Trial], dict[str, float]],
    own: dict[str, float],
    ending: str,
) -> list[Alternative]:
    """`headline` analyses a trial and gives its results in SI; `own` are those as analysed."""
    name, first, tried = f"value_{ending}", next(iter(own)), []
    for key, option, title, trial in choices:
        outcome: dict[str, Any]
        try:
            values = own if trial is None else headline(trial)
            change = np.round(values.get(first, np.nan) - own[first], 6)
            outcome = {"values": plain(name, values), "change": plain(name, change)}
        except InputError as error:
            outcome = {"missing": _why(error.problems), "missing_code": error.problems[0].code}
        names: dict[str, Any] = {
            "choice": _TITLES[key],
            "option": title,
            "choice_id": key,
            "option_id": option,
        }
        tried.append(Alternative(used=trial is None, unit=UNITS[ending].symbol, **names, **outcome))
    return tried


def _why(problems: Sequence[Problem]) -> str:
    """The keys that are needed; or else the first problem."""
    if any(each.code not in MISSING for each in problems):
        return problems[0].cause
    return "needs " + ", ".join(dict.fromkeys(each.key for each in problems))

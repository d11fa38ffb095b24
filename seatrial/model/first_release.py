"""The first release's results, which have titles where later ones have identifiers.

The words here are those in its files. They must stay as they are when today's are reworded.
"""

import copy
from typing import Any

_METHODS = {
    "ISO 15016:2015": "iso-15016-2015",
    "ISO 15016:2025": "iso-15016-2025",
    "ITTC 7.5-04-01-01.1 (2021)": "ittc-2021",
    "ITTC 7.5-04-01-01.1 (2024)": "ittc-2024",
    "iterative method": "iterative",
    "mean of means": "mean-of-means",
    "ITTC data set": "data-set",
    "Fujiwara's regression": "fujiwara",
    "wind-tunnel table": "table",
    "STAWAVE-1": "stawave-1",
    "STAWAVE-2": "stawave-2",
    "SNNM": "snnm",
    "transfer functions in": "table",
    "to 15 °C": "temperature-density",
    "from the fore-and-aft": "fore-and-aft",
    "along the apparent wind": "along-wind",
    "Direct Power Method": "direct",
    "extended power method": "extended",
    "Raven": "raven",
    "Lackenby": "lackenby",
    "Admiralty formula": "admiralty",
    "baseline times a factor": "factor",
    "baseline plus a constant": "shift",
    "a + b V^q": "power-law",
    "the log": "log",
    "GPS": "gps",
    "exponent 1/7": "1/7",
    "exponent 1/9": "1/9",
    "Wageningen B-series": "b-series",
    "curves in": "table",
    "efficiency by": "load-variation",
    "maker's polar": "table",
    "generic rotor": "rotor",
    "generic suction wing": "suction-wing",
    "generic rigid wing": "wing",
}
_CHOICES = {
    "Current": "methods.current",
    "Edition": "trial.standard",
    "Fairing": "methods.fairing",
    "Idle drag": "methods.idle_drag",
    "Power": "methods.power",
    "Speed": "wind_propulsion.speed_source",
    "Waves": "methods.waves",
    "Wind profile": "methods.wind_profile_exponent",
}
_STEPS = (
    "current",
    "wind",
    "waves",
    "water",
    "idle_drag",
    "power",
    "shallow_water",
    "displacement",
    "fairing",
)


def is_of_first_release(written: Any) -> bool:
    return (
        isinstance(written, dict)
        and isinstance(written.get("methods"), dict)
        and "ids" not in written["methods"]
    )


def with_identifiers(written: dict[str, Any]) -> dict[str, Any]:
    """A results.json of any release, with an identifier beside each title."""
    if not is_of_first_release(written):
        return written
    written = copy.deepcopy(written)
    methods = written["methods"]
    methods["ids"] = {name: _id(methods.get(name)) for name in _STEPS}
    methods["ids"]["standard"] = _id(methods.get("edition"))
    for each in written.get("alternatives", ()):
        each |= {
            "choice_id": _CHOICES.get(each["choice"], ""),
            "option_id": _id(each["option"]) or "",
        }
    if model := written.get("model"):
        model["propeller_id"] = _id(model["propeller"]) or ""
        model["polar_ids"] = list(dict.fromkeys(_id(each) or "" for each in model["polars"]))
    return written


def _id(title: Any) -> str | None:
    return next((name for start, name in _METHODS.items() if str(title).startswith(start)), None)

"""Results as self-contained HTML documents."""

import base64
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from seatrial.model import problems, runs, ship
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import Document
from seatrial.model.propulsor import PropulsorUnit, WindPropulsion
from seatrial.model.trial import Header
from seatrial.report import formatting, route_figures, saving_figures, speed_figures, steps
from seatrial.resources import shipped

_RECORDS = {
    "header": Header,
    "ship": ship.Ship,
    "propeller": ship.Propeller,
    "condition": ship.Condition,
    "loading": ship.Loading,
    "environment": runs.Environment,
    "wind_propulsion": WindPropulsion,
    "unit": PropulsorUnit,
}


@cache
def _font(name: str) -> Markup:
    data = (shipped("templates") / "fonts" / name).read_bytes()
    return Markup("data:font/ttf;base64," + base64.b64encode(data).decode())


def _printable(value: Any) -> Any:
    """Control characters would show as boxes, or turn the text round."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return problems.printable(value, keep="\n")
    return value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(shipped("templates") / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        finalize=_printable,
    )
    for name in (
        "number",
        "term",
        "bearing",
        "significant",
        "clock",
        "day",
        "hours_and_minutes",
        "symbols",
        "given",
    ):
        environment.filters[name] = getattr(formatting, name)
    environment.filters |= {"listed": problems.listed, "counted": problems.counted}
    environment.globals |= {
        "font": _font,
        "records": _RECORDS,
        "particulars": formatting.particulars,
        "method_titles": METHOD_TITLES,
        "steps": steps,
        "speed_figures": speed_figures,
        "saving_figures": saving_figures,
        "route_figures": route_figures,
    }
    return environment


def render(template: str, result: Document) -> str:
    """One document, with its fonts and figures inside it."""
    return (
        _environment().get_template(template).render(result=result, inputs=result.inputs).lstrip()
    )

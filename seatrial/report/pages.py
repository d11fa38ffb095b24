"""Results as self-contained HTML documents."""

import base64
import inspect
import traceback
from functools import cache
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any

from jinja2 import (
    ChoiceLoader,
    DictLoader,
    Environment,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup
from pydantic import BaseModel

from seatrial.model import wording
from seatrial.model.findings import input_error
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import Document
from seatrial.report import (
    fonts,
    formatting,
)
from seatrial.report.css import css_string
from seatrial.report.direction import isolated
from seatrial.report.shown import as_shown
from seatrial.resources import shipped

_FIGURES = (
    "log",
    "plan",
    "route",
    "saving",
    "service",
    "sister",
    "speed",
    "two_state",
    "uncertainty",
)
_OFFERED = (
    "curve_tables",
    "headline",
    "labels",
    "particulars",
    "ranking",
    "route_headline",
    "run_tables",
    "steps",
    *(f"{each}_figures" for each in _FIGURES),
)
# They stand for the fonts' megabyte while the page is put together and searched.
_FONT_MARKS = {weight: f"\0font {weight}\0" for weight in fonts.WEIGHTS}
_IMAGE_KINDS = {b"\x89PNG": "png", b"\xff\xd8": "jpeg"}


def _printable(value: Any) -> Any:
    """Control characters would show as boxes, or turn the text round."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return wording.printable(value, keep="\n")
    return value


def _css_string(text: str) -> Markup:
    return Markup(css_string(isolated(text)))


class _Sandbox(SandboxedEnvironment):
    """Gives templates the results' values and no more: a company's travel with trial folders."""

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, BaseModel):
            return attr in type(obj).model_fields
        return not isinstance(obj, type) and super().is_safe_attribute(obj, attr, value)


def _offered(module: ModuleType) -> SimpleNamespace:
    """A module's own functions and constants, without what it imports."""
    return SimpleNamespace(
        **{
            name: value
            for name, value in vars(module).items()
            if name.isupper() or (inspect.isfunction(value) and value.__module__ == module.__name__)
        }
    )


@cache
def _environment(own_templates: tuple[tuple[str, str], ...]) -> Environment:
    built_in = FileSystemLoader(shipped("templates") / "report")
    environment = _Sandbox(
        loader=ChoiceLoader(
            [DictLoader(dict(own_templates)), PrefixLoader({"seatrial": built_in}), built_in]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        # A template is rendered once, so folding its constants costs more than it saves.
        optimized=False,
        finalize=_printable,
    )
    environment.filters |= vars(_offered(formatting))
    environment.filters |= {"listed": wording.listed, "counted": wording.counted}
    environment.filters["css_string"] = _css_string
    environment.globals |= {
        "font_url": lambda weight: Markup(_FONT_MARKS[weight]),
        "method_titles": METHOD_TITLES,
        **{name: _offered(import_module(f"seatrial.report.{name}")) for name in _OFFERED},
    }
    return environment


def _logo_url(content: bytes) -> Markup:
    kinds = (kind for start, kind in _IMAGE_KINDS.items() if content.startswith(start))
    kind = next(kinds, "svg+xml")
    return Markup(f"data:image/{kind};base64,{base64.b64encode(content).decode()}")


def render(template: str, result: Document) -> str:
    """One document, with its fonts and figures inside it."""
    result = as_shown(result)
    files, report_options = result.carried.files, result.inputs.get("report", {})
    logo = report_options.get("logo")
    logo = files.get(logo["table"] if isinstance(logo, dict) else logo)
    folder = report_options.get("templates", "").rstrip("/")
    own = {
        name.rpartition("/")[2]: content.decode("utf-8-sig")
        for name, content in files.items()
        if folder and name.rpartition("/")[0] == folder and name.endswith((".html", ".css"))
    }
    try:
        page = _environment(tuple(own.items())).get_template(template)
        html = page.render(
            result=result,
            inputs=result.inputs,
            paperwork=report_options,
            logo=logo and _logo_url(logo),
        ).lstrip()
    except Exception as error:
        if not own:
            raise
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f.lineno for f in frames if f.filename in ("<template>", "<unknown>")]
        place = f"{folder}/{getattr(error, 'name', None) or wording.listed(own, 'or')}"
        place += f", line {lines[-1]}" if lines else ""
        raise input_error("template_fails", place, text=str(error)) from None
    # On the whole page, as text that filters and figures have marked up passes `_printable` by.
    html = isolated(html, result.inputs)
    for weight, mark in _FONT_MARKS.items():
        html = html.replace(mark, fonts.font_url(weight))
    return html

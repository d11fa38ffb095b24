"""Everything that a user's program or folder can name: `python -m tests.interface` lists it."""

import dataclasses
import inspect
import re
from typing import get_args

import typer

import seatrial
from seatrial.cli.main import app
from seatrial.model import logs, programme, routes, runs, tables
from seatrial.model.findings import Problem
from seatrial.model.output import Document, Output
from seatrial.model.record import Record
from seatrial.model.shapes import shapes
from seatrial.model.spec import Spec
from seatrial.resources import shipped


def interface():
    """Lines of "where: what what ...". A later release may add words and lines, and drop none."""
    return [
        *_python(),
        *_commands(),
        *_keys(Spec, "trial.toml"),
        *_columns(),
        *_results(),
        *_templates(),
    ]


def _signature(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    # One word, so that a new argument without a default shows as a break.
    required = ",".join(p.name for p in parameters if p.default is p.empty)
    optional = [
        p.name if p.kind is p.KEYWORD_ONLY else f"{place}={p.name}"
        for place, p in enumerate(parameters)
        if p.default is not p.empty
    ]
    return " ".join([f"{name}: ({required})", *optional])


def _python():
    yield f"seatrial: {' '.join(seatrial.__all__)}"
    for name in seatrial.__all__:
        if inspect.isfunction(member := getattr(seatrial, name)):
            yield _signature(f"seatrial.{name}", member)
    for method in (
        Document.frame,
        Document.to_json,
        seatrial.Trial.replace,
        seatrial.Verification.describe,
    ):
        yield _signature(method.__qualname__, method)
    for record in (seatrial.Verification, Problem):
        yield f"{record.__name__}: {' '.join(each.name for each in dataclasses.fields(record))}"
    for module in (getattr(seatrial.physics, name) for name in seatrial.physics.__all__):
        source = inspect.getsource(module)
        for name, member in vars(module).items():
            if name.startswith("_"):
                continue
            if callable(member) and getattr(member, "__module__", "") == module.__name__:
                yield _signature(f"{module.__name__}.{name}", member)
            elif name.isupper() and f"\n{name} = " in source:
                yield f"{module.__name__}.{name}: constant"


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        flags = [flag for each in command.params for flag in each.opts if flag.startswith("--")]
        yield f"command {name}: {' '.join(flags)}"


def _keys(record, path):
    yield f"{path}: {' '.join(shapes(record))}"
    for name, shape in shapes(record).items():
        if shape.choices:
            yield f"{path}.{name}: {' '.join(shape.choices)}"
        if shape.is_table:
            yield from _keys(shape.record, f"{path}.{name}")


def _columns():
    rows = [each for each in vars(tables).values() if each in Record.__subclasses__()]
    for row in (runs.Run, logs.Sample, programme.ForecastRow, routes.WindCell, *rows):
        yield f"columns of {row.__name__}: {' '.join(shapes(row))}"


def _results():
    for name in seatrial.__all__:
        if inspect.isclass(member := getattr(seatrial, name)) and issubclass(member, Document):
            yield from _fields(member, name)


def _fields(model, path):
    fields = {name: field for name, field in model.model_fields.items() if not field.exclude}
    yield f"{path}: {' '.join(fields)}"
    for name, field in fields.items():
        for part in _parts(field.annotation):
            yield from _fields(part, f"{path}.{name}")


def _parts(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, Output):
        return [annotation]
    return [part for each in get_args(annotation) for part in _parts(each)]


def _templates():
    texts = {
        each.name: each.read_text("utf-8")
        for each in sorted((shipped("templates") / "report").iterdir())
    }
    for name, text in texts.items():
        if name == "base.html" or 'extends "base.html"' in text:
            yield f"template {name}: {' '.join(re.findall(r'{% block ([a-z_]+)', text))}"


if __name__ == "__main__":
    print(*interface(), sep="\n")

"""Makes docs/physics.md from the docstrings of seatrial.physics: `python -m tests.docs`."""

import inspect
import re

import seatrial.physics
from tests.support import ROOT

PAGE = ROOT / "docs" / "physics.md"


def prose(item):
    """A docstring as Markdown, with its arguments as a list."""
    text = re.sub(r"\n {8,}", " ", inspect.getdoc(item))
    text = re.sub(r"^Args:\n", "", text, flags=re.MULTILINE)
    text = re.sub(r"^Returns:\n +", "Returns: ", text, flags=re.MULTILINE)
    return re.sub(r"^ {4}(\w+(?:, \w+)*):", r"- `\1`:", text, flags=re.MULTILINE)


def argument(parameter):
    if parameter.default is parameter.empty:
        return parameter.name
    is_plain = isinstance(parameter.default, int | float | str | None)
    return f"{parameter.name}={repr(parameter.default) if is_plain else '…'}"


def members(module):
    return {
        name: item
        for name, item in vars(module).items()
        if not name.startswith("_")
        and (inspect.isfunction(item) or inspect.isclass(item))
        and item.__module__ == module.__name__
    }


def page():
    names = seatrial.physics.__all__
    parts = [
        "# The formulas of `seatrial.physics`",
        prose(seatrial.physics).replace("typed `Real` or `Array`", "a quantity"),
        "Temperatures are in °C. The [notebook](notebook.md#use-one-formula) has an example, and "
        "the\n[bibliography](bibliography.md) has the sources. `python -m tests.docs` makes this "
        "page from the docstrings.",
        "Modules: " + ", ".join(f"[{name}](#{name})" for name in names) + ".",
    ]
    for name in names:
        module = getattr(seatrial.physics, name)
        parts += [f"## {name}", prose(module)]
        for title, item in members(module).items():
            arguments = ", ".join(map(argument, inspect.signature(item).parameters.values()))
            parts += [f"### {name}.{title}", f"`{title}({arguments})`", prose(item)]
    return "\n\n".join(parts) + "\n"

"""Makes docs/reference.md from the models: `python -m tests.docs`."""

from seatrial.data import wind_data_sets
from seatrial.model import logs, programme, routes, runs, tables, units
from seatrial.model.limits import limit_key
from seatrial.model.record import TableFile
from seatrial.model.rules import RULES
from seatrial.model.shapes import shapes
from seatrial.model.spec import Spec
from tests.support import ROOT

PAGE = ROOT / "docs" / "reference.md"
TYPES = {"float": "number", "int": "whole number", "str": "text", "bool": "true, false"}
TYPES |= {"datetime": "date and time", "TableFile": "`{ table = FILE }`"}
FILES = {
    "Run table": (runs.Run, runs.Environment),
    "Log": (logs.Sample, runs.Measured),
    "Consumption curve": (tables.ConsumptionRow, None),
    "Forecast": (programme.ForecastRow, None),
    "Baseline": (tables.BaselineRow, None),
    "Wind-tunnel table": (tables.WindRow, None),
    "Wave transfer functions": (tables.TransferRow, None),
    "Open-water curves": (tables.OpenWaterRow, None),
    "Maker's polar": (tables.PolarRow, None),
    "Wind on a route": (routes.WindCell, None),
    "Wind on a route, by its components": (routes.WindSample, None),
}


def takes(shape):
    words = [f'`"{choice}"`' for choice in shape.choices]
    words += [TYPES.get(kind.__name__, kind.__name__) for kind in shape.types]
    words += ['`"estimate"`'] * shape.estimable
    bounds = {"gt": "above", "ge": "from", "le": "to"}
    limits = " ".join(f"{bounds[bound]} {limit:g}" for bound, limit in shape.limits.items())
    if limits:
        words[words.index("number" if float in shape.types else "whole number")] = limits
    return {list: "list: ", dict: "table: ", None: ""}[shape.container] + ", ".join(words)


def default(shape):
    if shape.default in (None, "", [], {}) and shape.default is not False:
        return ""
    return (
        f'`"{shape.default}"`'
        if isinstance(shape.default, str)
        else f"`{str(shape.default).lower()}`"
    )


def table(record, title="Key", without=None):
    lines = [f"| {title} | Meaning | Unit | Takes | Default |", "|---|---|---|---|---|"]
    for name, shape in shapes(record).items():
        if not shape.is_table and not (without and name in shapes(without)):
            unit = units.unit_of(name).symbol
            lines.append(
                f"| `{name}` | {shape.meaning} | {unit} | {takes(shape)} | {default(shape)} |"
            )
    return "\n".join(lines) + "\n" if len(lines) > 2 else ""


def limits():
    def bound(rule):
        ends = [
            end if isinstance(end, str) else f"{end:g}"
            for end in (rule.low, rule.high)
            if end is not None
        ]
        return (
            " to ".join(dict.fromkeys(ends))
            if len(ends) == 2
            else f"{'at least' if rule.high is None else 'at most'} {ends[0]}"
        )

    return (
        "### `[limits]`\n\nEach key overrides one limit: a number, or `[least, most]` for a range. "
        "A *published* limit has a public\nsource, an *unconfirmed* one wants a second, and "
        "*own* is this "
        "program's figure.\n\n| Key | Check | Limit | Basis |\n|---|---|---|---|\n"
    ) + "".join(
        f"| `{limit_key(name)}` | {rule.title} | {bound(rule)} | {rule.basis} |\n"
        for name, rule in RULES.items()
    )


def sections(record, path=""):
    for name, shape in shapes(record).items():
        if name == "limits" and not path:
            yield limits()
        elif shape.is_table and shape.record is not TableFile:
            full = f"{path}{name}"
            title = {list: f"[[{full}]]", dict: f"[{full}.NAME]", None: f"[{full}]"}[
                shape.container
            ]
            yield f"### `{title}`\n\n{shape.meaning}.\n\n{table(shape.record)}"
            yield from sections(shape.record, f"{full}.")


def page():
    endings = {}
    for ending, unit in units.UNITS.items():
        endings.setdefault(unit.dimension, []).append(f"`_{ending}` ({unit.symbol})")
    parts = [
        "# Keys and columns\n\nThis page is made from the program's own models by "
        "`python -m tests.docs`.\nNo key is required in itself: each command asks for "
        "what "
        "its methods need. A default that is\nused is listed in the results.\n",
        "## Units\n\nA name ends in its unit, and any other ending of the same row works too.\n\n"
        "| Quantity | Endings |\n|---|---|\n"
        + "".join(
            f"| {name} | {', '.join(each)} |\n" for name, each in endings.items() if len(each) > 1
        ),
        "## trial.toml\n\nIt begins with `format = 1`. Paths are relative to it.\n",
        *sections(Spec),
        "### `{ table = FILE }`\n\nWherever a table's file is named, it may be written so, with "
        "options.\n\n" + table(TableFile),
        "## Wind data sets\n\n" + "".join(f"- `{name}`\n" for name in wind_data_sets()),
        "## Tables\n",
    ]
    for title, (record, without) in FILES.items():
        also = {
            runs.Environment: "Each key of `[environment]` is a column too.\n\n",
            runs.Measured: "The measured columns of the run table, and these.\n\n",
        }.get(without, "")
        parts.append(f"### {title}\n\n{also}{table(record, 'Column', without)}")
    return "\n".join(parts)

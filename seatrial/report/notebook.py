"""A result as a notebook shows it: in one line, as a table, or as DataFrames."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, cast, get_args

import numpy as np

from seatrial.corrections.result import Analysis
from seatrial.model import units
from seatrial.model.budget import BudgetLine
from seatrial.model.output import Document, Output, flattened
from seatrial.model.wording import counted, listed, printable
from seatrial.report.labels import short
from seatrial.report.summary import summary, title
from seatrial.report.text_table import Table

if TYPE_CHECKING:
    import pandas as pd


def one_line(result: Any) -> str:
    parts = [
        counted(len(rows), name[:-1])
        for name in ("runs", "routes", "days", "ships")
        if (rows := getattr(result, name, ()))
    ]
    if isinstance(result, Analysis):
        from seatrial.report.headline import in_short

        parts.insert(0, in_short(cast(Any, result))[0])
    ship = short(result.inputs.get("ship", {}).get("name", "Unnamed ship"), 40)
    parts.append(counted(len(result.warnings), "warning"))
    return f"<{type(result).__name__} {ship!r}: {'; '.join(parts)}>"


def as_html(result: Document) -> str:
    def tag(name: str, text: str) -> str:
        return f"<{name}>{escape(printable(text))}</{name}>"

    def row(cell: str, texts: Sequence[str]) -> str:
        return f"<tr>{''.join(tag(cell, text) for text in texts)}</tr>"

    def table(part: Table) -> str:
        body = "".join(row("td", cells) for cells in part.rows)
        return f"<table><thead>{row('th', part.headings)}</thead><tbody>{body}</tbody></table>"

    parts = [tag("h4", title(result))]
    parts += [
        table(part.filled()) if isinstance(part, Table) else tag("p", part)
        for part in summary(result)
    ]
    parts += [
        tag("p", f"{each.level.capitalize()}: {each.message}")
        for each in result.findings
        if each.level != "note"
    ]
    # These classes keep MathJax from reading a user's dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def frame_of(result: Any, name: str) -> "pd.DataFrame":
    import pandas as pd

    value = getattr(result, name) if name in type(result).model_fields else None
    if isinstance(value, tuple) and all(isinstance(row, Output) for row in value):
        kind = get_args(type(result).model_fields[name].annotation)[0]
        return _frame(
            [flattened(row.model_dump()) for row in value], getattr(kind, "model_fields", ())
        )
    if name == "budget" and hasattr(result, "uncertainty"):
        budgets = result.uncertainty.budgets if result.uncertainty else ()
        lines = [
            {"of": each.of, **dict(line), "unit": each.unit}
            for each in budgets
            for line in each.lines
        ]
        return _frame(lines, ["of", *BudgetLine.model_fields, "unit"])
    if name in ("curves", "baselines") and isinstance(value, dict):
        curves = [{"condition": condition, **dict(curve)} for condition, curve in value.items()]
    elif name == "curves" and hasattr(result, "saving_curves"):
        curves = [dict(curve) for curve in getattr(result, "chosen_curves", result.saving_curves)]
    elif name == "thrust_curve" and hasattr(result, name):
        curves = [dict(value)] if value else []
    else:
        known = [
            key
            for key, each in result
            if each and isinstance(each, tuple) and isinstance(each[0], Output)
        ]
        known += [key for key in ("curves", "baselines", "thrust_curve") if hasattr(result, key)]
        known += ["budget"] * hasattr(result, "uncertainty")
        raise KeyError(f"{name!r} is not a table of this result, which has {listed(known)}")
    points = [
        pd.DataFrame({key: np.nan if each is None else each for key, each in curve.items()})
        for curve in curves
    ]
    return pd.concat(points, ignore_index=True) if points else pd.DataFrame()


def _frame(rows: list[dict[str, Any]], columns: Iterable[str]) -> "pd.DataFrame":
    """With its columns even where it has no rows, and NaN for quantities that no row has."""
    import pandas as pd

    frame = pd.DataFrame(rows) if rows else pd.DataFrame(columns=list(columns))
    return frame.astype(
        {name: float for name in frame if units.split(str(name))[1] and frame[name].isna().all()}
    )

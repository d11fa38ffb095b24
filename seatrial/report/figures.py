"""The figures of each document by name, as Matplotlib figures."""

import inspect
import re
from collections.abc import Iterator
from itertools import count, groupby
from typing import Any

from matplotlib.figure import Figure

from seatrial.model.output import Document
from seatrial.model.wording import listed
from seatrial.report import (
    log_figures,
    plan_figures,
    route_figures,
    saving_figures,
    service_figures,
    sister_figures,
    speed_figures,
    two_state_figures,
    uncertainty_figures,
)
from seatrial.report.drawing import styled
from seatrial.report.shown import as_shown


def _of_analysis(result: Any) -> Iterator[tuple[Any, ...]]:
    yield "corrections", speed_figures.corrections, result
    if result.logs:
        yield "logs", log_figures.day, result.logs.history, result.runs, result.excluded_runs
        yield "track", log_figures.track, result.logs.history, result.runs
    for budget in result.uncertainty.budgets[:1] if result.uncertainty else ():
        yield "uncertainty", uncertainty_figures.ranking, budget


def _polars(result: Any) -> Iterator[tuple[Any, ...]]:
    curves = getattr(result, "chosen_curves", result.saving_curves)
    for speed in sorted({curve.speed_kn for curve in curves}):
        yield (
            "saving_polar",
            saving_figures.saving_polar,
            [each for each in curves if each.speed_kn == speed],
        )


def _candidates(result: Any) -> Iterator[tuple[Any, ...]]:
    """Each figure that the result may have: its kind, its function, and that one's arguments."""
    match type(result).__name__:
        case "SpeedResult":
            yield "targets", speed_figures.targets, result
            yield "speed_power", speed_figures.trial_points, result
            yield "shaft_speed", speed_figures.shaft_speed, result
            yield "current", speed_figures.tide, result
            yield "device", two_state_figures.off_and_on, result
            yield from _of_analysis(result)
        case "WindPropulsionResult":
            yield "saving_by_angle", saving_figures.saving_by_angle, result
            for first in range(0, len(result.comparisons), saving_figures.PANELS_IN_A_FIGURE):
                yield "shifted_baselines", saving_figures.shifted_baselines, result, first
            yield "thrust_coefficient", saving_figures.thrust_coefficient, result
            yield from (*_polars(result), *_of_analysis(result))
        case "Plan":
            yield "track", plan_figures.chart, result
            yield "forecast", plan_figures.forecast, result
        case "Savings":
            yield "voyages", route_figures.spread, result.routes[0]
            for _, same in groupby(result.routes, lambda route: route.name):
                route = next(same)
                yield "route_wind", route_figures.wind, route
                yield "joint_wind", route_figures.joint_wind, route
            yield "winds_overlaid", route_figures.winds_overlaid, result
            yield "route_savings", route_figures.savings, result
            yield from (("route", route_figures.chart, route) for route in result.routes)
            yield from _polars(result)
        case "ServiceResult":
            yield "trend", service_figures.trend, result
            yield "indexes", service_figures.indexes, result
            if result.comparisons:
                yield "savings", service_figures.savings, result
        case "Retrofit":
            yield "retrofit", two_state_figures.before_and_after, result
        case "Sisters":
            yield "sisters", sister_figures.scatter, result
        case "FoundRuns":
            used, spare = (
                [run for run in result.runs if bool(run.exclude) == out] for out in (False, True)
            )
            yield "logs", log_figures.day, result.logs.history, used, spare


def drawn_figures(result: Document, wanted: str | None = None) -> dict[str, Figure]:
    """All the result's figures, or those of one kind. A second of a kind is named `kind_2`."""
    figures: dict[str, Figure] = {}
    with styled():
        for kind, draw, *arguments in _candidates(as_shown(result)):
            if wanted in (None, kind) and (drawn := inspect.unwrap(draw)(*arguments)):
                names = (f"{kind}_{number}" if number > 1 else kind for number in count(1))
                figures[next(name for name in names if name not in figures)] = drawn
    return figures


def named_figure(result: Document, name: str) -> Figure:
    if (drawn := drawn_figures(result, re.sub(r"_\d+$", "", name)).get(name)) is None:
        raise KeyError(
            f"{name!r} is not a figure of this result, which has {listed(drawn_figures(result))}"
        )
    with styled():
        # Ticks are made when they are first drawn, and take the style of that moment.
        drawn.draw_without_rendering()
    return drawn

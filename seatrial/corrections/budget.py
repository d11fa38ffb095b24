"""Uncertainty by Monte Carlo through the real analysis, following the GUM's first supplement."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from seatrial.corrections.errors import Source, draw_errors, error_sizes, with_errors
from seatrial.corrections.readings import Readings
from seatrial.model import units
from seatrial.model.needs import Needs
from seatrial.model.output import Output, plain
from seatrial.model.runs import Run
from seatrial.model.shapes import shapes
from seatrial.model.uncertainty import BiasErrors
from seatrial.physics.base import Array, Real, as_array

# Draws are solved so many runs at a time, which bounds the memory.
_CHUNK_RUNS = 30_000
_MOST_FAILED = 0.05
_FUEL_POWER_BIAS = 0.03

Kind = Literal["random", "bias", "method", "estimate", "other"]


class BudgetLine(Output):
    """One source's part in a result's uncertainty."""

    source: str
    kind: Kind
    size: str = Field(description="The source's own standard uncertainty")
    standard_uncertainty: float = Field(
        description="What it gives the result, in the budget's unit"
    )
    share_percent: float = Field(description="Of the variance")


class Budget(Output):
    """The sources of one result's uncertainty, largest first."""

    of: str
    unit: str
    lines: tuple[BudgetLine, ...]


class ErrorUsed(Output):
    """A standard uncertainty as it was used."""

    key: str
    meaning: str
    kind: Kind
    size: str
    origin: Literal["given", "default", "logs"]


class UncertaintyResult(Output):
    """How the 95 % intervals were found."""

    draws: int
    failed_draws: int = Field(description="Draws for which the analysis had no answer")
    seed: int
    errors: tuple[ErrorUsed, ...]
    budgets: tuple[Budget, ...]


class Alternative(Output):
    """The result under another permitted choice."""

    choice: str
    option: str
    used: bool = False
    values: dict[str, float | None] = Field(
        default={}, description="The headline results, in kn or kW"
    )
    change: float | None = Field(default=None, description="Of the first of them")
    missing: str = Field(default="", description="Why there is no result")


class Added(NamedTuple):
    """An error that acts on the results directly: its standard uncertainty in each."""

    source: str
    kind: Kind
    size: str
    effect: Array


@dataclass(frozen=True, eq=False)
class Scatter:
    """How the draws lie about the results, shaped (draw, result); NaN where a draw failed."""

    deviation: Array
    failed: int
    # Each source's (name, kind, size), and its standard uncertainty in each result.
    parts: list[tuple[str, Kind, str, Array]]

    @property
    def u95(self) -> Array:
        """The half-width about each result that holds 95 % of the draws that have an answer."""
        size = np.sort(np.abs(self.deviation), axis=0)
        counts = np.sum(~np.isnan(size), axis=0)
        return as_array(
            size[np.maximum(np.ceil(0.95 * counts).astype(int) - 1, 0), np.arange(size.shape[1])]
        )

    def chance_above(self, column: int, margin: float) -> float:
        """The probability that the true value is no more than `margin` below the result."""
        known = self.deviation[:, column][~np.isnan(self.deviation[:, column])]
        return float(np.mean(known <= margin)) if len(known) and not np.isnan(margin) else np.nan

    def budget(self, column: int, of: str, ending: str) -> Budget:
        sizes = as_array([part[3][column] for part in self.parts])
        total = max(float(np.sum(sizes**2)), 1e-300)
        return Budget(
            of=of,
            unit=units.UNITS[ending].symbol,
            lines=tuple(
                BudgetLine(
                    source=name,
                    kind=kind,
                    size=size,
                    standard_uncertainty=plain(f"value_{ending}", sizes[index]),
                    share_percent=plain("share_percent", sizes[index] ** 2 / total),
                )
                for index in np.argsort(-sizes, kind="stable")
                for name, kind, size, _ in [self.parts[index]]
                if sizes[index] ** 2 > 1e-4 * total or kind == "method"
            ),
        )


def sizes_for(needs: Needs, runs: Sequence[Run]) -> tuple[dict[Source, Real], list[ErrorUsed]]:
    """Each source's standard uncertainty, and where it comes from."""
    uncertainty, used = needs.spec.uncertainty, []
    sizes = error_sizes(uncertainty)
    for source in sizes:
        record = uncertainty.random if source.per_run else uncertainty.bias
        origin: Literal["given", "default", "logs"] = (
            "given" if record.given(source.quantity) else "default"
        )
        logged = (
            as_array([run.standard_error(source.quantity) for run in runs])
            if source.per_run
            else np.full(1, np.nan)
        )
        if origin == "default" and not np.isnan(logged).all():
            sizes[source], origin = np.where(np.isnan(logged), sizes[source], logged), "logs"
        by_fuel = runs[0].power is None and (runs[0].fuel_flow or runs[0].fuel_volume_flow)
        if origin == "default" and by_fuel and source == Source("power", False):
            sizes[source] = _FUEL_POWER_BIAS
        name = record.keys()[source.quantity]
        kind: Kind = "random" if source.per_run else "bias"
        used.append(
            ErrorUsed(
                key=f"{kind}.{name}",
                meaning=_meaning(source),
                kind=kind,
                size=_size_text(source, sizes[source]),
                origin=origin,
            )
        )
    if any(each.origin == "default" for each in used):
        needs.findings.assume(
            "Uncertainties that [uncertainty] does not give are the defaults, which are listed."
        )
    return sizes, used


def _meaning(source: Source) -> str:
    return shapes(BiasErrors)[BiasErrors.keys()[source.quantity]].meaning


def _size_text(source: Source, size: Real) -> str:
    return units.show(float(np.mean(size)), units.split(BiasErrors.keys()[source.quantity])[1], 2)


def scatter(
    readings: Readings,
    sizes: Mapping[Source, Real],
    solve: Callable[[Readings], Array],
    nominal: Array,
    added: Sequence[Added],
    draws: int,
    seed: int,
) -> Scatter:
    """Solve `draws` erroneous copies of the readings.

    `solve` gives results shaped (draw, result).
    """
    random = np.random.default_rng(seed)
    unit = draw_errors(dict.fromkeys(sizes, 1.0), draws, readings.sog.shape[1], random)
    active = [source for source, size in sizes.items() if np.any(size)] or list(sizes)[:1]
    chunk = max(_CHUNK_RUNS // readings.sog.shape[1], 6)
    solved = np.concatenate(
        [
            solve(
                with_errors(
                    readings, {s: sizes[s] * unit[s][first : first + chunk] for s in active}
                )
            )
            for first in range(0, draws, chunk)
        ]
    )
    deviation = solved - nominal
    wanted = ~np.isnan(nominal)
    sound = np.isfinite(deviation[:, wanted]).all(axis=1)
    deviation[~np.isfinite(deviation)] = np.nan
    parts = _explain(np.nan_to_num(deviation[sound]), {s: unit[s][sound] for s in active}, sizes)
    for extra in added:
        deviation = deviation + extra.effect * random.standard_normal((draws, 1))
        parts.append((extra.source, extra.kind, extra.size, np.abs(np.nan_to_num(extra.effect))))
    return Scatter(deviation, int(np.sum(~sound)), parts)


def _explain(
    deviation: Array, unit: Mapping[Source, Array], sizes: Mapping[Source, Real]
) -> list[tuple[str, Kind, str, Array]]:
    """Split the scatter among its sources, by regressing it on their errors."""
    design = np.concatenate([np.ones((len(deviation), 1)), *unit.values()], axis=1)
    if len(design) < 2 * design.shape[1]:
        rest = deviation.std(axis=0) if len(deviation) else np.zeros(deviation.shape[1])
        return [("All measurements; too few draws to split them", "other", "", rest)]
    slopes = np.linalg.solve(design.T @ design, design.T @ deviation)
    edges = np.cumsum([1, *(errors.shape[1] for errors in unit.values())])
    parts: list[tuple[str, Kind, str, Array]] = [
        (
            _meaning(source),
            "random" if source.per_run else "bias",
            _size_text(source, sizes[source]),
            np.linalg.norm(slopes[first:last], axis=0),
        )
        for source, first, last in zip(unit, edges, edges[1:], strict=False)
    ]
    rest = np.sqrt(np.mean((deviation - design[:, 1:] @ slopes[1:]) ** 2, axis=0))
    return [*parts, ("Sources acting together, and curvature", "other", "", rest)]


def summary(
    needs: Needs, found: Scatter, used: Sequence[ErrorUsed], budgets: Sequence[Budget]
) -> UncertaintyResult:
    """The result's part on uncertainty, with a word on any draws that failed."""
    draws = len(found.deviation)
    if found.failed:
        text = (
            f"{found.failed} of {draws} draws for the uncertainty had no answer; the intervals "
            "are of the others"
        )
        if found.failed > _MOST_FAILED * draws:
            needs.findings.warn(f"{text}, and are too narrow to rely on.")
        else:
            needs.findings.warn(f"{text}.")
    return UncertaintyResult(
        draws=draws,
        failed_draws=found.failed,
        seed=needs.spec.uncertainty.seed,
        errors=tuple(used),
        budgets=tuple(budgets),
    )

"""Uncertainty by Monte Carlo through the real analysis, following the GUM's first supplement."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model import units
from seatrial.model.budget import Budget, BudgetLine, Kind
from seatrial.model.output import plain
from seatrial.model.progress import tell_progress
from seatrial.physics.base import Array, Real, as_array
from seatrial.uncertainty.errors import Source, at_size, draw_errors, with_errors

# The share of the draws that an interval holds, and that in standard deviations if they are normal.
COVERAGE, COVERAGE_FACTOR = 0.95, 1.96
# Draws are solved so many runs at a time, which bounds the memory.
CHUNK_RUNS = 30_000
_KEPT_BYTES = 30_000_000


class Effect(NamedTuple):
    """One source of error, and the standard uncertainty that it gives each result."""

    key: str
    source: str
    kind: Kind
    size: str
    on_results: Array


@dataclass(frozen=True, eq=False)
class Scatter:
    """How the draws lie about the results, shaped (draw, result); NaN where a draw failed."""

    deviation: Array
    failed: int = 0
    parts: Sequence[Effect] = ()

    @property
    def u95(self) -> Array:
        """The half-width about each result that holds 95 % of the draws that have an answer."""
        size = np.sort(np.abs(self.deviation), axis=0)
        counts = np.sum(~np.isnan(size), axis=0)
        return as_array(
            size[
                np.maximum(np.ceil(COVERAGE * counts).astype(int) - 1, 0), np.arange(size.shape[1])
            ]
        )

    @property
    def expected_u95(self) -> Array:
        """That half-width from the root mean square, which is steadier where draws are few."""
        answers = np.isfinite(self.deviation).sum(axis=0)
        squares = np.nansum(self.deviation**2, axis=0)
        return as_array(COVERAGE_FACTOR * np.sqrt(squares / np.where(answers, answers, np.nan)))

    def chance_above(self, column: int, margin: float) -> float:
        """The probability that the true value is no more than `margin` below the result."""
        known = self.deviation[:, column][~np.isnan(self.deviation[:, column])]
        return float(np.mean(known <= margin)) if len(known) and not np.isnan(margin) else np.nan

    def budget(self, column: int, of: str, ending: str) -> Budget:
        sizes = as_array([part.on_results[column] for part in self.parts])
        total = max(float(np.sum(sizes**2)), 1e-300)
        return Budget(
            of=of,
            unit=units.UNITS[ending].symbol,
            lines=tuple(
                BudgetLine(
                    key=key,
                    source=name,
                    kind=kind,
                    size=size,
                    standard_uncertainty=plain(f"value_{ending}", sizes[index]),
                    share_percent=plain("share_percent", sizes[index] ** 2 / total),
                )
                for index in np.argsort(-sizes, kind="stable")
                for key, name, kind, size, _ in [self.parts[index]]
                if sizes[index] ** 2 > 1e-4 * total or key == "method"
            ),
        )


def scatter(
    readings: Readings,
    sizes: Mapping[Source, Real],
    solve: Callable[[Readings], Array],
    nominal: Array,
    added: Sequence[Effect],
    draws: int,
    seed: int,
    budget: bool = True,
    chunk_runs: int = CHUNK_RUNS,
) -> Scatter:
    """Solve `draws` erroneous copies of the readings.

    `solve` gives results shaped (draw, result). The `added` errors act on the results directly.
    Without a `budget`, the scatter is not split among its sources.
    """
    random = np.random.default_rng(seed)
    unit = draw_errors(dict.fromkeys(sizes, 1.0), draws, readings.sog.shape[1], random)
    active = [source for source, size in sizes.items() if np.any(size)] or list(sizes)[:1]
    chunk = max(chunk_runs // readings.sog.shape[1], 6)
    solved = []
    # Once it has freed a block this large, glibc keeps the chunks' memory and does not ask anew.
    np.empty(_KEPT_BYTES, np.uint8)
    for first in range(0, draws, chunk):
        errors = {s: at_size(sizes[s], unit[s][first : first + chunk]) for s in active}
        solved.append(solve(with_errors(readings, errors)))
        if draws > chunk:
            tell_progress("Drawing errors", min((first + chunk) / draws, 1))
    deviation = np.concatenate(solved) - nominal
    wanted = ~np.isnan(nominal)
    sound = np.isfinite(deviation[:, wanted]).all(axis=1)
    deviation[~np.isfinite(deviation)] = np.nan
    parts = []
    if budget:
        errors = {s: unit[s][sound] for s in active}
        parts = _explain(np.nan_to_num(deviation[sound]), errors, sizes)
        parts += [e._replace(on_results=np.abs(np.nan_to_num(e.on_results))) for e in added]
    for extra in added:
        deviation = deviation + extra.on_results * random.standard_normal((draws, 1))
    return Scatter(deviation, int(np.sum(~sound)), parts)


def _explain(
    deviation: Array, unit: Mapping[Source, Array], sizes: Mapping[Source, Real]
) -> list[Effect]:
    """Split the scatter among its sources, by regressing it on their errors."""
    design = np.concatenate([np.ones((len(deviation), 1)), *unit.values()], axis=1)
    if len(design) < 2 * design.shape[1]:
        rest = deviation.std(axis=0) if len(deviation) else np.zeros(deviation.shape[1])
        return [
            Effect(
                "measurements", "All measurements; too few draws to split them", "other", "", rest
            )
        ]
    slopes = np.linalg.solve(design.T @ design, design.T @ deviation)
    edges = np.cumsum([1, *(errors.shape[1] for errors in unit.values())])
    parts = [
        Effect(
            source.id,
            source.meaning,
            source.kind,
            source.shown(sizes[source]),
            np.linalg.norm(slopes[first:last], axis=0),
        )
        for source, first, last in zip(unit, edges, edges[1:], strict=False)
    ]
    rest = np.sqrt(np.mean((deviation - design[:, 1:] @ slopes[1:]) ** 2, axis=0))
    return [*parts, Effect("rest", "Sources acting together, and curvature", "other", "", rest)]

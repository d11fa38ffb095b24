"""What a programme will prove, from simulated rehearsals through the real analysis."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from seatrial.assist import solver as on_off
from seatrial.assist import sureness as on_off_sureness
from seatrial.corrections import budget
from seatrial.corrections.errors import Source, error_sizes
from seatrial.corrections.readings import Readings
from seatrial.model.needs import Needs
from seatrial.physics.base import Array, Real, as_array, wrap
from seatrial.planning.rehearsal import as_measured, stream_along
from seatrial.planning.result import Expected
from seatrial.planning.timetable import Timetable
from seatrial.speed import sureness as speed_sureness
from seatrial.speed.checks import contract_target
from seatrial.speed.solving import solve_as_given

DRAWS = 600


@dataclass(frozen=True, eq=False)
class Rehearsed:
    """A programme's analysis, ready for draws. Its results are the targets, or the wind angles."""

    readings: Readings
    solve: Callable[[Readings], Array]
    nominal: Array
    method: budget.Added
    sizes: dict[Source, Real]
    seed: int
    names: list[str]
    angles: Array | None
    # The results that the goal is about.
    main: list[int]

    def u95(self, changed: Mapping[Source, Real] | None = None) -> Array:
        """With any sources at other sizes.

        The draws are the same each time, so results compare well.
        """
        sizes = self.sizes | dict(changed or {})
        found = budget.scatter(
            self.readings, sizes, self.solve, self.nominal, [self.method], DRAWS, self.seed
        )
        # The root mean square is steadier than a percentile of so few draws.
        known = np.isfinite(found.deviation)
        squares = np.where(known, found.deviation, 0) ** 2
        return as_array(
            1.96
            * np.sqrt(squares.sum(axis=0) / np.where(known.any(axis=0), known.sum(axis=0), np.nan))
        )

    def worst(self, changed: Mapping[Source, Real] | None = None) -> float:
        return float(np.max(self.u95(changed)[self.main]))

    def with_random(self, factor: float) -> dict[Source, Real]:
        return {source: factor * size for source, size in self.sizes.items() if source.per_run}

    def expected(self, u95: Array) -> tuple[Expected, ...]:
        if self.angles is None:
            return Expected.rows(name=self.names, speed=self.nominal, speed_u95=u95)
        drowned = ~(u95 < 0.5 * self.nominal)
        return Expected.rows(
            name=self.names,
            true_wind_angle=self.angles,
            net_saving=self.nominal,
            net_saving_u95=u95,
            drowned=drowned,
        )


def rehearse(timetable: Timetable) -> Rehearsed | None:
    """None where the trial cannot be rehearsed.

    Raises InputError where it could not be analysed.
    """
    rehearsal, sailed = timetable.rehearsal, timetable.sailed
    if rehearsal is None or sailed is None:
        return None
    spec, true = rehearsal.needs.spec, sailed.readings
    stream = stream_along(
        spec.plan, timetable.start, timetable.offsets + timetable.duration / 2, true.heading
    )
    runs = as_measured(timetable.runs(), replace(true, sog=true.sog + stream), sailed, False)
    needs = Needs(replace(rehearsal.needs.trial, runs=runs), with_runs=False)
    sizes, seed = error_sizes(spec.uncertainty), spec.uncertainty.seed
    if spec.trial.kind == "speed":
        trial, solution = solve_as_given(needs)
        solver, targets = trial.solver, trial.solver.targets
        names = [target.name for target in targets] or [
            f"setting {name}" for name in solver.layout.settings
        ]
        nominal = speed_sureness.results_of(solution)[0, : len(names)]
        main = contract_target(targets)
        return Rehearsed(
            trial.readings,
            lambda readings: speed_sureness.results_of(solver.solve(readings))[:, : len(names)],
            nominal,
            speed_sureness.method_error(needs, nominal),
            sizes,
            seed,
            names,
            None,
            [names.index(main.name)] if main else list(range(len(names))),
        )
    on_off_trial = on_off.set_up(needs)
    found = on_off_trial.solver.solve(on_off_trial.readings)
    on = on_off_trial.solver.comparisons.on
    headings, group = np.unique(np.round(true.heading[on], 6), return_inverse=True)
    means = np.eye(len(headings))[group] / np.bincount(group)

    def savings(solved: on_off.Solution) -> Array:
        return as_array((solved.method_2 or solved.method_1).net_saving @ means)

    assert found.corrected.air.true_wind is not None
    angles = wrap(
        np.angle(np.exp(1j * found.corrected.air.true_wind.true_wind_angle[0, on]) @ means)
    )
    means, angles = means[:, np.argsort(angles)], np.sort(angles)
    nominal = savings(found)[0]
    share = on_off_sureness.method_shares(needs, on_off_trial, found)[-1] @ means
    return Rehearsed(
        on_off_trial.readings,
        lambda readings: savings(on_off_trial.solver.solve(readings)),
        nominal,
        budget.Added("", "method", "", share * np.nan_to_num(np.abs(nominal)).max()),
        sizes,
        seed,
        [f"{np.degrees(angle):.0f}°" for angle in angles],
        angles,
        list(range(len(angles))),
    )

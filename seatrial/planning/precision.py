"""What a programme will prove, from simulated rehearsals through the real analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.estimates.filling import estimated_anew
from seatrial.model.findings import Findings
from seatrial.model.needs import Needs
from seatrial.model.uncertainty import Uncertainty
from seatrial.physics.base import Array, Real, as_array, wrap
from seatrial.planning.result import Expected
from seatrial.planning.timetable import Timetable
from seatrial.simulation.rehearsal import as_measured, stream_along
from seatrial.speed.intervals import method_error, results_of
from seatrial.speed.setup import solve_as_given
from seatrial.speed.targets import contract_target
from seatrial.uncertainty.errors import Source, error_sizes
from seatrial.uncertainty.monte_carlo import Effect, scatter
from seatrial.uncertainty.propagation import effects_of_estimates
from seatrial.wind_propulsion import setup as on_off
from seatrial.wind_propulsion.intervals import method_shares
from seatrial.wind_propulsion.solver import Solution

DRAWS = 600


@dataclass(frozen=True, eq=False)
class Rehearsed:
    """A programme's analysis, ready for draws. Its results are the targets, or the wind angles."""

    readings: Readings
    solve: Callable[[Readings], Array]
    nominal: Array
    method: Effect
    uncertainty: Uncertainty
    names: list[str]
    angles: Array | None
    # The results that the goal is about.
    main: list[int]
    estimated: Sequence[Effect] = ()

    @property
    def sizes(self) -> dict[Source, Real]:
        return error_sizes(self.uncertainty)

    def u95(self, changed: Mapping[Source, Real] | None = None) -> Array:
        """With any sources at other sizes. The draws are always the same, so results compare."""
        sizes, seed = self.sizes | dict(changed or {}), self.uncertainty.seed
        added = [self.method, *self.estimated]
        found = scatter(self.readings, sizes, self.solve, self.nominal, added, DRAWS, seed)
        # The root mean square is steadier than a percentile of so few draws.
        answers = np.isfinite(found.deviation).sum(axis=0)
        squares = np.nansum(found.deviation**2, axis=0)
        return as_array(1.96 * np.sqrt(squares / np.where(answers, answers, np.nan)))

    def worst(self, changed: Mapping[Source, Real] | None = None) -> float:
        return float(np.max(self.u95(changed)[self.main]))

    def with_random(self, factor: float) -> dict[Source, Real]:
        return {source: factor * size for source, size in self.sizes.items() if source.per_run}

    def expected(self, u95: Array) -> tuple[Expected, ...]:
        if self.angles is None:
            return Expected.rows(name=self.names, speed=self.nominal, speed_u95=u95)
        lost_in_noise = ~(u95 < 0.5 * self.nominal)
        return Expected.rows(
            name=self.names,
            true_wind_angle=self.angles,
            net_saving=self.nominal,
            net_saving_u95=u95,
            lost_in_noise=lost_in_noise,
        )


def rehearse(timetable: Timetable, estimated: Sequence[Effect] | None) -> Rehearsed | None:
    """None where the trial cannot be rehearsed. Raises InputError where it could not be analysed.

    The effects of the `estimated` particulars are worked out unless they are given.
    """
    rehearsal, sailed = timetable.rehearsal, timetable.sailed
    if rehearsal is None or sailed is None:
        return None
    spec, true = rehearsal.needs.spec, sailed.readings
    stream = stream_along(spec.plan, timetable.start, timetable.middles, true.heading)
    runs = as_measured(timetable.runs(), replace(true, sog=true.sog + stream), sailed, False)
    trial = replace(rehearsal.needs.trial, runs=runs, run_findings=Findings())
    analysed = _speed_trial if spec.trial.kind == "speed" else _on_off_trial
    rehearsed = analysed(Needs(trial))
    if estimated is None and trial.estimates:
        # As the analysis will make them: the runs then fix the level of an estimated baseline.
        needs = Needs(estimated_anew(trial))
        nominal = analysed(needs).nominal
        estimated = effects_of_estimates(needs, lambda other: analysed(other).nominal, nominal)
    return replace(rehearsed, estimated=estimated or ())


def _speed_trial(needs: Needs) -> Rehearsed:
    trial, solution = solve_as_given(needs)
    solver, main = trial.solver, contract_target(trial.solver.targets)
    names = [target.name for target in solver.targets]
    names = names or [f"setting {name}" for name in solver.layout.settings]
    nominal = results_of(solution)[0, : len(names)]
    return Rehearsed(
        trial.readings,
        lambda readings: results_of(solver.solve(readings))[:, : len(names)],
        nominal,
        method_error(needs, nominal),
        needs.spec.uncertainty,
        names,
        None,
        [names.index(main.name)] if main else list(range(len(names))),
    )


def _on_off_trial(needs: Needs) -> Rehearsed:
    """The results are the mean net savings on each heading, in order of wind angle."""
    trial = on_off.set_up(needs)
    solution, on = trial.solver.solve(trial.readings), trial.solver.comparisons.on
    headings, group = np.unique(np.round(trial.readings.heading[on], 6), return_inverse=True)
    means = np.eye(len(headings))[group] / np.bincount(group)
    angles = solution.corrected.true_wind.true_wind_angle[0, on]
    angles = wrap(np.angle(np.exp(1j * angles) @ means))
    means, angles = means[:, np.argsort(angles)], np.sort(angles)

    def savings(solved: Solution) -> Array:
        return as_array((solved.method_2 or solved.method_1).net_saving @ means)

    nominal = savings(solution)[0]
    share = method_shares(needs, trial, solution)[-1] @ means
    return Rehearsed(
        trial.readings,
        lambda readings: savings(trial.solver.solve(readings)),
        nominal,
        Effect("", "method", "", share * np.nan_to_num(np.abs(nominal)).max()),
        needs.spec.uncertainty,
        [f"{np.degrees(angle):.0f}°" for angle in angles],
        angles,
        list(range(len(angles))),
    )

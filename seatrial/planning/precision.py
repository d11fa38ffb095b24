"""What a programme will prove, from simulated rehearsals through the real analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seatrial.estimates.filling import estimated_anew
from seatrial.model.findings import Findings
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, Real, as_array, wrap
from seatrial.planning.result import Expected
from seatrial.planning.timetable import Timetable
from seatrial.simulation.rehearsal import as_measured, stream_along
from seatrial.speed.device import device_study
from seatrial.speed.intervals import speed_study
from seatrial.speed.setup import solve_as_given
from seatrial.speed.targets import contract_target
from seatrial.uncertainty.errors import Source, error_sizes
from seatrial.uncertainty.monte_carlo import Effect, scatter
from seatrial.uncertainty.propagation import (
    Study,
    effects_of_estimates,
    method_error,
    spread_of_wave_methods,
)
from seatrial.wind_propulsion import setup as on_off
from seatrial.wind_propulsion.intervals import method_shares, on_off_study
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial.analysis import fit_if_possible
from seatrial.wind_propulsion.whole_trial.band import Band

DRAWS = 600


@dataclass(frozen=True, eq=False)
class Rehearsed:
    """A programme's analysis, ready for draws. Its results are the targets, or the wind angles."""

    study: Study
    names: list[str]
    angles: Array | None
    # The results that the goal is about.
    main: list[int]
    estimated: Sequence[Effect] = ()
    # The study of a switched device's saving.
    of_device: Study | None = None

    @property
    def saving_u95(self) -> float:
        if self.of_device is None:
            return np.nan
        study = self.of_device
        return Rehearsed(study, [], None, [0], spread_of_wave_methods(study)).worst()

    @property
    def sizes(self) -> dict[Source, Real]:
        return error_sizes(self.study.setup.trial.spec.uncertainty)

    def u95(self, changed: Mapping[Source, Real] | None = None) -> Array:
        """With any sources at other sizes. The draws are always the same, so results compare."""
        study, sizes = self.study, self.sizes | dict(changed or {})
        added, seed = [*study.errors, *self.estimated], study.setup.trial.spec.uncertainty.seed
        return scatter(
            study.setup.readings,
            sizes,
            study.solve,
            study.nominal,
            added,
            DRAWS,
            seed,
            budget=False,
        ).expected_u95

    def floor(self) -> Array:
        """With no random error at all."""
        return self.u95(self.with_random(0))

    def worst(self, changed: Mapping[Source, Real] | None = None) -> float:
        return float(np.max(self.u95(changed)[self.main]))

    def with_random(self, factor: float) -> dict[Source, Real]:
        return {source: factor * size for source, size in self.sizes.items() if source.per_run}

    def expected(self, u95: Array) -> tuple[Expected, ...]:
        nominal = self.study.nominal
        if self.angles is None:
            count = len(self.names)
            return Expected.rows(name=self.names, speed=nominal[:count], speed_u95=u95[:count])
        return Expected.rows(
            name=self.names,
            true_wind_angle=self.angles,
            net_saving=nominal,
            net_saving_u95=u95,
            lost_in_noise=~(u95 < 0.5 * nominal),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class RehearsedAsWhole(Rehearsed):
    """The intervals are those of the fit of the whole trial."""

    band: Band

    def u95(self, changed: Mapping[Source, Real] | None = None, random: float = 1.0) -> Array:
        fit = self.band.fit.expected(self.sizes | dict(changed or {}), random)
        return replace(self.band, fit=fit).u95(True)

    def floor(self) -> Array:
        return self.u95(random=0.0)


def rehearse(timetable: Timetable, estimated: Sequence[Effect] | None) -> Rehearsed | None:
    """None where the trial cannot be rehearsed. Raises InputError where it could not be analysed.

    The effects of the wave method and the `estimated` particulars are found unless they are given.
    """
    rehearsal, sailed = timetable.rehearsal, timetable.sailed
    if rehearsal is None or sailed is None:
        return None
    trial, true = rehearsal.trial, sailed.readings
    stream = stream_along(trial.spec.plan, timetable.start, timetable.middles, true.heading)
    runs = as_measured(timetable.runs(), replace(true, sog=true.sog + stream), sailed, False)
    trial, analysed = replace(trial, runs=runs), _on_off_trial if trial.is_on_off else _speed_trial
    rehearsed = analysed(trial)
    if estimated is None and not isinstance(rehearsed, RehearsedAsWhole):
        estimated = spread_of_wave_methods(rehearsed.study)
        if trial.estimates:
            # As the analysis will make them: the runs then fix an estimated baseline.
            estimated += effects_of_estimates(analysed(estimated_anew(trial)).study, Findings())
    return replace(rehearsed, estimated=estimated or ())


def _speed_trial(trial: Trial) -> Rehearsed:
    setup, solution = solve_as_given(trial, Findings(trial.found))
    names = [target.name for target in setup.solver.targets]
    names = names or [f"setting {name}" for name in setup.solver.layout.settings]
    main = contract_target(setup.solver.targets)
    chosen = [names.index(main.name)] if main else list(range(len(names)))
    of_device = (
        device_study(setup, solution, False) if setup.solver.layout.device_on.any() else None
    )
    return Rehearsed(speed_study(setup, solution), names, None, chosen, of_device=of_device)


def _on_off_trial(trial: Trial) -> Rehearsed:
    """The results are the mean net savings on each heading, in order of wind angle."""
    setup = on_off.set_up(trial, Findings(trial.found))
    solution, on = setup.solver.solve(setup.readings), setup.solver.comparisons.on
    headings, group = np.unique(np.round(setup.readings.heading[on], 6), return_inverse=True)
    means = np.eye(len(headings))[group] / np.bincount(group)
    angles = solution.corrected.true_wind.true_wind_angle[0, on]
    angles = wrap(np.angle(np.exp(1j * angles) @ means))
    means, angles = means[:, np.argsort(angles)], np.sort(angles)

    def savings(_: on_off.OnOffSetUp, solved: Solution) -> Array:
        return as_array((solved.method_2 or solved.method_1).net_saving @ means)

    nominal = savings(setup, solution)[0]
    own = method_shares(setup, solution)[-1] @ means * np.nan_to_num(np.abs(nominal)).max()
    study = on_off_study(setup, savings, nominal, method_error("", own))
    names = [f"{np.degrees(angle):.0f}°" for angle in angles]
    main = list(range(len(angles)))
    if setup.by_whole_trial and (fit := fit_if_possible(setup, solution, Findings())):
        band = Band.at(fit, setup.solver.reference_speed, setup.solver.nominal_wind, angles)
        study = replace(study, nominal=band.sailing.net_saving)
        return RehearsedAsWhole(study, names, angles, main, band=band)
    return Rehearsed(study, names, angles, main)

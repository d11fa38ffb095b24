"""The fit itself: the ship model is linearised, solved, and linearised again until it settles."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from seatrial.numerics import Index, first_known
from seatrial.physics.base import Array, as_array, fold, signed, wrap
from seatrial.wind_propulsion.method2 import FittedPolar
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution
from seatrial.wind_propulsion.whole_trial import least_squares, priors
from seatrial.wind_propulsion.whole_trial.forward import Modelled, Read, State, as_read, modelled
from seatrial.wind_propulsion.whole_trial.least_squares import Columns, Posterior
from seatrial.wind_propulsion.whole_trial.priors import Sizes, Unknown

# Slopes are taken over about the uncertainty of each field, which smooths the corners of tables.
_STEPS = as_array([0.02, 0.02, 0.03, 0.03, 0.01, 0.01, 0.01, 0.01, 0.01])
# The control's setting is then held, since its steps would keep the fit from settling.
_PASSES_WITH_CONTROL = 3
# And then the outliers are: one fault can often be laid on either of two readings.
_PASSES_WITH_SEARCH = 6
_MOST_PASSES = 30
_SETTLED, _NEARLY_SETTLED = 1e-5, 5e-3
_LEAST_WIND = 0.5
_OWN_POWER_SCATTER, _OWN_POWER_UNKNOWN = 0.05, 0.5


class Misfit(NamedTuple):
    """A reading that was given no weight, or "hull" for a run whose forces do not balance."""

    run: int
    reading: str


@dataclass(frozen=True, eq=False)
class Linearised:
    """The ship model near one state. Slopes are against each field of the state, in each run."""

    state: State
    seen: Modelled
    unknowns: list[Unknown]
    slopes: Array
    own_power_slopes: Array

    def effect_on(self, field: str, keys: Collection[str] = ()) -> Array:
        """(run, unknown): what the unknowns, or those with these keys, do to a field directly."""
        effect, end = np.zeros((len(self.state.speed), len(self.keys))), 0
        for each in self.unknowns:
            start, end = end, end + each.effect.shape[1]
            if each.acts_on == field and (not keys or each.key in keys):
                effect[:, start:end] = each.effect
        return effect

    @cached_property
    def on_state(self) -> Array:
        return np.stack([self.effect_on(field) for field in State._fields])

    @cached_property
    def design(self) -> Array:
        """(reading, run, unknown)."""
        direct = np.stack([self.effect_on(field) for field in Read._fields])
        by_run = self.slopes.transpose(2, 0, 1) @ self.on_state.transpose(1, 0, 2)
        return as_array(direct + by_run.transpose(1, 0, 2))

    def of_columns(self, attribute: str) -> np.ndarray:
        counts = [each.effect.shape[1] for each in self.unknowns]
        return np.repeat([getattr(each, attribute) for each in self.unknowns], counts)

    @cached_property
    def keys(self) -> np.ndarray:
        return self.of_columns("key")


@dataclass(frozen=True, eq=False)
class Fit:
    setup: OnOffSetUp
    near: Linearised
    posterior: Posterior
    # Which readings took part, shaped (reading, run).
    used: np.ndarray

    @cached_property
    def on(self) -> Index:
        return np.flatnonzero(self.setup.readings.idle == 0)

    @property
    def wind_angles(self) -> Array:
        """The true wind's in each run, without the anemometer's errors."""
        return wrap(as_array(self.near.seen.flow.angle))

    @cached_property
    def misfits(self) -> list[Misfit]:
        """A sudden shift of the wind is no fault of a run."""
        near, found = self.near, []
        for column in np.flatnonzero(self.posterior.outliers & (near.keys != "wander")):
            run = int(column - np.argmax(near.keys == near.keys[column]))
            field = str(near.of_columns("acts_on")[column])
            found.append(Misfit(run, field if field in Read._fields else "hull"))
        return sorted(set(found))

    @cached_property
    def own_power(self) -> tuple[float, float, float]:
        """The factor on the polar's own power; a power that it lacks; their relative error."""
        return _own_power(self.setup, self.near.seen, [each.run for each in self.misfits])

    @cached_property
    def parameters(self) -> Array:
        """What predictions need, by the unknowns: the force's, the hull, the own power's factor."""
        near, on = self.near, self.on
        of_force = np.flatnonzero(np.isin(near.keys, ("force", "polar_shape")))
        scale = np.where(near.keys == "force", 1, priors.force_found(self.setup, near.state))
        force = scale * (np.arange(len(near.keys)) == of_force[:, None])
        expected = max(float(near.seen.sailing.forces.own_power[on].sum()), 1e-9)
        own = -np.einsum("sn,snu->u", near.own_power_slopes[:, on], near.on_state[:, on]) / expected
        return np.vstack([force, near.effect_on("hull", ["hull"])[0], own])

    @cached_property
    def errors(self) -> Array:
        return self.posterior.errors(self.parameters)

    @property
    def force_errors(self) -> Array:
        return self.errors[:-2]

    @cached_property
    def polar(self) -> FittedPolar:
        level, *shape, hull, _ = self.parameters @ self.posterior.unknowns
        sound = [run for run in self.on if Misfit(run, "hull") not in self.misfits]
        tested = fold(self.near.seen.sailing.forces.apparent_angle[sound])
        return FittedPolar(
            np.concatenate([tested, priors.KNOTS])[None],
            (np.arange(len(tested) + len(priors.KNOTS)) < len(tested))[None],
            as_array([1 + priors.FORCE_LEVEL * level]),
            np.concatenate([0 * tested, priors.shape_pulls() @ shape])[None],
            *(as_array([each]) for each in (*self.own_power[:2], 1 + hull)),
        )

    def expected(self, sizes: Sizes, random: float) -> "Fit":
        """The same fit with other errors, and the random ones times `random`, for its intervals."""
        near = self.near
        near = replace(near, unknowns=priors.unknowns(self.setup, near.state, near.seen, sizes))
        widths = np.where(near.of_columns("kind") == "random", max(random, 0.03), 1.0)
        posterior = Posterior.of(near.design[self.used], self.posterior.data, widths, widths < 0)
        return replace(self, near=near, posterior=posterior)


def fit_whole_trial(
    setup: OnOffSetUp, solution: Solution, sizes: Sizes, known: Collection[str]
) -> Fit | None:
    """None where the fit does not settle. Errors with the `known` keys are never made smaller."""
    measured, state = np.array(as_read(setup)), _first_guess(setup, solution)
    usual = np.array(state)
    usual[1], usual[4:] = 0, 1
    usual[2:4] = np.median(usual[2:4], axis=1, keepdims=True)
    scale = np.where(np.arange(len(usual)) < 2, setup.solver.reference_speed, 1.0)[:, None]
    own_power, setting, fit, change = 1.0, None, None, np.inf
    damping, last = 1.0, 0 * usual
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        for number in range(_MOST_PASSES):
            held: Index | None = setting if number >= _PASSES_WITH_CONTROL else None
            near = _linearised(setup, state, own_power, held, sizes)
            apart = measured - np.array(near.seen.read)
            apart[-1] = signed(apart[-1])
            data = apart + np.einsum("rsn,sn->rn", near.slopes, np.array(state) - usual)
            used = np.isfinite(data) & np.isfinite(near.design).all(axis=-1)
            kinds, groups = near.of_columns("kind"), np.unique(near.keys, return_inverse=True)[1]
            guessed = (kinds != "other") & ~np.isin(near.keys, list(known))
            columns = Columns(groups, kinds == "random", guessed)
            most = max(len(setup.runs) // 3, 1)
            try:
                problem = near.design[used], data[used], columns
                posterior = (
                    least_squares.solve_again(*problem, fit.posterior)
                    if fit and number >= _PASSES_WITH_SEARCH
                    else least_squares.solve(*problem, most, fit.posterior if fit else None)
                )
            except np.linalg.LinAlgError:
                return None
            fit, setting = Fit(setup, near, posterior, used), near.seen.sailing.setting
            step = usual + near.on_state @ posterior.unknowns - np.array(state)
            if not (change := np.abs(step / scale).max()) < np.inf:
                return None
            if change < _SETTLED and number >= _PASSES_WITH_CONTROL:
                break
            # Long steps leave the range of the linearisation, and late ones may swing to and fro.
            if number > _PASSES_WITH_CONTROL and np.sum(step / scale * last) < -0.5 * np.sum(
                last**2
            ):
                damping /= 2
            share, last = min(0.3 / change, damping), step / scale
            state = State(*(np.array(state) + share * step))
            own_power = fit.own_power[0]
    assert fit is not None
    return fit if change < _NEARLY_SETTLED and fit.used[2, fit.on].any() else None


def _first_guess(setup: OnOffSetUp, solution: Solution) -> State:
    true, speed = solution.corrected.true_wind, solution.corrected.speed[0]
    wind, ones = np.log(np.maximum(true.true_wind[0], _LEAST_WIND)), np.ones_like(speed)
    prevailing = np.angle(np.sum(true.true_wind[0] * np.exp(1j * true.true_wind_from[0])))
    wind_from = prevailing + signed(true.true_wind_from[0] - prevailing)
    assert solution.polar is not None
    hull, force = (
        ones * np.clip(first_known(each, as_array(1.0))[0], 0.3, 2)
        for each in (solution.polar.hull_factor, solution.polar.mean)
    )
    current = setup.readings.sog[0] - speed
    return State(speed, current, wind, wind_from, hull, ones, ones, ones, force)


def _linearised(
    setup: OnOffSetUp, state: State, own_power: float, setting: Index | None, sizes: Sizes
) -> Linearised:
    seen, steps = modelled(setup, state, own_power, setting), np.diag(_STEPS)[:, :, None]
    both = State(*(np.array(state)[:, None] + np.concatenate([steps, -steps], axis=1)))
    moved, span = modelled(setup, both, own_power, seen.sailing.setting), 2 * _STEPS[:, None]
    change = np.subtract(*np.split(np.array(moved.read), 2, axis=1))
    change[-1] = signed(change[-1])
    forces = seen.sailing.forces
    of_own_power = np.subtract(*np.split(moved.sailing.forces.own_power, 2)) / own_power / span
    forces = forces._replace(own_power=forces.own_power / own_power)
    seen = seen._replace(sailing=seen.sailing._replace(forces=forces))
    unknowns = priors.unknowns(setup, state, seen, sizes)
    return Linearised(state, seen, unknowns, change / span, np.nan_to_num(of_own_power))


def _own_power(
    setup: OnOffSetUp, seen: Modelled, left_out: list[int]
) -> tuple[float, float, float]:
    assert setup.solver.model is not None
    share = np.maximum(setup.solver.model.rig.share_running(setup.solver.operated), 1e-9)
    measured, expected = (
        setup.readings.propulsor_power[0] / share,
        seen.sailing.forces.own_power / share,
    )
    counted = (setup.readings.idle == 0) & np.isfinite(measured + expected)
    sound = counted & ~np.isin(np.arange(len(counted)), left_out)
    counted = sound if sound.any() else counted
    if not counted.any():
        return 1.0, 0.0, _OWN_POWER_UNKNOWN
    measured, expected, has_none = measured[counted], expected[counted], not expected[counted].any()
    expected = np.ones_like(expected) if has_none else expected
    ratio = max(float(measured.sum() / expected.sum()), 1e-6)
    scatter = np.sum((measured / ratio - expected) ** 2) / np.mean(expected) ** 2
    error = float(np.sqrt(scatter + _OWN_POWER_SCATTER**2)) / len(measured)
    return (1.0, ratio, error) if has_none else (ratio, 0.0, error)

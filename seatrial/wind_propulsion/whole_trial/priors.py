"""The unknowns of the fit, and how large each is expected to be before the trial.

The instruments' errors are those of [uncertainty]. The other sizes are standard deviations by this
program's own judgement, and the manual lists them.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from seatrial.model.budget import Kind
from seatrial.model.units import HOUR, KNOT, show
from seatrial.numerics import wandering
from seatrial.physics.base import Array, Real, as_array, fold
from seatrial.physics.current import TIDAL_PERIOD
from seatrial.ship.drive import PropellerDrive
from seatrial.uncertainty.errors import Source
from seatrial.wind_propulsion.method2 import FACTOR_SPREAD, closeness
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.whole_trial.forward import Modelled, State

Sizes = Mapping[Source, Real]
KNOTS = np.radians(np.arange(0.0, 181, 15))
FORCE_LEVEL, _LEAST_FORCE = 1.0, 0.3
_USUAL_SPACING = 1500.0
_WIND_MEMORY = 2 * HOUR
_TURN = np.radians(15)
# An anemometer resolves no less than this [m/s].
_WIND_RESOLUTION = 0.1
# Below this the wind wanders by a fixed speed, and no longer by a share [m/s].
_LIGHT_WIND = 4.0


class Unknown(NamedTuple):
    """Some unknowns that share a width, and what one standard deviation of each does in each run.

    `acts_on` is a field of `State` or of `Read`, and `effect` is shaped (run, unknown).
    """

    key: str
    title: str
    kind: Kind
    size: str
    acts_on: str
    effect: Array


def unknowns(setup: OnOffSetUp, state: State, seen: Modelled, sizes: Sizes) -> list[Unknown]:
    """Their effects are those near `state`, in which the ship model gives what is `seen`."""
    return [
        *_instruments(setup, seen, sizes),
        *_ship(setup, state, seen, sizes),
        *_propulsor(setup, seen, force_found(setup, state)),
        *_day(setup, state),
    ]


def force_found(setup: OnOffSetUp, state: State) -> float:
    """The polar's mean factor. Errors of its shape are shares of the real force."""
    return max(float(state.force[setup.readings.idle == 0].mean()), _LEAST_FORCE)


def force_shapes(angle: Array) -> Array:
    """The polar's factor for each of its unknowns, on a last axis: its level, then its shape."""
    shape = closeness(fold(angle)[..., None], KNOTS) @ shape_pulls()
    return np.concatenate([np.full((*angle.shape, 1), FORCE_LEVEL), shape], axis=-1)


@cache
def shape_pulls() -> Array:
    """Method 2's Gaussian process as independent shapes, by their pulls at the `KNOTS`."""
    values, vectors = np.linalg.eigh(closeness(KNOTS[:, None], KNOTS))
    kept = values > 1e-3
    return as_array(FACTOR_SPREAD * vectors[:, kept] / np.sqrt(values[kept]))


def _percent(share: float) -> str:
    return show(share, "percent", 2)


def _harmonics(angle: Array, even: float, odd: float) -> Array:
    """A smooth function round the ship, with these sizes alike and unlike on the two sides."""
    orders = np.arange(1, 5)
    weights = 1 / (1 + (orders / 2.5) ** 2)
    weights, turns = weights * np.sqrt(2 / np.sum(weights**2)), angle[:, None] * orders
    return np.hstack([even * weights * np.cos(turns), odd * weights * np.sin(turns)])


def _instruments(setup: OnOffSetUp, seen: Modelled, sizes: Sizes) -> Iterator[Unknown]:
    read, ones = seen.read, np.ones_like(seen.read.stw)
    coarse = _WIND_RESOLUTION / np.exp(read.wind_speed)
    # The source that was not chosen for the speed is the one that is doubted.
    doubt = {"stw": 0.1 * KNOT} if setup.solver.by_gps else {"sog": 0.03 * KNOT}
    least: dict[str, Real] = {"wind_speed": coarse, "wind_angle": coarse, **doubt}
    for source, size in sizes.items():
        if source.quantity in read._fields:
            effect = (size * ones)[:, None]
            if source.per_run:
                effect = np.diag(np.hypot(size * ones, least.get(source.quantity, 5e-4)))
            shown = source.shown(size)
            yield Unknown(source.id, source.meaning, source.kind, shown, source.quantity, effect)
    yield Unknown("rpm", "Shaft speed", "random", _percent(0.001), "rpm", np.diag(0.001 * ones))
    yield Unknown("log_gain", "Gain of the log", "bias", "1.5 %", "stw", 0.015 * read.stw[:, None])
    title, turn = "Disturbed flow at the anemometer", np.radians(1)
    effect = _harmonics(read.wind_angle, 0.02, 0.01)
    yield Unknown("flow_speed", f"{title}: speed", "bias", "2.2 %", "wind_speed", effect)
    effect = _harmonics(read.wind_angle, 0.5 * turn, 1.5 * turn)
    yield Unknown("flow_angle", f"{title}: angle", "bias", "1.6°", "wind_angle", effect)


def _ship(setup: OnOffSetUp, state: State, seen: Modelled, sizes: Sizes) -> Iterator[Unknown]:
    trial, model, ones = setup.trial, setup.solver.model, np.ones_like(state.speed)
    assert model is not None
    faster = np.log(state.speed / setup.solver.reference_speed)
    estimated = {each.key.partition(".")[0] for each in trial.estimates}
    curves_known = isinstance(model.drive, PropellerDrive) and "propeller" not in estimated
    slope, by_load = 0.07 if trial.has_model_test else 0.5, 0.08 if curves_known else 0.25
    windage = np.hypot(sizes[Source("wind_resistance", False)], 0.05 + 0.15 * bool(estimated))
    waves = np.hypot(
        sizes[Source("wave_resistance", False)], 2 * sizes[Source("wave_height", False)]
    )
    for key, title, acts_on, size, shape in (
        ("hull", "State of the hull", "hull", 0.1, ones),
        ("hull_slope", "Slope of the resistance curve", "hull", slope, faster),
        ("windage", "Wind resistance", "windage", float(windage), ones),
        ("waves", "Wave resistance", "waves", float(waves), ones),
        ("idle_drag", "Drag of the idle propulsor", "idle_drag", 0.25, ones),
        ("rpm_level", "Propeller: level of the rpm", "rpm", 0.04, ones),
        ("rpm_load", "Propeller: change of rpm with load", "rpm", by_load, seen.rpm_by_load),
        ("rpm_speed", "Propeller: change of rpm with speed", "rpm", by_load / 4, faster),
    ):
        yield Unknown(key, title, "bias", _percent(size), acts_on, size * shape[:, None])
    # Waves that nobody measured, and a wrong wind coefficient, are alike off and on at one heading.
    size = 0.01 * np.mean(state.wind**2) / 10.0**2
    effect = _harmonics(as_array(seen.flow.angle), size, size / 2)
    yield Unknown(
        "heading",
        "Resistance that changes with the heading",
        "bias",
        _percent(size),
        "hull",
        effect,
    )
    source = Source("wave_height", True)
    size = float(np.mean(sizes[source]))
    yield Unknown(
        source.id, source.meaning, "random", source.shown(size), "waves", np.diag(2 * size * ones)
    )


def _propulsor(setup: OnOffSetUp, seen: Modelled, found: float) -> Iterator[Unknown]:
    forces = seen.sailing.forces
    shapes = force_shapes(forces.apparent_angle)
    yield Unknown(
        "force",
        "Level of the propulsor's force",
        "bias",
        _percent(FORCE_LEVEL),
        "force",
        shapes[:, :1],
    )
    yield Unknown(
        "polar_shape",
        "Shape of the polar",
        "bias",
        _percent(FACTOR_SPREAD),
        "force",
        found * shapes[:, 1:],
    )
    side = 0.02 * found * np.sign(np.sin(forces.apparent_angle))[:, None]
    yield Unknown("tack", "Port against starboard tack", "bias", "2 %", "force", side)
    # A share of the whole force, since close to the wind the thrust is a small difference.
    whole = np.where(setup.readings.idle > 0, 0, np.hypot(forces.thrust, forces.side))
    size = np.hypot(0.003, 0.005 * np.nan_to_num(whole) / seen.calm_resistance)
    yield Unknown(
        "balance",
        "Balance of forces",
        "random",
        _percent(float(size.mean())),
        "hull",
        np.diag(size),
    )


def _day(setup: OnOffSetUp, state: State) -> Iterator[Unknown]:
    count = len(state.speed)
    time = np.arange(count) * _USUAL_SPACING if np.isnan(setup.time).any() else setup.time
    time, heading = time - time.mean(), setup.readings.heading
    legs = _legs(setup) if "heading" in setup.stand_ins else None
    ways = (np.cos(heading), np.sin(heading)) if legs is None else legs
    free = np.eye(count) * 0.3 * setup.solver.reference_speed
    yield Unknown("speed", "Speed through water", "other", "", "speed", free)
    if "sog" not in setup.stand_ins:
        phase = 2 * np.pi * time / TIDAL_PERIOD
        for key, title, size, terms in (
            ("current", "Current", KNOT, [np.ones(count), np.cos(phase), np.sin(phase)]),
            (
                "overtide",
                "Quick changes of the current",
                0.07 * KNOT,
                [f(k * phase) for k in (2, 3) for f in (np.cos, np.sin)],
            ),
        ):
            along = [term * part for term in terms for part in ways]
            yield Unknown(
                key, title, "bias", show(size, "kn"), "current", size * np.transpose(along)
            )
    fickle = max(_LIGHT_WIND / float(state.wind.mean()), 1.0)
    level = np.full((count, 1), fickle)
    for part in ("log_wind", "wind_from"):
        yield Unknown("wind", "Mean true wind", "other", "", part, level)
        trend = 0.03 * fickle * time[:, None] / HOUR
        yield Unknown("trend", "Steady change of the true wind", "bias", "3 % an hour", part, trend)
        quick = 0.07 * fickle * wandering(time, _WIND_MEMORY)
        yield Unknown("wander", "Wander of the true wind", "random", "7 %", part, quick)
    if legs is not None and len(legs) > 1:
        yield Unknown("turns", "Changes of the heading", "other", "", "wind_from", np.pi * legs.T)


def _legs(setup: OnOffSetUp) -> Array:
    """(leg, run): with no headings, only a jump of the true wind's angle shows a turn."""
    assert setup.chain.anemometer is not None
    angle = setup.chain.anemometer.true_wind(setup.readings).true_wind_angle[0]
    number = np.cumsum(np.append(False, fold(np.diff(angle)) > _TURN))
    return as_array(number == np.unique(number)[:, None])

"""The saving that the fit gives at any speed and wind, with its uncertainty."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seatrial.model.budget import Budget
from seatrial.model.units import show
from seatrial.physics.base import Array, Real, as_array
from seatrial.ship.model import Sailing
from seatrial.uncertainty.monte_carlo import COVERAGE_FACTOR, Effect, Scatter
from seatrial.uncertainty.propagation import method_error
from seatrial.wind_propulsion.prediction import FORCE_STEP, Prediction
from seatrial.wind_propulsion.whole_trial.fit import Fit
from seatrial.wind_propulsion.whole_trial.priors import force_shapes

# The ship model's own error, as a share of the largest saving at that speed and wind; and its
# growth with the logarithm of the wind, and of the speed, over those of the trial.
_OWN_ERROR, _GROWTH = 0.01, 0.05
# The same on a route, whose saving comes mostly in winds of half to twice the trial's.
ON_ROUTES = float(np.hypot(_OWN_ERROR, _GROWTH * np.log(2)))
_ROUND_THE_SHIP = np.radians(np.arange(30.0, 151, 15))


def fitted_ship(fit: Fit) -> Prediction:
    assert fit.setup.solver.model is not None
    return Prediction(fit.setup.solver.model, fit.polar)


def own_error(fit: Fit, speed: Real, wind: Real) -> Array:
    """As a share of the largest saving."""
    state = fit.near.state
    tested = state.speed[fit.on].mean(), max(state.wind[fit.on].mean(), 0.1)
    return as_array(
        np.hypot(
            _OWN_ERROR, _GROWTH * np.hypot(np.log(speed / tested[0]), np.log(wind / tested[1]))
        )
    )


@dataclass(frozen=True, eq=False)
class Band:
    """`slopes` are those of the net saving against the fit's parameters, on a last axis."""

    fit: Fit
    sailing: Sailing
    slopes: Array
    own_error: Array

    @classmethod
    def at(cls, fit: Fit, speed: Real, wind: Real, angle: Real) -> "Band":
        ship, polar = fitted_ship(fit), fit.polar
        sailing = ship.sail(speed, wind, angle)

        def slope(name: str, step: float) -> Array:
            moved = replace(ship, polar=polar._replace(**{name: getattr(polar, name) + step}))
            return (moved.sail(speed, wind, angle).net_saving - sailing.net_saving)[
                ..., None
            ] / step

        # A step as long as the interval also finds a propulsor that might just pay to run.
        shapes = force_shapes(sailing.forces.apparent_angle)
        spread = float(np.linalg.norm(force_shapes(as_array(np.pi / 2)) @ fit.force_errors))
        by_force = slope("mean", max(FORCE_STEP, COVERAGE_FACTOR * spread)) * shapes
        by_own_power = -sailing.forces.own_power[..., None]
        slopes = np.concatenate([by_force, slope("hull_factor", 0.02), by_own_power], axis=-1)
        around = ship.sail(as_array(speed)[..., None], as_array(wind)[..., None], _ROUND_THE_SHIP)
        largest = np.fmax.reduce(np.abs(around.gross_saving), axis=-1)
        own = np.broadcast_to(own_error(fit, speed, wind) * largest, sailing.power.shape)
        return cls(fit, sailing, slopes, own)

    @cached_property
    def _of_own_power(self) -> Array:
        return self.sailing.forces.own_power * self.fit.own_power[2]

    def standard_error(self, net: np.ndarray | bool) -> Array:
        """Of the net saving where `net` holds, and else of the gross one."""
        slopes, errors = self.slopes.copy(), self.fit.errors
        slopes[..., -1] *= net
        variance = np.sum(slopes @ (errors @ errors.T) * slopes, axis=-1)
        return as_array(np.sqrt(variance + self.own_error**2 + (net * self._of_own_power) ** 2))

    def u95(self, net: np.ndarray | bool) -> Array:
        return COVERAGE_FACTOR * self.standard_error(net)

    def budget(self, point: int, of: str) -> Budget:
        """Of the net saving at one of a row of points."""
        near, errors = self.fit.near, np.nan_to_num(self.slopes[point]) @ self.fit.errors
        parts = [
            Effect(*each[:4], as_array([np.linalg.norm(errors[near.keys == key])]))
            for key, each in {each.key: each for each in near.unknowns}.items()
        ]
        size = show(self.fit.own_power[2], "percent", 2)
        parts += [
            Effect(
                "own_power",
                "The propulsor's own power",
                "other",
                size,
                np.nan_to_num(self._of_own_power[[point]]),
            ),
            method_error("", np.nan_to_num(self.own_error[[point]])),
        ]
        return Scatter(np.zeros((0, 1)), parts=parts).budget(0, of, "kw")

"""The ship model with what a trial has shown: the saving in any wind."""

from dataclasses import dataclass, replace

import numpy as np

from seatrial.numerics import Mask
from seatrial.physics.base import Array, Real, as_array
from seatrial.ship.model import Sailing, ShipModel
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.method2 import FACTOR_SPREAD, FittedPolar
from seatrial.wind_propulsion.result import ModelResult

# The saving is so nearly linear in the force that one such step gives its slope.
FORCE_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Prediction:
    """The ship model with what a trial has shown, or with the polar as it is."""

    model: ShipModel
    polar: FittedPolar | None
    # A further factor on the force, to find what hangs on it.
    force: float = 1.0

    @property
    def tuning(self) -> Tuning:
        polar = self.polar
        if polar is None:
            return Tuning(self.force)
        return Tuning(
            lambda angle: self.force * polar.factor(angle),
            _by_trial(polar.own_power),
            standing_power=_by_trial(polar.standing_power),
        )

    @property
    def hull_factor(self) -> Real:
        return 1.0 if self.polar is None else _by_trial(self.polar.hull_factor)

    def sail(self, speed: Real, wind: Real, angle: Real, along_track: bool = False) -> Sailing:
        """The ship at a speed, in a true wind at 10 m with no current and no waves."""
        flow = Flow(wind, angle, speed)
        return self.model.saving(speed, flow, self.hull_factor, self.tuning, along_track)

    def tested(self, sailing: Sailing) -> Mask:
        """Where the prediction rests on wind angles that the trial measured."""
        angle = sailing.forces.apparent_angle
        return self.polar.tested(angle) if self.polar else np.zeros(angle.shape, dtype=bool)

    def untested_error(self, sailing: Sailing) -> Array:
        """The force's further standard error, as a share, where the trial did not measure it."""
        return FACTOR_SPREAD * as_array(sailing.running & ~self.tested(sailing)) * bool(self.polar)

    @property
    def stronger(self) -> "Prediction":
        return replace(self, force=1 + FORCE_STEP)

    def result(self) -> ModelResult:
        devices, polar = self.model.rig.devices, self.polar
        return ModelResult.from_si(
            propeller=self.model.drive.name,
            polars=list(dict.fromkeys(device.name for device in devices)),
            propeller_id=self.model.drive.method,
            polar_ids=list(dict.fromkeys(device.method for device in devices)),
            area=sum(device.area for device in devices),
            force_factor=polar.mean[0] if polar else 1.0,
            own_power_factor=polar.own_power[0] if polar else 1.0,
            standing_power=polar.standing_power[0] if polar else 0.0,
            hull_factor=self.hull_factor,
        )


def _by_trial(values: Array) -> Real:
    """One value for each trial of the batch, shaped so that a batch of one suits any grid."""
    return float(values[0]) if len(values) == 1 else values[:, None]

"""The ship model with what a trial has shown: the saving in any wind, and at each guarantee."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from seatrial.corrections.result import verdicts
from seatrial.model.findings import Findings
from seatrial.model.propulsor import WindPropulsion
from seatrial.numerics import Mask
from seatrial.physics.base import Array, Real, as_array, wrap
from seatrial.ship.model import Sailing, ShipModel
from seatrial.ship.rig import Flow, Tuning
from seatrial.wind_propulsion.method2 import FACTOR_SPREAD, FittedPolar
from seatrial.wind_propulsion.result import GuaranteeResult, ModelResult
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution

# The saving is so nearly linear in the force that one such step gives its slope.
FORCE_STEP = 0.05
# A guarantee gets a verdict within these multiples of the least and the most that were tested.
_SPEEDS, _WINDS = (0.85, 1.15), (0.5, 1.5)
CURVE_ANGLES = np.radians(np.arange(0.0, 181, 5))
_USUAL_WINDS = (6.0, 10.0, 14.0)


def curve_points(fitted: WindPropulsion, speeds: list[float]) -> tuple[list[float], list[float]]:
    """The speeds and the winds that have a saving curve."""
    winds = sorted({*(fitted.curve_winds or _USUAL_WINDS), *filter(None, [fitted.nominal_wind])})
    return list(dict.fromkeys([*speeds, *(fitted.curve_speeds or [])])), winds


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

    def calm_power(self, speed: float) -> float:
        return float(self.model.drive.power(speed, self.hull_factor))

    def curves(self, speed: float, winds: list[float], sailing: Sailing) -> dict[str, Any]:
        """The columns of the saving curves, from the ship in those winds at the `CURVE_ANGLES`."""
        return {
            "speed": [speed] * len(winds),
            "true_wind": winds,
            "true_wind_angle": [CURVE_ANGLES] * len(winds),
            "gross_saving": sailing.gross_saving,
            "net_saving": sailing.net_saving,
            "tested": self.tested(sailing),
        }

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


class Guarantees(NamedTuple):
    """Each guarantee's conditions and saving, and whether that is the net one."""

    speed: Array
    wind: Array
    angle: Array
    saving: Array
    net: Mask

    @classmethod
    def of(cls, setup: OnOffSetUp) -> "Guarantees":
        given, solver = setup.fitted.guarantees, setup.solver
        return cls(
            as_array([each.speed or solver.reference_speed for each in given]),
            as_array([each.true_wind or solver.nominal_wind for each in given]),
            as_array([each.true_wind_angle for each in given]),
            as_array([each.net_saving or each.gross_saving for each in given]),
            np.array([each.net_saving is not None for each in given], dtype=bool),
        )

    def sail(self, prediction: Prediction) -> tuple[Sailing, Array]:
        """The ship in each one's conditions, and the saving to hold against it."""
        sailing = prediction.sail(self.speed, self.wind, self.angle)
        return sailing, np.where(self.net, sailing.net_saving, sailing.gross_saving)

    def untested_error(self, prediction: Prediction) -> Array:
        """The standard error of each saving that comes from an angle that was not tested."""
        (sailing, saving), (_, more) = self.sail(prediction), self.sail(prediction.stronger)
        return prediction.untested_error(sailing) * (more - saving) / FORCE_STEP


class Tested(NamedTuple):
    """The speeds and the true winds of a trial's comparisons."""

    speed: Array
    wind: Array
    # Whether the trial can decide a guarantee of a net saving at all.
    gives_net: bool

    @classmethod
    def of(cls, setup: OnOffSetUp, solution: Solution) -> "Tested":
        comparisons, corrected = setup.solver.comparisons, solution.corrected
        return cls(
            corrected.speed[0, [*comparisons.on, *comparisons.used]],
            corrected.true_wind.true_wind[0, comparisons.on],
            not (solution.acts_astern or setup.lacks_own_power),
        )

    def is_far_from(self, speed: float, wind: float) -> bool:
        return any(
            asked < low * tested.min() or asked > high * tested.max()
            for asked, tested, (low, high) in zip(
                (speed, wind), (self.speed, self.wind), (_SPEEDS, _WINDS), strict=True
            )
        )

    def told(self, speed: float, wind: float) -> dict[str, Any]:
        """For a finding about that point."""
        return {
            "speed_kn": speed,
            "wind_ms": wind,
            "least_kn": self.speed.min(),
            "most_kn": self.speed.max(),
            "least_ms": self.wind.min(),
            "most_ms": self.wind.max(),
        }


def _outside_trial(promised: Guarantees, tested: Tested, findings: Findings) -> Mask:
    outside = []
    for point in zip(promised.speed, promised.wind, strict=True):
        outside.append(tested.is_far_from(*point))
        if outside[-1]:
            findings.add("guarantee_outside_trial", **tested.told(*point))
    return np.array(outside, dtype=bool)


def guarantee_results(
    setup: OnOffSetUp,
    solution: Solution,
    prediction: Prediction,
    intervals: dict[str, Any],
    findings: Findings,
) -> tuple[GuaranteeResult, ...]:
    promised, baseline = Guarantees.of(setup), prediction.model.drive.baseline
    sailing, measured = promised.sail(prediction)
    tested, outside = (
        prediction.tested(sailing),
        _outside_trial(promised, Tested.of(setup, solution), findings),
    )
    undecided = outside | solution.acts_astern | (promised.net & setup.lacks_own_power)
    margins = np.where(undecided, np.nan, measured - promised.saving)
    if (chances := intervals.get("probability")) is not None:
        intervals = intervals | {"probability": np.where(undecided, np.nan, chances)}
    if not tested.all():
        findings.add("guarantee_at_untested_angle", angles_deg=promised.angle[~tested].tolist())
    if not baseline.covers(promised.speed):
        findings.add("guarantee_extrapolated", file=baseline.file)
    return GuaranteeResult.rows(
        speed=promised.speed,
        true_wind=promised.wind,
        true_wind_angle=wrap(promised.angle),
        basis=["net" if each else "gross" for each in promised.net],
        guaranteed=promised.saving,
        measured=measured,
        margin=margins,
        met=verdicts(margins),
        tested=tested & ~outside,
        outside_trial=outside,
        **intervals,
    )

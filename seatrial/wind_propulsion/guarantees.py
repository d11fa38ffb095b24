"""The maker's guarantees against the fitted polar."""

from typing import Any, NamedTuple

import numpy as np

from seatrial.model.needs import Needs
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, wrap
from seatrial.ship.model import Sailing
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.result import GuaranteeResult
from seatrial.wind_propulsion.setup import OnOffTrial


class Guarantees(NamedTuple):
    """Each guarantee's conditions and saving, and whether that is the net one."""

    speed: Array
    wind: Array
    angle: Array
    saving: Array
    net: Mask

    @classmethod
    def of(cls, trial: OnOffTrial) -> "Guarantees":
        given, solver = trial.fitted.guarantees, trial.solver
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


def guarantee_results(
    needs: Needs, trial: OnOffTrial, prediction: Prediction, intervals: dict[str, Any]
) -> tuple[GuaranteeResult, ...]:
    if not trial.fitted.guarantees:
        return ()
    promised, baseline = Guarantees.of(trial), prediction.model.drive.baseline
    sailing, measured = promised.sail(prediction)
    tested, margins = prediction.tested(sailing), measured - promised.saving
    if not tested.all():
        needs.findings.warn("A guarantee is for a wind angle that the trial did not test.")
    if not baseline.covers(promised.speed):
        needs.findings.warn(f"{baseline.file} is extrapolated to the speed of a guarantee.")
    return GuaranteeResult.rows(
        speed=promised.speed,
        true_wind=promised.wind,
        true_wind_angle=wrap(promised.angle),
        basis=["net" if each else "gross" for each in promised.net],
        guaranteed=promised.saving,
        measured=measured,
        margin=margins,
        met=[None if np.isnan(margin) else bool(margin >= 0) for margin in margins],
        tested=tested,
        **intervals,
    )

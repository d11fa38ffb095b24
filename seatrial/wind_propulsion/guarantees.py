"""The maker's guarantees against the fitted polar."""

from typing import Any, NamedTuple

import numpy as np

from seatrial.corrections.result import verdicts
from seatrial.model.findings import Findings
from seatrial.numerics import Mask
from seatrial.physics.base import Array, as_array, wrap
from seatrial.ship.model import Sailing
from seatrial.wind_propulsion.prediction import FORCE_STEP, Prediction
from seatrial.wind_propulsion.result import GuaranteeResult
from seatrial.wind_propulsion.setup import OnOffSetUp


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


def guarantee_results(
    setup: OnOffSetUp, prediction: Prediction, intervals: dict[str, Any], findings: Findings
) -> tuple[GuaranteeResult, ...]:
    if not setup.fitted.guarantees:
        return ()
    promised, baseline = Guarantees.of(setup), prediction.model.drive.baseline
    sailing, measured = promised.sail(prediction)
    tested, margins = prediction.tested(sailing), measured - promised.saving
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
        tested=tested,
        **intervals,
    )

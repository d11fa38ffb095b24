"""The one saving that a wind propulsion trial leads with."""

from collections.abc import Sequence
from typing import Any

from seatrial.model import units
from seatrial.model.output import plain
from seatrial.wind_propulsion.prediction import Prediction
from seatrial.wind_propulsion.result import (
    ComparisonResult,
    FittedSaving,
    GuaranteeResult,
    Headline,
    Saving,
    WholeTrial,
)
from seatrial.wind_propulsion.setup import OnOffSetUp
from seatrial.wind_propulsion.solver import Solution


def at_guarantee(
    guarantees: Sequence[GuaranteeResult], prediction: Prediction, by_whole_trial: bool
) -> Headline | None:
    """The first guarantee that has a verdict, and one at a tested angle before any other."""
    for index, each in sorted(enumerate(guarantees), key=lambda pair: not pair[1].tested):
        if each.met is not None and each.measured_kw is not None:
            calm = prediction.calm_power(units.to_si("speed_kn", each.speed_kn))
            share = units.to_si("saving_kw", each.measured_kw) / calm
            return Headline(
                method="whole-trial" if by_whole_trial else "method-2",
                basis=each.basis,
                speed_kn=each.speed_kn,
                true_wind_ms=each.true_wind_ms,
                true_wind_angle_deg=each.true_wind_angle_deg,
                saving_kw=each.measured_kw,
                saving_u95_kw=each.measured_u95_kw,
                saving_percent=plain("saving_percent", share),
                guarantee=index,
            )
    return None


def at_best_angle(
    setup: OnOffSetUp,
    solution: Solution,
    comparisons: Sequence[ComparisonResult],
    chosen: WholeTrial | None,
    in_doubt: set[str],
) -> Headline | None:
    """By the best method that has a result, and net if that gives the net saving everywhere.

    A spoiled comparison is likely to be the largest, so those with runs `in_doubt` come last.
    """

    def is_sound(each: ComparisonResult) -> bool:
        if chosen is None:
            return not in_doubt & {each.on_run, *each.off_runs}
        # The fit's saving is at the on run's wind angle, which is then in doubt.
        return not any(
            misfit.run == each.on_run and misfit.reading in ("wind_speed", "wind_angle", "hull")
            for misfit in chosen.misfits
        )

    ways: dict[Any, list[Saving | None]] = {
        "whole-trial": [each if each.tested else None for each in chosen.savings] if chosen else [],
        "method-2": [each.method_2 for each in comparisons],
        "method-1": [each.method_1 for each in comparisons],
    }
    # The ship model would stop a propulsor that acts astern, and so show no loss.
    ways = {"method-1": ways["method-1"]} if solution.acts_astern else ways
    for method, savings in ways.items():
        known = [
            (saving, comparison)
            for saving, comparison in zip(savings, comparisons, strict=False)
            if saving and saving.gross_saving_kw is not None
        ]
        if known:
            no_net = setup.lacks_own_power or any(each.net_saving_kw is None for each, _ in known)
            basis: Any = "gross" if no_net else "net"
            known.sort(key=lambda each: -getattr(each[0], f"{basis}_saving_kw"))
            best, where = max(known, key=lambda each: is_sound(each[1]))
            return Headline(
                method=method,
                basis=basis,
                speed_kn=plain("speed_kn", setup.solver.reference_speed),
                true_wind_ms=setup.solver.nominal_wind,
                true_wind_angle_deg=(
                    best if isinstance(best, FittedSaving) else where
                ).true_wind_angle_deg,
                on_run=where.on_run,
                larger_in_doubt=where is not known[0][1],
                **{
                    name: getattr(best, f"{basis}_{name}")
                    for name in ("saving_kw", "saving_u95_kw", "saving_percent")
                },
            )
    return None

"""The trial's curves at any draught, or the baselines where there was no trial."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seatrial.model.needs import Needs, first_known
from seatrial.model.ship import Floating
from seatrial.model.tables import Baseline
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array
from seatrial.service.filters import Sieve
from seatrial.service.notes import take_over
from seatrial.service.samples import Samples
from seatrial.speed.fairing import FreeCurve
from seatrial.speed.setup import solve_as_given

# The curves serve this share of draught beyond the lightest and the deepest.
DRAUGHT_MARGIN = 0.05


class Curve(NamedTuple):
    condition: str
    draught: float
    baseline: Baseline


@dataclass(frozen=True, eq=False)
class Reference:
    """The curves in order of draught. `by_trial` is false for baselines as given."""

    curves: list[Curve]
    by_trial: bool

    def draught(self, needs: Needs, samples: Samples) -> Array:
        """As logged, or else that of the trial's condition."""
        own = next(
            (c for c in self.curves if c.condition == needs.condition_name()), self.curves[0]
        )
        if np.isnan(samples.draught).all():
            needs.findings.warn(f'The logs have no draught: that of "{own.condition}" is taken.')
        return first_known(samples.draught, as_array(own.draught))

    def shares(self, draught: Array) -> Array:
        """(curve, sample): each curve's weight."""
        known = [curve.draught for curve in self.curves]
        return as_array([np.interp(draught, known, row) for row in np.eye(len(known))])

    def sift(self, needs: Needs, samples: Samples, sieve: Sieve) -> None:
        """Remove the samples that the curves do not reach."""
        draught, speed = self.draught(needs, samples), samples.speed
        low = self.curves[0].draught * (1 - DRAUGHT_MARGIN)
        high = self.curves[-1].draught * (1 + DRAUGHT_MARGIN)
        rule = f"outside {show(low, 'm', 3)} to {show(high, 'm', 3)}"
        sieve.remove("draught_beyond_curves", rule, (draught < low) | (draught > high))
        beyond = [
            (speed < c.baseline.speed[0]) | (speed > c.baseline.speed[-1]) for c in self.curves
        ]
        outside = np.any(np.array(beyond) & (self.shares(draught) > 0), axis=0)
        sieve.remove("speed_beyond_curves", "no curve is extended", np.asarray(outside))


def reference_of(needs: Needs) -> Reference | None:
    """The faired curves of a speed trial; else the baselines as given; else None."""
    faired = _faired(needs)
    baselines = faired or needs.trial.baselines
    if not baselines:
        return None
    if not faired:
        needs.findings.warn(
            "With no speed trial's curves, she is held against her baselines as given."
        )
    curves = [Curve(name, _draught_of(needs, name), each) for name, each in baselines.items()]
    needs.findings.stop_on_problems()
    by_draught: dict[float, Curve] = {}
    for curve in sorted(curves, key=lambda each: each.condition != needs.condition_name()):
        first = by_draught.setdefault(curve.draught, curve)
        if first is not curve:
            needs.findings.assume(
                f"[conditions.{curve.condition}] is not used, as [conditions.{first.condition}] "
                "has the same mean draught."
            )
    return Reference([by_draught[draught] for draught in sorted(by_draught)], bool(faired))


def _faired(needs: Needs) -> dict[str, Baseline]:
    """Each condition's curve by the speed trial, if there was one."""
    trial = needs.trial
    if trial.spec.trial.kind != "speed" or not (trial.runs or trial.runs_unreadable):
        return {}
    own = Needs(trial)
    solution = solve_as_given(own)[1]
    take_over(needs, own.findings, "The trial")
    curve = solution.curve
    if curve is None:
        return {}
    if isinstance(curve, FreeCurve):
        speed = np.linspace(solution.points.speed.min(), solution.points.speed.max(), 9)
        free = Baseline("the trial", speed, curve.fit.power_at(speed)[0])
        return {needs.condition_name() or "trial": free}
    return {
        name: replace(baseline, power=curve.power_at(baseline.speed, baseline)[0])
        for name, baseline in trial.baselines.items()
    }


def _draught_of(needs: Needs, name: str) -> float:
    """A condition's mean draught. For the trial's own, that of the day can stand in."""
    floating: Floating = needs.spec.conditions.get(name, needs.spec.loading)
    if floating.draught_fore is None and name == needs.condition_name():
        floating = needs.spec.loading
    ends = [needs.number(floating, end, "`monitor`") for end in ("draught_fore", "draught_aft")]
    return sum(ends) / 2

"""The trial's curves at any draught, or the baselines where there was no trial."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seatrial.model.checks import exceeded
from seatrial.model.findings import Findings
from seatrial.model.require import Require, require_condition
from seatrial.model.ship import Floating
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array
from seatrial.service.filters import Sieve
from seatrial.service.samples import Samples
from seatrial.speed.checks import speed_checks, speed_limit_check
from seatrial.speed.fairing import FreeCurve
from seatrial.speed.setup import solve_as_given

# The curves serve this share of draught beyond the lightest and the deepest.
DRAUGHT_MARGIN = 0.05
THE_TRIAL = "The trial"


class Curve(NamedTuple):
    condition: str
    draught: float
    baseline: Baseline


@dataclass(frozen=True, eq=False)
class Reference:
    """The curves in order of draught. `by_trial` is false for baselines as given."""

    curves: list[Curve]
    by_trial: bool

    def draught(self, trial: Trial, samples: Samples, findings: Findings) -> Array:
        """As logged, or else that of the trial's condition."""
        own = next((c for c in self.curves if c.condition == trial.condition_name), self.curves[0])
        if np.isnan(samples.draught).all():
            findings.add("no_draught_logged", condition=own.condition)
        return first_known(samples.draught, as_array(own.draught))

    def shares(self, draught: Array) -> Array:
        """(curve, sample): each curve's weight."""
        known = [curve.draught for curve in self.curves]
        return as_array([np.interp(draught, known, row) for row in np.eye(len(known))])

    def sift(self, trial: Trial, samples: Samples, sieve: Sieve, findings: Findings) -> None:
        """Remove the samples that the curves do not reach."""
        draught, speed = self.draught(trial, samples, findings), samples.speed
        low = self.curves[0].draught * (1 - DRAUGHT_MARGIN)
        high = self.curves[-1].draught * (1 + DRAUGHT_MARGIN)
        rule = f"outside {show(low, 'm', 3)} to {show(high, 'm', 3)}"
        sieve.remove("draught_beyond_curves", rule, (draught < low) | (draught > high))
        beyond = [
            (speed < c.baseline.speed[0]) | (speed > c.baseline.speed[-1]) for c in self.curves
        ]
        outside = np.any(np.array(beyond) & (self.shares(draught) > 0), axis=0)
        sieve.remove("speed_beyond_curves", "no curve is extended", np.asarray(outside))


def reference_of(trial: Trial, findings: Findings) -> Reference | None:
    """The faired curves of a speed trial; else the baselines as given; else None."""
    if trial.baselines or trial.runs:
        require_condition(trial, findings)
    faired = _faired(trial, findings)
    baselines = faired or trial.baselines
    if not baselines:
        return None
    if not faired:
        findings.add("compared_with_baselines")
    curves = [
        Curve(name, _draught_of(trial, name, findings), each) for name, each in baselines.items()
    ]
    findings.stop_on_problems()
    by_draught: dict[float, Curve] = {}
    for curve in sorted(curves, key=lambda each: each.condition != trial.condition_name):
        first = by_draught.setdefault(curve.draught, curve)
        if first is not curve:
            findings.add(
                "condition_has_same_draught", condition=curve.condition, other=first.condition
            )
    return Reference([by_draught[draught] for draught in sorted(by_draught)], bool(faired))


def _faired(trial: Trial, findings: Findings) -> dict[str, Baseline]:
    """Each condition's curve by the speed trial, if there was one."""
    if trial.is_on_off:
        return {}
    findings.absorb(trial.missing_run_table)
    if not (trial.runs or trial.runs_unreadable):
        return {}
    own = Findings(findings, trial.found_in_runs)
    setup, solution = solve_as_given(trial, own)
    # How the trial was conducted is its report's matter, but faulty data spoil the curves here too.
    checks = speed_checks(setup, solution, speed_limit_check(setup), Findings())
    own.absorb(exceeded([each for each in checks if each.group == "data"]))
    findings.take_over(own, THE_TRIAL)
    curve = solution.curve
    if curve is None:
        return {}
    if isinstance(curve, FreeCurve):
        speed = np.linspace(solution.points.speed.min(), solution.points.speed.max(), 9)
        free = Baseline("the trial", speed, curve.fit.power_at(speed)[0])
        return {trial.condition_name or "trial": free}
    return {
        name: replace(baseline, power=curve.power_at(baseline.speed, baseline)[0])
        for name, baseline in trial.baselines.items()
    }


def _draught_of(trial: Trial, name: str, findings: Findings) -> float:
    """A condition's mean draught. For the trial's own, that of the day can stand in."""
    floating: Floating = trial.spec.conditions.get(name, trial.spec.loading)
    if floating.draught_fore is None and name == trial.condition_name:
        floating = trial.spec.loading
    require = Require(trial, findings, "`monitor`")
    return sum(require.number(floating, end) for end in ("draught_fore", "draught_aft")) / 2

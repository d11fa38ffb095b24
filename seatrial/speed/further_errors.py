"""Errors of a speed beyond those of the measurements. Each is found from this trial's runs."""

import numpy as np

from seatrial.corrections.readings import Readings
from seatrial.model.findings import Findings
from seatrial.model.units import KNOT, show
from seatrial.model.wording import quoted
from seatrial.physics.base import Array, G, as_array
from seatrial.physics.current import TIDAL_PERIOD
from seatrial.speed.against_runs import faired_power
from seatrial.speed.fairing import MovedBaseline
from seatrial.speed.pairing import double_run_means
from seatrial.speed.setup import SpeedSetUp, baseline_exponent
from seatrial.speed.solver import Solution
from seatrial.uncertainty.errors import Source, draw_errors, sizes_for, with_errors
from seatrial.uncertainty.monte_carlo import Effect
from seatrial.uncertainty.propagation import Study

# Before the runs are seen: the size of each term of the tide, and of the overtide as a share of it.
_TIDE, _OVERTIDE = 0.7 * KNOT, 0.1
# How well one double run shows the current.
_CURRENT_SEEN = 0.06 * KNOT
_USUAL_SPACING = 45 * 60.0
_DRAWS = 150
# How far ln V strays from a straight line in ln P, per product of the distances to two settings.
# By this program's own judgement: a hull near its hump, and any other.
_BEND_AT_HUMP, _BEND = 0.4, 0.06
_HUMP_FROUDE_NUMBERS = (0.3, 0.7)
_SHAPE_TO_WARN_OF = 0.015


def errors_of_the_runs(
    setup: SpeedSetUp, solution: Solution, study: Study, with_scatter: bool
) -> list[Effect]:
    """The tide that the current method leaves, and the runs' scatter beyond the assumed errors."""
    count, direction = len(setup.runs), setup.solver.layout.direction
    time = np.arange(count) * _USUAL_SPACING if np.isnan(setup.time).any() else setup.time
    phase = 2 * np.pi * time / TIDAL_PERIOD
    terms = as_array(
        [np.ones(count), np.cos(phase), np.sin(phase), np.cos(2 * phase), np.sin(2 * phase)]
    )

    def moved_by(errors: Array) -> Array:
        """What errors of the speeds over ground, shaped (case, run), do to the results."""
        return as_array(
            np.nan_to_num(
                study.solve(with_errors(setup.readings, {Source("sog", True): errors}))
                - study.nominal
            )
        )

    off_curve, step = (
        _off_curve(setup, solution, setup.readings)[0],
        _OVERTIDE * _TIDE * terms * direction,
    )
    left = (moved_by(step) - moved_by(-step)) / (2 * _OVERTIDE * _TIDE)
    tide = _tide_seen(double_run_means(direction * off_curve)[::2], terms)
    size = np.sqrt(np.maximum(np.einsum("ir,ij,jr->r", left, tide, left), 0))
    effects = [Effect("tide", "Current left after the correction", "method", "", size)]
    currents, along = np.vstack([terms[:3], phase]) * direction, terms * direction
    if with_scatter and (
        excess := _excess_scatter(setup, off_curve, currents, along.T @ tide @ along)
    ):
        random = np.random.default_rng(setup.trial.spec.uncertainty.seed)
        sizes = np.sqrt(np.mean(moved_by(random.normal(0, excess, (_DRAWS, count))) ** 2, axis=0))
        effects.append(
            Effect(
                "scatter",
                "Scatter of the runs beyond the assumed errors",
                "other",
                show(excess, "kn", 2),
                sizes,
            )
        )
    return effects


def _off_curve(setup: SpeedSetUp, solution: Solution, readings: Readings) -> Array:
    """Each run's speed over ground less the speed that its power gives: its current, and errors."""
    speed, power, _ = solution.corrected.final
    exponent = baseline_exponent(setup.solver.baseline, setup.readings.sog[0])
    if solution.curve:
        expected = faired_power(solution, speed, setup.solver.layout.device_on)
    else:
        own_speed, own_power, _ = (each @ setup.solver.layout.members for each in solution.settings)
        expected = own_power * (speed / own_speed) ** exponent
    return as_array(readings.sog - solution.corrected.speed * (power / expected) ** (1 / exponent))


def _tide_seen(seen: Array, terms: Array) -> Array:
    """The mean products of the terms' sizes, where `seen` is the current in each double run.

    The terms that the runs do not fix keep their usual size.
    """
    size = max(_TIDE, float(np.sqrt(2) * np.std(seen)))
    # The overtide's phase is not known, so its two terms share its variance.
    overtide = _OVERTIDE * max(float(np.ptp(seen)) / 2, _TIDE / 2) / np.sqrt(2)
    prior = as_array([size, size, size, overtide, overtide])
    design = double_run_means(terms)[:, ::2] / _CURRENT_SEEN
    covariance = np.linalg.inv(design @ design.T + np.diag(prior**-2))
    mean = covariance @ design @ np.nan_to_num(seen) / _CURRENT_SEEN
    return as_array(covariance + np.outer(mean, mean))


def _excess_scatter(setup: SpeedSetUp, off_curve: Array, currents: Array, tide: Array) -> float:
    """The standard deviation that each run's speed has beyond that of the assumed random errors.

    `tide` is the covariance that the tide gives the runs. It has its own line in the budget.
    """
    solver, count = setup.solver, len(setup.runs)
    fitted = (
        np.ones((1, count))
        if solver.fairing in ("factor", "shift")
        else (solver.levels > 0) @ solver.layout.members
    )
    states = (
        solver.layout.members[solver.layout.settings_on]
        if solver.fairing is None
        else solver.layout.device_on
    )
    design = as_array(np.vstack([currents, fitted, states]).T)
    rest = np.eye(count) - design @ np.linalg.pinv(design, rcond=1e-3)
    if (freedom := round(np.trace(rest))) < 1:
        return 0.0
    sizes = {
        source: size for source, size in sizes_for(setup, Findings())[0].items() if source.per_run
    }
    random = np.random.default_rng(setup.trial.spec.uncertainty.seed)
    drawn = with_errors(setup.readings, draw_errors(sizes, _DRAWS, count, random))
    with np.errstate(invalid="ignore", divide="ignore"):
        assumed = np.sum(
            ((_off_curve(setup, solver.solve(drawn), drawn) - off_curve) @ rest) ** 2, axis=1
        )
    assumed = assumed[np.isfinite(assumed)]
    explained = np.trace(rest @ tide) + (assumed.mean() if len(assumed) else 0.0)
    excess = np.sum((off_curve @ rest) ** 2) - explained
    return float(np.sqrt(max(np.nan_to_num(excess), 0) / freedom))


def errors_of_the_curve(
    setup: SpeedSetUp, solution: Solution, nominal: Array, findings: Findings
) -> list[Effect]:
    """Those of the conversion to another draught, and of an estimated curve between its points."""
    trial, targets, effects = setup.trial, setup.solver.targets, []
    speeds, of_settings = nominal[: len(targets)], np.zeros(len(nominal) - len(targets))
    converted = [each.condition not in (None, trial.condition_name) for each in targets]
    if any(converted) and (share := trial.spec.uncertainty.draught_conversion) is None:
        names = dict.fromkeys(
            each.condition for each, other in zip(targets, converted, strict=True) if other
        )
        findings.add("conversion_not_in_interval", conditions=list(map(quoted, names)))
    elif any(converted) and share is not None:
        exponents = [
            baseline_exponent(each.baseline, speeds[[i]]) for i, each in enumerate(targets)
        ]
        sizes = np.append(share * speeds / exponents * converted, of_settings)
        effects.append(
            Effect(
                "draught_conversion",
                "Conversion to another draught",
                "method",
                show(share, "percent"),
                sizes,
            )
        )
    if isinstance(solution.curve, MovedBaseline) and solution.curve.knots and targets:
        shares = _unknown_shape(setup, solution)
        for target, own, speed in zip(targets, shares, speeds, strict=True):
            if own > _SHAPE_TO_WARN_OF:
                findings.add(
                    "target_between_settings",
                    target=target.name,
                    power_kw=target.calm_power,
                    error_kn=1.96 * own * speed,
                )
        sizes = np.append(np.nan_to_num(shares * speeds), of_settings)
        effects.append(
            Effect(
                "curve_shape", "Shape of the curve between the power settings", "other", "", sizes
            )
        )
    return effects


def _unknown_shape(setup: SpeedSetUp, solution: Solution) -> Array:
    """As a share of each target's speed. It grows with the distance from the nearest settings."""
    curve = solution.curve
    assert isinstance(curve, MovedBaseline) and curve.knots
    speed, wanted = (
        np.exp(curve.knots[0][0]),
        np.log([each.calm_power for each in setup.solver.targets]),
    )
    power = np.log(faired_power(solution, speed[None]))[0]
    upper = np.clip(np.searchsorted(power, wanted), 1, len(power) - 1)
    froude = np.sqrt(speed[upper - 1] * speed[upper] / (G * as_array(setup.trial.spec.ship.lpp)))
    least, most = _HUMP_FROUDE_NUMBERS
    bend = np.where((froude > least) & (froude < most), _BEND_AT_HUMP, _BEND)
    return as_array(bend * np.abs((wanted - power[upper - 1]) * (wanted - power[upper])))

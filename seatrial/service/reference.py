"""The trial's curves at any draught, and each sample corrected and held against them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seatrial.corrections.chain import Chain, set_up_chain
from seatrial.corrections.readings import take_readings
from seatrial.model.editions import EDITIONS
from seatrial.model.needs import Needs, first_known
from seatrial.model.problems import Findings, listed
from seatrial.model.record import Record
from seatrial.model.runs import Environment
from seatrial.model.ship import Condition
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.physics.base import Array, as_array
from seatrial.physics.water import REFERENCE_WATER_DENSITY
from seatrial.service.filters import Sieve
from seatrial.service.samples import Samples
from seatrial.speed.fairing import FreeCurve
from seatrial.speed.fallbacks import solve_as_given

# The curves serve this share of draught beyond the lightest and the deepest.
DRAUGHT_MARGIN = 0.05
_CHUNK = 2000
_USUAL_WEATHER = {
    "water_temperature_c": 15.0,
    "air_temperature_c": 15.0,
    "air_pressure_hpa": 1013.25,
}
_PERIODS = ("period", "peak_period", "zero_crossing_period")


class Curve(NamedTuple):
    condition: str
    draught: float
    baseline: Baseline


class Indexes(NamedTuple):
    """For each sample. `expected` is the power of the clean ship at its speed and draught."""

    excess: Array
    expected: Array
    speed_loss: Array
    roughness: Array
    weight: Array


@dataclass(frozen=True, eq=False)
class Reference:
    """The curves in order of draught. `by_trial` is false for baselines as given."""

    curves: list[Curve]
    by_trial: bool

    def draught(self, needs: Needs, samples: Samples) -> Array:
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
        draught, speed = self.draught(needs, samples), samples.speed
        low = self.curves[0].draught * (1 - DRAUGHT_MARGIN)
        high = self.curves[-1].draught * (1 + DRAUGHT_MARGIN)
        rule = f"outside {show(low, 'm', 3)} to {show(high, 'm', 3)}"
        sieve.remove("draught beyond the curves", rule, (draught < low) | (draught > high))
        beyond = [
            (speed < c.baseline.speed[0]) | (speed > c.baseline.speed[-1]) for c in self.curves
        ]
        outside = np.any(np.array(beyond) & (self.shares(draught) > 0), axis=0)
        sieve.remove("speed beyond the curves", "no curve is extended", np.asarray(outside))


def reference_of(needs: Needs) -> Reference | None:
    """The faired curves of a speed trial; else the baselines as given; else None."""
    trial, curves = needs.trial, dict(needs.trial.baselines)
    sailed = trial.spec.trial.kind == "speed" and bool(trial.runs or trial.runs_unreadable)
    faired = None
    if sailed:
        own = Needs(trial)
        solution = solve_as_given(own)[1]
        faired = solution.curve
        for text in own.findings.warnings:
            needs.findings.warn(text if text in trial.findings.warnings else f"The trial: {text}")
        if isinstance(faired, FreeCurve):
            speed = np.linspace(solution.points.speed.min(), solution.points.speed.max(), 9)
            name = needs.condition_name() or "trial"
            curves = {name: Baseline("the trial", speed, faired.fit.power_at(speed)[0])}
        elif faired:
            curves = {
                n: replace(b, power=faired.power_at(b.speed, b)[0]) for n, b in curves.items()
            }
    if not curves:
        return None
    if not faired:
        needs.findings.warn(
            "With no speed trial's curves, she is held against her baselines as given."
        )
    found = {}
    for name, baseline in curves.items():
        floating: Record = trial.spec.conditions.get(name, trial.spec.loading)
        if getattr(floating, "draught_fore", None) is None and name == needs.condition_name():
            floating = trial.spec.loading
        ends = [needs.number(floating, end, "`monitor`") for end in ("draught_fore", "draught_aft")]
        found[sum(ends) / 2] = Curve(name, sum(ends) / 2, baseline)
    needs.findings.stop_on_problems()
    return Reference([found[draught] for draught in sorted(found)], bool(faired))


def usual_weather(needs: Needs, samples: Samples) -> Environment:
    """What stands in for weather that is not logged. The trial day's own would be wrong."""
    weather = Environment.model_validate(
        {**_USUAL_WEATHER, "water_salinity_psu": 35.0, "place": needs.spec.service.place}
    )
    stand_ins = {
        "water_temperature": "water of 15 °C",
        "water_salinity": "a salinity of 35",
        "air_temperature": "air of 15 °C",
        "air_pressure": "1013 hPa",
    }
    if lacking := [text for name, text in stand_ins.items() if np.isnan(samples[name]).any()]:
        needs.findings.assume(f"Where the logs do not say, there is taken to be {listed(lacking)}.")
    return weather


def correctable(needs: Needs, samples: Samples) -> tuple[dict[str, object], list[str]]:
    """The trial's methods as far as the logs can feed them, and what they then correct for."""
    logged, methods = samples.columns.keys(), needs.spec.methods
    able = {"wind": {"apparent_wind", "apparent_wind_angle", "heading", "sog"} <= logged}
    for sea in ("wave", "swell"):
        period = methods.waves == "stawave-1" or any(f"{sea}_{each}" in logged for each in _PERIODS)
        if not (period and {f"{sea}_height", f"{sea}_from", "heading"} <= logged):
            for name in [name for name in logged if name.startswith(f"{sea}_")]:
                del samples.columns[name]
    able["waves"] = "wave_height" in logged or "swell_height" in logged
    able["water"] = "water_temperature" in logged
    done = [name for name in able if able[name] and getattr(methods, name) != "none"]
    if lacking := [name for name in able if not able[name]]:
        needs.findings.warn(f"The logs lack what is needed to correct for {listed(lacking)}.")
    changed: dict[str, object] = dict.fromkeys(lacking, "none")
    changed |= {"shallow_water": "none", "displacement": "none", "power": "direct"}
    changed |= {"water": methods.water} if able["water"] else {}
    return changed | ({} if able["wind"] else {"idle_drag": "none"}), done


def compare(
    needs: Needs, reference: Reference, samples: Samples, methods: dict[str, object]
) -> Indexes:
    """Each sample is corrected in the conditions on either side of its draught."""
    draught, speed = reference.draught(needs, samples), samples.speed
    ideal, expected, speed_loss, roughness = np.zeros((4, len(speed)))
    weather = usual_weather(needs, samples)
    drawn = np.clip(draught, reference.curves[0].draught, reference.curves[-1].draught)
    parts = []
    for curve, share in zip(reference.curves, reference.shares(draught), strict=True):
        if (here := share > 0).any():
            trial = _in_condition(needs, curve, methods, weather)
            chain, power = _corrected(needs, trial, samples.only(here))
            ideal[here] += share[here] * power
            expected[here] += share[here] * curve.baseline.power_at(speed[here])
            parts.append((curve, trial, chain, here, share[here]))
    # The margin beyond the curves' draughts goes by the Admiralty formula.
    expected *= (draught / drawn) ** (2 / 3)
    excess = ideal / expected - 1
    for curve, trial, chain, here, share in parts:
        fine = np.linspace(curve.baseline.speed[0], curve.baseline.speed[-1], 400)
        power = curve.baseline.power_at(speed[here]) * (1 + excess[here])
        clean = np.interp(power, curve.baseline.power_at(fine), fine, np.nan, np.nan)
        speed_loss[here] += share * (1 - speed[here] / clean)
        roughness[here] += share * _friction_added(trial, curve, chain, speed[here], excess[here])
    return Indexes(excess, expected, speed_loss, roughness, np.ones(len(speed)))


def _in_condition(
    needs: Needs, curve: Curve, methods: dict[str, object], weather: Environment
) -> Trial:
    spec, own = needs.spec, needs.condition()
    condition = spec.conditions.get(curve.condition, own)
    borrowed = {
        name: getattr(own, name)
        for name in Condition.keys()
        if condition is not own
        and not name.startswith(("displacement", "wind", "model_", "source", "baseline", "correl"))
        and getattr(condition, name) is None
        and getattr(own, name) is not None
    }
    if borrowed:
        names = listed(Condition.keys()[name] for name in borrowed)
        needs.findings.assume(f"[conditions.{curve.condition}] has the trial's {names}.")
    if methods.get("wind") == "none":
        borrowed["wind"] = None
    condition, loading = condition.model_copy(update=borrowed), spec.loading
    afloat: dict[str, object] = {"condition": curve.condition}
    if condition.draught_fore:
        afloat |= {name: getattr(condition, name) for name in ("draught_fore", "draught_aft")}
    if condition.volume:
        afloat |= {name: getattr(condition, name) for name in ("displacement", "displacement_mass")}
    if loading.anemometer_height and (then := loading.mean_draught):
        afloat["anemometer_height"] = max(loading.anemometer_height + then - curve.draught, 1.0)
    tables = {"environment": weather, "conditions": {curve.condition: condition}}
    trial = replace(
        needs.trial,
        spec=spec.model_copy(update=tables),
        baselines={curve.condition: curve.baseline},
        run_file="the service logs",
    )
    trial = trial.with_spec("trial", kind="speed").with_spec("loading", **afloat)
    return trial.with_spec("methods", **methods)


def _corrected(needs: Needs, trial: Trial, samples: Samples) -> tuple[Chain, Array]:
    """The power without wind, waves and water: NaN where a sample's sea is not described."""
    own, chain, powers = Needs(trial).aside(), None, []
    samples.columns.pop("rpm", None)
    samples.columns.pop("torque", None)
    for first in range(0, len(samples.time), _CHUNK):
        part = samples.only(slice(first, first + _CHUNK))
        runs = part.runs()
        readings = take_readings(Needs(trial).aside(), runs)
        if chain is None:
            fullest = [max(runs, key=lambda run: len(run.model_fields_set))]
            edition = EDITIONS[trial.spec.trial.standard or "ittc-2021"]
            chain = set_up_chain(own, fullest, take_readings(own, fullest), edition)
            needs.findings.absorb(Findings(own.findings.problems, [], own.findings.assumptions))
            needs.findings.stop_on_problems()
            if chain.anemometer:
                chain = replace(
                    chain, anemometer=replace(chain.anemometer, mean_of_double_runs=False)
                )
        with np.errstate(invalid="ignore", divide="ignore"):
            ideal = chain.to_ideal(readings, chain.air_loads(readings), part.speed[None])[1]
        undescribed = [(sea.height[0] > 0) & np.isnan(sea.direction) for sea in readings.seas]
        powers.append(np.where(np.any(undescribed, axis=0), np.nan, ideal.corrected_power[0]))
    assert chain is not None
    return chain, np.concatenate(powers)


def _friction_added(trial: Trial, curve: Curve, chain: Chain, speed: Array, excess: Array) -> Array:
    """The rise of C_F that would take this excess of power."""
    surface = trial.spec.conditions[curve.condition].wetted_surface
    if not (chain.propulsion and surface):
        return speed * np.nan
    xi_p = getattr(chain.load_variation, "xi_p", 0.0)
    load = (1 + excess) * (1 - xi_p) / (1 - xi_p * (1 + excess))
    calm = chain.propulsion.calm_resistance(speed, speed * np.nan)
    return as_array((load - 1) * calm / (0.5 * REFERENCE_WATER_DENSITY * surface * speed**2))

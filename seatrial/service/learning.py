"""A baseline learnt from the reference period by a Gaussian process, after Pedersen (2014)."""

import warnings
from typing import Any

import numpy as np

from seatrial.corrections.water import REFERENCE_VISCOSITY
from seatrial.model.findings import Findings, input_error
from seatrial.model.trial import Trial
from seatrial.model.units import DAY
from seatrial.numerics import Index, Mask
from seatrial.physics import water
from seatrial.physics.base import Array, as_array
from seatrial.service.indexes import Indexes
from seatrial.service.result import LearntBaseline
from seatrial.service.samples import Samples
from seatrial.service.weather import USUAL_SALINITY, true_wind

# A fit costs the cube of its samples, so a long log is thinned to this many.
_MOST_SAMPLES = 400
_LEAST_SAMPLES = 30
# Over fewer days than this, a drift cannot be told from the passages' own differences.
_LEAST_DAYS = 60
_CHUNK = 5000
# An input this share of its range beyond the reference period's has not been seen.
_BEYOND = 0.25
# Nor has a sample whose prediction is this much less sure than those of that period.
_UNSURE = 1.15
# A usual merchant ship's length and C_T, for the small effect of the water's temperature.
_USUAL_LENGTH, _USUAL_TOTAL = 180.0, 2.6e-3


def _inputs(trial: Trial, samples: Samples, findings: Findings) -> dict[str, Array]:
    """Never the time: the fouling must stay in the error."""
    wind, angle = true_wind(trial, samples, findings)
    waves = samples.wave_height
    inputs = {
        "speed": np.log(samples.speed),
        "draught": samples.draught,
        "trim": samples["draught_aft"] - samples["draught_fore"],
        "head wind": wind * np.cos(angle),
        "cross wind": wind * np.abs(np.sin(angle)),
        "wave height": waves,
        "head sea": waves * np.cos(samples["wave_from"] - samples["heading"]),
    }
    gaps = {name: np.isnan(values) for name, values in inputs.items()}
    if patchy := [name for name, each in gaps.items() if each.any() and not each.all()]:
        findings.add("learnt_without_inputs", inputs=patchy)
    if absent := [name for name in ("draught", "head wind", "wave height") if gaps[name].all()]:
        findings.add("inputs_not_logged", inputs=absent)
    return {name: values for name, values in inputs.items() if not gaps[name].any()}


def _by_temperature(samples: Samples, findings: Findings) -> Array:
    """The factor on power. It cannot be learnt, as within a season it stands in for time."""
    standard = water.REFERENCE_WATER_TEMPERATURE
    if "water_temperature" in samples:
        findings.add("usual_temperature_effect")
    if np.isnan(samples["water_temperature"]).any():
        findings.add("usual_water_temperature", temperature_c=standard)
    temperature = np.nan_to_num(samples["water_temperature"], nan=standard)
    density, speed = water.seawater_density(USUAL_SALINITY, temperature), samples.speed
    calm = 0.5 * water.REFERENCE_WATER_DENSITY * speed**2 * _USUAL_TOTAL
    viscosity = water.kinematic_viscosity(density, temperature)
    added = water.water_resistance(
        speed, calm, _USUAL_LENGTH, 1.0, density, viscosity, REFERENCE_VISCOSITY
    )
    return as_array(1 + added / calm)


def against_learnt_baseline(
    trial: Trial, samples: Samples, in_reference: Mask, findings: Findings
) -> tuple[Indexes, Mask, LearntBaseline]:
    """Each sample's indexes, the samples unlike any that the baseline saw, and its score."""
    seen = np.flatnonzero(in_reference)
    if len(seen) < _LEAST_SAMPLES:
        raise input_error(
            "too_few_samples_to_learn",
            trial.spec.service.place,
            least=_LEAST_SAMPLES,
            count=len(seen),
        )
    inputs = _inputs(trial, samples, findings)
    raw = np.column_stack(list(inputs.values()))
    scaled = (raw - raw[seen].mean(axis=0)) / np.maximum(raw[seen].std(axis=0), 1e-3)
    cube_law = samples.speed**3 * _by_temperature(samples, findings)
    departure = np.log(samples["power"] / cube_law)
    since = samples.time[seen] - samples.time[seen[0]]
    departure[seen] -= _drift(since, scaled[seen], departure[seen]) * since
    earlier, later = np.split(seen, [3 * len(seen) // 4])
    trained, later = _fitted(trial, scaled, departure, earlier, None), later[:_CHUNK]
    error = float(np.abs(np.expm1(trained.predict(scaled[later]) - departure[later])).mean())
    process = _fitted(trial, scaled, departure, seen, trained.kernel_)
    chunks = np.array_split(scaled, 1 + len(scaled) // _CHUNK)
    mean, spread = np.concatenate([process.predict(each, return_std=True) for each in chunks], 1)
    clean = as_array(np.exp(mean) * cube_law)
    excess = samples["power"] / clean - 1
    findings.add("baseline_learnt", error_percent=error)
    findings.add("speed_loss_by_cube_law")
    indexes = Indexes(excess, clean, 1 - (1 + excess) ** (-1 / 3), excess * np.nan, spread**-2)
    unseen = _beyond(raw, raw[seen]) | (spread > _UNSURE * np.median(spread[seen]))
    score = LearntBaseline.from_si(
        inputs=list(inputs),
        samples_fitted=min(len(seen), _MOST_SAMPLES),
        samples_scored=len(later),
        mean_error=error,
    )
    return indexes, unseen, score


def _beyond(inputs: Array, seen: Array) -> Mask:
    low, high = seen.min(axis=0), seen.max(axis=0)
    # The first input is the speed's logarithm, and the others are in metres or m/s.
    least_range = [0.1, *[1.0] * (len(low) - 1)]
    margin = _BEYOND * np.maximum(high - low, least_range)
    return np.asarray(np.any((inputs < low - margin) | (inputs > high + margin), axis=1))


def _drift(since: Array, inputs: Array, output: Array) -> float:
    """The fouling within the reference period, which the process would put down to its inputs."""
    days = since / DAY
    terms = np.column_stack([days, np.ones(len(days)), inputs, inputs**2])
    return float(np.linalg.lstsq(terms, output)[0][0] / DAY) if days[-1] >= _LEAST_DAYS else 0.0


def _fitted(trial: Trial, inputs: Array, output: Array, rows: Index, kernel: Any) -> Any:
    """With a `kernel`, its length scales are kept."""
    try:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, WhiteKernel
    except ImportError:
        raise input_error("no_service_extra", trial.spec.service.place) from None
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_SAMPLES).astype(int))]
    # Short length scales would learn single passages by heart, and a line carries on beyond them.
    bends = ConstantKernel(1.0, (0.01, 100.0)) * RBF(np.full(inputs.shape[1], 5.0), (3.0, 300.0))
    line = DotProduct(1.0, "fixed")
    process = GaussianProcessRegressor(
        kernel or bends + line + WhiteKernel(0.1, (1e-4, 2.0)),
        optimizer=None if kernel else "fmin_l_bfgs_b",
        normalize_y=True,
    )
    with warnings.catch_warnings():
        # An input that does not matter sends its length scale to the bound, as it should.
        warnings.simplefilter("ignore", ConvergenceWarning)
        return process.fit(inputs[rows], output[rows])

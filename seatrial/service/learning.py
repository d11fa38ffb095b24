"""A baseline learnt from the reference period by a Gaussian process, after Pedersen (2014)."""

import warnings
from typing import Any

import numpy as np

from seatrial.corrections.water import REFERENCE_VISCOSITY
from seatrial.model.needs import Needs
from seatrial.model.problems import refusal
from seatrial.model.units import DAY, show
from seatrial.numerics import Mask
from seatrial.physics import water
from seatrial.physics.base import Array, as_array
from seatrial.service.filters import true_wind
from seatrial.service.reference import Indexes
from seatrial.service.result import Learning
from seatrial.service.samples import Samples

# A fit costs the cube of its samples, so a long log is thinned to this many.
_MOST_SAMPLES = 400
_LEAST_SAMPLES = 30
_LEAST_DAYS = 60
# An input this share of its range beyond the reference period's has not been seen.
_BEYOND = 0.25
# Nor has a sample whose prediction is this much less sure than those of that period.
_UNSURE = 1.15
# A usual merchant ship's length and C_T, for the small effect of the water's temperature.
_USUAL_LENGTH, _USUAL_TOTAL = 180.0, 2.6e-3


def _inputs(needs: Needs, samples: Samples) -> dict[str, Array]:
    """Never the time: the fouling must stay in the error."""
    wind, angle = true_wind(needs, samples)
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
    return {name: values for name, values in inputs.items() if not np.isnan(values).any()}


def _by_temperature(samples: Samples) -> Array:
    """The factor on power. It cannot be learnt, as within a season it stands in for time."""
    standard = water.REFERENCE_WATER_TEMPERATURE
    temperature = np.nan_to_num(samples["water_temperature"], nan=standard)
    density, speed = water.seawater_density(35.0, temperature), samples.speed
    calm = 0.5 * water.REFERENCE_WATER_DENSITY * speed**2 * _USUAL_TOTAL
    viscosity = water.kinematic_viscosity(density, temperature)
    added = water.water_resistance(
        speed, calm, _USUAL_LENGTH, 1.0, density, viscosity, REFERENCE_VISCOSITY
    )
    return as_array(1 + added / calm)


def learn(needs: Needs, samples: Samples, reference: Mask) -> tuple[Indexes, Mask, Learning]:
    """Each sample against the learnt baseline, the samples unlike any it saw, and its score."""
    if reference.sum() < _LEAST_SAMPLES:
        raise refusal(
            needs.spec.service.place,
            f"with no baseline, one is learnt from at least {_LEAST_SAMPLES} samples, and the "
            f"filters leave {reference.sum()} in the reference period: set a later reference_end",
        )
    inputs = _inputs(needs, samples)
    raw = np.column_stack(list(inputs.values()))
    low, high = raw[reference].min(axis=0), raw[reference].max(axis=0)
    margin = _BEYOND * np.maximum(high - low, [0.1, *[1.0] * (len(low) - 1)])
    unseen = np.any((raw < low - margin) | (raw > high + margin), axis=1)
    scaled = (raw - raw[reference].mean(axis=0)) / np.maximum(raw[reference].std(axis=0), 1e-3)
    plain = samples.speed**3 * _by_temperature(samples)
    left = np.log(samples["power"] / plain)
    known = np.flatnonzero(reference)
    drift = _drift(samples.time[known], scaled[known], left[known])
    left = np.where(reference, left - drift * (samples.time - samples.time[known[0]]), left)
    earlier, later = np.split(known, [3 * len(known) // 4])
    first = _fitted(needs, scaled, left, earlier, None)
    error = np.abs(np.expm1(first.predict(scaled[later[:5000]]) - left[later[:5000]])).mean()
    process = _fitted(needs, scaled, left, known, first.kernel_)
    chunks = np.array_split(scaled, 1 + len(scaled) // 5000)
    mean, spread = np.concatenate([process.predict(each, return_std=True) for each in chunks], 1)
    expected = as_array(np.exp(mean) * plain)
    excess = samples["power"] / expected - 1
    needs.findings.warn(
        "With no trial or baseline, she is held against one learnt from the reference period, "
        f"which was {show(error, 'percent', 2)} out on later samples. Her state at its start "
        "counts as clean."
    )
    indexes = Indexes(excess, expected, 1 - (1 + excess) ** (-1 / 3), excess * np.nan, spread**-2)
    needs.findings.assume(
        "With a learnt baseline, the speed loss is by a cube law, and the water's temperature "
        "acts as on a usual merchant ship."
    )
    score = Learning.from_si(
        inputs=list(inputs),
        samples=min(len(known), _MOST_SAMPLES),
        later_samples=min(len(later), 5000),
        mean_error=float(error),
    )
    return indexes, np.asarray(unseen | (spread > _UNSURE * np.median(spread[reference]))), score


def _drift(time: Array, inputs: Array, output: Array) -> float:
    """The fouling within the reference period, which the process would put down to its inputs."""
    days = (time - time[0]) / DAY
    terms = np.column_stack([days, np.ones(len(days)), inputs, inputs**2])
    return float(np.linalg.lstsq(terms, output)[0][0] / DAY) if days[-1] >= _LEAST_DAYS else 0.0


def _fitted(needs: Needs, inputs: Array, output: Array, rows: np.ndarray, kernel: Any) -> Any:
    """With a `kernel`, its length scales are kept."""
    try:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, WhiteKernel
    except ImportError:
        cause = 'learning a baseline needs scikit-learn: pip install "seatrial[service]"'
        raise refusal(needs.spec.service.place, cause) from None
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

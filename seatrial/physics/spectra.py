"""Wave spectra, their spreading, and the mean resistance in an irregular sea."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, Real, as_array, signed

# Reflection grows with frequency, so short seas need this high an upper limit [rad/s].
_TOP_FREQUENCY = 12.0
# Below this frequency times the period, both spectra hold under 1e-6 of their energy.
_LOWEST_FREQUENCY_PERIOD = 2.6
# Too small to change any real frequency or period, it takes a spectrum to its limit at 0.
_TINY = 1e-30
_STEPS = np.linspace(0, 1, 96)
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_DIRECTION_PANELS = 6


@_formula()
def pierson_moskowitz(frequency: Real, height: Real, period: Real) -> Array:
    """Wind-sea spectrum [m² s] at `frequency` [rad/s] (ITTC's modified Pierson-Moskowitz).

    `height` is the significant height [m] and `period` the mean period T01 [s].
    """
    frequency, period = frequency + _TINY, period + _TINY
    scale = (period * frequency) ** -4.0
    return as_array(173 * height**2 * scale / frequency * np.exp(-691 * scale))


@_formula()
def jonswap(frequency: Real, height: Real, period: Real) -> Array:
    """Swell spectrum [m² s] at `frequency` [rad/s] (JONSWAP, peak enhancement 3.3).

    The peak period is 1.3 `period`, and the spectrum's own T01 is 1.084 `period`.
    """
    frequency, period = frequency + _TINY, period + _TINY
    cycles = as_array(period * frequency / (2 * np.pi))
    width = np.where(1.3 * cycles <= 1, 0.07, 0.09)
    peak = 3.3 ** np.exp(-((1.3 * cycles - 1) ** 2) / (2 * width**2))
    scale = cycles**-4.0
    return as_array(0.072 * height**2 * scale / frequency * np.exp(-0.44 * scale) * peak)


@_formula()
def cosine_spreading(offset: Real, exponent: Real) -> Array:
    """Share of wave energy per radian at `offset` from the mean direction: cos^(2s)."""
    cos = np.maximum(np.cos(offset), 0)
    return as_array(_spreading_scale(exponent) / np.pi * cos ** (2 * exponent) * np.sign(cos))


@np.vectorize(otypes="d")
def _spreading_scale(s: float) -> float:
    return math.exp(2 * s * math.log(2) + 2 * math.lgamma(s + 1) - math.lgamma(2 * s + 1))


class SeaKind(NamedTuple):
    """A spectrum with its spreading, and its other periods over the one that it takes."""

    spectrum: Callable[[Real, Real, Real], Array]
    spreading: float | None
    peak_period_ratio: float
    zero_crossing_period_ratio: float


WIND_SEA = SeaKind(pierson_moskowitz, 1.0, 1.296, 0.92)
SWELL = SeaKind(jonswap, 75.0, 1.3, 1.009)


@_formula("the period is under 0.22 s")
def wave_components(period: Real, kind: SeaKind) -> tuple[Array, Array]:
    """Frequencies [rad/s] and squared amplitudes [m²] of a sea 1 m high, on a new last axis."""
    period = as_array(period)[..., None]
    lowest = _LOWEST_FREQUENCY_PERIOD / period
    span = np.log(_TOP_FREQUENCY / np.where(lowest < _TOP_FREQUENCY, lowest, np.nan))
    # Even in log frequency round the peak, and wider in the smooth tail.
    frequency = lowest * np.exp(span * (0.6 * _STEPS + 0.4 * _STEPS**4))
    width = frequency * span * (0.6 + 1.6 * _STEPS**3) * _STEPS[1]
    width[..., [0, -1]] /= 2
    return frequency, 2 * kind.spectrum(frequency, 1.0, period) * width


@_formula()
def wave_directions(
    mean_angle: Real, spreading: float | None, jumps: Sequence[float] = ()
) -> tuple[Array, Array]:
    """Angles [rad] and their shares of the energy, on a new last axis.

    The quadrature breaks at `jumps`, the angles at which the response is discontinuous.
    """
    mean_angle = as_array(mean_angle)[..., None]
    if spreading is None:
        return mean_angle, np.ones_like(mean_angle)
    reach = min(np.pi / 2, 3.4 / np.sqrt(spreading))
    even = np.linspace(-reach, reach, _DIRECTION_PANELS + 1) + np.zeros_like(mean_angle)
    breaks = np.clip(signed(as_array(jumps) - mean_angle), -reach, reach)
    edges = np.sort(np.concatenate([even, breaks], axis=-1))[..., None]
    half_width = np.diff(edges, axis=-2) / 2
    offset = edges[..., :-1, :] + half_width * (1 + _GAUSS_NODES)
    share = cosine_spreading(offset, spreading) * half_width * _GAUSS_WEIGHTS
    flat = (*mean_angle.shape[:-1], -1)
    return mean_angle + offset.reshape(flat), share.reshape(flat)


@_formula("the period is under 0.22 s, or the response is not finite")
def irregular_resistance(
    response: Callable[[Array, Array, Array], Array],
    speed: Real,
    height: Real,
    period: Real,
    angle: Real,
    kind: SeaKind,
    jumps: Sequence[float] = (),
) -> Array:
    """Mean added resistance [N] in an irregular sea, by linear superposition.

    `response(frequency, angle, speed)` is the resistance per squared amplitude
    [N/m²] in regular waves. `angle` is the mean direction off the bow [rad].
    """
    frequency, energy = wave_components(period, kind)
    angles, share = wave_directions(angle, kind.spreading, jumps)
    regular = response(frequency[..., None, :], angles[..., None], as_array(speed)[..., None, None])
    by_angle = np.sum(regular * energy[..., None, :], axis=-1)
    total = height**2 * np.sum(by_angle * share, axis=-1)
    # A calm is often written with a period of 0.
    return np.where((height == 0) & (period == 0), 0 * (speed + angle), total)

"""Wave spectra, their spreading, and the mean resistance in an irregular sea."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from seatrial.physics._formula import _bare, _formula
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
    """Spectral density [m² s] of a wind sea, by the modified Pierson-Moskowitz spectrum.

    Args:
        frequency: Wave frequency, not that of encounter [rad/s].
        height: Significant wave height [m].
        period: Mean period T01 [s].

    The peak period is 1.296 T01. The result is 0 at a frequency or a period of 0.
    Valid for a wind sea in deep water.
    Source: ITTC 7.5-04-01-01.1.
    """
    frequency, period = frequency + _TINY, period + _TINY
    scale = (period * frequency) ** -4.0
    return as_array(173 * height**2 * scale / frequency * np.exp(-691 * scale))


@_formula()
def jonswap(frequency: Real, height: Real, period: Real) -> Array:
    """Spectral density [m² s] of a swell, by the JONSWAP spectrum with a peak factor of 3.3.

    Args:
        frequency: Wave frequency, not that of encounter [rad/s].
        height: Significant wave height [m].
        period: Period T of the swell [s].

    The peak period is 1.3 T, and the mean period T01 of this spectrum is 1.084 T. The result is 0
    at a frequency or a period of 0.
    Valid for a swell in deep water.
    Source: ITTC 7.5-04-01-01.1.
    """
    frequency, period = frequency + _TINY, period + _TINY
    cycles = as_array(period * frequency / (2 * np.pi))
    width = np.where(1.3 * cycles <= 1, 0.07, 0.09)
    peak = 3.3 ** np.exp(-((1.3 * cycles - 1) ** 2) / (2 * width**2))
    scale = cycles**-4.0
    return as_array(0.072 * height**2 * scale / frequency * np.exp(-0.44 * scale) * peak)


@_formula()
def cosine_spreading(offset: Real, exponent: Real) -> Array:
    """Share of the wave energy per radian [1/rad], by spreading with cos^(2s).

    Args:
        offset: Angle from the mean direction of the waves [rad].
        exponent: Parameter s: 1 for a wind sea and 75 for a swell [-].

    Valid for any angle. The result is 0 beyond 90° from the mean direction.
    Source: ITTC 7.5-04-01-01.1.
    """
    cos = np.maximum(np.cos(offset), 0)
    return as_array(_spreading_scale(exponent) / np.pi * cos ** (2 * exponent) * np.sign(cos))


@np.vectorize(otypes="d")
def _spreading_scale(s: float) -> float:
    return math.exp(2 * s * math.log(2) + 2 * math.lgamma(s + 1) - math.lgamma(2 * s + 1))


class SeaKind(NamedTuple):
    """A wave spectrum with its spreading. `WIND_SEA` and `SWELL` are the two usual ones.

    Args:
        spectrum: Function of frequency, height and period, such as `jonswap` [m² s].
        spreading: Parameter s of `cosine_spreading`, or None for a long-crested sea [-].
        peak_period_ratio: Peak period over the period that the spectrum takes [-].
        zero_crossing_period_ratio: Zero-crossing period over that same period [-].
    """

    spectrum: Callable[[Real, Real, Real], Array]
    spreading: float | None
    peak_period_ratio: float
    zero_crossing_period_ratio: float


WIND_SEA = SeaKind(pierson_moskowitz, 1.0, 1.296, 0.92)
SWELL = SeaKind(jonswap, 75.0, 1.3, 1.009)


@_formula("the period is under 0.22 s")
def wave_components(period: Real, kind: SeaKind) -> tuple[Array, Array]:
    """Frequencies [rad/s] and squared amplitudes [m²] of a sea 1 m high, on a new last axis.

    Args:
        period: Wave period as the spectrum takes it; T01 for a wind sea [s].
        kind: Spectrum and spreading, such as `spectra.WIND_SEA` or `spectra.SWELL`.

    Valid for periods of 1 s and more. The components end at 12 rad/s, so there is no answer for a
    period under 0.22 s.
    Source: this package's own quadrature.
    """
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
    """Wave angles [rad] and their shares of the energy [-], on a new last axis.

    Args:
        mean_angle: Mean direction that the waves come from, off the bow [rad].
        spreading: Parameter s of `cosine_spreading` as one number, or None for no spreading [-].
        jumps: Angles off the bow at which the response is discontinuous [rad].

    Valid for a response that is smooth between the `jumps`.
    Source: this package's own quadrature.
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
    share = _bare(cosine_spreading)(offset, spreading) * half_width * _GAUSS_WEIGHTS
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

    Args:
        response: Function of frequency, angle and speed that gives the added resistance per squared
            wave amplitude in regular waves [N/m²].
        speed: Speed through water [m/s].
        height: Significant wave height [m].
        period: Wave period as the spectrum takes it; T01 for a wind sea [s].
        angle: Mean direction that the waves come from, off the bow [rad].
        kind: Spectrum and spreading, such as `spectra.WIND_SEA` or `spectra.SWELL`.
        jumps: Angles off the bow at which the response is discontinuous [rad].

    A height of 0 gives 0, also with a period of 0.
    Valid for periods of 1 s and more, where the resistance grows with the square of the height.
    Source: ITTC 7.5-04-01-01.1.
    """
    frequency, energy = _bare(wave_components)(period, kind)
    angles, share = _bare(wave_directions)(angle, kind.spreading, jumps)
    regular = response(frequency[..., None, :], angles[..., None], as_array(speed)[..., None, None])
    by_angle = np.sum(regular * energy[..., None, :], axis=-1)
    return _in_height(np.sum(by_angle * share, axis=-1), height, period, speed + angle)


def _in_height(unit_resistance: Array, height: Real, period: Real, others: Real) -> Array:
    total = height**2 * unit_resistance
    # A calm is often written with a period of 0.
    if np.count_nonzero(height == 0):
        total = np.where((height == 0) & (period == 0), 0 * others, total)
    return as_array(total)

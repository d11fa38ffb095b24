"""Added resistance in waves: STAWAVE-1, STAWAVE-2 and SNNM.

Angles say where the waves come from, off the bow: 0 is a head sea.
Frequencies are the waves' own [rad/s], not those of encounter.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import i1e, k1e

from seatrial.physics._formula import _bare, _formula
from seatrial.physics.base import Array, G, Real, as_array, fold
from seatrial.physics.spectra import (
    WIND_SEA,
    SeaKind,
    _in_height,
    irregular_resistance,
    wave_components,
)

# At this trim angle [rad] SNNM's exponent d1 changes sign.
SNNM_TRIM_LIMIT = 0.032


class Hull(NamedTuple):
    """The main dimensions of one hull. Each is one number, not an array.

    Args:
        length: Length between perpendiculars [m].
        beam: Breadth on the waterline [m].
        draught_fore: Draught at the forward perpendicular [m].
        draught_aft: Draught at the aft perpendicular [m].
        block_coefficient: Block coefficient C_B [-].
        pitch_gyradius_ratio: Radius of gyration in pitch over the length [-].
        length_of_entrance: From the stem to 99 % of the breadth on the waterline [m].
        length_of_run: From the stern to 99 % of the breadth on the waterline [m].

    Only SNNM needs the last two, and `particulars.end_lengths` estimates them. A formula raises
    ValueError for a length, breadth, mean draught or block coefficient of 0 or less.
    """

    length: float
    beam: float
    draught_fore: float
    draught_aft: float
    block_coefficient: float
    pitch_gyradius_ratio: float = 0.25
    length_of_entrance: float = math.nan
    length_of_run: float = math.nan

    @property
    def draught(self) -> float:
        """Mean draught [m]."""
        return (self.draught_fore + self.draught_aft) / 2

    @property
    def volume(self) -> float:
        """Displaced volume [m³]."""
        return self.block_coefficient * self.length * self.beam * self.draught

    @property
    def trim_angle(self) -> float:
        """Size of the trim [rad], by the head or by the stern."""
        return math.atan(abs(self.draught_aft - self.draught_fore) / self.length)


@_formula()
def froude_number(speed: Real, length: Real) -> Array:
    """Froude number [-].

    Args:
        speed: Speed through water [m/s].
        length: Length of the ship, or the depth for a depth Froude number [m].

    Valid for any positive length.
    Source: none is needed, since this is a definition.
    """
    return as_array(speed / np.sqrt(G * length))


@_formula()
def in_bow_sector(angle: Real) -> Array:
    """1 [-] for waves within 45° of the bow, and 0 for other waves.

    Args:
        angle: Direction that the waves come from, off the bow; 0 is a head sea [rad].

    Valid for any angle. The STAWAVE methods give no correction outside this sector.
    Source: ITTC 7.5-04-01-01.1.
    """
    # The margin keeps a sea at exactly 45° inside after conversion from degrees.
    return as_array(np.heaviside(np.pi / 4 + 1e-9 - fold(angle), 1))


@_formula()
def stawave1(height: Real, beam: Real, bow_length: Real, density: Real) -> Array:
    """Mean added resistance [N] in short head waves, by STAWAVE-1.

    Args:
        height: Significant wave height [m].
        beam: Breadth on the waterline [m].
        bow_length: From the stem to 95 % of the breadth on the waterline [m].
        density: Density of the water [kg/m³].

    Valid for waves within 45° of the bow, while heave and pitch are small.
    Source: STA-JIP, as given in ITTC 7.5-04-01-01.1.
    """
    return as_array(density * G * height**2 * beam * np.sqrt(beam / bow_length) / 16)


@_formula("the speed is negative")
def stawave2_regular(
    frequency: Real, speed: Real, hull: Hull, density: Real
) -> tuple[Array, Array]:
    """Motion and reflection parts of the resistance per squared amplitude [N/m²], by STAWAVE-2.

    Args:
        frequency: Wave frequency, not that of encounter [rad/s].
        speed: Speed through water [m/s].
        hull: Main dimensions of the ship, as a `Hull`.
        density: Density of the water [kg/m³].

    Valid for waves within 45° of the bow, L of 50 to 400 m, L/B of 4 to 9, B/T of 2.2 to 9, C_B of
    0.50 to 0.90 and Froude numbers of 0.10 to 0.30.
    Source: STAWAVE-2, as given in ITTC 7.5-04-01-01.1.
    """
    _require_dimensions(hull)
    tuning, motion, reflection = _stawave2_by_speed(speed, hull)
    resonance = _stawave2_resonance(frequency * tuning, hull)
    return density * motion * resonance, density * reflection * _reflected_share(frequency, hull)


@_formula("the speed is negative, or the period is under 0.22 s")
def stawave2(
    height: Real, period: Real, speed: Real, hull: Hull, density: Real, kind: SeaKind = WIND_SEA
) -> Array:
    """Mean added resistance [N] in an irregular, long-crested head sea, by STAWAVE-2.

    Args:
        height: Significant wave height [m].
        period: Wave period as the spectrum takes it; T01 for a wind sea [s].
        speed: Speed through water [m/s].
        hull: Main dimensions of the ship, as a `Hull`.
        density: Density of the water [kg/m³].
        kind: Spectrum, such as `spectra.WIND_SEA` or `spectra.SWELL`. Its spreading is ignored.

    Valid for waves within 45° of the bow, L of 50 to 400 m, L/B of 4 to 9, B/T of 2.2 to 9, C_B of
    0.50 to 0.90 and Froude numbers of 0.10 to 0.30.
    Source: STAWAVE-2, as given in ITTC 7.5-04-01-01.1.
    """
    return density * _in_height(_stawave2_in_sea(kind, period, hull)(speed), height, period, speed)


def _stawave2_in_sea(kind: SeaKind, period: Real, hull: Hull) -> Callable[[Real], Array]:
    """By the speed, for a height and a density of 1. What the speed leaves alike is done once."""
    _require_dimensions(hull)
    frequency, energy = _bare(wave_components)(period, kind)
    reflected = np.vecdot(_reflected_share(frequency, hull), energy)

    def at(speed: Real) -> Array:
        tuning, motion, reflection = _stawave2_by_speed(speed, hull)
        resonance = _stawave2_resonance(frequency * tuning[..., None], hull)
        return as_array(motion * np.vecdot(resonance, energy) + reflection * reflected)

    return at


def _stawave2_by_speed(speed: Real, hull: Hull) -> tuple[Array, Array, Array]:
    """The tuning per frequency, and the peaks of the motion and the reflection per density."""
    length, beam, block = hull.length, hull.beam, hull.block_coefficient
    froude = as_array(speed) / math.sqrt(G * length)
    tuning = math.sqrt(length / G) * hull.pitch_gyradius_ratio ** (1 / 3) / 1.17 * froude**0.143
    motion = 4 * G * beam**2 / length * 60.3 * block**1.34 * _speed_shape(froude)
    bluntness = 0.692 * (froude * math.sqrt(length / hull.draught)) ** 0.769 + 1.81 * block**6.95
    return as_array(tuning), motion, as_array(0.5 * G * beam * bluntness)


def _stawave2_resonance(tuning: Real, hull: Hull) -> Array:
    return _resonance(tuning, 14.0, -566 * (hull.length / hull.beam) ** -2.66)


def _reflected_share(frequency: Real, hull: Hull) -> Array:
    depth_ratio = 1.5 * hull.draught / G * frequency**2
    # Scaled Bessel functions: I1 itself overflows in short waves.
    bessel_ratio = k1e(depth_ratio) / i1e(depth_ratio) * np.exp(-2 * depth_ratio)
    return as_array(1 / (1 + (bessel_ratio / np.pi) ** 2))


@_formula("the speed is negative or far too high")
def snnm_regular(
    frequency: Real, angle: Real, speed: Real, hull: Hull, density: Real
) -> tuple[Array, Array]:
    """Motion and reflection parts of the resistance per squared amplitude [N/m²], by SNNM.

    Args:
        frequency: Wave frequency, not that of encounter [rad/s].
        angle: Direction that the waves come from, off the bow; 0 is a head sea [rad].
        speed: Speed through water [m/s].
        hull: Main dimensions, with `length_of_entrance` and `length_of_run`, as a `Hull`.
        density: Density of the water [kg/m³].

    Raises:
        ValueError: The hull has no lengths of entrance and run, its trim is 0.032 rad or more, or
            its draught is not below its breadth.

    Between beam and following seas, the product a1·a2 is interpolated linearly in the angle. That
    reading of the method is unconfirmed. The result can be negative in following seas.
    Valid for L of 75 to 400 m, L/B of 5 to 8, B/T of 2 to 8, C_B of 0.52 to 0.88 and Froude numbers
    of 0.09 to 0.30.
    Source: SNNM, as given in ITTC 7.5-04-01-01.1.
    """
    _require_snnm_hull(hull)
    arguments = as_array(frequency), fold(angle), as_array(speed), hull
    return density * G * _snnm_motion(*arguments), density * G * _snnm_reflection(*arguments)


@_formula("the speed is negative or far too high, or the period is under 0.22 s")
def snnm(
    height: Real,
    period: Real,
    angle: Real,
    speed: Real,
    hull: Hull,
    density: Real,
    kind: SeaKind = WIND_SEA,
) -> Array:
    """Mean added resistance [N] in an irregular sea from any direction, by SNNM.

    Args:
        height: Significant wave height [m].
        period: Wave period as the spectrum takes it; T01 for a wind sea [s].
        angle: Mean direction that the waves come from, off the bow; 0 is a head sea [rad].
        speed: Speed through water [m/s].
        hull: Main dimensions, with `length_of_entrance` and `length_of_run`, as a `Hull`.
        density: Density of the water [kg/m³].
        kind: Spectrum and spreading, such as `spectra.WIND_SEA` or `spectra.SWELL`.

    Raises:
        ValueError: The hull has no lengths of entrance and run, its trim is 0.032 rad or more, or
            its draught is not below its breadth.

    Between beam and following seas, the product a1·a2 is interpolated linearly in the angle. That
    reading of the method is unconfirmed. The result can be negative in following seas.
    Valid for L of 75 to 400 m, L/B of 5 to 8, B/T of 2 to 8, C_B of 0.52 to 0.88 and Froude numbers
    of 0.09 to 0.30.
    Source: SNNM, as given in ITTC 7.5-04-01-01.1.
    """

    def response(frequency: Array, at_angle: Array, at_speed: Array) -> Array:
        return as_array(np.add(*_bare(snnm_regular)(frequency, at_angle, at_speed, hull, 1.0)))

    _require_snnm_hull(hull)
    entrance = _half_angle(hull.beam, hull.length_of_entrance)
    jumps = (-entrance, entrance)
    return density * _bare(irregular_resistance)(
        response, speed, height, period, angle, kind, jumps
    )


def _require_dimensions(hull: Hull) -> None:
    if min(hull.length, hull.beam, hull.draught, hull.block_coefficient) <= 0:
        raise ValueError("The Hull needs a length, beam, draught and block_coefficient above 0")


def _require_snnm_hull(hull: Hull) -> None:
    _require_dimensions(hull)
    if not (hull.length_of_entrance > 0 and hull.length_of_run > 0):
        raise ValueError(
            "SNNM needs a Hull with length_of_entrance and length_of_run [m] above 0. "
            "Give both; particulars.end_lengths estimates them."
        )
    if hull.trim_angle >= SNNM_TRIM_LIMIT:
        raise ValueError(f"SNNM does not hold for a trim of {SNNM_TRIM_LIMIT} rad or more")
    if max(hull.draught_fore, hull.draught_aft) >= hull.beam:
        raise ValueError("SNNM needs a draught below the beam")


def _speed_shape(froude: Array) -> Array:
    return as_array(froude**1.5 * np.exp(-3.5 * froude))


def _resonance(tuning: Real, long_wave_exponent: float, short_wave_exponent: float) -> Array:
    log_tuning = np.log(tuning)
    long_waves = log_tuning < 0
    b1 = np.where(long_waves, 11.0, -8.5)
    d1 = np.where(long_waves, long_wave_exponent, short_wave_exponent)
    return as_array(np.exp(b1 * (log_tuning + (1 - np.exp(d1 * log_tuning)) / d1)))


def _half_angle(beam: float, length: float) -> float:
    return math.atan(0.495 * beam / length)


def _snnm_speed_shape(froude: Array) -> Array:
    return np.where(froude < 0.12, 0.0072 + 0.1676 * froude, _speed_shape(np.abs(froude)))


def _snnm_motion(frequency: Array, angle: Array, speed: Array, hull: Hull) -> Array:
    length, beam, block = hull.length, hull.beam, hull.block_coefficient
    froude = _bare(froude_number)(speed, length)
    log_beam = math.log(beam / max(hull.draught_fore, hull.draught_aft))
    fullness = 0.87 / block

    cos_ahead = np.maximum(np.cos(angle), 0)
    ahead = fullness ** ((1 + froude) * cos_ahead) * (1 + 2 * cos_ahead) / 3
    ahead = ahead * _snnm_speed_shape(froude)
    group_speed = G / (2 * frequency)
    overtaking = _bare(froude_number)(speed - group_speed, length)
    astern = np.where(overtaking >= 0.12, fullness ** (1 + overtaking), fullness) * np.where(
        overtaking <= 0, 0.0072 * (2 * speed / group_speed - 1), _snnm_speed_shape(overtaking)
    )
    share_astern = np.maximum(angle / (np.pi / 2) - 1, 0)
    amplitude = (1 - share_astern) * ahead + share_astern * astern

    form = (
        2.142
        * hull.pitch_gyradius_ratio ** (1 / 3)
        * (block / 0.65) ** 0.17
        * (1 - 0.111 / block * (log_beam - math.log(2.75)))
    )
    encounter = (1.157 * froude - 1.377 * froude**2) * np.abs(np.cos(angle))
    encounter = encounter + 0.618 * (13 + np.cos(2 * angle)) / 14
    resonance = _resonance(
        form * math.sqrt(length / (2 * np.pi * G)) * encounter * frequency,
        566 * (length * block / beam) ** -2.66,
        -566 * (length / beam) ** -2.66 * (4 - 125 * hull.trim_angle),
    )
    scale = 3859.2 * beam**2 / length * block**1.34 * hull.pitch_gyradius_ratio**2
    return as_array(scale * (1 + 28.7 * hull.trim_angle) / log_beam * amplitude * resonance)


def _snnm_reflection(frequency: Array, angle: Array, speed: Array, hull: Hull) -> Array:
    entrance = _half_angle(hull.beam, hull.length_of_entrance)
    run = _half_angle(hull.beam, hull.length_of_run)
    cos = np.cos(angle)

    def reflected(half_angle: float, to_port: Array, to_starboard: Array) -> Array:
        """Both sides of the bow or the stern, each weighted by whether the waves reach it."""
        sides = ((to_port, half_angle + angle), (to_starboard, half_angle - angle))
        at_rest = sum(weight * np.sin(incidence) ** 2 for weight, incidence in sides)
        under_way = sum(
            weight * (cos - math.cos(half_angle) * np.cos(incidence)) for weight, incidence in sides
        )
        return as_array(at_rest + 2 * speed / G * under_way * frequency)

    wave_number_excess = np.maximum(frequency**2 / (2 * np.pi * G) - 1 / (2.5 * hull.length), 0)
    deepest = max(hull.draught_fore, hull.draught_aft)
    fine = 4 if hull.block_coefficient <= 0.75 else 2
    stern_draught = deepest * (fine + np.sqrt(np.abs(cos))) / (fine + 1)
    exponent = (
        (1 + 4 * np.sqrt(_bare(froude_number)(speed, hull.length))) * cos * (angle <= entrance)
    )
    flare = (0.87 / hull.block_coefficient) ** exponent

    bow = reflected(entrance, flare * (angle <= np.pi - entrance), flare * (angle <= entrance))
    stern = reflected(run, as_array(angle >= np.pi - run), as_array(angle >= run))
    bow = bow * -np.expm1(-4 * np.pi * deepest * wave_number_excess)
    stern = stern * -np.expm1(-4 * np.pi * stern_draught * wave_number_excess)
    return as_array(2.25 / 4 * hull.beam * (bow - stern))

"""The user's tables of curves and coefficients."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seatrial.model.record import Record, key
from seatrial.physics.base import Array, Real, as_array


class BaselineRow(Record):
    """One speed of a baseline: the prediction for calm, deep water at 15 °C and 1026 kg/m³."""

    speed: float | None = key("speed_kn", "Speed through water", ge=0, le=70)
    power: float | None = key("power_kw", "Shaft power, all shafts", ge=0, le=500_000)
    delivered_power: float | None = key(
        "delivered_power_kw", "Delivered power, instead", ge=0, le=500_000
    )
    rpm: float | None = key("rpm", "Shaft speed", ge=0, le=6000)
    eta_d: float | None = key("eta_d", "Propulsive efficiency", ge=0.1, le=1)


class WindRow(Record):
    """One angle of a wind-tunnel table, from 0 to 180° or all the way round."""

    angle: float | None = key("angle_deg", "Apparent wind angle off the bow", ge=-180, le=360)
    c_aa: float | None = key("c_aa", "Resistance coefficient: positive in a head wind", ge=-4, le=4)
    c_x: float | None = key("c_x", "Forward force coefficient, instead: -C_AA", ge=-4, le=4)


class TransferRow(Record):
    """The mean added resistance in one regular wave."""

    angle: float | None = key("angle_deg", "Waves come from, off the bow; 0 is ahead", ge=0, le=180)
    speed: float | None = key("speed_kn", "Ship's speed", ge=0, le=70)
    frequency: float | None = key("frequency_rad_s", "The wave's own frequency", gt=0, le=30)
    period: float | None = key("period_s", "Its period, instead", gt=0.2, le=200)
    wavelength_ratio: float | None = key(
        "wavelength_ratio", "Its length over the ship's, instead", gt=0, le=100
    )
    resistance: float | None = key("resistance_n_m2", "Resistance over amplitude squared")
    coefficient: float | None = key("coefficient", "That over ρ g B²/L, instead", ge=-100, le=100)


class OpenWaterRow(Record):
    """One advance ratio of the propeller's open-water curves."""

    j: float | None = key("j", "Advance ratio J", ge=0, le=4)
    kt: float | None = key("kt", "Thrust coefficient K_T", ge=-1, le=2)
    kq: float | None = key("kq", "Torque coefficient K_Q", ge=-0.2, le=0.4)
    ten_kq: float | None = key("10kq", "Ten times K_Q, instead", ge=-2, le=4)


class ConsumptionRow(Record):
    """One load of the main engines' consumption curve."""

    power: float | None = key("power_kw", "Engine power, all engines", gt=0, le=300_000)
    sfoc: float | None = key("sfoc_g_kwh", "Fuel for each kWh", ge=100, le=600)


class PolarRow(Record):
    """One row of a maker's polar: a setting with lift and drag, or a wind angle with thrust."""

    spin_ratio: float | None = key(
        "spin_ratio", "A rotor's surface speed over the wind's", ge=0, le=12
    )
    cl: float | None = key("cl", "Lift coefficient, on the projected area", ge=0, le=25)
    cd: float | None = key("cd", "Drag coefficient", ge=0, le=15)
    angle: float | None = key("apparent_wind_deg", "Apparent wind angle, instead", ge=0, le=180)
    ct: float | None = key("ct", "Thrust coefficient at that angle", ge=-15, le=25)
    cy: float | None = key("cy", "Side force coefficient there, to leeward", ge=-25, le=25)
    cp: float | None = key("cp", "Own power over ½ ρ A V³", ge=0, le=10)


@dataclass(frozen=True, eq=False)
class OpenWaterTable:
    file: str
    advance_ratio: Array
    thrust: Array
    torque: Array


@dataclass(frozen=True, eq=False)
class PolarTable:
    """Lift, drag and power at each setting; or with `angle`, thrust, side force and power."""

    file: str
    first: Array
    second: Array
    power: Array
    spin_ratio: Array | None = None
    angle: Array | None = None


class PowerLawCurve:
    """A smooth curve through positive points that keeps their rises and falls.

    It is a monotone cubic in the logarithms, so a power law is reproduced
    exactly, and it goes on as the power law of its last two points at each end.
    """

    def __init__(self, x: Array, y: Array) -> None:
        from scipy.interpolate import PchipInterpolator, PPoly

        log_x, log_y = np.log(x), np.log(y)
        first, last = (np.diff(log_y) / np.diff(log_x))[[0, -1]]
        below, above = [0, 0, first, log_y[0] - first], [0, 0, last, log_y[-1]]
        pieces = np.column_stack([below, PchipInterpolator(log_x, log_y).c, above])
        self._in_logs: PPoly = PPoly(pieces, np.concatenate([log_x[:1] - 1, log_x, log_x[-1:] + 1]))

    def __call__(self, x: Real) -> Array:
        return as_array(np.exp(self._in_logs(np.log(x))))


@dataclass(frozen=True, eq=False)
class Baseline:
    """Predicted shaft power against speed, rising, with rpm and η_D where they are known."""

    file: str
    speed: Array
    power: Array
    rpm: Array | None = None
    eta_d: Array | None = None
    # Whether it is an estimate that has its shape from the runs.
    from_runs: bool = False

    def covers(self, speed: Real) -> bool:
        """Whether no speed lies beyond the table, but for the last bits of a conversion."""
        return not np.any((speed < self.speed[0] - 1e-9) | (speed > self.speed[-1] + 1e-9))

    @property
    def speeds(self) -> dict[str, Any]:
        """Its file and its range of speeds, as the data of a message."""
        return {"file": self.file, "least_kn": self.speed[0], "most_kn": self.speed[-1]}

    @cached_property
    def power_at(self) -> PowerLawCurve:
        return PowerLawCurve(self.speed, self.power)

    @cached_property
    def rpm_at(self) -> PowerLawCurve | None:
        return None if self.rpm is None else PowerLawCurve(self.speed, self.rpm)

    def speed_at(self, power: Real) -> Array:
        """The speed at a shaft power: the exact inverse of `power_at`."""
        log_speed, log_power, slope = self._inverse
        wanted = np.log(power)
        speed = np.exp(np.interp(wanted, log_power, log_speed, np.nan, np.nan))
        exponent = np.interp(wanted, log_power, slope)
        return as_array(speed * (power / self.power_at(speed)) ** (1 / exponent))

    @cached_property
    def _inverse(self) -> tuple[Array, Array, Array]:
        """The curve in logarithms with its slope, fine enough for one Newton step to finish."""
        inside = np.log(np.geomspace(self.speed[0], self.speed[-1], 2000))
        log_speed = np.concatenate([inside[:1] - np.log(4), inside, inside[-1:] + np.log(4)])
        log_power = np.log(self.power_at(np.exp(log_speed)))
        slope = np.gradient(log_power, log_speed)
        return log_speed, log_power, as_array(np.maximum(slope, 0.1))


@dataclass(frozen=True, eq=False)
class WindTable:
    """C_AA against the apparent wind angle."""

    angle: Array
    coefficient: Array


@dataclass(frozen=True, eq=False)
class TransferTable:
    """Added resistance per squared amplitude on a grid of speed, angle and frequency.

    `speed` is None where the table names none. `covered` is the range of
    frequencies that every one of its curves spans.
    """

    file: str
    speed: Array | None
    angle: Array
    frequency: Array
    response: Array
    per_density: bool
    covered: tuple[float, float]

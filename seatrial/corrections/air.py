"""The true wind, and the air's resistance on the superstructure and on an idle propulsor."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from seatrial.corrections.loading import mean_draught
from seatrial.corrections.readings import Readings
from seatrial.data import wind_data_sets
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES, as_written
from seatrial.model.propulsor import PropulsorUnit
from seatrial.model.record import TableFile
from seatrial.model.require import Require, idle_drag_coefficient, or_default
from seatrial.model.tables import WindTable
from seatrial.model.trial import Trial
from seatrial.physics import propulsor, wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array, Real, as_array, wrap

BY_IDLE_DRAG = "the idle propulsor's drag"


class TrueWind(NamedTuple):
    """The true wind: each run's own at the anemometer, and the one used, at 10 m."""

    measured_true_wind: Array
    measured_true_wind_from: Array
    true_wind: Array
    true_wind_from: Array
    true_wind_angle: Array


@dataclass(frozen=True)
class Anemometer:
    """From the apparent wind aloft to the true wind at 10 m."""

    height: float
    exponent: float
    mean_of_double_runs: bool

    def true_wind(self, readings: Readings) -> TrueWind:
        own = wind.true_wind(
            readings.apparent_wind, readings.apparent_wind_angle, readings.sog, readings.heading
        )
        speed, direction = own
        if self.mean_of_double_runs:
            pairs = (len(speed), -1, 2)
            mean = wind.mean_wind(speed.reshape(pairs), direction.reshape(pairs))
            speed, direction = (np.repeat(part, 2, axis=-1) for part in mean)
        return TrueWind(*own, self.at_10_m(speed), direction, wrap(direction - readings.heading))

    def at_10_m(self, true_speed: Real) -> Array:
        return wind.wind_at_height(true_speed, self.height, REFERENCE_WIND_HEIGHT, self.exponent)

    def reading(self, true_speed: Real, true_angle: Real, speed: Real) -> tuple[Array, Array]:
        """The apparent wind that it feels in a true wind at 10 m."""
        aloft = wind.wind_at_height(true_speed, REFERENCE_WIND_HEIGHT, self.height, self.exponent)
        return wind.apparent_wind(aloft, true_angle, speed)


class WindLoad(NamedTuple):
    """The wind's resistance, and the apparent wind at 10 m and the coefficient behind it."""

    relative_wind: Array
    relative_wind_angle: Array
    wind_coefficient: Array
    wind_resistance: Array


@dataclass(frozen=True)
class Superstructure:
    """The ship above water: the frontal area, and C_AA against the apparent wind angle."""

    method: Literal["data-set", "fujiwara", "table"]
    name: str
    area: float
    coefficient: Callable[[Real], Array]
    table: WindTable | None = None

    def load(self, true_speed: Real, true_angle: Real, speed: Real, density: Real) -> WindLoad:
        """The resistance beyond that of still air, in a true wind at 10 m."""
        relative, angle = wind.apparent_wind(true_speed, true_angle, speed)
        coefficient = self.coefficient(angle)
        resistance = wind.wind_resistance(
            coefficient, self.coefficient(0.0), relative, speed, self.area, density
        )
        return WindLoad(relative, angle, coefficient, resistance)


def set_up_superstructure(trial: Trial, findings: Findings) -> Superstructure | None:
    """The wind method for the trial's condition, or None where it is left out."""
    condition, ship, methods = trial.condition, trial.spec.ship, trial.spec.methods
    hint = ': a data set, "fujiwara", a table or "none"'
    choice = condition.wind or Require(trial, findings).value(methods, "wind", hint)
    if not (by := wind_needed_by(trial)):
        return None
    if str(methods.wind).lower() == "none":
        findings.add("wind_overrides_none", by=by)
    require = Require(trial, findings, by)
    area = require.number(condition, "transverse_area")
    if isinstance(choice, TableFile):
        if (table := trial.wind_tables.get(choice.table)) is None:
            return None
        name = f"wind-tunnel table {choice.table}"
        return Superstructure(
            "table", name, area, _looked_up(table.angle, table.coefficient), table
        )
    if choice.lower() == "fujiwara":
        windage = wind.Windage(
            require.number(ship, "loa"),
            require.number(ship, "beam"),
            *(require.number(condition, attribute) for attribute in wind.Windage._fields[2:]),
        )
        coefficient = partial(wind.fujiwara, windage=windage)
        return Superstructure("fujiwara", METHOD_TITLES["fujiwara"], area, coefficient)
    points = wind_data_sets().get(choice.lower())
    return points and Superstructure(
        "data-set", f"ITTC data set {choice}", area, _looked_up(*points)
    )


def _looked_up(angles: Array, coefficients: Array) -> Callable[[Real], Array]:
    return partial(wind.tabulated_wind_coefficient, angles=angles, coefficients=coefficients)


def wind_needed_by(trial: Trial) -> str:
    """The wind method as trial.toml writes it; empty where there is none."""
    choice = trial.condition.wind or trial.spec.methods.wind or "none"
    choice = choice.lower() if isinstance(choice, str) else choice
    return "" if choice == "none" else as_written("wind", choice)


def unit_size(unit: PropulsorUnit, draught: float, require: Require) -> tuple[float, float]:
    """The projected area of all the units of one kind, and their centre's height above water."""
    kind = require.value(unit, "type", ': "rotor", "suction-wing" or "wing"')
    height = require.number(unit, "height")
    width = require.number(unit, "diameter" if kind == "rotor" else "chord") if kind else np.nan
    if (base := require.number(unit, "base_above_keel")) <= draught:
        require.findings.problem("propulsor_under_water", unit.place, at="base_above_keel_m")
    return or_default(unit, "count", require.findings) * height * width, base + height / 2 - draught


@dataclass(frozen=True)
class IdleDrag:
    """The units that stand in the wind when idle: the drag area and the height, by their kind."""

    units: dict[int, tuple[float, float]]
    exponent: float
    method: str

    def in_runs(self, flow: tuple[Real, Real, Real, Real], readings: Readings) -> Array:
        """The drag of those that stand idle in each run, in a true wind at 10 m."""
        (true_speed, true_angle, speed, density), total = flow, as_array(0.0)
        for kind, (drag_area, height) in self.units.items():
            idle = 1 - readings.units[kind].share if readings.units else readings.idle
            aloft = wind.wind_at_height(true_speed, REFERENCE_WIND_HEIGHT, height, self.exponent)
            apparent, angle = wind.apparent_wind(aloft, true_angle, speed)
            total = total + idle * propulsor.idle_drag(
                apparent, angle, drag_area, 1.0, density, self.method == "along-wind"
            )
        return total


def set_up_idle_drag(trial: Trial, findings: Findings) -> IdleDrag | None:
    """The idle drag, or None where no propulsor stands in the wind."""
    fitted, methods = trial.spec.wind_propulsion, trial.spec.methods
    if fitted is None or methods.idle_drag == "none":
        return None
    units, require = {}, Require(trial, findings, BY_IDLE_DRAG)
    for kind, unit in enumerate(fitted.all_units()):
        if not or_default(unit, "stowed_when_idle", findings):
            area, height = unit_size(unit, mean_draught(trial, require), require)
            units[kind] = (area * idle_drag_coefficient(unit, findings), height)
    if not units:
        return None
    method = or_default(methods, "idle_drag", findings)
    return IdleDrag(units, trial.wind_profile_exponent, method)

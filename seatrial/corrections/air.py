"""The true wind, and the air's resistance on the superstructure and on an idle propulsor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from seatrial.corrections.loading import mean_draught
from seatrial.corrections.readings import Readings, require_air
from seatrial.data import wind_data_sets
from seatrial.model.needs import Needs
from seatrial.model.propulsor import PropulsorUnit
from seatrial.model.record import TableFile
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.physics import propulsor, wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array, Real, as_array, wrap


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


def require_anemometer(needs: Needs, runs: Sequence[Run], readings: Readings, by: str) -> None:
    """See that all is there to work out the wind's force in these runs."""
    needs.number(needs.spec.loading, "anemometer_height", by)
    for attribute in ("heading", "apparent_wind", "apparent_wind_angle"):
        needs.column(runs, attribute, by)
    require_air(needs, runs, readings, by)


class WindLoad(NamedTuple):
    """The wind's resistance, and the apparent wind at 10 m and the coefficient behind it."""

    relative_wind: Array
    relative_wind_angle: Array
    wind_coefficient: Array
    wind_resistance: Array


@dataclass(frozen=True)
class Superstructure:
    """The ship above water: her frontal area, and C_AA against the apparent wind angle."""

    name: str
    area: float
    coefficient: Callable[[Real], Array]

    def load(self, true_speed: Real, true_angle: Real, speed: Real, density: Real) -> WindLoad:
        """The resistance beyond that of still air, in a true wind at 10 m."""
        relative, angle = wind.apparent_wind(true_speed, true_angle, speed)
        coefficient = self.coefficient(angle)
        resistance = wind.wind_resistance(
            coefficient, self.coefficient(0.0), relative, speed, self.area, density
        )
        return WindLoad(relative, angle, coefficient, resistance)


def wind_choice(needs: Needs, condition: Condition) -> str | None:
    """The wind method for a condition, as trial.toml writes it; None where there is none."""
    choice = condition.wind or needs.value(
        needs.spec.methods, "wind", "the analysis", ': a data set, "fujiwara", a table or "none"'
    )
    if isinstance(choice, TableFile):
        return f'wind = {{ table = "{choice.table}" }}'
    return None if choice is None or choice.lower() == "none" else f'wind = "{choice.lower()}"'


def set_up_superstructure(needs: Needs, condition: Condition) -> Superstructure | None:
    """The wind method for a condition, or None where it is left out."""
    by = wind_choice(needs, condition)
    if by is None:
        return None
    choice = condition.wind or needs.spec.methods.wind
    if str(needs.spec.methods.wind).lower() == "none":
        needs.findings.warn(f'Wind is corrected for: the condition\'s own {by} overrides "none".')
    area = needs.number(condition, "transverse_area", by)
    if isinstance(choice, TableFile):
        table = needs.trial.wind_tables.get(choice.table)
        points = table and (table.angle, table.coefficient)
        name = f"wind-tunnel table {choice.table}"
    elif str(choice).lower() == "fujiwara":
        ship = needs.spec.ship
        windage = wind.Windage(
            needs.number(ship, "loa", by),
            needs.number(ship, "beam", by),
            *(needs.number(condition, attribute, by) for attribute in wind.Windage._fields[2:]),
        )
        return Superstructure(
            "Fujiwara's regression", area, partial(wind.fujiwara, windage=windage)
        )
    else:
        points = wind_data_sets().get(str(choice).lower())
        name = f"ITTC data set {choice}"
    if not points:
        return None
    angles, coefficients = points
    lookup = partial(wind.tabulated_wind_coefficient, angles=angles, coefficients=coefficients)
    return Superstructure(name, area, lookup)


def unit_size(needs: Needs, unit: PropulsorUnit, by: str) -> tuple[float, float]:
    """The projected area of all the units of one kind, and their centre's height above the keel."""
    kind = needs.value(unit, "type", by, ': "rotor", "suction-wing" or "wing"')
    height = needs.number(unit, "height", by)
    width = needs.number(unit, "diameter" if kind == "rotor" else "chord", by) if kind else np.nan
    centre = needs.number(unit, "base_above_keel", by) + height / 2
    return needs.default(unit, "count") * height * width, centre


def height_above_water(needs: Needs, unit: PropulsorUnit, centre: float, draught: float) -> float:
    """A unit's centre above the water, which its base must be too."""
    if (unit.base_above_keel or np.nan) <= draught:
        cause = "is under water at this draught; it is measured from the keel"
        needs.findings.complain(unit.place, cause, "base_above_keel_m", at="base_above_keel_m")
    return centre - draught


@dataclass(frozen=True)
class IdleDrag:
    """The units that stand in the wind when idle: the drag area and the height of each kind."""

    units: tuple[tuple[float, float], ...]
    exponent: float
    along_wind: bool

    def resistance(self, true_speed: Real, true_angle: Real, speed: Real, density: Real) -> Array:
        """Their drag in a true wind at 10 m."""
        total = as_array(0.0)
        for drag_area, height in self.units:
            aloft = wind.wind_at_height(true_speed, REFERENCE_WIND_HEIGHT, height, self.exponent)
            apparent, angle = wind.apparent_wind(aloft, true_angle, speed)
            total = total + propulsor.idle_drag(
                apparent, angle, drag_area, 1.0, density, self.along_wind
            )
        return total


def set_up_idle_drag(needs: Needs, exponent: float) -> IdleDrag | None:
    """The idle drag, or None where no propulsor stands in the wind."""
    fitted, by = needs.spec.wind_propulsion, "the idle propulsor's drag"
    if fitted is None or needs.spec.methods.idle_drag == "none":
        return None
    units = []
    for unit in fitted.all_units():
        if not needs.default(unit, "stowed_when_idle"):
            area, centre = unit_size(needs, unit, by)
            height = height_above_water(needs, unit, centre, mean_draught(needs, by))
            units.append((area * needs.default(unit, "idle_drag_coefficient"), height))
            if unit.type not in ("rotor", None) and not unit.given("idle_drag_coefficient"):
                needs.findings.warn(
                    "The idle wing's drag coefficient is the default for a rotor, 0.5, and a "
                    "feathered wing has far less: give idle_drag_coefficient or stowed_when_idle."
                )
    if not units:
        return None
    method = needs.default(needs.spec.methods, "idle_drag")
    return IdleDrag(tuple(units), exponent, method == "along-wind")

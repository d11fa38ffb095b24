"""The weather on the day, and what was measured in each run."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any, Literal

import numpy as np

from seatrial.model.record import RUN_TABLE, Record, key
from seatrial.numerics import some
from seatrial.physics.base import Array, as_array

SHAFTS = ("port", "starboard", "centre")
# Double runs whose powers are this close are at one setting.
SAME_POWER = 0.04
State = Literal["on", "off"]
# The state, the rpm and the power of each single wind propulsor.
UNIT_COLUMNS = tuple(
    tuple(f"propulsor_{number}{end}" for end in ("", "_rpm", "_power")) for number in range(1, 9)
)
PowerSource = Literal["power", "torque", "shafts", "delivered", "fuel"]
# The columns that can give the power, in order of preference.
POWER_SOURCES: dict[PowerSource, tuple[str, ...]] = {
    "power": ("power",),
    "torque": ("torque",),
    "shafts": tuple(f"{shaft}_{name}" for shaft in SHAFTS for name in ("power", "torque")),
    "delivered": ("delivered_power",),
    "fuel": ("fuel_flow", "fuel_volume_flow"),
}


def power_source(measured: Collection[str]) -> PowerSource | None:
    """What gives the power, where these quantities are measured."""
    usable = (source for source, names in POWER_SOURCES.items() if {*names} & {*measured})
    return next(usable, None)


def direction(name: str, meaning: str) -> Any:
    """A key for a direction or an angle, which may be written from -180 or from 0."""
    return key(name, meaning, ge=-180, le=360)


def _period(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0, le=35)


def _power(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0, le=300_000)


def _torque(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0, le=30_000)


def _rpm(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0, le=6000)


def _own_power(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0, le=10_000)


def _rotor_rpm(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=-1000, le=1000)


def _spread(name: str, meaning: str) -> Any:
    return key(name, meaning, ge=0)


class Environment(Record):
    """Water, air and sea. A column of the same name in the run table overrides each."""

    water_temperature: float | None = key("water_temperature_c", "Water temperature", ge=-3, le=40)
    water_density: float | None = key("water_density_kg_m3", "Water density", ge=985, le=1050)
    water_salinity: float | None = key(
        "water_salinity_psu", "Salinity, instead of the density", ge=0, le=45
    )
    water_depth: float | None = key("water_depth_m", "Water depth, surface to bed", gt=0, le=11_000)
    air_temperature: float | None = key("air_temperature_c", "Air temperature", ge=-50, le=55)
    air_pressure: float | None = key("air_pressure_hpa", "Air pressure", ge=800, le=1100)
    air_density: float | None = key(
        "air_density_kg_m3", "Air density, instead of temperature and pressure", ge=0.9, le=1.6
    )
    wave_height: float | None = key("wave_height_m", "Wind sea, significant height", ge=0, le=20)
    wave_period: float | None = _period("wave_period_s", "Wind sea, mean period")
    wave_peak_period: float | None = _period("wave_peak_period_s", "Wind sea, peak period")
    wave_zero_crossing_period: float | None = _period(
        "wave_zero_crossing_period_s", "Wind sea, zero-crossing period"
    )
    wave_from: float | None = direction("wave_from_deg", "Wind sea comes from")
    swell_height: float | None = key("swell_height_m", "Swell, significant height", ge=0, le=20)
    swell_period: float | None = _period("swell_period_s", "Swell, mean period")
    swell_peak_period: float | None = _period("swell_peak_period_s", "Swell, peak period")
    swell_zero_crossing_period: float | None = _period(
        "swell_zero_crossing_period_s", "Swell, zero-crossing period"
    )
    swell_from: float | None = direction("swell_from_deg", "Swell comes from")
    waves_measured: bool = key(
        "waves_measured", "The spectrum was measured, not judged by eye", False
    )
    bow_acceleration: float | None = key(
        "bow_acceleration_g", "Vertical acceleration at the bow, for STAWAVE-1's range", ge=0, le=2
    )


class Measured(Environment):
    """What the ship's instruments give."""

    heading: float | None = direction("heading_deg", "True heading")
    sog: float | None = key("sog_kn", "Speed over ground", ge=0, le=70)
    stw: float | None = key("stw_kn", "Speed through water, by the log", ge=0, le=70)
    power: float | None = _power("power_kw", "Shaft power, all shafts")
    delivered_power: float | None = _power("delivered_power_kw", "Delivered power, instead")
    torque: float | None = _torque("torque_knm", "Shaft torque, all shafts, instead")
    rpm: float | None = _rpm("rpm", "Shaft speed")
    port_power: float | None = _power("port_power_kw", "Port shaft's power")
    port_torque: float | None = _torque("port_torque_knm", "Port shaft's torque")
    port_rpm: float | None = _rpm("port_rpm", "Port shaft's speed")
    starboard_power: float | None = _power("starboard_power_kw", "Starboard shaft's power")
    starboard_torque: float | None = _torque("starboard_torque_knm", "Starboard shaft's torque")
    starboard_rpm: float | None = _rpm("starboard_rpm", "Starboard shaft's speed")
    centre_power: float | None = _power("centre_power_kw", "Centre shaft's power")
    centre_torque: float | None = _torque("centre_torque_knm", "Centre shaft's torque")
    centre_rpm: float | None = _rpm("centre_rpm", "Centre shaft's speed")
    fuel_flow: float | None = key(
        "fuel_flow_kg_h", "Main engines' fuel, instead of power", ge=0, le=60_000
    )
    fuel_volume_flow: float | None = key("fuel_flow_l_h", "The same by volume", ge=0, le=70_000)
    shaft_generator: float | None = key(
        "shaft_generator_kw", "The shaft generator's output", ge=0, le=30_000
    )
    apparent_wind: float | None = key("apparent_wind_ms", "Apparent wind speed", ge=0, le=70)
    apparent_wind_angle: float | None = direction(
        "apparent_wind_deg", "Apparent wind, clockwise from the bow"
    )
    propulsor: State | None = key("propulsor", "The wind propulsor's state")
    propulsor_power: float | None = _own_power(
        "propulsor_power_kw", "The wind propulsors' own power, all units"
    )
    propulsor_rpm: float | None = _rotor_rpm("propulsor_rpm", "Speed of each rotor, not their sum")
    propulsor_1: State | None = key("propulsor_1", "State of unit 1 alone")
    propulsor_1_rpm: float | None = _rotor_rpm("propulsor_1_rpm", "Its rotor speed")
    propulsor_1_power: float | None = _own_power("propulsor_1_power_kw", "Its own power")
    propulsor_2: State | None = key("propulsor_2", "State of unit 2 alone")
    propulsor_2_rpm: float | None = _rotor_rpm("propulsor_2_rpm", "Its rotor speed")
    propulsor_2_power: float | None = _own_power("propulsor_2_power_kw", "Its own power")
    propulsor_3: State | None = key("propulsor_3", "State of unit 3 alone")
    propulsor_3_rpm: float | None = _rotor_rpm("propulsor_3_rpm", "Its rotor speed")
    propulsor_3_power: float | None = _own_power("propulsor_3_power_kw", "Its own power")
    propulsor_4: State | None = key("propulsor_4", "State of unit 4 alone")
    propulsor_4_rpm: float | None = _rotor_rpm("propulsor_4_rpm", "Its rotor speed")
    propulsor_4_power: float | None = _own_power("propulsor_4_power_kw", "Its own power")
    propulsor_5: State | None = key("propulsor_5", "State of unit 5 alone")
    propulsor_5_rpm: float | None = _rotor_rpm("propulsor_5_rpm", "Its rotor speed")
    propulsor_5_power: float | None = _own_power("propulsor_5_power_kw", "Its own power")
    propulsor_6: State | None = key("propulsor_6", "State of unit 6 alone")
    propulsor_6_rpm: float | None = _rotor_rpm("propulsor_6_rpm", "Its rotor speed")
    propulsor_6_power: float | None = _own_power("propulsor_6_power_kw", "Its own power")
    propulsor_7: State | None = key("propulsor_7", "State of unit 7 alone")
    propulsor_7_rpm: float | None = _rotor_rpm("propulsor_7_rpm", "Its rotor speed")
    propulsor_7_power: float | None = _own_power("propulsor_7_power_kw", "Its own power")
    propulsor_8: State | None = key("propulsor_8", "State of unit 8 alone")
    propulsor_8_rpm: float | None = _rotor_rpm("propulsor_8_rpm", "Its rotor speed")
    propulsor_8_power: float | None = _own_power("propulsor_8_power_kw", "Its own power")
    rudder: float | None = key("rudder_deg", "Rudder angle", ge=-90, le=90)


class Run(Measured):
    """One row of the run table: the means over one run."""

    READ_AS = RUN_TABLE

    run: str = key("run", "Label", "")
    start: datetime | None = key("start", "Start of the run")
    end: datetime | None = key("end", "Its end, instead of its length")
    day: date | None = key("date", "The date, where it has a column of its own")
    duration: float | None = key("duration_s", "Length of the run", gt=0, le=86_400)
    setting: str | None = key("setting", "Label of the power setting")
    latitude: float | None = key("latitude_deg", "Latitude at the start", ge=-90, le=90)
    longitude: float | None = key("longitude_deg", "Longitude at the start", ge=-180, le=360)
    exclude: str | None = key("exclude", "The reason to leave this run out; empty to use it")
    remarks: str | None = key("remarks", "Remarks for the report")
    device: Literal["on", "off"] | None = key("device", "The state of the switched device")
    device_power: float | None = key("device_power_kw", "That device's own power", ge=0, le=30_000)
    wave_angle: float | None = direction(
        "wave_angle_deg", "Wind sea comes from, off the bow, instead"
    )
    swell_angle: float | None = direction(
        "swell_angle_deg", "Swell comes from, off the bow, instead"
    )
    pitch: float | None = key(
        "pitch_percent", "A controllable pitch, of the full one", ge=-110, le=150
    )
    blade_angle: float | None = key("pitch_deg", "The same as the blades' angle", ge=-60, le=90)
    pitch_ratio: float | None = key("pitch_ratio", "The same over the diameter", ge=-3, le=3)
    sog_std: float | None = _spread("sog_std_kn", "Standard deviation of the speed over ground")
    stw_std: float | None = _spread("stw_std_kn", "Of the speed by the log")
    power_std: float | None = _spread("power_std_kw", "Of the power")
    torque_std: float | None = _spread("torque_std_knm", "Of the torque")
    rpm_std: float | None = _spread("rpm_std_rpm", "Of the shaft speed")
    heading_std: float | None = _spread("heading_std_deg", "Of the heading")
    apparent_wind_std: float | None = _spread(
        "apparent_wind_std_ms", "Of the apparent wind's speed"
    )
    rudder_peak: float | None = key(
        "rudder_peak_deg", "Rudder angle to either side that 95 % of the run is within", ge=0, le=90
    )
    sog_trend: float | None = key("sog_trend_kn", "Change of the speed over ground, start to end")
    power_trend: float | None = key("power_trend_kw", "Of the power")
    rpm_trend: float | None = key("rpm_trend_rpm", "Of the shaft speed")
    sog_error: float | None = _spread(
        "sog_error_kn", "Standard error of the mean speed over ground"
    )
    stw_error: float | None = _spread("stw_error_kn", "Of the mean speed by the log")
    power_error: float | None = _spread("power_error_percent", "Of the mean power")
    wind_speed_error: float | None = _spread(
        "wind_speed_error_percent", "Of the mean apparent wind speed"
    )
    wind_angle_error: float | None = _spread(
        "wind_angle_error_deg", "Of the mean apparent wind angle"
    )
    logged: float | None = key(
        "logged_percent", "Share of the run that the logs cover", ge=0, le=100
    )
    frozen: float | None = key(
        "frozen_percent", "Share of it in which a sensor was frozen", ge=0, le=100
    )
    frozen_sensor: str | None = key("frozen_sensor", "Which sensor")


def blank_run(place: str, **values: Any) -> Run:
    """A run with inside values, which need no checking."""
    return Run(place=place).model_copy(update=values)


def given_columns(runs: Sequence[Run]) -> set[str]:
    """The attributes that any of the runs has."""
    return set[str]().union(*[run.__pydantic_fields_set__ for run in runs])


def optional_column(rows: Sequence[Record], attribute: str) -> Array:
    """A column's values, with NaN for those that are not given."""
    if len(rows) and rows[0].READ_AS:
        # The rows of one table are noted as one, so that to read the first is to read them all.
        getattr(rows[0], attribute)
        return as_array([row.__dict__[attribute] for row in rows])
    return as_array([getattr(row, attribute) for row in rows])


def weather_column(environment: Environment, own: Array, attribute: str) -> Array:
    """Each run's `own` value, or else that of [environment], or else NaN."""
    general = getattr(environment, attribute) if some(unknown := np.isnan(own)) else None
    return own if general is None else np.where(unknown, general, own)


def labels_of(runs: Sequence[Run], chosen: Any = slice(None)) -> list[str]:
    """The labels of the runs that a mask, a slice or some indexes choose."""
    return list(np.array([run.run for run in runs], dtype=object)[chosen])


def with_columns(runs: Sequence[Run], columns: Mapping[str, Array]) -> tuple[Run, ...]:
    """The runs with these inside values."""
    return tuple(
        run.model_copy(update={name: float(values[index]) for name, values in columns.items()})
        for index, run in enumerate(runs)
    )

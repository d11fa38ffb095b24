"""What the planner is told."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field

from seatrial.model.record import Record, TableFile, key
from seatrial.model.runs import direction


class Planning(Record):
    """The place, the forecast and the wishes for the programme."""

    start: datetime | None = key("start", "Start of the first run")
    latitude: float | None = key("latitude_deg", "Latitude of the first run", ge=-85, le=85)
    longitude: float | None = key("longitude_deg", "Longitude of the first run", ge=-180, le=360)
    wind: float | None = key("wind_ms", "Forecast true wind at 10 m", ge=0, le=50)
    wind_from: float | None = direction("wind_from_deg", "Forecast wind comes from")
    wave_from: float | None = direction("wave_from_deg", "Forecast waves come from")
    forecast: str | TableFile | None = key("forecast", "File of the forecast hour by hour, instead")
    wave_height: float | None = key(
        "wave_height_m", "Forecast significant wave height", ge=0, le=20
    )
    wave_period: float | None = key("wave_period_s", "Forecast mean wave period", ge=1, le=35)
    water_depth: float | None = key(
        "water_depth_m", "Least depth in the trial area", gt=0, le=11_000
    )
    tide: float | None = key("tide_kn", "Tidal stream at its strongest", ge=0, le=8)
    tide_to: float | None = direction("tide_to_deg", "It then sets towards")
    tide_peak: datetime | None = key("tide_peak", "A time when it is strongest")
    heading: float | None = direction("heading_deg", "First heading, instead of into the waves")
    sister_ship: bool = key("sister_ship", "A ship of the same series has had a full trial", False)
    settings: list[Annotated[float, Field(ge=5, le=120)]] | None = key(
        "settings_percent", "Power settings as shares of MCR", min_length=1, max_length=12
    )
    double_runs: list[Annotated[int, Field(ge=1, le=8)]] | None = key(
        "double_runs", "Double runs at each power setting", min_length=1, max_length=12
    )
    run_duration: float = key("run_duration_s", "Length of each run", 600.0, ge=60, le=7200)
    between_runs: float | None = key(
        "between_runs_s", "Time to turn and settle between runs", ge=60, le=14_400
    )
    speed_tolerance: float = key(
        "speed_tolerance_kn",
        "An approach lasts until the speed is this near steady",
        0.02,
        ge=0.001,
        le=1,
    )
    turning_radius: float | None = key(
        "turning_radius_m", "Of the turns; else 2.5 ship lengths", ge=10, le=10_000
    )
    speed_precision: float | None = key(
        "precision_kn", "The 95 % half-width wanted on the contract speed", gt=0, le=5
    )
    saving_precision: float | None = key(
        "precision_kw", "That wanted on the saving at each angle", gt=0
    )
    time_available: float | None = key("time_available_h", "The hours available", gt=0, le=100)
    under_way: bool | None = key(
        "under_way", "Replan from the runs done, or never; else while they are unfinished"
    )
    both_tacks: bool = key("both_tacks", "Add an angle to a circuit that has one tack only", True)
    anemometer_check: bool = key("anemometer_check", "Add off runs up and down wind", True)
    layout: Literal["reciprocal", "circuit"] = key(
        "layout", "Track of a wind propulsion trial", "reciprocal"
    )
    sequence: Literal["off-on", "off-on-off", "on-off-on-off"] = key(
        "sequence", "The propulsor's states at each wind angle", "off-on"
    )
    true_wind_angles: list[Annotated[float, Field(ge=-180, le=360)]] | None = key(
        "true_wind_angles_deg", "True wind angles to test", min_length=1, max_length=24
    )


class ForecastRow(Record):
    """One time of a forecast."""

    time: datetime | None = key("time", "Date and time")
    day: date | None = key("date", "The date, where it has a column of its own")
    wind: float | None = key("wind_ms", "True wind at 10 m", ge=0, le=70)
    wind_from: float | None = direction("wind_from_deg", "It comes from")
    wave_height: float | None = key("wave_height_m", "Significant wave height", ge=0, le=25)
    wave_period: float | None = key("wave_period_s", "Mean wave period", ge=0, le=35)
    wave_from: float | None = direction("wave_from_deg", "Waves come from")
    swell_height: float | None = key(
        "swell_height_m", "Swell, where it is not in the wave height", ge=0, le=25
    )

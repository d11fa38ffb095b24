"""Logs of a trial or in service: what trial.toml says of them, and what they hold once read."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from pydantic import Field

from seatrial.model.output import Output
from seatrial.model.record import FileOptions, Record, key
from seatrial.model.runs import Measured, direction
from seatrial.physics.base import Array


class LogFile(FileOptions):
    """A table or an NMEA 0183 file of time series."""

    file: str | None = key("file", "The file; `*` stands for any letters, to name many")
    clock_offset: float = key(
        "clock_offset_s", "Added to its times: -40 for a clock 40 s fast", 0.0
    )
    start: datetime | str | None = key("start", "The moment from which its times are counted")
    magnetic_variation: float | None = key(
        "magnetic_variation_deg",
        "East positive, for NMEA's magnetic heading; else the log's own",
        ge=-180,
        le=180,
    )
    talkers: list[str] = key(
        "talkers",
        'NMEA instruments to prefer: a talker or sentence (`"GP"`, `"HEHDT"`), a tag block\'s '
        'source (`"WI0002"`), or a number in RPM (`"engine 1"`)',
        [],
    )
    backup: bool = key("backup", "It only fills the gaps of the other logs", False)
    gear_ratio: float | None = key(
        "gear_ratio", "Engine speed over shaft speed, for NMEA's engine rpm", gt=0, le=100
    )


class Sample(Measured):
    """One row of a log."""

    time: datetime | None = key("time", "Date and time, or the time of day")
    day: date | None = key("date", "The date, where it has a column of its own")
    latitude: float | None = key("latitude_deg", "Latitude", ge=-90, le=90)
    longitude: float | None = key("longitude_deg", "Longitude", ge=-180, le=360)
    keel_clearance: float | None = key(
        "keel_clearance_m", "Depth below the keel, instead of the water depth", gt=0, le=11_000
    )
    true_wind: float | None = key(
        "true_wind_ms", "True wind at the anemometer, where no apparent is logged", ge=0, le=70
    )
    true_wind_from: float | None = direction("true_wind_from_deg", "It comes from")
    true_wind_angle: float | None = direction("true_wind_angle_deg", "Or its angle off the bow")
    draught_fore: float | None = key("draught_fore_m", "Draught forward", gt=0, le=40)
    draught_aft: float | None = key("draught_aft_m", "Draught aft", gt=0, le=40)
    draught: float | None = key("draught_m", "Mean draught, instead of the two", gt=0, le=40)
    trim: float | None = key("trim_m", "Trim, beside a mean draught", ge=-15, le=15)
    report_duration: float | None = key(
        "report_duration_h", "Time since the previous report", ge=0, le=2400
    )
    sailing_duration: float | None = key(
        "sailing_duration_h", "Time under way since the previous report", ge=0, le=2400
    )
    fuel_consumed: float | None = key(
        "fuel_consumed_t", "Main engines' fuel since the previous report", ge=0, le=20_000
    )
    shaft_energy: float | None = key(
        "shaft_energy_kwh", "Work of all shafts since the previous report", ge=0
    )


ANGLES = {
    "heading",
    "apparent_wind_angle",
    "true_wind_from",
    "true_wind_angle",
    "wave_from",
    "swell_from",
    "longitude",
}


# Seconds from 1970: the year 2191. A later time in a log is damage.
LATEST = 7e9


class Series(NamedTuple):
    """One quantity's samples, in SI, at rising Unix times. NaN is a sample that is missing."""

    time: Array
    values: Array


@dataclass
class Log:
    """What one file holds. `faults` counts what was wrong in it, by kind."""

    name: str
    kind: str
    lines: int = 0
    series: dict[str, Series] = field(default_factory=dict)
    faults: Counter[str] = field(default_factory=Counter)
    # The headings over cells that are no number.
    unreadable_columns: set[str] = field(default_factory=set)
    # Quantities that a better source in another file should replace.
    second_best: set[str] = field(default_factory=set)
    # The day that its first time was put on, if it has only times of day.
    assumed_day: date | None = None

    @property
    def span(self) -> tuple[float, float]:
        """Its first and its last time."""
        times = [series.time for series in self.series.values()]
        return min(time[0] for time in times), max(time[-1] for time in times)


class LogSummary(Output):
    file: str
    kind: str
    lines: int
    first: datetime
    last: datetime
    quantities: tuple[str, ...]
    faults: dict[str, int]


class History(Output):
    """The day in the logs, thinned for drawing."""

    start: datetime
    time_h: tuple[float, ...]
    sog_kn: tuple[float | None, ...] = ()
    heading_deg: tuple[float | None, ...] = ()
    power_kw: tuple[float | None, ...] = ()
    rpm: tuple[float | None, ...] = ()
    apparent_wind_ms: tuple[float | None, ...] = ()
    latitude_deg: tuple[float | None, ...] = ()
    longitude_deg: tuple[float | None, ...] = ()


class LogsResult(Output):
    """What the logs held, and what was done to them."""

    files: tuple[LogSummary, ...]
    runs_found: bool = Field(description="Whether the runs were found in the logs, not given")
    removed: dict[str, int] = Field(
        description="Spikes and drop-outs taken out of the runs, by quantity"
    )
    history: History


class Event(Record):
    """Something done to the ship that may change her performance."""

    day: date | None = key("date", "The day on which it was done")
    kind: str = key("kind", "What was done", "event")


class ServiceLimits(Record):
    """What counts as steady sailing in deep water."""

    min_load: float = key("min_load_percent", "Power over MCR", 30.0, ge=0, le=100)
    min_water_depth: float | None = key(
        "min_water_depth_m", "Else the greater of 3 √(B T) and 2.75 V²/g", ge=0, le=11_000
    )
    max_true_wind: float = key("max_true_wind_ms", "True wind at 10 m", 10.0, gt=0, le=70)
    max_wave_height: float = key("max_wave_height_m", "Sea and swell together", 2.5, gt=0, le=20)
    max_rudder: float = key("max_rudder_deg", "Off its standing offset", 2.0, gt=0, le=90)
    max_current: float = key("max_current_kn", "Speed by log against GPS", 1.0, gt=0, le=20)
    max_unsteadiness: float = key(
        "max_unsteadiness_percent",
        "Scatter or change of rpm and speed; twice this of power",
        3.0,
        gt=0,
    )
    max_heading_std: float = key(
        "max_heading_std_deg", "Scatter of the heading within a sample", 3.0, gt=0, le=180
    )


class Service(Record):
    """The ship in service."""

    logs: list[LogFile] = key("logs", "Logs or noon reports from service", [])
    events: list[Event] = key("events", "Cleanings, dockings and the like", [])
    limits: ServiceLimits = key("limits", "The filters of `monitor`", {})
    reference_start: date | None = key(
        "reference_start", "First day of the reference period; else the logs' first"
    )
    reference_end: date | None = key("reference_end", "Its last day; else 180 days on")

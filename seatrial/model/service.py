"""What trial.toml says of the ship in service."""

from datetime import date

from seatrial.model.logs import LogFile
from seatrial.model.record import Record, key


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

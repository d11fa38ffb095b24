"""What plan.json holds."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from seatrial.corrections.result import Curve
from seatrial.model.output import Document, Output


class PlannedRun(Output):
    """One run of the programme."""

    run: str
    start: datetime
    duration_s: float
    setting: str
    heading_deg: float
    power_kw: float
    load_percent: float | None = Field(default=None, description="Power as a share of MCR")
    rpm: float | None = Field(default=None, description="Expected, in calm water")
    speed_kn: float | None = Field(
        default=None, description="Expected through the water, in calm water"
    )
    propulsor: Literal["on", "off"] | None = None
    true_wind_angle_deg: float | None = None


class Plan(Document):
    """The programme of a trial."""

    kind: Literal["speed", "wind-propulsion"]
    edition: str | None = None
    condition: str | None = None
    runs: tuple[PlannedRun, ...]
    end: datetime
    total_time_h: float
    reasons: tuple[str, ...] = Field(default=(), description="Why the programme is as it is")
    baseline: Curve | None = None
    measurements: tuple[str, ...] = Field(
        default=(), description="The run sheet's columns to fill in"
    )

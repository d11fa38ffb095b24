"""What plan.json holds."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from seatrial.model.budget import Estimate
from seatrial.model.checks import Check
from seatrial.model.output import Document, Output, optional


class PlannedRun(Output):
    """One run of the programme.

    Expected values are in the forecast where that can be worked out.
    """

    run: str
    start: datetime
    duration_s: float
    setting: str
    heading_deg: float
    power_kw: float = Field(description="The power of the power setting")
    load_percent: float | None = optional("The engine's, as a share of MCR or of the limited MCR")
    rpm: float | None = optional("The engine order")
    speed_kn: float | None = optional("Expected through the water")
    expected_power_kw: float | None = None
    propulsor: Literal["on", "off"] | None = None
    device: Literal["on", "off"] | None = None
    true_wind_angle_deg: float | None = None
    pitch_percent: float | None = optional("That of an earlier run, which this one must keep")
    purpose: str = ""
    repeats: tuple[str, ...] = Field(default=(), description="The runs that it takes the place of")
    turn_deg: float = Field(description="Before the run; 180 is a turn back on to the same line")
    approach_nmi: float
    approach_min: float
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    end_latitude_deg: float | None = None
    end_longitude_deg: float | None = None


class RunVerdict(Output):
    """Whether a run that was sailed is good."""

    run: str
    verdict: Literal["good", "doubtful", "repeat"]
    reasons: tuple[str, ...]
    codes: tuple[str, ...] = Field(description="Of each reason: a check's name or a message's code")


class Track(Output):
    """The whole track: east and north of the first run's start, and on the globe."""

    east_nmi: tuple[float, ...]
    north_nmi: tuple[float, ...]
    latitude_deg: tuple[float, ...] = ()
    longitude_deg: tuple[float, ...] = ()
    run_points: tuple[tuple[int, int], ...] = Field(
        description="Where each run starts and ends in those"
    )
    length_nmi: float = Field(description="Sea room along the first heading")
    width_nmi: float = Field(description="And across it")


class Hour(Output):
    """The forecast at one time, and whether a trial that starts then keeps the limits."""

    time: datetime
    wind_ms: float | None
    wave_height_m: float | None
    go: bool | None


class WeatherWindow(Output):
    """The forecast against the limits."""

    go: bool | None = Field(description="Null where no forecast is given")
    wind_ms: float | None = None
    wind_from_deg: float | None = None
    wave_from_deg: float | None = None
    best_start: datetime | None = None
    hours: tuple[Hour, ...] = ()


class Expected(Output):
    """A result to expect, with its 95 % half-width: a speed, or the net saving at a wind angle."""

    name: str
    true_wind_angle_deg: float | None = None
    speed_kn: float | None = None
    speed_u95_kn: float | None = None
    net_saving_kw: float | None = None
    net_saving_u95_kw: float | None = None
    lost_in_noise: bool = Field(default=False, description="The half-width is over half the saving")


class Improvement(Output):
    """What one change would do to the main half-width, in the precision's unit."""

    change: str
    u95: float | None
    added_time_min: float


class Precision(Output):
    """From simulated rehearsals. `u95` is the contract speed's, or the worst wind angle's."""

    unit: Literal["kn", "kW"]
    u95: float | None
    floor_u95: float | None = Field(description="With no random errors: what no more runs can beat")
    wanted_u95: float | None
    reached: bool | None
    draws: int
    results: tuple[Expected, ...]
    improvements: tuple[Improvement, ...]
    saving_u95_percent: float | None = optional(
        "Of a switched device's saving: the least that the trial can tell from none"
    )


class Plan(Document):
    """The programme of a trial, or what is left of it."""

    kind: Literal["speed", "wind-propulsion"]
    edition: str | None = None
    estimates: tuple[Estimate, ...] = ()
    condition: str | None = None
    runs: tuple[PlannedRun, ...]
    runs_done: tuple[str, ...] = Field(
        default=(), description="Those sailed, where the rest is replanned"
    )
    verdicts: tuple[RunVerdict, ...] = Field(default=(), description="Of those runs")
    end: datetime
    utc_offset_h: float | None = optional("Of [trial] time_zone, at the start")
    total_time_h: float
    fuel_t: float
    least_depth_m: float | None = Field(description="For the shallow-water method, or to need none")
    track: Track
    outlook: WeatherWindow
    checks: tuple[Check, ...]
    precision: Precision | None = None
    too_shallow: bool = Field(default=False, description="Whether the depth is under the least")
    loads_of_limit: bool = Field(default=False, description="Whether loads are of the limited MCR")
    reasons: tuple[str, ...] = Field(default=(), description="Why the programme is as it is")
    measurements: tuple[str, ...] = Field(
        default=(), description="The run sheet's columns to fill in"
    )

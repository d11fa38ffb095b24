"""What status.json holds."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from seatrial.model.output import Document, Output, optional
from seatrial.planning.result import PlannedRun, RunVerdict


class RunStatus(RunVerdict):
    """A run that was sailed, and whether it is good."""

    start: datetime | None
    setting: str | None
    heading_deg: float | None
    rpm: float | None
    power_kw: float | None
    sog_kn: float | None
    propulsor: str | None
    device: str | None


class SoFar(Output):
    """A result of the runs that need no repeating, with the half-width of its 95 % interval."""

    title: str
    value: float | None
    u95: float | None
    unit: str
    text: str = Field(description="The figure, with its interval")
    verdict: str = ""


class Gain(Output):
    """The half-width of the first result to expect after one more double run or series."""

    change: str
    u95: float
    unit: str


class Line(Output):
    label: str
    kind: Literal["curve", "reference", "band", "points", "ship"]
    x: tuple[float | None, ...]
    y: tuple[float | None, ...]
    names: tuple[str, ...] = Field(default=(), description="Of the points")


class Chart(Output):
    """What the page draws, in the units of its axes' titles."""

    title: str
    x_title: str
    y_title: str
    lines: tuple[Line, ...]


class Trace(Output):
    """One instrument over the last minutes. `now` is null if it has fallen silent."""

    key: str
    title: str
    unit: str
    now: float | None
    minutes: tuple[float, ...] = Field(description="Before the end of the logs, and so negative")
    values: tuple[float | None, ...]


class Live(Output):
    """The ship at the end of the logs."""

    time: datetime
    state: Literal["unknown", "manoeuvring", "off_order", "settling", "running", "complete"]
    settled: bool
    time_left_s: float | None = optional("Until the run has its full length")
    traces: tuple[Trace, ...]


class LogStatus(Output):
    file: str
    last: datetime = Field(description="The time of its last sample")
    age_s: float = Field(description="Since the file last changed, by this computer's clock")
    stopped: bool


class Status(Document):
    """How a trial stands: the runs so far, the next order, and the result so far."""

    title: str = ""
    simulated: bool = False
    utc_offset_h: float | None = optional("Of [trial] time_zone")
    runs: tuple[RunStatus, ...] = ()
    next: PlannedRun | None = optional("Its start is the earliest one")
    later: tuple[PlannedRun, ...] = ()
    complete: bool = Field(default=False, description="Whether the programme has been sailed")
    required: tuple[str, ...] = Field(default=(), description="What is still to be sailed")
    results: tuple[SoFar, ...] = ()
    gain: Gain | None = None
    chart: Chart | None = None
    track: Chart | None = None
    live: Live | None = None
    logs: tuple[LogStatus, ...] = ()
    problems: tuple[str, ...] = Field(
        default=(),
        description="Why the folder cannot be read now; all else is then the last good state",
    )
    age_s: float | None = optional("While watching: since the folder was last read and found good")

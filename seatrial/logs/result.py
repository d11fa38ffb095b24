"""What `seatrial runs` finds."""

from datetime import datetime

from seatrial.model.logs import LogsResult
from seatrial.model.output import Document, Output


class FoundRun(Output):
    run: str
    start: datetime | None
    duration_s: float | None
    setting: str | None
    propulsor: str | None
    heading_deg: float | None
    sog_kn: float | None
    power_kw: float | None
    rpm: float | None
    exclude: str | None


class FoundRuns(Document):
    """The steady runs in a trial's logs."""

    runs: tuple[FoundRun, ...]
    logs: LogsResult
    table: str = ""

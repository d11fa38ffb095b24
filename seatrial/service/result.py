"""What service.json holds."""

import datetime
from typing import Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from seatrial.corrections.result import Curve, MethodsUsed
from seatrial.model.budget import Estimate
from seatrial.model.output import Document, Output, optional
from seatrial.wind_propulsion.result import ComparisonResult


class Filter(Output):
    """One filter, in the order of their use."""

    name: str
    rule: str
    applied: bool = Field(description="False where the logs or trial.toml lack what it needs")
    removed: int = Field(description="Of the samples that the filters before it left")


class ConditionUsed(Output):
    """A loading condition that samples are held against."""

    name: str
    draught_m: float = Field(description="The mean of fore and aft")
    curve: Curve = Field(description="The clean ship's")
    methods: MethodsUsed


class SensorFinding(Output):
    """A reading that does not agree with the others, or with the ship."""

    sensor: str
    finding: str
    code: str = Field(default="", description="That of its entry in `findings`")


class Day(Output):
    """The means of one day's samples."""

    date: datetime.date
    samples_used: int
    excess_power_percent: float
    speed_loss_percent: float | None = Field(description="At equal power")
    roughness_um: float | None = Field(description="The roughness that would explain the excess")
    propeller_index_percent: float | None = Field(
        description="P/n³ over that of the reference period at the same V/n"
    )


class Period(Output):
    """The line through the days between two events. One that is too short has only a level."""

    start: datetime.date
    end: datetime.date
    days_used: int = Field(description="Those with samples")
    seasons_in_intervals: bool = Field(description="Whether they hold an error with a yearly cycle")
    power_trend_percent_per_year: float | None
    power_trend_u95_percent_per_year: float | None
    start_excess_power_percent: float
    end_excess_power_percent: float
    end_excess_power_u95_percent: float | None
    end_speed_loss_percent: float | None
    end_roughness_um: float | None
    end_propeller_index_percent: float | None
    end_extra_fuel_t_day: float = Field(description="On a day at sea at the ship's usual speeds")


class EventEffect(Output):
    """The step between two lines, in points of excess power: negative when she got better."""

    date: datetime.date
    kind: str
    power_change_percent: float | None = None
    power_change_u95_percent: float | None = None
    fuel_change_t_day: float | None = None


class LearntBaseline(Output):
    """The baseline learnt from the reference period."""

    inputs: tuple[str, ...]
    samples_fitted: int
    samples_scored: int = Field(description="The period's last quarter, held back for the score")
    mean_error_percent: float = Field(description="The mean absolute error on those")


class ServiceResult(Document):
    """The ship's performance in service."""

    basis: Literal["trial", "baseline", "learnt"] = Field(
        description="What the ship is compared with"
    )
    corrected_for: tuple[str, ...] = ()
    conditions: tuple[ConditionUsed, ...] = ()
    learnt_baseline: LearntBaseline | None = None
    start: datetime.date = Field(description="The logs' first day")
    end: datetime.date
    reference_start: datetime.date
    reference_end: datetime.date
    samples: int = Field(description="Rows of a slow log, or ten-minute means of a fast one")
    samples_used: int
    sensors: tuple[SensorFinding, ...]
    filters: tuple[Filter, ...]
    days: tuple[Day, ...] = ()
    periods: tuple[Period, ...] = ()
    events: tuple[EventEffect, ...] = ()
    suggested_events: tuple[EventEffect, ...] = ()
    mean_clean_power_kw: float | None = optional(
        "The clean ship's, over the samples used: the base of the fuel"
    )
    sfoc_g_kwh: float | None = None
    comparisons: tuple[ComparisonResult, ...] = Field(
        default=(), description="The trial's, and those of the switches in service"
    )
    switches: int = Field(default=0, description="How many of the last comparisons are in service")
    # The text of switches.csv, which is a file of its own.
    switch_table: SkipJsonSchema[str] = Field(default="", exclude=True, repr=False)
    estimates: tuple[Estimate, ...] = ()

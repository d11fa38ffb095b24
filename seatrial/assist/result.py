"""What a wind propulsion trial's results.json holds."""

from typing import Literal

from pydantic import Field

from seatrial.corrections.result import Analysis
from seatrial.model.output import Output


class Saving(Output):
    """A saving at the reference speed and nominal wind, against the ship with no propulsor.

    Percentages are of her power at the reference speed in calm weather, by the off runs.
    """

    gross_saving_kw: float | None = None
    gross_saving_percent: float | None = None
    propulsor_power_kw: float | None = None
    net_saving_kw: float | None = None
    net_saving_percent: float | None = None


class Method1Result(Saving):
    """Method 1, step by step. A shift is a corrected point's height over the baseline."""

    off_speed_kn: float
    off_power_kw: float
    off_shift_kw: float
    off_reference_power_kw: float
    on_speed_kn: float
    on_power_kw: float
    on_shift_kw: float
    on_reference_power_kw: float
    trial_gross_saving_kw: float = Field(description="At the reference speed, in the day's wind")
    wind_factor: float | None = None


class ComparisonResult(Output):
    """One on run, against the off runs nearest in time on its heading."""

    on_run: str
    off_runs: tuple[str, ...]
    off_weights: tuple[float, ...]
    heading_deg: float
    true_wind_ms: float
    true_wind_angle_deg: float
    air_density_kg_m3: float
    method_1: Method1Result


class WindPropulsionResult(Analysis):
    """The analysis of a wind propulsion trial."""

    kind: Literal["wind-propulsion"] = "wind-propulsion"
    reference_speed_kn: float
    nominal_wind_ms: float
    reference_power_kw: float = Field(description="The baseline at the reference speed")
    speed_source: Literal["log", "gps"]
    comparisons: tuple[ComparisonResult, ...]

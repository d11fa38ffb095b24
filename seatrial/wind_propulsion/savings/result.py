"""What savings.json holds."""

from typing import Literal

from pydantic import Field

from seatrial.model.budget import Estimate
from seatrial.model.output import Document, Output, optional
from seatrial.model.provenance import METHOD_REVISION, SourceFile
from seatrial.wind_propulsion.result import ModelResult, SavingCurve


class Spread(Output):
    """The saving over the voyages drawn. Percentages are of the power with no propulsor."""

    mean_net_saving_kw: float
    mean_net_saving_percent: float
    exact_net_saving_kw: float = Field(description="The sum over the wind's distribution")
    mean_gross_saving_kw: float
    mean_power_without_kw: float
    std_net_saving_kw: float
    std_net_saving_percent: float
    p05_net_saving_kw: float
    p95_net_saving_kw: float
    p05_net_saving_percent: float
    p95_net_saving_percent: float
    fuel_per_voyage_t: float | None
    std_fuel_per_voyage_t: float | None
    co2_per_voyage_t: float | None
    std_co2_per_voyage_t: float | None
    net_saving_per_mile_kwh: float = Field(description="For each nautical mile")
    fuel_per_mile_kg: float


class WayResult(Spread):
    """One way of a route."""

    condition: str
    speed_kn: float
    time_percent: float = Field(description="Its share of a round voyage's time")


class PartResult(Output):
    """A stretch with one source of wind. Its means are exact sums."""

    name: str | None
    wind: str
    wind_file: str | None = Field(description="None for the IMO matrix")
    course_matters: bool
    legs: int
    distance_nmi: float | None
    mean_wind_ms: float
    outward_net_saving_kw: float
    homeward_net_saving_kw: float


class LegResult(Output):
    latitude_deg: float | None
    longitude_deg: float | None
    course_deg: float | None
    length_nmi: float | None
    mean_wind_ms: float
    outward_net_saving_kw: float
    homeward_net_saving_kw: float


class WindRose(Output):
    """The wind on a route, both ways."""

    speed_ms: tuple[float, ...]
    speed_share_percent: tuple[float, ...]
    angle_deg: tuple[float, ...]
    outward_share_percent: tuple[float, ...]
    homeward_share_percent: tuple[float, ...]
    angle_share_percent: tuple[float, ...] = Field(description="Both ways, weighted by time")
    outward_joint_percent: tuple[tuple[float, ...], ...] = Field(
        description="A row for each speed, and a column for each angle"
    )
    homeward_joint_percent: tuple[tuple[float, ...], ...]


class Histogram(Output):
    edges_kw: tuple[float, ...]
    share_percent: tuple[float, ...]


class RouteResult(Spread):
    """One route in one outward condition. Its own figures are means over a round voyage's time."""

    name: str
    condition: str = Field(description="Outward")
    wind: str
    course_matters: bool = Field(description="False where the wind is given off the bow")
    speed_kn: float = Field(description="Outward")
    distance_nmi: float | None = Field(description="One way")
    mean_wind_ms: float
    mean_net_saving_u95_kw: float | None
    mean_net_saving_u95_percent: float | None
    range_low_net_saving_kw: float | None = Field(
        description="Before a trial: the one-sided range runs from here up to the mean"
    )
    range_low_net_saving_percent: float | None
    fuel_per_voyage_u95_t: float | None
    fuel_per_mile_u95_kg: float | None
    fuel_per_year_u95_t: float | None
    co2_per_year_u95_t: float | None
    fuel_per_year_t: float
    co2_per_year_t: float
    std_fuel_per_year_t: float | None
    std_co2_per_year_t: float | None
    running_percent: float = Field(description="Time with the propulsor running")
    untested_percent: float = Field(description="Time running at wind angles that were not tested")
    zero_thrust_percent: float = Field(description="Time with the propeller at zero thrust")
    guaranteed_net_saving_kw: float | None = None
    guarantee_met: bool | None = None
    guarantee_probability_percent: float | None = None
    outward: WayResult
    homeward: WayResult
    waypoints_deg: tuple[tuple[float, float], ...]
    legs: tuple[LegResult, ...]
    parts: tuple[PartResult, ...]
    rose: WindRose
    histogram: Histogram


class EediResult(Output):
    """The credit by MEPC.1/Circ.896. It counts the better half of the winds: no expected saving."""

    condition: str
    speed_kn: float
    eta_d: float
    thrust_power_kw: float = Field(description="The term of the force")
    own_power_kw: float = Field(description="The term of the propulsor's own power")
    available_power_kw: float
    circ815_power_kw: float
    propulsion_power_kw: float | None = Field(description="P_ME, which is usually 75 % of MCR")
    share_percent: float | None
    fueleu_reward_factor: float | None
    wind_ms: tuple[float, ...] = Field(description="The matrices' rows: the centres of the bins")
    angle_deg: tuple[float, ...]
    force_n: tuple[tuple[float, ...], ...]
    power_kw: tuple[tuple[float, ...], ...]
    probability: tuple[tuple[float, ...], ...] = Field(description="The IMO matrix")


class Savings(Document):
    """The saving to expect on routes, and the EEDI credit."""

    basis: Literal["trial", "prediction"]
    model: ModelResult
    estimates: tuple[Estimate, ...] = ()
    voyages: int
    seed: int
    draws: int = Field(description="Of the trial's errors, for the intervals")
    failed_draws: int
    fuel: str
    sfoc_g_kwh: float
    carbon_factor: float
    time_at_sea_days: float
    routes: tuple[RouteResult, ...]
    saving_curves: tuple[SavingCurve, ...]
    eedi: EediResult
    method_revision: int = METHOD_REVISION
    sources: tuple[SourceFile, ...] = ()
    large_wind_files: tuple[str, ...] = Field(default=(), description="Not attached to the PDF")
    route_winds_sha256: str | None = optional("Of the attachment that stands for those files")
    run_means_sha256: str | None = optional("Of the attachment that stands for the logs")
    code: str = Field(default="", description="Made from the inputs and the results")

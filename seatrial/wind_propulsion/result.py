"""What a wind propulsion trial's results.json holds."""

from typing import Literal

from pydantic import Field

from seatrial.corrections.result import Analysis
from seatrial.model.budget import Budget
from seatrial.model.output import Output, optional


class Saving(Output):
    """A saving at the reference speed and nominal wind, against the ship with no propulsor.

    Percentages are of her power at the reference speed in calm weather, by the off runs.
    """

    gross_saving_kw: float | None = None
    gross_saving_u95_kw: float | None = None
    gross_saving_percent: float | None = None
    propulsor_power_kw: float | None = None
    net_saving_kw: float | None = None
    net_saving_u95_kw: float | None = None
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


class Method2Result(Saving):
    """Method 2, step by step, in this comparison's own run."""

    off_propeller_force_n: float | None = Field(description="The off runs' weighted mean")
    off_added_resistance_n: float | None
    off_calm_resistance_n: float | None
    hull_factor: float | None = Field(
        description="Hull resistance over the baseline's, by the off runs"
    )
    calm_resistance_n: float | None = Field(description="R_T0")
    hull_resistance_n: float | None
    added_resistance_n: float | None = Field(description="Of wind and waves")
    propeller_force_n: float | None = Field(
        description="The resistance that the measured power overcomes"
    )
    thrust_n: float | None = Field(
        description="The propulsor's, net of the steering drag that it causes"
    )
    apparent_wind_ms: float | None = Field(description="At half the propulsor's height")
    apparent_wind_angle_deg: float | None
    thrust_coefficient: float | None
    steering_drag_n: float | None
    rotor_rpm: float | None
    polar_thrust_coefficient: float | None
    polar_power_kw: float | None = Field(description="The polar's own power in this run")
    force_factor: float | None = Field(description="The force over that of the polar")
    nominal_resistance_n: float | None = Field(description="Hull and wind, with no propulsor")
    nominal_thrust_n: float | None = Field(description="Net of the steering drag")
    nominal_power_without_kw: float | None
    nominal_power_with_kw: float | None


class ModelResult(Output):
    """The ship model, and what the trial made of it."""

    propeller: str
    polars: tuple[str, ...]
    propeller_id: str = Field(default="", description="b-series, table or load-variation")
    polar_ids: tuple[str, ...] = Field(default=(), description="A generic polar's type, or table")
    area_m2: float
    force_factor: float = Field(description="The polar's factor away from the tested angles")
    own_power_factor: float
    standing_power_kw: float = Field(description="As measured, where the polar has no power")
    hull_factor: float


class ThrustCurve(Output):
    """Ct against the apparent wind angle, at the trial's mean speed and wind."""

    apparent_wind_angle_deg: tuple[float, ...]
    polar: tuple[float | None, ...]
    fitted: tuple[float | None, ...]
    tested: tuple[bool, ...]


class SavingCurve(Output):
    """The saving against the true wind angle, by the fitted polar; alike to port and starboard."""

    speed_kn: float
    true_wind_ms: float
    true_wind_angle_deg: tuple[float, ...]
    gross_saving_kw: tuple[float | None, ...]
    net_saving_kw: tuple[float | None, ...]
    tested: tuple[bool, ...]


class SavingBand(SavingCurve):
    """A curve with the half-width of its 95 % band."""

    gross_saving_u95_kw: tuple[float | None, ...]
    net_saving_u95_kw: tuple[float | None, ...]


class FittedSaving(Saving):
    """By the fit of the whole trial, at the true wind angle that it finds for one on run."""

    on_run: str
    true_wind_angle_deg: float
    tested: bool


class FoundValue(Output):
    """Something that the fit found. An instrument's error is its reading less the truth."""

    key: str
    title: str
    unit: str
    value: float
    u95: float
    prior_u95: float = Field(description="The half-width before the trial, about zero")
    from_prior: bool = Field(description="The readings say next to nothing about it")


class ReadingsResult(Output):
    """One run's readings. Null is not measured, or of no use to the fit."""

    sog_kn: float | None
    log_speed_kn: float | None
    power_kw: float | None
    rpm: float | None
    apparent_wind_ms: float | None
    apparent_wind_angle_deg: float | None


class FittedRun(Output):
    """One run as the fit sees it."""

    run: str
    measured: ReadingsResult
    model: ReadingsResult = Field(description="With the errors found for the whole trial")
    imbalance_percent: float = Field(description="The force left over, of the hull's resistance")
    stw_kn: float
    current_kn: float | None = optional("Along this run's heading")
    current_u95_kn: float | None = None
    true_wind_ms: float
    true_wind_angle_deg: float


class MisfitResult(Output):
    """A reading that the fit gave no weight."""

    run: str
    reading: str = Field(
        description="sog, stw, power, rpm, wind_speed or wind_angle; hull for the balance of forces"
    )


class WholeTrial(Output):
    """The ship model fitted to every reading at once: this program's own method."""

    savings: tuple[FittedSaving, ...]
    saving_curves: tuple[SavingBand, ...]
    model: ModelResult
    found: tuple[FoundValue, ...]
    runs: tuple[FittedRun, ...]
    misfits: tuple[MisfitResult, ...]
    budget: Budget


class Headline(Output):
    """The saving at the first guarantee that has a verdict, or else at the best tested angle."""

    method: Literal["whole-trial", "method-2", "method-1"]
    basis: Literal["net", "gross"]
    speed_kn: float
    true_wind_ms: float
    true_wind_angle_deg: float
    saving_kw: float
    saving_u95_kw: float | None
    saving_percent: float | None = Field(description="Of the power at that speed in calm weather")
    guarantee: int | None = optional("Its index in guarantees")
    on_run: str | None = optional("The run that tested the best angle")
    larger_in_doubt: bool = Field(
        default=False,
        description="Whether a larger saving is from runs that exceed a limit",
    )


class GuaranteeResult(Output):
    """A guaranteed saving against the trial's, by the way that [methods] saving chooses."""

    speed_kn: float
    true_wind_ms: float
    true_wind_angle_deg: float
    basis: Literal["net", "gross"]
    guaranteed_kw: float
    measured_kw: float | None
    margin_kw: float | None
    met: bool | None
    measured_u95_kw: float | None = None
    probability_percent: float | None = optional("That the guarantee is met")
    tested: bool
    outside_trial: bool = Field(
        default=False, description="Far outside the tested speed or wind, and so with no verdict"
    )


class AnemometerResult(Output):
    """What an upwind and a downwind run show. The comparisons are not corrected for it."""

    runs: tuple[str, str]
    speed_error_percent: float
    angle_error_deg: float


class ComparisonResult(Output):
    """One on run, against the off runs nearest in time on its heading."""

    on_run: str
    off_runs: tuple[str, ...]
    off_weights: tuple[float, ...]
    heading_deg: float | None = None
    true_wind_ms: float
    true_wind_angle_deg: float
    air_density_kg_m3: float
    method_1: Method1Result
    method_2: Method2Result | None = None


class WindPropulsionResult(Analysis):
    """The analysis of a wind propulsion trial."""

    kind: Literal["wind-propulsion"] = "wind-propulsion"
    reference_speed_kn: float
    nominal_wind_ms: float
    reference_power_kw: float = Field(description="The baseline at the reference speed")
    speed_source: Literal["log", "gps"]
    comparisons: tuple[ComparisonResult, ...]
    model: ModelResult | None = None
    thrust_curve: ThrustCurve | None = None
    saving_curves: tuple[SavingCurve, ...] = ()
    guarantees: tuple[GuaranteeResult, ...] = ()
    anemometer: AnemometerResult | None = None
    whole_trial: WholeTrial | None = optional("Null only with a finding that says why")
    headline: Headline | None = None
    by_whole_trial: bool = Field(
        default=False, description="Whether the headline and the guarantees rest on whole_trial"
    )

    @property
    def chosen_curves(self) -> tuple[SavingCurve, ...]:
        """The saving curves that the headline and the guarantees rest on."""
        return (
            self.whole_trial if self.whole_trial and self.by_whole_trial else self
        ).saving_curves

"""What a speed trial's results.json holds."""

from typing import Literal

from pydantic import Field

from seatrial.corrections.result import Analysis, Curve
from seatrial.model.budget import Budget
from seatrial.model.output import Output, optional
from seatrial.speed.saving import SavingAtSpeed, SavingTrend


class SettingResult(Output):
    """One engine setting, fully corrected."""

    setting: str
    device: Literal["on", "off"] | None = None
    runs: tuple[str, ...]
    stw_kn: float
    stw_u95_kn: float | None = None
    power_kw: float
    rpm: float | None = None
    measured_sog_kn: float
    measured_power_kw: float
    baseline_power_kw: float | None = None
    faired_power_kw: float | None = None


class TargetResult(Output):
    """The speed at one power, in calm, deep water."""

    name: str
    condition: str | None = None
    power_kw: float = Field(description="At the shaft, with the sea margin")
    power_u95_kw: float | None = optional("Where the speed is given")
    read_at: Literal["power", "speed", "rpm"] = Field(default="power", description="Which is given")
    by_cube_root: bool = Field(
        default=False, description="For an EEXI with no curve that reaches P_ME"
    )
    engine_power_kw: float | None = optional("Where the target is stated at the engine")
    generator_load_kw: float | None = optional("What the shaft generator takes of that")
    gear_efficiency: float | None = None
    sea_margin_percent: float
    calm_power_kw: float = Field(description="The power at which the curve is read")
    speed_kn: float | None = None
    speed_u95_kn: float | None = None
    rpm: float | None = None
    predicted_speed_kn: float | None = optional("By the baseline as given")
    guaranteed_speed_kn: float | None = None
    margin_kn: float | None = optional("Speed less guaranteed speed")
    guaranteed_power_kw: float | None = optional("At the shaft")
    guaranteed_engine_power_kw: float | None = optional("Where the guarantee is at the engine")
    margin_kw: float | None = optional("Guaranteed power less power, at the shaft")
    guarantee_met: bool | None = None
    guarantee_probability_percent: float | None = None


class PowerLawResult(Output):
    """P = a + b V^q, with P in kW and V in knots."""

    a_kw: float
    b: float
    q: float
    q_fitted: bool


class CurrentFit(Output):
    """The iterative method's fit. Time runs from the first run's start."""

    power_law: PowerLawResult
    cosine_kn: float
    sine_kn: float
    constant_kn: float
    trend_kn_per_h: float
    residual_kn: tuple[float | None, ...] = Field(description="Each run's speed off the power law")
    run_current_kn: tuple[float | None, ...] = Field(
        description="The current that would put each run on the power law"
    )
    time_h: tuple[float, ...]
    current_kn: tuple[float, ...]


class Correlation(Output):
    """The trial against the model test. What the input does not allow is null."""

    power_factor: float
    rpm_factor: float | None = None
    resistance_coefficient: float | None = optional("The baseline's C_T")
    allowance_change: float | None = optional("Of C_A, to match the trial")
    matching_allowance: float | None = optional("The test's C_A plus that")
    wake_fraction: float | None = optional("Full scale, by torque identity")
    predicted_wake_fraction: float | None = optional("From the baseline")
    wake_scale_effect: float | None = optional("Model's wake less ship's")
    rpm_factor_by_wake: float | None = None
    rpm_factor_by_scale: float | None = None
    light_running_power_kw: float
    light_running_percent: dict[str, float] = Field(
        description="By condition: rpm over that on the propeller law through MCR"
    )
    propeller_curves: str | None = None
    propeller_stw_kn: tuple[float, ...] = Field(default=(), description="For each run")
    advance_ratio: tuple[float, ...] = Field(default=(), description="J, by each run's torque")
    propeller_stw_rms_kn: float | None = optional("Less each run's stw_kn")


class DeviceResult(Output):
    """What a switched device saves at equal speed. The targets are read with it off."""

    name: str
    target: str | None = Field(description="At whose power it is stated; else at the middle speed")
    condition: str | None
    gross_saving_percent: float
    gross_saving_u95_percent: float | None
    net_saving_percent: float | None = Field(description="Less the device's own power")
    net_saving_u95_percent: float | None
    own_power_kw: float | None
    at_target: SavingAtSpeed
    by_speed: tuple[SavingAtSpeed, ...]
    guarantee_basis: Literal["gross", "net"] | None
    guaranteed_saving_percent: float | None
    guarantee_met: bool | None
    guarantee_probability_percent: float | None
    budget: Budget | None
    trend: SavingTrend | None = optional("Null where the saving is one share at every power")


class SpeedResult(Analysis):
    """The analysis of a speed trial."""

    kind: Literal["speed"] = "speed"
    targets: tuple[TargetResult, ...] = ()
    main_target: str | None = optional("The first with a guarantee, or the index's, or the first")
    settings: tuple[SettingResult, ...]
    power_factor: float | None = optional("Least-squares trial over baseline power")
    power_shift_kw: float | None = optional("Mean trial less baseline power")
    rpm_factor: float | None = None
    power_law: PowerLawResult | None = optional("The curve, where no baseline is")
    curves: dict[str, Curve] = Field(default={}, description="Each condition's curve by the trial")
    current_fit: CurrentFit | None = None
    correlation: Correlation | None = None
    device: DeviceResult | None = None
    run_times_h: tuple[float | None, ...] = Field(default=(), description="The middle of each run")

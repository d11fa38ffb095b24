"""The chain's part of a result: each run with every intermediate value, and the methods."""

from datetime import datetime
from typing import Any

import numpy as np
from pydantic import Field, model_validator

from seatrial.model.budget import Alternative, Estimate, UncertaintyResult
from seatrial.model.checks import Check
from seatrial.model.energy_index import IndexResult
from seatrial.model.first_release import with_identifiers
from seatrial.model.logs import LogsResult
from seatrial.model.on_demand import OnDemand
from seatrial.model.output import Document, Output, optional
from seatrial.model.provenance import METHOD_REVISION, SourceFile
from seatrial.model.runs import PowerSource
from seatrial.model.tables import Baseline
from seatrial.physics.base import Array


class ShaftResult(Output):
    """What was measured on one shaft."""

    shaft: str
    power_kw: float | None = None
    torque_knm: float | None = None
    rpm: float | None = None


class UnitResult(Output):
    """What was measured on one wind propulsor."""

    unit: int
    state: str | None = None
    rpm: float | None = None
    power_kw: float | None = None


class RunResult(Output):
    """One run, from its measurements to the corrected point. Null is not known or not used."""

    run: str
    setting: str | None = None
    start: datetime | None = None
    duration_s: float | None = None
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    heading_deg: float | None = None
    sog_kn: float | None = None
    log_speed_kn: float | None = optional("Speed through water as the log gave it")
    power_kw: float | None = optional("Measured shaft power, all shafts")
    torque_knm: float | None = None
    rpm: float | None = None
    shafts: tuple[ShaftResult, ...] = ()
    pitch_percent: float | None = None
    pitch_deg: float | None = None
    pitch_ratio: float | None = None
    rudder_deg: float | None = None
    rudder_peak_deg: float | None = None
    apparent_wind_ms: float | None = None
    apparent_wind_angle_deg: float | None = None
    propulsor: str | None = None
    propulsor_power_kw: float | None = None
    propulsor_rpm: float | None = None
    units: tuple[UnitResult, ...] = ()
    device: str | None = None
    device_power_kw: float | None = None
    remarks: str | None = None
    sog_std_kn: float | None = None
    stw_std_kn: float | None = None
    power_std_kw: float | None = None
    torque_std_knm: float | None = None
    rpm_std_rpm: float | None = None
    heading_std_deg: float | None = None
    apparent_wind_std_ms: float | None = None
    sog_trend_kn: float | None = None
    power_trend_kw: float | None = None
    rpm_trend_rpm: float | None = None

    air_density_kg_m3: float | None = None
    water_density_kg_m3: float | None = None
    water_temperature_c: float | None = None
    water_viscosity_m2_s: float | None = None
    water_depth_m: float | None = None
    wave_height_m: float | None = None
    wave_period_s: float | None = None
    wave_from_deg: float | None = None
    wave_angle_deg: float | None = optional("Wind sea, clockwise from the bow")
    swell_height_m: float | None = None
    swell_period_s: float | None = None
    swell_from_deg: float | None = None
    swell_angle_deg: float | None = None
    total_wave_height_m: float | None = optional("Wind sea and swell")

    measured_true_wind_ms: float | None = optional("This run's, at the anemometer")
    measured_true_wind_from_deg: float | None = None
    true_wind_ms: float | None = optional("At 10 m, as used")
    true_wind_from_deg: float | None = None
    true_wind_angle_deg: float | None = None
    relative_wind_ms: float | None = optional("Apparent wind at 10 m")
    relative_wind_angle_deg: float | None = None
    wind_coefficient: float | None = optional("C_AA")
    wind_resistance_n: float | None = None
    idle_drag_n: float | None = None
    wind_sea_resistance_n: float | None = None
    swell_resistance_n: float | None = None
    wave_resistance_n: float | None = None
    calm_power_kw: float | None = optional("The baseline at stw_kn")
    calm_resistance_n: float | None = optional("R_T0")
    water_resistance_n: float | None = None
    added_resistance_n: float | None = optional("The sum of the corrections")

    stw_kn: float | None = optional("Speed through water, as the analysis finds it")
    current_kn: float | None = optional("Along the first run's heading")
    eta_d: float | None = None
    delivered_power_kw: float | None = None
    added_power_kw: float | None = optional("X of the Direct Power Method")
    advance_ratio: float | None = optional("J, where a step uses the open-water curves")
    propeller_kt: float | None = optional("K_T at that J")
    ideal_advance_ratio: float | None = None
    ideal_propeller_kt: float | None = None
    corrected_power_kw: float | None = optional("Before depth and displacement")
    corrected_rpm: float | None = None
    viscous_resistance_n: float | None = None
    shallow_resistance_n: float | None = None
    sinkage_m: float | None = None
    sinkage_factor: float | None = None
    shallow_speed_loss_percent: float | None = None
    deep_power_kw: float | None = None
    final_speed_kn: float | None = optional("Fully corrected")
    final_power_kw: float | None = None
    final_rpm: float | None = None
    baseline_power_kw: float | None = optional("The baseline at the final speed")
    weight: float | None = optional("In the mean of its power setting")


class ExcludedRun(Output):
    """A run that takes no part in the result."""

    run: str
    reason: str
    start: datetime | None = None
    duration_s: float | None = None
    heading_deg: float | None = None
    sog_kn: float | None = None
    power_kw: float | None = None
    rpm: float | None = None
    measured: RunResult | None = optional("All that was measured in it")


class WindTableResult(Output):
    """The user's wind resistance coefficients, as they were understood."""

    angle_deg: tuple[float, ...]
    coefficient: tuple[float, ...] = Field(description="C_AA, positive in a head wind")


class PolarResult(Output):
    """A maker's polar: lift and drag at each setting, or thrust and side force at each angle."""

    file: str
    spin_ratio: tuple[float, ...] | None
    angle_deg: tuple[float, ...] | None
    first: tuple[float, ...] = Field(description="C_L, or with angles C_x")
    second: tuple[float, ...] = Field(description="C_D, or with angles C_y")
    power: tuple[float, ...] = Field(description="C_P")


class MethodIds(Output):
    """Each method's identifier, as in trial.toml; null for one that was left out."""

    standard: str | None = None
    current: str | None = optional("After any fallback")
    wind: str | None = optional("data-set, fujiwara or table")
    waves: str | None = optional("A method's name, or table")
    water: str | None = None
    idle_drag: str | None = None
    power: str | None = None
    shallow_water: str | None = None
    displacement: str | None = None
    fairing: str | None = optional("factor, shift, runs or power-law")
    power_source: PowerSource | None = None


class MethodsUsed(Output):
    """The methods as they were applied, by their titles; null for one that was left out."""

    ids: MethodIds = Field(default_factory=MethodIds, description="What a program should go by")
    edition: str | None = None
    current: str | None = None
    wind: str | None = None
    waves: str | None = None
    water: str | None = None
    idle_drag: str | None = None
    power: str | None = None
    shallow_water: str | None = None
    displacement: str | None = None
    fairing: str | None = None
    wind_profile_exponent: float | None = None
    head_wind_coefficient: float | None = None
    transverse_area_m2: float | None = None
    waves_from_ahead_only: bool = False
    reference_viscosity_m2_s: float | None = None
    shaft_efficiency: float | None = None
    xi_p: float | None = None
    xi_n: float | None = None
    roughness_in_water: bool = False
    sinkage_last: bool = False
    displacement_factor: float | None = None
    displacement_m3: float | None = optional("On the day, where it is corrected for")
    condition_displacement_m3: float | None = None
    wind_table: WindTableResult | None = None
    polars: tuple[PolarResult, ...] = ()


class Curve(Output):
    """Power and rpm against speed."""

    speed_kn: tuple[float, ...]
    power_kw: tuple[float, ...]
    rpm: tuple[float, ...] | None = None
    eta_d: tuple[float, ...] | None = None


class Analysis(Document, OnDemand):
    """What the results of both kinds of trial have in common."""

    kind: str
    condition: str | None = optional("The condition that the ship was loaded to")
    methods: MethodsUsed
    runs: tuple[RunResult, ...]
    weather_by_run: bool = Field(default=False, description="Whether the run table gives weather")
    excluded_runs: tuple[ExcludedRun, ...] = ()
    baselines: dict[str, Curve] = Field(
        default={}, description="Each condition's baseline, as given"
    )
    checks: tuple[Check, ...] = ()
    uncertainty: UncertaintyResult | None = None
    alternatives: tuple[Alternative, ...] = ()
    logs: LogsResult | None = None
    estimates: tuple[Estimate, ...] = ()
    energy_index: IndexResult | None = None
    method_revision: int = Field(
        default=METHOD_REVISION, description="Rises when a method is corrected"
    )
    sources: tuple[SourceFile, ...] = ()
    run_means_sha256: str = ""
    code: str = Field(default="", description="Made from all else here; printed on every page")

    @model_validator(mode="before")
    @classmethod
    def _of_any_release(cls, values: Any) -> Any:
        return with_identifiers(values)


def curve_of(baseline: Baseline) -> Curve:
    return Curve.from_si(
        speed=baseline.speed, power=baseline.power, rpm=baseline.rpm, eta_d=baseline.eta_d
    )


def verdicts(margins: Array) -> list[bool | None]:
    """Whether each guarantee is met; None where that is not known."""
    return [None if np.isnan(margin) else bool(margin >= 0) for margin in margins]

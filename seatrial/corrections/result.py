"""The chain's part of a result: each run with every intermediate value, and the methods."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, get_args

import numpy as np
from pydantic import Field, model_validator

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.extended import ExtendedPower
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.corrections.water import REFERENCE_VISCOSITY, viscosity
from seatrial.model.budget import Alternative, Estimate, UncertaintyResult
from seatrial.model.checks import Check, exceeded
from seatrial.model.energy_index import IndexResult
from seatrial.model.findings import Findings
from seatrial.model.first_release import with_identifiers
from seatrial.model.logs import LogsResult
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import Document, Output, optional, reported
from seatrial.model.provenance import METHOD_REVISION, SourceFile
from seatrial.model.record import noting_reads
from seatrial.model.rules import Group
from seatrial.model.runs import SHAFTS, UNIT_COLUMNS, Environment, PowerSource, Run
from seatrial.model.tables import Baseline
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, wrap
from seatrial.reading.shafts import shaft_power

# What is not known where a column only has a stand-in.
_FOLLOW_FROM = {
    "heading": (
        "heading",
        "wave_from",
        "swell_from",
        "true_wind_from",
        "measured_true_wind_from",
        "current",
    ),
    "sog": ("sog", "current"),
}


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


class Analysis(Document):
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


def common_parts(setup: SetUp, checks: Sequence[Check], findings: Findings) -> dict[str, Any]:
    """The values that every analysis gives alike. Call it last, when all findings are in."""
    trial = setup.trial
    for run, reason in setup.left_out:
        if run.exclude:
            findings.add("run_excluded", run=run.run, reason=reason.rstrip("."))
    for check in checks:
        if check.overridden_by:
            usual = check.usual_limit_text or "none"
            findings.add(
                "limit_overridden", key=check.overridden_by, limit=check.limit_text, usual=usual
            )
    return {
        "condition": trial.condition_name,
        "weather_by_run": any(run.model_fields_set & {*Environment.keys()} for run in trial.runs),
        "excluded_runs": [_excluded(trial, *item) for item in setup.left_out],
        "baselines": {name: curve_of(each) for name, each in trial.baselines.items()},
        "logs": trial.logs,
        "estimates": trial.estimates,
        "checks": sorted(checks, key=lambda check: get_args(Group).index(check.group)),
        "inputs": trial.spec.as_written(),
        **reported(Findings(exceeded(checks), findings)),
    }


def run_results(setup: SetUp, corrected: Corrected, **more: Any) -> tuple[RunResult, ...]:
    """The first trial of the batch, run by run. `more` holds the analysis's own columns."""
    readings, loads, rows = setup.readings, corrected.air, [vars(run) for run in setup.runs]
    stems = RunResult.stems()
    arrays: dict[str, Any] = {
        name: value for name, value in vars(readings).items() if name in stems and name != "units"
    }
    arrays |= {
        "apparent_wind_angle": wrap(readings.apparent_wind_angle),
        "heading": wrap(readings.heading),
        "water_viscosity": viscosity(readings),
        "total_wave_height": readings.wave_height,
        "stw": corrected.speed,
    }
    for sea in readings.seas:
        arrays[f"{sea.name}_height"], arrays[f"{sea.name}_period"] = sea.height, sea.period
        arrays[f"{sea.name}_from"] = wrap(sea.direction)
        arrays[f"{sea.name}_angle"] = wrap(sea.angle)
    for step in (loads.true_wind, loads.load, *corrected[2:]):
        arrays |= step._asdict() if step else {}
    arrays |= {"wind_resistance": loads.wind_resistance, "idle_drag": loads.idle_drag}
    if isinstance(method := setup.chain.load_variation, ExtendedPower):
        arrays |= method.working_points(readings, corrected.ideal.corrected_power)
    if baseline := setup.trial.baseline:
        arrays["calm_power"] = baseline.power_at(corrected.speed)
        arrays["baseline_power"] = baseline.power_at(corrected.final.final_speed)
    # A column of the run table comes along as it was measured, if RunResult has its name.
    fields = {name: key if key in stems else name for name, key in Run.keys().items()}
    measured = {
        name if name in stems else field: [row[name] for row in rows]
        for name, field in fields.items()
        if field in stems
    }
    columns: dict[str, Any] = {
        name: values for name, values in measured.items() if values.count(None) < len(rows)
    }
    columns |= {
        name: np.atleast_2d(value)[0] for name, value in arrays.items() if value is not None
    }
    columns |= {"shafts": list(map(_shafts, rows)), "units": _units(readings, rows)} | more
    unknown = {each for name in setup.stand_ins for each in _FOLLOW_FROM[name]}
    return RunResult.rows(**{name: each for name, each in columns.items() if name not in unknown})


def _shafts(row: Mapping[str, Any]) -> tuple[ShaftResult, ...]:
    measured = {
        shaft: {name: row[f"{shaft}_{name}"] for name in ("power", "torque", "rpm")}
        for shaft in SHAFTS
    }
    return tuple(
        ShaftResult.from_si(shaft=shaft, **values)
        for shaft, values in measured.items()
        if any(values.values())
    )


def _units(readings: Readings, rows: Sequence[Mapping[str, Any]]) -> list[Any] | None:
    if not readings.units:
        return None
    running = np.concatenate([kind.running for kind in readings.units])
    return [
        [
            UnitResult.from_si(
                unit=number, state="on" if runs else "off", rpm=row[rpm], power=row[power]
            )
            for number, (runs, (_, rpm, power)) in enumerate(
                zip(each, UNIT_COLUMNS, strict=False), 1
            )
        ]
        for each, row in zip(running.T, rows, strict=True)
    ]


def _excluded(trial: Trial, run: Run, reason: str) -> ExcludedRun:
    row, stems = vars(run), RunResult.stems()
    brief = {name: value for name, value in row.items() if name in ExcludedRun.stems()}
    # To show what a run that is left out has, is not to use its columns.
    with noting_reads(), np.errstate(invalid="ignore"):
        shafts = shaft_power(trial, [run], Findings())
    whole = {
        name if name in stems else key: row[name]
        for name, key in Run.keys().items()
        if name in stems or key in stems
    }
    whole |= {
        "stw": None,
        "log_speed": row["stw"],
        "shafts": _shafts(row),
        "power": shafts.power[0],
        "rpm": shafts.rpm[0],
    }
    return ExcludedRun.from_si(reason=reason, measured=RunResult.from_si(**whole), **brief)


def methods_used(
    trial: Trial, chain: Chain, source: PowerSource | None = None, **own: str | None
) -> MethodsUsed:
    """The chain's methods. `own` holds the identifiers of the analysis's own."""
    ids = own | {
        "water": chain.water and "temperature-density",
        "idle_drag": chain.idle_drag and chain.idle_drag.method,
        "power": chain.load_variation.method if chain.corrects_resistance else None,
        "shallow_water": chain.depth and chain.depth.method,
        "displacement": chain.volumes and "admiralty",
    }
    standard, air, waves = trial.spec.trial.standard, chain.superstructure, chain.waves
    return MethodsUsed.from_si(
        ids=MethodIds.from_si(
            standard=standard,
            wind=air and air.method,
            waves=waves and waves.method,
            power_source=source,
            **ids,
        ),
        **{name: method and METHOD_TITLES[method] for name, method in ids.items()},
        edition=standard and chain.standard.title,
        wind=air and air.name,
        waves=waves and waves.name,
        wind_profile_exponent=chain.anemometer and chain.anemometer.exponent,
        head_wind_coefficient=air and air.coefficient(0.0),
        transverse_area=air and air.area,
        waves_from_ahead_only=bool(waves and waves.head_seas_only),
        reference_viscosity=chain.water and REFERENCE_VISCOSITY,
        xi_p=chain.propulsion and getattr(chain.load_variation, "xi_p", None),
        xi_n=chain.propulsion and getattr(chain.load_variation, "xi_n", None),
        shaft_efficiency=chain.propulsion and chain.propulsion.shaft_efficiency,
        roughness_in_water=chain.standard.roughness_in_water_correction,
        sinkage_last=chain.standard.raven_sinkage_last,
        displacement_factor=chain.volumes and chain.displacement_factor,
        displacement_m3=chain.volumes and chain.volumes[0],
        condition_displacement_m3=chain.volumes and chain.volumes[1],
        wind_table=air and air.table and WindTableResult.from_si(**vars(air.table)),
        polars=[
            PolarResult.from_si(**vars(each)) for each in trial.polars.values() if trial.is_on_off
        ],
    )


def curve_of(baseline: Baseline) -> Curve:
    return Curve.from_si(
        speed=baseline.speed, power=baseline.power, rpm=baseline.rpm, eta_d=baseline.eta_d
    )


def verdicts(margins: Array) -> list[bool | None]:
    """Whether each guarantee is met; None where that is not known."""
    return [None if np.isnan(margin) else bool(margin >= 0) for margin in margins]

"""Writes what the chain did into the records of a result."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.extended import ExtendedPower
from seatrial.corrections.readings import Readings
from seatrial.corrections.result import (
    ExcludedRun,
    MethodIds,
    MethodsUsed,
    PolarResult,
    RunResult,
    ShaftResult,
    UnitResult,
    WindTableResult,
    curve_of,
)
from seatrial.corrections.runs import SetUp
from seatrial.corrections.water import REFERENCE_VISCOSITY
from seatrial.model.checks import Check, exceeded
from seatrial.model.findings import Findings
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.output import reported
from seatrial.model.record import noting_reads
from seatrial.model.rules import Group
from seatrial.model.runs import SHAFTS, UNIT_COLUMNS, Environment, PowerSource, Run
from seatrial.model.trial import Trial
from seatrial.physics.base import wrap
from seatrial.reading.shafts import shaft_power

_GROUPS = get_args(Group)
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
        "checks": sorted(checks, key=lambda check: _GROUPS.index(check.group)),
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
        "water_viscosity": readings.viscosity,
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

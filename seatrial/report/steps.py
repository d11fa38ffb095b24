"""Which values each step of an analysis shows run by run, and with how many digits."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from seatrial.corrections.result import Analysis
from seatrial.model import units
from seatrial.model.runs import UNIT_COLUMNS
from seatrial.report import formatting
from seatrial.speed.result import SpeedResult


class Line(NamedTuple):
    """One quantity. `scale` and `unit` change how its key's value is shown."""

    key: str
    label: str
    symbol: str = ""
    decimals: int = 0
    scale: float = 1.0
    unit: str | None = None
    outcome: bool = False

    @property
    def shown_unit(self) -> str:
        return units.unit_of(self.key).symbol if self.unit is None else self.unit

    def value(self, run: Any) -> Any:
        """The value in a run or a comparison. A key may go through one of its parts or shafts."""
        if self.key == "day":
            return run.start and f"{run.start:%m-%d}"
        part, _, key = self.key.rpartition(".")
        parts = {each.shaft: each for each in getattr(run, "shafts", ())}
        parts |= {f"unit_{each.unit}": each for each in getattr(run, "units", ())}
        value = getattr(getattr(run, part, parts.get(part)) if part else run, key, None)
        return value * self.scale if isinstance(value, float) else value

    def text(self, run: Any, tags: Mapping[str, str]) -> str:
        """The value as printed. Other runs go by their tags."""
        value = self.value(run)
        if self.key == "start":
            return formatting.clock(value)
        if isinstance(value, str):
            return value
        if isinstance(value, tuple):
            return ", ".join(
                tags[v] if isinstance(v, str) else formatting.number(v, 2) for v in value
            )
        if value is not None and self.key.endswith(("from_deg", "angle_deg", "heading_deg")):
            value = round(value, self.decimals) % 360
        return formatting.number(value, self.decimals)


def _force(key: str, label: str, symbol: str, decimals: int = 3, *, outcome: bool = False) -> Line:
    return Line(key, label, symbol, decimals, 1e-3, "kN", outcome)


MEASURED = (
    Line("setting", "Power setting"),
    Line("propulsor", "Propulsor"),
    Line("device", "Device"),
    Line("device_power_kw", "Device's own power", decimals=1),
    Line("day", "Day"),
    Line("start", "Start", unit="UTC"),
    Line("duration_s", "Duration"),
    Line("latitude_deg", "Latitude", decimals=3),
    Line("longitude_deg", "Longitude", decimals=3),
    Line("heading_deg", "Heading", "ψ", 1),
    Line("sog_kn", "Speed over ground", "V_G", 3),
    Line("log_speed_kn", "Speed by the log", "", 3),
    *(
        Line(f"{shaft}.{key}", f"{shaft.capitalize()} {label}", decimals=decimals, unit=unit)
        for shaft in ("port", "centre", "starboard")
        for key, label, decimals, unit in (
            ("torque_knm", "torque", 2, None),
            ("rpm", "shaft speed", 2, "rpm"),
            ("power_kw", "power", 1, None),
        )
    ),
    Line("torque_knm", "Torque", "Q", 2),
    Line("power_kw", "Shaft power", "P_S", 1),
    Line("rpm", "Shaft speed", "n", 2),
    Line("apparent_wind_ms", "Apparent wind", "V_WR", 2),
    Line("apparent_wind_angle_deg", "… off the bow", "ψ_WR", 1),
    Line("pitch_percent", "Pitch", decimals=1),
    Line("pitch_deg", "Pitch angle", decimals=1),
    Line("pitch_ratio", "Pitch ratio", decimals=3),
    Line("rudder_deg", "Rudder", decimals=1),
    Line("rudder_peak_deg", "… its peak", decimals=1),
    Line("propulsor_power_kw", "Propulsor's own power", decimals=1),
    Line("propulsor_rpm", "Rotor speed", decimals=1),
    *(
        line
        for number in range(1, len(UNIT_COLUMNS) + 1)
        for line in (
            Line(f"unit_{number}.state", f"Unit {number}"),
            Line(f"unit_{number}.rpm", "… rotor speed", decimals=1, unit="rpm"),
            Line(f"unit_{number}.power_kw", "… own power", decimals=1),
        )
    ),
)
STEADINESS = (
    Line("sog_std_kn", "Speed, std. deviation", decimals=3),
    Line("sog_trend_kn", "… change through the run", decimals=3),
    Line("stw_std_kn", "Log, std. deviation", decimals=3),
    Line("power_std_kw", "Power, std. deviation", decimals=1),
    Line("power_trend_kw", "… change through the run", decimals=1),
    Line("torque_std_knm", "Torque, std. deviation", decimals=2),
    Line("rpm_std_rpm", "Shaft speed, std. deviation", decimals=2),
    Line("rpm_trend_rpm", "… change through the run", decimals=2),
    Line("heading_std_deg", "Heading, std. deviation", decimals=2),
    Line("apparent_wind_std_ms", "Wind, std. deviation", decimals=2),
)
WEATHER = (
    Line("water_depth_m", "Water depth", "h", 1),
    Line("water_temperature_c", "Water temperature", "t", 1),
    Line("water_density_kg_m3", "Water density", "ρ", 1),
    Line("air_density_kg_m3", "Air density", "ρ_A", 4),
    Line("wave_height_m", "Wind sea, height", "H", 2),
    Line("wave_period_s", "… period", "T", 2),
    Line("wave_from_deg", "… from"),
    Line("swell_height_m", "Swell, height", "H", 2),
    Line("swell_period_s", "… period", "T", 2),
    Line("swell_from_deg", "… from"),
)
WIND = (
    Line("measured_true_wind_ms", "True wind, anemometer", "V_WT", 3),
    Line("measured_true_wind_from_deg", "… from", "ψ_WT", 1),
    Line("true_wind_ms", "True wind used, 10 m", "V_10", 3),
    Line("true_wind_from_deg", "… from", "ψ_10", 1),
    Line("relative_wind_ms", "Apparent wind, 10 m", "V_R", 3),
    Line("relative_wind_angle_deg", "… off the bow", "ψ_R", 1),
    Line("air_density_kg_m3", "Air density", "ρ_A", 4),
    Line("wind_coefficient", "Coefficient", "C_AA", 4),
    _force("wind_resistance_n", "Wind resistance", "R_AA", outcome=True),
    _force("idle_drag_n", "Idle propulsor's drag", "R_idle", outcome=True),
)
CURRENT = (
    Line("sog_kn", "Speed over ground", "V_G", 3),
    Line("weight", "Weight in its power setting", "w", 5),
    Line("current_kn", "Current", "V_C", 3),
    Line("stw_kn", "Speed through water", "V_S", 3, outcome=True),
)
WAVES = (
    Line("wave_angle_deg", "Wind sea off the bow", "α"),
    _force("wind_sea_resistance_n", "… its resistance", ""),
    Line("swell_angle_deg", "Swell off the bow", "α"),
    _force("swell_resistance_n", "… its resistance", ""),
    _force("wave_resistance_n", "Wave resistance", "R_AW", outcome=True),
)
WATER = (
    Line("water_viscosity_m2_s", "Viscosity", "ν", 4, 1e6, "mm²/s"),
    Line("calm_power_kw", "Prediction at this speed", "P_0", 1),
    _force("calm_resistance_n", "Total resistance", "R_T0", 1),
    _force(
        "water_resistance_n", "Correction for water temperature and density", "R_AS", outcome=True
    ),
)
POWER = (
    _force("added_resistance_n", "Added resistance", "ΔR"),
    Line("stw_kn", "Speed through water", "V_S", 4, units.KNOT, "m/s"),
    Line("eta_d", "Propulsive efficiency", "η_D", 4),
    Line("delivered_power_kw", "Delivered power", "P_D", 1),
    Line("advance_ratio", "Advance ratio", "J", 4),
    Line("propeller_kt", "… thrust coefficient", "K_T", 4),
    Line("ideal_advance_ratio", "Ideal advance ratio", "J_id", 4),
    Line("ideal_propeller_kt", "… thrust coefficient", "K_T", 4),
    Line("added_power_kw", "Added power", "X", 1),
    Line("corrected_power_kw", "Corrected shaft power", "P_id", 1, outcome=True),
    Line("corrected_rpm", "Corrected shaft speed", "n_id", 2),
)
PROPELLER = (
    Line("advance_ratio", "Advance ratio", "J", 4),
    Line("propeller_kt", "Thrust coefficient", "K_T", 4),
)
DEPTH = (
    _force("viscous_resistance_n", "Viscous resistance", "R_V", 1),
    _force("shallow_resistance_n", "… its increase", "ΔR_V"),
    Line("sinkage_m", "Added sinkage", "s", 3),
    Line("sinkage_factor", "Sinkage factor", "r_sink", 5),
    Line("deep_power_kw", "Power in deep water", "P_deep", 1),
    Line("shallow_speed_loss_percent", "Speed lost", "ΔV/V", 3),
)
FINAL = (
    Line("final_speed_kn", "Speed, fully corrected", "V", 3, outcome=True),
    Line("final_power_kw", "Power, fully corrected", "P", 1, outcome=True),
    Line("final_rpm", "Shaft speed", "n", 2),
    Line("baseline_power_kw", "Prediction at that speed", "P_0", 1),
)
METHOD_1 = (
    Line("off_runs", "Off runs"),
    Line("off_weights", "… their weights"),
    Line("method_1.off_speed_kn", "Off: speed", "V", 3),
    Line("method_1.off_power_kw", "… corrected power", "P", 1),
    Line("method_1.off_shift_kw", "… shift", "", 1),
    Line("method_1.off_reference_power_kw", "… at the reference speed", "", 1),
    Line("method_1.on_speed_kn", "On: speed", "V", 3),
    Line("method_1.on_power_kw", "… corrected power", "P", 1),
    Line("method_1.on_shift_kw", "… shift", "", 1),
    Line("method_1.on_reference_power_kw", "… at the reference speed", "", 1),
    Line("method_1.trial_gross_saving_kw", "Saving in the day's wind", "ΔP", 1, outcome=True),
    Line("true_wind_ms", "True wind, 10 m", "V_10", 3),
    Line("true_wind_angle_deg", "… off the bow", "", 1),
    Line("air_density_kg_m3", "Air density", "ρ_A", 4),
    Line("method_1.wind_factor", "To the nominal wind", "k", 4),
    Line("method_1.gross_saving_kw", "Gross saving", "", 1, outcome=True),
    Line("method_1.gross_saving_u95_kw", "… 95 % half-width", "", 1),
    Line("method_1.propulsor_power_kw", "Propulsor's own power", "", 1),
    Line("method_1.net_saving_kw", "Net saving", "", 1, outcome=True),
)
METHOD_2 = (
    _force("method_2.off_propeller_force_n", "Off: by the propeller", "R_P", 2),
    _force("method_2.off_added_resistance_n", "… added resistance", "ΔR", 2),
    _force("method_2.off_calm_resistance_n", "… calm resistance", "R_T0", 2),
    Line("method_2.hull_factor", "Hull, by the off runs", "f", 4),
    _force("method_2.calm_resistance_n", "On: calm resistance", "R_T0", 2),
    _force("method_2.added_resistance_n", "… added resistance", "ΔR", 2),
    _force("method_2.propeller_force_n", "… by the propeller", "R_P", 2),
    _force("method_2.thrust_n", "Propulsor's thrust", "T", 2, outcome=True),
    Line("method_2.apparent_wind_ms", "Apparent wind at it", "V_A", 3),
    Line("method_2.apparent_wind_angle_deg", "… off the bow", "β", 1),
    Line("method_2.thrust_coefficient", "Thrust coefficient", "C_t", 3, outcome=True),
    Line("method_2.rotor_rpm", "Rotor speed", "", 0),
    Line("method_2.polar_thrust_coefficient", "The polar's coefficient", "", 3),
    _force("method_2.steering_drag_n", "Rudder's drag", "R_δ", 2),
    Line("method_2.force_factor", "Force over the polar's", "s", 3),
    _force("method_2.nominal_resistance_n", "Nominal: resistance", "R", 2),
    _force("method_2.nominal_thrust_n", "… propulsor's thrust", "T", 2),
    Line("method_2.nominal_power_without_kw", "… power for R", "", 1),
    Line("method_2.nominal_power_with_kw", "… power for R − T", "", 1),
    Line("method_2.gross_saving_kw", "Gross saving", "", 1, outcome=True),
    Line("method_2.gross_saving_u95_kw", "… 95 % half-width", "", 1),
    Line("method_2.propulsor_power_kw", "Propulsor's own power", "", 1),
    Line("method_2.net_saving_kw", "Net saving", "", 1, outcome=True),
)

WHOLE_TRIAL = (
    *(
        line
        for key, label, decimals in (
            ("sog_kn", "Speed over ground", 2),
            ("log_speed_kn", "Speed by the log", 2),
            ("power_kw", "Shaft power", 0),
            ("rpm", "Shaft speed", 1),
            ("apparent_wind_ms", "Apparent wind", 2),
            ("apparent_wind_angle_deg", "Its angle", 1),
        )
        for line in (
            Line(f"measured.{key}", label, "", decimals, unit="rpm" if key == "rpm" else None),
            Line(f"model.{key}", "… by the model", "", decimals, unit=""),
        )
    ),
    Line("imbalance_percent", "Force left over", "", 1),
    Line("stw_kn", "Speed through water", "V_S", 2, outcome=True),
    Line("current_kn", "Current from astern", "", 2, outcome=True),
    Line("current_u95_kn", "… 95 % half-width", "", 2),
    Line("true_wind_ms", "True wind, 10 m", "V_10", 2, outcome=True),
    Line("true_wind_angle_deg", "… off the bow", "", 1),
)


def filled(lines: Sequence[Line], runs: Sequence[Any]) -> tuple[Line, ...]:
    """The lines that some run has a value for."""
    return tuple(line for line in lines if any(line.value(run) is not None for run in runs))


def _keeping(lines: Sequence[Line], **wanted: object) -> tuple[Line, ...]:
    """The lines, less those whose key is given here as not wanted."""
    return tuple(line for line in lines if wanted.get(line.key, True))


def measured_lines(runs: Sequence[Any], with_day: bool) -> tuple[Line, ...]:
    zone = formatting.zone(next((run.start for run in runs if run.start), None))
    lines = filled(_keeping(MEASURED, day=with_day), runs)
    return tuple(line._replace(unit=zone) if line.key == "start" else line for line in lines)


def lines_by_step(result: Analysis) -> dict[str, tuple[Line, ...]]:
    """The lines of each step that this analysis took, less those that no run has a value for."""
    used, runs = result.methods.ids, result.runs
    days = {run.start.date() for run in runs if run.start}
    by_raven, extended = used.shallow_water == "raven", used.power == "extended"
    chosen = {
        "measured": measured_lines(runs, len(days) > 1),
        "steadiness": STEADINESS,
        "weather": WEATHER,
        "wind": _keeping(WIND, wind_resistance_n=used.wind, idle_drag_n=used.idle_drag),
        "current": _keeping(
            CURRENT,
            weight=used.current == "mean-of-means",
            current_kn=isinstance(result, SpeedResult),
        ),
        "waves": _keeping(
            WAVES,
            wind_sea_resistance_n=any(run.wave_angle_deg is not None for run in runs),
            swell_resistance_n=any(run.swell_angle_deg is not None for run in runs),
        )
        if used.waves
        else (),
        "water": WATER if used.water else (),
        "power": _keeping(POWER, advance_ratio=extended, propeller_kt=extended)
        if used.power
        else (),
        "propeller": () if extended else PROPELLER,
        "final": _keeping(
            DEPTH + FINAL, deep_power_kw=by_raven, shallow_speed_loss_percent=not by_raven
        ),
    }
    if all(run.true_wind_ms is None for run in runs):
        chosen["wind"] = ()
    return {name: filled(lines, runs) for name, lines in chosen.items()}


def in_brief(result: Analysis) -> tuple[Line, ...]:
    """The main measurements and the outcome of each step, for a report that has two trials."""
    measured = ("setting", "start", "heading_deg", "sog_kn", "power_kw", "rpm", "true_wind_ms")
    lines = {
        line.key: line
        for step in lines_by_step(result).values()
        for line in step
        if line.outcome or line.key in measured
    }
    return tuple(lines.values())

"""The corrections of each method revision: which values of an older report they move, and when."""

import re
from collections.abc import Callable
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seatrial.corrections.conduct import was_power_held
from seatrial.corrections.readings import SEAS
from seatrial.corrections.water import REFERENCE_VISCOSITY
from seatrial.model.standards import has_short_programme, programme_applies
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.physics.base import as_array
from seatrial.physics.water import roughness_allowance
from seatrial.reading.tables.error_cells import is_error
from seatrial.reading.tables.sheets import is_workbook
from seatrial.speed.result import SpeedResult
from seatrial.speed.retrofit import Retrofit
from seatrial.wind_propulsion.result import WindPropulsionResult
from seatrial.wind_propulsion.savings.result import Savings

Result = SpeedResult | WindPropulsionResult
FIT_REVISED, SAVING_REVISED = "fit_learns_its_errors", "saving_follows_power"


class Case(NamedTuple):
    """A report's results, its attached trial, and today's analysis of that."""

    reported: Result
    trial: Trial
    today: Result


class Correction(NamedTuple):
    """`code` is that of its reason. `moves` holds patterns for the `key` of a difference."""

    revision: int
    code: str
    moves: tuple[str, ...]
    applies: Callable[[Case], bool] = lambda case: True
    # Where it only adds errors to the intervals, their keys: the report must agree without them.
    adds: frozenset[str] = frozenset()


_GUARANTEES = ("guarantees.measured_u95_kw", "guarantees.probability_percent")
_INTERVALS = (
    "targets.speed_u95_kn",
    "targets.guarantee_probability_percent",
    "settings.stw_u95_kn",
    "comparisons.method_?.*_u95_kw",
    *_GUARANTEES,
)
_ALL_BUT_THE_INPUTS = ("[!i]*",)
_VERDICTS = (
    "targets.margin_kn",
    "targets.guarantee_*",
    "guarantees.margin_kw",
    "guarantees.met",
    "guarantees.probability_percent",
    "guarantees.tested",
)
_OF_METHOD_2 = (
    "comparisons.method_2.*",
    "model*",
    "thrust_curve*",
    "saving_curves*",
    "guarantees*",
    "alternatives.*",
    "checks.method_2_force*",
    "checks.own_power*",
)
_OF_OWN_POWER = (
    "device.own_power_kw",
    "device.*net_saving_*",
    "device.*.fuel_saved_t_day",
    "device.guarantee_*",
)
_NEW_CHECKS = (
    "condition_torque", "curve_residual", "eedi_span", "log_speed", "off_power_factor",
    "on_off_current", "shaft_balance", "target_off_runs", "target_rpm_off_runs", "wave_steepness",
    "wind_sea_direction", "wind_sea_height",
)  # fmt: skip


def _has_spare_fuel_flow(case: Case) -> bool:
    first = next(run for run in case.trial.runs if run.run == case.today.runs[0].run)
    by_fuel = first.power is None and bool(first.fuel_flow or first.fuel_volume_flow)
    return by_fuel and case.today.methods.ids.power_source != "fuel"


def _fell_back(case: Case) -> bool:
    return case.today.methods.ids.current == "mean-of-means" != case.trial.spec.methods.current


def _alternative_falls_back(case: Case) -> bool:
    return any(each.missing_code == "current_not_determined" for each in case.today.alternatives)


def _has_untested_guarantee(case: Case) -> bool:
    return not all(each.tested for each in getattr(case.today, "guarantees", ()))


def _steps_back_across_midnight(case: Case) -> bool:
    starts = [(run.run, run.start) for run in case.trial.runs if run.start]
    reported = {run.run: run.start for run in case.reported.runs}
    return any(
        above - timedelta(hours=1) < start < above
        and reported.get(run) == start + timedelta(days=1)
        for (_, above), (run, start) in pairwise(starts)
    )


def _has(*codes: str) -> Callable[[Case], bool]:
    return lambda case: any(each.code in codes for each in case.today.findings)


def _has_shape_from_runs(case: Case) -> bool:
    return any(each.from_runs for each in case.trial.baselines.values())


def _paired_halves(case: Case) -> bool:
    excluded = {run.run for run in case.trial.runs if run.exclude}
    left_out, runs = {run.run for run in case.today.excluded_runs} - excluded, case.reported.runs
    return any(
        {one.run, other.run} <= left_out for one, other in zip(runs[::2], runs[1::2], strict=False)
    )


def _has_estimated_constant_rpm(case: Case) -> bool:
    asked = any("baseline" in each.asked for each in case.trial.spec.conditions.values())
    return asked and case.trial.spec.propeller.controllable_pitch


def _touches_method_2(case: Case) -> bool:
    ids, comparisons = case.today.methods.ids, getattr(case.today, "comparisons", ())
    failed = any(each.method_2 and each.method_2.thrust_n is None for each in comparisons)
    return case.trial.is_on_off and bool(ids.shallow_water or ids.displacement or failed)


def _is_very_smooth(case: Case) -> bool:
    ship, runs = case.trial.spec.ship, case.today.runs
    viscosity = max(REFERENCE_VISCOSITY, *(run.water_viscosity_m2_s or 0 for run in runs))
    reynolds = min(run.stw_kn or np.inf for run in runs) * KNOT * (ship.lpp or 1) / viscosity
    return bool(ship.lpp and roughness_allowance(reynolds, ship.lpp, ship.hull_roughness) < 0)


def _has_wave_angle(case: Case) -> bool:
    return any(
        run.given(f"{sea}_angle") and not run.given(f"{sea}_from")
        for run in case.trial.runs
        for sea in SEAS
    )


def _had_error_as_label(case: Case) -> bool:
    labels = [
        *(each for run in case.reported.runs for each in (run.run, run.setting)),
        *(run.reason for run in case.reported.excluded_runs),
    ]
    return any(map(is_error, labels)) and _has("labels_ignored", "error_cells_ignored")(case)


def _gained_times(case: Case) -> bool:
    in_utc = any(
        re.search(rb"(?i)time[ _-]*utc|utc[ _-]*time", content) or is_workbook(content)
        for name, content in case.trial.sources.items()
        if name == case.trial.run_file
    )
    had_none = not any(run.start for run in case.reported.runs)
    return in_utc and had_none and all(run.start for run in case.today.runs)


def _engine_gives_more(case: Case) -> bool:
    engine = case.trial.spec.engine
    logged = any(run.shaft_generator for run in case.trial.runs)
    return bool(engine.shaft_generator or logged or engine.gear_efficiency < 1)


def _counted_errors_twice(case: Case) -> bool:
    """Revisions before the third had none of these errors."""
    account, device = case.reported.uncertainty, getattr(case.reported, "device", None)
    lines = [line.key for each in (account.budgets if account else ()) for line in each.lines]
    return case.reported.method_revision == 3 and ("scatter" in lines or device is not None)


def _states_by_mean_of_means(case: Case) -> bool:
    switched = getattr(case.reported, "device", None) is not None
    return switched and case.trial.spec.methods.current == "mean-of-means"


def _has_more_settings_on(case: Case) -> bool:
    states = [each.device for each in getattr(case.today, "settings", ())]
    return states.count("on") > states.count("off")


def _has_other_headline(case: Case) -> bool:
    return getattr(case.today, "by_whole_trial", False) or _has_untested_guarantee(case)


def _is_by_cube_root(case: Case) -> bool:
    return any(each.by_cube_root for each in getattr(case.today, "targets", ()))


def _held_its_power(case: Case) -> bool:
    return was_power_held(*as_array([(run.power_kw, run.rpm) for run in case.today.runs]).T)


def rests_on_earlier_fit(stored: Result | Savings) -> bool:
    chosen = stored.inputs.get("methods", {}).get("saving") == "whole-trial"
    return stored.method_revision == 3 and chosen


def is_of_earlier_saving(stored: Retrofit, today: Retrofit, key: str) -> bool:
    """Whether method revision 5 can have moved this value of a retrofit."""
    anew = today.trend or any(each.code == "predictions_disagree" for each in today.findings)
    return stored.after.method_revision < 5 and bool(anew or re.match(r"by_speed\..*_u95_", key))


def _checks(*names: str) -> tuple[str, ...]:
    return tuple(f"checks.{name}{end}" for name in names for end in ("", ".*"))


CORRECTIONS = (
    Correction(
        2,
        "fuel_error_on_measured_power",
        (*_INTERVALS, "uncertainty.errors.bias.power_percent.size"),
        _has_spare_fuel_flow,
    ),
    Correction(
        2,
        "programme_after_fallback",
        ("checks.missing_double_runs.*", "alternatives.*"),
        _fell_back,
    ),
    Correction(2, "programme_after_fallback", ("alternatives.*",), _alternative_falls_back),
    Correction(2, "untested_angle_in_guarantee", _GUARANTEES, _has_untested_guarantee),
    Correction(2, "step_back_across_midnight", _ALL_BUT_THE_INPUTS, _steps_back_across_midnight),
    Correction(3, "shape_from_runs", _ALL_BUT_THE_INPUTS, _has_shape_from_runs),
    Correction(3, "error_is_no_label", _ALL_BUT_THE_INPUTS, _had_error_as_label),
    Correction(3, "utc_columns_read", _ALL_BUT_THE_INPUTS, _gained_times),
    Correction(
        3,
        "position_signed",
        ("runs.latitude_deg", "runs.longitude_deg", *_checks("same_ground")),
        _has("hemispheres_read"),
    ),
    Correction(3, "halves_not_paired", _ALL_BUT_THE_INPUTS, _paired_halves),
    Correction(3, "wave_angle_read", _ALL_BUT_THE_INPUTS, _has_wave_angle),
    Correction(3, "rpm_stays_constant", _ALL_BUT_THE_INPUTS, _has_estimated_constant_rpm),
    Correction(
        3,
        "rpm_stays_constant",
        ("targets.rpm", "curves.*.rpm", "*rpm_factor"),
        _has("rpm_is_constant"),
    ),
    Correction(
        3,
        "verdict_withheld",
        _VERDICTS,
        _has(
            "result_contradicts_runs",
            "target_outside_trial",
            "guarantee_outside_trial",
            "guarantee_far_off",
        ),
    ),
    Correction(3, "device_runs_apart", _ALL_BUT_THE_INPUTS, _has("device_not_declared")),
    Correction(
        3,
        "checks_revised",
        _checks("setting_load"),
        _engine_gives_more,
    ),
    Correction(3, "checks_revised", _checks("engine_setting"), _has("reduced_power_run")),
    Correction(
        3, "checks_revised", _checks("on_off_current"), _has("log_is_stuck", "log_level_is_stuck")
    ),
    Correction(3, "method_2_corrected", _OF_METHOD_2, _touches_method_2),
    Correction(
        3,
        "roughness_has_floor",
        _ALL_BUT_THE_INPUTS,
        lambda case: case.trial.standard.id == "iso-15016-2025" and _is_very_smooth(case),
    ),
    Correction(
        3, "roughness_has_floor", ("alternatives.trial.standard=iso-15016-2025.*",), _is_very_smooth
    ),
    Correction(
        3,
        "intervals_widened",
        (*_INTERVALS, "uncertainty.errors.random.*"),
        adds=frozenset({"wave_method", "tide", "scatter", "within_runs"}),
    ),
    Correction(
        3,
        "checks_revised",
        (
            *(f"checks.{name}" for name in _NEW_CHECKS),
            *_checks("condition_power"),
            *(
                f"checks.{name}.{part}"
                for name in ("wind_flip", "own_power")
                for part in ("limit", "status")
            ),
        ),
    ),
    Correction(
        3,
        "checks_revised",
        _checks("trim", "draught_fore", "displacement"),
        lambda case: not case.trial.has_model_test,
    ),
    Correction(
        3,
        "checks_revised",
        _checks("run_duration", "settings", "setting_load", "missing_double_runs"),
        lambda case: (
            has_short_programme(case.trial.spec.ship) or not programme_applies(case.trial.spec.ship)
        ),
    ),
    Correction(
        4,
        "errors_counted_once",
        ("*_u95_*", "*probability_percent"),
        _counted_errors_twice,
    ),
    Correction(
        4,
        "device_figures_corrected",
        ("device.*",),
        _has("device_power_is_zero", "fuel_through_gear"),
    ),
    Correction(4, "states_count_apart", _checks("missing_double_runs"), _states_by_mean_of_means),
    Correction(
        4,
        "dead_unit_reading",
        _ALL_BUT_THE_INPUTS,
        _has("unit_reading_is_dead"),
    ),
    Correction(4, "power_may_be_held", (*_checks("engine_setting"), "headline.*"), _held_its_power),
    Correction(
        4,
        FIT_REVISED,
        ("whole_trial.*",),
        lambda case: case.reported.method_revision == 3,
    ),
    Correction(
        4,
        FIT_REVISED,
        ("headline.*", "guarantees.*", "energy_index.*"),
        lambda case: rests_on_earlier_fit(case.reported),
    ),
    Correction(5, SAVING_REVISED, ("device.by_speed.*_u95_*", *_OF_OWN_POWER)),
    Correction(5, SAVING_REVISED, _ALL_BUT_THE_INPUTS, _has("saving_changes_with_power")),
    Correction(
        5,
        "fit_gives_its_angles",
        ("whole_trial.savings.*", *_checks("off_power_factor", "propeller_line")),
        lambda case: getattr(case.today, "whole_trial", None) is not None,
    ),
    Correction(5, "fit_gives_its_angles", ("headline.*",), _has_other_headline),
    Correction(5, "own_power_doubted", _ALL_BUT_THE_INPUTS, _has("own_power_stands_out")),
    Correction(
        5,
        "own_power_doubted",
        ("headline.*", *_VERDICTS),
        _has("net_saving_not_known", "propulsor_slows_the_ship"),
    ),
    Correction(5, "on_runs_give_curve", _ALL_BUT_THE_INPUTS, _has_more_settings_on),
    Correction(
        5,
        "limit_may_be_lifted",
        _checks("setting_load", "contract_span", "missing_double_runs"),
        lambda case: case.trial.spec.ship.limited_mcr is not None or _is_by_cube_root(case),
    ),
)

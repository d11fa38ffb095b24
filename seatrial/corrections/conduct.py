"""The limits on conduct, and the checks on the data, that both kinds of trial share."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from seatrial.corrections.air import TrueWind
from seatrial.corrections.loading import trial_volume
from seatrial.corrections.readings import Readings
from seatrial.corrections.runs import SetUp
from seatrial.model.checks import Check, LimitCheck
from seatrial.model.findings import Findings
from seatrial.model.require import Require
from seatrial.model.rules import RULES
from seatrial.model.runs import SHAFTS, Run, optional_column
from seatrial.model.spec import Spec
from seatrial.model.standards import SHORTEST_RUN, has_short_programme
from seatrial.model.trial import Trial
from seatrial.model.units import KNOT
from seatrial.model.wording import listed
from seatrial.numerics import first_known
from seatrial.physics.base import Array, as_array
from seatrial.physics.wind import anemometer_error

# An engine that is held at one rpm may still change by this much from run to run.
_RPM_NOISE = 0.01


def most_wave_height(spec: Spec) -> float:
    measured = spec.environment.waves_measured
    return float((2.25 if measured else 1.5) * np.sqrt(as_array(spec.ship.lpp) / 100))


def most_wind(spec: Spec) -> float:
    length = spec.ship.lpp
    return np.nan if length is None else 13.8 if length > 100 else 10.7


def wind_check(spec: Spec, wind: Array, limit: LimitCheck) -> Check:
    missing = "wind" if np.isnan(wind).any() else "lpp_m"
    return limit("true_wind", wind, high=most_wind(spec), missing=missing)


def length_check(setup: SetUp, limit: LimitCheck) -> Check:
    duration = optional_column(setup.runs, "duration")
    if setup.trial.is_on_off:
        return limit("on_off_duration", duration, missing="duration_s")
    least = SHORTEST_RUN if has_short_programme(setup.trial.spec.ship) else None
    return limit("run_duration", duration, low=least, missing="duration_s")


def rudder_check(setup: SetUp, limit: LimitCheck) -> Check:
    """A running propulsor needs helm, which the ship model accounts for."""
    rudder = np.abs(optional_column(setup.runs, "rudder")) * setup.readings.idle
    title = "Mean rudder angle in the off runs" * setup.trial.is_on_off
    return limit("rudder", rudder, title=title, missing="rudder_deg")


def shared_checks(setup: SetUp, limit: LimitCheck) -> list[Check]:
    """Sea, loading, steadiness and the power's own consistency."""
    spec, runs, readings, checks = setup.trial.spec, setup.runs, setup.readings, []
    column, heights = partial(optional_column, runs), readings.wave_height
    if not np.isnan(column("logged")).all():
        sensors = listed(sorted({run.frozen_sensor for run in runs if run.frozen_sensor}))
        advice = f"{sensors} {RULES['frozen_sensor'].advice}"
        checks.append(limit("logged", column("logged")))
        checks.append(limit("frozen_sensor", column("frozen"), advice=advice))
    # The mean hides a rudder that swings. A running propulsor needs helm, so only off runs count.
    if not np.isnan(column("rudder_peak")).all():
        helm = np.where(readings.idle > 0, column("rudder_peak"), 0.0)
        checks.append(limit("rudder_peak", helm, missing="rudder_peak_deg"))
    if not np.isnan(imbalance := _port_against_starboard(runs)).all():
        checks.append(limit("shaft_balance", imbalance * readings.idle))
    how = "measured" if spec.environment.waves_measured else "observed by eye"
    speed = first_known(readings.sog[0], readings.log_speed[0])
    return [
        *checks,
        limit(
            "wave_height",
            heights,
            high=most_wave_height(spec),
            title=f"{RULES['wave_height'].title}, {how}",
            missing="wave_height_m" if np.isnan(heights).any() else "lpp_m",
        ),
        *_loading_checks(setup.trial, readings, limit),
        limit("approach", np.abs(column("sog_trend")) / speed, missing="logged speed"),
        limit("steady_rpm", np.abs(column("rpm_trend")) / readings.rpm[0], missing="logged rpm"),
        limit("power_torque", _power_off_torque(runs), missing="power with torque and rpm"),
    ]


def _loading_checks(trial: Trial, readings: Readings, limit: LimitCheck) -> list[Check]:
    condition, loading = trial.condition, trial.spec.loading
    volume = trial_volume(trial, readings, Require(trial, Findings()))
    off_volume = abs(volume / float(as_array(condition.volume)) - 1)
    fore, aft, tested_fore, tested_aft = as_array(
        [loading.draught_fore, loading.draught_aft, condition.draught_fore, condition.draught_aft]
    )
    level = 0.001 * float(as_array(trial.spec.ship.lpp))
    of_both = "of the day and of the model test"
    if trial.baseline and not trial.has_model_test:
        # No model test gives a trim to keep, but the Admiralty formula has its range all the same.
        title = "Displacement off that of the loading condition"
        given = {"displacement", "displacement_mass"}.isdisjoint(
            condition.asked
        ) and condition.volume
        return (
            [limit("displacement", off_volume, title=title, missing="the day's displacement")]
            if given
            else []
        )
    return [
        limit("displacement", off_volume, missing=f"displacement {of_both}"),
        limit("trim", abs(aft - fore), high=level, missing=f"draughts {of_both}")
        if abs(tested_aft - tested_fore) < level
        else limit("draught_fore", abs(fore - tested_fore), missing=f"draughts {of_both}"),
    ]


def was_power_held(power: Array, rpm: Array) -> bool:
    """From run to run, a propeller's power otherwise changes by more than its rpm does."""
    if len(rpm) < 2:
        return False
    of_power, of_rpm = np.sort(np.abs(np.diff(np.log([power, rpm]))))[:, (len(rpm) - 2) // 2]
    return bool(of_rpm > max(2 * of_power, _RPM_NOISE))


def engine_level(setup: SetUp) -> tuple[Array, dict[str, Any]]:
    """The logarithm of what shows the engine's setting, and the words for its check."""
    # With a controllable pitch the rpm says nothing of the setting.
    by_power = setup.trial.spec.propeller.controllable_pitch or was_power_held(
        setup.readings.power[0], setup.readings.rpm[0]
    )
    held = "power" if by_power else "rpm"
    words = {"missing": held, "title": f"Change of {held} at one power setting"}
    return np.log(getattr(setup.readings, held)[0]), words


def _port_against_starboard(runs: Sequence[Run]) -> Array:
    """The difference of their powers over their mean. Drift under sail loads them unequally."""
    column = partial(optional_column, runs)
    port, starboard = (
        first_known(
            column(f"{side}_power"),
            2
            * np.pi
            * column(f"{side}_torque")
            * first_known(column(f"{side}_rpm"), column("rpm")),
        )
        for side in ("port", "starboard")
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        return as_array(2 * np.abs(port - starboard) / (port + starboard))


def _power_off_torque(runs: Sequence[Run]) -> Array:
    worst = np.full(len(runs), np.nan)
    for shaft in ("", *(f"{name}_" for name in SHAFTS)):
        if any(getattr(run, f"{shaft}torque") for run in runs):
            power, torque, rpm = (
                optional_column(runs, shaft + name) for name in ("power", "torque", "rpm")
            )
            by_torque = 2 * np.pi * torque * first_known(rpm, optional_column(runs, "rpm"))
            with np.errstate(divide="ignore", invalid="ignore"):
                worst = np.fmax(worst, np.abs(power / by_torque - 1))
    return worst


def wind_vectors(true: TrueWind | None, runs: int) -> np.ndarray:
    """Each run's own true wind at the anemometer, as a complex number."""
    if true is None:
        return np.full(runs, np.nan + 0j)
    return np.asarray(true.measured_true_wind[0] * np.exp(1j * true.measured_true_wind_from[0]))


def wind_flip_check(readings: Readings, limit: LimitCheck) -> Check:
    """A true wind that changes with the ship's own velocity shows an anemometer at fault."""
    velocity = readings.sog[0] * np.exp(1j * readings.heading)
    # 1 for reciprocal runs. On less varied headings the wind's own drift weighs more, and so is
    # discounted.
    variety = float(np.var(velocity) / np.mean(readings.sog[0] ** 2))
    if not variety > 0.2 or np.isnan(readings.apparent_wind + readings.apparent_wind_angle).any():
        return limit("wind_flip", np.nan, missing="apparent wind on differing headings")
    factor, offset = anemometer_error(
        readings.apparent_wind[0],
        readings.apparent_wind_angle[0],
        readings.sog[0],
        readings.heading,
    )
    cause = "is it disturbed by the superstructure or out of line, or did the wind shift?"
    for ratio, guess in (
        (1 / KNOT, "are these knots, and not m/s?"),
        (KNOT, "are these m/s, and not knots?"),
        (3.6, "are these km/h?"),
    ):
        cause = guess if abs(factor / ratio - 1) < 0.15 else cause
    cause = "is this the true wind, and not the apparent one?" if factor < 0.2 else cause
    advice = (
        f"The anemometer reads {factor:.2f} times the ship's own wind, "
        f"{np.round(np.degrees(offset)) + 0.0:+.0f}° off: {cause}"
    )
    return limit(
        "wind_flip",
        float(abs(factor * np.exp(1j * offset) - 1)) * min(1, variety / 0.9),
        advice=advice,
    )


def propeller_line_check(
    spec: Spec, along: Array, power: Array, rpm: Array, limit: LimitCheck
) -> Check:
    """P/n³ of a fixed-pitch propeller is nearly a straight line against `along`.

    The line is Theil and Sen's, which a wrong run does not pull towards itself.
    """
    if spec.propeller.controllable_pitch or len(power) < 4 or np.isnan(rpm).any():
        return limit(
            "propeller_line", np.nan, missing="four runs with the rpm of a fixed-pitch propeller"
        )
    x, y = np.log(along), np.log(power / rpm**3)
    across, up = x[:, None] - x, y[:, None] - y
    apart = across > 0.01
    residual = y - (np.median(up[apart] / across[apart]) if apart.any() else 0) * x
    return limit("propeller_line", np.abs(np.expm1(residual - np.median(residual))))

"""The figures of a speed trial, and the corrections figure that both kinds share."""

import math
from datetime import timedelta

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from seatrial.corrections.result import Analysis
from seatrial.report import drawing
from seatrial.report.curve_tables import fitted_points
from seatrial.report.drawing import (
    DASHED,
    GREY,
    HATCHED,
    INK,
    NAVY,
    RUST,
    SKY,
    figure,
    hollow,
    solid,
)
from seatrial.report.labels import prediction, run_tags, short
from seatrial.report.point_labels import label_points
from seatrial.speed.result import SpeedResult

SPEED, POWER = "Speed [kn]", "Shaft power [kW]"


def _span(speeds: list[float], margin: float = 0.04) -> tuple[float, float]:
    return min(speeds) * (1 - margin), max(speeds) * (1 + margin)


@figure
def trial_points(result: SpeedResult, height: float = 4.0) -> Figure:
    """Measured and corrected points against the baseline."""
    drawn, axes = drawing.one_plot(height, SPEED, POWER)
    runs = result.runs
    measured = np.array([(run.sog_kn, run.power_kw) for run in runs], dtype=float)
    final = np.array([(run.final_speed_kn, run.final_power_kw) for run in runs], dtype=float)
    low, high = _span([*measured[:, 0], *final[:, 0]], 0.03)
    name = result.condition or "trial"
    if baseline := result.baselines.get(name):
        drawing.draw_curve(
            axes, baseline, low, high, color=GREY, ls=DASHED, label=prediction(result).capitalize()
        )
    if curve := result.curves.get(name):
        drawing.draw_curve(axes, curve, low, high, color=NAVY, label="Trial result")
    if curve and result.device:
        trend = result.device.trend
        ratio = trend.share_left if trend else 1 - result.device.gross_saving_percent / 100
        drawing.draw_curve(
            axes, curve, low, high, ratio=ratio, color=RUST, label="With the device on"
        )
    axes.plot(*measured.T, **hollow(), label="Measured, over ground")
    if result.current_fit:
        axes.plot(*final.T, **solid(), label="Run, corrected")
    else:
        points = np.array([(point.stw_kn, point.power_kw) for point in result.settings])
        axes.plot(*final.T, ls="", marker="+", color=NAVY, label="Run, corrected")
        axes.plot(*points.T, **solid("D"), label="Power setting, corrected")
    axes.set_xlim(low, high)
    drawing.legend_below(drawn)
    label_points(axes, zip(*measured.T, run_tags(runs).values(), strict=True))
    return drawn


@figure
def targets(result: SpeedResult) -> Figure | None:
    """Each condition's trial result, with the targets on it."""
    read = [(target, target.speed_kn) for target in result.targets if target.speed_kn]
    if not result.curves or not (read or len(result.curves) > 1):
        return None
    drawn, axes = drawing.one_plot(3.4, SPEED, POWER)
    guaranteed = [
        (t.guaranteed_speed_kn, t.calm_power_kw) for t, _ in read if t.guaranteed_speed_kn
    ]
    settings = np.array([(each.speed_kn, each.power_kw) for each in fitted_points(result)])
    low, high = _span([*(v for _, v in read), *(v for v, _ in guaranteed), *settings[:, 0]])
    for index, (name, curve) in enumerate(result.curves.items()):
        dashes, label = (
            drawing.DASHES[index % len(drawing.DASHES)],
            f"Trial result, “{short(name)}”",
        )
        drawing.draw_curve(axes, curve, low, high, color=NAVY, ls=dashes, label=label)
        if baseline := result.baselines.get(name):
            drawing.draw_curve(
                axes,
                baseline,
                low,
                high,
                color=GREY,
                lw=0.6,
                label=f"{prediction(result).capitalize()}s",
            )
    fitted = "Runs" if result.current_fit else "Power settings"
    axes.plot(*settings.T, **hollow("o", NAVY), label=f"{fitted}, as fitted")
    if guaranteed:
        axes.plot(
            *np.array(guaranteed).T, ls="", marker="|", ms=13, mew=1.4, color=INK, label="Guarantee"
        )
    if read:
        axes.plot(
            [v for _, v in read],
            [t.calm_power_kw for t, _ in read],
            **solid("D", RUST),
            label="Targets",
        )
    for target, speed in read:
        if target.speed_u95_kn:
            ends = [speed - target.speed_u95_kn, speed + target.speed_u95_kn]
            style = drawing.interval("|", RUST)
            axes.plot(ends, [target.calm_power_kw] * 2, **style, label="95 % interval")
    powers = [*settings[:, 1], *(target.calm_power_kw for target, _ in read)]
    axes.set(xlim=(low, high), ylim=(0.82 * min(powers), 1.12 * max(powers)))
    drawing.legend_below(drawn)
    labels = [
        (
            v,
            t.calm_power_kw,
            f"{short(t.name, 18)}: "
            + (f"{t.power_kw:.0f} kW" if t.read_at == "speed" else f"{v:.2f} kn"),
        )
        for t, v in read
    ]
    # From the top down, so that a lower label does not take the room above a higher point.
    label_points(axes, sorted(labels, key=lambda label: -label[1]), size=8.5, led=True)
    return drawn


@figure
def shaft_speed(result: SpeedResult) -> Figure | None:
    """Power against rpm, beside the propeller law through MCR."""
    points = np.array([(each.rpm, each.power_kw) for each in fitted_points(result)], dtype=float)
    if np.isnan(points).any() or np.ptp(points[:, 0]) < 0.01 * points[:, 0].max():
        return None
    drawn, axes = drawing.one_plot(3.0, "Shaft speed [rpm]", POWER)
    ship, (rpm, power) = result.inputs.get("ship", {}), points.T
    for index, (name, curve) in enumerate(result.curves.items()):
        if curve.rpm:
            dashes = drawing.DASHES[index % len(drawing.DASHES)]
            axes.plot(
                curve.rpm,
                curve.power_kw,
                color=NAVY,
                ls=dashes,
                label=f"Trial result, “{short(name)}”",
            )
    if (mcr := ship.get("mcr_kw")) and (rated := ship.get("mcr_rpm")):
        law = np.linspace(0.3, 1, 50)
        axes.plot(law * rated, law**3 * mcr, color=RUST, lw=1.0, label="Propeller law through MCR")
        axes.plot(rated, mcr, **solid("D", RUST), label="MCR")
        rpm, power = np.append(rpm, rated), np.append(power, mcr)
    axes.plot(*points.T, **hollow("o", NAVY), label="Corrected")
    axes.set(xlim=_span(rpm.tolist(), 0.03), ylim=_span(power.tolist(), 0.1))
    drawing.legend_below(drawn)
    return drawn


@figure
def tide(result: SpeedResult) -> Figure | None:
    """The current through the day."""
    runs, fit = result.runs, result.current_fit
    if any(run.current_kn is None for run in runs):
        return None
    first, tags = runs[0].start, list(run_tags(runs).values())
    drawn, axes = drawing.one_plot(2.5, "", "Current [kn]")
    current = np.array([run.current_kn for run in runs], dtype=float)
    at = np.arange(len(runs), dtype=float)
    if first:
        at = date2num([first + timedelta(hours=hours or 0) for hours in result.run_times_h])
        drawing.time_axis(axes, float(np.ptp(at)), first)
    else:
        drawing.run_axis(axes, tags)
    if fit and first:
        times = date2num([first + timedelta(hours=hours) for hours in fit.time_h])
        axes.plot(times, fit.current_kn, color=NAVY, label="Fitted current")
        current = np.array(fit.run_current_kn, dtype=float)
    axes.axhline(0, color=GREY, lw=0.6)
    axes.plot(at, current, **solid("o", RUST), label="By each run")
    axes.margins(0.05, 0.15)
    drawing.legend_below(drawn)
    if first:
        every = math.ceil(len(tags) / drawing.MOST_RUN_LABELS)
        label_points(axes, list(zip(at, current, tags, strict=True))[::every])
    return drawn


@figure
def corrections(result: Analysis) -> Figure | None:
    """Each run's added resistances."""
    used = result.methods
    parts = [
        (key, style)
        for key, applied, style in (
            ("wind_resistance_n", used.wind, {"label": "Wind", "fc": NAVY}),
            ("wave_resistance_n", used.waves, {"label": "Waves", "fc": SKY}),
            ("water_resistance_n", used.water, {"label": "Water", "fc": "white"}),
            ("idle_drag_n", used.idle_drag, {"label": "Idle propulsor", **HATCHED}),
        )
        if applied
    ]
    if not parts:
        return None
    drawn, axes = drawing.one_plot(2.6, "", "Added resistance [kN]")
    at, width = np.arange(len(result.runs)), 0.8 / max(len(parts), 2)
    for index, (key, style) in enumerate(parts):
        values = [getattr(run, key) / 1e3 for run in result.runs]
        offset = (index - (len(parts) - 1) / 2) * width
        drawing.bars(axes, at + offset, values, width, ec=INK, lw=0.4, **style)
    total = [(run.added_resistance_n or 0) / 1e3 for run in result.runs]
    if len(parts) > 1:
        axes.hlines(total, at - 0.42, at + 0.42, color=RUST, lw=1.4, label="Sum")
    drawing.run_axis(axes, list(run_tags(result.runs).values()))
    axes.axhline(0, color=INK, lw=0.6)
    axes.grid(axis="x", visible=False)
    drawing.legend_below(drawn)
    return drawn

"""The figures of a speed trial, and the corrections figure that both kinds share."""

from datetime import timedelta

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from seatrial.corrections.result import Analysis
from seatrial.report import drawing
from seatrial.report.drawing import GREY, INK, NAVY, RUST, figure, hollow, short, solid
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
            axes, baseline.speed_kn, baseline.power_kw, low, high,
            color=GREY, ls=drawing.DASHES[1], label="Baseline",
        )  # fmt: skip
    if curve := result.curves.get(name):
        drawing.draw_curve(
            axes, curve.speed_kn, curve.power_kw, low, high, color=NAVY, label="Faired curve"
        )
    axes.plot(*measured.T, **hollow(), label="Measured, over ground")
    if result.current_fit:
        axes.plot(*final.T, **solid(), label="Run, corrected")
    else:
        points = np.array([(point.stw_kn, point.power_kw) for point in result.settings])
        axes.plot(*final.T, ls="", marker="+", color=NAVY, label="Run, corrected")
        axes.plot(*points.T, **solid("D"), label="Setting, corrected")
    axes.set_xlim(low, high)
    drawing.legend_below(drawn)
    drawing.label_points(
        axes, [(x, y, run.run) for (x, y), run in zip(measured, runs, strict=True)]
    )
    return drawn


@figure
def targets(result: SpeedResult, height: float = 3.4) -> Figure | None:
    """Each condition's curve by the trial, with the targets on it."""
    read = [(target, target.speed_kn) for target in result.targets if target.speed_kn]
    if not result.curves or not (read or len(result.curves) > 1):
        return None
    drawn, axes = drawing.one_plot(height, SPEED, POWER)
    guaranteed = [
        (t.guaranteed_speed_kn, t.calm_power_kw) for t, _ in read if t.guaranteed_speed_kn
    ]
    settings = np.array([(point.stw_kn, point.power_kw) for point in result.settings])
    low, high = _span([*(v for _, v in read), *(v for v, _ in guaranteed), *settings[:, 0]])
    for index, (name, curve) in enumerate(result.curves.items()):
        drawing.draw_curve(
            axes, curve.speed_kn, curve.power_kw, low, high, color=NAVY,
            ls=drawing.DASHES[index % len(drawing.DASHES)], label=f"Trial: {short(name)}",
        )  # fmt: skip
        if baseline := result.baselines.get(name):
            drawing.draw_curve(
                axes,
                baseline.speed_kn,
                baseline.power_kw,
                low,
                high,
                color=GREY,
                lw=0.6,
                label="Baselines",
            )
    axes.plot(*settings.T, **hollow("o", NAVY), label="Settings, corrected")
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
            ends = np.linspace(speed - target.speed_u95_kn, speed + target.speed_u95_kn, 9)
            axes.plot(ends, [target.calm_power_kw] * 9, color=RUST, lw=1, label="95 % interval")
    powers = [*settings[:, 1], *(target.calm_power_kw for target, _ in read)]
    axes.set(xlim=(low, high), ylim=(0.82 * min(powers), 1.12 * max(powers)))
    drawing.legend_below(drawn)
    drawing.label_points(
        axes, [(v, t.calm_power_kw, f"{short(t.name, 16)} {v:.2f} kn") for t, v in read], 8.5
    )
    return drawn


@figure
def tide(result: SpeedResult) -> Figure | None:
    """The current through the day."""
    runs, fit = result.runs, result.current_fit
    if any(run.current_kn is None for run in runs):
        return None
    first = runs[0].start
    drawn, axes = drawing.one_plot(2.5, "Time [UTC]" if first else "Run", "Current [kn]")
    current = np.array([run.current_kn for run in runs], dtype=float)
    at = np.arange(len(runs), dtype=float)
    if first:
        at = date2num([first + timedelta(hours=hours or 0) for hours in result.run_times_h])
        drawing.time_axis(axes, float(np.ptp(at)))
    else:
        axes.set_xticks(at, [short(run.run, 6) for run in runs])
    if fit and first:
        times = date2num([first + timedelta(hours=hours) for hours in fit.time_h])
        axes.plot(times, fit.current_kn, color=NAVY, label="Fitted current")
        # What the run itself shows, were it exactly on the power curve.
        reciprocal = (
            np.cos(np.radians([(r.heading_deg or 0) - (runs[0].heading_deg or 0) for r in runs]))
            < 0
        )
        residual = np.array(fit.residual_kn, dtype=float)
        current = current + np.where(reciprocal, -residual, residual)
    axes.axhline(0, color=GREY, lw=0.6)
    axes.plot(at, current, **solid("o", RUST), label="By each run")
    axes.margins(0.05, 0.15)
    drawing.legend_below(drawn)
    if first:
        drawing.label_points(axes, list(zip(at, current, (run.run for run in runs), strict=True)))
    return drawn


@figure
def corrections(result: Analysis) -> Figure | None:
    """Each run's added resistances."""
    used = result.methods
    parts = [
        (key, label, colour)
        for key, label, applied, colour in (
            ("wind_resistance_n", "Wind", used.wind, NAVY),
            ("wave_resistance_n", "Waves", used.waves, "#a9c0d8"),
            ("water_resistance_n", "Water", used.water, "white"),
            ("idle_drag_n", "Idle propulsor", used.idle_drag, "#e0a173"),
        )
        if applied
    ]
    if not parts:
        return None
    drawn, axes = drawing.one_plot(2.6, "Run", "Added resistance [kN]")
    at, width = np.arange(len(result.runs)), 0.8 / max(len(parts), 2)
    for index, (key, label, colour) in enumerate(parts):
        values = [getattr(run, key) / 1e3 for run in result.runs]
        offset = (index - (len(parts) - 1) / 2) * width
        axes.bar(at + offset, values, width, ec=INK, lw=0.4, label=label, fc=colour)
    total = [(run.added_resistance_n or 0) / 1e3 for run in result.runs]
    if len(parts) > 1:
        axes.hlines(total, at - 0.42, at + 0.42, color=RUST, lw=1.4, label="Sum")
    labels = [short(run.run, 8) for run in result.runs]
    crowded = len(labels) * max(map(len, labels)) > 60
    axes.set_xticks(at, labels, rotation=90 if crowded else 0)
    axes.axhline(0, color=INK, lw=0.6)
    axes.grid(axis="x", visible=False)
    drawing.legend_below(drawn)
    return drawn

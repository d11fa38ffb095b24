"""The lines of the bridge page's plots."""

from collections.abc import Mapping, Sequence

import numpy as np

from seatrial.corrections.result import Curve, curve_of
from seatrial.model.geodesy import Position, travel
from seatrial.model.logs import Series
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.physics.base import Array, as_array, signed
from seatrial.planning.status import Chart, Line
from seatrial.reading.logs.series import at_times, known, longest_gap
from seatrial.speed.result import SpeedResult
from seatrial.wind_propulsion.result import SavingBand, WindPropulsionResult

_TRACK_POINTS = 600


def speed_chart(trial: Trial, result: SpeedResult | None) -> Chart | None:
    def line(label: str, kind: str, curve: Curve) -> Line:
        speed = as_array(curve.speed_kn)
        if result:
            sailed = as_array([run.final_speed_kn for run in result.runs])
            speed = np.linspace(
                max(0.88 * sailed.min(), speed[0]), min(1.12 * sailed.max(), speed[-1]), 30
            )
        power = np.exp(np.interp(np.log(speed), np.log(curve.speed_kn), np.log(curve.power_kw)))
        return Line.from_si(label=label, kind=kind, x=speed, y=power)

    lines = []
    if trial.baseline and trial.has_model_test:
        lines.append(line("Model test prediction", "reference", curve_of(trial.baseline)))
    if result and (curve := result.curves.get(result.condition or "")):
        lines.append(line("Trial result", "curve", curve))
    for device in dict.fromkeys(run.device for run in result.runs) if result else ():
        assert result is not None
        pairs = [
            each
            for each in zip(result.runs[::2], result.runs[1::2], strict=True)
            if each[0].device == device
        ]
        speed, power = (
            [float(as_array([getattr(run, key) for run in pair]).mean()) for pair in pairs]
            for key in ("final_speed_kn", "final_power_kw")
        )
        names = [f"{first.run}, {second.run}{' on' * (device == 'on')}" for first, second in pairs]
        lines.append(
            Line.from_si(
                label="Double runs, corrected", kind="points", x=speed, y=power, names=names
            )
        )
    return (
        Chart(
            title="Speed and power",
            x_title="Speed [kn]",
            y_title="Shaft power [kW]",
            lines=tuple(lines),
        )
        if lines
        else None
    )


def saving_chart(result: WindPropulsionResult) -> Chart:
    lines, nominal = [], (result.reference_speed_kn, result.nominal_wind_ms)
    for curve in result.chosen_curves:
        if (curve.speed_kn, curve.true_wind_ms) != nominal:
            continue
        angles, net = curve.true_wind_angle_deg, as_array(curve.net_saving_kw)
        if isinstance(curve, SavingBand):
            u95 = as_array(curve.net_saving_u95_kw)
            outline = np.concatenate([net + u95, (net - u95)[::-1]])
            lines.append(
                Line.from_si(label="95 % band", kind="band", x=angles + angles[::-1], y=outline)
            )
        lines.append(Line.from_si(label="Trial result", kind="curve", x=angles, y=net))
    savings = [each.method_2 or each.method_1 for each in result.comparisons]
    basis = "gross" if not lines and any(each.net_saving_kw is None for each in savings) else "net"
    lines.append(
        Line.from_si(
            label="On runs",
            kind="points",
            x=[
                min(each.true_wind_angle_deg, 360 - each.true_wind_angle_deg)
                for each in result.comparisons
            ],
            y=[getattr(each, f"{basis}_saving_kw") for each in savings],
            names=[each.on_run for each in result.comparisons],
        )
    )
    return Chart(
        title="Saving",
        x_title="True wind angle [°]",
        y_title=f"{basis.capitalize()} saving [kW]",
        lines=tuple(lines),
    )


def track_chart(runs: Sequence[Run], series: Mapping[str, Series]) -> Chart | None:
    """From the logs and the runs, in miles east and north of the first position."""
    placed = [
        (run, Position(run.latitude, run.longitude))
        for run in runs
        if run.latitude is not None and run.longitude is not None
    ]
    logged = _logged_positions(series)
    if not (placed or len(logged)):
        return None
    origin = as_array(placed[0][1]) if placed else logged[0]

    def line(label: str, kind: str, points: Array, names: Sequence[str] = ()) -> Line:
        north, east = np.degrees(signed(points - origin)).T * 60
        return Line.from_si(
            label=label,
            kind=kind,
            x=np.round(east * np.cos(origin[0]), 3),
            y=np.round(north, 3),
            names=names,
        )

    lines = (
        [line("Track", "reference", logged), line("The ship", "ship", logged[-1:])]
        if len(logged)
        else []
    )
    if placed:
        ends = [
            each
            for run, start in placed
            for each in (
                start,
                travel(start, run.heading or 0.0, (run.sog or 0) * (run.duration or 0)),
                (np.nan, np.nan),
            )
        ]
        lines.append(line("Runs", "curve", as_array(ends)))
        lines.append(
            line("Their starts", "points", as_array(ends[::3]), [run.run for run, _ in placed])
        )
    return Chart(title="Track", x_title="East [nmi]", y_title="North [nmi]", lines=tuple(lines))


def _logged_positions(series: Mapping[str, Series]) -> Array:
    if not {"latitude", "longitude"} <= series.keys():
        return np.zeros((0, 2))
    (time, latitude), longitude = known(series["latitude"]), series["longitude"]
    chosen = np.arange(len(time))[:: -max(len(time) // _TRACK_POINTS, 1)][::-1]
    east = at_times(longitude, time[chosen], longest_gap(longitude), is_angle=True)
    return as_array(np.column_stack([latitude[chosen], east])[~np.isnan(east)])

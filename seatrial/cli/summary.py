"""A result in a few lines."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import TYPE_CHECKING, Any

from seatrial.cli import terminal
from seatrial.corrections.result import Analysis
from seatrial.model.output import Document
from seatrial.model.wording import counted, named_runs
from seatrial.report.formatting import (
    bearing,
    chance,
    clock,
    day,
    hours_and_minutes,
    number,
    plus_minus,
)

if TYPE_CHECKING:
    from seatrial.planning.result import Plan
    from seatrial.reading.logs.found import FoundRuns
    from seatrial.service.result import ServiceResult
    from seatrial.speed.result import SpeedResult
    from seatrial.speed.sisters import Sisters
    from seatrial.wind_propulsion.result import Saving, WindPropulsionResult
    from seatrial.wind_propulsion.savings.result import Savings

_VERDICTS = {True: "met", False: "NOT MET", None: ""}


def summarise(result: Document) -> None:
    names = (result.inputs.get("ship", {}).get("name"), result.inputs.get("trial", {}).get("title"))
    terminal.say(": ".join(name for name in names if name) or "Sea trial", "bold")
    _SUMMARIES[type(result).__name__](result)
    if estimates := getattr(result, "estimates", ()):
        terminal.say(f"Estimated, not measured or tested: {counted(len(estimates), 'particular')}.")
    if isinstance(result, Analysis):
        counts = Counter(check.status for check in result.checks)
        intervals = "± is a 95 % interval. " if result.uncertainty else ""
        terminal.say(
            f"{intervals}Limits: {counts['met']} met, {counts['broken']} broken, "
            f"{counts['not checked']} not checked."
        )
    terminal.warnings(result.warnings)


def _speed(result: SpeedResult) -> None:
    if not any(target.speed_kn for target in result.targets):
        terminal.table(
            ("Setting", "Speed kn", "Power kW", "rpm"),
            [
                (
                    s.setting,
                    number(s.stw_kn, 3) + plus_minus(s.stw_u95_kn, 3),
                    number(s.power_kw),
                    number(s.rpm, 1),
                )
                for s in result.settings
            ],
        )
        return
    terminal.table(
        ("Target", "Condition", "Power kW", "Speed kn", "rpm", "Margin kn", "Guarantee", "Chance"),
        [
            (
                target.name,
                target.condition or "",
                number(target.power_kw),
                number(target.speed_kn, 3) + plus_minus(target.speed_u95_kn, 3),
                number(target.rpm, 1),
                number(target.margin_kn, 3, signed=True),
                _VERDICTS[target.guarantee_met],
                chance(target.guarantee_probability_percent),
            )
            for target in result.targets
        ],
        text_columns=2,
    )


def _saving(result: WindPropulsionResult) -> None:
    terminal.say(
        f"Saving at {result.reference_speed_kn:g} kn in {result.nominal_wind_ms:g} m/s of wind"
    )

    def cells(saving: Saving | None) -> list[str]:
        if saving is None:
            return [""] * 3
        return [
            number(saving.gross_saving_kw),
            number(saving.net_saving_kw) + plus_minus(saving.net_saving_u95_kw),
            number(saving.net_saving_percent, 1),
        ]

    terminal.table(
        [
            "On run",
            "Wind deg",
            *(f"Method {n}\n{what}" for n in (1, 2) for what in ("gross kW", "net kW", "net %")),
        ],
        [
            [
                each.on_run,
                bearing(each.true_wind_angle_deg),
                *cells(each.method_1),
                *cells(each.method_2),
            ]
            for each in result.comparisons
        ],
    )
    for each in result.guarantees:
        terminal.say(
            f"Guarantee of {each.guaranteed_kw:g} kW {each.basis} "
            f"at {each.true_wind_angle_deg:g} deg, {each.true_wind_ms:g} m/s: "
            f"{_VERDICTS[each.met]} ({number(each.measured_kw)} kW)"
        )


def _routes(result: Savings) -> None:
    terminal.say("Mean net saving, " + ("by the trial" if result.basis == "trial" else "predicted"))
    terminal.table(
        ("Route", "Condition", "Speed kn", "kW", "%", "Fuel t/year", "CO2 t/year"),
        [
            (
                route.name,
                route.condition,
                number(route.speed_kn, 1),
                number(route.mean_net_saving_kw) + plus_minus(route.mean_net_saving_u95_kw),
                number(route.mean_net_saving_percent, 1),
                number(route.fuel_per_year_t),
                number(route.co2_per_year_t),
            )
            for route in result.routes
        ],
        text_columns=2,
    )
    terminal.say(
        f"EEDI credit, which is not an expected saving: {number(result.eedi.available_power_kw)} kW"
    )


def _found(result: FoundRuns) -> None:
    terminal.table(
        ("Run", "UTC", "Setting", "Propulsor", "Heading", "Speed kn", "Power kW", "rpm"),
        [
            (
                run.run,
                clock(run.start),
                run.setting or "left out",
                run.propulsor or "",
                bearing(run.heading_deg),
                number(run.sog_kn, 2),
                number(run.power_kw),
                number(run.rpm, 1),
            )
            for run in result.runs
        ],
        text_columns=4,
    )


def _plan(plan: Plan) -> None:
    terminal.say(
        f"{len(plan.runs)} runs{' left' * bool(plan.runs_done)} in "
        f"{hours_and_minutes(plan.total_time_h)}, from "
        f"{day(plan.runs[0].start)}"
    )
    terminal.table(
        ("Run", "UTC", "Propulsor", "Heading", "% MCR", "rpm", "Power kW", "Speed kn"),
        [
            (
                run.run,
                clock(run.start),
                run.propulsor or "",
                bearing(run.heading_deg),
                number(run.load_percent),
                number(run.rpm, 1),
                number(run.expected_power_kw),
                number(run.speed_kn, 1),
            )
            for run in plan.runs
        ],
        text_columns=3,
    )
    for purpose, runs in groupby(plan.runs, key=lambda run: run.purpose):
        if purpose:
            terminal.say(f"{named_runs([run.run for run in runs]).capitalize()}: {purpose}.")
    outlook, sure = plan.outlook, plan.precision
    verdict = {
        True: "Go, by the forecast.",
        False: "NO GO, by the forecast.",
        None: "No forecast for these hours.",
    }[outlook.go]
    if outlook.best_start:
        verdict += f" Best start: {day(outlook.best_start)} {clock(outlook.best_start)} UTC."
    terminal.say(verdict)
    depth = f", {math.ceil(plan.least_depth_m)} m of water" if plan.least_depth_m else ""
    terminal.say(
        f"She needs {plan.track.length_nmi:.1f} by {plan.track.width_nmi:.1f} nmi{depth} and "
        f"{plan.fuel_t:.1f} t of fuel."
    )
    if sure and sure.u95 is not None:
        terminal.say(
            f"Expect{plus_minus(sure.u95, 3 if sure.unit == 'kn' else 0)} {sure.unit} at 95 %."
        )


def _sisters(result: Sisters) -> None:
    if result.target:
        terminal.say(f'The speeds are those for the target "{result.target}".')
    rows = [(ship.ship, dict(ship)) for ship in result.ships]
    rows += [("Mean", result.mean), ("Standard deviation", result.standard_deviation)]
    columns = {"speed_kn": 3, "power_factor": 4, "rpm_factor": 4}
    terminal.table(
        ("Ship", "Speed kn", "Power factor", "Rpm factor"),
        [
            (name, *(number(values.get(key), digits) for key, digits in columns.items()))
            for name, values in rows
        ],
    )


def _service(result: ServiceResult) -> None:
    terminal.say(f"{result.samples_used} of {counted(result.samples, 'sample')} pass the filters.")
    if result.periods:
        terminal.table(
            ("From", "To", "Trend a year", "Excess power % at end", "Extra fuel t/day"),
            [
                (
                    str(p.start),
                    str(p.end),
                    number(p.power_trend_percent_per_year, 1)
                    + plus_minus(p.power_trend_u95_percent_per_year, 1),
                    number(p.end_excess_power_percent, 1)
                    + plus_minus(p.end_excess_power_u95_percent, 1),
                    number(p.end_extra_fuel_t_day, 1),
                )
                for p in result.periods
            ],
            text_columns=2,
        )
    for event in result.events:
        change = number(event.power_change_percent, 1, signed=True)
        terminal.say(
            f"{event.date}, {event.kind}: {change}{plus_minus(event.power_change_u95_percent, 1)} "
            "points of excess power."
        )
    if result.switches:
        terminal.say(
            f"Switches of the wind propulsor give {counted(result.switches, 'comparison')}."
        )


# By name, as importing every result's classes would slow each command.
_SUMMARIES: dict[str, Callable[[Any], None]] = {
    "SpeedResult": _speed,
    "WindPropulsionResult": _saving,
    "Plan": _plan,
    "FoundRuns": _found,
    "Savings": _routes,
    "ServiceResult": _service,
    "Sisters": _sisters,
}

"""A result in a few lines and tables, for the terminal and for a notebook."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from seatrial.corrections.result import Analysis
from seatrial.model.output import Document
from seatrial.model.wording import counted, named_runs
from seatrial.report.formatting import (
    NOTHING,
    bearing,
    chance,
    clock,
    day,
    hours_and_minutes,
    number,
    plus_minus,
    zone,
)
from seatrial.report.shown import as_shown

if TYPE_CHECKING:
    from seatrial.planning.result import Plan
    from seatrial.planning.status import Status
    from seatrial.reading.logs.found import FoundRuns
    from seatrial.service.result import ServiceResult
    from seatrial.speed.result import SpeedResult
    from seatrial.speed.retrofit import Retrofit
    from seatrial.speed.sisters import Sisters
    from seatrial.wind_propulsion.result import Saving, WindPropulsionResult
    from seatrial.wind_propulsion.savings.result import Savings

_VERDICTS = {True: "met", False: "NOT MET", None: "no verdict"}


class Table(NamedTuple):
    """Its first columns are text, and the rest are numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1

    def filled(self) -> Table:
        """Without the empty columns."""
        kept = [
            i
            for i in range(len(self.headings))
            if any(row[i] not in ("", NOTHING) for row in self.rows)
        ]
        headings, *rows = ([row[i] for i in kept] for row in (self.headings, *self.rows))
        return Table(headings, rows, sum(i < self.text_columns for i in kept))


def title(result: Document) -> str:
    names = (result.inputs.get("ship", {}).get("name"), result.inputs.get("trial", {}).get("title"))
    return ": ".join(name for name in names if name) or "Sea trial"


def summary(result: Document) -> Iterator[str | Table]:
    result = as_shown(result)
    yield from _SUMMARIES[type(result).__name__](result)
    if estimates := [each for each in getattr(result, "estimates", ()) if each.used]:
        yield f"Estimated, not measured or tested: {counted(len(estimates), 'particular')}."
    if isinstance(result, Analysis):
        from seatrial.report.headline import further_answers, in_words

        yield from map(in_words, further_answers(result))
        counts = Counter(check.status for check in result.checks)
        intervals = "± is a 95 % interval. " if result.uncertainty else ""
        yield (
            f"{intervals}Limits: {counts['met']} met, {counts['broken']} not met, "
            f"{counts['not checked']} not checked."
        )


def _speed(result: SpeedResult) -> Iterator[str | Table]:
    if not any(target.speed_kn for target in result.targets):
        yield Table(
            ("Power setting", "Speed kn", "Power kW", "rpm"),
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
    yield Table(
        (
            "Target",
            "Condition",
            "Engine kW",
            "Shaft kW" if any(each.engine_power_kw for each in result.targets) else "Power kW",
            "Speed kn",
            "rpm",
            "Margin kn",
            "Margin kW",
            "Guarantee",
            "Probability",
        ),
        [
            (
                target.name,
                target.condition or "",
                number(target.engine_power_kw),
                number(target.power_kw) + plus_minus(target.power_u95_kw),
                number(target.speed_kn, 3) + plus_minus(target.speed_u95_kn, 3),
                number(target.rpm, 1),
                number(target.margin_kn, 3, signed=True),
                number(target.margin_kw, signed=True),
                _VERDICTS[target.guarantee_met]
                if target.guaranteed_speed_kn or target.guaranteed_power_kw
                else "",
                chance(target.guarantee_probability_percent),
            )
            for target in result.targets
        ],
        text_columns=2,
    )


def _saving(result: WindPropulsionResult) -> Iterator[str | Table]:
    from seatrial.report.headline import SAVING_METHODS, in_words, saving_headline

    if result.headline:
        yield in_words(saving_headline(result))
        yield f"This is by {SAVING_METHODS[result.headline.method]}."
    yield (f"Saving at {result.reference_speed_kn:g} kn in {result.nominal_wind_ms:g} m/s of wind")
    fitted = result.whole_trial.savings if result.whole_trial else [None] * len(result.comparisons)

    def cells(saving: Saving | None) -> list[str]:
        if saving is None:
            return [""] * 3
        of_gross = saving.gross_saving_u95_kw if saving.net_saving_kw is None else None
        return [
            number(saving.gross_saving_kw) + plus_minus(of_gross),
            number(saving.net_saving_kw) + plus_minus(saving.net_saving_u95_kw),
            number(saving.net_saving_percent, 1),
        ]

    yield Table(
        [
            "On run",
            "Wind deg",
            *(f"Method {n}\n{what}" for n in (1, 2) for what in ("gross kW", "net kW", "net %")),
            "Whole trial\nnet kW",
        ],
        [
            [
                each.on_run,
                bearing(each.true_wind_angle_deg),
                *cells(each.method_1),
                *cells(each.method_2),
                cells(whole)[1],
            ]
            for each, whole in zip(result.comparisons, fitted, strict=True)
        ],
    )
    for each in result.guarantees:
        yield (
            f"Guarantee of {each.guaranteed_kw:g} kW {each.basis} "
            f"at {each.true_wind_angle_deg:g} deg, {each.true_wind_ms:g} m/s: "
            f"{_VERDICTS[each.met]} "
            f"({number(each.measured_kw)}{plus_minus(each.measured_u95_kw)} kW)"
        )


def _routes(result: Savings) -> Iterator[str | Table]:
    from seatrial.report import route_headline as told

    yield (
        "Mean net saving, from the trial"
        if result.basis == "trial"
        else "Mean net saving: an optimistic estimate, with its one-sided range in kW"
    )
    yield Table(
        ("Route", "Condition", "Speed kn", "kW", "%", "Fuel t/year", "CO2 t/year"),
        [
            (
                route.name,
                told.conditions_text(route),
                told.speeds_text(route),
                told.saving_text(route),
                number(route.mean_net_saving_percent, 1),
                number(route.fuel_per_year_t),
                number(route.co2_per_year_t),
            )
            for route in result.routes
        ],
        text_columns=2,
    )
    for route in {route.name: route for route in result.routes}.values():
        yield f'Wind on "{route.name}": {route.wind}. {told.track_remark(route)}'.strip()
    yield (
        f"EEDI credit, which is not an expected saving: {number(result.eedi.available_power_kw)} kW"
    )


def _found(result: FoundRuns) -> Iterator[str | Table]:
    yield Table(
        (
            "Run",
            zone(result.runs[0].start if result.runs else None),
            "Power setting",
            "Propulsor",
            "Heading",
            "Speed kn",
            "Power kW",
            "rpm",
        ),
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


def _plan(plan: Plan) -> Iterator[str | Table]:
    yield (
        f"{len(plan.runs)} runs{' left' * bool(plan.runs_done)} in "
        f"{hours_and_minutes(plan.total_time_h)}, from "
        f"{day(plan.runs[0].start)}"
    )
    yield Table(
        (
            "Run",
            zone(plan.runs[0].start),
            "Device" if plan.runs[0].device else "Propulsor",
            "Heading",
            "% of limit" if "limited_mcr_kw" in plan.inputs.get("ship", {}) else "% MCR",
            "rpm",
            "Power kW",
            "Speed kn",
        ),
        [
            (
                run.run,
                clock(run.start),
                run.device or run.propulsor or "",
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
            yield (f"{named_runs([run.run for run in runs]).capitalize()}: {purpose}.")
    outlook, precision = plan.outlook, plan.precision
    verdict = {
        True: "Go, by the forecast.",
        False: "NO GO, by the forecast.",
        None: "No forecast for these hours.",
    }[outlook.go]
    if (again := plan.runs[0].repeats) and outlook.go is not False:
        verdict = f"REPEAT {named_runs(again)} first."
    if outlook.best_start:
        best = outlook.best_start
        verdict += f" The best start is {day(best)} {clock(best)} {zone(best)}."
    yield (verdict)
    depth = f", {math.ceil(plan.least_depth_m)} m of water" if plan.least_depth_m else ""
    yield (
        f"The ship needs {plan.track.length_nmi:.1f} by {plan.track.width_nmi:.1f} nmi{depth} and "
        f"{plan.fuel_t:.1f} t of fuel."
    )
    if precision and precision.u95 is not None:
        decimals = 3 if precision.unit == "kn" else 0
        yield f"Expect{plus_minus(precision.u95, decimals)} {precision.unit} at 95 %."
    if precision and precision.saving_u95_percent is not None:
        yield f"The trial can prove a saving of over {precision.saving_u95_percent:.1f} %."


def _status(status: Status) -> Iterator[str | Table]:
    def times(moment: datetime | None) -> str:
        moment = moment and moment.astimezone(UTC)
        if moment is None or not status.utc_offset_h:
            return f"{clock(moment)} UTC" if moment else ""
        return f"{clock(moment + timedelta(hours=status.utc_offset_h))} local, {clock(moment)} UTC"

    if status.runs:
        yield Table(
            ("Run", "Verdict", "Start", "Power setting", "State", "Heading", "rpm", "Power kW"),
            [
                (
                    run.run,
                    run.verdict,
                    times(run.start),
                    run.setting or "",
                    run.device or run.propulsor or "",
                    bearing(run.heading_deg),
                    number(run.rpm, 1),
                    number(run.power_kw),
                )
                for run in status.runs
            ],
            text_columns=5,
        )
    if order := status.next:
        parts = [f"power setting {order.setting}", f"heading {bearing(order.heading_deg)}"]
        parts += [f"{number(order.rpm, 1)} rpm"] * (order.rpm is not None)
        parts += [f"pitch {number(order.pitch_percent, 1)} %"] * (order.pitch_percent is not None)
        parts += [f"about {number(order.expected_power_kw)} kW"]
        parts += [
            f"{name} {state}" for name in ("propulsor", "device") if (state := getattr(order, name))
        ]
        purpose = f" ({order.purpose})" * bool(order.purpose)
        yield f"NEXT: run {order.run}{purpose}: {', '.join(parts)}."
        yield f"Its earliest start is {times(order.start)}."
    elif status.complete:
        yield "The programme has been sailed."
    for each in status.results:
        yield f"So far: {each.title}: {each.text}. {each.verdict}".strip()
    if gain := status.gain:
        yield f"{gain.change} would give ± {gain.u95:.3g} {gain.unit}."
    if status.required:
        yield f"Still required: {'; '.join(each.rstrip('.') for each in status.required)}."
    for log in status.logs:
        if log.stopped:
            yield f"The log {log.file} has stopped. Its last sample is from {times(log.last)}."


def _sisters(result: Sisters) -> Iterator[str | Table]:
    if result.target:
        yield (f'The speeds are those for the target "{result.target}".')
    rows = [(ship.ship, dict(ship)) for ship in result.ships]
    rows += [("Mean", result.mean), ("Standard deviation", result.standard_deviation)]
    columns = {"speed_kn": 3, "power_factor": 4, "rpm_factor": 4}
    yield Table(
        ("Ship", "Speed kn", "Power factor", "Rpm factor"),
        [
            (name, *(number(values.get(key), digits) for key, digits in columns.items()))
            for name, values in rows
        ],
    )


def _retrofit(result: Retrofit) -> Iterator[str | Table]:
    from seatrial.report.headline import in_words, retrofit_answer

    yield in_words(retrofit_answer(result))
    yield Table(
        ("Speed kn", "Before kW", "After kW", "Saved kW", "Gained kn", "Fuel t/day"),
        [
            (
                number(row.speed_kn, 2),
                number(row.power_without_kw),
                number(row.power_with_kw),
                number(row.saving_kw) + plus_minus(row.saving_u95_kw),
                number(row.speed_gain_kn, 2) + plus_minus(row.speed_gain_u95_kn, 2),
                number(row.fuel_saved_t_day, 1),
            )
            for row in result.by_speed
        ],
        text_columns=0,
    )
    yield "± is a 95 % interval. The saving includes any cleaning of the hull between the trials."


def _service(result: ServiceResult) -> Iterator[str | Table]:
    yield (f"{result.samples_used} of {counted(result.samples, 'sample')} pass the filters.")
    if result.periods:
        yield Table(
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
        yield (
            f"{event.date}, {event.kind}: {change}{plus_minus(event.power_change_u95_percent, 1)} "
            "points of excess power."
        )
    if result.switches:
        yield (f"Switches of the wind propulsor give {counted(result.switches, 'comparison')}.")


# By name, as importing every result's classes would slow each command.
_SUMMARIES: dict[str, Callable[[Any], Iterator[str | Table]]] = {
    "SpeedResult": _speed,
    "WindPropulsionResult": _saving,
    "Plan": _plan,
    "Status": _status,
    "FoundRuns": _found,
    "Savings": _routes,
    "ServiceResult": _service,
    "Sisters": _sisters,
    "Retrofit": _retrofit,
}

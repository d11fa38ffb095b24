"""A result in a few lines and tables, for the terminal and for a notebook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from seatrial.corrections.result import Analysis
from seatrial.model.output import Document
from seatrial.model.wording import counted
from seatrial.report.day_summary import bridge_status, found_runs, programme
from seatrial.report.formatting import (
    bearing,
    chance,
    number,
    plus_minus,
)
from seatrial.report.shown import as_shown
from seatrial.report.text_table import Table

if TYPE_CHECKING:
    from seatrial.service.result import ServiceResult
    from seatrial.speed.result import SpeedResult
    from seatrial.speed.retrofit import Retrofit
    from seatrial.speed.sisters import Sisters
    from seatrial.wind_propulsion.result import Saving, WindPropulsionResult
    from seatrial.wind_propulsion.savings.result import Savings

_VERDICTS = {True: "met", False: "NOT MET", None: "no verdict"}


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
            "at deg",
        ],
        [
            [
                each.on_run,
                bearing(each.true_wind_angle_deg),
                *cells(each.method_1),
                *cells(each.method_2),
                cells(whole)[1],
                bearing(whole.true_wind_angle_deg) if whole else "",
            ]
            for each, whole in zip(result.comparisons, fitted, strict=True)
        ],
    )
    yield from (each.message for each in result.findings if each.code == "units_stopped")
    for each in result.guarantees:
        yield (
            f"Guarantee of {each.guaranteed_kw:g} kW {each.basis} "
            f"at {each.speed_kn:g} kn, {each.true_wind_angle_deg:g} deg, "
            f"{each.true_wind_ms:g} m/s: {_VERDICTS[each.met]} "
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
    for route in result.routes:
        if verdict := told.guarantee(result, route):
            yield f'On "{route.name}", {told.conditions_text(route)}: {verdict}'
    for route in {route.name: route for route in result.routes}.values():
        yield f'Wind on "{route.name}": {route.wind}. {told.track_remark(route)}'.strip()
    yield (
        f"EEDI credit, which is not an expected saving: {number(result.eedi.available_power_kw)} kW"
    )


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
            ("From", "To", "Trend % a year", "Excess power % at end", "Extra fuel t/day"),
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
    "Plan": programme,
    "Status": bridge_status,
    "FoundRuns": found_runs,
    "Savings": _routes,
    "ServiceResult": _service,
    "Sisters": _sisters,
    "Retrofit": _retrofit,
}

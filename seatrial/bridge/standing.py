"""How a trial stands after its runs so far. The planner gives the orders, as it does for `plan`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import numpy as np

from seatrial.bridge import charts
from seatrial.bridge.gain import gain_of_more
from seatrial.model.findings import Findings, InputError
from seatrial.model.require import Require, require_condition
from seatrial.model.trial import Trial
from seatrial.model.wording import counted
from seatrial.physics.base import as_array, wrap
from seatrial.planning import programme
from seatrial.planning.progress import Progress, Result
from seatrial.planning.result import PlannedRun
from seatrial.planning.status import RunStatus, SoFar
from seatrial.report import headline
from seatrial.speed.result import SpeedResult

_BEYOND = "target_outside_trial"
# Of the analysis's findings, these are told by the runs' verdicts or by what is still required.
_TOLD_ELSEWHERE = {"run_excluded", "off_runs_not_compared", "current_fit_not_determined"}


def standing(trial: Trial, progress: Progress | None, findings: Findings) -> dict[str, Any]:
    """The parts of the status that change only with the runs and with trial.toml."""
    Require(trial, findings, "every command").value(
        trial.spec.trial, "kind", ': "speed" or "wind-propulsion"'
    )
    require_condition(trial, findings)
    findings.stop_on_problems()
    result = progress.result_so_far() if progress else None
    orders, found = _orders(trial, progress, findings)
    results = list(_results(result)) if result else []
    complete = found is not None and not orders
    runs = _runs(progress) if progress else ()
    if progress and found and found.rest.passage:
        runs = runs[:-1]
        progress = replace(progress, stretches=[*progress.stretches, progress.runs[-1]])
    unfilled = sorted(progress.own.incomplete) if progress else []
    if orders or unfilled:
        # A guarantee is not settled by a part of the trial.
        results = [each.model_copy(update={"verdict": ""}) for each in results]
    if progress:
        findings.absorb(progress.advice({run for order in orders for run in order.repeats}))
    if found and complete and (optional := found.rest.optional):
        findings.add(
            "optional_runs_left",
            count=len(optional),
            headings_deg=[float(np.radians(round(np.degrees(each.heading)))) for each in optional],
        )
    if result:
        _take_warnings(result, complete, findings)
    return {
        "runs": runs,
        "next": orders[0] if orders else None,
        "later": orders[1:],
        "complete": complete,
        "required": [f"The missing values of run {run}" for run in unfilled]
        + _required(trial, orders, None if unfilled else result),
        "results": results,
        "gain": gain_of_more(found, result, results[0]) if found and result and results else None,
        "chart": charts.speed_chart(trial, result)
        if isinstance(result, SpeedResult) or (result is None and not trial.is_on_off)
        else result and charts.saving_chart(result),
    }


def _orders(
    trial: Trial, progress: Progress | None, findings: Findings
) -> tuple[tuple[PlannedRun, ...], programme.Replanned | None]:
    """What the planner has to say of the whole day is for `plan`."""
    found, start = None, programme.first_start(trial, progress)
    start = start or datetime.now(UTC).replace(second=0, microsecond=0)
    try:
        if progress:
            found = programme.replanned(trial, progress, start, [], Findings())
            trial, timetable = found.whole.trial, found.timetable
        else:
            dated = trial if trial.forecast else trial.with_spec("plan", start=start)
            whole = programme.whole_programme(dated, [], Findings())
            trial, timetable = whole.trial, whole.timetable
    except InputError as error:
        first = error.problems[0]
        findings.add("no_next_order", problem=first.code, text=str(first))
        return (), None
    if timetable is None:
        return (), found
    number = programme.next_number(progress)
    labels = [str(number + index) for index in range(len(timetable.orders))]
    return programme.planned_runs(trial.spec, timetable, labels), found


def _runs(progress: Progress) -> tuple[RunStatus, ...]:
    readings, verdicts = progress.own.readings, progress.verdicts
    return RunStatus.rows(
        **{
            name: [getattr(each, name) for each in verdicts]
            for name in type(verdicts[0]).model_fields
        },
        **{
            name: [getattr(run, name) for run in progress.runs]
            for name in ("start", "setting", "propulsor", "device")
        },
        heading=wrap(as_array([run.heading for run in progress.runs])),
        sog=as_array([run.sog for run in progress.runs]),
        rpm=readings.rpm[0],
        power=readings.power[0],
    )


def _results(result: Result) -> Iterator[SoFar]:
    def so_far(answer: headline.Answer, value: float | None, u95: float | None, unit: str) -> SoFar:
        text = f"{answer.figure} {answer.detail}".strip()
        return SoFar(
            title=answer.lead, value=value, u95=u95, unit=unit, text=text, verdict=answer.verdict
        )

    if not isinstance(result, SpeedResult):
        if main := result.headline:
            yield so_far(headline.saving_headline(result), main.saving_kw, main.saving_u95_kw, "kW")
        return
    if device := result.device:
        value = (
            device.gross_saving_percent
            if device.net_saving_percent is None
            else device.net_saving_percent
        )
        yield so_far(
            headline.device_answer(device), value, device.gross_saving_u95_percent, "points"
        )
    found = headline.speed_answer(result)
    target, setting = found.target, found.setting
    lead = f"Speed at {setting.power_kw:.0f} kW"
    if target:
        asked = (
            f"{target.speed_kn:g} kn" if target.read_at == "speed" else f"{target.power_kw:.0f} kW"
        )
        lead = f"Target “{target.name}”, at {asked}"
    if target and any(each.code == _BEYOND for each in result.findings):
        lead += ", extrapolated from the power settings so far"
    answer = headline.Answer(lead, found.speed, found.detail, found.verdict)
    if target and target.read_at == "speed":
        yield so_far(answer, target.power_kw, target.power_u95_kw, "kW")
    elif target:
        yield so_far(answer, target.speed_kn, target.speed_u95_kn, "kn")
    else:
        yield so_far(answer, setting.stw_kn, setting.stw_u95_kn, "kn")


def _take_warnings(result: Result, complete: bool, findings: Findings) -> None:
    """A trial that is under way is short of runs, which is no fault."""
    checks = {check.name: check for check in result.checks}
    for each in result.findings:
        check = checks.get(each.data.get("check", ""))
        if each.code == _BEYOND and not complete:
            continue
        if each.level == "note" or each.code in _TOLD_ELSEWHERE or "run" in each.data:
            continue
        if check and (check.group == "programme" or (check.runs and each.level != "critical")):
            continue
        if complete or each.level == "critical" or (check and check.group != "method"):
            code = "critical_in_result" if each.level == "critical" else "warning_in_result"
            if all(entry.message != each.message for entry in findings.entries):
                findings.add(code, finding=each.code, text=each.message)


def _required(trial: Trial, orders: Sequence[PlannedRun], result: Result | None) -> list[str]:
    """The rest of the programme; and after it, what the analysis still asks for."""
    if not orders:
        checks = result.checks if result else ()
        return [
            each.sentence
            for each in checks
            if each.group == "programme" and each.status == "broken"
        ]

    def where(run: PlannedRun) -> str:
        if not trial.is_on_off:
            return f"at the power setting {run.setting}"
        ways = 180 if trial.spec.plan.layout == "reciprocal" else 360
        headings = sorted({round(run.heading_deg + turn) % 360 for turn in (0, ways)})
        return "on " + " and ".join(f"{each:03d}°" for each in headings)

    return [f"{counted(len(list(same)), 'run')} {place}" for place, same in groupby(orders, where)]

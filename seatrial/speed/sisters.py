"""Sister ships' trials side by side."""

from collections.abc import Sequence
from itertools import combinations
from statistics import fmean, stdev

from pydantic import Field

from seatrial.model.findings import Findings, InputError, input_error, problem
from seatrial.model.output import Document, Output, plain, reported
from seatrial.model.wording import listed
from seatrial.speed.one_ship import SAME_SIZE, what_differs
from seatrial.speed.result import SpeedResult, TargetResult

NOT_SISTERS = problem("not_sister_ships", "the results", within_percent=SAME_SIZE)
_QUANTITIES = ("speed_kn", "power_factor", "rpm_factor", "wake_fraction", "allowance_change")


class Sister(Output):
    """One ship's trial."""

    ship: str
    code: str = Field(description="Of the ship's own report")
    speed_kn: float | None = Field(description="At the common target")
    speed_u95_kn: float | None
    power_factor: float | None
    rpm_factor: float | None
    wake_fraction: float | None
    allowance_change: float | None
    limits_broken: int
    particulars_estimated: int


class Sisters(Document):
    """The trials of a series of ships, and their scatter."""

    target: str | None = Field(description="One that all have, at one power and condition")
    ships: tuple[Sister, ...]
    mean: dict[str, float]
    standard_deviation: dict[str, float]


def are_sisters(one: SpeedResult, other: SpeedResult) -> bool:
    """Whether length and breadth are the same."""
    first, second = (result.inputs.get("ship", {}) for result in (one, other))
    return all(
        key in first and key in second and abs(first[key] / second[key] - 1) <= SAME_SIZE
        for key in ("lpp_m", "beam_m")
    )


def compare_sisters(results: Sequence[SpeedResult]) -> Sisters:
    if len(results) < 2 or not all(isinstance(each, SpeedResult) for each in results):
        raise input_error("not_speed_results", "the results")
    if not all(are_sisters(results[0], each) for each in results):
        raise InputError([NOT_SISTERS])
    target, targets = _common_target(results)
    ships = [_sister(*each) for each in zip(results, _names(results), targets, strict=True)]
    columns = {
        name: [value for ship in ships if (value := getattr(ship, name)) is not None]
        for name in _QUANTITIES
    }
    columns = {name: values for name, values in columns.items() if len(values) > 1}
    simulated = any(each.inputs.get("trial", {}).get("simulated") for each in results)
    return Sisters(
        target=target,
        ships=tuple(ships),
        mean={name: plain("", fmean(values)) for name, values in columns.items()},
        standard_deviation={name: plain("", stdev(values)) for name, values in columns.items()},
        inputs={
            "ship": {
                "name": (
                    f"{len(ships)} {'trials' if _has_one_ship_twice(results) else 'sister ships'}"
                )
            },
            "trial": {"simulated": simulated},
        },
        **reported(_differences(results, target)),
    ).carrying({}, frozenset().union(*(each.carried.input_paths for each in results)))


def _differences(results: Sequence[SpeedResult], target: str | None) -> Findings:
    first, findings = results[0], Findings()
    if not target:
        findings.add("no_common_target")
    elif target != first.main_target:
        findings.add("main_target_not_common", main=first.main_target, target=target)
    if len({each.code for each in results}) < len(results):
        findings.add("trial_given_twice")
    elif _has_one_ship_twice(results):
        findings.add("one_ship_twice")
    if any(each.baselines != first.baselines for each in results):
        findings.add("baselines_differ")
    if any(each.condition != first.condition for each in results):
        findings.add("conditions_differ")
    # One data set differs from another in its coefficients.
    used = [
        dict(each.methods.ids)
        | {"wind": (each.methods.ids.wind, each.methods.head_wind_coefficient)}
        for each in results
    ]
    names = ("standard", "current", "wind", "waves", "shallow_water", "power", "fairing")
    if differing := [name for name in names if len({each[name] for each in used}) > 1]:
        findings.add("methods_differ", methods=differing, text=listed(differing).replace("_", " "))
    return findings


def _common_target(results: Sequence[SpeedResult]) -> tuple[str | None, list[TargetResult | None]]:
    def terms(target: TargetResult) -> tuple[object, ...]:
        return target.name, target.condition, round(target.calm_power_kw)

    for target in sorted(results[0].targets, key=lambda each: each.name != results[0].main_target):
        same = [
            next((each for each in result.targets if terms(each) == terms(target)), None)
            for result in results
        ]
        if all(same):
            return target.name, same
    return None, [None] * len(results)


def _names(results: Sequence[SpeedResult]) -> list[str]:
    ships = [result.inputs["ship"] for result in results]
    names = [ship.get("name") or ship.get("hull_number") or "Ship" for ship in ships]
    return [
        name if names.count(name) == 1 else f"{name} ({number})"
        for number, name in enumerate(names, 1)
    ]


def _sister(result: SpeedResult, name: str, target: TargetResult | None) -> Sister:
    found = result.correlation
    return Sister(
        ship=name,
        code=result.code,
        speed_kn=target.speed_kn if target else None,
        speed_u95_kn=target.speed_u95_kn if target else None,
        **{each: getattr(found, each, None) for each in _QUANTITIES[1:]},
        limits_broken=sum(check.status == "broken" for check in result.checks),
        particulars_estimated=len(result.estimates),
    )


def _has_one_ship_twice(results: Sequence[SpeedResult]) -> bool:
    ships = [each.inputs["ship"] for each in results]
    return any(what_differs(*pair) is None for pair in combinations(ships, 2))

"""Whether the chain's methods were used within their ranges, and gave an answer."""

from collections.abc import Sequence

import numpy as np

from seatrial.corrections.chain import Chain, Corrected
from seatrial.corrections.readings import Readings
from seatrial.corrections.water import depth_check
from seatrial.model.checks import Check, LimitCheck, one_of
from seatrial.model.methods import METHOD_TITLES
from seatrial.model.needs import Needs
from seatrial.model.runs import Run
from seatrial.model.units import show
from seatrial.model.wording import listed, named_runs
from seatrial.physics.base import fold

_ASTERN = np.radians(135)
_MUCH_FROM_ASTERN = 0.02


def require_answer(needs: Needs, runs: Sequence[Run], corrected: Corrected) -> None:
    """Stop, naming each run for which the chain has no answer."""
    method = METHOD_TITLES[needs.spec.methods.power]
    for index, run in enumerate(runs):
        if np.isnan(corrected.ideal.corrected_power[0, index]):
            added = show(corrected.resistances.added_resistance[0, index] / 1e3, "", 3)
            cause = (
                f"the {method} has no answer for run {run.run}: {added} kN of added "
                "resistance is too much for its power; check wind and waves, or exclude the run"
            )
            needs.findings.complain(run.place, cause)
        elif np.isnan(corrected.final.final_power[0, index]):
            cause = (
                f"Raven's method has no answer for run {run.run}: it is above the critical speed"
            )
            needs.findings.complain(run.place, cause)
    needs.findings.stop_on_problems()


def method_checks(
    needs: Needs,
    runs: Sequence[Run],
    chain: Chain,
    readings: Readings,
    corrected: Corrected,
    limit: LimitCheck,
) -> list[Check]:
    """The chain's methods against the edition, and against their own ranges."""
    speed = corrected.speed[0]
    checks = _standard_checks(needs, chain, limit) if needs.spec.trial.standard else []
    checks.append(depth_check(needs, limit, readings, speed, chain.depth))
    if chain.waves:
        checks += chain.waves.checks(needs, runs, readings, speed, chain.edition, limit)
        _warn_of_following_seas(needs, runs, chain, readings, corrected)
    if baseline := needs.baseline():
        final = corrected.final.final_speed[0]
        checks.append(
            limit("baseline_speeds", final, low=baseline.speed[0], high=baseline.speed[-1])
        )
    return checks


def _warn_of_following_seas(
    needs: Needs, runs: Sequence[Run], chain: Chain, readings: Readings, corrected: Corrected
) -> None:
    """There the wave methods differ most: SNNM gives a ship that overtakes short waves much."""
    parts, eta_d = corrected.resistances, corrected.ideal.eta_d
    if not chain.waves or chain.waves.method != "snnm" or eta_d is None:
        return
    astern = sum(
        np.where(fold(sea.direction - readings.heading) > _ASTERN, resistance, 0)
        for sea, resistance in zip(
            readings.seas, (parts.wind_sea_resistance, parts.swell_resistance), strict=True
        )
    )
    share = (astern * corrected.speed / eta_d / readings.power)[0]
    if much := [run.run for run, each in zip(runs, share, strict=True) if each > _MUCH_FROM_ASTERN]:
        needs.findings.warn(
            f"SNNM takes up to {show(share.max(), 'percent', 2)} of the power off for following "
            f"seas in {named_runs(much)}, where the STAWAVE methods take nothing off."
        )


def _standard_checks(needs: Needs, chain: Chain, limit: LimitCheck) -> list[Check]:
    edition, checks = chain.edition, []
    uses = (
        ("wave_method", "Wave method", chain.waves and chain.waves.method, edition.wave_methods),
        (
            "shallow_water_method",
            "Shallow-water method",
            chain.depth and needs.spec.methods.shallow_water,
            (edition.shallow_water_method,),
        ),
    )
    for name, title, used, allowed in uses:
        if used in METHOD_TITLES:
            checks.append(
                one_of(
                    name,
                    f"{title} of {edition.title}",
                    METHOD_TITLES[used],
                    listed((METHOD_TITLES[method] for method in allowed), "or"),
                    used in allowed,
                    f'The edition does not allow "{used}": change the method, or have it agreed.',
                )
            )
    if edition.limits_length:
        checks.append(limit("edition_length", needs.spec.ship.lpp or np.nan, missing="lpp_m"))
    return checks

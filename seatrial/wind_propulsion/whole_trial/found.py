"""What the fit found out about the instruments, the day and the ship, and about each run."""

from collections.abc import Iterator

import numpy as np

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.output import plain
from seatrial.model.runs import labels_of
from seatrial.physics.base import Array, as_array, wrap
from seatrial.uncertainty.errors import Source
from seatrial.uncertainty.monte_carlo import COVERAGE_FACTOR
from seatrial.wind_propulsion.result import FittedRun, FoundValue, MisfitResult, ReadingsResult
from seatrial.wind_propulsion.whole_trial.fit import Fit
from seatrial.wind_propulsion.whole_trial.forward import Read, as_read

# A value rests on its prior if the readings leave it this share of its interval.
_FROM_PRIOR = 0.9
# In the prior's standard deviations.
_FAR_OFF = 3.5
_MUCH_WIDER = 1.5
_INSTRUMENTS = ("anemometer_gain", "anemometer_offset", "log_error")
_READINGS = {
    "sog": "the speed over ground",
    "stw": "the speed by the log",
    "power": "the power",
    "rpm": "the shaft speed",
    "wind_speed": "the apparent wind speed",
    "wind_angle": "the apparent wind angle",
    "hull": "the balance of forces",
}


def _quantities(fit: Fit) -> Iterator[tuple[str, str, str, Array]]:
    """Each one's key, title and unit, and its weight on each unknown."""
    near, heading = fit.near, fit.setup.readings.heading
    gain, offset, log = (Source(name, False).id for name in ("wind_speed", "wind_angle", "stw"))
    for key, title, unit, field, keys in (
        ("anemometer_gain", "Anemometer: error of the speed", "percent", "wind_speed", [gain]),
        ("anemometer_offset", "Anemometer: error of the angle", "deg", "wind_angle", [offset]),
        ("log_error", "Log: error at the trial's speed", "kn", "stw", [log, "log_gain"]),
        ("hull", "Hull: resistance above the baseline", "percent", "hull", ["hull"]),
        ("windage", "Wind resistance above the method's", "percent", "windage", ["windage"]),
    ):
        if field not in Read._fields or fit.used[Read._fields.index(field)].any():
            yield key, title, unit, near.effect_on(field, keys).mean(axis=0)
    along, columns = (
        near.effect_on("current"),
        np.flatnonzero(near.of_columns("acts_on") == "current"),
    )
    if len(columns) and "heading" not in fit.setup.stand_ins:
        # The current's unknowns come in pairs, towards north and towards east.
        pairs = columns[::2], columns[1::2]
        in_time = np.cos(heading) @ along[:, pairs[0]] + np.sin(heading) @ along[:, pairs[1]]
        for towards, own in zip(("north", "east"), pairs, strict=True):
            weights = np.bincount(own, in_time / len(heading), len(near.keys))
            yield f"current_{towards}", f"Mean current towards {towards}", "kn", as_array(weights)


def found_values(fit: Fit) -> list[FoundValue]:
    values = []
    for key, title, unit, weights in _quantities(fit):
        name, prior = f"value_{unit}", float(np.linalg.norm(weights))
        error = float(np.linalg.norm(fit.posterior.errors(weights)))
        values.append(
            FoundValue(
                key=key,
                title=title,
                unit=units.UNITS[unit].symbol,
                value=plain(name, float(weights @ fit.posterior.unknowns)),
                u95=plain(name, COVERAGE_FACTOR * error),
                prior_u95=plain(name, COVERAGE_FACTOR * prior),
                from_prior=bool(
                    error >= _FROM_PRIOR * np.linalg.norm(weights * fit.posterior.widths)
                ),
            )
        )
    return values


def fitted_runs(fit: Fit) -> tuple[FittedRun, ...]:
    near, unknowns, setup = fit.near, fit.posterior.unknowns, fit.setup
    random = unknowns * (near.of_columns("kind") == "random")
    measured = np.where(fit.used, as_read(setup), np.nan)
    residuals = np.array([near.effect_on(field) @ random for field in Read._fields])
    current = near.effect_on("current")
    has_current = current.any()
    return FittedRun.rows(
        run=labels_of(setup.runs),
        measured=_readings(measured),
        model=_readings(measured - residuals),
        imbalance=near.effect_on("hull", ["balance"]) @ unknowns,
        stw=near.state.speed,
        current=near.state.current if has_current else None,
        current_u95=COVERAGE_FACTOR * np.linalg.norm(fit.posterior.errors(current), axis=1)
        if has_current
        else None,
        true_wind=near.state.wind,
        true_wind_angle=fit.wind_angles,
    )


def _readings(values: Array) -> tuple[ReadingsResult, ...]:
    read = Read(*values)
    return ReadingsResult.rows(
        sog=read.sog,
        log_speed=read.stw,
        power=np.exp(read.power),
        rpm=np.exp(read.rpm),
        apparent_wind=np.exp(read.wind_speed),
        apparent_wind_angle=wrap(read.wind_angle),
    )


def misfits(fit: Fit) -> list[MisfitResult]:
    return [MisfitResult(run=fit.setup.runs[run].run, reading=name) for run, name in fit.misfits]


def remarks(fit: Fit) -> Findings:
    """What a reader must know of this fit."""
    findings, values = Findings(), found_values(fit)
    for each in misfits(fit):
        code = "run_does_not_fit" if each.reading == "hull" else "reading_does_not_fit"
        findings.add(code, run=each.run, reading=each.reading, text=_READINGS[each.reading])
    instruments = [each for each in values if each.key in _INSTRUMENTS]
    for value in instruments:
        if abs(value.value) > max(_FAR_OFF * value.prior_u95 / COVERAGE_FACTOR, value.u95):
            text = f"{value.title} is {value.value:+.2g} {value.unit}"
            findings.add("instrument_far_off", key=value.key, text=text)
    if unseen := [each for each in instruments if each.from_prior and each.prior_u95]:
        text = "; ".join(each.title for each in unseen)
        findings.add("fit_rests_on_priors", keys=[each.key for each in unseen], text=text)
    widths = np.where(fit.posterior.outliers, 1, fit.posterior.widths)
    titles = fit.near.of_columns("title")
    if wider := {str(titles[i]): widths[i] for i in np.flatnonzero(widths > _MUCH_WIDER)}:
        text = "; ".join(f"{title}, {width:.1f} times" for title, width in wider.items())
        keys = sorted(set(fit.near.keys[widths > _MUCH_WIDER].tolist()))
        findings.add("fit_widened", keys=keys, text=text)
    return findings

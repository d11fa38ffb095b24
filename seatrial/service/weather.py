"""The weather of the samples: the wind at 10 m, the seas, and what stands in for the rest."""

import numpy as np

from seatrial.corrections.air import Anemometer
from seatrial.corrections.readings import SEA_TITLES, SHORTEST_PERIOD
from seatrial.model.findings import Findings
from seatrial.model.methods import WAVE_METHODS
from seatrial.model.require import standard_of
from seatrial.model.trial import Trial
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.numerics import Mask, first_known
from seatrial.physics.base import Array
from seatrial.physics.water import REFERENCE_WATER_TEMPERATURE
from seatrial.service.samples import Samples, column_name

USUAL_SALINITY = 35.0
_PERIODS = ("period", "peak_period", "zero_crossing_period")
# For each quantity: its stand-in, how that is told, and the logged density that makes it needless.
_STAND_INS = {
    "water_temperature": (REFERENCE_WATER_TEMPERATURE, "water of {}", "c", ""),
    "water_salinity": (USUAL_SALINITY, "a salinity of {}", "psu", "water_density"),
    "air_temperature": (15.0, "air of {}", "c", "air_density"),
    "air_pressure": (101_325.0, "a pressure of {}", "hpa", "air_density"),
}


def true_wind(trial: Trial, samples: Samples, findings: Findings) -> tuple[Array, Array]:
    """Its speed at 10 m, and its angle off the bow."""
    speed, angle = samples.true_wind
    height = trial.spec.loading.anemometer_height
    if np.isnan(speed).all():
        return speed, angle
    if "sog" not in samples:
        findings.add("true_wind_by_log")
    if height is None:
        findings.add("wind_taken_at_10_m")
        return speed, angle
    if not (trial.is_on_off or trial.spec.methods.given("wind_profile_exponent")):
        standard_of(trial, findings)
    return Anemometer(height, trial.wind_profile_exponent, False).at_10_m(speed), angle


def with_usual_weather(samples: Samples, findings: Findings) -> Samples:
    """With stand-ins for the water and air that are not logged. The trial day's would be wrong."""
    said = {}
    for name, (usual, text, unit, density) in _STAND_INS.items():
        lacking = np.isnan(samples[name]) & np.isnan(samples[density])
        if lacking.any():
            samples = samples.with_columns(**{name: np.where(lacking, usual, samples[name])})
            said[column_name(name)] = text.format(show(usual, unit))
    if said:
        findings.add("usual_weather", keys=list(said), text=listed(said.values()))
    return samples


def undescribed(trial: Trial, samples: Samples) -> Mask:
    """Where there are waves, without the direction or period that the wave method needs."""
    return _undescribed(trial, samples, "wave") | _undescribed(trial, samples, "swell")


def _undescribed(trial: Trial, samples: Samples, sea: str) -> Mask:
    if trial.spec.methods.waves == "none":
        return np.zeros(len(samples), dtype=bool)
    lacking = np.isnan(samples[f"{sea}_from"] - samples["heading"])
    method = WAVE_METHODS.get(str(trial.spec.methods.waves))
    if method is None or method.uses_period:
        period = first_known(*(samples[f"{sea}_{each}"] for each in _PERIODS))
        lacking |= ~(period >= SHORTEST_PERIOD)
    return np.asarray(lacking & (samples[f"{sea}_height"] > 0))


def without_undescribed_seas(
    trial: Trial, samples: Samples, used: Mask, findings: Findings
) -> Samples:
    """A sea that is undescribed in most of the `used` samples is not corrected for in any."""
    for sea, title in SEA_TITLES.items():
        felt = used & (samples[f"{sea}_height"] > 0)
        vague = _undescribed(trial, samples, sea)[used].sum() > felt.sum() / 2
        if vague:
            findings.add("sea_not_described", sea=sea, text=title)
        if vague or f"{sea}_height" not in samples:
            samples = samples.without(*(n for n in samples.columns if n.startswith(f"{sea}_")))
    return samples

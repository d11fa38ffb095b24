"""The weather of the samples: the wind at 10 m, the seas, and what stands in for the rest."""

import numpy as np

from seatrial.corrections.chain import profile_exponent
from seatrial.model.needs import Needs, first_known
from seatrial.model.units import show
from seatrial.model.wording import listed
from seatrial.numerics import Mask
from seatrial.physics import wind
from seatrial.physics.base import REFERENCE_WIND_HEIGHT, Array
from seatrial.physics.water import REFERENCE_WATER_TEMPERATURE
from seatrial.service.samples import Samples

SEAS = {"wave": "wind sea", "swell": "swell"}
USUAL_SALINITY = 35.0
_PERIODS = ("period", "peak_period", "zero_crossing_period")
# Below this the wave methods have no answer, and the figure is a logger's "no reading".
_SHORTEST_PERIOD = 1.0
# For each quantity: its stand-in, how that is told, and the logged density that makes it needless.
_STAND_INS = {
    "water_temperature": (REFERENCE_WATER_TEMPERATURE, "water of {}", "c", ""),
    "water_salinity": (USUAL_SALINITY, "a salinity of {}", "psu", "water_density"),
    "air_temperature": (15.0, "air of {}", "c", "air_density"),
    "air_pressure": (101_325.0, "a pressure of {}", "hpa", "air_density"),
}


def true_wind(needs: Needs, samples: Samples) -> tuple[Array, Array]:
    """Its speed at 10 m, and its angle off the bow."""
    speed, angle = samples.true_wind
    height = needs.spec.loading.anemometer_height
    if np.isnan(speed).all():
        return speed, angle
    if "sog" not in samples:
        needs.findings.assume("With no sog_kn, the true wind is found with the speed by the log.")
    if height is None:
        needs.findings.assume("With no anemometer_height_m, the wind is taken as measured at 10 m.")
        return speed, angle
    exponent = profile_exponent(needs)
    return wind.wind_at_height(speed, height, REFERENCE_WIND_HEIGHT, exponent), angle


def with_usual_weather(needs: Needs, samples: Samples) -> Samples:
    """With stand-ins for the water and air that are not logged. The trial day's would be wrong."""
    said = []
    for name, (usual, text, unit, density) in _STAND_INS.items():
        lacking = np.isnan(samples[name]) & np.isnan(samples[density])
        if lacking.any():
            samples = samples.with_columns(**{name: np.where(lacking, usual, samples[name])})
            said.append(text.format(show(usual, unit)))
    if said:
        needs.findings.assume(f"Where the logs do not say, there is taken to be {listed(said)}.")
    return samples


def undescribed(needs: Needs, samples: Samples) -> Mask:
    """Where there are waves, without the direction or period that the wave method needs."""
    return _undescribed(needs, samples, "wave") | _undescribed(needs, samples, "swell")


def _undescribed(needs: Needs, samples: Samples, sea: str) -> Mask:
    if needs.spec.methods.waves == "none":
        return np.zeros(len(samples), dtype=bool)
    lacking = np.isnan(samples[f"{sea}_from"] - samples["heading"])
    if needs.spec.methods.waves != "stawave-1":
        period = first_known(*(samples[f"{sea}_{each}"] for each in _PERIODS))
        lacking |= ~(period >= _SHORTEST_PERIOD)
    return np.asarray(lacking & (samples[f"{sea}_height"] > 0))


def without_undescribed_seas(needs: Needs, samples: Samples, used: Mask) -> Samples:
    """A sea that is undescribed in most of the `used` samples is not corrected for in any."""
    for sea, title in SEAS.items():
        felt = used & (samples[f"{sea}_height"] > 0)
        vague = _undescribed(needs, samples, sea)[used].sum() > felt.sum() / 2
        if vague:
            needs.findings.warn(
                f"The {title} is not corrected for: most samples lack heading_deg, "
                f"{sea}_from_deg or {sea}_period_s."
            )
        if vague or f"{sea}_height" not in samples:
            samples = samples.without(*(n for n in samples.columns if n.startswith(f"{sea}_")))
    return samples

"""The user's choices for the analysis: methods and targets."""

from typing import Literal

from seatrial.model.record import Record, TableFile, key

METHOD_TITLES = {
    "none": "not applied",
    "iterative": "iterative method",
    "mean-of-means": "mean of means",
    "fujiwara": "Fujiwara's regression",
    "stawave-1": "STAWAVE-1",
    "stawave-2": "STAWAVE-2",
    "snnm": "SNNM",
    "raven": "Raven",
    "lackenby": "Lackenby",
    "temperature-density": "to 15 °C and 1026 kg/m³",
    "direct": "Direct Power Method",
    "extended": "extended power method",
    "admiralty": "Admiralty formula",
    "factor": "baseline times a factor",
    "shift": "baseline plus a constant",
    "power-law": "a + b V^q through the points",
    "fore-and-aft": "from the fore-and-aft apparent wind",
    "along-wind": "along the apparent wind",
}


class Methods(Record):
    """How each correction is made. One is left out only by `"none"`."""

    current: Literal["iterative", "mean-of-means", "none"] | None = key(
        "current", "Current (speed trials)"
    )
    wind: str | TableFile | None = key(
        "wind", 'Wind: a data set, `"fujiwara"`, `"none"` or a table'
    )
    waves: Literal["stawave-1", "stawave-2", "snnm", "none"] | TableFile | None = key(
        "waves", "Waves; or a table of transfer functions"
    )
    shallow_water: Literal["raven", "lackenby", "none"] | None = key(
        "shallow_water", "Shallow water"
    )
    water: Literal["temperature-density", "none"] = key(
        "water",
        "Water temperature and density; none in a wind propulsion trial unless given",
        "temperature-density",
    )
    displacement: Literal["admiralty", "none"] = key(
        "displacement", "Displacement; none in a wind propulsion trial unless given", "admiralty"
    )
    idle_drag: Literal["fore-and-aft", "along-wind", "none"] = key(
        "idle_drag", "Drag of an idle wind propulsor", "fore-and-aft"
    )
    power: Literal["direct", "extended", "none"] = key(
        "power", "From resistance to power", "direct"
    )
    fairing: Literal["factor", "shift", "none"] = key(
        "fairing", "How the baseline is moved through the points", "factor"
    )
    wind_profile_exponent: float | None = key(
        "wind_profile_exponent",
        "Instead of the edition's, or of 1/7 in a wind propulsion trial",
        ge=0,
        le=0.5,
    )


class Target(Record):
    """A power at which to read the speed."""

    name: str | None = key("name", "Name; `eedi` is read at 75 % MCR unless a power is given")
    condition: str | None = key("condition", "Loading condition; the trial's unless given")
    power: float | None = key("power_kw", "Shaft power, sea margin included", gt=0, le=300_000)
    mcr_share: float | None = key(
        "mcr_percent", "The power as a share of MCR, instead", ge=5, le=120
    )
    sea_margin: float = key("sea_margin_percent", "Sea margin", 0.0, ge=0, le=100)
    guaranteed_speed: float | None = key("guaranteed_speed_kn", "Guaranteed speed", gt=0, le=70)

"""The user's choices for the analysis: methods, targets and limits."""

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
    power: Literal["direct", "none"] = key("power", "From resistance to power", "direct")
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


class Limits(Record):
    """Overrides of the limits on a trial's conduct."""

    reciprocal_heading: float = key(
        "reciprocal_heading_deg", "Most that a double run may be off reciprocal", 10.0, gt=0, le=45
    )
    same_heading: float = key(
        "same_heading_deg", "Most that the heading may change between off and on", 5.0, gt=0, le=45
    )
    displacement: float = key(
        "displacement_percent",
        "Most that the displacement may differ from the model test's",
        2.0,
        gt=0,
    )
    current_residual: float = key(
        "current_residual_kn", "Most that a run may lie off the iterative current fit", 0.1, gt=0
    )
    run_spacing: float = key(
        "run_spacing_percent", "Mean of means: most that the time between runs may vary", 25.0, gt=0
    )
    least_trial_wind: float = key(
        "least_trial_wind_ms", "Least true wind of a wind propulsion trial", 6.0, ge=0
    )
    most_trial_wind: float = key(
        "most_trial_wind_ms", "Most true wind of a wind propulsion trial", 14.0, gt=0
    )
    anemometer_speed: float = key(
        "anemometer_speed_percent",
        "Most that opposite runs may show the anemometer wrong",
        15.0,
        gt=0,
    )
    anemometer_angle: float = key(
        "anemometer_angle_deg", "Most that they may show its vane wrong", 10.0, gt=0
    )
    nominal_wind: float = key(
        "nominal_wind_percent", "Method 1: most that the wind may differ from nominal", 20.0, gt=0
    )
    saving_share: float = key(
        "saving_share_percent", "Method 1: largest saving, as a share of the power", 25.0, gt=0
    )

"""The user's choices for the analysis: methods and targets."""

from typing import Literal, NamedTuple

from seatrial.model.record import Record, TableFile, key

WaveMethodId = Literal["stawave-1", "stawave-2", "snnm"]
CurrentMethod = Literal["iterative", "mean-of-means", "none"]
DepthMethod = Literal["raven", "lackenby", "none"]


class WaveMethod(NamedTuple):
    """`ranges` are those of its validity in length, L/B, B/T, C_B and Froude number."""

    title: str
    standards: tuple[str, ...]
    ranges: tuple[tuple[float | str, float], ...] = ()
    uses_period: bool = True
    head_seas_only: bool = True
    # The hull's lengths that it needs beyond the main dimensions.
    lengths: tuple[str, ...] = ()

    @property
    def least_length(self) -> float:
        least = self.ranges[0][0] if self.ranges else 0.0
        return 50.0 if isinstance(least, str) else least


_ITTC = ("ittc-2021", "ittc-2024")
WAVE_METHODS = {
    "stawave-1": WaveMethod(
        "STAWAVE-1",
        (*_ITTC, "iso-15016-2015", "iso-15016-2025"),
        uses_period=False,
        lengths=("bow_length",),
    ),
    "stawave-2": WaveMethod(
        "STAWAVE-2",
        (*_ITTC, "iso-15016-2015"),
        (("50; 75 in ISO 2015", 400), (4, 9), (2.2, 9), (0.5, 0.9), (0.1, 0.3)),
    ),
    "snnm": WaveMethod(
        "SNNM",
        (*_ITTC, "iso-15016-2025"),
        ((75, 400), (5, 8), (2, 8), (0.52, 0.88), (0.09, 0.3)),
        head_seas_only=False,
        lengths=("length_of_entrance", "length_of_run"),
    ),
}
# By identifier. Titles are for people: no code may go by them.
METHOD_TITLES = {
    "none": "not applied",
    "iterative": "iterative method",
    "mean-of-means": "mean of means",
    "fujiwara": "Fujiwara's regression",
    **{name: each.title for name, each in WAVE_METHODS.items()},
    "raven": "Raven",
    "lackenby": "Lackenby",
    "temperature-density": "to 15 °C and 1026 kg/m³",
    "direct": "Direct Power Method",
    "extended": "extended power method",
    "admiralty": "Admiralty formula",
    "factor": "baseline times a factor",
    "shift": "baseline plus a constant",
    "runs": "estimated baseline through the corrected points",
    "power-law": "a + b V^q through the points",
    "fore-and-aft": "from the fore-and-aft apparent wind",
    "along-wind": "along the apparent wind",
}


class Methods(Record):
    """How each correction is made. One is left out only by `"none"`."""

    current: CurrentMethod | None = key("current", "Current (speed trials)")
    wind: str | TableFile | None = key(
        "wind", 'Wind: a data set, `"fujiwara"`, `"none"` or a table'
    )
    waves: WaveMethodId | Literal["none"] | TableFile | None = key(
        "waves", "Waves; or a table of transfer functions"
    )
    shallow_water: DepthMethod | None = key("shallow_water", "Shallow water")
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
    saving: Literal["comparisons", "whole-trial"] = key(
        "saving", "What a wind propulsor's headline, guarantees and routes rest on", "comparisons"
    )
    wind_profile_exponent: float | None = key(
        "wind_profile_exponent",
        "Instead of the standard's, or of 1/7 in a wind propulsion trial",
        ge=0,
        le=0.5,
    )


class Target(Record):
    """A power or an rpm at which to read the speed, or a speed at which to read the power."""

    name: str | None = key(
        "name", "Name; `eedi` with no power is read at 75 % MCR, or at P_ME of [energy_index]"
    )
    condition: str | None = key("condition", "Loading condition; the trial's unless given")
    power: float | None = key("power_kw", "Shaft power, sea margin included", gt=0, le=300_000)
    engine_power: float | None = key(
        "engine_power_kw",
        "The engine's power, instead; [engine] gear_efficiency applies",
        gt=0,
        le=300_000,
    )
    mcr_share: float | None = key(
        "mcr_percent", "The power as a share of MCR, instead", ge=5, le=120
    )
    limited_share: float | None = key(
        "limited_mcr_percent",
        "The engine's power as a share of the limited MCR, instead",
        ge=5,
        le=120,
    )
    speed: float | None = key(
        "speed_kn", "A speed at which to read the power, instead", gt=0, le=70
    )
    rpm: float | None = key(
        "rpm", "A shaft speed at which to read speed and power, instead", gt=0, le=6000
    )
    shaft_generator: float | None = key(
        "shaft_generator_kw",
        "Its output, which is taken off the engine's power; else that of [engine]",
        ge=0,
        le=30_000,
    )
    sea_margin: float = key("sea_margin_percent", "Sea margin", 0.0, ge=0, le=100)
    guaranteed_speed: float | None = key("guaranteed_speed_kn", "Guaranteed speed", gt=0, le=70)
    guaranteed_power: float | None = key(
        "guaranteed_power_kw",
        "The most shaft power that is guaranteed at `speed_kn`",
        gt=0,
        le=300_000,
    )
    guaranteed_engine_power: float | None = key(
        "guaranteed_engine_power_kw", "The same at the engine, instead", gt=0, le=300_000
    )

    @property
    def is_guaranteed(self) -> bool:
        return bool(self.guaranteed_speed or self.guaranteed_power or self.guaranteed_engine_power)

    @property
    def is_at_engine(self) -> bool:
        """A share of MCR is taken as shaft power, unless the target has a shaft generator."""
        return self.shaft_generator is not None or any(
            (self.engine_power, self.limited_share, self.guaranteed_engine_power)
        )

    @property
    def says_where(self) -> bool:
        """Whether it gives the power, the speed or the rpm at which it is read."""
        return any(
            (
                self.power,
                self.engine_power,
                self.mcr_share,
                self.limited_share,
                self.speed,
                self.rpm,
            )
        )


def as_written(key: str, choice: str | TableFile | None) -> str:
    """A choice of method as trial.toml has it, for a message."""
    if isinstance(choice, TableFile):
        return f'{key} = {{ table = "{choice.table}" }}'
    return f'{key} = "{choice}"'

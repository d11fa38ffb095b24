"""What trial.toml says of the EEDI or the EEXI, and what the results say of it."""

from typing import Any, Literal

from pydantic import Field

from seatrial.model.output import Output, optional
from seatrial.model.record import Record, key

Fuel = Literal["diesel", "lfo", "hfo", "lng", "methanol"]
Grade = Literal["given", "trial", "published", "one source", "unconfirmed", "default"]


def _factor(name: str, meaning: str) -> Any:
    return key(name, f"{meaning}, from the technical file", 1.0, ge=0.1, le=5)


class EnergyIndex(Record):
    """The EEDI or the EEXI. It also needs `deadweight_t` and `mcr_kw` in [ship]."""

    kind: Literal["eedi", "eexi"] | None = key("kind", "Which index")
    condition: str | None = key(
        "condition", "Loading condition at the index's draught, or at that of `trial_deadweight_t`"
    )
    propulsion: Literal["conventional", "shaft-motor", "dual-fuel", "electric", "lng-carrier"] = (
        key(
            "propulsion",
            "Any but the first gets V_ref at `main_power_kw`, and no index",
            "conventional",
        )
    )
    fuel: Fuel | None = key("fuel", "Fuel of the main engines' test report")
    auxiliary_fuel: Fuel | None = key("auxiliary_fuel", "That of the auxiliary engines, if another")
    sfc_main: float | None = key(
        "sfc_main_g_kwh",
        "Main engines' consumption at 75 % load; for an EEXI else 190",
        ge=100,
        le=600,
    )
    sfc_auxiliary: float | None = key(
        "sfc_auxiliary_g_kwh", "Auxiliary engines' at 50 %; for an EEXI else 215", ge=100, le=600
    )
    limit: Literal["overridable", "permanent"] = key(
        "limit", "The kind of power limit", "overridable"
    )
    shaft_generator: float | None = key(
        "shaft_generator_kw", "The shaft generator's rated output", ge=0, le=30_000
    )
    main_power: float | None = key("main_power_kw", "P_ME, instead of the rules'", gt=0, le=300_000)
    auxiliary_power: float | None = key(
        "auxiliary_power_kw", "P_AE, instead of the rules'", ge=0, le=100_000
    )
    capacity: float | None = key("capacity_t", "Capacity, instead of the rules'", ge=1, le=700_000)
    wind_credit: float | None = key(
        "wind_credit_kw",
        "f_eff P_eff of the wind propulsor, instead of that worked out; 0 for none",
        ge=0,
        le=50_000,
    )
    trial_deadweight: float | None = key(
        "trial_deadweight_t",
        "EEXI: deadweight at the design draught, to convert from that draught",
        ge=1,
        le=700_000,
    )
    scale_coefficient: float | None = key(
        "scale_coefficient", "k of that conversion, instead of the rules'", ge=0.5, le=1.5
    )
    reduction: float | None = key(
        "reduction_percent", "Reduction below the reference line; needed for an EEDI", ge=0, le=90
    )
    required: float | None = key("required", "The required index, instead", gt=0, le=1000)
    fj: float = _factor("fj", "Factor f_j for the ship's design")
    fi: float = _factor("fi", "Capacity factor f_i")
    fc: float = _factor("fc", "Cubic capacity factor f_c")
    fl: float = _factor("fl", "Factor f_l for cargo gear")
    fw: float = _factor("fw", "Weather factor f_w")
    fm: float = _factor("fm", "Ice class factor f_m")


class Term(Output):
    """One term of the index, with its source."""

    key: str
    symbol: str
    title: str
    value: float | None
    unit: str
    source: str
    grade: Grade


class IndexResult(Output):
    """The EEDI or the EEXI, in g CO2 for each tonne and nautical mile."""

    kind: Literal["eedi", "eexi"]
    condition: str | None
    main_power_kw: float = Field(description="P_ME, at the engine")
    reference_speed_kn: float | None = Field(description="V_ref")
    reference_speed_u95_kn: float | None = None
    speed_from: Literal["curve", "cube-root", "design-draught", "baseline"]
    auxiliary_power_kw: float | None = None
    capacity_t: float | None = None
    wind_credit_kw: float | None = None
    attained: float | None = None
    attained_u95: float | None = optional("From V_ref alone")
    predicted: float | None = optional("With V_ref by the model test")
    reference_line: float | None = None
    reduction_percent: float | None = None
    required: float | None = None
    met: bool | None = optional("Whether the attained index is at most the required one")
    probability_percent: float | None = None
    limit_mcr_kw: float | None = optional(
        "EEXI: the highest limited MCR that meets it, if one is needed"
    )
    limit_main_power_kw: float | None = None
    limit_speed_kn: float | None = None
    terms: tuple[Term, ...] = ()

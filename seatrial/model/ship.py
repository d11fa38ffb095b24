"""The ship, her propeller and her loading conditions."""

from typing import Literal

from seatrial.model.record import Record, TableFile, key
from seatrial.physics.water import REFERENCE_WATER_DENSITY, STANDARD_ROUGHNESS

ShipType = Literal[
    "tanker",
    "gas-carrier",
    "bulk-carrier",
    "container",
    "general-cargo",
    "car-carrier",
    "ferry",
    "tug",
    "fishing-vessel",
    "offshore-vessel",
    "fast-craft",
    "other",
]


class Ship(Record):
    """The ship's main particulars."""

    name: str | None = key("name", "Name")
    imo: str | None = key("imo", "IMO number")
    hull_number: str | None = key("hull_number", "Yard's hull number")
    type: ShipType | None = key("type", "Type")
    lpp: float | None = key("lpp_m", "Length between perpendiculars", ge=3, le=600)
    loa: float | None = key("loa_m", "Length overall", ge=3, le=600)
    beam: float | None = key("beam_m", "Breadth", ge=1, le=130)
    design_draught: float | None = key(
        "design_draught_m",
        "Laden draught; for estimates, else the deepest condition's",
        gt=0,
        le=40,
    )
    service_speed: float | None = key(
        "service_speed_kn", "Speed at 85 % MCR; to plan with an estimated baseline", gt=0, le=70
    )
    mcr: float | None = key("mcr_kw", "Maximum continuous rating, all engines", ge=1, le=300_000)
    mcr_rpm: float | None = key("mcr_rpm", "Shaft speed at that rating", gt=0, le=6000)
    limited_mcr: float | None = key(
        "limited_mcr_kw", "Limited MCR; with an engine or shaft power limit", ge=1, le=300_000
    )
    deadweight: float | None = key(
        "deadweight_t", "Deadweight at the summer load line", ge=1, le=700_000
    )
    lightweight: float | None = key("lightweight_t", "Lightweight", ge=1, le=300_000)
    shaft_efficiency: float | None = key(
        "shaft_efficiency", "Delivered power over shaft power", ge=0.5, le=1
    )
    hull_roughness: float = key(
        "hull_roughness_um", "Hull roughness", round(STANDARD_ROUGHNESS * 1e6, 6), ge=10, le=10_000
    )
    engine: str | None = key("engine", "Main engine")
    appendages: str | None = key("appendages", "Rudder and appendages")


class HullInteraction(Record):
    """What a condition may set for itself instead of the propeller's general values."""

    wake_fraction: float | None = key("wake_fraction", "Wake fraction", ge=-0.1, le=0.7)
    thrust_deduction: float | None = key("thrust_deduction", "Thrust deduction", ge=-0.1, le=0.5)


class Propeller(HullInteraction):
    """The propellers, taken as all alike."""

    ESTIMABLE = frozenset({
        "area_ratio", "blades", "diameter", "open_water", "pitch_ratio",
        "relative_rotative_efficiency", "thrust_deduction", "wake_fraction",
    })  # fmt: skip

    count: int = key("count", "Number of propellers", 1, ge=1, le=6)
    diameter: float | None = key("diameter_m", "Diameter", gt=0, le=15)
    blades: int | None = key("blades", "Blades", ge=2, le=12)
    area_ratio: float | None = key("area_ratio", "Expanded area ratio", gt=0, le=2)
    pitch_ratio: float | None = key("pitch_ratio", "Pitch over diameter", gt=0, le=3)
    relative_rotative_efficiency: float | None = key(
        "relative_rotative_efficiency", "Relative rotative efficiency", ge=0.7, le=1.3
    )
    controllable_pitch: bool = key("controllable_pitch", "The pitch is controllable", False)
    constant_rpm: float | None = key(
        "constant_rpm",
        "Shaft speed that a controllable pitch is held at, for planning",
        gt=0,
        le=6000,
    )
    open_water: str | TableFile | None = key(
        "open_water", "File of the open-water curves, instead of the B-series"
    )


class Engine(Record):
    """The way from the engine to the shaft, and from fuel flow to power with no torque meter."""

    sfoc: float | None = key("sfoc_g_kwh", "Fuel for each kWh, at all loads", ge=100, le=600)
    consumption: str | TableFile | None = key(
        "consumption", "File of the consumption curve, instead"
    )
    fuel_density: float | None = key(
        "fuel_density_kg_m3", "At the flow meter, for a flow by volume", ge=400, le=1100
    )
    shaft_generator: float | None = key(
        "shaft_generator_kw", "Its output, where that is not logged", ge=0, le=30_000
    )
    generator_efficiency: float = key(
        "generator_efficiency", "The shaft generator's", 0.95, ge=0.5, le=1
    )
    gear_efficiency: float = key(
        "gear_efficiency", "Shaft power over engine power", 1.0, ge=0.5, le=1
    )


class Floating(Record):
    """How the ship floats."""

    draught_fore: float | None = key("draught_fore_m", "Draught forward", gt=0, le=40)
    draught_aft: float | None = key("draught_aft_m", "Draught aft", gt=0, le=40)
    displacement: float | None = key("displacement_m3", "Displacement", gt=0, le=1_000_000)
    displacement_mass: float | None = key(
        "displacement_t", "Displacement as a mass, instead", gt=0, le=1_000_000
    )

    @property
    def mean_draught(self) -> float | None:
        fore, aft = self.draught_fore, self.draught_aft
        return (fore + aft) / 2 if fore and aft else None

    @property
    def volume(self) -> float | None:
        """The displacement, with a mass taken in the reference water."""
        mass = self.displacement_mass
        return self.displacement or (mass and mass / REFERENCE_WATER_DENSITY)


class Condition(HullInteraction, Floating):
    """A loading condition as model-tested."""

    ESTIMABLE = frozenset({
        "baseline", "baseline_exponent", "bow_length", "bridge_height", "displacement", "eta_d",
        "gm", "lateral_area", "lateral_centre_x", "lateral_centre_z", "length_of_entrance",
        "length_of_run", "midship_area", "pitch_gyradius_ratio", "superstructure_area",
        "thrust_deduction", "transverse_area", "wake_fraction", "waterplane_area",
        "wetted_surface", "xi_n", "xi_p", "xi_v",
    })  # fmt: skip

    baseline: str | TableFile | None = key(
        "baseline", "File of the predicted speed and power; or an earlier trial's results.json"
    )
    baseline_exponent: float | None = key(
        "baseline_exponent", "Exponent of speed in an estimated baseline", ge=0.5, le=10
    )
    source: str | None = key("source", "Model test relied on")
    model_scale: float | None = key("model_scale", "Ship's length over the model's", ge=1, le=200)
    model_wake_fraction: float | None = key(
        "model_wake_fraction", "Wake fraction of the model", ge=-0.1, le=0.8
    )
    correlation_allowance: float | None = key(
        "correlation_allowance", "Correlation allowance C_A of the prediction", ge=-0.002, le=0.002
    )
    wetted_surface: float | None = key("wetted_surface_m2", "Wetted surface", gt=0, le=100_000)
    waterplane_area: float | None = key("waterplane_area_m2", "Waterplane area", gt=0, le=60_000)
    midship_area: float | None = key("midship_area_m2", "Immersed midship area", gt=0, le=4000)
    bow_length: float | None = key("bow_length_m", "Stem to 95 % of the breadth", gt=0, le=300)
    length_of_entrance: float | None = key(
        "length_of_entrance_m", "Length of entrance", gt=0, le=400
    )
    length_of_run: float | None = key("length_of_run_m", "Length of run", gt=0, le=400)
    pitch_gyradius_ratio: float = key(
        "pitch_gyradius_ratio", "Pitch gyradius over length", 0.25, ge=0.1, le=0.5
    )
    gm: float | None = key("gm_m", "Metacentric height", gt=0, le=60)
    transverse_area: float | None = key(
        "transverse_area_m2", "Frontal area above water", gt=0, le=10_000
    )
    lateral_area: float | None = key("lateral_area_m2", "Side area above water", gt=0, le=40_000)
    superstructure_area: float | None = key(
        "superstructure_area_m2", "Side area of what stands on deck", ge=0, le=40_000
    )
    lateral_centre_x: float | None = key(
        "lateral_centre_x_m", "Centre of the side area, ahead of midships", ge=-200, le=200
    )
    lateral_centre_z: float | None = key(
        "lateral_centre_z_m", "Centre of the side area, above water", gt=0, le=80
    )
    bridge_height: float | None = key(
        "bridge_height_m", "Top of the superstructure, above water", gt=0, le=120
    )
    wind: str | TableFile | None = key("wind", "Wind coefficients for this condition")
    eta_d: float | None = key(
        "eta_d", "Propulsive efficiency, where the baseline has none", ge=0.1, le=1
    )
    xi_p: float | None = key("xi_p", "Load variation of efficiency, ξP", ge=-1, le=1)
    xi_n: float | None = key("xi_n", "Load variation of rpm with power, ξn", ge=-1, le=1)
    xi_v: float | None = key("xi_v", "Load variation of rpm with speed, ξV", ge=-1, le=1)


class Loading(Floating):
    """The ship on the day."""

    condition: str | None = key("condition", "Model-tested condition that the ship was loaded to")
    anemometer_height: float | None = key(
        "anemometer_height_m", "Anemometer above the waterline", ge=1, le=150
    )
    hull_condition: str | None = key("hull_condition", "State of hull and propeller")
